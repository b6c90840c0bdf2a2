"""Excel's .xls, record by record as [MS-XLS] gives them.

The libraries for it show either no formats or no formulas.
"""

import codecs
import io
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from struct import Struct, iter_unpack, unpack_from

from olefile import OleFileIO

from pipelines.readers.grids.binary import error_text, short_number
from pipelines.readers.grids.decoding import decode
from pipelines.readers.grids.formats import Show, plain, styles
from pipelines.readers.grids.grid import Grid, Tab
from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.grids.xls_early import (
    FORMAT,
    FORMULA,
    FORMULA_TEXT,
    NUMBER,
    STYLE,
    TEXT,
    TRUTH_OR_ERROR,
    Record,
    as_excel_5,
)
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions

_COMPOUND = b"\xd0\xcf\x11\xe0"
# Records with no container around them begin a sheet or a book.
_BARE = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x14]\x00..[\x05\x10]\x00", re.S)
# The version of Excel, by the kind of record that begins a part.
_BOF = {0x09: 2, 0x209: 3, 0x409: 4, 0x809: 5}
_WORKSHEET = b"\x10\x00"
_EOF, _CONTINUE = 0x0A, 0x3C
_WESTERN = (367, 1200, 1252, 32769)
_PASSWORD, _CODE_PAGE, _DATE_1904, _COUNTRY, _WRITER = 0x2F, 0x42, 0x22, 0x8C, 0x5C
_SHEET, _SHARED_TEXTS = 0x85, 0xFC
_RK, _RKS, _SHARED_TEXT, _RICH_TEXT = 0x27E, 0xBD, 0xFD, 0xD6
_FORMULAS = (FORMULA, 0x206, 0x406)
_ROW, _COLUMNS, _MERGES = 0x208, 0x7D, 0xE5
_HEADER, _WHOLE_CELL, _DOUBLE_CELL = Struct("<HH"), Struct("<HHHi"), Struct("<HHHd")
_ZERO = bytes(8)


@dataclass
class _Book:
    stream: bytes
    options: ReadingOptions
    unicode: bool
    # The whole stream is one sheet, as it was up to Excel 4.
    lone_sheet: bool
    # A container gave the stream's length, and all of it is there.
    whole: bool
    encoding: str = "cp1252"
    texts: list[str] = field(default_factory=list)
    styles: dict[int, Show] = field(default_factory=dict)
    # Spreadsheet programs name a country. xlwt does not, and saves "" for every formula.
    has_country: bool = False
    # Apache POI saves 0 and asks for a calculation. LibreOffice asks too, but has made one.
    by_libreoffice: bool = False

    def records(self, start: int) -> Iterator[Record]:
        records = _records(self.stream, start, self.whole)
        if self.lone_sheet and not self.unicode:
            return as_excel_5(records, _BOF.get(_HEADER.unpack_from(self.stream)[0], 5))
        return records

    def text(self, parts: list[bytes], at: int, count_bytes: int = 2) -> str:
        size = int.from_bytes(parts[0][at : at + count_bytes], "little")
        at += count_bytes
        if self.unicode:
            return _Texts(parts, at).text(size) if size else ""
        return parts[0][at : at + size].decode(self.encoding, "replace")


