"""An AGS group's rows as values in geocore's units.

Asking a row for a field is a claim on the cell. The cell counts as used only once a record holds
that field, so whatever a reader looks at and lets fall is still there to be kept.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from pipelines.readers.ags.syntax import Table
from pipelines.readers.cells.line_settings import IGNORE, LineSettings
from pipelines.readers.cells.numbers import Fault, written_step
from pipelines.readers.cells.single import Number, Value, plain, read_number
from pipelines.readers.fates import Fate
from pipelines.readers.messages import tell
from schemas.fields import Field

# The headings that name a sample and its specimen, with the field that each gives.
KEYS = {
    "LOCA_ID": "borehole",
    "SAMP_TOP": "depth_m",
    "SAMP_REF": "sample_id",
    "SAMP_TYPE": "",
    "SAMP_ID": "sample_id",
    "SPEC_REF": "specimen",
}
_STAND_IN = re.compile(r"[-? ]*|(not |un)(specified|known|defined)|n/a|none|null|tbc", re.I)
_LONGEST_SAMPLE_M = 3
# In a claim: the field is worked out from the cell, and need not equal it.
_DERIVED = object()


class Group:
    """A table as the settings have it read, and what became of its cells."""

    def __init__(
        self,
        table: Table,
        fields: Mapping[str, Field],
        settings: LineSettings,
        usual: Mapping[str, str],
    ) -> None:
        self.table, self.name, self.fields, self.settings = table, table.name, fields, settings
        self.usual = {self.full(heading): name for heading, name in {**KEYS, **usual}.items()}
        self.columns, self.units = dict(table.columns), dict(table.units)
        self.fates = {heading: bytearray(len(table.lines)) for heading in table.columns}
        # By heading, the field that it was read as.
        self.meanings: dict[str, str] = {}
        # Headings that the settings give a field for which the group has no usual heading.
        self.added: dict[str, str] = {}
        # The fields whose unit the settings changed.
        self.rescaled: set[str] = set()
        self._steps: dict[str, float] = {}
        self._numbers: dict[tuple[str, str], list[Number]] = {}
        # By the heading that a reader asks for, the one that is delivered.
        self.sources = {heading: heading for heading in table.columns}
        if settings.columns or settings.values:
            self._follow_settings()
        self.sources |= {
            heading.removeprefix(self.name): source
            for heading, source in self.sources.items()
            if heading.startswith(f"{self.name}_")
        }

    @cached_property
    def rows(self) -> list["Row"]:
        boreholes, depths = self.texts("LOCA_ID"), self.numbers("SAMP_TOP", "depth_m")
        damage = self.table.damage
        return [
            Row(
                self,
                at,
                line,
                boreholes[at] or None,
                depths[at],
                self._fault(at) if line in damage else None,
            )
            for at, line in enumerate(self.table.lines)
        ]

    def _fault(self, position: int) -> Fault:
        cells = ",".join(column[position] for column in self.table.columns.values())
        message = tell("ags_damaged_line", cause=self.table.damage[self.table.lines[position]])
        return Fault(cells.rstrip(",")[:200], "ags_damaged_line", message)

    def texts(self, heading: str) -> list[str]:
        source = self.sources.get(heading)
        return self.columns[source] if source else [""] * len(self.table.lines)

    def numbers(self, heading: str, name: str) -> list[Number]:
        """A whole column in the unit of the field `name`."""
        if (column := self._numbers.get((heading, name))) is None:
            cells, quantity = self.texts(heading), self.fields[name]
            unit = self.units.get(self.sources.get(heading, ""), "")
            read = {cell: self.settings.number(cell, quantity, unit) for cell in set(cells)}
            if any(read.values()) and self.settings.rescales(quantity, unit):
                self.rescaled.add(name)
            column = self._numbers[heading, name] = list(map(read.__getitem__, cells))
        return column

    def full(self, heading: str) -> str:
        return self.name + heading if heading.startswith("_") else heading

    def _follow_settings(self) -> None:
        for heading in self.columns:
            name, unit = self.settings.target(heading)
            usual = [each for each, held in self.usual.items() if name and held == name]
            if name and self.sources[heading] == heading:
                del self.sources[heading]
            if name == IGNORE:
                self.fates[heading] = bytearray([Fate.IGNORED]) * len(self.table.lines)
            elif usual:
                self.sources |= dict.fromkeys(usual if name == "sample_id" else usual[:1], heading)
            elif name:
                self.added[heading] = name
            if unit:
                self.units[heading] = unit
        for heading, name in self.usual.items():
            source = self.sources.get(heading)
            # A sample's id is put together first.
            if source and name in self.settings.values and name != "sample_id":
                cells = self.table.columns[source]
                self.columns[source] = [self.settings.spelled(name, cell) for cell in cells]

    def apparent_step(self, heading: str) -> float:
        """The coarsest step that a whole column lies on: 25.00, 19.00, 12.00 are whole numbers."""
        if heading not in self._steps:
            values = {plain(read_number(cell)) for cell in set(self.columns[heading])} - {None}
            steps = (
                step
                for step in ("1", "0.5", "0.1", "0.01")
                if all(Decimal(repr(value)) / Decimal(step) % 1 == 0 for value in values)
            )
            usable = len(values) >= 3 and all(abs(value or 0) < 1e9 for value in values)
            self._steps[heading] = float(next(steps, 0)) if usable else 0
        return self._steps[heading]


@dataclass(eq=False, slots=True)
class Row:
    """A data line. In a heading, a leading underscore stands for the group's name."""

    group: Group
    position: int
    line: int
    borehole: str | None
    depth_m: Number
    damage: Fault | None
    sample_id: str | None = None
    specimen: str | None = None
    # Rows whose cells may go into this one's records, such as its test's general row.
    draws_on: tuple["Row", ...] = ()
    # By field and heading, the value that was read.
    claims: dict[str, dict[str, object]] = field(default_factory=dict)

    @property
    def sheet(self) -> str:
        return self.group.table.sheet

    def text(self, heading: str, meaning: str = "") -> str:
        """With a `meaning`, a claim that this field is worked out from the cell."""
        if (source := self.group.sources.get(heading)) is None:
            return ""
        cell = self.group.columns[source][self.position]
        if meaning and cell:
            self.claims.setdefault(meaning, {})[source] = _DERIVED
        return cell

    def name(self, heading: str, meaning: str) -> str | None:
        """Text that names something. A stand-in would join things that have nothing in common."""
        return None if _STAND_IN.fullmatch(self.text(heading)) else self.text(heading, meaning)

    def unit(self, heading: str) -> str:
        return self.group.units.get(self.group.sources.get(heading, ""), "")

    def peek(self, heading: str, name: str) -> Number:
        """The cell in the unit of the field `name`, even on a damaged line, and with no claim."""
        return self.group.numbers(heading, name)[self.position]

    def peek_as_written(self, heading: str) -> Number:
        return read_number(self.text(heading), style=self.group.settings.style)

    def number(self, heading: str, name: str) -> Number:
        value = self.damage or self.peek(heading, name)
        if value is not None and (source := self.group.sources.get(heading)):
            self.claims.setdefault(name, {}).setdefault(source, value)
        return value

    def measured(self, heading: str, name: str) -> Number:
        """For a quantity that cannot be zero: labs write zero where they measured nothing."""
        if (value := self.number(heading, name)) == 0:
            self.mark(self.group.sources[heading], Fate.NO_RESULT)
        return value or None

    def mark(self, source: str, fate: Fate) -> None:
        fates = self.group.fates[source]
        fates[self.position] = max(fates[self.position], fate)

    def settle(self, values: Mapping[str, Value], fate: Fate) -> dict[str, tuple[int, int]]:
        """Give `fate` to the cells that a record's values came from. Returns their places."""
        cells: dict[str, tuple[int, int]] = {}
        for row in (self, *self.draws_on):
            group = row.group
            for name, source in row._sources(values, own=row is self):
                row.mark(source, fate)
                if source not in group.meanings:
                    group.meanings[source] = str(values.get("property", name))
                if name not in cells and (row is self or row.sheet == self.sheet):
                    cells[name] = (row.line, group.table.positions[source][0])
        return cells

    def _sources(self, values: Mapping[str, Value], own: bool) -> list[tuple[str, str]]:
        """The fields and headings of the claims that the values bear out."""
        found = [
            (name, source)
            for name, claims in self.claims.items()
            if (value := values.get(name)) is not None and (own or not isinstance(value, Fault))
            for source, read in claims.items()
            if read is _DERIVED or read == value
        ]
        if Fault in map(type, values.values()):  # It may have been handed on under another field.
            faults = {value: name for name, value in values.items() if isinstance(value, Fault)}
            found[:0] = [
                (faults[read], source)
                for claims in self.claims.values()
                for source, read in claims.items()
                if isinstance(read, Fault) and read in faults
            ]
        return found

    def rounded_away(self, heading: str) -> Fault:
        message = tell("ags_rounded_away", heading=self.group.full(heading))
        return Fault(self.text(heading), "ags_rounded_away", message)

    def rounding(self, heading: str) -> float:
        """The step to which the cell appears to be rounded, in the file's unit."""
        cell = self.text(heading)
        if not isinstance(value := self.peek_as_written(heading), float):
            return 0
        source = self.group.sources[heading]
        step = max(written_step(cell), self.group.apparent_step(source))
        figures = re.fullmatch(r"([1-9])SF", self.group.table.types.get(source, ""))
        if figures and value:
            exponent = math.floor(math.log10(abs(value))) - int(figures[1]) + 1
            if round(value, -exponent) == value:
                return max(step, 10.0**exponent)
        return step

    @property
    def specimen_depth_m(self) -> float | None:
        """SPEC_DPTH, if it can lie within the sample. Labs also leave 0 or a slip there."""
        top = plain(self.depth_m)
        depth = plain(self.peek("SPEC_DPTH", "depth_m"))
        within = top is not None and depth is not None and 0 <= depth - top < _LONGEST_SAMPLE_M
        return depth if within else None
