"""Every table and view as a file, beside a Frictionless descriptor."""

import json
from pathlib import Path
from typing import Any

from data_contracts.catalogue import TABLES
from data_contracts.schema import Column, Table
from data_contracts.views import VIEWS
from warehouse.datapackage import FORMULA_STARTS, package, resource
from warehouse.store import Connection, quoted

FORMATS = ("parquet", "csv")
DESCRIPTOR = "datapackage.json"
_OPTIONS = {
    "parquet": "FORMAT parquet, COMPRESSION zstd",
    "csv": "FORMAT csv, HEADER, TIMESTAMPFORMAT '%Y-%m-%dT%H:%M:%S.%f'",
}


def _as_written(column: Column, form: str) -> str:
    name, kind = f'"{column.name}"', column.field.sql_type
    if kind == "GEOMETRY":
        return f"ST_AsText({name})" if form == "csv" else name
    if form == "csv" and kind.endswith("[]"):
        return f"to_json({name})"
    if form == "csv" and kind == "VARCHAR":
        # A spreadsheet would run these as formulas.
        return f"if(left({name}, 1) IN ({', '.join(map(quoted, FORMULA_STARTS))}), chr(39) || {name}, {name})"
    # A view's sum is a 128-bit integer, which other readers lack.
    return f"{name}::{'VARCHAR' if kind == 'JSON' else kind}"


def _write(connection: Connection, table: Table, path: Path, form: str) -> int:
    columns = ", ".join(f'{_as_written(column, form)} AS "{column.name}"' for column in table.columns)
    order = "ORDER BY ALL" * (table in VIEWS)
    statement = f"COPY (SELECT {columns} FROM {table.name} {order}) TO {quoted(path)} ({_OPTIONS[form]})"
    return int(connection.execute(statement).fetchall()[0][0])


def write_export(connection: Connection, folder: Path, form: str = "parquet") -> dict[str, Any]:
    """Fill an empty folder, and give its descriptor."""
    resources = []
    for table in (*TABLES, *VIEWS):
        path = folder.absolute() / f"{table.name}.{form}"
        resources.append(resource(table, path, _write(connection, table, path, form)))
    descriptor = package(connection, resources)
    (folder / DESCRIPTOR).write_text(json.dumps(descriptor, indent=1, ensure_ascii=False), encoding="utf-8")
    return descriptor
