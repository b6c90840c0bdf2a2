"""Gathers records line by line, for the formats that are not one table: AGS, KTG and 理正."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells.numbers import Fault, Style
from pipelines.readers.cells.single import Value, plain, read_number
from pipelines.readers.fates import Ints, Place
from pipelines.readers.messages import Message, tell
from pipelines.readers.reading import BadCell, Note, Reading, Records
from pipelines.text.words import Words
from schemas.fields import Field

_ARROW = {"DOUBLE": pa.float64(), "VARCHAR": pa.string(), "BOOLEAN": pa.bool_()}
_LINES_SHOWN = 10
_PLAIN = r"^[-+]?(?:\d{1,30}\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?$"
_MARKED = r"^-?\d[\d.]*,[\d.,]*\d$|^-?[1-9]\d{0,2}\.\d{3}$"

# By field, the line and position of the cell that a record's value came from.
Cells = Mapping[str, tuple[int, int]]


class _Record(NamedTuple):
    line: int
    values: Mapping[str, Value]
    cells: Cells


@dataclass
class Collector:
    fields: Mapping[str, Field]
    words: Words
    project: str | None = None
    _rows: dict[tuple[str, str], list[_Record]] = field(default_factory=lambda: defaultdict(list))
    _kept: list[Records] = field(default_factory=list)
    _noted: dict[tuple[str, str, bool], set[int]] = field(default_factory=lambda: defaultdict(set))
    # By sheet, the lines that gave a record.
    lines: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    # By sheet and line, values that are added to each of its records.
    more: dict[tuple[str, int], dict[str, Value]] = field(default_factory=dict)

    def add(
        self,
        kind: str,
        sheet: str,
        line: int,
        values: Mapping[str, Value],
        cells: Cells | None = None,
    ) -> None:
        self._rows[kind, sheet].append(_Record(line, values, cells or {}))
        self.lines[sheet].add(line)

    def keep(
        self, sheet: str, lines: Ints, positions: Ints, columns: dict[str, pa.Array], style: Style
    ) -> None:
        """Cells for `other_results`, many at once. Their values follow from the column `text`."""
        if len(lines):
            columns["text"] = pc.replace_substring(columns["text"], "\0", "")
            project = pa.repeat(pa.scalar(self.project, pa.string()), len(lines))
            known = {"source_row": lines, "project": project}
            table = pa.table(known | columns | {"value": _numbers(columns["text"], style)})
            self._kept.append(Records("other", sheet, table, [], {"text": Place(lines, positions)}))
            self.lines[sheet].update(lines.tolist())

    def note(self, code: str, sheet: str, line: int, lost: bool = False) -> None:
        """Lines with the same code share one note."""
        self._noted[code, sheet, lost].add(line)

    def explained(self, code: str, detail: str = "", sheet: str = "", lost: bool = False) -> Note:
        meaning = Message(self.words.explain(code))
        meaning.zh = self.words.within("", "zh").explain(code)
        message = tell("code_with_detail", meaning=meaning, detail=detail) if detail else meaning
        return Note(code, message, sheet, lost)

    def reading(self) -> Reading:
        records = [self._records(kind, sheet) for kind, sheet in self._rows]
        notes = [
            self.explained(code, listed(lines), sheet, lost)
            for (code, sheet, lost), lines in self._noted.items()
        ]
        return Reading(records + self._kept, sum(map(len, self.lines.values())), notes)

    def _records(self, kind: str, sheet: str) -> Records:
        rows = [(line, values) for line, values, _ in self._rows[kind, sheet]]
        if self.more:
            rows = [(n, {**values, **self.more.get((sheet, n), {})}) for n, values in rows]
        # An estimate is no measurement, even when it is typed into one of geocore's own files.
        estimate = {"plastic_limit_pct": None, "pl_method": None}
        rows = [
            (n, {**v, **estimate} if v.get("pl_method") == "regression" else v) for n, v in rows
        ]
        columns = {
            "source_row": pa.array([line for line, _ in rows], pa.int64()),
            "project": pa.array([self.project] * len(rows), pa.string()),
        }
        bad_cells: dict[tuple[int, Fault], BadCell] = {}
        for name in dict.fromkeys(chain.from_iterable(values for _, values in rows)):
            cells = [values.get(name) for _, values in rows]
            for at, cell in enumerate(cells if {Fault, str} & {*map(type, cells)} else ()):
                if isinstance(cell, Fault):
                    bad_cells.setdefault((at, cell), BadCell(at, name, *cell))
                    cells[at] = None
                elif isinstance(cell, str) and "\0" in cell:  # pandas ends a text there
                    cells[at] = cell.replace("\0", "") or None
            arrow_type = pa.string() if name == "flag" else _ARROW[self.fields[name].type]
            columns[name] = pa.array(cells, arrow_type)
        places = _places(self._rows[kind, sheet])
        return Records(kind, sheet, pa.table(columns), list(bad_cells.values()), places)


def _places(records: list[_Record]) -> dict[str, Place]:
    """A record with no cell for a field points to the first that it has."""
    cells = [record.cells for record in records]
    firsts = [next(iter(each.values()), (line, 0)) for line, _, each in records]
    places = {}
    for name in dict.fromkeys(chain.from_iterable(cells)):
        found = chain.from_iterable(
            e.get(name, first) for e, first in zip(cells, firsts, strict=True)
        )
        places[name] = Place(*np.fromiter(found, np.int64).reshape(-1, 2).T)
    return places


def _numbers(texts: pa.Array, style: Style) -> pa.Array:
    """Only a plain number has a value: <0.5 is not 0.5."""
    numbers = pc.if_else(pc.match_substring_regex(texts, _PLAIN), texts, None).cast(pa.float64())
    marked = pc.match_substring_regex(texts, _MARKED)
    read = [plain(read_number(text, style=style)) for text in texts.filter(marked).to_pylist()]
    return pc.replace_with_mask(numbers, marked, pa.array(read, pa.float64()))


def listed(lines: set[int]) -> Message:
    shown = ", ".join(map(str, sorted(lines)[:_LINES_SHOWN]))
    if len(lines) > _LINES_SHOWN:
        return tell("lines_and_more", lines=shown, more=len(lines) - _LINES_SHOWN)
    return tell("several_lines" if len(lines) > 1 else "one_line", lines=shown)
