"""A reading task that goes wrong as each file's name says. Workers import it."""

import os
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa

from pipelines.night.reading_task import assess
from pipelines.readers.fates import Fate, Ledger
from pipelines.readers.files import read_file
from pipelines.readers.reading import BadCell, Column, Note, Reading, Records

ODD = "a\0b\ud800<script>" + "x" * 100_000


def odd():
    """Text and numbers that Arrow, pandas or a page might choke on."""
    rows, texts = [2**62, 2**62 + 1, 2**62 + 2], ["S\0one", "S\0two", "y" * 100_000]
    shared = {"source_row": rows, "project": ["odd\0"] * 3, "sample_id": texts}
    index = pa.table(shared | {"water_content_pct": [20, np.inf, 30], "layer": texts})
    kept = pa.table(shared | {"name": texts, "text": texts, "value": [1e308, 0, -np.inf]})
    ledger = Ledger(ODD, [pa.array(texts)], np.array(rows), np.array([16_000]), {(2**62, 0): ODD})
    ledger.fates[:] = Fate.USED
    bad = [BadCell(0, "density_g_cm3", ODD, "not_a_number", ODD)]
    return Reading(
        [Records("index", ODD, index, bad), Records("other", ODD, kept)],
        3,
        [Note("rows_passed_over", ODD, ODD)],
        [Column(ODD, "A", ODD, "", "", 1, "layer", f'columns."{ODD}" = "layer"')],
        ledgers=[ledger],
    )


def read_files(task):
    readings = {}
    for key, (name, content) in task.files.items():
        readings[key] = reading = read_file(content, PurePosixPath(name), task.options)
        if name == "kills.csv":
            os._exit(1)
        elif name == "unchecked.csv":
            reading.records[0] = replace(reading.records[0], table=pa.table({"x": [1]}))
        elif name == "unstored.csv":
            reading.practice = 1j
        elif name == "odd.csv":
            readings[key] = odd()
    return assess(readings)
