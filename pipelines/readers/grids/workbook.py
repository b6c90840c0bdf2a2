"""Workbooks of every format to sheets, with notes on what a reader of the cells cannot see."""

import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import numpy as np

from pipelines.export.grid import MARKER
from pipelines.readers.cells.arrays import Ints, among, given, strings
from pipelines.readers.cells.numbers import UNCALCULATED
from pipelines.readers.fates import Fate, Ledger, address, column_letters
from pipelines.readers.grids.fallback import with_fallback
from pipelines.readers.grids.grid import Grid, Span, Tab, too_large
from pipelines.readers.grids.ods import ods_tabs
from pipelines.readers.grids.packages import ZIP, Package
from pipelines.readers.grids.sheet import Refusal, Sheet
from pipelines.readers.grids.webpage import html_tabs, mhtml_tabs
from pipelines.readers.grids.xls import xls_tabs
from pipelines.readers.grids.xlsb import xlsb_tabs
from pipelines.readers.grids.xlsx import xlsx_tabs
from pipelines.readers.grids.xml2003 import xml2003_tabs
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions
from pipelines.readers.reading import Note, Reading

MARKUP = re.compile(
    r"\s*(?:<[?!]|mime-version:|<(?:\w+:)?(?:html|head|meta|title|link|style|script|body|div|span"
    r"|center|font|form|table|tr|h\d|br?|p|workbook)[\s/>])",
    re.IGNORECASE,
)
# What parsers raise when the bytes are not what their format says.
_DAMAGE = (ValueError, LookupError, ArithmeticError, EOFError, OSError, RuntimeError)
_MALFORMED = (struct.error, zlib.error, zipfile.BadZipFile, ParseError, ExpatError)
_OFFICE_PARTS = ("[Content_Types].xml", "META-INF/manifest.xml", "xl/workbook.xml")
_LISTED = 20


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, *_MALFORMED) as error:
        raise Refusal(
            "damaged_file", tell("grid_damaged", detail=ascii(str(error))[1:-1][:200])
        ) from None


def is_document(package: Package) -> bool:
    """One office file, as against an archive of files."""
    return any(name in package for name in _OFFICE_PARTS) or _is_opendocument(package)


def _is_opendocument(package: Package) -> bool:
    return "mimetype" in package and "content.xml" in package


def read_workbook(data: bytes, options: ReadingOptions, reading: Reading) -> Iterator[Sheet]:
    """The visible sheets that can be read. The others get a note in `reading`."""
    tabs = (_zipped_tabs if data.startswith(ZIP) else xls_tabs)(data, options)
    return _sheets(with_fallback(tabs, data, options), reading)


def read_markup(
    data: bytes,
    text: str,
    decode: Callable[[bytes, str], str],
    options: ReadingOptions,
    reading: Reading,
) -> Iterator[Sheet]:
    """The same for XML and web pages. `decode` is for the parts of an MHTML file."""
    text = text.lstrip()
    root = re.search(r"<(?:[\w.-]+:)?([A-Za-z][\w-]*)[\s/>]", text)
    if not text.startswith("<"):
        tabs = mhtml_tabs(data, decode, options)
    elif root and root[1] == "Workbook":
        tabs = xml2003_tabs(text, options)
    elif root and root[1] == "document" and "<office:spreadsheet" in text:
        tabs = ods_tabs([text], options)
    else:
        tabs = html_tabs(text, options)
    return _sheets(tabs, reading)


def _zipped_tabs(data: bytes, options: ReadingOptions) -> Iterator[Tab]:
    package = Package(data)
    if package.size > options.max_unpacked_mb * 1e6:
        raise too_large(package.size)
    if _is_opendocument(package):
        if b"spreadsheet" not in package.read("mimetype"):
            raise Refusal("unsupported_format", tell("grid_document"))
        manifest = "META-INF/manifest.xml"
        if manifest in package and b"encryption-data" in package.read(manifest):
            raise Refusal("encrypted_file", tell("grid_password"))
        yield from ods_tabs(package.chunks("content.xml"), options)
    elif "encrypted-package" in package:
        raise Refusal("encrypted_file", tell("grid_password"))
    elif books := [n for n in package.parts if re.fullmatch(r"(xl/)?workbook\d*\.(xml|bin)", n)]:
        yield from (xlsb_tabs if books[0].endswith("bin") else xlsx_tabs)(
            package, books[0], options
        )
    elif any(name.startswith("xl/") for name in package.parts):
        raise ValueError("the list of sheets is missing")
    else:
        raise Refusal("unsupported_format", tell("grid_document"))


def _sheets(tabs: Iterable[Tab], reading: Reading) -> Iterator[Sheet]:
    names: set[str] = set()
    for tab in _guarded(tabs):
        name = unique_name(tab.name.replace("\0", ""), names)
        if tab.hidden:
            reading.notes.append(Note("hidden_sheet", tell("grid_hidden_sheet", sheet=name), name))
        try:
            with refusing_damage():
                grid = tab.fill()
                sheet = grid.sheet(name)
        except Refusal as refusal:
            reading.notes.append(Note(refusal.code, refusal.message, name, lost=not tab.hidden))
            continue
        if tab.hidden:
            ledger = Ledger(name, sheet.columns, sheet.lines, sheet.positions, merges=sheet.merges)
            ledger.fates[:] = Fate.HIDDEN
            reading.ledgers.append(ledger)
        else:
            reading.notes += _notes(grid, sheet)
            yield sheet


def _guarded(tabs: Iterable[Tab]) -> Iterator[Tab]:
    with refusing_damage():
        yield from tabs


def unique_name(name: str, taken: set[str]) -> str:
    """Rows are told apart by the name of their sheet."""
    while name in taken:
        name = f"{name} ({len(taken) + 1})"
    taken.add(name)
    return name


def _notes(grid: Grid, sheet: Sheet) -> Iterator[Note]:
    filled = sheet.positions[[bool(given(cells).any()) for cells in sheet.columns]]
    # geocore's own workbook hides the row and the column that let it be read back.
    own = any(MARKER.fullmatch(cell) for row in sheet.head[:20] for cell in row if cell)
    if not own and (lines := _within(sheet.lines, grid.hidden_lines)):
        message = tell("grid_hidden_rows", rows=_listed([str(line) for line in lines]))
        yield Note("hidden_cells", message, sheet.name)
    if not own and (positions := _within(filled, grid.hidden_positions)):
        message = tell("grid_hidden_columns", columns=_listed([*map(column_letters, positions)]))
        yield Note("hidden_cells", message, sheet.name)
    unsaved = sorted(
        (line, position)
        for position, cells in zip(sheet.positions.tolist(), sheet.columns, strict=True)
        for line in sheet.lines[among(cells, strings([UNCALCULATED]))][: _LISTED + 1].tolist()
    )
    if unsaved:
        cells = _listed([address(*place) for place in unsaved])
        message = tell("grid_formulas_unsaved", sheet=sheet.name, cells=cells)
        yield Note("formulas_not_calculated", message, sheet.name, lost=True)
    if grid.values_only:
        yield Note("values_only", tell("grid_values_only", sheet=sheet.name), sheet.name)
    if grid.cut_short:
        yield Note("cut_short", tell("grid_page_cut"), sheet.name, lost=True)


def _within(places: Ints, spans: list[Span]) -> list[int]:
    inside = np.zeros(len(places), bool)
    for first, last in set(spans):
        inside[np.searchsorted(places, first) : np.searchsorted(places, last, "right")] = True
    return list(places[inside].tolist())


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_LISTED]) + (" …" if len(names) > _LISTED else "")
