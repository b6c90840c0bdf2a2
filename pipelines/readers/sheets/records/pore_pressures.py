"""The datum of a triaxial table's pressures. They are stored less the back pressure."""

import numpy as np
import pyarrow as pa

from geocore.triaxial.pore_pressures import SWAPPED, judge_pore_pressures
from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Floats, changes
from pipelines.readers.cells.numbers import Fault, Numbers
from pipelines.readers.messages import tell
from pipelines.readers.sheets.plans.quantities import Quantities

_TOTALS = ("sigma3_kpa", "sigma1_kpa", "half_sum_kpa")


def take_off_datum(
    table: Quantities, cells: dict[str, pa.Array], at_failure: bool
) -> pa.Array | None:
    """Take the back pressure off, or else the pore pressure that shearing began with.

    Returns each row's flag, if the table's pore pressures look swapped.
    """
    columns, flags = table.columns, None
    back = columns.get("back_pressure_kpa") or columns.get("initial_pore_pressure_kpa")
    if back is None and "excess_pore_pressure_kpa" not in columns:
        return None
    if back is None:
        back = Numbers(table["pore_pressure_kpa"] - table["excess_pore_pressure_kpa"])
    elif at_failure and "pore_pressure_kpa" in columns:
        flags = _put_back_swapped(table, cells, back)
    datum = np.nan_to_num(back.values)
    if not (datum.any() or back.faults):
        return flags
    # Without a stated back pressure, a cell pressure below the pore pressure is plainly net.
    net = "back_pressure_kpa" not in columns and bool((table["sigma3_kpa"] <= datum).any())
    for name in columns.keys() & (() if net else _TOTALS):
        _take_off(name, columns[name], cells[name], back, datum)
    if (name := "pore_pressure_kpa") in columns:
        _take_off(name, columns[name], cells[name], back, datum / 2)
    return flags


def _take_off(name: str, column: Numbers, cells: pa.Array, back: Numbers, least: Floats) -> None:
    """A pressure far below the datum may be net of it already."""
    message = tell("below_back_pressure", name=name)
    for row in np.flatnonzero((least > 0) & (column.values <= least)).tolist():
        column.faults[row] = Fault(cells[row].as_py(), "below_back_pressure", message)
    column.faults |= back.faults
    column.values = (column.values - np.nan_to_num(back.values)).round(10)


def _put_back_swapped(
    table: Quantities, cells: dict[str, pa.Array], back: Numbers
) -> pa.Array | None:
    pore, size = table.columns["pore_pressure_kpa"], len(back.values)
    starts = changes([cells[name] for name in ("sample_id", "test_type") if name in cells], size)
    # A small pore pressure beside a large back pressure is an excess, and no back pressure.
    total = np.where(pore.values > back.values / 2, pore.values, np.nan)
    offsets = np.append(np.flatnonzero(starts), size)
    cell, deviator = table["sigma3_kpa"], table["deviator_kpa"]
    deviator = np.where(np.isnan(deviator), table["sigma1_kpa"] - cell, deviator)
    verdicts = judge_pore_pressures(
        back.values, total, offsets, cell_kpa=cell, deviator_kpa=deviator
    ).repeat(np.diff(offsets))
    if not (verdicts != "").any():
        return None
    pair = np.array([back.values, pore.values])
    back.values, pore.values = np.where(verdicts == SWAPPED, pair[::-1], pair)
    return arrays.strings([verdict or None for verdict in verdicts.tolist()])
