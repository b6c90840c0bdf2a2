"""The faults of parsed rows, and what each costs: its own test, one detail, or the whole record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from geocore.batch import Bools, Ints
from pipelines.readers.messages import tell
from pipelines.readers.reading import Records
from pipelines.registry import WORDS
from schemas.checks import failures, input_schema
from schemas.model import SAMPLE_DETAILS, Input, Measurements, Rule, names

# A cost has a bit for each of the kind's stored tables. A detail is left blank, and costs none.
WHOLE = -1
_DETAILS = names(SAMPLE_DETAILS)
_SHIFTED = ("ags_damaged_line", "too_many_cells", "too_few_cells")
_CHINESE = WORDS.within("", "zh")
_SAMPLE = ["reading_key", "project", "subject"]
# Left blank, these fields are given a default. Beside a near miss they say "not known" instead,
_NOT_KNOWN = {"condition": "other", "ll_method": "unknown"}
# and a test is not computed with these taken as nothing,
_CORRECTIONS = ("_correction", "fine_fraction_pct", "back_pressure_kpa")
# nor with rows pooled that these would have told apart.
_PARTING = ("specimen", "test_type")


class _Entry(NamedTuple):
    record: int
    field: str
    value: str
    code: str
    reason: str
    reason_zh: str | None
    cost: int


@dataclass(frozen=True)
class Faults:
    """`entries` has a line per bad cell, and `costs` what each record loses by them."""

    kind: Input
    entries: pd.DataFrame
    costs: Ints

    def lose(self, table: Measurements) -> Bools:
        return (self.costs & (1 << self.kind.stored_in.index(table))).astype(bool)

    def lose_field(self, name: str) -> Bools:
        """The records none of whose remaining tests holds this field."""
        if not (tables := _tables_with(self.kind, name)):
            return np.asarray(self.costs == WHOLE)
        return np.asarray(self.costs & tables == tables)

    def on(self, *fields: str) -> Bools:
        """The records with a fault in any of these fields."""
        return self._with(self.entries["field"].isin(fields))

    def bad_in(self, name: str) -> Bools:
        """Rows that conflict are listed under their id, but the id is sound."""
        entries = self.entries
        return self._with((entries["field"] == name) & (entries["code"] != "conflicting_rows"))

    @property
    def any(self) -> Bools:
        return self._with(self.entries["field"].notna())

    def _with(self, chosen: "pd.Series[bool]") -> Bools:
        found = np.zeros(len(self.costs), bool)
        found[self.entries["record"][chosen]] = True
        return found


def holds(table: Measurements, rows: pd.DataFrame) -> Bools:
    if not table.given:
        return np.ones(len(rows), bool)
    given = rows[names(table.given)].notna().any(axis=1)
    return (given & rows[names(table.absent)].isna().all(axis=1)).to_numpy()


def find_faults(
    kind: Input, parts: Sequence[Records], rows: pd.DataFrame, near_misses: pd.DataFrame
) -> Faults:
    """Also blanks the bad details in `rows`. A fault that only follows from another is left out."""
    found, start = [], 0
    for part in parts:
        for cell in part.bad_cells:
            cost = WHOLE if cell.code in _SHIFTED else _cost(kind, cell.field)
            said = cell.message, getattr(cell.message, "zh", None)
            found.append(
                _Entry(start + cell.record, cell.field, cell.value, cell.code, *said, cost)
            )
        start += part.table.num_rows
    costs = np.zeros(len(rows), np.int64)
    for entry in found:
        costs[entry.record] |= entry.cost
    faulty, unread = {(entry.record, entry.field) for entry in found}, costs.astype(np.int16)
    for failure in failures(input_schema(kind), rows):
        rule, name = failure.rule, failure.rule.field.name
        cost, records = _cost(kind, *names(rule.concerns or [rule.field])), failure.rows
        if rule in kind.rules:
            records = records[costs[records] & cost != cost]
        elif rule.code == "missing_value":
            explained = unread[records] == WHOLE if cost == WHOLE else unread[records] != 0
            cost, records = WHOLE, records[~explained]
        said = f"{name} {rule.message}", _in_chinese(rule)
        for record, value in zip(records, rows[name].take(records), strict=True):
            if (record, name) not in faulty:
                shown = "" if pd.isna(value) else f"{value:g}" if type(value) is float else value
                found.append(_Entry(record, name, shown, rule.code, *said, cost))
                costs[record] |= cost
    for entry in _beside_near_misses(kind, rows, near_misses):
        if costs[entry.record] != WHOLE:
            found.append(entry)
            costs[entry.record] |= entry.cost
    entries = pd.DataFrame(found, columns=_Entry._fields).astype({"record": np.int64})
    faults = Faults(kind, entries, costs)
    if len(entries) and kind.scope == "sample":
        _settle_costs(faults, rows)
    return faults


def _tables_with(kind: Input, *fields: str) -> int:
    return sum(
        1 << at
        for at, table in enumerate(kind.stored_in)
        if set(fields) & set(names(table.fields + table.absent))
    )


def _cost(kind: Input, *fields: str) -> int:
    if kind.scope == "sample" and fields[0] in _DETAILS:
        return 0
    tables = _tables_with(kind, *fields)
    return tables if 0 < tables < (1 << len(kind.stored_in)) - 1 else WHOLE


def _in_chinese(rule: Rule) -> str:
    label = rule.field.label.zh or rule.field.name
    return f"{label}{rule.zh}" if rule.zh else _CHINESE.explain(rule.code)


def _settle_costs(faults: Faults, rows: pd.DataFrame) -> None:
    """Blank the bad details. A record that is left with no test, or no sure sample, is lost."""
    for name in set(faults.entries["field"]) & set(_DETAILS):
        rows[name] = rows[name].mask(faults.on(name))
    if (unplaced := faults.on("borehole")).any():
        placed = rows.groupby(_SAMPLE, observed=True)["borehole"].transform("count") > 0
        faults.costs[unplaced & placed.to_numpy()] = WHOLE  # Its id may be another hole's too.
    standing = [holds(table, rows) & ~faults.lose(table) for table in faults.kind.stored_in]
    faults.costs[(faults.costs != 0) & ~np.any(standing, axis=0)] = WHOLE


def _beside_near_misses(
    kind: Input, rows: pd.DataFrame, near_misses: pd.DataFrame
) -> Iterator[_Entry]:
    """No default stands in for a field that an unread column of the same sheet nearly names."""
    key = [*_SAMPLE, "source_sheet"]
    known = {*kind.fields, *names(kind.folded)} if kind.by_header else set()
    for name in sorted(known.intersection(near_misses["likely_field"])):
        cells = near_misses[near_misses["likely_field"] == name]
        if name in _NOT_KNOWN:
            cells = cells[cells["value"].isna()]
        elif name in _PARTING:
            cells = cells[cells.groupby(key, observed=True)["text"].transform("nunique") > 1]
        elif not name.endswith(_CORRECTIONS):
            continue
        beside = pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(cells[key]))
        if name in rows:
            beside &= (rows[name].isna() | (rows[name] == kind.fields[name].default)).to_numpy()
        if name in _NOT_KNOWN:
            rows[name] = rows[name].astype(object).mask(beside, _NOT_KNOWN[name]).astype("category")
        elif beside.any():
            said = tell("needed_column_not_read", header=cells["name"].iloc[0], field=name)
            for record in np.flatnonzero(beside).tolist():
                yield _Entry(record, name, "", "column_not_read", said, said.zh, WHOLE)
