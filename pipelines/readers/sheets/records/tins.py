"""What a water content is of: the ground, a plastic-limit thread, or another test's specimen."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from geocore.index import water_content_batch
from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Bools, Floats, changes, fill_down, given
from pipelines.readers.cells.numbers import Fault, Numbers
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note
from pipelines.readers.sheets.plans.plan import INDEX_VALUES
from pipelines.readers.sheets.plans.qualifiers import is_natural
from pipelines.readers.sheets.records.body import Body
from pipelines.readers.sheets.records.drafts import Draft
from pipelines.readers.sheets.regions.titles import about_the_tests
from pipelines.readers.sheets.vocabulary.words import normal
from schemas.index import MASSES

THREAD, NATURAL, LIQUID, PREPARED, DRIED = "thread", "natural", "liquid", "prepared", "dried"
_WORDS = {
    THREAD: r"plastic[ _]limits?|(?<!液)塑限|threads?|[搓滚][条搓滚]法?|土条",
    NATURAL: r"natural|in.?situ|as.received|天然",
    LIQUID: r"liquid(?: limits?)?|液塑?限",
    # The specimen was made up, so its density is not the ground's either.
    PREPARED: r"(?<!dynamic )compaction|proctor|cbr|california bearing"
    r"|击实(?![土样]|试[样件])|承载比",
    DRIED: r"hygroscopic|air.?dr(?:y|ied)|shrinkage(?: limit)?|after.(?:test|shear|soak)\w*"
    r"|风干|吸湿|收缩|缩限|试验?后|剪后",
}
_SYMBOLS = {
    THREAD: r"p\.?l\.?|w_?p",
    NATURAL: r"nmc|nwc|w_?n|nat\.?|mc|含水[率量]",
    LIQUID: r"l\.?l\.?|w_?l",
}
_TRAILING = r"(?:[ _]?(?:test|tin|trial|water|moisture|content|point|试验|测定|含水[率量]|盒))*"
_MARKS = {
    purpose: re.compile(
        rf"(?:\w{{1,6}}[ (-]+)?(?:{words}|{_SYMBOLS.get(purpose, words)}){_TRAILING}"
        r"(?:[ _#(-]*\d+[a-z]?|[ _(-]+[a-z]{1,2})?\)?"
    )
    for purpose, words in _WORDS.items()
}
_TWO_LETTERS = re.compile(rb"[A-Za-z][._]?[A-Za-z]|[\x80-\xff]")
_PEOPLE = re.compile(r"\bby\b|operator|technician|tester|initials|checked|[者员人]|校核")
_MOULD = re.compile(r"\bmou?ld\b|击实筒|试筒|筒[加+质体容]")
_OF_SAMPLES = re.compile(r"summary|classification|index|汇总|总表|物理")
_MASSES = tuple(mass.name for mass in MASSES)
_WATER = "water_content_pct"
_OF_THE_SPECIMEN = ("density_g_cm3", "unit_weight_kn_m3")

Columns = dict[str, Numbers | pa.Array]


def sort_tins(body: Body, columns: Columns, drafts: list[Draft], notes: list[Note]) -> Bools:
    """Give threads a draft of their own, and keep all but natural water out of the others.

    Returns the rows whose specimens were made up for another test.
    """
    plan, size = body.plan, len(body)
    by_kind = {draft.kind: draft for draft in drafts}
    points, tins = by_kind.get("limit_points"), by_kind.get("water_content")
    # Beside other index values or another test's readings, a water content is the sample's.
    others = plan.fields.keys() & {*INDEX_VALUES} - {_WATER, *_OF_THE_SPECIMEN}
    alone = _WATER in columns and not others and by_kind.keys() <= {"density"}
    if not (points or tins or alone):
        return np.zeros(size, bool)
    purposes = _marked(body, columns)
    if points is None and not (_WATER in columns and is_natural(plan.fields[_WATER].header)):
        purposes = purposes.fill_null(_titled(body))
    threads, natural, prepared = (_are(purposes, name) for name in (THREAD, NATURAL, PREPARED))
    apart = ~natural & ~_are(purposes, "") & given(purposes)
    if points is not None:
        readings = [columns[name].values for name in ("blows", "penetration_mm") if name in columns]
        idle = np.isnan(readings).all(axis=0)
        threads, natural, apart = threads & idle, natural & idle, apart & idle & threads
        points.rows = points.rows[~(threads | natural)[points.rows]]
        drafts += _determinations(body, columns, natural, _WATER)
        prepared = np.zeros(size, bool)
    drafts += _determinations(body, columns, threads, "plastic_limit_pct")
    if tins is not None:
        tins.rows = tins.rows[~apart[tins.rows]]
    if rings := by_kind.get("density"):
        rings.rows = rings.rows[~prepared[rings.rows]]
    if points is None and apart.any():
        for name in columns.keys() & {_WATER, *_OF_THE_SPECIMEN}:
            _blank(columns[name], apart if name == _WATER else prepared)
        if (apart & ~threads).any():
            notes.append(Note("not_natural_water", tell("not_natural_water")))
    return prepared


def _blank(column: Numbers, rows: Bools) -> None:
    column.values = np.where(rows, np.nan, column.values)
    column.faults = {row: fault for row, fault in column.faults.items() if not rows[row]}


def _are(purposes: pa.Array, purpose: str) -> Bools:
    return arrays.among(purposes, arrays.strings([purpose]))


def _mark(cell: str) -> str | None:
    text = normal(cell).strip()
    return next((purpose for purpose, mark in _MARKS.items() if mark.fullmatch(text)), None)


def _marked(body: Body, columns: Columns) -> pa.Array:
    """Each row's purpose, from a cell that says nothing else."""
    fields, size = body.plan.fields, len(body)
    labels = ["test_type", "specimen", "condition", "blows", "penetration_mm"]
    labels += ["lab_number"] if "sample_id" in fields else []
    cells = [body.cells(fields[name]) for name in labels if name in fields]
    cells += [each for header, each in body.unread() if not _PEOPLE.search(normal(header))]
    purposes = pa.nulls(size, pa.string())
    for column in cells:
        # A mark has two letters at least, which most tins' numbers have not.
        if not _TWO_LETTERS.search(arrays.content(column)):
            continue
        marks = arrays.mapped(pc.replace_substring_regex(column, r"\d+", "1"), _mark)
        repeats = given(marks) & ~changes([marks, columns["sample_id"]], size)
        if marks.null_count == column.null_count and not repeats.any():
            marks = fill_down(marks, changes([columns["sample_id"]], size))
        purposes = pc.coalesce(purposes, marks)
    return purposes


