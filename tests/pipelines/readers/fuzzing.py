"""Mutation fuzzing of every format through `read_file`.

    python -m tests.pipelines.readers.fuzzing SECONDS [SEED]

A failing input is written to a temporary folder, and the exit status is 1.
"""

import faulthandler
import os
import random
import re
import sys
import tempfile
import time
import zipfile
from collections import Counter
from pathlib import Path, PurePosixPath

from pipelines.readers.files import read_file
from pipelines.readers.options import ReadingOptions
from tests.pipelines.readers.books_support import BOOKS, html, unzipped, xlsx, zipped

CASES = Path(__file__).parents[2] / "cases" / "sheets"
SLOW_SECONDS, HUNG_SECONDS, MOST_BYTES = 5, 60, 3_000_000_000
_NUMBERS = [b"", b"0", b"-1", b"65536", b"1048576", b"9" * 30, b"1e999", b"nan", b"1.600", b"5%"]
_PIECES = [*(bytes([sign]) for sign in b'\0\xff\n"<>&,;%#'), b"\xff" * 4, bytes(4), "²孔".encode()]


def seeds():
    """By format, healthy files."""
    found = {name: [make()] for name, make in BOOKS.items()} | {"html": [html()]}
    for path in sorted(CASES.iterdir()):
        if path.suffix not in (".md", ".toml"):
            found.setdefault(path.suffix[1:], []).append(path.read_bytes())
    inner = zipped({"b.csv": found["csv"][0]})
    found["zip"].append(zipped({"孔/a.xlsx": xlsx(), "inner.zip": inner, "c.ags": found["ags"][0]}))
    return found


def mutated(data, rng):
    """A zip is mostly changed within, or its checksums would turn every change away."""
    if data.startswith(b"PK") and rng.random() < 0.85:
        parts = unzipped(data)
        weights = [0.1 if re.search("theme|docProps|Types", name) else 1 for name in parts]
        [name] = rng.choices(list(parts), weights)
        return zipped(parts | {name: mutated(parts[name], rng)}, zipfile.ZIP_STORED)
    data = bytearray(data)
    # In a compound file a shift moves every sector.
    in_place = data.startswith(b"\xd0\xcf")
    for _ in range(rng.choice((1, 1, 2, 4, 12))):
        at, way = rng.randrange(len(data) + 1), rng.randrange(4 if in_place else 8)
        end = at + rng.randrange(1, 60)
        if way < 2:
            data[at : at + 1] = rng.randbytes(1)
        elif way < 4:
            piece = rng.choice(_PIECES)
            data[at : at + len(piece)] = piece
        elif way < 6 and (number := re.compile(rb"\d+").search(bytes(data), at)):
            data[number.start() : number.end()] = rng.choice(_NUMBERS)
        elif way == 6:
            data[at:end] = data[at:end] * rng.choice((0, 2, 20))
        elif rng.random() < 0.3:
            del data[at:]
    return bytes(data)


def trials(seed):
    """Each format in turn, without end: its name and a damaged file."""
    rng, healthy = random.Random(seed), seeds()
    while True:
        for name, files in healthy.items():
            yield name, mutated(rng.choice(files), rng)


def failure(data):
    """What went wrong, if anything did."""
    start = time.process_time()
    reading = read_file(data, PurePosixPath("site/file"), ReadingOptions())
    if time.process_time() - start > SLOW_SECONDS:
        return "too slow"
    if not reading.records and not any(note.lost for note in reading.notes):
        return "neither read nor refused"
    return next((note.message for note in reading.notes if note.code == "unreadable_file"), None)


def main(seconds, seed=0):
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
        os.nice(10)
    folder, tried, failures = Path(tempfile.mkdtemp(prefix="fuzz-")), Counter(), set()
    end = time.monotonic() + seconds
    print(f"The input being read is {folder / 'last'}", flush=True)
    for name, data in trials(seed):
        if time.monotonic() > end:
            break
        tried[name] += 1
        (folder / "last").write_bytes(data)
        faulthandler.dump_traceback_later(HUNG_SECONDS, exit=True)
        if (found := failure(data)) and (name, found[:60]) not in failures:
            failures.add((name, found[:60]))
            print((folder / "last").rename(folder / f"{tried.total()}.{name}"), found, flush=True)
    faulthandler.cancel_dump_traceback_later()
    print(f"{tried.total()} files in {len(tried)} formats, {len(failures)} kinds of failure")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
