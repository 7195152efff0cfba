import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from labdb.errors import InsufficientDataError
from labdb.stats import DISTRIBUTIONS, fit_curve
from tests.reference import ALUMINIUM, LAMINATE, STEEL_452, maximum_likelihood, status

both = pytest.mark.parametrize("distribution", DISTRIBUTIONS)
STRESS = np.repeat([300.0, 340, 380, 420], 5)
CYCLES = 1e6 * (STRESS / 300) ** -8 * np.exp(0.3 * np.random.default_rng(1).standard_normal(20))


@both
@pytest.mark.parametrize("name", [ALUMINIUM, LAMINATE, STEEL_452])
def test_basquin_agrees_with_r_survreg(reference, name, distribution):
    expected = reference.expected[name]["basquin"][distribution]
    fit = fit_curve(*reference.results(name), "basquin", distribution)
    assert fit.parameters == pytest.approx(maximum_likelihood(expected), rel=1e-7)
    assert fit.log_likelihood == pytest.approx(expected["log_likelihood"], rel=1e-8)


def test_exact_bound_on_the_median_is_statsmodels_confidence_limit():
    line = sm.OLS(np.log(CYCLES), sm.add_constant(np.log(STRESS))).fit()
    expected = np.exp(line.get_prediction([1, np.log(310)]).conf_int(alpha=0.1)[0, 0])
    assert fit_curve(STRESS, CYCLES).life(310, 0.5, 0.95).lower == pytest.approx(expected)


def test_calibrated_curve_bound_reproduces_the_exact_one():
    fit = fit_curve(STRESS, CYCLES)
    assert fit.life(290, method="calibrated").lower == pytest.approx(fit.life(290).lower, rel=0.015)


@both
def test_strength_is_life_read_sideways(distribution):
    fit = fit_curve(STRESS, np.minimum(CYCLES, 1e6), CYCLES > 1e6, distribution=distribution, unit="MPa")
    strength = fit.strength(2e5)
    assert strength.unit == "MPa"
    assert fit.life(strength.estimate).estimate == pytest.approx(2e5)
    assert fit.life(strength.lower).lower == pytest.approx(2e5)
    assert fit.failure_probability(strength.estimate, 2e5) == pytest.approx(0.01)


@both
def test_a_runout_at_a_trifling_stress_barely_moves_the_curve(distribution):
    before = fit_curve(STRESS, CYCLES, distribution=distribution)
    after = fit_curve([*STRESS, 10], [*CYCLES, 1e7], [False] * 20 + [True], distribution=distribution)
    assert after.parameters == pytest.approx(before.parameters, rel=1e-6)
    assert after.life(320).lower == pytest.approx(before.life(320).lower, rel=0.03)
    assert status(after.life(100), "stress_extrapolation") == "failed"


def test_life_that_rises_with_stress_fails_a_diagnostic_and_gives_no_strength():
    fit = fit_curve(STRESS, CYCLES[::-1])
    assert status(fit, "slope") == status(fit.life(350), "slope") == "failed"
    with pytest.raises(InsufficientDataError, match="does not fall"):
        fit.strength(1e6)


def test_a_doubtful_slope_sets_no_bound_on_strength():
    strength = fit_curve([300, 300, 310, 310], [1e5, 9e5, 0.9e5, 7e5]).strength(1e6)
    assert strength.lower == 0
    assert status(strength, "slope") == status(strength, "bound_exists") == "failed"


@pytest.mark.parametrize(
    ("stress", "cycles", "runout", "cause"),
    [
        ([300] * 3, [1e5, 2e5, 3e5], None, "all failures are at 300"),
        ([300, 300, 200], [1e5, 2e5, 1e7], [0, 0, 1], "all failures are at 300"),
        ([300, 200], [1e5, 1e6], None, "exactly on one line"),
        ([], [], None, "no failure"),
    ],
)
def test_data_without_a_slope_is_refused(stress, cycles, runout, cause):
    with pytest.raises(InsufficientDataError, match=cause):
        fit_curve(stress, cycles, runout)


def message(fit, name):
    return next(d.message for d in fit.diagnostics if d.name == name)


def test_lack_of_fit_is_the_f_test_of_least_squares():
    y = np.log(CYCLES)
    line = sm.OLS(y, sm.add_constant(np.log(STRESS))).fit()
    levels = sm.OLS(y, (STRESS[:, None] == np.unique(STRESS)).astype(float)).fit()
    assert f"p = {levels.compare_f_test(line)[1]:.2g}" in message(fit_curve(STRESS, CYCLES), "lack_of_fit")


def test_equal_scatter_is_close_to_bartletts_test():
    p_value = float(message(fit_curve(STRESS, CYCLES), "equal_scatter").split("p = ")[1].rstrip(")."))
    assert p_value == pytest.approx(stats.bartlett(*np.log(CYCLES).reshape(4, 5)).pvalue, abs=0.015)


def test_the_laminates_curvature_and_growing_scatter_are_flagged(reference):
    fit = fit_curve(*reference.results(LAMINATE))
    assert status(fit, "lack_of_fit") == status(fit, "equal_scatter") == "failed"
