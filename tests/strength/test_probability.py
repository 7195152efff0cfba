import math

import numpy as np
import pytest
from scipy import integrate, stats

from labdb.errors import InputError, InsufficientDataError
from labdb.strength import (
    Variable,
    failure_at_any_point,
    failure_probability,
    ratio_quantile,
    safety_factor,
    solve_variations,
)
from labdb.strength._failure import _integrated
from tests.reference import status


def test_a_tiny_probability_keeps_its_digits():
    pair = Variable(500, 10), Variable(100, 3)
    expected = stats.norm.logcdf(-400 / math.hypot(10, 3)) / math.log(10)
    assert failure_probability(*pair).minus_log10 == pytest.approx(-expected, rel=1e-12)
    assert _integrated(*pair) / math.log(10) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("first", "second"), [("weibull", "gumbel"), ("normal", "lognormal"), ("lognormal", "lognormal")]
)
def test_any_pair_of_laws_agrees_with_quadrature(first, second):
    pair = Variable(300, 25, law=first), Variable(180, 30, law=second)
    resisting, acting = (variable._distribution() for variable in pair)
    assert (resisting.mean(), resisting.std(), acting.mean(), acting.std()) == pytest.approx((300, 25, 180, 30))
    expected = integrate.quad(lambda x: acting.pdf(x) * resisting.cdf(x), 20, 900, points=[250], epsrel=1e-10)[0]
    found = failure_probability(*pair)
    assert found.probability == pytest.approx(expected, rel=1e-6)
    assert found.streletsky.lower < expected < found.streletsky.upper


def test_correlation_narrows_the_margin():
    found = failure_probability(Variable(200, 30), Variable(100, 20), correlation=0.5)
    assert found.reliability_index == pytest.approx(100 / math.sqrt(900 + 400 - 600))


def test_the_pivots_agree_with_plain_simulation():
    generator, size = np.random.default_rng(0), 2_000_000
    first, second = (sd**2 * (n - 1) / generator.chisquare(n - 1, size) for sd, n in ((0.03, 6), (0.07, 10)))
    margin, sd = generator.normal(0.4, np.sqrt(first / 6 + second / 10)), np.sqrt(first + second)
    pair = Variable.of_logarithms(2.6, 0.03, 6), Variable.of_logarithms(2.2, 0.07, 10)
    assert stats.norm.isf(failure_probability(*pair).upper) == pytest.approx(np.quantile(margin / sd, 0.05), rel=2e-3)
    lower = ratio_quantile(*pair).lower
    assert lower == pytest.approx(10 ** np.quantile(margin - stats.norm.ppf(0.99) * sd, 0.05), rel=2e-3)
    assert ratio_quantile(*pair, bound="textbook").lower < lower


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_the_sample_behind_two_bounds_is_found_again(law):
    sample = Variable(300, 14, 4.5, law, freedom=11)
    bounds = sample.quantile(0.5), sample.limits(0.5, 0.95)[0], sample.quantile(0.01), sample.limits(0.99, 0.95)[0]
    found = Variable.from_bounds(*bounds, 0.99, 0.95, law)
    assert (found.mean, found.sd, found.n, found.freedom) == pytest.approx((300, 14, 4.5, 11), rel=1e-5)


def test_several_points_agree_with_the_multivariate_normal():
    held = stats.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]]).cdf([1.5, 2.0])
    assert failure_at_any_point([1.5, 2.0], 0.6).probability == pytest.approx(1 - held, rel=1e-4)
    assert failure_at_any_point([9, 9]).probability == pytest.approx(2 * stats.norm.sf(9), rel=1e-9)


def test_what_cannot_be_shown_is_said():
    wide = safety_factor(Variable(100, 40, 3), Variable(20, 2, 5), survival=0.99999)
    assert (wide.factor, status(wide, "strength_limit"), status(wide, "credible_levels")) == (0, "failed", "failed")
    assert wide.strength_lower < 0
    mixed = failure_probability(Variable(300, 25, 8, "weibull"), Variable(180, 30, 8))
    assert (mixed.upper, status(mixed, "upper_bound")) == (None, "failed")
    with pytest.raises(InsufficientDataError, match="No factor"):
        solve_variations(probability=1e-6, strength_variation=0.25, stress_variation=0.1)
    with pytest.raises(InputError, match="scatter"):
        failure_probability(Variable(2, 0), Variable(1, 0))
