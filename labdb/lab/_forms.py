"""What can be entered about a material, a series, a result and an import."""

from __future__ import annotations

from collections.abc import Collection
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, field_validator, model_validator

from labdb._display import listing, quoted
from labdb._units import UNITS, find_unit, unit_named
from labdb.formats.dates import DATE_ORDERS
from labdb.formats.outcomes import outcome_named
from labdb.formats.table import ROLE_TITLES
from labdb.formats.vocabulary import RESULT_ROLES
from labdb.lab._fields import (
    Cycles,
    Day,
    Form,
    Name,
    Names,
    Note,
    Number,
    Positive,
    UnitSymbol,
    about,
    one_of,
    typed_life,
    typed_load,
)
from labdb.lab._values import KINDS, MEASURES, OUTCOMES, UNSPECIFIED

COLUMN_ROLES = {role: ROLE_TITLES[role] for role in RESULT_ROLES}
UNIT_SYMBOLS = [unit.symbol for unit in UNITS]
_DECIMALS = ("point", "comma")
_REPEATS = ("skip", "add")


def _bare_load(value: object) -> float:
    load, unit = typed_load(value)
    if unit is not None:
        raise ValueError(f"{quoted(value)} has a unit. Give the number alone here.")
    return load


Load = Annotated[float, BeforeValidator(_bare_load)]


class Reason(Form):
    reason: Note = about("Reason", "Why; it is kept in the history.")


class MaterialDetails(Form):
    name: Name = about("Name")
    material_class: Name | None = about("Class", "Such as titanium alloy.", option="class", default=None)
    ultimate_strength_mpa: Positive | None = about("Ultimate strength, MPa", default=None)
    yield_strength_mpa: Positive | None = about("Yield strength, MPa", default=None)
    modulus_mpa: Positive | None = about("Modulus, MPa", default=None)
    note: Note | None = about("Note", default=None)


class SeriesDetails(Form):
    name: Name = about("Name")
    material: Name = about("Material", "A new name adds a material.", default=UNSPECIFIED)
    kind: Annotated[str, one_of(KINDS)] = about("Kind of test", choices=KINDS, default=KINDS[0])
    unit: UnitSymbol = about("Unit", "Of the loads, such as MPa, ksi, kN or %.", choices=UNIT_SYMBOLS)
    measure: Annotated[str, one_of(MEASURES)] = about(
        "Measure", "Which part of the cycle the load is.", choices=MEASURES, default=UNSPECIFIED
    )
    runout_limit: Cycles | None = about("Run-out limit", "Cycles at which a test is stopped unbroken.", default=None)
    stress_ratio: Number | None = about("Stress ratio R", "Minimum over maximum.", default=None)
    mean_stress: Number | None = about("Mean stress", "Where it is constant instead of R.", default=None)
    loading_mode: Name | None = about("Loading mode", "Such as axial or rotating bending.", default=None)
    temperature_c: Number | None = about("Temperature, °C", default=None)
    medium: Name | None = about("Medium", "Such as air or sea water.", default=None)
    frequency_hz: Positive | None = about("Frequency, Hz", default=None)
    kt: Positive | None = about("Kt", "Stress concentration factor.", default=None)
    surface: Name | None = about("Surface", default=None)
    machine: Name | None = about("Machine", default=None)
    failure_criterion: Name | None = about("Failure criterion", "Such as separation.", default=None)
    note: Note | None = about("Note", default=None)

    @field_validator("temperature_c")
    @classmethod
    def _above_absolute_zero(cls, value: float) -> float:
        if value < -273.15:
            raise ValueError(f"{value:g} °C is below absolute zero.")
        return value


class WithLoad(Form):
    load_field: ClassVar[str] = "stress"

    @model_validator(mode="before")
    @classmethod
    def _take_unit_from_load(cls, given: dict[str, Any]) -> dict[str, Any]:
        """A load may be typed with its unit, as "58 ksi"."""
        try:
            load, unit = typed_load(given.get(cls.load_field))
        except ValueError:
            return given
        if unit is None:
            return given
        if given.get("unit") and find_unit(str(given["unit"])) != unit:
            cls._check_other_unit(given, unit.symbol)
        return given | {cls.load_field: load, "unit": unit.symbol}

    @classmethod
    def _check_other_unit(cls, given: dict[str, Any], symbol: str) -> None:
        """The load's own unit is about to replace the given one."""


