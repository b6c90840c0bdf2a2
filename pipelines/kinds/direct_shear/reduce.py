"""Failure points and envelopes of direct shear tests."""

import numpy as np

from geocore.direct_shear import DirectShearOptions, shear_envelope_batch, shear_failure_batch
from pipelines.compute.chunk import Chunk
from pipelines.compute.frames import reason_flags, stack
from pipelines.compute.grouped import GroupedRows
from pipelines.compute.reduction import Frames, Reduction
from pipelines.kinds.envelopes.design import for_design
from pipelines.kinds.envelopes.sets import SAME_PRESSURE, envelope_sets, gathered
from schemas import direct_shear as schema
from schemas.drainage import drainages
from schemas.reported import REPORTED_VALUES


def compute(chunk: Chunk) -> Frames:
    rows, options = chunk.load(schema.DIRECT_SHEAR_READINGS), chunk.settings.of(DirectShearOptions)
    if rows.empty:
        return {}
    rows = gathered(chunk, rows, "normal_stress_kpa")
    stages = GroupedRows.of(rows, "specimen", "test_type", "condition").stages(
        "normal_stress_kpa", SAME_PRESSURE
    )
    # Several displacements under one normal stress are a record; anything else is a failure point.
    recorded = (stages.counts > 2) & ~stages.any(np.isnan(stages["shear_displacement_mm"]))
    # A residual strength is where its record ends, and not its peak.
    to_the_end = recorded & (stages.first("condition") == "residual")
    given = ~stages.per_row(recorded)
    given[stages.offsets[1:][to_the_end] - 1] = True
    records = stages.take(np.flatnonzero(recorded & ~to_the_end))
    failure = shear_failure_batch(
        records["shear_displacement_mm"], records["shear_stress_kpa"], records.offsets, options
    )
    failures = records.results(failure, "normal_stress_kpa", "delivery")
    failures["flags"] += reason_flags(failure.status)
    points = stack(
        stages.rows[given].assign(status="ok", rule=None),
        failures.rename(columns={"displacement_mm": "shear_displacement_mm"}),
    )
    sets = envelope_sets(
        chunk, points, ("direct_shear_readings",), "normal_stress_kpa", "shear_stress_kpa"
    )
    envelope = shear_envelope_batch(
        sets["normal_stress_kpa"],
        sets["shear_stress_kpa"],
        sets.offsets,
        options,
        test_type=drainages(sets.heads("test_type")["test_type"]),
    )
    results = sets.results(envelope, "test_type", "condition")
    return {
        schema.DIRECT_SHEAR_RESULTS: for_design(chunk, results, "shear_box_"),
        schema.DIRECT_SHEAR_POINTS: sets.rows.assign(position=sets.position),
    }


DIRECT_SHEAR = Reduction(
    compute,
    reads=(schema.DIRECT_SHEAR_READINGS, REPORTED_VALUES),
    writes=(schema.DIRECT_SHEAR_RESULTS, schema.DIRECT_SHEAR_POINTS),
    settings=("direct_shear",),
    revision=4,
)
