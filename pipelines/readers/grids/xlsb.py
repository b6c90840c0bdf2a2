"""Excel's .xlsb, record by record as [MS-XLSB] gives them."""

from collections.abc import Iterator
from functools import partial
from struct import unpack_from

from pipelines.readers.grids.binary import error_text, short_number
from pipelines.readers.grids.formats import Show, plain, styles
from pipelines.readers.grids.grid import Grid, Tab
from pipelines.readers.grids.packages import Package
from pipelines.readers.options import ReadingOptions

_SHEET, _PROPERTIES, _SHARED_ITEM, _FORMAT, _STYLE, _CELL_STYLES = 156, 153, 19, 44, 47, 617
_ROW, _COLUMNS, _MERGE, _END_OF_CELLS = 0, 60, 176, 146
_BLANK, _RK, _SHARED_TEXT, _RICH_TEXT = 1, 2, 7, 62
# A value, and a formula with such a result.
_ERROR, _TRUTH, _NUMBER, _TEXT = (3, 11), (4, 10), (5, 9), (6, 8)
# The kinds from 1 to 7 again, for a cell that follows the last and gives no column.
_SHORT = range(12, 19)


def xlsb_tabs(package: Package, part: str, options: ReadingOptions) -> Iterator[Tab]:
    related = package.related(part)
    parts = {kind: name for kind, name in related.values() if name in package}
    book = list(_records(package.read(part)))
    shared, formats = (
        _records(package.read(parts[kind]) if kind in parts else b"")
        for kind in ("sharedStrings", "styles")
    )
    texts = [_text(body, 1)[0] for kind, body in shared if kind == _SHARED_ITEM]
    shows = _styles(formats, any(kind == _PROPERTIES and body[0] & 1 for kind, body in book))
    for body in (body for kind, body in book if kind == _SHEET):
        link, end = _text(body, 8)
        kind, name = related[link]
        if kind == "worksheet":
            fill = partial(_grid, package, name, texts, shows, options)
            yield Tab(_text(body, end)[0], bool(body[0]), fill)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, size = data[at], data[at + 1]
        if kind < 128 and size < 128:
            at += 2
        else:
            kind, at = _number(data, at)
            size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, start: int) -> tuple[int, int]:
    """Seven bits to a byte, and where they end."""
    value = 0
    for at in range(4):
        value |= (data[start + at] & 127) << 7 * at
        if data[start + at] < 128:
            break
    return value, start + at + 1


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _styles(records: Iterator[tuple[int, bytes]], from_1904: bool) -> dict[int, Show]:
    numbers: list[int] = []
    codes = {}
    for kind, body in records:
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES:
            numbers = []  # Those before were of named styles.
        elif kind == _STYLE:
            numbers.append(unpack_from("<H", body, 2)[0])
    return styles(numbers, codes, from_1904)


def _grid(
    package: Package, part: str, texts: list[str], shows: dict[int, Show], options: ReadingOptions
) -> Grid:
    grid, line, position, ended = Grid(options), 0, -1, False
    for kind, body in _records(package.read(part)):
        if kind in _SHORT:
            kind, body = kind - 11, (position + 1).to_bytes(4, "little") + body
        if kind == _ROW:
            line, position = unpack_from("<I", body)[0] + 1, -1
            if body[11] & 0x10:
                grid.hidden_lines.append((line, line))
        elif kind < _SHORT.start or kind == _RICH_TEXT:
            position, style = unpack_from("<IH", body)
            grid.put(line, position, _cell(kind, body, texts, shows.get(style, plain)))
        elif kind == _COLUMNS and body[16] & 1:
            grid.hidden_positions.append(unpack_from("<II", body))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", body)
            grid.merges.append((top + 1, left, bottom + 1, right))
        ended |= kind == _END_OF_CELLS
    if not ended:
        raise EOFError("the sheet has no end")
    return grid


def _cell(kind: int, body: bytes, texts: list[str], show: Show) -> str:
    if kind == _RK:
        return show(short_number(unpack_from("<i", body, 8)[0]))
    if kind in _NUMBER:
        return show(unpack_from("<d", body, 8)[0])
    if kind == _SHARED_TEXT:
        return texts[int(unpack_from("<I", body, 8)[0])]
    if kind in _ERROR:
        return error_text(body[8])
    if kind in _TRUTH:
        return str(bool(body[8]))
    return "" if kind == _BLANK else _text(body, 8 if kind in _TEXT else 9)[0]
