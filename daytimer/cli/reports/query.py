"""Formats a query's rows as a table, CSV, JSON, GeoJSON or KML."""

import csv
import io
import json
import shutil
import sys
from collections.abc import Sequence
from typing import Any

from am_study.console import printable
from am_study.output.json_values import json_value
from daytimer.cli.reports.text_table import text_table
from warehouse.datapackage import FORMULA_STARTS

# A result that is too wide for the terminal is shown one column to a line, if it has no more rows than this.
_MAX_ROWS_AS_RECORDS = 30
_MAX_ROWS_IN_A_TERMINAL = 1_000


def _cell_text(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0") if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _as_table(names: Sequence[str], rows: Sequence[Sequence[Any]], is_terminal: bool) -> str:
    if is_terminal and len(rows) > _MAX_ROWS_IN_A_TERMINAL:
        return (
            f"{_as_table(names, rows[:_MAX_ROWS_IN_A_TERMINAL], is_terminal)}\n\nThese are the first "
            f"{_MAX_ROWS_IN_A_TERMINAL:,} of {len(rows):,} rows. To save them all, add --out FILE.csv."
        )
    cells = [[_cell_text(value) for value in row] for row in rows]
    table = text_table(names, cells)
    too_wide = is_terminal and len(table.splitlines()[1]) > shutil.get_terminal_size().columns
    if too_wide and 0 < len(rows) <= _MAX_ROWS_AS_RECORDS:
        width = max(map(len, names))
        records = (
            "\n".join(f"{n:>{width}}  {printable(c)}" for n, c in zip(names, row, strict=True))
            for row in cells
        )
        return "\n\n".join(records)
    return table


def _csv_cell(value: Any) -> Any:
    # A spreadsheet would run these as formulas.
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def rows_as_text(names: Sequence[str], rows: Sequence[Sequence[Any]], form: str, to_file: bool) -> str:
    """The whole result in one of the formats of `daytimer sql`."""
    if form == "csv":
        text = io.StringIO()
        csv.writer(text, lineterminator="\r\n" if to_file else "\n").writerows(
            map(_csv_cell, row) for row in (names, *rows)
        )
        return text.getvalue()
    if form == "json":
        keys = [name if name not in names[:k] else f"{name}_{k}" for k, name in enumerate(names)]
        records = [dict(zip(keys, map(json_value, row), strict=True)) for row in rows]
        return json.dumps(records, indent=1, allow_nan=False, ensure_ascii=False) + "\n"
    if form in ("geojson", "kml"):
        # Shapely is slow to load.
        from am_study.output.geo_export import geojson
        from am_study.output.kml import kml

        write = geojson if form == "geojson" else kml
        return write([dict(zip(names, row, strict=True)) for row in rows]) + "\n"
    return _as_table(names, rows, sys.stdout.isatty() and not to_file) + "\n"
