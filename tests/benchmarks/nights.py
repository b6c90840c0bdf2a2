"""Whole processes: first loads, and a night onto an archive."""

import shutil
import subprocess
import sys
import time
from contextlib import suppress
from statistics import median_low
from typing import NamedTuple

import psutil

from tests.benchmarks.inboxes import write_inbox, write_workbook
from tests.lab import GEOCORE

READ_CSV = """import pathlib, sys, pandas
for path in pathlib.Path(sys.argv[1]).iterdir():
    pandas.read_csv(path)"""


class Cost(NamedTuple):
    seconds: float
    gigabytes: float

    def __str__(self):
        return f"{self.seconds:.1f} s and {self.gigabytes:.2f} GB"


def _cost(*command):
    """The time, and the peak resident memory of the process and its workers together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = process, *process.children(recursive=True)
            peak = max(peak, sum(member.memory_info().rss for member in family))
            process.wait(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.perf_counter() - start, peak / 1e9)


def _inbox(folder, *size, **options):
    write_inbox(folder, *size, **options)
    time.sleep(3)  # or the run would wait for the files to settle
    return folder


def _load(inbox, out, *words):
    shutil.rmtree(out, ignore_errors=True)
    return _cost(*GEOCORE, "run", inbox, "--out", out, *words)


def _ratio(title, target, cost, base):
    return title, target, cost.seconds / base.seconds, f"{cost}, against {base.seconds:.1f} s"


def measure(scratch, samples):
    """The archive has ten times `samples`."""
    few, out, archive = _inbox(scratch / "few", samples, 50), scratch / "out", scratch / "archive"
    reading = median_low(_cost(sys.executable, "-c", READ_CSV, few) for _ in range(3))
    first = median_low(_load(few, out, "--no-figures") for _ in range(3))
    yield _ratio(f"First load of {samples:,}, against `read_csv`", "≤ 20; 2 GB", first, reading)

    write_workbook(scratch / "workbook", samples // 2)
    time.sleep(3)
    workbook = _load(scratch / "workbook", out, "--no-figures")
    title = f"A workbook of {samples // 2:,} rows by 30 columns, against the first load"
    yield _ratio(title, "≤ 1; 0.6 GB", workbook, first)

    many = _load(_inbox(scratch / "many", samples, 5000), out, "--no-figures")
    yield _ratio(f"{samples:,} in 5,000 files, against 50", "≤ 3", many, first)

    large = _load(_inbox(scratch / "large", 10 * samples, 50), archive, "--no-figures")
    yield _ratio(f"First load of {10 * samples:,}, against {samples:,}", "≤ 12; 6 GB", large, first)

    nights = [
        _inbox(scratch / f"night{n}", 1000, 8, first=10 * samples + 1000 * n) for n in range(3)
    ]
    onto_archive = median_low(_cost(*GEOCORE, "run", night, "--out", archive) for night in nights)
    onto_none = median_low(_load(night, out) for night in nights)
    title = f"A night of 1,000 with figures onto {10 * samples:,}, against onto none"
    yield _ratio(title, "≤ 1.5", onto_archive, onto_none)
