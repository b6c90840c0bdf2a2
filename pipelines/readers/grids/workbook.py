"""Excel workbooks to sheets."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from pipelines.readers.grids.sheet import Refusal, Sheet, check_area
from pipelines.readers.options import ReadingOptions
from pipelines.readers.reading import Note

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"

_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_TEXT_FORMULA = re.compile(rb't="str"[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, options: ReadingOptions, notes: list[Note]) -> Iterator[Sheet]:
    """Every sheet that can be read; the others get a note."""
    if data.startswith(COMPOUND) and "EncryptedPackage".encode("utf-16-le") in data:
        raise Refusal("encrypted_file")
    try:
        if data.startswith(ZIP):
            _check_archive(data, options, notes)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except BaseException as error:
        raise _refusal(error) from None
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            try:
                sheet = _sheet(book.get_sheet_by_name(entry.name), options)
            except BaseException as error:
                refusal = _refusal(error)
                notes.append(Note(refusal.code, refusal.message, entry.name, lost=True))
            else:
                yield sheet


def _refusal(error: BaseException) -> Refusal:
    # A panic in calamine is no Exception, and has no class that can be imported.
    if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
        raise error
    if isinstance(error, Refusal):
        return error
    if isinstance(error, PasswordError):
        return Refusal("encrypted_file")
    return Refusal("damaged_file", f"The workbook is damaged or cut short ({error}).")


def _check_archive(data: bytes, options: ReadingOptions, notes: list[Note]) -> None:
    """Refuse what would fill the memory before calamine sets that memory aside."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if any(member.flag_bits & 1 for member in members):
            raise Refusal("encrypted_file")
        if not any(member.filename.lower().endswith("workbook.xml") for member in members):
            raise Refusal("unsupported_format")
        size_mb = sum(member.file_size for member in members) / 1e6
        if size_mb > options.max_unpacked_mb:
            message = f"The workbook unpacks to {size_mb:,.1f} MB, above reading.max_unpacked_mb."
            raise Refusal("too_large_unpacked", message)
        unsaved = 0
        for member in members:
            if re.search(r"worksheets.[^/]*\.xml$", member.filename):
                xml = archive.read(member)
                check_area(*_extent(xml), options)
                if b"</f>" in xml:
                    unsaved += len(_UNSAVED_FORMULA.findall(xml)) - len(_TEXT_FORMULA.findall(xml))
    if unsaved:
        message = f"{unsaved} formulas have no saved value; open the workbook and save it again."
        notes.append(Note("formulas_not_calculated", message, lost=True))


def _extent(xml: bytes) -> tuple[int, int]:
    letters, last_row = {b""}, b"0"
    for cell in _FILLED_CELL.finditer(xml):
        column, last_row = cell.groups()
        letters.add(column)
    widest = max(letters, key=lambda name: (len(name), name))
    return int(last_row), sum((letter - 64) * 26**at for at, letter in enumerate(widest[::-1]))


def _sheet(source: CalamineSheet, options: ReadingOptions) -> Sheet:
    last_row, last_column = source.end or (-1, -1)
    check_area(last_row + 1, last_column + 1, options)
    rows, lines = [], []
    for line, cells in enumerate(source.to_python(skip_empty_area=False), start=1):
        row = tuple([cell.strip() if isinstance(cell, str) else _text(cell) for cell in cells])
        if any(row):
            rows.append(row)
            lines.append(line)
    sheet = Sheet.from_rows(source.name, rows, lines)
    sheet.merges = [
        (top + 1, left, bottom + 1, min(right, last_column))
        for (top, left), (bottom, right) in source.merged_cell_ranges or ()
        if left <= last_column
    ]
    return sheet


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # Excel shows no more digits
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell)
