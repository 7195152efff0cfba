"""The reader of result files: bytes in, rows of test results out, with every doubt named."""

from __future__ import annotations

from labdb._display import listing, quoted
from labdb.formats.files import open_table
from labdb.formats.grid import text_of
from labdb.formats.groups import group_rows
from labdb.formats.reading import (
    ColumnReading,
    Findings,
    Options,
    Reading,
)
from labdb.formats.rows import read_rows
from labdb.formats.table import ROLE_TITLES, Column, Table
from labdb.formats.values import Values


def read_results(content: bytes, options: Options) -> Reading:
    """Raises ``InputError`` for a file that holds no table at all; other trouble is in the findings."""
    reading = Reading()
    table = open_table(content, options, reading)
    if table is None:
        return reading
    kind = _kind(table, options)
    reading.columns = tuple(_described(column, table, options) for column in table.columns if not column.empty)
    if table.lines and _has_needed_columns(table, kind, options, reading.findings):
        reading.measure = _measure(table, options, reading.findings)
        values = Values(table, options, reading.findings)
        rows = read_rows(table, kind, options, values, reading.findings)
        reading.groups = group_rows(table, rows, kind, options, values, reading.findings)
    reading.findings.faults.sort(key=lambda fault: fault.line)
    return reading


def _kind(table: Table, options: Options) -> str:
    """The kind of test. For static tests the strength column then serves as the stress."""
    roles, kind = table.roles, options.kind
    if kind is None and "cycles" not in roles:
        if "strength" in roles and "stress" not in roles:
            kind = "static"
        elif "order" in roles and "outcome" in roles:
            kind = "staircase"
    strength = roles.pop("strength", None)
    if kind == "static" and strength:
        roles["stress"] = strength
    if "stress" not in roles and "measured" in roles and options.stress is None:
        roles["stress"] = roles.pop("measured")
    return kind or "constant-amplitude"


def _has_needed_columns(table: Table, kind: str, options: Options, findings: Findings) -> bool:
    needed = {"constant-amplitude": ["stress", "cycles"], "staircase": ["stress"], "static": ["stress"]}[kind]
    if kind == "staircase" and "cycles" not in table.roles:
        needed.append("outcome")
    if options.stress is not None:
        needed.remove("stress")
        if "stress" in table.roles:
            text = f"The file gives its own stresses, in column {quoted(table.roles['stress'].name)}."
            findings.ask("stress", text, "Leave out --stress.")
    missing = [role for role in needed if role not in table.roles]
    if missing:
        headers = listing((quoted(column.name) for column in table.columns), 40)
        remedy = "Name it with " + " and ".join(f"--column '{role}=HEADER'" for role in missing)
        one_level = ", or give the stress of a file of one level with --stress" if "stress" in missing else ""
        text = f"No column was recognised as the {listing(missing, word='or')}. The headers are {headers}."
        findings.ask("columns", text, f"{remedy}{one_level}.")
    life = table.roles.get("cycles")
    if life and life.header.unread and options.cycles_factor is None:
        findings.ask(
            "cycles_factor",
            f"Column {quoted(life.name)} counts life in {quoted(life.header.unread)}, which is not understood.",
            "Give the cycles in one such unit with --cycles-factor; 1 if they are cycles.",
        )
    return not missing


def _measure(table: Table, options: Options, findings: Findings) -> str | None:
    column = table.roles.get("stress")
    stated = column.header.measure if column else None
    if column and stated and options.measure not in (None, stated):
        text = f"Column {quoted(column.name)} holds the {stated}, not the {options.measure}."
        findings.ask("measure", text, "Leave out --measure, or choose another column with --column.")
    return options.measure or stated


def _described(column: Column, table: Table, options: Options) -> ColumnReading:
    role = next((role for role, taken in table.roles.items() if taken is column), None)
    header = column.header
    details: list[str | None] = []
    if role in ("stress", "measured"):
        details = [header.measure, f"in {header.unit.symbol}" if header.unit else None]
    elif role == "cycles":
        factor = options.cycles_factor or header.factor
        details = ["as a logarithm" if header.log_base else None, f"× {factor:,.10g}" if factor != 1 else None]
    elif role == "outcome" and header.marks:
        details = [f"yes is a {'run-out' if header.marks == 'runout' else 'failure'}"]
    meaning = ", ".join(filter(None, [ROLE_TITLES[role], *details])) if role else "kept as text"
    example = next(cell for cell in column.cells if cell != "")
    return ColumnReading(column.name, role, meaning, text_of(example)[:40])
