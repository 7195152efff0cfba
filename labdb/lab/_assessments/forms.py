"""What an assessment of strength is asked."""

from __future__ import annotations

from typing import Annotated

from labdb import stats, strength
from labdb.lab._fields import (
    Cycles,
    Form,
    Name,
    NotNegative,
    Number,
    Positive,
    Probability,
    Share,
    UnitSymbol,
    Whole,
    about,
    one_of,
)
from labdb.lab._forms import UNIT_SYMBOLS
from labdb.lab._questions import BEST, Bounded, CurveModel, Distribution, EnduranceMethod

_STRENGTH_MEASURES = ("amplitude", "range", "static")
_STRESS_MEASURES = ("amplitude", "range", "max")
_GROWTHS = ("similar", "amplitude")


class PartFactors(Form):
    notch: Positive = about("Notch factor Kσ", "Effective concentration, beyond that of the specimens.", default=1.0)
    size: Positive = about("Size factor Kd", "The share that remains, such as 0.85.", default=1.0)
    surface: Positive = about("Surface factor KF", "The share that remains, such as 0.9.", default=1.0)
    hardening: Positive = about("Hardening factor Kv", "Above 1 for a peened or rolled surface.", default=1.0)
    rule: Annotated[str, one_of(strength.PART_RULES)] = about("Rule", choices=strength.PART_RULES, default="additive")

    @property
    def reduction(self) -> float:
        return strength.reduction_factor(self.notch, self.size, self.surface, self.hardening, self.rule)


class _Statistics(Form):
    mean: Positive | None = about("Mean", "Typed instead of stored data.", default=None)
    sd: NotNegative | None = about("Deviation", default=None)
    n: Whole | None = about("Sample size", "Without it, the statistics count as exact.", default=None)
    unit: UnitSymbol = about("Unit", choices=UNIT_SYMBOLS, default="MPa")


class StoredStrength(Form):
    series: Name | None = about("Series", "Fatigue, staircase or static tests.", default=None)
    cycles: Cycles | None = about("Base life", "Cycles; by default the run-out limit.", default=None)
    method: EnduranceMethod | None = about("Method", choices=stats.ENDURANCE_METHODS, blank=BEST, default=None)
    model: CurveModel | None = about("Curve model", choices=stats.CURVE_MODELS, blank=BEST, default=None)
    distribution: Distribution = about("Lives", choices=stats.DISTRIBUTIONS, default="lognormal")


class StrengthSource(_Statistics, StoredStrength):
    measure: Annotated[str, one_of(_STRENGTH_MEASURES)] = about(
        "Measure", "A fatigue limit is that at R = −1.", choices=_STRENGTH_MEASURES, default="amplitude"
    )


class _StoredStress(Form):
    position: Name | None = about("Position", "By default the worst.", default=None)
    regime: Name | None = about("Regime", "By default the worst.", default=None)


class StressSource(_Statistics, _StoredStress):
    measure: Annotated[str, one_of(_STRESS_MEASURES)] = about("Measure", choices=_STRESS_MEASURES, default="amplitude")


class _OfPart(Form):
    part: Name | None = about("Part", "Its gauge readings are the stress, unless one is typed.", default=None)
    strength: StrengthSource = about("Strength", default=StrengthSource())
    stress: StressSource = about("Stress", default=StressSource())
    factors: PartFactors = about("Part factors", option="factor", default=PartFactors())


class StrengthInputs(Bounded, _OfPart):
    required_factor: Positive = about("Required factor", option="required", default=1.0)
    allowed_probability: Probability | None = about(
        "Allowed probability", "Of failure; a second requirement.", default=None
    )
    law: Annotated[str, one_of(stats.LIMIT_LAWS)] = about(
        "Law", "Of strength and stress.", choices=stats.LIMIT_LAWS, default="normal"
    )
    mean_stress: Number | None = about(
        "Mean stress", "In the stress's unit; by default the largest gauged.", default=None
    )
    psi: Share | None = about("Sensitivity ψ", "To mean stress; σ₋₁/σb on Goodman's line.", default=None)
    growth: Annotated[str, one_of(_GROWTHS)] = about(
        "Overload", "The whole cycle grows, or the amplitude alone.", choices=_GROWTHS, default="similar"
    )
