"""Delimited text to a sheet."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import compress, count, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from pipelines.readers.cells.arrays import end_bytes, given
from pipelines.readers.grids.grid import Grid
from pipelines.readers.grids.sheet import Row, Sheet, check_area, check_size
from pipelines.readers.options import ReadingOptions

_DELIMITERS = (",", ";", "\t", "|", "，", "；")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_HEAD_LINES = 60
_LARGE = 30_000
_BLANKS = " \t\n\x0b\x0c\xa0\u2007\u2009\u200b\u202f\u3000"

_Record = tuple[int, list[str]]


def read_delimited(text: str, options: ReadingOptions, is_name: Callable[[str], bool]) -> Sheet:
    """`is_name` says whether a cell is a known header."""
    declared = _DECLARED.match(text)
    if declared and declared[1] != '"':
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _sniff(text[:_LARGE].split("\n", _HEAD_LINES)[:_HEAD_LINES], is_name)
    sheet = _read_regular(text, delimiter, options) if len(text) > _LARGE else None
    if sheet is None:
        check_size(text.count("\n"), 0, options)
        sheet = _sheet(_records(text.split("\n"), delimiter), options)
    sheet.delimiter = delimiter
    return sheet


def _sniff(lines: list[str], is_name: Callable[[str], bool]) -> str:
    """The delimiter that makes most of a line into headers, else that most lines agree on."""
    head = "\n".join(lines)
    present = [mark for mark in _DELIMITERS if mark in head]
    if len(present) == 1 and present[0] in lines[0]:
        return present[0]

    def merit(mark: str) -> tuple[int, int]:
        rows = [cells for line in lines[:20] if len(cells := _split(line, mark)) > 1]
        names = max((sum(is_name(cell.strip()) for cell in cells) for cells in rows), default=0)
        return names, max(Counter(map(len, rows)).values(), default=0)

    best = max(present, key=merit, default=",")
    return " " if merit(best)[0] == 0 and merit(" ")[0] > 1 else best


def _split(line: str, delimiter: str) -> list[str]:
    """One line alone, where a quote counts only if it is closed."""
    if delimiter == " ":
        return re.split(r"\s{2,}" if re.search(r"[^\W\d] [(\[]", line) else r"\s+", line.strip())
    if '"' not in line or line.count('"') % 2 or len(line) > csv.field_size_limit():
        return line.split(delimiter)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _records(lines: list[str], delimiter: str) -> Iterator[_Record]:
    """Each record's first line and cells. A stray quote never swallows the rows below it."""
    at = width = 0
    while at < len(lines):
        cells, used = _split(lines[at], delimiter), 1
        if lines[at].count('"') % 2:
            cells, used = _continued(lines[at : at + 200], delimiter, width) or (cells, 1)
        yield at + 1, cells
        at, width = at + used, len(cells) if len(cells) > 1 else width


def _continued(lines: list[str], delimiter: str, width: int) -> tuple[list[str], int] | None:
    source = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    used = reader.line_num
    whole_rows = all(line.count(delimiter) + 1 == width for line in lines[:used])
    return None if used > 1 and width > 1 and whole_rows else (cells, used)


def _sheet(records: Iterable[_Record], options: ReadingOptions) -> Sheet:
    rows: list[Row] = []
    lines, widths = [], []
    # A spreadsheet pads every line out to its farthest cell.
    padded = Grid(options)
    for line, cells in records:
        if len(cells) > options.max_columns:
            row = tuple(cell.strip(_BLANKS) for cell in cells if cell)
            for position, cell in zip(compress(count(), cells), row, strict=True):
                padded.put(line, position, cell)
        else:
            row = tuple([cell.strip(_BLANKS) for cell in cells])
        if any(row):
            rows.append(row if len(cells) <= options.max_columns else ())
            lines.append(line)
            widths.append(len(cells))
    if max(widths, default=0) > options.max_columns:
        for line, row in zip(lines, rows, strict=True):
            for position, cell in enumerate(row):
                padded.put(line, position, cell)
        sheet = padded.sheet("")
        own = np.array(widths)[np.searchsorted(lines, sheet.lines)]
        sheet.widths = np.searchsorted(sheet.positions, own)
        return sheet
    if rows:
        check_area(len(rows), max(map(len, rows)), options)
    sheet = Sheet.from_rows("", rows, lines)
    sheet.widths = np.array(widths, np.int64)
    return sheet


def _read_regular(text: str, delimiter: str, options: ReadingOptions) -> Sheet | None:
    """The quick way, where below the first lines each line is one row of the same width."""
    lines = text[:_LARGE].split("\n")[:-1]
    records = list(islice(_records(lines, delimiter), _HEAD_LINES + 1))
    if len(records) < 2 or delimiter not in ",;\t|":
        return None
    first_line = records.pop()[0]
    head = _sheet(records, options)
    if head.widths is None or not len(head) or head.widths[-1] != len(head.columns):
        return None
    if any(len(cells) > options.max_columns for _, cells in records):
        return None
    content = text.encode("utf-8")
    skipped = len("\n".join(lines[: first_line - 1]).encode("utf-8")) + 1
    size = content.count(b"\n", skipped) + (not content.endswith(b"\n"))
    check_size(size + first_line - 1, 0, options)
    names = [str(at) for at in range(len(head.columns))]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)[skipped:]),
            arrow_csv.ReadOptions(use_threads=False, column_names=names),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != size or (b'"' in content and f'{delimiter} "'.encode() in content):
        return None
    columns = [
        _trimmed(pa.concat_arrays([top, *rest.chunks]))
        for top, rest in zip(head.columns, table.columns, strict=True)
    ]
    numbers = np.concatenate([head.lines, np.arange(first_line, first_line + size)])
    widths = np.concatenate([head.widths, np.full(size, len(names))])
    if all(cells.null_count for cells in columns):
        filled = np.logical_or.reduce([given(cells) for cells in columns])
        columns = [cells.filter(filled) for cells in columns]
        numbers, widths = numbers[filled], widths[filled]
    return Sheet("", columns, numbers, head.head, widths=widths)


def _trimmed(cells: pa.Array) -> pa.Array:
    first, last = end_bytes(cells)
    if not (given(cells) & ((first <= 32) | (first > 127) | (last <= 32) | (last > 127))).any():
        return cells
    cells = pc.utf8_trim(cells, _BLANKS)
    return pc.if_else(pc.equal(cells, ""), None, cells)
