"""Closed loops by the four-point rule (Amzallag et al. 1994), in NumPy passes.

Turning points are held *folded*: peaks as they are, and valleys negated. The inner two of four points
a, b, c, d close a loop if c ≤ a and b ≤ d, and its range is b + c. No subtraction enters that test, so
it gives the same answer wherever a signal is cut.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from labdb._guards import Floats

# A pass costs about as much for every point as the stack does for every thirtieth.
_POINTS_PER_LOOP = 60
_FEWEST_FOR_A_PASS = 200


def fold(points: Floats, valley_first: bool) -> Floats:
    """Folds turning points, or unfolds them."""
    folded = points.copy()
    folded[int(not valley_first) :: 2] *= -1
    return folded


def loop_starts(folded: Floats, below: float = np.inf) -> NDArray[np.intp]:
    """Where loops with a range ``below`` begin, no two of them sharing a point."""
    closes = (folded[2:-1] <= folded[:-3]) & (folded[1:-2] <= folded[3:])
    if below < np.inf:
        closes &= folded[1:-2] + folded[2:-1] < below
    starts = np.flatnonzero(closes)
    if (closes[1:] & closes[:-1]).any():
        # Equal ranges make a run of overlapping loops. Every other one of them is taken.
        leads = np.concatenate([[True], np.diff(starts) > 1])
        starts = starts[(starts - np.maximum.accumulate(starts * leads)) % 2 == 0]
    return starts + 1


def without(folded: Floats, starts: NDArray[np.intp]) -> Floats:
    kept = np.ones(len(folded), dtype=bool)
    kept[starts] = False
    kept[1:][starts] = False
    return folded.take(np.flatnonzero(kept))


class Loops:
    """Takes turning points piece by piece, and keeps those that have closed no loop: the residue."""

    def __init__(self) -> None:
        self._stack, self._height, self._valley_first = np.empty(1024), 0, True
        self._ranges: list[Floats] = []
        self._means: list[Floats] = []

    @property
    def residue(self) -> Floats:
        return fold(self._stack[: self._height], self._valley_first)

    def add(self, points: Floats) -> None:
        """The first piece must have two points or more."""
        if not len(points):
            return
        if not self._height:
            self._valley_first = bool(points[0] < points[1])
        folded, reach = fold(points, self._valley_on_top), 64
        while True:
            # Reaching into the residue only as far as loops close keeps a long one from being read again and again.
            bottom = max(self._height - reach, 0)
            folded, self._height = np.concatenate([self._stack[bottom : self._height], folded]), bottom
            folded = self._close(folded)
            if not bottom or not len(loop_starts(np.concatenate([self._stack[:bottom][-3:], folded[:3]]))):
                break
            reach *= 8
        top = self._height + len(folded)
        if top > len(self._stack):
            self._stack = np.concatenate([self._stack[: self._height], np.empty(top)])
        self._stack[self._height : top], self._height = folded, top

    def take(self) -> tuple[Floats, Floats]:
        """The ranges and means of the loops that have closed since the last call."""
        ranges, means = (np.concatenate([np.empty(0), *found]) for found in (self._ranges, self._means))
        self._ranges, self._means = [], []
        return ranges, means

    @property
    def _valley_on_top(self) -> bool:
        """Whether the next point on the stack would be a valley."""
        return self._valley_first == (self._height % 2 == 0)

    def _close(self, folded: Floats) -> Floats:
        while len(starts := loop_starts(folded)):
            if len(folded) < _FEWEST_FOR_A_PASS or len(starts) * _POINTS_PER_LOOP < len(folded):
                return self._close_one_by_one(folded)
            self._note(folded.take(starts), folded[1:].take(starts), starts)
            folded = without(folded, starts)
        return folded

    def _close_one_by_one(self, folded: Floats) -> Floats:
        # Two points that close nothing spare the loop a test of the stack's height.
        stack = [-np.inf, -np.inf, float(folded[0])]
        closed: list[float] = []
        for point in folded[1:].tolist():
            while stack[-2] <= point and stack[-1] <= stack[-3]:
                closed += (stack.pop(), stack.pop(), len(stack))
            stack.append(point)
        second, first, places = np.array(closed).reshape(-1, 3).T
        self._note(first, second, places.astype(np.intp))
        return np.array(stack[2:])

    def _note(self, first: Floats, second: Floats, places: NDArray[np.intp]) -> None:
        halves = np.array([-0.5, 0.5] if self._valley_on_top else [0.5, -0.5])
        self._ranges.append(first + second)
        self._means.append((first - second) * halves.take(places & 1))
