"""A series at a glance: its results, and what can be said of them without waiting for a bound."""

from __future__ import annotations

from collections.abc import Sequence

from labdb import stats
from labdb.errors import InsufficientDataError
from labdb.lab import Series, Specimen
from labdb.lab._analyses.dataset import Dataset
from labdb.views.blocks import View
from labdb.views.records import results_plot
from labdb.views.specimen_plots import next_line, staircase_plot, strengths_plot


def glance(series: Series, specimens: Sequence[Specimen]) -> View:
    view, data = View(series.name), Dataset(series, tuple(specimens))
    if series.kind == "staircase" and specimens:
        return View(series.name, [staircase_plot(data)], answers=list(filter(None, [next_line(data)])))
    if series.kind == "static" and data.finished:
        return View(series.name, [strengths_plot(data)])
    try:
        fit = stats.fit_curve(**data.campaign())
    except InsufficientDataError:
        view.plots = results_plot(series, specimens)
        return view
    view.plots = results_plot(series, specimens, fit.lines())
    view.remarks = [
        "The lines are a Basquin fit with lognormal scatter. The Curve page has other models, checks and bounds."
    ]
    if fit.parameters["m"] <= 0:
        view.warnings = ["Life rises with stress in these results. Check the stresses and cycles."]
    return view
