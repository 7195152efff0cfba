"""Bounds on the endurance limit by each method."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats as laws

from labdb import stats

from .study import CONFIDENCE, Case
from .truths import LEVELS, RUNOUT, TRUTHS, true_strength

_LIMIT = laws.norm(300, 12)
_SURVIVALS = (0.9, 0.99)


def _held(limit: Callable[[float], stats.EnduranceLimit], truth: Callable[[float], float]) -> dict[str, bool]:
    results = [limit(survival) for survival in _SURVIVALS]
    held = {"default, median": results[0].median_lower <= truth(0.5)}
    return held | {f"default, {r.survival:.0%}": r.lower <= truth(r.survival) for r in results}


def _from_lives(method: str, name: str, n: int, generator: np.random.Generator) -> dict[str, bool]:
    levels = LEVELS[::2] if n == 15 else LEVELS
    campaign = TRUTHS[name].campaign(np.repeat(levels, n // len(levels)), generator)
    at = 1e6
    if method == "curve":
        limit = partial(stats.endurance_from_curve, stats.fit_curve(*campaign, name, runout_limit=RUNOUT), at)
    else:

        def limit(survival: float) -> stats.EnduranceLimit:  # type: ignore[misc]
            return stats.endurance_from_sections(*campaign, at=at, survival=survival, runout_limit=RUNOUT)

    return _held(limit, partial(true_strength, TRUTHS[name], at))


def _probit(n: int, generator: np.random.Generator) -> dict[str, bool]:
    stress = np.repeat(np.linspace(282, 318, 5) + generator.uniform(-6, 6), n // 5)
    unbroken = _LIMIT.rvs(n, random_state=generator) > stress
    cycles = np.where(unbroken, RUNOUT, RUNOUT / 2)
    return _held(
        lambda share: stats.endurance_from_probit(stress, cycles, unbroken, at=RUNOUT, survival=share), _LIMIT.isf
    )


def _staircase(step: float, n: int, generator: np.random.Generator) -> dict[str, bool]:
    stress, unbroken = [300 + generator.uniform(-12, 24)], []
    for limit in _LIMIT.rvs(n, random_state=generator):
        unbroken.append(limit > stress[-1])
        stress.append(round(stress[-1] + (step if unbroken[-1] else -step), 6))
    stress = [round(value, 6) for value in stress[:-1]]

    def staircase(survival: float) -> stats.StaircaseLimit:
        return stats.endurance_from_staircase(stress, unbroken, survival=survival, confidence=CONFIDENCE)

    return _held(staircase, _LIMIT.isf) | {"textbook, 90%": (staircase(0.9).textbook_lower or 0) <= _LIMIT.isf(0.9)}


_TRIALS: dict[str, Callable[[int, np.random.Generator], dict[str, bool]]] = {
    "sections, truth basquin": partial(_from_lives, "sections", "basquin"),
    "sections, truth random-limit": partial(_from_lives, "sections", "random-limit"),
    "curve, truth basquin": partial(_from_lives, "curve", "basquin"),
    "probit": _probit,
}
CASES = [
    Case(f"{name}, n {n}", partial(trial, n), series=1000, target=(0.92, 1))
    for name, trial in _TRIALS.items()
    for n in (15, 30)
]
STAIRCASE_CASES = [
    Case(f"step {share} sd, n {n}", partial(_staircase, 12 * share, n), series=1000, target=(0.92, 1))
    for share in (0.5, 1, 1.5)
    for n in (15, 30)
]
