"""Text that would give a plausible wrong number: cut, holed, or with a point for thousands."""

import pytest

from tests.pipelines.readers.fuzzing import CASES
from tests.pipelines.readers.tables_support import quarantine, read, rows


def column(header, values):
    lines = (f"S{at},40,{value}" for at, value in enumerate(values.split()))
    return "\n".join([f"sample_id,LL,{header}", *lines])


def codes(reading):
    return [cell.code for part in reading.records for cell in part.bad_cells]


@pytest.mark.parametrize(
    "values",
    ["24.9 23.2 3", "24.9 23.2 22.0 35.", "31 45 38 4", "24.90 23.25 35.1", "24.9 20.0 35"],
)
def test_a_last_number_that_is_plainly_cut(values):
    reading = read(column("w", values))
    assert rows(reading, "index", "water_content_pct")[-1] is None
    assert codes(reading) == [note.code for note in reading.notes] == ["cut_short"]
    ended = read(column("w", values) + "\n")
    assert rows(ended, "index", "water_content_pct")[-1] == float(values.split()[-1])
    assert not ended.notes


@pytest.mark.parametrize(
    "values",
    [
        "24.9 23.2 35.1",
        "24.9 23 35",
        "100 90 70 40 8",
        "95.5 80.2 40 8",
        "12.5 14.1 9.8",
        "100 400 50",
    ],
)
def test_whole_text_needs_no_last_line_end(values):
    reading = read(column("w", values))
    assert rows(reading, "index", "water_content_pct") == list(map(float, values.split()))
    assert not reading.notes


def test_a_last_number_that_may_be_whole_is_read_with_a_note():
    reading = read(column("w", "24.9 23.2 35"))
    assert rows(reading, "index", "water_content_pct")[-1] == 35
    assert [(note.code, note.lost) for note in reading.notes] == [("cut_short", False)]


def test_nuls():
    assert (
        rows(read((CASES / "nul-after-id.csv").read_bytes()), "triaxial", "sample_id") == ["T1"] * 3
    )
    reading = read("sample_id,LL,w\nA\0\0\0\0,40\0\0,20\nB,41,2\0\0005\n" + "\0" * 500)
    assert rows(reading, "index", "sample_id", "water_content_pct") == [("A", 20), ("B", None)]
    assert codes(read(column("w", "24.9 23.2 3") + "\0" * 500)) == ["cut_short"]


def steps(stresses):
    lines = (f"S,{stress},0.{9 - at}\n" for at, stress in enumerate(stresses.split()))
    return "sample_id,stress_kpa,void_ratio\n" + "".join(lines)


@pytest.mark.parametrize(
    "data",
    [
        (CASES / "thousands-point-text.xlsx").read_bytes(),
        steps("100 400 800 1.600 3.200"),
        steps("12.5 400 800 1.600 3.200"),
    ],
    ids=range(3),
)
def test_a_point_that_may_part_thousands(data):
    assert quarantine(read(data)) == [(row, "stress_kpa", "ambiguous_number") for row in (5, 6)]
    assert rows(read(data, decimal_mark=","), "oedometer", "stress_kpa")[2:] == [800, 1600, 3200]
    assert rows(read(data, decimal_mark="."), "oedometer", "stress_kpa")[2:] == [800, 1.6, 3.2]


@pytest.mark.parametrize(
    "stresses",
    ["3.125 6.25 12.5 400", "1.000 2.000 400.000 800.000", "1.125 2 4 16", "0.625 1.250 400"],
)
def test_a_point_that_does_not(stresses):
    assert rows(read(steps(stresses)), "oedometer", "stress_kpa") == [*map(float, stresses.split())]
