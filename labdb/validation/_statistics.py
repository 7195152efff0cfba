"""Check values of lives, curves, endurance limits and counting."""

from __future__ import annotations

from functools import partial

import numpy as np

from labdb import loads, stats
from labdb.validation._cases import Case, calculated

_BB, _MOSTOVOY, _CLOSED = "Belousov and Birger 1983", "Mostovoy 1987", "Closed form"
_ASTM_HISTORY = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def _weibull(failures: list[float], runouts: list[float]) -> list[float]:
    fit = stats.fit_life(failures + runouts, [False] * len(failures) + [True] * len(runouts), "weibull")
    return [fit.parameters["shape"], fit.parameters["scale"]]


def _lognormal_bound() -> list[float]:
    # Six values with a mean of 6 and a deviation of 0.1: the bound is 6 − 0.1 k.
    logs = 6 + 0.1 * np.array([-1, -1, -1, 1, 1, 1]) * (5 / 6) ** 0.5
    return [np.log10(stats.fit_life(10**logs).life(0.99, 0.99).lower)]


def _least_squares() -> list[float]:
    strain = [0.01636, 0.01609, 0.00675, 0.00682, 0.00179, 0.00160, 0.00165, 0.00053, 0.00054]
    cycles = [168, 200, 1000, 1180, 4730, 8035, 5254, 28617, 32650]
    line = stats.least_squares_line(strain, cycles, level=np.repeat([0.016, 0.0068, 0.0017, 0.0005], [2, 2, 3, 2]))
    median, lower, _ = np.log10(line.band([0.01]))[:, 0]
    fit = stats.fit_curve(strain, cycles).parameters
    lack = line.lack_of_fit.statistic if line.lack_of_fit else np.nan
    return [line.intercept.estimate, line.slope.estimate, line.sd_log10, median, median - lower, lack, fit["m"]]


def _endurance(method: str) -> list[float]:
    """Lives that lie exactly on N = 1e6 (300/σ)^8, with a deviation of 0.2 in lg N."""
    stress = np.repeat([400.0, 320.0, 250.0], 4)
    cycles = 1e6 * (300 / stress) ** 8 * 10 ** np.tile([-0.2, -0.2, 0.2, 0.2], 3)
    if method == "curve":
        limit = stats.endurance_from_curve(stats.fit_curve(stress, cycles), 1e6)
    else:
        limit = stats.endurance_from_sections(stress, cycles, at=1e6)
    return [limit.mean, limit.sd_log10 or np.nan]


def _probit() -> list[float]:
    unbroken = np.array([0, 1, 1, 1, 0, 0, 0, 1] * 5, dtype=bool)
    stress = np.array(([290] * 4 + [310] * 4) * 5)
    limit = stats.endurance_from_probit(stress, np.where(unbroken, 1e7, 1e6), unbroken, at=1e7)
    return [limit.mean, limit.sd]


def _staircase() -> list[float]:
    stress = [540, 520, 500, 480, 500, 520, 500, 520, 540, 520, 500, 480, 500, 520, 540]
    limit = stats.endurance_from_staircase(stress, [*(np.diff(stress) > 0), True], survival=0.9)
    return [limit.mean, limit.sd, limit.textbook_lower or np.nan]


def _rainflow(residue: str, ranges: tuple[int, ...]) -> list[float]:
    cycles = loads.rainflow(_ASTM_HISTORY, residue=residue)
    return [cycles.counts[cycles.ranges == size].sum() for size in ranges]


def _counts(**counts: str) -> dict[str, str]:
    return {f"cycles of range {name[1:]}": f"{count}±0" for name, count in counts.items()}


