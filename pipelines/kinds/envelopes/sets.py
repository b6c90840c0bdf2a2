"""Which failure points make one envelope."""

from typing import Any, Literal

import pandas as pd

from pipelines.compute.chunk import Chunk
from pipelines.compute.frames import flag_text, name_apart
from pipelines.compute.grouped import GroupedRows
from schemas.common import CONDITION, SPECIMEN
from schemas.strength import LONE_SPECIMEN

# A logger's cell pressure wanders; a new stage raises it by far more than this share.
SAME_PRESSURE = 0.1
# A correction with this many specimens is the whole set again, not a patch to it.
_WHOLE_SET = 3
SAMPLE_TEST = ["subject_key", "test_type", "condition"]


def named_apart(rows: pd.DataFrame) -> pd.DataFrame:
    """A name of its own for each test type and condition. The undisturbed keeps the plain one."""
    return name_apart(name_apart(rows, "test_type"), "condition", CONDITION.default or "")


def gathered(chunk: Chunk, rows: pd.DataFrame, pressure: str) -> pd.DataFrame:
    """Unnamed specimens that came one to a file, as if one file had held them all.

    A later specimen replaces the one at its pressure, and what a file of its name gave before.
    A later whole set replaces them all.
    """
    names = rows["specimen"].drop_duplicates()
    lone_names = names[names.str.fullmatch(LONE_SPECIMEN.format(r"-?\d+"))]
    if lone_names.empty:
        return rows
    lone = rows["specimen"].isin(lone_names)
    unnamed = lone | (rows["specimen"] == SPECIMEN.default)
    own = rows[rows["subject_key"].isin(rows.loc[lone, "subject_key"])]
    query = (
        "SELECT reading_key, source_file FROM internal.readings WHERE reading_key BETWEEN ? AND ?"
    )
    files = dict(chunk.database.rows(query, *map(int, own["reading_key"].agg(["min", "max"]))))
    own = own.assign(lone=lone, unnamed=unnamed, file=own["reading_key"].map(files))
    several = own.groupby([*SAMPLE_TEST, "delivery"])[pressure]
    own["whole"] = several.transform("max") > (1 + 2 * SAME_PRESSURE) * several.transform("min")
    sent = own[own["lone"] | own["whole"] | own["unnamed"]]
    sent = sent.groupby([*SAMPLE_TEST, "delivery", "specimen"], as_index=False).agg(
        {pressure: "median", "lone": "any", "whole": "any", "file": "first"}
    )
    pairs = (
        own[own["unnamed"]]
        .reset_index(names="row")
        .merge(sent, on=SAMPLE_TEST, suffixes=("", "_2"))
    )
    near = (pairs[pressure] - pairs[f"{pressure}_2"]).abs() <= SAME_PRESSURE * pairs[
        f"{pressure}_2"
    ]
    again = near | pairs["whole_2"] | (pairs["file"] == pairs["file_2"])
    replaced = again & (pairs["delivery"] < pairs["delivery_2"]) & (pairs["lone"] | pairs["lone_2"])
    rows = rows.drop(index=pairs.loc[replaced, "row"].unique())
    # Beside specimens that have names, they stay apart and are pooled like those.
    by_test = [rows[name] for name in SAMPLE_TEST]
    merged = unnamed[rows.index].groupby(by_test).transform("all")
    mixed = merged & (rows["delivery"].groupby(by_test).transform("nunique") > 1)
    return rows.assign(
        specimen=rows["specimen"].mask(merged, SPECIMEN.default),
        flags=rows["flags"] + flag_text({"set_from_several_deliveries": mixed.to_numpy()}),
    ).reset_index(drop=True)


def envelope_sets(
    chunk: Chunk, points: pd.DataFrame, tables: tuple[str, ...], pressure: str, *measured: str
) -> GroupedRows:
    """Group failure points into envelopes.

    A specimen with points at several pressures is a set of its own. A sample's other specimens of
    one test type and condition make a set together, named after them all. A row given twice
    counts once.
    """
    specimen = [*SAMPLE_TEST, "specimen"]
    twice = points.duplicated([*specimen, pressure, *measured], keep=False).to_numpy()
    if twice.any():
        points = points.assign(flags=points["flags"] + flag_text({"duplicate_row_ignored": twice}))
        points = points.drop_duplicates([*specimen, pressure, *measured])
    alone = points.groupby(specimen)[pressure].transform("nunique") < 2
    if alone.any():
        points = pd.concat([points[~alone], _pooled(chunk, points[alone], tables)]).sort_index()
    return GroupedRows.of(named_apart(points), "specimen")


def _pooled(chunk: Chunk, points: pd.DataFrame, tables: tuple[str, ...]) -> pd.DataFrame:
    """One-point specimens under their set's name, less those that a corrected set leaves out."""

    def per_set(values: "pd.Series[Any]", how: Literal["any", "max", "sum"]) -> "pd.Series[Any]":
        return values.groupby([points[name] for name in SAMPLE_TEST]).transform(how)

    earlier = points["delivery"] < per_set(points["delivery"], "max")
    if earlier.any():
        corrected = chunk.database.rows(
            f"""SELECT DISTINCT subject_key, reading_key FROM internal.replaced_tests t
            WHERE {chunk.holds()} AND table_name IN {list(tables)}"""
        )
        source = pd.MultiIndex.from_frame(points[["subject_key", "reading_key"]])
        dropped = earlier & source.isin(corrected) & (per_set(~earlier, "sum") >= _WHOLE_SET)
        flags = {
            "earlier_specimens_left_out": per_set(dropped, "any").to_numpy(),
            "set_from_several_deliveries": per_set(earlier & ~dropped, "any").to_numpy(),
        }
        points = points.assign(flags=points["flags"] + flag_text(flags))[~dropped]
    points = points.sort_values([*SAMPLE_TEST, "specimen"])
    parts = ("+" + points["specimen"]).mask(points.duplicated([*SAMPLE_TEST, "specimen"]), "")
    return points.assign(specimen=per_set(parts, "sum").str[1:])
