"""Which database is meant."""

from __future__ import annotations

import os
import re
from pathlib import Path

import sqlalchemy as sa

from labdb._folders import data_folder
from labdb.errors import InputError

_EXAMPLE = "Give the path of a SQLite file, or a URL such as postgresql://user@host/labdb."


def database_url(database: str | os.PathLike[str] | None) -> sa.URL:
    if database is None:
        database = os.environ.get("LABDB_URL") or data_folder() / "lab.sqlite"
    text = os.fspath(database)
    if re.match(r"[\w+]+://", text):
        try:
            url = sa.make_url(text)
        except (sa.exc.ArgumentError, ValueError):
            raise InputError(f"The database URL cannot be read. {_EXAMPLE}") from None
        if url.get_backend_name() in ("postgresql", "postgres"):
            return url.set(drivername="postgresql+psycopg2")
        if url.get_backend_name() != "sqlite":
            raise InputError(f"labdb does not run on {url.get_backend_name()}. {_EXAMPLE}")
        text = url.database or ""
    if text in ("", ":memory:"):
        raise InputError(f"A laboratory needs a database that lasts. {_EXAMPLE}")
    return sa.URL.create("sqlite", database=str(Path(text).expanduser().absolute()))


def shown(url: sa.URL) -> str:
    """The address for a message, without its password."""
    if url.get_backend_name() == "sqlite":
        return url.database or ""
    return url.set(drivername="postgresql").difference_update_query(["password"]).render_as_string()
