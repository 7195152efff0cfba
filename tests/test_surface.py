"""The public names stay, and they take no number that means nothing."""

import math

import pytest

from labdb import durability, loads, stats, strength
from labdb.errors import InputError
from tests import surface

CURVE = durability.SNCurve(100, 2e6, 6)
SUMMATION = durability.Summation(CURVE, loads.Cycles.of([150, 120], [10, 100]))
RANDOM = durability.RandomLoading(CURVE, loads.AmplitudeLaw("rayleigh", 50), 225)
CALLS = {
    "block_life_quantile": (lambda t, n, s: durability.block_life_quantile([t], [n], [s], 0.9), 10, 1e4, 0.1),
    "combined_life": (durability.combined_life, 1e6, 2e6, 6, 5),
    "life_fractions": (lambda n, life, p: durability.life_fractions([n], [life], powers=p), 10, 100, 1),
    "remaining_cycles": (durability.remaining_cycles, 0.5, 100),
    "paris": (lambda c, n, *rest: durability.ParisLaw(c, n).cycles(*rest), 1e-11, 3, 100, 1, 20),
    "fibres": (lambda *step: durability.FibreBundle(CURVE, 500, fibres=20).programme([step]), 150, 1e4),
    "summation": (lambda limit: SUMMATION.damage("corrected", limit), 90),
    "threshold_limits": (lambda life: SUMMATION.threshold_limits("corrected", life), 1e3),
    "random": (lambda cycles: RANDOM.reliability(cycles, strength.Variable(100, 10)), 1e5),
    "merged_cycles": (loads.merged_cycles, 10, 100, 120, 6),
    "limit_at_ratio": (lambda limit, ultimate: loads.limit_at_ratio(limit, ultimate, 0), 100, 420),
    "similarity_limit": (strength.similarity_limit, 300, 500, 0.5, 0.1, 0.05),
    "quantile": (strength.Variable(100, 10).quantile, 0.1),
    "tolerance_factor": (stats.tolerance_factor, 6, 0.9, 0.9),
}


def test_no_released_name_is_lost_and_none_is_added_unnoticed():
    recorded, present = surface.recorded(), surface.present()
    assert surface.lacking(recorded, present) == []
    assert surface.lacking(present, recorded) == [], "If these are public for good, run python -m tests.surface."


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("bad", [math.nan, -3.0])
def test_the_library_refuses_a_meaningless_number(name, bad):
    function, *good = CALLS[name]
    function(*good)
    for place in range(len(good)):
        with pytest.raises(InputError):
            function(*good[:place], bad, *good[place + 1 :])
