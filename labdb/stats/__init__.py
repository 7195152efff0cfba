"""Statistics of fatigue lives and strengths. Functions take arrays and numbers and know no database."""

from labdb._diagnostics import Diagnostic
from labdb.stats._basis import BASIS_METHODS, BasisPair, BasisValues, basis_values
from labdb.stats._bounds import BOUND_METHODS
from labdb.stats._checks import DistributionChoice
from labdb.stats._comparison import ComparedGroup, Comparison, compare_groups
from labdb.stats._counts import CountTable, count_table
from labdb.stats._curve import CurveFit, CurveLines, Residuals, fit_curve
from labdb.stats._endurance import ENDURANCE_METHODS, EnduranceLimit, Quantile, endurance_from_curve
from labdb.stats._families import DISTRIBUTIONS
from labdb.stats._least_squares import LeastSquaresLine, least_squares_line
from labdb.stats._life import LifeDistribution, LifeFit, fit_life
from labdb.stats._models import CURVE_MODELS, SCATTER_MODELS
from labdb.stats._moments import Moments
from labdb.stats._nested import Significance
from labdb.stats._paper import ProbabilityPaper
from labdb.stats._probit import LIMIT_LAWS, LevelCount, ProbitLimit, endurance_from_probit
from labdb.stats._ranking import CurveRanking, RankedCurve, rank_curves
from labdb.stats._results import Bound, Interval, SurvivalBound
from labdb.stats._sections import FittedLaws, SectionsLimit, endurance_from_sections
from labdb.stats._staircase import StaircaseLimit, endurance_from_staircase
from labdb.stats._threshold import ThresholdFit, fit_threshold_life
from labdb.stats._tolerance import binomial_survival, tolerance_factor
from labdb.stats._upper import UpperLimit, upper_limit

__all__ = [
    "BASIS_METHODS",
    "BOUND_METHODS",
    "CURVE_MODELS",
    "DISTRIBUTIONS",
    "ENDURANCE_METHODS",
    "LIMIT_LAWS",
    "SCATTER_MODELS",
    "BasisPair",
    "BasisValues",
    "Bound",
    "ComparedGroup",
    "Comparison",
    "CountTable",
    "CurveFit",
    "CurveLines",
    "CurveRanking",
    "Diagnostic",
    "DistributionChoice",
    "EnduranceLimit",
    "FittedLaws",
    "Interval",
    "LeastSquaresLine",
    "LevelCount",
    "LifeDistribution",
    "LifeFit",
    "Moments",
    "ProbabilityPaper",
    "ProbitLimit",
    "Quantile",
    "RankedCurve",
    "Residuals",
    "SectionsLimit",
    "Significance",
    "StaircaseLimit",
    "SurvivalBound",
    "ThresholdFit",
    "UpperLimit",
    "basis_values",
    "binomial_survival",
    "compare_groups",
    "count_table",
    "endurance_from_curve",
    "endurance_from_probit",
    "endurance_from_sections",
    "endurance_from_staircase",
    "fit_curve",
    "fit_life",
    "fit_threshold_life",
    "least_squares_line",
    "rank_curves",
    "tolerance_factor",
    "upper_limit",
]
