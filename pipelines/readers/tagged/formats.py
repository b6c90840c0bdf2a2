"""Tells the tagged formats apart, and reads each with the settings."""

import gc
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

import pyarrow as pa

from pipelines.readers.ags import syntax
from pipelines.readers.ags.reader import is_ags, read_ags
from pipelines.readers.cells.line_settings import LineSettings
from pipelines.readers.cells.numbers import Style
from pipelines.readers.cells.single import plain, read_number
from pipelines.readers.grids.sheet import Sheet, check_size
from pipelines.readers.options import ReadingOptions
from pipelines.readers.practice import practice_in
from pipelines.readers.reading import Reading
from pipelines.readers.sheets.records.identity import separate_boreholes
from pipelines.readers.tagged.ktg import is_ktg, ktg_lines, read_ktg
from pipelines.readers.tagged.lizheng import is_lizheng, lizheng_lines, read_lizheng
from pipelines.readers.tagged.workbook import ags_tables
from pipelines.registry import AGS, FIELDS, INPUTS, PARTS, WORDS

_REPORTED = frozenset({"void_ratio", *(field.name for kind in PARTS for field in kind.reported)})
_DECIMAL_COMMA = re.compile(r'(?:^|[";\t]) *-?\d+,\d+ *(?:[";\t]|$)', re.MULTILINE)


def read_tagged(text: str, path: PurePosixPath, options: ReadingOptions) -> Reading | None:
    """None if the text is in none of these formats."""
    if not ((ags := is_ags(text)) or (ktg := is_ktg(text)) or is_lizheng(text)):
        return None
    check_size(text.count("\n"), 0, options)
    settings = _settings(options, path, text)
    if ags:
        with _no_collection():
            return _read_ags(syntax.parse(text), text, settings, options)
    lines = list((ktg_lines if ktg else lizheng_lines)(text, settings))
    check_size(0, max((len(line.cells) for line in lines), default=0), options)
    if ktg:
        ended = re.search(r"[\r\n\x1a]\s*$", text[-200:]) is not None
        reading = read_ktg(lines, settings, options.band_tolerance_pct, ended)
    else:
        reading = read_lizheng(lines, settings)
        separate_boreholes(reading)
    reading.practice = "gb"
    return _with_constants(reading, options)


def without_ags(
    sheets: Iterable[Sheet], path: PurePosixPath, options: ReadingOptions, reading: Reading
) -> Iterator[Sheet]:
    """The sheets that hold no AGS groups. The others join `reading` at the end, as one delivery."""
    tables: list[syntax.Table] = []
    for sheet in sheets:
        if found := ags_tables(sheet):
            tables += found
        else:
            yield sheet
    if tables:
        text = "\n".join({cell for t in tables for cells in t.columns.values() for cell in cells})
        ags = _read_ags(syntax.Parsed(tables), text, _settings(options, path, text), options)
        # Beside other sheets, a list of boreholes is no loss.
        reading.notes += [n for n in ags.notes if n.code != "ags_no_tests" or not reading.records]
        reading.records += ags.records
        reading.rows_read += ags.rows_read
        reading.columns += ags.columns
        reading.ledgers += ags.ledgers
        reading.practice = reading.practice or (ags.practice if ags.records else None)


@contextmanager
def _no_collection() -> Iterator[None]:
    """Every row lives until the file is read, so looking for garbage costs a sixth for nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _settings(options: ReadingOptions, path: PurePosixPath, text: str) -> LineSettings:
    style = Style()
    if (mark := options.decimal_mark) != "auto":
        # These formats write decimal points, unless the file shows otherwise.
        style = Style(mark, True, mark == "," and _DECIMAL_COMMA.search(text) is not None)
    return LineSettings(
        columns=options.columns,
        units=options.units,
        values=options.values,
        style=style,
        sample_ids=options.sample_ids,
        origin=str(path),
        reported=_REPORTED,
    )


def _read_ags(
    parsed: syntax.Parsed, text: str, settings: LineSettings, options: ReadingOptions
) -> Reading:
    check_size(0, max((len(table.delivered) for table in parsed.tables), default=0), options)
    reading = read_ags(parsed, AGS, FIELDS, WORDS, settings)
    reading.practice = reading.practice or practice_in(text, ("bs", "astm")) or "bs"
    return _with_constants(reading, options)


def _with_constants(reading: Reading, options: ReadingOptions) -> Reading:
    """A constant stands in for a field that no record of its kind has."""
    for name, value in options.constants.items():
        cell = _typed(value, name)
        has = [part for part in reading.records if name in part.table.column_names]
        given = {part.kind for part in has if part.table[name].null_count < len(part.table)}
        # A sample's place is the same in every kind.
        if given and name in INPUTS["sample"].fields:
            continue
        for at, part in enumerate(reading.records):
            fields = INPUTS["sample" if part.kind in ("reported", "other") else part.kind].fields
            if name in fields and part.kind not in given and cell is not None:
                table = part.table.select([n for n in part.table.column_names if n != name])
                table = table.append_column(name, pa.repeat(cell, len(table)))
                reading.records[at] = replace(part, table=table)
    return reading


def _typed(value: str | float, name: str) -> pa.Scalar | None:
    field = FIELDS[name]
    if field.type == "DOUBLE":
        number = plain(read_number(str(value), field))
        return None if number is None else pa.scalar(number)
    if field.type == "BOOLEAN":
        return pa.scalar(str(value).lower() in ("true", "yes", "1", "是"))
    said = f"{value:g}" if isinstance(value, float) else str(value)
    known = (each.name for each in field.values if said.casefold() in (each.zh, *each.spellings))
    return pa.scalar(next(known, said))
