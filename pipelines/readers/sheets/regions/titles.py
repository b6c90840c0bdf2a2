"""Free text around a table: titles, sub-headings, notes and signatures."""

import re
from functools import lru_cache

from pipelines.readers.cells.conditions import is_only_state
from pipelines.readers.grids.sheet import Row
from pipelines.readers.sheets.regions.pairs import is_pair_row, stated_in
from pipelines.readers.sheets.vocabulary.words import normal

_NOTE = re.compile(
    r"^#\D|^//|批准|审核|审定|编制|校核|校对|复核|制表|负责|试验[者员人室:]|计算者|以下空白|第.*页|^备?注|^说明"
    r"|(?:checked|approved|tested|prepared|signed|verified|reviewed|authori[sz]ed)(?:by|:?$)"
    r"|signature|signatory|^notes?\b|^page\d|^end(?:of|$)"
)
_TITLE = re.compile("公司|[表告]$")
# The usual names of exploratory holes. With one letter, such a name is as likely a sample's.
HOLE = r"(?:BH|ZK|TP|WS|CP|RC|HA|TK|JK|DH|SB|DBH|CZK|BHA)[-_ ]?\d{1,4}[A-Z]?"
_ID = r"([A-Za-z][A-Za-z_-]{0,7}\d(?:[\w./—-]{0,20}\w)?|\d(?:[\w./—-]{0,20}\w)?|[A-Z]\b)"
_NUMBERED = r"[\s_]*(?i:no\.?|number|ref\.?|id|#|编号|号)?[\s_]*"
STRESS_UNIT = r"[kM]Pa|kN/m[2²]|[pkt]s[fi]|kgf?/cm[2²]"
_STRESS = rf"\s*(\d[\d.]* ?(?:{STRESS_UNIT}))\W*$"
_IN_WORDS = {
    name: re.compile(pattern, re.ASCII)
    for name, pattern in {
        "borehole": rf"(?i:\b(?:bore ?hole|boring|hole|trial pit|test pit)|钻孔|孔号|勘探点)"
        rf"{_NUMBERED}{_ID}|{_ID} ?号?钻?孔(?!隙)|\b({HOLE})(?![-\w/])",
        "sample_id": rf"(?i:\bsample|土样|试样|样品){_NUMBERED}{_ID}|{_ID} ?号?[土试]样",
        "project": r"(?:工程|项目)编号[\s_]+([^\s_]+)",
        "project_name": r"(?:工程|项目)名称[\s_]+([^\s_]+)",
        "test_id": rf"(?i:\bpile|试桩|桩号){_NUMBERED}{_ID}|{_ID} ?[#号]试?桩",
        "specimen": rf"(?i:\bspecimen|试件){_NUMBERED}{_ID}",
        "layer": rf"(?i:\b(?:layer|stratum)|层号){_NUMBERED}{_ID}"
        r"|第\s*([\d①-⑳][-\d.]*)\s*层|^([\d①-⑳][-\d.]*)\s*层",
        "sigma3_kpa": rf"(?i:\b(?:cell|confining) pressure|围压|周围压力){_STRESS}",
        "normal_stress_kpa": rf"(?i:\bnormal (?:stress|pressure)|法向[应压]力){_STRESS}",
        "depth_m": r"(?i:\bdepth|\bat|@|深度|[(（]|\d, )"
        r"\s*(\d[\d.]*(?:\s*m?\s*[-–~～]\s*\d[\d.]*)?\s*m)\b",
    }.items()
}
_SPECIMENS = re.compile(r"(?i)\b(?:samples?|specimens?|tests?|soils?)\b|[:：]")


def _packed(cell: str) -> str:
    return "".join(normal(cell).split())


def is_note(row: Row) -> bool:
    """A footnote or a signature, which belongs to the table above it."""
    return bool(_NOTE.search(_packed(next(filter(None, row), ""))))


def is_prose(row: Row) -> bool:
    """Whether a row with no measurement is a title or a signature rather than a sample."""
    cells = [cell for cell in row if cell]
    first = cells[0]
    if is_pair_row(row) or is_note(row) or _TITLE.search(first):
        return True
    if not any(map(str.isalnum, "".join(cells))):
        return True
    prose = len(first.split()) > 2 or len(re.findall("[一-龥]", first)) > 4
    if re.search(r"\d", first) and not prose:
        return False
    if len(set(cells)) == 1:
        return prose or (" " in first and not re.search(r" \w$", first))
    return any(_NOTE.search(_packed(cell)) for cell in cells if re.search("[:：]", cell))


def is_title(row: Row) -> bool:
    """Whether a row above a table is no part of its header."""
    cells = {cell for cell in row if cell}
    if len(cells) != 1:
        return is_pair_row(row)
    return bool(row[0] or is_note(row) or _TITLE.search(cells.pop())) or is_pair_row(row)


@lru_cache(maxsize=1024)
def named_in_words(text: str) -> dict[str, str]:
    """What a heading such as "Borehole BH1" or 第2层 names, by field, if it names one only."""
    named = {}
    for name, pattern in _IN_WORDS.items():
        found = {"".join(groups) for groups in pattern.findall(text[:300])}
        if len(found) == 1:
            named[name] = found.pop()
    if named.get("borehole") == named.get("sample_id"):
        named.pop("borehole", None)
    if not named and is_only_state(state := _SPECIMENS.sub("", text).strip()):
        named["condition"] = state
    return named


def about_the_tests(titles: tuple[Row, ...]) -> tuple[list[str], dict[str, list[str]]]:
    """The titles that are no labelled value or note, and the labelled values by field."""
    free: list[str] = []
    values: dict[str, list[str]] = {}
    for row in titles:
        pairs, loose = stated_in(row)
        known = [pair for pair in pairs if pair.is_known and pair.value]
        for pair in known:
            values.setdefault(pair.meaning.fields[0], []).append(pair.value)
        if not re.match(r"备?注|说明|(?i:notes?\b)", "".join(row)):
            # Chinese titles are set with spaces between their characters.
            cells = loose if known else filter(None, row)
            free += (re.sub(r"(?<=[一-龥])\s+(?=[一-龥])", "", cell) for cell in cells)
    return free, values
