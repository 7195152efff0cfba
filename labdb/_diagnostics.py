"""Named checks, which every result carries."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Status = Literal["passed", "failed", "not run"]


@dataclass(frozen=True)
class Diagnostic:
    """A named check of an assumption, with a sentence on its outcome."""

    name: str
    status: Status
    message: str


def check(name: str, holds: bool, passed: str, failed: str) -> Diagnostic:
    return Diagnostic(name, "passed", passed) if holds else Diagnostic(name, "failed", failed)
