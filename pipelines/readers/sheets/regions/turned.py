"""Tables whose labels run down the side, with a column for each sample, specimen or reading."""

import re
from typing import NamedTuple

import numpy as np

from pipelines.readers.cells.numbers import is_no_value
from pipelines.readers.grids.sheet import Row, Sheet
from pipelines.readers.sheets.regions.blocks import (
    CAPTION,
    ROW_IDS,
    Aside,
    Block,
    Header,
    Pair,
    Region,
)
from pipelines.readers.sheets.regions.footers import SUMMARY
from pipelines.readers.sheets.regions.header_rows import Spellings, from_settings, title_over
from pipelines.readers.sheets.regions.pairs import (
    aside_at,
    is_choice,
    is_code,
    is_label,
    is_numberlike,
    is_pair_row,
    is_serial,
    is_unit_cell,
    meaning_of,
)
from pipelines.readers.sheets.regions.titles import is_note
from pipelines.readers.sheets.vocabulary.headers import understand
from pipelines.readers.sheets.vocabulary.meaning import Meaning, Piece
from pipelines.readers.sheets.vocabulary.words import (
    OTHER,
    UNHEADED,
    is_name,
    is_numeric,
    is_symbol,
    key,
)

_OVER_LABELS = re.compile(
    r"(?i)(?:test |soil |试验|测试|检测)?(?:parameters?|propert(?:y|ies)|tests?|items?|quantity"
    r"|description|particulars|details?|项\s*目|指\s*标|名\s*称|参\s*数)(?:名称)?"
)
_NOT_A_VALUE = re.compile(
    r"(?i)units?|symbol|method|standard|remarks?|notes?|单位|符号|备注|方法|依据"
)


class _Line(NamedTuple):
    at: int
    labels: tuple[str, ...]
    values: tuple[str, ...]
    heading: str = ""


def turned_at(
    sheet: Sheet, at: int, floor: int, spellings: Spellings
) -> tuple[range, list[Region]] | None:
    """The rows of the table that this row's label and values belong to, and what they hold."""
    start = _first_value(sheet.row(at))
    if start is None:
        return None
    top = _top(sheet, at, floor, start)
    start = min(start, *(_first_value(sheet.row(row)) or start for row in range(top, at + 1)))
    lines = _lines(sheet, top, start)
    if not lines or lines[-1].at < at:
        return None
    title = title_over(sheet, top, 0)
    meanings = [_meaning(sheet, line, title, spellings) for line in lines]
    if _is_captions(lines[0], meanings[0]):
        meanings[0] = Meaning((CAPTION,))
    if not _is_table(lines, meanings):
        return None
    return range(top, lines[-1].at + 1), _regions(sheet, lines, meanings, start)


def _first_value(row: Row) -> int | None:
    """Where the values begin, in a row that holds a label and then several of them."""
    cells = [(at, cell) for at, cell in enumerate(row) if cell]
    if len(cells) > 3 and is_serial(cells[0][1]) and is_label(cells[1][1]):
        del cells[0]
    if len(cells) < 3 or not any(is_label(cell) for _, cell in cells[:2]):
        return None
    if not is_label(cells[0][1]) and re.search(r"\d", cells[0][1]):
        return None
    ids = set(meaning_of(cells[0][1]).fields) & {*ROW_IDS, "specimen"}
    named = ids or _OVER_LABELS.fullmatch(cells[0][1])
    lead = next(
        (
            size
            for size, (_, cell) in enumerate(cells[1:5], 1)
            if is_numberlike(cell) or (named and not _is_beside_label(cell))
        ),
        len(cells),
    )
    values = [cell for _, cell in cells[lead:]]
    if len(values) < 2 or _are_labels(values) or is_pair_row(row):
        return None
    return cells[lead][0]


def _is_beside_label(cell: str) -> bool:
    return bool(_NOT_A_VALUE.fullmatch(cell)) or (is_unit_cell(cell) and len(cell) > 1)


