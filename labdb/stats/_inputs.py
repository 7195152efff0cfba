"""Guards on what callers pass in, and the sorted sample that every fit starts from."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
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
        raise InputError.at(name, f"{name} must be a flat list of numbers, one for each specimen.")
    return array


def positive_values(values: ArrayLike, name: str, length: int | None = None) -> Floats:
    array = as_floats(values, name)
    if length is not None and len(array) != length:
        raise InputError.at(name, f"{name} has {len(array)} values for {length} specimens. Give one each.")
    bad = np.flatnonzero(~(np.isfinite(array) & (array > 0)))
    if bad.size:
        raise InputError.at(name, f"{name}[{bad[0]}] is {array[bad[0]]:g}. Every value must be finite and above zero.")
    return array


def positive(value: float, name: str) -> float:
    if not 0 < value < np.inf:
        raise InputError.at(name, f"The {name.replace('_', ' ')} is {value:g}. Give a number above zero.")
    return float(value)


def runout_flags(runout: ArrayLike | None, length: int) -> Flags:
    if runout is None:
        return np.zeros(length, dtype=bool)
    flags = np.asarray(runout)
    if flags.shape != (length,):
        raise InputError.at("runout", f"runout has {flags.size} flags for {length} specimens. Give one each.")
    if flags.dtype != bool and (flags.dtype.kind in "US" or not all(f in (0, 1) for f in flags.tolist())):
        raise InputError.at("runout", "runout must hold True for a run-out and False for a failure.")
    return flags.astype(bool)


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


@dataclass(frozen=True, eq=False)
class Sample:
    """Specimens sorted by stress and life, so that no result depends on the order of rows.

    ``level`` is the nominal stress, which groups specimens whose measured ``stress`` differs a little.
    """

    stress: Floats
    cycles: Floats
    failed: Flags
    level: Floats
    runout_limit: float | None = None

    @classmethod
    def of(
        cls,
        stress: ArrayLike | None,
        cycles: ArrayLike,
        runout: ArrayLike | None,
        runout_limit: float | None = None,
        level: ArrayLike | None = None,
    ) -> Sample:
        lives = positive_values(cycles, "cycles")
        loads = np.ones(len(lives)) if stress is None else positive_values(stress, "stress", len(lives))
        levels = loads if level is None else positive_values(level, "level", len(lives))
        flags = runout_flags(runout, len(lives))
        order = np.lexsort((levels, flags, lives, loads))
        limit = None if runout_limit is None else positive(runout_limit, "runout_limit")
        return cls(loads[order], lives[order], ~flags[order], levels[order], limit)

    @property
    def n(self) -> int:
        return len(self.cycles)

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    def where(self, keep: Flags) -> Sample:
        return Sample(self.stress[keep], self.cycles[keep], self.failed[keep], self.level[keep], self.runout_limit)

    def stopping_cycles(self) -> Floats:
        """Where each test would have been stopped unbroken.

        A run-out stops at its own cycles. A failure would have stopped at the run-out limit, else
        at the longest run-out; one that outlasted that point was evidently under no such rule.
        """
        limit = self.runout_limit
        if limit is None:
            limit = np.inf if self.failed.all() else float(self.cycles[~self.failed].max())
        return np.where(self.failed, np.where(self.cycles <= limit, limit, np.inf), self.cycles)
