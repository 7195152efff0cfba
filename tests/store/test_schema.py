import re
import sqlite3
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import labdb
from labdb.errors import InputError, StorageError
from labdb.store import models, schema
from labdb.store.database import Database


@pytest.fixture
def store(database):
    with closing(Database(database)) as opened:
        yield opened


def test_models_and_migrations_agree(store):
    with store.reading() as session:
        context = MigrationContext.configure(session.connection(), opts={"version_table": schema.VERSION_TABLE})
        assert compare_metadata(context, models.Base.metadata) == []
        # Alembic does not compare check constraints.
        inspector = sa.inspect(session.connection())
        for name, table in models.Base.metadata.tables.items():
            declared = {c.name: str(c.sqltext) for c in table.constraints if isinstance(c, sa.CheckConstraint)}
            built = {c["name"]: c["sqltext"] for c in inspector.get_check_constraints(name)}
            assert built.keys() == declared.keys()
            for key, text in declared.items():
                assert re.findall("'.*?'", built[key]) == re.findall("'.*?'", text)


def test_the_listed_revisions_are_alembics():
    scripts = ScriptDirectory.from_config(schema.alembic_config())
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == schema.REVISIONS


@pytest.mark.parametrize("statement", ["UPDATE history SET author = 'another'", "DELETE FROM history"])
def test_history_is_append_only(lab, statement):
    lab.add_series("s", unit="MPa")
    with pytest.raises(StorageError, match="append-only"), lab._database.writing() as session:
        session.execute(sa.text(statement))
    assert {change.author for change in lab.changes()} == {"tester"}


def test_foreign_keys_are_enforced(store):
    with pytest.raises(StorageError, match=r"(?i)foreign key"), store.writing() as session:
        session.add(models.StressLevel(series_id=99, stress=1))


def test_a_database_from_a_newer_release_is_refused(store, database):
    with store.writing() as session:
        session.execute(sa.text(f"UPDATE {schema.VERSION_TABLE} SET version_num = '9999'"))
    with pytest.raises(StorageError, match="newer labdb"):
        labdb.open(database)


def test_several_first_users_create_the_database_once(database):
    def first_use(number):
        with labdb.open(database) as lab:
            return lab.add_series(f"s{number}", unit="MPa").id

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(first_use, range(4)))) == 4


def test_other_files_are_left_untouched(tmp_path):
    theirs, text = tmp_path / "theirs.sqlite", tmp_path / "results.csv"
    with closing(sqlite3.connect(theirs)) as connection:
        connection.execute("CREATE TABLE recipes (name)")
    text.write_text("stress,cycles\n" * 100)
    for path, cause in ((theirs, "another program's"), (text, "not a database")):
        before = path.read_bytes()
        with pytest.raises(StorageError, match=cause):
            labdb.open(path)
        assert path.read_bytes() == before


def test_sqlite_is_set_for_safety(sqlite_lab):
    with sqlite_lab._database.reading() as session:
        values = [session.scalar(sa.text(f"PRAGMA {name}")) for name in ("journal_mode", "synchronous")]
    assert values == ["wal", 2]


def test_a_missing_postgresql_database_is_created(postgres):
    name = f"labdb_test_{uuid.uuid4().hex}"
    try:
        with labdb.open(postgres.engine.url.set(database=name).render_as_string(hide_password=False)) as lab:
            assert lab.list_series() == ()
    finally:
        postgres.exec_driver_sql(f"DROP DATABASE IF EXISTS {name}")


def test_an_absent_server_is_explained_without_the_password(tmp_path):
    with pytest.raises(StorageError, match="server runs") as refusal:
        labdb.open(f"postgresql://user:hunter2@/labdb?host={tmp_path}")
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("address", ["mysql:///labdb", ":memory:", ""])
def test_addresses_that_cannot_hold_a_laboratory(address):
    with pytest.raises(InputError, match="Give the path"):
        labdb.open(address)
