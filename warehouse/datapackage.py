"""Builds the Frictionless Data Package descriptor of an export from the table declarations."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from data_contracts.results import RESULT_TABLES
from data_contracts.schema import Column, Table
from data_contracts.service import SERVICE_TABLES
from warehouse.migration import OUTDATED_WARNING, is_by_this_release
from warehouse.store import Connection, latest_run, rows

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
CREDITS = (
    "Stations, antennas and Figure M3: the Federal Communications Commission's public record.",
    "People: the US Census Bureau's 2020 centers of population, if the run included them.",
    "Towns: GeoNames, under CC BY 4.0.",
    "Outlines: the US Census Bureau and Natural Earth, via us-atlas and world-atlas.",
    "Primary Entry Points: FEMA.",
    "Groundwave curves: computed with NTIA's LFMF model.",
    "The Region 2 skywave table: the Rio de Janeiro agreement, ITU, 1981.",
)
_TYPES = {
    "VARCHAR": "string",
    "BIGINT": "integer",
    "DOUBLE": "number",
    "BOOLEAN": "boolean",
    "DATE": "date",
    "TIME": "time",
    "TIMESTAMP": "datetime",
    "JSON": "string",
    "DOUBLE[]": "array",
}
_MEDIA_TYPES = {"csv": "text/csv", "parquet": "application/vnd.apache.parquet"}
_FOREIGN_KEYS = {"facility_id": "stations", "scenario": "scenarios", "case_name": "cases"}
DEFAULT_LICENSE = "CC BY 4.0"
_CC_BY = {
    "name": "CC-BY-4.0",
    "path": "https://creativecommons.org/licenses/by/4.0/",
    "title": DEFAULT_LICENSE,
}
_GEONAMES = _CC_BY | {"title": "GeoNames"}
_CSV_NOTE = (
    "Text that begins with =, +, -, @, a tab or a carriage return is prefixed with an apostrophe, so that "
    "spreadsheets do not run it as a formula."
)


@dataclass(frozen=True)
class PublicationTerms:
    """The terms on which the results are published. `licence` is a name, an SPDX identifier or a URL."""

    license: str = DEFAULT_LICENSE
    omits_history: bool = False

    @property
    def history_note(self) -> str:
        if not self.omits_history:
            return ""
        return "The history leaves out earlier runs that may have used the publisher's own tables, scenarios or cases."

    @property
    def license_note(self) -> str:
        return f"The results' license: {self.license.rstrip('.')}. The credited public records keep their own terms."


def _license_entry(text: str) -> dict[str, str]:
    if re.fullmatch(r"https?://\S+", text):
        return {"path": text}
    name = re.sub(r"[^A-Za-z0-9._]+", "-", text).strip("-")
    return _CC_BY if name.upper() == _CC_BY["name"] else {"name": name or "other", "title": text}


def _field_entry(column: Column, file_format: str) -> dict[str, Any]:
    field = column.field
    descriptor: dict[str, Any] = {"name": column.name, "description": column.description}
    if field.sql_type == "GEOMETRY":
        encoding = "WKT" if file_format == "csv" else "GeoParquet"
        return descriptor | {
            "type": "string" if file_format == "csv" else "any",
            "geometry": f"{encoding}, longitude and latitude",
        }
    kind = _TYPES[field.sql_type]
    if (file_format, kind) == ("parquet", "array"):
        # Frictionless accepts an array only as JSON.
        return descriptor | {"type": "any", "list": "number", "unit": field.unit}
    limits: dict[str, Any] = {}
    if not column.nullable:
        limits["required"] = True
    if field.allowed:
        limits["enum"] = list(field.allowed)
    if kind in ("integer", "number"):
        cast = int if kind == "integer" else float
        limits |= {
            name: cast(bound)
            for name, bound in (("minimum", field.low), ("maximum", field.high))
            if bound is not None
        }
    extras: dict[str, Any] = {
        "unit": field.unit,
        "constraints": limits,
    }
    if file_format == "parquet" and column.nullable and kind in ("integer", "number"):
        # Frictionless reads Parquet through pandas, where a missing number is NaN.
        extras["missingValues"] = ["nan"]
    return descriptor | {"type": kind} | {name: value for name, value in extras.items() if value}


def _keys(table: Table) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if any(column.nullable for column in table.columns if column.name in table.key):
        # A primary key may not be null.
        keys["uniqueKeys"] = [list(table.key)]
    elif table.key:
        keys["primaryKey"] = list(table.key)
    if table in (*RESULT_TABLES, *SERVICE_TABLES):
        keys["foreignKeys"] = [
            {"fields": [name], "reference": {"resource": other, "fields": [name]}}
            for name, other in _FOREIGN_KEYS.items()
            if name in table.column_names
        ]
    return keys


def resource(table: Table, path: Path, count: int) -> dict[str, Any]:
    """Return the resource entry for a file that has been written."""
    file_format = path.suffix[1:]
    size = path.stat().st_size
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    dialect = {"csv": {"delimiter": ",", "skipInitialSpace": False}}
    # Frictionless cannot count a Parquet file's bytes, so it would reject one that states its size.
    csv_properties = {"encoding": "utf-8", "dialect": dialect, "bytes": size, "hash": f"sha256:{digest}"}
    return {
        "name": table.name,
        "type": "table",
        "description": table.description,
        "path": path.name,
        "format": file_format,
        "mediatype": _MEDIA_TYPES[file_format],
        **(csv_properties if file_format == "csv" else {}),
        "file": {"bytes": size, "sha256": digest},
        "rows": count,
        **({"licenses": [_GEONAMES]} if table.name == "towns" else {}),
        "schema": {"fields": [_field_entry(column, file_format) for column in table.columns], **_keys(table)},
    }


def package(
    connection: Connection, resources: list[dict[str, Any]], terms: PublicationTerms, file_warning: str
) -> dict[str, Any]:
    """Return the descriptor of the whole export."""
    run = latest_run(connection)
    notes = [] if is_by_this_release(connection) else [OUTDATED_WARNING]
    notes += [
        "Each US AM station's power limits and service under the alternatives in FCC 18-139, with the calculations.",
        "Start with the files whose names begin with `answers`. The others have the details behind them.",
        "Check each row's `basis` and `caveat`. The tables with a `case_name` show how nighttime results vary "
        "with the assumptions.",
        f"Every result without a `case_name` is calculated in the primary case, {run['leading_case'] or 'base'}.",
    ]
    if run["caveat"]:
        notes.append(f"These limitations apply to the whole run: {run['caveat']}.")
    if run["frequencies"]:
        notes.append(f"Only these frequencies were studied: {run['frequencies']} kHz.")
    if rows(connection, "SELECT 1 WHERE NOT is_whole_band()"):
        notes.append(
            "Totals cover only the stations studied, so they cannot show who gains a first service or who "
            "loses an only service or Primary Entry Point."
        )
    if resources[0]["format"] == "csv":
        notes.append(_CSV_NOTE)
    notes += [file_warning, terms.history_note, terms.license_note]
    return {
        "name": "daytimer",
        "title": "Who gains and who loses under FCC 18-139 (MB Docket 13-249)",
        "description": "\n\n".join(note for note in notes if note),
        "licenses": [_license_entry(terms.license)],
        "version": run["version"],
        "created": f"{run['run_at']:%Y-%m-%dT%H:%M:%SZ}",
        "run": {name: run[name] for name in ("run_id", "command", "fingerprint", "is_sample")},
        "sources": [
            {
                "title": row["source"],
                "kind": row["kind"],
                "date": row["data_date"] or "not known",
                "date_basis": row["data_date_basis"],
                "sha256": row["sha256"],
            }
            for row in rows(connection, "FROM sources ORDER BY source")
        ],
        "credits": list(CREDITS),
        "resources": resources,
    }
