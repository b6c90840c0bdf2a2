"""Quantities as labs record them. Every table is synthetic, and its values worked out by hand."""

import tomllib
from pathlib import Path

import pytest

from pipelines.readers.sheets.plans.layout import make_plan
from pipelines.readers.sheets.regions.blocks import Header
from pipelines.readers.sheets.vocabulary.headers import understand
from pipelines.readers.sheets.vocabulary.meaning import Piece
from tests.pipelines.readers.tables_support import lost, quarantine, read, rows

CASES = Path(__file__).parents[2] / "cases" / "sheets"


def case(name, **options):
    return read((CASES / name).read_bytes(), name, **options)


def table(header, *lines, sample="S1"):
    """A table of one sample. A line is its cells, parted by spaces, with _ for a blank."""
    body = (",".join([sample, *line.split()]).replace("_", "") for line in lines)
    return "\n".join([f"sample_id,{header}", *body, ""])


def good(text, kind, *fields, **options):
    reading = read(text, **options) if isinstance(text, str) else text
    assert (lost(reading), quarantine(reading)) == ([], [])
    found = rows(reading, kind, *fields)
    return [pytest.approx(row, abs=6e-3) for row in found]


def codes(text, **options):
    return {code for *_, code in quarantine(read(text, **options))}


def sieves(header, values, sizes="10 2 0.5 0.075 Pan"):
    pairs = zip(sizes.split(), values.split(","), strict=False)
    return table(f"Sieve size (mm),{header}", *map(" ".join, pairs))


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Retained (%)", "0,30,20,40"),
        ("% Retained", "_,30,20,40,10"),
        ("分计筛余(%)", "0,30,20,40"),
        ("分计筛余百分率", "0,30,20,40"),
        ("Retained (%)", "0,30,50,90"),
        ("Retained (%)", "0,30,50,90,100"),
        ("Cumulative % retained", "0,30,50,90"),
        ("Cumulative percent retained", "0,30,50,90"),
        ("累计筛余(%)", "0,30,50,90"),
        ("Mass passing (g),Total dry mass (g)", "500 500,350 _,250 _,50 _"),
        (
            "Mass retained (g),Retained (%),Cumulative retained (g),Cumulative retained (%)",
            "0 0 0 0,150 30 150 30,100 20 250 50,200 40 450 90",
        ),
    ],
)
def test_shares_retained_give_percent_passing(header, values):
    assert good(sieves(header, values), "sieve", "passing_pct") == [100, 70, 50, 10]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Mass retained (g)", "0,150,100,200,50"),
        ("Retained", "0,150,100,200,50"),
        ("Cumulative mass retained (g)", "0,150,250,450,500"),
        ("累计留筛土质量(g)", "0,150,250,450,500"),
    ],
)
def test_with_a_pan_the_total_is_the_sum(header, values):
    found = good(sieves(header, values), "sieve", "retained_g", "dry_mass_g")
    assert found == [(0, 500), (150, 500), (100, 500), (200, 500)]


def test_sieves_may_run_from_fine_to_coarse():
    text = sieves("Retained (%)", "40,20,30,0", "0.075 0.5 2 10")
    assert good(text, "sieve", "passing_pct") == [10, 50, 70, 100]


def test_the_grading_cases():
    assert good(case("percent-retained.xlsx"), "sieve", "passing_pct") == [100, 90, 70, 40, 8]
    found = good(case("less-than-band.xlsx"), "sieve", "sample_id", "size_mm", "passing_pct")
    assert found[:4] == [("S1", 2, 90), ("S1", 0.5, 60), ("S1", 0.25, 20), ("S1", 0.075, 0.3)]


def test_shares_that_could_be_either_are_a_question_that_a_setting_answers():
    text = sieves("Retained (%)", "0,5,12,30")
    assert codes(text) == {"ambiguous_header"}
    for field, finest in (("retained_pct", 53), ("cumulative_retained_pct", 70)):
        assert good(text, "sieve", "passing_pct", columns={"column C": field})[-1] == finest


@pytest.mark.parametrize("values", ["0,30,x,40", "0,30,_,40", "0,60,50,40"])
def test_a_sum_with_a_bad_term_gives_no_point(values):
    assert len(quarantine(read(sieves("Retained (%)", values)))) == 4


@pytest.mark.parametrize(
    ("heading", "line"),
    [("Retained (%)", "0 30 20 40 10"), ("累计筛余(%)", "0 30 50 90 100")],
)
def test_shares_retained_across_a_row(heading, line):
    text = table(f"{heading},,,,\n,10 mm,2 mm,0.5 mm,0.075 mm,<0.075 mm", line)
    found = good(text, "sieve", "size_mm", "passing_pct")
    assert found == [(10, 100), (2, 70), (0.5, 50), (0.075, 10)]


