"""Failure by variation coefficients, by a limit state of several variables, and at several points."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from labdb._guards import as_floats, not_negative, positive
from labdb.errors import InputError, InsufficientDataError
from labdb.strength._failure import FailureProbability, from_index, from_logarithm
from labdb.strength._variables import Variable


@dataclass(frozen=True)
class VariationRelation:
    """``factor`` is the mean strength over the mean stress."""

    probability: float
    reliability_index: float
    factor: float
    strength_variation: float
    stress_variation: float


def solve_variations(
    *,
    probability: float | None = None,
    factor: float | None = None,
    strength_variation: float | None = None,
    stress_variation: float | None = None,
) -> VariationRelation:
    """The one of the four that is left out, for normal laws (Makhutov et al.; Belousov and Birger 1983, 2.2.4)."""
    if [probability, factor, strength_variation, stress_variation].count(None) != 1:
        raise InputError("Give three of probability, factor and the two variations. The fourth is found.")
    first = not_negative(strength_variation or 0, "strength_variation")
    second = not_negative(stress_variation or 0, "stress_variation")
    if probability is None:
        k = positive(factor or 0, "factor")
        index = (k - 1) / positive(math.hypot(k * first, second), "stress_variation")
        return VariationRelation(float(special.ndtr(-index)), index, k, first, second)
    if not 0 < probability < 0.5:
        raise InputError.at("probability", f"A probability of {probability:g} is not between 0 and 0.5.")
    index = -float(special.ndtri(probability))
    if factor is None:
        if (room := 1 - (index * first) ** 2) <= 0:
            raise InsufficientDataError(
                f"No factor reaches this probability: strength with a variation of {first:g} is itself below zero "
                f"more often. The variation must be below {1 / index:.3g}."
            )
        factor = (1 + math.sqrt(1 - room * (1 - (index * second) ** 2))) / room
        return VariationRelation(probability, index, factor, first, second)
    if positive(factor, "factor") <= 1 or (left := ((factor - 1) / index) ** 2 - (factor * first) ** 2 - second**2) < 0:
        raise InsufficientDataError("The given variation alone exceeds this probability. Raise the factor.")
    if strength_variation is None:
        return VariationRelation(probability, index, factor, math.sqrt(left) / factor, second)
    return VariationRelation(probability, index, factor, first, math.sqrt(left))


@dataclass(frozen=True, kw_only=True)
class LinearisedFailure(FailureProbability):
    """``shares`` are each variable's part of the margin's variance."""

    margin: float
    sd: float
    shares: tuple[float, ...]


def linearised_failure(
    margin: Callable[..., float], variables: Sequence[Variable], correlations: ArrayLike | None = None
) -> LinearisedFailure:
    """P(margin < 0), with the margin taken as linear about the means (Belousov and Birger 1983, equation 51)."""
    means = np.array([variable.mean for variable in variables], dtype=float)
    steps = 1e-4 * np.diag([variable.sd for variable in variables])
    effects = np.array([(margin(*means + step) - margin(*means - step)) / 2e-4 for step in steps])
    matrix = np.eye(len(means)) if correlations is None else np.asarray(correlations, dtype=float)
    if (
        matrix.shape != (len(means),) * 2
        or not np.allclose(matrix, matrix.T)
        or np.linalg.eigvalsh(matrix).min() < -1e-9
    ):
        raise InputError.at("correlations", "Give a matrix of correlations, with a row for each variable.")
    parts = effects * (matrix @ effects)
    middle = float(margin(*means))
    sd = math.sqrt(positive(float(parts.sum()), "scatter"))
    return LinearisedFailure(
        **from_index(middle / sd),  # type: ignore[arg-type]
        method="linearisation",
        margin=middle,
        sd=sd,
        shares=tuple((parts / sd**2).tolist()),
    )


def failure_at_any_point(indices: ArrayLike, correlation: float = 0.0) -> FailureProbability:
    """That any of several normal margins is negative, each pair having one ``correlation`` (Belousov and Birger
    1983, 2.1.8). ``indices`` are each margin's mean over its deviation."""
    betas = as_floats(indices, "indices")
    if not (len(betas) and np.isfinite(betas).all() and 0 <= correlation <= 1):
        raise InputError.at("correlation", "Give one margin or more, and a correlation from 0 to 1.")
    if correlation > 0.99999:
        return FailureProbability(**from_index(float(betas.min())), method="closed-form")  # type: ignore[arg-type]
    common, step = np.linspace(-40, 40, 40001, retstep=True)
    # Given the common part, the points are independent: the first fails, or it holds and the second fails, and so on.
    held, failed = np.zeros(len(common)), np.full(len(common), -np.inf)
    for beta in betas:
        own = (beta + math.sqrt(correlation) * common) / math.sqrt(1 - correlation)
        failed = np.logaddexp(failed, held + special.log_ndtr(-own))
        held = held + special.log_ndtr(own)
    total = special.logsumexp(failed - common**2 / 2) + math.log(step / math.sqrt(2 * math.pi))
    return FailureProbability(**from_logarithm(float(total)), method="quadrature")  # type: ignore[arg-type]
