"""The load-test cases and their twins. All are synthetic, and worked by hand."""

import pandas as pd
import pytest
from pytest import approx

from pipelines.figures.style import RED, Pen
from tests.lab import Lab
from tests.pipelines.export.export_support import ags_errors, read_back
from tests.pipelines.figures.reading_off import Chart, listed, only, stored
from tests.pipelines.readers.tables_support import lost, quarantine, read, rows

VALUES = "ultimate_capacity, characteristic_capacity"
ULTIMATE = [
    *("Ultimate load (kN)", "Failure load (kN)", "Qu (kN)", "qu (kPa)", "ultimate_load_kn"),
    *("Ultimate bearing capacity (kPa)", "Bearing capacity at failure (kPa)", "极限荷载Pu(kPa)"),
    *("Capacity (kN) (ultimate)", "单桩竖向抗压极限承载力标准值Quk(kN)", "承载力极限值(kN)"),
]
CHARACTERISTIC = [
    *("Allowable load (kN)", "Safe working load (kN)", "Ra (kN)", "fak (kPa)", "特征值(kN)"),
    *("Capacity (kN) (allowable)", "Allowable bearing pressure (kPa)", "容许承载力(kPa)"),
    *("单桩竖向抗压承载力特征值Ra(kN)", "承载力 Ra (kN)", "复合地基承载力特征值fspk(kPa)"),
]
TIMES = [5, 15, 30, 60, 120]


def timed(test, kind, creep_mm_per_h, last_times):
    """Four steps of 2 mm that come to rest, and a fifth of 2 mm that creeps on."""
    readings = [(100 * n, t, 2 * n - 0.05 * (t < 60)) for n in range(1, 5) for t in TIMES]
    readings += [(500, t, 10 + creep_mm_per_h * t / 60) for t in last_times]
    table = pd.DataFrame(readings, columns=["荷载(kN)", "历时(min)", "累计沉降(mm)"])
    return table.assign(组号=test, 试验编号=test, 试验类型=kind, **{"边长(mm)": 1000})


def plate_ags():
    readings = timed("", "", 0.2, [*TIMES, 1380, 1440]).to_numpy()[:, :3]
    lines = ["GROUP,PROJ", "HEADING,PROJ_ID", "DATA,T", "", "GROUP,PLTG"]
    lines += ["HEADING,LOCA_ID,PLTG_DPTH,PLTG_TESN,PLTG_PDIA", "DATA,A,1,1,800", "", "GROUP,PLTT"]
    lines += ["HEADING,LOCA_ID,PLTG_DPTH,PLTG_TESN,PLTT_STG,PLTT_LOAD,PLTT_TIME,PLTT_SET1"]
    lines += [f"DATA,A,1,1,{q // 100},{q},{t},{s}" for q, t, s in readings]
    return "\n".join(line and '"' + line.replace(",", '","') + '"' for line in lines)


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("load"))
    for kind, tag in (("pile", "pile"), ("shallow_plate", "plate")):
        for name, header, values in (
            ("ultimate", "极限承载力(kN)", (200, 210, 220)),
            ("allowable", "Allowable load (kN)", (100, 105, 110)),
            ("unsaid", "Capacity (kN)", (200, 210, 220)),
        ):
            table = {"group": f"{tag} {name}", "test": [1, 2, 3], "kind": kind, header: values}
            lab.deliver(f"T/{tag}-{name}.csv", pd.DataFrame(table))
    lab.deliver(
        "T/both.csv",
        """
        group,test,kind,Qu (kN),Ra (kN),Capacity (kN),basis,桩径(mm),边长(mm),桩长(m),承压板面积(m2)
        either,1,pile,2000,,,,600,,20,
        either,2,pile,,1050,,,610,,21,
        either,3,pile,,,1100,allowable,,,,
        plates,1,shallow_plate,400,150,,,,,,
        plates,2,shallow_plate,,160,,,,,,
        plates,3,shallow_plate,,,340,极限值,,,,
        third,1,pile,3000,1000,,,,,,
        swapped,1,pile,1000,2000,,,,,,
        lengths,1,pile,2000,,,,600,,20,
        lengths,2,pile,2100,,,,600,,26,
        shapes,1,pile,2000,,,,500,,,
        shapes,2,pile,2100,,,,,500,,
        areas,1,shallow_plate,200,,,,,,,0.25
        areas,2,shallow_plate,210,,,,,,,0.5
        """,
    )
    paper = {"test": range(5), "Qu (kN)": [1900, 2043, 2106, 2110, 2650]}
    lab.deliver("T/paper.csv", pd.DataFrame({"group": "paper", "kind": "pile"} | paper))
    day = [*TIMES, 720, 1380, 1440]
    lab.deliver("T/day.csv", timed("day", "单桩", 0.3, day))
    lab.deliver("T/plate-day.csv", timed("plate day", "浅层平板", 0.2, day))
    bend = timed("bend", "单桩", 2, TIMES)
    bend.loc[bend["历时(min)"] > 5, "荷载(kN)"] = None
    lab.deliver("T/bend.csv", bend).deliver("T/plate.ags", plate_ags())
    lab.deliver(
        "T/required.csv",
        """
        组号,桩号,单桩承载力特征值(kN),最大试验荷载(kN)
        required,1,1000,2000
        required,2,1000,1600
        proven,1,900,2000
        """,
    )
    steps = {"Load (kN)": [500, 1000, 1500, 2000], "Settlement (mm)": [2, 4, 7, 16]}
    held = {"Group": "held", "Pile No": "held", "Duration (h)": [2, 2, 2, 24]}
    lab.deliver("T/held.csv", pd.DataFrame(steps | held))
    lab.run()
    return lab


