"""The tables as files for a static host, none empty and none too large, and the SQL that reads those files."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from data_contracts.catalogue import TABLES
from data_contracts.schema import Table
from data_contracts.views import VIEWS
from warehouse.datapackage import Terms, package, resource
from warehouse.export import write_descriptor, write_table
from warehouse.queries import macros_and_tables, named_queries
from warehouse.store import Connection, Row, quoted

# Cloudflare Pages refuses a larger file.
LARGEST_FILE_BYTES = 25 * 2**20


class Hosted(NamedTuple):
    """A table that is too large for one file is in numbered parts."""

    table: Table
    rows: int
    parquet: list[Path]
    csv: list[Path]


class HostedQuery(NamedTuple):
    """A built-in query for a reader who has only the files. `script` is the setup, and then the query unchanged."""

    name: str
    files: list[str]
    script: str


def _write_parts(connection: Connection, table: Table, folder: Path, form: str) -> dict[Path, int]:
    """Each file, with its number of rows. An empty table has none."""
    whole = folder / f"{table.name}.{form}"
    count = write_table(connection, table, whole, form)
    if not count:
        whole.unlink()
        return {}
    parts, each = {whole: count}, count
    while each > 1 and (largest := max(path.stat().st_size for path in parts)) > LARGEST_FILE_BYTES:
        for path in parts:
            path.unlink()
        each, parts = max(int(0.9 * each * LARGEST_FILE_BYTES / largest), 1), {}
        for number, first in enumerate(range(0, count, each), 1):
            path = folder / f"{table.name}.{number}.{form}"
            parts[path] = write_table(connection, table, path, form, f"LIMIT {each} OFFSET {first}")
    return parts


def _resources(table: Table, parts: dict[Path, int], whole: set[str]) -> list[Row]:
    """A part is named as its file. A key refers only to a table that is in one file."""
    described: list[Row] = [
        resource(table, path, count) | {"name": path.stem} for path, count in parts.items()
    ]
    for schema in (each["schema"] for each in described if "foreignKeys" in each["schema"]):
        schema["foreignKeys"] = [
            key for key in schema["foreignKeys"] if key["reference"]["resource"] in whole
        ]
    return described


def write_hosted(
    connection: Connection, folder: Path, terms: Terms, also_as_csv: set[str]
) -> dict[str, Hosted]:
    """Fill an empty folder. Gives the tables that have rows, by name. The descriptor is of the Parquet files."""
    tables = (*TABLES, *VIEWS)
    parts = {table.name: _write_parts(connection, table, folder, "parquet") for table in tables}
    whole = {name for name, files in parts.items() if len(files) == 1}
    resources = [each for table in tables for each in _resources(table, parts[table.name], whole)]
    write_descriptor(package(connection, resources, terms, ""), folder)
    return {
        table.name: Hosted(
            table,
            sum(files.values()),
            list(files),
            list(_write_parts(connection, table, folder, "csv")) if table.name in also_as_csv else [],
        )
        for table in tables
        if (files := parts[table.name])
    }


def _table_setup(table: Table, files: list[str]) -> str:
    if files:
        return f"CREATE OR REPLACE TEMP VIEW {table.name} AS FROM read_parquet([{', '.join(map(quoted, files))}])"
    # A table with no rows has no file.
    columns = ", ".join(f'"{column.name}" {column.field.sql_type}' for column in table.columns)
    return f"CREATE OR REPLACE TEMP TABLE {table.name} ({columns})"


def hosted_query(connection: Connection, name: str, hosted: Mapping[str, Hosted]) -> HostedQuery:
    """The built-in query of that name, set up to run in a folder of the hosted files."""
    sql = named_queries()[name].sql.strip()
    macros, names = macros_and_tables(connection, sql)
    files = {each: [path.name for path in hosted[each].parquet] for each in sorted(names & hosted.keys())}
    tables = [
        _table_setup(table, files.get(table.name, [])) for table in (*TABLES, *VIEWS) if table.name in names
    ]
    setup = "".join(f"{statement};\n" for statement in (*tables, *macros))
    return HostedQuery(name, [file for parts in files.values() for file in parts], f"{setup}\n{sql};")
