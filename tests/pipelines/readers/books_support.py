"""One synthetic workbook in every format, written without the code under test."""

import base64
import datetime
import io
import struct
import zipfile

import xlsxwriter
import xlwt

HEADER = ["土样编号", "含水率(%)", "液限(%)", "备注"]
# Below a merged title and the header. Row 4 and column D are hidden, and so is a second sheet.
SHOWN = [
    ("007", "24.912%", "40.5", "2026-02-01"),
    ("008", "31%", "#DIV/0!", "30:00:00"),
    ("009", "-2.5%", "42", "甲 & <乙>"),
]
_FORMATS = {"id": "000", "share": "0.0%", "sign": '0.0"%"', "day": "d-mmm", "long": "[h]:mm"}
_STORED = [
    [(7, "id"), (0.24912, "share"), (40.5, "sign"), (46054, "day")],
    [(8, "id"), (0.31, "share"), (None, ""), (1.25, "long")],
    [(9, "id"), (-0.025, "share"), (42, ""), ("甲 & <乙>", "")],
]
_CELLS = [
    (row, column, *cell)
    for row, cells in enumerate([[("成果表", "")], [(name, "") for name in HEADER], *_STORED])
    for column, cell in enumerate(cells)
]
assert datetime.date(1899, 12, 30) + datetime.timedelta(46054) == datetime.date(2026, 2, 1)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return content.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def written(fill, **options):
    """An .xlsx whose first sheet `fill` is given, after the book."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": datetime.datetime(2026, 1, 1)})
        fill(book, book.add_worksheet("s"))
    return content.getvalue()


def xlsx(**options):
    def fill(book, sheet):
        formats = {name: book.add_format({"num_format": code}) for name, code in _FORMATS.items()}
        sheet.set_row(3, options={"hidden": True})
        sheet.set_column(3, 3, options={"hidden": True})
        sheet.merge_range("A1:D1", "")
        for row, column, value, style in _CELLS:
            if value is None:
                sheet.write_formula(row, column, "=1/0", None, "#DIV/0!")
            else:
                sheet.write(row, column, value, formats.get(style))
        old = book.add_worksheet("old")
        old.write(0, 0, "draft")
        old.very_hidden()

    return written(fill, **options)


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def xls():
    book = xlwt.Workbook()
    sheet, old = book.add_sheet("s"), book.add_sheet("old")
    sheet.merge(0, 0, 0, 3)
    for row, column, value, style in _CELLS:
        if value is None:
            sheet.row(row).set_cell_error(column, "#DIV/0!")
        else:
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=_FORMATS.get(style)))
    sheet.row(3).hidden = sheet.col(3).hidden = True
    old.write(0, 0, "draft")
    old.visibility = 1
    return saved(book)


def xlsb():
    def record(kind, layout="", *values, text=()):
        body = struct.pack(f"<{layout}", *values)
        body += b"".join(struct.pack("<I", len(each)) + each.encode("utf-16-le") for each in text)
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(body)]) + body

    def sheet(cells, before=b"", after=b""):
        out = record(129) + record(148, "4I", 0, 4, 0, 3) + before + record(145)
        for row, column, value, style in cells:
            if not column:
                out += record(0, "IIH3BI", row, 0, 300, 0, 16 * (row == 3), 0, 0)
            place = column, ["", *_FORMATS].index(style)
            if value is None:
                out += record(3, "IIB", *place, 7)
            elif value in HEADER:
                out += record(7, "III", *place, HEADER.index(value))
            elif isinstance(value, str):
                out += record(6, "II", *place, text=[value])
            elif isinstance(value, int):
                out += record(2, "IIi", *place, value << 2 | 2)
            else:
                out += record(5, "IId", *place, value)
        return out + record(146) + after + record(130)

    codes = [record(44, "H", 164 + at, text=[code]) for at, code in enumerate(_FORMATS.values())]
    styles = [record(47, "HH12x", 0, number) for number in (0, *range(164, 169))]
    parts = {"worksheets/1": "worksheet", "worksheets/2": "worksheet"}
    parts |= {"styles": "styles", "sharedStrings": "sharedStrings"}
    links = "".join(
        f'<Relationship Id="r{at}" Type="t/{kind}" Target="{name}.bin"/>'
        for at, (name, kind) in enumerate(parts.items())
    )
    tabs = record(156, "II", 0, 1, text=["r0", "s"]) + record(156, "II", 1, 2, text=["r1", "old"])
    hidden, merge = record(60, "4IH", 3, 3, 9, 0, 1), record(176, "4I", 0, 0, 0, 3)
    texts = [record(19, "x", text=[name]) for name in HEADER]
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "xl/workbook.bin": tabs + record(144) + record(157),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
            "xl/styles.bin": b"".join([record(615, "I", 5), *codes, record(617, "I", 6), *styles]),
            "xl/sharedStrings.bin": b"".join([record(159, "II", 4, 4), *texts]),
            "xl/worksheets/1.bin": sheet(_CELLS, hidden, merge),
            "xl/worksheets/2.bin": sheet([(0, 0, "draft", "")]),
        }
    )


def ods(more=""):
    def cell(shown, kind="string", said=""):
        return f'<t:table-cell o:value-type="{kind}" {said}><x:p>{shown}</x:p></t:table-cell>'

    def number(shown, value, kind="float"):
        return cell(shown, kind, f'o:value="{value}"')

    content = f"""<o:document-content xmlns:o="o" xmlns:t="t" xmlns:x="x" xmlns:s="s">
    <s:style s:name="unseen"><s:table-properties t:display="false"/></s:style>
    <t:table t:name="s"><t:table-column t:number-columns-repeated="3"/>
    <t:table-column t:visibility="collapse"/>
    <t:table-row>{cell("成果表", said='t:number-columns-spanned="4"')}</t:table-row>
    <t:table-row>{"".join(map(cell, HEADER))}</t:table-row>
    <t:table-row>{number("007", 7)}{number("24.9%", 0.24912, "percentage")}{number("40.5%", 40.5)}
    {cell("1-Feb", "date", 'o:date-value="2026-02-01"')}</t:table-row>
    <t:table-row t:visibility="filter">{number("008", 8)}{number("31.0%", 0.31, "percentage")}
    {cell("#DIV/0!", said='t:formula="of:=1/0"')}{cell("30:00", "time", 'o:time-value="PT30H00M"')}
    </t:table-row>
    <t:table-row>{number("009", 9)}{number("-2.5%", -0.025, "percentage")}{number("42", 42)}
    {cell("甲<x:s/>&amp; <x:span>&lt;乙</x:span>&gt;")}</t:table-row>{more}
    <t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/>
    </t:table-row></t:table>
    <t:table t:name="old" t:style-name="unseen"><t:table-row>{cell("draft")}</t:table-row></t:table>
    </o:document-content>"""
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content})


def xml2003():
    def cell(value, style, said=""):
        kind = "Error" if value is None else "String" if isinstance(value, str) else "Number"
        text = str(value or "#DIV/0!").replace("&", "&amp;").replace("<", "&lt;")
        return f'<Cell ss:StyleID="{style}" {said}><Data ss:Type="{kind}">{text}</Data></Cell>'

    styles = "".join(
        f"<Style ss:ID='{name}'><NumberFormat ss:Format='{code}'/></Style>"
        for name, code in (_FORMATS | {"share": "Percent"}).items()
    )
    rows = "".join(
        f'<Row ss:Hidden="{int(at == 1)}">{"".join(cell(*each) for each in cells)}</Row>'
        for at, cells in enumerate(_STORED)
    )
    return f"""<?xml version="1.0" encoding="GB2312"?>
    <Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="ss">
    <Styles>{styles}</Styles><Worksheet ss:Name="s"><Table><Column ss:Index="4" ss:Hidden="1"/>
    <Row>{cell("成果表", "", 'ss:MergeAcross="3"')}</Row>
    <Row ss:Index="2">{"".join(cell(name, "") for name in HEADER)}</Row>{rows}</Table></Worksheet>
    <Worksheet ss:Name="old"><Table><Row>{cell("draft", "")}</Row></Table>
    <WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
    </Workbook>""".encode("gbk")


def html():
    return f"""<html><head><meta charset="gb2312"><title>x</title><style>td {{}}</style></head>
    <table><col span=3><col style="display:none"><tr><td colspan=4>成果表</td></tr>
    <tr><th>{"<th>".join(HEADER)}
    <tr><td x:num="7">007<td x:num="0.24912">24.9%<td x:num="40.5">41<td x:num="46054">2026-02-01
    <![if supportMisalignedColumns]><![endif]>
    <tr style='display:none'><td>008<td>31%<td>#DIV/0!<td>30:00:00
    <tr><td>009&nbsp;<td><b>-2</b>.5%<td>42<td>甲 &amp;
      &lt;乙&gt;</table></html>""".encode("gbk")


def mhtml():
    index = b"""<html><xml><x:ExcelWorksheet><x:Name>s</x:Name></x:ExcelWorksheet>
    <x:ExcelWorksheet><x:Name>old</x:Name></x:ExcelWorksheet></xml><frameset></frameset>"""
    old = b"<xml><x:Visible>SheetHidden</x:Visible></xml><table><tr><td>draft</table>"
    pages = {"book": index, "1": html(), "2": old, "tabstrip": b"<table><tr><td>s</table>"}
    parts = "".join(
        f"--part\nContent-Location: {name}.htm\nContent-Type: text/html; charset=gb2312\n"
        f"Content-Transfer-Encoding: base64\n\n{base64.encodebytes(page).decode()}\n"
        for name, page in pages.items()
    )
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="part"\n\n'
    return f"{head}{parts}--part--\n".encode()


BOOKS = {
    "xlsx": xlsx,
    "xlsx with inline text": lambda: xlsx(constant_memory=True),
    "xls": xls,
    "xlsb": xlsb,
    "ods": ods,
    "xml": xml2003,
    "mhtml": mhtml,
}
