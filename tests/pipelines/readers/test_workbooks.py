"""Workbooks of every format, with their formats, errors, formulas and hidden parts."""

import re
import struct
from itertools import islice

import pytest
import xlwt
from python_calamine import CalamineWorkbook

from pipelines.readers.cells.numbers import ERROR_CELL
from pipelines.readers.fates import Fate
from pipelines.readers.grids.decoding import decode
from pipelines.readers.grids.formats import shown_by
from pipelines.readers.grids.workbook import read_markup, read_workbook
from pipelines.readers.options import ReadingOptions
from pipelines.readers.reading import Reading
from tests.pipelines.readers import books_support as books
from tests.pipelines.readers.books_support import BOOKS, HEADER, SHOWN, unzipped, written, zipped
from tests.pipelines.readers.fuzzing import CASES, failure, trials
from tests.pipelines.readers.tables_support import everything, lost, read, rows, workbook

SHEET = "xl/worksheets/sheet1.xml"


def opened(data):
    reading, options = Reading(), ReadingOptions()
    if data.startswith((b"PK", b"\xd0")):
        return list(read_workbook(data, options, reading)), reading
    text = decode(data, "auto")[0]
    sheets = read_markup(
        data, text, lambda *part: decode(part[0], "auto", part[1])[0], options, reading
    )
    return list(sheets), reading


def cells(sheet):
    return [sheet.row(at) for at in range(len(sheet))]


def case(name):
    return read((CASES / name).read_bytes(), f"site/{name}")


def bad_cells(reading):
    return sorted((c.value, c.code) for part in reading.records for c in part.bad_cells)


def edited(data, part, change):
    parts = unzipped(data)
    return zipped(parts | {part: change(parts[part].decode())})


@pytest.mark.parametrize("name", BOOKS)
def test_every_format_shows_the_same(name):
    [sheet], reading = opened(BOOKS[name]())
    assert cells(sheet) == [("成果表", "", "", ""), tuple(HEADER), *SHOWN]
    assert (sheet.name, sheet.lines.tolist(), sheet.merges) == (
        "s",
        [1, 2, 3, 4, 5],
        [(1, 0, 1, 3)],
    )
    hidden_rows, hidden_columns, hidden_sheet = reading.notes
    assert ": 4." in hidden_rows.message and "：D。" in hidden_columns.message.zh
    assert (hidden_sheet.code, hidden_sheet.sheet) == ("hidden_sheet", "old")
    [ledger] = reading.ledgers
    assert ledger.cells(Fate.HIDDEN) == [(1, 0, "draft")] and not lost(reading)


def test_another_reader_finds_the_same_values_in_the_synthetic_xlsb(tmp_path):
    (path := tmp_path / "a.xlsb").write_bytes(books.xlsb())
    found = CalamineWorkbook.from_path(path).get_sheet_by_name("s").to_python()
    assert found[1] == HEADER and found[2][:3] == [7, 0.24912, 40.5]


@pytest.mark.parametrize("name", ["percent-format.xlsx", "html-as-xls.xls", "libreoffice.ods"])
def test_cases_that_hold_the_reference(name):
    assert everything(case(name)) == everything(case("clean-reference.xlsx"))


def test_other_cases():
    assert rows(case("xml-as-xls.xls"), "index", "water_content_pct") == [27.1, 31.6]
    assert rows(case("hidden-sheet.xlsx"), "index", "water_content_pct") == [25, 26]
    assert len(rows(case("stray-space.xlsx"), "index", "sample_id")) == 4
    errors = {value for value, _ in bad_cells(case("error-cells.xlsx"))}
    assert errors == {"#DIV/0!", "#REF!", "#VALUE!"}
    assert all(re.match(ERROR_CELL, cell) for cell in (*errors, "#N/A", "#UNCALCULATED!"))
    assert not any(re.match(ERROR_CELL, cell) for cell in ("#3", "#2.65", "#REF"))


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("0%", 0.07, "7%"),
        ("[Red]0.00%;-0.00%", 0.123456789, "12.3456789%"),
        ("0.0\\%", 24.9, "24.9"),
        ('0.0" %"', 24.9, "24.9"),
        ("0.0_%", 24.9, "24.9"),
        ("0000", 12, "0012"),
        ("00", 1.5, "1.5"),
        ('"ZK-"00', 3, "ZK-03"),
        ('0.00"m"', 1.234, "1.234"),
        ("0.00E+00", 1234.5, "1234.5"),
        ("General", 0.1 + 0.2, "0.3"),
        ("[DBNum1][$-804]G/通用格式", 3, "3"),
        ('m"月"d"日"', 46054, "2026-02-01"),
        ("yyyy/m/d h:mm", 46054.5, "2026-02-01T12:00:00"),
        ("mm:ss", 90 / 86400, "00:01:30"),
        ("[mm]", 2, "48:00:00"),
    ],
)
def test_number_formats(code, value, text):
    assert shown_by(code)(float(value)) == text