def _are_labels(cells: list[str] | Row) -> bool:
    """A row's last cell may be a remark, and a short word such as CU a value."""
    labels = [
        cell
        for cell in cells
        if cell
        and not is_symbol(key(cell))
        and not re.search(SUMMARY, cell)
        and not _NOT_A_VALUE.fullmatch(cell)
        and (is_label(cell) or (is_name(cell) and re.search(r"[(（%#]|mm|kPa", cell)))
    ]
    return len(set(labels)) > 0 and not all(is_choice("test_type", cell) for cell in labels)


def _top(sheet: Sheet, at: int, floor: int, start: int) -> int:
    """Rows above belong to the table while they fill its columns, and so do headings among them."""
    top = at
    for above in range(at - 1, max(floor, at - 30) - 1, -1):
        row = sheet.row(above)
        values = [cell for cell in row[start:] if cell]
        if sheet.lines[above] + 2 < sheet.lines[above + 1] or is_pair_row(row):
            break
        if len(values) > 1 and not _are_labels(values):
            top = above
            if not any(row[:start]):
                break
        elif values or above < top - 1:
            break
    return top


def _lines(sheet: Sheet, top: int, start: int) -> list[_Line]:
    """The labelled rows from `top` on. The table ends where its labels begin again."""
    lines: list[_Line] = []
    heading, group, named = "", "", False
    if top and len(set(filter(None, above := sheet.row(top - 1)))) == 1 and not is_pair_row(above):
        heading = next(filter(None, above)) if len("".join(above)) < 30 else ""
    for at in range(top, len(sheet)):
        row = sheet.row(at)
        labels, values = [cell for cell in row[:start] if cell], row[start:]
        if len(labels) > 1 and is_serial(labels[0]):
            del labels[0]
        labels[1:] = [cell for cell in labels[1:] if not _NOT_A_VALUE.fullmatch(cell)]
        if is_note(row) or _are_labels(values) or (lines and not labels):
            break
        apart = at and sheet.lines[at] > sheet.lines[at - 1] + 1
        unlike = any(map(is_numberlike, labels[1:])) or apart or not any(values)
        if lines and unlike and is_pair_row(row):
            break
        if not any(values):
            # A label whose row was left blank is no heading.
            heading = labels[0] if len(labels) == 1 and "(" not in labels[0] else heading
            continue
        if labels and is_numberlike(labels[0]) and not named:
            break
        # A group's name may stand left of its first label, instead of above it.
        if len(labels) > 1 and is_label(labels[1]) and not is_symbol(key(labels[1])):
            group = "" if is_unit_cell(labels[1]) else labels.pop(0)
        elif row[0]:
            group = ""
        line = _Line(at, tuple(labels), values, group or heading)
        twin = next((each for each in lines if each.labels == line.labels), None)
        of_a_stage = twin and meaning_of(*labels, heading=line.heading).fields == (OTHER,)
        if twin and (
            twin is lines[0] or not (of_a_stage or (named and twin.heading != line.heading))
        ):
            while len(lines) > 1 and lines[-1].heading == line.heading != twin.heading:
                lines.pop()
            break
        lines.append(line)
        named = named or bool(labels and "sample_id" in meaning_of(labels[0]).fields)
    return lines


def _meaning(sheet: Sheet, line: _Line, title: str, spellings: Spellings) -> Meaning:
    if not line.labels:
        return Meaning()
    pieces, name = tuple(map(Piece, line.labels)), f"row {sheet.lines[line.at]}"
    meaning = from_settings(name, pieces, " ".join(line.labels), spellings)
    meaning = meaning or meaning_of(*line.labels, heading=line.heading)
    if meaning.at is None and is_code(line.labels[0]):
        return Meaning()
    if meaning.fields in ((), (UNHEADED,)):
        return understand(pieces, title)
    return meaning


def _is_captions(line: _Line, meaning: Meaning) -> bool:
    """Whether the first row only tells the columns apart, under no label or one for the labels."""
    return not line.labels or (
        bool(_OVER_LABELS.fullmatch(line.labels[0])) and not all(map(is_numberlike, line.values))
    )


