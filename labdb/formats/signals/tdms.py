"""National Instruments TDMS, through npTDMS. Samples come with the file's own scaling applied."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

from nptdms import TdmsFile
from nptdms.log import log_manager

from labdb._display import quoted
from labdb.errors import InputError, LabdbError
from labdb.formats.signals.channel import Piece, SignalReading

log_manager.set_level(logging.ERROR)


def read_tdms(stream: BinaryIO, reading: SignalReading) -> Iterator[Piece]:
    reading.format = "TDMS"
    try:
        yield from _pieces(TdmsFile.open(stream), reading)
    except LabdbError:
        raise
    except Exception:
        # npTDMS raises errors of every kind on a damaged file, the bare Exception among them.
        raise InputError("The TDMS file is damaged. Copy it from the recorder again, or export it as text.") from None


def _pieces(file: TdmsFile, reading: SignalReading) -> Iterator[Piece]:
    if file.file_status.incomplete_final_segment:
        reading.notes.append("The file ends in the middle of its last segment, so the recording may be cut short.")
    sources = [channel for group in file.groups() for channel in group.channels()]
    uses = Counter(source.name for source in sources)
    for source in sources:
        if len(source) and source.dtype.kind not in "iuf":
            reading.notes.append(f"The channel {quoted(source.name)} holds no real numbers and was not stored.")
            continue
        step = source.properties.get("wf_increment")
        timed = source.properties.get("wf_xname", "Time") == "Time"
        channel = reading.add(
            source.name if uses[source.name] == 1 else f"{source.group_name}/{source.name}",
            str(source.properties.get("unit_string") or source.properties.get("NI_UnitDescription") or ""),
            interval_s=step if timed and isinstance(step, float) and 0 < step < 1e9 else None,
        )
        for chunk in source.data_chunks() if len(source) else ():
            yield channel, chunk[:]