class _Texts:
    """Reads text that may run on from one record into the next."""

    def __init__(self, parts: list[bytes], at: int) -> None:
        self._later, self._part, self._at = parts[:0:-1], parts[0], at

    def __iter__(self) -> Iterator[str]:
        while self._later or self._at + 3 <= len(self._part):
            yield self.text(self._number(2))

    def _bytes(self, size: int) -> bytes:
        taken = self._part[self._at : self._at + size]
        self._at += size
        while len(taken) < size and self._later:
            self._part, self._at = self._later.pop(), size - len(taken)
            taken += self._part[: self._at]
        return taken

    def _number(self, size: int) -> int:
        return int.from_bytes(self._bytes(size), "little")

    def text(self, size: int) -> str:
        flags = self._number(1)
        trailing = 4 * self._number(2) if flags & 8 else 0
        trailing += self._number(4) if flags & 4 else 0
        wide = b""
        while True:
            width = 1 + (flags & 1)
            piece = self._bytes(min(size, (len(self._part) - self._at) // width) * width)
            wide += piece if width == 2 else piece.decode("latin-1").encode("utf-16-le")
            if not (size := size - len(piece) // width) or not self._later:
                break
            # Each record says afresh how wide its characters are.
            self._part, self._at = self._later.pop(), 0
            flags = self._number(1)
        self._bytes(trailing)
        return wide.decode("utf-16-le", "replace")


def is_xls(data: bytes) -> bool:
    return data.startswith(_COMPOUND) or bool(_BARE.match(data))


def xls_tabs(data: bytes, options: ReadingOptions) -> Iterator[Tab]:
    stream, whole = _workbook_stream(data) if data.startswith(_COMPOUND) else (data, False)
    lone_sheet, version = stream[6:8] == _WORKSHEET, stream[4:6]
    unicode = version == b"\x00\x06" if lone_sheet else version != b"\x00\x05"
    book = _Book(stream, options, unicode and stream[1] == 8, lone_sheet, whole)
    if not book.unicode:
        book.encoding = _encoding(book)
    sheets = [("Sheet1", 0, 0)] if lone_sheet else []
    numbers, codes, from_1904 = [], {}, False
    for kind, body, end in book.records(0):
        if kind == _PASSWORD:
            raise Refusal("encrypted_file", tell("grid_password"))
        if kind == _SHEET and body[5] == 0:
            sheets.append((book.text([body], 6, 1), body[4] & 3, unpack_from("<I", body)[0]))
        elif kind == FORMAT:
            codes[unpack_from("<H", body)[0]] = book.text([body], 2, 1 + book.unicode)
        elif kind == STYLE:
            numbers.append(unpack_from("<H", body, 2)[0])
        elif kind == _SHARED_TEXTS:
            book.texts = list(_Texts([body, *_continued(stream, end)], 8))
        from_1904 |= kind == _DATE_1904 and body[0] == 1
        book.has_country |= kind == _COUNTRY
        book.by_libreoffice |= kind == _WRITER and body[3:8] == b"Calc "
    book.styles = styles(numbers, codes, from_1904)
    for name, hidden, start in sheets:
        yield Tab(name, bool(hidden), partial(_grid, book, start))


def _workbook_stream(data: bytes) -> tuple[bytes, bool]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise Refusal("encrypted_file", tell("grid_password"))
    # olefile believes these, and would work for as long as they say.
    shift, small_shift, tables, small_tables = unpack_from("<HH10xI16xI", data, 30)
    if shift not in (9, 12) or small_shift != 6 or max(tables, small_tables) << shift > len(data):
        raise ValueError("the header does not fit the file")
    with OleFileIO(io.BytesIO(data)) as container:
        for name in ("Workbook", "Book"):
            if container.exists(name):
                stream = bytes(container.openstream(name).read())
                return stream, len(stream) == container.get_size(name)
        if any(map(container.exists, ("WordDocument", "PowerPoint Document"))):
            raise Refusal("unsupported_format", tell("grid_document"))
    raise Refusal("unsupported_format", tell("grid_other_format"))


def _encoding(book: _Book) -> str:
    """Programs name no code page, or a Western one, whatever they write."""
    if book.options.encoding != "auto":
        return book.options.encoding
    page, texts, starts = 0, [], [0]
    for start in starts:
        with suppress(EOFError, ValueError, struct.error):  # A damaged sheet costs only itself.
            for kind, body, _ in book.records(start):
                if kind == _CODE_PAGE:
                    page = unpack_from("<H", body)[0]
                elif kind == _SHEET and not start and any(body[:4]):
                    starts.append(unpack_from("<I", body)[0])
                elif kind in (TEXT, _RICH_TEXT) and not body[8:].isascii():
                    texts.append(body[8 : 8 + unpack_from("<H", body, 6)[0]].replace(b"\0", b""))
    if page not in _WESTERN:
        with suppress(LookupError):
            return codecs.lookup("mac_roman" if page in (10000, 32768) else f"cp{page}").name
    sample = b" ".join(texts)
    with suppress(Refusal):
        text, assumed = decode(sample, "auto")
        for name in ("utf-8", "gb18030") if texts and not (assumed and page) else ():
            if text.split() == sample.decode(name, "replace").split():
                return name
    return "cp1252"


def _records(stream: bytes, at: int, whole: bool) -> Iterator[Record]:
    """The records of one part, less the charts within it. Some writers do not mark its end."""
    if _HEADER.unpack_from(stream, at)[0] not in _BOF:
        raise ValueError("a part has no beginning")
    depth, length = 0, len(stream)
    while at + 4 <= length:
        kind, size = _HEADER.unpack_from(stream, at)
        at += 4 + size
        if at > length:
            break
        if kind in _BOF:
            if depth and stream[at - size + 2 : at - size + 4] == _WORKSHEET:
                return
            depth += 1
        elif kind == _EOF:
            if not (depth := depth - 1):
                return
        elif depth == 1:
            yield kind, stream[at - size : at], at
    if not whole or at > length or any(stream[at:]):
        raise EOFError("the sheet has no end")


def _continued(stream: bytes, at: int) -> Iterator[bytes]:
    while at + 4 <= len(stream) and (header := _HEADER.unpack_from(stream, at))[0] == _CONTINUE:
        at += 4 + header[1]
        yield stream[at - header[1] : at]


def _grid(book: _Book, start: int) -> Grid:
    grid = Grid(book.options)
    put, show = grid.put, book.styles.get
    row, column, calculates = 0, 0, False
    for kind, body, end in book.records(start):
        if kind == _RK:
            row, column, style, packed = _WHOLE_CELL.unpack_from(body)
            put(row + 1, column, show(style, plain)(short_number(packed)))
        elif kind == NUMBER:
            row, column, style, value = _DOUBLE_CELL.unpack_from(body)
            put(row + 1, column, show(style, plain)(value))
        elif kind == _SHARED_TEXT:
            row, column, _, index = _WHOLE_CELL.unpack_from(body)
            put(row + 1, column, book.texts[index])
        elif kind == _RKS:
            row, first = _HEADER.unpack_from(body)
            for column, (style, packed) in enumerate(iter_unpack("<Hi", body[4:-2]), first):
                put(row + 1, column, show(style, plain)(short_number(packed)))
        elif kind in (TEXT, _RICH_TEXT):
            row, column = _HEADER.unpack_from(body)
            put(row + 1, column, book.text([body, *_continued(book.stream, end)], 6))
        elif kind == TRUTH_OR_ERROR:
            row, column = _HEADER.unpack_from(body)
            put(row + 1, column, error_text(body[6]) if body[7] else str(bool(body[6])))
        elif kind in _FORMULAS:
            row, column = _HEADER.unpack_from(body)
            calculates |= _add_formula(body, book, grid)
        elif kind == FORMULA_TEXT:
            put(row + 1, column, book.text([body, *_continued(book.stream, end)], 0))
        elif kind == _ROW and body[12] & 0x20:
            line = _HEADER.unpack_from(body)[0] + 1
            grid.hidden_lines.append((line, line))
        elif kind == _COLUMNS and body[8] & 1:
            grid.hidden_positions.append(_HEADER.unpack_from(body))
        elif kind == _MERGES:
            for top, bottom, left, right in iter_unpack("<4H", body[2:]):
                grid.merges.append((top + 1, left, bottom + 1, right))
    if calculates:
        grid.placeholders.clear()
    return grid


def _add_formula(body: bytes, book: _Book, grid: Grid) -> bool:
    """Whether it shows that the writer calculates. A text result has a record of its own."""
    row, column, style, value = _DOUBLE_CELL.unpack_from(body)
    result, asks = body[6:14], bool(body[14] & 2)
    if result[6:] != b"\xff\xff":
        grid.put(row + 1, column, book.styles.get(style, plain)(value))
        doubted = result == _ZERO and asks and not book.by_libreoffice
    else:
        said = {1: str(bool(result[2])), 2: error_text(result[2])}
        grid.put(row + 1, column, said.get(result[0], ""))
        doubted = result[0] == 3 and not book.has_country
    if doubted:
        grid.placeholders.append((row + 1, column))
    else:
        grid.calculated.add(column)
    return not doubted and (asks or not book.has_country)
