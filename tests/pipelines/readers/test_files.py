"""Encodings, dialects, refusals and limits."""

import csv
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.night.validation import validate
from pipelines.registry import INPUT_FIELDS
from tests.pipelines.readers.tables_support import (
    everything,
    lost,
    quarantine,
    read,
    rows,
    workbook,
)

CHINESE = "土样编号,含水率(%),密度(g/cm³)\n甲-1,26.4,1.95\n"
WESTERN = "sample_id,w,Density (Mg/m³)\nGröße-1,26.4,1.95\n"
HEADER = "sample_id,liquid_limit_pct,plastic_limit_pct,remark\n"
# Enough rows to take the quick way through a large file.
MANY = "".join(f"P{n},40,20,\n" for n in range(4000))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((CHINESE, name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gb18030")),
        (WESTERN, "cp1252"),
    ],
)
def test_encodings(text, encoding):
    reading = read(text.encode(encoding))
    assert rows(reading, "index", "sample_id", "density_g_cm3") == [
        (text.split("\n")[1][:-10], 1.95)
    ]


def test_another_code_page_is_noted_and_can_be_set():
    data = "sample_id,w\nПроба,20\n".encode("cp1251")
    assert [note.code for note in read(data).notes] == ["encoding_assumed"]
    assert rows(read(data, encoding="cp1251"), "index", "sample_id") == ["Проба"]
    assert lost(read(data, encoding="utf-8")) == ["wrong_encoding"]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "sep=;\n" + text.replace(",", ";"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n"),
        lambda text: text.replace(",", "，").replace("2", "２"),
        lambda text: text.replace(",", " , ").replace("\n", "\r"),
        lambda text: text.replace(",", "   "),
        lambda text: text.replace("\n", ",\n\n"),
        lambda text: "Results, final; March\n\n" + text + ",,\nMean,26.4,1.95\nChecked by: AB\n",
    ],
)
def test_dialects(save):
    assert everything(read(save(CHINESE))) == everything(read(CHINESE))


@pytest.mark.parametrize(("before", "offset"), [("", 0), (MANY, 4000)])
class TestRowNumbers:
    def last(self, text, count):
        return rows(read(text), "index", "sample_id", "source_row")[-count:]

    def test_titles_and_blank_lines(self, before, offset):
        text = f"Limits report\n\n{HEADER}{before}A,40,20,\n\n,,,\n B ,41,21,"
        assert self.last(text, 2) == [("A", offset + 4), ("B", offset + 7)]

    def test_a_quoted_line_break(self, before, offset):
        text = f'{HEADER}{before}A,40,20,"soft,\n""wet"""\nB,41,21,\n'
        assert self.last(text, 2) == [("A", offset + 2), ("B", offset + 4)]

    def test_a_stray_quote_swallows_nothing(self, before, offset):
        text = f'{HEADER}{before}A,40,20,"soft\nB,41,21,\nC,42,22,4"\nD,43,23,"wet\n'
        assert self.last(text, 4) == [(name, offset + 2 + n) for n, name in enumerate("ABCD")]

    def test_a_repeated_header(self, before, offset):
        swapped = "sample_id,plastic_limit_pct,liquid_limit_pct,remark\n"
        reading = read(
            f"{HEADER}{before}A,40,20,\nZK1-10,,,\n{HEADER}B,41,21,\n{swapped}C,22,42,\n"
        )
        assert rows(reading, "index", "liquid_limit_pct")[-3:] == [40, 41, 42]
        assert reading.rows_read == offset + 4 and not quarantine(reading)

    def test_shifted_cells(self, before, offset):
        reading = read(f"{HEADER}{before}A,40,5,20,\nB,41,21,x,y\nC,42\nD,43,23\nE,44,24,\n")
        assert quarantine(reading) == [
            (offset + 2, "row", "too_many_cells"),
            (offset + 3, "row", "too_many_cells"),
            (offset + 4, "row", "too_few_cells"),
        ]


def test_where_the_project_comes_from():
    plain = "sample_id,w\nA,20\n"
    column = "Project: Title\nproject,sample_id,w\nColumn,A,20\n"
    found = [
        rows(read(text, path), "index", "project")
        for text, path in [
            (column, "a/f/s.csv"),
            ("Project,Title\n" + plain, "a/f/s.csv"),
            (plain, "a/f/s.csv"),
            (plain, "s.csv"),
        ]
    ]
    assert found == [["Column"], ["Title"], ["f"], ["s"]]


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


