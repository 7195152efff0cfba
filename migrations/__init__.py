"""Alembic migrations. Internal: a database is migrated when it is opened."""
