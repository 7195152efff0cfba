"""The fields of a form, from which options and dashboard inputs are made."""

from __future__ import annotations

import inspect
from dataclasses import dataclass
from typing import Any, get_origin

from labdb.lab._fields import Form
from labdb.lab._forms import FileOptions


@dataclass(frozen=True)
class FieldSpec:
    name: str
    title: str
    hint: str
    flag: str
    choices: tuple[str, ...]
    required: bool
    default: Any
    blank: str
    """What choosing nothing means."""
    shape: str
    """``text``, ``switch``, ``list`` or ``pairs``."""


def fields_of(form: type[Form]) -> dict[str, FieldSpec]:
    specs = {}
    for name, info in form.model_fields.items():
        extra: Any = info.json_schema_extra
        shapes: dict[Any, str] = {bool: "switch", tuple: "list", dict: "pairs"}
        specs[name] = FieldSpec(
            name=name,
            title=info.title or name,
            hint=info.description or "",
            flag="--" + (extra["option"] or name).replace("_", "-"),
            choices=tuple(extra["choices"]),
            required=info.is_required(),
            default=None if info.is_required() or info.default_factory or info.default == () else info.default,
            blank=extra["blank"],
            shape=shapes.get(get_origin(info.annotation) or info.annotation, "text"),
        )
    # A form's own fields say more about its purpose than those that it shares with others.
    own = inspect.get_annotations(form) if issubclass(form, FileOptions) else {}
    return {name: specs[name] for name in own if name in specs} | specs
