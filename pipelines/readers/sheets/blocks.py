"""Find the tables in a sheet: each one's title rows, header and rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pipelines.readers.cells.arrays import among, strings
from pipelines.readers.cells.numbers import is_no_value
from pipelines.readers.fates import column_letters
from pipelines.readers.grids.sheet import Merge, Row, Sheet
from pipelines.readers.sheets.headers import stated_units, understand
from pipelines.readers.sheets.meaning import Meaning, Piece, unit_of
from pipelines.readers.sheets.titles import is_remark, is_title, labelled
from pipelines.readers.sheets.words import (
    NAMES,
    OTHER,
    PLAIN,
    UNHEADED,
    is_header_text,
    is_name,
    is_number,
    is_numeric,
    is_unit,
    key,
)

# A lab's own headers, as (key of the header, what it stands for).
Spellings = tuple[tuple[str, str], ...]

_ABOVE, _BELOW = 4, 8
_NUMERIC = re.compile(r"[-+.]?\d[\d\s.,'~-]*(?:[eE][-+]?\d+)?")
_IDS = {"sample_id", "lab_number", "test_id", "borehole"}
_ID_NAMES = {word for word, names in NAMES.items() if _IDS.intersection(names) - {"test_id"}}
_NAMES_A_TEST = {"project", "project_name", "borehole", "sample_id", "group_id", "test_id"}


@dataclass(frozen=True)
class Header:
    texts: tuple[str, ...]
    meanings: tuple[Meaning, ...]


@dataclass(frozen=True)
class Block:
    """One table. Its rows are `start` up to `stop` of the sheet."""

    header: Header
    titles: tuple[Row, ...]
    start: int
    stop: int
    # How many cells the header's lines have, in delimited text.
    width: int = 0


def find_blocks(sheet: Sheet, spellings: Spellings) -> list[Block]:
    blocks: list[Block] = []
    last_header: Row = ()
    for at in _candidates(sheet):
        floor = blocks[-1].start if blocks else 0
        if at < floor:
            continue
        row = sheet.row(at)
        if blocks and _fits(row, blocks[-1].header):
            continue
        found = _header_at(sheet, at, floor, spellings) if _may_be_header(row, spellings) else None
        if blocks and not found:
            last = blocks[-1]
            if any({*its.fields} & _NAMES_A_TEST for _, its, _ in labelled(row, True)):
                if is_title(row) and is_remark(row):
                    titles = (*last.titles, row) if last.start == at else (row,)
                    blocks[-1] = replace(last, stop=at)
                    blocks.append(replace(last, titles=titles, start=at + 1))
            elif row == last_header:
                found = at, at + 1, last.header
            elif _is_strange_header(sheet, at, last):
                found = at, at + 1, _header((row,), (), "", spellings)
        if found:
            first, end, header = found
            last_header = sheet.row(end - 1)
            top = first if blocks else 0
            while top > floor and is_title(above := sheet.row(top - 1)) and is_remark(above):
                top -= 1
            titles = tuple(sheet.row(at) for at in range(max(top, first - 50), first))
            if blocks:
                if blocks[-1].start == top and len(blocks) > 1:
                    titles = blocks[-1].titles + titles
                blocks[-1] = replace(blocks[-1], stop=top)
            width = 0 if sheet.widths is None else int(sheet.widths[first:end].max())
            blocks.append(Block(header, titles, end, len(sheet), width))
    return blocks


def _candidates(sheet: Sheet) -> Iterator[int]:
    """Rows that do not look like the data around them."""
    numbers, texts = sheet.numbers, sheet.words
    odd = ~np.asarray(numbers.any(axis=0))
    odd[1:] |= odd[:-1]
    numeric = np.count_nonzero(numbers, axis=1) >= np.count_nonzero(texts, axis=1)
    odd |= (texts[numeric].sum(axis=0, dtype=np.int16) >= 2) | sheet.labels.any(axis=0)
    odd[:1] = True
    # The header of a wide table may be all numbers but for the name of the ids.
    for at in np.flatnonzero(odd[:10] & numbers[:, :10].any(axis=0)).tolist():
        for column, cell in enumerate(sheet.row(at)[:5]):
            if _is_id_name(cell):
                odd |= among(sheet.columns[column], strings([cell]))
    yield from np.flatnonzero(odd).tolist()


def _fits(row: Row, header: Header) -> bool:
    """Whether a row is data under the header, even if its id or a remark is a field's name."""
    under = [
        (cell, meaning.fields[0])
        for cell, meaning in zip(row, header.meanings, strict=True)
        if cell and meaning.fields
    ]
    ids = [cell for cell, name in under if name in _IDS]
    named = any(map(_is_id_name, row))
    values = [cell for cell, name in under if is_numeric(name) and not is_no_value(cell)]
    untested = not values and re.search(r"\d", "".join(ids)) and not labelled(row, True)
    measured = any(map(_NUMERIC.fullmatch, values))
    return bool(measured or untested) and not named and (bool(ids) or not any(map(is_name, row)))


