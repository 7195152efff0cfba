"""Part factors, safety factors and the probability of failure. Functions take numbers and know no database."""

from labdb.strength._deterministic import (
    AllowableStress,
    FatigueFactors,
    allowable_stress,
    combined_factor,
    fatigue_factors,
    von_mises,
)
from labdb.strength._failure import PROBABILITY_BOUNDS, FailureProbability, StreletskyBounds, failure_probability
from labdb.strength._margins import (
    LinearisedFailure,
    VariationRelation,
    failure_at_any_point,
    linearised_failure,
    solve_variations,
)
from labdb.strength._parts import PART_RULES, SimilarLimit, notch_factor, reduction_factor, similarity_limit
from labdb.strength._statistical import RatioQuantile, SafetyFactor, ratio_quantile, safety_factor
from labdb.strength._variables import VARIABLE_LAWS, Variable

__all__ = [
    "PART_RULES",
    "PROBABILITY_BOUNDS",
    "VARIABLE_LAWS",
    "AllowableStress",
    "FailureProbability",
    "FatigueFactors",
    "LinearisedFailure",
    "RatioQuantile",
    "SafetyFactor",
    "SimilarLimit",
    "StreletskyBounds",
    "Variable",
    "VariationRelation",
    "allowable_stress",
    "combined_factor",
    "failure_at_any_point",
    "failure_probability",
    "fatigue_factors",
    "linearised_failure",
    "notch_factor",
    "ratio_quantile",
    "reduction_factor",
    "safety_factor",
    "similarity_limit",
    "solve_variations",
    "von_mises",
]
