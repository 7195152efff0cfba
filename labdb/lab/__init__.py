"""The use cases of a laboratory. They take and return plain values, never database rows."""

from importlib import import_module
from typing import TYPE_CHECKING

from labdb.formats.grid import MOST_BYTES as MOST_FILE_BYTES
from labdb.formats.reading import ColumnReading
from labdb.lab._accounts import Token
from labdb.lab._assessments.saving import SavedAssessment
from labdb.lab._backups import Copied
from labdb.lab._importing import ImportedSeries, ImportReport
from labdb.lab._lab import Lab
from labdb.lab._plain import to_plain
from labdb.lab._settings import Settings
from labdb.lab._summaries.values import OpenCheck, Summary, Verification
from labdb.lab._tensometry.parts import GaugeImport
from labdb.lab._tensometry.values import Channel, GaugeReading, Part, Recording, Trace
from labdb.lab._values import Account, Change, Material, Series, SeriesCounts, Specimen

if TYPE_CHECKING:
    from labdb.lab._analyses.basis import BasisAnalysis
    from labdb.lab._analyses.comparison import ComparisonAnalysis
    from labdb.lab._analyses.cracks import CrackAnalysis, SpecimenGrowth
    from labdb.lab._analyses.creep import CreepAnalysis, RegimeResult, RuptureCurve
    from labdb.lab._analyses.curves import CurveAnalysis, CurvePoint
    from labdb.lab._analyses.dataset import Dataset
    from labdb.lab._analyses.endurance import EnduranceAnalysis
    from labdb.lab._analyses.lives import LevelLives, LifeAnalysis
    from labdb.lab._analyses.programme import ProgrammeAnalysis
    from labdb.lab._assessments.evidence import CountedLoad, Evidence
    from labdb.lab._assessments.life import LifeAssessment, RuleLife, SegmentShare
    from labdb.lab._assessments.requirements import Requirement
    from labdb.lab._assessments.strength import Outlook, Place, StrengthAssessment
    from labdb.lab._search.constant_life import ConstantLife, DataSheet, LifePoint
    from labdb.lab._search.matches import Conversion, Match, SearchResult
    from labdb.lab._tensometry.counting import SignalCount
    from labdb.lab._tensometry.stresses import GaugeAnalysis, GaugeGroup

__all__ = [
    "MOST_FILE_BYTES",
    "Account",
    "BasisAnalysis",
    "Change",
    "Channel",
    "ColumnReading",
    "ComparisonAnalysis",
    "ConstantLife",
    "Conversion",
    "Copied",
    "CountedLoad",
    "CrackAnalysis",
    "CreepAnalysis",
    "CurveAnalysis",
    "CurvePoint",
    "DataSheet",
    "Dataset",
    "EnduranceAnalysis",
    "Evidence",
    "GaugeAnalysis",
    "GaugeGroup",
    "GaugeImport",
    "GaugeReading",
    "ImportReport",
    "ImportedSeries",
    "Lab",
    "LevelLives",
    "LifeAnalysis",
    "LifeAssessment",
    "LifePoint",
    "Match",
    "Material",
    "OpenCheck",
    "Outlook",
    "Part",
    "Place",
    "ProgrammeAnalysis",
    "Recording",
    "RegimeResult",
    "Requirement",
    "RuleLife",
    "RuptureCurve",
    "SavedAssessment",
    "SearchResult",
    "SegmentShare",
    "Series",
    "SeriesCounts",
    "Settings",
    "SignalCount",
    "Specimen",
    "SpecimenGrowth",
    "StrengthAssessment",
    "Summary",
    "Token",
    "Trace",
    "Verification",
    "to_plain",
]

# The answers to questions need SciPy, which logging a result must not wait for.
_ANSWERS = (
    "_analyses.basis",
    "_analyses.comparison",
    "_analyses.cracks",
    "_analyses.creep",
    "_analyses.curves",
    "_analyses.dataset",
    "_analyses.endurance",
    "_analyses.lives",
    "_analyses.programme",
    "_assessments.evidence",
    "_assessments.life",
    "_assessments.requirements",
    "_assessments.strength",
    "_search.constant_life",
    "_search.matches",
    "_tensometry.counting",
    "_tensometry.stresses",
)


def __getattr__(name: str) -> object:
    modules = (import_module(f"{__name__}.{module}") for module in _ANSWERS) if name in __all__ else ()
    for module in modules:
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
