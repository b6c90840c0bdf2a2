"""A table's columns of numbers, test by test, as a conversion's formula sees them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from geocore.common.rows import RowsByTest
from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Bools, Floats
from pipelines.readers.cells.numbers import Numbers
from pipelines.readers.reading import Note
from pipelines.readers.sheets.vocabulary.meaning import Meaning
from schemas.drainage import drainage


@dataclass(frozen=True)
class Heading:
    """What stands over a column. `unit` is empty if the field needs one and none is stated."""

    position: int
    header: str
    meaning: Meaning
    name: str = ""
    unit: str = ""
    # "column F", "row 5" or "cell B3"; empty for a value that is given once.
    where: str = ""
    # What its numbers are multiplied by, where they are another quantity's.
    times: float = 1.0

    def __str__(self) -> str:
        return f'"{self.header}" ({self.where})' if self.where else f'"{self.header}"'

    def set_to(self, target: str) -> str:
        """The line under [reading] that has it read as `target`. It holds for every file, so a
        position alone would catch other files' columns."""
        placed = self.where.startswith(("column", "row"))
        name = f"{self.where}: {self.header}" if placed else self.header
        return f'columns.{json.dumps(name, ensure_ascii=False)} = "{target}"'


@dataclass
class Quantities:
    """Everything that a method takes or gives has one entry for each row."""

    columns: dict[str, Numbers]
    # Of the columns that the table itself has.
    headings: Mapping[str, Heading]
    starts: Bools
    test_types: pa.Array | None = None
    # What the formula in hand has to say. It counts only on the rows that take its values.
    refusals: list[tuple[Bools, str, str]] = field(default_factory=list)
    flags: list[tuple[Bools, str]] = field(default_factory=list)
    notes: list[tuple[Bools, Note]] = field(default_factory=list)

    def __getitem__(self, name: str) -> Floats:
        column = self.columns.get(name)
        return np.full(len(self.starts), np.nan) if column is None else column.values

    def present(self, name: str) -> Bools:
        column = self.columns.get(name)
        return np.zeros(len(self.starts), bool) if column is None else column.present

    @cached_property
    def tests(self) -> RowsByTest:
        return RowsByTest(np.append(np.flatnonzero(self.starts), len(self.starts)))

    def any(self, rows: Bools) -> Bools:
        return self.tests.any(rows)[self.tests.owner]

    def most(self, values: Floats) -> Floats:
        return self.tests.max(values)[self.tests.owner]

    def varies(self, values: Floats) -> Bools:
        return self.most(values) > -self.most(-values)

    def total(self, values: Floats) -> Floats:
        return self.tests.total(np.nan_to_num(values))[self.tests.owner]

    def first(self, values: Floats) -> Floats:
        """The value on the test's first row."""
        return values[self.starts][self.tests.owner]

    def before(self, values: Floats) -> Floats:
        return np.where(self.starts, np.nan, np.roll(values, 1))

    def running(self, values: Floats) -> Floats:
        return self.tests.accumulate(np.add, values)

    def drained(self, *kinds: str) -> Bools:
        """Rows of tests with one of these kinds of drainage."""
        if self.test_types is None:
            return np.zeros(len(self.starts), bool)
        named = arrays.mapped(self.test_types, lambda t: t if drainage(t) in kinds else None)
        return arrays.given(named)

    def refuse(self, rows: Bools, code: str, message: str) -> None:
        self.refusals.append((rows, code, message))

    def infer(self, rows: Bools, message: str) -> None:
        self.notes.append((rows, Note("read_from_context", message)))
