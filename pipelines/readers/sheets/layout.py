"""From a header's meanings to a plan: which column feeds which field of which kind."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby, islice, product

from pipelines.readers.cells.units import UNITS, unit_key
from pipelines.readers.fates import column_letters
from pipelines.readers.reading import Note
from pipelines.readers.sheets.blocks import Header
from pipelines.readers.sheets.meaning import ACROSS, STRENGTHS, Meaning, depends_on_state, unit_of
from pipelines.readers.sheets.words import OTHER, UNHEADED, is_numeric, key
from pipelines.registry import CATALOGUE, INPUTS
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
_US_UNITS = re.compile(r"\b(?:pcf|[pkt]sf|psi|kips?)\b", re.IGNORECASE)
_NEIGHBOURS = {
    "curvature_coefficient": {"uniformity_coefficient", "d10_mm", "d30_mm", "d50_mm", "d60_mm"},
    "compression_index": {"pc_kpa", "swelling_index", "a12_per_mpa", "es12_mpa"},
}


@dataclass(frozen=True)
class Source:
    """A column, or at positions past the header's end, a value given once for the whole table."""

    position: int
    header: str
    meaning: Meaning
    name: str = ""
    # Empty if the field needs a unit and none is stated.
    unit: str = ""

    def __str__(self) -> str:
        return f'"{self.header}" (column {column_letters(self.position)})'


@dataclass
class Plan:
    """Shared between files with the same header, so never changed once made."""

    fields: dict[str, Source] = field(default_factory=dict)
    kinds: list[str] = field(default_factory=list)
    reported: list[Source] = field(default_factory=list)
    # Further columns of a field, for specimens in another state.
    restated: list[Source] = field(default_factory=list)
    # Blocks of columns under pressures or sizes.
    series: list[list[Source]] = field(default_factory=list)
    bands: list[Source] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    subject: str = "sample_id"

    @property
    def sources(self) -> list[Source]:
        wide = (source for block in self.series for source in block)
        return [*self.fields.values(), *self.restated, *self.reported, *wide, *self.bands]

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


@lru_cache(maxsize=256)
def make_plan(
    header: Header,
    constants: tuple[tuple[str, Meaning], ...],
    units: tuple[tuple[str, str], ...],
    without: frozenset[str] = frozenset(),
) -> Plan:
    plan, set_units = Plan(), dict(units)
    set_units = {USUALLY_HOLDS.get(name, name): unit for name, unit in units} | set_units
    entries = [*zip(header.texts, header.meanings, strict=True), *constants]
    known = [
        Source(position, text, meaning)
        for position, (text, meaning) in enumerate(entries)
        if meaning.fields not in ((), (OTHER,))
    ]
    known = _with_fine_fraction(known, entries)
    single = [s for s in known if s.meaning.at is None and s.meaning.band is None]
    _plan_series(plan, [s for s in known if s.meaning.at is not None], set_units)
    _plan_bands(plan, [s for s in known if s.meaning.band], set_units)
    named = _decide(plan, single, set_units, without)
    kinds = _satisfied({source.name for source in named}, without)
    wanted = _SHARED | _RESULTS | {*INDEX, "top_m", "plastic_limit_source", "liquid_limit_17mm_pct"}
    wanted |= {name for kind in kinds for name in INPUTS[kind].fields}
    wanted |= {"back_pressure_kpa"} & {source.name for source in named if "sigma3_kpa" in wanted}
    wanted -= {name for kind, name in _WORKED_OUT.items() if kind in kinds}
    us_units = _US_UNITS.search(" ".join(header.texts)) is not None
    by_field = defaultdict(list)
    for source in named:
        state = source.meaning.condition.removeprefix("undisturbed")
        by_field[source.name, source.meaning.test_type, state].append(source)
    for (name, *_), rivals in by_field.items():
        # Faults in a column that nothing would read are not worth a message.
        told = plan if name in wanted else Plan()
        chosen = _only(told, rivals, len(header.texts))
        if chosen and (chosen := _with_unit(told, chosen, set_units, us_units)):
            if name in _RESULTS - {"void_ratio", "initial_void_ratio"}:
                plan.reported.append(chosen)
            elif name in STRENGTHS and name in plan.fields:
                plan.restated.append(chosen)
            else:
                plan.fields[name] = chosen
    _plan_kinds(plan, without)
    return plan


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


