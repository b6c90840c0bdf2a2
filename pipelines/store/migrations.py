"""Bring a store to this release's format, or refuse a newer one."""

import hashlib
from collections.abc import Mapping, Sequence

from pipelines.errors import Failed
from pipelines.store import ddl
from pipelines.store.database import Database
from schemas.catalogue import Catalogue
from schemas.fields import Field
from schemas.model import Measurements

# The statements that lead from the format before to each format. New tables, columns and views
# come from the declarations by themselves; list what moves or rewrites rows.
MIGRATIONS: Mapping[int, Sequence[str]] = {
    1: (),
    # Each file implies a practice, and a specimen's condition joins the key of most tests.
    2: [
        """CREATE TABLE internal.project_files AS
        SELECT DISTINCT reading_key, project, if(source_file ILIKE '%.ags', 'bs', NULL) AS practice
        FROM internal.sample_details JOIN internal.subjects USING (subject_key)
        JOIN internal.readings USING (reading_key)""",
    ],
}
FORMAT_VERSION = max(MIGRATIONS)


def format_version(database: Database, newest: int = FORMAT_VERSION) -> int:
    """The store's format: 0 for an empty file. A newer one than `newest` is refused."""
    tables = database.rows("SELECT schema_name, table_name FROM duckdb_tables()")
    if not tables:
        return 0
    if ("internal", "facts") not in tables:
        raise Failed(f"{database.path} was not written by geocore")
    version = int(database.fact("format_version") or 0)
    if version > newest:
        raise Failed(
            f"{database.path} has format {version}, from a newer geocore; this one reads formats "
            f"up to {newest}. Nothing was changed: upgrade geocore."
        )
    return version


def migrate(
    database: Database, catalogue: Catalogue, migrations: Mapping[int, Sequence[str]] = MIGRATIONS
) -> None:
    """Upgrade in one transaction, so that a failure leaves the store as it was."""
    newest = max(migrations)
    version = format_version(database, newest)
    statements = list(ddl.statements(catalogue))
    declared = [*statements, *map(ddl.column_comment, catalogue.fields.values())]
    layout = hashlib.sha256("".join(declared).encode("utf-8")).hexdigest()
    if version == newest and database.fact("layout") == layout:
        return
    with database.transaction():
        if version:
            for later in range(version + 1, newest + 1):
                for statement in migrations[later]:
                    database.run(statement)
            _add_columns(database, catalogue)
        database.run(";\n".join(statements))
        _describe_columns(database, catalogue)
        database.set_fact("format_version", str(newest))
        database.set_fact("layout", layout)


def _columns(database: Database, *schemas: str) -> list[tuple[str, str, str]]:
    return database.rows(
        """SELECT schema_name, table_name, column_name FROM duckdb_columns()
        WHERE NOT internal AND list_contains(?, schema_name)""",
        list(schemas),
    )


def _add_columns(database: Database, catalogue: Catalogue) -> None:
    present = {(table, column) for _, table, column in _columns(database, "internal")}
    for table in {table for table, _ in present} & catalogue.stored.keys():
        for column, field in catalogue.stored[table].columns.items():
            if (table, column) not in present:
                database.run(f"ALTER TABLE internal.{table} ADD COLUMN {ddl.declaration(field)}")
                if isinstance(held := catalogue.stored[table], Measurements) and field in held.key:
                    _extend_key(database, held, field)


def _extend_key(database: Database, table: Measurements, field: Field) -> None:
    """A key grows only at its end, and earlier tests take the new field's default."""
    database.run(f"UPDATE internal.{table.name} SET {ddl.quoted(field.name)} = ?", field.default)
    ending = "\x1f" * (field is not table.key[0]) + str(field.default)
    for name in ("tests", "replaced_tests", "test_flags"):
        update = f"UPDATE internal.{name} SET test = test || ? WHERE table_name = ?"
        database.run(update, ending, table.name)


def _describe_columns(database: Database, catalogue: Catalogue) -> None:
    ours = {name for name, _, _ in ddl.views(catalogue)}

    def comment(view: str, column: str) -> str:
        """A few names, such as `value`, mean one thing in one table and another in the next."""
        table = catalogue.stored.get("rejected" if view == "quarantine" else view)
        own = table.columns.get(column) if table else None
        return ddl.literal(ddl.column_comment(own or catalogue.fields[column]))

    database.run(
        ";\n".join(
            f"COMMENT ON COLUMN {schema}.{view}.{ddl.quoted(column)} IS {comment(view, column)}"
            for schema, view, column in _columns(database, "main", "history")
            if f"{schema}.{view}" in ours
        )
    )
