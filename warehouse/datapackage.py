"""The Frictionless Data Package descriptor of an export, made from the contracts."""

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
    "People: the US Census Bureau's 2020 centres of population, where the run was given them.",
    "Towns: GeoNames, under CC BY 4.0.",
    "Outlines: the US Census Bureau and Natural Earth, by way of us-atlas and world-atlas.",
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
_MEDIA = {"csv": "text/csv", "parquet": "application/vnd.apache.parquet"}
_REFERS_TO = {"facility_id": "stations", "scenario": "scenarios", "case_name": "cases"}
USUAL_LICENCE = "CC BY 4.0"
_CC_BY = {"name": "CC-BY-4.0", "path": "https://creativecommons.org/licenses/by/4.0/", "title": USUAL_LICENCE}
_GEONAMES = _CC_BY | {"title": "GeoNames"}
_CSV_NOTE = (
    "Text that begins with =, +, -, @, a tab or a return has an apostrophe put before it, for spreadsheets."
)


@dataclass(frozen=True)
class Terms:
    """On what terms the results are published. `licence` is a name, an SPDX id or an address."""

    licence: str = USUAL_LICENCE
    omits_history: bool = False

    @property
    def history_note(self) -> str:
        if not self.omits_history:
            return ""
        return "The history leaves out earlier runs that may have used the publisher's own tables, scenarios or cases."

    @property
    def licence_note(self) -> str:
        return f"The results' licence: {self.licence.rstrip('.')}. The public records credited keep their own terms."


def _licence(words: str) -> dict[str, str]:
    if re.fullmatch(r"https?://\S+", words):
        return {"path": words}
    name = re.sub(r"[^A-Za-z0-9._]+", "-", words).strip("-")
    return _CC_BY if name.upper() == _CC_BY["name"] else {"name": name or "other", "title": words}


def _field(column: Column, form: str) -> dict[str, Any]:
    field = column.field
    described: dict[str, Any] = {"name": column.name, "description": column.description}
    if field.sql_type == "GEOMETRY":
        encoding = "WKT" if form == "csv" else "GeoParquet"
        return described | {
            "type": "string" if form == "csv" else "any",
            "geometry": f"{encoding}, longitude and latitude",
        }
    kind = _TYPES[field.sql_type]
    if (form, kind) == ("parquet", "array"):
        # Frictionless takes only JSON for an array.
        return described | {"type": "any", "list": "number", "unit": field.unit}
    limits: dict[str, Any] = {"required": not column.nullable or None, "enum": list(field.allowed) or None}
    if kind in ("integer", "number"):
        cast = int if kind == "integer" else float
        limits |= {
            name: cast(at) for name, at in (("minimum", field.low), ("maximum", field.high)) if at is not None
        }
    extras: dict[str, Any] = {
        "unit": field.unit,
        "constraints": {name: at for name, at in limits.items() if at is not None},
    }
    if form == "parquet" and column.nullable and kind in ("integer", "number"):
        # Frictionless reads Parquet by way of pandas, where a missing number is NaN.
        extras["missingValues"] = ["nan"]
    return described | {"type": kind} | {name: value for name, value in extras.items() if value}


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
            for name, other in _REFERS_TO.items()
            if name in table.column_names
        ]
    return keys


def resource(table: Table, path: Path, count: int) -> dict[str, Any]:
    """Describes one file that has been written."""
    form = path.suffix[1:]
    size, digest = path.stat().st_size, hashlib.sha256(path.read_bytes()).hexdigest()
    dialect = {"csv": {"delimiter": ",", "skipInitialSpace": False}}
    # Frictionless cannot count a Parquet file's bytes, and would fail it for them.
    of_csv = {"encoding": "utf-8", "dialect": dialect, "bytes": size, "hash": f"sha256:{digest}"}
    return {
        "name": table.name,
        "type": "table",
        "description": table.description,
        "path": path.name,
        "format": form,
        "mediatype": _MEDIA[form],
        **(of_csv if form == "csv" else {}),
        "file": {"bytes": size, "sha256": digest},
        "rows": count,
        **({"licenses": [_GEONAMES]} if table.name == "towns" else {}),
        "schema": {"fields": [_field(column, form) for column in table.columns], **_keys(table)},
    }


def package(
    connection: Connection, resources: list[dict[str, Any]], terms: Terms, of_files: str
) -> dict[str, Any]:
    run = latest_run(connection)
    notes = [
        "" if is_by_this_release(connection) else OUTDATED_WARNING,
        "Each US AM station's limits and service under the alternatives of FCC 18-139, with their working.",
        "Read each row's `basis` and `caveat`, and the night's range in the tables of cases.",
        f"Every table without a `case_name` is of the leading case, {run['leading_case'] or 'base'}.",
        run["caveat"] and f"Of the whole run: {run['caveat']}.",
        run["frequencies"] and f"Only these frequencies were studied: {run['frequencies']} kHz.",
        rows(connection, "SELECT 1 WHERE NOT is_whole_band()")
        and "Totals are of the studied stations alone. Nobody's first, only or last service or entry point is known.",
        resources[0]["format"] == "csv" and _CSV_NOTE,
        of_files,
        terms.history_note,
        terms.licence_note,
    ]
    return {
        "name": "daytimer",
        "title": "Who gains and who loses under FCC 18-139 (MB Docket 13-249)",
        "description": "\n\n".join(note for note in notes if note),
        "licenses": [_licence(terms.licence)],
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
