"""The notations of times, depths and sieves, rewritten as a number and a unit."""

import re
import unicodedata

from pipelines.readers.cells.units import sieves_in_mm

_NUMBER = r"(\d+(?:\.\d+)?)"
_PRIMES = str.maketrans({"′": "'", "’": "'", "‘": "'", "″": '"', "”": '"', "“": '"'})
_VULGAR = re.compile("[¼½¾⅛⅜⅝⅞]")
_DURATION = re.compile(
    rf"(?:{_NUMBER} ?(?:h|hrs?|hours?|小?时) ?)?"
    rf"(?:{_NUMBER} ?(?:'|m|mins?|minutes?|分钟?) ?)?"
    rf"(?:{_NUMBER} ?(?:\"|s|secs?|seconds?|秒))?",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
# Longer than this, and with no seconds, a spreadsheet has taken minutes for hours.
_LONGEST_H = 100
_QUARTERS = re.compile(r"(?:(\d+) )?([13])/([24])(?![\d/])")
_FEET_AND_INCHES = re.compile(rf"(\d+) ?(?:'|ft) ?-? ?{_NUMBER} ?(?:\"|in\b)")
_AROUND_A_DEPTH = re.compile(
    r"^(?:@|at) ?|^\((?=.*\)$)|\)$|(?<=[a-z])\.$"
    r"|(?<=[\dmt]) ?(?:b\.?g\.?[ls]\.?|below (?:[en]?g\.?l\.?|ground(?: level)?|grade))$"
)


def _with_plain_marks(text: str) -> str:
    """Primes as ' and ", and ½ apart from the digit before it."""
    text = _VULGAR.sub(r" \g<0>", text.translate(_PRIMES))
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("''", '"')
    return " ".join(text.split())


def with_plain_times(texts: list[str]) -> list[str]:
    """A column's times, in their order, with 2′15″, 1min30s and 0:02:15 as minutes."""
    marked = list(map(_with_plain_marks, texts))
    clocks = [found for text in marked if (found := _CLOCK.fullmatch(text))]
    # Times of day begin at any hour; time that has elapsed begins in the first.
    elapsed = bool(clocks) and int(clocks[0][1]) == 0
    elapsed &= any(float(c[3]) for c in clocks) or all(int(c[1]) <= _LONGEST_H for c in clocks)
    plain = []
    for text in marked:
        found = (_CLOCK.fullmatch(text) if elapsed else None) or _DURATION.fullmatch(text)
        if found and text:
            hours, minutes, seconds = (float(part or 0) for part in found.groups())
            text = f"{60 * hours + minutes + seconds / 60:.10f} min"
        elif part := _QUARTERS.match(text):
            text = f"{int(part[1] or 0) + int(part[2]) / int(part[3])}{text[part.end() :]}"
        plain.append(text)
    # Among times that state their units, zero needs none.
    stated = any(text.endswith(" min") for text in plain)
    return ["0 min" if stated and re.fullmatch(r"0(?:\.0+)?", text) else text for text in plain]


def plain_depth(text: str) -> str:
    """A depth or a range, without its datum and with feet and inches as feet."""
    plain = _AROUND_A_DEPTH.sub("", _with_plain_marks(text).lower())
    plain = _FEET_AND_INCHES.sub(lambda f: f"{int(f[1]) + float(f[2]) / 12:.10f}ft", plain)
    plain = re.sub(r"^g\.?l\b\.?", "0", re.sub(r"(?<=\d)'(?!\d)", "ft", plain))
    return plain if re.match(r"[\d.]", plain) else text


def plain_sizes(text: str) -> list[str]:
    """A sieve's opening, and the same again if brackets give it in another way."""
    text = re.sub(r"^(?:[IBA]\.?S\.?|[Φφø]) ?(?=\d)", "", _with_plain_marks(text))
    twice = re.fullmatch(r"([^()]+)\(([^()]+)\)", text)
    return [sieves_in_mm(part).strip() for part in (twice.groups() if twice else (text,))]
