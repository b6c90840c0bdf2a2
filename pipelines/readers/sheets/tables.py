"""A sheet's tables to records."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells.arrays import changes, fill_down, given
from pipelines.readers.fates import column_letters
from pipelines.readers.grids.sheet import Row, Sheet
from pipelines.readers.options import ReadingOptions
from pipelines.readers.reading import Column, Note, Reading, Records
from pipelines.readers.sheets import wide
from pipelines.readers.sheets.blocks import Block, find_blocks
from pipelines.readers.sheets.body import CHOICES, Body
from pipelines.readers.sheets.conditions import find_conditions, give_conditions
from pipelines.readers.sheets.drafts import Draft
from pipelines.readers.sheets.headers import titled_test_type
from pipelines.readers.sheets.identity import Carried, can_name_rows, date_flags, identify
from pipelines.readers.sheets.layout import Plan, make_plan
from pipelines.readers.sheets.load_tests import assumed_kind
from pipelines.readers.sheets.meaning import ACROSS, Meaning, unit_of
from pipelines.readers.sheets.measurements import PER_TEST, Columns, measure
from pipelines.readers.sheets.oedometer import describe_oedometer_tests
from pipelines.readers.sheets.titles import about_the_tests, labelled, portions
from pipelines.readers.sheets.words import is_numeric, key
from pipelines.registry import INPUTS

_ANY_TITLE = {"project", "project_name", "region", "borehole", "sample_id", "group_id", "test_id"}
_ANY_TITLE |= {f"{name}_correction" for name in ("meniscus", "dispersant", "zero", "composite")}
_TEST_TITLE = {*PER_TEST, "specimen", "sigma3_kpa", "stress_kpa", "layer", "test_type"}
_TEST_TITLE |= {"temperature_correction"}
_ANY_TITLE |= {"subsample_mass_g", "fine_fraction_pct"}
# For each finer kind, the field that stays the same from one of its rows to the next.
_HELD = {"consolidation": "stress_kpa", "stress_strain": "sigma3_kpa", "limit_points": "sample_id"}
_STATISTICS = re.compile(r"统计|statistic", re.IGNORECASE)
_STATISTIC_NAMES = {key(name) for name in ("standard_value", "标准值", "变异系数", "统计项目")}

_Constant = tuple[str, Meaning, str]


def read_sheet(sheet: Sheet, path: str, options: ReadingOptions, reading: Reading) -> None:
    """Add a sheet's records, notes and columns to `reading`."""
    spellings = tuple((key(header), target) for header, target in options.columns.items())
    blocks = find_blocks(sheet, spellings)
    notes: list[Note] = []
    if not blocks:
        notes.append(_no_table(sheet))
    elif unread := _data_above(sheet, blocks[0]):
        message = f"Rows {_listed(unread)} hold numbers but stand above the first known header."
        notes.append(Note("rows_above_header", message, lost=True))
    project: dict[str, _Constant] = {}
    # Pages with one header and project are one table: they share its notes and its last borehole.
    pages: list[tuple[Row, Body]] = []
    remarks: dict[Row, set[str]] = defaultdict(set)
    carried: dict[Row, Carried] = defaultdict(dict)
    for block in blocks:
        constants = _constants(block.titles, sheet.name, options)
        # Later pages of a sheet need not repeat the project.
        project = {n: c for n, c in constants.items() if n.startswith("project")} or project
        if block.start < block.stop or len(blocks) == 1:
            body = _body(sheet, block, list((project | constants).values()), options)
            table = (*block.header.texts, *(value for *_, value in project.values()))
            pages.append((table, body))
            remarks[table] |= body.remarks
    origin = ":".join(filter(None, (path, sheet.name)))
    for table, body in pages:
        body.remarks = remarks[table]
        notes += _read_table(body, origin, reading, carried[table])
    if passed_over := [line for _, body in pages for line in body.passed_over.tolist()]:
        message = f"Rows {_listed(passed_over)} were taken for titles, signatures or summaries."
        notes.append(Note("rows_passed_over", message))
    reading.notes += dict.fromkeys(replace(note, sheet=sheet.name) for note in notes)


def _listed(lines: list[int]) -> str:
    return ", ".join(map(str, lines[:20])) + (" and more" if len(lines) > 20 else "")


def _no_table(sheet: Sheet) -> Note:
    top = [sheet.row(at) for at in range(min(len(sheet), 10))]
    if _is_statistics(sheet.name, top):
        return Note("statistics_sheet", "The sheet holds statistics, not test results.")
    message = (
        f"No header that geocore knows was found; the first row is {_shown(top[0])}. "
        "A lab's own headers go in reading.columns."
    )
    return Note("no_table", message)


