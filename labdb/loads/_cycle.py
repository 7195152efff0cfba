"""The five parameters of a stress cycle, from any two."""

from __future__ import annotations

import math
from dataclasses import dataclass

from labdb.errors import InputError


@dataclass(frozen=True)
class StressCycle:
    """``ratio`` is minimum over maximum, and ``None`` where the maximum is zero."""

    amplitude: float
    mean: float
    maximum: float
    minimum: float
    ratio: float | None


def stress_cycle(
    *,
    amplitude: float | None = None,
    mean: float | None = None,
    maximum: float | None = None,
    minimum: float | None = None,
    ratio: float | None = None,
) -> StressCycle:
    """The cycle that has the two given parameters (Mostovoy 1987, section 1.2)."""
    # Each parameter is one equation p·maximum + q·minimum = r.
    stated = [(0.5, -0.5, amplitude), (0.5, 0.5, mean), (1.0, 0.0, maximum), (0.0, 1.0, minimum)]
    equations = [(p, q, r) for p, q, r in stated if r is not None] + ([] if ratio is None else [(ratio, -1.0, 0.0)])
    if len(equations) != 2:
        raise InputError("A cycle is fixed by two of amplitude, mean, maximum, minimum and ratio. Give exactly two.")
    (p1, q1, r1), (p2, q2, r2) = equations
    determinant = p1 * q2 - p2 * q1
    if determinant == 0:
        raise InputError.at("ratio", f"At a ratio of {ratio:g} this value does not fix the cycle. Give another pair.")
    top, bottom = (r1 * q2 - r2 * q1) / determinant + 0.0, (p1 * r2 - p2 * r1) / determinant + 0.0
    if not (math.isfinite(top - bottom) and top > bottom):
        raise InputError("These two values give a maximum that is not above the minimum. Check their signs.")
    return StressCycle((top - bottom) / 2, (top + bottom) / 2, top, bottom, bottom / top if top else None)