def group(lab, name, columns=VALUES):
    (row,) = lab.rows(f"SELECT {columns} FROM bearing_capacity_results WHERE group_id = ?", name)
    return row


def test_the_cases(results_night):
    def of(project, table, columns):
        return results_night.rows(f"SELECT {columns} FROM {table} WHERE project = ?", project)

    assert of("plate-ultimate", "bearing_capacity_results", VALUES) == [(210, 105)]
    assert of("pile-knee", "load_test_results", VALUES) == [(1600, 800)] * 2
    mixed = of("pile-mixed-sizes", "bearing_capacity_results", f"status, {VALUES}")
    assert mixed == [("group_sizes_differ", None, None)]
    piles = of("pile-mixed-sizes", "load_test_results", "diameter_mm, capacity")
    assert sorted(piles) == [(500, 1800), (600, 2250), (600, 2340)]
    assert ("group_sizes_differ",) in of("pile-mixed-sizes", "review_findings", "code")


@pytest.mark.parametrize("header", ULTIMATE + CHARACTERISTIC)
def test_a_header_says_which_value_it_holds(header):
    basis = "ultimate" if header in ULTIMATE else "characteristic"
    field = f"{basis}_capacity_{'kpa' if 'kPa' in header else 'kn'}"
    assert rows(read(f"group,test,kind,{header}\nG,1,pile,200"), "load_test", field) == [200]


def test_the_plain_capacity_keeps_its_column_and_its_unit_setting():
    reading = read("组号,桩号,极限承载力\nG,1,2", units={"capacity_kn": "MN"})
    assert rows(reading, "load_test", "capacity_kn", "ultimate_capacity_kn") == [(2000, 2000)]


def test_an_unreadable_time_or_single_size_costs_no_rows():
    for text in (
        "组号,桩号,荷载(kN),时间,沉降(mm)\nG,1,100,08:30,1\nG,1,200,09:30,2",
        "组号,桩号,桩径(mm),极限承载力(kN)\nG,1,见图,2000\nG,2,见图,2100",
    ):
        assert [note.code for note in read(text).notes] == ["not_a_number"]
        assert (bool(lost(read(text))), quarantine(read(text))) == ("见图" in text, [])
    assert quarantine(read("组号,桩号,桩径(mm),极限承载力(kN)\nG,1,大,2000\nG,2,小,2100"))


@pytest.mark.parametrize(
    ("title", "header", "cell", "kind"),
    [
        ("", "试验类型", "单桩复合地基静载试验", "composite"),
        ("", "Test type", "shallow plate", "shallow_plate"),
        ("", "Test type", "Static load test", "pile"),
        ("", "试验类型", "", "pile"),
        ("", "备注", "正常", "pile"),
        ("复合地基静载试验汇总表\n", "备注", "", "composite"),
        ("复合地基增强体单桩静载试验汇总表\n", "备注", "", "pile"),
        ("", "试验类型", "单桩竖向抗拔静载试验", None),
        ("", "Test type", "Lateral", None),
        ("", "检测项目", "抗拔", None),
        ("单桩水平静载试验汇总表\n", "备注", "", None),
        ("试验类型:抗拔\n", "备注", "", None),
    ],
)
def test_pile_numbers_do_not_override_the_stated_kind(title, header, cell, kind):
    reading = read(f"{title}组号,桩号,{header},极限承载力(kN)\nG,1,{cell},2000")
    assert [code for *_, code in quarantine(reading)] == ["not_a_compression_test"] * (not kind)
    assert not kind or rows(reading, "load_test", "test_kind") == [kind]


@pytest.mark.parametrize(
    "header",
    [
        "Working load (kN)",
        "Capacity (kN) (required)",
        "承载力特征值(kN)(设计值)",
        "Ra (kN) (设计要求)",
    ],
)
def test_a_design_load_is_no_result(header):
    assert rows(read(f"组号,桩号,{header}\nG,1,1000"), "load_test", "test_id") == []


def test_a_capacity_above_the_test_load_is_withheld(twins):
    query = "SELECT status, capacity FROM load_test_results WHERE group_id = 'required'"
    assert set(twins.rows(query)) == {("ok", 2000), ("capacity_above_test_load", None)}
    assert group(twins, "required", f"status, {VALUES}") == ("capacity_above_test_load", None, None)
    assert group(twins, "proven") == (1800, 900)


