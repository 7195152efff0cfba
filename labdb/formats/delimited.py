"""Delimited text as a grid."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from labdb.errors import InputError
from labdb.formats.encodings import decode
from labdb.formats.grid import Cell, Grid, check_size

_DELIMITERS = (",", ";", "\t", "|")
# Columns lined up with spaces, where a single space may be part of a header; then single spaces.
_SPACES = ("  ", " ")
_PROBED_ROWS = 120


def read_delimited(content: bytes, encoding: str | None, merit: Callable[[Grid], int]) -> Grid:
    """Split on the delimiter that gives the start of the file the most ``merit``."""
    text, encoding = decode(content, encoding)
    check_size(max(text.count("\n"), text.count("\r")), 1)

    def probe(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice(_rows(text[:500_000], delimiter, strict=False), _PROBED_ROWS))
        except InputError:
            return -1, 0
        split = sum(len(cells) > 1 for _, cells in rows) if delimiter in _DELIMITERS else 0
        return merit(Grid(rows)), split

    scores = {delimiter: probe(delimiter) for delimiter in _DELIMITERS}
    if max(scores.values())[1] < 2:
        scores |= {delimiter: probe(delimiter) for delimiter in _SPACES}
    delimiter = max(scores, key=scores.__getitem__)
    rows = list(_rows(text, delimiter, strict=True))
    check_size(len(rows), max((len(cells) for _, cells in rows), default=0))
    return Grid(rows, delimiter=delimiter, encoding=encoding)


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[Cell]]]:
    if delimiter in _SPACES:
        lines = (line.strip() for line in io.StringIO(text, newline=None))
        text = "\n".join(re.sub(f"{delimiter} *", "\t", line) for line in lines)
        delimiter = "\t"
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line, wrapped = 1, "'" in text or '="' in text
    try:
        for row in reader:
            # A quote that is never closed swallows the rows after it into one cell.
            if strict and reader.line_num > line and any(_holds_rows(cell, delimiter) for cell in row):
                raise csv.Error("a quotation mark is not closed")
            cells: list[Cell] = list(map(_unwrapped, map(str.strip, row)) if wrapped else map(str.strip, row))
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} cannot be read: {error}. Check its quotation marks.") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return any(re.search(rf"\d{re.escape(delimiter)}\d", line) for line in cell.splitlines()[1:])


def _unwrapped(cell: str) -> str:
    """Spreadsheets write ="007" to keep a code's zeros, and an apostrophe before text that looks like a formula."""
    if cell[:1] == "'" and cell.lstrip("'")[:1] in tuple("=+-@"):
        return cell[1:]
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
