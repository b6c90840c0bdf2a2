"""Which sample or test each row belongs to."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Bools, changes, fill_down, given, matches
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note, Reading
from pipelines.readers.sheets.records.body import Body

_MONTH = "(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_DATE = (
    r"(?i)^(?:(?:19|20)\d\d(?:-\d\d-\d\d|/\d\d?/\d\d?|年\d\d?月.*)|\d\d?[/.]\d\d?[/.](?:19|20)\d\d"
    rf"|\d\d?/\d\d?/\d\d|\d\d?月\d\d?日|\d\d?[-. ]+{_MONTH}(?:-\d+)?|{_MONTH}[- ]\d\d)"
    r"(?:[T ]\d\d?:[\d:]+)?$"
)
_IDS = ("project", "borehole", "group_id", "sample_id", "test_id", "specimen")
_DESCRIPTIONS = ("condition", "test_type", "region", "layer")

# What was being filled down where a sheet's last page with the same header ended.
Carried = dict[str, str]


def identify(
    body: Body, texts: dict[str, pa.Array], origin: str, notes: list[Note], carried: Carried
) -> tuple[Bools, Bools]:
    """Complete the ids in `texts`. Returns which rows came with one, and which start a test."""
    plan, size = body.plan, len(body)
    by_reading = any(kind not in ("index", "reported") for kind in plan.kinds)
    for name, stand_in in (("project", "project_name"), ("sample_id", "lab_number")):
        if (other := texts.pop(stand_in, None)) is not None:
            first = texts.get(name)
            if first is None or first.null_count == size:
                texts[name] = other
            elif first.null_count and name == "sample_id" and not by_reading:
                texts[name] = pc.coalesce(first, other)
    subject = texts.get("test_id" if plan.subject == "group_id" else plan.subject)
    named = given(subject) if subject is not None else np.zeros(size, bool)
    above: list[pa.Array] = []
    for name in _IDS:
        if name not in texts:
            continue
        cells, page_before = texts[name], carried.pop(name, None)
        written = _written(body, name, cells)
        if written.null_count:
            starts = changes(above, size) if name in ("test_id", "specimen") else None
            heads = name in ("project", "borehole") or by_reading
            if heads and _first_rows_only(written, subject if name in _IDS[:3] else None):
                cells = fill_down(cells, starts)
                if name == "borehole":
                    cells = cells.fill_null(page_before) if page_before else cells
                    carried[name] = cells[-1].as_py()
                if name in ("project", "borehole") and cells.null_count < texts[name].null_count:
                    notes.append(_filled_down(body, name))
            elif name in _IDS[:3] and subject is not None:
                cells = fill_down(cells, changes([subject], size))
        texts[name] = cells
        above.append(cells)
    if plan.subject == "sample_id":
        _name_samples(body, texts, origin, notes)
        above += [texts["sample_id"]] if texts["sample_id"] is not subject else []
    starts = changes(above, size)
    if by_reading:
        for name in _DESCRIPTIONS:
            cells = texts.get(name)
            if cells is not None and cells.null_count and _first_rows_only(cells, starts=starts):
                texts[name] = fill_down(cells, starts)
    _fill_blocks(body, texts, starts, notes)
    apart = [texts[name] for name in _DESCRIPTIONS[:2] if name in texts]
    return named, starts | changes(apart, size)


def _written(body: Body, name: str, cells: pa.Array) -> pa.Array:
    """The cells without their dittos."""
    source = body.plan.fields.get(name)
    dittos = body.dittos.get(source.position) if source else None
    return cells if dittos is None else pc.if_else(dittos, None, cells)


def _filled_down(body: Body, name: str) -> Note:
    return Note("filled_down", tell("filled_down", column=body.plan.fields.get(name, name)))


def _fill_blocks(body: Body, texts: dict[str, pa.Array], starts: Bools, notes: list[Note]) -> None:
    """A region or layer that few samples state, never two in a row, heads a block of them."""
    for name, within in (("region", "project"), ("layer", "borehole")):
        if name not in texts or not texts[name].null_count:
            continue
        firsts = _written(body, name, texts[name]).filter(starts)
        if 2 * firsts.null_count >= len(firsts) and given(firsts)[0] and _first_rows_only(firsts):
            bounds = changes([texts[within]], len(body)) if within in texts else None
            texts[name] = fill_down(texts[name], bounds)
            notes.append(_filled_down(body, name))


def _first_rows_only(
    cells: pa.Array, within: pa.Array | None = None, starts: Bools | None = None
) -> bool:
    """Whether no value is repeated on the next row, so that a blank stands for the one above."""
    present = given(cells)
    repeats = present & ~changes([cells], len(cells))
    if within is not None:
        repeats &= given(within)
    return not (repeats if starts is None else repeats & ~starts).any()


def _name_samples(body: Body, texts: dict[str, pa.Array], origin: str, notes: list[Note]) -> None:
    mode, fields = body.options.sample_ids, body.plan.fields
    if "sample_id" in texts and mode != "rows":
        if mode == "with_borehole" and "borehole" in texts:
            texts["sample_id"] = _prefixed(texts["borehole"], texts["sample_id"])
        return
    if mode != "rows" and "borehole" in texts and "depth_m" in fields:
        depths = body.numbers(
            fields["depth_m"],
            fill_down(body.cells(fields["depth_m"])) if set(body.plan.kinds) - {"index"} else None,
        ).values
        labels = arrays.strings([None if np.isnan(x) else f"{x:.2f}" for x in depths.tolist()])
        texts["sample_id"] = pc.binary_join_element_wise(texts["borehole"], labels, "@")
        message = tell("ids_from_depths")
    else:
        numbers = pa.array(body.sheet.lines).cast(pa.string())
        texts["sample_id"] = pc.binary_join_element_wise(origin, numbers, ":")
        message = tell("ids_from_rows")
    notes.append(Note("ids_made", message))


def can_name_rows(body_fields: set[str], kinds: list[str], mode: str) -> bool:
    """Whether a table with no column of ids can still tell its samples apart."""
    if mode != "rows" and {"borehole", "depth_m"} <= body_fields:
        return True
    one_row_each = set(kinds) <= {"index"}
    return one_row_each and (mode == "rows" or "liquid_limit_pct" in body_fields)


def _prefixed(boreholes: pa.Array, ids: pa.Array) -> pa.Array:
    return pc.coalesce(pc.binary_join_element_wise(boreholes, ids, "/"), ids)


def date_flags(columns: list[pa.Array]) -> pa.Array | None:
    """A flag on each row in which an id looks like what a spreadsheet makes of 1-2."""
    found = []
    for cells in columns:
        distinct = arrays.thinned(cells)
        if (dates := matches(distinct, _DATE)).any():
            found.append(arrays.among(cells, distinct.filter(dates)))
    if not found:
        return None
    return arrays.take(arrays.strings(["id_looks_like_date"]), np.logical_or.reduce(found) - 1)


def unify_ids(reading: Reading) -> None:
    """Ids that differ from table to table only in case, spaces or dashes are one sample's."""
    if sum(column.meaning.startswith("sample_id") for column in reading.columns) < 2:
        return
    tables = {
        at: part.table["sample_id"].combine_chunks()
        for at, part in enumerate(reading.records)
        if "sample_id" in part.table.column_names
    }
    distinct = [arrays.thinned(ids).unique().drop_null() for ids in tables.values()]
    ids = pa.concat_arrays([arrays.strings([]), *distinct]).unique()
    codes, plain = arrays.encode(_plain(ids))
    if len(plain) == len(ids):
        return
    first = np.unique(codes, return_index=True)[1][codes]
    for own in distinct:  # Spellings that stand in one table are meant to differ.
        held = codes[arrays.among(ids, own)]
        both = np.isin(codes, np.flatnonzero(np.bincount(held) > 1))
        first[both] = np.flatnonzero(both)
    unified, changed = ids.take(first), np.flatnonzero(first != np.arange(len(ids)))
    for at, cells in tables.items() if len(changed) else ():
        table = reading.records[at].table
        column = table.column_names.index("sample_id")
        table = table.set_column(column, "sample_id", unified.take(pc.index_in(cells, ids)))
        reading.records[at] = replace(reading.records[at], table=table)
    if len(changed):
        example = {"written": ids[changed[0]], "read": unified[changed[0]]}
        reading.notes.append(Note("ids_unified", tell("ids_unified", n=len(changed), **example)))


