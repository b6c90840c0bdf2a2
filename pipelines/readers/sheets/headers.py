"""What one column's header means."""

import re
from dataclasses import replace
from functools import lru_cache

from pipelines.readers.cells.conditions import is_only_state, joined, named_in, without_states
from pipelines.readers.cells.units import UNIT_NAMES, UNITS, factor, sieves_in_mm
from pipelines.readers.sheets.meaning import (
    ACROSS,
    Meaning,
    Piece,
    depends_on_state,
    fitting_unit,
    unit_of,
)
from pipelines.readers.sheets.words import (
    BREAK,
    FILLERS,
    ID_FILLERS,
    NAMES,
    NUMBER,
    OTHER,
    PLAIN,
    TAGS,
    UNHEADED,
    VALUE_SPELLINGS,
    is_number,
    is_numeric,
    is_symbol,
    is_unit,
    key,
    normal,
    stem,
    words,
)
from schemas.capacities import DELIVERED, NOT_MEASURED, USUALLY_HOLDS

# A general name with a more exact one beside it, as in 孔隙比 e0 or "depth from".
_REFINED = {
    ("void_ratio", "initial_void_ratio"): "initial_void_ratio",
    ("density_g_cm3", "dry_density_g_cm3"): "dry_density_g_cm3",
    ("depth_m", "top_m"): "top_m",
    ("depth_m", "base_m"): "base_m",
    **{("sample_id", name): name for name in ("depth_m", "top_m", "base_m")},
    **{("size_mm", f"d{share}_mm"): f"d{share}_mm" for share in (10, 30, 50, 60)},
    ("shear_stress_kpa", "cohesion_kpa"): "cohesion_kpa",
    ("shear_stress_kpa", "friction_angle_deg"): "friction_angle_deg",
    **{
        (f"{general}_{unit}", exact): exact
        for unit, load in (("kn", "load"), ("kpa", "pressure"))
        for general in ("capacity", load)
        for exact in (f"ultimate_capacity_{unit}", f"characteristic_capacity_{unit}")
    },
}
_LOADS = {"load_kn", *(field.name for field in DELIVERED)}
_BY_UNIT = {"density_g_cm3": "unit_weight_kn_m3", "unit_weight_kn_m3": "density_g_cm3"}
_STRENGTH = ("cohesion_kpa", "friction_angle_deg")
_MODULI = ("a12_per_mpa", "es12_mpa")
_LIMITS = ("liquid_limit_pct", "plastic_limit_pct", "plasticity_index", "liquidity_index")
_PARALLEL = ("water_content_pct", "density_g_cm3", "specific_gravity")
# Words that make another quantity of a field.
_SPOILED_BY = {
    "peak": (*_PARALLEL, "dry_density_g_cm3", "void_ratio", "settlement_mm", "load_kn", "size_mm"),
    "dry": ("unit_weight_kn_m3", "water_content_pct", "specific_gravity", *_LIMITS),
    "effective": ("unit_weight_kn_m3", "density_g_cm3"),
    "oven": _LIMITS,
    "assumed": ("water_content_pct", "density_g_cm3", "unit_weight_kn_m3", *_LIMITS),
    "excess": ("water_content_pct", "stress_kpa", "settlement_mm"),
    "remoulded": _PARALLEL,
}
# Units that do the same.
_SPOILED_BY_UNIT = {
    ("dry_density_g_cm3", "pcf"),
    ("dry_density_g_cm3", "kN/m3"),
}
_LL_METHODS = (
    ("casagrande", r"casagrande|cup|碟式"),
    ("cone100_20mm", r"(?<!\d)100g"),
    ("cone80_20mm", r"(?<!\d)80g"),
    ("cone60_10mm", r"(?<!\d)60g"),
    ("cone76_17mm", r"(?<!\d)17(?:mm|毫米)|(?:wl|ll|ip|il|液限)\(?17(?!\d)"),
    ("cone76_10mm", r"(?<!\d)10(?:mm|毫米)|(?:wl|ll|ip|il|液限)\(?10(?!\d)"),
)
_BAND = re.compile(
    rf"(?P<sign>[<>]|大于|小于)=?\s*(?P<limit>{NUMBER})"
    rf"|(?P<one>{NUMBER})\s*(?:mm)?\s*(?:[-~|至]+|to|\s)\s*(?P<other>{NUMBER})"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@lru_cache(maxsize=1 << 14)
def understand(pieces: tuple[Piece, ...], title: str = "") -> Meaning:
    """Read a header from top to bottom. Upper cells that are not part of the name are its group."""
    if condition := joined(named_in(piece.text) for piece in pieces):
        bare = (
            p._replace(text=without_states(p.text)) for p in pieces if not is_only_state(p.text)
        )
        meaning = _understood(tuple(bare), title)
        is_curve = meaning.at is not None and meaning.fields[0] in ("void_ratio", "settlement_mm")
        if is_curve or any(map(depends_on_state, meaning.fields)):
            return replace(meaning, condition=condition)
    meaning = _understood(pieces, title)
    is_load = not _LOADS.isdisjoint(meaning.fields)
    return Meaning((OTHER,)) if is_load and re.search(NOT_MEASURED, _joined(pieces)) else meaning


def _understood(pieces: tuple[Piece, ...], title: str) -> Meaning:
    if len(pieces) == 1 and (name := PLAIN.get(key(pieces[0].text))):
        namesakes = (n for n in NAMES[key(stem(name))] if n != name and unit_of(n) == unit_of(name))
        return Meaning((name, *namesakes), (unit_of(name),), plain=True)
    first_own = next((at for at, piece in enumerate(pieces) if piece.reach == "own"), len(pieces))
    if wide := _wide(pieces, title):
        return wide
    certain = max((at + 1 for at, piece in enumerate(pieces) if piece.reach == "beside"), default=0)
    for start in (*range(certain, len(pieces)), *reversed(range(certain))):
        group, own = pieces[:start], pieces[start:]
        if all(map(_may_be_group, group)) and (meaning := _named(_joined(own))):
            return _in_group(meaning, _joined(own), _joined(group), first_own > 0)
    blocked = "blocked" in _tags(_joined(pieces))
    return Meaning((OTHER,) if blocked and any(w in NAMES for w in words(_joined(pieces))) else ())


def _joined(pieces: tuple[Piece, ...]) -> str:
    texts = [normal(piece.text) for piece in pieces]
    return " ".join(f"{BREAK} {text}" if re.match(r"[\d.]", text) else text for text in texts)


def _may_be_group(piece: Piece) -> bool:
    """A short unknown word above a name may change it, as 浮 does 密度."""
    found = words(piece.text)
    return (
        piece.reach != "own"
        or len("".join(found)) >= 4
        or any(word in TAGS and TAGS[word] != "dry" for word in found)
        or (len("".join(found)) > 1 and all(word in NAMES for word in found))
    )


def _tags(text: str) -> frozenset[str]:
    return frozenset(TAGS[word] for word in words(text) if word in TAGS)


def _units(found: tuple[str, ...] | list[str]) -> tuple[str, ...]:
    return tuple(UNIT_NAMES[word] for word in found if word in UNITS)


def _named(text: str) -> Meaning | None:
    """The meaning of text that holds a name and nothing unknown, but for a remark in brackets."""
    if meaning := _wholly_named(text):
        return meaning
    for remark in reversed(list(_BRACKETED.finditer(text))):
        rest = text[: remark.start()] + " " + text[remark.end() :]
        if meaning := _wholly_named(rest):
            name = meaning.fields[0]
            if "blocked" in _tags(remark[1]):
                return Meaning((OTHER,))
            if factor(remark[1], unit_of(name)):
                return replace(meaning, units=(remark[1],))
            if meaning.unit(name) or _ll_method(remark[1]):
                return meaning
            if is_numeric(name) and all(map(is_symbol, words(rest))):
                return None
            if not unit_of(name):
                return meaning
            return replace(meaning, strange_unit=remark[1].strip())
    return None


def _wholly_named(text: str) -> Meaning | None:
    found = words(text)
    names = [word for word in found if word in NAMES and word != "下"] or [
        word for word in found if word in NAMES
    ]
    # A word that is also a unit, a filler or a tag names the column only if no other does.
    names = [w for w in names if w not in UNITS and w not in TAGS] or names[:1]
    if not names:
        return None
    finer = names[0].startswith("小于") and "subsample_mass_g" not in NAMES[names[0]]
    if finer and all(w >= "一" or w in UNITS or w in NAMES for w in found):
        return Meaning(("passing_pct",), ("%",))
    fields = _agreed(names)
    full = [word for word in names if not is_symbol(word)]
    rest = list(found)
    for word in names:
        rest.remove(word)
    numbers = [word for word in rest if is_number(word)]
    numeric = all(map(is_numeric, fields))
    known = (UNITS, TAGS, FILLERS, NAMES, numbers, () if numeric else ID_FILLERS)
    unknown = [word for word in rest if not any(word in kind for kind in known)]
    # After a Chinese name, any short symbol is the lab's sign for it.
    signed = numeric and full and full[0] >= "一" and len(unknown) == 1 and is_symbol(unknown[0])
    if not fields or (unknown and not signed and fields != ("soil_name",)):
        return None
    if numbers and fields[0] in _MODULI:
        if tuple(numbers[-2:]) not in (("1", "2"), ("0.1", "0.2"), ("100", "200"), ("12",)):
            return Meaning((OTHER,))
    elif numbers and not (
        fields == ("soil_name",)
        or (fields[0] in _LIMITS and (_ll_method(text) or numbers == ["76"]))
        or (full and fields[0] in _PARALLEL and numbers in (["0"], ["1"], ["2"]))
    ):
        return None
    # A unit straight after a number is that number's, and a letter before a unit is a symbol.
    stated = [w for before, w in zip(["", *rest], rest, strict=False) if not is_number(before)]
    stated = [w for w in stated if w in UNITS and w != "in"] + [w for w in rest[-1:] if w == "in"]
    stated += [w for w in rest[-1:] if w in UNITS and w not in stated and "/" in UNIT_NAMES[w]]
    units = _units([word for word in stated if fields[0] not in NAMES.get(word, ())])
    # A bare letter after a full name is its symbol, as in 高度 h, unless it is a unit that fits.
    if full and units and len(units[-1]) == 1 and re.search(r"(?<![a-z(/])[a-z][\s-]*$", text):
        units = units if any(fitting_unit(units[-1:], name) for name in fields) else units[:-1]
    return _with_units(fields, units, bool(full)) if numeric else Meaning(fields, units)


def _agreed(names: list[str]) -> tuple[str, ...]:
    """The fields that all the words allow. A symbol that contradicts a full name is passed over."""
    first, *others = sorted(names, key=is_symbol)
    fields = NAMES[first]
    for word in others:
        both = tuple(name for name in fields if name in NAMES[word])
        pairs = [pair for a in fields for b in NAMES[word] for pair in ((a, b), (b, a))]
        refined = tuple(dict.fromkeys(_REFINED[pair] for pair in pairs if pair in _REFINED))
        if both or refined:
            fields = both or refined
        elif is_symbol(word) and NAMES[word] == (OTHER,):
            return (OTHER,)
        elif is_symbol(first) or not is_symbol(word):
            return ()
    return fields


def _with_units(fields: tuple[str, ...], units: tuple[str, ...], in_full: bool) -> Meaning | None:
    if not units:
        return Meaning(fields)
    for options in (fields, [_BY_UNIT[name] for name in fields if name in _BY_UNIT]):
        if fitting := tuple(name for name in options if fitting_unit(units[-1:], name)):
            return Meaning(fitting, units)
    if not in_full:
        return None
    if not unit_of(fields[0]) and units[-1] != "%":
        return Meaning(fields)
    if (fields[0], units[-1]) in _SPOILED_BY_UNIT:
        return Meaning((OTHER,))
    return Meaning(fields, strange_unit=units[-1])


def _in_group(meaning: Meaning, own: str, group: str, under_span: bool) -> Meaning:
    own_tags, tags = _tags(own), _tags(own) | _tags(group)
    fields = meaning.fields
    name = fields[0]
    if name in ("sample_id", "lab_number") and len(own_tags & {"lab", "field"}) == 1:
        return Meaning(("lab_number" if "lab" in own_tags else "sample_id",))
    if not is_numeric(name):
        return Meaning((OTHER,)) if "blocked" in own_tags else replace(meaning, tags=tags)
    if "dry" in own_tags and name == "density_g_cm3":
        name, fields = "dry_density_g_cm3", ("dry_density_g_cm3",)
    if "blocked" in tags or any(name in _SPOILED_BY.get(tag, ()) for tag in own_tags):
        return Meaning((OTHER,))
    if name in USUALLY_HOLDS and "peak" in tags:
        fields = tuple(f"ultimate_{capacity}" for capacity in fields)
    if name == "void_ratio" and {"initial", "初始", "天然"} & set(words(own)):
        fields = ("initial_void_ratio",)
    if "curvature_coefficient" in fields and len(fields) > 1:
        if len(tags & {"grading", "compression"}) == 1:
            fields = ("curvature_coefficient" if "grading" in tags else "compression_index",)
    elif name in _STRENGTH:
        return _strength(replace(meaning, units=meaning.units or _units(words(group))), own, group)
    if not meaning.units and (unit_of(name) not in ("mm", "m") or not under_span):
        meaning = replace(meaning, units=_units([w for w in words(group) if len(w) > 1]))
    method = (_ll_method(own) or _ll_method(group)) if name in _LIMITS else ""
    return replace(meaning, fields=fields, tags=tags, ll_method=method)


def _ll_methods(text: str) -> list[str]:
    packed = re.sub(rf"[\s_{BREAK}]", "", text)
    return [method for method, pattern in _LL_METHODS if re.search(pattern, packed)]


def remarked_ll_method(remarks: set[str]) -> str:
    """The method that a table's notes give for the liquid limit, if they give only one."""
    sentences = re.split(r"[;。\n]|\.\s", normal(";".join(remarks)))
    about = (text for text in sentences if re.search("液限|液塑限|liquid limit", text))
    found = {method for text in about for method in _ll_methods(text)}
    return found.pop() if len(found) == 1 else ""


def _ll_method(text: str) -> str:
    found = _ll_methods(text)
    return "" if not found or found == ["cone76_17mm", "cone76_10mm"] else found[0]


def titled_test_type(texts: list[str]) -> str:
    """The one test type that titles name. There, cu is a strength, and "slow" a mere word."""
    return _test_type(
        re.sub(r"\b[Cc]u\b|(?i:\b(?:slow|quick)\b(?! (?:sh|di|un)))", "", " ; ".join(texts))
    )


def _test_type(*texts: str) -> str:
    for text in texts:
        found = _tags(text) & VALUE_SPELLINGS["test_type"].keys()
        if len(found) == 1:
            return next(iter(found))
    return ""


def _strength(meaning: Meaning, own: str, group: str) -> Meaning:
    """c or φ, as exactly as the header says."""
    tags, test_type = _tags(own) | _tags(group), _test_type(own, group)
    triaxial = test_type.isupper() or ("triaxial" in tags and not test_type)
    if not triaxial and (test_type or "shear_box" in tags):
        prefix = "shear_box_"
    elif "effective" in tags or test_type == "CD":
        prefix = "effective_"
    else:
        prefix = "total_" if triaxial or "total" in tags else ""
    return replace(meaning, fields=(prefix + meaning.fields[0],), test_type=test_type, tags=tags)


def _wide(pieces: tuple[Piece, ...], title: str) -> Meaning | None:
    """A column that stands under a pressure, a size or a band of sizes."""
    own = tuple(piece for piece in pieces if piece.reach == "own")
    text, everything = sieves_in_mm(_joined(own)), sieves_in_mm(_joined(pieces))
    found = words(text)
    numbers = [word for word in found if is_number(word)]
    if not numbers:
        return None
    heading = " ".join(p.text for p in pieces if not is_unit(p.text) and not _is_value(p.text))
    near = [normal(p.text) for p in pieces if p.reach != "beside" or p is pieces[-len(own) - 1]]
    named = {name for word in words(" ".join(near)) for name in NAMES.get(word, ())}
    own_names = {name for word in found if word not in UNITS for name in NAMES.get(word, ())}
    if named & {*_MODULI, *_LIMITS} or {"固结系数", "湿陷系数", "cv", "mv"} & set(
        words(everything)
    ):
        return None
    units = _units([word for word in words(everything) if len(word) > 1 or word in "%g"])
    band = _BAND.search(text.replace(BREAK, ""))
    if band and own_names <= {"size_mm", "diameter_mm", "passing_pct", "base_m"}:
        if fitting_unit(units, "stress_kpa"):
            return None
        if band["sign"]:
            limit = _value(band["limit"])
            limits = (0.0, limit) if band["sign"] in ("<", "小于") else (limit, float("inf"))
        else:
            low, high = sorted((_value(band["one"]), _value(band["other"])))
            limits = (low, high)
        at_unit, tags = fitting_unit(units, "size_mm"), _tags(everything)
        return Meaning(("passing_pct",), units, at_unit=at_unit, band=limits, tags=tags)
    if len(numbers) != 1:
        return None
    for source in (text, everything, title):
        held = [name for w in words(source) if w not in UNITS for name in NAMES.get(w, ())]
        name = next((name for name in ACROSS if name in held), "")
        if not name and {"shear_box", "quick", "consolidated_quick", "slow"} & _tags(source):
            name = "shear_stress_kpa" if "normal_stress_kpa" in held else ""
        if name:
            break
    else:
        if not all(is_number(word) or word in UNITS or word == BREAK for word in found):
            return None
        near_words = any(
            piece.reach != "beside" and not _is_value(piece.text) and not is_unit(piece.text)
            for piece in pieces
        )
        return (
            Meaning((OTHER,)) if near_words else Meaning((UNHEADED,), units, at=_value(numbers[0]))
        )
    if any(w in NAMES and not {name, ACROSS[name], "base_m"} & {*NAMES[w]} for w in found[:1]):
        return None
    tags = _tags(everything)
    if "blocked" in tags:
        return Meaning((OTHER,))
    units += _units([word for word in words(title) if len(word) > 1]) if not units else ()
    at, at_unit = _value(numbers[0]), fitting_unit(units, ACROSS[name])
    follows = _units(found[found.index(numbers[0]) + 1 :][:1])
    if name == "settlement_mm" and fitting_unit(follows, name):
        return None
    at_unit = fitting_unit(follows, ACROSS[name]) or at_unit
    group = next((piece.text for piece in reversed(pieces) if piece.reach != "own"), "")
    block = re.sub(r"[\d.\s]+", " ", heading).strip() if group or len(own) > 1 else ""
    return Meaning(
        (name,),
        units,
        at=at,
        at_unit=at_unit,
        block=block,
        test_type=_test_type(everything),
        tags=tags,
    )


def _is_value(text: str) -> bool:
    found = words(text)
    return any(map(is_number, found)) and all(is_number(w) or is_symbol(w) for w in found)


def _value(number: str) -> float:
    if re.fullmatch(r"[1-9]\d?,\d00", number):
        return float(number.replace(",", ""))
    # In a name such as passing_0075_pct the point is left out.
    return float(re.sub(r"^0(?=\d+$)", "0.", number).replace(",", "."))


def stated_units(text: str) -> tuple[str, ...]:
    """The unit that a header of any wording ends in."""
    return _units(words(text)[1:][-1:])