BOOK = workbook(s="sample_id|w|LL\nA|20|40\nB|21|41")


@pytest.mark.parametrize(
    ("data", "options", "code"),
    [
        (b"", {}, "empty_file"),
        (b" \n,,\n", {}, "empty_file"),
        (HEADER, {}, "no_rows"),
        (bytes(range(256)) * 4, {}, "binary_file"),
        (b"%PDF-1.7", {}, "unsupported_format"),
        (b"<html><table>", {}, "unsupported_format"),
        (zipped(**{"[Content_Types].xml": "", "word/document.xml": ""}), {}, "unsupported_format"),
        (BOOK[:-200], {}, "damaged_file"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), {}, "encrypted_file"),
        ("name,price\ntea,3\n", {}, "no_table"),
        (workbook(s=[]), {}, "empty_file"),
        (BOOK, {"max_file_mb": 0.001}, "file_too_large"),
        (BOOK, {"max_unpacked_mb": 0.001}, "too_large_unpacked"),
        (BOOK, {"max_rows": 2}, "too_many_rows"),
        (BOOK, {"max_columns": 2}, "too_many_columns"),
        (HEADER + MANY, {"max_rows": 3000}, "too_many_rows"),
        (HEADER + MANY, {"max_columns": 3}, "too_many_columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_refusals(data, options, code):
    reading = read(data, **options)
    assert lost(reading) == [code] and not reading.records


@given(st.binary(max_size=200), st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", HEADER.encode()]))
def test_any_bytes(data, start):
    validate({0: read(start + data)})


@given(st.integers(0, len(BOOK) - 1), st.binary(max_size=4))
def test_a_damaged_workbook(at, junk):
    reading = read(BOOK[:at] + junk + BOOK[at + 4 :])
    assert lost(reading) or rows(reading, "index", "liquid_limit_pct") == [40, 41]


HEADERS = [*INPUT_FIELDS, "Cc", "p", "e100", "e200", "<0.075", "2~0.075", ">2", "50", "", "wL17"]
CELLS = [
    "",
    "",
    "A",
    "1",
    "0",
    "0.5",
    "-1",
    "1,234",
    "NP",
    "kPa",
    "%",
    "1e308",
    "孔隙比",
    '"',
    "a: b",
]
TABLES = [
    "sample_id liquid_limit_pct plastic_limit_pct",
    "sample_id stress_kpa void_ratio",
    "sample_id size_mm retained_g dry_mass_g",
    "group_id test_id test_kind load_kn settlement_mm",
    "borehole depth_m >2mm 2~0.075 <0.075",
    "",
]


@settings(max_examples=300)
@given(
    st.sampled_from(TABLES),
    st.lists(st.sampled_from(HEADERS), max_size=6),
    st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=3), max_size=11), max_size=6),
    st.booleans(),
)
def test_any_table(core, more, body, padded):
    header = [*core.split(), *more]
    body = [(row + [""] * 11)[: len(header)] for row in body] if padded else body
    reading = read("\n".join(";".join(row) for row in [header, *body]).encode("utf-8", "replace"))
    assert reading.rows_read <= len(body) + sum("".join(row).count("\n") for row in body) + 6


@given(
    st.lists(st.tuples(st.integers(100, 9000), st.integers(300, 2500)), min_size=1, max_size=8),
    st.permutations(range(3)),
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,", ",,"]),
    st.sampled_from(["utf-8", "utf-16", "gb18030"]),
)
def test_values_survive_any_dialect(steps, order, dialect, encoding):
    expected = [(f"孔{n}", stress / 10, e / 1000) for n, (stress, e) in enumerate(steps)]
    table = [("土样编号", "压力(kPa)", "孔隙比"), *expected]
    content = io.StringIO()
    csv.writer(content, delimiter=dialect[0]).writerows(
        [str(row[at]).replace(".", dialect[1]) for at in order] for row in table
    )
    reading = read(content.getvalue().encode(encoding))
    assert rows(reading, "oedometer", "sample_id", "stress_kpa", "void_ratio") == expected
