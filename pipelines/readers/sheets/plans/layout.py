"""From a header's meanings to a plan: which column feeds which field of which kind."""

import re
from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from itertools import groupby, islice, product

from pipelines.readers.cells.units import UNITS, factor, unit_key
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note
from pipelines.readers.sheets.plans import conversions
from pipelines.readers.sheets.plans.conversions import FOLDED, reach
from pipelines.readers.sheets.plans.formulas import DIVISIONS
from pipelines.readers.sheets.plans.qualifiers import is_natural, qualified
from pipelines.readers.sheets.plans.quantities import Heading
from pipelines.readers.sheets.regions.blocks import Header
from pipelines.readers.sheets.vocabulary.headers import stated_units
from pipelines.readers.sheets.vocabulary.meaning import (
    ACROSS,
    STRENGTHS,
    Meaning,
    depends_on_state,
    unit_of,
)
from pipelines.readers.sheets.vocabulary.parallel import DETERMINED, MEAN, number_in, with_parallels
from pipelines.readers.sheets.vocabulary.words import OTHER, UNHEADED, is_numeric, key, normal
from pipelines.registry import CATALOGUE, INPUT_FIELDS, INPUTS
from schemas.capacities import USUALLY_HOLDS
from schemas.grading import FINE_FRACTION_BY_SIZE
from schemas.model import SAMPLE_DETAILS, SUBJECT

