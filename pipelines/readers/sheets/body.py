"""A table's data rows, read column by column as a plan says."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from typing import TypeVar

import numpy as np
import pyarrow as pa

from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Bools, Ints, given, mapped, matches
from pipelines.readers.cells.numbers import (
    Fault,
    Numbers,
    Style,
    find_style,
    is_no_value,
    read_numbers,
)
from pipelines.readers.cells.units import factor
from pipelines.readers.grids.sheet import Row, Sheet
from pipelines.readers.options import ReadingOptions
from pipelines.readers.sheets.blocks import Block
from pipelines.readers.sheets.layout import Plan, Source
from pipelines.readers.sheets.meaning import Meaning, unit_of
from pipelines.readers.sheets.titles import SUMMARY, is_remark
from pipelines.readers.sheets.words import VALUE_SPELLINGS, is_numeric, key
from pipelines.registry import INPUT_FIELDS

_Array = TypeVar("_Array", Bools, Ints)

CHOICES = {
    name: {key(word): value for value, words in values.items() for word in (value, *words)}
    for name, values in VALUE_SPELLINGS.items()
}
_TRUTHS = dict.fromkeys(["true", "yes", "y", "1", "x", "np", "是", "√"], 1)
_TRUTHS |= dict.fromkeys(["false", "no", "n", "0", "否"], 0)
_NARROW = {ord(sign) + 0xFEE0: sign for sign in map(chr, range(33, 127)) if sign not in "(),:;!?"}
_ABOUT_LIMITS = re.compile(r"限|limit|\b(?:pl|wp)\b", re.IGNORECASE)
_DITTOS = ('"', "〃", "″", "”", "同上")
# Up to these, a percentage is more likely a fraction.
_FRACTIONS = {
    "water_content_pct": 1,
    "liquid_limit_pct": 5,
    "plastic_limit_pct": 3,
    "liquid_limit_17mm_pct": 5,
    "saturation_pct": 1.1,
    "porosity_pct": 1,
    "fine_fraction_pct": 1,
}


def tidy(text: str) -> str | None:
    """Text without what a spreadsheet or a keyboard wrapped around it."""
    text = unicodedata.normalize("NFC", re.sub("[\0\u200b-\u200f]", "", text)).translate(_NARROW)
    text = re.sub(r"""^="(.*)"$|^'(?!.*')""", lambda found: found[1] or "", " ".join(text.split()))
    return text if text.strip("-—/") and text not in _DITTOS else None


class Body:
    """The rows of a block, less its summaries, signatures and repeated headers."""

    def __init__(
        self, sheet: Sheet, block: Block, plan: Plan, constants: list[str], options: ReadingOptions
    ) -> None:
        self.sheet, self.block, self.plan, self.options = sheet, block, plan, options
        self._constants = constants
        self._cells: dict[int, pa.Array] = {}
        width = len(sheet.columns)
        self._numeric = sorted(
            {s.position for s in plan.sources if is_numeric(s.name) and s.position < width}
        )
        passed = self._not_data()
        self.passed_over: Ints = sheet.lines[block.start : block.stop][passed]
        self._kept = ~passed if len(self.passed_over) else None
        self.lines: Ints = self._rows_of(sheet.lines)
        # What the titles and the rows that were passed over say about limits.
        said = (*block.titles, *map(sheet.row, (block.start + np.flatnonzero(passed)).tolist()))
        self.remarks = {cell for row in said for cell in row if _ABOUT_LIMITS.search(cell)}
        self.footnotes = [" ".join(dict.fromkeys(filter(None, row))) for row in said]

    def __len__(self) -> int:
        return len(self.lines)

    def _rows_of(self, values: _Array) -> _Array:
        values = values[self.block.start : self.block.stop]
        return values if self._kept is None else values[self._kept]

    def _not_data(self) -> Bools:
        sheet, rows = self.sheet, slice(self.block.start, self.block.stop)
        names = (self.plan.subject, "lab_number")
        ids = [self.plan.fields[name].position for name in names if name in self.plan.fields]
        ids = [at for at in ids if at < len(sheet.columns)][:1]
        numbers, words = sheet.numbers[:, rows], sheet.words[:, rows]
        unnamed = ~np.asarray((numbers[ids] | words[ids]).any(axis=0))
        passed = np.zeros(len(unnamed), bool)
        passed[:1] = len(passed) > 0 and _counts_columns(sheet.row(self.block.start))
        # Right of the first measurement, a word such as "max" is a remark on a real row.
        labels = range(self._numeric[0] if self._numeric else len(sheet.columns))
        for at in {*labels, *ids, *self._numeric}:
            anywhere = at in ids or (at in self._numeric[:1] and "sieve" in self.plan.kinds)
            suspects = words[at] if anywhere else words[at] & unnamed
            if suspects.any():
                cells = sheet.columns[at][rows]
                values = arrays.thinned(cells if anywhere else cells.filter(suspects))
                if (summary := matches(values, SUMMARY)).any():
                    passed |= suspects & arrays.among(cells, values.filter(summary))
        for at in np.flatnonzero(~numbers[self._numeric].any(axis=0) & ~passed).tolist():
            row = sheet.row(self.block.start + at)
            measured = (row[column] for column in self._numeric if row[column])
            passed[at] = is_remark(row) and not any(
                is_no_value(cell) or cell[0].isdigit() for cell in measured if not unnamed[at]
            )
        return passed

    def cells(self, source: Source) -> pa.Array:
        """A column's text, with merged cells filled and the lab's own spellings replaced."""
        at, width = source.position, len(self.sheet.columns)
        if at not in self._cells:
            if at >= width:
                cells = arrays.constant(self._constants[at - width], len(self))
            else:
                cells = (
                    self._unmerged(at) if not is_numeric(source.name) else self.sheet.columns[at]
                )
                cells = cells[self.block.start : self.block.stop]
                cells = cells if self._kept is None else cells.filter(self._kept)
            if spelled := self.options.values.get(source.name):
                own = {word.strip().casefold(): value for word, value in spelled.items()}
                cells = mapped(cells, lambda cell: own.get(cell.casefold(), cell) or None)
            self._cells[at] = cells
        return self._cells[at]

    def unread(self) -> Iterator[tuple[str, pa.Array]]:
        """The header and cells of each column that feeds no field."""
        read = {source.position for source in self.plan.sources}
        for at, header in enumerate(self.block.header.texts):
            if at not in read:
                yield header, self.cells(Source(at, header, Meaning()))

    def _unmerged(self, at: int) -> pa.Array:
        sheet = self.sheet
        spans = [(top, last) for top, left, last, _ in sheet.merges if left == at and last > top]
        if not spans:
            return sheet.columns[at]
        origin = np.arange(len(sheet))
        for first, end in np.searchsorted(sheet.lines, np.array(spans) + np.array([0, 1])):
            if first >= self.block.start:
                origin[first:end] = first
        return sheet.columns[at].take(origin)

    def text(self, source: Source) -> pa.Array:
        cells, choices = self.cells(source), CHOICES.get(source.name)
        if choices:
            return mapped(cells, lambda cell: choices.get(key(cell)) or _unless_blank(cell))
        return mapped(cells, tidy) if arrays.is_untidy(cells) else cells

    def truths(self, name: str, cells: pa.Array) -> Numbers:
        """Yes as 1 and no as 0."""
        truths = Numbers(np.full(len(cells), np.nan))
        for row, text in enumerate(cells.to_pylist()):
            if text and key(text) in _TRUTHS:
                truths.values[row] = _TRUTHS[key(text)]
            elif text and not is_no_value(text):
                truths.faults[row] = Fault(text, "not_yes_or_no", f"{name} is not yes or no")
        return truths

    @cached_property
    def _style(self) -> Style:
        columns = [
            self.sheet.columns[at][self.block.start : self.block.stop] for at in self._numeric
        ]
        return find_style(columns, self.sheet.delimiter, self.options.decimal_mark)

    def scale(self, source: Source) -> float | None:
        return factor(source.unit, unit_of(source.name)) if unit_of(source.name) else 1.0

    def numbers(self, source: Source, cells: pa.Array | None = None) -> Numbers:
        cells = self.cells(source) if cells is None else cells
        numbers = read_numbers(cells, INPUT_FIELDS[source.name], self.scale(source), self._style)
        if source.name in _FRACTIONS:
            positive = numbers.values > 0
            small = positive & (numbers.values <= _FRACTIONS[source.name])
            if small.any():
                # Either the whole column, or the odd cell that was typed with a percent sign.
                most = 2 * small.sum() >= positive.sum() and not (numbers.values > 15).any()
                typed = small & (numbers.values < 1) & (numbers.values.round(4) == numbers.values)
                self.fractions(source.name, cells, numbers, positive if most else typed)
        return numbers

    def fractions(self, name: str, cells: pa.Array, numbers: Numbers, suspects: Bools) -> None:
        """Settle values that look like fractions by the settings, or mark them."""
        setting = self.options.units.get(name)
        suspects = suspects & ~matches(cells, "[%％]")
        if setting:
            scaled = numbers.values * (factor(setting, "%") or 1)
            numbers.values = np.where(suspects, scaled.round(10), numbers.values)
            return
        message = (
            f"{name} looks like a fraction, not a percentage; "
            f'set reading.units.{name} to "fraction" or "%"'
        )
        for row in np.flatnonzero(suspects).tolist():
            numbers.faults[row] = Fault(cells[row].as_py(), "fraction_for_percentage", message)
        numbers.values = np.where(suspects, np.nan, numbers.values)

    def misfit_rows(self) -> dict[int, Fault]:
        """Lines whose cells cannot be matched to the header's."""
        if self.sheet.widths is None or not len(self):
            return {}
        widths, texts = self._rows_of(self.sheet.widths), self.block.header.texts
        if (widths == self.block.width).all():
            return {}
        named = max(at + 1 for at, text in enumerate(texts) if text)
        # Some programs end every line but the header with a separator.
        usual = self.block.width + int((widths > self.block.width).mean() > 0.9)
        beyond = [given(cells) for cells in self.sheet.columns[self.block.width :]]
        spills = (
            self._rows_of(np.logical_or.reduce(beyond)) if beyond else np.zeros(len(self), bool)
        )
        # An extra blank cell shows a shift only where the line would otherwise end in a blank.
        last_filled = self._rows_of(given(self.sheet.columns[named - 1]))
        long = spills | ((widths == usual + 1) & last_filled & self._splits_a_number())
        needed = max(s.position + 1 for s in self.plan.sources if s.position < len(texts))
        filled = self._rows_of((self.sheet.numbers | self.sheet.words).sum(axis=0))
        short = (widths < needed) & (filled > 1) & (not self.options.pad_short_rows)
        found = {}
        for row in np.flatnonzero(long | short).tolist():
            count = f"the line has {widths[row]} cells and the header {self.block.width}"
            code, advice = (
                ("too_many_cells", "put quotes around a cell that holds the separator")
                if long[row]
                else ("too_few_cells", "if only the last are left out, set reading.pad_short_rows")
            )
            at = int(np.searchsorted(self.sheet.lines, self.lines[row]))
            line = self.sheet.delimiter.join(self.sheet.row(at)[: widths[row]])
            found[row] = Fault(line[:200], code, f"{count}; {advice}")
        return found

    def _splits_a_number(self) -> Bools:
        """Lines with two whole numbers side by side, which may be one with a decimal comma."""
        whole = [self._rows_of(matches(cells, r"^-?\d+$")) for cells in self.sheet.columns]
        pairs = np.array(whole[1:], bool) & np.array(whole[:-1], bool)
        return np.asarray(pairs.any(axis=0) & (self.sheet.delimiter == ","))


def _counts_columns(row: Row) -> bool:
    """Printed forms number their columns in a row below the header."""
    marks = [key(cell).lstrip("0") for cell in row if cell]
    return len(marks) > 4 and marks == [str(at + 1) for at in range(len(marks))]


def _unless_blank(cell: str) -> str | None:
    return None if is_no_value(cell) else tidy(cell)
