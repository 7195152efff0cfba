"""Commands that analyse a series. Their options are the fields of the question."""

from __future__ import annotations

from typing import Any

import click

from labdb.cli.common import details_option, form_options, given, open_lab, shared_options
from labdb.cli.output import emit
from labdb.views.analyses import ANALYSES, AnalysisKind


def _command(kind: AnalysisKind) -> click.Command:
    @click.command(kind.name, help=kind.summary)
    @click.argument("series")
    @form_options(kind.question)
    @details_option
    @shared_options
    def command(series: str, **question: Any) -> None:
        analysis = kind.ask(open_lab(), series, **given(question))
        emit(analysis, kind.view(analysis))

    return command


COMMANDS = [_command(kind) for kind in ANALYSES.values()]
