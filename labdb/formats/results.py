"""The reader of result files: bytes in, rows of test results out, with every doubt named."""

from __future__ import annotations

from labdb._display import listing, quoted
from labdb.errors import InputError
from labdb.formats.delimited import read_delimited
from labdb.formats.encodings import CODE_PAGES
from labdb.formats.grid import MOST_BYTES, Grid, text_of
from labdb.formats.groups import group_rows
from labdb.formats.reading import (
    ColumnReading,
    Findings,
    Options,
    Reading,
)
from labdb.formats.rows import read_rows
from labdb.formats.table import ROLE_TITLES, Column, Table, find_header, read_table
from labdb.formats.values import Values
from labdb.formats.workbooks import is_workbook, read_workbook

_SHEET_MERIT = 5


def read_results(content: bytes, options: Options) -> Reading:
    """Raises ``InputError`` for a file that holds no table at all; other trouble is in the findings."""
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is larger than {MOST_BYTES >> 20} MB. Split it into several.")
    reading = Reading()
    grid = _choose_grid(content, options, reading)
    if grid is None:
        return reading
    table = read_table(grid, options, reading.findings)
    if not table.lines and not reading.findings.faults:
        raise InputError("The file has no rows of results under a header. Check that it is the right file.")
    kind = _kind(table, options)
    reading.columns = tuple(_described(column, table, options) for column in table.columns if not column.empty)
    if table.lines and _has_needed_columns(table, kind, options, reading.findings):
        reading.measure = _measure(table, options, reading.findings)
        values = Values(table, options, reading.findings)
        rows = read_rows(table, kind, options, values, reading.findings)
        reading.groups = group_rows(table, rows, kind, options, values, reading.findings)
    reading.findings.faults.sort(key=lambda fault: fault.line)
    return reading


def _choose_grid(content: bytes, options: Options, reading: Reading) -> Grid | None:
    def merit(grid: Grid) -> int:
        return find_header(grid, options.columns)[1]

    grids = read_workbook(content) if is_workbook(content) else [read_delimited(content, options.encoding, merit)]
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise InputError("The file is empty. Check that it was saved.")
    if grids[0].sheet is None:
        if grids[0].encoding in CODE_PAGES and not options.encoding:
            reading.findings.notes.append(f"The text is not Unicode and was read as {grids[0].encoding}.")
        return grids[0]

    reading.sheets = tuple(grid.sheet or "" for grid in grids)
    if options.sheet:
        likely = [grid for grid in grids if (grid.sheet or "").casefold() == options.sheet.casefold()]
        doubt = f"The workbook has no sheet {quoted(options.sheet)} with anything on it."
    else:
        likely = [grid for grid in grids if not grid.hidden and len(grid.rows) > 1 and merit(grid) >= _SHEET_MERIT]
        likely = likely or grids
        doubt = "Several sheets of the workbook may hold the results."
    if len(likely) != 1:
        names = listing((quoted(grid.sheet) for grid in likely or grids), 20, "or")
        reading.findings.ask("sheet", doubt, f"Choose {names} with --sheet.")
        return None
    reading.sheet = likely[0].sheet
    if len(grids) > 1:
        reading.findings.notes.append(f"Only the sheet {quoted(reading.sheet)} was read.")
    return likely[0]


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
