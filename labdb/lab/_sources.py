"""Source files, and storing rows so that each leads back to its file and line."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.orm import Session

from labdb._display import quoted
from labdb._units import convert, unit_named
from labdb.errors import InputError
from labdb.formats.grid import MOST_BYTES
from labdb.formats.reading import Row
from labdb.formats.values import clean_text
from labdb.lab import _records as records
from labdb.store import models


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes
    sha256: str


def load_source(file: str | PathLike[str] | bytes, name: str | None) -> Source:
    if isinstance(file, bytes):
        content = file
    else:
        name = name or Path(file).name
        try:
            with Path(file).open("rb") as stream:
                content = stream.read(MOST_BYTES + 1)
        except OSError as error:
            raise InputError(
                f"The file {quoted(file, 300)} cannot be read: {error.strerror}. Check its path."
            ) from None
    return Source(clean_text(name or "")[-200:] or "unnamed file", content, hashlib.sha256(content).hexdigest())


def already_imported(session: Session, series: models.Series, source: Source, sheet: str | None) -> bool:
    same = (models.SourceFile.sha256 == source.sha256, models.Result.source_sheet.is_not_distinct_from(sheet))
    query = sa.select(models.Specimen.id).join(models.Result).join(models.SourceFile)
    return session.scalar(query.where(records.live_specimens(series.id), *same).limit(1)) is not None


def _source_id(session: Session, source: Source) -> int:
    table = models.SourceFile
    known = session.scalar(sa.select(table.id).where(table.sha256 == source.sha256, table.name == source.name))
    if known is not None:
        return known
    row = table(name=source.name, sha256=source.sha256, size=len(source.content), content=source.content)
    session.add(row)
    session.flush()
    return row.id


def insert_rows(
    session: Session, series: models.Series, rows: Sequence[Row], source: Source, sheet: str | None
) -> list[int]:
    unit, source_id = unit_named(series.unit), _source_id(session, source)
    stresses = [convert(row.stress, row.unit, unit) for row in rows]
    levels = records.level_ids(session, series.id, stresses)
    batches = records.batch_ids(session, series.material_id, (row.batch for row in rows))
    specimens = [
        {"series_id": series.id, "code": row.code, "batch_id": batches[row.batch], "size": row.size, "extra": row.extra}
        for row in rows
    ]
    connection = session.connection()
    connection.execute(sa.insert(models.Specimen), specimens)
    listed = sa.select(models.Specimen.code, models.Specimen.id).where(records.live_specimens(series.id))
    ids: dict[str | None, int] = {row.code: row.id for row in connection.execute(listed)}
    results = [
        {
            "specimen_id": ids[row.code],
            "level_id": levels[stress],
            "entered_load": row.stress,
            "entered_unit": row.unit.symbol,
            "measured_load": row.measured and convert(row.measured, row.unit, unit),
            "cycles": row.cycles,
            "outcome": row.outcome,
            "tested_on": row.tested_on,
            "operator": row.operator,
            "fracture_site": row.fracture_site,
            "note": row.note,
            "source_file_id": source_id,
            "source_sheet": sheet,
            "source_line": row.line,
        }
        for row, stress in zip(rows, stresses, strict=True)
    ]
    connection.execute(sa.insert(models.Result), results)
    return [ids[row.code] for row in rows]
