"""The unit that a header states, and the power of ten that may stand before it."""

import re
import unicodedata

from pipelines.readers.cells.units import MULTIPLIER, is_compound, is_listed

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MULTIPLIER = re.compile(rf"(?<![\w.~<>-]){MULTIPLIER}(?![\d.])|[×*]{MULTIPLIER}", re.IGNORECASE)


def header_unit(header: str) -> str:
    """The unit as delivered, known or not, with its multiplier: "10-3 cm2/s"."""
    text = " ".join(header.translate(str.maketrans("（）【】", "()()")).split())
    power = _MULTIPLIER.search(text)
    rest = f"{text[: power.start()]} {text[power.end() :]}" if power else text
    unit = next(filter(_is_any_unit, _places_of_a_unit(rest)), "")
    # In a grading, 10-5 mm is a band.
    if not power or (re.fullmatch(r"10-\d", power[0]) and re.search("粒|(?i:size|grad)", text)):
        return unit
    together = re.search(rf"{re.escape(power[0])} ?{re.escape(unit)}", text)
    return together[0].strip() if together else f"{power[0]} {unit}"


def _places_of_a_unit(text: str) -> list[str]:
    """In brackets, else at the end: after a space, an underscore, a slash or a Chinese name."""
    inside = [found.strip() for found in reversed(_BRACKETED.findall(text))]
    *before, last = re.split(r"[\s_,]+|(?<=[一-龥])(?=[a-zA-Z%°])", text.strip())
    ends = [last, last.partition("/")[2]] if before else [last.partition("/")[2]]
    # A letter at the end is a symbol, and a unit after a number is that number's.
    if before and (re.fullmatch(r"(?:.*=)?[\d.]+", before[-1]) or re.fullmatch("[A-Zdhst]", last)):
        ends = []
    return [*inside, *ends, *re.findall("%", text)]


def _is_any_unit(text: str) -> bool:
    return is_listed(text) or is_compound(unicodedata.normalize("NFKC", text))
