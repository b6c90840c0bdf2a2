"""A stored number as text, where its number format changes what it means."""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial

Show = Callable[[float], str]

# What Excel shows for a date that there is not.
_NO_DATE = "########"
# Formats that a workbook names by number alone. Those from 27 to 36 and from 50 are East Asian.
_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 46, 47), "h:mm:ss"),
}
# Quoted and escaped text, padding, colours, conditions and locales; but not [h].
_LITERAL = re.compile(r'"[^"]*"?|[\\_*!].|\[(?![hms]+\])[^\]]*\]|general|standard', re.I | re.S)
_CONDITIONAL = re.compile(r"^(?:(?:\[\w+\])?\[[<=>][^;]*;)+")
_PREFIXED = re.compile(r'((?:"[^"\d]*"|\\\D)+)0+(?:;.*)?')


def plain(value: float) -> str:
    return f"{value:.15g}"  # Excel shows no more digits


def percentage(value: float) -> str:
    return f"{value * 100:.15g}%"


def clock(days: float) -> str:
    """A time of day or a duration."""
    if not abs(days) < 1e7:
        return _NO_DATE
    minutes, seconds = divmod(round(abs(days) * 86400), 60)
    return f"{'-' * (days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _date(from_1904: bool, days: float) -> str:
    if 0 <= days < 1:
        return clock(days)
    if not 0 < days < 2_957_000:
        return _NO_DATE
    # Excel counts a 29 February 1900.
    days += 1462 if from_1904 else days < 60
    moment = datetime.datetime(1899, 12, 30) + datetime.timedelta(seconds=round(days * 86400))
    return moment.isoformat().removesuffix("T00:00:00")


def _time(from_1904: bool, days: float) -> str:
    """No test lasts for decades: that is a moment whose date the format hides."""
    return _date(from_1904, days) if days > 10_000 else clock(days)


def _padded(prefix: str, digits: int, value: float) -> str:
    return f"{prefix}{value:0{digits}.0f}" if value >= 0 and value.is_integer() else plain(value)


def shown_by(code: str, from_1904: bool = False) -> Show:
    """Decimals that a format rounds away are kept."""
    code = code[:255]
    signs = _LITERAL.sub("", _CONDITIONAL.sub("", code) or code).partition(";")[0].strip().lower()
    if "%" in signs:
        return percentage
    if re.fullmatch("00+", signs):
        literal = found[1] if (found := _PREFIXED.fullmatch(code)) else ""
        prefix = re.sub(r'["\\]', "", literal)
        return partial(_padded, prefix if prefix[:1].isalpha() else "", len(signs))
    if re.search(r"[#?]|^0", signs) or not re.search("[ymdhs]", signs):
        return plain
    return partial(_time if re.match(r"[^yd]*[hs][^yd]*$|\[m", signs) else _date, from_1904)


def styles(numbers: Iterable[int], codes: Mapping[int, str], from_1904: bool) -> dict[int, Show]:
    """By a style's position, given each one's format number and the workbook's own formats."""
    known = {number: shown_by(code, from_1904) for number, code in {**_BUILT_IN, **codes}.items()}
    return {at: known.get(number, plain) for at, number in enumerate(numbers)}
