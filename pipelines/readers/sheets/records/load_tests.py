"""What was loaded and how large it is, as tables of load tests word them."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells.arrays import given, mapped, matches
from pipelines.readers.cells.numbers import Fault, Numbers
from pipelines.readers.cells.units import factor
from pipelines.readers.messages import tell
from pipelines.readers.reading import Note
from pipelines.readers.sheets.records.body import Body
from pipelines.readers.sheets.records.drafts import Draft
from pipelines.readers.sheets.regions.blocks import Block, Pair
from pipelines.readers.sheets.regions.titles import about_the_tests
from pipelines.readers.sheets.vocabulary.meaning import Meaning
from pipelines.readers.sheets.vocabulary.words import key, normal
from schemas.capacities import DELIVERED

_PILE_ID = re.compile(r"桩号|试桩编?号|testpile(?:no)?|pile(?:no|number|id|ref|refno|reference)")
_OF_A_PILE = r"(?i)\bpile (?:type|dia|length|head|top)|桩[顶径长型]"
_ASSUMED_FROM = "the title, or the header of the ids"
_OF_A_LOAD_TEST = {"load_kn", "pressure_kpa", *(field.name for field in DELIVERED)}
_TITLED = {
    "deep_plate": r"(?i)深层(?:平板)?[载荷]{2}|deep plate",
    "shallow_plate": r"(?i)平板(?:静力?)?[载荷]{2}|浅层[载荷]{2}|plate (?:load|bearing)",
    "pile": r"(?i)单桩|复合地基\S{0,4}载|pile (?:\w+ )?(?:load|test)|test (?:on|of) (?:\w+ )?piles?"
    r"|\bD ?1143|\bIS\W*2911",
}
_NOT_COMPRESSION = (
    r"(?i)抗拔|上拔|水平(?:$|[ 静荷载承推力试位临极])"
    r"|\b(?:uplift|tension|tensile|pull.?out|lateral|horizontal)"
)
# The piles that hold the jack down are pulled in any compression test.
_OF_ANCHORS = r"(?i)锚桩|反力|anchor|reaction"
# The single column that reinforces composite ground is tested as a pile.
_COMPOSITE = r"(?i)复合地基(?!.*(?:增强体|单桩))|composite(?! pile)"
_STATIC = r"(?i)抗压|静载|维持荷载|compressi|static|maintained"
_WIDTHS = ("diameter_mm", "side_mm")
_WIDTH = re.compile(r"([φ⌀d]?)\s*(\d+(?:\.\d+)?)(?:\s*(?:mm)?\s*[x×*]\s*(\2))?\s*([cm]?m)?")
_PILE_TYPE = re.compile(r"桩型|桩类型|规格|型号|截面|pile.?type|section")
_IN_PILE_TYPE = re.compile(r"(?<![\d.])[2-9]\d[05](?!\d)|(?<![\d.])[12]\d[05]0(?!\d)")
# A width without a unit is in mm from the first, and in m up to the second. Between lie cm and in.
_LEAST_MM, _MOST_M = 200, 3


def _names_piles(labels: Iterable[str]) -> bool:
    return any(_PILE_ID.fullmatch(key(text)) for text in labels)


def assumed_kind(block: Block, pairs: list[Pair]) -> list[Pair]:
    """What stands in for a column of kinds: the one that the title names, or the ids of piles."""
    fields = block.header.possible
    if "test_kind" in fields or fields.isdisjoint(_OF_A_LOAD_TEST) or "sample_id" in fields:
        return []
    title = " ".join(about_the_tests(block.titles)[0])
    kind = next((kind for kind, words in _TITLED.items() if re.search(words, title)), "")
    labels = [*block.header.texts, *(pair.label for pair in pairs)]
    of_pile = "load_kn" in fields and re.search(_OF_A_PILE, " ; ".join(labels))
    if _names_piles(labels) or (of_pile and not re.search("(?i)plate|板", " ".join(labels))):
        kind = kind or "pile"
    return [Pair(_ASSUMED_FROM, kind, Meaning(("test_kind",)))] if kind else []


def pulls_or_pushes_sideways(block: Block) -> bool:
    """Whether a table is of piles under an uplift or a lateral load, by its title or header."""
    said = " ; ".join([*about_the_tests(block.titles)[0], *block.header.texts])
    piles = {"load_kn", "test_id"} & block.header.possible and re.search(r"(?i)桩|\bpiles?\b", said)
    return bool(piles and re.search(_NOT_COMPRESSION, said))


def settle_kinds(body: Body, kinds: pa.Array, drafts: list[Draft]) -> pa.Array:
    """Each row's kind of test. Ids of piles mean piles in compression, unless the sheet objects."""
    piles = _names_piles(body.block.header.texts)
    refused = matches(kinds, _NOT_COMPRESSION)
    said = kinds
    if body.plan.fields["test_kind"].header == _ASSUMED_FROM:
        free, values = about_the_tests(body.block.titles)
        read = [source.header for source in body.plan.sources]
        labelled = (*values.get("test_type", ()), *values.get("test_kind", ()))
        about = " ; ".join([*free, *labelled, body.sheet.name, *read])
        said = pa.array([about] * len(body), pa.string())
        refused |= bool(re.search(_NOT_COMPRESSION, about))
        for _, cells in body.unread():
            found = matches(cells, _NOT_COMPRESSION) & ~matches(cells, _OF_ANCHORS)
            said, refused = pc.if_else(found, cells, said), refused | found
        if re.search(_COMPOSITE, about):
            kinds = mapped(kinds, lambda _: "composite")

    def kind_of(cell: str) -> str:
        if re.search(_COMPOSITE, cell):
            return "composite"
        return "pile" if piles and re.search(_STATIC, cell) else cell

    message = tell("only_compression")
    faults = {
        row: Fault(said[row].as_py()[:200], "not_a_compression_test", message)
        for row in np.flatnonzero(refused).tolist()
    }
    for draft in drafts:
        draft.blame("test_kind", faults)
    kinds = mapped(kinds, kind_of)
    return kinds.fill_null("pile") if piles else kinds