def _satisfied(names: set[str], without: frozenset[str]) -> list[str]:
    names = _with_ids(names)
    kinds = [
        name
        for name in _NEEDED
        if all(any(set(way) <= names for way in need) for need in INPUTS[name].requirements)
    ]
    for finer, (signs, coarser) in FINER.items():
        if finer not in without and signs & names and coarser in kinds:
            kinds = [*(kind for kind in kinds if kind not in (finer, coarser)), finer]
    if "strata" in kinds and names & {"sample_id", "lab_number", *INDEX_VALUES}:
        kinds.remove("strata")
    return [kind for kind in kinds if kind not in without]


def _decide(
    plan: Plan, sources: list[Source], units: dict[str, str], without: frozenset[str]
) -> list[Source]:
    """Give each column one field: the one under which most of the table makes sense."""
    choices = [_narrowed(plan, source, sources, units) for source in sources]

    def merit(names: tuple[str, ...]) -> tuple[int, int]:
        given = set(names)
        used = {name for kind in _satisfied(given, without) for name in INPUTS[kind].fields}
        return len(given & (used | _RESULTS)), max(len(given & need) for need in _NEEDED.values())

    merits = {names: merit(names) for names in islice(product(*choices), 2000)}
    top = max(merits.values())
    best = [names for names, value in merits.items() if value == top]
    kinds = {kind for names in best for kind in _satisfied(set(names), without)}
    used = _RESULTS.union(*(INPUTS[kind].fields for kind in kinds))
    decided = []
    for source, names in zip(sources, zip(*best, strict=True), strict=True):
        options = list(dict.fromkeys(names))
        if len(options) > 1 and used.issuperset(options) and not source.meaning.plain:
            plan.lose(
                "ambiguous_header",
                f"{source} may be {' or '.join(options)}; say which in reading.columns.",
            )
        else:
            decided.append(replace(source, name=options[0]))
    return _by_method(decided)


def _narrowed(
    plan: Plan, source: Source, sources: list[Source], units: dict[str, str]
) -> tuple[str, ...]:
    names = source.meaning.fields
    if set(names) == _NEIGHBOURS.keys():
        beside = {s.meaning.fields[0] for s in sources if abs(s.position - source.position) == 1}
        fitting = tuple(name for name in names if _NEIGHBOURS[name] & beside)
        if len(fitting) == 1:
            message = f"{source} was read as {fitting[0]}, going by the column beside it."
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
    if len(columns) == 1:
        return columns[0]
    if name in ("soil_name", "lab_number", "test_type", "layer", "region", "project_name"):
        return max(columns, key=lambda source: source.meaning.plain)
    plan.lose(
        "duplicate_column",
        f"{' and '.join(map(str, columns))} both give {name}, so neither was read; "
        f'set one to "ignore" in reading.columns, such as "column '
        f'{column_letters(columns[-1].position)}" = "ignore".',
    )
    return None


def _needs_unit(name: str) -> bool:
    """Whether labs commonly give the field in more than one unit of like size."""
    dimension = UNITS.get(unit_key(unit_of(name)), ("",))[0]
    common = dimension in ("stress", "force", "time", "area")
    common |= name in ("height_mm", "diameter_mm", "side_mm")
    return common and name != "es12_mpa"


