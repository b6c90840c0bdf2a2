"""Seeded synthetic inboxes.

Each sample has index data and a 12-point grading, half have a 14-step oedometer test, and a quarter
a three-circle triaxial test. A project has 500 samples; a tenth lack the plastic limit.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import xlsxwriter
from pyarrow import csv

LOADS_KPA = 98.0665 * np.array([0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 10, 15, 20])
SIZES_MM = np.array([20, 10, 5, 2, 1, 0.5, 0.25, 0.075, 0.05, 0.01, 0.005, 0.002])
CELLS_KPA = np.array([100.0, 200.0, 300.0])
PROJECT_SAMPLES = 500
KINDS = 4


def void_ratios(rng, count):
    pc, cc = rng.uniform(80, 400, (count, 1)), rng.uniform(0.2, 0.5, (count, 1))
    x = np.log10(LOADS_KPA)
    bend = 0.05 * np.logaddexp(0, (x - np.log10(pc)) / 0.05)
    e = 0.7 + 1.5 * cc - 0.1 * cc * (x - 1) - 0.9 * cc * bend
    return (e + rng.normal(0, 0.001, e.shape)).round(3)


def passing(rng, count):
    d50, spread = rng.uniform(-1.9, -1.3, (count, 1)), rng.uniform(0.3, 0.5, (count, 1))
    return (100 / (1 + np.exp((d50 - np.log10(SIZES_MM)) / spread))).round(1)


def major_stresses(rng, count):
    flow = np.tan(np.radians(45 + rng.uniform(15, 32, (count, 1)) / 2))
    sigma1 = CELLS_KPA * flow**2 + 2 * rng.uniform(10, 40, (count, 1)) * flow
    return (sigma1 + rng.normal(0, 4, sigma1.shape)).round(1)


def tables(first, count, seed=0):
    """The four tables of samples `first` to `first + count`, each with a `number` column."""
    rng = np.random.default_rng([seed, first])
    number = np.arange(first, first + count)
    layer = number % 20 // 5
    liquid = rng.normal(32 + 5 * layer, 3).round(1)
    water = (liquid * rng.uniform(0.7, 0.9, count)).round(1)
    void_ratio = water / 100 * 2.72 / rng.uniform(0.88, 0.98, count)
    plastic = (5.4 + 0.47 * liquid + rng.normal(0, 1, count)).round(1)
    ids = pd.DataFrame(
        {
            "number": number,
            "project": [f"P{n:05d}" for n in number // PROJECT_SAMPLES],
            "sample_id": [f"ZK{n // 20}-{n % 20 + 1}" for n in number],
        }
    )

    def long(every, axis_name, axis, value_name, values):
        some = ids[number % every == 0]
        rows = some.loc[some.index.repeat(axis.size)]
        made = values(rng, len(some)).ravel()
        return rows.assign(**{axis_name: np.tile(axis.round(3), len(some)), value_name: made})

    return {
        "index": ids.assign(
            region=[f"Region {n % 5}" for n in number // PROJECT_SAMPLES],
            borehole=[f"ZK{n}" for n in number // 20],
            depth_m=1.5 * (number % 20 + 1),
            layer=(layer + 1).astype(str),
            water_content_pct=water,
            density_g_cm3=(2.72 * (1 + water / 100) / (1 + void_ratio)).round(2),
            specific_gravity=2.72,
            liquid_limit_pct=liquid,
            plastic_limit_pct=np.where(number % 10 == 9, np.nan, plastic),
            ll_method="cone76_10mm",
        ),
        "sieve": long(1, "size_mm", SIZES_MM, "passing_pct", passing),
        "oedometer": long(2, "stress_kpa", LOADS_KPA, "void_ratio", void_ratios),
        "triaxial": long(4, "sigma3_kpa", CELLS_KPA, "sigma1_kpa", major_stresses),
    }


def write_inbox(folder, samples, files, first=0):
    """About `files` CSV files, a quarter of each kind. The samples do not depend on `files`."""
    folder.mkdir(parents=True)
    per_file = -(-samples * KINDS // files)
    options = csv.WriteOptions(quoting_style="none", quoting_header="none")
    for start in range(first, first + samples, 100_000):
        for kind, rows in tables(start, min(100_000, first + samples - start)).items():
            parts = (rows.pop("number").to_numpy() - start) // per_file
            table = pa.Table.from_pandas(rows, preserve_index=False)
            _, starts, counts = np.unique(parts, return_index=True, return_counts=True)
            for row, count in zip(starts, counts, strict=True):
                name = f"{kind}-{start}-{row:07d}.csv"
                csv.write_csv(table.slice(row, count), folder / name, options)
    return folder


def write_workbook(folder, count):
    """One sheet of index data, with 22 columns that geocore does not know."""
    ranges = {"depth_m": (1, 30), "water_content_pct": (22, 28), "density_g_cm3": (1.85, 1.95)}
    ranges |= {"specific_gravity": (2.68, 2.74), "liquid_limit_pct": (38, 45)}
    ranges |= {"plastic_limit_pct": (18, 22)}
    ranges |= {f"Extra {letter}x": (1, 300) for letter in "ABCDEFGHIJKLMNOPQRSTUV"}
    values = np.random.default_rng(0).uniform(*np.array([*ranges.values()]).T, (count, len(ranges)))
    folder.mkdir(parents=True)
    with xlsxwriter.Workbook(folder / "index.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["sample_id", "borehole", *ranges])
        for row, numbers in enumerate(values.round(2).tolist(), 1):
            sheet.write_row(row, 0, [f"S{row}", f"BH{row // 20}", *numbers])
