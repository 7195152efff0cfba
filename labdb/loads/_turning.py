"""The turning points of a signal that arrives in pieces."""

from __future__ import annotations

import numpy as np

from labdb._guards import Flags, Floats
from labdb.loads._loops import fold, loop_starts, without


def extremes(samples: Floats) -> Floats:
    """The first sample, every peak and valley, and the last. A plateau counts once."""
    moves = samples[1:] != samples[:-1]
    if not moves.all():
        samples = samples.take(np.flatnonzero(np.concatenate([[True], moves])))
    return samples if len(samples) < 3 else _turns(samples, samples[1:] > samples[:-1])


def _turns(samples: Floats, rises: Flags) -> Floats:
    turns = np.empty(len(samples), dtype=bool)
    turns[0] = turns[-1] = True
    np.not_equal(rises[1:], rises[:-1], out=turns[1:-1])
    return samples.take(np.flatnonzero(turns), mode="clip")


def _finite_extremes(samples: Floats) -> tuple[Floats, int]:
    """``extremes`` of the finite samples, and how many are not finite."""
    rises = samples[1:] > samples[:-1]
    # A signal that always rises or falls holds no NaN and no plateau, and an infinity would be among its extremes.
    if len(samples) > 2 and np.count_nonzero(rises) + np.count_nonzero(samples[1:] < samples[:-1]) == len(rises):
        points = _turns(samples, rises)
        if np.isfinite(points).all():
            return points, 0
    finite = np.isfinite(samples)
    missing = len(samples) - int(np.count_nonzero(finite))
    return extremes(samples[finite] if missing else samples), missing


def _gated(points: Floats, gate: float) -> tuple[Floats, Floats]:
    """The extremes from which the signal returns by ``gate`` or more, and what must be seen again with its sequel."""
    if len(points) > 3:
        valley_first = bool(points[0] < points[1])
        folded = fold(points, valley_first)
        while 20 * len(starts := loop_starts(folded, gate)) > len(folded):
            folded = without(folded, starts)
        points = fold(folded, valley_first)
    moved = np.flatnonzero(np.maximum.accumulate(points) - np.minimum.accumulate(points) >= gate)
    if not len(moved):
        return points[:0], points[[points.argmin(), points.argmax()]] if len(points) else points
    before, reached = points[: moved[0]], float(points[moved[0]])
    sign = 1.0 if reached > before[0] else -1.0
    kept = [before.min() if sign > 0 else before.max()]
    for point in points[moved[0] + 1 :].tolist():
        step = sign * (point - reached)
        if step > 0:
            reached = point
        elif -step >= gate:
            kept.append(reached)
            reached, sign = point, -sign
    found = np.array([*kept, reached])
    return found, found[-2:]


class TurningPoints:
    """Gives each turning point once it is certain. The first piece that it gives has two points or more."""

    def __init__(self, gate: float = 0.0) -> None:
        self._gate, self._held, self._begun = gate, np.empty(0), False
        self.missing = 0
        """The samples so far that were not finite. The signal is joined across them."""

    def feed(self, samples: Floats) -> Floats:
        points, missing = _finite_extremes(samples)
        self.missing += missing
        points = np.concatenate([extremes(np.concatenate([self._held, points[:3]])), points[3:]])
        points, self._held = _gated(points, self._gate) if self._gate else (points, points[-2:].copy())
        if len(points) < 3:
            return points[:0]
        # The first point was given before, and the last may yet move on.
        certain, self._begun = points[int(self._begun) : -1], True
        return certain

    def finish(self) -> Floats:
        if len(self._held) < 2 or np.ptp(self._held) < self._gate or self._held[0] == self._held[1]:
            return np.empty(0)
        return self._held[int(self._begun) :]


def turning_points(samples: Floats, gate: float = 0.0) -> Floats:
    finder = TurningPoints(gate)
    return np.concatenate([finder.feed(samples), finder.finish()])