INDEX = tuple(INPUTS["index"].fields)[2 + len(SAMPLE_DETAILS) :]
INDEX_VALUES = tuple(way[0] for way in INPUTS["index"].requirements[0])
_RESULTS = {*CATALOGUE.reported, "void_ratio", "initial_void_ratio"}
_SHARED = {"project", "project_name", "sample_id", "lab_number", "specimen"}
_SHARED |= {detail.name for detail in SAMPLE_DETAILS}
# Kinds with a row for each reading, and the fields that they need.
_NEEDED = {
    name: {field for need in kind.requirements for way in need for field in way}
    for name, kind in INPUTS.items()
    if name not in ("sample", "index") and kind.by_header
}
# A kind whose rows follow one step or specimen through time, the field that shows it, and the
# kind that it displaces.
FINER = {
    "consolidation": ({"time_min"}, "oedometer"),
    "stress_strain": ({"axial_strain_pct", "axial_displacement_mm"}, "triaxial"),
    "limit_points": ({"penetration_mm", "blows"}, "water_content"),
}
# Beside the masses, the lab's own result is worked out again.
_WORKED_OUT = {"water_content": "water_content_pct", "density": "density_g_cm3"}
# These share their symbols with commoner fields, and need their unit to be told from them.
_TOLD_BY_UNIT = (FOLDED - {"vertical_strain_pct"}) | {"undrained_strength_kpa"}
# Readings that are in the unit of another, if they state none.
_LIKE = {
    "initial_dial_mm": ("dial_reading_mm", "dial_mm", "shear_dial_mm"),
    "apparatus_deformation_mm": ("dial_reading_mm",),
    "ring_zero_mm": ("ring_reading_mm",),
}
_DATUMS = ("back_pressure_kpa", "initial_pore_pressure_kpa")
# Of a grading that a row gives in several ways, the first of these is read.
_GRADINGS = (
    "cumulative_retained_pct",
    "retained_pct",
    "retained_g",
    "cumulative_retained_g",
    "passing_g",
)
_US_UNITS = re.compile(r"\b(?:pcf|[pkt]sf|psi|kips?)\b", re.IGNORECASE)
_NEIGHBOURS = {
    "curvature_coefficient": {"uniformity_coefficient", "d10_mm", "d30_mm", "d50_mm", "d60_mm"},
    "compression_index": {"pc_kpa", "swelling_index", "a12_per_mpa", "es12_mpa"},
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
        return [*single, *wide, *self.bands]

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


@lru_cache(maxsize=256)
def make_plan(
    header: Header,
    constants: tuple[tuple[str, Meaning], ...],
    units: tuple[tuple[str, str], ...],
    without: frozenset[str] = frozenset(),
) -> Plan:
    plan, set_units = Plan(), dict(units)
    set_units = {USUALLY_HOLDS.get(name, name): unit for name, unit in units} | set_units
    entries = [
        *zip(header.texts, with_parallels(header.texts, header.meanings), strict=True),
        *constants,
    ]
    known = [
        Source(position, text, qualified(text, meaning), where=header.name(position))
        for position, (text, meaning) in enumerate(entries)
        if meaning.fields not in ((), (OTHER,))
    ]
    known = _with_pan(_with_fine_fraction(known, entries), header)
    single = [s for s in known if s.meaning.at is None and s.meaning.band is None]
    _plan_series(plan, [s for s in known if s.meaning.at is not None], set_units)
    _plan_bands(plan, [s for s in known if s.meaning.band], set_units)
    if _are_failure_points(single):
        without |= {"stress_strain"}
    named = _decide(plan, single, set_units, without)
    kinds = _satisfied({source.name for source in named}, without)
    once = [s for s in named if s.position >= len(header.texts) and s.name == DETERMINED[0]]
    if {*kinds} & {"limit_points", "water_content"}:  # A form's one water content is no tin's.
        named = [source for source in named if source not in once]
    _plan_fields(plan, named, _wanted(kinds, {s.name for s in named}), header, set_units)
    _plan_kinds(plan, header, without)
    if "limit_points" in plan.kinds:
        plan.parallel += (replace(s, unit="%") for s in once if is_natural(s.header))
    return plan


def _wanted(kinds: list[str], names: set[str]) -> set[str]:
    """The fields whose columns something would read."""
    wanted = _SHARED | _RESULTS | {*INDEX, "top_m", "plastic_limit_source", "liquid_limit_17mm_pct"}
    wanted |= {name for kind in kinds for name in INPUTS[kind].fields}
    wanted |= conversions.inputs((kind for kind in kinds if not _meets(kind, names)), names)
    wanted |= {*_DATUMS, "excess_pore_pressure_kpa"} if "sigma3_kpa" in wanted else set()
    return wanted - {name for kind, name in _WORKED_OUT.items() if kind in kinds}


def _plan_fields(
    plan: Plan, named: list[Source], wanted: set[str], header: Header, units: dict[str, str]
) -> None:
    us_units = _US_UNITS.search(" ".join(header.texts)) is not None
    by_field = defaultdict(list)
    for source in sorted(named, key=lambda source: source.name in _LIKE):
        state = source.meaning.condition.removeprefix("undisturbed")
        by_field[source.name, source.meaning.test_type, state].append(source)
    has_constant = any(source.name == "dial_constant_mm" for source in named)
    for (name, *_), rivals in by_field.items():
        # Faults in a column that nothing would read are not worth a message.
        told = plan if name in wanted else Plan()
        if name == "undrained_strength_kpa":  # Several tests give one, and none is then lost.
            told = Plan(doubts=plan.doubts)
        chosen = _only(told, rivals, len(header.texts))
        if chosen is None:
            continue
        if unit := _gauge_unit(plan, chosen, units, has_constant):
            chosen = replace(chosen, unit=unit)
        elif (chosen := _with_unit(told, chosen, units, us_units)) is None:
            continue
        if name in _RESULTS - {"void_ratio", "initial_void_ratio"}:
            plan.reported.append(chosen)
        elif name in STRENGTHS and name in plan.fields:
            plan.restated.append(chosen)
        else:
            plan.fields[name] = chosen


def _with_pan(known: list[Source], header: Header) -> list[Source]:
    """After a row of amounts retained, "Pan" or "<0.075" is the size zero."""
    sieves = [s for s in known if s.meaning.at and "retained" in s.meaning.fields[0]]
    at = sieves[-1].position + 1 if sieves else len(header.texts)
    if at >= len(header.texts) or not re.search(r"\bpan\b|底|<|小于", normal(header.texts[at])):
        return known
    pan = Source(at, header.texts[at], replace(sieves[-1].meaning, at=0), where=header.name(at))
    return sorted([pan, *(s for s in known if s.position != at)], key=lambda s: s.position)


def _are_failure_points(sources: list[Source]) -> bool:
    """Without a cell pressure that stays the same, only "at failure" tells them from a curve."""
    strains = (s for s in sources if FINER["stress_strain"][0] & {*s.meaning.fields})
    has_cell = any("sigma3_kpa" in s.meaning.fields for s in sources)
    effective = any("effective_sigma3_kpa" in s.meaning.fields for s in sources)
    return effective and not has_cell and any("peak" in s.meaning.tags for s in strains)


def _with_fine_fraction(known: list[Source], entries: list[tuple[str, Meaning]]) -> list[Source]:
    """Beside hydrometer readings, the share of the whole soil below a sieve is the specimen's."""
    names = {name for source in known for name in source.meaning.fields}
    if not {"reading", "temperature_c"} <= names or "fine_fraction_pct" in names:
        return known
    return known + [
        Source(position, text, Meaning(("fine_fraction_pct",), ("%",)))
        for position, (text, _) in enumerate(entries)
        if re.search(FINE_FRACTION_BY_SIZE, key(text))
    ]


def _with_ids(names: set[str]) -> set[str]:
    return names | {"test_id"} if "lab_number" in names else names


def _meets(kind: str, names: Set[str]) -> bool:
    return all(any(names >= set(way) for way in need) for need in INPUTS[kind].requirements)


def _satisfied(names: set[str], without: frozenset[str]) -> list[str]:
    names = _with_ids(names)
    kinds = [kind for kind in _NEEDED if _meets(kind, reach(kind, names))]
    for finer, (signs, coarser) in FINER.items():
        if finer not in without and signs & reach(finer, names) and coarser in kinds:
            kinds = [*(kind for kind in kinds if kind not in (finer, coarser)), finer]
    if "strata" in kinds and names & {"sample_id", "lab_number", *INDEX_VALUES}:
        kinds.remove("strata")
    return [kind for kind in kinds if kind not in without]


def _decide(
    plan: Plan, sources: list[Source], units: dict[str, str], without: frozenset[str]
) -> list[Source]:
    """Give each column one field: the one under which most of the table makes sense."""
    choices = [_narrowed(plan, source, sources, units) for source in sources]

    def merit(names: tuple[str, ...]) -> tuple[int, int, int]:
        given = set(names)
        used = _read_by(_satisfied(given, without), given)
        nearest = max(len(given & need) for need in _NEEDED.values())
        return len(given & (used | _RESULTS)), nearest, -len(given & FOLDED)

    merits = {names: merit(names) for names in islice(product(*choices), 2000)}
    top = max(merits.values())
    best = [names for names, value in merits.items() if value == top]
    kinds = {kind for names in best for kind in _satisfied(set(names), without)}
    used = _RESULTS.union(*(INPUTS[kind].fields for kind in kinds))
    decided = []
    for source, names in zip(sources, zip(*best, strict=True), strict=True):
        options = list(dict.fromkeys(names))
        if len(options) > 1 and used.issuperset(options) and not source.meaning.plain:
            setting = plan.doubt(source, options[0], options[0])
            said = {"source": str(source), "options": _either(options), "setting": setting}
            plan.lose("ambiguous_header", tell("may_be_either", **said))
        else:
            decided.append(replace(source, name=options[0]))
    return _by_method(decided)


def _read_by(kinds: list[str], names: set[str]) -> set[str]:
    """The kinds' fields, and those that are turned into them."""
    own = {name for kind in kinds for name in INPUTS[kind].fields}
    return own | conversions.inputs(kinds, names)


def _either(names: list[str], joint: str = "one_or_other") -> str:
    return reduce(lambda one, other: tell(joint, one=one, other=other), names)


def _narrowed(
    plan: Plan, source: Source, sources: list[Source], units: dict[str, str]
) -> tuple[str, ...]:
    meaning = source.meaning
    told = (n for n in meaning.fields if n not in _TOLD_BY_UNIT or meaning.unit(n) or n in units)
    names = tuple(told) or meaning.fields
    if set(names) == _NEIGHBOURS.keys():
        beside = {s.meaning.fields[0] for s in sources if abs(s.position - source.position) == 1}
        fitting = tuple(name for name in names if _NEIGHBOURS[name] & beside)
        if len(fitting) == 1:
            message = tell("read_by_neighbour", source=str(source), name=fitting[0])
            plan.notes.append(Note("read_from_context", message))
            return fitting
    if {"kN", "kPa"} <= {*map(unit_of, names)}:
        stated = tuple(filter(source.meaning.unit, names))
        return stated or tuple(name for name in names if name in units) or names
    return names


def _by_method(sources: list[Source]) -> list[Source]:
    """Beside results at 10 mm, keep the 17 mm liquid limit apart and drop what follows from it."""
    ordinary = {s.name for s in sources if s.meaning.ll_method != "cone76_17mm"}
    return [
        replace(s, name="liquid_limit_17mm_pct") if second else s
        for s in sources
        for second in [s.meaning.ll_method == "cone76_17mm" and s.name in ordinary]
        if not second or s.name == "liquid_limit_pct"
    ]


def _only(plan: Plan, rivals: list[Source], width: int) -> Source | None:
    columns = [source for source in rivals if source.position < width] or rivals[-1:]
    name = columns[0].name
    if name == "size_mm":  # A sieve's number may stand beside its opening.
        columns = [source for source in columns if source.meaning.unit(name)] or columns
    if name.startswith("ultimate_"):  # The failure load, given beside it, is a step higher.
        columns = [s for s in columns if not re.search("(?i)破坏|failure", s.header)] or columns
    if name == "passing_pct":  # A subsample's own share may stand beside the whole soil's.
        columns = [s for s in columns if re.search("(?i)总土|total|overall", s.header)] or columns
    if name in INDEX_VALUES:
        columns = [source for source in columns if MEAN.search(normal(source.header))] or columns
    numbers = {number_in(source.header) for source in columns} - {""}
    if name in DETERMINED and len(numbers) == len(columns) > 1:
        plan.parallel += filter(None, (_with_unit(plan, source, {}) for source in columns[1:]))
        return columns[0]
    if len(columns) == 1:
        return columns[0]
    if name in ("soil_name", "lab_number", "test_type", "layer", "region", "project_name"):
        return max(columns, key=lambda source: source.meaning.plain)
    for source in columns:  # Each is read once the others are ignored.
        setting = "\n".join(other.set_to("ignore") for other in columns if other is not source)
        plan.doubts[source.position] = name, setting
    setting = plan.doubts[columns[0].position][1].replace("\n", ", ")
    sources = _either([str(source) for source in columns], "one_and_other")
    plan.lose("duplicate_column", tell("given_twice", sources=sources, name=name, setting=setting))
    return None


def _needs_unit(name: str) -> bool:
    """Whether labs commonly give the field in more than one unit of like size."""
    dimension = UNITS.get(unit_key(unit_of(name)), ("",))[0]
    common = dimension.partition(" ")[0] in ("stress", "force", "time", "area")
    common |= name.endswith(("height_mm", "diameter_mm", "side_mm", "dial_reading_mm", "_dial_mm"))
    return common and name != "es12_mpa"


def _in_divisions(meaning: Meaning) -> bool:
    return factor(meaning.strange_unit, DIVISIONS) is not None


def _gauge_unit(plan: Plan, source: Source, units: dict[str, str], has_constant: bool) -> str:
    """Divisions, or the unit of the reading that this one goes with. Else empty."""
    name, meaning = source.name, source.meaning
    if unit_of(name) != "mm" or meaning.unit(name) or name in units:
        return ""
    if meaning.strange_unit:
        return DIVISIONS * (_in_divisions(meaning) and (has_constant or name.startswith("ring")))
    if like := [plan.fields[other] for other in _LIKE.get(name, ()) if other in plan.fields]:
        return like[0].unit
    is_dial = name in ("dial_reading_mm", "shear_dial_mm", "dial_mm")
    return DIVISIONS * (name == "ring_reading_mm" or (is_dial and has_constant))


def _with_unit(
    plan: Plan, source: Source, units: dict[str, str], us_units: bool = False
) -> Source | None:
    name, meaning = source.name, source.meaning
    if not is_numeric(name):
        return source
    unit = meaning.unit(name) or units.get(name, "")
    if not unit and _in_divisions(meaning) and unit_of(name) == "mm":
        plan.doubts[source.position] = name, (setting := "constants.dial_constant_mm = 0.01")
        plan.lose("missing_unit", tell("no_dial_constant", source=str(source), setting=setting))
        return None
    if meaning.strange_unit and not unit:
        setting = plan.doubt(source, name, "" if INPUT_FIELDS[name].unit else name)
        said = {"source": str(source), "unit": meaning.strange_unit, "name": name}
        plan.lose("unknown_unit", tell("unit_not_of_field", setting=setting, **said))
        return None
    if us_units and not unit and name in ("depth_m", "top_m", "base_m", "settlement_mm"):
        plan.doubt(source, name)
        plan.lose("missing_unit", tell("no_unit_among_us_units", source=str(source), name=name))
        return None
    if unit == "fraction" and not meaning.unit(name):
        unit = "%"  # The setting applies only where the values are fractions.
    if not unit and _needs_unit(name):
        plan.doubt(source, name)
        return replace(source, unit="")
    return replace(source, unit=unit or unit_of(name))


def _plan_series(plan: Plan, sources: list[Source], units: dict[str, str]) -> None:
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
            for s in block
        ]
        plan.series.append([_with_unit(plan, s, units_here | units) or s for s in members])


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
        for source in bare:
            plan.doubt(source, "void_ratio", f"void_ratio {source.meaning.at:g} kPa")
        plan.lose("ambiguous_header", tell("nothing_over_numbers", source=str(bare[-1])))
    return headed


