"""A DuckDB connection with the few operations that the store is built from."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


def now() -> datetime:
    """UTC, without a zone: DuckDB needs an extra package to hand zoned times to Python."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


class Database:
    def __init__(self, path: Path, *, read_only: bool = False, **config: str | bool) -> None:
        self.path = path
        self.connection = duckdb.connect(
            path, read_only, {"autoinstall_known_extensions": False, **config}
        )
        self.connection.execute("SET enable_progress_bar = false")

    def close(self) -> None:
        self.connection.close()

    def run(self, sql: str, *parameters: object) -> None:
        self.connection.execute(sql, parameters)

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        return self.connection.execute(sql, parameters).fetchall()

    def records(self, sql: str, *parameters: object) -> list[dict[str, Any]]:
        result = self.connection.execute(sql, parameters)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def value(self, sql: str, *parameters: object) -> Any:
        """The first cell of the first row, or None."""
        rows = self.rows(sql, *parameters)
        return rows[0][0] if rows else None

    def arrow(self, sql: str, *parameters: object) -> "pa.Table":
        return self.connection.sql(sql, params=parameters or None).to_arrow_table()

    def frame(self, sql: str, *parameters: object) -> "pd.DataFrame":
        """Through Arrow, which makes one Python string per distinct text, not one per row."""
        frame: pd.DataFrame = self.arrow(sql, *parameters).to_pandas()
        return frame

    @contextmanager
    def given(self, name: str, frame: "pd.DataFrame") -> Iterator[None]:
        """Let queries read `frame` as the table `name`. NaN becomes NULL."""
        import pyarrow as pa

        self.connection.register(name, pa.Table.from_pandas(frame, preserve_index=False))
        yield
        self.connection.unregister(name)

    def insert(self, table: str, frame: "pd.DataFrame") -> None:
        """Insert by name into declared columns. Flags come as text with spaces between codes."""
        if frame.empty:
            return
        columns = ", ".join(
            f"if({name}::VARCHAR = '', [], list_sort(list_distinct("
            f"regexp_extract_all({name}::VARCHAR, '\\S+')))) AS {name}"
            if name == "flags"
            else f'"{name}"'
            for name in frame.columns
        )
        with self.given("incoming", frame):
            self.run(f"INSERT INTO internal.{table} BY NAME SELECT {columns} FROM incoming")

    def insert_row(self, table: str, **values: object) -> None:
        names, places = ", ".join(f'"{name}"' for name in values), ", ".join("?" * len(values))
        self.run(f"INSERT INTO internal.{table} ({names}) VALUES ({places})", *values.values())

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):  # the first error is the one worth seeing
                self.connection.rollback()
            raise
        self.connection.commit()

    def fact(self, name: str) -> str | None:
        # No parameter: binding one makes DuckDB import pandas, which quick commands do without.
        facts: dict[str, str] = dict(self.rows("SELECT name, value FROM internal.facts"))
        return facts.get(name)

    def set_fact(self, name: str, value: str) -> None:
        if not self.value("UPDATE internal.facts SET value = ? WHERE name = ?", value, name):
            self.insert_row("facts", name=name, value=value)