def test_a_trace_in_a_band():
    text = table(">2 mm,2-0.075 mm,<0.075 mm", "trace 60 40")
    assert good(text, "sieve", "size_mm", "passing_pct") == [(2, 100), (0.075, 40)]
    assert codes(table(">2 mm,2-0.075 mm,<0.075 mm", "10 60 <5")) == {"not_a_number"}


TINS = "tin_mass_g,wet_with_tin_g,dry_with_tin_g"


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "thread-tins.csv").read_text(encoding="utf-8"),
        table(f"Tin no,{TINS}", "PL1 10 22 20", "PL-2 10 22.02 20"),
        table(f"specimen,{TINS}", "塑限 10 22 20", "_ 10 22.02 20"),
        table(f"试验项目,{TINS}", "塑限 10 22 20", "_ 10 22.02 20"),
        "Plastic limit test\n" + table(TINS, "10 22 20", "10 22.02 20"),
        "搓条法塑限试验记录\n" + table("含水率(%)", "20", "20.2"),
        table("Test,Water content (%)", "PL 20", "PL 20.2"),
    ],
)
def test_thread_tins_give_the_plastic_limit(text):
    found = good(text, "index", "plastic_limit_pct", "water_content_pct")
    assert found == [(20, None), (20.2, None)]
    assert rows(read(text), "water_content", "tin_mass_g") == []


def test_a_liquid_limit_worksheet_holds_points_threads_and_the_natural_tin():
    points = ("LL 15 10 25 20", "LL 24 10 24.6 20", "LL 35 10 24.2 20")
    text = table(f"Test,Blows,{TINS}", *points, "PL _ 10 22 20", "Natural _ 10 23 20")
    assert good(text, "limit_points", "blows") == [15, 24, 35]
    assert good(text, "index", "water_content_pct", "plastic_limit_pct") == [(30, None), (None, 20)]


@pytest.mark.parametrize(
    "title", ["Compaction test", "击实试验记录", "CBR test", "Hygroscopic moisture", "收缩试验"]
)
def test_another_tests_water_is_not_natural(title):
    for body in (table(TINS, "10 22 20"), table("Water content (%)", "12", "14")):
        reading = read(f"{title}\n{body}")
        assert {part.kind for part in reading.records} & {"index", "water_content"} == set()


def test_a_forms_natural_water_content_is_no_points():
    points = table(f"Blows,{TINS}", "15 10 25 20", "24 10 24.6 20", "35 10 24.2 20")
    text = f"Sample: S1\nNatural water content (%): 25\n{points}"
    assert good(text, "limit_points", "water_content_pct") == [None] * 3
    assert good(text, "index", "water_content_pct") == [25]


def test_natural_water_stays_natural():
    beside_limits = table("w (%),LL,PL,Tests", "25 40 20 CBR")
    initials = table("w (%),Tested by", "25 PL")
    for text in (f"Compaction and CBR\n{beside_limits}", initials):
        assert good(text, "index", "water_content_pct") == [25]


SPECIMEN = {"constants": {"height_mm": 20, "initial_void_ratio": 1}}


def steps(header, values):
    pairs = zip(("0", "50", "100", "200", "50"), values.split(","), strict=True)
    return table(f"Pressure (kPa),{header}", *map(" ".join, pairs))


@pytest.mark.parametrize(
    ("header", "values", "field"),
    [
        ("Dial reading (mm)", "2,2.2,2.5,3,2.9", "dial_mm"),
        ("Dial reading (mm)", "8,7.8,7.5,7,7.1", "dial_mm"),
        ("Dial (mm)", "8,7.8,7.5,7,7.1", "dial_mm"),
        ("百分表读数(0.01mm)", "800,780,750,700,710", "dial_mm"),
        ("Dial reading (div),Dial constant (mm/div)", "0 0.002,100 _,250 _,500 _,450 _", "dial_mm"),
        ("Specimen height (mm)", "20,19.8,19.5,19,19.1", "settlement_mm"),
        ("本级沉降(mm)", "_,0.2,0.3,0.5,-0.1", "settlement_mm"),
        ("Incremental settlement (mm)", "0,0.2,0.3,0.5,0.1", "settlement_mm"),
    ],
)
def test_an_oedometers_gauge_gives_the_compression(header, values, field):
    assert good(steps(header, values), "oedometer", field, **SPECIMEN) == [0, 0.2, 0.5, 1, 0.9]


