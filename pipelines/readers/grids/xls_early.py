"""The records of Excel 2 to 4, which old programs still write, as those of Excel 5."""

from collections.abc import Iterable, Iterator
from itertools import count
from struct import pack, unpack_from

# The kind, the body, and where it ends in the stream.
Record = tuple[int, bytes, int]

FORMAT, STYLE, NUMBER, TEXT = 0x41E, 0xE0, 0x203, 0x204
TRUTH_OR_ERROR, FORMULA, FORMULA_TEXT = 0x205, 0x06, 0x207
# Early files list all their formats, so they are numbered past the built-in ones.
_OWN_FORMATS = 164
_NO_STYLE = 0xFFFF


def as_excel_5(records: Iterable[Record], version: int) -> Iterator[Record]:
    """Programs mix the cells of several versions in one file, and Excel takes them all."""
    numbers = count(_OWN_FORMATS)
    if version == 2:  # A cell names its format itself.
        yield from ((STYLE, pack("<2xH", _OWN_FORMATS + at), 0) for at in range(64))
    for kind, body, end in records:
        if kind in (2, 3, 4, 5) or (kind, version) == (FORMULA, 2):
            style = body[5] & 63 if version == 2 else _NO_STYLE
            kind, value = _cell(kind, body[7:])
            body = body[:4] + pack("<H", style) + value
        elif kind == 7:
            kind, body = FORMULA_TEXT, body[:1] + b"\0" + body[1:]
        elif kind == 0x1E or (kind, version) == (FORMAT, 4):
            kind, body = FORMAT, pack("<H", next(numbers)) + body[2 * (kind == FORMAT) :]
        elif kind in (0x243, 0x443):
            kind, body = STYLE, pack("<2xH", _OWN_FORMATS + body[1])
        yield kind, body, end


def _cell(kind: int, value: bytes) -> tuple[int, bytes]:
    if kind == 2:
        return NUMBER, pack("<d", *unpack_from("<H", value))
    if kind == 4:
        return TEXT, value[:1] + b"\0" + value[1:]
    return {3: NUMBER, 5: TRUTH_OR_ERROR}.get(kind, kind), value
