"""The P-S-N curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from labdb import _display as show
from labdb.lab._analyses.curves import CurveAnalysis
from labdb.views import words
from labdb.views.blocks import Plot, Table, View
from labdb.views.records import results_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curve_view(analysis: CurveAnalysis) -> View:
    asked = [bound for bound in (analysis.life, analysis.strength) if bound]
    notes = [*analysis.diagnostics, *(note for bound in asked for note in bound.diagnostics)]
    remarks = [
        f"Fitted to {show.count(analysis.n, 'specimen')}, of which {analysis.failures:,} failed.",
        analysis.left_out,
        analysis.distribution_choice.message,
    ]
    warnings = words.failed(notes)
    return View(
        f"{words.capital(analysis.model)} curve of {analysis.series}, {words.title(analysis.distribution)} scatter",
        plots=[Plot("P-S-N curve with its lower bound", lambda: _plot(analysis))],
        warnings=warnings,
        answers=_answers(analysis),
        remarks=[remark for remark in remarks if remark and not any(remark in text for text in warnings)],
        tables=[_levels_table(analysis), _parameters_table(analysis), words.checks_table(("", note) for note in notes)],
    )


def _answers(analysis: CurveAnalysis) -> list[str]:
    claim, unit, answers = words.claim(analysis.survival, analysis.confidence), analysis.unit, []
    if (life := analysis.life) and analysis.stress:
        answers.append(
            f"{claim} {words.at_least(life.lower)} at {show.load(analysis.stress, unit)}. The estimate is "
            f"{show.cycles(life.estimate)}."
        )
    if strength := analysis.strength:
        cycles, estimate = show.exact(analysis.cycles), f"The estimate is {show.number(strength.estimate)} {unit}."
        answers.append(
            f"{claim} outlive {cycles} cycles at {show.number(strength.lower, 4, 'down')} {unit}. {estimate}"
            if strength.lower > 0
            else f"The data sets no lower bound on the stress at {cycles} cycles. {estimate}"
        )
    ends = (analysis.levels[0], analysis.levels[-1])
    range_of = ", and ".join(f"{words.at_least(point.lower)} at {show.load(point.stress, unit)}" for point in ends)
    return answers or [f"{claim} {range_of}."]


def _levels_table(analysis: CurveAnalysis) -> Table:
    rows = [
        [show.load(p.stress, None), show.cycles(p.median), show.cycles(p.estimate), show.cycles(p.lower, "down")]
        for p in analysis.levels
    ]
    note = (
        f"Cycles. Bounds are one-sided at {show.percent(analysis.confidence)} confidence "
        f"({words.title(analysis.method)}), and rounded down."
    )
    headers = [analysis.unit, "Median", f"Life at {show.percent(analysis.survival)}", "Lower bound"]
    return Table("Lives on the curve", headers, rows, note=note)


def _parameters_table(analysis: CurveAnalysis) -> Table:
    rows = [[words.capital(name), show.number(value, 6)] for name, value in analysis.parameters.items()]
    rows.append(["Log-likelihood", f"{analysis.log_likelihood:.3f}"])
    note = f"lg N = lg C − m lg σ, with σ in {analysis.unit}."
    return Table("Maximum-likelihood fit", ["Parameter", "Value"], rows, ["Parameter"], note)


def _plot(analysis: CurveAnalysis) -> Figure:
    answers = []
    if analysis.life and analysis.stress:
        answers.append((analysis.stress, analysis.life.lower))
    if analysis.strength and analysis.cycles and analysis.strength.lower > 0:
        answers.append((analysis.strength.lower, analysis.cycles))
    lines = analysis.fit.lines(
        sorted({0.1, 0.5, 0.9, analysis.survival}),
        bound=(analysis.survival, analysis.confidence),
        through=[stress for stress, _ in answers],
    )
    return results_plot(analysis.data.series, analysis.data.specimens, lines, answers)[0].draw()
