"""What titles and remarks say of an oedometer test: its kind, and where water was added."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Bools, Floats, given
from pipelines.readers.cells.conditions import SOAKED, joined, states_in
from pipelines.readers.cells.oedometer_types import oedometer_type_in, says_water_added
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note
from pipelines.readers.sheets.records.body import Body
from pipelines.readers.sheets.records.drafts import Draft
from pipelines.readers.sheets.records.index_values import Columns
from pipelines.readers.sheets.regions.titles import about_the_tests
from pipelines.readers.sheets.vocabulary.meaning import REMARKS, is_strength


def describe_oedometer_tests(
    body: Body, drafts: list[Draft], columns: Columns, starts: Bools, notes: list[Note]
) -> None:
    """Give each reading its test type, and the soaked condition from a remarked wetting on."""
    own = [draft for draft in drafts if draft.kind == "oedometer" and len(draft.rows)]
    if not own:
        return
    remarks = [cells for header, cells in body.unread() if REMARKS.search(header)]
    types = [arrays.mapped(cells, oedometer_type_in) for cells in remarks]
    # In a table of several tests, the title and the kind of shear test belong to the others.
    shared = any(is_strength(source.name) for source in body.plan.sources)
    if (cells := columns.get("test_type")) is not None:
        types.append(arrays.mapped(cells, oedometer_type_in) if shared else cells)
    if not shared and (titled := _in_title(body)):
        types.append(arrays.constant(titled, len(body)))
    for draft in own if types else ():
        draft.pick("test_type", pc.coalesce(*types))
    if "oedometer" not in body.plan.kinds:
        return
    marked = np.zeros(len(body), bool)
    for cells in remarks:
        marked |= given(arrays.mapped(cells, lambda c: c if says_water_added(c) else None))
    if marked.any():
        _soak(own[0], _from_wetting(marked, columns["stress_kpa"].values, starts)[own[0].rows])
    for header, cells in body.unread():
        if SOAKED in states_in(header) and arrays.matches(cells, r"^-?\d*[.,]\d+$").any():
            message = tell("wetted_column", header=header)
            notes.append(Note("wetted_column_not_read", message, lost=True))


def _in_title(body: Body) -> str | None:
    free, labelled = about_the_tests(body.block.titles)
    # A sheet's name may leave out the word for a test.
    sheet = (body.sheet.name + ending for ending in ("", " test", "试验"))
    texts = (*labelled.get("test_type", ()), *free, *sheet)
    return next(filter(None, map(oedometer_type_in, texts)), None)


def _from_wetting(marked: Bools, stress: Floats, starts: Bools) -> Bools:
    """The rows from a test's one run of marks on. Water at the first load is the usual way."""
    test = np.cumsum(starts)
    opens = marked & (starts | ~np.roll(marked, 1))
    loaded_before = ~starts & (np.roll(stress, 1) > 0)
    # A remark on the first of a load's readings tells what was done after it.
    early = (stress == np.roll(stress, -1)) & (starts | (stress != np.roll(stress, 1)))
    early &= ~np.roll(starts, -1) & ~np.roll(marked, -1)
    opens &= np.bincount(test, opens)[test] == 1
    wetting = (opens & loaded_before & ~early) | np.roll(opens & early, 1)
    return np.asarray(np.maximum.accumulate(np.where(wetting, test, -1)) == test)


def _soak(draft: Draft, wetted: Bools) -> None:
    before = draft.columns.get("condition", pa.nulls(len(draft.rows), pa.string()))
    after = arrays.mapped(before, lambda condition: joined([condition, SOAKED])).fill_null(SOAKED)
    draft.columns["condition"] = pc.if_else(wetted, after, before)
