"""Kills, full disks, open viewers and rival runs, with real processes."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import numpy as np
import pytest

from pipelines.night import intake
from pipelines.store.folder import OutputFolder
from tests.lab import Lab, compression, pairs
from tests.pipelines.night import unruly

KILLED = [sys.executable, Path(__file__).with_name("killed_run.py")]
KILL_POINTS = 20


def outputs(lab):
    pictures = {p.relative_to(lab.out): p.read_bytes() for p in lab.out.rglob("*.png")}
    pages = {p.relative_to(lab.out) for p in (lab.out / "report").rglob("*.*")}
    history = lab.rows("FROM history.plastic_limit_models ORDER BY ALL")
    return lab.state(), history, pictures, pages


@pytest.fixture(scope="module")
def evening(tmp_path_factory):
    """A lab after its first night, with the second night's files waiting."""
    lab = Lab(tmp_path_factory.mktemp("evening"))
    lab.deliver("a.csv", compression("A")).deliver("north.csv", pairs("N", 40, 1)).run(figures=True)
    lab.deliver("a.csv", compression("A", pc=100)).deliver("more.csv", pairs("M", 40, 2))
    lab.deliver(
        "e.csv", "region,sample_id,liquid_limit_pct,ll_method\nNorth,1,40,cone76_10mm\nNorth,2,x,"
    )
    return lab


def copy_of(lab, folder):
    shutil.copytree(lab.out.parent, folder / "lab", ignore=shutil.ignore_patterns("inbox"))
    copy = Lab(folder / "lab")
    copy.inbox = lab.inbox
    return copy


@pytest.fixture(scope="module")
def undisturbed(evening, tmp_path_factory):
    lab = copy_of(evening, tmp_path_factory.mktemp("undisturbed"))
    printed, _ = lab.start(program=[*KILLED, 0]).communicate()
    lab.writes = printed.split("writes:")[1].split()
    assert lab.state() != evening.state()
    return lab


