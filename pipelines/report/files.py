"""A page for each file with a problem: what went wrong, what to do, and the sheets themselves."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from markupsafe import Markup

from pipelines.report.excerpt import Excerpt
from pipelines.report.grid import lay_out
from pipelines.report.pages import PACKAGE, Pages
from pipelines.report.snippets import snippet
from pipelines.store.database import Database
from pipelines.text.filenames import safe_name

# The quarantine's entries that a page can explain.
MOST_BAD_CELLS = 2000
_FILES_AT_ONCE = 200

Row = dict[str, Any]


@dataclass(frozen=True)
class Delivery:
    """One file's rows of `source_files`, `source_notes`, `unread_columns` and `quarantine`."""

    file: Row
    notes: list[Row]
    unread: list[Row]
    bad_cells: list[Row]
    sheets: list[Excerpt]


def file_page(pages: Pages, delivery: Delivery, settings: str, *, alone: bool = False) -> bytes:
    """A page that stands `alone` carries its own styles, and links to no report."""
    near_misses = [column for column in delivery.unread if column["suggestion"]]
    grids = []
    for excerpt in delivery.sheets:
        reasons = {
            bad["source_cell"]: pages.told(bad["reason"], bad["reason_zh"])
            for bad in delivery.bad_cells
            if bad["source_sheet"] == excerpt["sheet"]
        }
        likely = {
            column["header"]: column["suggestion"]
            for column in near_misses
            if column["source_sheet"] == excerpt["sheet"]
        }
        grids.append(lay_out(pages, excerpt, reasons, likely))
    styles = PACKAGE.joinpath("static", "report.css").read_text(encoding="utf-8") if alone else ""
    text = pages.templates.get_template("file.html").render(
        file=delivery.file,
        notes=sorted(delivery.notes, key=lambda note: not note["lost"]),
        near_misses=near_misses,
        snippet=snippet((column["setting"] for column in near_misses), settings),
        kept=[column for column in delivery.unread if not column["suggestion"]],
        bad_cells=delivery.bad_cells,
        grids=grids,
        styles=Markup(styles),
    )
    return text.encode("utf-8")


def write_files(database: Database, pages: Pages, revision: int) -> list[Row]:
    """Returns the files that have a page. Its name changes whenever its content would."""
    files = database.records("""SELECT r.*, coalesce(n_bad, 0) AS n_bad,
            coalesce(n_near, 0) AS n_near
        FROM internal.readings r
        LEFT JOIN (SELECT reading_key, count(*) AS n_bad FROM internal.rejected
            WHERE state = 'current' GROUP BY ALL) USING (reading_key)
        LEFT JOIN (SELECT source_file, sha256, count(suggestion) AS n_near FROM unread_columns
            GROUP BY ALL) USING (source_file, sha256)
        WHERE state = 'current' AND (status <> 'ok' OR n_bad > 0 OR n_near > 0)
        ORDER BY delivery DESC""")
    settings = database.fact("settings") or ""
    for file in files:
        basis = [file[name] for name in ("source_file", "sha256", "size", "digest", "reason")]
        basis += [file["reader_revision"], file["n_bad"], file["n_near"] and settings]
        stem = PurePosixPath(file["source_file"]).name.ljust(32, "_")
        file["page"] = f"{safe_name(stem, repr([basis, pages.words.language, revision]))}.html"
    missing = pages.keep_only("files", [file["page"] for file in files])
    stale = [file for file in files if file["page"] in missing]
    for start in range(0, len(stale), _FILES_AT_ONCE):
        for delivery in _fetch(database, stale[start : start + _FILES_AT_ONCE]):
            pages.write(f"files/{delivery.file['page']}", file_page(pages, delivery, settings))
    return files


def _fetch(database: Database, files: list[Row]) -> list[Delivery]:
    keys = [file["reading_key"] for file in files]

    def by_file(table: str, rest: str) -> defaultdict[int, list[Row]]:
        found = defaultdict(list)
        for row in database.records(f"FROM internal.{table} WHERE reading_key IN {keys} {rest}"):
            found[row["reading_key"]].append(row)
        return found

    notes = by_file("notes", "ORDER BY source_sheet, code, message")
    unread = by_file("unread", "ORDER BY rowid")
    order = "ORDER BY source_sheet, source_row, field, value, code"
    bad_cells = by_file(
        "rejected",
        f"""AND state = 'current' QUALIFY row_number() OVER (PARTITION BY reading_key {order})
            <= {MOST_BAD_CELLS} {order}""",
    )
    excerpts = by_file("excerpts", "")
    sheets = {key: [s for row in excerpts[key] for s in json.loads(row["sheets"])] for key in keys}
    return [
        Delivery(file, notes[key], unread[key], bad_cells[key], sheets[key])
        for key, file in zip(keys, files, strict=True)
    ]
