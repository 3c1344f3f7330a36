"""The data that ships with daytimer: the sample, Figure M3's regions, and land outlines."""

import csv
import gzip
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

import shapely
from pyarrow.parquet import ParquetFile
from shapely import Geometry

from ingest.ledger import Row

DATA = Path(__file__).parent / "data"
SAMPLE = DATA / "sample_stations.csv"
SAMPLE_YEAR = "2026"  # The year that the sample was taken from the FCC's public records.
OUTLINES = DATA / "outlines.parquet"
_PEPS = DATA / "pep_stations.json"
_PEP_FACILITIES = DATA / "pep_facilities.csv"
_STATES = """01AL 02AK 04AZ 05AR 06CA 08CO 09CT 10DE 11DC 12FL 13GA 15HI 16ID 17IL 18IN 19IA 20KS 21KY 22LA
23ME 24MD 25MA 26MI 27MN 28MS 29MO 30MT 31NE 32NV 33NH 34NJ 35NM 36NY 37NC 38ND 39OH 40OK 41OR
42PA 44RI 45SC 46SD 47TN 48TX 49UT 50VT 51VA 53WA 54WV 55WI 56WY 60AS 66GU 69MP 72PR 78VI"""
# Postal codes by FIPS code.
STATE_CODES = {state[:2]: state[2:] for state in _STATES.split()}


def _load_json(name: str) -> Any:
    return json.loads(gzip.decompress((DATA / f"{name}.gz").read_bytes()))


@cache
def m3_regions() -> list[tuple[Geometry, float]]:
    """Return each region of Figure M3 with its conductivity in mS/m, or its code value."""
    features = _load_json("m3_polygons_derived.geojson")["features"]
    return [(shapely.geometry.shape(f["geometry"]), f["properties"]["m3_value"]) for f in features]


@cache
def _outline_rows() -> list[Row]:
    # Avoid polars here: its threads would hang a program that loads the ground data and then forks.
    return list(ParquetFile(OUTLINES).read(use_threads=False).to_pylist())


@cache
def _outlines(layer: str) -> dict[str, Geometry]:
    """Return one layer's polygons, keyed by name."""
    return {row["name"]: shapely.from_wkb(row["wkb"]) for row in _outline_rows() if row["layer"] == layer}


@cache
def us_land() -> Geometry:
    """Return the Census outline of the United States and its territories."""
    return next(iter(_outlines("nation").values()))


@cache
def us_great_lakes() -> Geometry:
    """Return the US side of the Great Lakes and the nearby land. The Census outline stops at the shore."""
    return shapely.clip_by_rect(_outlines("countries")["United States of America"], -92.5, 41.3, -75.8, 48.5)


@cache
def foreign_countries() -> dict[str, Geometry]:
    """Return Natural Earth's outlines of foreign countries in the Americas and across the date line from Alaska."""
    not_foreign = (
        "United States of America",
        "Puerto Rico",
        "U.S. Virgin Is.",
        "American Samoa",
        "Antarctica",
    )
    return {
        name: outline
        for name, outline in _outlines("countries").items()
        if name not in not_foreign and not outline.is_empty
    }


def parse_am_peps(json_text: str) -> list[Row]:
    """Parse the AM rows of FEMA's list. Each row has a call sign, city, state and a frequency such as `750 AM`."""
    rows = []
    for call_sign, city, state, frequency, *_ in json.loads(json_text)["stations"]:
        if khz := re.fullmatch(r"\s*(\d+)\s*AM\s*", frequency, re.IGNORECASE):
            place = {"city": city and str(city), "state": state and str(state)}
            rows.append({"call_sign": call_sign.strip().upper(), "frequency_khz": int(khz[1]), **place})
    return rows


@cache
def entry_point_facility_ids() -> dict[tuple[str, int], int]:
    """Return the FCC facility ID of each AM entry point, keyed by its call sign and frequency in FEMA's list.

    FEMA's list has no IDs. These come from the FCC's AM Query lists of August 2020 and January 2026.
    """
    rows = csv.DictReader(_PEP_FACILITIES.read_text(encoding="utf-8").splitlines())
    return {(row["call_sign"], int(row["frequency_khz"])): int(row["facility_id"]) for row in rows}


def entry_points() -> list[Row]:
    """Return every Primary Entry Point in FEMA's list, AM and FM, with its city and state."""
    rows = []
    for call_sign, city, state, frequency in json.loads(_PEPS.read_bytes())["stations"]:
        number, band = frequency.split()
        frequency_column = (
            {"frequency_khz": int(number)} if band == "AM" else {"frequency_mhz": float(number)}
        )
        rows.append({"call_sign": call_sign, "city": city, "state": state, **frequency_column})
    return rows


@cache
def us_states() -> dict[str, Geometry]:
    """Return the Census outline of each state and territory, keyed by postal code."""
    return {STATE_CODES[fips]: shape for fips, shape in _outlines("states").items()}


def map_outlines() -> list[Row]:
    """Return the rows of the table `outlines`.

    Natural Earth includes half of the Great Lakes in Canada. That part is removed so that maps show it as water.
    """
    countries = foreign_countries()
    countries = countries | {"Canada": countries["Canada"].difference(_outlines("lakes")["Great Lakes"])}
    rows = [{"area": state, "state": state, "geometry": shape.wkb} for state, shape in us_states().items()]
    return rows + [{"area": name, "geometry": shape.wkb} for name, shape in countries.items()]


def county_outlines() -> list[Row]:
    """Return the rows of the table `county_outlines`. A few counties are too small to have an outline at this scale."""
    return [
        {
            "county_fips": row["name"],
            "county": row["label"],
            "state": STATE_CODES[row["name"][:2]],
            "geometry": row["wkb"],
        }
        for row in _outline_rows()
        if row["layer"] == "counties" and not _outlines("counties")[row["name"]].is_empty
    ]
