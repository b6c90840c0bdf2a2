"""A column of locations, whose cells show whether they are boreholes."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pipelines.readers.cells import arrays
from pipelines.readers.sheets.regions.blocks import Block
from pipelines.readers.sheets.vocabulary.meaning import Meaning
from pipelines.readers.sheets.vocabulary.others import is_location

_PLACED = re.compile(
    r"([A-Z]{1,4}[-_ ]?\d{1,4}[A-Z]?)"
    r"(?:(?:[ ,:(（@]|at|- )+(\d[\d.]*(?: ?m? ?[-–~～] ?\d[\d.]*)? ?(?:m|ft))[)）]?)?"
)


def with_location(block: Block) -> Block:
    """`WS1` is a borehole, and `BH1 (0.5-0.9m)` a borehole and a depth."""
    header, grid = block.header, block.grid
    at = next((at for at, text in enumerate(header.texts) if is_location(text)), None)
    if at is None or "borehole" in header.fields:
        return block
    found = [_PLACED.fullmatch(cell) for cell in grid.columns[at].unique().drop_null().to_pylist()]
    if not found or not all(found):
        return block
    names = ["borehole"]
    if any(each and each[2] for each in found):
        if {"depth_m", "top_m"} & {*header.fields}:
            return block
        names.append("depth_m")
    columns = [*range(at), *[at] * len(names), *range(at + 1, len(header.texts))]
    header, grid = header.of(columns), grid.part(np.arange(len(grid)), columns)
    meanings = list(header.meanings)
    for group, name in enumerate(names, 1):
        meanings[at + group - 1] = Meaning((name,))
        grid.columns[at + group - 1] = arrays.mapped(block.grid.columns[at], _part(name))
    heads = tuple(block.heads[column] for column in columns)
    return replace(block, header=replace(header, meanings=tuple(meanings)), grid=grid, heads=heads)


def place_in(cell: str) -> dict[str, str]:
    """The borehole, and perhaps the depth, that a location gives."""
    found = _PLACED.fullmatch(cell)
    parts = zip(("borehole", "depth_m"), found.groups() if found else (), strict=False)
    return {name: value for name, value in parts if value}


def _part(name: str) -> Callable[[str], str | None]:
    return lambda cell: place_in(cell).get(name)
