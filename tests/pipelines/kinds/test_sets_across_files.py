"""Strength tests that come one specimen to a file, or in effective stresses alone."""

from pathlib import Path

import pytest

from tests.lab import Lab

CASES = Path(__file__).parents[2] / "cases" / "sheets"


def box(sample, *points):
    lines = "".join(f"{sample},{normal},{shear}\n" for normal, shear in points)
    return f"sample_id,normal_stress_kpa,shear_stress_kpa\n{lines}"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("sets"))
    for number in (1, 2):
        lab.deliver(f"P/specimen-{number}.csv", (CASES / f"specimen-{number}.csv").read_bytes())
    for sample in ("again", "typo", "whole"):
        for normal, shear in ((100, 110), (200, 210), (300, 250)):
            lab.deliver(f"P/{sample}-{normal}.csv", box(sample, (normal, shear)))
    lab.deliver("P/patched.csv", box("patched", (100, 110), (200, 210), (300, 250)))
    lab.deliver("P/effective.csv", "sample_id,σ3' (kPa),σ1' (kPa)\nE,40,120\nE,70,210\nE,130,390\n")
    lab.deliver("P/cu.csv", "sample_id,test_type,σ3 (kPa),Cu (kPa)\nU,UU,100,72\n")
    lab.run()
    lab.deliver("P/specimen-3.csv", (CASES / "specimen-3.csv").read_bytes())
    lab.deliver("P/again-corrected.csv", box("again", (300, 310)))
    lab.deliver("P/typo-300.csv", box("typo", (400, 410)))
    lab.deliver("P/whole.csv", box("whole", (50, 60), (150, 160), (250, 260)))
    lab.deliver("P/patch.csv", box("patched", (300, 310)))
    lab.run()
    return lab


def envelopes(lab, sample):
    query = """SELECT stress_basis, status, round(cohesion_kpa, 3), round(friction_angle_deg, 3)
        FROM triaxial_results WHERE sample_id = ? ORDER BY 1"""
    return lab.rows(query, sample)


def test_files_of_one_specimen_make_one_set_over_two_nights(lab):
    assert envelopes(lab, "T3") == [("total", "ok", 0, 30)]


@pytest.mark.parametrize("sample", ["again", "typo", "whole", "patched"])
def test_a_correction_replaces_what_it_corrects(lab, sample):
    query = """SELECT specimen, n_points, round(cohesion_kpa, 3), round(friction_angle_deg, 3)
        FROM direct_shear_results WHERE sample_id = ?"""
    assert lab.rows(query, sample) == [("1", 3, 10, 45)]


def test_effective_stresses_alone_give_no_total_envelope(lab):
    expected = [("effective", "ok", 0, 30), ("total", "effective_stresses_only", None, None)]
    assert envelopes(lab, "E") == expected


def test_a_stated_cu_is_the_circle(lab):
    query = "SELECT specimen, undrained_strength_kpa FROM triaxial_results WHERE sample_id = 'U'"
    assert lab.rows(query) == [("1", 72)]
