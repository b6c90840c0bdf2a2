"""Loads in tons, whose size only the table's other units can show, and in kilograms."""

import re
from dataclasses import replace

from pipelines.readers.sheets.vocabulary.meaning import Meaning

_TON_BESIDE = {frozenset({"mm"}): "t", frozenset({"in"}): "short-ton"}


def with_tons(meanings: list[Meaning]) -> list[Meaning]:
    """Beside settlements in mm a ton is metric, and beside inches it is 2000 lb."""
    beside = frozenset(m.unit("settlement_mm") for m in meanings if "settlement_mm" in m.fields)

    def as_force(meaning: Meaning) -> Meaning:
        if meaning.strange_unit == "kg" and any(name.endswith("_kn") for name in meaning.fields):
            return replace(meaning, strange_unit="kgf")
        if beside in _TON_BESIDE and re.fullmatch(r"tons?", meaning.strange_unit):
            return replace(meaning, strange_unit=_TON_BESIDE[beside])
        return meaning

    return list(map(as_force, meanings))
