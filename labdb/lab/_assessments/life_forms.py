"""What an assessment of life is asked."""

from __future__ import annotations

from typing import Annotated

from labdb import durability, loads
from labdb._diagnostics import Diagnostic
from labdb.lab._assessments.forms import PartFactors, StoredStrength
from labdb.lab._fields import Cycles, Form, Name, NotNegative, Number, OptionalRows, Positive, Share, about, one_of
from labdb.lab._questions import Bounded

PERIODS = ("hour", "block", "flight")
RuleName = Annotated[str, one_of(durability.SUMMATION_RULES)]


class ReliabilityFactors(Form):
    k1: Positive = about("K1, programme", "1 to 2: how well the load stands for service.", default=1.0)
    k2: Positive = about("K2, hazard", "1 to 1.2: the danger of failure.", default=1.0)
    k3: Positive = about("K3, load data", "1 to 1.5: how well the loads are known.", default=1.0)
    k4: Positive | None = about("K4, scatter", "3 to 5, where no bound covers scatter.", default=None)

    def product(self, scatter: float = 1.0) -> tuple[float, Diagnostic]:
        return durability.reliability_factor(self.k1, self.k2, self.k3, self.k4 or scatter)


class CurveSource(StoredStrength):
    limit: Positive | None = about(
        "Endurance limit, MPa", "Median amplitude at R = −1; typed instead of a series.", default=None
    )
    knee_cycles: Cycles | None = about("Knee, cycles", default=None)
    exponent: Positive | None = about("Exponent m", default=None)
    variation: Share | None = about("Variation", "Of the limit.", default=None)


class Recorded(Form):
    recording: Name = about("recording")
    channel: Name | None = about("channel", default=None)
    hours: Positive | None = about("hours that it stands for (optional)", default=None)


class LoadStep(Form):
    amplitude: Positive = about("amplitude, MPa")
    cycles: Positive = about("cycles")
    mean: Number = about("mean, MPa (optional)", default=0.0)
    segment: Name = about("segment (optional)", default="Steps")


class ExceedancePoint(Form):
    amplitude: NotNegative = about("amplitude, MPa")
    exceedances: NotNegative = about("cycles that reach it")
    mean: Number = about("mean, MPa (optional)", default=0.0)
    segment: Name = about("segment (optional)", default="Exceedance curve")


class LawSegment(Form):
    law: Annotated[Name, one_of(loads.AMPLITUDE_LAWS)] = about("law, such as rayleigh", choices=loads.AMPLITUDE_LAWS)
    scale: Positive = about("scale, MPa")
    cycles: Positive = about("cycles")
    maximum: Positive = about("largest amplitude, MPa")
    mean: Number = about("mean, MPa (optional)", default=0.0)
    shape: Positive | None = about("shape (Weibull, lognormal)", default=None)


class _LifeSources(Form):
    part: Name | None = about("Part", default=None)
    strength: CurveSource = about("Curve", default=CurveSource())
    factors: PartFactors = about("Part factors", option="factor", default=PartFactors())
    per: Annotated[str, one_of(PERIODS)] = about(
        "Load per", "What the segments together stand for.", choices=PERIODS, default="hour"
    )
    recordings: OptionalRows[Recorded] = about("Recordings", option="recording", default=(), max_length=20)
    steps: OptionalRows[LoadStep] = about("Steps", option="step", default=())
    exceedances: OptionalRows[ExceedancePoint] = about("Exceedance curve", option="exceedance", default=())
    laws: OptionalRows[LawSegment] = about("Amplitude laws", option="law", default=(), max_length=20)
    psi: Share | None = about("Sensitivity ψ", "To mean stress; σ₋₁/σb on Goodman's line.", default=None)


class LifeInputs(ReliabilityFactors, Bounded, _LifeSources):
    required_life: Positive | None = about(
        "Required life", "In hours, blocks or flights.", option="required", default=None
    )
    rule: RuleName | None = about(
        "Summation rule", choices=durability.SUMMATION_RULES, blank="shortest life", default=None
    )
    threshold: NotNegative = about(
        "Threshold", "The share of the limit below which amplitudes are harmless.", default=0.6
    )
