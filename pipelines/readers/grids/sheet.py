"""A grid of text, whether it came from a workbook or a delimited file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from pipelines.readers.cells.arrays import Bools, Ints, end_bytes, given, strings
from pipelines.readers.fates import Place, column_letters
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions
from pipelines.registry import WORDS

Row = tuple[str, ...]
# First line, first position, last line, last position.
Merge = tuple[int, int, int, int]

_STARTS_NUMBER, _ENDS_NUMBER, _ENDS_LABEL = (
    np.isin(np.arange(256), list(signs))
    for signs in (b"0123456789+-.", b"0123456789%", b":" + "：".encode()[-1:])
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
    # Whether its rows are the file's columns. `lines` and `positions` have then changed places.
    turned: bool = False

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

    @property
    def filled(self) -> Bools:
        return np.asarray(self.numbers | self.words)

    def follows_gap(self, at: int) -> bool:
        """Whether an empty row stands above this one, and a filled one above that."""
        return bool(self.lines[at] > self.lines[at - 1] + 1)

    def part(self, rows: Ints, columns: Sequence[int] | None = None) -> "Sheet":
        """Some rows and columns, both in order. A row may then be empty."""
        whole = columns is None
        kept = list(range(len(self.columns)) if columns is None else columns)
        run = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
        chosen = slice(int(rows[0]), int(rows[-1]) + 1) if run else rows
        part = replace(
            self,
            columns=[
                self.columns[at][chosen] if run else self.columns[at].take(rows) for at in kept
            ],
            lines=self.lines[chosen],
            head=self.head[chosen] if whole and isinstance(chosen, slice) else (),
            widths=self.widths[chosen] if whole and self.widths is not None else None,
            positions=self.positions[kept],
        )
        part._shapes = tuple(  # type: ignore[assignment]
            each[:, chosen] if whole else each[:, chosen][kept] for each in self._shapes
        )
        return part

    def turn(self) -> "Sheet":
        rows = list(zip(*(cells.fill_null("").to_pylist() for cells in self.columns), strict=True))
        columns = [strings([cell or None for cell in row]) for row in rows]
        merges = [(left, top, right, last) for top, left, last, right in self.merges]
        return Sheet(
            self.name, columns, self.positions, list(zip(*rows, strict=True)), self.delimiter,
            merges=merges, positions=self.lines, turned=not self.turned,
        )  # fmt: skip

    def place(self, rows: Ints | int, columns: Ints | int) -> Place:
        """Where these cells stand in the file."""
        down, across = self.lines[rows], self.positions[columns]
        return Place(across, down) if self.turned else Place(down, across)

    def column_name(self, at: int) -> str:
        """As messages and the settings name a column."""
        position = int(self.positions[at])
        return f"row {position}" if self.turned else f"column {column_letters(position)}"

    def merges_within(self, rows: range) -> tuple[Merge, ...]:
        """The merged cells that begin in these rows, by row and column among them."""
        lines, found = self.lines[rows.start : rows.stop], []
        low, high = lines[[0, -1]].tolist() if len(lines) else (1, 0)
        for top, left, last, right in (merge for merge in self.merges if low <= merge[0] <= high):
            first, end = np.searchsorted(lines, (top, last + 1)).tolist()
            start, stop = np.searchsorted(self.positions, (left, right + 1)).tolist()
            if lines[first] == top and start < stop and self.positions[start] == left:
                found.append((first, start, end - 1, stop - 1))
        return tuple(found)


def check_size(rows: int, columns: int, options: ReadingOptions) -> None:
    for name, size in (("rows", rows), ("columns", columns)):
        limit = getattr(options, f"max_{name}")
        if size > limit:
            message = tell(f"grid_too_many_{name}", size=f"{size:,}", limit=f"{limit:,}")
            raise Refusal(f"too_many_{name}", message)


def check_area(rows: int, columns: int, options: ReadingOptions) -> None:
    """A few far cells would make a grid that fills the memory."""
    check_size(rows, columns, options)
    if rows * columns * 16 > options.max_unpacked_mb * 1e6:
        message = tell("grid_area", rows=f"{rows:,}", columns=f"{columns:,}")
        raise Refusal("too_large_unpacked", message)
