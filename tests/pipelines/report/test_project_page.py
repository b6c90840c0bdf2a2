import pandas as pd
import pytest

from tests.lab import ROOT, compression

SITE = ROOT / "data" / "inbox" / "synthetic-site"


@pytest.fixture
def site(reader, sample_night):
    reader.open(sample_night, projects="synthetic-site")
    return reader


def test_every_page_of_the_sample_report_opens(reader, sample_night):
    files = list((sample_night.out / "report").rglob("*.html"))
    assert {file.parent.name for file in files} == {"report", "files", "projects", "regions"}
    for file in files:
        reader.page.goto(file.as_uri())
        assert reader.rows("main"), file.name


def test_a_result_shows_what_was_delivered_and_where(site):
    delivered = pd.read_csv(SITE / "index.csv").query("water_content_pct > 0")
    water = site.by_subject("index_results", "water_content_pct")
    source = site.by_subject("index_results", "source")
    for row in delivered.itertuples():
        assert float(water[row.sample_id]) == row.water_content_pct
        assert source[row.sample_id] == f"synthetic-site/index.csv › row {row.Index + 2}"


def test_a_search_narrows_every_table_and_can_be_cleared(site):
    everything = site.column("index_results", "subject")
    site.search("bh2 SILTY", "index_results", 3)
    assert site.column("index_results", "subject") == ["BH2-1", "BH2-2", "BH2-3"]
    assert site.column("direct_shear_results", "subject") == ["BH2-1", "BH2-3"]
    assert site.page.is_hidden("#grading_results")
    site.search("no such sample", "index_results", 0)
    assert "Nothing matches." in site.text("main")
    site.search("", "index_results", len(everything))
    assert site.column("index_results", "subject") == everything


def test_numbers_sort_by_value_with_blanks_last(site):
    site.sort("index_results", "depth_m")
    depths = [float(text) for text in site.column("index_results", "depth_m")]
    assert depths == sorted(depths) and depths[0] < 2 < 10 < depths[-1]
    for descending in (False, True):
        site.sort("index_results", "void_ratio")
        # One sample has no density, and another's water content is in quarantine.
        *values, blank, other = site.column("index_results", "void_ratio")
        assert blank == other == "" and values == sorted(values, key=float, reverse=descending)


def test_estimates_and_lower_bounds_are_marked_and_measurements_are_not(site):
    delivered = pd.read_csv(SITE / "index.csv").query("water_content_pct > 0")
    unmeasured = set(delivered.loc[delivered["plastic_limit_pct"].isna(), "sample_id"])
    for name in ("plastic_limit_pct", "plasticity_index", "liquidity_index"):
        cells = site.by_subject("index_results", name)
        assert {sample for sample, text in cells.items() if "estimated" in text} == unmeasured
    ultimate = site.by_subject("load_test_results", "ultimate_capacity", key="test_id")
    assert (ultimate["TP1"], ultimate["TP3"]) == ("2100", "≥ 2400 lower bound")


def test_a_missing_result_has_a_numbered_reason(site):
    number = site.by_subject("oedometer_results", "notes")["BH3-1"]
    assert site.by_subject("oedometer_results", "pc_kpa")["BH3-1"] == ""
    assert f"{number} The test has too few first loads" in site.text("#oedometer_results .legend")


def test_the_plasticity_chart_has_a_point_per_sample_and_hollow_estimates(site):
    cells = site.column("index_results", "plasticity_index")

    def points(kind):
        return site.page.get_attribute(f"#plasticity_chart .points{kind}", "d").count("M")

    assert points(".hollow") == sum("estimated" in text for text in cells) > 0
    assert points(".hollow") + points(":not(.hollow)") == len(cells)
    assert "Water content (%)" in site.text("#against_depth")