def _rises_after(zero: Source, sources: list[Source]) -> bool:
    before = [s.meaning.at or 0 for s in sources if s.position < zero.position][-2:]
    return zero is not sources[-1] and before == sorted(before)


def _plan_bands(plan: Plan, sources: list[Source], units: dict[str, str]) -> None:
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


def _plan_kinds(plan: Plan, header: Header, without: frozenset[str]) -> None:
    # The lab's own cu or dry density may also be all that gives a circle or a void ratio.
    results = {source.name: source for source in reversed(plan.reported)}
    fields, names = plan.fields, plan.fields.keys() | results.keys() - {"void_ratio"}
    plan.kinds = _satisfied(names, without)
    taken = {name for kind in plan.kinds for name in INPUTS[kind].fields}
    others = bool(plan.reported or plan.series or plan.bands or fields.keys() & INDEX_VALUES)
    if not plan.kinds:
        taken |= _report_missing(plan, header, others, without)
    if plan.kinds:
        plan.subject = SUBJECT[INPUTS[plan.kinds[0]].scope].name
        plan.kinds = [k for k in plan.kinds if INPUTS[k].scope == INPUTS[plan.kinds[0]].scope]
    kept = _read_by(plan.kinds, names)
    fields |= {name: results[name] for name in (kept & results.keys()) - fields.keys()}
    if any(source.unit == DIVISIONS for source in fields.values()):
        kept.add("dial_constant_mm")
    if "sigma3_kpa" in kept and "back_pressure_kpa" not in fields:
        kept.add("initial_pore_pressure_kpa")
    if plan.subject != "sample_id":
        plan.reported, plan.series, plan.bands = [], [], []
        if "lab_number" in fields and "test_id" in kept:
            fields.setdefault("test_id", replace(fields["lab_number"], name="test_id"))
        # A step's duration serves for the time, unless there is one that is no clock's.
        if "duration_h" in fields and not ("time_min" in fields and fields["time_min"].unit):
            fields["time_min"] = replace(fields["duration_h"], name="time_min")
        usual = {n: replace(fields[s], name=n) for n, s in USUALLY_HOLDS.items() if s in fields}
        fields = usual | fields
        plan.fields = {n: s for n, s in fields.items() if n in kept or n == "project_name"}
        return
    taken |= {name for kind, name in _WORKED_OUT.items() if kind in plan.kinds}
    if (fields.keys() - taken) & {*INDEX_VALUES}:
        plan.kinds.append("index")
        kept |= {*INDEX, "plastic_limit_source"} - (taken & {*INDEX_VALUES})
    void = next((n for n in ("initial_void_ratio", "void_ratio") if n in fields.keys() - taken), "")
    if void and "oedometer" not in plan.kinds:
        plan.reported.append(replace(fields[void], name="void_ratio"))
        fields.setdefault("initial_void_ratio", fields[void])
    for block in plan.series:
        kept |= {*INPUTS[kind_of_series(block[0].name)].fields} - {*ACROSS, *ACROSS.values()}
    if "sigma3_kpa" in kept:
        kept.add("back_pressure_kpa")
    if plan.reported:
        kept.add("test_type")
    if plan.has_states:
        kept.add("condition")
    for name, stand_in in (("depth_m", "top_m"), ("lab_number", "test_id")):
        if stand_in in fields:
            fields.setdefault(name, replace(fields[stand_in], name=name))
    plan.fields = {name: s for name, s in fields.items() if name in kept | _SHARED}
    plan.parallel = [s for s in plan.parallel if "index" in plan.kinds and s.name not in taken]