def _shown(row: Row) -> str:
    return ", ".join(f'"{cell[:40]}"' for cell in [cell for cell in row if cell][:12])


def _is_statistics(name: str, rows: list[Row]) -> bool:
    cells = [cell for row in rows for cell in row if cell]
    return bool(_STATISTICS.search(key(" ".join([name, *cells[:1]])))) or any(
        key(cell) in _STATISTIC_NAMES for cell in cells
    )


def _data_above(sheet: Sheet, block: Block) -> list[int]:
    rows = slice(0, len(block.titles))
    numbers, words = sheet.numbers[:, rows].sum(axis=0), sheet.words[:, rows].sum(axis=0)
    lines = sheet.lines[rows][(numbers >= 2) & (numbers > words)] if block.titles else []
    return list(map(int, lines))


def _constants(
    titles: tuple[Row, ...], sheet: str, options: ReadingOptions
) -> dict[str, _Constant]:
    """Values that hold for a whole table, from the settings and then its title block."""
    found = {
        name: (f"reading.constants.{name}", Meaning((name,), (unit_of(name),)), str(value))
        for name, value in options.constants.items()
    }
    entries = [entry for row in titles for entry in (*labelled(row), *portions(row))]
    one_test = any(meaning.fields[0] in ("sample_id", "test_id") for _, meaning, _ in entries)
    for label, meaning, value in entries:
        for name in meaning.fields:
            known = key(value) in CHOICES.get(name, ())
            free = name not in CHOICES or name == "hydrometer"
            if name == "condition":
                continue  # Its words are weighed against the table's own.
            if known or (free and (name in _ANY_TITLE or (one_test and name in _TEST_TITLE))):
                found[name] = (label, replace(meaning, fields=(name,)), value)
    titled, values = about_the_tests(titles)
    if test_type := titled_test_type(values.get("test_type", titled)) or titled_test_type([sheet]):
        found.setdefault("test_type", ("the title", Meaning(("test_type",)), test_type))
    return found


def _body(sheet: Sheet, block: Block, constants: list[_Constant], options: ReadingOptions) -> Body:
    constants = [*assumed_kind(block.header), *constants]
    labels = tuple((label, meaning) for label, meaning, _ in constants)
    without: frozenset[str] = frozenset()
    while True:
        plan = make_plan(block.header, labels, tuple(options.units.items()), without)
        body = Body(sheet, block, plan, [value for *_, value in constants], options)
        finer = next((kind for kind in plan.kinds if kind in _HELD), None)
        if finer is None or _rows_repeat(body, finer):
            return body
        coarser = make_plan(block.header, labels, tuple(options.units.items()), without | {finer})
        if finer == "limit_points":
            # Beside the limits themselves, blows are those of a penetration test.
            if "index" not in plan.kinds:
                return body
        elif not set(coarser.kinds) - {"index"}:
            return body
        without |= {finer}


def _rows_repeat(body: Body, kind: str) -> bool:
    fields = body.plan.fields
    held = [fields[name] for name in ("sample_id", "specimen", _HELD[kind]) if name in fields]
    runs = changes([fill_down(body.cells(source)) for source in held], len(body)).sum()
    return bool(runs * (1.5 if kind == "limit_points" else 2.5) <= len(body))


