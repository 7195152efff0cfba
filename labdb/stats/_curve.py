"""P-S-N curves: life as a distribution that depends on stress (Belousov and Birger 1983, 1.2.3-1.2.5)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from labdb import _display as show
from labdb.errors import InsufficientDataError
from labdb.stats import _checks as checks
from labdb.stats._curve_checks import failure_range, within_tested_stresses
from labdb.stats._engine import Engine
from labdb.stats._families import Family, family_named, other_family
from labdb.stats._inputs import (
    Floats,
    Sample,
    check_choice,
    check_confidence,
    check_survival,
    positive,
    positive_values,
)
from labdb.stats._results import Bound, Diagnostic
from labdb.stats._straight import BasquinLine

_ENGINES: dict[str, Callable[[Family, Sample], Engine]] = {"basquin": BasquinLine}
CURVE_MODELS = tuple(_ENGINES)


@dataclass(frozen=True, eq=False)
class CurveLines:
    """Lives along a grid of stresses, for drawing.

    ``lives`` has a line for each survival. ``lower`` is the bound at ``survival`` and ``confidence``,
    where one was asked for. Outside ``tested`` the lines are extrapolated.
    """

    stress: Floats
    lives: dict[float, Floats]
    tested: tuple[float, float]
    lower: Floats | None = None
    survival: float | None = None
    confidence: float | None = None


class CurveFit:
    """A maximum-likelihood P-S-N curve. ``fit_curve`` makes one."""

    def __init__(self, model: str, engine: Engine, unit: str | None) -> None:
        self._model, self._engine, self._unit = model, engine, unit

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"CurveFit({self.model}, {self.distribution}, {values}, n={self.n}, failures={self.failures})"

    @property
    def model(self) -> str:
        return self._model

    @property
    def distribution(self) -> str:
        return self._engine.family.name

    @property
    def unit(self) -> str | None:
        return self._unit

    @property
    def n(self) -> int:
        return self._engine.sample.n

    @property
    def failures(self) -> int:
        return self._engine.sample.failures

    @property
    def parameters(self) -> dict[str, float]:
        return self._engine.parameters

    @property
    def log_likelihood(self) -> float:
        """Of the cycles, not of their logarithm."""
        return self._engine.log_likelihood

    @property
    def tested(self) -> tuple[float, float]:
        """The lowest and the highest stress that broke a specimen."""
        return failure_range(self._engine.sample)

    @cached_property
    def distribution_choice(self) -> checks.DistributionChoice:
        engine = self._engine
        rival = _ENGINES[self.model](other_family(engine.family), engine.sample)
        return checks.choose_distribution(engine.family, self.log_likelihood, rival.log_likelihood)

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (
            checks.enough_failures(self._engine.sample, len(self.parameters)),
            *self._engine.diagnostics,
            checks.distribution_choice(self._engine.family, self.distribution_choice),
        )

    def life(self, stress: float, survival: float = 0.99, confidence: float = 0.95, method: str | None = None) -> Bound:
        """The cycles that a share ``survival`` outlives at ``stress``, with their lower bound."""
        at = np.array([positive(stress, "stress")])
        method, trust = self._method(method, survival, confidence)
        estimate = float(self._engine.life(at, survival)[0])
        lower = float(self._engine.life_bound(at, survival, confidence, method)[0])
        notes = (trust, *self._reach(stress, estimate, survival, confidence))
        return self._bound(estimate, lower, "cycles", survival, confidence, method, notes)

    def strength(
        self, cycles: float, survival: float = 0.99, confidence: float = 0.95, method: str | None = None
    ) -> Bound:
        """The stress at which a share ``survival`` outlives ``cycles``, with its lower bound."""
        cycles = positive(cycles, "cycles")
        method, trust = self._method(method, survival, confidence)
        estimate = self._engine.strength(cycles, survival)
        lower = self._engine.strength_bound(cycles, survival, confidence, method)
        notes = (trust, *self._reach(estimate, cycles, survival, confidence))
        if lower <= 0:
            message = "The data is too weak to set any lower bound on the stress at this life and confidence."
            notes = (*notes, Diagnostic("bound_exists", "failed", message))
        return self._bound(estimate, lower, self.unit, survival, confidence, method, notes)

    def life_estimate(self, stress: ArrayLike, survival: float = 0.5) -> Floats:
        """The fitted lives at several stresses, without bounds."""
        check_survival(survival)
        return self._engine.life(positive_values(stress, "stress"), survival)

    def failure_probability(self, stress: ArrayLike, cycles: ArrayLike) -> Floats:
        """The fitted share that has failed by ``cycles`` at ``stress``. The arguments broadcast."""
        stresses, lives = np.broadcast_arrays(np.asarray(stress, dtype=float), np.asarray(cycles, dtype=float))
        flat = positive_values(stresses.ravel(), "stress"), positive_values(lives.ravel(), "cycles")
        return self._engine.failure_probability(*flat).reshape(stresses.shape)

    def lines(
        self,
        survivals: Sequence[float] = (0.1, 0.5, 0.9),
        *,
        bound: tuple[float, float] | None = None,
        through: Sequence[float] = (),
    ) -> CurveLines:
        """The P-S-N lines, and the lower ``bound`` at a (survival, confidence) if one is given.

        They run a little past the tested stresses, and on to any stress in ``through``.
        """
        for survival in survivals:
            check_survival(survival)
        low, high = self.tested
        margin = (high / low) ** 0.1
        marks = [low, high, *(positive(stress, "stress") for stress in through)]
        grid = np.unique([*np.geomspace(min(marks) / margin, max(marks) * margin, 40), *marks])
        lives = {survival: self._engine.life(grid, survival) for survival in survivals}
        if bound is None:
            return CurveLines(grid, lives, self.tested)
        method, _ = self._method(None, *bound)
        return CurveLines(grid, lives, self.tested, self._engine.life_bound(grid, *bound, method), *bound)

    def _method(self, method: str | None, survival: float, confidence: float) -> tuple[str, Diagnostic]:
        check_survival(survival)
        check_confidence(confidence)
        return self._engine.method(method, confidence)

    def _reach(self, stress: float, cycles: float, survival: float, confidence: float) -> tuple[Diagnostic, ...]:
        sample = self._engine.sample
        return (
            checks.tail_reach(sample.n, survival, confidence),
            within_tested_stresses(sample, stress, self.unit),
            checks.within_tested_lives(sample, cycles),
        )

    def _bound(
        self,
        estimate: float,
        lower: float,
        unit: str | None,
        survival: float,
        confidence: float,
        method: str,
        notes: tuple[Diagnostic, ...],
    ) -> Bound:
        return Bound(
            estimate=estimate,
            lower=lower,
            unit=unit,
            survival=survival,
            confidence=confidence,
            method=method,
            n=self.n,
            failures=self.failures,
            diagnostics=(*self.diagnostics, *notes),
        )


def fit_curve(
    stress: ArrayLike,
    cycles: ArrayLike,
    runout: ArrayLike | None = None,
    model: str = "basquin",
    distribution: str = "lognormal",
    *,
    runout_limit: float | None = None,
    unit: str | None = None,
) -> CurveFit:
    """Fit a P-S-N curve by maximum likelihood, with life dependent and run-outs censored.

    ``unit`` only labels the results. For ``basquin``, lg N = log10_c − m lg σ at the location of the
    distribution: the median of lognormal lives, the scale of Weibull lives.
    """
    check_choice(model, CURVE_MODELS, "model")
    family = family_named(distribution)
    sample = Sample.of(stress, cycles, runout, runout_limit)
    require_slope(sample, unit)
    return CurveFit(model, _ENGINES[model](family, sample), unit)


def require_slope(sample: Sample, unit: str | None) -> None:
    levels = np.unique(sample.stress[sample.failed])
    if len(levels) < 2 or levels[-1] <= levels[0] * (1 + 1e-9):
        found = f"all failures are at {show.load(levels[0], unit)}" if len(levels) else "there is no failure"
        raise InsufficientDataError(
            f"A curve needs failures at two stress levels or more, but {found}. Test at another level, or "
            "ask for the lives at one level."
        )
    x, y = np.log(sample.stress[sample.failed]), np.log(sample.cycles[sample.failed])
    for abscissa in (x, np.exp(x - x.mean())):
        centred = abscissa - abscissa.mean()
        residuals = y - y.mean() - centred * (centred @ y) / (centred @ centred)
        if np.abs(residuals).max() < 1e-8:
            raise InsufficientDataError(
                f"No scatter can be estimated: the {sample.failures} failures lie exactly on one line. A curve "
                "needs at least three failures that do not."
            )
