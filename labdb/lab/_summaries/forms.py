"""What a summary is asked to hold."""

from __future__ import annotations

from typing import Annotated

from labdb.lab._fields import Cycles, Form, Name, Names, Note, OptionalRows, Probability, about, one_of
from labdb.lab._forms import Load

# Not taken from labdb.stats, which logging a result must not wait for.
_DISTRIBUTIONS = ("lognormal", "weibull")


class SeriesRequirement(Form):
    series: Name = about("series")
    stress: Load = about("stress that it must bear")
    cycles: Cycles | None = about("for these cycles (not for a static series)", default=None)


class SummaryInputs(Form):
    series: Names = about("Series", default=())
    assessments: Names = about("Assessments", "Saved ones; their series are included.", option="assessment", default=())
    title: Name | None = about("Title", default=None)
    customer: Note | None = about("Customer", "Name and contact.", default=None)
    survival: Probability = about("Survival", "Of the series' design values.", default=0.99)
    confidence: Probability = about("Confidence", "Of their one-sided bounds.", default=0.95)
    cycles: Cycles | None = about("Base life", "For endurance limits; by default the run-out limit.", default=None)
    distribution: Annotated[str, one_of(_DISTRIBUTIONS)] = about(
        "Distribution", choices=_DISTRIBUTIONS, default="lognormal"
    )
    model: Name | None = about("Curve model", "By default the best supported.", default=None)
    requirements: OptionalRows[SeriesRequirement] = about("Requirements", option="requirement", default=())
    deviations: Note | None = about("Deviations", "From the test method, if any.", default=None)
    replaces: Name | None = about("Replaces", "The number of the summary that this revises.", default=None)
    change: Note | None = about("What changed", "Since that summary, and why.", default=None)
