"""A table's plan: its columns, each with the field that it feeds."""

from dataclasses import dataclass, field, replace
from functools import reduce

from pipelines.readers.messages import Message, tell
from pipelines.readers.reading import Note
from pipelines.readers.sheets.plans.conversions import FOLDED
from pipelines.readers.sheets.plans.quantities import Heading
from pipelines.readers.sheets.vocabulary.meaning import (
    ACROSS,
    depends_on_state,
    unit_of,
)
from pipelines.registry import CATALOGUE, INPUTS, WORDS
from schemas.model import SAMPLE_DETAILS

INDEX = tuple(INPUTS["index"].fields)[2 + len(SAMPLE_DETAILS) :]
INDEX_VALUES = tuple(way[0] for way in INPUTS["index"].requirements[0])
RESULTS = {*CATALOGUE.reported, "void_ratio", "initial_void_ratio"}
SHARED = {"project", "project_name", "sample_id", "lab_number", "specimen"}
SHARED |= {detail.name for detail in SAMPLE_DETAILS}
# Kinds with a row for each reading, and the fields that they need.
NEEDED = {
    name: {field for need in kind.requirements for way in need for field in way}
    for name, kind in INPUTS.items()
    if name not in ("sample", "index") and kind.by_header
}


@dataclass(frozen=True)
class Source(Heading):
    """A column, or at positions past the header's end, a value given once for the whole table."""


@dataclass
class Plan:
    """Shared between files with the same header, so never changed once made."""

    fields: dict[str, Source] = field(default_factory=dict)
    kinds: list[str] = field(default_factory=list)
    reported: list[Source] = field(default_factory=list)
    # Further columns of a field, for specimens in another state.
    restated: list[Source] = field(default_factory=list)
    # Further determinations of an index value, where the row has no mean.
    parallel: list[Source] = field(default_factory=list)
    # By the position of a field's column, the columns whose mean is read in its place.
    averaged: dict[int, list[Source]] = field(default_factory=dict)
    # Blocks of columns under pressures or sizes.
    series: list[list[Source]] = field(default_factory=list)
    bands: list[Source] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    subject: str = "sample_id"
    # By position, for columns that were not understood: the likely field, and the line under
    # [reading] that settles it. One that lacks a unit is still read where a cell states its own.
    doubts: dict[int, tuple[str, str]] = field(default_factory=dict)

    @property
    def sources(self) -> list[Source]:
        wide = (source for block in self.series for source in block)
        single = (*self.fields.values(), *self.restated, *self.parallel, *self.reported)
        repeats = (
            replace(other, name=source.name, unit=source.unit)
            for source in self.fields.values()
            for other in self.averaged.get(source.position, ())[1:]
        )
        return [*single, *repeats, *wide, *self.bands]

    @property
    def has_states(self) -> bool:
        """Whether the state of a specimen bears on any of the table's tests."""
        kinds = (*self.kinds, *(kind_of_series(block[0].name) for block in self.series))
        return any("condition" in INPUTS[kind].fields for kind in kinds) or any(
            depends_on_state(source.name) for source in self.reported
        )

    @property
    def measures(self) -> bool:
        return bool(self.kinds or self.reported or self.series or self.bands)

    def lose(self, code: str, message: str) -> None:
        self.notes.append(Note(code, message, lost=True))

    def doubt(self, source: Source, name: str, target: str = "") -> str:
        """Record, and return, the setting that reads the column as `target`, or else in a unit."""
        setting = source.set_to(target) if target else f'units.{name} = "{unit_of(name)}"'
        self.doubts[source.position] = name, setting
        return setting


def either(names: list[str], joint: str = "one_or_other") -> str:
    return reduce(lambda one, other: tell(joint, one=one, other=other), names)


def kind_in_words(kind: str) -> str:
    message = Message(WORDS.get(f"input.{kind}") or kind)
    message.zh = WORDS.within("", "zh").get(f"input.{kind}") or kind
    return message


def kind_of_series(name: str) -> str:
    name = "retained_g" if name in FOLDED else name
    return next(kind for kind, needed in NEEDED.items() if {name, ACROSS[name]} <= needed)
