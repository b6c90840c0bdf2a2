"""Collapse and swelling tests. What is read after the wetting is a specimen of its own."""

import numpy as np
import pandas as pd

from geocore.batch import Floats, Texts
from geocore.oedometer import collapse_coefficient, wetted_rows
from pipelines.compute.frames import flag_text
from pipelines.compute.grouped import GroupedRows
from pipelines.readers.cells.conditions import SOAKED, joined
from schemas.oedometer import OEDOMETER_TYPE

ORDINARY = "oedometer"
_SUFFIX = r" (?:wetted|\w*soaked)$"
# A wetted specimen is past any bend, and needs only the loads for a line.
_LOADS_AFTER_WETTING = 4


def kind_of_test(said: str | None) -> str:
    """`collapse`, `swell` or `oedometer`, from a lab's name for the test."""
    text = (said or "").lower()
    named = (kind.name for kind in OEDOMETER_TYPE.values if any(w in text for w in kind.spellings))
    return next(named, ORDINARY)


def kinds_of(tests: GroupedRows) -> Texts:
    """Each test's kind, which any of its rows may name."""
    codes, said = pd.factorize(tests.rows["test_type"])
    kinds = np.full(len(tests), ORDINARY, object)
    if not len(said):
        return kinds
    of_rows = np.array([*map(kind_of_test, said), ORDINARY], object)[codes]
    # Among rows named as an ordinary test, "swell" labels the unloading.
    ordinary = tests.any((of_rows == ORDINARY) & (codes >= 0) & (tests.position == 1))
    kinds[tests.any(of_rows == "swell") & ~ordinary] = "swell"
    kinds[tests.any(of_rows == "collapse")] = "collapse"
    return kinds


def split_at_wetting(tests: GroupedRows, held_h: Floats) -> GroupedRows:
    """Give the readings after a wetting a specimen's name, and each row what is known of it.

    `wetting_unknown` marks a collapse or swelling test whose readings do not show which of them
    are of the natural soil.
    """
    kind = kinds_of(tests)
    wetted = wetted_rows(
        tests["stress_kpa"],
        tests["void_ratio"],
        tests.offsets,
        duration_h=held_h,
        collapse_test=kind != ORDINARY,
    )
    rows = tests.rows.assign(oedometer_type=tests.per_row(kind))
    if wetted.any():
        unloaded = np.where(tests["stress_kpa"] == 0, tests["void_ratio"], np.nan)
        rows["initial_void_ratio"] = tests.per_row(tests.first("initial_void_ratio"))
        rows = rows.fillna(
            {"initial_void_ratio": pd.Series(tests.per_row(unloaded[tests.offsets[:-1]]))}
        )
        rows.loc[wetted, "specimen"] += " wetted"
        rows.loc[wetted, "condition"] = [joined([c, SOAKED]) for c in rows["condition"][wetted]]
    soaked = rows["condition"].isin([c for c in rows["condition"].unique() if SOAKED in c])
    shown = rows["subject_key"].isin(rows.loc[soaked, "subject_key"])
    rows = rows.assign(
        wetting_unknown=(rows["oedometer_type"] != ORDINARY) & ~shown,
        continues=False,
        collapse_coefficient=np.nan,
        wetting_stress_kpa=np.nan,
    )
    if not soaked.any():
        return GroupedRows(rows, tests.offsets, tests.key)
    return _join_parts(GroupedRows.of(rows, "specimen"))


def _join_parts(tests: GroupedRows) -> GroupedRows:
    """Find each soaked specimen that starts at or above the load at which its namesake ends."""
    rows, key = tests.rows, ["subject_key", "specimen"]
    starts, ends = (
        rows.take(at).reset_index(drop=True).rename_axis("test").reset_index()
        for at in (tests.offsets[:-1], tests.offsets[1:] - 1)
    )
    starts = starts[starts["specimen"].str.contains(_SUFFIX)]
    starts = starts.assign(specimen=starts["specimen"].str.replace(_SUFFIX, "", regex=True))
    pairs = ends.merge(
        starts[[*key, "test", "stress_kpa", "void_ratio"]], on=key, suffixes=("", "_wet")
    )
    pairs = pairs[pairs["stress_kpa_wet"] >= pairs["stress_kpa"]]
    dry, wet = pairs["test"].to_numpy(), pairs["test_wet"].to_numpy()
    coefficient, stress = np.full((2, len(tests)), np.nan)
    e0 = tests.first("initial_void_ratio")[dry]
    e0 = np.where(np.isnan(e0), tests.first("void_ratio")[dry], e0)
    strain = collapse_coefficient(pairs["void_ratio"], pairs["void_ratio_wet"], e0)
    # Under a new load, the strain on wetting cannot be told from the load's own.
    held = pairs["stress_kpa_wet"] == pairs["stress_kpa"]
    coefficient[dry], stress[dry] = np.where(held, strain, np.nan), pairs["stress_kpa"].where(held)
    kind = tests.first("oedometer_type")
    kind[dry] = kind[wet] = np.where(strain < 0, "swell", "collapse")
    before, after = (tests.per_row(np.isin(np.arange(len(tests)), part)) for part in (dry, wet))
    rows = rows.assign(
        oedometer_type=tests.per_row(kind),
        continues=after,
        collapse_coefficient=tests.per_row(coefficient),
        wetting_stress_kpa=tests.per_row(stress),
        min_loads=rows["min_loads"].mask(after, _LOADS_AFTER_WETTING),
        flags=rows["flags"] + flag_text({"wetted_under_load": before, "after_wetting": after}),
    )
    return GroupedRows(rows, tests.offsets, tests.key)
