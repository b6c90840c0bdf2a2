"""The conversions that are more than one line of arithmetic."""

import re
from dataclasses import replace

import numpy as np

from pipelines.readers.cells.arrays import Bools, Floats, Ints
from pipelines.readers.cells.units import factor
from pipelines.readers.messages import tell
from pipelines.readers.sheets.plans.quantities import Quantities
from pipelines.readers.sheets.vocabulary.words import normal

DIVISIONS = "div"
# Rounded shares may add up to this far from 100.
_SLACK_PCT = 2.0
# Shares that only rise may be cumulative. Adding up to this much, they are the sieves' own.
_MOST_OF_THE_SOIL_PCT = 65.0
_OF_ONE_SIEVE = re.compile("分计|individual|each")
_AT_FAILURE = re.compile(r"failure|peak|破坏|峰值|3'?_?f")
_BEFORE_SHEAR = re.compile(r"confin|cell|consol|initial|围压|周围|固结|初始")
# An oedometer's load usually doubles. In a test at a steady rate of strain it creeps up.
_LEAST_LOAD_RATIO = 1.25
# Two columns that are rounded to 0.01 mm may differ by this.
_ROUNDING_MM = 0.011
# A gauge that goes back by more than this under a greater load was set anew.
_GAUGE_PLAY_MM = 0.5


def _set_column(t: Quantities, name: str, target: str) -> str:
    return t.headings[name].set_to(target)


def _coarse_first(t: Quantities) -> tuple[Ints, Ints]:
    """The order of the sieves from the top of the stack to the pan, and the way back."""
    order = t.tests.order(-t["size_mm"])
    return order, np.argsort(order)


def _coarser(t: Quantities, values: Floats) -> Floats:
    """The greatest value on the sieves above each."""
    order, back = _coarse_first(t)
    return np.nan_to_num(t.before(t.tests.accumulate(np.fmax, values[order])))[back]


def passing_from_shares(t: Quantities) -> Floats:
    """A bare "Retained (%)" is each sieve's own share, unless its values show it cumulative."""
    shares, heading = t["retained_pct"], t.headings["retained_pct"]
    order, back = _coarse_first(t)
    summed, total = t.running(np.nan_to_num(shares)[order])[back], t.total(shares)
    too_much, whole = total > 100 + _SLACK_PCT, np.abs(total - 100) <= _SLACK_PCT
    falls = t.any(shares < _coarser(t, shares))
    cumulative = np.zeros(len(shares), bool)
    if not (heading.meaning.plain or _OF_ONE_SIEVE.search(normal(heading.header))):
        # One column is kept in one way, so each test is a witness for the others.
        own = falls & ~too_much
        cumulative = ~falls & (too_much.any() and not own.any() and too_much[~falls].any())
        unproven = ~cumulative & ~too_much & (total > t.most(shares)) & ~own.any()
        either = {
            "own": _set_column(t, "retained_pct", "retained_pct"),
            "summed": _set_column(t, "retained_pct", "cumulative_retained_pct"),
        }
        if heading.meaning.at is not None:
            either = {"own": '"Individual % retained"', "summed": '"Cumulative % retained"'}
        unclear = unproven & (total < _MOST_OF_THE_SOIL_PCT)
        t.refuse(unclear, "ambiguous_header", tell("retained_unclear", **either))
        t.infer(unproven & ~whole, tell("retained_as_own", summed=either["summed"]))
        t.infer(cumulative, tell("retained_as_cumulative", header=heading.header))
    t.refuse(too_much & ~cumulative, "bands_not_100", tell("shares_above_100"))
    t.refuse(t.any(shares < 0), "bands_not_100", tell("share_below_zero"))
    # A blank above the first catch, or among shares that add up, is an empty sieve.
    gaps = np.isnan(shares) & (t["size_mm"] > 0) & (summed > 0) & (summed < total)
    t.refuse(t.any(gaps) & ~whole & ~cumulative, "missing_value", tell("gap_in_sum"))
    untested = np.isnan(shares) & (summed >= total) & ~whole
    return np.select([cumulative, untested], [100 - shares, np.nan], np.maximum(100 - summed, 0))


