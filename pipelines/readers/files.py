"""One file in, one `Reading` out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

import pyarrow as pa

from pipelines.readers.cells import arrays
from pipelines.readers.grids.archive import check_file_size, is_archive, members
from pipelines.readers.grids.decoding import decode
from pipelines.readers.grids.delimited import read_delimited
from pipelines.readers.grids.last_line import check_last_line
from pipelines.readers.grids.packages import ZIP
from pipelines.readers.grids.sheet import Refusal, Sheet
from pipelines.readers.grids.workbook import MARKUP, read_markup, read_workbook
from pipelines.readers.grids.xls import is_xls
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions
from pipelines.readers.practice import practice_in, words_at_ends
from pipelines.readers.reading import Note, Reading, Records
from pipelines.readers.sheets.own_workbook import read_own_sheet
from pipelines.readers.sheets.records.identity import separate_boreholes, unify_ids
from pipelines.readers.sheets.records.wide import prefer_readings
from pipelines.readers.sheets.tables import SheetReader
from pipelines.readers.sheets.vocabulary.words import is_name
from pipelines.readers.tagged.formats import read_tagged, without_ags

_OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc", b"{\\rtf")


def read_file(data: bytes, path: PurePosixPath, options: ReadingOptions) -> Reading:
    """A file's records, or a note that says why it has none. `path` is relative to the inbox."""
    try:
        check_file_size(len(data), options)
        if is_archive(data):
            reading = _read_archive(data, path, options)
        else:
            reading = _read(data, path, options.for_file(path))
    except Refusal as refusal:
        return Reading(notes=[Note(refusal.code, refusal.message, lost=True)])
    except Exception as error:  # One file must never stop the night.
        message = tell("grid_unreadable", detail=f"{type(error).__name__}: {error}")
        return Reading(notes=[Note("unreadable_file", message, lost=True)])
    if not reading.records and not any(note.lost for note in reading.notes):
        reading.notes = [
            replace(note, lost=note.code != "encoding_assumed") for note in reading.notes
        ]
        if not any(note.lost for note in reading.notes):
            reading.notes.append(Note("empty_file", tell("grid_empty"), lost=True))
    return reading


def _read_archive(data: bytes, path: PurePosixPath, options: ReadingOptions) -> Reading:
    """Each member is read as if it lay in the inbox, and stands in the names of its sheets."""
    whole, practices = Reading(), Counter[str]()
    for name, place, content in members(data, path, options.for_file(path)):
        if isinstance(content, Refusal):
            whole.notes.append(Note(content.code, content.message, name, lost=True))
            continue
        # What is set for the archive holds for its members.
        files = tuple(
            replace(entry, pattern="*")
            if entry.matches(path) or entry.matches(path / name)
            else entry
            for entry in options.files
        )
        part = read_file(content, place, replace(options, files=files))
        whole.records += (replace(each, sheet=_within(name, each.sheet)) for each in part.records)
        whole.notes += (replace(each, sheet=_within(name, each.sheet)) for each in part.notes)
        whole.columns += (replace(each, sheet=_within(name, each.sheet)) for each in part.columns)
        for ledger in part.ledgers:
            ledger.sheet = _within(name, ledger.sheet)
        whole.ledgers += part.ledgers
        whole.rows_read += part.rows_read
        practices.update([part.practice] if part.practice else [])
    whole.practice = max(practices, key=practices.__getitem__, default=None)
    return whole


def _within(member: str, sheet: str) -> str:
    return f"{member}:{sheet}" if sheet else member


def _read(data: bytes, path: PurePosixPath, options: ReadingOptions) -> Reading:
    if data.startswith(_OTHER_FORMATS):
        raise Refusal("unsupported_format", tell("grid_other_format"))
    reading = Reading()
    if data.startswith(ZIP) or is_xls(data):
        sheets = read_workbook(data, options, reading)
    else:
        text, assumed = decode(data, options.encoding)
        if tagged := read_tagged(text, path, options):
            reading = tagged
        if assumed:
            message = tell("grid_encoding_assumed", encoding=assumed)
            reading.notes.append(Note("encoding_assumed", message))
        if tagged:
            return _with_project(reading, path)
        sheets = _text_sheets(data, text, options, reading)
    said, reader = [], SheetReader(path, options, reading)
    for sheet in without_ags(sheets, path, options, reading):
        if len(sheet) and (sheet.delimiter or not read_own_sheet(sheet, reading)):
            reader.read(sheet)
            said.append(words_at_ends(sheet))
    unify_ids(_with_project(reading, path))
    separate_boreholes(reading)
    prefer_readings(reading)
    reading.practice = reading.practice or practice_in(" ".join(said))
    return reading


def _text_sheets(
    data: bytes, text: str, options: ReadingOptions, reading: Reading
) -> Iterator[Sheet]:
    def decode_part(part: bytes, declared: str) -> str:
        return decode(part, options.encoding, declared)[0]

    if MARKUP.match(text):
        return read_markup(data, text, decode_part, options, reading)
    sheet = read_delimited(text, options, is_name)
    unended = len(sheet) and not text.endswith("\n") and text[-1] not in '" \t'
    if unended and (note := check_last_line(sheet)):
        reading.notes.append(note)
    return iter([sheet])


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
