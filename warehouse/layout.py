"""Creates the current tables, columns and views in a new DuckDB file, or in one from an earlier release."""

from pathlib import Path

import duckdb

from data_contracts.answers import ANSWER_VIEWS, ANSWER_VIEWS_IN_CREATION_ORDER, SCHEMA
from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS

FORMAT_VERSION = 4
# A wheel carries sql/ inside this package; a checkout has it next to the package.
_HERE = Path(__file__).parent
SQL_FOLDER = _HERE / "sql" if (_HERE / "sql").is_dir() else _HERE.parent / "sql"


def _columns(connection: duckdb.DuckDBPyConnection) -> dict[tuple[str, str], bool]:
    """Map each table and column name in the file to whether the column may be NULL."""
    query = """SELECT concat_ws('.', nullif(schema_name, 'main'), table_name), column_name, is_nullable
        FROM duckdb_columns() WHERE database_name = current_database() AND NOT internal"""
    return {(table, column): nullable for table, column, nullable in connection.execute(query).fetchall()}


def lacks_columns(connection: duckdb.DuckDBPyConnection) -> bool:
    """Return whether the file lacks any declared table, view or column."""
    declared = {
        (table.name, name) for table in (*TABLES, *VIEWS, *ANSWER_VIEWS) for name in table.column_names
    }
    return not declared <= _columns(connection).keys()


def create_schema(connection: duckdb.DuckDBPyConnection) -> None:
    """Add what the file lacks, and recreate the views. No stored value changes.

    Each new format only adds tables and columns. In an older file, the new tables are empty and the new columns NULL.
    """
    present = _columns(connection)
    tables = {table for table, _ in present}
    for table in TABLES:
        additions = [
            f'ALTER TABLE {table.name} ADD COLUMN "{column.name}" {column.field.sql_type}'
            for column in table.columns
            if (table.name, column.name) not in present
        ] + [
            f'ALTER TABLE {table.name} ALTER "{column.name}" DROP NOT NULL'
            for column in table.columns
            if column.nullable and present.get((table.name, column.name)) is False
        ]
        connection.execute(
            ";".join([*(additions if table.name in tables else [table.ddl]), *table.comments("TABLE")])
        )
    connection.execute((SQL_FOLDER / "macros.sql").read_text(encoding="utf-8"))
    connection.execute(f"CREATE SCHEMA IF NOT EXISTS {SCHEMA}")
    for view in (*VIEWS, *ANSWER_VIEWS_IN_CREATION_ORDER):
        query = (SQL_FOLDER / "views" / f"{view.name.replace('.', '/')}.sql").read_text(encoding="utf-8")
        connection.execute(f"CREATE OR REPLACE VIEW {view.name} AS {query}")
        connection.execute(";".join(view.comments("VIEW")))
