"""Commands that only read the published results."""

import csv
import sys
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pipelines.cli import options
from pipelines.cli.printing import print_fields, print_table
from pipelines.errors import WrongUsage
from pipelines.export.csv_text import inert

if TYPE_CHECKING:
    from pipelines.store.database import Database

_limit = click.option(
    "--limit", type=click.IntRange(min=1), default=100, show_default=True, help="Most rows shown."
)


def published(out: Path) -> AbstractContextManager["Database"]:
    from pipelines.store import publishing
    from pipelines.store.folder import OutputFolder

    return publishing.reading(OutputFolder(out))


def _print_some(
    database: "Database", query: str, limit: int, nothing: str, *values: object
) -> None:
    rows = database.records(f"{query} LIMIT {limit + 1}", *values)
    print_table(rows[:limit])
    if not rows or len(rows) > limit:
        click.echo("There are more: raise --limit." if rows else nothing)


@click.command(epilog="Example: geocore status --out results")
@options.out
def status(out: Path) -> None:
    """Summarise the database and its last night."""
    from pipelines.store import publishing
    from pipelines.store.folder import OutputFolder

    with published(out) as database:
        print_fields(
            database.records("""SELECT
                (SELECT 'night ' || max(night) || ', finished ' || max(finished_at) || ' UTC'
                    FROM history.nights) AS "Last run",
                (SELECT string_agg(n || ' ' || status, ', ' ORDER BY n DESC) FROM (
                    SELECT status, count(*) n FROM source_files GROUP BY status)) AS "Files",
                (SELECT count(*) FROM waiting_files) AS "Files waiting",
                (SELECT count(*) FROM internal.samples) AS "Samples",
                (SELECT count(*) FROM (SELECT DISTINCT sha256, source_sheet, source_row
                    FROM quarantine)) AS "Rows in quarantine",
                (SELECT count(*) FROM internal.findings) AS "Findings to review",
                (SELECT value FROM internal.facts WHERE name = 'format_version') AS "Format"
            """)[0]
        )
        models = "region, ll_method, version, pinned, n_used, intercept, slope, r"
        print_table(
            database.records(f"SELECT {models} FROM plastic_limit_models ORDER BY ALL"),
            "Models in force",
        )
    if publishing.is_behind(OutputFolder(out)):
        click.echo(
            "\nNewer work is not yet published: a run is under way, failed, or found lab.duckdb"
            " in use. The next run, or `geocore publish`, completes it."
        )


@click.command(epilog="Example: geocore quarantine --out results --file 'site-a/*'")
@options.out
@click.option("--file", "pattern", default="*", help="Only files whose path fits this pattern.")
@_limit
def quarantine(out: Path, pattern: str, limit: int) -> None:
    """List the rows and files that could not be used, and why."""
    chosen = "(source_file = $1 OR source_file GLOB $1)"
    with published(out) as database:
        cells = "source_file, source_sheet, source_row, subject, field, value, reason, source_cell"
        query = f"SELECT {cells} FROM quarantine WHERE {chosen}"
        _print_some(database, query, limit, "No row is in quarantine.", pattern)
        files = database.records(
            f"""SELECT source_file, status, reason FROM source_files
            QUALIFY delivery = max(delivery) OVER (PARTITION BY source_file)
                AND status IN ('refused', 'partial') AND {chosen}
            ORDER BY delivery DESC LIMIT {limit}""",
            pattern,
        )
        print_table(files, "Files refused or read in part")


@click.command(epilog="Example: geocore log --out results")
@options.out
@_limit
def log(out: Path, limit: int) -> None:
    """List staff's changes, newest first: who, when (UTC) and why."""
    with published(out) as database:
        query = (
            "SELECT made_at, who, command, target, why FROM internal.actions ORDER BY rowid DESC"
        )
        _print_some(database, query, limit, "No changes have been made.")


@click.command(
    epilog='Example: geocore query "SELECT * FROM oedometer_results" --out results --csv'
)
@click.argument("sql")
@options.out
@click.option(
    "--csv", "as_csv", is_flag=True, help="Write every row as UTF-8 CSV, at full precision."
)
@_limit
def query(sql: str, out: Path, as_csv: bool, limit: int) -> None:
    """Run a read-only SQL query."""
    import duckdb

    with published(out) as database:
        try:
            kinds = [statement.type.name for statement in duckdb.extract_statements(sql)]
            if kinds != ["SELECT"]:
                raise WrongUsage("give one SELECT statement: the database is read-only here")
            result = database.connection.execute(sql)
            names = [column[0] for column in result.description]
            if as_csv:
                sys.stdout.reconfigure(encoding="utf-8", newline="")  # type: ignore[union-attr]
                writer = csv.writer(sys.stdout, lineterminator="\n")
                writer.writerow(names)
                while rows := result.fetchmany(10_000):
                    writer.writerows([map(inert, row) for row in rows])
                return
            rows = result.fetchmany(limit + 1)
        except duckdb.Error as error:
            raise WrongUsage(str(error)) from None
    # Columns may share a name.
    labels = [name + " " * names[:place].count(name) for place, name in enumerate(names)]
    print_table([dict(zip(labels, row, strict=True)) for row in rows[:limit]], columns=labels)
    if len(rows) > limit:
        click.echo("There are more: raise --limit, or use --csv.")


@click.command(epilog="Example: geocore show site-a BH1-4 --out results")
@options.project
@options.sample
@options.out
def show(project: str, sample: str, out: Path) -> None:
    """Show a sample or load-test group, with its sources and history."""
    from pipelines.registry import CATALOGUE, WORDS
    from pipelines.store.subjects import find_subject
    from schemas.model import SUBJECT, names

    with published(out) as database:
        _, scope = find_subject(database, project, sample, "sample", "group")
        name = SUBJECT[scope].name

        def rows(view: str, order: str = "", by: str = name) -> list[dict[str, object]]:
            where = f"WHERE project = ? AND {by} = ? {order and f'ORDER BY {order}'}"
            return database.records(
                f"SELECT * EXCLUDE (project, {by}) FROM {view} {where}", project, sample
            )

        codes: list[object] = []
        for table in CATALOGUE.tables.values():
            if (table.scope, table.schema) == (scope, "main") and "flags" in table.columns:
                for row in rows(table.name, ", ".join(names(table.key))):
                    print_fields(row, table.name)
                    codes += [row.get("status"), row.get("rule"), *row["flags"]]  # type: ignore[misc]
        meanings = {
            str(code): WORDS.get(f"codes.{code}") for code in codes if code not in (None, "ok")
        }
        if meanings:
            print_fields(meanings, "Codes")
        if scope == "sample":
            print_table(rows("plastic_limit_points"), "In the regional fit")
        print_table(rows("review_findings", "ALL"), "To review")
        for measurements, stored in CATALOGUE.measurements.items():
            if stored.scope == scope:
                held = rows(f"history.{measurements}", "night, source_file, source_row")
                print_table(
                    [row | {"sha256": str(row["sha256"])[:12]} for row in held],
                    f"Delivered: {measurements}",
                )
        print_table(rows("history.quarantine", "night, source_row", "subject"), "Quarantined")
        print_table(rows("history.actions", "made_at", "subject"), "Changes by staff")
