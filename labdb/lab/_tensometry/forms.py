"""What can be entered about recordings and gauge readings."""

from __future__ import annotations

from collections.abc import Collection
from typing import Annotated, Any, ClassVar

from labdb._units import UNITS
from labdb.formats.gauges import GAUGE_ROLES
from labdb.lab._fields import Form, Name, Note, Number, Positive, UnitSymbol, about, one_of
from labdb.lab._forms import FileOptions, Load, TableOptions, WithLoad
from labdb.lab._values import UNSPECIFIED

_MEASURES = ("amplitude", "range")
_GAUGE_UNITS = [unit.symbol for unit in UNITS if unit.quantity in ("stress", "strain")]


class SignalOptions(FileOptions):
    name: Name = about("Name", "Of the new recording.")
    rate_hz: Positive | None = about("Sampling rate, Hz", "For a file without times.", option="rate", default=None)
    unit: Name | None = about("Unit", "Of channels that name none.", default=None)
    note: Note | None = about("Note", default=None)


class OfChannel(Form):
    channel: Name | None = about("Channel", "Its name or number; needed where there are several.", default=None)


class Window(OfChannel):
    start: Number | None = about("From", "Seconds, or samples where there are no times.", default=None)
    end: Number | None = about("To", default=None)


class Calibration(Form):
    zero: Number | None = about("Zero", "The reading without load, in the channel's unit.", default=None)
    modulus_mpa: Positive | None = about("Modulus, MPa", "For a channel of strain.", option="modulus", default=None)
    factor: Number | None = about("Factor", "MPa for one unit of the channel.", default=None)
    unit: Name | None = about("Unit", "Of the samples, where the file's is missing or wrong.", default=None)
    interval_s: Positive | None = about("Interval, s", "Between samples.", option="interval", default=None)


class PartDetails(Form):
    name: Name = about("Name")
    note: Note | None = about("Note", default=None)


class GaugePlace(Form):
    position: Name = about("Position", "Where the gauge sits.", default=UNSPECIFIED)
    regime: Name = about("Regime", "Such as take-off or resonance.", default=UNSPECIFIED)


class ReadingEntry(GaugePlace, WithLoad):
    load_field: ClassVar[str] = "amplitude"

    article: Name = about("Article", "The instrumented part's own number.")
    amplitude: Load = about("Peak amplitude", "Half the largest range.")
    mean: Number | None = about("Mean", "In the unit of the amplitude.", default=None)
    unit: UnitSymbol = about("Unit", choices=_GAUGE_UNITS, default="MPa")
    modulus_mpa: Positive | None = about("Modulus, MPa", "For readings of strain.", option="modulus", default=None)
    note: Note | None = about("Note", default=None)

    @classmethod
    def _check_other_unit(cls, given: dict[str, Any], symbol: str) -> None:
        if str(given.get("mean") or "").strip():
            raise ValueError(
                f"The amplitude is typed in {symbol}, but the mean is in {given['unit']}. Give both in one unit."
            )


class TakenReading(Window, GaugePlace):
    article: Name = about("Article", "The instrumented part's own number.")


class GaugeOptions(TableOptions):
    roles: ClassVar[Collection[str]] = GAUGE_ROLES

    position: Name | None = about("Position", "Where the file has no such column.", default=None)
    regime: Name | None = about("Regime", "Where the file has no such column.", default=None)
    measure: Annotated[str, one_of(_MEASURES)] | None = about(
        "Measure", "Where the header does not say.", choices=_MEASURES, default=None
    )
    modulus_mpa: Positive | None = about("Modulus, MPa", "For readings of strain.", option="modulus", default=None)
