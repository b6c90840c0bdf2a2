"""Rows of one sample that are its parallel determinations."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells.arrays import changes, fill_down, given
from pipelines.readers.cells.numbers import Numbers
from pipelines.readers.sheets.records.body import Body
from pipelines.readers.sheets.records.index_values import Columns, numbered
from pipelines.readers.sheets.vocabulary.parallel import MEAN
from pipelines.readers.sheets.vocabulary.words import normal

# Rows that differ by more may be two samples under one id.
_NEAR = {
    "water_content_pct": 2.0,
    "density_g_cm3": 0.05,
    "unit_weight_kn_m3": 0.5,
    "specific_gravity": 0.05,
}
_SAME = ("depth_m", "liquid_limit_pct", "plastic_limit_pct")
_PLACES = ("project", "borehole", "layer", "condition")


def join_parallel_rows(body: Body, texts: dict[str, pa.Array], columns: Columns) -> None:
    """In a table of index values, number the rows that repeat a sample and nearly agree."""
    plan, size = body.plan, len(body)
    names = _NEAR.keys() & columns.keys()
    if plan.series or plan.bands or "specimen" in texts or not names or size < 2:
        return
    ids = fill_down(texts["sample_id"])
    starts = changes([ids, *(fill_down(texts[n]) for n in _PLACES if n in texts)], size)
    if starts.all():
        return
    first, owner = np.flatnonzero(starts), np.cumsum(starts) - 1
    agree, differ, measured = given(ids), np.zeros(size, bool), np.zeros(size, bool)
    for name in (*names, *(columns.keys() & _SAME)):
        values = columns[name].values
        spread = (np.fmax.reduceat(values, first) - np.fmin.reduceat(values, first))[owner]
        agree &= ~(spread > _NEAR.get(name, 0) + 1e-9)
        # A row that brings what the first lacks may be a sample whose id was forgotten.
        agree &= given(texts["sample_id"]) | np.isnan(values) | ~np.isnan(values[first][owner])
        differ |= spread > 0
        measured |= ~np.isnan(values)
    has_mean = any(MEAN.search(normal(plan.fields[name].header)) for name in names)
    joined = agree & (measured | has_mean)
    texts["sample_id"] = columns["sample_id"] = pc.if_else(joined, ids, texts["sample_id"])
    if (joined & differ).any():
        columns["specimen"] = pc.if_else(joined & differ, numbered(starts), None)


def mean_of(readings: list[Numbers], every: bool) -> Numbers:
    """`every` leaves no mean where one is blank: gauges differ, so the rest would make a jump."""
    used = [each for each in readings if each.present.any()] or readings
    values = np.column_stack([each.values for each in used])
    faults = {row: fault for each in used for row, fault in each.faults.items()}
    counts = (~np.isnan(values)).sum(axis=1)
    mean = np.nansum(values, axis=1) / np.maximum(counts, 1)
    mean[counts < (len(used) if every else 1)] = np.nan
    mean[list(faults)] = np.nan
    return Numbers(mean.round(10), faults)
