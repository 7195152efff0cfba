"""Guards on what callers pass to the pure packages."""

from __future__ import annotations

from collections.abc import Collection
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labdb._display import listing, quoted
from labdb.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]


def as_floats(values: ArrayLike, name: str) -> Floats:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError.at(name, f"{name} must hold numbers only.") from None
    if array.ndim != 1:
        raise InputError.at(name, f"{name} must be a flat list of numbers.")
    return array


def positive_values(values: ArrayLike, name: str, length: int | None = None) -> Floats:
    array = as_floats(values, name)
    if length is not None and len(array) != length:
        raise InputError.at(name, f"{name} has {len(array)} values for {length} specimens. Give one each.")
    bad = np.flatnonzero(~(np.isfinite(array) & (array > 0)))
    if bad.size:
        raise InputError.at(name, f"{name}[{bad[0]}] is {array[bad[0]]:g}. Every value must be finite and above zero.")
    return array


def positive_array(values: ArrayLike, name: str, *, or_zero: bool = False) -> Floats:
    """Like ``positive_values``, for one number or an array of any shape."""
    array = np.asarray(values, dtype=float)
    if not np.all(np.isfinite(array) & ((array >= 0) if or_zero else (array > 0))):
        least = "zero or more" if or_zero else "above zero"
        raise InputError.at(name, f"Every value of {name.replace('_', ' ')} must be finite and {least}. Correct it.")
    return array


def finite(value: float, name: str) -> float:
    if not np.isfinite(value):
        raise InputError.at(name, f"The {name.replace('_', ' ')} is {value:g}. Give a finite number.")
    return float(value)


def positive(value: float, name: str) -> float:
    if not 0 < value < np.inf:
        raise InputError.at(name, f"The {name.replace('_', ' ')} is {value:g}. Give a number above zero.")
    return float(value)


def not_negative(value: float, name: str) -> float:
    if not 0 <= value < np.inf:
        raise InputError.at(name, f"The {name.replace('_', ' ')} is {value:g}. Give zero or a number above it.")
    return float(value)


def needed(value: float | None, name: str, purpose: str) -> float:
    if value is None:
        raise InputError.at(name, f"{purpose} needs the {name.replace('_', ' ')}. Give it.")
    return positive(value, name)


def check_survival(survival: float) -> None:
    if not 0 < survival < 1:
        raise InputError.at("survival", f"A survival of {survival:g} is not between 0 and 1. Write 99 % as 0.99.")


def check_confidence(confidence: float) -> None:
    if not 0.5 <= confidence < 1:
        raise InputError.at(
            "confidence", f"A confidence of {confidence:g} is not from 0.5 to below 1. Write 95 % as 0.95."
        )


def check_choice(value: str, choices: Collection[str], name: str) -> None:
    if value not in choices:
        raise InputError.at(name, f"There is no {name} {quoted(value)}. Choose {listing(choices, word='or')}.")
