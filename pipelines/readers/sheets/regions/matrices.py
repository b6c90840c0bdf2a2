"""Tables of one quantity: sizes, pressures or times along one side, and names along the other."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipelines.readers.cells.arrays import Floats
from pipelines.readers.cells.units import factor
from pipelines.readers.grids.sheet import Row, Sheet
from pipelines.readers.sheets.regions.blocks import CAPTION, Block, Header, Pair
from pipelines.readers.sheets.regions.footers import SUMMARY
from pipelines.readers.sheets.regions.header_rows import (
    NUMERIC,
    Spellings,
    from_settings,
    title_over,
)
from pipelines.readers.sheets.regions.listings import COUNTER
from pipelines.readers.sheets.regions.pairs import (
    is_label,
    is_numberlike,
    is_pair_row,
    meaning_of,
    stated_in,
)
from pipelines.readers.sheets.regions.titles import STRESS_UNIT, is_note, named_in_words
from pipelines.readers.sheets.vocabulary.meaning import (
    ACROSS,
    STRENGTHS,
    Meaning,
    Piece,
    fitting_unit,
)
from pipelines.readers.sheets.vocabulary.words import (
    NAMES,
    UNHEADED,
    is_number,
    is_symbol,
    is_unit,
    words,
)

# For each side: the quantities that may be tabled against it, and what a bare pressure names.
_OF_A_SPECIMEN = ("settlement_mm", "dial_reading_mm", "dial_mm", "current_height_mm")
_AXES = {
    "size_mm": (tuple(name for name, side in ACROSS.items() if side == "size_mm"), ""),
    "stress_kpa": (("void_ratio", *_OF_A_SPECIMEN), ""),
    "normal_stress_kpa": (("shear_stress_kpa",), ""),
    "sigma3_kpa": (("deviator_kpa", "sigma1_kpa"), ""),
    "load_kn": (("settlement_mm",), ""),
    "time_min": (_OF_A_SPECIMEN, "stress_kpa"),
    "axial_strain_pct": (("deviator_kpa",), "sigma3_kpa"),
    "shear_displacement_mm": (("shear_stress_kpa", "ring_reading_mm"), "normal_stress_kpa"),
}
# Words in a caption that make its column an instrument's or a limit's, not a sample's.
_NO_SAMPLE = re.compile(
    rf"{SUMMARY}|dial|ga[u]?ge|lvdt|\bspec\b|specification|limit|upper|lower|envelope|[表限]|规范"
)
_PRESSURE = re.compile(
    r"(?:(?:[pσ][\w']{0,2}|(?:vertical |applied )?(?:pressure|stress|load)"
    r"|(?:垂直|竖向|固结)?(?:压力|荷[载重])) ?=? ?)?"
    rf"(\d[\d.]*) ?({STRESS_UNIT})?",
    re.IGNORECASE,
)
_PER_STEP = re.compile(r"(?i)本级|累[计积]|cumul|increment|this step")
_ID = re.compile(r"[A-Z]{2,4}-?\d[\d-]*")
_LOOKED_AT = 60


def axis_of(meaning: Meaning) -> str:
    return next((name for name in meaning.fields if name in _AXES and meaning.at is None), "")


def across_at(sheet: Sheet, at: int, spellings: Spellings) -> Header | None:
    """The header of a table whose corner names the numbers beside it, with samples below it."""
    row = sheet.row(at)
    (corner_at, corner), *rest = ((column, cell) for column, cell in enumerate(row) if cell)
    numbers = [column for column, cell in rest if is_number(cell)]
    if len(numbers) < 3 or len(rest) > len(numbers) + 2 or at + 1 == len(sheet):
        return None
    meaning, below = meaning_of(corner), sheet.row(at + 1)
    axis = axis_of(meaning)
    if axis not in ACROSS.values() or not below[corner_at] or is_label(below[corner_at]):
        return None
    names = tuple(map(sheet.column_name, range(len(row))))
    rows = range(at + 1, min(at + _LOOKED_AT, len(sheet)))
    sizes = _floats([row[column] for column in numbers])
    series = [_floats([sheet.row(each)[column] for column in numbers]) for each in rows]
    quantity = from_settings(names[corner_at], (Piece(corner),), corner, spellings)
    quantity = quantity or _quantity(axis, [title_over(sheet, at, 0)], sizes, series)
    meanings = [meaning_of(cell) if is_label(cell) else Meaning() for cell in row]
    meanings[corner_at] = Meaning(("sample_id",))
    unnamed = Meaning((UNHEADED,), block=corner, tags=frozenset(_AXES[axis][0][:1]))
    for column, value in zip(numbers, sizes.tolist(), strict=True):
        meanings[column] = replace(
            quantity or unnamed, at=value, at_unit=fitting_unit(meaning.units, axis)
        )
    return Header(row, tuple(meanings), names)


def down_at(sheet: Sheet, at: int, floor: int) -> tuple[int, int, Header] | None:
    """The header of a table whose first column is such a side, with a sample over each other."""
    row = sheet.row(at)
    corner = next(column for column, cell in enumerate(row) if cell)
    counts = meaning_of(row[corner]).fields == ("step",) or COUNTER.fullmatch(row[corner])
    corner += bool(counts and any(row[corner + 1 : corner + 2]))
    end = at + 1
    while end < min(at + 4, len(sheet)) and not is_numberlike(sheet.row(end)[corner] or "-"):
        end += 1
    if end == len(sheet) or not is_label(row[corner]) or not sheet.numbers[corner + 1 :, end].any():
        return None
    above = sheet.row(at - 1) if at > floor else None
    top = at - bool(above and not any(above[: corner + 1]) and not is_pair_row(above))
    rows = [sheet.row(each) for each in range(top, end)]
    # Above the side's own name, a label in the corner says what its row names.
    labels = [each[corner] for each in rows if each[corner]]
    own = next((n for n in reversed(range(len(labels))) if axis_of(meaning_of(labels[n]))), None)
    if own is None or (own and not is_label(labels[0])):
        return None
    side, body = meaning_of(*labels[own:]), slice(end, end + _LOOKED_AT)
    columns = [c for c in range(corner + 1, len(row)) if sheet.numbers[c, body].any()]
    captions = max(rows, key=lambda each: len({each[c] for c in columns if _is_caption(each[c])}))
    tabled = [c for c in columns if _is_caption(captions[c])]
    if not axis_of(side) or len({captions[c] for c in tabled}) < max(len(tabled), 2):
        return None
    others = (each[c] for each in rows for c in columns if c not in tabled)
    if any(set(meaning_of(cell).fields) & set(_AXES[axis_of(side)][0]) for cell in others if cell):
        return None
    # Between labels, numbers are a form's values and not the names of samples.
    if own and (captions[corner] != labels[0] or is_pair_row(captions)):
        return None
    said = [cell for each in rows for cell in each[corner + 1 :] if cell]
    values = [_floats(sheet.columns[c][body].to_pylist()) for c in (corner, *tabled)]
    quantity = _quantity(axis_of(side), [*said, title_over(sheet, top, 0)], values[0], values[1:])
    if quantity is None:
        return None
    meanings = [Meaning()] * len(row)
    meanings[corner] = side
    units = tuple(unit for cell in (*said, *labels[:own]) for unit in meaning_of(cell).units)
    named = own and "sample_id" in meaning_of(labels[0]).fields
    for column in tabled:
        caption = f"Sample: {captions[column]}" if named else captions[column]
        meanings[column] = replace(
            quantity, block=caption, at_unit=fitting_unit(units, "stress_kpa")
        )
    texts = (" ".join(filter(None, cells)) for cells in zip(*rows, strict=True))
    names = map(sheet.column_name, range(len(row)))
    return top, end, Header(tuple(texts), tuple(meanings), tuple(names))


def with_bare_sizes(block: Block) -> Block:
    """Under sizes that nothing heads, rows that all rise to 100 are percent passing."""
    meanings = list(block.header.meanings)
    units = {
        at: unit
        for at, each in enumerate(meanings)
        if each.fields == (UNHEADED,) and (unit := fitting_unit(each.units, "size_mm"))
    }
    if len(units) < 3:
        return block
    sizes = np.array([(meanings[at].at or 0) * (factor(units[at], "mm") or 1) for at in units])
    rows = map(block.grid.row, range(min(len(block.grid), _LOOKED_AT)))
    if shaped := _quantity(
        "size_mm", [], sizes, [_floats([row[at] for at in units]) for row in rows]
    ):
        for at, unit in units.items():
            meanings[at] = replace(shaped, at=meanings[at].at, at_unit=unit)
        block.header = replace(block.header, meanings=tuple(meanings))
    return block


def by_caption(block: Block) -> Iterator[Block]:
    """The table of `down_at` as one for each sample."""
    meanings = block.header.meanings
    side = next(at for at, meaning in enumerate(meanings) if meaning.fields)
    rest = [
        at for at, each in enumerate(meanings) if not each.fields and block.grid.filled[at].any()
    ]
    for at, meaning in enumerate(meanings):
        if meaning.block:
            columns, rest = sorted([side, at, *rest]), []
            own = block.of(columns, np.flatnonzero(block.grid.filled[at]))
            plain = (replace(meanings[column], block="") for column in columns)
            own.header, own.part = (
                replace(own.header, meanings=tuple(plain)),
                int(block.grid.positions[at]),
            )
            pairs = caption_pairs((meaning.block,), axis_of(meanings[side]), meaning.at_unit)
            own.pairs = tuple(pair._replace(place=block.heads[at]) for pair in pairs)
            yield own


def foot_rows(sheet: Sheet, header: Header, rows: list[int]) -> list[int]:
    """Of the rows under such a table, those with a label and then a result under each caption."""
    side = next(at for at, meaning in enumerate(header.meanings) if meaning.fields)
    tabled = [at for at, meaning in enumerate(header.meanings) if meaning.block]
    labelled = (at for at in rows if is_label(sheet.row(at)[side]) and not is_note(sheet.row(at)))
    # A curve's own peak is no further reading.
    quantity = header.meanings[tabled[0]].fields[0]
    return [
        at
        for at in labelled
        if sheet.numbers[tabled, at].sum() > 1
        and not (quantity in STRENGTHS and quantity in meaning_of(sheet.row(at)[side]).fields)
    ]


def under_captions(foot: Sheet, tables: list[Block]) -> Iterator[Block]:
    """Those rows as a table of one row for each of `tables`, as `by_caption` gave them."""
    places = [int(np.argmax(foot.filled[:, at])) for at in range(len(foot))]
    labels = tuple(foot.row(at)[column] for at, column in enumerate(places))
    heads = tuple(foot.place(at, column) for at, column in enumerate(places))
    for table in tables:
        grid = foot.part(
            np.arange(len(foot)), np.flatnonzero(foot.positions == table.part).tolist()
        )
        if len(grid) and grid.filled.any():
            grid = grid.turn()
            names = tuple(map(grid.column_name, range(len(labels))))
            header = Header(labels, tuple(map(meaning_of, labels)), names)
            yield Block(header, grid, heads, top=int(foot.lines[0]), pairs=table.pairs)


def caption_pairs(cells: Row, axis: str, unit: str = "") -> list[Pair]:
    """What the cells over a group of columns say of it: pairs, a pressure, or just its name."""
    stated, loose = stated_in(cells)
    pairs = [Pair(pair.label, pair.value, pair.meaning) for pair in stated if pair.is_known]
    for cell in loose if pairs else filter(None, cells):
        pressure, field = _PRESSURE.fullmatch(cell.strip("()（）")), _AXES.get(axis, ("", ""))[1]
        if pressure and field and (pressure[2] or unit or len(pressure[1].partition(".")[0]) > 1):
            stated_unit = tuple(filter(None, (pressure[2] or unit,)))
            pairs.append(Pair(cell, pressure[1], Meaning((field,), stated_unit)))
        elif named := named_in_words(cell):
            pairs += [Pair(cell, value, Meaning((name,))) for name, value in named.items()]
        elif name := _without_quantity(cell):
            pairs.append(Pair(cell, name, Meaning((CAPTION,))))
    for cell in cells:  # "Specimen 1 (σ3 = 100 kPa)" holds a name beside its pair.
        given = {pair.field for pair in pairs}
        named = named_in_words(cell)
        pairs += [Pair(cell, named[name], Meaning((name,))) for name in named.keys() - given]
    return pairs


def _is_caption(cell: str) -> bool:
    if NUMERIC.fullmatch(cell) or _PRESSURE.fullmatch(cell):
        return True
    name = _without_quantity(cell)
    only_a_label = is_label(cell) and not named_in_words(cell) and not _ID.fullmatch(name)
    if not cell or only_a_label or _NO_SAMPLE.search(cell) or _PER_STEP.search(cell):
        return False
    return bool(name) and not (is_unit(name) and len(name) > 1) and not re.search("[(（%]", name)


def _without_quantity(cell: str) -> str:
    """A caption such as "S1 % passing" or "Void ratio (S1)" without the quantity's name."""
    parts = re.split(r"(\s+|[(（][^)）]*[)）]|(?<=\d)(?=[一-龥]))", cell)
    for size in range(len(parts) - 1, 0, -1):
        for label, name in ((parts[:size], parts[size:]), (parts[-size:], parts[:-size])):
            meaning = meaning_of("".join(label).strip() or "-")
            fields = meaning.fields if meaning.at is None else ()
            tabled = any(field in each for each, _ in _AXES.values() for field in fields)
            if tabled and is_label("".join(label).strip()):
                return "".join(name).strip(" -–,:()（）")
    return cell


