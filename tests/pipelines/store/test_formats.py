"""The store's format: old ones open, newer ones are refused, and a migration is all or nothing."""

from contextlib import closing
from zipfile import ZipFile

import duckdb
import pytest

from pipelines.registry import CATALOGUE
from pipelines.store.database import Database
from pipelines.store.migrations import FORMAT_VERSION, MIGRATIONS, format_version, migrate
from tests.lab import compression, pairs


def record(lab):
    return closing(Database(lab.out / "store" / "record.duckdb"))


def test_a_migration_changes_rows_and_adds_what_the_registry_has_gained(lab):
    lab.deliver("a.csv", pairs("A", 40, 1)).run()
    change = "UPDATE internal.subjects SET project = project || '2'"
    later = FORMAT_VERSION + 1
    with record(lab) as database:
        database.run("ALTER TABLE internal.samples DROP layer; DROP TABLE internal.waiting_files")
        with pytest.raises(duckdb.CatalogException):
            migrate(database, CATALOGUE, {**MIGRATIONS, later: [change, "FROM nowhere"]})
        assert format_version(database) == FORMAT_VERSION
        for _ in range(2):
            migrate(database, CATALOGUE, {**MIGRATIONS, later: [change]})
        assert format_version(database, later) == later
        counted = "SELECT project, layer, count(*) FROM samples GROUP BY ALL"
        assert database.rows(counted) == [("A2", None, 40)]
        assert database.rows("FROM waiting_files") == []


def test_a_newer_format_is_refused_and_left_alone(lab):
    lab.deliver("a.csv", compression("A")).run()
    files = lab.out / "lab.duckdb", lab.out / "store" / "record.duckdb"
    for file in files:
        with closing(Database(file)) as database:
            database.set_fact("format_version", str(FORMAT_VERSION + 1))
    before = [file.read_bytes() for file in files]
    assert "upgrade geocore" in lab.run(exit_code=1)
    assert "upgrade geocore" in lab.command("status", exit_code=1)
    assert [file.read_bytes() for file in files] == before


def test_another_programs_database_is_not_taken_over(lab):
    lab.out.mkdir()
    with duckdb.connect(lab.out / "lab.duckdb") as connection:
        connection.execute("CREATE TABLE theirs AS SELECT 1 AS a")
    assert "not written by geocore" in lab.run(exit_code=1)
    assert lab.rows("FROM theirs") == [(1,)]


@pytest.mark.parametrize("version", MIGRATIONS)
def test_a_database_of_every_released_format_opens_whole(lab, cases, version):
    """Each case is a backup that began as the operator's walk-through. Never make one again."""
    backup = cases / f"format-{version}.zip"
    with ZipFile(backup) as archive:
        old = archive.extract("record.duckdb", lab.inbox.parent)
    lab.change("restore", backup, "--no-figures")
    lab.deliver("new.csv", compression("A")).run()

    with duckdb.connect(lab.out / "lab.duckdb", read_only=True) as connection:
        connection.execute(f"ATTACH '{old}' AS old (READ_ONLY)")
        views = connection.execute("""SELECT schema_name || '.' || table_name,
                string_agg('"' || column_name || '"')
            FROM duckdb_columns() WHERE database_name = 'old' AND schema_name <> 'internal'
            GROUP BY ALL""").fetchall()
        assert len(views) > 70
        # A corrected method may change results, but no table or column may go, nor any history.
        for name, columns in views:
            if name == "history.source_files":  # A file whose rows now count otherwise is `reread`.
                columns = "source_file, sha256, status, rows_read, rows_accepted, night, delivery"
            lost = f"SELECT {columns} FROM old.{name} EXCEPT SELECT {columns} FROM lab.{name}"
            rows = connection.execute(lost).fetchall()
            assert not (name.startswith("history.") and rows), name
    assert lab.value("SELECT count(*) FROM oedometer_results WHERE 'pc_overridden' IN flags") == 1
    for table in ("other_results", "unread_columns"):
        assert lab.value(f"SELECT count(*) FROM {table} WHERE source_file LIKE '%.KTG'")
    assert lab.rows("SELECT source_cell FROM history.quarantine WHERE state <> 'reread'") == [
        ("D20",)
    ]


def test_what_an_earlier_reader_read_is_read_again_from_the_archive(lab):
    header = "project,sample_id,condition,water_content_pct\n"
    lab.deliver("same.csv", header + "P,1,,20\n").deliver("other.csv", header + "P,2,compacted,9\n")
    lab.run()
    with record(lab) as database:  # as a reader that knew no condition would have left it
        database.run("""UPDATE internal.readings SET reader_revision = NULL;
            UPDATE internal.water_contents SET condition = 'undisturbed';
            UPDATE internal.index_results SET condition = 'undisturbed'""")
    assert "2 read" in lab.clear_inbox().run()
    assert lab.rows("SELECT condition FROM index_results ORDER BY sample_id") == [
        ("undisturbed",),
        ("compacted",),
    ]
    assert lab.rows(
        "SELECT sample_id, condition, state FROM history.water_contents ORDER BY ALL"
    ) == [
        ("1", "undisturbed", "current"),
        ("2", "compacted", "current"),
        ("2", "undisturbed", "reread"),
    ]
    assert "0 read" in lab.run()
