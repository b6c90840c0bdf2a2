"""A grid of text, whether it came from a workbook or a delimited file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from pipelines.readers.cells.arrays import Bools, Ints, end_bytes, given, strings
from pipelines.readers.options import ReadingOptions
from pipelines.registry import WORDS

Row = tuple[str, ...]
# First line, first position, last line, last position.
Merge = tuple[int, int, int, int]

_STARTS_NUMBER, _ENDS_NUMBER, _ENDS_LABEL = (
    np.isin(np.arange(256), list(signs))
    for signs in (b"0123456789+-.", b"0123456789", b":" + "：".encode()[-1:])
)


class Refusal(Exception):
    """A file or sheet that cannot be read at all."""

    def __init__(self, code: str, message: str = "") -> None:
        self.code, self.message = code, message or WORDS.explain(code)
        super().__init__(self.message)


@dataclass
class Sheet:
    """Rows that are not empty. Cells are trimmed, and null where blank."""

    name: str
    columns: list[pa.Array]
    # Each row's number in an editor.
    lines: Ints
    # The first rows again, as Python text.
    head: Sequence[Row]
    # In delimited text: what parts the cells, and how many each row has.
    delimiter: str = ""
    widths: Ints | None = None
    merges: list[Merge] = field(default_factory=list)
    # Each column's place in an editor, from 0. A run of empty columns may be cut down to one.
    positions: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    def __post_init__(self) -> None:
        if not len(self.positions):
            self.positions = np.arange(len(self.columns))

    @classmethod
    def from_rows(cls, name: str, rows: Sequence[Row], lines: Sequence[int]) -> "Sheet":
        columns = [strings([cell or None for cell in cells]) for cells in zip_longest(*rows)]
        return cls(name, columns, np.array(lines, np.int64), rows)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def _shapes(self) -> tuple[Bools, Bools, Bools]:
        shape = (len(self.columns), len(self))
        numbers, words, labels = (np.zeros(shape, bool) for _ in range(3))
        for at, cells in enumerate(self.columns):
            if cells.null_count < len(cells):
                (first, last), present = end_bytes(cells), given(cells)
                numbers[at] = present & _STARTS_NUMBER[first] & _ENDS_NUMBER[last]
                words[at] = present ^ numbers[at]
                labels[at] = present & _ENDS_LABEL[last]
        return numbers, words, labels

    @property
    def numbers(self) -> Bools:
        """By column and row, the cells that begin and end as a number does."""
        return self._shapes[0]

    @property
    def words(self) -> Bools:
        """The other cells that are not blank."""
        return self._shapes[1]

    @property
    def labels(self) -> Bools:
        """The cells that may end in a colon."""
        return self._shapes[2]

    def row(self, at: int) -> Row:
        if at < len(self.head):
            return self.head[at] + ("",) * (len(self.columns) - len(self.head[at]))
        return tuple(cells[at].as_py() or "" for cells in self.columns)


def check_size(rows: int, columns: int, options: ReadingOptions) -> None:
    for name, size in (("rows", rows), ("columns", columns)):
        limit = getattr(options, f"max_{name}")
        if size > limit:
            message = f"There are {size:,} {name}, above the {limit:,} of reading.max_{name}."
            raise Refusal(f"too_many_{name}", message)


def check_area(rows: int, columns: int, options: ReadingOptions) -> None:
    """A few far cells would make a grid that fills the memory."""
    check_size(rows, columns, options)
    if rows * columns * 16 > options.max_unpacked_mb * 1e6:
        message = f"A grid of {rows:,} rows by {columns:,} columns exceeds reading.max_unpacked_mb."
        raise Refusal("too_large_unpacked", message)
