"""A label without its ornaments, and the other ways in which it might have been worded."""

import re
from collections.abc import Iterator

from pipelines.readers.cells.units import is_compound, is_listed
from pipelines.readers.sheets.vocabulary.meaning import Piece
from pipelines.readers.sheets.vocabulary.others import names_another
from pipelines.readers.sheets.vocabulary.words import (
    NAMES,
    is_numeric,
    is_symbol,
    normal,
    tags_in,
    words,
)

_NUMBERING = (
    r"^\s*(?:[①-⑳]|(?:\d{1,2}[.)、．]|[(（](?:\d{1,2}|[a-z])[)）]|[a-z]\))(?=\s*[^\W\d]{2}))"
)
_FOOTNOTE = (
    r"[†‡§※]|(?:(?<=[a-z]{4})|(?<=[一-龥)）]))[¹²³⁴]|\[\d\]|(?<=[a-z一-龥)）])\s*[①-⑳]"
    r"|[(（]\s*(?:(?:see )?note|见?注)\s*\d?\s*[)）]"
)
# IS 425 µm is a sieve, and no standard.
_STANDARD = (
    r"(?<![a-z])(?:(?:to|per|as per|acc\w*\.? to) )?"
    r"(?:(?:BS|EN|ISO|ASTM|AASHTO|IS|AS|NZS|DIN|GB|JTG|TB|SL)(?:/T)?[ :]*)+"
    r"(?:[A-Z][ -]?\d+|\d{4,5})(?:[.:/–-]\d+| \d+(?=\.\d+\.\d))*+(?! ?(?:[µμum]m|micron))"
    r"(?:[ :,(]*(?:part|pt|clause|cl|method|test)\.? ?(?:[\d.:]+|[A-Z]\b)(?:(?<=\(part \d)\))?)*"
)
# Cells in this form state their own unit.
_CLOCK_FORM = r"\bh[hr]?:m(?:m|in):s(?:s|ec)\b|时[:：]分[:：]秒"
_ORNAMENT = re.compile(f"(?i){_NUMBERING}|{_FOOTNOTE}|{_STANDARD}|{_CLOCK_FORM}")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})")
_EMPTY_BRACKETS = re.compile(r"[(（]\s*[)）]")
_COLUMN_NUMBER = re.compile(r"[(（](?:[1-9]|1\d)[)）]")
# c and φ with the state as a subscript. Cr alone is also an index and an element.
_SUBSCRIPTED = re.compile(r"(?<![A-Za-z])([cCφΦФϕ]|[Pp]hi)(['′’]?)[_ ]?(res|r|peak|p)(?![A-Za-z])")
_A_STRENGTH = re.compile(r"(?i)pa\b|kn/m|psf|cohesion|聚力|(?-i:(?<![A-Za-z])(?:c|[Pp]hi))|[φфϕ]")

_OPERAND = r"(?:[a-zα-ω]{1,3}\d{0,2}|\(\d{1,2}\)|[\d.]+[a-z]?)"
_TERM = rf"[(\[]*{_OPERAND}[)\]]*"
_FORMULA = re.compile(
    rf"(?:(?P<equals>(?:\(\d+\) ?)?= ?)|(?<![^\s一-龥,])|(?=[(\[]))"
    rf"(?P<terms>{_TERM}(?: ?[-+/×*x÷] ?{_TERM})+)(?![\w'])"
)
# What shows a formula where no equals sign does: numbered rows, masses, or limits.
_TELLING = re.compile(r"\(\d+\)|(?<![a-z/])[mw]\d ?[-+]|\((?:[a-h]|[mw][a-z]{1,3}|ll) ?-|\(d60/")
# Symbols that mean one thing, whatever formula follows.
_DEFINED = re.compile(r"(?:w ?,? ?\(?%\)?|pi|ip) ?")
_MASS_FROM_ROWS = re.compile(r"(?:(?:mass|weight|wt\.?) of [a-z ]+|.*[土水]质量 ?)\(\d ?[-+] ?\d\)")
_WITH_A_NUMBER = re.compile(r"0\.5 ?(?:[×*x] ?\(?|\()(?:σ|sig|q)|[×*x] ?0\.5|(?<!\w)1 ?\+ ?[ew]")