def _with_unit(
    plan: Plan, source: Source, units: dict[str, str], us_units: bool = False
) -> Source | None:
    name, meaning = source.name, source.meaning
    if not is_numeric(name):
        return source
    unit = meaning.unit(name) or units.get(name, "")
    if meaning.strange_unit and not unit:
        plan.lose(
            "unknown_unit",
            f'{source} has "{meaning.strange_unit}", which is no known unit of {name}; '
            "give its unit in reading.units, or its field in reading.columns.",
        )
        return None
    if us_units and not unit and name in ("depth_m", "top_m", "base_m", "settlement_mm"):
        message = f"{source} states no unit, in a table of US units; set reading.units.{name}."
        plan.lose("missing_unit", message)
        return None
    if unit == "fraction" and not meaning.unit(name):
        unit = "%"  # The setting applies only where the values are fractions.
    return replace(source, unit=unit or ("" if _needs_unit(name) else unit_of(name)))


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
    for block in blocks:
        name, numbers = block[0].meaning.fields[0], {s.meaning.at or 0 for s in block}
        if name == "settlement_mm" and has_void_ratios:
            continue
        at_name = ACROSS[name]
        at_unit = next((s.meaning.at_unit for s in block if s.meaning.at_unit), "")
        at_unit = at_unit or units.get(at_name, "")
        if not at_unit and at_name == "size_mm" and min(numbers) < 1:
            at_unit = "mm"
        if not at_unit and at_name != "size_mm" and {100, 200} <= numbers and min(numbers) <= 100:
            at_unit = "kPa"
            message = f"The pressures from {block[0]} on state no unit and were read as kPa."
            plan.notes.append(Note("read_from_context", message))
        if not at_unit:
            message = f"The numbers from {block[0]} on have no unit; set reading.units.{at_name}."
            plan.lose("missing_unit", message)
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
    if len(bare) > 2:
        plan.lose(
            "ambiguous_header",
            f"Nothing says what the columns from {bare[-1]} on hold; say so in reading.columns, "
            'such as "100" = "void_ratio 100 kPa".',
        )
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
        plan.lose(
            "ambiguous_header",
            f"The shares from {sources[0]} on may be cumulative or not; give both limits of each "
            'band in reading.columns, such as "passing_pct 2~0.5 mm".',
        )
        return
    unit = next((s.meaning.at_unit for s in sources if s.meaning.at_unit), "")
    unit = unit or units.get("size_mm", "mm")
    plan.bands = [
        replace(s, name="passing_pct", unit="%", meaning=replace(s.meaning, at_unit=unit))
        for s in sources
    ]


def _plan_kinds(plan: Plan, without: frozenset[str]) -> None:
    fields = plan.fields
    plan.kinds = _satisfied(set(fields), without)
    taken = {name for kind in plan.kinds for name in INPUTS[kind].fields}
    others = bool(plan.reported or plan.series or plan.bands or fields.keys() & INDEX_VALUES)
    if not plan.kinds:
        taken |= _report_missing(plan, others, without)
    if plan.kinds:
        plan.subject = SUBJECT[INPUTS[plan.kinds[0]].scope].name
        plan.kinds = [k for k in plan.kinds if INPUTS[k].scope == INPUTS[plan.kinds[0]].scope]
    kept = {name for kind in plan.kinds for name in INPUTS[kind].fields}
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


def kind_of_series(name: str) -> str:
    return next(kind for kind, needed in _NEEDED.items() if {name, ACROSS[name]} <= needed)


def _report_missing(plan: Plan, others: bool, without: frozenset[str]) -> set[str]:
    """Say what the nearest kind lacks, and return its fields so that they are not misread."""
    names = _with_ids(set(plan.fields)) - {"layer", "test_type"}
    telling = names - {"test_id"} - ({*INDEX_VALUES, *_RESULTS, "base_m"} if others else set())
    if "sample_id" in names:  # A sample's qu is no pile's.
        telling -= _NEEDED["load_test"]
    if plan.series:
        telling -= {"height_mm", "dry_mass_g"}
    kind = max(
        (kind for kind in _NEEDED if kind not in without),
        key=lambda kind: (len(telling & _NEEDED[kind]), len(names & _NEEDED[kind])),
    )
    telling &= _NEEDED[kind]
    if kind == "strata" or len(telling) < 1 + others or telling == {"initial_void_ratio"}:
        return set()
    missing = [
        ", or ".join(" and ".join(n for n in way if n not in names) for way in need[:2])
        for need in INPUTS[kind].requirements
        if not any(set(way) <= names for way in need)
    ]
    plan.lose(
        "missing_column",
        f"The table looks like {kind} data but has no column for {'; '.join(missing)}. Name it in "
        "reading.columns, or give its value in reading.constants.",
    )
    return set(INPUTS[kind].fields)
