"""A worker's share of the reading: bytes in, validated rows out."""

import json
from collections.abc import Mapping
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import pandas as pd

from pipelines.night.accounting import unaccounted
from pipelines.night.memory import release_memory
from pipelines.night.validation import Validated, validate
from pipelines.readers.files import read_file
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions
from pipelines.readers.reading import Note, Reading
from pipelines.registry import CATALOGUE
from pipelines.report.excerpt import excerpts
from pipelines.text.storable import storable
from schemas.samples import DETAILS

_NOTE = ["reading_key", "source_sheet", "code", "message", "message_zh", "lost"]
_UNREAD = ["reading_key", "source_sheet", "header", "n_values", "suggestion", "setting"]


@dataclass(frozen=True)
class ReadingTask:
    # By reading key: the name, and the content unless it was too large to fetch.
    files: dict[int, tuple[str, bytes | None]]
    options: ReadingOptions


@dataclass(frozen=True)
class ReadingOutcome:
    validated: Validated
    files: pd.DataFrame
    # Rows for the store's own tables, by name.
    about: dict[str, pd.DataFrame]


def _read(name: str, content: bytes | None, options: ReadingOptions) -> Reading:
    if content is not None:
        return read_file(content, PurePosixPath(name), options)
    message = tell("too_large_to_fetch", mb=f"{options.max_file_mb:g}")
    return Reading(notes=[Note("file_too_large", message, lost=True)])


def _verdict(reading: Reading) -> tuple[str, str | None]:
    lost = [f"{n.sheet}: {n.message}" if n.sheet else n.message for n in reading.notes if n.lost]
    if not lost:
        return "ok", None
    return "partial" if reading.rows_read else "refused", "\n".join(map(storable, lost))


def _without_blanks(table: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Most optional fields are never given, and would be most of what a worker sends back."""
    stored = CATALOGUE.measurements[table]
    optional = {field.name for field in stored.fields if field not in stored.key}
    blank = {name for name in optional if rows[name].isna().all()}
    return pd.DataFrame({name: rows[name] for name in rows if name not in blank}, copy=False)


def _notes(readings: Mapping[int, Reading]) -> pd.DataFrame:
    def row(note: Note) -> tuple[object, ...]:
        chinese = storable(getattr(note.message, "zh", "")) or None
        return storable(note.sheet), note.code, storable(note.message), chinese, note.lost

    rows = [(key, *row(note)) for key, each in readings.items() for note in each.notes]
    return pd.DataFrame(rows, columns=_NOTE)


def _unread(readings: Mapping[int, Reading]) -> pd.DataFrame:
    """A header that stands several times in a sheet is listed once."""
    rows = [
        (
            *(key, storable(c.sheet), storable(c.header or c.position), c.n_values),
            *(c.likely_field or None, storable(c.setting) or None),
        )
        for key, each in readings.items()
        for c in each.columns
        if c.n_values and not c.meaning
    ]
    columns = pd.DataFrame(rows, columns=_UNREAD).groupby(_UNREAD[:3], as_index=False, sort=False)
    return columns.agg({"n_values": "sum", "suggestion": "first", "setting": "first"})


def assess(readings: Mapping[int, Reading]) -> ReadingOutcome:
    """Validate, and add a note to each reading whose rows or cells are not all accounted for."""
    validated = validate(readings)
    counts = validated.counts
    found = counts["rows_accepted"] + counts["rows_quarantined"]
    for reading, seen in zip(readings.values(), found, strict=True):
        if seen != reading.rows_read:
            message = tell("rows_unaccounted", read=reading.rows_read, seen=seen)
            reading.notes.append(Note("rows_unaccounted", message, lost=True))
        if reading.records:
            reading.notes += unaccounted(reading.ledgers)
    verdicts = pd.DataFrame(map(_verdict, readings.values()), columns=["status", "reason"])
    files, unread = counts.join(verdicts), _unread(readings)
    troubled = (files["status"] != "ok") | (files["rows_quarantined"] > 0)
    troubled |= files["reading_key"].isin(unread["reading_key"][unread["suggestion"].notna()])
    sheets = [
        (key, json.dumps(excerpts(readings[key].ledgers), ensure_ascii=False))
        for key in files["reading_key"][troubled]
    ]
    details = validated.accepted.get(DETAILS.name, pd.DataFrame(columns=["reading_key", "project"]))
    projects = details[["reading_key", "project"]].drop_duplicates()
    practices = projects["reading_key"].map({key: each.practice for key, each in readings.items()})
    filled = {name: _without_blanks(name, rows) for name, rows in validated.accepted.items()}
    about = {
        "notes": _notes(readings),
        "unread": unread,
        "excerpts": pd.DataFrame(sheets, columns=["reading_key", "sheets"]),
        "project_files": projects.assign(practice=practices),
    }
    return ReadingOutcome(replace(validated, accepted=filled), files, about)


def read_files(task: ReadingTask) -> ReadingOutcome:
    readings = {key: _read(*file, task.options) for key, file in task.files.items()}
    release_memory()
    outcome = assess(readings)
    del readings
    release_memory()
    return outcome


def refusal(error: Exception) -> Reading:
    """In place of a file on which something went wrong that no reader foresaw."""
    if isinstance(error, BrokenExecutor):
        return Reading(notes=[Note("worker_died", tell("worker_died"), lost=True)])
    message = tell("unexpected_error", cause=storable(f"{type(error).__name__}: {error}", 300))
    return Reading(notes=[Note("unreadable_file", message, lost=True)])
