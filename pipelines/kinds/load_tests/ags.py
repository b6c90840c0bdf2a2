"""Plate tests from AGS, and all load tests in groups of geocore's own."""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean

from pipelines.export.ags import Ags
from pipelines.kinds.strata.ags import layer_name
from pipelines.readers.ags.delivery import Delivery
from pipelines.readers.ags.groups import OwnGroup
from pipelines.readers.ags.naming import depth_label
from pipelines.readers.ags.rows import Row
from pipelines.readers.cells.numbers import Fault
from pipelines.readers.cells.single import Number, Value, plain, read_number
from schemas import capacities, common
from schemas import load_tests as schema

_GAUGES = ("_SET1", "_SET2", "_SET3", "_SET4")
_WORKED_OUT = {"_LOAD": "pressure_kpa"} | dict.fromkeys(_GAUGES, "settlement_mm")


def read(delivery: Delivery) -> None:
    diameters: dict[str, Number] = {}
    general: dict[str, tuple[Row, ...]] = defaultdict(tuple)
    for row in delivery.rows("PLTG"):
        general[_test_id(row)] += (row,)
        diameters[_test_id(row)] = diameters.get(_test_id(row)) or row.measured(
            "_PDIA", "diameter_mm"
        )
    plates: dict[str, list[Row]] = defaultdict(list)
    for row in delivery.rows("PLTT"):
        plates[_test_id(row)].append(row)
    for test_id, rows in plates.items():
        diameter = diameters.get(test_id)
        test: dict[str, Value] = {
            "group_id": _group_id(delivery, rows[0], plain(diameter)) or test_id or None,
            "test_id": test_id or None,
            "test_kind": "shallow_plate",
            "diameter_mm": diameter,
        }
        steps = _steps(delivery, rows)
        for (row, step), settlement in zip(steps.items(), _settlements(steps), strict=True):
            load = row.number("_LOAD", "load_kn")
            values = test | {"step": step, "load_kn": load, "settlement_mm": settlement}
            values["time_min"] = _time(row)
            if isinstance(load, float) and isinstance(diameter, float) and 1 < diameter < 1e6:
                area_m2 = math.pi * (diameter / 2000) ** 2
                values |= {"load_kn": None, "pressure_kpa": load / area_m2}
            for heading, name in _WORKED_OUT.items():
                row.text(heading, name)
            row.draws_on = general[test_id]
            delivery.record("load_curve", row, values)


def _test_id(row: Row) -> str:
    depth = depth_label(row.peek("PLTG_DPTH", "depth_m"))
    borehole, _, number = (row.text(h, "test_id") for h in ("LOCA_ID", "PLTG_DPTH", "PLTG_TESN"))
    return "_".join(filter(None, [borehole, depth, number]))


def _group_id(delivery: Delivery, row: Row, diameter_mm: float | None) -> str | None:
    """Plates of one size on one layer. Without both facts a test stands alone."""
    depth_m = plain(row.peek("PLTG_DPTH", "depth_m"))
    if depth_m is None or diameter_mm is None:
        return None
    for stratum in delivery.rows("GEOL"):
        if stratum.borehole == row.borehole and layer_name(stratum):
            top, base = (
                plain(stratum.number("_TOP", "top_m")),
                plain(stratum.number("_BASE", "base_m")),
            )
            if top is not None and base is not None and top <= depth_m < base:
                return f"layer {layer_name(stratum)}, {diameter_mm:g} mm plate"
    return None


def _time(row: Row) -> float | None:
    time = plain(row.number("_TIME", "time_min"))
    return time if time is not None and time >= 0 else None


def _steps(delivery: Delivery, rows: list[Row]) -> dict[Row, int]:
    """The step of each reading that is timed, last under its load, or unreadable; in test order."""
    order = [
        [plain(read_number(row.text(heading, "step"))) for heading in ("PLTG_CYC", "_STG", "_TIME")]
        for row in rows
    ]
    if all(stage is not None or row.damage for row, (_, stage, _) in zip(rows, order, strict=True)):
        places = {
            row: [part or 0 for part in place] for row, place in zip(rows, order, strict=True)
        }
        rows = sorted(rows, key=places.__getitem__)
    read = [row for row in rows if any(row.number(h, "settlement_mm") is not None for h in _GAUGES)]
    stages = [
        (row.line,)
        if row.damage
        else (row.text("PLTG_CYC"), row.text("_STG"), row.number("_LOAD", "load_kn"))
        for row in read
    ]
    steps, step = {}, 1
    for row, now, then in zip(read, stages, [*stages[1:], None], strict=False):
        # Before any load, only the last reading counts: it is the datum.
        if now != then or (_time(row) is not None and now[-1] != 0):
            steps[row] = step
        step += now != then
    for row in set(rows) - set(steps):
        delivery.note("ags_within_stage", row)
    return steps


