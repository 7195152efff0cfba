"""The results of a series that an analysis may use, and what every analysis says about them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Session

from labdb._diagnostics import Diagnostic
from labdb._display import count, listing, quoted
from labdb.errors import InsufficientDataError
from labdb.lab import _records as records
from labdb.lab._plain import NOT_IN_JSON
from labdb.lab._values import Series, Specimen
from labdb.store import models


@dataclass(frozen=True)
class Dataset:
    """A series with its results, as an analysis saw them."""

    series: Series
    specimens: tuple[Specimen, ...]
    """All that are not voided."""
    cracks: dict[str, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    """Cycles and crack lengths in mm, by specimen."""

    @property
    def finished(self) -> list[Specimen]:
        """Finished tests that are not excluded."""
        return [s for s in self.specimens if s.outcome != "running" and not s.exclusion_reason]

    def _with_lives(self) -> list[Specimen]:
        name = quoted(self.series.name)
        if self.series.kind == "static":
            raise InsufficientDataError(f"{name} holds static tests, which have no lives. Ask for its basis values.")
        usable = self.finished
        if not usable:
            raise InsufficientDataError(f"{name} has no finished result to analyse. Log or import some first.")
        missing = [specimen.code for specimen in usable if specimen.cycles is None]
        if missing:
            # Leaving them out would keep mostly failures or mostly run-outs, and bias the fit.
            whom = "any specimen" if len(missing) == len(usable) else f"specimen {listing(missing)}"
            raise InsufficientDataError(f"{name} has no cycles for {whom}. Add them by correcting these results.")
        return usable

    def _of_kind(self, kind: str) -> list[Specimen]:
        if self.series.kind != kind:
            raise InsufficientDataError(
                f"{quoted(self.series.name)} holds {self.series.kind} tests, not {kind} tests. Choose another."
            )
        return self._with_lives()

    def campaign(self) -> dict[str, Any]:
        """The arguments that a fit across levels takes."""
        specimens = self._with_lives()
        cycles, runout = lives_of(specimens)
        return {
            "stress": [specimen.load for specimen in specimens],
            "cycles": cycles,
            "runout": runout,
            "level": [specimen.stress for specimen in specimens],
            "runout_limit": self.series.runout_limit,
            "unit": self.series.unit,
        }

    @property
    def next_stress(self) -> float | None:
        """A step down after a failure and up after a run-out. The step is the commonest so far."""
        tests = [specimen for specimen in self.specimens if not specimen.exclusion_reason]
        steps = Counter(float(f"{abs(b.stress - a.stress):.9g}") for b, a in pairwise(reversed(tests)))
        del steps[0]
        if self.series.kind != "staircase" or not steps or tests[-1].outcome == "running":
            return None
        step = steps.most_common(1)[0][0]
        stress = float(f"{tests[-1].stress + (step if tests[-1].outcome == 'runout' else -step):.12g}")
        return stress if stress > 0 else None

    def _heading(self) -> dict[str, Any]:
        """The fields of ``Analysis``."""
        return {
            "series": self.series.name,
            "unit": self.series.unit,
            "measure": self.series.measure,
            "excluded": tuple(s.code for s in self.specimens if s.exclusion_reason),
            "running": tuple(s.code for s in self.specimens if s.outcome == "running" and not s.exclusion_reason),
            "data": self,
        }


def load_dataset(session: Session, series: records.SeriesKey, *, voided_too: bool = False) -> Dataset:
    return _with_results(session, [records.find_series(session, series, voided_too=voided_too)])[0]


def load_datasets(session: Session, ids: Sequence[int]) -> list[Dataset]:
    """In the order of the ``ids``."""
    query = sa.select(models.Series).where(records.among(models.Series.id, ids))
    rows = {row.id: row for row in session.scalars(query)}
    return _with_results(session, [rows[number] for number in ids])


def _with_results(session: Session, rows: Sequence[models.Series]) -> list[Dataset]:
    specimens: dict[int, list[Specimen]] = {row.id: [] for row in rows}
    live = sa.and_(records.among(models.Specimen.series_id, list(specimens)), models.Specimen.void_reason.is_(None))
    for series_id, specimen in records.specimens_with_series(session, live):
        specimens[series_id].append(specimen)
    return [Dataset(records.series_value(row), tuple(specimens[row.id]), _cracks(session, row)) for row in rows]


def _cracks(session: Session, series: models.Series) -> dict[str, tuple[tuple[float, float], ...]]:
    if series.kind != "crack-growth":
        return {}
    point = models.CrackPoint
    query = sa.select(models.Specimen.code, point.cycles, point.length_mm).join(point)
    query = query.where(records.live_specimens(series.id)).order_by(point.specimen_id, point.cycles)
    by_code = groupby(session.execute(query), lambda row: row.code)
    return {code: tuple((row.cycles, row.length_mm) for row in own) for code, own in by_code}


def in_own_words(diagnostics: Iterable[Diagnostic], life_name: str) -> list[Diagnostic]:
    """The statistics speak of cycles, whatever a life is counted in."""
    return [replace(note, message=note.message.replace("cycles", life_name)) for note in diagnostics]


def lives_of(specimens: Sequence[Specimen]) -> tuple[list[float], list[bool]]:
    return [specimen.cycles or 0.0 for specimen in specimens], [s.outcome == "runout" for s in specimens]


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """``excluded`` and ``running`` are the codes of the specimens that were left out."""

    series: str
    unit: str
    measure: str
    excluded: tuple[str, ...]
    running: tuple[str, ...]
    data: Dataset = field(metadata=NOT_IN_JSON, repr=False)

    @property
    def left_out(self) -> str | None:
        """A sentence on the specimens that were not used."""
        parts = [
            f"{count(len(codes), f'{state} specimen')} ({listing(codes)})"
            for state, codes in (("excluded", self.excluded), ("running", self.running))
            if codes
        ]
        return f"Left out: {' and '.join(parts)}." if parts else None
