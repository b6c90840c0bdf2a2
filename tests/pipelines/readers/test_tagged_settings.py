"""The reading settings in AGS, KTG and 理正 files."""

import re
import tomllib

import pytest

from pipelines.readers.fates import Fate
from tests.pipelines.readers.tables_support import quarantine, rows
from tests.pipelines.readers.tagged_support import accounted, kept, texts
from tests.pipelines.readers.test_ags import KEYS, group, table

AGS = table("LNMC", f"{KEYS},_MC,_TEMP", "K1,2,,,S1,,,WATER,105")
KTG = "1;P;2026;1;1\nNO;1;S1;K1;2\nWL;WATER;;;;;;;;;;;;;;;105\n"
LIZHENG = "#ZK#K1\n#QY#S1\t2\t\t0\t\t\tWATER\t\t\t105\n"
FORMATS = {"LNMC_TEMP": AGS, "WL 16": KTG, "QY 10": LIZHENG}


@pytest.fixture(params=FORMATS)
def spare(request):
    """The name of the unread field that holds 105."""
    return request.param


@pytest.fixture
def read(spare):
    return lambda water="21.5", **options: accounted(
        FORMATS[spare].replace("WATER", water), "a.txt", **options
    )


def water(reading, *fields):
    return rows(reading, "index", *fields, "water_content_pct")


@pytest.mark.parametrize(("mark", "expected"), [(".", 1200), (",", 1.2)])
def test_the_decimal_mark(spare, mark, expected):
    text = FORMATS[spare].replace("WATER", "1,200")
    assert water(accounted(text, decimal_mark=mark)) == [expected]


def test_a_decimal_comma_set_for_sheets_leaves_points_alone(read):
    assert water(read("21.500", decimal_mark=",")) == [21.5]


def test_a_unit_that_overrules_the_format_is_noted(read):
    reading = read("0.215", units={"water_content_pct": "fraction"})
    assert water(reading) == [21.5]
    assert "unit_from_settings" in {note.code for note in reading.notes}


def test_a_stated_unit_outranks_the_settings():
    text = group("CONS", "_INCF,_INCE", "50,0.9", units={"_INCF": "kPa"})
    assert rows(accounted(text, units={"stress_kpa": "MPa"}), "oedometer", "stress_kpa") == [50]


def test_values(read):
    values = {"water_content_pct": {"DRY": "1"}, "borehole": {"k1": "K9"}, "sample_id": {"S1": "T"}}
    assert water(read("dry", values=values), "borehole", "sample_id") == [("K9", "T", 1)]


def test_constants_fill_only_what_is_missing(read):
    reading = read(constants={"region": "North", "borehole": "X", "condition": "重塑"})
    assert water(reading, "region", "borehole", "condition") == [("North", "K1", "remoulded", 21.5)]


def test_a_constant_height_lets_ktg_settlements_be_read():
    text = "NO,1,S1,K1,2\nWL,,,,,,,,0.8\nYALI,2,50,100\nBXL,0.2,0.5\n"
    assert quarantine(accounted(text))
    assert quarantine(accounted(text, constants={"height_mm": 20})) == []


def test_sample_ids(read):
    assert water(read(sample_ids="with_borehole"), "sample_id") == [("K1/S1", 21.5)]
    assert re.fullmatch(r"a\.txt:(LNMC:5|2)", water(read(sample_ids="rows"), "sample_id")[0][0])


def test_a_field_is_kept_ignored_or_read_as_set(read, spare):
    assert kept(read()) == {spare: [105]}
    ignored = read(columns={spare: "ignore"})
    assert (kept(ignored), list(texts(ignored, Fate.IGNORED))) == ({}, ["105"])
    as_set = read(columns={spare.lower(): "pc_kpa MPa"})
    assert rows(as_set, "reported", "property", "reported_value") == [("pc_kpa", 105_000)]
    assert kept(as_set) == {}
    unfit = read(columns={spare: "stress_kpa"})
    assert kept(unfit) == {spare: [105]}
    assert "setting_does_not_fit" in {note.code for note in unfit.notes}


def test_a_whole_tag_is_ignored():
    assert water(accounted(KTG.replace("WATER", "20"), columns={"WL": "ignore"})) == []


def test_a_specimens_density_is_read_as_set():
    text = group("TRIT", "_CELL,_DEVF,_BDEN", "100,140,1950", units={"_BDEN": "kg/m3"})
    reading = accounted(text, columns={"TRIT_BDEN": "density_g_cm3"})
    assert rows(reading, "index", "density_g_cm3") == [1.95]


def test_a_near_miss_is_not_guessed_and_its_setting_works():
    text = group("LLPL", "_LL,_LP", "44,21")
    reading = accounted(text)
    assert rows(reading, "index", "plastic_limit_pct") == [None]
    assert kept(reading, "likely_field") == {"LLPL_LP": ["plastic_limit_pct"]}
    (setting,) = (column.setting for column in reading.columns if column.likely_field)
    mended = accounted(text, columns=tomllib.loads(setting))
    assert rows(mended, "index", "liquid_limit_pct", "plastic_limit_pct") == [(44, 21)]


def advice(reading):
    return " ".join(cell.message for part in reading.records for cell in part.bad_cells)


def test_the_thousands_comma_case(cases):
    data = (cases / "sheets" / "ags-thousands-comma.ags").read_bytes()
    assert "reading.decimal_mark" in advice(accounted(data))
    mended = accounted(data, decimal_mark=".")
    assert rows(mended, "oedometer", "stress_kpa") == [200, 400, 800, 1600]


def test_the_mistyped_unit_case(cases):
    data = (cases / "sheets" / "ags-mistyped-unit.ags").read_bytes()
    units = dict(re.findall(r'reading\.units\.(\w+) = "(\w+)"', advice(accounted(data))))
    mended = accounted(data, units=units)
    assert rows(mended, "triaxial", "sigma3_kpa", "deviator_kpa") == [(100, 140)]
    assert quarantine(mended) == []


def test_the_encoding(spare):
    data = FORMATS[spare].replace("WATER", "20").replace("K1", "Скв").encode("cp1251")
    assert water(accounted(data, encoding="cp1251"), "borehole") == [("Скв", 20)]
