"""A summary's snapshot as a PDF. Internal."""

from __future__ import annotations

import json
from datetime import datetime
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst
from matplotlib.ft2font import FT2Font

from labdb.reports.front import front_matter

_FONTS = Path(mpl.get_data_path()) / "fonts" / "ttf"


@cache
def _letters() -> frozenset[str]:
    return frozenset(map(chr, FT2Font(str(_FONTS / "DejaVuSans.ttf")).get_charmap())) | {"\n"}


def render_pdf(snapshot: dict[str, Any], digest: str) -> bytes:
    """The same snapshot gives the same bytes. Users' text reaches the template as data, never as markup."""
    front = front_matter(snapshot, digest)
    data = json.dumps(front | {"sections": snapshot["document"]["sections"]}, ensure_ascii=False)
    moment = datetime.fromisoformat((snapshot["issue"] or {}).get("issued_at") or snapshot["drafted_at"])
    folders: Any = [str(_FONTS)]
    pdf: bytes = typst.compile(
        (files(__name__) / "summary.typ").read_bytes(),
        font_paths=folders,
        # DejaVu Sans has Latin, Greek and Cyrillic. Other scripts need a font of the machine.
        ignore_system_fonts=set(data) <= _letters(),
        sys_inputs={"data": data},
        timestamp=int(moment.timestamp()),
    )
    return pdf