def _is_id_name(cell: str) -> bool:
    return bool(cell) and key(cell) in _ID_NAMES


def _may_be_header(row: Row, spellings: Spellings) -> bool:
    cells = [cell for cell in row if cell and not is_no_value(cell) and not is_number(cell)]
    own = {header for header, _ in spellings}
    if any(is_name(cell) or key(cell) in own for cell in cells):
        return not is_title(row)
    return sum(map(is_header_text, cells)) >= 2 or any(h.startswith("column") for h in own)


def _is_strange_header(sheet: Sheet, at: int, last: Block) -> bool:
    """A header that is not understood must still end the table above it."""
    row = sheet.row(at)
    if at + 1 == len(sheet) or not sheet.numbers[:, at + 1].any():
        return False
    if sheet.numbers[:, at].any():
        return any(map(_is_id_name, row[:2]))
    first = next(cell for cell in row if cell)
    over_numbers = [
        cell
        for cell, below in zip(row, sheet.numbers[:, at + 1], strict=True)
        if below and cell and not is_no_value(cell)
    ]
    if at == last.start or not over_numbers or re.search(r"\d", first) or is_remark(row):
        return False
    apart = sheet.lines[at] > sheet.lines[at - 1] + 1 or is_title(sheet.row(at - 1))
    return is_name(first) or (bool(apart) and len(over_numbers) > 1)


def _header_at(
    sheet: Sheet, at: int, floor: int, spellings: Spellings
) -> tuple[int, int, Header] | None:
    """The best header around a row: its first row, the row after it, and its columns."""
    top = at
    while top > max(floor, at - _ABOVE) and not is_title(sheet.row(top - 1)):
        if sheet.lines[top - 1] + 1 < sheet.lines[top] or any(map(is_number, sheet.row(top - 1))):
            break
        top -= 1
    rows = [sheet.row(above) for above in range(top, at + 1)]
    for below in range(at + 1, min(at + _BELOW, len(sheet))):
        if not _may_continue(rows, row := sheet.row(below)):
            break
        rows.append(row)
    lines = sheet.lines[top : top + len(rows)].tolist()
    merges = tuple(
        (covered[0], left, covered[-1], right)
        for first, left, last, right in sheet.merges
        if first <= lines[-1] and last >= lines[0] and first in lines
        for covered in [[index for index, line in enumerate(lines) if first <= line <= last]]
    )
    above_it = sheet.row(top - 1) if top > floor else ()
    titles = [cell for cell in above_it if cell and not re.search("[:：]", cell)]
    title = f"{' '.join(titles)} {sheet.name}" if any(map(is_number, sum(rows, ()))) else ""
    best = _best(tuple(rows), merges, at - top, title, spellings)
    return best and (top + best[0], top + best[1], best[2])


def _may_continue(above: list[Row], row: Row) -> bool:
    """A header's numbers stand under a heading that covers several columns."""
    for at, cell in enumerate(row):
        if _NUMERIC.fullmatch(cell) and not any(_is_spanned(upper, at) for upper in above):
            return False
    first = next(cell for cell in row if cell)
    return not (row[0] and re.search(r"\d", first) and not is_header_text(first))


def _is_spanned(row: Row, at: int) -> bool:
    return (
        not row[at]
        or any(cell in ("", row[at]) for cell in row[at + 1 : at + 2])
        or (at > 0 and row[at - 1] == row[at])
    )


@lru_cache(maxsize=256)
def _best(
    rows: tuple[Row, ...], merges: tuple[Merge, ...], anchor: int, title: str, spellings: Spellings
) -> tuple[int, int, Header] | None:
    best, best_merit = None, (1, 0.0)
    units = [at for at, row in enumerate(rows) if at > anchor and _is_unit_row(row)]
    for end in range(max(units, default=anchor) + 1, len(rows) + 1):
        # Rows of symbols belong to the header even where they add nothing.
        tidy = sum(1 if _is_mostly_header(row) else -1 for row in rows[anchor + 1 : end])
        for first in reversed(range(end)):
            inside = tuple(
                (top - first, left, min(bottom, end - 1) - first, right)
                for top, left, bottom, right in merges
                if first <= top < end
            )
            header = _header(rows[first:end], inside, title, spellings)
            known = [m for m in header.meanings if m.fields not in ((), (UNHEADED,))]
            detail = sum(map(_detail, known))
            merit = (len(known), 1000 + 10 * tidy + detail / (1 + len(known)))
            if merit > best_merit and len(known) > 1 and _has_a_name(rows[first:end], known):
                best, best_merit = (first, end, header), merit
    return best


