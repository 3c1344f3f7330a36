"""A query's rows as a table, CSV or JSON."""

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

_MOST_ROWS_AS_RECORDS = 30


def _shown(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0") if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _as_table(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    cells = [[_shown(value) for value in row] for row in rows]
    table = text_table(names, cells)
    too_wide = sys.stdout.isatty() and len(table.splitlines()[1]) > shutil.get_terminal_size().columns
    if too_wide and 0 < len(rows) <= _MOST_ROWS_AS_RECORDS:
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


def rows_as_text(names: Sequence[str], rows: Sequence[Sequence[Any]], form: str, newline: str = "\n") -> str:
    """`newline` ends the rows of a CSV."""
    if form == "csv":
        text = io.StringIO()
        csv.writer(text, lineterminator=newline).writerows(map(_csv_cell, row) for row in (names, *rows))
        return text.getvalue()
    if form == "json":
        keys = [name if name not in names[:k] else f"{name}_{k}" for k, name in enumerate(names)]
        records = [dict(zip(keys, map(json_value, row), strict=True)) for row in rows]
        return json.dumps(records, indent=1, allow_nan=False, ensure_ascii=False) + "\n"
    if form in ("geojson", "kml"):
        return (
            getattr(am_study.output.geo_export, form)([dict(zip(names, row, strict=True)) for row in rows])
            + "\n"
        )
    return _as_table(names, rows) + "\n"