def settle_widths(body: Body, columns: dict[str, Numbers | pa.Array], notes: list[Note]) -> None:
    """Read widths such as Φ400, 350×350, a bare 400, and the 400 of a pile type PHC400."""
    metric = any(source.unit in ("kN", "MN", "kPa", "MPa") for source in body.plan.sources)

    def put(name: str, row: int, value: float) -> None:
        if name not in columns:
            columns[name] = Numbers(np.full(len(body), np.nan))
        columns[name].values[row] = value

    stated = [name for name in _WIDTHS if name in columns]
    for name in stated:
        source, faults = body.plan.fields[name], columns[name].faults
        for row, fault in list(faults.items()):
            if width := _width_mm(fault.value, name, body.scale(source), metric):
                del faults[row]
                put(width[0], row, width[1])
                body.used |= {source.position} - {*range(body.width)}
                if not source.unit and not re.search(r"(?:[cm]?m|in)$", fault.value):
                    message = tell("width_by_size", source=str(source))
                    notes.append(Note("read_from_context", message))
    for header, cells in () if stated else body.unread():
        if _PILE_TYPE.search(normal(header)):
            for row in np.flatnonzero(given(cells)).tolist():
                text = normal(cells[row].as_py())
                if found := _IN_PILE_TYPE.search(text):
                    square = re.search(rf"方|square|zh|{found[0]}\s*[x×*]\s*{found[0]}", text)
                    put(_WIDTHS[bool(square)], row, float(found[0]))
                    message = tell("width_from_type", header=header)
                    notes.append(Note("read_from_context", message))


@lru_cache(maxsize=256)
def _width_mm(text: str, name: str, scale: float | None, metric: bool) -> tuple[str, float] | None:
    """The field that a cell's width belongs in, and its value."""
    found = _WIDTH.fullmatch(normal(text).strip())
    if not found:
        return None
    round_sign, number, square, unit = found.groups()
    value = float(number)
    scale = factor(unit, "mm") if unit else scale
    if scale is None and (value >= _LEAST_MM or (metric and value <= _MOST_M)):
        scale = 1 if value >= _LEAST_MM else 1000
    name = "diameter_mm" if round_sign else "side_mm" if square else name
    return (name, round(value * scale, 6)) if scale else None
