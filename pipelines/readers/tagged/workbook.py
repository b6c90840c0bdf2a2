"""AGS groups that are written into a worksheet."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from pipelines.readers.ags import syntax
from pipelines.readers.ags.syntax import Table, heading_name
from pipelines.readers.cells.units import UNITS, unit_key
from pipelines.readers.fates import Fate
from pipelines.readers.grids.sheet import Row, Sheet
from pipelines.readers.messages import tell

_HEADING = re.compile(r"[A-Z]{3}[A-Z\d]_[A-Z\d]{1,5}")
_TYPE = re.compile(r"\d(?:DP|SF|SCI)|ID|X|XN|PA|PT|PU|DT|T|U|YN|MC|RL|DMS")
_NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")
_BRACKETED = re.compile(r".*[(\[]([^()\[\]]+)[)\]]", re.DOTALL)
_KEY_GROUPS = ("LOCA", "SAMP", "SPEC", "FILE", "TEST")
_TITLE_ROWS = 40

_Numbered = tuple[int, Row]


def ags_tables(sheet: Sheet) -> list[Table]:
    """The sheet's groups; none if it is no AGS."""
    top = [sheet.row(at) for at in range(min(len(sheet), _TITLE_ROWS))]
    if len(sheet.columns) == 1 and syntax.opens_group("\n".join(row[0] for row in top)):
        return _unsplit(sheet)
    if not any(map(_is_headings, top)):
        return []
    # By the sheet's own positions, which may skip empty columns.
    columns = [[""] * len(sheet)] * (int(sheet.positions[-1]) + 1)
    for position, cells in zip(sheet.positions, sheet.columns, strict=True):
        columns[position] = cells.fill_null("").to_pylist()
    rows = list(zip(sheet.lines.tolist(), zip(*columns, strict=True), strict=True))
    # In AGS3 a long line of headings goes on in the next.
    heads = [at for at, (_, row) in enumerate(rows) if _is_headings(row)]
    wrapped = {b for a, b in pairwise(heads) if b == a + 1 and rows[b][1][0].startswith("*")}
    heads = [at for at in heads if at not in wrapped]
    starts = [0, *(at - bool(_group_named(rows[at - 1][1])) for at in heads[1:]), len(rows)]
    return [
        _table(sheet.name, rows[start:head], rows[head:end])
        for head, (start, end) in zip(heads, pairwise(starts), strict=True)
    ]


def _unsplit(sheet: Sheet) -> list[Table]:
    """Excel left each line of the file whole, in the first column."""
    cells = dict(zip(sheet.lines.tolist(), sheet.columns[0].to_pylist(), strict=True))
    lines = (" ".join(cells.get(line, "").splitlines()) for line in range(1, max(cells) + 1))
    tables = syntax.parse("\n".join(lines)).tables
    for table in tables:
        table.sheet = sheet.name
    return tables


def _first(row: Row) -> str:
    return next(filter(None, row), "")


def _is_headings(row: Row) -> bool:
    """An ordinary table may borrow AGS's names for its keys, but not for its measurements."""
    first = _first(row)
    if "_" not in first and first.upper() != "HEADING" and not any("_" in cell for cell in row):
        return False
    names = [heading_name(cell) for cell in row if cell]
    found = [name for name in names if _HEADING.fullmatch(name)]
    if names[0] == "HEADING" or first.startswith("*"):
        return bool(found)
    keyed = "LOCA_ID" in found or "SAMP_ID" in found or found[:1] == ["PROJ_ID"]
    own = any(name[:4] not in (*_KEY_GROUPS, "PROJ") for name in found)
    keyed |= bool(found) and found[0] in (
        "ABBR_HDNG",
        "DICT_TYPE",
        "UNIT_UNIT",
        "TYPE_TYPE",
        "TRAN_ISNO",
    )
    return keyed and (len(found) == len(names) or (own and 3 * len(found) >= 2 * len(names)))


def _group_named(row: Row) -> str:
    cells = [cell.upper() for cell in row if cell]
    if len(cells) == 2 and cells[0] == "GROUP":
        return cells[1]
    return cells[0].lstrip("*?") if len(cells) == 1 and cells[0].startswith("**") else ""