def _settlements(steps: Iterable[Row]) -> list[Number]:
    """The gauges' mean movement since the unloaded start, downwards positive."""
    rows = list(steps)
    readings = [[row.number(heading, "settlement_mm") for heading in _GAUGES] for row in rows]
    faults = [next((g for g in gauges if isinstance(g, Fault)), None) for gauges in readings]
    sound = [
        list(map(plain, gauges)) for gauges, bad in zip(readings, faults, strict=True) if not bad
    ]
    gauges = list(zip(*sound, strict=True))
    # A gauge that stays at zero was not fitted. One that drops out would put a step in the mean.
    moving = [gauge for gauge in gauges if any(gauge)] or gauges
    used = [gauge for gauge in moving if None not in gauge] or moving
    means = [fmean([g for g in stage if g is not None] or [0]) for stage in zip(*used, strict=True)]
    if means and not faults[0] and rows[0].number("_LOAD", "load_kn") == 0:
        means = [mean - means[0] for mean in means]
    sign = -1 if max(means, default=0) <= 0 else 1
    moved = (round(sign * mean, 6) + 0.0 for mean in means)
    return [fault or next(moved) for fault in faults]


_GROUP, _TEST = {"_GRP": common.GROUP_ID}, {"_GRP": common.GROUP_ID, "_TESN": common.TEST_ID}
_DELIVERED = _TEST | {"_KIND": schema.TEST_KIND, "_CAP": schema.PILES_PER_CAP}
_SIZES = dict(zip(("_DIA", "_SIDE", "_AREA", "_LEN"), schema.SIZES, strict=True))
_CAPACITY = _DELIVERED | {
    "_LOAD": capacities.CAPACITY_KN,
    "_PRES": capacities.CAPACITY_KPA,
    "_BASI": capacities.CAPACITY_BASIS,
    "_ULTL": capacities.ULTIMATE_CAPACITY_KN,
    "_ULTP": capacities.ULTIMATE_CAPACITY_KPA,
    "_CHRL": capacities.CHARACTERISTIC_CAPACITY_KN,
    "_CHRP": capacities.CHARACTERISTIC_CAPACITY_KPA,
    **_SIZES,
    "_MAXL": capacities.MAX_TEST_LOAD_KN,
    "_MAXP": capacities.MAX_TEST_LOAD_KPA,
}
_READING = _DELIVERED | {
    "_STEP": common.STEP,
    "_LOAD": schema.LOAD_KN,
    "_PRES": schema.PRESSURE_KPA,
    "_SETL": common.SETTLEMENT_MM,
    **_SIZES,
    "_TIME": common.TIME_MIN,
}
_RESULT = {
    "_UNIT": common.UNIT,
    "_ULT": schema.ULTIMATE_CAPACITY,
    "_CHAR": schema.CHARACTERISTIC_CAPACITY,
    "_RULE": common.RULE,
}
AGS = Ags(
    read=read,
    other_groups=("PLTG", "PLTT"),
    usual={
        "PLTG": {"_PDIA": "diameter_mm"},
        "PLTT": {"_STG": "step", "_TIME": "time_min", "_LOAD": "load_kn", "_SET1": "settlement_mm"},
    },
    own_groups=(
        OwnGroup("LTCP", "Load tests delivered as a capacity", schema.LOAD_TEST_INPUT, _CAPACITY),
        OwnGroup("LTRD", "Load tests - readings", schema.LOAD_CURVE_INPUT, _READING),
        OwnGroup("LTRS", "Load tests - results", schema.LOAD_TEST_RESULTS, _TEST | _RESULT),
        OwnGroup(
            "LTGP",
            "Load tests - value of each group",
            schema.BEARING_CAPACITY_RESULTS,
            _GROUP | _RESULT | {"_DIXQ": schema.DIXON_Q, "_DIXC": schema.DIXON_Q_CRITICAL},
        ),
    ),
    remarks={"capacity_lower_bound": "lower bound", "group_has_lower_bound": "lower bound"},
)
