"""A sheet's excerpt, laid out as a spreadsheet shows it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass

from pipelines.readers.fates import Fate, address, column_letters
from pipelines.report.excerpt import Excerpt
from pipelines.report.pages import Pages

# So that no fate is told by its colour alone. Those that are passed over share a dot.
_SIGNS = {
    Fate.QUARANTINED: "✕",
    Fate.OPEN: "?",
    Fate.UNREAD: "!",
    Fate.NO_SAMPLE: "!",
    Fate.KEPT: "+",
    Fate.USED: "✓",
    Fate.HEADER: "",
}


@dataclass
class Cell:
    text: str
    fate: str = ""
    sign: str = ""
    hover: str = ""
    caption: str = ""
    near_miss: bool = False
    # A cell that a merge covers spans none.
    rows: int = 1
    columns: int = 1


@dataclass(frozen=True)
class Grid:
    sheet: str
    size: tuple[int, int]
    letters: list[str]
    # Each row's number, its cells, and how many rows after it are left out.
    rows: list[tuple[int, list[Cell], int]]
    legend: list[tuple[Cell, int]]


def lay_out(
    pages: Pages, excerpt: Excerpt, reasons: Mapping[str, str], near_misses: Mapping[str, str]
) -> Grid:
    """`reasons` are the quarantine's, by address; `near_misses` the likely fields, by header."""
    said = {fate: pages.say(f"fate_{fate.name.lower()}") for fate in Fate}

    def cell(text: str, fate: Fate, hover: str = "") -> Cell:
        return Cell(text, fate.name.lower(), _SIGNS.get(fate, "·"), hover)

    captions = {(line, at): _caption(pages, *both) for line, at, *both in excerpt["captions"]}
    rows = []
    for row, line in enumerate(excerpt["lines"]):
        cells = []
        for column, position in enumerate(excerpt["positions"]):
            text, fate = excerpt["texts"][column][row], Fate(excerpt["fates"][column][row])
            place = address(line, position)
            hover = f"{place}: {reasons.get(place) or said[fate]}"
            if place in reasons:  # It may be blank.
                made = cell(text, Fate.QUARANTINED, hover)
            else:
                made = cell(text, fate, hover) if text else Cell("")
            made.caption = captions.get((line, position), "")
            if likely := near_misses.get(text):
                made.caption, made.near_miss = pages.say("perhaps", field=pages.label(likely)), True
            cells.append(made)
        rows.append(cells)
    _merge(excerpt, rows)
    counts = excerpt["counts"]
    return Grid(
        excerpt["sheet"],
        excerpt["size"],
        list(map(column_letters, excerpt["positions"])),
        list(zip(excerpt["lines"], rows, excerpt["skipped"], strict=True)),
        [(cell(said[fate], fate), counts[fate]) for fate in reversed(Fate) if counts[fate]],
    )


def _caption(pages: Pages, english: str, chinese: str) -> str:
    """English keeps the fields' names, which the settings use."""
    if pages.words.language != "zh":
        return english
    return re.sub(r"[a-z][a-z0-9_]+", lambda name: pages.label(name[0]), chinese or english)


def _merge(excerpt: Excerpt, rows: list[list[Cell]]) -> None:
    lines, positions = excerpt["lines"], excerpt["positions"]
    for first_line, first, last_line, last in excerpt["merges"]:
        top, bottom = bisect_left(lines, first_line), bisect_right(lines, last_line)
        left, right = bisect_left(positions, first), bisect_right(positions, last)
        bottom = next((at + 1 for at in range(top, bottom) if excerpt["skipped"][at]), bottom)
        cells = [cell for row in rows[top:bottom] for cell in row[left:right]]
        # Merges that overlap, or that would hide another value, are shown unmerged.
        if cells and all(c.rows == c.columns == 1 and c.text in ("", cells[0].text) for c in cells):
            captions = dict.fromkeys(cell.caption for cell in cells if cell.caption)
            for cell in cells:
                cell.rows = cell.columns = 0
            cells[0].rows, cells[0].columns = bottom - top, right - left
            cells[0].caption = " | ".join(captions)
