"""Counted cycles."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labdb._guards import Floats, as_floats, finite, not_negative
from labdb.errors import InputError, InsufficientDataError


@dataclass(frozen=True, eq=False)
class Cycles:
    """Cycles of exact ``ranges`` about ``means``, in no particular order. A half cycle has a count of 0.5.

    ``missing`` is the number of samples that were not finite. Counting joins the signal across them.
    """

    ranges: Floats
    means: Floats
    counts: Floats
    missing: int = 0

    @classmethod
    def of(cls, amplitudes: ArrayLike, counts: ArrayLike, means: ArrayLike = 0.0) -> Cycles:
        """A spectrum from its steps."""
        sizes = as_floats(amplitudes, "amplitudes")
        numbers = as_floats(counts, "counts")
        middles = as_floats(np.full(len(sizes), means) if np.ndim(means) == 0 else means, "means")
        if not len(sizes) == len(numbers) == len(middles):
            raise InputError.at("counts", "The amplitudes, means and counts differ in number. Give one each a step.")
        for name, values in (("amplitudes", sizes), ("counts", numbers), ("means", np.abs(middles))):
            if not np.all(np.isfinite(values) & (values >= 0)):
                raise InputError.at(name, f"The {name} hold a value that is negative or not finite. Correct it.")
        return cls(2 * sizes[numbers > 0], middles[numbers > 0], numbers[numbers > 0])

    @classmethod
    def joined(cls, parts: Iterable[Cycles]) -> Cycles:
        parts = [NO_CYCLES, *parts]
        ranges, means, counts = (np.concatenate([getattr(p, n) for p in parts]) for n in ("ranges", "means", "counts"))
        return cls(ranges, means, counts, sum(part.missing for part in parts))

    @property
    def amplitudes(self) -> Floats:
        return self.ranges / 2

    @property
    def total_cycles(self) -> float:
        return float(self.counts.sum())

    @property
    def max_range(self) -> float:
        return float(self.ranges.max(initial=0))

    def scaled(self, load: float = 1.0, count: float = 1.0) -> Cycles:
        """With every load and every count multiplied by its factor."""
        load, count = finite(load, "load"), not_negative(count, "count")
        return Cycles(self.ranges * abs(load), self.means * load, self.counts * count, self.missing)

    def condensed(self, ranges: int = 4096, means: int = 256) -> Cycles:
        """Neighbouring cycles merged at their centre of gravity, on a grid of so many ``ranges`` by ``means``.

        The total count and the largest range stay exact.
        """
        if not self.max_range:
            return self
        spread = float(np.ptp(self.means)) or 1.0
        # The largest range alone reaches the last row.
        rows = (self.ranges / self.max_range * ranges).astype(np.intp)
        cells = rows * means + ((self.means - self.means.min()) / spread * (means - 1)).astype(np.intp)
        counts = np.bincount(cells, self.counts)
        used = np.flatnonzero(counts)
        sizes, middles = (np.bincount(cells, self.counts * x)[used] / counts[used] for x in (self.ranges, self.means))
        sizes[used >= ranges * means] = self.max_range
        return Cycles(sizes, middles, counts[used].astype(float), self.missing)


NO_CYCLES = Cycles(np.empty(0), np.empty(0), np.empty(0))


def require_cycles(cycles: Cycles, purpose: str) -> None:
    if not cycles.max_range:
        raise InsufficientDataError(f"There are no cycles for {purpose}. Choose another channel, or lower the gate.")
