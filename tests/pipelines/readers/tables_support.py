"""Build small synthetic files, and see them as the pipeline does."""

import io
from pathlib import PurePosixPath

import xlsxwriter

from pipelines.night.validation import validate
from pipelines.readers.fates import Fate
from pipelines.readers.files import read_file
from pipelines.readers.options import ReadingOptions
from pipelines.registry import WORDS


def read(content, path="site.csv", **options):
    """Read a file, and check what must hold for every reading."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    reading = read_file(data, PurePosixPath(path), ReadingOptions(**options))
    codes = {note.code for note in reading.notes}
    assert "unreadable_file" not in codes, reading.notes
    codes |= {cell.code for part in reading.records for cell in part.bad_cells}
    assert codes <= WORDS.table("codes").keys()
    assert reading.records or lost(reading)
    seen = {
        (part.sheet, row["source_row"], row.get("source_part"))
        for part in reading.records
        for row in part.table.to_pylist()
    }
    assert len(seen) == reading.rows_read
    assert [cell for ledger in reading.ledgers for cell in ledger.cells(Fate.OPEN)] == []
    return reading


def rows(reading, kind, *fields):
    found = [
        tuple(row.get(name) for name in fields)
        for part in reading.records
        if part.kind == kind
        for row in part.table.to_pylist()
    ]
    return found if len(fields) > 1 else [value for (value,) in found]


def everything(reading):
    return sorted(
        repr((part.kind, sorted((k, v) for k, v in row.items() if v is not None)))
        for part in reading.records
        for row in part.table.drop_columns("source_row").to_pylist()
    )


def lost(reading):
    return [note.code for note in reading.notes if note.lost]


def quarantine(reading):
    faults = validate({0: reading}).quarantine
    return sorted(zip(faults["source_row"], faults["field"], faults["code"], strict=True))


def grid(text):
    """Rows from lines with | between cells; what looks like a number becomes one."""

    def typed(cell):
        return float(cell) if cell.replace(".", "", 1).isdecimal() else cell

    return [[typed(cell.strip()) for cell in line.split("|")] for line in text.strip().splitlines()]


def workbook(merges=(), **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "d-mmm"}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for span in merges:
                sheet.merge_range(span, "")
            for at, row in enumerate(grid(cells) if isinstance(cells, str) else cells):
                sheet.write_row(at, 0, row)
    return content.getvalue()
