"""Whether text with no final line end was cut short. Most such text is whole."""

import re

import pyarrow as pa

from pipelines.readers.cells.arrays import strings
from pipelines.readers.cells.numbers import CUT
from pipelines.readers.fates import address
from pipelines.readers.grids.sheet import Sheet
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note

_NUMBER = re.compile(r"-?([0-9]{1,15})(?:[.,]([0-9]{0,20}))?")
_COMPARED = 200


def check_last_line(sheet: Sheet) -> Note | None:
    """A last number that is plainly cut is marked in `sheet`, so that it is not read."""
    if sheet.widths is None or len(sheet) < 3:
        return None
    line, width = int(sheet.lines[-1]), int(sheet.widths[-1])
    row = sheet.row(len(sheet) - 1)
    if width > len(row):
        return None
    cells, last = sheet.columns[width - 1], row[width - 1]
    above = cells[-_COMPARED - 1 : -1].to_pylist()
    others = [found for cell in above if (found := _NUMBER.fullmatch(cell or ""))]
    if len(others) < 2:
        return None
    number = _NUMBER.fullmatch(last)
    if number and _is_plainly_cut(number, others):
        sheet.columns[width - 1] = pa.concat_arrays([cells[:-1], strings([last + CUT])])
        sheet.head = sheet.head[: len(sheet) - 1]
        cell = address(line, int(sheet.positions[width - 1]))
        return Note("cut_short", tell("grid_last_cell", cell=cell, text=last))
    # These may well be whole, so they are read.
    fewer_cells = width < sheet.widths[-3:-1].min()
    fewer_places = number and all(len(o[2] or "") > len(number[2] or "") for o in others)
    if number and (fewer_cells or (fewer_places and float(number[1]))):
        return Note("cut_short", tell("grid_last_line", line=line))
    return None


def _is_plainly_cut(last: re.Match[str], others: list[re.Match[str]]) -> bool:
    if last[2] == "":
        return all(other[2] != "" for other in others)
    if any(len(other[0]) <= len(last[0]) for other in others):
        return False
    places = {len(other[2] or "") for other in others}
    # A column written to a fixed number of decimals shows it by a final zero.
    fixed = len(places) == 1 and any((other[2] or "").endswith("0") for other in others)
    value, *values = (abs(float(each[0].replace(",", "."))) for each in (last, *others))
    if fixed and len(last[2] or "") < min(places):
        return bool(value or min(values) < 1)
    if last[2]:
        return False
    # A curve may fall to a small value, as percent passing does.
    run = values[-3:]
    if run == sorted(run, reverse=True) and run[0] > 1.5 * run[-1]:
        return False
    if not value:
        return max(values) < 1 and len(places) == 1
    return value < min(values) / 2.5 or min(places) > 1
