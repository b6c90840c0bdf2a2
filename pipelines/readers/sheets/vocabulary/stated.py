"""The unit that a header states, and the power of ten that may stand before it."""

import re
from dataclasses import replace
from typing import NamedTuple

from pipelines.readers.cells.units import MULTIPLIER, is_compound, is_listed
from pipelines.readers.sheets.vocabulary.meaning import Meaning, Piece, text_of, unit_of
from pipelines.readers.sheets.vocabulary.words import (
    NAMES,
    OTHER,
    is_numeric,
    tags_in,
    units_in,
    words,
)

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MULTIPLIER = re.compile(
    rf"(?:(?<![A-Za-zα-ω\d.~<>=-])|(?=[×*])){MULTIPLIER}(?![\d.])"
    r"|(?<![\d.~<>=/-])[×x]?(?:0\.0*1|1/10+)(?= ?mm(?! ?/| per))"
)
# These are also a band and a size.
_MAY_BE_A_SIZE = re.compile(r"10 ?[-−–－] ?\d|[\d.]+")
_SIZES = {"size_mm", "passing_pct", "retained_g"}


class Multiplier(NamedTuple):
    text: str
    # The unit that it stands before, or else after; empty if there is none that is known.
    unit: str

    def of(self, unit: str) -> str:
        return f"{self.text}{'' if self.text.startswith('0.') else ' '}{unit}".strip()


def stated_units(text: str) -> tuple[str, ...]:
    """The unit that a header of any wording ends in."""
    units = units_in(words(text)[1:][-1:])
    _, multiplier = without_multiplier((Piece(text),))
    return tuple(multiplier.of(unit) if multiplier else unit for unit in units)


def without_multiplier(pieces: tuple[Piece, ...]) -> tuple[tuple[Piece, ...], Multiplier | None]:
    for at, piece in enumerate(pieces):
        if not (found := _MULTIPLIER.search(piece.text)):
            continue
        head, tail = piece.text[: found.start()], piece.text[found.end() :]
        left = re.sub(r"[(（]\s*[)）]", "", f"{head} {tail}").strip()
        rest = (*pieces[:at], *[piece._replace(text=left)] * bool(left), *pieces[at + 1 :])
        if _MAY_BE_A_SIZE.fullmatch(found[0]) and not _is_no_size(rest):
            continue
        after = units_in(words(text_of((Piece(tail), *pieces[at + 1 :]))))
        units = [unit for unit in after if len(unit) > 1] or [*after]
        units = units or [*reversed(units_in(words(text_of((*pieces[:at], Piece(head))))))]
        # "Load (kN) ×10³" may hold a thousand times the load, or a thousandth of it.
        if not after and not re.search("[-−–－⁻]", found[0]):
            units = []
        return rest, Multiplier(found[0].strip(), units[0] if units else "")
    return pieces, None


def _is_no_size(pieces: tuple[Piece, ...]) -> bool:
    near = tuple(piece for piece in pieces if piece.reach != "beside")
    text = text_of(near)
    found = (word for word in words(text) if len(word) > 1 or not is_listed(word))
    named = {name for word in found for name in NAMES.get(word, ())}
    if named & _SIZES or "grading" in tags_in(text):
        return False
    measured = any(is_numeric(name) or name == OTHER for name in named - {"top_m", "base_m"})
    return measured or any(map(is_compound, _places_of_a_unit(text)))


def multiplied(meaning: Meaning, multiplier: Multiplier) -> Meaning:
    """The meaning with its unit scaled. A number that cannot be scaled for certain is not read."""
    if not meaning.fields or not is_numeric(name := meaning.fields[0]):
        return meaning
    scaled = multiplier.of(multiplier.unit)
    of_value, of_heading = (
        multiplier.unit == unit != "" for unit in (meaning.unit(name), meaning.at_unit)
    )
    if of_value and not of_heading:
        return replace(meaning, units=(scaled,), plain=False)
    if of_heading and not of_value:
        return replace(meaning, at_unit=scaled)
    if unit_of(name) and meaning.at is None and not meaning.band:
        return replace(meaning, units=(), plain=False, strange_unit=meaning.strange_unit or scaled)
    return Meaning((OTHER,))


def header_unit(header: str) -> str:
    """The unit as delivered, known or not, with its multiplier: "10-3 cm2/s"."""
    text = " ".join(header.translate(str.maketrans("（）【】", "()()")).split())
    rest, multiplier = without_multiplier((Piece(text),))
    unit = next(filter(_is_any_unit, _places_of_a_unit("".join(p.text for p in rest))), "")
    if not multiplier:
        return unit
    together = re.search(rf"{re.escape(multiplier.text)} ?{re.escape(unit)}", text)
    return (together[0] if together else f"{multiplier.text} {unit}").strip()


def _places_of_a_unit(text: str) -> list[str]:
    """In brackets, else at the end: after a space, an underscore, a slash or a Chinese name."""
    inside = [found.strip() for found in reversed(_BRACKETED.findall(text))]
    *before, last = re.split(r"[\s_,]+|(?<=[一-龥])(?=[a-zA-Z%°])", text.strip())
    ends = [last, last.partition("/")[2]] if before else [last.partition("/")[2]]
    # A letter at the end is a symbol, and a unit after a number is that number's.
    if before and (re.fullmatch(r"(?:.*=)?[\d.]+", before[-1]) or re.fullmatch("[A-Zdhst]", last)):
        ends = [last] * is_compound(last)
    return [*inside, *(end.strip("()") for end in ends), *re.findall("%", text)]


def _is_any_unit(text: str) -> bool:
    return is_listed(text) or is_compound(text)
