"""As much of a file's sheets as a page shows: the head, and the rows around its problems.

It is cut while the file is read, and stored, so that the report never reads a file again.
"""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from pipelines.readers.cells.arrays import Bools, Ints, given
from pipelines.readers.fates import Fate, Ledger
from pipelines.text.storable import storable

HEAD_ROWS = 30
_MOST_SHEETS = 20
_MOST_COLUMNS = 100
_MOST_TROUBLED = 40
_LONGEST_TEXT = 120


class Excerpt(TypedDict):
    sheet: str
    # The whole sheet's rows and columns, and its filled cells by fate.
    size: tuple[int, int]
    counts: list[int]
    lines: list[int]
    # For each of them, how many rows after it are left out.
    skipped: list[int]
    positions: list[int]
    # By column, then row.
    texts: list[list[str]]
    fates: list[list[int]]
    # Line, position, English, Chinese.
    captions: list[tuple[int, int, str, str]]
    merges: list[tuple[int, int, int, int]]


def excerpts(ledgers: Sequence[Ledger], head_rows: int = HEAD_ROWS) -> list[Excerpt]:
    """Past the limit, sheets with a problem go first, and the others keep only their counts."""
    filled = [
        (each, np.array(list(map(given, each.columns)))) for each in ledgers if each.fates.size
    ]
    calm = [not _troubled(ledger, cells).any() for ledger, cells in filled]
    drawn = np.argsort(calm, kind="stable")[:_MOST_SHEETS]
    return [_excerpt(*each, head_rows * (at in drawn)) for at, each in enumerate(filled)]


def _troubled(ledger: Ledger, filled: Bools) -> Bools:
    fates = ledger.fates
    return np.asarray(filled & ((fates <= Fate.UNREAD) | (fates == Fate.QUARANTINED)))


def _rows(ledger: Ledger, troubled: Bools, head_rows: int) -> Ints:
    size = len(ledger.lines)
    # Each column's first problem too, so that one bad column hides no other.
    firsts = troubled.argmax(axis=1)[troubled.any(axis=1)]
    around = np.append(firsts[:_MOST_TROUBLED], np.flatnonzero(troubled.any(0))[:_MOST_TROUBLED])
    headers = np.searchsorted(ledger.lines, sorted({line for line, _ in ledger.captions}))
    around = np.append(around, headers[:head_rows])
    rows = np.concatenate([np.arange(head_rows), around - 1, around, around + 1, [size - 1]])
    return np.unique(rows.clip(0, size - 1))


def _excerpt(ledger: Ledger, filled: Bools, head_rows: int) -> Excerpt:
    troubled = _troubled(ledger, filled)
    rows = _rows(ledger, troubled, head_rows) if head_rows else np.zeros(0, np.int64)
    beyond = _MOST_COLUMNS + np.flatnonzero(troubled[_MOST_COLUMNS:].any(axis=1))
    columns = [*range(min(len(filled), _MOST_COLUMNS)), *beyond[:_MOST_TROUBLED].tolist()]
    lines = ledger.lines[rows].tolist()
    shown = set(lines)
    return Excerpt(
        sheet=storable(ledger.sheet),
        size=(len(ledger.lines), len(ledger.positions)),
        counts=np.bincount(ledger.fates[filled], minlength=len(Fate)).tolist(),
        lines=lines,
        skipped=(np.diff(rows, append=len(ledger.lines)) - 1).tolist(),
        positions=ledger.positions[columns].tolist(),
        texts=[
            [storable(text or "", _LONGEST_TEXT) for text in ledger.columns[at].take(rows).tolist()]
            for at in columns
        ],
        fates=ledger.fates[np.ix_(columns, rows)].tolist(),
        captions=[
            (int(line), int(position), storable(said), storable(getattr(said, "zh", "")))
            for (line, position), said in ledger.captions.items()
            if line in shown
        ],
        merges=[(int(a), int(b), int(c), int(d)) for a, b, c, d in ledger.merges if a in shown],
    )
