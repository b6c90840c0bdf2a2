"""Excel's .xlsx and .xlsm. An XML parser takes several times too long over a sheet's cells."""

import codecs
import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from xml.etree.ElementTree import Element

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells.arrays import encode, matches, strings
from pipelines.readers.cells.numbers import UNCALCULATED
from pipelines.readers.fates import address
from pipelines.readers.grids.formats import Show, plain, styles
from pipelines.readers.grids.grid import Grid, Tab, trimmed
from pipelines.readers.grids.packages import Package, attributes, local
from pipelines.readers.options import ReadingOptions

_YES = ("1", "true")
_CELL_START = '<c r="'
_CELL = (
    r"^(?P<attributes>[^>]*)>\s*(?P<formula><f[^>]*>(?:[^<]*</f>)?)?\s*"
    r"(?:<v[^>]*>(?P<value>[^<]*))?"
)
# Most numbers are stored just as they are shown.
_AS_SHOWN = r"^(?:0|-?(?:0\.\d{0,3}[1-9]|[1-9]\d{0,7}(?:\.\d{0,6}[1-9])?))$"
_ATTRIBUTE = re.compile(r"""\s([\w:]+)\s*=\s*["']([^"']*)""")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})")
_PREFIX = re.compile(rb"<(\w+:)worksheet\b")
# A declaration that can be read as ASCII is wrong if it says UTF-16.
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.I)
_UNADDRESSED = re.compile(r'<c(?! r=")[\s/>]')
_ROW_OR_CELL = re.compile(r"<(row|c)(?=[\s/>])([^<>]*)>")
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.S)
_INLINE = re.compile(r"<rPh\b.*?(?:</rPh>|\Z)|<t(?:\s[^<>]*)?>([^<]*)", re.S)
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")


@dataclass(frozen=True)
class _Book:
    package: Package
    texts: list[str]
    styles: dict[int, Show]
    # Its writer left the calculating to Excel, and may have saved 0 for each formula.
    awaits_calculation: bool
    options: ReadingOptions


def xlsx_tabs(package: Package, part: str, options: ReadingOptions) -> Iterator[Tab]:
    related = package.related(part)
    folder = part.removesuffix(part.rpartition("/")[2])
    parts = {kind: f"{folder}{kind}.xml" for kind in ("sharedStrings", "styles")}
    parts |= {kind: name for kind, name in related.values() if name in package}
    said = [
        (local(element.tag), attributes(element))
        for element in package.elements(part, "sheet", "workbookPr", "calcPr")
    ]
    settings = {name: value for _, values in said for name, value in values.items()}
    texts, formats = parts["sharedStrings"], parts["styles"]
    book = _Book(
        package,
        [_shared(item) for item in package.elements(texts, "si")] if texts in package else [],
        _styles(package, formats, settings.get("date1904") in _YES) if formats in package else {},
        settings.get("fullCalcOnLoad") in _YES
        or (settings.get("calcMode") == "manual" and settings.get("calcOnSave") in ("0", "false")),
        options,
    )
    for tag, sheet in said:
        kind, name = related.get(sheet.get("id", ""), ("worksheet", ""))
        if tag == "sheet" and kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            yield Tab(sheet["name"], hidden, partial(_grid, book, name))


def _shared(item: Element) -> str:
    runs = (child if local(child.tag) == "r" else [child] for child in item)
    return _unescaped("".join(t.text or "" for run in runs for t in run if local(t.tag) == "t"))


def _unescaped(text: str) -> str:
    return trimmed(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


def _styles(package: Package, part: str, from_1904: bool) -> dict[int, Show]:
    numbers: list[int] = []
    codes: dict[int, str] = {}
    for group in package.elements(part, "numFmts", "cellXfs"):
        if local(group.tag) == "cellXfs":
            numbers = [int(style.get("numFmtId") or 0) for style in group]
        else:
            codes = {int(own.get("numFmtId") or 0): own.get("formatCode", "") for own in group}
    return styles(numbers, codes, from_1904)


def _grid(book: _Book, part: str) -> Grid:
    grid, line, xml = Grid(book.options), 0, ""
    for xml in _whole_rows(book.package.chunks(part)):
        if "<![CDATA[" in xml:
            xml = _CDATA.sub(lambda data: html.escape(data[1]), xml)
        if _UNADDRESSED.search(xml):
            xml, line = _addressed(xml, line)
        _add_cells(xml, book, grid)
        _add_layout(xml, grid)
    if "</worksheet" not in xml and "<row" in xml:
        raise EOFError("the sheet has no end")
    return grid


def _whole_rows(chunks: Iterable[bytes]) -> Iterator[str]:
    """A sheet's XML in pieces that part no row, without any prefix on its tags."""
    held: list[str] = []
    decoder, prefix = None, ""
    for chunk in chunks:
        if decoder is None:
            wide = chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            declared = found[1].decode() if (found := _ENCODING.match(chunk)) else "utf-8"
            declared = "gb18030" if declared.lower().startswith("gb") else declared
            decoder = codecs.getincrementaldecoder("utf-16" if wide else declared)("replace")
            prefix = found[1].decode() if (found := _PREFIX.search(chunk, 0, 2000)) else ""
        before, tag, after = decoder.decode(chunk).rpartition(f"<{prefix}row")
        if tag:
            yield _unprefixed("".join([*held, before]), prefix)
            held = []
        held += [tag, after]
    yield _unprefixed("".join(held), prefix)


def _unprefixed(xml: str, prefix: str) -> str:
    return xml.replace(f"<{prefix}", "<").replace(f"</{prefix}", "</") if prefix else xml


def _addressed(xml: str, line: int) -> tuple[str, int]:
    """With each address first in its tag, as Excel writes it, and the last line."""
    position = -1

    def rewrite(tag: re.Match[str]) -> str:
        nonlocal line, position
        given = dict(_ATTRIBUTE.findall(tag[2])).get("r")
        if tag[1] == "row":
            line, position = int(given or line + 1), -1
            return f'<row r="{line}"{tag[2]}>'
        line, position = _place(given) if given else (line, position + 1)
        others = re.sub(r"""\sr\s*=\s*["'][^"']*.""", "", tag[2])
        return f'{_CELL_START}{address(line, position)}"{others}>'

    return _ROW_OR_CELL.sub(rewrite, xml), line


def _place(cell: str) -> tuple[int, int]:
    if not (found := _ADDRESS.fullmatch(cell)):
        raise ValueError(f"{cell[:20]!r} is no address")
    letters = found[1].upper().encode()
    return int(found[2]), sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])) - 1


