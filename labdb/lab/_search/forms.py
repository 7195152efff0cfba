"""What can be asked across all series."""

from __future__ import annotations

from typing import Annotated

from labdb.lab._fields import Cycles, Day, Form, Name, Number, Probability, UnitSymbol, about, one_of
from labdb.lab._forms import UNIT_SYMBOLS, Load
from labdb.lab._values import KINDS, MEASURES


class Filters(Form):
    text: Name | None = about("Text", "Words in a name, material, note or condition.", default=None)
    material: Name | None = about("Material", "Its name, or part of it.", default=None)
    stress_ratio: Number | None = about("Stress ratio R", default=None)
    temperature_c: Number | None = about(
        "Temperature, °C", "Within 5 °C, unless an upper one is given.", option="temperature", default=None
    )
    temperature_to_c: Number | None = about("Up to, °C", option="temperature-to", default=None)
    medium: Name | None = about("Medium", default=None)
    surface: Name | None = about("Surface", default=None)
    kt: Number | None = about("Kt", default=None)
    batch: Name | None = about("Batch", "Series that hold it.", default=None)
    tested_from: Day | None = about("Tested from", "Series with a test on or after this day.", default=None)
    tested_to: Day | None = about("Tested to", default=None)
    kind: Annotated[str, one_of(KINDS)] | None = about("Kind of test", choices=KINDS, blank="any", default=None)


class SearchQuestion(Filters):
    survival: Probability = about("Survival", default=0.99)
    confidence: Probability = about("Confidence", default=0.95)
    cycles: Cycles = about("Base life", "For the endurance limit and the design stress.", default=1e6)
    stress: Load | None = about("Life at stress", "Also give the design life here.", default=None)
    measure: Annotated[str, one_of(MEASURES[:3])] | None = about(
        "Measure", choices=MEASURES[:3], blank="commonest", default=None
    )
    unit: UnitSymbol | None = about("Unit", choices=UNIT_SYMBOLS, blank="commonest", default=None)
