"""Small synthetic records of each test, with the extra rows and columns that labs keep."""

import pytest
from pytest import approx

from tests.pipelines.readers.tables_support import lost, quarantine, read, rows, workbook

POINTS = "Sample,Penetration (mm),w (%)\nA,5,22\nA,10,28\nA,20,36\n"


def clean(content, *path, **options):
    reading = read(content, *path, **options)
    assert (lost(reading), quarantine(reading)) == ([], [])
    return reading


def test_a_unit_over_the_first_column_holds_for_the_series():
    reading = clean(
        "土样编号,试样高度(mm),初始孔隙比,各级压力下变形量(0.01mm),,\n"
        ",,,50kPa,100kPa,200kPa\nK1,20,0.9,8,14,19\n"
    )
    assert rows(reading, "oedometer", "settlement_mm") == approx([0.08, 0.14, 0.19])


def test_a_setting_that_names_the_field_does_not_replace_an_unknown_unit():
    text = "Pile No,Force (Zt),Settlement (mm)\nP1,0,0\nP1,10,1\n"
    columns = {"Force (Zt)": "load_kn"}
    unsettled = read(text, columns=columns)
    assert "unknown_unit" in lost(unsettled)
    assert rows(unsettled, "load_curve", "load_kn") == []
    settled = clean(text, columns=columns, units={"load_kn": "tf"})
    assert rows(settled, "load_curve", "load_kn") == approx([0, 98.0665])


def test_a_pycnometer_is_no_hydrometer():
    reading = clean(
        "试样编号,温度(℃),干土质量(g),比重,平均比重\nB1,20,15,2.68,2.69\n,20,15,2.70,\n"
    )
    assert rows(reading, "index", "sample_id", "specific_gravity") == [("B1", 2.69)]


@pytest.mark.parametrize("second", ["A,1,20.6", ",,20.6"])
def test_rows_that_nearly_agree_are_parallel(second):
    reading = clean(f"Sample,Depth (m),w (%)\nA,1,20.2\n{second}\nB,2,31\n")
    found = rows(reading, "index", "sample_id", "specimen", "water_content_pct")
    assert found == [("A", "1", 20.2), ("A", "2", 20.6), ("B", None, 31)]


@pytest.mark.parametrize("second", ["A,1,29", ",,29", ",3,20.6", "A,3,20.6"])
def test_rows_that_may_be_another_samples_are_not(second):
    assert quarantine(read(f"Sample,Depth (m),w (%)\nA,1,20.2\n{second}\nB,2,31\n"))


def test_the_water_beside_each_ring_is_the_samples():
    reading = clean(
        "试样编号,环刀体积(cm3),湿土质量(g),含水率(%),干密度(g/cm3),平均干密度(g/cm3)\n"
        "T1,60,114,18.7,1.60,1.61\n,60,115.8,19.1,1.62,\n"
    )
    assert rows(reading, "index", "water_content_pct") == [18.7, 19.1]
    assert rows(reading, "reported", "reported_value") == [1.61]


@pytest.mark.parametrize(
    ("title", "stated", "implied"),
    [
        ("锥质量：100g", "cone100_20mm", None),
        ("Cone: 80g/30°", "cone80_20mm", None),
        ("Liquid limit to BS 1377-2", None, "cone80_20mm"),
        ("液塑限试验（76g锥）", None, "cone76_10mm"),
        ("液塑限试验 JTG 3430", None, "cone100_20mm"),
        ("液塑限试验 JTG 3430 76g锥", None, "cone76_17mm"),
        ("Cone test on 100 g of soil", None, None),
        ("76g锥或100g锥", None, None),
    ],
)
def test_the_cone_is_named_by_the_sheet(title, stated, implied):
    found = rows(clean(f"{title}\n{POINTS}"), "limit_points", "ll_method", "customary_ll_method")
    assert set(found) == {(stated, implied)}


def test_merged_limits_beside_points_count_once():
    cells = "试样编号|下沉深度(mm)|含水率(%)|液限wL17(%)|液限wL10(%)\nA|4|25|41|34\n|9|33\n|16|40"
    reading = clean(workbook(("A2:A4", "D2:D4", "E2:E4"), s=cells), "a.xlsx")
    assert rows(reading, "index", "liquid_limit_pct", "ll_method") == [(34, "cone76_10mm")]


