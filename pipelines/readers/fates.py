"""What became of each cell of a file."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Ints = NDArray[np.int64]


class Fate(IntEnum):
    """Of two claims on a cell the higher stands. Those below KEPT are reasons to pass it over."""

    OPEN = 0
    # Its table or sheet could not be read, and a note says why.
    UNREAD = 1
    OUTSIDE_TABLE = 2
    TITLE = 3
    SUMMARY = 4
    HEADER = 5
    HIDDEN = 6
    # A dash, n/a or a program's zero.
    NO_RESULT = 7
    # The same value or test is given elsewhere in the file, and was read there.
    REPEATED = 8
    # Set to "ignore" in the settings.
    IGNORED = 9
    # It is not understood, and there is no sample to keep it under.
    NO_SAMPLE = 10
    KEPT = 11
    USED = 12
    QUARANTINED = 13


class Place(NamedTuple):
    """Cells by row, as an editor numbers it, and by column from 0. One number serves for all."""

    lines: Ints | int
    positions: Ints | int

    def of(self, chosen: NDArray[np.bool_]) -> "Place":
        return Place(*(each[chosen] if isinstance(each, np.ndarray) else each for each in self))


@dataclass
class Ledger:
    """A sheet, AGS group or text file: its cells, and the fate of each."""

    sheet: str
    columns: list[pa.Array]
    # Both ascend. Empty rows and columns may be left out.
    lines: Ints
    positions: Ints
    # By a header cell's line and position, what its column was read as.
    captions: dict[tuple[int, int], str] = field(default_factory=dict)
    # First line, first position, last line, last position.
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.fates = np.zeros((len(self.columns), len(self.lines)), np.uint8)

    def mark(self, place: Place, fate: Fate | NDArray[np.uint8], instead: bool = False) -> None:
        """`instead` takes back an earlier claim. Marks on blank cells mean nothing."""
        at = (
            np.searchsorted(self.positions, place.positions),
            np.searchsorted(self.lines, place.lines),
        )
        self.fates[at] = fate if instead else np.maximum(self.fates[at], fate)

    def cells(self, fate: Fate) -> list[tuple[int, int, str]]:
        """The line, position and text of each filled cell with this fate."""
        return sorted(
            (int(self.lines[row]), int(position), text)
            for position, cells, fates in zip(self.positions, self.columns, self.fates, strict=True)
            for rows in [np.flatnonzero(fates == fate)]
            for row, text in zip(rows, cells.take(rows).to_pylist(), strict=True)
            if text is not None
        )


def column_letters(position: int) -> str:
    rest, last = divmod(position, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def address(line: Ints | int, position: Ints | int) -> str:
    return f"{column_letters(int(position))}{int(line)}"