def retained_from_cumulative(t: Quantities) -> Floats:
    masses = t["cumulative_retained_g"]
    own = masses - _coarser(t, masses)
    t.refuse(t.any(own < 0) | _is_split(t), "subsample_not_read", tell("cumulative_restarts"))
    return own


def passing_from_mass(t: Quantities) -> Floats:
    t.refuse(_is_split(t), "subsample_not_read", tell("cumulative_restarts"))
    return 100 * t["passing_g"] / t["dry_mass_g"]


def _is_split(t: Quantities) -> Bools:
    return t.any((t["subsample_mass_g"] > 0) | (t["riffle_factor"] > 1)) | t.varies(t["dry_mass_g"])


def mass_with_pan(t: Quantities) -> Floats:
    masses = t["retained_g"]
    weighed = t.any((t["size_mm"] == 0) & (masses >= 0)) & ~_is_split(t)
    t.refuse(~weighed, "missing_value", tell("no_total_mass"))
    t.infer(weighed, tell("total_is_the_sum"))
    return t.total(masses)


def summed_increments(t: Quantities) -> Floats:
    """Timed readings under one load each count from that load's start."""
    load = np.nan_to_num(np.fmax.reduce([t[n] for n in ("stress_kpa", "load_kn", "pressure_kpa")]))
    steps = t["settlement_increment_mm"]
    goes_on = (load == t.before(load)) & (t["time_min"] > t.before(t["time_min"]))
    moves = np.where(goes_on, steps - t.before(steps), np.where(load > 0, steps, 0))
    moves = np.where((load == 0) & ~goes_on, np.nan_to_num(steps), moves)
    # Labs write a rebound with a minus, or without.
    unloading = (load < t.before(load))[~goes_on][np.cumsum(~goes_on) - 1]
    unsigned = unloading & ~t.any(unloading & (steps < 0))
    total = t.running(np.where(unsigned, -moves, moves))
    t.refuse(np.isnan(total), "missing_value", tell("gap_in_sum"))
    return total


def summed_if_increments(t: Quantities, witness: str) -> Floats:
    """Settlements that are each the change in a dial or height since the row before."""
    given, level = t["settlement_mm"], t[witness]
    moved, travelled = level - t.before(level), level - t.first(level)
    follows = t.starts | (np.abs(np.abs(given) - np.abs(moved)) < _ROUNDING_MM)
    # Over one step, or with a dial that hardly moves, the two readings of the column agree.
    apart = np.abs(travelled) - np.abs(moved) > 3 * _ROUNDING_MM
    stepwise = ~t.any(~follows) & t.any(apart)
    if not stepwise.any():
        return given
    t.infer(stepwise, tell("read_as_increments", source=str(t.headings["settlement_mm"])))
    return np.where(stepwise, np.nan_to_num(t.first(given)) + _with_load(t, travelled), given)


def _zero_reading(t: Quantities, readings: Floats) -> Floats:
    """The stated initial reading, or else that of a first row under no load."""
    unloaded = t.first(np.where(t["stress_kpa"] == 0, readings, np.nan))
    stated = t.first(t["initial_dial_mm"])
    return np.where(np.isnan(stated), unloaded, stated)


def _with_load(t: Quantities, change: Floats) -> Floats:
    """Compression as a positive number: the soil is lower under the most load than the least."""
    stress = np.where(np.isnan(change), np.nan, t["stress_kpa"])
    most, least = t.most(stress), t.first(stress)
    start = np.where(least < most, t.first(change), 0)
    return np.where(t.most(np.where(stress == most, change, np.nan)) < start, -change, change)


def dial_change(t: Quantities) -> Floats:
    readings, initial = t["dial_reading_mm"], t["initial_dial_mm"]
    # With an initial reading for each step, the dial may have been set back in between.
    change = np.where(
        t.varies(initial), t.running(readings - initial), readings - _zero_reading(t, readings)
    )
    t.refuse(np.isnan(change), "missing_value", tell("no_initial_dial"))
    return _with_load(t, change)


