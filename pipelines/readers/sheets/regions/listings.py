"""Tables with a row for each result, as certificates and laboratory databases list them."""

import re

from pipelines.readers.grids.sheet import Sheet
from pipelines.readers.sheets.regions.blocks import ROW_IDS, Aside, Pair, Region
from pipelines.readers.sheets.regions.header_rows import Spellings, plain_header
from pipelines.readers.sheets.regions.locations import place_in
from pipelines.readers.sheets.regions.pairs import is_label, is_serial, is_unit_cell, meaning_of
from pipelines.readers.sheets.regions.titles import is_note
from pipelines.readers.sheets.vocabulary.meaning import Meaning
from pipelines.readers.sheets.vocabulary.others import is_location
from pipelines.readers.sheets.vocabulary.words import OTHER

OVER_LABELS = re.compile(
    r"(?i)(?:(?:test|soil|index|physical) |试验|测试|检[测验]|分析)?"
    r"(?:parameters?|propert(?:y|ies)|tests?|items?|quantity|determinand|analyte|observations?"
    r"|description|particulars|details?|characteristics?|项\s*目|指\s*标|名\s*称|参\s*数|内\s*容)"
    r"(?: name| description| conducted|名称)?"
)
_RESULT = re.compile(
    r"(?i)(?:(?:test|measured|observed|obtained|reported) )?(?:results?|values?)(?: obtained)?"
    r"|(?:试验|测试|检[测验]|实测|测定)(?:结果|值|数据)|结\s*果|数\s*值"
)
COUNTER = re.compile(r"(?i)(?:s[lr]?\W*|item\W*|serial\W*)?(?:no?\.?|#)|item|序\s*号")
_UNIT = re.compile(r"(?i)units?|uom|(?:计量)?单\s*位")
_OF_THE_SAMPLE = (*ROW_IDS[:2], "project", "borehole", "depth_m", "top_m", "layer", "specimen")


def listing_at(sheet: Sheet, at: int, spellings: Spellings) -> tuple[range, list[Region]] | None:
    """The rows of the table under this header, as pairs: each sample's, and then its results."""
    top = sheet.row(at)
    results = [column for column, cell in enumerate(top) if _RESULT.fullmatch(cell)]
    items = [column for column, cell in enumerate(top) if OVER_LABELS.fullmatch(cell)]
    if len(results) != 1 or not items or at + 1 == len(sheet):
        return None
    (result,), header = results, plain_header(sheet, at, spellings)
    first = range(at + 1, min(at + 12, len(sheet)))
    item = max(items, key=lambda c: len({*filter(is_label, (sheet.row(r)[c] for r in first))}))
    spills = top[result + 1 : result + 2] == ("",) and sheet.numbers[result + 1, first].sum() > 1
    if spills or "reported_value" in header.fields:
        return None
    unit = next((column for column, cell in enumerate(top) if _UNIT.fullmatch(cell)), None)
    places = [column for column, name in enumerate(header.fields) if name in _OF_THE_SAMPLE]
    places = [column for column in places if column not in items]
    others = [c for c in range(item) if top[c] and c not in (*places, result, unit)]
    regions: list[Region] = [Aside(top, int(sheet.lines[at]), ())]
    sample, heading, end = dict[int, str](), "", at + 1
    while end < len(sheet) and not is_note(row := sheet.row(end)) and row != top:
        filled = [cell for cell in row if cell and not is_serial(cell)]
        if not row[item] and len(filled) > 1:
            break
        named = {column: row[column] for column in places if row[column]}
        stated = named if not named.items() <= sample.items() else {}
        if stated:
            sample = stated
        pairs = [
            Pair(top[c], cell, header.meanings[c], sheet.place(end, c), sheet.place(at, c))
            for c, cell in stated.items()
        ]
        for c in others:
            counts = is_serial(row[c]) and COUNTER.fullmatch(top[c])
            if row[c] and not counts and (stated or row[c] != sheet.row(end - 1)[c]):
                where = sheet.place(end, c), sheet.place(at, c)
                placed = place_in(row[c]) if is_location(top[c]) else {}
                pairs += [Pair(top[c], v, Meaning((name,)), *where) for name, v in placed.items()]
                pairs += [Pair(top[c], row[c], Meaning(), *where)] * (not placed)
        if row[item] and row[result]:
            beside = row[unit] if unit is not None else "".join(row[result + 1 : result + 2])
            if unit is not None and not is_unit_cell(beside) and re.search(r"\w", beside):
                beside = f"({beside})"
            label = (row[item], *filter(is_unit_cell, [beside]))
            head, meaning = sheet.place(end, item), meaning_of(*label, heading=heading)
            pairs.append(
                Pair(" ".join(label), row[result], meaning, sheet.place(end, result), head)
            )
            pairs += (
                Pair(f"{row[item]} {top[c]}", cell, Meaning((OTHER,)), sheet.place(end, c), head)
                for c, cell in enumerate(row)
                if cell and top[c] and c > item and c not in (*places, result, unit)
            )
        elif len(filled) == 1:
            heading = filled[0]
        regions.append(Aside(row if not pairs else ("",), int(sheet.lines[end]), tuple(pairs)))
        end += 1
    return range(at, end), regions
