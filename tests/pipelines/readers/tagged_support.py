"""What must hold for every reading of an AGS, KTG or 理正 file."""

from collections import Counter

import numpy as np

from pipelines.readers.fates import Fate
from tests.pipelines.readers.tables_support import read, rows


def accounted(content, path="site.ags", **options):
    """Read a file. No cell is left open, and the kept ones are just those in other_results."""
    reading = read(content, path, **options)
    ledgers = {ledger.sheet: ledger for ledger in reading.ledgers}
    assert len(ledgers) == len(reading.ledgers)
    assert [cell for ledger in reading.ledgers for cell in ledger.cells(Fate.OPEN)] == []
    held = set()
    for part in reading.records:
        for place in part.places.values():
            assert np.isin(place.lines, ledgers[part.sheet].lines).all()
            assert np.isin(place.positions, ledgers[part.sheet].positions).all()
        if part.kind == "other":
            held |= {(part.sheet, *cell) for cell in zip(*part.places["text"], strict=True)}
    kept = {(sheet, *cell[:2]) for sheet, each in ledgers.items() for cell in each.cells(Fate.KEPT)}
    # A repeated heading's cells share one record, and a depth range is used as well as kept.
    assert kept <= held or "ags_repeated_heading" in {note.code for note in reading.notes}
    said = [note.message for note in reading.notes if note.code.startswith(("ags", "ktg", "lizh"))]
    assert all(message.zh != message for message in said)
    return reading


def texts(reading, *fates):
    """The cells with any of these fates, or all."""
    cells = (each.cells(fate) for each in reading.ledgers for fate in fates or Fate)
    return Counter(text for some in cells for *_, text in some)


def kept(reading, *fields):
    """By name, the rows of other_results."""
    found = {}
    for name, *values in rows(reading, "other", "name", *(fields or ["value"])):
        found.setdefault(name, []).append(tuple(values) if len(values) > 1 else values[0])
    return found
