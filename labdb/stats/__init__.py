"""Statistics of fatigue lives. Functions take arrays and numbers and know no database."""

from labdb.stats._bounds import BOUND_METHODS
from labdb.stats._checks import DistributionChoice
from labdb.stats._curve import CURVE_MODELS, CurveFit, CurveLines, fit_curve
from labdb.stats._families import DISTRIBUTIONS
from labdb.stats._life import LifeDistribution, LifeFit, fit_life
from labdb.stats._moments import Moments
from labdb.stats._paper import ProbabilityPaper
from labdb.stats._results import Bound, Diagnostic, Interval, SurvivalBound
from labdb.stats._tolerance import binomial_survival, tolerance_factor

__all__ = [
    "BOUND_METHODS",
    "CURVE_MODELS",
    "DISTRIBUTIONS",
    "Bound",
    "CurveFit",
    "CurveLines",
    "Diagnostic",
    "DistributionChoice",
    "Interval",
    "LifeDistribution",
    "LifeFit",
    "Moments",
    "ProbabilityPaper",
    "SurvivalBound",
    "binomial_survival",
    "fit_curve",
    "fit_life",
    "tolerance_factor",
]
