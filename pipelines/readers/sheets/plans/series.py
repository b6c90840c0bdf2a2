"""Columns that stand under pressures, sizes or bands of sizes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from pipelines.readers.messages import tell
from pipelines.readers.reading import Note
from pipelines.readers.sheets.plans.conversions import FOLDED
from pipelines.readers.sheets.plans.plan import Plan, Source
from pipelines.readers.sheets.plans.units import with_unit
from pipelines.readers.sheets.regions.blocks import Header
from pipelines.readers.sheets.vocabulary.meaning import (
    ACROSS,
    fitting_unit,
    unit_of,
)
from pipelines.readers.sheets.vocabulary.words import UNHEADED, normal, units_in, words

# Of a grading that a row gives in several ways, the first of these is read.
_GRADINGS = (
    "cumulative_retained_pct",
    "retained_pct",
    "retained_g",
    "cumulative_retained_g",
    "passing_g",
)


def with_pan(known: list[Source], header: Header) -> list[Source]:
    """After a row of amounts retained, "Pan" or "<0.075" is the size zero."""
    sieves = [s for s in known if s.meaning.at and "retained" in s.meaning.fields[0]]
    at = sieves[-1].position + 1 if sieves else len(header.texts)
    if at >= len(header.texts) or not re.search(r"\bpan\b|底|<|小于", normal(header.texts[at])):
        return known
    pan = Source(at, header.texts[at], replace(sieves[-1].meaning, at=0), where=header.name(at))
    return sorted([pan, *(s for s in known if s.position != at)], key=lambda s: s.position)


def plan_series(plan: Plan, sources: list[Source], units: dict[str, str]) -> None:
    sources = _headed(plan, sources)
    blocks: list[list[Source]] = []
    for _, run in groupby(
        sources, lambda s: (s.meaning.fields, s.meaning.block, s.meaning.condition)
    ):
        for index, source in enumerate(run):
            # A heading or a zero starts another test, unless it is part of an unloading.
            goes_on = "loop" in source.meaning.tags and bool(blocks)
            if goes_on and blocks[-1][0].meaning.fields == source.meaning.fields:
                source = replace(
                    source, meaning=replace(blocks[-1][0].meaning, at=source.meaning.at)
                )
            elif not index or (source.meaning.at == 0 and _rises_after(source, sources)):
                blocks.append([])
            blocks[-1].append(source)
    has_void_ratios = any(block[0].meaning.fields == ("void_ratio",) for block in blocks)
    held = {block[0].meaning.fields[0] for block in blocks}
    # A hydrometer's percentages may carry on from the sieves' amounts.
    grading = next((name for name in _GRADINGS if name in held), "")
    passing = {s.meaning.at for s in sources if s.meaning.fields[0] == "passing_pct"}
    for block in blocks:
        name, numbers = block[0].meaning.fields[0], {s.meaning.at or 0 for s in block}
        if name in _GRADINGS and (name != grading or (name in FOLDED and numbers & passing)):
            continue
        if name == "settlement_mm" and has_void_ratios:
            continue
        at_name = ACROSS[name]
        at_unit = next((s.meaning.at_unit for s in block if s.meaning.at_unit), "")
        at_unit = at_unit or units.get(at_name, "")
        if not at_unit and at_name == "size_mm" and min(numbers - {0} or {0}) < 1:
            at_unit = "mm"
        if not at_unit and at_name != "size_mm" and {100, 200} <= numbers and min(numbers) <= 100:
            at_unit = "kPa"
            message = tell("pressures_taken_as_kpa", source=str(block[0]))
            plan.notes.append(Note("read_from_context", message))
        if not at_unit:
            setting = f'units.{at_name} = "{unit_of(at_name)}"'
            plan.doubts |= dict.fromkeys((s.position for s in block), (name, setting))
            plan.lose("missing_unit", tell("no_unit_across", source=str(block[0]), name=at_name))
            continue
        # Shear stresses under normal stresses share their unit.
        units_here = {name: at_unit} if unit_of(name) == unit_of(at_name) else {}
        members = [
            replace(s, name=name, meaning=replace(s.meaning, at_unit=s.meaning.at_unit or at_unit))
            for s in _in_one_unit(block, name)
        ]
        plan.series.append([with_unit(plan, s, units_here | units) or s for s in members])


def _in_one_unit(block: list[Source], name: str) -> Iterator[Source]:
    """The unit over a series' first column holds until a column states another."""
    units: tuple[str, ...] = ()
    for source in block:
        if fitting_unit(units_in(words(source.header)), name) or not fitting_unit(units, name):
            units = source.meaning.units
        yield replace(source, meaning=replace(source.meaning, units=units))


def _headed(plan: Plan, sources: list[Source]) -> list[Source]:
    """A heading typed over the middle of its columns also covers those to its left."""
    headed: list[Source] = []
    bare = []
    for source in reversed(sources):
        if source.meaning.fields != (UNHEADED,):
            headed.insert(0, source)
        elif headed and headed[0].position == source.position + 1:
            headed.insert(
                0, replace(source, meaning=replace(headed[0].meaning, at=source.meaning.at))
            )
        else:
            bare.append(source)
    if bare and bare[0].meaning.block:  # The table's corner names them all at once.
        (likely,) = bare[0].meaning.tags
        corner = replace(bare[-1], header=bare[0].meaning.block, where="")
        setting = corner.set_to(likely)
        plan.doubts |= {s.position: (likely, setting) for s in bare}
        plan.lose("ambiguous_header", tell("unnamed_matrix", source=str(corner), setting=setting))
    elif len(bare) > 2:
        size_unit = fitting_unit(bare[-1].meaning.units, "size_mm")
        name = "passing_pct" if size_unit else "void_ratio"
        for source in bare:
            unit = fitting_unit(source.meaning.units, ACROSS[name]) or size_unit or "kPa"
            setting = plan.doubt(source, name, f"{name} {source.meaning.at:g} {unit}")
        said = {"source": str(bare[-1]), "setting": setting}
        plan.lose("ambiguous_header", tell("nothing_over_numbers", **said))
    return headed


def _rises_after(zero: Source, sources: list[Source]) -> bool:
    before = [s.meaning.at or 0 for s in sources if s.position < zero.position][-2:]
    return zero is not sources[-1] and before == sorted(before)


def plan_bands(plan: Plan, sources: list[Source], units: dict[str, str]) -> None:
    limits = [source.meaning.band or (0, 0) for source in sources]
    closed = sum(low > 0 and high < float("inf") for low, high in limits)
    said = any("grading" in s.meaning.tags or s.meaning.at_unit for s in sources)
    if not said and not (2 <= closed < len(limits)) and (0, 0.075) not in limits:
        return
    if not closed and sum(high == float("inf") for _, high in limits) > 1:
        plan.lose("ambiguous_header", tell("bands_unclear", source=str(sources[0])))
        return
    unit = next((s.meaning.at_unit for s in sources if s.meaning.at_unit), "")
    unit = unit or units.get("size_mm", "mm")
    plan.bands = [
        replace(s, name="passing_pct", unit="%", meaning=replace(s.meaning, at_unit=unit))
        for s in sources
    ]
