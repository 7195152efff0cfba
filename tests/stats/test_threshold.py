import numpy as np
import pytest
from scipy import optimize
from scipy import stats as laws

from labdb.errors import InsufficientDataError
from labdb.stats import fit_threshold_life
from tests.reference import status

LAWS = {
    "weibull": lambda p: laws.weibull_min(p["shape"], p["threshold"], p["scale"]),
    "lognormal": lambda p: laws.lognorm(p["sd_log10"] * np.log(10), p["threshold"], 10 ** p["mean_log10"]),
}


@pytest.mark.parametrize("distribution", LAWS)
def test_the_fit_maximises_the_spacings_of_scipys_distributions(distribution):
    lives = np.sort(2e5 + laws.weibull_min(0.9, scale=1e5).rvs(40, random_state=1))
    fit = fit_threshold_life(lives, distribution=distribution)
    start = np.array(list(fit.parameters.values()))

    def depth(factors):
        law = LAWS[distribution](dict(zip(fit.parameters, start * factors, strict=True)))
        return -np.log(np.maximum(np.diff([0, *law.cdf(lives), 1]), 1e-300)).sum()

    best = optimize.minimize(depth, [1.05, 0.95, 0.9], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9})
    assert best.x == pytest.approx(1, abs=1e-3)
    assert fit.log_likelihood == pytest.approx(LAWS[distribution](fit.parameters).logpdf(lives).sum())
    assert fit.identified
    life = fit.life(0.99)
    assert life.lower < life.estimate == pytest.approx(LAWS[distribution](fit.parameters).isf(0.99))
    assert fit.survival(life.lower).lower == pytest.approx(0.99, abs=1e-4)


def test_run_outs_and_ties_leave_a_known_threshold_in_place():
    lives = (2e5 + laws.weibull_min(1.5, scale=1e5).rvs(600, random_state=2)).round(-3)
    fit = fit_threshold_life(np.minimum(lives, 3.2e5), lives > 3.2e5, "weibull")
    assert fit.parameters == pytest.approx({"scale": 1e5, "shape": 1.5, "threshold": 2e5}, rel=0.1)


def test_lives_without_a_threshold_say_so():
    fit = fit_threshold_life(laws.lognorm(0.5, scale=1e6).ppf(np.arange(1, 31) / 31))
    assert (fit.identified, status(fit, "threshold")) == (False, "failed")
    with pytest.raises(InsufficientDataError, match="No threshold is identifiable"):
        fit_threshold_life([1e5, 2e5, 4e5])
