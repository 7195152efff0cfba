import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from labdb.errors import InputError, InsufficientDataError
from labdb.stats import DISTRIBUTIONS, LifeDistribution, binomial_survival, fit_life
from tests.reference import ALUMINIUM, LAMINATE, maximum_likelihood, status

both = pytest.mark.parametrize("distribution", DISTRIBUTIONS)
FOUR = [1.1e5, 1.9e5, 2.4e5, 4e5]


def assert_agrees(cycles, runout, expected, distribution):
    fit = fit_life(cycles, runout, distribution)
    wanted = expected[distribution]
    assert (fit.n, fit.failures) == (expected["n"], expected["failures"])
    assert fit.parameters == pytest.approx(maximum_likelihood(wanted), rel=1e-7)
    assert fit.log_likelihood == pytest.approx(wanted["log_likelihood"], rel=1e-7)
    if "lower_bound_99_95" in wanted:
        assert fit.life(0.99, 0.95).lower == pytest.approx(wanted["lower_bound_99_95"], rel=1e-7)
        assert fit.moments().sd_log10.estimate == pytest.approx(wanted["sd_log10_sample"], rel=1e-7)


@both
@pytest.mark.parametrize("name", [ALUMINIUM, LAMINATE])
def test_levels_agree_with_r_survreg(reference, name, distribution):
    stress, cycles, runout = reference.results(name)
    for level, expected in reference.expected[name]["levels"].items():
        here = stress == float(level)
        assert_agrees(cycles[here], runout[here], expected, distribution)


@both
@pytest.mark.parametrize("name", ["sn/titanium_crack_initiation.csv", "sn/yokobori_steel.csv"])
def test_single_samples_agree_with_r_survreg(reference, name, distribution):
    _, cycles, runout = reference.results(name)
    assert_agrees(cycles, runout, reference.expected[name], distribution)


@pytest.mark.parametrize(
    ("failures", "runouts", "shape", "scale"),
    [
        (FOUR, [], 2.4039, 266_342),
        ([9e4, 2e5, 3.5e5], [5e4], 2.2178, 244_307),
        ([2e6, 6e6], [1e7] * 8, 1.0106, 4.3287e7),
    ],
)
@pytest.mark.parametrize("unit", [1, 1e-6, 1e9])
def test_awkward_weibull_samples_in_any_unit(failures, runouts, shape, scale, unit):
    flags = [False] * len(failures) + [True] * len(runouts)
    fit = fit_life(np.array(failures + runouts) * unit, flags, "weibull")
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale * unit}, rel=5e-5)


@both
def test_a_hundred_runouts_converge_to_scipys_fit(distribution):
    fit = fit_life([1e5, 2e5, 3e5] + [4e5] * 100, [False] * 3 + [True] * 100, distribution)
    law = stats.lognorm if distribution == "lognormal" else stats.weibull_min
    shape, _, scale = law.fit(stats.CensoredData([1, 2, 3], right=[4] * 100), floc=0)
    assert fit.fitted.life(0.99) == pytest.approx(1e5 * law.isf(0.99, shape, scale=scale), rel=1e-3)
    assert 0 < fit.life().lower < fit.life().estimate


@pytest.mark.parametrize(
    ("cycles", "runout", "cause"),
    [
        ([], None, "no results"),
        ([1e7] * 5, [True] * 5, "all 5 specimens ran out"),
        ([2e5] * 3, None, "same life"),
        ([2e5, 1e7, 1e7], [False, True, True], "only one specimen failed"),
    ],
)
def test_no_scatter_is_refused_with_its_cause(cycles, runout, cause):
    with pytest.raises(InsufficientDataError, match=f"No scatter can be estimated: .*{cause}"):
        fit_life(cycles, runout)


