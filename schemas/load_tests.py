"""Pile and plate load tests, and their groups."""

from schemas import capacities, common
from schemas.capacities import DELIVERED
from schemas.fields import Choice, Coded, Count, Label, Number, Positive, Truth, Value
from schemas.model import ORIGIN, Input, Measurements, Table, outcome, repeated

# fmt: off
TEST_KIND = Choice("test_kind", "What was loaded",
    label=Label("Kind of test", "试验类别"),
    spellings=("kind", "test type", "type of test", "试验类型", "试验类别"),
    values=(
        Value("pile", "pile", "单桩", spellings=("single pile", "桩", "单桩", "单桩静载",
            "单桩竖向抗压", "单桩竖向抗压静载试验", "抗压", "竖向抗压", "单桩抗压")),
        Value("shallow_plate", "shallow plate", "浅层平板", spellings=("浅层平板", "浅层平板载荷",
            "浅层平板载荷试验", "浅层")),
        Value("deep_plate", "deep plate", "深层平板", spellings=("深层平板", "深层平板载荷",
            "深层平板载荷试验", "深层")),
        Value("composite", "composite ground", "复合地基", spellings=("composite foundation",
            "composite ground", "复合地基", "复合地基载荷试验"))))
PILES_PER_CAP = Positive("piles_per_cap", "Piles under one cap of the foundation", high=1e4,
    label=Label("Piles per cap", "承台桩数", decimals=0),
    spellings=("承台桩数",))
LOAD_KN = Number("load_kn", "Load", "kN", low=0, high=1e6,
    label=Label("Load", "荷载", "Q", decimals=0),
    spellings=("load", "q", "p", "荷载", "荷重", "test load", "试验荷载", "load on pile",
        "pile load", "pile head load", "jack load", "桩顶荷载", "加载值", "加载量", "加荷值"))
PRESSURE_KPA = Number("pressure_kpa", "Pressure under the plate", "kPa", low=0, high=1e5,
    label=Label("Pressure", "压力", "p", decimals=0),
    spellings=("pressure", "plate pressure", "bearing pressure", "stress", "load", "p", "压力",
        "荷载", "test load", "试验荷载", "load intensity", "pressure intensity"))
LENGTH_M = Positive("length_m", "Length of the pile", "m", high=300,
    label=Label("Pile length", "桩长", decimals=1),
    spellings=("length", "pile length", "embedded length", "桩长", "有效桩长", "入土桩长",
        "设计桩长", "施工桩长", "pile embedment", "实际桩长"))
SIDE_MM = Positive("side_mm", "Side of a square pile or plate", "mm", high=2e4,
    label=Label("Side", "边长", "b", decimals=0),
    spellings=("side", "side length", "pile side", "plate side", "pile width", "边长", "桩边长",
        "方桩边长", "截面边长", "承压板边长", "压板边长", "载荷板边长", "截面尺寸", "桩截面尺寸",
        "section size", "box size", "size of box", "box side", "box width", "剪切盒边长"))
PLATE_AREA_M2 = Positive("plate_area_m2", "Area of the plate", "m²", high=400,
    label=Label("Plate area", "承压板面积", "A", decimals=2),
    spellings=("plate area", "area", "area of plate", "面积", "承压板面积", "压板面积",
        "载荷板面积"))
SIZES = (common.DIAMETER_MM, SIDE_MM, PLATE_AREA_M2, LENGTH_M)

CAPACITY = Positive(
    "capacity", "Ultimate for a pile; characteristic for a plate or composite ground",
    label=Label("Capacity", "承载力", decimals=0))
ULTIMATE_CAPACITY = Positive(
    "ultimate_capacity", "Ultimate value", label=Label("Ultimate value", "极限值", decimals=0))
CHARACTERISTIC_CAPACITY = Positive(
    "characteristic_capacity", "Characteristic value; half the ultimate for a pile",
    label=Label("Characteristic value", "特征值", decimals=0))
LOWER_BOUND = Truth(
    "lower_bound", "Whether the test never failed, so that the true value is higher",
    label=Label("Lower bound", "下限值"))
FATE = Coded("fate", "The code of what became of it in the statistics",
    label=Label("Use in the group", "统计取舍"))
SETTLEMENT_AT_CAPACITY_MM = Number("settlement_at_capacity_mm", "Settlement at the capacity", "mm",
    label=Label("Settlement at capacity", "对应沉降", "s", decimals=2))
MAX_LOAD = Number(
    "max_load", "Greatest load or pressure", label=Label("Greatest load", "最大加载", decimals=0))
