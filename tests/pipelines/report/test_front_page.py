import pandas as pd
import pytest
from scipy.stats import linregress

from tests.lab import pairs

HEADER = "project,sample_id,water_content_pct\n"


def test_the_sample_night(reader, sample_night):
    reader.open(sample_night)
    files = [path for path in sample_night.inbox.rglob("*") if path.is_file()]
    verdict = reader.text("main > section:first-child")
    assert verdict.startswith("This night needs you 1 Cells in quarantine")
    assert f"Files arrived: {len(files)}." in verdict
    (cell,) = reader.rows("#quarantine")
    assert cell[:5] == ["synthetic-site/index.csv new", "D20", "BH3-7", "Water content", "-1"]
    assert "Asia/Shanghai" in reader.text("h1")
    reader.follow("#review", "BH1-5")
    assert reader.column("index_results", "subject") == ["BH1-5"]


def test_the_verdict_follows_the_nights(reader, lab):
    lab.run()
    reader.open(lab)
    assert reader.text("#verdict") == "Nothing new needs you No new file arrived."

    lab.deliver("scan.pdf", b"%PDF\0\1\2").deliver("a.csv", HEADER + "P,A,20\nP,B,wet\n").run()
    reader.open(lab)
    assert reader.text("#verdict") == (
        "This night needs you 1 Files refused or read in part 1 Cells in quarantine "
        "Files arrived: 2. Rows: 2 read, 1 accepted, 1 quarantined."
    )
    ((file, state, _, remedy),) = reader.rows("#unread")
    assert file.startswith("scan.pdf new") and state == "refused" and ".xlsx or CSV" in remedy

    lab.deliver("a.csv", HEADER + "P,A,20\nP,B,21\n").run()
    reader.open(lab)
    assert reader.text("#verdict h2") == "Nothing new needs you"
    assert "unread files 1, quarantined cells 0" in reader.text("#verdict")
    assert reader.rows("#arrived") == [["a.csv", "read", "2", "2", "0"]]

    lab.change("withdraw", reader.text("#unread code"))
    reader.open(lab)
    assert reader.rows("#unread") == []
    assert "scan.pdf" in reader.text("#actions")


def test_a_night_whose_report_failed_is_in_the_next_report(reader, lab):
    lab.deliver("a.csv", HEADER + "P,A,20\n").run()
    obstacle = lab.out / "report" / "index.html"
    obstacle.unlink()
    obstacle.mkdir()
    lab.deliver("b.csv", HEADER + "P,B,wet\n").run(exit_code=1)
    obstacle.rmdir()
    lab.deliver("c.csv", HEADER + "P,C,22\n").run()
    reader.open(lab)
    assert reader.text("h1").startswith("Nights 2 to 3")
    assert reader.text("#verdict h2") == "This night needs you"
    assert [row[0] for row in reader.rows("#arrived")] == ["b.csv", "c.csv"]


def test_a_refit_is_set_beside_the_equation_before_it(reader, lab):
    first, second = pairs("A", 40, 1), pairs("B", 40, 2, intercept=5.5)
    second.loc[0, ["liquid_limit_pct", "plastic_limit_pct"]] = 40, 33
    lab.deliver("a.csv", first).run()
    lab.deliver("b.csv", second).run()
    old, new = (f"wP = {fit.intercept:.2f} + {fit.slope:.3f} wL" for fit in fits(first, second[1:]))
    reader.open(lab)
    assert reader.rows("#equations") == [
        ["North", "76 g cone 10 mm", f"{new} v2", "in force", old, f"{new} v2"]
    ]

    reader.follow("#equations", "North")
    both = fits(first, second[1:])[1]
    errors, anova, screened, history = (
        reader.rows(f"table:nth-of-type({number})") for number in (1, 2, 3, 4)
    )
    assert {row[0]: row[1] for row in errors} == {"All": "80", "A": "40", "B": "40"}
    assert [row[2] for row in anova] == ["1", "77", "78"]
    f_statistic = float(anova[0][4].replace(",", ""))
    assert f_statistic == pytest.approx((both.slope / both.stderr) ** 2, abs=0.05)
    assert [row[:4] for row in screened] == [["B", "S0", "40.0", "33.0"]]
    assert [row[:3] for row in history] == [["2", "2", new], ["1", "1", old]]


def fits(first, second):
    tables = first, pd.concat([first, second])
    return [linregress(rows["liquid_limit_pct"], rows["plastic_limit_pct"]) for rows in tables]
