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
_FEWEST_FOR_A_PASS, _FEWEST_FOR_A_FUNNEL, _MOST_FUNNELS = 100, 1500, 16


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
    starts += 1
    return starts


def without(folded: Floats, starts: NDArray[np.intp]) -> Floats:
    kept = np.ones(len(folded) + 1, dtype=bool)
    kept[1:][starts] = False
    return folded.take(np.flatnonzero(kept[1:] & kept[:-1]), mode="clip")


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
        folded, reach, valleys = points, 64, int(not self._valley_on_top)
        while True:
            # Reaching into the residue only as far as loops close keeps a long one from being read again and again.
            bottom = max(self._height - reach, 0)
            folded = np.concatenate([self._stack[bottom : self._height], folded])
            if reach == 64:
                folded[self._height - bottom + valleys :: 2] *= -1
            self._height = bottom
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
        funnels = _MOST_FUNNELS
        while len(starts := loop_starts(folded)):
            if len(starts) * _POINTS_PER_LOOP >= len(folded) >= _FEWEST_FOR_A_PASS:
                self._note(folded.take(starts, mode="clip"), folded[1:].take(starts, mode="clip"), starts)
                folded = without(folded, starts)
            elif len(folded) >= _FEWEST_FOR_A_FUNNEL and len(starts) <= funnels:
                folded = self._close_funnel(folded, int(starts[0]))
                funnels = funnels - 1
            else:
                return self._close_one_by_one(folded)
        return folded

    def _close_funnel(self, folded: Floats, start: int) -> Floats:
        """A ring-down that a ramp follows gives a pass only one loop, so all of its loops are found at once.

        Each point of the ramp cuts the ring-down back to the first point of its own kind that it reaches.
        One or two points of the ramp then wait on top of what is left.
        """
        widening = np.flatnonzero(folded[2 : start + 2] > folded[:start])
        narrowing = np.flatnonzero(folded[start + 3 :] < folded[start + 1 : -2])
        first = int(widening[-1]) + 1 if len(widening) else 0
        ring = folded[first : start + 1]
        ramp = folded[start + 1 : start + 3 + narrowing[0] if len(narrowing) else None]
        reached = np.empty(len(ramp), dtype=np.intp)
        for parity in (0, 1):
            own = (len(ring) + parity) % 2
            reached[parity::2] = own + 2 * np.searchsorted(-ring[own::2], -ramp[parity::2])
        reached[0] = len(ring)
        # What lies before the ring-down is not known to narrow, so its first point stays and ends the round.
        if len(through := np.flatnonzero(reached == 0)):
            reached, ramp = reached[: through[0] + 1], ramp[: through[0] + 1]
            reached[-1] = 2
        heights = np.minimum.accumulate(reached)
        two_wait = (len(ring) + np.arange(len(ramp)) - heights) % 2 == 1
        among_ramp = np.flatnonzero(two_wait[:-1]) - 1
        across = np.flatnonzero(~two_wait[:-1] & (heights[1:] < heights[:-1]))
        cut = np.arange(len(ring)) >= heights[-1]
        cut[heights[across] - 1] = False
        among_ring = np.flatnonzero(cut)[::2]
        self._note(ramp[among_ramp], ramp[among_ramp + 1], start + 1 + among_ramp)
        self._note(ring[heights[across] - 1], ramp[across], first + heights[across] - 1)
        self._note(ring[among_ring], ring[among_ring + 1], first + among_ring)
        return np.concatenate([folded[: first + heights[-1]], folded[start + len(ramp) - two_wait[-1] :]])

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
        """Uses up ``first``."""
        halves = np.array([-0.5, 0.5] if self._valley_on_top else [0.5, -0.5])
        self._ranges.append(first + second)
        first -= second
        first *= halves.take(places & 1)
        self._means.append(first)
