"""HTML and MHTML, which many programs save as .xls. A page is one sheet, as Excel opens it."""

import email
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from html.parser import HTMLParser

from pipelines.readers.cells.numbers import CUT
from pipelines.readers.grids.formats import percentage, plain
from pipelines.readers.grids.grid import Grid, Tab
from pipelines.readers.grids.sheet import Refusal
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions

_TABLE = re.compile(r"<t[dh][\s>]", re.I)
_SHEET_ENTRY = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)((?:(?!<x:ExcelW).)*)", re.S)
_FRAMES = re.compile(r'<frameset|<meta name="Excel Workbook Frameset"', re.I)
_NOT_SHOWN = re.compile(r"display\s*:\s*none", re.I)
# Excel's own page keeps the full value beside such a rounded one.
_ROUNDED = re.compile(r"#+|-?(?!0\d)[\d.,]+(?:E[-+]\d+)?%?")
_UNSEEN = ("script", "style", "title", "xml")
_BREAKS = {"br", "p", "div", "li", "caption", "center", *(f"h{level}" for level in range(1, 7))}
# HTML's own limits.
_MOST_COLUMNS, _MOST_ROWS = 1000, 65534


def html_tabs(text: str, options: ReadingOptions) -> Iterator[Tab]:
    if not _TABLE.search(text) or _FRAMES.search(text):
        key = "grid_frameset" if _FRAMES.search(text) else "grid_page_without_table"
        raise Refusal("unsupported_format", tell(key))
    yield Tab("", False, partial(_grid, text, options))


def mhtml_tabs(
    data: bytes, decode: Callable[[bytes, str], str], options: ReadingOptions
) -> Iterator[Tab]:
    """`decode` is given a part and the character set that it declares."""
    pages = {
        str(part.get("Content-Location", at)): decode(content, part.get_content_charset(""))
        for at, part in enumerate(
            email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \r\n")).walk()
        )
        if part.get_content_type() == "text/html"
        and isinstance(content := part.get_payload(decode=True), bytes)
    }
    entries = [entry for text in pages.values() for entry in _SHEET_ENTRY.findall(text)]
    sheets = [
        text
        for place, text in pages.items()
        if not _FRAMES.search(text) and not place.endswith("tabstrip.htm")
    ]
    if not any(map(_TABLE.search, sheets)):
        raise Refusal("unsupported_format", tell("grid_page_without_table"))
    if len(entries) != len(sheets):
        entries = [(str(at + 1) if len(sheets) > 1 else "", "") for at in range(len(sheets))]
    for (name, about), text in zip(entries, sheets, strict=True):
        hidden = bool(re.search("<x:Visible>Sheet(?:Very)?Hidden", about + text))
        yield Tab(name, hidden, partial(_grid, text, options))


def _grid(text: str, options: ReadingOptions) -> Grid:
    page = _Page(Grid(options))
    # Of these marks, which Excel writes, the parser refuses any that it does not know.
    page.feed(re.sub(r"<!\[(?!endif\]--)[^<>]*>?", "", text))
    page.finish()
    return page.grid


@dataclass
class _Table:
    left: int
    # The row being read, and the next cell's position in it.
    line: int
    position: int = 0
    in_row: bool = False
    columns: int = 0
    # By first position, the last line and position of a cell that reaches down, and its merge.
    reaching: dict[int, tuple[int, int, int]] = field(default_factory=dict)


