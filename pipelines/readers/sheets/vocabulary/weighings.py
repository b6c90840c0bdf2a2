"""Masses, which labs word in endless ways from a few parts: what was weighed, and in what."""

import re

from pipelines.readers.sheets.vocabulary.words import BREAK

_PARTS = {
    "aside": r"of|the|on|each|empty|clean|lid|cover|initial|individual|in(?= g)"
    r"|moisture(?= [ct][ai]n)|weighing|taken|used|original|test(?= s)|before washing"
    r"|[空的合]|分计|各筛",
    "unit": r"k?g|gms?|grams?|千?克",
    "mass": r"mass|weight|wt|wgt|质量|重量?",
    "tin": r"tin|can|container|cont|crucible|dish|tare|cup|tray|box|pan"
    r"|(?:铝|称量|土)?盒|容器|(?:蒸发)?皿",
    "ring": r"(?:cutting |consolidation )?ring|(?:core )?cutter|环刀",
    "wet": r"wet|moist|before drying|湿",
    "dry": r"(?:oven[ -]?)?(?:dry|dried)|after (?:oven )?drying|烘?干",
    "soil": r"soil|sample|specimen|material|[试土]?样|土",
    "with": r"and|with|plus|incl|including|[+&加与和及]",
    "total": r"total|总",
    "retained": r"retained|ret|留筛|筛[上余]",
    "sieve": r"sieve",
    "sign": r"[mw][a-z]{0,3}\d?|[a-h]",
}
_ANY_PART = "|".join(f"(?P<{part}>{spelled})" for part, spelled in _PARTS.items())
# An English part ends where its word does.
_PART = re.compile(rf"(?:{_ANY_PART})(?:(?<![a-z\d])|(?![a-z\d]))[\s_.,:()\[\]/{BREAK}-]*")
_NO_SIGNS = re.compile(r"\b(?:wax|max|min|mm|mean|mix|mud)\b")
# Its words are known, and so none of them may be read as a name.
_ANOTHER_MASS = "another mass"


def as_weighed(text: str) -> str:
    """The usual name, with its unit, of a mass that is worded from these parts. Else the text."""
    parts: dict[str, str] = {}
    at = len(text) - len(text.lstrip())
    while at < len(text):
        if not (found := _PART.match(text, at)):
            return text
        parts[found.lastgroup or ""], at = found[found.lastgroup or 0], found.end()
    # Alone, the pan is the one below the sieves.
    if parts.get("tin") == "pan" and parts.keys().isdisjoint(("wet", "dry")):
        return text
    name = "" if _NO_SIGNS.search(text) else _name(set(parts), max(text, default="") >= "一")
    return f"{name} ({parts.get('unit', '')})".removesuffix(" ()") if name else text


def _name(parts: set[str], chinese: bool) -> str:
    state = " ".join(sorted(parts & {"wet", "dry"}))
    weighed, holders = bool(parts & {"mass", "unit"}), parts & {"tin", "ring", "sieve"}
    if "retained" in parts:
        alone = holders <= {"sieve"} and not parts & {"with", "total", "wet"}
        return "mass retained" if alone and weighed else ""
    if len(holders) > 1 or "sieve" in parts or state == "dry wet":
        return ""
    if not holders:
        state = state or "dry" * ({"total", "mass"} <= parts)
        return f"{state} mass" if state and weighed and "with" not in parts else ""
    if not state and "soil" not in parts:
        return f"{holders.pop()} mass" if weighed and "total" not in parts else ""
    # "Wet soil - tare" may be a difference.
    if "with" not in parts and not chinese:
        return _ANOTHER_MASS
    if "ring" in parts:
        return "ring with soil" if state != "dry" else _ANOTHER_MASS
    return f"{state} with tin" if state else _ANOTHER_MASS
