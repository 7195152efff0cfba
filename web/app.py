"""The Flask application: its guards, its error pages and what every template may use."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from flask import Flask, Response, render_template, request, url_for
from flask_wtf.csrf import CSRFError, CSRFProtect
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from labdb import __version__
from labdb.errors import ConflictError, LabdbError, NotFoundError, StorageError
from labdb.lab import MOST_FILE_BYTES, Lab
from labdb.plots import to_svg
from labdb.views import assessments, gauges, records, signals, words
from labdb.views.analyses import ANALYSES
from labdb.views.blocks import Plot

from . import (
    analysis_pages,
    assessment_pages,
    calculator_pages,
    import_pages,
    part_pages,
    recording_pages,
    result_pages,
    series_pages,
)
from .forms import USUAL

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "[::1]")
MOST_REQUEST_BYTES = MOST_FILE_BYTES + 2**20
MOST_RECORDING_BYTES = 2 * 2**30
_PAGES = (
    series_pages,
    result_pages,
    import_pages,
    analysis_pages,
    recording_pages,
    part_pages,
    assessment_pages,
    calculator_pages,
)
_HEADERS = {
    # Plots are inline SVG, which carries its colours in style attributes.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_HTTP_ADVICE = {
    404: "There is no page at this address. Start again from the overview.",
    413: (
        f"The upload is larger than {MOST_FILE_BYTES >> 20} MB, or {MOST_RECORDING_BYTES >> 30} GB for a recording, so "
        "nothing was stored. Split the file, or import a recording on the command line."
    ),
    500: "labdb met a fault of its own, and stored nothing. The details are in the server's log.",
}


def create_app(lab: Lab, *, hosts: Sequence[str] = LOOPBACK_NAMES, demo: bool = False) -> Flask:
    app = Flask(__name__)
    secret = lab._secret_key()
    app.config.update(
        SECRET_KEY=secret,
        # Browsers share cookies between ports, so two laboratories on one machine need two names.
        SESSION_COOKIE_NAME=f"labdb-{hashlib.sha256(secret.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        MAX_CONTENT_LENGTH=MOST_REQUEST_BYTES,
        # The entry form stays open beside a rig for days.
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.extensions["labdb"] = lab

    @app.before_request
    def check_host() -> Response | None:
        """A web page elsewhere could otherwise reach the dashboard by pointing its own name at loopback."""
        name = request.host.lower() if request.host.endswith("]") else request.host.lower().rsplit(":", 1)[0]
        if name in hosts:
            return None
        return Response("labdb does not answer to this host name. Open it as localhost.", 400, mimetype="text/plain")

    @app.before_request
    def allow_recordings() -> None:
        if request.endpoint == "recordings.upload":
            request.max_content_length = MOST_RECORDING_BYTES

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    CSRFProtect(app)
    for pages in _PAGES:
        app.register_blueprint(pages.blueprint)
    app.register_error_handler(LabdbError, _refusal)
    app.register_error_handler(HTTPException, _http_error)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(analyses=ANALYSES, demo=demo, version=__version__, usual=USUAL)
    app.jinja_env.globals.update(records=records, signals=signals, gauges=gauges, assessments=assessments)
    app.jinja_env.filters.update(
        svg=_svg, addresses=_addresses, word=words.title, item_of=lambda key, mapping: mapping[key]
    )
    return app


def _svg(plot: Plot) -> Markup:
    return Markup(to_svg(plot.draw(), plot.description))


def _addresses(items: Iterable[Any], endpoint: str, argument: str, **others: Any) -> list[str | None]:
    """The page of each record. A voided reading has none."""
    return [
        None if argument == "code" and item.void_reason else url_for(endpoint, **{argument: item.id}, **others)
        for item in items
    ]


def _refusal(error: LabdbError) -> tuple[str, int]:
    kinds = {NotFoundError: (404, "Not found"), ConflictError: (409, "Not stored"), StorageError: (503, "No database")}
    status, heading = kinds.get(type(error), (400, "Refused"))
    return render_template("error.html", heading=heading, message=str(error)), status


def _http_error(error: HTTPException) -> tuple[str, int]:
    status = error.code or 500
    message = _HTTP_ADVICE.get(status, error.description)
    if isinstance(error, CSRFError):
        message = "The form is out of date or came from another site, so nothing was stored. Reload its page and retry."
    return render_template("error.html", heading=error.name, message=message), status
