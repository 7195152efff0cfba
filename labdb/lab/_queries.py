"""Reading results and history."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

import sqlalchemy as sa

from labdb._display import quoted
from labdb.errors import NotFoundError
from labdb.lab import _records as records
from labdb.lab._base import UseCases
from labdb.lab._plain import frame
from labdb.lab._records import SeriesKey
from labdb.lab._tensometry.parts import find_part
from labdb.lab._tensometry.recordings import find_recording
from labdb.lab._values import Change, Specimen
from labdb.store import models

if TYPE_CHECKING:
    import pandas as pd


class Queries(UseCases):
    def specimens(self, series: SeriesKey, *, voided: bool = False) -> tuple[Specimen, ...]:
        """A series' results in the order they were entered; with ``voided``, the voided ones too."""
        with self._database.reading() as session:
            owner = records.find_series(session, series, voided_too=True).id
            condition = models.Specimen.series_id == owner if voided else records.live_specimens(owner)
            return records.specimen_values(session, condition)

    def specimen(self, series: SeriesKey, specimen: str) -> Specimen:
        with self._database.reading() as session:
            row, _ = records.find_specimen(session, records.find_series(session, series, voided_too=True), specimen)
            return records.specimen_values(session, models.Specimen.id == row.id)[0]

    def results(self, series: SeriesKey, *, voided: bool = False) -> pd.DataFrame:
        """``specimens`` as a DataFrame."""
        table = frame(Specimen, self.specimens(series, voided=voided))
        return table.astype(dict.fromkeys(("stress", "cycles", "measured_load", "entered_load"), float))

    def changes(
        self,
        series: SeriesKey | None = None,
        specimen: str | None = None,
        *,
        part: str | int | None = None,
        recording: str | int | None = None,
        limit: int | None = None,
    ) -> tuple[Change, ...]:
        """The history, newest first: of the laboratory, a series, one of its specimens, a part or a recording."""
        history = models.History
        own = [getattr(history, field.name) for field in dataclasses.fields(Change) if field.name != "series"]
        query = sa.select(*own, models.Series.name.label("series")).select_from(history).outerjoin(models.Series)
        query = query.order_by(history.id.desc()).limit(limit)
        with self._database.reading() as session:
            if part is not None:
                query = query.where(history.part_id == find_part(session, part).id)
            if recording is not None:
                query = query.where(history.recording_id == find_recording(session, recording, voided_too=True).id)
            if series is not None:
                owner = records.find_series(session, series, voided_too=True)
                query = query.where(history.series_id == owner.id)
                if specimen is not None:
                    query = query.where(history.specimen_id == records.find_specimen(session, owner, specimen)[0].id)
            return tuple(Change(**row._asdict()) for row in session.execute(query))

    def history(self, series: SeriesKey | None = None, specimen: str | None = None) -> pd.DataFrame:
        """``changes`` as a DataFrame."""
        return frame(Change, self.changes(series, specimen))

    def source_file(self, series: SeriesKey, specimen: str) -> tuple[str, bytes]:
        """The name and the bytes of the file that a result was imported from."""
        with self._database.reading() as session:
            row, result = records.find_specimen(
                session, records.find_series(session, series, voided_too=True), specimen
            )
            source = session.get(models.SourceFile, result.source_file_id) if result.source_file_id else None
            if source is None or source.content is None:
                raise NotFoundError(f"Specimen {quoted(row.code)} was typed in, so it has no source file.")
            return source.name, source.content
