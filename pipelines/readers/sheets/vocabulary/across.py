"""Columns that stand under a pressure, a size or a band of sizes."""

import re

from pipelines.readers.cells.units import UNITS, sieves_in_mm
from pipelines.readers.sheets.vocabulary.meaning import (
    ACROSS,
    LIMITS,
    MODULI,
    Meaning,
    Piece,
    fitting_unit,
    text_of,
)
from pipelines.readers.sheets.vocabulary.methods import test_type_in
from pipelines.readers.sheets.vocabulary.words import (
    BREAK,
    IN_A_BOX,
    NAMES,
    NUMBER,
    OTHER,
    UNHEADED,
    is_number,
    is_symbol,
    is_unit,
    normal,
    tags_in,
    units_in,
    words,
)

_BAND = re.compile(
    rf"(?P<sign>[<>]|大于|小于)=?\s*(?P<limit>{NUMBER})"
    rf"|(?P<one>{NUMBER})\s*(?:mm)?\s*(?:[-~|至]+|to|\s)\s*(?P<other>{NUMBER})"
)
# The US ways to say "passing No. 200". Alone, -200 is a number and P200 may be a pressure.
_MINUS_200 = re.compile(
    r"(?=.*(?:%|percent|minus|no|#|sieve|mesh))(?:%|percent)? ?(?:fines|passing)?[ (]*"
    r"(?:(?:minus|-|p-?) ?(?:no\.?|#)? ?200|(?<=[sg][ (])200(?= sieve| mesh))"
    r"(?: sieve| mesh| wash)?[ ,()%]*"
)
_NUMBERED_GAUGE = re.compile(r"(?:gau?ge|dial|lvdt|表|位移计) ?(?:no\.? ?|#)?[1-6]$|^[1-6][#号]?表")
_ALSO_UNDER_PRESSURES = {"固结系数", "湿陷系数", "cv", "ch", "mv"}


def across(pieces: tuple[Piece, ...], title: str) -> Meaning | None:
    """A column that stands under a pressure, a size or a band of sizes."""
    if len(pieces) <= 2 and _MINUS_200.fullmatch(text_of(pieces).replace(BREAK, "").strip()):
        return Meaning(("passing_pct",), ("%",), at=0.075, at_unit="mm")
    own = tuple(piece for piece in pieces if piece.reach == "own")
    text, everything = sieves_in_mm(text_of(own)), sieves_in_mm(text_of(pieces))
    found = words(text)
    numbers = [word for word in found if is_number(word)]
    if not numbers:
        return None
    heading = " ".join(p.text for p in pieces if not is_unit(p.text) and not _is_value(p.text))
    near = [normal(p.text) for p in pieces if p.reach != "beside" or p is pieces[-len(own) - 1]]
    named = {name for word in words(" ".join(near)) for name in NAMES.get(word, ())}
    own_names = {name for word in found if word not in UNITS for name in NAMES.get(word, ())}
    if named & {*MODULI, *LIMITS} or _ALSO_UNDER_PRESSURES.intersection(words(everything)):
        return None
    units = units_in([word for word in words(everything) if len(word) > 1 or word in "%g"])
    band = _BAND.search(text.replace(BREAK, ""))
    if band and own_names <= {"size_mm", "diameter_mm", "passing_pct", "base_m"}:
        if fitting_unit(units, "stress_kpa"):
            return None
        at_unit, tags = fitting_unit(units, "size_mm"), tags_in(everything)
        return Meaning(("passing_pct",), units, at_unit=at_unit, band=_limits(band), tags=tags)
    if len(numbers) != 1 or _NUMBERED_GAUGE.search(text):
        return None
    if not (name := _held(text) or _held(everything) or _held(title)):
        if not all(is_number(word) or word in UNITS or word == BREAK for word in found):
            return None
        near_words = any(
            piece.reach != "beside"
            and not _is_value(piece.text)
            and not is_unit(piece.text)
            and not _names_sizes(piece.text)
            for piece in pieces
        )
        return (
            Meaning((OTHER,)) if near_words else Meaning((UNHEADED,), units, at=_value(numbers[0]))
        )
    if any(w in NAMES and not {name, ACROSS[name], "base_m"} & {*NAMES[w]} for w in found[:1]):
        return None
    tags = tags_in(everything)
    if "blocked" in tags:
        return Meaning((OTHER,))
    units += units_in([word for word in words(title) if len(word) > 1]) if not units else ()
    at, at_unit = _value(numbers[0]), fitting_unit(units, ACROSS[name])
    follows = units_in(found[found.index(numbers[0]) + 1 :][:1])
    if name == "settlement_mm" and fitting_unit(follows, name):
        return None
    at_unit = fitting_unit(follows, ACROSS[name]) or at_unit
    group = next((piece.text for piece in reversed(pieces) if piece.reach != "own"), "")
    block = re.sub(r"[\d.\s]+", " ", heading).strip() if group or len(own) > 1 else ""
    return Meaning(
        (name,),
        units,
        at=at,
        at_unit=at_unit,
        block=block,
        test_type=test_type_in(everything),
        tags=tags,
    )


def _limits(band: re.Match[str]) -> tuple[float, float]:
    if band["sign"]:
        limit = _value(band["limit"])
        return (0.0, limit) if band["sign"] in ("<", "小于") else (limit, float("inf"))
    low, high = sorted((_value(band["one"]), _value(band["other"])))
    return low, high


def _held(text: str) -> str:
    """The field that runs across, if the text names one."""
    held = [name for w in words(text) if w not in UNITS for name in NAMES.get(w, ())]
    sheared = {IN_A_BOX, "quick", "consolidated_quick", "slow"} & tags_in(text)
    implied = "shear_stress_kpa" if sheared and "normal_stress_kpa" in held else ""
    held += ["passing_pct"] * bool(re.search("通过.*筛.*百分[率比数]", text))
    return next((name for name in ACROSS if name in held), implied)


def _names_sizes(text: str) -> bool:
    found = [word for word in words(text) if word not in UNITS]
    return bool(found) and all("size_mm" in NAMES.get(word, ()) for word in found)


def _is_value(text: str) -> bool:
    found = words(text)
    return any(map(is_number, found)) and all(is_number(w) or is_symbol(w) for w in found)


def _value(number: str) -> float:
    if re.fullmatch(r"[1-9]\d?,\d00", number):
        return float(number.replace(",", ""))
    # In a name such as passing_0075_pct the point is left out.
    return float(re.sub(r"^0(?=\d+$)", "0.", number).replace(",", "."))
