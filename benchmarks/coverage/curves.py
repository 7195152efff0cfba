"""Bounds from each S-N model, on five levels with run-outs at the lowest."""

from __future__ import annotations

from functools import partial

import numpy as np

from labdb.stats import fit_curve, rank_curves

from .study import CONFIDENCE, Case
from .truths import LEVELS, RUNOUT, TRUTHS, true_life, true_strength


def _trial(name: str, n: int, chosen: bool, generator: np.random.Generator) -> dict[str, bool]:
    truth = TRUTHS[name]
    campaign = truth.campaign(np.repeat(LEVELS, n // len(LEVELS)), generator)
    if chosen:
        fit = rank_curves(*campaign, runout_limit=RUNOUT).chosen
    else:
        fit = fit_curve(*campaign, name.partition(",")[0], scatter=truth.scatter, runout_limit=RUNOUT)
    return {
        "default, 99 % life at 345": fit.life(345, 0.99, CONFIDENCE).lower <= true_life(truth, 345, 0.99),
        "default, 90 % stress at 3e6": fit.strength(3e6, 0.9, CONFIDENCE).lower <= true_strength(truth, 3e6, 0.9),
    }


CASES = [
    Case(
        f"{name}, n {n}",
        partial(_trial, name, n, False),
        *((2000, (0.935, 0.97)) if name == "basquin" else (600, (0.92, 1))),
    )
    for name in TRUTHS
    for n in (15, 30)
]
CHOSEN_CASES = [
    Case(f"truth {name}, n {n}", partial(_trial, name, n, True), series=400, target=(0.92, 1))
    for name in ("basquin", "bilinear-flat", "random-limit")
    for n in (15, 30)
]
