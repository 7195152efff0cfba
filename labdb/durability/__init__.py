"""Damage, service life, creep and cracks. Functions take numbers and arrays, and know no database."""

from labdb.durability._cracks import CRACK_SHAPES, CrackGeometry, ParisLaw, fit_paris
from labdb.durability._damage import SUMMATION_RULES, Damage, SNCurve, Summation
from labdb.durability._fibres import FIBRE_LOADINGS, FibreBundle, FibreLife
from labdb.durability._random import (
    BroadBand,
    LifeScatter,
    RandomLoading,
    RegularReliability,
    approximate_life_scatter,
    broad_band,
    partial_moment,
    regular_reliability,
    weibull_life,
)
from labdb.durability._service import ReliabilityFactor, fleet_life, reliability_factor, scatter_factor
from labdb.durability._sums import (
    CombinedLife,
    CreepRegime,
    TwoStageLife,
    block_life_quantile,
    combined_life,
    equivalent_regime,
    independent_blocks_failure,
    life_fractions,
    remaining_cycles,
    two_stage_life,
)

__all__ = [
    "CRACK_SHAPES",
    "FIBRE_LOADINGS",
    "SUMMATION_RULES",
    "BroadBand",
    "CombinedLife",
    "CrackGeometry",
    "CreepRegime",
    "Damage",
    "FibreBundle",
    "FibreLife",
    "LifeScatter",
    "ParisLaw",
    "RandomLoading",
    "RegularReliability",
    "ReliabilityFactor",
    "SNCurve",
    "Summation",
    "TwoStageLife",
    "approximate_life_scatter",
    "block_life_quantile",
    "broad_band",
    "combined_life",
    "equivalent_regime",
    "fit_paris",
    "fleet_life",
    "independent_blocks_failure",
    "life_fractions",
    "partial_moment",
    "regular_reliability",
    "reliability_factor",
    "remaining_cycles",
    "scatter_factor",
    "two_stage_life",
    "weibull_life",
]
