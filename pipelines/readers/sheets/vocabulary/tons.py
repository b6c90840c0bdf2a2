"""A "ton", whose size only the table's other units can show."""

import re
from dataclasses import replace

from pipelines.readers.sheets.vocabulary.meaning import Meaning

_TON_BESIDE = {frozenset({"mm"}): "t", frozenset({"in"}): "short-ton"}


def with_tons(meanings: list[Meaning]) -> list[Meaning]:
    """Beside settlements in mm a ton is metric, and beside inches it is 2000 lb."""
    beside = frozenset(m.unit("settlement_mm") for m in meanings if "settlement_mm" in m.fields)
    return [
        replace(meaning, strange_unit=_TON_BESIDE[beside])
        if beside in _TON_BESIDE and re.fullmatch(r"tons?", meaning.strange_unit)
        else meaning
        for meaning in meanings
    ]