@pytest.mark.parametrize(
    ("header", "cell", "widths"),
    [
        ("桩径(mm)", "Φ400", (400, None)),
        ("桩径", "Ø400mm", (400, None)),
        ("Diameter", "400", (400, None)),
        ("Diameter", "0.6", (600, None)),
        ("Diameter", "60", (None, None)),
        ("设计桩径(m)", "0.8", (800, None)),
        ("截面尺寸(mm)", "350×350", (None, 350)),
        ("截面尺寸(mm)", "φ500", (500, None)),
        ("桩型", "PHC-500(125)AB", (500, None)),
        ("Pile type", "Precast 275x275", (None, 275)),
        ("桩型", "灌注桩", (None, None)),
    ],
)
def test_widths_as_testers_write_them(header, cell, widths):
    reading = read(f"组号,桩号,{header},极限承载力(kN)\nG,1,{cell},2000")
    assert rows(reading, "load_test", "diameter_mm", "side_mm") == [widths]


@pytest.mark.parametrize(
    ("headers", "cells", "minutes"),
    [
        ("本级历时(min)", "120", 120),
        ("时间,本级历时(h)", "08:30,2", 120),
        ("本级历时(min),累计历时(min)", "120,240", 240),
    ],
)
def test_a_steps_duration_serves_for_the_time(headers, cells, minutes):
    reading = read(f"组号,桩号,荷载(kN),沉降(mm),{headers}\nG,1,100,1,{cells}")
    assert rows(reading, "load_curve", "time_min") == [minutes]


@pytest.mark.parametrize(
    ("name", "values", "flags"),
    [
        ("pile ultimate", (210, 105), []),
        ("pile allowable", (210, 105), ["ultimate_from_characteristic"]),
        ("pile unsaid", (210, 105), ["assumed_ultimate"]),
        ("plate ultimate", (210, 105), ["characteristic_from_ultimate"]),
        ("plate allowable", (None, 105), []),
        ("plate unsaid", (None, 210), ["assumed_characteristic"]),
        ("either", (2100, 1050), ["ultimate_from_characteristic"]),
        ("plates", (None, 160), ["characteristic_from_ultimate"]),
        ("third", (3000, 1000), ["fewer_than_three_tests"]),
        ("swapped", (1000, 500), ["fewer_than_three_tests"]),
    ],
)
def test_ultimate_and_characteristic_values(twins, name, values, flags):
    assert group(twins, name, f"{VALUES}, flags") == (*values, flags)


@pytest.mark.parametrize("name", ["lengths", "shapes", "areas"])
def test_sizes_are_not_mixed(twins, name):
    assert group(twins, name, "status, adopted_capacity") == ("group_sizes_differ", None)


def test_only_faults_are_findings(twins):
    found = twins.rows("SELECT code, count(*) FROM review_findings GROUP BY 1 ORDER BY 1")
    expected = {"capacity_above_test_load": 1, "characteristic_above_half": 1}
    assert dict(found) == expected | {"group_sizes_differ": 3}


def test_dixons_q_is_the_papers(twins):
    assert group(twins, "paper", "dixon_q, dixon_q_critical") == approx((0.72, 0.642))
    tested = twins.rows("""SELECT capacity, dixon_q, dixon_q_critical FROM load_test_results
        WHERE group_id = 'paper' AND dixon_q IS NOT NULL ORDER BY 1""")
    expected = [(1900, 143 / 210, 0.765), (2110, 4 / 210, 0.765), (2650, 0.72, 0.642)]
    assert tested == [approx(row) for row in expected]


@pytest.mark.parametrize(
    ("test", "rule", "ultimate"),
    [
        ("day", "unstable_after_24h", 400),
        ("held", "unstable_after_24h", 1500),
        ("bend", "log_time_bend", 400),
        ("plate day", "unstable_after_24h", 400),  # On a square metre.
        ("A_1.00_1", "unstable_after_24h", 400 / 0.50265),
    ],
)
def test_time_readings_decide(twins, test, rule, ultimate):
    query = f"SELECT failure_rule, {VALUES} FROM load_test_results WHERE test_id = ?"
    assert twins.rows(query, test) == [(rule, approx(ultimate, 1e-4), approx(ultimate / 2, 1e-4))]


@pytest.mark.parametrize("form", [("ags",), ("xlsx", "--language", "zh")], ids=lambda f: f[0])
def test_everything_survives_an_export(twins, tmp_path, form):
    other = read_back(twins, tmp_path, "--format", *form)
    for table in ("load_test_results", "bearing_capacity_results"):
        query = f"""SELECT group_id, status, flags, rule, round(ultimate_capacity, 1),
            round(characteristic_capacity, 1) FROM {table} ORDER BY ALL"""
        assert other.rows(query) == twins.rows(query)
    assert not any(map(ags_errors, other.inbox.glob("*.ags")))


def test_the_figures_show_the_failed_step_and_dixons_q(twins):
    figures = stored(twins)
    time, settlement = Chart(only(figures, "load_curve", test_id="bend"), 1).points(Pen(RED, 2.6))
    assert (10**time, settlement) == (approx(TIMES), approx([10 + t / 30 for t in TIMES]))
    paper = only(figures, "load_group", group="paper")
    assert (listed(paper, "Dixon's Q"), listed(paper, "Critical Q")) == ("0.720", "0.642")