def _add_cells(xml: str, book: _Book, grid: Grid) -> None:
    cells = pc.split_pattern(strings([xml]), _CELL_START).values[1:]
    if not len(cells):
        return
    halves = pc.split_pattern(cells, '"', max_splits=1)
    addresses = pc.list_element(halves, 0)
    columns, letters = encode(pc.ascii_rtrim(addresses, "0123456789"))
    positions = np.array([_place(f"{name}1")[1] for name in letters.to_pylist()])[columns]
    digits = pc.ascii_ltrim(addresses, "".join(map(chr, range(ord("A"), ord("z") + 1))))
    lines = digits.cast(pa.int64()).to_numpy()
    # Most cells repeat another, but for their address.
    codes, distinct = encode(pc.list_element(halves, 1))
    tags, formulas, values = pc.extract_regex(distinct, _CELL).flatten()
    if "<is>" in xml:  # Some writers do not say that a cell holds its own text.
        tags = pc.if_else(pc.match_substring(distinct, "<is>"), ' t="inlineStr"', tags)
    kinds, tags = encode(tags)
    if (kinds < 0).any():
        raise ValueError("a cell has no end")
    has_formula = pc.not_equal(formulas, "").to_numpy(zero_copy_only=False)
    order = np.argsort(kinds, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)
    parts = []
    for tag, group in zip(tags.to_pylist(), groups, strict=True):
        kind, style = _kind(tag)
        stored, show = (
            (distinct if kind == "inlineStr" else values).take(group),
            book.styles.get(style, plain),
        )
        part = (
            _numbers(stored, show)
            if kind == "n"
            else strings(_texts(stored.to_pylist(), kind, book))
        )
        if kind not in ("str", "inlineStr", "s"):
            part = pc.if_else(has_formula[group], part.fill_null(UNCALCULATED), part)
        parts.append(part)
    grid.extend(lines, positions, pa.concat_arrays(parts).take(np.argsort(order)[codes]))
    if book.awaits_calculation and has_formula.any():
        zero = has_formula & matches(values, r"^0(?:\.0)?$")
        # An empty text is a result too, as of =IF(A1="","",…) down a template.
        saved = matches(values, ".") | matches(tags, r"""\st=["']str""")[kinds]
        doubted, sure = zero[codes], (has_formula & ~zero & saved)[codes]
        grid.placeholders += zip(lines[doubted].tolist(), positions[doubted].tolist(), strict=True)
        grid.calculated.update(positions[sure].tolist())


@lru_cache(maxsize=4096)
def _kind(tag: str) -> tuple[str, int]:
    said = dict(_ATTRIBUTE.findall(tag))
    return said.get("t", "n"), int(said.get("s") or 0)


def _numbers(values: pa.Array, show: Show) -> pa.Array:
    others = ~matches(values, _AS_SHOWN) if show is plain else np.ones(len(values), bool)
    stored = values.filter(others)
    try:
        texts: list[str | None] = list(map(show, stored.cast(pa.float64()).to_numpy().tolist()))
    except pa.ArrowInvalid:
        texts = [_number(value, show) or None for value in stored.to_pylist()]
    return pc.replace_with_mask(values, others, strings(texts))


def _number(value: str, show: Show) -> str:
    try:
        return show(float(value))
    except ValueError:
        return _unescaped(html.unescape(value))


def _texts(values: list[str], kind: str, book: _Book) -> list[str | None]:
    if kind == "s":
        return [(value and book.texts[int(value)]) or None for value in values]
    if kind == "b":
        return [str(value in _YES) if value else None for value in values]
    if kind == "d":
        return [value.removesuffix("Z").removesuffix("T00:00:00") or None for value in values]
    if kind == "inlineStr":
        values = ["".join(_INLINE.findall(cell)) or _stored(cell) for cell in values]
    return [_unescaped(html.unescape(value.replace("\r\n", "\n"))) or None for value in values]


def _stored(cell: str) -> str:
    return cell.partition("<v>")[2].partition("<")[0]


def _tags(xml: str, name: str, holding: str = "") -> Iterator[dict[str, str]]:
    tags = re.findall(rf"<{name}\s[^<>]*", xml) if (holding or f"<{name}") in xml else ()
    return (dict(_ATTRIBUTE.findall(tag)) for tag in tags if holding in tag)


def _add_layout(xml: str, grid: Grid) -> None:
    for row in _tags(xml, "row", "hidden"):
        if row.get("hidden") in _YES and "r" in row:
            grid.hidden_lines.append((int(row["r"]), int(row["r"])))
    for column in _tags(xml, "col", "hidden"):
        if column.get("hidden") in _YES:
            grid.hidden_positions.append((int(column["min"]) - 1, int(column["max"]) - 1))
    for merge in _tags(xml, "mergeCell"):
        corners = merge.get("ref", "").split(":")
        if all(map(_ADDRESS.fullmatch, corners)):
            grid.merges.append((*_place(corners[0]), *_place(corners[-1])))
