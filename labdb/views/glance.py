"""A series at a glance: its results, and what can be said of them without waiting for a bound."""

from __future__ import annotations

from collections.abc import Sequence

from labdb.errors import InsufficientDataError
from labdb.lab import Series, Specimen
from labdb.lab._analyses.curves import fit_series
from labdb.lab._analyses.dataset import Dataset
from labdb.views.blocks import View
from labdb.views.records import results_plot


def glance(series: Series, specimens: Sequence[Specimen]) -> View:
    view = View(series.name)
    try:
        fit = fit_series(Dataset(series, tuple(specimens)))
    except InsufficientDataError:
        view.plots = results_plot(series, specimens)
        return view
    view.plots = results_plot(series, specimens, fit.lines())
    view.remarks = ["The lines are a Basquin fit with lognormal scatter. The Curve page has its checks and bounds."]
    if fit.parameters["m"] <= 0:
        view.warnings = ["Life rises with stress in these results. Check the stresses and cycles."]
    return view
