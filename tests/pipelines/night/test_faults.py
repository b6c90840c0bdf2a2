"""What a bad cell costs, where the quarantine places it, and what the ledger then says."""

import numpy as np
import pyarrow as pa
import pytest

from pipelines.night.reading_task import assess
from pipelines.night.validation import validate
from pipelines.readers.fates import Fate, Ledger, Place, address
from pipelines.readers.reading import BadCell, Column, Reading, Records
from tests.pipelines.readers.tables_support import read

HEADER = "sample_id,depth_m,water_content_pct,density_g_cm3,specific_gravity,LL,PL\n"
TESTS = {"water_contents", "densities", "specific_gravities", "limits"}


def standing(validated):
    return {name for name, rows in validated.accepted.items() if len(rows)} - {"sample_details"}


def records(kind, rows, bad_cells=(), places=None, **columns):
    table = pa.table({"source_row": rows, "project": ["P"] * len(rows), **columns})
    return Records(kind, "Sheet", table, list(bad_cells), places or {})


@pytest.mark.parametrize(
    ("lines", "lost"),
    [
        ("A,1,wet,1.9,2.7,40,20", {"water_contents"}),
        ("A,1,-5,1.9,2.7,40,20", {"water_contents"}),
        ("A,1,25,19,2.7,40,20", {"densities"}),
        ("A,1,25,1.9,2.7,forty,20", {"limits"}),
        ("A,1,25,1.9,2.7,40,-1", {"limits"}),
        ("A,1,wet,1.9,2.7,20,40", {"water_contents", "limits"}),
        ("A,1,25,1.9,2.7,40,20\nA,1,35,1.9,2.7,40,20", {"water_contents"}),
        ("A,deep,25,1.9,2.7,40,20", set()),
        ("A,-3,25,1.9,2.7,40,20", set()),
        (",1,wet,1.9,2.7,40,20", TESTS),
        (",deep,25,1.9,2.7,40,20", TESTS),
        ("A,1,25,1,9,2.7,40,20", TESTS),
    ],
)
def test_a_bad_cell_costs_its_own_test(lines, lost):
    validated = validate({0: read(f"{HEADER}{lines}\nZ,2,,,,,\n")})
    assert standing(validated) == TESTS - lost
    assert lost == TESTS or set(validated.damaged) == lost
    n = lines.count("A") or 1
    assert validated.counts.iloc[0].tolist() == [0, n + 1, 1, n]
    assert validated.quarantine["reason_zh"][validated.quarantine["code"] == "out_of_range"].all()
    details = validated.accepted["sample_details"]
    depths = details["depth_m"][details["subject"] == "A"].fillna(0).tolist()
    assert depths == ([] if lost == TESTS else [1] if lost else [0])


def test_a_bad_borehole_costs_the_row_only_if_another_hole_has_its_id():
    bad = [BadCell(at, "borehole", "#REF!", "not_a_number", "an error") for at in (1, 2)]
    values = {"sample_id": ["1", "1", "2"], "borehole": ["K1", None, None]}
    part = records("index", [2, 3, 4], bad, water_content_pct=[20.0, 20.0, 30.0], **values)
    accepted = validate({0: Reading([part], 3)}).accepted["water_contents"]
    assert accepted["source_row"].tolist() == [2, 4]


def in_columns():
    """Samples stand in B and C, and C's water content is negative."""
    cells = [
        ["Sample", "w", "Gs", "Colour"],
        ["S1", "25", "2.7", "red"],
        ["S2", "-4", "2.6", "tan"],
    ]
    ledger = Ledger("Sheet", [pa.array(each) for each in cells], np.arange(4, 8), np.arange(3))
    ledger.mark(Place(ledger.lines, 0), Fate.HEADER)
    across = np.array([1, 2])
    lines = {"sample_id": 4, "water_content_pct": 5, "specific_gravity": 6}
    places = {name: Place(line, across) for name, line in lines.items()}
    for place in places.values():
        ledger.mark(place, Fate.USED)
    values = {"water_content_pct": [25.0, -4.0], "specific_gravity": [2.7, 2.6]}
    part = records(
        "index", [4, 4], (), places, source_part=across, sample_id=["S1", "S2"], **values
    )
    return Reading([part], 2, ledgers=[ledger])


