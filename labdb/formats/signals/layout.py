"""Finding the table of samples in the first lines of a text: its separator, decimal mark, names and units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from labdb.errors import InputError
from labdb.formats.numbers import TWO_READINGS, shown_marks
from labdb.formats.signals.cells import SPACES, is_unit, kind_of, name_and_unit, split_cells

PROBED_LINES = 1000
_DELIMITERS = ("\t", ";", ",", "|", SPACES)


@dataclass(frozen=True)
class Layout:
    """``start`` is the index of the first line of samples."""

    delimiter: str
    decimal: str
    start: int


def is_data(cells: Sequence[str]) -> bool:
    """Numbers and time stamps outweigh text, or at least lead the row."""
    kinds = [kind for kind in map(kind_of, cells) if kind]
    texts = kinds.count("text")
    return texts < len(kinds) and (kinds[0] != "text" or 2 * texts < len(kinds))


def looks_numeric(cell: str) -> bool:
    """A number, or one with a slip of the finger in it."""
    return bool(re.match(r"\W{0,2}\w?[.,]?\d", cell))


def _is_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    unit_like = sum(is_unit(cell) or bool(re.fullmatch(r"[(\[].*[)\]]|-", cell)) for cell in filled)
    return 3 * unit_like >= len(filled) > 0 and all(len(cell) <= 20 for cell in filled)


def header_of(above: Sequence[str], delimiter: str, row: Sequence[str]) -> list[tuple[str, str | None]]:
    """Names and units from the lines just above a table's first ``row``; nothing if those are no header."""
    needed = max(index + 1 for index, cell in enumerate(row) if cell)
    rows = [_header_cells(line.lstrip("#%"), delimiter, needed) for line in above[-2:]]
    fitting = [cells for cells in rows if len(cells) >= needed]
    if len(fitting) == 2 and _is_units(rows[1]):
        units = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell) for cell in rows[1]] + [""] * len(rows[0])
        return [
            (name.removesuffix(f"({unit})").strip(), unit) if unit.strip("- ") else name_and_unit(name)
            for name, unit in zip(rows[0], units, strict=False)
        ]
    return [name_and_unit(cell) for cell in fitting[-1]] if rows and len(rows[-1]) >= needed else []


def _header_cells(line: str, delimiter: str, width: int) -> list[str]:
    cells = split_cells(line, delimiter)
    if delimiter == SPACES and len(cells) > width:
        return (
            [line.strip()]
            if width == 1
            else re.split(r"\s{2,}|\s(?![(\[])" if "  " not in line.strip() else r"\s{2,}", line.strip())
        )
    return cells


def find_layout(lines: Sequence[str], decimal: str | None) -> Layout:
    lines = lines[:PROBED_LINES]
    scored = {delimiter: _longest_run(lines, delimiter) for delimiter in _DELIMITERS if delimiter != decimal}
    delimiter = max(scored, key=lambda d: scored[d][0])
    (length, _, headed, width), start = scored[delimiter]
    if not length:
        raise InputError(
            f"No table of numbers begins in the first {PROBED_LINES:,} lines. A recording has a row for each sample "
            "and a column for each channel. Check that it is the right file."
        )
    above = split_cells(lines[start - 1], delimiter) if start > 1 else []
    if len(above) == width and "number" in map(kind_of, above) and all(map(looks_numeric, above)):
        raise InputError(f"Line {start} is neither a header nor a row of numbers. Correct or delete it.")
    rows = [row for line in lines[start:] if is_data(row := split_cells(line, delimiter))]
    cells = [cell for row in rows for cell in row]
    marks = shown_marks(cell for cell in cells if kind_of(cell) == "number")
    two_readings = delimiter == "," and width == 2 and not headed and all(re.fullmatch(r"-?\d+", c) for c in cells)
    commas = delimiter != "," and any("," in cell and kind_of(cell) == "number" for cell in cells)
    if not decimal and (two_readings or (commas and len(marks) != 1 and (marks or delimiter != ";"))):
        raise InputError.at(
            "decimal", "A comma in this file may or may not be a decimal mark. Give the decimal mark: point or comma."
        )
    if not decimal and delimiter != "," and any(map(_may_group_thousands, zip(*rows, strict=False))):
        raise InputError.at(
            "decimal", "A mark in this file may group thousands. Give the decimal mark: point or comma."
        )
    return Layout(delimiter, decimal or (marks.pop() if len(marks) == 1 else "," if commas else "."), start)


def _may_group_thousands(column: Sequence[str]) -> bool:
    """Whole hundreds beside numbers such as 1.110, and no number that shows a decimal mark."""
    return (
        any(re.fullmatch(r"[-+]?[1-9]\d\d", cell) for cell in column)
        and any(re.fullmatch(f"[-+]?{TWO_READINGS.pattern}", cell) for cell in column)
        and not shown_marks(column)
    )


def _longest_run(lines: Sequence[str], delimiter: str) -> tuple[tuple[int, bool, bool, int], int]:
    """The merit of the delimiter, and where its table starts: at the first rows of the commonest width."""
    rows = [(index, split_cells(line, delimiter)) for index, line in enumerate(lines) if line.strip()]
    flags = [is_data(cells) for _, cells in rows]
    if not any(flags):
        return (0, False, False, 0), 0
    ends = [i for i in range(len(rows)) if flags[i] and not any(flags[i + 1 : i + 2])]
    starts = [i for i in range(len(rows)) if flags[i] and not (i and flags[i - 1])]
    runs = list(zip(starts, ends, strict=True))
    width = Counter(len(cells) for (_, cells), flag in zip(rows, flags, strict=True) if flag).most_common(1)[0][0]
    longest = max(end - start for start, end in runs)
    # A line or two of numbers in a preamble are not the table.
    first = next(s for s, e in runs if e - s >= min(longest, 2) or len(rows[s][1]) == width)
    header = header_of([lines[index] for index, _ in rows[:first]], delimiter, rows[first][1])
    clean = all(kind_of(cell) != "text" for cell in rows[first][1])
    return (sum(flags[first:]), clean, bool(header) and (len(header) <= width + 1), width), rows[first][0]
