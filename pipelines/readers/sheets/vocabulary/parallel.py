"""Parallel determinations across a row, as in "w1, w2, mean"."""

import re
from dataclasses import replace
from itertools import groupby

from pipelines.readers.sheets.vocabulary.headers import understand
from pipelines.readers.sheets.vocabulary.meaning import Meaning, Piece
from pipelines.readers.sheets.vocabulary.words import OTHER, normal

DETERMINED = ("water_content_pct", "density_g_cm3", "specific_gravity")
_AVERAGED = (*DETERMINED, "unit_weight_kn_m3", "liquid_limit_pct", "plastic_limit_pct")
# Readings that are taken several times, and the bare name of what takes them.
REPEATED = ("penetration_mm", "settlement_mm", "dial_reading_mm")
GAUGE = re.compile(r"(?:dial|gau?ge|lvdt|reading|百分表|位移计|表|读数|\s)+\W*(?:mm|in)\W*")
MEAN = re.compile(r"\b(?:mean|average|avg|ave?)\b\.?|平均值?|均值")
_NUMBERED = re.compile(
    r"(?:\b(?:trial|test|run|no)\.? ?|第|#)?(?<![\d.])(?<!cm)(?<!/m)([1-6])(?![\d.])次?"
)


def number_in(header: str) -> str:
    found = _NUMBERED.search(normal(header))
    return found[1] if found else ""


def with_parallels(headers: tuple[str, ...], understood: tuple[Meaning, ...]) -> list[Meaning]:
    """The header's meanings, where columns that differ only by 1, 2, 3 and their mean are one."""
    meanings, texts = list(understood), [*map(normal, headers), ""]
    stems = [_NUMBERED.sub(" ", text, 1).strip() if number_in(text) else "" for text in texts]
    for stem, run in groupby(range(len(meanings)), stems.__getitem__):
        places = list(run)
        if not stem or len(places) < 2 or number_in(texts[places[0]]) != "1":
            continue
        meaning, after = understand((Piece(stem),)), places[-1] + 1
        if GAUGE.fullmatch(stem) or {*meaning.fields} & {*REPEATED}:
            for at in places:  # They are a header's words. The plan makes one reading of them.
                meanings[at] = meanings[at] if meanings[at].fields else Meaning((OTHER,))
        if not meaning.fields or meaning.fields[0] not in _AVERAGED:
            continue
        if MEAN.search(texts[after]) and not MEAN.sub("", texts[after]).strip(" ()%/gcm3"):
            meanings[after] = replace(meaning, plain=False)
        # With neither unit nor mean, W1 and W2 are as likely to be masses.
        elif meaning.fields[0] in DETERMINED and (meaning.units or len(stem) > 2):
            for at in places:
                if meanings[at].fields == () or (
                    meanings[at].fields == (OTHER,) and " " in texts[at]
                ):
                    meanings[at] = meaning
    return meanings
