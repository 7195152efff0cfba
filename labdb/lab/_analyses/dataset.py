"""The results of a series that an analysis may use, and what every analysis says about them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from labdb._display import count, listing, quoted
from labdb.errors import InsufficientDataError
from labdb.lab._plain import NOT_IN_JSON
from labdb.lab._values import Series, Specimen


@dataclass(frozen=True)
class Dataset:
    series: Series
    specimens: tuple[Specimen, ...]
    """All that are not voided."""

    @property
    def finished(self) -> list[Specimen]:
        """Finished tests that are not excluded."""
        return [s for s in self.specimens if s.outcome != "running" and not s.exclusion_reason]

    def with_lives(self) -> list[Specimen]:
        name = quoted(self.series.name)
        if self.series.kind == "static":
            raise InsufficientDataError(f"{name} holds static tests, which have no lives. Ask for its basis values.")
        usable = self.finished
        if not usable:
            raise InsufficientDataError(f"{name} has no finished result to analyse. Log or import some first.")
        missing = [specimen.code for specimen in usable if specimen.cycles is None]
        if missing:
            # Leaving them out would keep mostly failures or mostly run-outs, and bias the fit.
            raise InsufficientDataError(
                f"{name} has no cycles for specimen {listing(missing)}. Add them by correcting these results."
            )
        return usable

    def heading(self) -> dict[str, Any]:
        """The fields of ``Analysis``."""
        return {
            "series": self.series.name,
            "unit": self.series.unit,
            "measure": self.series.measure,
            "excluded": tuple(s.code for s in self.specimens if s.exclusion_reason),
            "running": tuple(s.code for s in self.specimens if s.outcome == "running" and not s.exclusion_reason),
            "data": self,
        }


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
