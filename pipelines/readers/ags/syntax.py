"""From AGS text to tables of cells. A damaged line costs that line and nothing else."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from pipelines.readers.fates import Fate, column_letters
from pipelines.readers.messages import tell

# The first line of a group, in AGS4 and in AGS3. A spreadsheet drops the quotes.
# Nothing follows the name: AGS3's DICT group has data lines that start "GROUP","BKFL".
_OPENING = re.compile(
    r'[ \t\ufeff]*"?(?:GROUP"? *(?P<delimiter>[,;\t]) *"? *(?P<four>\w+)|\*\*\??(?P<three>\w+))'
    r'[",;\t ]*$',
    re.IGNORECASE,
)
_AGS4_LINE = re.compile(r'\s*"?(HEADING|UNIT|TYPE|DATA)"? *[,;\t]', re.IGNORECASE)
_AGS3_LINE = re.compile(r'"[^",]+","')
_LINE_END = re.compile(r"\r*\n|\r")
_LONGEST_CELL = 10_000  # Only remarks are longer, and the csv module has a limit.

Line = tuple[int, str]


@dataclass
class Table:
    """One occurrence of a group."""

    name: str
    # The worksheet that holds it. In a text file, the group's name.
    sheet: str
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    # By line, why the cells cannot be matched to the headings. Such a row keeps its keys.
    damage: dict[int, str] = field(default_factory=dict)
    # For the ledger: the data by position, the positions under each heading, and the line of these.
    delivered: dict[int, list[str]] = field(default_factory=dict)
    positions: dict[str, list[int]] = field(default_factory=dict)
    heading_line: int = 0
    # By line, the cells of all that is not sound data, and why they are passed over.
    frame: dict[int, tuple[Sequence[str], Fate]] = field(default_factory=dict)

    def fill(self, headings: list[str], rows: Sequence[Sequence[str]], first: int = 0) -> "Table":
        """Name the columns from `first` on. Where a repeated heading disagrees, cells show both."""
        columns = zip(*rows, strict=False) if rows else [()] * len(headings)
        for at, (heading, column) in enumerate(zip(headings, columns, strict=False)):
            self.delivered[at] = cells = list(map(str.strip, column))
            if at < first or not (heading or any(cells)):
                continue
            name = heading or f"column {column_letters(at)}"
            self.headings.append(name)
            self.positions.setdefault(name, []).append(at)
            if name in self.columns:
                pairs = zip(self.columns[name], cells, strict=True)
                cells = [" or ".join(dict.fromkeys(filter(None, pair))) for pair in pairs]
            self.columns[name] = cells
        return self


@dataclass
class Parsed:
    tables: list[Table] = field(default_factory=list)
    cut_short_at: int | None = None


def opens_group(text: str) -> bool:
    """Whether a group starts near the top, with its headings on the next line."""
    lines = [line for line in _LINE_END.split(text[:20_000]) if line.strip(' \t,;"')]
    return any(
        _OPENING.match(line) and re.match(r'\s*"?(HEADING\b|\*\??\w+_)', after, re.I)
        for line, after in pairwise(lines)
    )


def parse(text: str) -> Parsed:
    """Every group, in file order. What stands above the first is a table with no name."""
    text = text.rstrip("\x1a\x00 \t\r\n")
    lines = list(enumerate(_LINE_END.split(text) if "\r" in text else text.split("\n"), start=1))
    openings = [(at, found) for at, line in lines if (found := _OPENING.match(line))]
    starts = [at - 1 for at, _ in openings] + [len(lines)]
    parsed = Parsed()
    if above := {at: ([line], Fate.OUTSIDE_TABLE) for at, line in lines[: starts[0]] if line}:
        parsed.tables.append(Table("", "", frame={**above}))
    for (at, found), end in zip(openings, starts[1:], strict=True):
        name = (found["four"] or found["three"]).upper()
        table = Table(name, name)
        table.frame[at] = (["GROUP", name] if found["four"] else [f"**{name}"], Fate.HEADER)
        if found["four"]:
            parsed.tables.append(_ags4(table, lines[at:end], found["delimiter"]))
        else:
            parsed.tables.append(_ags3(table, lines[at:end]))
    last_number, last = lines[-1]
    if last.startswith('"') and _is_open(last, ",;\t"):
        parsed.cut_short_at = last_number
    return parsed


def _is_open(line: str, delimiter: str) -> bool:
    """Whether the line stops inside a quoted cell."""
    if line.count('"') % 2:
        return not line.endswith('"') or line[-2:-1] in delimiter or not line.startswith('"')
    if line.endswith('"'):
        return False
    return re.search(f'"[{delimiter}]"[^"]*"[^"{delimiter}]+$', line) is not None


def _joined(lines: Sequence[Line], fresh: re.Pattern[str], delimiter: str) -> Iterator[Line]:
    """Lines with the breaks inside cells taken out, and without the blank ones."""
    number, held = 0, ""
    for at, line in lines:
        if (
            0 < len(held) < 5 * _LONGEST_CELL
            and not fresh.match(line)
            and _is_open(held, delimiter)
        ):
            held += " " + line.rstrip()
        elif line.strip(" \t" + delimiter):
            if held:
                yield number, held
            number, held = at, line.strip(" ")
    if held:
        yield number, held


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return _split_at_quotes(line, delimiter)


def _split_at_quotes(line: str, delimiter: str) -> list[str]:
    """For a line with an inch mark that was not doubled."""
    return line.removeprefix('"').removesuffix('"').split(f'"{delimiter}"')


def _fitted(line: str, delimiter: str, headings: list[str]) -> tuple[list[str], str]:
    """One cell for each heading, and what is wrong if they cannot be trusted."""
    width = len(headings)
    if line.count('"') == 2 * width and line[0] == line[-1] == '"' and len(line) < _LONGEST_CELL:
        cells = _split_at_quotes(line, delimiter)
        if len(cells) == width:  # Nearly every line is as plain as this.
            return cells, ""
    cells = _split(line, delimiter)
    if _is_open(line, delimiter):
        return (cells[:-1] + [""] * width)[:width], tell("ags_line_open")
    for attempt in (cells, _split_at_quotes(line, delimiter)):
        padded = line.endswith(delimiter) and not any(attempt[width:])
        if len(attempt) == width or (len(attempt) > width and padded):
            return [cell[:_LONGEST_CELL] for cell in attempt[:width]], ""
    return (cells + [""] * width)[:width], tell("ags_line_width", cells=len(cells), width=width)


def heading_name(cell: str) -> str:
    return cell.replace("\0", "").strip().lstrip("*?").upper().replace("HOLE_ID", "LOCA_ID")


def _headings(line: str, delimiter: str) -> list[str]:
    return list(map(heading_name, _split(line.rstrip(delimiter), delimiter)))


def _shown(line: str, delimiter: str, width: int) -> list[str]:
    """A line for the ledger. Cells beyond the headings share one."""
    cells = _split(line, delimiter)
    return [*cells[:width], delimiter.join(cells[width:]).strip(delimiter)]


def _ags4(table: Table, lines: Sequence[Line], delimiter: str) -> Table:
    headings, rows = ["HEADING"], list[list[str]]()
    for at, line in _joined(lines, _AGS4_LINE, delimiter):
        if not line.strip(f'" {delimiter}'):
            continue
        found = _AGS4_LINE.match(line)
        descriptor = found[1].upper() if found else ""
        if descriptor == "HEADING" and len(headings) == 1:
            headings, table.heading_line = _headings(line, delimiter), at
            rows = [[""] * len(headings) for _ in rows]
        cells, damage = _fitted(line, delimiter, headings)
        if descriptor in ("UNIT", "TYPE"):
            (table.units if descriptor == "UNIT" else table.types).update(
                zip(headings, map(str.strip, cells), strict=True)
            )
        elif descriptor != "HEADING" or _headings(line, delimiter) != headings:
            if descriptor != "DATA" or len(headings) == 1:
                cells, damage = [""] * len(headings), tell("ags_line_not_data")
            if damage:
                table.damage[at] = damage
                table.frame[at] = (_shown(line, delimiter, len(headings)), Fate.UNREAD)
            if damage or "".join(cells[1:]).strip():
                table.lines.append(at)
                rows.append(cells)
            continue
        table.frame[at] = (_shown(line, delimiter, len(headings)), Fate.HEADER)
    return table.fill(headings, rows, first=1)


def _ags3(table: Table, lines: Sequence[Line]) -> Table:
    headings, body = list[str](), list[Line]()
    found = re.search("[,;\t]", "".join(line for _, line in lines[:2]))
    delimiter = found[0] if found else ","
    for at, line in _joined(lines, _AGS3_LINE, delimiter):
        if not body and line.lstrip('"').startswith("*"):
            headings += filter(None, _headings(line, delimiter))
            table.heading_line = table.heading_line or at
            table.frame[table.heading_line] = (headings, Fate.HEADER)
        elif body and _wraps(body[-1][1], line, delimiter, len(headings)):
            body[-1] = (body[-1][0], body[-1][1].removesuffix(delimiter) + delimiter + line)
        else:
            body.append((at, line))
    rows: list[list[str]] = []
    for at, line in body:
        if not line.strip(f'" {delimiter}'):
            continue
        cells, damage = _fitted(line, delimiter, headings)
        marker = _split(line[:40], delimiter)[0].strip().upper() if "<" in line[:40] else ""
        if marker == "<UNITS>":
            table.units = dict(zip(headings[1:], map(str.strip, cells[1:]), strict=True))
            table.frame[at] = (_shown(line, delimiter, len(headings)), Fate.HEADER)
            continue
        if marker == "<CONT>" and rows:
            rows[-1][1:] = [a + b for a, b in zip(rows[-1][1:], cells[1:], strict=True)]
        else:
            table.lines.append(at)
            rows.append(cells)
        if damage:
            table.damage[table.lines[-1]] = damage
            table.frame[at] = (_shown(line, delimiter, len(headings)), Fate.UNREAD)
    return table.fill(headings, rows)


def _wraps(line: str, after: str, delimiter: str, width: int) -> bool:
    """Whether `after` holds the rest of `line`'s cells, as in a long line of units."""
    if not (line.endswith(delimiter) or "<UNITS>" in line) or after.lstrip('"').startswith("<"):
        return False
    return (
        sum(len(_split(part.removesuffix(delimiter), delimiter)) for part in (line, after)) <= width
    )