class _Page(HTMLParser):
    """Text outside the tables makes rows of one cell. End tags may be left out."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self._tables: list[_Table] = []
        self._last_line = 0
        # The open cell's line, position and stored number.
        self._cell: tuple[int, int, str] | None = None
        self._text: list[str] = []
        self._unseen = ""

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data.replace("\n", " "))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        said = {name: value or "" for name, value in attrs}
        if tag in ("td", "th", "tr", "table"):
            self._unseen = ""
            if tag == "table":
                self._open_table()
            else:
                self._close_text()
                self._tables = self._tables or [_Table(0, self._last_line)]
                (self._open_row if tag == "tr" else self._open_cell)(self._tables[-1], said)
        elif tag == "col" and self._tables:
            table = self._tables[-1]
            first = table.left + table.columns
            table.columns += _span(said, "span", _MOST_COLUMNS)
            if _is_hidden(said):
                self.grid.hidden_positions.append((first, table.left + table.columns - 1))
        elif tag in _UNSEEN:
            self._unseen = tag
        elif tag == "sup" and self._text and self._text[-1][-1:].isdigit():
            self._text.append("^")
        elif tag in _BREAKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = ""
        elif tag in _BREAKS:
            self._break()
        elif tag in ("td", "th", "tr", "table", "thead", "tbody", "body", "html") and self._tables:
            self._close_text()
            self._tables[-1].in_row &= tag in ("td", "th")
            if tag not in ("td", "th", "tr"):
                self._end_spans(self._tables[-1])
            if tag in ("table", "body", "html"):
                inner = self._tables.pop()
                if self._tables:
                    self._tables[-1].position = max(self._tables[-1].position, inner.position)
                else:
                    self._last_line += 1

    def finish(self) -> None:
        self.grid.cut_short = bool(self._tables) and self._tables[-1].in_row
        if self.grid.cut_short and self._cell and "".join(self._text).strip():
            self._text.append(CUT)
        self._close_text()

    def _break(self) -> None:
        if self._cell:
            self._text.append("\n")
        else:
            self._close_text()

    def _open_table(self) -> None:
        """A table within a cell begins in that cell's place, or below its text."""
        cell, has_text = self._cell, bool("".join(self._text).strip())
        self._close_text()
        line, left = (cell[0] - (not has_text), cell[1]) if cell else (self._last_line, 0)
        if cell and line + 1 >= self._last_line:
            self._last_line = line
        self._tables.append(_Table(left, line))

    def _open_row(self, table: _Table, said: dict[str, str]) -> None:
        table.line = self._last_line = self._last_line + 1
        table.position, table.in_row = table.left, True
        if _is_hidden(said):
            self.grid.hidden_lines.append((table.line, table.line))

    def _open_cell(self, table: _Table, said: dict[str, str]) -> None:
        if not table.in_row:
            self._open_row(table, {})
        while (above := table.reaching.get(table.position)) and above[0] >= table.line:
            table.position = above[1] + 1
        line, left = table.line, table.position
        last = line + _span(said, "rowspan", _MOST_ROWS) - 1
        table.position += _span(said, "colspan", _MOST_COLUMNS)
        if last > line:
            table.reaching[left] = last, table.position - 1, len(self.grid.merges)
        # Excel also spans the empty cells that a long text runs over.
        if last > line or (table.position > left + 1 and "mso-ignore" not in said.get("style", "")):
            self.grid.merges.append((line, left, last, table.position - 1))
        if _is_hidden(said):
            self.grid.hidden_positions.append((left, table.position - 1))
        self._cell = line, left, said.get("x:num") or said.get("sdval", "")

    def _end_spans(self, table: _Table) -> None:
        for left, (last, right, at) in table.reaching.items():
            self.grid.merges[at] = self.grid.merges[at][0], left, min(last, self._last_line), right
        table.reaching = {}

    def _close_text(self) -> None:
        lines = (" ".join(line.split()) for line in "".join(self._text).split("\n"))
        text = "\n".join(filter(None, lines))
        if self._cell:
            line, position, stored = self._cell
            if stored and _ROUNDED.fullmatch(text):
                with suppress(ValueError):
                    text = (percentage if text.endswith("%") else plain)(float(stored))
            self.grid.put(line, position, text)
        elif text:
            self._last_line += 1
            self.grid.put(self._last_line, 0, text)
        self._cell, self._text = None, []


def _span(said: dict[str, str], name: str, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", said[name]) if name in said else None
    return min(max(int(digits[1]), 1), most) if digits else 1


def _is_hidden(said: dict[str, str]) -> bool:
    return "hidden" in said or ("style" in said and bool(_NOT_SHOWN.search(said["style"])))
