"""S-N models with known parameters, written apart from the ones that labdb fits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

Floats = NDArray[np.float64]
RUNOUT = 1e7
LEVELS = (400.0, 360.0, 330.0, 305.0, 285.0)


@dataclass(frozen=True)
class Truth:
    """``life`` takes the stress and two standard normal variables: one for life, one for the specimen's limit."""

    life: Callable[[Floats, Floats, Floats], Floats]
    scatter: str = "constant"

    def campaign(self, stress: Floats, generator: np.random.Generator) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        lives = self.life(stress, *generator.standard_normal((2, len(stress))))
        return stress, np.minimum(lives, RUNOUT), lives > RUNOUT


@cache
def _population() -> Floats:
    from scipy.stats import qmc

    return np.asarray(qmc.MultivariateNormalQMC(np.zeros(2), rng=1).random(2**18).T)


@cache
def true_life(truth: Truth, stress: float, survival: float) -> float:
    return float(np.quantile(truth.life(np.array(stress), *_population()), 1 - survival, method="lower"))


@cache
def true_strength(truth: Truth, cycles: float, survival: float) -> float:
    def excess(stress: float) -> float:
        return float(np.mean(truth.life(np.array(stress), *_population()) > cycles)) - survival

    return float(optimize.brentq(excess, 200, 500, xtol=1e-4))


def _above(stress: Floats, limit: Floats | float, exponent: float, life_at_100: float) -> Floats:
    return np.where(stress > limit, life_at_100 * (np.maximum(stress - limit, 1e-9) / 100) ** -exponent, np.inf)


def _line(stress: Floats) -> Floats:
    return np.asarray(1e6 * (stress / 330) ** -14)


TRUTHS = {
    "basquin": Truth(lambda s, e, _: _line(s) * 10 ** (0.2 * e)),
    "basquin, log-linear scatter": Truth(lambda s, e, _: _line(s) * 10 ** (0.2 * (s / 330) ** -2 * e), "log-linear"),
    "semilog": Truth(lambda s, e, _: 1e6 * np.exp((330 - s) / 24) * 10 ** (0.2 * e)),
    "bilinear": Truth(lambda s, e, _: 5e5 * (s / 330) ** np.where(s > 330, -8, -19) * 10 ** (0.2 * e)),
    "bilinear-flat": Truth(
        lambda s, e, w: np.where(s > 295 * 10 ** (0.02 * w), 5e5 * (s / 330) ** -9 * 10 ** (0.2 * e), np.inf)
    ),
    "stromeyer": Truth(lambda s, e, _: _above(s, 250, 3, 3e5) * 10 ** (0.2 * e)),
    "stromeyer-offset": Truth(lambda s, e, _: (4e4 + _above(s, 250, 3, 3e5)) * 10 ** (0.2 * e)),
    "random-limit": Truth(lambda s, e, w: _above(s, 250 * 10 ** (0.015 * w), 3, 3e5) * 10 ** (0.13 * e)),
}
