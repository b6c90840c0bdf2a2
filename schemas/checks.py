"""pandera schemas for every input and result table, built from their declarations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import pandera.pandas as pa
from numpy.typing import NDArray
from pandera.errors import SchemaErrors

from schemas.fields import Field
from schemas.model import SUBJECT, Input, Rule, Table, in_chinese


@dataclass(frozen=True)
class Failure:
    """A rule, and the positions of the rows that break it."""

    rule: Rule
    rows: NDArray[np.intp]


def _range_rule(field: Field) -> Rule:
    low = -np.inf if field.low is None else field.low
    high = np.inf if field.high is None else field.high
    ends = [f"{'above' if field.positive else 'at least'} {low:g}"] if np.isfinite(low) else []
    ends += [f"at most {high:g}"] if np.isfinite(high) else []

    def broken(rows: pd.DataFrame) -> "pd.Series[bool]":
        values = rows[field.name].to_numpy(np.float64, na_value=np.nan)
        below = values <= low if field.positive else values < low
        return pd.Series(below | (values > high) | np.isinf(values), rows.index)

    message = f"must be {' and '.join(ends) or 'finite'} {field.unit}".strip()
    limits = [f"{'大于' if field.positive else '不小于'} {low:g}"] if np.isfinite(low) else []
    limits += [f"不大于 {high:g}"] if np.isfinite(high) else []
    zh = f"应{' 且'.join(limits) or '为有限值'} {field.unit}".strip()
    return Rule("out_of_range", field, message, broken, zh)


def _choice_rule(field: Field) -> Rule:
    return Rule(
        "unknown_choice",
        field,
        f"must be one of {', '.join(field.choices)}",
        lambda rows: rows[field.name].notna() & ~rows[field.name].isin(field.choices),
        f"应为以下之一：{'、'.join(value.zh or value.name for value in field.values)}",
    )


def _field_rules(fields: Iterable[Field]) -> Iterator[Rule]:
    for field in fields:
        if field.type == "DOUBLE":
            yield _range_rule(field)
        if field.choices:
            yield _choice_rule(field)


def _presence_rules(table: Input, alternatives: list[list[str]]) -> Iterator[Rule]:
    """Blame the first blank of the alternative that the row comes nearest to meeting."""
    wording = ", or ".join(" with ".join(fields) for fields in alternatives)
    names = [name for fields in alternatives for name in fields]

    def blamed(rows: pd.DataFrame) -> NDArray[np.intp]:
        blank = [np.array([rows[name].isna() for name in fields]) for fields in alternatives]
        unmet = np.flatnonzero(np.all([cells.any(axis=0) for cells in blank], axis=0))
        nearest = np.argmax([(~cells[:, unmet]).sum(axis=0) for cells in blank], axis=0)
        first_blank = [
            np.array([names.index(name) for name in fields])[cells[:, unmet].argmax(axis=0)]
            for fields, cells in zip(alternatives, blank, strict=True)
        ]
        result = np.full(len(rows), -1)
        result[unmet] = np.choose(nearest, first_blank)
        return result

    def rule(name: str) -> Rule:
        def broken(rows: pd.DataFrame) -> "pd.Series[bool]":
            blank = rows[name].isna()
            return blank & (blamed(rows) == names.index(name)) if blank.any() else blank

        needs = f"; the row needs {wording}" if len(names) > 1 else ""
        ways = "，或".join(in_chinese(*(table.fields[n] for n in way)) for way in alternatives)
        zh = f"为空；该行需要{ways}" if needs else "为空"
        return Rule("missing_value", table.fields[name], f"is blank{needs}", broken, zh)

    return map(rule, dict.fromkeys(names))


def _schema(
    name: str, fields: Iterable[Field], rules: list[Rule], key: list[str] | None = None
) -> pa.DataFrameSchema:
    def check(position: int, rule: Rule) -> pa.Check:
        return pa.Check(
            lambda rows: ~rule.broken(rows),
            name=str(position),
            error=f"{rule.field.name} {rule.message}",
            ignore_na=False,
            n_failure_cases=1,  # `failures` takes the rows from the check's whole output
        )

    columns = {
        field.name: pa.Column(
            "float64" if field.type == "DOUBLE" else None,
            nullable=True,
            description=field.description,
        )
        for field in fields
    }
    checks = [check(position, rule) for position, rule in enumerate(rules)]
    return pa.DataFrameSchema(columns, checks, unique=key, name=name, metadata={"rules": rules})


@cache
def input_schema(table: Input) -> pa.DataFrameSchema:
    """The schema of parsed rows. Rules on single cells come before those across cells."""
    needs, fields = [[[SUBJECT[table.scope].name]], *table.requirements], table.fields.values()
    presence = [rule for need in needs for rule in _presence_rules(table, need)]
    return _schema(table.name, fields, [*_field_rules(fields), *presence, *table.rules])


@cache
def result_schema(table: Table) -> pa.DataFrameSchema:
    """The schema of a computed table."""
    fields = table.columns.values()
    key = [field.name for field in fields if field not in table.fields]
    rules = [*_field_rules(fields), *table.rules]
    return _schema(table.name, fields, rules, key if table.unique else None)


def failures(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> list[Failure]:
    """Every broken rule, in the schema's order. A wrong column, type or key raises."""
    try:
        schema.validate(rows, lazy=True, inplace=True)
    except SchemaErrors as errors:
        found = []
        for error in errors.schema_errors:
            if not isinstance(error.check, pa.Check) or error.check_output is None:
                raise
            rule = (schema.metadata or {})["rules"][int(str(error.check.name))]
            found.append(Failure(rule, np.flatnonzero(~error.check_output.to_numpy(bool))))
        return found
    finally:
        vars(rows).pop("pandera", None)  # its accessor would keep the frame alive in a cycle
    return []
