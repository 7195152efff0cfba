"""The P-S-N curve of a series."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from labdb import stats
from labdb.lab._analyses.dataset import Analysis, Dataset, lives_of
from labdb.lab._plain import NOT_IN_JSON
from labdb.lab._questions import CurveQuestion

_MOST_LISTED_LEVELS = 12


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    """The curve at one stress: the median life, and the life at the chosen survival with its lower bound."""

    stress: float
    median: float
    estimate: float
    lower: float


@dataclass(frozen=True, kw_only=True)
class CurveAnalysis(Analysis):
    """``life`` answers the question about ``stress``, and ``strength`` the one about ``cycles``."""

    model: str
    distribution: str
    n: int
    failures: int
    parameters: dict[str, float]
    log_likelihood: float
    survival: float
    confidence: float
    method: str
    levels: tuple[CurvePoint, ...]
    stress: float | None
    life: stats.Bound | None
    cycles: float | None
    strength: stats.Bound | None
    distribution_choice: stats.DistributionChoice
    diagnostics: tuple[stats.Diagnostic, ...]
    fit: stats.CurveFit = field(metadata=NOT_IN_JSON, repr=False)


def fit_series(data: Dataset, model: str = "basquin", distribution: str = "lognormal") -> stats.CurveFit:
    specimens, series = data.with_lives(), data.series
    loads = [specimen.load for specimen in specimens]
    return stats.fit_curve(
        loads, *lives_of(specimens), model, distribution, runout_limit=series.runout_limit, unit=series.unit
    )


def analyse_curve(data: Dataset, question: CurveQuestion) -> CurveAnalysis:
    fit = fit_series(data, question.model, question.distribution)
    survival, confidence = question.survival, question.confidence
    stresses = sorted({specimen.stress for specimen in data.finished if specimen.outcome == "failure"})
    if len(stresses) > _MOST_LISTED_LEVELS:
        stresses = [stresses[round(i)] for i in np.linspace(0, len(stresses) - 1, 8)]
    lives = [fit.life(stress, survival, confidence) for stress in stresses]
    medians = fit.life_estimate(stresses, 0.5)
    return CurveAnalysis(
        **data.heading(),
        model=fit.model,
        distribution=fit.distribution,
        n=fit.n,
        failures=fit.failures,
        parameters=fit.parameters,
        log_likelihood=fit.log_likelihood,
        survival=survival,
        confidence=confidence,
        method=lives[0].method,
        levels=tuple(
            CurvePoint(stress=stress, median=float(median), estimate=life.estimate, lower=life.lower)
            for stress, median, life in zip(stresses, medians, lives, strict=True)
        ),
        stress=question.stress,
        life=fit.life(question.stress, survival, confidence) if question.stress else None,
        cycles=question.cycles,
        strength=fit.strength(question.cycles, survival, confidence) if question.cycles else None,
        distribution_choice=fit.distribution_choice,
        diagnostics=tuple(note for note in lives[-1].diagnostics if not note.name.endswith("extrapolation")),
        fit=fit,
    )