def test_dates_from_1904():
    assert shown_by("d-mmm", from_1904=True)(46054.0 - 1462) == "2026-02-01"


def test_percentages_and_times_as_values():
    def fill(book, sheet):
        share, time = (book.add_format({"num_format": number}) for number in (10, 20))
        sheet.write_row(0, 0, ["sample_id", "stress_kpa", "void_ratio", "w"])
        sheet.write_row(1, 0, ["A", 100])
        sheet.write_row(1, 2, [0.45, 0.249], share)
        sheet.write_row(2, 0, ["B", 100, 0.5])
        sheet.write(2, 3, 24.9, share)
        sheet.write_row(3, 0, ["C", 100])
        sheet.write(3, 2, 0.5, time)

    reading = read(written(fill))
    assert rows(reading, "oedometer", "void_ratio") == [0.45, 0.5, None]
    assert rows(reading, "index", "water_content_pct") == [24.9, None]
    assert bad_cells(reading) == [("12:00:00", "not_a_number"), ("2490%", "ambiguous_number")]


@pytest.mark.parametrize(
    ("name", "named"), [("formula-zero-cache.xlsx", "B3, D4"), ("formula-no-value.xls", "B3")]
)
def test_formulas_that_were_never_calculated(name, named):
    reading = case(name)
    assert set(bad_cells(reading)) == {("#UNCALCULATED!", "formulas_not_calculated")}
    assert lost(reading) == ["formulas_not_calculated"] and named in reading.notes[0].message


def test_formulas_that_were():
    def formulas(*values):
        def fill(_, sheet):
            for row, value in enumerate(values):
                sheet.write_formula(row, 0, "=B1-B2", None, value)

        return written(fill)

    def by_excel(data):
        return edited(data, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))

    blank = edited(formulas(0, "x"), SHEET, lambda xml: xml.replace("<v>x</v>", "<v/>"))
    assert cells(opened(by_excel(blank))[0][0]) == [("0",)]
    assert cells(opened(formulas(0, 2))[0][0]) == [("0",), ("2",)]
    assert cells(opened(by_excel(formulas("", 2)))[0][0]) == [("#UNCALCULATED!",), ("2",)]
    book = xlwt.Workbook()
    book.country_code = 86
    book.add_sheet("s").write(0, 0, xlwt.Formula('IF(B1="";"";B1)'))
    assert not len(opened(books.saved(book))[0][0])


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r' r="[A-Z]*\d+"', "", xml),
        lambda xml: re.sub(r'<c (r="\w+") ([^>/]*)', r"<c \2 \1", xml),
        lambda xml: xml.replace('"', "'").replace("><", ">\n  <"),
        lambda xml: re.sub("<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("甲 &amp; &lt;乙&gt;", "<![CDATA[甲 & <乙>]]>"),
        lambda xml: xml.replace(
            "<t>备注</t>", "<r><t>备</t></r><r><t>注</t></r><rPh><t>b</t></rPh>"
        ),
        lambda xml: xml.replace("<v>40.5<", "<v>40.500000000000007<"),
        lambda xml: xml.encode("utf-16"),
    ],
)
def test_xlsx_as_other_programs_write_it(change):
    [sheet], reading = opened(edited(books.xlsx(constant_memory=True), SHEET, change))
    assert cells(sheet)[1:] == [tuple(HEADER), *SHOWN] and len(reading.notes) == 3


def test_xls_text_that_runs_over_records():
    texts = [f"{'孔' * (at % 2)}{at}" * 40 for at in range(300)]
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for row, text in enumerate(texts):
        sheet.write(row, 0, text)
    assert opened(books.saved(book))[0][0].columns[0].to_pylist() == texts


def test_far_cells_cost_nothing():
    def fill(_, sheet):
        sheet.write_row(0, 0, ["sample_id", None, None, "w"])
        sheet.write_row(1, 0, ["A", None, None, 20])
        sheet.merge_range("AA3:AD3", "merged")
        for cell, text in (("XFD1", "x"), ("A1048576", "y"), ("XFC1048575", " ")):
            sheet.write(cell, text)

    [sheet], _ = opened(written(fill))
    assert sheet.lines.tolist() == [1, 2, 3, 1_048_576]
    assert sheet.positions.tolist() == [0, 1, 2, 3, 4, 26, 27, 28, 29, 16_383]
    assert rows(read(written(fill), max_columns=4), "index", "water_content_pct") == [20]
    assert lost(read(written(fill), max_columns=3)) == ["too_many_columns"]
    text = f"sample_id,w{',' * 16_382}x\nA,20{',' * 16_382}\n"
    assert rows(read(text), "index", "water_content_pct") == [20]


