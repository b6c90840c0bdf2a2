from pathlib import PurePosixPath

import pandas as pd
import pytest

from pipelines.night.validation import validate
from pipelines.readers.options import ReadingOptions
from pipelines.readers.tagged.formats import read_tagged
from pipelines.readers.tagged.ktg import is_ktg
from tests.pipelines.readers import tables_support

HEAD = "0009, P-1, 2026,03,05,合成\nKF,5 ,113216.0 ,2.0 ,0.5 ,0.075 ,0.005\n"
WATER = "WL,{} ,1.94 ,1.49 ,3551023,2727332,2.72 ,100 ,0.827 ,0.00 ,0.00\n"


def read_ktg(text):
    return read_tagged(text, PurePosixPath("a.ktg"), ReadingOptions())


def checked(text):
    result = validate({0: read_ktg(text)})
    read, accepted, quarantined = result.counts.iloc[0, 1:]
    assert read == accepted + quarantined
    return result


def rows(result, table, *fields):
    frame = result.accepted.get(table, pd.DataFrame(columns=fields))[list(fields)].astype(object)
    return list(map(tuple, frame.where(frame.notna(), None).values))


def one_sample(lines):
    return checked(f"{HEAD}NO,1,S1,J1,2.00-2.30\n{lines}\n")


@pytest.fixture(scope="module")
def case(cases):
    return (cases / "layout-tagged.KTG").read_text(encoding="gbk")


def test_the_case_gives_the_expected_values(case, cases):
    assert is_ktg(case)
    result = checked(case)
    tables = {name: frame.astype(object) for name, frame in result.accepted.items()}
    sieved = tables["sieve_readings"].query("size_mm == 0.075")
    reported = tables["reported_values"].pivot(
        index="subject", columns="property", values="reported_value"
    )
    parts = [
        tables["sample_details"].drop_duplicates("subject"),
        tables["water_contents"],
        tables["limits"],
        sieved.rename(columns={"passing_pct": "passing_0075_pct"}),
    ]
    found = pd.concat([*(part.set_index("subject") for part in parts), reported], axis=1)
    expected = pd.read_csv(cases / "layouts-expected.csv", index_col="sample_id")
    pd.testing.assert_frame_equal(
        found[expected.columns].astype(expected.dtypes), expected, check_names=False
    )
    assert result.quarantine.empty
    assert set(rows(result, "limits", "project", "customary_ll_method")) == {
        ("26-k-001", "cone76_10mm")
    }
    steps = rows(result, "oedometer_readings", "stress_kpa", "void_ratio", "initial_void_ratio")
    assert (len(steps), steps[0], steps[-1]) == (27, (12.5, 0.759, 0.763), (3200, 0.432, 0.698))


@pytest.mark.parametrize(("old", "new"), [("\n", "\r"), ("\n", "\r\n"), (",", ";"), (" ", "")])
def test_saving_it_another_way_changes_nothing(case, old, new):
    assert is_ktg(case.replace(old, new))
    same = tables_support.everything
    assert same(read_ktg(case.replace(old, new))) == same(read_ktg(case))


def test_a_table_with_a_no_column_is_not_ktg():
    assert not is_ktg("NO,sample_id,WL,WP\n1,S1,40,20\n")


def test_zeros_and_rubbish_unit_weights_are_not_measurements():
    result = one_sample(WATER.format(30.3))
    assert rows(result, "densities", "density_g_cm3", "unit_weight_kn_m3") == [(1.94, None)]
    assert rows(result, "limits", "subject") == []
    assert result.quarantine.empty


@pytest.mark.parametrize(
    ("bands", "expected"),
    [
        (" , ,10,50,30,10", [(2, 100), (0.5, 90), (0.075, 40), (0.005, 10)]),
        (" ,5,15,60,20, ", [(2, 95), (0.5, 80), (0.075, 20)]),
        (" , , , , , ", []),
    ],
)
def test_bands_become_percent_passing(bands, expected):
    result = one_sample(f"KF,0.012,0.1,9.63,4.18,0.139,{bands}")
    assert rows(result, "sieve_readings", "size_mm", "passing_pct") == expected
    assert result.quarantine.empty


@pytest.mark.parametrize(("tolerance_pct", "refused"), [(2, True), (5, False)])
def test_the_band_tolerance_is_the_settings(tolerance_pct, refused):
    text = f"{HEAD}NO,S1,J1,1.0-1.2\nKF,,,,,,,,10,50,30,14\n"
    reading = tables_support.read(text, "a.ktg", band_tolerance_pct=tolerance_pct)
    assert bool(tables_support.quarantine(reading)) == refused


@pytest.mark.parametrize(
    "bands", [",,10,50,30,30", ",,10,x,30,10", "10,,10,40,30,10", ",,,,,50,50"]
)
def test_bands_that_do_not_fit_are_quarantined(bands):
    result = one_sample(f"KF,,,,,,{bands}")
    assert rows(result, "sieve_readings", "size_mm") == []
    assert set(result.quarantine["source_row"]) == {4}


def test_shear_pairs_without_a_strength_are_passed_over():
    result = one_sample("ZJ,快剪,50, ,100,58,200,113,300,170,0.0,29.5, , ,慢剪")
    pairs = rows(result, "direct_shear_readings", "normal_stress_kpa", "shear_stress_kpa")
    assert pairs == [(100, 58), (200, 113), (300, 170)]
    assert rows(result, "reported_values", "reported_value") == [(0,), (29.5,)]
    assert set(rows(result, "reported_values", "test_type")) == set(
        rows(result, "direct_shear_readings", "test_type")
    )


def test_oedometer_loops_keep_their_order():
    result = one_sample("YALI,4,50,100,50,200\nEI,0.80,0.78,0.79,0.75\nYALI2,2,5,6")
    steps = rows(result, "oedometer_readings", "step", "stress_kpa", "void_ratio")
    assert steps == [(1, 50, 0.8), (2, 100, 0.78), (3, 50, 0.79), (4, 200, 0.75)]


@pytest.mark.parametrize(
    ("place", "second"),
    [
        (" ,2.00-2.30", ("S1", "2", "sample_tested_twice")),
        (" ,4.00-4.30", ("S1_J1_4.00", "1", "sample_id_shared")),
        ("J2,2.00-2.30", ("S1_J2_2.00", "1", "sample_id_shared")),
    ],
)
def test_an_id_that_occurs_twice(place, second):
    result = one_sample(f"{WATER.format(30)}NO,2,S1,{place}\n{WATER.format(31)}")
    found = rows(result, "water_contents", "subject", "specimen", "flag", "water_content_pct")
    assert found == [("S1", "1", None, 30), (*second, 31)]


def test_a_block_that_lost_its_no_line_joins_no_sample():
    result = one_sample(WATER.format(30) + WATER.format(31))
    assert rows(result, "water_contents", "water_content_pct") == [(30,)]
    assert set(result.quarantine["source_row"]) == {5}


def test_a_cut_number_is_not_read(case):
    text = case[: case.index("0.6590") + 3]
    assert "ktg_cut_short" in {note.code for note in read_ktg(text).notes if note.lost}
    assert (0.6,) not in rows(checked(text), "oedometer_readings", "void_ratio")
