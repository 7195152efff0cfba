"""Dates in the spellings of English, German and Russian laboratories."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, timedelta

from labdb.formats.numbers import tidy

DATE_ORDERS = ("dmy", "mdy", "ymd")

_MONTH_STEMS = (
    "jan jän янв|feb фев|mar mär mrz maer мар|apr апр|may mai мая май|jun июн|jul июл|aug авг|sep сен|oct okt окт|"
    "nov ноя|dec dez дек"
)
_MONTHS = [tuple(stems.split()) for stems in _MONTH_STEMS.split("|")]
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d(?::?\d\d)?)?$")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-./]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SPREADSHEET_DAYS = range(20_000, 80_000)


class AmbiguousDateError(ValueError):
    """A date such as 03/04/2026, which reads differently day first and month first."""


def _bare(text: str) -> str:
    return re.sub(r" ?г\.?$", "", _TIME.sub("", tidy(text).casefold()))


def _date(year: str, month: str | int, day: str) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 69 else 1900
    try:
        return date(number, int(month), int(day)) if 1850 <= number <= 2200 else None
    except ValueError:
        return None


def _readings(match: re.Match[str]) -> dict[str, date]:
    first, mark, second, third = match.groups()
    readings = {"dmy": _date(third, second, first), "mdy": _date(third, first, second)} if len(first) < 3 else {}
    if len(first) == 4 or (mark == "-" and len(third) < 3):
        readings["ymd"] = _date(first, second, third)
    return {order: day for order, day in readings.items() if day}


def shown_order(cells: Iterable[object]) -> str | None:
    """The one order in which all of a column's dates can be read, if there is just one."""
    possible = set(DATE_ORDERS)
    for cell in set(cells):
        match = _NUMERIC.fullmatch(_bare(cell)) if isinstance(cell, str) else None
        if match and len(match[1]) < 4 and (readings := _readings(match)):
            possible &= set(readings)
    return possible.pop() if len(possible) == 1 else None


def parse_date(text: str, order: str | None = None) -> date:
    """Raises ``ValueError`` for what is no date. ``order`` settles one that has several readings."""
    bare = _bare(text[:100])
    if match := _NUMERIC.fullmatch(bare):
        day = _numeric_date(match, order)
    elif re.fullmatch(r"\d{8}", bare):
        day = _date(bare[:4], bare[4:6], bare[6:])
    elif (serial := re.fullmatch(r"(\d{5})([.,]\d+)?", bare)) and int(serial[1]) in _SPREADSHEET_DAYS:
        day = _SPREADSHEET_EPOCH + timedelta(int(serial[1]))
    else:
        day = _named_month_date(bare)
    if day is None:
        raise ValueError(text)
    return day


def _numeric_date(match: re.Match[str], order: str | None) -> date | None:
    readings = _readings(match)
    if len(match[1]) == 4:
        return readings.get("ymd")
    if order == "ymd":
        return _date(match[1], match[3], match[4])
    if order:
        return readings.get(order)
    # Points between the parts are the German and Russian custom, which puts the day first.
    if match[2] == "." and "dmy" in readings:
        return readings["dmy"]
    if len(set(readings.values())) > 1:
        raise AmbiguousDateError(match[0])
    return next(iter(readings.values()), None)


def _named_month_date(bare: str) -> date | None:
    words = re.findall(r"[^\W\d_]{3,}", bare)
    numbers = re.findall(r"\d+", bare)
    months = [index + 1 for word in words for index, stems in enumerate(_MONTHS) if word.startswith(stems)]
    if len(months) != 1 or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(year, months[0], day) if len(day) < 3 else None