def _quantity(axis: str, texts: list[str], side: Floats, series: list[Floats]) -> Meaning | None:
    """What is tabled: as a heading or title names it, else the one thing that its shape fits."""
    for meaning in (meaning_of(text) for text in texts if is_label(text)):
        if name := next((name for name in meaning.fields if name in _AXES[axis][0]), ""):
            return replace(meaning, fields=(name,), at=None, block="")
    for text in texts:
        found = [word for word in words(text) if not is_symbol(word) or is_label(text)]
        for name in _AXES[axis][0]:
            if any(name in NAMES.get(word, ()) for word in found):
                units = (word for each in texts for word in words(each) if is_unit(word))
                return Meaning((name,), tuple(w for w in units if len(w) > 1 or w in "%g"))
    order = np.argsort(side)[: np.count_nonzero(~np.isnan(side))]
    curves = [each[order][~np.isnan(each[order])] for each in series]
    curves = [curve for curve in curves if len(curve) > 2]
    if axis == "size_mm" and curves and all(_rises_to_100(curve) for curve in curves):
        return Meaning(("passing_pct",), ("%",), tags=frozenset({"shape"}))
    if axis == "stress_kpa" and curves and all(_falls_as_voids(curve) for curve in curves):
        return Meaning(("void_ratio",), tags=frozenset({"shape"}))
    return None


def _rises_to_100(curve: Floats) -> bool:
    return bool((np.diff(curve) >= 0).all() and curve[0] >= 0 and 60 <= curve[-1] <= 100)


def _falls_as_voids(curve: Floats) -> bool:
    """Coefficients of compression fall faster, and heights and dial readings are larger."""
    steps = curve[1:] / np.maximum(curve[:-1], 1e-9)
    return bool(((steps < 1) & (steps > 0.8)).all() and curve[0] <= 3 and curve[-1] >= 0.3)


def _floats(cells: list[str]) -> Floats:
    return np.array([float(c.replace(",", ".")) if c and is_number(c) else np.nan for c in cells])