def test_strain_gives_the_void_ratio_but_not_in_a_strength_test():
    text = steps("Vertical strain (%)", "0,1,2.5,5,4.5")
    assert good(text, "oedometer", "void_ratio", **SPECIMEN) == [1, 0.98, 0.95, 0.9, 0.91]
    unconfined = table("Stress (kPa),Strain (%)", "40 1", "48 2", "53 3", "55 4")
    assert codes(unconfined, **SPECIMEN) == {"ambiguous_header"}


def test_a_dial_needs_its_start_and_its_division():
    text = table("Pressure (kPa),Dial reading (mm)", "50 7.8", "100 7.5")
    assert codes(text, **SPECIMEN) == {"missing_value"}
    constants = SPECIMEN["constants"] | {"initial_dial_mm": 8}
    assert good(text, "oedometer", "dial_mm", constants=constants) == [0.2, 0.5]
    assert "missing_unit" in lost(read(text.replace("(mm)", "(div)"), **SPECIMEN))


def test_e0_follows_from_the_index_values_beside_the_test():
    header = "Pressure (kPa),Settlement (mm),Height (mm),w (%),Density (g/cm3),Gs"
    text = table(header, "50 0.2 20 30 1.95 2.7", "100 0.5 _ _ _ _")
    assert good(text, "oedometer", "initial_void_ratio", "height_mm") == [(0.8, 20)] * 2
    assert good(text, "index", "water_content_pct") == [30]


def test_time_readings_of_a_dial():
    lines = (f"100 {time} {dial}" for time, dial in ((0, 500), (1, 480), (4, 460), (9, 450)))
    text = table("压力(kPa),时间(min),量表读数(0.01mm)", *lines)
    assert good(text, "consolidation", "dial_mm", **SPECIMEN) == [5, 4.8, 4.6, 4.5]


def test_a_piles_increments_add_up():
    text = "组号,桩号,荷载(kN),本级沉降(mm)\nG,1,200,1\nG,1,400,1.5\nG,2,200,2\nG,2,400,3\n"
    assert good(text, "load_curve", "settlement_mm") == [1, 2.5, 2, 5]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("垂直压力(kPa),测力计读数(0.01mm),测力计率定系数(kPa/0.01mm)", "100 30 2", "200 55 _"),
        ("垂直压力(kPa),量力环读数(mm),量力环系数(kPa/0.01mm)", "100 0.3 2", "200 0.55 _"),
        (
            "Normal stress (kPa),Proving ring reading (div),Ring factor (N/div),Area (cm2)",
            "100 108 2 36",
            "200 198 _ _",
        ),
        ("Normal load (N),Shear force (N),Box size (mm)", "360 216 60", "720 396 _"),
    ],
)
def test_a_shear_box_in_forces(header, first, second):
    found = good(
        table(header, first, second), "direct_shear", "normal_stress_kpa", "shear_stress_kpa"
    )
    assert found == [(100, 60), (200, 110)]


def test_a_ring_whose_division_is_unknown_is_refused():
    header = "Normal stress (kPa),Ring reading (mm),Ring factor (kPa/div)"
    assert codes(table(header, "100 0.3 2", "200 0.55 2")) == {"missing_unit"}


def test_a_triaxial_ring_and_dial():
    header = "σ3 (kPa),Strain dial (0.01mm),Load dial (div),Ring constant (N/div)"
    text = table(header, "100 900 0 2", "100 800 40 _", "100 700 60 _")
    sizes = {"height_mm": 76, "diameter_mm": 38}
    found = good(text, "stress_strain", "axial_displacement_mm", "axial_load_kn", constants=sizes)
    assert found == [(0, 0), (1, 0.08), (2, 0.12)]


def test_a_load_at_failure_is_corrected_for_area():
    header = "σ3 (kPa),Axial load (N),Axial strain (%),Area (cm2)"
    text = table(header, "100 200 10 10", "200 300 5 10", "300 400 20 10")
    assert good(text, "triaxial", "deviator_kpa") == [180, 285, 320]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("σ3 (kPa),(σ1-σ3)/2 (kPa),Δu (kPa)", "100 60 33", "200 110 71"),
        ("(σ1+σ3)/2 (kPa),(σ1-σ3)/2 (kPa),u (kPa)", "160 60 33", "310 110 71"),
        ("s (kPa),s' (kPa),t (kPa)", "160 127 60", "310 239 110"),
        ("σ3 (kPa),σ3′ (kPa),σ1′ (kPa)", "100 67 187", "200 129 349"),
        ("σ'3 (kPa),σ'1 (kPa),u (kPa)", "67 187 33", "129 349 71"),
        ("σ3 (kPa),σ1 (kPa),有效大主应力(kPa)", "100 220 187", "200 420 349"),
        ("σ3′ (kPa),Deviator (kPa),Excess pore pressure (kPa)", "100 120 33", "200 220 71"),
        (
            "σ3 (kPa),q (kPa),Initial pore pressure (kPa),uf (kPa)",
            "400 120 300 333",
            "500 220 300 371",
        ),
        ("σ3 (kPa),q (kPa),u0 (kPa),uf (kPa)", "100 120 300 333", "200 220 300 371"),
        ("σ3 (kPa),q (kPa),u (kPa),Delta_U_(kPa)", "400 120 333 33", "500 220 371 71"),
    ],
)
def test_a_circle_in_any_terms(header, first, second):
    fields = ("sigma3_kpa", "pore_pressure_kpa", "deviator_kpa", "sigma1_kpa")
    reading = read(table(header, first, second))
    assert good(reading, "triaxial", *fields[:2]) == [(100, 33), (200, 71)]
    circles = rows(reading, "triaxial", *fields)
    assert [deviator or major - cell for cell, _, deviator, major in circles] == [120, 220]


