"""The reading settings as they bear on the line formats: AGS, KTG and 理正."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pipelines.readers.cells.numbers import Fault, Style, written_step
from pipelines.readers.cells.single import Number, Value, read_number
from pipelines.readers.cells.units import factor, written_unit
from schemas.common import LAYER, REGION
from schemas.fields import Field
from schemas.index import INDEX_INPUT

IGNORE = "ignore"
_INDEX_VALUES = {way[0] for way in INDEX_INPUT.requirements[0]} - {"non_plastic"}


def _key(text: str) -> str:
    return " ".join(text.lstrip("*?").replace("#", " ").casefold().split())


@dataclass(frozen=True, kw_only=True)
class LineSettings:
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    style: Style = field(default_factory=Style)
    sample_ids: str = "auto"
    # The file's path, for ids that are made from rows.
    origin: str = ""
    # The results that a lab may deliver as its own.
    reported: frozenset[str] = frozenset()

    @cached_property
    def _targets(self) -> dict[str, str]:
        return {_key(header): target for header, target in self.columns.items()}

    def target(self, header: str) -> tuple[str, str]:
        """The field that a heading or tag is set to, and the unit that may follow it."""
        name, _, unit = self._targets.get(_key(header), "").partition(" ")
        return name, unit

    def spelled(self, name: str, cell: str) -> str:
        own = self.values.get(name, {}).items()
        return next((to for word, to in own if word.strip().casefold() == cell.casefold()), cell)

    def unit(self, quantity: Field, stated: str) -> str:
        """A unit that the file states and that fits outranks the settings."""
        if quantity.name not in self.units or factor(stated, written_unit(quantity)):
            return stated
        return self.units[quantity.name]

    def rescales(self, quantity: Field, stated: str) -> bool:
        """Whether the settings overrule the unit that the format lays down."""
        given = self.units.get(quantity.name)
        return bool(given and not stated and factor(given, written_unit(quantity)) != 1)

    def number(self, cell: str, quantity: Field, stated: str = "") -> Number:
        return read_number(cell, quantity, self.unit(quantity, stated), self.style)

    def sample_id(self, name: str, borehole: str | None, line: int | str) -> str | None:
        if self.sample_ids == "rows":
            return f"{self.origin}:{line}"
        name = self.spelled("sample_id", name)
        prefixed = self.sample_ids == "with_borehole" and borehole and name
        return f"{borehole}/{name}" if prefixed else name or None

    def stands_alone(self, name: str) -> bool:
        """Whether one cell makes a record, so that any heading or tag can be set to the field."""
        return name in _INDEX_VALUES or name in self.reported or name in (LAYER.name, REGION.name)

    def lone_record(self, cell: str, quantity: Field, unit: str) -> tuple[str, dict[str, Value]]:
        """The kind and values of such a record. There are none if the cell holds no result."""
        name, cell = quantity.name, self.spelled(quantity.name, cell)
        value = self.number(cell, quantity, unit) if quantity.type == "DOUBLE" else cell or None
        if name in _INDEX_VALUES:
            return "index", {name: value} if value else {}
        if value is None or name not in self.reported:
            return "sample", {name: value} if value else {}
        if isinstance(value, str | Fault):
            return "reported", {"property": name, "reported_text": cell}
        step = written_step(cell) * (factor(self.unit(quantity, unit), written_unit(quantity)) or 1)
        return "reported", {"property": name, "reported_value": value, "rounding": step}
