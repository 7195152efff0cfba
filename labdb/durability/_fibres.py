"""The linear-discrete theory: a section as a bundle of fibres (Mostovoy 1987, equations 88 to 106).

Each fibre sums damage linearly on the curve of crack initiation. A broken one sheds its load, and the part
breaks when the peak stress reaches the strength. The section is a rectangle, and the crack's front is straight.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labdb._guards import Floats, check_choice, positive, positive_values
from labdb.durability._damage import SNCurve
from labdb.errors import InputError
from labdb.loads import Cycles

FIBRE_LOADINGS = ("bending", "tension")
_MOST_PASSES = 200_000


@dataclass(frozen=True, eq=False)
class FibreLife:
    """Cycles to the first broken fibre and from then to failure; ``areas`` are cracked after each of ``cycles``."""

    initiation: float
    growth: float
    cycles: Floats
    areas: Floats

    @property
    def life(self) -> float:
        return self.initiation + self.growth


@dataclass(frozen=True)
class FibreBundle:
    """``curve`` is that of initiation, without a cut-off. A notch raises the stress of the first fibres by ``kt``,
    fading over the share ``notch_depth`` of the section; it stays at the crack's front."""

    curve: SNCurve
    strength: float
    loading: str = "bending"
    kt: float = 1.0
    notch_depth: float = 0.05
    fibres: int = 1000

    def __post_init__(self) -> None:
        check_choice(self.loading, FIBRE_LOADINGS, "loading")
        positive(self.strength, "strength")
        positive(self.notch_depth, "notch_depth")
        if not (1 <= self.kt < math.inf and 10 <= self.fibres <= 5000):
            raise InputError.at("fibres", "Give 10 to 5,000 fibres, and a Kt of 1 or more.")

    def _stresses(self, broken: int) -> Floats:
        """In the whole fibres, for a nominal stress of 1."""
        left = 1 - broken / self.fibres
        depths = np.arange(self.fibres - broken) / self.fibres
        # Only the half in tension cracks.
        nominal = (
            np.maximum(1 - 2 * depths / left, 0) / left**2
            if self.loading == "bending"
            else np.full(len(depths), 1 / left)
        )
        return np.asarray(nominal * (1 + (self.kt - 1) * np.exp(-depths / self.notch_depth)))

    def harmonic(self, amplitude: float) -> FibreLife:
        """Under one nominal amplitude."""
        curve = self.curve.symmetric()
        damage, times = np.zeros(self.fibres), [0.0]
        for broken in range(self.fibres):
            stresses = positive(amplitude, "amplitude") * self._stresses(broken)
            if stresses[0] >= self.strength:
                break
            with np.errstate(under="ignore"):
                rates = (stresses / curve.limit) ** curve.exponent / curve.knee_cycles
                step = max(1 - damage[broken], 0) / rates[0]
                damage[broken:] += rates * step
            times.append(times[-1] + float(step))
        cycles = np.array(times[1:] or [0.0])
        return FibreLife(
            float(cycles[0]), float(cycles[-1] - cycles[0]), cycles, np.arange(1, len(cycles) + 1) / self.fibres
        )

    def programme(self, steps: Sequence[tuple[float, float]]) -> FibreLife:
        """Blocks of (amplitude, cycles). The level changes at a constant cracked area (equations 96 and 97)."""
        if not steps:
            raise InputError.at("steps", "The block has no steps. Give an amplitude and its cycles.")
        curves = [self.harmonic(amplitude) for amplitude, _ in steps]
        counts = positive_values([count for _, count in steps], "cycles")
        if min(own.initiation for own in curves) == 0:
            return min(curves, key=lambda own: own.initiation)
        fractions = counts / [own.initiation for own in curves]
        blocks, rest = divmod(1, fractions.sum())
        index = min(int(np.searchsorted(fractions.cumsum(), rest)), len(steps) - 1)
        spent = (rest - fractions[:index].sum()) * curves[index].initiation
        times = [float(blocks * counts.sum() + counts[:index].sum() + spent)]
        areas = [1 / self.fibres]
        # Very short blocks are taken several at a time.
        stretch = max(
            1, math.ceil(len(steps) / float(np.sum(counts / [own.growth or 1e-300 for own in curves])) / _MOST_PASSES)
        )
        while True:
            own, count = curves[index], counts[index] * stretch - spent
            reached = float(np.interp(areas[-1], own.areas, own.cycles))
            times.append(times[-1] + min(count, own.life - reached))
            areas.append(max(areas[-1], float(np.interp(reached + count, own.cycles, own.areas))))
            if reached + count >= own.life:
                shown = np.unique(np.linspace(0, len(times) - 1, 500).astype(int))
                return FibreLife(times[0], times[-1] - times[0], np.array(times)[shown], np.array(areas)[shown])
            index, spent = (index + 1) % len(steps), 0.0

    def random(self, load: Cycles) -> FibreLife:
        """Each amplitude cracks area at its own mean rate, and the largest breaks the part (equations 104 and 106)."""
        shares, top = load.counts / load.total_cycles, load.max_range / 2
        edges = np.linspace(0, top, 25)
        classes = np.clip(np.searchsorted(edges, load.amplitudes) - 1, 0, 23)
        m, largest = self.curve.exponent, self.harmonic(top)
        weights = np.bincount(classes, shares * (load.amplitudes / edges[classes + 1]) ** m, 24)
        curves = [(weight, self.harmonic(edge)) for weight, edge in zip(weights, edges[1:], strict=True) if weight]
        initiation = largest.initiation and 1 / sum(weight / own.initiation for weight, own in curves)
        growth = largest.growth and largest.areas[-1] / sum(
            weight * own.areas[-1] / own.growth for weight, own in curves
        )
        return FibreLife(
            float(initiation),
            float(growth),
            np.array([initiation, initiation + growth]),
            np.array([0, largest.areas[-1]]),
        )
