"""OpenDocument spreadsheets, zipped (.ods) or flat (.fods)."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from pipelines.readers.cells.numbers import ERROR_CELL, UNCALCULATED
from pipelines.readers.grids.formats import clock, percentage, plain
from pipelines.readers.grids.grid import Grid, Tab, filled_tab
from pipelines.readers.grids.packages import attributes, events, local
from pipelines.readers.options import ReadingOptions

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_PADDED = re.compile(r"(?:[^\W\d]\D*)?(0\d+)")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def ods_tabs(chunks: Iterable[bytes] | Iterable[str], options: ReadingOptions) -> Iterator[Tab]:
    hidden_styles = set()
    grid, line, position, depth = Grid(options), 1, 0, 0
    for opens, name, element in events(chunks):
        if name == "table":
            depth += 1 if opens else -1  # A chart holds a table of its own.
            if opens and depth == 1:
                grid, line, position = Grid(options), 1, 0
            elif not depth:
                said = attributes(element)
                yield filled_tab(
                    said.get("name", ""), said.get("style-name") in hidden_styles, grid
                )
        elif opens or depth > 1:
            continue
        elif name == "style":
            if any(attributes(child).get("display") == "false" for child in element):
                hidden_styles.add(attributes(element).get("name", ""))
        elif name == "table-column":
            said = attributes(element)
            first, position = position, position + _count(said, "columns-repeated")
            if said.get("visibility", "visible") != "visible":
                grid.hidden_positions.append((first, position - 1))
        elif name == "table-row":
            said = attributes(element)
            first, line = line, line + _count(said, "rows-repeated")
            if said.get("visibility", "visible") != "visible":
                grid.hidden_lines.append((first, line - 1))
            _add_row(element, range(first, line), grid)
            element.clear()


def _count(said: dict[str, str], what: str) -> int:
    return max(int(said.get(f"number-{what}", 1)), 1)


def _add_row(row: Element, lines: range, grid: Grid) -> None:
    position = 0
    for cell in row:
        said = attributes(cell)
        first, position = position, position + _count(said, "columns-repeated")
        grid.repeat(lines, range(first, position), _cell(cell, said))
        down, across = _count(said, "rows-spanned"), _count(said, "columns-spanned")
        if down * across > 1:
            grid.merges.append((lines[0], first, lines[0] + down - 1, first + across - 1))


def _cell(cell: Element, said: dict[str, str]) -> str:
    shown = "\n".join(_text(child) for child in cell if local(child.tag) == "p")
    kind = said.get("value-type")
    if kind == "error" or ("formula" in said and re.match(ERROR_CELL, shown)):
        return shown or "#VALUE!"
    if kind in ("float", "currency", "percentage") and said.get("value"):
        value = float(said["value"])
        if (padded := _PADDED.fullmatch(shown)) and float(padded[1]) == value:
            return shown
        return percentage(value) if kind == "percentage" else plain(value)
    if kind == "date" and "date-value" in said:
        return said["date-value"].removesuffix("T00:00:00")
    if kind == "time" and (time := _DURATION.fullmatch(said.get("time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        return time[1] + clock(days + hours / 24 + minutes / 1440 + seconds / 86400)
    if kind == "boolean":
        return str(said.get("boolean-value") == "true")
    if "formula" in said and kind != "string" and not len(cell):
        return UNCALCULATED
    return shown or said.get("string-value", "")


def _text(element: Element) -> str:
    inner = ((_SPACES.get(local(part.tag)) or _text(part)) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(inner)