def _group_name(headings: Sequence[str], above: Sequence[_Numbered]) -> str:
    """A group's own headings follow those that it takes from its parents."""
    if above and (stated := _group_named(above[-1][1])):
        return stated
    prefixes = [name[:4] for name in headings if _HEADING.fullmatch(name)]
    own = [prefix for prefix in prefixes if prefix not in (*_KEY_GROUPS, "GEOL", "PROJ")]
    if own:
        return Counter(reversed(own[len(own) // 2 :])).most_common(1)[0][0]
    if "GEOL_TOP" in headings or "GEOL_BASE" in headings:
        return "GEOL"
    return "SAMP" if "SAMP" in prefixes else prefixes[0]


def _table(sheet: str, above: Sequence[_Numbered], rows: list[_Numbered]) -> Table:
    (line, top), body = rows[0], rows[1:]
    headings = list(map(heading_name, top))
    frame = {at: (row, Fate.HEADER if _group_named(row) else Fate.TITLE) for at, row in above}
    frame[line] = (top, Fate.HEADER)
    while body and body[0][1][0].startswith("*") and _is_headings(body[0][1]):
        at, more = body.pop(0)
        headings = [*filter(None, [*headings, *map(heading_name, more)]), *[""] * len(top)][
            : len(top)
        ]
        frame[at] = (more, Fate.HEADER)
    table = Table(_group_name(headings, above), sheet, heading_line=line, frame={**frame})
    first = next(at for at, name in enumerate(headings) if name)
    marked = headings[first] == "HEADING"
    for _, row in above[-3:]:
        table.units |= _units_above(headings, row)
    data: list[list[str]] = []
    for at, row in body:
        role = _role(headings, row, first, marked, opening=not data)
        if role in ("UNIT", "TYPE"):
            said = {name: cell for name, cell in zip(headings, row, strict=True) if cell}
            (table.units if role == "UNIT" else table.types).update(said)
        if role == "CONT" and data:
            data[-1][first + 1 :] = map(str.__add__, data[-1][first + 1 :], row[first + 1 :])
        elif role in ("DATA", "CONT"):
            table.lines.append(at)
            data.append(list(row))
            if marked and any(
                row[at] for at, name in enumerate(headings) if not name and at > first
            ):
                table.damage[at] = tell("ags_line_shifted")
        else:
            table.frame[at] = (row, Fate.OUTSIDE_TABLE if role == "NOTE" else Fate.HEADER)
    table.fill(headings, data, first + marked)
    _restore_decimals(table)
    return table


def _role(headings: Sequence[str], row: Row, first: int, marked: bool, opening: bool) -> str:
    """What a row below the headings holds. Where none says so, its cells must show it."""
    marker, cells = _first(row[: first + 1]).upper().strip("<>:"), [cell for cell in row if cell]
    if marker in ("UNIT", "UNITS", "TYPE", "CONT"):
        return marker.removesuffix("S")
    if marked and marker == "DATA":
        return "DATA" if len(cells) > 1 else "NOTE"
    if opening and not any(map(_NUMBER.fullmatch, cells)):
        if len(cells) > 1 and all(map(_TYPE.fullmatch, cells)):
            return "TYPE"
        if not row[first + marked :][:1] or not row[first + marked] or _are_units(cells):
            return "UNIT"
        depths = (cell for name, cell in zip(headings, row, strict=True) if name.endswith("_TOP"))
        if any(cell and not re.search(r"\d", cell) for cell in depths):
            return "DESCRIPTIONS"
    return "NOTE" if len(cells) == 1 and sum(map(bool, headings)) > 3 else "DATA"


def _are_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    return 2 * sum(unit_key(cell) in UNITS for cell in filled) > len(filled)


def _units_above(headings: Sequence[str], row: Row) -> dict[str, str]:
    """From a row of units, or from descriptions that end in one."""
    if _are_units(row):
        return {name: cell for name, cell in zip(headings, row, strict=True) if cell}
    ends = zip(headings, map(_BRACKETED.fullmatch, row), strict=True)
    return {name: end[1] for name, end in ends if end and unit_key(end[1]) in UNITS}


def _restore_decimals(table: Table) -> None:
    """Excel makes 1 of 1.000, and how far a value is rounded decides how it is used."""
    for heading, cells in table.columns.items():
        if stated := re.fullmatch(r"([1-9])DP", table.types.get(heading, "")):
            decimals = int(stated[1])
            table.columns[heading] = [
                f"{float(cell):.{decimals}f}" if found and len(found[1] or "") < decimals else cell
                for cell in cells
                for found in [_NUMBER.fullmatch(cell)]
            ]
