"""What can be asked of a series."""

from __future__ import annotations

from typing import Annotated

from labdb.lab._fields import Cycles, Form, Probability, about, one_of
from labdb.lab._forms import Load
from labdb.stats import CURVE_MODELS, DISTRIBUTIONS


class _Bounded(Form):
    survival: Probability = about("Survival", "The share that must survive.", default=0.99)
    confidence: Probability = about("Confidence", "Of the one-sided bound.", default=0.95)


class _OfLives(_Bounded):
    distribution: Annotated[str, one_of(DISTRIBUTIONS)] = about(
        "Distribution", choices=DISTRIBUTIONS, default="lognormal"
    )


class LifeQuestion(_OfLives):
    stress: Load | None = about("Level", "One level instead of all.", default=None)
    cycles: Cycles | None = about("Survival at cycles", "Also give the share that outlives this.", default=None)


class CurveQuestion(_OfLives):
    model: Annotated[str, one_of(CURVE_MODELS)] = about("Model", choices=CURVE_MODELS, default="basquin")
    stress: Load | None = about("Life at stress", "Give the life at this stress.", default=None)
    cycles: Cycles | None = about("Stress at cycles", "Give the stress at this life.", default=None)