def _plain(ids: pa.Array) -> pa.Array:
    """A space between digits may part two numbers, so it stays."""
    upper = pc.replace_substring_regex(pc.utf8_upper(ids), r"(\d) (\d)", r"\1_\2")
    return pc.replace_substring_regex(pc.replace_substring(upper, " ", ""), "[‐‑–—−－]", "-")


def separate_boreholes(reading: Reading) -> None:
    """Where one id occurs in several boreholes of a project, put the borehole before it."""
    keys = ["project", "sample_id", "borehole"]
    placed = [
        at for at, part in enumerate(reading.records) if {*keys} <= {*part.table.column_names}
    ]
    if not placed:
        return
    tables = [reading.records[at].table for at in placed]
    # Most records repeat the one before.
    runs = [
        changes([table[name].combine_chunks() for name in keys], len(table)) for table in tables
    ]
    firsts = [table.select(keys).filter(new) for table, new in zip(tables, runs, strict=True)]
    projects, ids, boreholes = (
        pa.concat_arrays([chunk for table in firsts for chunk in table[name].chunks])
        for name in keys
    )
    holes, names = arrays.encode(boreholes)
    if len(names) < 2:
        return
    id_codes, distinct = arrays.encode(ids)
    samples = arrays.encode(projects)[0] * len(distinct) + id_codes
    known = (holes >= 0) & (id_codes >= 0)
    _, first, codes = np.unique(samples[known], return_index=True, return_inverse=True)
    shared = np.isin(samples, samples[known][holes[known] != holes[known][first][codes]]) & known
    if not shared.any():
        return
    # Samples that are simply counted within each borehole are all named alike.
    counted = matches(ids, r"^\d{1,2}$") & known
    shared |= counted & (shared & counted).any()
    renamed = pc.if_else(shared, _prefixed(boreholes, ids), ids)
    start = 0
    for at, table, new in zip(placed, tables, runs, strict=True):
        column = table.column_names.index("sample_id")
        changed = table.set_column(column, "sample_id", renamed.take(start + new.cumsum() - 1))
        reading.records[at] = replace(reading.records[at], table=changed)
        start += int(new.sum())
    message = tell("ids_with_borehole", example=renamed[int(shared.argmax())])
    reading.notes.append(Note("id_in_several_boreholes", message))