def test_a_cell_repeated_without_end_is_refused():
    flood = """<t:table-row t:number-rows-repeated="1000000">
    <t:table-cell t:number-columns-repeated="900"><x:p>x</x:p></t:table-cell></t:table-row>"""
    assert lost(read(books.ods(flood))) == ["too_large_unpacked"]


def test_a_damaged_sheet_costs_only_itself():
    book = workbook(a="sample_id|w\nA|20", b="sample_id|w\nB|21")
    reading = read(edited(book, SHEET, lambda xml: xml[: xml.index("20</v>") + 1]))
    assert rows(reading, "index", "sample_id") == ["B"] and lost(reading) == ["damaged_file"]


def test_a_sheet_that_only_calamine_reads_gives_its_values_with_a_note():
    def unusual(xml):
        return xml.replace("</sheetData>", '</sheetData><mergeCell ref="?"/>').replace(
            '<c r="B2"', '<c r="B2" s="x"'
        )

    reading = read(edited(workbook(a="sample_id|w\nA|20"), SHEET, unusual))
    assert rows(reading, "index", "water_content_pct") == [20]
    assert [note.code for note in reading.notes] == ["values_only"]


def test_the_bare_records_of_excel_2_that_old_programs_write():
    def cell(row, column, value):
        if isinstance(value, str):
            text = value.encode("gbk")
            kind, body = 4, bytes([len(text)]) + text
        else:
            kind, body = 3, struct.pack("<d", value)
        return struct.pack("<4H3x", kind, 7 + len(body), row, column) + body

    table = [["土样编号", "含水率"], ["ZK1-1", 24.5]]
    records = (cell(r, c, value) for r, row in enumerate(table) for c, value in enumerate(row))
    data = struct.pack("<4H", 9, 4, 2, 16) + b"".join(records) + struct.pack("<2H", 10, 0)
    assert rows(read(data), "index", "sample_id", "water_content_pct") == [("ZK1-1", 24.5)]
    assert lost(read(data[:-9])) == ["damaged_file"]


def test_web_pages():
    page = """<meta charset=windows-1251><h1>Проект</h1><p>a<br>b</p>
    <table><tr><td rowspan=2>id<td colspan=2>limits<tr><td>LL<td>10<sup>2</sup></table>
    <script>"<td>"</script><table><tr><td><table><tr><td>A<td>1<tr><td>B<td>2</table></table>"""
    [sheet], _ = opened(page.encode("cp1251"))
    assert ["|".join(row) for row in cells(sheet)] == [
        *("Проект||", "a||", "b||", "id|limits|", "|LL|10^2", "A|1|", "B|2|")
    ]
    assert sheet.merges == [(4, 0, 5, 0), (4, 1, 4, 2)]


def test_a_page_that_is_cut_short():
    reading = read("<table><tr><td>sample_id<td>w<td>LL<tr><td>A<td>20<td>41<tr><td>B<td>25<td>4")
    assert lost(reading) == ["cut_short"] and bad_cells(reading) == [("4…", "cut_short")]


def test_xml_cells_that_skip_columns():
    row = '<Row Index="3"><Cell MergeAcross="1"/><Cell><Data>a</Data></Cell>'
    row += '<Cell Index="6" Formula="=1"/>'
    [sheet], _ = opened(f"<Workbook><Worksheet>{row}</Row></Worksheet></Workbook>".encode())
    assert cells(sheet) == [("", "", "a", "", "", "#UNCALCULATED!")] and sheet.lines[0] == 3


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ('<!DOCTYPE Workbook [<!ENTITY a "b">]><Workbook>&a;</Workbook>', "entities"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "text document"),
        (zipped({"mimetype": "opendocument.text", "content.xml": ""}), "text document"),
        ("<html><frameset><frame src=a.files/sheet001.htm></frameset>", "folder"),
        ("<?xml version='1.0'?><samples/>", "no table"),
    ],
    ids=range(5),
)
def test_refusals_name_their_cause(data, cause):
    [note] = read(data).notes
    assert note.code == "unsupported_format" and cause in note.message and note.message.zh


def test_damaged_files_of_every_format():
    assert not [(name, found) for name, data in islice(trials(0), 260) if (found := failure(data))]