def gauge_travel(t: Quantities) -> Floats:
    """How far the gauges on a pile or plate have moved from their reading under no load."""
    readings, load = t["dial_reading_mm"], np.fmax(t["load_kn"], t["pressure_kpa"])
    zero = t.first(np.where(load == 0, readings, np.nan))
    t.refuse(np.isnan(zero), "missing_value", tell("no_unloaded_reading"))
    change = readings - zero
    change = np.where(t.most(-change) > t.most(change), -change, change) + 0.0
    sprang_back = (load > t.before(load)) & (change < t.before(change) - _GAUGE_PLAY_MM)
    t.refuse(t.any(sprang_back), "missing_value", tell("gauge_was_reset"))
    return change


def dial_turned(t: Quantities) -> Floats:
    """A column headed as a change that is a reading after all: it falls, or has a stated start."""
    readings = t["dial_mm"]
    change = readings - _zero_reading(t, readings)
    turned = _with_load(t, change)
    is_reading = t.any(turned * change < 0) | t.any(t.present("initial_dial_mm"))
    return np.where(is_reading, turned, readings)


def height_unloaded(t: Quantities) -> Floats:
    """The height under no load, or at the start of timed readings."""
    heights = t["current_height_mm"]
    initial = t.first(np.where((t["stress_kpa"] == 0) | (t["time_min"] == 0), heights, np.nan))
    initial = np.where(t.varies(heights), initial, heights)
    t.refuse(np.isnan(initial), "missing_value", tell("no_initial_height"))
    return initial


def height_lost(t: Quantities) -> Floats:
    heights = t["current_height_mm"]
    t.refuse(~t.varies(heights), "missing_value", tell("height_never_changes"))
    return t["height_mm"] - heights


def height_restored(t: Quantities) -> Floats:
    """Heights that fall by each step's settlement are not the initial one."""
    heights = t["height_mm"]
    if (t.starts[1:] | (heights[1:] == heights[:-1])).all():
        return heights
    initial = heights + t["settlement_mm"]
    steady = t.most(initial) + t.most(-initial) < 0.1 * (t.most(heights) + t.most(-heights))
    return np.where(steady, t.first(initial), heights)


def void_ratio_from_strain(t: Quantities) -> Floats:
    stress, initial = t["stress_kpa"], t["initial_void_ratio"]
    ratio = np.abs(np.log(stress / t.before(stress)))
    steps = np.isfinite(ratio) & (ratio > 0)
    small = steps & (ratio < np.log(_LEAST_LOAD_RATIO))
    t.refuse(t.total(2.0 * small - steps) > 0, "ambiguous_header", tell("no_load_steps"))
    return initial - (1 + initial) * _with_load(t, t["vertical_strain_pct"]) / 100


def _specimens(t: Quantities, *pressures: str) -> Quantities:
    """The same rows, parted where the pressure is another specimen's or the strain starts again."""
    starts = t.starts.copy()
    for name in pressures:
        starts |= np.abs(t[name] - t.before(t[name])) > 0.1 * t.before(t[name])
    for name in ("axial_strain_pct", "axial_displacement_mm"):
        starts |= t[name] < t.before(t[name]) / 4
    return replace(t, starts=starts)


def travel(t: Quantities, name: str) -> Floats:
    """How far a dial has moved, either way, from its stated start or its specimen's first row."""
    own, readings = _specimens(t, "sigma3_kpa", "normal_stress_kpa"), t[name]
    stated = t["initial_dial_mm"]
    # A row that is already under shear shows a dial that was zeroed.
    loads = ("ring_reading_mm", "axial_load_kn", "deviator_kpa", "shear_stress_kpa")
    load = np.fmax.reduce([t[name] for name in loads])
    loaded = own.first(load) - np.nan_to_num(t["ring_zero_mm"]) > 0.1 * own.most(load)
    first, reach = own.first(readings), own.most(readings)
    zeroed = loaded & ((first < reach / 4) | ~own.varies(readings))
    t.refuse(loaded & ~zeroed & np.isnan(stated), "missing_value", tell("no_initial_dial"))
    return np.abs(readings - np.where(np.isnan(stated), np.where(zeroed, 0, first), stated))