def test_layer_statistics_agree_with_the_delivered_values(site):
    # Layer 1 ends at 6 m in every borehole.
    water = pd.read_csv(SITE / "index.csv").query("depth_m < 6")["water_content_pct"]
    names = ("layer", "property", "n", "mean")
    first = [site.column("layer_statistics", name)[0] for name in names]
    assert first == ["1 silty clay", "Water content (%)", str(len(water)), f"{water.mean():.1f}"]


def test_figure_links_come_with_the_figures_and_staff_changes_are_marked(reader, lab):
    faulty = compression("B").astype({"void_ratio": object})
    faulty.loc[1, "void_ratio"] = "smudged"
    lab.deliver("tests.csv", pd.concat([compression("A"), faulty])).run()
    lab.change("override", "P", "A", "--pc", 150)
    reader.open(lab, projects="P")
    assert reader.column("oedometer_results", "subject") == ["A", "B incomplete"]
    assert reader.column("oedometer_results", "pc_kpa")[0].startswith("150 overridden computed")
    # The override drew its own figure; the night drew none.
    assert reader.column("oedometer_results", "figure") == ["view", ""]
    assert "geocore figures --project P" in reader.text(".notice")

    lab.command("figures", "--project", "P", "--workers", 1)
    reader.page.reload()
    assert reader.column("oedometer_results", "figure") == ["view", "view"]
    assert reader.page.locator(".notice").count() == 0
    reader.follow("#oedometer_results", "view")
    assert "/oedometer/A-" in reader.page.url
    assert reader.page.evaluate("document.images[0].naturalWidth") > 500


def test_a_large_project_is_paged_and_a_night_rewrites_one_of_its_parts(reader, lab):
    def samples(numbers):
        ids = [f"S{number:05d}" for number in numbers]
        water = [10 + number / 500 for number in numbers]
        return pd.DataFrame({"project": "P", "sample_id": ids, "water_content_pct": water})

    def parts():
        return {f.name: f.stat().st_mtime_ns for f in lab.out.glob("report/projects/*.js")}

    lab.deliver("first.csv", samples(range(4500))).run()
    before = parts()
    lab.deliver("second.csv", samples([20000])).run()
    assert len(before) == 2 and len(parts().items() - before.items()) == 1

    reader.open(lab, projects="P")
    reader.page.click("#index_results .pager button:text('Next')")
    assert reader.column("index_results", "subject") == [f"S{n:05d}" for n in range(25, 50)]
    assert "26–50 of 4,501" in reader.text("#index_results .pager")
    reader.search("second.csv", "index_results", 1)
    assert reader.by_subject("index_results", "water_content_pct") == {"S20000": "50.0"}

    (lab.out / "report" / "projects" / min(before)).unlink()
    reader.page.reload()
    assert "the tables are incomplete" in reader.text(".notice")
    reader.faults.clear()
    lab.run()
    assert parts().keys() == before.keys()


def test_the_plasticity_chart_and_the_page_follow_the_projects_practice(reader, lab):
    limits = pd.DataFrame({"sample_id": ["A", "B"], "liquid_limit_pct": [45, 60], "pl": 22})
    lab.deliver("P/a.csv", limits.assign(ll_method=["cone80_20mm", "cone76_10mm"]))
    for practice, source, zones in [
        ("astm", "ASTM D2487", "CL ML CH MH"),
        ("bs", "BS 5930", "CL ML CI MI CH MH CV MV CE ME"),
    ]:
        lab.run(*lab.settings(f"[[rules]]\npractice = '{practice}'"))
        reader.open(lab, projects="P")
        assert f"Practice: {practice.upper()}, from the settings" in reader.text("#project")
        own, at_10_mm = reader.page.locator("#plasticity_chart figure").all()
        assert " ".join(own.locator(".zone").all_text_contents()) == zones
        assert source in own.inner_text() and "GBJ 145" in at_10_mm.inner_text()
        assert [chart.locator(".points").count() for chart in (own, at_10_mm)] == [1, 1]
