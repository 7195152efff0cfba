"""What a release stored opens whole."""

import gzip
import json
import sqlite3
from contextlib import closing

import pytest

import labdb
from labdb.store import models, schema
from tests.fronts import CASES
from tests.store.dumping import DUMPS, PASSWORD, SAMPLES, contents


def load(revision, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(gzip.decompress((DUMPS / f"{revision}.sql.gz").read_bytes()).decode())
    return path


def known_part(now, then):
    """Later releases may add keys."""
    if isinstance(then, dict):
        return {key: known_part(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [known_part(*pair) for pair in zip(now, then, strict=True)]
    return now


def assert_whole(lab, revision):
    stored = json.loads((DUMPS / f"{revision}.json").read_text())
    assert known_part(contents(lab), stored) == stored
    assert [s.cycles for s in lab.specimens("shaft")] == [84300, 121e3, 655e3, 124e4, 78e5, 1e7, 91e4, 2e3, None]
    assert lab.source_file("shaft", "007") == ("same_clean.csv", (CASES / "same_clean.csv").read_bytes())
    assert lab.samples("run").tolist() == SAMPLES
    assert lab.verify_summary(stored["summaries"][0]["number"]).verified
    assert lab.sign_in("admin", PASSWORD).log("shaft", "017", 300, 5e6).code == "017"


@pytest.mark.parametrize("revision", schema.REVISIONS)
def test_a_stored_laboratory_opens_in_place(revision, tmp_path):
    with labdb.open(load(revision, tmp_path / "old.sqlite")) as lab:
        assert_whole(lab, revision)


@pytest.mark.parametrize("revision", schema.REVISIONS)
def test_a_stored_laboratory_is_restored_into_either_database(revision, lab, tmp_path):
    lab.restore(load(revision, tmp_path / "old.labdb"))
    assert_whole(lab, revision)


def test_the_latest_dump_has_a_row_in_every_table(tmp_path):
    with closing(sqlite3.connect(load(schema.REVISIONS[-1], tmp_path / "old.sqlite"))) as connection:
        tables = models.Base.metadata.tables
        assert [name for name in tables if not connection.execute(f'SELECT 1 FROM "{name}"').fetchone()] == []
