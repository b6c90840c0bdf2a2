"""The method of a liquid limit and the type of a shear test, as headers and titles give them."""

import re
from dataclasses import replace

from pipelines.readers.sheets.vocabulary.meaning import Meaning
from pipelines.readers.sheets.vocabulary.words import (
    BREAK,
    IN_A_BOX,
    VALUE_SPELLINGS,
    normal,
    tags_in,
)

_LL_METHODS = (
    ("casagrande", r"casagrande|cup|碟式"),
    ("cone100_20mm", r"(?<!\d)100g"),
    ("cone80_20mm", r"(?<!\d)80g"),
    ("cone60_10mm", r"(?<!\d)60g"),
    ("cone76_17mm", r"(?<!\d)17(?:mm|毫米)|(?:wl|ll|ip|il|液限)\(?17(?!\d)"),
    ("cone76_10mm", r"(?<!\d)10(?:mm|毫米)|(?:wl|ll|ip|il|液限)\(?10(?!\d)"),
)


def _ll_methods(text: str) -> list[str]:
    packed = re.sub(rf"[\s_{BREAK}]", "", text)
    return [method for method, pattern in _LL_METHODS if re.search(pattern, packed)]


def remarked_ll_method(remarks: set[str]) -> str:
    """The method that a table's notes give for the liquid limit, if they give only one."""
    sentences = re.split(r"[;。\n]|\.\s", normal(";".join(remarks)))
    about = (text for text in sentences if re.search("液限|液塑限|liquid limit", text))
    found = {method for text in about for method in _ll_methods(text)}
    return found.pop() if len(found) == 1 else ""


def ll_method_in(text: str) -> str:
    found = _ll_methods(text)
    return "" if not found or found == ["cone76_17mm", "cone76_10mm"] else found[0]


def titled_test_type(texts: list[str]) -> str:
    """The one test type that titles name. There, cu is a strength, and "slow" a mere word."""
    text = re.sub(r"\b[Cc]u\b|(?i:\b(?:slow|quick)\b(?! (?:sh|di|un)))", "", " ; ".join(texts))
    # BS 1377's name for the test.
    unmeasured = re.search(r"(?i)undrained.*without (?:the )?measurement of pore", text)
    return test_type_in(text) or "UU" * bool(unmeasured and "consolidated" not in text.lower())


def test_type_in(*texts: str) -> str:
    for text in texts:
        found = tags_in(text) & VALUE_SPELLINGS["test_type"].keys()
        if len(found) == 1:
            return next(iter(found))
    return ""


def as_strength(meaning: Meaning, own: str, group: str) -> Meaning:
    """c or φ, as exactly as the header says."""
    tags, test_type = tags_in(own) | tags_in(group), test_type_in(own, group)
    triaxial = test_type.isupper() or ("triaxial" in tags and not test_type)
    if not triaxial and (test_type or IN_A_BOX in tags):
        prefix = f"{IN_A_BOX}_"
    elif "effective" in tags or test_type == "CD":
        prefix = "effective_"
    else:
        prefix = "total_" if triaxial or "total" in tags else ""
    return replace(meaning, fields=(prefix + meaning.fields[0],), test_type=test_type, tags=tags)
