"""Lines of delimited text whose cells cannot be matched to the header's."""

import numpy as np

from pipelines.readers.cells.arrays import Bools, matches
from pipelines.readers.cells.numbers import Fault
from pipelines.readers.grids.sheet import Sheet
from pipelines.readers.messages import tell
from pipelines.readers.sheets.records.body import Body


def misfit_rows(body: Body) -> dict[int, Fault]:
    sheet, width, texts = body.sheet, body.block.width, body.block.header.texts
    widths = sheet.widths
    if widths is None or not width or (widths == width).all():
        return {}
    named = max(at + 1 for at, text in enumerate(texts) if text)
    # Some programs end every line but the header with a separator.
    usual = width + int((widths > width).mean() > 0.9)
    filled = sheet.filled
    # An extra blank cell shows a shift only where the line would otherwise end in a blank.
    long = filled[width:].any(axis=0) | (
        (widths == usual + 1) & filled[named - 1] & _splits_a_number(sheet)
    )
    needed = max((s.position + 1 for s in body.plan.sources if s.position < len(texts)), default=0)
    short = (widths < needed) & (filled.sum(axis=0) > 1) & (not body.options.pad_short_rows)
    found = {}
    for row in np.flatnonzero(long | short).tolist():
        code = "too_many_cells" if long[row] else "too_few_cells"
        line = sheet.delimiter.join(sheet.row(row)[: widths[row]])
        found[row] = Fault(line[:200], code, tell(code, cells=widths[row], header=width))
    return found


def _splits_a_number(sheet: Sheet) -> Bools:
    """Lines with two whole numbers side by side, which may be one with a decimal comma."""
    whole = [matches(cells, r"^-?\d+$") for cells in sheet.columns]
    pairs = np.array(whole[1:], bool) & np.array(whole[:-1], bool)
    return np.asarray(pairs.any(axis=0) & (sheet.delimiter == ","))
