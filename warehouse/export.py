"""Every table and view as a file, beside a Frictionless descriptor."""

import json
from pathlib import Path

from data_contracts.catalogue import TABLES
from data_contracts.retired import RETIRED_TABLES
from data_contracts.schema import Column, Table
from data_contracts.views import VIEWS
from warehouse.datapackage import FORMULA_STARTS, Terms, package, resource
from warehouse.store import Connection, Row, quoted, rows

FORMATS = ("parquet", "csv")
DESCRIPTOR = "datapackage.json"
_EXCEL_CELL = 32_767
_NO_SHAPES = {
    "version": "1.0.0",
    "primary_column": "geometry",
    "columns": {"geometry": {"encoding": "WKB", "geometry_types": []}},
}
_OPTIONS = {
    "parquet": "FORMAT parquet, COMPRESSION zstd",
    "csv": "FORMAT csv, HEADER, TIMESTAMPFORMAT '%Y-%m-%dT%H:%M:%S.%f'",
}


def exported_tables(connection: Connection) -> list[Table]:
    """Every table and view, and any retired table that the file holds."""
    present = {row["name"] for row in rows(connection, "SHOW TABLES")}
    return [*TABLES, *(table for table in RETIRED_TABLES if table.name in present), *VIEWS]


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


def write_table(connection: Connection, table: Table, path: Path, form: str, some_rows: str = "") -> int:
    """Gives the number of rows. `some_rows` is a LIMIT clause."""
    columns = ", ".join(f'{_as_written(column, form)} AS "{column.name}"' for column in table.columns)
    order, options = "ORDER BY ALL" if table in VIEWS else "", _OPTIONS[form]
    # DuckDB describes a column of shapes only if it has any.
    if (
        form == "parquet"
        and "geometry" in table.column_names
        and not rows(connection, f"SELECT 1 FROM {table.name} LIMIT 1")
    ):
        options += f", KV_METADATA {{geo: {quoted(json.dumps(_NO_SHAPES))}}}"
    query = f"SELECT {columns} FROM {table.name} {order} {some_rows}"
    return int(
        connection.execute(f"COPY ({query}) TO {quoted(path.absolute())} ({options})").fetchall()[0][0]
    )


def _too_long_for_excel(connection: Connection) -> str:
    counts = []
    for table in exported_tables(connection):
        for column in (
            c for c in table.columns if c.field.sql_type in ("GEOMETRY", "VARCHAR", "JSON", "DOUBLE[]")
        ):
            is_long = f"length({_as_written(column, 'csv')}) > {_EXCEL_CELL}"
            if count := rows(connection, f"SELECT count(*) AS n FROM {table.name} WHERE {is_long}")[0]["n"]:
                counts.append(f"{count:,} in the {column.name} of {table.name}.csv")
    if not counts:
        return ""
    return (
        f"Excel holds {_EXCEL_CELL:,} characters in a cell, and would break up the longer ones: {', '.join(counts)}. "
        "Open those files in QGIS or a database, or export as Parquet."
    )


def write_descriptor(descriptor: Row, folder: Path) -> None:
    (folder / DESCRIPTOR).write_text(json.dumps(descriptor, indent=1, ensure_ascii=False), encoding="utf-8")


def write_export(
    connection: Connection, folder: Path, terms: Terms, form: str = "parquet"
) -> tuple[Row, str]:
    """Fill an empty folder. Gives its descriptor, and any warning about its files."""
    resources = []
    for table in exported_tables(connection):
        path = folder / f"{table.name}.{form}"
        count = write_table(connection, table, path, form)
        resources.append(resource(table, path, count))
    warning = _too_long_for_excel(connection) if form == "csv" else ""
    descriptor = package(connection, resources, terms, warning)
    write_descriptor(descriptor, folder)
    return descriptor, warning