@pytest.mark.parametrize("point", range(KILL_POINTS))
def test_a_kill_leaves_one_whole_state_and_the_next_run_finishes(
    evening, undisturbed, tmp_path, point
):
    # Half the kills fall among the statements and half among the files: archive to report.
    kind = ("sql", "file")[point % 2]
    places = np.flatnonzero(np.array(undisturbed.writes) == kind) + 1
    fatal = places[round(point // 2 * (len(places) - 1) / (KILL_POINTS // 2 - 1))]
    lab = copy_of(evening, tmp_path)
    run = lab.start(program=[*KILLED, fatal])
    assert "writes:" not in run.communicate()[0]
    assert lab.state() in (evening.state(), undisturbed.state())
    lab.run(figures=True)
    assert outputs(lab) == outputs(undisturbed)


@pytest.mark.parametrize("limit", [500, 30_000, 1_000_000])
def test_a_full_disk_fails_plainly_and_the_next_run_finishes(evening, undisturbed, tmp_path, limit):
    resource = pytest.importorskip("resource", reason="needs a limit on file size")
    lab = copy_of(evening, tmp_path)
    run = lab.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    printed, _ = run.communicate()
    assert run.returncode == 1
    assert "earlier results stand" in printed
    assert "Traceback" not in printed
    assert lab.state() == evening.state()
    lab.run(figures=True)
    assert outputs(lab) == outputs(undisturbed)


def test_files_queued_before_a_kill_need_not_stay_in_the_inbox(evening, undisturbed, tmp_path):
    lab = copy_of(evening, tmp_path)
    lab.start(program=[*KILLED, len(undisturbed.writes) // 4]).communicate()
    assert "not yet published" in lab.command("status")
    lab.command("publish")
    assert lab.state() == undisturbed.state()


@contextmanager
def viewer(lab):
    """Another process with the database open for writing. It runs each line that it is sent."""
    script = """import duckdb, sys
connection = duckdb.connect(sys.argv[1])
for line in sys.stdin:
    print(connection.execute(line).fetchall(), flush=True)
connection.close()"""
    arguments = [sys.executable, "-c", script, lab.out / "lab.duckdb"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(arguments, **pipes) as process:

        def ask(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        yield ask


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not replace an open file")
def test_a_viewer_that_writes_costs_neither_the_night_nor_its_own_work(
    evening, undisturbed, tmp_path
):
    lab = copy_of(evening, tmp_path)
    with viewer(lab) as ask:
        ask("CREATE TABLE notes AS SELECT 'mine' AS note")
        assert "Samples" in lab.command("status")
        assert "set-aside" in lab.run()
        assert lab.state() == undisturbed.state()
        assert ask("SELECT count(*) FROM samples") == "[(41,)]"
    assert lab.state() == undisturbed.state()
    (kept,) = (lab.out / "set-aside").glob("*.duckdb")
    with duckdb.connect(kept) as connection:
        assert connection.sql("FROM notes").fetchall() == [("mine",)]
    assert "set-aside" not in lab.run()


def test_results_wait_where_an_open_file_cannot_be_replaced(
    evening, undisturbed, tmp_path, monkeypatch
):
    lab, replace = copy_of(evening, tmp_path), Path.replace

    def as_on_windows(path, target):
        if Path(target).name == "lab.duckdb":
            raise PermissionError(13, "The process cannot access the file")
        return replace(path, target)

    with monkeypatch.context() as patched:
        patched.setattr(Path, "replace", as_on_windows)
        assert "cannot be replaced" in lab.run()
    assert lab.state() == evening.state()
    assert "not yet published" in lab.command("status")
    lab.command("publish")
    assert lab.state() == undisturbed.state()
    assert "not yet published" not in lab.command("status")


def test_a_second_run_stops_with_a_message(evening, tmp_path):
    lab = copy_of(evening, tmp_path)
    with OutputFolder(lab.out).locked(0):
        second = lab.start(*lab.settings("[night]\nwait_seconds = 0.2"))
        assert "another geocore run" in second.communicate()[0]
    assert second.returncode == 1


def test_either_database_file_can_be_made_from_the_other(evening, undisturbed, tmp_path):
    lab = copy_of(evening, tmp_path)
    shutil.rmtree(lab.out / "store")
    lab.run()
    assert lab.state() == undisturbed.state()
    (lab.out / "lab.duckdb").unlink()
    lab.run()
    assert lab.state() == undisturbed.state()


def test_a_nul_in_an_id_stops_no_night(lab):
    circles = "T1\0,CU,100,310\nT1,CU,200,520\nT1,CU,300,760\n"
    lab.deliver("a.csv", "sample_id,test_type,sigma3_kpa,sigma1_kpa\n" + circles)
    samples = "".join(f"NO,{n},{name},K1,2.0\nWL,26.0,1.9\n" for n, name in enumerate(["A\0", "B"]))
    lab.deliver("b.ktg", "1,P,2024,3,5,x\n" + samples).run()
    assert lab.rows("SELECT sample_id, n_circles FROM triaxial_results") == [("T1", 3)]
    assert lab.rows("SELECT sample_id FROM index_results ORDER BY ALL") == [("A",), ("B",)]


def test_a_file_that_goes_wrong_is_refused_by_name_and_the_rest_go_on(lab, monkeypatch):
    def deliver(*names):
        for name in names:
            lab.deliver(f"{name}.csv", f"project,sample_id,water_content_pct\nP,{name},20\n")

    monkeypatch.setattr(intake, "read_files", unruly.read_files)
    deliver("unchecked", "a", "odd", "unstored")
    assert "unchecked.csv: An unexpected error" in lab.run()
    monkeypatch.setattr(intake, "CHUNK_FILES", 1)
    deliver("c", "kills")
    assert "2 read, 1 refused" in lab.run("--workers", 2)
    assert lab.rows("SELECT source_file, code FROM source_notes WHERE lost ORDER BY ALL") == [
        ("kills.csv", "worker_died"),
        ("unchecked.csv", "unreadable_file"),
        ("unstored.csv", "unreadable_file"),
    ]
    read = lab.rows("SELECT sample_id[:4], water_content_pct FROM index_results ORDER BY ALL")
    assert read == [("Sone", 20), ("a", 20), ("c", 20), ("yyyy", 30)]
    (page,) = (lab.out / "report" / "files").glob("odd*")
    assert "<script>" not in page.read_text("utf-8") and page.stat().st_size < 60_000
    lab.command("export", "--project", "odd", "--format", "xlsx")
