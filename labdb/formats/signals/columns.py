"""Rows of text as the samples of a table's channels."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from labdb._display import listing, quoted
from labdb.errors import Fault
from labdb.formats.signals.cells import (
    SPACES,
    Stamps,
    kind_of,
    names_time,
    sample_of,
    seconds_by_name,
    seconds_in,
    swap_marks,
    unit_after,
)
from labdb.formats.signals.channel import Piece, SignalReading, SourceChannel
from labdb.formats.signals.layout import Layout

Header = list[tuple[str, str | None]]
_COMMENTS = ("comment", "comments", "note", "notes", "kommentar", "bemerkung", "примечание")


class Columns:
    """One table of a file. ``rows`` are its first few, which show what each column holds."""

    def __init__(self, header: Header, rows: Sequence[Sequence[str]], layout: Layout, reading: SignalReading) -> None:
        self.header, self._layout, self._reading = header, layout, reading
        self.width = len(header) or max(index + 1 for row in rows for index, cell in enumerate(row) if cell)
        self.channels: dict[int, SourceChannel] = {}
        self._stamps: dict[int, Stamps] = {}
        self._suffixes: dict[int, str] = {}
        self._clock: SourceChannel | None = None
        self._blanks = dict.fromkeys(range(self.width), 0)
        self._rows: list[list[float | None]] = []
        left_out = []
        for index, (name, unit) in enumerate(header or [("", None)] * self.width):
            cells = ["".join(row[index : index + 1]) for row in rows]
            kinds = list(filter(None, map(kind_of, cells)))
            kind = max(("number", "stamp", "text"), key=kinds.count)
            if kind == "number" and (own := unit_after(cells[0])) and unit in (None, own):
                unit = self._suffixes[index] = own
            if kind == "text" or name.casefold() in _COMMENTS:
                left_out += [quoted(name or f"column {index + 1}")] * bool(kinds)
            elif kinds or (name and not names_time(name)):
                self._add(index, name, unit, kind == "stamp", cells[0])
        self._place_clock()
        if left_out:
            reading.notes.append(f"Columns of text were not stored: {listing(left_out)}.")

    def _add(self, index: int, name: str, unit: str | None, stamped: bool, first: str) -> None:
        own_axis = name == "X_Value"
        timed = stamped or (
            names_time(name) and (seconds_in(unit) or (unit is None and name != "T" and len(name.split()) < 3))
        )
        if timed and (self._clock is None or own_axis):
            scale = 1.0 if stamped else seconds_in(unit) or seconds_by_name(name, first)
            self._clock = self._reading.add(name or "Time", "s", scale=scale or 1.0, is_clock=True)
            self.channels[index] = self._clock
            if stamped:
                self._stamps[index] = Stamps(self._reading.date_order)
            elif scale is None and not own_axis:
                self._reading.notes.append(f"The column {quoted(name)} has no unit, and is taken as seconds.")
        elif not stamped:
            self.channels[index] = self._reading.add(name, unit, clock=self._clock)

    def _place_clock(self) -> None:
        for channel in self.channels.values():
            if not channel.is_clock:
                channel.clock = channel.clock or self._clock

    def all_at_once(self, lines: list[str]) -> list[Piece] | None:
        """The quick way, for lines that are all full rows of plain numbers."""
        delimiter, text = self._layout.delimiter, "\n".join(lines)
        spaced, separators = delimiter == SPACES, text.count(delimiter)
        trailing = separators == len(lines) * self.width and text.count(f"{delimiter}\n") == len(lines) - 1
        lined_up = (
            len(text.split()) == len(lines) * self.width
            if spaced
            else trailing or separators == len(lines) * (self.width - 1)
        )
        if self._stamps or not self.channels or not lined_up or not text.strip():
            return None
        if self._layout.decimal == ",":
            lines, delimiter = swap_marks(text).split("\n"), swap_marks(delimiter)
        try:
            table = np.loadtxt(
                lines,
                delimiter=None if spaced else delimiter,
                usecols=list(self.channels),
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None
        return [
            piece
            for index, samples in zip(self.channels, table.T, strict=True)
            for piece in self._piece(index, samples)
        ]

    def add_row(self, line: int, cells: list[str]) -> list[Fault]:
        if any(cells[self.width :]) and not re.fullmatch("comment", self.header[-1][0] if self.header else "", re.I):
            message = f"the row has {len(cells)} cells but the table has {self.width}. Check its separators."
            return [Fault(line, "", "", message)]
        cells += [""] * (self.width - len(cells))
        row: list[float | None] = []
        faults = []
        for index, channel in self.channels.items():
            cell = cells[index].removesuffix(self._suffixes.get(index, "")).strip()
            stamps = self._stamps.get(index)
            try:
                row.append(
                    (stamps.seconds(cell) if stamps else sample_of(cell, self._layout.decimal)) if cell else None
                )
            except ValueError:
                what = "a time stamp" if stamps else "a number"
                faults.append(Fault(line, channel.name, cell, f"{quoted(cell)} is not {what}. Correct or empty it."))
        self._rows += [] if faults else [row]
        return faults

    def take(self) -> Iterator[Piece]:
        """The rows that were added one by one."""
        rows, self._rows = self._rows, []
        for stamps in self._stamps.values():
            self._reading.started = self._reading.started or stamps.first
        for index, values in zip(self.channels, zip(*rows, strict=True), strict=False):
            end = next((i for i in range(len(values), 0, -1) if values[i - 1] is not None), 0)
            if end:
                yield from self._piece(index, np.array(values[:end], dtype=float))
            self._blanks[index] += len(values) - end

    def _piece(self, index: int, samples: np.ndarray) -> Iterator[Piece]:
        """Blanks are a gap only if samples follow them. At the end they mean a shorter channel."""
        if blanks := self._blanks[index]:
            yield self.channels[index], np.broadcast_to(np.nan, blanks)
        self._blanks[index] = 0
        yield self.channels[index], samples
