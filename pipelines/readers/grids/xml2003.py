"""Excel 2003's XML spreadsheets, which many programs save as .xls."""

from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from pipelines.readers.cells.numbers import UNCALCULATED
from pipelines.readers.grids.formats import Show, plain, shown_by
from pipelines.readers.grids.grid import Grid, Tab, filled_tab
from pipelines.readers.grids.packages import attributes, events, local
from pipelines.readers.options import ReadingOptions

# Formats that have names. The other names, such as Fixed, change no meaning.
_NAMED = {"Percent": "0%", "General Date": "d", "Yes/No": "", "True/False": "", "On/Off": ""}
_NAMED |= dict.fromkeys(("Fixed", "Standard", "Scientific", "Currency", "Euro Currency"), "")
_NAMED |= {f"{size} Date": "d" for size in ("Short", "Medium", "Long")}
_NAMED |= {f"{size} Time": "h" for size in ("Short", "Medium", "Long")}


def xml2003_tabs(text: str, options: ReadingOptions) -> Iterator[Tab]:
    styles: dict[str, Show] = {}
    # The first and last position of columns, and their style.
    columns: list[tuple[int, int, str]] = []
    grid, line, position, hidden = Grid(options), 0, 0, False
    for opens, name, element in events([text]):
        if opens or name in ("Cell", "Data"):
            continue
        said = attributes(element)
        if name == "Style":
            own = [attributes(part).get("Format") for part in element]
            code = next(filter(None, own), None)
            inherited = styles.get(said.get("Parent", ""), plain)
            styles[said.get("ID", "")] = shown_by(_NAMED.get(code, code)) if code else inherited
        elif name == "Column":
            first = int(said.get("Index", position + 1)) - 1
            position = first + 1 + int(said.get("Span", 0))
            if styles.get(said.get("StyleID", ""), plain) is not plain:
                columns.append((first, position - 1, said["StyleID"]))
            if said.get("Hidden") == "1":
                grid.hidden_positions.append((first, position - 1))
        elif name == "Row":
            first = int(said.get("Index", line + 1))
            line = first + int(said.get("Span", 0))
            if said.get("Hidden") == "1":
                grid.hidden_lines.append((first, line))
            for at, cell, own_style in _cells(element, first, grid):
                spanning = (style for left, right, style in columns if left <= at <= right)
                style = own_style or said.get("StyleID") or next(spanning, "")
                grid.put(first, at, _text(cell, styles.get(style, plain)))
            element.clear()
        elif name == "Visible":
            hidden = "Hidden" in (element.text or "")
        elif name == "Worksheet":
            yield filled_tab(said.get("Name", ""), hidden, grid)
            grid, line, position, hidden, columns = Grid(options), 0, 0, False, []


def _cells(row: Element, line: int, grid: Grid) -> Iterator[tuple[int, Element, str]]:
    """Each cell with its position and style. Their merges go to `grid`."""
    last = -1
    for cell in row:
        said = attributes(cell)
        position = int(said.get("Index", last + 2)) - 1
        last, down = position + int(said.get("MergeAcross", 0)), int(said.get("MergeDown", 0))
        if down or last > position:
            grid.merges.append((line, position, line + down, last))
        yield position, cell, said.get("StyleID", "")


def _text(cell: Element, show: Show) -> str:
    data = next((child for child in cell if local(child.tag) == "Data"), None)
    text, kind = (
        ("", "") if data is None else ("".join(data.itertext()), attributes(data).get("Type"))
    )
    if not text and kind != "String" and "Formula" in attributes(cell):
        return UNCALCULATED
    if kind == "Number":
        with suppress(ValueError):
            return show(float(text))
    if kind == "DateTime":
        return text.removesuffix(".000").removeprefix("1899-12-31T").removesuffix("T00:00:00")
    return str(text == "1") if kind == "Boolean" else text
