"""One file in, one `Reading` out."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import pyarrow as pa

from pipelines.readers.cells import arrays
from pipelines.readers.decoding import decode
from pipelines.readers.grids.delimited import read_delimited
from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.grids.workbook import COMPOUND, ZIP, read_workbook
from pipelines.readers.options import ReadingOptions
from pipelines.readers.practice import practice_in, words_at_ends
from pipelines.readers.reading import Note, Reading, Records
from pipelines.readers.sheets.identity import separate_boreholes
from pipelines.readers.sheets.own_workbook import read_own_sheet
from pipelines.readers.sheets.tables import read_sheet
from pipelines.readers.sheets.wide import prefer_readings
from pipelines.readers.sheets.words import is_name
from pipelines.readers.tagged.formats import read_tagged, without_ags

_OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc", b"{\\rtf")
_MARKUP = re.compile(r"\s*(?:<\?xml|<!doctype|<html|<table|mime-version:)", re.IGNORECASE)


def read_file(data: bytes, path: PurePosixPath, options: ReadingOptions) -> Reading:
    """A file's records, or a note that says why it has none. `path` is relative to the inbox."""
    try:
        reading = _read(data, path, options.for_file(path))
    except Refusal as refusal:
        return Reading(notes=[Note(refusal.code, refusal.message, lost=True)])
    except Exception as error:  # One file must never stop the night.
        message = f"The file could not be read ({type(error).__name__}: {error})."
        return Reading(notes=[Note("unreadable_file", message, lost=True)])
    if not reading.records and not any(note.lost for note in reading.notes):
        reading.notes = [
            replace(note, lost=note.code != "encoding_assumed") for note in reading.notes
        ]
        if not any(note.lost for note in reading.notes):
            reading.notes.append(Note("empty_file", "The file holds no data.", lost=True))
    return reading


def _read(data: bytes, path: PurePosixPath, options: ReadingOptions) -> Reading:
    if len(data) > options.max_file_mb * 1e6:
        message = f"The file has {len(data) / 1e6:,.1f} MB, above reading.max_file_mb."
        raise Refusal("file_too_large", message)
    if data.startswith(_OTHER_FORMATS):
        raise Refusal("unsupported_format")
    reading = Reading()
    if data.startswith((ZIP, COMPOUND)):
        sheets = read_workbook(data, options, reading.notes)
    else:
        text, assumed = decode(data, options.encoding)
        if _MARKUP.match(text):
            raise Refusal("unsupported_format")
        if tagged := read_tagged(text, path, options):
            reading = tagged
        if assumed:
            message = f"The text is not Unicode and was read as {assumed}; see reading.encoding."
            reading.notes.append(Note("encoding_assumed", message))
        if tagged:
            return _with_project(reading, path)
        sheets = iter([read_delimited(text, options, is_name)])
    said = []
    for sheet in without_ags(sheets, path, options, reading):
        if len(sheet) and (sheet.delimiter or not read_own_sheet(sheet, reading)):
            read_sheet(sheet, str(path), options, reading)
            said.append(words_at_ends(sheet))
    separate_boreholes(_with_project(reading, path))
    prefer_readings(reading)
    reading.practice = reading.practice or practice_in(" ".join(said))
    return reading


def _with_project(reading: Reading, path: PurePosixPath) -> Reading:
    reading.records = [_filled(part, path.parent.name or path.stem) for part in reading.records]
    return reading


def _filled(records: Records, project: str) -> Records:
    table = records.table
    if "project" not in table.column_names:
        table = table.append_column("project", arrays.constant(project, len(table)))
    elif table["project"].null_count:
        filled = table["project"].cast(pa.string()).fill_null(project)
        table = table.set_column(table.column_names.index("project"), "project", filled)
    return replace(records, table=table)
