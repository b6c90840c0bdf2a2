"""Small steps on data frames of rows and results. Flags are text, a space before each code."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geocore.batch import Bools, Flags, Result, Texts, per_test_values
from schemas import model

ORIGIN = model.names(model.ORIGIN)


def flag_text(flags: Flags) -> Texts:
    """Masks as text with a space before each code, so that `+` joins two sets of flags."""
    masks = np.array(list(flags.values()), bool)
    patterns, inverse = np.unique((1 << np.arange(len(flags))) @ masks, return_inverse=True)
    texts = [
        "".join(f" {code}" for bit, code in enumerate(flags) if pattern >> bit & 1)
        for pattern in patterns.tolist()
    ]
    return np.array(texts, object).take(inverse)


def has_flag(flags: "pd.Series[str]", code: str) -> Bools:
    codes, texts = pd.factorize(flags)
    return np.array([code in text.split() for text in texts] + [False])[codes]


def reason_flags(status: Texts) -> Texts:
    """An earlier stage's reasons, as flags on what was built from it."""
    return np.where(status == "ok", "", " " + status)


def result_frame(result: Result[Any, Any, Flags]) -> pd.DataFrame:
    """The fields of a batch result that have one entry per test."""
    return pd.DataFrame(per_test_values(result) | {"flags": flag_text(result.flags)})


def stack(*frames: pd.DataFrame) -> pd.DataFrame:
    """Concatenate, keeping every column even where its frame is empty."""
    columns = list(dict.fromkeys(name for frame in frames for name in frame.columns))
    filled = [frame.dropna(axis=1, how="all") for frame in frames if len(frame)]
    return pd.concat(filled or [frames[0]], ignore_index=True).reindex(columns=columns)


def latest(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Where a test came both as raw readings and reduced, keep the later; on a tie, the raw."""
    rank = 2 * rows["delivery"] + rows["raw"].astype(int)
    return rows[rank == rank.groupby([rows[name] for name in key]).transform("max")]


def changes(rows: pd.DataFrame, key: Sequence[str]) -> Bools:
    """Where a row differs from the one before."""
    new = np.zeros(len(rows), bool)
    new[:1] = True
    for name in key:
        column = rows[name]
        values = (column.cat.codes if column.dtype == "category" else column).to_numpy()
        new[1:] |= values[1:] != values[:-1]
    return new


def name_apart(rows: pd.DataFrame, variant: str, usual: str = "") -> pd.DataFrame:
    """Where one specimen name covers tests that differ in `variant`, add that to the name."""
    if rows[variant].nunique() < 2:
        return rows
    kinds = rows.groupby(["subject_key", "specimen"])[variant].transform("nunique")
    shared = (kinds > 1) & (rows[variant] != usual)
    return rows.assign(
        specimen=rows["specimen"].mask(shared, rows["specimen"] + " " + rows[variant])
    )


def first_given(*choices: "pd.Series[str] | str") -> "pd.Series[str]":
    """Row by row, the first text that is not blank."""
    first, *others = choices
    assert isinstance(first, pd.Series)
    values = first.to_numpy(object)
    for other in others:
        values = np.where(pd.isna(values), np.asarray(other, object), values)
    return pd.Series(values, first.index, dtype=object)
