"""Lives at each stress level of a series."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from labdb import _display as show
from labdb import stats
from labdb.errors import InputError, InsufficientDataError
from labdb.lab._analyses.dataset import Analysis, Dataset, lives_of
from labdb.lab._plain import NOT_IN_JSON
from labdb.lab._questions import LifeQuestion
from labdb.lab._values import Specimen


@dataclass(frozen=True, kw_only=True)
class LevelLives:
    """One level. Where it cannot be fitted, ``diagnostics`` say why and the fitted values are ``None``.

    ``survival_at`` answers a question about a given life; for a level of run-outs that cannot be fitted
    it is the binomial bound.
    """

    stress: float
    n: int
    failures: int
    parameters: dict[str, float] | None = None
    log_likelihood: float | None = None
    life: stats.Bound | None = field(default=None, metadata={"if_none": dict.fromkeys(("estimate", "lower", "method"))})
    survival_at: stats.SurvivalBound | None = None
    moments: stats.Moments | None = None
    distribution_choice: stats.DistributionChoice | None = None
    diagnostics: tuple[stats.Diagnostic, ...]
    fit: stats.LifeFit | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    specimens: tuple[Specimen, ...] = field(metadata=NOT_IN_JSON, repr=False)


@dataclass(frozen=True, kw_only=True)
class LifeAnalysis(Analysis):
    distribution: str
    survival: float
    confidence: float
    levels: tuple[LevelLives, ...]


def analyse_lives(data: Dataset, question: LifeQuestion) -> LifeAnalysis:
    by_level = defaultdict(list)
    for specimen in data.with_lives():
        by_level[specimen.stress].append(specimen)
    stresses = sorted(by_level)
    if question.stress is not None:
        stresses = [_nearest_level(stresses, question.stress, data.series.unit)]
    levels = tuple(_level(stress, by_level[stress], data.series.runout_limit, question) for stress in stresses)
    if not any(level.life or level.survival_at for level in levels):
        reasons = [
            f"At {show.load(level.stress, data.series.unit)}: {level.diagnostics[0].message}" for level in levels
        ]
        more = ["No other level can be fitted either. A curve uses all levels together."] if len(levels) > 3 else []
        raise InsufficientDataError("\n".join(reasons[:3] + more))
    return LifeAnalysis(
        **data.heading(),
        distribution=question.distribution,
        survival=question.survival,
        confidence=question.confidence,
        levels=levels,
    )


def _nearest_level(stresses: Sequence[float], wanted: float, unit: str) -> float:
    """Levels are shown to six digits, so what was shown must find them."""
    nearest = min(stresses, key=lambda stress: abs(stress - wanted))
    if not math.isclose(nearest, wanted, rel_tol=1e-5):
        levels = show.listing((show.load(stress, None) for stress in stresses), 25, "or")
        raise InputError.at(
            "stress", f"No specimen was tested at {show.load(wanted, unit)}. Choose {levels}, or ask the curve."
        )
    return nearest


def _level(stress: float, specimens: list[Specimen], limit: float | None, question: LifeQuestion) -> LevelLives:
    cycles, runout = lives_of(specimens)
    n, failures, confidence = len(cycles), runout.count(False), question.confidence
    try:
        fit = stats.fit_life(cycles, runout, question.distribution, runout_limit=limit)
        life = fit.life(question.survival, confidence)
    except InsufficientDataError as error:
        return LevelLives(
            stress=stress,
            n=n,
            failures=failures,
            survival_at=_counted_survival(cycles, runout, question) if any(runout) else None,
            diagnostics=(stats.Diagnostic("enough_failures", "failed", str(error)),),
            specimens=tuple(specimens),
        )
    return LevelLives(
        stress=stress,
        n=n,
        failures=failures,
        parameters=fit.parameters,
        log_likelihood=fit.log_likelihood,
        life=life,
        survival_at=fit.survival(question.cycles, confidence) if question.cycles else None,
        moments=fit.moments(confidence),
        distribution_choice=fit.distribution_choice,
        diagnostics=life.diagnostics,
        fit=fit,
        specimens=tuple(specimens),
    )


def _counted_survival(cycles: list[float], runout: list[bool], question: LifeQuestion) -> stats.SurvivalBound:
    """Counts say nothing beyond the shortest run-out, so a longer life that was asked for gives way to it."""
    shortest = min(life for life, unbroken in zip(cycles, runout, strict=True) if unbroken)
    at = min(question.cycles or shortest, shortest)
    return stats.binomial_survival(cycles, runout, at=at, confidence=question.confidence)