def test_a_round_effective_stress_is_a_question():
    text = table("σ3′ (kPa),Deviator (kPa)", "60 120", "120 240")
    assert codes(text) == {"ambiguous_header"}
    answered = good(text, "triaxial", "flag", columns={"column B": "effective_sigma3_kpa"})
    assert answered == ["effective_stresses_only"] * 2


def test_the_triaxial_cases():
    assert good(case("half-deviator.csv"), "triaxial", "deviator_kpa") == [120, 220, 320]
    assert good(case("delta-u.csv"), "triaxial", "pore_pressure_kpa") == [15, 38, 85]
    assert good(case("curve-with-sigma1.csv"), "stress_strain", "deviator_kpa")[:3] == [0, 100, 160]
    assert {c for *_, c in quarantine(case("strain-as-fraction.csv"))} == {
        "fraction_for_percentage"
    }
    answered = case("strain-as-fraction.csv", units={"axial_strain_pct": "fraction"})
    assert good(answered, "stress_strain", "axial_strain_pct", "deviator_kpa")[9] == (15, 200)


def test_cu_is_told_from_the_uniformity_coefficient_by_its_unit():
    text = table("Cu,Cu (kPa)", "5 72")
    found = good(text, "reported", "property", "reported_value")
    assert found == [("uniformity_coefficient", 5), ("undrained_strength_kpa", 72)]
    assert good(table("σ3 (kPa),cu (kPa)", "100 72"), "triaxial", "deviator_kpa") == [144]


def test_the_nearest_kind_is_named_and_the_advice_works():
    named = {"constants": {"sample_id": "T"}, "units": {"axial_strain_pct": "fraction"}}
    text = (CASES / "nearly-triaxial.csv").read_text(encoding="utf-8").replace("Sigma_d", "Zeta")
    (note,) = read(text, **named).notes
    assert "a triaxial stress–strain curve" in note.message
    assert "三轴" in note.message.zh
    assert 'columns."column B: Zeta_(kPa)" = "deviator_kpa"' in note.message
    found = good(
        text, "stress_strain", "deviator_kpa", columns={"column B": "deviator_kpa"}, **named
    )
    assert found == [0, 90, 150, 160, 140]


@pytest.mark.parametrize(
    ("header", "line", "expected"),
    [
        ("LL,w1,w2,Mean", "40 24 26 25", [25]),
        ("含水率1(%),含水率2(%),平均含水率(%)", "24 26 25", [25]),
        ("含水率(%),,\n,1,2,平均", "24 26 25", [25]),
        ("Water content 1 (%),Water content 2 (%),Water content 3 (%)", "24 26 25", [24, 26, 25]),
    ],
)
def test_parallel_determinations_across_a_row(header, line, expected):
    assert good(table(header, line), "index", "water_content_pct") == expected


@pytest.mark.parametrize(
    ("header", "position", "field"),
    [
        ("LL,LL,LL", 1, "liquid_limit_pct"),
        ("w,Depth,Cc", 3, "compression_index"),
        ("w,LL,Density (furlongs)", 3, "density_g_cm3"),
        ("LL,e,Stress", 3, "stress_kpa"),
    ],
)
def test_a_doubt_comes_with_the_setting_that_settles_it(header, position, field):
    texts = ("sample_id", *header.split(","))
    names = tuple(f"column {letter}" for letter in "ABCD")
    plan = make_plan(Header(texts, tuple(understand((Piece(t),)) for t in texts), names), (), ())
    likely, setting = plan.doubts[position]
    assert likely == field
    reading = read(table(header, "40 41 1.9").replace(",41,", ",21,"), **tomllib.loads(setting))
    assert (lost(reading), quarantine(reading)) == ([], [])
    assert reading.columns[position].meaning.endswith(field)