@pytest.mark.parametrize(
    "arguments",
    [
        ([1, -2, 3],),
        ([1, math.nan],),
        (["a", "b"],),
        ([[1, 2]],),
        ([1, 2], [True]),
        ([1, 2], ["no", "yes"]),
        ([1, 2], [0, 2]),
        ([1, 2], None, "gamma"),
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        fit_life(*arguments)


def test_percent_is_not_taken_for_a_probability():
    with pytest.raises(InputError, match=r"Write 99 % as 0\.99"):
        fit_life(FOUR).life(survival=99)


def test_published_life_and_survival_of_known_distributions():
    assert LifeDistribution.lognormal(9.176, 0.2576).life(0.99) == pytest.approx(3.773e8, rel=2e-4)
    assert LifeDistribution.lognormal(6.2, 0.05).survival(2e6) == pytest.approx(0.02166, rel=2e-4)
    assert LifeDistribution.weibull(2, 1e5).survival(5e4) == pytest.approx(math.exp(-0.25))


def test_five_runouts_give_the_binomial_bound():
    bound = binomial_survival([1e7] * 5, [True] * 5)
    assert (bound.cycles, bound.estimate) == (1e7, 1)
    assert bound.lower == pytest.approx(0.05 ** (1 / 5))


def test_binomial_bound_agrees_with_scipy_and_names_tests_stopped_early():
    bound = binomial_survival([1e5, 2e5] + [1e7] * 6, [False] + [True] * 7, at=1e7, confidence=0.9)
    assert bound.lower == pytest.approx(stats.binomtest(6, 7, alternative="greater").proportion_ci(0.9).low)
    assert status(bound, "stopped_early") == "failed"


def test_complete_lognormal_intervals_agree_with_scipy():
    logs = np.log10(FOUR)
    result = fit_life(FOUR).moments(0.9)
    student = stats.ttest_1samp(logs, 0).confidence_interval(0.9)
    assert (result.mean_log10.lower, result.mean_log10.upper) == pytest.approx(tuple(student))
    chi_square = logs.std(ddof=1) * np.sqrt(3 / stats.chi2.ppf([0.95, 0.05], 3))
    assert (result.sd_log10.lower, result.sd_log10.upper) == pytest.approx(tuple(chi_square))
    s = logs.std(ddof=1)
    assert math.log10(result.mean_life.estimate) == pytest.approx(logs.mean() + 1.1513 * s**2, abs=1e-6)
    half = 1.644854 * s / 2 * math.sqrt(1 + 2 * 1.1513**2 * s**2)
    assert math.log10(result.mean_life_textbook.upper / result.mean_life.estimate) == pytest.approx(half, rel=1e-5)


@both
def test_mean_life_interval_holds_the_true_mean(distribution):
    law = stats.lognorm(0.8, scale=1e5) if distribution == "lognormal" else stats.weibull_min(1.5, scale=1e5)
    samples = law.rvs((300, 6), random_state=1)
    intervals = [fit_life(sample, None, distribution).moments(0.8).mean_life for sample in samples]
    assert np.mean([i.lower <= law.mean() <= i.upper for i in intervals]) == pytest.approx(0.8, abs=0.06)


def test_covariance_of_a_large_weibull_sample_is_the_known_limit():
    n = 100_000
    fit = fit_life(stats.weibull_min.rvs(2, scale=1e5, size=n, random_state=2), None, "weibull")
    # Cohen (1965): n Var(scale) = 1.1087 (scale/shape)², n Var(shape) = 0.6079 shape², n Cov = 0.2570 scale.
    limit = [[1.1087 * 5e4**2, 0.2570e5], [0.2570e5, 0.6079 * 4]]
    assert fit.covariance * n == pytest.approx(np.array(limit), rel=0.02)


def test_anderson_darling_statistic_is_statsmodels():
    from statsmodels.stats.diagnostic import anderson_statistic

    cycles = stats.lognorm.rvs(0.5, scale=1e5, size=20, random_state=3)
    logs = np.log(cycles)
    expected = anderson_statistic(logs, dist=stats.norm, fit=False, params=(logs.mean(), logs.std()))
    assert f"A² = {expected:.3g}," in fit_life(cycles).diagnostics[1].message


@both
def test_goodness_of_fit_rejects_about_one_true_sample_in_twenty(distribution):
    law = stats.lognorm(0.8) if distribution == "lognormal" else stats.weibull_min(1.5)
    limit = law.isf(0.3)
    samples = law.rvs((150, 15), random_state=4)
    fits = [fit_life(np.minimum(lives, limit), lives > limit, distribution) for lives in samples]
    assert 0.01 <= np.mean([status(fit, "goodness_of_fit") == "failed" for fit in fits]) <= 0.1


def test_the_wrong_distribution_is_flagged():
    cycles = stats.weibull_min.rvs(1.2, scale=1e6, size=200, random_state=5)
    wrong, right = fit_life(cycles), fit_life(cycles, None, "weibull")
    assert wrong.distribution_choice.better == "weibull"
    assert (status(wrong, "distribution_choice"), status(wrong, "goodness_of_fit")) == ("failed", "failed")
    assert (status(right, "distribution_choice"), status(right, "goodness_of_fit")) == ("passed", "passed")


def test_plotting_positions_are_johnsons_adjusted_ranks():
    fit = fit_life([1, 2, 3, 4, 5], [False, True, False, True, False])
    ranks = np.array([1, 2.25, 4.125])
    assert fit.probability_paper(positions="mean-rank").failure_positions == pytest.approx(ranks / 6)
    paper = fit.probability_paper()
    assert paper.failure_positions == pytest.approx((ranks - 0.5) / 5)
    assert np.all(paper.lower < paper.upper)


@given(
    st.lists(st.tuples(st.floats(1, 1e12), st.booleans()), min_size=2, max_size=12),
    st.sampled_from(DISTRIBUTIONS),
)
def test_any_sample_gives_finite_numbers_or_a_reason(rows, distribution):
    cycles, runout = zip(*rows, strict=True)
    try:
        fit = fit_life(cycles, runout, distribution)
        bound = fit.life()
    except InsufficientDataError:
        lives = [life for life, unbroken in rows if not unbroken]
        assert not lives or max(lives) < min(lives) * 1.001
        return
    assert all(math.isfinite(value) for value in fit.parameters.values())
    assert 0 <= bound.lower <= bound.estimate < math.inf
