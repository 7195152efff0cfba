"""A page for each analysis. The address holds the whole question, so it can be shared."""

from __future__ import annotations

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from labdb.views.analyses import ANALYSES

from .forms import PageForm, current_lab

blueprint = Blueprint("analysis", __name__)
_BY_PAGE = {kind.page: kind for kind in ANALYSES.values()}


@blueprint.get("/series/<int:series_id>/<page>")
def page(series_id: int, page: str) -> ResponseReturnValue:
    kind = _BY_PAGE.get(page) or abort(404)
    lab, form, view = current_lab(), PageForm.of("ask", kind.question), None
    series = lab.series(series_id)
    others = [name for name in request.args.getlist("others") if name.strip()]
    with form.catching():
        question = form.take(request.args) | ({"others": others} if "others" in form.specs else {})
        view = kind.view(kind.ask(lab, series_id, **question))
    levels = sorted({specimen.stress for specimen in lab.specimens(series_id)})[:60]
    known = lab._series_names(series.material) if "others" in form.specs else []
    rendered = render_template(
        "analysis.html", series=series, kind=kind, form=form, view=view, levels=levels, others=others, known=known
    )
    return rendered, form.status
