"""The cycles of a stored channel, and the spectrum that they make."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Annotated

from sqlalchemy.orm import Session

from labdb import loads
from labdb._diagnostics import Diagnostic, check
from labdb._guards import Floats
from labdb.errors import InsufficientDataError
from labdb.lab._fields import Form, NotNegative, Number, Positive, Share, Whole, about, one_of
from labdb.lab._plain import NOT_IN_JSON
from labdb.lab._tensometry.samples import Stored
from labdb.lab._tensometry.values import Channel, Progress, Recording

MOST_EXACT = 1_000_000
"""Beyond so many cycles, the spectrum is made from condensed ones."""


class Counting(Form):
    method: Annotated[str, one_of(loads.COUNTING_METHODS)] = about(
        "Method", choices=loads.COUNTING_METHODS, default="rainflow"
    )
    residue: Annotated[str, one_of(loads.RESIDUE_RULES)] = about(
        "Residue", "As half cycles, or closed as a repeating history.", choices=loads.RESIDUE_RULES, default="half"
    )
    gate: NotNegative | None = about("Noise gate", "Ignore ranges below this.", default=None)
    start: Number | None = about("From", "Seconds, or samples where there are no times.", default=None)
    end: Number | None = about("To", default=None)


class MeanStress(Form):
    mean_rule: Annotated[str, one_of(loads.MEAN_STRESS_RULES)] = about(
        "Mean-stress rule", choices=loads.MEAN_STRESS_RULES, default="none"
    )
    psi: Share | None = about("Sensitivity ψ", "For the linear rule.", default=None)
    ultimate_strength: Positive | None = about("Ultimate strength", "For goodman, proportional and root.", default=None)
    yield_strength: Positive | None = about("Yield strength", "For soderberg.", default=None)
    pulsating_limit: Positive | None = about("Pulsating limit", "The maximum stress at R = 0.", default=None)
    credit_compression: bool = about("Credit compression", "Let a compressive mean lower the damage.", default=False)

    def rule(self, endurance_limit: float | None) -> loads.MeanStressRule:
        values = {name: getattr(self, name) for name in MeanStress.model_fields if name != "mean_rule"}
        return loads.MeanStressRule(self.mean_rule, endurance_limit=endurance_limit, **values)


class CountQuestion(MeanStress, Counting):
    endurance_limit: Positive | None = about("Endurance limit", "At R = −1, for the mean-stress rule.", default=None)
    matrix: Annotated[str, one_of(loads.MATRIX_KINDS)] = about(
        "Matrix", choices=loads.MATRIX_KINDS, default="range-mean"
    )
    bins: Whole = about("Bins", default=32)
    distance_km: Positive | None = about("Distance, km", "Gives exceedances per km.", option="distance", default=None)
    exponent: Positive | None = about("S-N exponent", "Also make a test block of equal damage.", default=None)
    steps: Whole = about("Steps", "Of the block's amplitude.", default=8)
    mean_steps: Whole = about("Mean steps", "Above 1 for a block of two parameters.", default=1)
    repeats: Positive = about("Repeats", "Recordings that one block stands for.", default=1.0)


@dataclass(frozen=True, kw_only=True)
class SignalCount:
    """Loads are in ``unit``. The exceedances and laws are of amplitudes after the mean-stress rule.

    ``exceedance`` counts per ``basis``, of which the recording holds ``extent``.
    """

    recording: str
    channel: str
    unit: str | None
    method: str
    residue: str
    gate: float
    mean_rule: str
    samples: int
    duration_s: float | None
    total_cycles: float
    max_range: float
    basis: str
    extent: float
    matrix: loads.CycleMatrix | None
    exceedance: loads.Exceedance | None
    laws: tuple[loads.FittedLaw, ...]
    block: loads.ProgrammeBlock | None
    diagnostics: tuple[Diagnostic, ...]
    cycles: loads.Cycles = field(metadata=NOT_IN_JSON, repr=False)
    symmetric: loads.Cycles = field(metadata=NOT_IN_JSON, repr=False)


def _write(cycles: loads.Cycles, output: IO[str]) -> None:
    for start in range(0, len(cycles.ranges), 2**16):
        columns = (column[start : start + 2**16].tolist() for column in (cycles.ranges, cycles.means, cycles.counts))
        output.writelines(f"{size!r},{mean!r},{count:g}\n" for size, mean, count in zip(*columns, strict=True))


def counted(
    session: Session,
    channel: Channel,
    question: Counting,
    output: IO[str] | None = None,
    progress: Progress | None = None,
) -> tuple[loads.Cycles, int, bool]:
    """The cycles, the number of samples, and whether every cycle is exact."""
    stored = Stored(session, channel.id)
    first, stop = stored.window(question.start, question.end) if channel.samples else (0, 0)

    def chunks() -> Iterator[Floats]:
        done = 0
        for values in stored.values(first, stop):
            yield channel.calibrated(values)
            done += len(values)
            if progress:
                progress(done / (stop - first))

    mean = None
    if question.method in ("ranges", "maxima"):
        sums = [(float(values[known].sum()), int(known.sum())) for values in chunks() for known in [values == values]]
        mean = sum(total for total, _ in sums) / max(sum(number for _, number in sums), 1)
    if output:
        output.write("range,mean,count\n")
    kept: list[loads.Cycles] = []
    fresh, exact = 0, True
    for part in loads.count_chunks(
        chunks(), question.method, residue=question.residue, gate=question.gate or 0, mean=mean
    ):
        if output:
            _write(part, output)
        kept.append(part)
        if (fresh := fresh + len(part.ranges)) > MOST_EXACT:
            kept, fresh, exact = [loads.Cycles.joined(kept).condensed()], 0, False
    return loads.Cycles.joined(kept), stop - first, exact


def count_channel(
    session: Session,
    recording: Recording,
    channel: Channel,
    question: CountQuestion,
    output: IO[str] | None,
    progress: Progress | None,
) -> SignalCount:
    rule = question.rule(question.endurance_limit)
    # A rule that lacks a value is refused before the long work.
    rule.equivalent_amplitude(0, 0)
    cycles, samples, exact = counted(session, channel, question, output, progress)
    symmetric = rule.symmetric(cycles)
    duration = channel.interval_s and channel.interval_s * samples
    basis, extent = ("km", question.distance_km) if question.distance_km else ("hour", (duration or 0) / 3600)
    basis, extent = (basis, extent) if extent else ("recording", 1.0)
    notes = list(channel.diagnostics)
    if not exact:
        message = (
            f"Beyond {MOST_EXACT:,} cycles, near neighbours are merged. The total and the largest range are exact."
        )
        notes.append(Diagnostic("exact_spectrum", "not run", message))
    if question.method == "full-cycles" and question.residue == "half":
        notes.append(
            Diagnostic("residue", "failed", "Only closed loops are counted, so the largest ranges are left out.")
        )
    laws: tuple[loads.FittedLaw, ...] = ()
    try:
        laws = loads.fit_amplitude_laws(symmetric, gate=0 if question.method == "maxima" else question.gate or 0)
        ratio = laws[0].damage_ratio
        finding = f"The best law does {ratio:.2g} times the counted damage at an exponent of 5."
        notes.append(check("law_fit", 0.5 <= ratio <= 2, finding, f"{finding} Use the counted cycles, not the law."))
    except InsufficientDataError as error:
        notes.append(Diagnostic("law_fit", "not run", str(error)))
    block = None
    if question.exponent:
        shape = {name: getattr(question, name) for name in ("steps", "mean_steps", "repeats")}
        one_mean = question.mean_rule != "none" and question.mean_steps == 1
        block = loads.programme_block(symmetric if one_mean else cycles, question.exponent, **shape)
    return SignalCount(
        recording=recording.name,
        channel=channel.name,
        unit=channel.calibrated_unit,
        method=question.method,
        residue=question.residue,
        gate=question.gate or 0.0,
        mean_rule=question.mean_rule,
        samples=samples,
        duration_s=duration,
        total_cycles=cycles.total_cycles,
        max_range=cycles.max_range,
        basis=basis,
        extent=extent,
        matrix=loads.cycle_matrix(cycles, question.matrix, question.bins) if cycles.max_range else None,
        exceedance=loads.exceedance(symmetric, per=extent, bins=question.bins) if symmetric.max_range else None,
        laws=laws,
        block=block,
        diagnostics=(*notes, *(block.diagnostics if block else ())),
        cycles=cycles,
        symmetric=symmetric,
    )
