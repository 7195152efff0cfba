"""Long work that shows how far it is.

The page is streamed: its head, a bar for each moment, and then the result. That needs no script, and no
state that a second server process would lack.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import TypeVar

from flask import Response, current_app, make_response, render_template, stream_with_context
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf
from markupsafe import Markup

from labdb.errors import LabdbError

from .downloads import wanted

T = TypeVar("T")
PATIENCE_SECONDS = 1.5


def with_progress(
    label: str, work: Callable[[Callable[[float], None]], T], finish: Callable[[Callable[[], T]], ResponseReturnValue]
) -> ResponseReturnValue:
    """``finish`` makes the response. It is given a function that returns the work's result, or raises its error."""
    future: Future[T] = Future()
    shares = [0.0]

    def run() -> None:
        try:
            future.set_result(work(lambda share: shares.__setitem__(0, share)))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    if wait([future], None if wanted() else PATIENCE_SECONDS).done:
        return finish(future.result)
    # The cookie cannot change once the page has begun.
    generate_csrf()

    def page() -> Iterator[str]:
        yield render_template("progress.html", label=label)
        while not wait([future], 0.5).done:
            yield f'<progress value="{shares[0]:.3f}"></progress>\n'
        try:
            response = make_response(finish(future.result))
        except LabdbError as error:
            response = make_response(current_app.handle_user_exception(error))
        if response.location:
            yield Markup('<meta http-equiv="refresh" content="0; url={}">').format(response.location)
        else:
            yield "</div>" + response.get_data(as_text=True).partition("<body>")[2]

    return Response(stream_with_context(page()), headers={"X-Accel-Buffering": "no"})