@pytest.mark.parametrize(
    "table",
    [
        "Penetration 1 (mm),Penetration 2 (mm),w (%)\nA,15,15.4,40\nA,21,21.2,46",
        "入土深度(mm) h1,h2,(h1+h2)/2,w (%)\nA,15,15.4,15.2,40\nA,21,21.2,21.1,46",
        "Penetration (mm),w (%)\nA,15,40\n,15.4,\n,21,46\n,21.2,",
        "Penetration (mm),w (%)\nA,15.2,39.8\n,,40.2\n,21.1,45.9\n,,46.1",
    ],
)
def test_repeated_drops_and_tins_make_one_point(table):
    found = rows(clean(f"Sample,{table}\n"), "limit_points", "penetration_mm", "water_content_pct")
    assert found == [(15.2, 40), (21.1, 46)]


def test_a_depth_may_state_its_own_unit():
    reading = clean("Sample,Depth,w (%),Dry Unit Wt. (pcf)\nA,10 ft,20,100\n")
    assert rows(reading, "index", "depth_m") == approx([3.048])
    assert rows(reading, "reported", "property", "reported_value") == [
        ("dry_density_g_cm3", approx(1.60185, abs=1e-5))
    ]


def test_a_cylinder_gives_its_volume():
    reading = clean("Sample,Length (mm),Diameter (mm),Mass (g)\nA,100,50,380\n")
    assert rows(reading, "density", "volume_cm3", "wet_mass_g") == [(approx(196.3495), 380)]


@pytest.mark.parametrize(
    ("header", "name"),
    [("LL,Cc,w", "compression_index"), ("Cc,LL,D10 (mm)", "curvature_coefficient")],
)
def test_cc_goes_by_the_other_columns(header, name):
    values = ",".join("40" if text in ("LL", "w") else "0.3" for text in header.split(","))
    assert name in rows(clean(f"Sample,{header}\nA,{values}\n"), "reported", "property")


def test_gauges_are_averaged_from_their_unloaded_readings():
    text = "Pile No: P1\nLoad (kN),Dial 1 (mm),Dial 2 (mm)\n0,25,30\n200,24,29.2\n400,{}\n"
    found = rows(clean(text.format("22,27.4")), "load_curve", "settlement_mm")
    assert found == approx([0, 0.9, 2.8])
    assert quarantine(read(text.format("40,40")))


def test_a_lone_plate_test_is_named_after_its_file():
    reading = clean("Plate load test\nPressure (kPa),Settlement (mm)\n0,0\n50,1\n100,2.2\n")
    assert set(rows(reading, "load_curve", "test_id", "test_kind")) == {("site", "shallow_plate")}


def test_sieves_may_be_weighed_with_their_soil():
    reading = clean(
        "Sample,Size (mm),Mass of sieve (g),Mass of sieve + soil (g)\n"
        "A,2,400,450\nA,0.075,300,420\nA,Pan,250,280\n"
    )
    assert rows(reading, "sieve", "retained_g", "dry_mass_g") == [(50, 200), (120, 200)]


def test_washed_sieves_do_not_add_up_to_the_total():
    text = "Sample: A\nMass after washing (g): 200\n"
    text += "Size (mm),Mass retained (g)\n2,50\n0.075,140\nPan,10\n"
    assert len(quarantine(read(text))) == 2


@pytest.mark.parametrize(
    ("more", "counts"),
    [("K", (2, 0)), ("Temperature correction", (2, 0)), ("Composite correction", (0, 2))],
)
def test_a_hydrometer_reading_beside_the_labs_point_counts_once(more, counts):
    reading = clean(
        "Sample: A\nDry mass (g): 50\nSpecific gravity: 2.7\nHydrometer: 152H\n"
        f"Time (min),Temperature (°C),Hydrometer reading,{more},Particle size (mm),% finer\n"
        "1,22,40,5,0.041,69\n15,22,28,5,0.012,45\n"
    )
    assert tuple(len(rows(reading, k, "sample_id")) for k in ("sieve", "hydrometer")) == counts
