"""A laboratory: the use cases on one database."""

from __future__ import annotations

import copy
import getpass
import os
from typing import Self

from labdb.lab._accounts import Accounts
from labdb.lab._asking import Asking
from labdb.lab._assessments.saving import Assessments
from labdb.lab._backups import Backups
from labdb.lab._exporting import Exporting
from labdb.lab._fields import Form, Name, about, validated
from labdb.lab._importing import Importing
from labdb.lab._logbook import Logbook
from labdb.lab._queries import Queries
from labdb.lab._search.searching import Searching
from labdb.lab._settings import Configuring
from labdb.lab._summaries.keeping import Summaries
from labdb.lab._tensometry.parts import Parts
from labdb.lab._tensometry.recordings import Recordings
from labdb.store import models
from labdb.store.database import Database


class _Author(Form):
    author: Name = about("Author")


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


class Lab(
    Importing,
    Searching,
    Exporting,
    Logbook,
    Queries,
    Asking,
    Recordings,
    Parts,
    Summaries,
    Assessments,
    Accounts,
    Configuring,
    Backups,
):
    """An open laboratory; ``labdb.open`` makes one. Each call is one transaction, and threads may share it.

    A series is given by its name or its id.
    """

    def __init__(self, database: str | os.PathLike[str] | None = None, *, author: str | None = None) -> None:
        self._author = validated(_Author, {"author": author or os.environ.get("LABDB_AUTHOR") or _login_name()}).author
        self._database = Database(database)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Lab({self.address!r}, author={self.author!r})"

    @property
    def address(self) -> str:
        """The database's path or URL, without a password."""
        return self._database.address

    @property
    def author(self) -> str:
        return self._author

    def as_author(self, author: str) -> Self:
        """The same laboratory, with another name for the history. Someone who is signed in keeps their own."""
        if self._account:
            return self
        other = copy.copy(self)
        other._author = validated(_Author, {"author": author}).author
        return other

    def close(self) -> None:
        self._database.close()

    def _secret_key(self) -> str:
        """Signs the dashboard's cookies, the same in every server process and after a restart."""
        with self._database.reading() as session:
            return session.get_one(models.Setting, "secret_key").value
