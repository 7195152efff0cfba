"""A check of the product against values from outside it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from typing import Any

from labdb import calculators


@dataclass(frozen=True, kw_only=True)
class Check:
    """``tolerance`` is the largest difference allowed: 0.6 of the expected value's last digit, unless stated."""

    method: str
    quantity: str
    source: str
    expected: float
    obtained: float
    tolerance: float
    passed: bool


@dataclass(frozen=True)
class Case:
    """``expected`` gives each quantity as its source prints it, optionally with "±" and a tolerance."""

    method: str
    source: str
    expected: Mapping[str, str]
    obtain: Callable[[], Sequence[float]]
    calculator: str | None = None

    def run(self) -> Iterator[Check]:
        for (quantity, printed), obtained in zip(self.expected.items(), self.obtain(), strict=True):
            text, _, stated = printed.partition("±")
            tolerance = float(stated or Decimal("0.6").scaleb(int(Decimal(text).as_tuple().exponent)))
            yield Check(
                method=self.method,
                quantity=quantity.replace("_", " ").replace(".", " "),
                source=self.source,
                expected=float(text),
                obtained=float(obtained),
                tolerance=tolerance,
                passed=bool(abs(obtained - float(text)) <= tolerance),
            )


def calculated(name: str, source: str, expected: Mapping[str, str], **changes: Any) -> Case:
    """A calculator on its example with ``changes``. The quantities are keys of its JSON, joined by points."""
    chosen = calculators.CALCULATORS[name]

    def obtain() -> list[float]:
        result: Any = chosen.calculate({**chosen.example, **changes})
        return [
            reduce(lambda held, key: held[int(key) if key.isdigit() else key], path.split("."), result)
            for path in expected
        ]

    return Case(chosen.title, source, expected, obtain, name)
