"""Filled cells, gathered in any order, to a sheet. Empty space costs nothing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pipelines.readers.cells.arrays import Ints, given, strings, take
from pipelines.readers.cells.numbers import UNCALCULATED
from pipelines.readers.grids.sheet import Merge, Refusal, Sheet, check_area
from pipelines.readers.messages import tell
from pipelines.readers.options import ReadingOptions

# A header may reach over this many empty columns, or over more if it is merged.
_SHORT_GAP = 16
_WIDEST_MERGE = 256
_BATCH = 50_000
# What a cell is taken to unpack to, beside its text.
_CELL_BYTES = 32
_FARTHEST = 2**31 - 1

# First and last.
Span = tuple[int, int]


@dataclass
class Grid:
    """Lines count from 1 and positions from 0. Of two texts for one cell, the later stands."""

    options: ReadingOptions
    merges: list[Merge] = field(default_factory=list)
    hidden_lines: list[Span] = field(default_factory=list)
    hidden_positions: list[Span] = field(default_factory=list)
    # The line and position of each formula whose saved result may be a mere placeholder. It is
    # believed only in a column where some other formula was calculated.
    placeholders: list[tuple[int, int]] = field(default_factory=list)
    calculated: set[int] = field(default_factory=set)
    # The file ends inside this sheet.
    cut_short: bool = False
    # Its error cells, formats, formulas and hidden rows were not seen.
    values_only: bool = False

    def __post_init__(self) -> None:
        self._lines: list[int] = []
        self._positions: list[int] = []
        self._texts: list[str | None] = []
        self._batches: list[tuple[Ints, Ints, pa.Array]] = []
        self._bytes = 0

    def put(self, line: int, position: int, text: str) -> None:
        if text := trimmed(text):
            self._lines.append(line)
            self._positions.append(position)
            self._texts.append(text)
            if len(self._texts) == _BATCH:
                self._flush()

    def repeat(self, lines: range, positions: range, text: str) -> None:
        count = len(lines) * len(positions)
        if count == 1:
            self.put(lines[0], positions[0], text)
        elif text := trimmed(text):
            self._check(count * (_CELL_BYTES + len(text)))
            across, down = np.meshgrid(positions, lines)
            self.extend(down.ravel(), across.ravel(), pa.repeat(text, count))

    def extend(self, lines: Ints, positions: Ints, texts: pa.Array) -> None:
        """Many cells at once, already trimmed and null where blank."""
        if texts.null_count:
            filled = given(texts)
            lines, positions, texts = lines[filled], positions[filled], texts.drop_null()
        if not len(texts):
            return
        if (
            min(lines.min() - 1, positions.min()) < 0
            or max(lines.max(), positions.max()) > _FARTHEST
        ):
            raise ValueError("a cell lies outside the sheet")
        self._bytes += texts.nbytes + len(texts) * _CELL_BYTES
        self._check(0)
        self._batches.append((lines.astype(np.int32), positions.astype(np.int32), texts))

    def _check(self, more: int) -> None:
        if self._bytes + more > self.options.max_unpacked_mb * 1e6:
            raise too_large(self._bytes + more)

    def _flush(self) -> None:
        lines, positions = np.array(self._lines, np.int64), np.array(self._positions, np.int64)
        self.extend(lines, positions, strings(self._texts))
        self._lines, self._positions, self._texts = [], [], []

    def sheet(self, name: str) -> Sheet:
        """The grid is spent afterwards."""
        for line, position in self.placeholders:
            if position not in self.calculated:
                self.put(line, position, UNCALCULATED)
        self._flush()
        if not self._batches:
            return Sheet.from_rows(name, [], [])
        down, across, parts = zip(*self._batches, strict=True)
        self._batches = []
        lines, filled = (
            np.unique(np.concatenate([np.unique(part) for part in side])).astype(np.int64)
            for side in (down, across)
        )
        check_area(len(lines), len(filled), self.options)
        origins, start = np.full((len(filled), len(lines)), -1, np.int32), 0
        for rows, places in zip(down, across, strict=True):
            at = np.searchsorted(filled, places), np.searchsorted(lines, rows)
            origins[at] = np.arange(start, start + len(rows))
            start += len(rows)
        texts = pa.concat_arrays(parts)
        del down, across, parts
        by_position = {
            at: take(texts, rows.astype(np.int64)) for at, rows in zip(filled, origins, strict=True)
        }
        positions = self._kept(filled)
        blank = pa.nulls(len(lines), pa.string())
        columns = [by_position.get(position, blank) for position in positions]
        top = (cells[: _BATCH // len(columns)].fill_null("").to_pylist() for cells in columns)
        sheet = Sheet(name, columns, lines, list(zip(*top, strict=True)), positions=positions)
        sheet.merges = [
            (first, left, last, int(positions[np.searchsorted(positions, right, "right") - 1]))
            for first, left, last, right in self.merges
            if left in by_position or (left <= filled[-1] and left in positions)
            if 0 < first <= last <= _FARTHEST and left <= right <= _FARTHEST
        ]
        return sheet

    def _kept(self, filled: Ints) -> Ints:
        """The filled columns, one of each run of empty ones, and those that a header may span."""
        edges = filled.tolist()
        gaps = [range(left + 1, right) for left, right in zip([-1, *edges], edges, strict=False)]
        needed = {*edges, *(gap[0] for gap in gaps if gap)}
        spans = {(left, min(right, edges[-1])) for _, left, _, right in self.merges}
        merged = (range(left, right + 1) for left, right in spans if right - left < _WIDEST_MERGE)
        wanted = needed.union(*merged, *(gap for gap in gaps if len(gap) <= _SHORT_GAP))
        return np.array(sorted(wanted if len(wanted) <= self.options.max_columns else needed))


class Tab(NamedTuple):
    """A workbook's sheet before it is read, so that a damaged one costs only itself."""

    name: str
    hidden: bool
    fill: Callable[[], Grid]


def filled_tab(name: str, hidden: bool, grid: Grid) -> Tab:
    return Tab(name, hidden, lambda: grid)


def trimmed(text: str) -> str:
    return (text.strip(" \0").replace("\0", "\ufffd") if "\0" in text else text).strip()


def too_large(size: float) -> Refusal:
    return Refusal("too_large_unpacked", tell("grid_unpacks_to", size=f"{size / 1e6:,.1f}"))
