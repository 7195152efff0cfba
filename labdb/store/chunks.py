"""Samples as compressed chunks, in their own number type and little-endian."""

from __future__ import annotations

from typing import Any

import numpy as np
import zstandard
from numpy.typing import NDArray

CHUNK_SAMPLES = 2**18
ENVELOPE_WIDTH = 2**10
"""Each chunk also keeps the least and the greatest of every so many samples."""
_TRIED_SAMPLES = 2**13


def _shuffled(samples: NDArray[Any]) -> bytes:
    return samples.view(np.uint8).reshape(-1, samples.itemsize).T.tobytes()


def pack(samples: NDArray[Any]) -> tuple[str, bytes]:
    """The codec and the bytes. Grouping bytes by their place helps smooth signals and harms rounded ones."""
    samples = np.ascontiguousarray(samples, samples.dtype.newbyteorder("<"))
    compress = zstandard.ZstdCompressor(level=3, write_checksum=True).compress
    start = samples[:_TRIED_SAMPLES]
    if len(compress(_shuffled(start))) < len(compress(start.tobytes())):
        return "zstd-shuffled", compress(_shuffled(samples))
    return "zstd", compress(samples.tobytes())


def unpack(codec: str, content: bytes, number_type: str) -> NDArray[Any]:
    dtype = np.dtype(number_type).newbyteorder("<")
    data = np.frombuffer(zstandard.decompress(content), np.uint8)
    if codec == "zstd-shuffled":
        data = data.reshape(dtype.itemsize, -1).T.ravel()
    return data.view(dtype)
