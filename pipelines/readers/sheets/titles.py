"""Rows that are neither header nor data: titles, labelled values, signatures and summaries."""

import re
from functools import lru_cache

from pipelines.readers.grids.sheet import Row
from pipelines.readers.sheets.headers import understand
from pipelines.readers.sheets.meaning import Meaning, Piece
from pipelines.readers.sheets.words import OTHER, is_header_text, key, normal
from schemas.grading import FINE_FRACTION_BY_SIZE

SUMMARY = (
    r"(?i)^(?:(?:算术|加权)?平\s*均\s*值?|均\s*值|最\s*[大小]\s*值?|[大小]值平均值?|标\s*准\s*(?:偏?差|值)"
    r"|变\s*异\s*系\s*数|统\s*计.*|[合总小共]\s*计|范围值?|样本数|频数|个数|子样数|修正系数|[建推][议荐]值"
    r"|means?|averages?|avg|median|min|minimum|max|maximum|totals?|subtotal|grand total|sum|count"
    r"|std|stdev|st(?:d|andard)?\.? ?dev(?:iation)?|standard value|cov)"
    r"\.?\s*(?:[(（].*|[^\x00-\x7f一-龥]\w?)?[:：]?$"
)
_REMARK = re.compile(
    r"^#\D|^//|批准|审核|审定|编制|校核|校对|复核|制表|负责|试验[者员人室]|计算者|以下空白|第.*页|^备?注|^说明"
    r"|公司|[表告]$|(?:checked|approved|tested|prepared|signed)by|signature|^notes?\b|^page\d|^end(?:of|$)"
)
_COLON = re.compile("[:：]")
_EQUATION = re.compile(r"([^=＝:：,;，；]{1,60})[=＝:：]\s*(\d[\d.]*(?: ?(?:k?g\b|%))?)")


def is_remark(row: Row) -> bool:
    """Whether a row with no measurement is a title or a signature rather than a sample."""
    cells = [cell for cell in row if cell]
    first = cells[0]
    if re.match(r"[^:：]*[^\d:：][:：]", first) or _REMARK.search(_packed(first)):
        return True
    if not any(map(str.isalnum, "".join(cells))):
        return True
    prose = len(first.split()) > 2 or len(re.findall("[一-龥]", first)) > 4
    if re.search(r"\d", first) and not prose:
        return False
    if len(set(cells)) == 1:
        return prose or (" " in first and not re.search(r" \w$", first))
    return any(_REMARK.search(_packed(cell)) for cell in cells if _COLON.search(cell))


def _packed(cell: str) -> str:
    return "".join(normal(cell).split())


def is_title(row: Row) -> bool:
    """Whether a row above a table is no part of its header."""
    cells = [cell for cell in row if cell]
    if any(re.match(r"[^:：(（]*[^\d:：(（][:：]", cell) for cell in cells):
        return not any(is_header_text(cell) and not _COLON.search(cell) for cell in cells[2:])
    if portions(row):
        return True
    return len(set(cells)) == 1 and (bool(row[0]) or bool(_REMARK.search(_packed(cells[0]))))


@lru_cache(maxsize=1024)
def labelled(row: Row, need_colon: bool = False) -> tuple[tuple[str, Meaning, str], ...]:
    """Each label that names a field, with its meaning and its value."""
    cells = [cell for cell in row if cell]
    pairs = []
    for cell, following in zip(cells, [*cells[1:], ""], strict=True):
        label, *parts = _COLON.split(cell)
        for part in parts[:-1]:
            value, next_label = _split_label(part)
            pairs.append((label, value))
            label = next_label
        if parts and parts[-1].strip():
            pairs.append((label, parts[-1]))
        elif not _COLON.search(following) and (
            parts or not (need_colon or _meaning(following).fields)
        ):
            pairs.append((label, following))
    found = ((label.strip(), _meaning(label), value.strip()) for label, value in pairs)
    return tuple(entry for entry in found if entry[2] and entry[1].fields not in ((), (OTHER,)))


def portions(row: Row) -> list[tuple[str, Meaning, str]]:
    """As `labelled`, for the part of a sample that was tested: forms state it as an equation."""
    found = []
    for label, value in (pair for cell in row for pair in _EQUATION.findall(cell)):
        by_size = re.search(FINE_FRACTION_BY_SIZE, key(label))
        meaning = Meaning(("fine_fraction_pct",), ("%",)) if by_size else _meaning(label)
        if meaning.fields in (("subsample_mass_g",), ("fine_fraction_pct",)):
            found.append((label.strip(), meaning, value))
    return found


def about_the_tests(titles: tuple[Row, ...]) -> tuple[list[str], dict[str, list[str]]]:
    """The titles that are no labelled value or note, and the labelled values by field."""
    free: list[str] = []
    values: dict[str, list[str]] = {}
    for row in titles:
        for _, meaning, value in labelled(row):
            values.setdefault(meaning.fields[0], []).append(value)
        cells = [cell for cell in row if cell]
        if not labelled(row) and not re.match(r"备?注|说明|(?i:notes?\b)", "".join(cells)):
            # Chinese titles are set with spaces between their characters.
            free += (re.sub(r"(?<=[一-龥])\s+(?=[一-龥])", "", cell) for cell in cells)
    return free, values


def _meaning(label: str) -> Meaning:
    meaning = understand((Piece(label),))
    return meaning if meaning.at is None and meaning.band is None else Meaning()


def _split_label(text: str) -> tuple[str, str]:
    """Part one label's value from the next label, in a cell that holds several."""
    gaps = list(re.finditer(r"[\s,;，；]+", text.rstrip()))[-8:]
    named = (gap for gap in gaps if _meaning(text[gap.end() :]).fields)
    gap = next(named, None) or max(reversed(gaps), key=lambda gap: len(gap[0]), default=None)
    return (text[: gap.start()], text[gap.end() :]) if gap else (text, "")
