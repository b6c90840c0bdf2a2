"""Excel's .xls from Excel 5 on, record by record as [MS-XLS] gives them.

The libraries for it show either no formats or no formulas.
"""

import codecs
import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from struct import Struct, iter_unpack, unpack_from

from olefile import OleFileIO

from pipelines.readers.grids.binary import error_text, short_number
from pipelines.readers.grids.formats import Show, plain, styles
from pipelines.readers.grids.grid import Grid, Tab
from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions

COMPOUND = b"\xd0\xcf\x11\xe0"

_BOF, _EOF, _CONTINUE = 0x809, 0x0A, 0x3C
_PASSWORD, _CODE_PAGE, _DATE_1904, _COUNTRY, _WRITER = 0x2F, 0x42, 0x22, 0x8C, 0x5C
_SHEET, _FORMAT, _STYLE, _SHARED_TEXTS = 0x85, 0x41E, 0xE0, 0xFC
_NUMBER, _RK, _RKS, _SHARED_TEXT, _TEXT, _RICH_TEXT = 0x203, 0x27E, 0xBD, 0xFD, 0x204, 0xD6
_TRUTH_OR_ERROR, _FORMULA, _FORMULA_TEXT = 0x205, 0x06, 0x207
_ROW, _COLUMNS, _MERGES = 0x208, 0x7D, 0xE5
_HEADER, _WHOLE_CELL, _DOUBLE_CELL = Struct("<HH"), Struct("<HHHi"), Struct("<HHHd")
_ZERO = bytes(8)


@dataclass
class _Book:
    stream: bytes
    options: ReadingOptions
    unicode: bool
    encoding: str = "cp1252"
    texts: list[str] = field(default_factory=list)
    styles: dict[int, Show] = field(default_factory=dict)
    # Spreadsheet programs name a country. xlwt does not, and saves "" for every formula.
    has_country: bool = False
    # Apache POI saves 0 and asks for a calculation. LibreOffice asks too, but has made one.
    by_libreoffice: bool = False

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
            if not (size := size - len(piece) // width):
                break
            # Each record says afresh how wide its characters are.
            self._part, self._at = self._later.pop(), 0
            flags = self._number(1)
        self._bytes(trailing)
        return wide.decode("utf-16-le", "replace")


def xls_tabs(data: bytes, options: ReadingOptions) -> Iterator[Tab]:
    stream = _workbook_stream(data)
    book = _Book(stream, options, unicode=stream[4:6] != b"\x00\x05")
    sheets, numbers, codes, from_1904 = [], [], {}, False
    for kind, body, end in _records(stream, 0):
        if kind == _PASSWORD:
            raise Refusal("encrypted_file", tell("grid_password"))
        if kind == _CODE_PAGE and not book.unicode:
            book.encoding = _encoding(unpack_from("<H", body)[0], options)
        elif kind == _SHEET and body[5] == 0:
            sheets.append((book.text([body], 6, 1), body[4] & 3, unpack_from("<I", body)[0]))
        elif kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = book.text([body], 2, 1 + book.unicode)
        elif kind == _STYLE:
            numbers.append(unpack_from("<H", body, 2)[0])
        elif kind == _SHARED_TEXTS:
            book.texts = list(_Texts([body, *_continued(stream, end)], 8))
        from_1904 |= kind == _DATE_1904 and body[0] == 1
        book.has_country |= kind == _COUNTRY
        book.by_libreoffice |= kind == _WRITER and body[3:8] == b"Calc "
    book.styles = styles(numbers, codes, from_1904)
    for name, hidden, start in sheets:
        yield Tab(name, bool(hidden), partial(_grid, book, start))


def _workbook_stream(data: bytes) -> bytes:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise Refusal("encrypted_file", tell("grid_password"))
    # olefile believes these, and would work for as long as they say.
    shift, small_shift, tables, small_tables = unpack_from("<HH10xI16xI", data, 30)
    if shift not in (9, 12) or small_shift != 6 or max(tables, small_tables) << shift > len(data):
        raise ValueError("the header does not fit the file")
    with OleFileIO(io.BytesIO(data)) as container:
        for name in ("Workbook", "Book"):
            if container.exists(name):
                return bytes(container.openstream(name).read())
        if any(map(container.exists, ("WordDocument", "PowerPoint Document"))):
            raise Refusal("unsupported_format", tell("grid_document"))
    raise Refusal("unsupported_format", tell("grid_other_format"))


def _encoding(code_page: int, options: ReadingOptions) -> str:
    try:
        return codecs.lookup(
            f"cp{code_page}" if options.encoding == "auto" else options.encoding
        ).name
    except LookupError:
        return "cp1252"


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes, int]]:
    """The kind, body and end of each record of one part, less the charts within it."""
    if _HEADER.unpack_from(stream, at)[0] != _BOF:
        raise ValueError("a part has no beginning")
    depth = 0
    while True:
        kind, size = _HEADER.unpack_from(stream, at)
        at += 4 + size
        if kind == _BOF:
            depth += 1
        elif kind == _EOF:
            if not (depth := depth - 1):
                return
        elif depth == 1:
            yield kind, stream[at - size : at], at


