"""Exports every table and view as a file, with a Frictionless descriptor."""

import json
from pathlib import Path

from data_contracts.answers import ANSWER_VIEWS
from data_contracts.catalog import TABLES
from data_contracts.retired import RETIRED_TABLES
from data_contracts.schema import Column, Table
from data_contracts.views import VIEWS
from warehouse.datapackage import FORMULA_STARTS, PublicationTerms, package, resource
from warehouse.store import Connection, Row, quoted, rows

FORMATS = ("parquet", "csv")
DESCRIPTOR = "datapackage.json"
_EXCEL_CELL_CHARACTERS = 32_767
_EMPTY_GEO_METADATA = {
    "version": "1.0.0",
    "primary_column": "geometry",
    "columns": {"geometry": {"encoding": "WKB", "geometry_types": []}},
}
_COPY_OPTIONS = {
    "parquet": "FORMAT parquet, COMPRESSION zstd",
    "csv": "FORMAT csv, HEADER, TIMESTAMPFORMAT '%Y-%m-%dT%H:%M:%S.%f'",
}


def exported_tables(connection: Connection) -> list[Table]:
    """Return every table and view, and any retired table that the warehouse has."""
    present = {row["name"] for row in rows(connection, "SHOW TABLES")}
    return [*ANSWER_VIEWS, *TABLES, *(table for table in RETIRED_TABLES if table.name in present), *VIEWS]


def _export_expression(column: Column, file_format: str) -> str:
    name, kind = f'"{column.name}"', column.field.sql_type
    if kind == "GEOMETRY":
        return f"ST_AsText({name})" if file_format == "csv" else name
    if file_format == "csv" and kind.endswith("[]"):
        return f"to_json({name})"
    if file_format == "csv" and kind == "VARCHAR":
        # A spreadsheet would run these as formulas.
        return f"if(left({name}, 1) IN ({', '.join(map(quoted, FORMULA_STARTS))}), chr(39) || {name}, {name})"
    # A view's sum is a 128-bit integer, which other readers lack.
    return f"{name}::{'VARCHAR' if kind == 'JSON' else kind}"


def write_table(
    connection: Connection, table: Table, path: Path, file_format: str, limit_clause: str = ""
) -> int:
    """Write a table to a file, and return the number of rows written."""
    columns = ", ".join(
        f'{_export_expression(column, file_format)} AS "{column.name}"' for column in table.columns
    )
    order = "ORDER BY ALL" if table in (*VIEWS, *ANSWER_VIEWS) else ""
    options = _COPY_OPTIONS[file_format]
    # DuckDB writes GeoParquet metadata only if the table has rows.
    if (
        file_format == "parquet"
        and "geometry" in table.column_names
        and not rows(connection, f"SELECT 1 FROM {table.name} LIMIT 1")
    ):
        options += f", KV_METADATA {{geo: {quoted(json.dumps(_EMPTY_GEO_METADATA))}}}"
    query = f"SELECT {columns} FROM {table.name} {order} {limit_clause}"
    return int(
        connection.execute(f"COPY ({query}) TO {quoted(path.absolute())} ({options})").fetchall()[0][0]
    )


def _excel_warning(connection: Connection) -> str:
    """Return a warning about any cells that are too long for Excel, or an empty string."""
    counts = []
    for table in exported_tables(connection):
        long_cells = [
            f"count(*) FILTER (length({_export_expression(column, 'csv')}) > {_EXCEL_CELL_CHARACTERS})"
            f' AS "{column.name}"'
            for column in table.columns
            if column.field.sql_type in ("GEOMETRY", "VARCHAR", "JSON", "DOUBLE[]")
        ]
        if long_cells:
            (found,) = rows(connection, f"SELECT {', '.join(long_cells)} FROM {table.name}")
            counts += [
                f"{count:,} in the {name} of {table.name}.csv" for name, count in found.items() if count
            ]
    if not counts:
        return ""
    return (
        f"Some cells exceed Excel's limit of {_EXCEL_CELL_CHARACTERS:,} characters, and Excel would split them: "
        f"{', '.join(counts)}. "
        "Open those files in QGIS or a database, or export as Parquet."
    )


def write_descriptor(descriptor: Row, folder: Path) -> None:
    (folder / DESCRIPTOR).write_text(json.dumps(descriptor, indent=1, ensure_ascii=False), encoding="utf-8")


def write_export(
    connection: Connection, folder: Path, terms: PublicationTerms, file_format: str = "parquet"
) -> tuple[Row, str]:
    """Export into an empty folder. Return the descriptor, and any warning about the files."""
    resources = []
    for table in exported_tables(connection):
        path = folder / f"{table.name}.{file_format}"
        count = write_table(connection, table, path, file_format)
        resources.append(resource(table, path, count))
    warning = _excel_warning(connection) if file_format == "csv" else ""
    descriptor = package(connection, resources, terms, warning)
    write_descriptor(descriptor, folder)
    return descriptor, warning
