"""The words and units in a header that make a folded field of the field that it names."""

import re
from dataclasses import replace

from pipelines.readers.cells.units import factor
from pipelines.readers.sheets.plans.conversions import FOLDED
from pipelines.readers.sheets.vocabulary.meaning import Meaning, unit_of
from pipelines.readers.sheets.vocabulary.words import normal

# The named field, what the header must hold, and the fields that it may then be.
_BY_WORDS = (
    ("retained_g", r"^(?!.*\bk?g\b).*(?:%|percent|pct|百分)", ("retained_pct",)),
    ("passing_pct", r"^(?!.*(?:%|percent|pct|百分)).*(?:\bk?g\b|克)", ("passing_g",)),
    ("pore_pressure_kpa", r"δ ?u|delta", ("excess_pore_pressure_kpa",)),
    ("normal_force_kn", r"[km]pa|kn/m", ("normal_stress_kpa", "stress_kpa")),
    ("shear_force_kn", r"[km]pa|kn/m", ("shear_stress_kpa",)),
    ("current_height_mm", r"initial|original|初始|原始|\bh[0o]\b", ("height_mm",)),
)
_TAGS = ("cumulative", "effective", "excess")


def is_natural(header: str) -> bool:
    """Whether a water content's header says that it is the ground's."""
    return bool(re.search(r"natural|in.?situ|as.received|天然|\b(?:nmc|wn)\b", normal(header)))


def qualified(header: str, meaning: Meaning) -> Meaning:
    if meaning.band:
        return meaning
    fields = meaning.fields
    said = normal(" ".join((header, *meaning.units, meaning.strange_unit)))
    for name, words, others in _BY_WORDS:
        if name in fields and re.search(words, said if name != "passing_pct" else normal(header)):
            fields = tuple(new for old in fields for new in (others if old == name else (old,)))
    for tag in meaning.tags.intersection(_TAGS):
        fields = tuple(f"{tag}_{name}" if f"{tag}_{name}" in FOLDED else name for name in fields)
    fields = tuple(dict.fromkeys(fields))
    # A unit that is strange to the first field may be another's.
    if fitting := tuple(name for name in fields if factor(meaning.strange_unit, unit_of(name))):
        return replace(meaning, fields=fitting, units=(meaning.strange_unit,), strange_unit="")
    in_kg = "passing_g" in fields and re.search(r"\bkg\b|千克", said)
    return replace(meaning, fields=fields, units=("kg",) if in_kg else meaning.units)
