"""Bounds on a life quantile at one stress. Tests stop at a fixed life, as in a laboratory."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy import stats

from labdb.stats import DISTRIBUTIONS, fit_life, fit_threshold_life

from .study import CONFIDENCE, Case

_LAWS = {"lognormal": stats.lognorm(0.5, scale=1e6), "weibull": stats.weibull_min(2.0, scale=1e6)}
_ROWS = [(6, 0.0, 0.99), (10, 0.3, 0.9), (20, 0.5, 0.99), (30, 0.3, 0.99)]


def _trial(
    distribution: str, n: int, runout_share: float, survival: float, generator: np.random.Generator
) -> dict[str, bool]:
    law = _LAWS[distribution]
    lives, limit = law.rvs(n, random_state=generator), law.isf(runout_share)
    fit = fit_life(np.minimum(lives, limit), lives > limit, distribution)
    return {
        method or "default": bool(fit.life(survival, CONFIDENCE, method).lower <= law.isf(survival))
        for method in (None, "likelihood-ratio", "wald")
    }


CASES = [
    Case(
        f"{distribution}, n {n}, run-outs {share:.0%}, survival {survival:.0%}",
        partial(_trial, distribution, n, share, survival),
        series=2000,
        target=(0.935, 0.965),
    )
    for distribution in DISTRIBUTIONS
    for n, share, survival in _ROWS
]


def _threshold_trial(distribution: str, n: int, threshold: float, generator: np.random.Generator) -> dict[str, bool]:
    law = _LAWS[distribution]
    lives = threshold + law.rvs(n, random_state=generator)
    fit = fit_threshold_life(lives, None, distribution)
    shown = fit if fit.identified else fit_life(lives, None, distribution)
    truth = threshold + law.isf(0.99)
    return {
        "default, threshold fit": bool(fit.life(0.99, CONFIDENCE).lower <= truth),
        "default, or two parameters if unidentified": bool(shown.life(0.99, CONFIDENCE).lower <= truth),
    }


THRESHOLD_CASES = [
    Case(f"{law}, n {n}, threshold {threshold:g}", partial(_threshold_trial, law, n, threshold), 1000, (0.92, 1))
    for law in DISTRIBUTIONS
    for n in (15, 30)
    for threshold in (0, 1e6)
]
