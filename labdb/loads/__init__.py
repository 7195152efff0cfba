"""Load histories: cycles, counting, spectra and mean stress. Functions take arrays and know no database."""

from labdb.loads._blocks import BlockStep, ProgrammeBlock, merged_cycles, programme_block
from labdb.loads._counting import COUNTING_METHODS, RESIDUE_RULES, count_chunks, count_cycles, rainflow
from labdb.loads._cycle import StressCycle, stress_cycle
from labdb.loads._cycles import Cycles
from labdb.loads._laws import AMPLITUDE_LAWS, AmplitudeLaw, FittedLaw, fit_amplitude_laws
from labdb.loads._mean_stress import MEAN_STRESS_RULES, MeanStressRule, limit_at_ratio
from labdb.loads._spectra import MATRIX_KINDS, CycleMatrix, Exceedance, cycle_matrix, exceedance

__all__ = [
    "AMPLITUDE_LAWS",
    "COUNTING_METHODS",
    "MATRIX_KINDS",
    "MEAN_STRESS_RULES",
    "RESIDUE_RULES",
    "AmplitudeLaw",
    "BlockStep",
    "CycleMatrix",
    "Cycles",
    "Exceedance",
    "FittedLaw",
    "MeanStressRule",
    "ProgrammeBlock",
    "StressCycle",
    "count_chunks",
    "count_cycles",
    "cycle_matrix",
    "exceedance",
    "fit_amplitude_laws",
    "limit_at_ratio",
    "merged_cycles",
    "programme_block",
    "rainflow",
    "stress_cycle",
]