def _continued(stream: bytes, at: int) -> Iterator[bytes]:
    while (header := _HEADER.unpack_from(stream, at))[0] == _CONTINUE:
        at += 4 + header[1]
        yield stream[at - header[1] : at]


def _grid(book: _Book, start: int) -> Grid:
    grid = Grid(book.options)
    put, show = grid.put, book.styles.get
    row = column = 0
    for kind, body, end in _records(book.stream, start):
        if kind == _RK:
            row, column, style, packed = _WHOLE_CELL.unpack_from(body)
            put(row + 1, column, show(style, plain)(short_number(packed)))
        elif kind == _NUMBER:
            row, column, style, value = _DOUBLE_CELL.unpack_from(body)
            put(row + 1, column, show(style, plain)(value))
        elif kind == _SHARED_TEXT:
            row, column, _, index = _WHOLE_CELL.unpack_from(body)
            put(row + 1, column, book.texts[index])
        elif kind == _RKS:
            row, first = _HEADER.unpack_from(body)
            for column, (style, packed) in enumerate(iter_unpack("<Hi", body[4:-2]), first):
                put(row + 1, column, show(style, plain)(short_number(packed)))
        elif kind in (_TEXT, _RICH_TEXT):
            row, column = _HEADER.unpack_from(body)
            put(row + 1, column, book.text([body, *_continued(book.stream, end)], 6))
        elif kind == _TRUTH_OR_ERROR:
            row, column = _HEADER.unpack_from(body)
            put(row + 1, column, error_text(body[6]) if body[7] else str(bool(body[6])))
        elif kind == _FORMULA:
            row, column = _HEADER.unpack_from(body)
            _add_formula(body, book, grid)
        elif kind == _FORMULA_TEXT:
            put(row + 1, column, book.text([body, *_continued(book.stream, end)], 0))
        elif kind == _ROW and body[12] & 0x20:
            line = _HEADER.unpack_from(body)[0] + 1
            grid.hidden_lines.append((line, line))
        elif kind == _COLUMNS and body[8] & 1:
            grid.hidden_positions.append(_HEADER.unpack_from(body))
        elif kind == _MERGES:
            for top, bottom, left, right in iter_unpack("<4H", body[2:]):
                grid.merges.append((top + 1, left, bottom + 1, right))
    return grid


def _add_formula(body: bytes, book: _Book, grid: Grid) -> None:
    """A result that is text follows in a record of its own."""
    row, column, style, value = _DOUBLE_CELL.unpack_from(body)
    result = body[6:14]
    if result[6:] != b"\xff\xff":
        grid.put(row + 1, column, book.styles.get(style, plain)(value))
        doubted = result == _ZERO and bool(body[14] & 2) and not book.by_libreoffice
    else:
        said = {1: str(bool(result[2])), 2: error_text(result[2])}
        grid.put(row + 1, column, said.get(result[0], ""))
        doubted = result[0] == 3 and not book.has_country
    if doubted:
        grid.placeholders.append((row + 1, column))
    else:
        grid.calculated.add(column)
