"""Connections and transactions, alike on SQLite and PostgreSQL.

Writers take turns, so a check made inside a write transaction still holds when it commits. Readers
never wait, and see one consistent state.
"""

from __future__ import annotations

import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from os import PathLike
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.orm import Session

from labdb.errors import StorageError
from labdb.store import schema
from labdb.store.address import database_url, shown

WAIT_SECONDS = 60
_WRITER_LOCK = int.from_bytes(b"labdb")


class Database:
    def __init__(self, database: str | PathLike[str] | None) -> None:
        url = database_url(database)
        self.address = shown(url)
        self._sqlite = url.get_backend_name() == "sqlite"
        with self._explained():
            self.engine = _sqlite_engine(url) if self._sqlite else _postgresql_engine(url)
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.engine.dispose()

    def reading(self) -> AbstractContextManager[Session]:
        return self._session(writing=False)

    def writing(self) -> AbstractContextManager[Session]:
        """All of the block is stored, or none of it."""
        return self._session(writing=True)

    @contextmanager
    def _session(self, writing: bool) -> Iterator[Session]:
        with self._explained(), self.engine.connect() as connection:
            self._begin(connection, writing)
            with Session(connection) as session:
                yield session
                session.flush()
                if writing:
                    connection.commit()

    def _begin(self, connection: sa.Connection, writing: bool) -> None:
        if self._sqlite:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
        elif writing:
            connection.exec_driver_sql(
                f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'; "
                f"SELECT pg_advisory_xact_lock({_WRITER_LOCK} # hashtext(current_schema()))"
            )
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")

    def _prepare(self) -> None:
        with self.reading() as session:
            if schema.is_current(session.connection(), self.address):
                return
        with self._explained(), self.engine.connect() as connection:
            if self._sqlite:
                _use_write_ahead_log(connection)
                # A migration may rebuild a table that others point to. It checks the keys before it commits.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                connection.detach()
            self._begin(connection, writing=True)
            if not schema.is_current(connection, self.address):
                schema.migrate(connection)
            connection.commit()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sa.exc.DBAPIError, sqlite3.Error, OSError) as error:
            cause = " ".join(str(getattr(error, "orig", error)).split())
            if "locked" in cause or "lock timeout" in cause:
                remedy = "Another program is writing to it; try again when that has finished."
            elif self._sqlite:
                remedy = "Check that the path names a labdb file, in a folder that can be written, with room to spare."
            else:
                remedy = "Check that the server runs, and the URL's host, user and password."
            raise StorageError(f"The database {self.address} cannot be used: {cause}. {remedy}") from error


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    Path(url.database or "").parent.mkdir(parents=True, exist_ok=True)
    engine = sa.create_engine(url, connect_args={"timeout": WAIT_SECONDS, "isolation_level": None}, max_overflow=-1)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    return engine


def _use_write_ahead_log(connection: sa.Connection) -> None:
    """The switch does not wait its turn as other writes do, so two first users may have to retry."""
    for attempts_left in range(100, -1, -1):
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        except sa.exc.OperationalError as error:
            if not attempts_left or "locked" not in str(error):
                raise
            time.sleep(0.05)
        else:
            return


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    arguments = {"connect_timeout": 10, "client_encoding": "utf8"}
    engine = sa.create_engine(url, pool_pre_ping=True, connect_args=arguments, max_overflow=-1)
    try:
        engine.connect().close()
    except sa.exc.OperationalError as error:
        if not url.database or f'"{url.database}"' not in str(error.orig):
            raise
        server = sa.create_engine(
            url.set(database="postgres"), isolation_level="AUTOCOMMIT", poolclass=sa.NullPool, connect_args=arguments
        )
        name = server.dialect.identifier_preparer.quote_identifier(url.database)
        try:
            with server.connect() as connection:
                connection.exec_driver_sql(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        except sa.exc.DBAPIError:
            # Someone else may just have created it. If not, the next connection reports why it fails.
            pass
    return engine
