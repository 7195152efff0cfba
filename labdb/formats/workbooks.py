"""Workbooks as grids, one for each sheet."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from datetime import date

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from labdb.errors import InputError
from labdb.formats.grid import MOST_UNPACKED_BYTES, Cell, Grid, check_size

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes) -> list[Grid]:
    try:
        if content.startswith(_ZIP):
            _check_unpacked(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            Grid(
                _rows(book.get_sheet_by_name(sheet.name)), sheet.name, hidden=sheet.visible != SheetVisibleEnum.Visible
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(
            "The file is not a workbook that can be read: it may be damaged or locked by a password. Open it in a "
            "spreadsheet and save it again as xlsx."
        ) from None


def _check_unpacked(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than {MOST_UNPACKED_BYTES >> 20} MB. Copy the results to a new one."
            )
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                rows, widest = 0, b""
                for letters, row in (match.groups() for match in _FILLED_CELL.finditer(archive.read(name))):
                    rows = max(rows, int(row))
                    widest = max(widest, letters.rjust(3))
                check_size(rows, sum((letter - 64) * 26**i for i, letter in enumerate(widest.strip()[::-1])))


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return value if isinstance(value, date) else str(value).strip()


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[Cell]]]:
    if sheet.start is None:
        return []
    check_size(sheet.total_height, sheet.total_width)
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    filled = [any(cell != "" for cell in row) for row in rows]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        # Rows that hold nothing of their own stay empty, or a tall merged record would count twice.
        for index in range(top, min(bottom + 1, len(rows))):
            for column in range(left, min(right + 1, len(rows[index]))):
                rows[index][column] = rows[top][left]
    return [(index + 1, row) for index, row in enumerate(rows) if filled[index]]