def _is_table(lines: list[_Line], meanings: list[Meaning]) -> bool:
    """Two fields, one of them measured, and one named in more than a letter that an id could be."""
    known = [
        (line, meaning)
        for line, meaning in zip(lines, meanings, strict=True)
        if meaning.fields not in ((), (UNHEADED,)) and sum(map(bool, line.values)) > 1
    ]
    measured = [
        (line, meaning)
        for line, meaning in known
        if is_numeric(meaning.fields[0]) or meaning.fields == (OTHER,)
        if any(map(is_numberlike, line.values))
    ]
    # Under a row of pressures or sizes, samples that are merely counted look like more of them.
    in_a_row = all(
        is_numberlike(cell) or (meaning_of(cell).at or 0) > 10 for cell in lines[0].values if cell
    )
    if in_a_row:
        measured = [each for each in measured if each[1].at is None and each[1].band is None]
    else:
        measured = [
            each for each in measured if each[1].at is None or is_numberlike(each[0].labels[0])
            or " " in each[0].labels[0] or not each[0].labels[0].isascii()
        ]  # fmt: skip
    worded = any(not is_symbol(key(line.labels[0])) for line, _ in measured)
    return len(known) > 1 and (worded or len({meaning.fields for _, meaning in measured}) > 2)


def _regions(sheet: Sheet, lines: list[_Line], meanings: list[Meaning], start: int) -> list[Region]:
    first = lines[0]
    columns = [
        start + at
        for at, caption in enumerate(first.values)
        if any(line.values[at] for line in lines) and not _NOT_A_VALUE.fullmatch(caption)
    ]
    stages = [meaning_of("w", heading=cell).fields == (OTHER,) for cell in first.values if cell]
    if len(columns) == 1 or (any(stages) and not is_numeric((*meanings[0].fields, "")[0])):
        return [aside_at(sheet, first.at)._replace(pairs=()), *_as_pairs(sheet, lines, columns)]
    named = any("sample_id" in meaning.fields for meaning in meanings)
    named |= meanings[0].fields == (CAPTION,) and len(lines) < 3
    # Beside specimens, a lone value is the whole test's.
    kept = [
        place
        for place, line in enumerate(lines)
        if named
        or meanings[place].fields == (CAPTION,)
        or not _is_lone(sheet, line, meanings[place])
    ]
    rows = np.array([lines[place].at for place in kept], np.int64)
    grid = sheet.part(rows, columns).turn()
    header = Header(
        tuple(" ".join(_shown(lines[place], lines)) for place in kept),
        tuple(meanings[place] for place in kept),
        tuple(map(grid.column_name, range(len(kept)))),
    )
    labelled = (
        next((at for at, cell in enumerate(sheet.row(row)) if cell in lines[place].labels), 0)
        for place, row in zip(kept, rows.tolist(), strict=True)
    )
    heads = tuple(sheet.place(row, at) for row, at in zip(rows.tolist(), labelled, strict=True))
    lone = [line for place, line in enumerate(lines) if place not in kept]
    return [
        Block(header, grid, heads, top=int(sheet.lines[first.at])),
        *(aside_at(sheet, line.at, line.heading) for line in lone),
    ]


def _is_lone(sheet: Sheet, line: _Line, meaning: Meaning) -> bool:
    given = [cell for cell in line.values if cell and not is_no_value(cell)]
    return len(given) == 1 and bool(line.values[0] or re.search(SUMMARY, " ".join(line.labels)))


def _shown(line: _Line, lines: list[_Line]) -> tuple[str, ...]:
    twins = sum(each.labels == line.labels for each in lines) > 1
    return (line.heading, *line.labels) if twins else line.labels


def _as_pairs(sheet: Sheet, lines: list[_Line], columns: list[int]) -> list[Aside]:
    """Columns such as "Initial" and "Final" are no specimens: each qualifies the labels."""
    captions = sheet.row(lines[0].at)
    asides = []
    for line in lines[1:]:
        row, pairs = sheet.row(line.at), []
        head = sheet.place(line.at, row.index(line.labels[0]))
        for at in (at for at in columns if row[at]):
            meaning = meaning_of(*line.labels, heading=captions[at])
            label = " ".join((captions[at], *line.labels) if len(columns) > 1 else line.labels)
            pairs.append(Pair(label, row[at], meaning, sheet.place(line.at, at), head))
        asides.append(Aside(row, int(sheet.lines[line.at]), tuple(pairs)))
    return asides