def ring_load(t: Quantities, ring_factor: str) -> Floats:
    """The reading times the factor, where both speak of the same division."""
    unit, per = t.headings["ring_reading_mm"].unit, t.headings[ring_factor].unit
    reading = t["ring_reading_mm"] - np.nan_to_num(t["ring_zero_mm"])
    length = re.search(r"/ ?\(?([\d.]*) ?mm", per)
    size = factor(unit, "mm") if unit != DIVISIONS else None
    if length and size:
        return 100 * reading * t[ring_factor]
    if size == 1 or (length and not length[1]):
        t.refuse(~np.isnan(reading), "missing_unit", tell("ring_units_differ", unit=unit, per=per))
    return reading / (size or 1) * t[ring_factor] * (100 * float(length[1] or 0) if length else 1)


def diameter_from_area(t: Quantities) -> Floats:
    return 20 * np.sqrt(_specimens(t, "sigma3_kpa").first(t["area_cm2"]) / np.pi)


def deviator_on_own_area(t: Quantities) -> Floats:
    """An area that grows from reading to reading is already corrected."""
    area = t["area_cm2"]
    return np.where(
        _specimens(t, "sigma3_kpa").varies(area), 1e4 * t["axial_load_kn"] / area, np.nan
    )


def deviator_at_failure(t: Quantities) -> Floats:
    """The load over A0/(1 − ε), as for a curve. That holds only at constant volume."""
    t.refuse(t.drained("CD"), "missing_value", tell("drained_area_unknown"))
    t.flags.append((t.drained("CU"), "triaxial_consolidation_ignored"))
    area_m2 = np.pi / 4 * (t["diameter_mm"] / 1000) ** 2
    return t["axial_load_kn"] * (1 - t["axial_strain_pct"] / 100) / area_m2


def _during_shear(t: Quantities) -> Bools:
    """Where σ3′ is the stress of that moment. Labs also write it for the consolidation pressure."""
    stress, heading = t["effective_sigma3_kpa"], t.headings.get("effective_sigma3_kpa")
    known = ~np.isnan(stress)
    if heading is None or heading.meaning.plain or "effective_sigma1_kpa" in t.headings:
        return known
    header, values = normal(heading.header), stress[known]
    if _AT_FAILURE.search(header) or "peak" in heading.meaning.tags:
        return known
    if _BEFORE_SHEAR.search(header) and not _specimens(t).varies(stress % 1).any():
        before = len(np.unique(values)) <= max(4, len(values) / 3) or not (values % 5).any()
    elif "sigma3_kpa" in t.headings:
        back = np.unique((t["sigma3_kpa"] - stress)[known].round())
        before = len(back) == 1 and not back[0] % 10
    else:
        before = not (values % 25).any()
        if not before and not (values % 10).any():
            either = {
                "before": _set_column(t, "effective_sigma3_kpa", "sigma3_kpa"),
                "during": _set_column(t, "effective_sigma3_kpa", "effective_sigma3_kpa"),
            }
            t.refuse(~t.drained("CD"), "ambiguous_header", tell("sigma3_unclear", **either))
    if before and "sigma3_kpa" not in t.headings:
        setting = _set_column(t, "effective_sigma3_kpa", "effective_sigma3_kpa")
        t.infer(~t.drained("CD"), tell("sigma3_before_shear", during=setting))
    return known & (t.drained("CD") | (not before))


def cell_from_effective(t: Quantities, *, curve: bool = False) -> Floats:
    """σ3′ + u. With no u there is no total stress, and the specimen's first σ3′ is the datum."""
    stress, pore, during = t["effective_sigma3_kpa"], t["pore_pressure_kpa"], _during_shear(t)
    alone = during & ~t.any(t.present("pore_pressure_kpa"))
    t.flags.append((alone, "effective_stresses_only"))
    datum = _specimens(t).first(stress) if curve else stress
    return np.select([alone, during], [datum, stress + pore], stress)


def pore_from_effective(t: Quantities) -> Floats:
    return np.where(_during_shear(t), t["sigma3_kpa"] - t["effective_sigma3_kpa"], np.nan)
