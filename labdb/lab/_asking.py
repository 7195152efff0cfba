"""Questions to stored data. The statistics are imported on first use, so that logging starts quickly."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from labdb.lab._analyses.dataset import Dataset, load_dataset
from labdb.lab._base import UseCases
from labdb.lab._fields import validated
from labdb.lab._records import SeriesKey

if TYPE_CHECKING:
    from labdb.lab._analyses.basis import BasisAnalysis
    from labdb.lab._analyses.comparison import ComparisonAnalysis
    from labdb.lab._analyses.curves import CurveAnalysis
    from labdb.lab._analyses.endurance import EnduranceAnalysis
    from labdb.lab._analyses.lives import LifeAnalysis


class Asking(UseCases):
    """Each question takes ``survival`` (0.99) and ``confidence`` (0.95), and the options of its command."""

    def life(self, series: SeriesKey, **question: Any) -> LifeAnalysis:
        """Lives at each level, or at ``stress``; with ``cycles``, also the share that outlives them."""
        from labdb.lab._analyses.lives import analyse_lives
        from labdb.lab._questions import LifeQuestion

        return analyse_lives(self._dataset(series), validated(LifeQuestion, question))

    def curve(self, series: SeriesKey, **question: Any) -> CurveAnalysis:
        """The P-S-N curve; with ``stress`` the life there, and with ``cycles`` the stress there."""
        from labdb.lab._analyses.curves import analyse_curve
        from labdb.lab._questions import CurveQuestion

        return analyse_curve(self._dataset(series), validated(CurveQuestion, question))

    def endurance(self, series: SeriesKey, **question: Any) -> EnduranceAnalysis:
        """The distribution of the endurance limit at the base life ``cycles``, by every method that applies."""
        from labdb.lab._analyses.endurance import analyse_endurance
        from labdb.lab._questions import EnduranceQuestion

        return analyse_endurance(self._dataset(series), validated(EnduranceQuestion, question))

    def compare(self, series: SeriesKey, **question: Any) -> ComparisonAnalysis:
        """May the series be pooled with the ``others``? Without others, its batches are compared."""
        from labdb.lab._analyses.comparison import analyse_comparison
        from labdb.lab._questions import CompareQuestion

        asked = validated(CompareQuestion, question)
        return analyse_comparison(self._dataset(series), [self._dataset(name) for name in asked.others], asked)

    def basis(self, series: SeriesKey, **question: Any) -> BasisAnalysis:
        """The A- and B-basis values of a static series."""
        from labdb.lab._analyses.basis import analyse_basis
        from labdb.lab._questions import BasisQuestion

        return analyse_basis(self._dataset(series), validated(BasisQuestion, question))

    def next_stress(self, series: SeriesKey) -> float | None:
        """The level for a staircase's next test; ``None`` while a test runs, or until two levels give the step."""
        return self._dataset(series).next_stress

    def _dataset(self, series: SeriesKey) -> Dataset:
        with self._database.reading() as session:
            return load_dataset(session, series)
