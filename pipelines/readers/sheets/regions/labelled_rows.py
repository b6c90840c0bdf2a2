"""Tables in which each sample takes several rows, each with a label and a run of readings."""

from itertools import pairwise

import numpy as np

from pipelines.readers.grids.sheet import Sheet
from pipelines.readers.sheets.regions.blocks import ROW_IDS, Aside, Block, Header, Pair, Region
from pipelines.readers.sheets.regions.header_rows import Spellings, plain_header
from pipelines.readers.sheets.regions.pairs import is_label, meaning_of
from pipelines.readers.sheets.regions.titles import is_note
from pipelines.readers.sheets.vocabulary.meaning import ACROSS, Meaning
from pipelines.readers.sheets.vocabulary.words import is_number, is_numeric

_PRESSURES = {"100", "200"}


def labelled_rows_at(
    sheet: Sheet, at: int, spellings: Spellings
) -> tuple[range, list[Region]] | None:
    """The rows of the table under this header, as a form for each sample."""
    if at + 2 >= len(sheet) or (side := _label_column(sheet, at + 1)) is None:
        return None
    top = sheet.row(at)
    if not any(map(is_label, top[:side])):
        return None
    header = plain_header(sheet, at, spellings)
    ids = [column for column in range(side) if header.fields[column] in ROW_IDS]
    readings = [c for c in range(side + 1, len(top)) if not is_label(top[c]) or c == side + 1]
    if not ids or not sheet.row(at + 1)[ids[0]]:
        return None
    end = at + 1
    while end < len(sheet) and is_label(sheet.row(end)[side]) and not is_note(sheet.row(end)):
        if sheet.row(end) == top:
            break
        end += 1
    names = [sheet.row(row)[ids[0]] for row in range(at + 1, end)]
    starts = [at + 1 + n for n, name in enumerate(names) if name and name not in names[n - 1 : n]]
    if len(starts) == len(names):
        return None
    regions: list[Region] = []
    for rows in (range(*ends) for ends in pairwise([*starts, end])):
        pairs = tuple(
            Pair(top[c], cell, header.meanings[c], sheet.place(row, c), sheet.place(at, c))
            for row in rows
            for c, cell in enumerate(sheet.row(row))
            if cell and c != side and c not in readings and (row == rows[0] or c not in ids)
        )
        regions += [Aside(("",), int(sheet.lines[rows[0]]), pairs)]
        regions += [_readings(sheet, at, rows, side, readings)]
    return range(at, end), regions


def _label_column(sheet: Sheet, first: int) -> int | None:
    """The column in which two rows name different quantities, each with numbers beside it."""
    one, other = sheet.row(first), sheet.row(first + 1)
    for side in range(1, min(len(one) - 2, 6)):
        numbers = sheet.numbers[side + 1 : side + 4, first : first + 2].sum(axis=0)
        labels = {one[side], other[side]}
        if len(labels) == 2 and numbers.min() > 1 and all(map(is_label, labels)):
            fields = meaning_of(one[side]).fields
            return side if fields and is_numeric(fields[0]) else None
    return None


def _readings(sheet: Sheet, top: int, rows: range, side: int, columns: list[int]) -> Block:
    chosen, labels = list(rows), [sheet.row(row)[side] for row in rows]
    meanings = list(map(meaning_of, labels))
    named = {name for meaning in meanings for name in meaning.fields}
    across = next((ACROSS[name] for name in named if name in ACROSS), "")
    heads = [sheet.row(top)[column] for column in columns]
    if across and across not in named and {*filter(is_number, heads)} >= _PRESSURES:
        chosen, labels = [top, *chosen], [across, *labels]
        meanings.insert(0, Meaning((across,), ("kPa",)))
    filled = [column for column in columns if sheet.filled[column, rows].any()]
    grid = sheet.part(np.array(chosen), filled or columns).turn()
    header = Header(
        tuple(labels), tuple(meanings), tuple(map(grid.column_name, range(len(labels))))
    )
    places = tuple(sheet.place(row, side) for row in chosen)
    return Block(header, grid, places, top=int(sheet.lines[rows[0]]))