class Entry(WithLoad):
    specimen: Name = about("Specimen", "Its code; unique in the series.")
    stress: Load = about("Stress", "The nominal level.")
    unit: UnitSymbol | None = about("Unit", "Where it is not the series' own.", choices=UNIT_SYMBOLS, default=None)
    cycles: Cycles | None = about("Cycles", default=None)
    outcome: Annotated[str, BeforeValidator(lambda word: outcome_named(str(word)) or word), one_of(OUTCOMES)] = about(
        "Outcome", choices=OUTCOMES, default="failure"
    )
    tested_on: Day | None = about("Date", "Such as 2026-03-13.", option="date", default=None)
    measured_load: Load | None = about("Measured load", "Curves use it in place of the level.", default=None)
    batch: Name | None = about("Batch", "Heat or lot.", default=None)
    operator: Name | None = about("Operator", default=None)
    fracture_site: Name | None = about("Fracture site", default=None)
    size: Name | None = about("Size", default=None)
    note: Note | None = about("Note", default=None)

    @model_validator(mode="before")
    @classmethod
    def _take_outcome_from_cycles(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Cycles typed as >1e7 mark a run-out."""
        try:
            cycles, marked = typed_life(given.get("cycles"))
        except ValueError:
            return given
        return given | {"cycles": cycles, "outcome": "runout"} if marked else given


class FileOptions(Form):
    date_order: Annotated[str, one_of(DATE_ORDERS)] | None = about("Date order", choices=DATE_ORDERS, default=None)
    decimal: Annotated[str, one_of(_DECIMALS)] | None = about(
        "Decimal mark", "For numbers such as 1,250.", choices=_DECIMALS, default=None
    )
    sheet: Name | None = about("Sheet", "Of a workbook.", default=None)
    encoding: Name | None = about("Encoding", "Of a text file, such as cp1251.", default=None)

    def for_reader(self) -> dict[str, Any]:
        mark = {"point": ".", "comma": ",", None: None}[self.decimal]
        return {name: getattr(self, name) for name in FileOptions.model_fields} | {"decimal": mark}


class TableOptions(FileOptions):
    roles: ClassVar[Collection[str]] = RESULT_ROLES

    unit: UnitSymbol | None = about("Unit", "Where the header does not say.", choices=UNIT_SYMBOLS, default=None)
    columns: dict[str, str] = about(
        "Columns", "ROLE=HEADER names a role's column; ROLE= leaves it out.", option="column", default_factory=dict
    )

    @field_validator("columns")
    @classmethod
    def _known_roles(cls, columns: dict[str, str]) -> dict[str, str]:
        for role in columns.keys() - set(cls.roles):
            raise ValueError(f"{quoted(role)} is not a role. Use {listing(cls.roles, 40, 'or')}.")
        named = [header for header in columns.values() if header]
        if len(set(named)) < len(named):
            raise ValueError("One column is given two roles. Give each role its own column.")
        return columns

    def for_reader(self) -> dict[str, Any]:
        return super().for_reader() | {"columns": self.columns, "unit": unit_named(self.unit) if self.unit else None}


class ImportOptions(TableOptions, WithLoad):
    series: Name = about("Series", "A new name adds a series.")
    material: Name | None = about("Material", "Of a new series.", default=None)
    kind: Annotated[str, one_of(KINDS)] | None = about("Kind of test", "Of a new series.", choices=KINDS, default=None)
    measure: Annotated[str, one_of(MEASURES[:3])] | None = about(
        "Measure", "Where the header does not say.", choices=MEASURES[:3], default=None
    )
    stress_ratio: Number | None = about("Stress ratio R", default=None)
    stress: Load | None = about("Stress", "For a file of one level, with no stress column.", default=None)
    runout_at: Cycles | None = about("Run-out limit", "Unmarked lives this long or longer ran out.", default=None)
    all_failed: bool = about("All failed", "The file has no outcomes, and every specimen broke.", default=False)
    failure_value: Name | None = about("Failure value", "What marks a failure in the outcome column.", default=None)
    cycles_factor: Positive | None = about("Cycles factor", "1000 for lives in thousands.", default=None)
    split_by: Names = about("Split by", "Make a series for each value of this column.", default=())
    pool: bool = about("Pool", "Keep rows of different test conditions in one series.", default=False)
    repeats: Annotated[str, one_of(_REPEATS)] | None = about(
        "Repeats", "For rows without codes that equal stored results.", choices=_REPEATS, default=None
    )
