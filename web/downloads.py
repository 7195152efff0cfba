"""Any table or plot of a page as a file.

A page numbers them as it is rendered. The same address with ``download=3.csv`` gives the third instead of the page.
"""

from __future__ import annotations

import io
from urllib.parse import urlencode

from flask import Flask, Response, g, request, send_file
from markupsafe import Markup

from labdb.plots import to_svg
from labdb.views import exports
from labdb.views.blocks import Plot, Table


def wanted() -> str | None:
    return request.args.get("download") if request.method == "GET" else None


def _offer(item: Table | Plot) -> list[tuple[str, str]]:
    """The formats and their addresses. The answer to a posted form has no address to return to."""
    if request.method != "GET" or not isinstance(item, Table | Plot):
        return []
    g.setdefault("offered", []).append(item)
    query = [pair for pair in request.args.items(multi=True) if pair[0] != "download"]
    forms = exports.PLOT_FORMATS if isinstance(item, Plot) else ("csv", "xlsx")
    return [(form, f"?{urlencode([*query, ('download', f'{len(g.offered)}.{form}')])}") for form in forms]


def _drawn(plot: Plot) -> Markup:
    return Markup("" if wanted() else to_svg(plot.draw(), plot.description))


def as_file(content: bytes, name: str, form: str) -> Response:
    return send_file(
        io.BytesIO(content), exports.MEDIA_TYPES[form], as_attachment=True, download_name=f"{name[:80]}.{form}"
    )


def _replace_page(response: Response) -> Response:
    number, _, form = (wanted() or "").partition(".")
    item = {str(n): item for n, item in enumerate(g.get("offered", ()), 1)}.get(number)
    if response.status_code == 200 and isinstance(item, Plot) and form in exports.PLOT_FORMATS:
        return as_file(exports.plot_file(item, form), item.description, form)
    if response.status_code == 200 and isinstance(item, Table) and form in ("csv", "xlsx"):
        return as_file(exports.tables_file([item], form), item.title or "table", form)
    return response


def offer_downloads(app: Flask) -> None:
    app.jinja_env.globals.update(offer=_offer)
    app.jinja_env.filters.update(svg=_drawn)
    app.after_request(_replace_page)
