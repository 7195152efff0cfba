"""What can be asked of a series."""

from __future__ import annotations

from typing import Annotated

from labdb import stats
from labdb.lab._fields import Cycles, Form, Names, Probability, about, one_of
from labdb.lab._forms import Load

Distribution = Annotated[str, one_of(stats.DISTRIBUTIONS)]
CurveModel = Annotated[str, one_of(stats.CURVE_MODELS)]
EnduranceMethod = Annotated[str, one_of(stats.ENDURANCE_METHODS)]
BEST = "automatic"


class Bounded(Form):
    survival: Probability = about("Survival", "The share that must survive.", default=0.99)
    confidence: Probability = about("Confidence", "Of the one-sided bound.", default=0.95)


class _OfLives(Bounded):
    distribution: Distribution = about("Distribution", choices=stats.DISTRIBUTIONS, default="lognormal")


class LifeQuestion(_OfLives):
    stress: Load | None = about("Level", "One level instead of all.", default=None)
    cycles: Cycles | None = about("Survival at cycles", "Also give the share that outlives this.", default=None)
    threshold: bool = about("Threshold", "Fit a life below which nothing fails.", default=False)


class OfCurve(_OfLives):
    model: CurveModel | None = about(
        "Model", "By default the best supported.", choices=stats.CURVE_MODELS, blank=BEST, default=None
    )
    scatter: Annotated[str, one_of(stats.SCATTER_MODELS)] = about(
        "Scatter", "How it varies with stress.", choices=stats.SCATTER_MODELS, default="constant"
    )


class CurveQuestion(OfCurve):
    stress: Load | None = about("Life at stress", "Give the life at this stress.", default=None)
    cycles: Cycles | None = about("Stress at cycles", "Give the stress at this life.", default=None)


class EnduranceQuestion(OfCurve):
    cycles: Cycles | None = about("Base life", "Cycles; by default the run-out limit.", default=None)
    method: EnduranceMethod | None = about(
        "Method", "By default the best supported.", choices=stats.ENDURANCE_METHODS, blank=BEST, default=None
    )
    law: Annotated[str, one_of(stats.LIMIT_LAWS)] = about("Probit law", choices=stats.LIMIT_LAWS, default="normal")


class CompareQuestion(Form):
    others: Names = about("Other series", "Without one, the batches are compared.", option="with", default=())
    distribution: Distribution = about("Distribution", choices=stats.DISTRIBUTIONS, default="lognormal")
    confidence: Probability = about("Confidence", "Of the two-sided intervals.", default=0.95)


class BasisQuestion(Form):
    method: Annotated[str, one_of(stats.BASIS_METHODS)] | None = about(
        "Method", "By default the tests choose.", choices=stats.BASIS_METHODS, blank=BEST, default=None
    )
