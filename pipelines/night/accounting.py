"""Close a file's ledgers: which cells are in quarantine, and whether any has no fate."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from geocore.batch import Bools, Ints
from pipelines.readers.cells.arrays import given
from pipelines.readers.fates import Fate, Ledger, address
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note, Records

_CELLS_NAMED = 5


class Claim(NamedTuple):
    """A field's cells, by record: whether the record gave the value up, or found it bad."""

    lines: Ints
    positions: Ints
    given_up: Bools
    bad: Bools


def cells_of(records: Records, field: str) -> tuple[Ints, Ints]:
    """Each record's line and position; line 0 where the reader names no cell."""
    place, size = records.places.get(field, (0, 0)), records.table.num_rows
    lines, positions = (np.broadcast_to(each, size) for each in place)
    return np.where(positions < 0, 0, lines), positions


def mark_quarantined(ledger: Ledger, claims: Iterable[Claim]) -> None:
    """The bad cells, and those that only rejected records use."""
    if not ledger.fates.size:
        return
    used, given_up, bad = (np.zeros(ledger.fates.shape, bool) for _ in range(3))
    for claim in claims:
        rows = np.searchsorted(ledger.lines, claim.lines).clip(max=len(ledger.lines) - 1)
        columns = np.searchsorted(ledger.positions, claim.positions).clip(max=len(used) - 1)
        here = (ledger.lines[rows] == claim.lines) & (ledger.positions[columns] == claim.positions)
        for grid, chosen in ((used, ~claim.given_up), (given_up, claim.given_up), (bad, claim.bad)):
            grid[columns[here & chosen], rows[here & chosen]] = True
    ledger.fates[bad | (given_up & ~used)] = Fate.QUARANTINED


def unaccounted(ledgers: Iterable[Ledger]) -> Iterator[Note]:
    for ledger in ledgers:
        count, first = 0, []
        for position, cells, fates in zip(
            ledger.positions, ledger.columns, ledger.fates, strict=True
        ):
            if cells.null_count < len(cells) and not fates.all():
                lines = ledger.lines[given(cells) & (fates == Fate.OPEN)]
                count += len(lines)
                first += [(int(line), int(position)) for line in lines[:_CELLS_NAMED]]
        if count:
            named = ", ".join(address(*cell) for cell in sorted(first)[:_CELLS_NAMED])
            named += ", …" * (count > _CELLS_NAMED)
            message = tell("cells_unaccounted", n=count, cells=named)
            yield Note("cells_unaccounted", message, ledger.sheet, lost=True)
