"""A guard against sieving on a subsample that the table states in words not known."""

import re

import numpy as np

from pipelines.readers.cells.arrays import Bools
from pipelines.readers.cells.numbers import Fault, Numbers
from pipelines.readers.messages import tell
from pipelines.readers.sheets.plans.plan import Source
from pipelines.readers.sheets.records.body import Body
from pipelines.readers.sheets.vocabulary.headers import stated_units
from pipelines.readers.sheets.vocabulary.words import normal

_FACTOR = re.compile(r"factor|multipl|ratio\b|系数|倍数")
_MASS = re.compile(r"mass|weight|质量|重量")
_WASHED = re.compile(r"(?:before|after|pre|post).?wash|washed (?:dry )?(?:mass|weight)|洗筛?[前后]")
# Masses and factors that hold for a whole test without being a subsample's.
_SOMETHING_ELSE = re.compile(
    r"tare|container|dish|tray|\btin\b|\bpan\b|wash|wet|moist|water|loss|lost|retained|passing"
    r"|void|bowl|of (?:the )?(?:fines|sieve)\b|sieve (?:mass|weight)|^(?:空?筛子?|容器)[质重]"
    r"|[皿盒盘底洗湿水损%]|筛余|留筛|筛[上下]|不均匀|曲率"
)


def refuse_washed(body: Body, retained: Numbers) -> None:
    """With no total, the sum of the sieves would leave out the fines that were washed away."""
    if _WASHED.search(normal(" ; ".join([*body.footnotes, *body.block.header.texts]))):
        message = tell("washed_without_total")
        for row in np.flatnonzero(retained.values >= 0).tolist():
            retained.faults[row] = Fault(f"{retained.values[row]:g}", "missing_value", message)


def refuse_unread_subsamples(body: Body, retained: Numbers, dry: Numbers, starts: Bools) -> None:
    """Fault the tests beside which an unread mass or factor stays the same over several sieves."""
    header, first = body.block.header, np.union1d([0], np.flatnonzero(starts))
    test = np.searchsorted(first, np.arange(len(body)), "right") - 1
    for at, (text, meaning) in enumerate(zip(header.texts, header.meanings, strict=True)):
        is_factor, unit = _FACTOR.search(normal(text)), "".join(stated_units(text))
        is_mass = unit in ("g", "kg") or _MASS.search(normal(text))
        if meaning.fields or not (is_mass or is_factor) or _SOMETHING_ELSE.search(normal(text)):
            continue
        unit = "kg" if unit == "kg" else "g"
        source = Source(at, text, meaning, "subsample_mass_g", unit, header.name(at))
        values = body.numbers(source).values
        given = values > 0
        distinct = np.unique(np.array([test[given], values[given]]), axis=1)[0].astype(np.int64)
        steady = 2 * np.bincount(distinct, minlength=first.size) <= np.bincount(test)
        least, most = np.fmin.reduceat(values, first), np.fmax.reduceat(values, first)
        smaller = least < 0.9 * np.fmax.reduceat(dry.values, first)
        suspect = steady & (most > 1.5 if is_factor else smaller)
        message = tell("may_be_subsample", source=str(source))
        for row in np.flatnonzero(suspect[test] & (retained.values >= 0)).tolist():
            retained.faults[row] = Fault(f"{retained.values[row]:g}", "subsample_not_read", message)
