"""Inserting many rows at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from labdb.store import models


def insert_columns(connection: sa.Connection, model: type[models.Base], columns: Mapping[str, Sequence[Any]]) -> None:
    """The values go straight to the driver, since SQLAlchemy's work for each row costs as much as the insert.

    Defaults of the model are not applied.
    """
    table, dialect = models.Base.metadata.tables[model.__tablename__], connection.dialect
    used = {name: values for name, values in columns.items() if any(value is not None for value in values)}
    processors = {name: table.c[name].type.dialect_impl(dialect).bind_processor(dialect) for name in used}
    rows = list(
        zip(*(map(process, used[name]) if process else used[name] for name, process in processors.items()), strict=True)
    )
    head = f"INSERT INTO {table.name} ({', '.join(used)}) VALUES "
    marks = f"({', '.join(['?' if dialect.name == 'sqlite' else '%s'] * len(used))})"
    size = 900 // max(len(used), 1)
    for start in range(0, len(rows), size):
        batch = rows[start : start + size]
        connection.exec_driver_sql(
            head + ", ".join([marks] * len(batch)), tuple(value for row in batch for value in row)
        )
