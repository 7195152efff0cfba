"""The JSON API under /api/v1. Its routes and its OpenAPI document are made from one table."""

from __future__ import annotations

from functools import partial

from flask import Blueprint, jsonify, render_template
from flask.typing import ResponseReturnValue

from labdb.views.fields import fields_table

from . import analyses, records, summaries, tensometry
from .openapi import document
from .routes import PREFIX, ROUTES, answer

__all__ = ["analyses", "blueprint", "records", "summaries", "tensometry"]

blueprint = Blueprint("api", __name__, url_prefix=PREFIX)
for _route in ROUTES:
    blueprint.add_url_rule(_route.rule, _route.name, partial(answer, _route), methods=[_route.method])


@blueprint.get("/openapi.json")
def openapi() -> ResponseReturnValue:
    return jsonify(document())


@blueprint.get("/docs")
def docs() -> ResponseReturnValue:
    topics = {route.topic: [other for other in ROUTES if other.topic == route.topic] for route in ROUTES}
    return render_template("api.html", topics=topics, prefix=PREFIX, fields_table=fields_table)
