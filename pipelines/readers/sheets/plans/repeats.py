"""One reading taken several times across a row: two drops of the cone, four gauges on a pile."""

import re
from dataclasses import replace

from pipelines.readers.sheets.plans.plan import Source
from pipelines.readers.sheets.vocabulary.headers import stated_units, understand
from pipelines.readers.sheets.vocabulary.meaning import Meaning, Piece
from pipelines.readers.sheets.vocabulary.parallel import GAUGE, MEAN, REPEATED
from pipelines.readers.sheets.vocabulary.words import normal

_COUNTER = re.compile(
    r"(?:\b(?:trial|no\.?|[hs]|dg)|第|#)?[ -]?(?<![\d.])(?P<n>[1-6])(?![\d.])"
    r"(?:st|nd|rd|th|[次#号])?"
    r"|\b(?P<word>first|second|third)\b|第(?P<zh>[一二三])次"
)
# FH-1 and P2 are tests, not their gauges.
_NAME = re.compile(
    r"(?<![a-z])(?!(?:[dghs]|dg|lvdt|no|dial|gau?ge|trial|mm|cm)[-\d])[a-z]{1,4}-?[1-6](?![\d.])"
    r"|(?:pile|plate) ?\d|\d[#号]?(?:试?桩|点)"
)
_ORDINALS = {"first": 1, "second": 2, "third": 3, "一": 1, "二": 2, "三": 3}
_HALF_SUM = re.compile(r"\(\w+ ?\+ ?\w+\) ?/ ?2|1/2 ?\(\w+ ?\+ ?\w+\)")
_INSTRUMENT = re.compile(r"(?:dial )?gau?ge|dial|lvdt|(?:百分)?表|位移计")
_PADDING = re.compile(r"\b(?:mm|reading|value|gauge|dial|h|s)\b|表|[\W_]")


def _counted(text: str) -> tuple[int, str]:
    """The number that a header gives its column, or 0, and the header without it."""
    if not (found := _COUNTER.search(text)) or _NAME.search(text):
        return 0, text
    number = int(found["n"] or _ORDINALS[found["word"] or found["zh"]])
    return number, f"{text[: found.start()]} {text[found.end() :]}".strip()


def _adds_nothing(text: str, stem: str) -> bool:
    return _PADDING.sub("", text) in _PADDING.sub("", stem)


def with_repeats(
    columns: list[Source],
) -> tuple[list[Source], dict[int, list[Source]]]:
    """The columns, with each run of repeats as one: their mean, or else the first.

    Also returns, by the position of such a first, the columns to average.
    """
    columns, averaged = list(columns), {}
    texts = [*(normal(column.header) for column in columns), ""]
    loaded = any("test_kind" in column.meaning.fields for column in columns)
    counted = list(map(_counted, texts))
    for first, (number, stem) in enumerate(counted):
        if number != 1:
            continue
        end = first + 1
        while counted[end][0] == end - first + 1 and _adds_nothing(counted[end][1], stem):
            end += 1
        if end - first < 2 or columns[first].meaning.at not in (None, 1):
            continue
        meaning = understand((Piece(stem),))
        meaning = meaning if meaning.fields else understand((Piece(_INSTRUMENT.sub("", stem)),))
        if loaded and GAUGE.fullmatch(stem):
            meaning = Meaning(("dial_reading_mm",), stated_units(columns[first].header))
        if not (fields := tuple(name for name in meaning.fields if name in REPEATED)):
            continue
        meaning = replace(meaning, fields=fields)
        run = [replace(column, meaning=meaning) for column in columns[first:end]]
        columns[first:end] = [replace(column, meaning=Meaning()) for column in run]
        given = {name for column in columns for name in column.meaning.fields}
        rest = _HALF_SUM.sub("", MEAN.sub("", texts[end]))
        if given & {*fields, "settlement_mm"}:
            continue
        if rest != texts[end] and _adds_nothing(rest, stem):
            columns[end] = replace(columns[end], meaning=meaning)
        else:
            columns[first], averaged[first] = run[0], run
    return columns, averaged
