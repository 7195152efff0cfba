"""Runs migrations on the connection that labdb passes, or on LABDB_URL when a developer runs alembic."""

import sqlalchemy as sa
from alembic import context

from labdb.store.address import database_url
from labdb.store.models import Base
from labdb.store.schema import VERSION_TABLE


def run(connection: sa.Connection) -> None:
    context.configure(connection, target_metadata=Base.metadata, version_table=VERSION_TABLE, render_as_batch=True)
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with sa.create_engine(database_url(None)).begin() as own:
        run(own)