def test_the_quarantine_names_the_cell_and_the_ledger_marks_it_alone():
    reading = in_columns()
    validated = validate({7: reading})
    (entry,) = validated.quarantine.to_dict("records")
    assert (entry["source_row"], entry["source_cell"], entry["subject"]) == (5, "C5", "S2")
    assert entry["reason_zh"] == "含水率应不小于 0 且不大于 3000 %"
    assert reading.ledgers[0].cells(Fate.QUARANTINED) == [(5, 2, "-4")]
    assert validated.counts.iloc[0].tolist() == [7, 2, 1, 1]


def test_a_lost_record_takes_the_cells_that_no_other_uses():
    cells = [["S", None], ["100", "200"], ["80", "-1"]]
    ledger = Ledger("Sheet", [pa.array(each) for each in cells], np.array([2, 3]), np.arange(3))
    places = {
        "sample_id": Place(2, 0),
        "normal_stress_kpa": Place(ledger.lines, 1),
        "shear_stress_kpa": Place(ledger.lines, 2),
    }
    values = {"normal_stress_kpa": [100.0, 200.0], "shear_stress_kpa": [80.0, -1.0]}
    part = records("direct_shear", [2, 3], (), places, sample_id=["S", "S"], **values)
    validate({0: Reading([part], 2, ledgers=[ledger])})
    assert [address(*cell[:2]) for cell in ledger.cells(Fate.QUARANTINED)] == ["B3", "C3"]


def test_a_cell_with_no_fate_is_told_of():
    outcome = assess({0: in_columns()})
    (note,) = outcome.about["notes"].to_dict("records")
    assert (note["code"], note["lost"]) == ("cells_unaccounted", True)
    assert "2 (B7, C7)" in note["message"] and "B7, C7" in note["message_zh"]
    assert outcome.files["status"].tolist() == ["partial"]


def test_a_bad_id_is_listed_once_however_many_values_are_kept_beside_it():
    tested = records("index", [2], sample_id=pa.nulls(1, pa.string()), water_content_pct=[20.0])
    kept = records("other", [2, 2, 3], name=["a", "b", "a"], text=["1", "2", "3"])
    quarantine = validate({0: Reading([tested, kept], 2)}).quarantine
    assert quarantine[["source_row", "kind"]].to_numpy().tolist() == [[2, "index"], [3, "other"]]


def near_miss(field, *texts):
    n = len(texts)
    said = {"name": ["?"] * n, "text": list(texts), "likely_field": [field] * n}
    return records("other", list(range(2, n + 2)), sample_id=["S"] * n, **said)


def test_no_default_stands_in_for_a_near_miss():
    index = records("index", [2], sample_id=["S"], water_content_pct=[9.0], liquid_limit_pct=[40.0])
    parts = [index, near_miss("condition", "remoulded"), near_miss("ll_method", "cup")]
    accepted = validate({0: Reading(parts, 1)}).accepted
    assert accepted["water_contents"]["condition"].tolist() == ["other"]
    assert accepted["limits"]["ll_method"].tolist() == ["unknown"]

    values = {"normal_stress_kpa": [100.0, 100.0], "shear_stress_kpa": [80.0, 40.0]}
    shear = records("direct_shear", [2, 3], sample_id=["S", "S"], **values)
    for specimens, codes in (("ab", ["column_not_read"] * 2), ("aa", [])):
        validated = validate({0: Reading([shear, near_miss("specimen", *specimens)], 2)})
        assert validated.quarantine["code"].tolist() == codes


def test_a_header_that_stands_twice_is_one_unread_column():
    columns = [Column("S", at, "Remarks", "", n_values=2) for at in "BF"]
    columns += [Column("S", "G", "Empty", ""), Column("S", "A", "w", "water_content_pct")]
    unread = assess({0: Reading(columns=columns)}).about["unread"]
    assert unread[["header", "n_values"]].to_numpy().tolist() == [["Remarks", 4]]
