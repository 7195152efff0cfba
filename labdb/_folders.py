"""Where labdb keeps a user's files."""

from __future__ import annotations

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    return Path(os.environ.get("LABDB_HOME") or user_data_path("labdb", appauthor=False))
