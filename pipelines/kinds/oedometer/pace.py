"""Quick tests that have no durations to show what they are."""

import re

import numpy as np
import pandas as pd

from geocore.batch import Bools, Floats
from geocore.oedometer import OedometerOptions
from geocore.oedometer.straight_parts import DOUBT
from pipelines.compute.grouped import GroupedRows
from pipelines.kinds.oedometer.wetting import ORDINARY, kinds_of
from pipelines.readers.cells.oedometer_types import QUICK, SLOW

# Collapse tests are wetted under less than this.
_HIGH_LOAD_KPA = 750


def _named(rows: pd.DataFrame, pace: re.Pattern[str]) -> Bools:
    said = rows["test_type"]
    names = [name for name in said.unique() if isinstance(name, str) and pace.search(name)]
    return np.asarray(said.isin(names)) if names else np.zeros(len(rows), bool)


def named_apart(rows: pd.DataFrame) -> pd.DataFrame:
    """Where one specimen name covers a quick and a slow test, add "quick" to the former's."""
    if not (quick := _named(rows, QUICK)).any():
        return rows
    slow = rows.assign(slow=_named(rows, SLOW) & ~quick)
    shared = quick & slow.groupby(["subject_key", "specimen"])["slow"].transform("any")
    return rows.assign(specimen=rows["specimen"].mask(shared, rows["specimen"] + " quick"))


def held_hours(tests: GroupedRows, options: OedometerOptions) -> Floats:
    """The durations, with nominal ones in a quick test's blanks. Only their order matters.

    A test is quick by name, or if its last and high load alone is read again and has crept.
    """
    hours, stress, e = tests["duration_h"], tests["stress_kpa"], tests["void_ratio"]
    again = (tests.position > 1) & (stress == np.roll(stress, 1))
    stable = (
        again & (stress >= _HIGH_LOAD_KPA) & (np.roll(e, 1) - e > DOUBT * options.reading_error)
    )
    if stable.any():
        stable &= stress == tests.per_row(np.fmax.reduceat(stress, tests.offsets[:-1]))
        stable &= tests.per_row(np.add.reduceat(1 * again, tests.offsets[:-1]) == 1)
    otherwise = tests.any(np.isfinite(hours) | _named(tests.rows, SLOW))
    quick = tests.any(stable) & ~otherwise & (kinds_of(tests) == ORDINARY)
    quick |= tests.any(_named(tests.rows, QUICK))
    nominal = options.quick_max_duration_h * (1 + again)
    return np.where(tests.per_row(quick) & np.isnan(hours), nominal, hours)
