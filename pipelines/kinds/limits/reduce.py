"""Limits from a lab's cone or cup points."""

import numpy as np
import pandas as pd

from geocore.index import water_content_batch
from geocore.limits import LimitsOptions, limits_batch
from pipelines.compute.chunk import Chunk
from pipelines.compute.frames import first_given
from pipelines.compute.grouped import GroupedRows
from pipelines.compute.reduction import Frames, Reduction
from pipelines.compute.rules import by_rule
from pipelines.kinds.index.weighings import masses
from schemas import limits as schema


def compute(chunk: Chunk) -> Frames:
    rows = chunk.load(schema.LIMIT_POINTS)
    if rows.empty:
        return {}
    # Blows can only come from the cup, whatever a rule says about the lab's cone.
    cup = rows["penetration_mm"].isna()
    ruled = by_rule(chunk, rows, "ll_method")
    method = first_given(rows["ll_method"], ruled, rows["customary_ll_method"], "unknown")
    rows["ll_method"] = method.mask(method == "casagrande", "unknown").mask(cup, "casagrande")
    rows["reading"] = rows["blows"].where(cup, rows["penetration_mm"])
    tests = GroupedRows.of(rows, "ll_method")

    weighed = water_content_batch(*masses(tests), np.arange(len(rows) + 1)).mean
    water = pd.Series(tests["water_content_pct"]).fillna(pd.Series(weighed)).to_numpy()
    sandy = tests.any(tests.rows["sandy"].eq(True))
    result = limits_batch(
        water,
        tests["reading"],
        tests.offsets,
        tests.first("ll_method"),
        sandy,
        chunk.settings.of(LimitsOptions),
    )
    return {
        schema.LIMIT_RESULTS: tests.results(result),
        schema.LIMIT_RESULT_POINTS: tests.rows.assign(
            position=tests.position, water_content_pct=water, used=result.used
        ),
    }


LIMITS = Reduction(
    compute,
    reads=(schema.LIMIT_POINTS,),
    writes=(schema.LIMIT_RESULTS, schema.LIMIT_RESULT_POINTS),
    settings=("limits", "rules"),
)
