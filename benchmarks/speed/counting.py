"""Rainflow counting beside pyLife's four-point counter, and the memory that a long channel takes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import signal

from labdb import loads
from labdb._guards import Floats

from .harness import Row, command, faster, medians, seconds

SAMPLES = 10**7


def _shapes(size: int) -> Iterator[tuple[str, Floats]]:
    noise = np.random.default_rng(0).normal(size=size)
    steps = np.arange(size)
    wave = np.sin(steps % 20 * np.pi / 10)
    yield "white noise", noise
    yield "band-limited noise", signal.sosfilt(signal.butter(4, 0.1, output="sos"), noise)
    yield "constant amplitude", wave
    yield "programme blocks", wave * (1 + steps // 2000 % 8)
    yield "ring-down", wave * (1 - steps / size)
    yield "ring-down, then ramp up", wave * np.abs(1 - 2 * steps / size)


def rainflow(_: Path) -> Iterator[Row]:
    from pylife.stress import rainflow as peer

    def theirs(samples: Floats) -> object:
        return peer.FourPointDetector(recorder=peer.LoopValueRecorder()).process(samples)

    for (name, samples), (_name, tenth) in zip(_shapes(SAMPLES), _shapes(SAMPLES // 10), strict=True):
        own, other, small = medians(
            partial(loads.rainflow, samples), partial(theirs, samples), partial(loads.rainflow, tenth)
        )
        work = f"Rainflow, 10⁷ samples of {name} ({own / small:.0f} times the time of 10⁶)"
        yield faster(work, own, "pyLife", other, 1.5 if "noise" in name else None)


def long_channel(folder: Path) -> Iterator[Row]:
    """White noise as text, which has the most cycles and the slowest reader."""
    block = "".join(f"{value:.3f}\n" for value in np.random.default_rng(0).normal(0, 100, 10**6))
    runs: dict[str, list[tuple[float, float]]] = {"Import": [], "Count": []}
    for millions in (10, 100):
        with (path := folder / "channel.csv").open("w") as file:
            file.writelines(["strain (um/m)\n", *[block] * millions])
        database = ("--db", folder / f"channel-{millions}.sqlite")
        runs["Import"].append(command("signal", "import", path, "--name", "long", *database))
        runs["Count"].append(command("signal", "count", "long", *database))
    for work, ((short, small), (long, peak)) in runs.items():
        own = f"{seconds(long)}, {peak:.0f} MB"
        other = f"10⁷ samples: {seconds(short)}, {small:.0f} MB"
        yield Row(f"{work} of 10⁸ samples", own, other, f"{long / short:.2g} times as long", "under 500 MB", peak < 500)
