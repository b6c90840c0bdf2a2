"""A file of tagged lines, and the fate of each field. Fields count from 1 after the tag."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pipelines.readers.cells.line_settings import IGNORE, LineSettings
from pipelines.readers.cells.numbers import Fault
from pipelines.readers.cells.single import Number, Value, is_dash, read_number
from pipelines.readers.collector import Collector
from pipelines.readers.fates import Fate, Ledger
from pipelines.readers.messages import tell
from pipelines.readers.reading import Column, Note, Reading
from pipelines.registry import FIELDS, WORDS

Sample = Mapping[str, Value]


class Known(NamedTuple):
    """What a field that is only kept is said to hold."""

    meaning: str
    unit: str = ""


@dataclass(eq=False)
class Line:
    number: int
    cells: tuple[str, ...]
    settings: LineSettings = field(default_factory=LineSettings)
    tag: str = ""
    # Stands for the last cell, if the file stops inside it.
    damage: Fault | None = None
    # By position, the field that the settings name instead, and its unit.
    set_to: dict[int, tuple[str, str]] = field(default_factory=dict)
    # The fields whose unit the settings changed.
    rescaled: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.fates = bytearray(len(self.cells))
        self.tag = self.tag or "".join(self.cells[:1]).strip("#").upper()
        for at in range(1, len(self.cells)) if self.settings.columns else ():
            whole, own = self.settings.target(self.tag), self.settings.target(f"{self.tag} {at}")
            if (target := own if own[0] else whole)[0] == IGNORE:
                self.mark(Fate.IGNORED, at)
            if own[0] or whole[0] == IGNORE:
                self.set_to[at] = target

    def text(self, at: int, name: str = "") -> str:
        """The cell, as the settings spell values of the field `name`."""
        if at >= len(self.cells) or at in self.set_to:
            return ""
        cell = self.cells[at]
        return self.settings.spelled(name, cell) if name in self.settings.values else cell

    def value(self, at: int, name: str = "reported_value") -> Number:
        if self.damage and at == len(self.cells) - 1:
            return self.damage
        if not (cell := self.text(at, name)):
            return None
        if self.settings.rescales(FIELDS[name], ""):
            self.rescaled.add(name)
        return self.settings.number(cell, FIELDS[name])

    def measured(self, at: int, name: str) -> Number:
        return self.value(at, name) or None

    def values(self, start: int, name: str) -> list[Number]:
        return [self.value(at, name) for at in range(start, len(self.cells))]

    def mark(self, fate: Fate, *positions: int) -> None:
        for at in positions:
            if at < len(self.cells) and self.fates[at] != Fate.IGNORED:
                self.fates[at] = max(self.fates[at], fate)

    def pass_over(self, fate: Fate) -> None:
        """Whatever has no fate yet gets this one."""
        self.fates = self.fates.replace(b"\0", bytes([fate]))


# By field, the line and position of its cell.
Sources = Mapping[str, tuple[Line, int]]


class _Kept(NamedTuple):
    line: Line
    position: int
    sample: Sample
    name: str
    text: str
    unit: str


class TaggedFile:
    """Gathers the records. A field is used by being named as a record's source; `keep` and
    `reading` see to all the others."""

    def __init__(
        self, lines: list[Line], known: Mapping[str, Mapping[int, Known]], settings: LineSettings
    ) -> None:
        self.lines, self.out = lines, Collector(FIELDS, WORDS)
        self._known, self._settings = known, settings
        self._kept: list[_Kept] = []
        self._meanings: dict[tuple[str, int], str] = {}
        self._captions: dict[tuple[int, int], str] = {}
        self._unfit: dict[str, str] = {}

    def use(self, line: Line, at: int, name: str) -> None:
        if at < len(line.cells) and line.cells[at]:
            line.mark(Fate.USED, at)
            if (line.tag, at) not in self._meanings:
                self._meanings[line.tag, at] = self._captions[line.number, at] = name

    def add(self, kind: str, line: Line, values: Sample, sources: Sources) -> None:
        cells = {}
        for name, (source, at) in sources.items():
            if values.get(name) is not None and at < len(source.cells):
                self.use(
                    source, at, str(values.get("property", name)) if "reported" in name else name
                )
                cells[name] = (source.number, at)
        self.out.add(kind, "", line.number, values, cells or {"project": (line.number, 0)})

    def keep_one(self, line: Line, at: int, sample: Sample, text: str = "") -> None:
        """A field, or the part of it that is `text`, for `other_results`."""
        meaning, unit = self._known.get(line.tag, {}).get(at, Known(""))
        name = f"{line.tag} {at} ({meaning})" if meaning else f"{line.tag} {at}"
        if not sample["sample_id"]:
            line.mark(Fate.NO_SAMPLE, at)
            return
        line.mark(Fate.KEPT, at)
        self._kept.append(_Kept(line, at, sample, name, text or line.cells[at], unit))

    def keep(self, lines: Iterable[Line], sample: Sample, zero_is_blank: bool) -> None:
        """All on a sample's lines that has no fate yet, once the settings have had their say."""
        for line in lines:
            for at, (name, unit) in line.set_to.items():
                if name != IGNORE and not line.fates[at]:
                    self._add_as_set(line, at, sample, name, unit)
            for at, cell in enumerate(line.cells):
                if not cell or line.fates[at] or at == 0:
                    continue
                if line.damage and at == len(line.cells) - 1:
                    line.mark(Fate.UNREAD, at)
                elif is_dash(cell) or (
                    zero_is_blank and cell[0] in "0-." and read_number(cell) == 0
                ):
                    line.mark(Fate.NO_RESULT, at)
                else:
                    self.keep_one(line, at, sample)

    def _add_as_set(self, line: Line, at: int, sample: Sample, name: str, unit: str) -> None:
        if not self._settings.stands_alone(name):
            self._unfit[f"{line.tag} {at}"] = name
        elif read_number(line.cells[at]) != 0 and not (line.damage and at == len(line.cells) - 1):
            kind, values = self._settings.lone_record(line.cells[at], FIELDS[name], unit)
            if values:
                sources = {held: (line, at) for held in values if held != "property"}
                self.add(kind, line, {**sample, **values}, sources)

    def kept_tags(self) -> set[str]:
        return {kept.line.tag for kept in self._kept}

    def reading(self) -> Reading:
        self._hand_on_kept()
        reading = self.out.reading()
        for header, name in self._unfit.items():
            message = tell("setting_does_not_fit", header=header, field=name)
            reading.notes.append(Note("setting_does_not_fit", message))
        if rescaled := sorted({name for line in self.lines for name in line.rescaled}):
            reading.notes.append(self.out.explained("unit_from_settings", ", ".join(rescaled)))
        reading.columns, reading.ledgers = self._columns(), [self._ledger()]
        return reading

    def _hand_on_kept(self) -> None:
        kept = sorted(self._kept, key=lambda each: (each.line.number, each.position))
        texts = {
            name: [each.sample.get(name) for each in kept]
            for name in ("project", "sample_id", "specimen")
        }
        texts |= {
            "test": [each.line.tag for each in kept],
            "name": [each.name for each in kept],
            "text": [each.text for each in kept],
            "unit": [each.unit or None for each in kept],
        }
        places = np.array([(each.line.number, each.position) for each in kept], np.int64)
        columns = {name: pa.array(cells, pa.string()) for name, cells in texts.items()}
        lines, positions = places.reshape(-1, 2).T
        self.out.keep("", lines, positions, columns, self._settings.style)

    def _columns(self) -> list[Column]:
        """A run of fields with one meaning, or of a tag's unknown fields, is listed once."""
        read: dict[tuple[str, str], int] = {}
        for (tag, at), name in sorted(self._meanings.items()):
            read.setdefault((tag, name), at)
        unread: dict[str, list[_Kept]] = defaultdict(list)
        for each in self._kept:
            tag = each.line.tag
            unread[f"{tag} {each.position}" if tag in self._known else tag].append(each)
        return [Column("", str(at), f"{tag} {at}", name) for (tag, name), at in read.items()] + [
            Column("", str(first.position), header, "", first.unit, len(kept))
            for header, kept in unread.items()
            for first in kept[:1]
        ]

    def _ledger(self) -> Ledger:
        for line in self.lines:
            line.mark(Fate.HEADER, 0)
            line.pass_over(Fate.NO_SAMPLE)
        cells = zip_longest(*(line.cells for line in self.lines))
        columns = [pa.array([cell or None for cell in each], pa.string()) for each in cells]
        numbers = np.array([line.number for line in self.lines], np.int64)
        ledger = Ledger("", columns, numbers, np.arange(len(columns)), self._captions)
        fates = b"".join(line.fates.ljust(len(columns), b"\0") for line in self.lines)
        ledger.fates = np.frombuffer(fates, np.uint8).reshape(len(numbers), len(columns)).T.copy()
        return ledger
