"""MTS RPC III time histories. Integer samples are kept as they are, with their scale beside them."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from labdb.errors import InputError
from labdb.formats.signals.channel import Piece, SignalReading

_RECORD, _KEY, _BLOCK = 128, 32, 512
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


def _damaged(cause: str) -> InputError:
    return InputError(f"The RPC III file cannot be read: {cause}. Copy it again, or export it as text.")


def _records(content: bytes) -> dict[str, str]:
    def text(start: int, end: int) -> str:
        return content[start:end].partition(b"\0")[0].decode("cp1252", "replace").strip()

    return {text(at, at + _KEY): text(at + _KEY, at + _RECORD) for at in range(0, len(content), _RECORD)}


def _number(header: dict[str, str], key: str) -> float:
    try:
        value = float(header[key])
    except (KeyError, ValueError):
        value = math.nan
    if not math.isfinite(value) or (value <= 0 and not key.startswith("SCALE")):
        raise _damaged(f"its header gives no usable {key}")
    return value


def read_rpc(stream: BinaryIO, reading: SignalReading) -> Iterator[Piece]:
    reading.format = "RPC III"
    length = int(_number(_records(stream.read(_BLOCK)), "NUM_HEADER_BLOCKS")) * _BLOCK
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    header = _records(stream.read(min(length, 2**22)))
    order = _BYTE_ORDERS.get(header["FORMAT"])
    kind = _TYPES.get(header.get("DATA_TYPE", "SHORT_INTEGER"))
    if not order or not kind or header.get("FILE_TYPE", "TIME_HISTORY") != "TIME_HISTORY":
        raise _damaged("it is not a binary time history")
    count, frames, frame, group = (
        math.ceil(_number(header, key)) for key in ("CHANNELS", "FRAMES", "PTS_PER_FRAME", "PTS_PER_GROUP")
    )
    dtype = np.dtype(order + kind)
    samples = frames * frame + (frame // 2) * (header.get("HALF_FRAMES") == "1")
    if header.get("SAMPLES", "").isdigit():
        samples = min(samples, int(header["SAMPLES"]))
    if size < length + math.ceil(samples / group) * group * count * dtype.itemsize:
        raise _damaged("it is shorter than its header says")
    channels = [
        reading.add(
            header.get(f"DESC.CHAN_{n}", ""),
            header.get(f"UNITS.CHAN_{n}"),
            scale=_number(header, f"SCALE.CHAN_{n}") if kind == "i2" else 1.0,
            interval_s=_number(header, "DELTA_T"),
        )
        for n in range(1, count + 1)
    ]
    stream.seek(length)
    for start in range(0, samples, group):
        for channel in channels:
            # The last group is padded to its full length.
            yield channel, np.frombuffer(stream.read(group * dtype.itemsize), dtype)[: samples - start]