CASES = [
    Case(
        "Lognormal life",
        _BB,
        {"life at 99 %": "3.773e8"},
        lambda: [stats.LifeDistribution.lognormal(9.176, 0.2576).life(0.99)],
    ),
    Case(
        "Lognormal survival",
        f"{_MOSTOVOY}, recomputed",
        {"survival": "0.02166"},
        lambda: [stats.LifeDistribution.lognormal(6.2, 0.05).survival(2e6)],
    ),
    Case("Lognormal tolerance bound", f"{_BB}, table of k", {"lg of the bound": "5.2665"}, _lognormal_bound),
    Case(
        "Weibull fit",
        "SciPy",
        {"shape": "2.4039", "scale": "266342±2"},
        partial(_weibull, [1.1e5, 1.9e5, 2.4e5, 4e5], []),
    ),
    Case(
        "Weibull fit, one run-out",
        "SciPy",
        {"shape": "2.2178", "scale": "244307±2"},
        partial(_weibull, [9e4, 2e5, 3.5e5], [5e4]),
    ),
    Case(
        "Weibull fit, eight run-outs",
        "SciPy",
        {"shape": "1.0106", "scale": "4.3287e7"},
        partial(_weibull, [2e6, 6e6], [1e7] * 8),
    ),
    Case(
        "Binomial bound",
        _CLOSED,
        {"five run-outs": "0.54928"},
        lambda: [stats.binomial_survival([1e7] * 5, [True] * 5).lower],
    ),
    calculated("tolerance-factor", _BB, {"k": "7.335", "approximation": "8.361"}),
    *(
        calculated("tolerance-factor", f"{_BB}, misprint corrected", {"k": k}, n=n, survival=survival)
        for n, survival, k in ((6, 0.9, "4.411"), (7, 0.95, "4.728"), (50, 0.95, "2.269"))
    ),
    Case(
        "S-N line",
        "ASTM E739, example",
        {
            "A": "-0.24474",
            "B": "-1.45144",
            "s": "0.10581",
            "lg N at 0.01": "2.65814±2e-5",
            "half band": "0.15215±1e-4",
            "F": "3.62",
            "m by likelihood": "1.45144",
        },
        _least_squares,
    ),
    *(
        Case(
            f"Endurance limit by {method}",
            _CLOSED,
            {"median": "300.00", "deviation of lg": "0.02500"},
            partial(_endurance, method),
        )
        for method in ("sections", "curve")
    ),
    Case("Endurance limit by probit", _CLOSED, {"mean": "300.00", "deviation": "14.826"}, _probit),
    Case(
        "Staircase",
        "Dixon and Mood 1948; ISO 12107, example",
        {"mean": "510.00", "deviation": "19.45", "mean − k·s": "456"},
        _staircase,
    ),
    Case(
        "Rainflow",
        "ASTM E1049",
        _counts(r3="0.5", r4="1.5", r6="0.5", r8="1", r9="0.5"),
        partial(_rainflow, "half", (3, 4, 6, 8, 9)),
    ),
    Case(
        "Rainflow, repeating",
        "ASTM E1049",
        _counts(r3="1", r4="1", r7="1", r9="1"),
        partial(_rainflow, "repeat", (3, 4, 7, 9)),
    ),
    calculated("cycle", _MOSTOVOY, {"mean": "-90.00"}),
    calculated(
        "exceedance", _MOSTOVOY, {"exceedances.0": "20748±0", "exceedances.1": "548±0", "exceedances.2": "28±0"}
    ),
    Case(
        "Exceedance curve",
        _MOSTOVOY,
        {"cycles from 80 to 100": "40.00"},
        lambda: [loads.Exceedance.of([0, 400], [800, 0]).between(80, 100)],
    ),
    calculated("equivalent-amplitude", _MOSTOVOY, {"equivalent_amplitude": "170.00"}),
    calculated("limit-at-ratio", _MOSTOVOY, {"maximum": "136.36"}),
    calculated("von-mises", _CLOSED, {"equivalent_stress": "147.986"}),
    calculated("programme-block", _CLOSED, {"steps.0.cycles": "1100±0"}, steps=[[100, 100], [50, 32000]], levels=1),
]
