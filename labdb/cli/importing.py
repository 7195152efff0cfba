"""labdb import."""

from __future__ import annotations

from typing import Any

import click

from labdb.cli.common import form_options, given, open_lab, shared_options
from labdb.cli.output import emit
from labdb.errors import ImportRefusedError
from labdb.lab._forms import ImportOptions
from labdb.views import records
from labdb.views.blocks import Table


@click.command("import")
@click.argument("file")
@form_options(ImportOptions)
@click.option("--dry-run", is_flag=True, help="Show how the file is read, and store nothing.")
@shared_options
def import_file(file: str, dry_run: bool, **options: Any) -> None:
    """Import the results in FILE: all of them, or none if any row is bad."""
    lab = open_lab()
    report = (lab.preview_import if dry_run else lab.import_file)(file, **given(options))
    if report.faults or report.questions:
        raise ImportRefusedError(report.faults, report.questions)
    shown: list[str | Table] = [records.import_line(item, report.stored) for item in report.series]
    shown += [*report.notes, records.columns_table(report)]
    if dry_run:
        shown += [records.results_table(item.series, item.first_rows) for item in report.series[:1] if item.first_rows]
    emit(report, *shown)