SETTLEMENT_LIMIT_MM = Number("settlement_limit_mm", "The settlement that defines a capacity", "mm")
PROPORTIONAL_LIMIT = Number("proportional_limit", "End of the curve's straight start")
LINE_INTERCEPT_MM = Number("line_intercept_mm", "The straight start at no load", "mm")
LINE_SLOPE = Number("line_slope", "Its settlement in mm per unit of load")
LOAD = Number("load", "Load or pressure, in the test's unit")
N_TESTS = Count("n_tests", "Tests with a capacity", label=Label("Tests", "试验数", decimals=0))
MEAN_CAPACITY = Positive(
    "mean_capacity", "Mean of all tests", label=Label("Mean", "平均值", decimals=0))
RANGE_PCT = Number("range_pct", "Range as a share of the mean", "%", low=0,
    label=Label("Range over mean", "极差与平均值之比", decimals=1))
OUTLIER_CAPACITY = Positive(
    "outlier_capacity", "Value by rejecting outliers; only where the range is too large",
    label=Label("By rejecting outliers", "剔除异常值法", decimals=0))
REDUCED_CAPACITY = Number(
    "reduced_capacity", "Value by reduction for scatter; only where the range is too large",
    label=Label("By reduction", "折减法", decimals=0))
ADOPTED_CAPACITY = Positive(
    "adopted_capacity", "The group's value; ultimate for piles, else characteristic",
    label=Label("Adopted value", "采用值", decimals=0))
FAILURE_RULE = Coded("failure_rule", "The code of the rule that found a failure on the curve")
DIXON_Q = Number("dixon_q", "Dixon's Q, where the range is too large: a group's first and greater,"
    " a test's last", low=0, high=1, label=Label("Dixon's Q", "狄克逊统计量", "Q", decimals=3))
DIXON_Q_CRITICAL = Number("dixon_q_critical", "The Q above which a test is rejected", low=0, high=1,
    label=Label("Critical Q", "狄克逊临界值", decimals=3))

_TESTED = "(FROM internal.load_test_results WHERE test_id = t.test_id) o"
LOAD_TEST_CAPACITIES = Measurements(
    "load_test_capacities", "One row per load test that was delivered as a capacity",
    key=(common.TEST_ID,), scope="group", used_by=_TESTED,
    fields=(common.TEST_ID, TEST_KIND, *DELIVERED, capacities.CAPACITY_BASIS, PILES_PER_CAP,
        *SIZES, *capacities.MAX_TEST_LOADS))
LOAD_TEST_INPUT = Input(
    "load_test", "test", stored_in=(LOAD_TEST_CAPACITIES,),
    needs=(common.TEST_ID, TEST_KIND, [(field,) for field in DELIVERED]),
    rules=(repeated((common.GROUP_ID, common.TEST_ID), DELIVERED),))

LOAD_CURVE_READINGS = Measurements(
    "load_curve_readings", "One row per reading of a pile or plate test",
    key=(common.TEST_ID,), scope="group", used_by=_TESTED,
    fields=(common.TEST_ID, TEST_KIND, common.STEP, LOAD_KN, PRESSURE_KPA, common.SETTLEMENT_MM,
        common.DIAMETER_MM, LENGTH_M, PILES_PER_CAP, SIDE_MM, PLATE_AREA_M2, common.TIME_MIN))
LOAD_CURVE_INPUT = Input(
    "load_curve", "load step or timed reading, in test order",
    stored_in=(LOAD_CURVE_READINGS,),
    needs=(common.TEST_ID, TEST_KIND, [(LOAD_KN,), (PRESSURE_KPA,)], common.SETTLEMENT_MM))

LOAD_TEST_RESULTS = Table(
    "load_test_results", "One row per pile or plate test",
    key=(common.TEST_ID,), scope="group",
    fields=outcome(TEST_KIND, common.UNIT, CAPACITY, common.RULE, LOWER_BOUND, FATE,
        ULTIMATE_CAPACITY, CHARACTERISTIC_CAPACITY, SETTLEMENT_AT_CAPACITY_MM, MAX_LOAD,
        SETTLEMENT_LIMIT_MM, PROPORTIONAL_LIMIT, LINE_INTERCEPT_MM, LINE_SLOPE, FAILURE_RULE,
        *SIZES, DIXON_Q, DIXON_Q_CRITICAL))

LOAD_CURVE_POINTS = Table(
    "load_curve_points", "One row per reading of a load–settlement curve",
    key=(common.TEST_ID, common.POSITION), scope="group",
    fields=(LOAD, common.SETTLEMENT_MM, common.BRANCH, common.TIME_MIN, *ORIGIN))

BEARING_CAPACITY_RESULTS = Table(
    "bearing_capacity_results", "One row per group of load tests",
    scope="group",
    fields=outcome(TEST_KIND, common.UNIT, MEAN_CAPACITY, OUTLIER_CAPACITY, REDUCED_CAPACITY,
        ADOPTED_CAPACITY, common.RULE, ULTIMATE_CAPACITY, CHARACTERISTIC_CAPACITY, N_TESTS,
        common.N_USED, RANGE_PCT, common.VARIATION_COEFFICIENT, DIXON_Q, DIXON_Q_CRITICAL))