def kind_of_series(name: str) -> str:
    name = "retained_g" if name in FOLDED else name
    return next(kind for kind, needed in _NEEDED.items() if {name, ACROSS[name]} <= needed)


def _report_missing(plan: Plan, header: Header, others: bool, without: frozenset[str]) -> set[str]:
    """Say what the nearest kind lacks, and return its fields so that they are not misread."""
    names = _with_ids(set(plan.fields)) - {"layer", "test_type"}
    passed = {"test_id"} | ({*INDEX_VALUES, *_RESULTS, "base_m"} if others else set())
    if "sample_id" in names:  # A sample's qu is no pile's.
        passed |= _NEEDED["load_test"]
    if plan.series:
        passed |= {"height_mm", "dry_mass_g"}

    def signs(kind: str) -> Set[str]:
        # What only follows from a sample's index values or size shows no test.
        derived = reach(kind, names) - {"initial_void_ratio", "dry_mass_g", "diameter_mm"}
        return (names | derived) & _NEEDED[kind] - passed

    def nearness(kind: str) -> tuple[float, int]:
        """A header that may be one of several fields says less than one that cannot."""
        sources = (plan.fields.get(name) for name in signs(kind))
        stored = (len({*source.meaning.fields} - FOLDED) if source else 1 for source in sources)
        return sum(1 if count < 2 else 0.75 for count in stored), len(names & _NEEDED[kind])

    kind = max((kind for kind in _NEEDED if kind not in without), key=nearness)
    telling, reached = signs(kind), reach(kind, names)
    if kind == "strata" or len(telling) < 1 + others or telling == {"initial_void_ratio"}:
        return set()
    lacking = [
        sorted(
            ([n for n in way if n not in reached] for way in need if "test_type" not in way),
            key=len,
        )
        for need in INPUTS[kind].requirements
        if not any(set(way) <= reached for way in need)
    ]
    missing = [_either([_either(way, "one_and_other") for way in need[:2]]) for need in lacking]
    first = lacking[0][0][0] if lacking and lacking[0] else ""
    if not first:
        return set()
    first = "deviator_kpa" if first == "sigma1_kpa" else first
    # An unknown column in the right unit is the likeliest to hold it.
    unknown = [
        Source(at, text, meaning, where=header.name(at))
        for at, (text, meaning) in enumerate(zip(header.texts, header.meanings, strict=True))
        if not meaning.fields or (meaning.fields[0] in names - _NEEDED[kind] - _SHARED)
        if any(factor(unit, unit_of(first)) for unit in stated_units(text))
    ]
    setting = plan.doubt(unknown[0], first, first) if unknown else f'columns."…" = "{first}"'
    said = {"missing": _either(missing, "one_then_other"), "setting": setting}
    plan.lose("missing_column", tell("lacks_column", kind=tell(f"kind_{kind}"), **said))
    return set(INPUTS[kind].fields)
