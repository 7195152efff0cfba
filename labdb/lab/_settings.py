"""The laboratory's own settings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Session

from labdb.lab._base import UseCases, differences
from labdb.lab._fields import Form, Name, Note, about, validated
from labdb.store import models


class SettingsForm(Form):
    """``self_approval`` lets an approver issue their own draft."""

    laboratory: Name | None = about("Laboratory", "Its name, as summaries print it.", default=None)
    address: Note | None = about("Address", default=None)
    self_approval: bool = about("Self-approval", "Let an approver issue their own draft.", default=False)


@dataclass(frozen=True, kw_only=True)
class Settings:
    laboratory: str | None
    address: str | None
    self_approval: bool


def read_settings(session: Session) -> Settings:
    rows = session.scalars(sa.select(models.Setting).where(models.Setting.name.in_(SettingsForm.model_fields)))
    return Settings(**validated(SettingsForm, {row.name: row.value for row in rows}).model_dump())


class Configuring(UseCases):
    def settings(self) -> Settings:
        with self._database.reading() as session:
            return read_settings(session)

    def edit_settings(self, **changes: Any) -> Settings:
        """Change the ``laboratory``'s name, its ``address`` or ``self_approval``."""
        with self._writing("admin") as session:
            old = vars(read_settings(session))
            changed = differences(old, validated(SettingsForm, old | changes).model_dump())
            for name, (_, value) in changed.items():
                session.merge(models.Setting(name=name, value="" if value is None else str(value)))
            self._record_changes(session, "changed", "the settings", changed)
            return read_settings(session)