def _titled(body: Body) -> str:
    """The one purpose that the nearest heading names, or else the sheet's name."""
    if any(_MOULD.search(normal(header)) for header, _ in body.unread()):
        return PREPARED
    free, labelled = about_the_tests(body.block.titles)
    named = (*labelled.get("test_type", ()), *labelled.get("test_id", ()))
    for text in (*reversed(free), *named, body.sheet.name):
        plain = normal(text)
        found = [purpose for purpose, words in _WORDS.items() if re.search(words, plain)]
        if re.search(r"液塑限|atterberg", plain) or _OF_SAMPLES.search(plain) or len(found) > 1:
            return PREPARED if {*found} == {PREPARED, DRIED} else ""
        if purpose := next(iter(found), None) or _mark(text):
            return purpose
    return ""


def _determinations(body: Body, columns: Columns, rows: Bools, name: str) -> list[Draft]:
    """The rows' water contents as parallel determinations of an index value."""
    if not rows.any():
        return []
    read = {n: columns[n] for n in (_WATER, *_MASSES) if n in columns}
    faults = {row: fault for column in read.values() for row, fault in column.faults.items()}
    blank = np.full(len(body), np.nan)
    given_pct, tin, *masses = (read[n].values if n in read else blank for n in (_WATER, *_MASSES))
    values = np.where(np.isnan(given_pct), weighed_water(tin, *masses), given_pct)
    rows = rows & np.logical_or.reduce([column.present for column in read.values()])
    for row in np.flatnonzero(rows & np.isnan(values)).tolist():
        faults.setdefault(row, Fault("", "missing_value", tell("tin_gives_nothing")))
    draft = Draft("index", np.flatnonzero(rows))
    for other in (*INDEX_VALUES, "liquid_limit_pct"):
        if other in columns and other != "non_plastic":
            draft.put(other, blank[draft.rows])
    draft.pick(name, Numbers(values, faults))
    # Rows of one specimen that differ would contradict each other.
    starts = changes([arrays.take(columns["sample_id"], draft.rows)], len(draft.rows))
    place = np.arange(len(draft.rows))
    numbers = place - np.maximum.accumulate(np.where(starts, place, 0)) + 1
    draft.columns["specimen"] = arrays.strings([f"tin {number}" for number in numbers.tolist()])
    draft.sources |= {n: body.plan.fields[n].position for n in read}
    draft.sources[name] = body.plan.fields[next(iter(read))].position
    return [draft]


def weighed_water(
    tin: Floats, wet: Floats, dry: Floats, net_wet: Floats, net_dry: Floats
) -> Floats:
    net = np.isnan(wet + dry + tin) & ~(tin > 0)
    wet, dry, tin = np.where(net, (net_wet, net_dry, np.zeros(len(tin))), (wet, dry, tin))
    return np.asarray(water_content_batch(wet, dry, tin, np.arange(len(tin) + 1)).mean).round(10)
