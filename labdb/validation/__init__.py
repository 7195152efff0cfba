"""The record of checks against published values and closed forms. It needs no files and no database."""

from __future__ import annotations

from labdb.validation import _durability, _statistics, _strength
from labdb.validation._cases import Check

__all__ = ["Check", "validate"]

_CASES = [*_statistics.CASES, *_strength.CASES, *_durability.CASES]


def validate() -> tuple[Check, ...]:
    """Run every check on the installed product."""
    return tuple(check for case in _CASES for check in case.run())
