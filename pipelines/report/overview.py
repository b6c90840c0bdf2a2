"""The front page: whether the night needs anyone, and why."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from pipelines.report.catalogue import Project
from pipelines.report.pages import LIST_LIMIT, Pages
from pipelines.report.regions import Method
from pipelines.report.snippets import snippet
from pipelines.store.database import Database

_HEADERS_SHOWN = 12


@dataclass(frozen=True)
class Night:
    number: int
    time_zone: str
    # What the operator should be told.
    messages: list[str]


@dataclass(frozen=True)
class Listing:
    """The first rows of a list, its length, and how much of it is from the nights reported."""

    rows: list[dict[str, Any]]
    total: int
    new: int


def _listing(database: Database, query: str, new: str, order: str) -> Listing:
    rows = f"SELECT *, coalesce({new}, false) AS new FROM ({query})"
    total, fresh = database.rows(f"SELECT count(*), count(*) FILTER (new) FROM ({rows})")[0]
    first = f"{rows} ORDER BY new DESC, {order} LIMIT {LIST_LIMIT}"
    return Listing(database.records(first) if total else [], total, fresh)


def _deliveries(database: Database, tonight: str) -> dict[str, Any]:
    arrived = f"FROM source_files WHERE {tonight}"
    unread = """SELECT f.*, n.notes FROM source_files f LEFT JOIN (
            SELECT delivery, list({'code': code, 'sheet': source_sheet, 'message': message,
                'zh': message_zh} ORDER BY source_sheet, code, message) AS notes
            FROM internal.notes JOIN internal.readings USING (reading_key)
            WHERE lost AND state = 'current' GROUP BY delivery) n USING (delivery)
        WHERE status IN ('refused', 'partial')"""
    notes = f"""SELECT code, count(DISTINCT source_file) AS files,
            arg_min(source_file, (source_file, message)) AS source_file,
            arg_min(message, (source_file, message)) AS message,
            arg_min_null(message_zh, (source_file, message)) AS message_zh
        FROM source_notes WHERE {tonight} AND NOT lost GROUP BY code"""
    counts = database.records(f"""SELECT coalesce(sum(rows_read), 0) AS read,
        coalesce(sum(rows_accepted), 0) AS accepted,
        coalesce(sum(rows_quarantined), 0) AS quarantined {arrived}""")[0]
    return {
        "counts": counts,
        "arrived": _listing(database, arrived, "true", "status = 'ok', rows_quarantined = 0, 1"),
        "copies": database.value(f"SELECT count(*) FROM history.file_copies WHERE {tonight}"),
        "notes": _listing(database, notes, "true", "code"),
        "unread": _listing(database, unread, tonight, "status DESC, delivery DESC"),
        "waiting": _listing(database, "FROM waiting_files", "true", "source_file"),
        # A few cells stand for each fault of a file, so that one bad column hides no other.
        "quarantine": _listing(
            database,
            """SELECT *, count(*) OVER (PARTITION BY night, source_file, field, code) AS cells
            FROM quarantine QUALIFY row_number() OVER (PARTITION BY night, source_file, field, code
                ORDER BY source_sheet, source_row, value) <= 3""",
            tonight,
            "night DESC, source_file, field, code, source_sheet, source_row",
        ),
        "bad_cells": database.records(
            f"""SELECT count(*) AS total, count(*) FILTER ({tonight}) AS new FROM quarantine"""
        )[0],
    }


def _unread_columns(database: Database, tonight: str) -> dict[str, Any]:
    """A near miss is listed once, however many files have it. The rest get a line a file."""
    newest = "ORDER BY night DESC, source_file, source_sheet"
    missed = f"""SELECT header, suggestion, setting, sum(n_values) AS n_values, max(night) AS night,
            count(DISTINCT source_file) AS files, first(source_file {newest}) AS source_file,
            first(sha256 {newest}) AS sha256
        FROM unread_columns WHERE suggestion IS NOT NULL GROUP BY header, suggestion, setting"""
    kept = f"""SELECT source_file, sha256, count(DISTINCT header) AS n,
            list_sort(list(DISTINCT header))[:{_HEADERS_SHOWN}] AS headers
        FROM unread_columns WHERE suggestion IS NULL AND {tonight} GROUP BY source_file, sha256"""
    near_misses = _listing(database, missed, tonight, "header, suggestion, setting")
    settings = database.fact("settings") or ""
    return {
        "near_misses": near_misses,
        "snippet": snippet((row["setting"] for row in near_misses.rows), settings),
        "kept": _listing(database, kept, "true", "source_file"),
    }


def _review(database: Database, tonight: str) -> dict[str, Any]:
    """Findings count as new if their sample or group was delivered in the nights reported."""
    # The bound lets DuckDB skip the tests of earlier nights.
    first = database.value(f"SELECT min(reading_key) FROM internal.readings WHERE {tonight}")
    database.run(f"""CREATE OR REPLACE TEMP TABLE report_arrivals AS
        SELECT DISTINCT subject_key FROM internal.tests WHERE reading_key >= {first or "NULL"}
            AND reading_key IN (SELECT reading_key FROM internal.readings WHERE {tonight})""")
    database.run("""CREATE OR REPLACE TEMP TABLE report_findings AS
        SELECT project, code, subject_key IN (FROM report_arrivals) AS fresh, count(*) AS findings,
            min(subject) AS subject
        FROM internal.findings JOIN internal.subjects USING (subject_key) GROUP BY 1, 2, 3""")
    by_project = "SELECT project, sum(findings) FROM report_findings GROUP BY 1"
    delivered = """SELECT DISTINCT project FROM internal.subjects
        WHERE subject_key IN (FROM report_arrivals)"""
    counts = """SELECT coalesce(sum(findings), 0) AS total,
        coalesce(sum(findings) FILTER (fresh), 0) AS new FROM report_findings"""
    return {
        "findings": _listing(database, "FROM report_findings", "fresh", "findings DESC, 1, 2"),
        "n_findings": database.records(counts)[0],
        "findings_in": dict(database.rows(by_project)),
        "delivered": {project for (project,) in database.rows(delivered)},
    }


def _local_time(moment: datetime, zone: str) -> str:
    return f"{moment.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M} {zone}"


def write_overview(
    database: Database,
    pages: Pages,
    night: Night,
    projects: list[Project],
    regions: dict[str, list[Method]],
    files: list[dict[str, Any]],
) -> None:
    first_night = min(int(database.fact("report_from_night") or 1), night.number)
    tonight = f"night >= {first_night}"
    review = _review(database, tonight)
    methods = [method for each in regions.values() for method in each]
    refitted = [m for m in methods if m.versions and m.versions[0]["night"] >= first_night]
    pinned = [m for m in methods if m.in_force and m.in_force["pinned"] and m not in refitted]
    pages.render("projects.html", "projects.html", projects=projects, **review)
    pages.render("files.html", "files.html", files=files)
    pages.render(
        "index.html",
        "index.html",
        first_night=first_night,
        night=night.number,
        started=database.value("SELECT max(started_at) FROM internal.nights"),
        local_time=partial(_local_time, zone=night.time_zone),
        messages=night.messages,
        **_deliveries(database, tonight),
        **review,
        **_unread_columns(database, tonight),
        file_pages={(file["source_file"], file["sha256"]): file["page"] for file in files},
        refitted=refitted,
        failed=[method for method in refitted if method.versions[0]["status"] != "ok"],
        pinned=pinned,
        actions=_listing(database, "FROM history.actions", "true", "made_at DESC, command, target"),
        projects=sorted(projects, key=lambda project: project.name not in review["delivered"]),
        methods=methods,
    )
