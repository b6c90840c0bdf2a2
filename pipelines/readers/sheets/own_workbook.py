"""Sheets that `geocore export` wrote. A hidden row names the columns that hold measurements."""

import re

from pipelines.export.grid import MARKER, SKIP
from pipelines.readers.cells.numbers import Fault
from pipelines.readers.cells.single import Value, read_number
from pipelines.readers.collector import Collector
from pipelines.readers.fates import column_letters
from pipelines.readers.grids.sheet import Sheet
from pipelines.readers.reading import Column, Reading
from pipelines.readers.sheets.records.body import CHOICES
from pipelines.readers.sheets.vocabulary.words import key
from pipelines.registry import FIELDS, INPUTS, WORDS

_PLAIN_NUMBER = re.compile(r"-?\d{1,15}(\.\d+)?(e-\d\d)?")
_TRUTHS = {"yes": True, "是": True, "no": False, "否": False}
_INDEX_VALUES = [way[0] for way in INPUTS["index"].requirements[0]]


def read_own_sheet(sheet: Sheet, reading: Reading) -> bool:
    """Add the sheet's records to `reading`, if it is one of geocore's own."""
    markers = (
        (top, at, found)
        for top in range(min(len(sheet), 20))
        for at, cell in enumerate(sheet.row(top))
        if (found := MARKER.fullmatch(cell))
    )
    if (first := next(markers, None)) is None:
        return False
    top, hidden, found = first
    kind, out = found[1], Collector(FIELDS, WORDS, found[2])
    reading.practice = found[3]
    if kind not in INPUTS:
        return True
    fields = {at: name for at, name in enumerate(sheet.row(top)) if name in INPUTS[kind].fields}
    for position in range(top + 1, len(sheet)):
        row = sheet.row(position)
        values = {name: _value(row[at], name) for at, name in fields.items() if row[at]}
        if values and row[hidden] != SKIP:
            bare = kind == "index" and not values.keys() & _INDEX_VALUES
            if bare:
                values = {name: values[name] for name in INPUTS["sample"].fields if name in values}
            elif WORDS.codes.carried([row[hidden]]):
                values["flag"] = row[hidden]
            out.add("sample" if bare else kind, sheet.name, int(sheet.lines[position]), values)
    own = out.reading()
    reading.records += own.records
    reading.rows_read += own.rows_read
    reading.columns += (
        Column(sheet.name, column_letters(at), name, name, FIELDS[name].unit)
        for at, name in fields.items()
    )
    return True


def _value(cell: str, name: str) -> Value:
    if FIELDS[name].type == "DOUBLE":
        return float(cell) if _PLAIN_NUMBER.fullmatch(cell) else read_number(cell, FIELDS[name])
    if FIELDS[name].type == "BOOLEAN":
        return _TRUTHS.get(cell.lower(), Fault(cell, "not_yes_or_no", f"{name} is not yes or no"))
    known = next((value.name for value in FIELDS[name].values if cell in (value.en, value.zh)), "")
    return known or (FIELDS[name].choices and CHOICES[name].get(key(cell))) or cell
