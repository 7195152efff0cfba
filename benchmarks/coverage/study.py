"""One row of the coverage table, and the run that measures it."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from labdb.errors import InsufficientDataError

CONFIDENCE = 0.95
Trial = Callable[[np.random.Generator], dict[str, bool]]
"""Simulates one series and tells, for each bound by name, whether it lay on the safe side of the truth."""


@dataclass(frozen=True)
class Case:
    name: str
    trial: Trial
    series: int
    target: tuple[float, float]
    """The range for every bound whose name starts with ``default``."""


@dataclass(frozen=True)
class Outcome:
    case: Case
    fitted: int
    refused: int
    coverage: dict[str, float]

    @property
    def standard_error(self) -> float:
        return math.sqrt(CONFIDENCE * (1 - CONFIDENCE) / self.fitted)

    @property
    def met(self) -> bool:
        low, high = self.case.target
        return all(low <= held <= high for name, held in self.coverage.items() if name.startswith("default"))


def _attempt(case: Case, index: int) -> dict[str, bool] | None:
    try:
        return case.trial(np.random.default_rng([zlib.crc32(case.name.encode()), index]))
    except InsufficientDataError:
        return None


def measure(case: Case, series: int, pool: Executor) -> Outcome:
    """Series that labdb refuses give no bound, so they are counted apart."""
    held = [result for result in pool.map(partial(_attempt, case), range(series), chunksize=10) if result]
    coverage = {name: float(np.mean([result[name] for result in held])) for name in held[0]} if held else {}
    return Outcome(case, len(held), series - len(held), coverage)
