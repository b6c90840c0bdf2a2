"""Zip archives, whose members are read as if they lay in the inbox."""

import zipfile

import pytest

from pipelines.readers.options import FileOptions
from tests.pipelines.readers.books_support import xlsx, zipped
from tests.pipelines.readers.fuzzing import CASES
from tests.pipelines.readers.tables_support import everything, lost, read, rows, workbook

TEXT = "sample_id,w\nA,20\n"


def refused(reading):
    return [(note.sheet, note.code) for note in reading.notes if note.lost]


@pytest.mark.parametrize(
    "name", ["clean-reference.xlsx", "ags-cu-only.ags", "ktg-other-fields.ktg"]
)
def test_a_member_is_read_as_the_file_is(name):
    data = (CASES / name).read_bytes()
    alone, packed = read(data, f"site/{name}"), read(zipped({name: data}), "site/a.zip")
    assert everything(packed) == everything(alone) and packed.practice == alone.practice
    assert all(part.sheet.startswith(name) for part in packed.records)


def test_projects_and_sheets():
    members = {"a.csv": TEXT, "north/b.xlsx": workbook(s="sample_id|w\nB|21")}
    members |= {"south/in.zip": zipped({"c.csv": TEXT}), "empty/": ""}
    members |= dict.fromkeys(["__MACOSX/._a.csv", "north/~$b.xlsx", ".DS_Store", "Thumbs.db"], "\1")
    reading = read(zipped(members), "all.zip")
    assert [p.sheet for p in reading.records] == ["a.csv", "north/b.xlsx:s", "south/in.zip/c.csv"]
    assert rows(reading, "index", "project") == ["a", "north", "south"] and not reading.notes
    assert rows(read(zipped(members), "site/all.zip"), "index", "project")[0] == "site"
    assert "a.xlsx:old" in [ledger.sheet for ledger in read(zipped({"a.xlsx": xlsx()})).ledgers]


def test_names_from_chinese_windows():
    data = zipped({"XXXX/YYYY.csv": TEXT}).replace(b"XXXX/YYYY", "洛阳/成果".encode("gbk"))
    [part] = read(data, "a.zip").records
    assert (part.sheet, part.table["project"][0].as_py()) == ("洛阳/成果.csv", "洛阳")


@pytest.mark.parametrize("pattern", ["b.csv", "site/north", "*.zip", "site/all.zip/north/*"])
def test_settings_reach_members(pattern):
    files = (FileOptions(pattern=pattern, columns={"Qx": "water_content_pct"}),)
    reading = read(zipped({"north/b.csv": "sample_id,Qx\nA,20\n"}), "site/all.zip", files=files)
    assert rows(reading, "index", "water_content_pct") == [20]


def test_a_bad_member_costs_only_itself():
    members = {
        "../up.csv": TEXT,
        "C:\\x.csv": TEXT,
        "a.pdf": "%PDF",
        "crc.csv": "sample_id,w\nQ,33\n",
    }
    members |= {"cut.xlsx": xlsx()[:-99], "good.csv": TEXT}
    reading = read(zipped(members, zipfile.ZIP_STORED).replace(b"Q,33", b"Q,34"), "a.zip")
    assert refused(reading) == [
        ("../up.csv", "unsupported_format"),
        ("C:/x.csv", "unsupported_format"),
        ("a.pdf", "unsupported_format"),
        ("crc.csv", "damaged_file"),
        ("cut.xlsx", "damaged_file"),
    ]
    assert [part.sheet for part in reading.records] == ["good.csv"]


def test_limits_count_all_that_is_unpacked():
    large = TEXT + "\n" * 6000
    data = zipped({"a.csv": large, "in.zip": zipped({"b.csv": large}), "c.xlsx": xlsx(), "d": TEXT})
    assert refused(read(data, max_unpacked_mb=0.012)) == [
        ("in.zip/b.csv", "too_large_unpacked"),
        ("c.xlsx", "too_large_unpacked"),
    ]
    assert lost(read(zipped({"a.csv": large}), max_file_mb=0.005)) == ["file_too_large"]
    for depth in range(4):
        data = zipped({"z": data if depth else TEXT})
    assert refused(read(data)) == [("z/z/z", "unsupported_format")]
    assert lost(read(zipped({}))) == ["empty_file"]
