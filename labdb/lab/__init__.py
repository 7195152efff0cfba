"""The use cases of a laboratory. They take and return plain values, never database rows."""

from labdb.formats.grid import MOST_BYTES as MOST_FILE_BYTES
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

__all__ = [
    "MOST_FILE_BYTES",
    "Account",
    "Change",
    "Channel",
    "Copied",
    "GaugeImport",
    "GaugeReading",
    "ImportReport",
    "ImportedSeries",
    "Lab",
    "Material",
    "OpenCheck",
    "Part",
    "Recording",
    "SavedAssessment",
    "Series",
    "SeriesCounts",
    "Settings",
    "Specimen",
    "Summary",
    "Token",
    "Trace",
    "Verification",
    "to_plain",
]
