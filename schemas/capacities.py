"""The capacities that a tester delivers, and the words that say which value each one is."""

from dataclasses import replace

from schemas.fields import Choice, Label, Positive, Value, phrases

# fmt: off
_LOADED = "|单桩|基桩|桩|地基|地基土|复合地基"
_CAPACITY = (
    *phrases("|pile|plate", "|bearing|load|load bearing|load carrying|compressive|axial|vertical",
        "capacity", joint=" "),
    *phrases(_LOADED, "|竖向", "|抗压", "承载力|承载能力"))
# One of these beside a capacity, a load or a pressure says which value that is.
_ULTIMATE = ("ultimate", "ult", "ultimate resistance", "qu", "quk", "qult", "pu", "pult", "ru",
    "fu", "failure load", "failure pressure", "load at failure", "pressure at failure",
    "limit load", "极限值", "极限", "破坏压力", *phrases(_LOADED, "极限荷载|破坏荷载"),
    *phrases(_LOADED, "|竖向", "|抗压", "极限承载力", "|标准值"))
_CHARACTERISTIC = ("characteristic", "allowable", "permissible", "admissible", "safe",
    "safe working", "swl", "sbc", "ra", "qa", "qall", "fa", "fak", "fspk", "特征值", "容许值",
    "允许值", "基本容许值", *phrases(_LOADED, "容许|允许", "承载力"), "容许荷载", "允许荷载")
# A load with one of these in its header is what the design asks for, and no result of a test.
NOT_MEASURED = r"design|requir|specified|target|(?<!safe.)working|设计|要求|预估"

_PLAIN = "Capacity that the tester read: unless stated, a pile's ultimate, a plate's characteristic"
CAPACITY_KN = Positive("capacity_kn", _PLAIN, "kN", high=1e6,
    label=Label("Capacity", "承载力", decimals=0), spellings=_CAPACITY)
ULTIMATE_CAPACITY_KN = Positive(
    "ultimate_capacity_kn", "Ultimate value that the tester read from the test", "kN", high=1e6,
    label=Label("Ultimate capacity", "极限承载力", decimals=0),
    spellings=("极限承载力", *_ULTIMATE))
CHARACTERISTIC_CAPACITY_KN = Positive(
    "characteristic_capacity_kn", "Characteristic or allowable value that the tester read", "kN",
    high=1e6, label=Label("Characteristic capacity", "承载力特征值", decimals=0),
    spellings=("承载力特征值", *_CHARACTERISTIC))
_LOADS = (CAPACITY_KN, ULTIMATE_CAPACITY_KN, CHARACTERISTIC_CAPACITY_KN)
CAPACITY_KPA, ULTIMATE_CAPACITY_KPA, CHARACTERISTIC_CAPACITY_KPA = _PRESSURES = tuple(
    replace(load, name=load.name.replace("_kn", "_kpa"), unit="kPa", high=1e5) for load in _LOADS)
DELIVERED = (*_LOADS, *_PRESSURES)
MAX_TEST_LOAD_KN = Positive(
    "max_test_load_kn", "Greatest load of a test that is delivered as a capacity", "kN", high=1e6,
    label=Label("Greatest test load", "最大试验荷载", decimals=0),
    spellings=("test load", "proof load", "试验荷载", "终止荷载",
        *phrases("max|maximum|peak", "|test|applied", "load|pressure", joint=" "),
        *phrases("最大|试验最大", "|试验", "荷载|加载|加荷|加载量|加荷量|加载压力")))
MAX_TEST_LOAD_KPA = replace(MAX_TEST_LOAD_KN, name="max_test_load_kpa", unit="kPa", high=1e5)
MAX_TEST_LOADS = (MAX_TEST_LOAD_KN, MAX_TEST_LOAD_KPA)
CAPACITY_BASIS = Choice("capacity_basis", "Which value the row's capacity is",
    label=Label("Kind of capacity", "承载力类型"),
    spellings=("basis", "capacity type", "type of capacity", "capacity kind", "value type",
        "承载力类型", "承载力类别", "取值类型"),
    values=(
        Value("ultimate", "ultimate", "极限值",
            spellings=("failure", "ultimate load", "ultimate capacity", *_ULTIMATE)),
        Value("characteristic", "characteristic", "特征值",
            spellings=(*_CHARACTERISTIC, "承载力特征值"))))

# The values that `capacity_kn` and `capacity_kpa` usually hold. Those columns repeat them, and
# their units in the settings serve for both.
USUALLY_HOLDS = {
    CAPACITY_KN.name: ULTIMATE_CAPACITY_KN.name,
    CAPACITY_KPA.name: CHARACTERISTIC_CAPACITY_KPA.name}