def _read_table(body: Body, origin: str, reading: Reading, carried: Carried) -> list[Note]:
    plan, sheet = body.plan, body.sheet
    notes = list(plan.notes)
    obstacle = _obstacle(body)
    known = set(reading.columns)
    reading.columns += [
        c for c in _columns(body, plan if not obstacle else Plan()) if c not in known
    ]
    if obstacle:
        explained = obstacle.code == "no_measurements" and any(note.lost for note in notes)
        return [obstacle] if not obstacle.lost else notes + [obstacle] * (not explained)
    texts = {name: body.text(s) for name, s in plan.fields.items() if not is_numeric(name)}
    find_conditions(body, texts)
    named, starts = identify(body, texts, origin, notes, carried)
    columns, drafts = measure(body, texts, starts, notes)
    for draft in (*wide.series(body, notes), *([wide.bands(body)] if plan.bands else [])):
        draft.columns[wide.ACROSS_MARK] = pa.nulls(len(draft.rows))
        drafts.append(draft)
    give_conditions(body, drafts, columns, notes)
    describe_oedometer_tests(body, drafts, columns, starts, notes)
    misfit = body.misfit_rows()
    used = np.zeros(len(body), bool)
    for draft in drafts:
        used[draft.rows] = True
    rest = named.copy()
    rest[list(misfit)] = True
    rest &= ~used
    idle = "sample" if plan.subject == "sample_id" else plan.kinds[0]
    drafts.append(Draft(idle, np.flatnonzero(rest)))
    used |= rest
    ids = [
        texts[name] for name in ("sample_id", "borehole", "group_id", "test_id") if name in texts
    ]
    if (flags := date_flags(ids)) is not None:
        columns["flag"] = pc.coalesce(columns.get("flag", flags), flags)
        rows = _listed(body.lines[given(flags)].tolist())
        message = f"Ids in rows {rows} look like dates; format the column as text and retype them."
        notes.append(Note("id_looks_like_date", message))
    for draft in drafts:
        if len(draft.rows):
            _complete(draft, columns, len(body))
            if misfit:
                draft.bad_cells = [c for c in draft.bad_cells if draft.rows[c.record] not in misfit]
                draft.blame("row", misfit)
            table = pa.table({"source_row": pa.array(body.lines[draft.rows]), **draft.columns})
            reading.records.append(Records(draft.kind, sheet.name, table, draft.bad_cells))
    reading.rows_read += int(used.sum())
    return notes


def _obstacle(body: Body) -> Note | None:
    """Why a table cannot be read at all."""
    plan, block = body.plan, body.block
    fields = set(plan.fields)
    has_id = plan.subject in fields or (plan.subject == "sample_id" and "lab_number" in fields)
    if not has_id and _is_statistics(body.sheet.name, [*block.titles[:1], block.header.texts]):
        return Note("statistics_sheet", "The sheet holds statistics, not test results.")
    if not len(body):
        return Note("no_rows", "The table has a header but no rows.")
    if not plan.measures:
        places = fields & {"borehole", "depth_m", "layer", "region"}
        if has_id and places and not any(note.lost for note in plan.notes):
            return None
        message = (
            f"No test was recognised in the columns {_shown(block.header.texts)}. "
            "A lab's own headers go in reading.columns."
        )
        return Note("no_measurements", message, lost=has_id or bool(plan.notes) or not fields)
    if has_id:
        return None
    doubled = any("both give sample_id" in note.message for note in plan.notes)
    nameable = can_name_rows(fields, plan.kinds, body.options.sample_ids)
    if plan.subject == "sample_id" and nameable and not doubled:
        return None
    message = (
        f"The table has no column for {plan.subject}. Name it in reading.columns, give it in "
        'reading.constants, or for one row per sample set reading.sample_ids = "rows".'
    )
    return Note("missing_column", message, lost=bool(plan.kinds or plan.series or plan.bands))


def _complete(draft: Draft, columns: Columns, size: int) -> None:
    """Add what the table says of each record's sample and test."""
    whole = len(draft.rows) == size and bool((draft.rows == np.arange(size)).all())
    for name in (*INPUTS[draft.kind].fields, "flag"):
        if name in columns and name not in draft.columns:
            draft.pick(name, columns[name], whole)


def _columns(body: Body, plan: Plan) -> Iterator[Column]:
    texts, sources = body.block.header.texts, {source.position: source for source in plan.sources}
    for at in sorted({*range(len(texts)), *sources}):
        source, letters = sources.get(at), column_letters(at) if at < len(texts) else ""
        if source is None:
            if texts[at] or body.sheet.columns[at][body.block.start : body.block.stop].drop_null():
                yield Column(body.sheet.name, letters, texts[at], "")
            continue
        meaning, said = source.meaning, source.name
        if meaning.band:
            low, high = (wide.position(source, limit) for limit in meaning.band)
            said = f"share from {low:g} to {high:g} mm".replace(" to inf mm", " mm up")
        elif meaning.at is not None:
            said += f" at {wide.position(source, meaning.at):g} {unit_of(ACROSS[source.name])}"
        elif source in plan.reported:
            said = f"reported {said}"
        elif said == "lab_number":
            said = "sample_id, if it has none" if "sample_id" in plan.fields else "sample_id"
        elif said == "project_name":
            said = "project, if it has none" if "project" in plan.fields else "project"
        detail = f"{meaning.test_type or meaning.ll_method} {meaning.condition}".strip()
        said += f" ({detail})" if detail else ""
        yield Column(body.sheet.name, letters, source.header, said, source.unit)
