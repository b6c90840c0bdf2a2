"""Every cell has one fate, and the fate is true, whatever the layout. All sheets are synthetic."""

import csv
import io
import random

import pytest

from pipelines.night.validation import validate
from pipelines.readers.fates import Fate
from tests.pipelines.readers.tables_support import read, rows, workbook

LABELS = {
    "sample_id": ["Sample No.", "Sample", "土样编号", "野外编号"],
    "borehole": ["Borehole", "Hole ID", "孔号"],
    "depth_m": ["Depth (m)", "取样深度(m)"],
    "water_content_pct": ["Water content (%)", "Moisture content %", "含水率(%)"],
    "density_g_cm3": ["Bulk density (Mg/m3)", "密度(g/cm3)"],
    "liquid_limit_pct": ["Liquid limit (%)", "液限(%)"],
    "unknown": ["Sulphate (mg/l)", "有机质(%)", "Frobnication", "易溶盐总量"],
}
RANGES = {
    "depth_m": (1, 9),
    "water_content_pct": (15, 39),
    "density_g_cm3": (1.6, 2.1),
    "liquid_limit_pct": (40, 90),
    "unknown": (100, 900),
}
TITLES = ["Summary of index tests", "土工试验成果表", "Client: Example Ltd", "工程名称：示例"]
FEET = ["Checked by: AB", "试验者：甲", "Note: tests follow the usual standard"]


def upright(samples, labels, rng):
    table = [list(labels.values()), *([sample[name] for name in labels] for sample in samples)]
    if rng.random() < 0.5:
        label = rng.choice(["Mean", "平均值", "Average of all", "Design value"])
        table.append(
            [
                label,
                *(
                    7.77 if name in RANGES and name != "depth_m" else ""
                    for name in list(labels)[1:]
                ),
            ]
        )
    return table


def turned(samples, labels, rng):
    return [list(line) for line in zip(*upright(samples, labels, rng), strict=True)]


def forms(samples, labels, rng):
    colon, across = rng.choice(["", ":"]), rng.choice([1, 2])
    lines = []
    for sample in samples:
        cells = [[label + colon, sample[name], ""] for name, label in labels.items()]
        lines += [sum(cells[at : at + across], []) for at in range(0, len(cells), across)]
        lines += [[]] * rng.randrange(2)
    return lines


def side_by_side(samples, labels, rng):
    gutter = [""] * rng.randrange(3)
    halves = [
        [list(labels.values()), *([s[n] for n in labels] for s in samples[at::2])] for at in (0, 1)
    ]
    halves[1].append([])
    return [left + gutter + right for left, right in zip(*halves, strict=False)]


def stacked(samples, labels, rng):
    order = ["sample_id", *rng.sample(list(labels)[1:], len(labels) - 1)]
    second = upright(samples[2:], {name: labels[name] for name in order}, rng)
    return [*upright(samples[:2], labels, rng), [], ["Second delivery"], *second]


def sub_headed(samples, labels, rng):
    own = {name: label for name, label in labels.items() if name != "borehole"}
    wording = rng.choice(["Borehole {}", "{}", "钻孔：{}", "{}号孔"])
    lines = [list(own.values())]
    for hole in dict.fromkeys(sample["borehole"] for sample in samples):
        lines.append([wording.format(hole)])
        lines += [[s[name] for name in own] for s in samples if s["borehole"] == hole]
    return lines


def delivery(layout, seed):
    rng = random.Random(seed)
    samples = [
        {"sample_id": f"U{at + 1}", "borehole": f"BH{at // 2 + 1}"}
        | {name: round(rng.uniform(*ends), 3) + 0.0001 for name, ends in RANGES.items()}
        for at in range(rng.randrange(4, 8))
    ]
    for sample in samples:
        sample |= {name: round(sample[name], 4) for name in RANGES}
    rng.choice(samples)["water_content_pct"] = rng.choice([-5.5, "#DIV/0!"])
    labels = {name: rng.choice(words) for name, words in LABELS.items()}
    lines = [[title] for title in rng.sample(TITLES, rng.randrange(3))] + [[]] * rng.randrange(2)
    lines += layout(samples, labels, rng)
    lines += [[]] * rng.randrange(2) + [[foot] for foot in rng.sample(FEET, rng.randrange(3))]
    lines = [[""] * (seed % 3 == 0) + line for line in lines]
    if seed % 2:
        return samples, lines, workbook(Results=lines)
    text, width = io.StringIO(), max(map(len, lines))
    csv.writer(text).writerows(line + [""] * (width - len(line)) for line in lines)
    return samples, lines, text.getvalue()


@pytest.mark.parametrize("layout", [upright, turned, forms, side_by_side, stacked, sub_headed])
def test_every_cell_has_one_true_fate(layout):
    for seed in range(16):
        samples, lines, content = delivery(layout, seed)
        reading = read(content)
        validate({0: reading})
        (ledger,) = reading.ledgers
        fates = {(line, at): fate for fate in Fate for line, at, _ in ledger.cells(fate)}
        cells = {
            (line, at): cell
            for line, row in enumerate(lines, 1)
            for at, cell in enumerate(row)
            if cell != ""
        }
        assert fates.keys() == cells.keys(), seed
        fate_of = {cell: fates[place] for place, cell in cells.items()}
        fields = ("sample_id", "borehole", "depth_m", "density_g_cm3", "liquid_limit_pct")
        expected = sorted(tuple(sample[name] for name in fields) for sample in samples)
        assert sorted(rows(reading, "index", *fields)) == expected, seed
        kept = set(rows(reading, "other", "sample_id", "value"))
        for sample in samples:
            water = sample["water_content_pct"]
            bad = water in (-5.5, "#DIV/0!")
            assert fate_of[water] == (Fate.QUARANTINED if bad else Fate.USED), seed
            assert {fate_of[sample[name]] for name in (fields[0], *fields[2:])} == {Fate.USED}, seed
            assert fate_of[sample["unknown"]] == Fate.KEPT, seed
            assert (sample["sample_id"], sample["unknown"]) in kept, seed
        assert fate_of.get(7.77, Fate.SUMMARY) == Fate.SUMMARY, seed
