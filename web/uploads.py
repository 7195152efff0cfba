"""Uploaded files between their preview and their import."""

from __future__ import annotations

import hashlib
import re
import shutil
import tempfile
import threading
import weakref
from pathlib import Path

from labdb.errors import InputError

_MOST_KEPT = 20


class Uploads:
    """The last few files, in a private folder that goes when the server does."""

    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="labdb-uploads-"))
        self._lock = threading.Lock()
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)

    def keep(self, content: bytes) -> str:
        token = hashlib.sha256(content).hexdigest()
        with self._lock:
            self._folder.mkdir(mode=0o700, exist_ok=True)
            (self._folder / token).write_bytes(content)
            for old in sorted(self._folder.iterdir(), key=lambda path: path.stat().st_mtime)[:-_MOST_KEPT]:
                old.unlink()
        return token

    def fetch(self, token: str) -> bytes:
        with self._lock:
            if re.fullmatch("[0-9a-f]{64}", token) and (self._folder / token).exists():
                return (self._folder / token).read_bytes()
        raise InputError(
            "The uploaded file is no longer here. Choose it again." if token else "Choose a file, or paste cells."
        )
