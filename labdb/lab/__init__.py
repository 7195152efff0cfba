"""The use cases of a laboratory. They take and return plain values, never database rows."""

from labdb.formats.grid import MOST_BYTES as MOST_FILE_BYTES
from labdb.lab._assessments.saving import SavedAssessment
from labdb.lab._importing import ImportedSeries, ImportReport
from labdb.lab._lab import Lab
from labdb.lab._plain import to_plain
from labdb.lab._tensometry.parts import GaugeImport
from labdb.lab._tensometry.values import Channel, GaugeReading, Part, Recording, Trace
from labdb.lab._values import Change, Material, Series, SeriesCounts, Specimen

__all__ = [
    "MOST_FILE_BYTES",
    "Change",
    "Channel",
    "GaugeImport",
    "GaugeReading",
    "ImportReport",
    "ImportedSeries",
    "Lab",
    "Material",
    "Part",
    "Recording",
    "SavedAssessment",
    "Series",
    "SeriesCounts",
    "Specimen",
    "Trace",
    "to_plain",
]