def _has_a_name(rows: tuple[Row, ...], known: list[Meaning]) -> bool:
    """Two stray words in a row of data, such as "pile" and "load", make no header."""
    single = [meaning for meaning in known if meaning.at is None and not meaning.band]
    if all(meaning.fields == (OTHER,) for meaning in single):
        return False
    named = any(_IDS.intersection(meaning.fields) - {"test_id"} for meaning in single)
    return (
        named
        or len(single) < len(known)
        or len(rows) > 1
        or sum(map(is_number, rows[0])) < len(known)
    )


def _is_unit_row(row: Row) -> bool:
    units = [cell for cell in row if cell and not is_no_value(cell) and is_unit(cell)]
    # A lone A or t may be a sample's id.
    return any(len(unit) > 1 or unit == "%" for unit in units) and _is_mostly_header(row)


def _is_mostly_header(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    return 2 * sum(map(is_header_text, cells)) >= len(cells) and not any(map(is_number, cells))


def _detail(meaning: Meaning) -> int:
    """How much a header says, so that a group's row is kept where it matters."""
    said = (meaning.units, meaning.ll_method, meaning.test_type, meaning.tags, meaning.block)
    return sum(map(bool, (*said, meaning.condition))) + 3 * (meaning.fields == (OTHER,))


def _header(rows: tuple[Row, ...], merges: tuple[Merge, ...], title: str, own: Spellings) -> Header:
    stacks = _stacks(rows, merges)
    texts = tuple(
        " ".join(" ".join(p.text for p in stack if p.reach != "beside").split()) for stack in stacks
    )
    meanings = tuple(
        _from_settings(at, stack, text, dict(own)) or understand(stack, title)
        for at, (stack, text) in enumerate(zip(stacks, texts, strict=True))
    )
    return Header(texts, meanings)


def _stacks(rows: tuple[Row, ...], merges: tuple[Merge, ...]) -> list[tuple[Piece, ...]]:
    """Each column's header cells from the top down, with the headings that reach over it."""
    width = len(rows[0])
    stacks: list[list[Piece]] = [[] for _ in range(width)]
    spans = {
        (top, at): rows[top][left]
        for top, left, _, right in merges
        for at in range(left, min(right + 1, width))
        if right > left
    }
    begun = [False] * width
    for index, row in enumerate(rows):
        cells = [cell for cell in row if cell]
        unit_row = index > 0 and 2 * sum(map(is_unit, cells)) >= len(cells) > 1
        heading, last = "", index == len(rows) - 1
        for at, cell in enumerate(row):
            if spans.get((index, at)):
                piece = Piece(spans[index, at], "merged")
            elif cell:
                piece = Piece(cell)
            else:
                piece = Piece("" if begun[at] else heading, "beside")
            may_span = not spans and not last and not re.fullmatch(r"[一-龥]|[^a-zA-Z一-龥]*", cell)
            heading = (cell if may_span else "") if cell else piece.text
            begun[at] = begun[at] or bool(cell)
            if unit_row and piece.text and not is_header_text(piece.text):
                bare = not re.search(r"[()（）\d]", piece.text) or "/" in piece.text
                piece = piece._replace(text=f"({piece.text})" if bare else piece.text)
            if piece.text and piece.text not in [above.text for above in stacks[at][-1:]]:
                stacks[at].append(piece)
    return [_own_or_nothing(stack, stacks[at - 1] if at else []) for at, stack in enumerate(stacks)]


def _own_or_nothing(stack: list[Piece], before: list[Piece]) -> tuple[Piece, ...]:
    """Of several columns under one heading with nothing below it, the first is meant."""
    if any(piece.reach == "own" and not is_unit(piece.text) for piece in stack):
        return tuple(stack)
    same = [piece.text for piece in stack[:1]] == [piece.text for piece in before[:1]]
    inherited = any(piece.reach == "beside" for piece in stack[-1:])
    repeats = same and {p.text for p in stack if not is_unit(p.text)} <= {p.text for p in before}
    return () if inherited or repeats else tuple(stack)


def _from_settings(
    at: int, stack: tuple[Piece, ...], text: str, own: dict[str, str]
) -> Meaning | None:
    if not own:
        return None
    bare = re.sub(r"[(（\[].*", "", text)
    names = (
        f"column {column_letters(at)}",
        text,
        bare,
        *(p.text for p in stack if p.reach == "own"),
    )
    target = next((own[key(name)] for name in names if key(name) in own), None)
    if target is None:
        return None
    if target == "ignore":
        return Meaning((OTHER,))
    meaning = understand((Piece(target),))
    if name := PLAIN.get(key(target)):
        return replace(meaning, fields=(name,), units=(unit_of(name), *stated_units(text)))
    return meaning
