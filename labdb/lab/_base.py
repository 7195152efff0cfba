"""What every use case shares: the database, the author, and the writing of history."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sqlalchemy.orm import Session

from labdb.lab._fields import Form, validated
from labdb.lab._forms import Reason
from labdb.lab._values import UNSPECIFIED
from labdb.store import models
from labdb.store.database import Database


class UseCases:
    _database: Database
    _author: str

    def _record(self, session: Session, action: str, subject: str, **details: Any) -> None:
        session.add(models.History(author=self._author, action=action, subject=subject, **details))

    def _record_changes(
        self, session: Session, action: str, subject: str, changes: Mapping[str, tuple[Any, Any]], **details: Any
    ) -> None:
        for field, (old, new) in changes.items():
            self._record(
                session, action, subject, field=field, old_value=as_text(old), new_value=as_text(new), **details
            )

    def _change(
        self,
        session: Session,
        row: Any,
        subject: str,
        changed: Mapping[str, tuple[Any, Any]],
        reason: str | None,
        **owner: int,
    ) -> None:
        """Apply and record changes. Replacing a value, unlike filling in a blank, needs a reason."""
        replaces = any(old not in (None, UNSPECIFIED) for old, _ in changed.values())
        reason = required_reason(reason) if replaces or reason else None
        self._record_changes(
            session, "corrected" if replaces else "completed", subject, changed, reason=reason, **owner
        )
        # A material is a row of its own, which the caller sets.
        for name in changed.keys() - {"material"}:
            setattr(row, name, changed[name][1])
        row.version += bool(changed)


def as_text(value: Any) -> str | None:
    """A value for the history, with every digit."""
    return None if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
    return {field: (old[field], value) for field, value in new.items() if old[field] != value}


def described(form: type[Form], values: Mapping[str, Any]) -> str:
    """The values of a new record, under the titles of its form."""
    fields = form.model_fields
    return "; ".join(f"{fields[name].title}: {as_text(value)}" for name, value in values.items() if value is not None)


def required_reason(reason: str | None) -> str:
    return validated(Reason, {"reason": reason}).reason