_METHOD = re.compile(
    r"\b(?:by )?(?:oven[ -]dry(?:ing)?(?= method)|oven drying|(?:small |large )?py[ck]nometer"
    r"|density bottle|gas jar|linear measurement|core cutter(?= method)|thread rolling)(?: method)?"
    r"|(?:烘干|酒精燃烧|环刀|蜡封|比重瓶|[搓滚][条滚搓]|(?:液塑限)?联合测定)法"
    r"|(?:(?<=gravity )|(?<=gr\. )|(?<=gs ))(?:at|@) ?2[07] ?°? ?c\b"
    r"|(?<=%) ?(?:of |by )?dry (?:mass|weight|wt)\b"
)
# The rows that a value comes from, as in (5-3), and signs such as m1 and W2 after a name.
_SIGN = re.compile(
    r"\([1-9] ?[-+/] ?\d\)|(?<=[a-z]{3}[ ,]) ?(?:[mwv]\d|[gnvz])(?= ?\(|(?: \S+)? ?$)"
    r"|(?<=gravity )\(g\)|(?<=depth)\(s\)|(?<=limit )\((?:one|single|multi)[ -]?point\)"
)
_OF_THE_SPECIMEN = re.compile(
    r"\b(?:sample|specimen|field|actual|individual|b\.?s|i\.?s|a\.?s|astm(?= sieve [so]))\b\.? "
    r"(?=dia|vol|ht|bulk|wet|dry|dens|moisture|water|unit w|desc|hydrometer r"
    r"|(?:test |standard )?sieve)"
)
_AT_EACH_LOAD = re.compile(
    r"(?:各级|不同)(?:压力|荷载|荷重)(?:作用)?下的?(?=.*表)"
    r"|(?:(?<=reading)|(?<=readings)) (?:at|under|for) (?:each|various) (?:pressure|load)s?"
)
_UNDER_LIMITS = re.compile(r"(limits\W+(?:liquid|plastic))\b(?! ?[a-z])")
_BARE_SHEAR = re.compile(r"\b(?:peak|max\.?|maximum|failure|residual) shear(?=\W*(?:\(|$))")
_DOTTED = re.compile(r"(?<=\b[a-z])\.(?=[a-z]\b)")
_TURNED = re.compile(
    r"([a-z][a-z. ]*?)(?: of (?:the )?|, )([a-z]{3}[a-z. ]*?)(?=$| ?[(,%]| [a-z]\d?\b)"
)
_CHINESE_THEN_ENGLISH = re.compile(r"([一-龥+ ]{2,})\W*([a-z]{3,}[a-z. ]* [a-z.]{3,})(.*)")


def undecorated(pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
    """The header less its numbering, footnote marks, cited standards and formulas."""
    whole = " ".join(piece.text for piece in pieces)
    plain = []
    for at, piece in enumerate(pieces):
        text, count = _ORNAMENT.subn(" ", _CAMEL_HUMP.sub(" ", piece.text[:300]))
        text = _EMPTY_BRACKETS.sub(" ", text).strip() if count else text
        if _SUBSCRIPTED.search(text) and _A_STRENGTH.search(whole):
            text = _SUBSCRIPTED.sub(_state_in_words, text)
        below_a_name = any(above.reach == "own" for above in pieces[:at])
        text = _without_formula(text, below_a_name)
        if below_a_name and _COLUMN_NUMBER.fullmatch(text):
            continue
        if is_compound(text) and not is_listed(text):
            text = f"({text.strip('()')})"
        if text.strip():
            plain.append(piece._replace(text=text))
    return tuple(plain)


def _state_in_words(found: re.Match[str]) -> str:
    return f" {'residual' if found[3][0] == 'r' else 'peak'} {found[1]}{found[2]}"


def _without_formula(text: str, below_a_name: bool) -> str:
    """A formula in stresses stays: it says which of several quantities is meant."""
    if not re.search(r"[=＝(（]|[mwMW]\d", text):
        return text
    plain = normal(text)
    for found in _FORMULA.finditer(plain):
        before, terms = plain[: found.start()], found["terms"]
        named = below_a_name or any(not is_symbol(w) or w == "cu" for w in words(before))
        named = named or bool(found["equals"] and _DEFINED.fullmatch(before))
        lettered = re.search(r"[a-zα-ω(]", re.sub("[mk]m$|[km]pa$", "", terms))
        is_formula = (found["equals"] and lettered) or _TELLING.search(terms)
        is_formula = is_formula or _MASS_FROM_ROWS.fullmatch(before + terms)
        if named and is_formula and not re.search("σ|sig", terms) and not is_listed(terms):
            return f"{before} {plain[found.end() :]}".strip()
    return text


def is_expression(text: str) -> bool:
    """Whether a quantity is divided, multiplied or added to, as in (σ1-σ3)/2 and e/e0."""
    if not re.search(r"[/÷+×]|0\.5", text):
        return False
    found = [word for word in words(text) if word != "'"]
    if any(factor in found for factor in ("0.5", "1")) and _WITH_A_NUMBER.search(text):
        return True
    return any(
        sign in ("/", "÷", "+", "×")
        and any(map(is_numeric, NAMES.get(left, ())))
        and (right in ("2", "3") or (_is_sign(right) and (is_symbol(left) or "σ" in left)))
        for left, sign, right in zip(found, found[1:], found[2:], strict=False)
    )


def _is_sign(word: str) -> bool:
    return (
        word in NAMES and is_symbol(word) and not is_listed(word) and NAMES[word] != ("borehole",)
    )


def rewordings(text: str) -> Iterator[str]:
    """Plainer texts with the same meaning, for a label that is not understood as it stands."""
    plain = text
    for needless in (_METHOD, _SIGN, _AT_EACH_LOAD):
        plain = _EMPTY_BRACKETS.sub(" ", needless.sub(" ", plain)).strip()
    plain = _BARE_SHEAR.sub(r"\g<0> stress", plain)
    plain = _DOTTED.sub("", _UNDER_LIMITS.sub(r"\1 limit", plain))
    turned = _TURNED.sub(r"\2 \1", plain, count=1)
    tried = (plain, turned, *(_OF_THE_SPECIMEN.sub("", each) for each in (plain, turned)))
    yield from (each for each in dict.fromkeys(tried) if each != text.strip())
    # A translation adds nothing, unless it speaks of something else.
    halves = _CHINESE_THEN_ENGLISH.fullmatch(plain)
    if halves and not names_another(plain) and not tags_in(halves[2]):
        yield f"{halves[1]} {halves[3]}"
