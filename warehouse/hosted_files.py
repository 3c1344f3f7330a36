"""Writes the tables as files within a static host's size limit, and builds the SQL that reads those files."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from data_contracts.answers import ANSWER_VIEWS, SCHEMA
from data_contracts.catalog import TABLES
from data_contracts.schema import Table
from data_contracts.views import VIEWS
from warehouse.datapackage import PublicationTerms, package, resource
from warehouse.export import write_descriptor, write_table
from warehouse.queries import macros_and_tables, named_queries
from warehouse.store import Connection, Row, quoted

# Cloudflare Pages refuses a larger file.
LARGEST_FILE_BYTES = 25 * 2**20
_PUBLISHED = (*ANSWER_VIEWS, *TABLES, *VIEWS)


class HostedTable(NamedTuple):
    """A table's hosted files. A table that is too large for one file is split into numbered parts."""

    table: Table
    rows: int
    parquet: list[Path]
    csv: list[Path]


class HostedQuery(NamedTuple):
    """A built-in query for a user who has only the files. `script` is the setup, and then the query unchanged."""

    name: str
    files: list[str]
    script: str


def _write_parts(connection: Connection, table: Table, folder: Path, file_format: str) -> dict[Path, int]:
    """Write a table, and return the number of rows in each file. An empty table gets no file."""
    single_file = folder / f"{table.name}.{file_format}"
    count = write_table(connection, table, single_file, file_format)
    if not count:
        single_file.unlink()
        return {}
    parts = {single_file: count}
    rows_per_part = count
    while rows_per_part > 1 and (largest := max(path.stat().st_size for path in parts)) > LARGEST_FILE_BYTES:
        for path in parts:
            path.unlink()
        rows_per_part = max(int(0.9 * rows_per_part * LARGEST_FILE_BYTES / largest), 1)
        parts = {}
        for number, first in enumerate(range(0, count, rows_per_part), 1):
            path = folder / f"{table.name}.{number}.{file_format}"
            parts[path] = write_table(
                connection, table, path, file_format, f"LIMIT {rows_per_part} OFFSET {first}"
            )
    return parts


def _resources(table: Table, parts: dict[Path, int], unsplit: set[str]) -> list[Row]:
    """Return a resource entry for each file. Foreign keys are kept only if they refer to an unsplit table."""
    entries: list[Row] = [resource(table, path, count) | {"name": path.stem} for path, count in parts.items()]
    for schema in (entry["schema"] for entry in entries if "foreignKeys" in entry["schema"]):
        schema["foreignKeys"] = [
            key for key in schema["foreignKeys"] if key["reference"]["resource"] in unsplit
        ]
    return entries


def write_hosted(
    connection: Connection, folder: Path, terms: PublicationTerms, also_as_csv: set[str]
) -> dict[str, HostedTable]:
    """Write into an empty folder, and return the nonempty tables by name. The descriptor lists the Parquet files."""
    parts = {table.name: _write_parts(connection, table, folder, "parquet") for table in _PUBLISHED}
    unsplit = {name for name, files in parts.items() if len(files) == 1}
    resources = [entry for table in _PUBLISHED for entry in _resources(table, parts[table.name], unsplit)]
    write_descriptor(package(connection, resources, terms, ""), folder)
    hosted = {}
    for table in _PUBLISHED:
        files = parts[table.name]
        if not files:
            continue
        csv_files = _write_parts(connection, table, folder, "csv") if table.name in also_as_csv else {}
        hosted[table.name] = HostedTable(table, sum(files.values()), list(files), list(csv_files))
    return hosted


def _table_setup(table: Table, files: list[str]) -> str:
    create = "CREATE OR REPLACE TEMP"
    if table in ANSWER_VIEWS:
        # A temporary view cannot be in a schema, so a database in memory takes the schema's name.
        create = f"ATTACH IF NOT EXISTS ':memory:' AS {SCHEMA};\nCREATE OR REPLACE"
    if files:
        return f"{create} VIEW {table.name} AS FROM read_parquet([{', '.join(map(quoted, files))}])"
    # A table with no rows has no file.
    columns = ", ".join(f'"{column.name}" {column.field.sql_type}' for column in table.columns)
    return f"{create} TABLE {table.name} ({columns})"


def hosted_query(connection: Connection, name: str, hosted: Mapping[str, HostedTable]) -> HostedQuery:
    """Return the named built-in query, set up to run in a folder of the hosted files."""
    sql = named_queries()[name].sql.strip()
    macros, names = macros_and_tables(connection, sql)
    files = {table: [path.name for path in hosted[table].parquet] for table in sorted(names & hosted.keys())}
    tables = [_table_setup(table, files.get(table.name, [])) for table in _PUBLISHED if table.name in names]
    setup = "".join(f"{statement};\n" for statement in (*tables, *macros))
    return HostedQuery(name, [file for parts in files.values() for file in parts], f"{setup}\n{sql};")
