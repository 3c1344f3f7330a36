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
SAMPLE_YEAR = "2026"  # when it was taken from the FCC's public record
OUTLINES = DATA / "outlines.parquet"
_PEPS = DATA / "pep_stations.json"
_PEP_FACILITIES = DATA / "pep_facilities.csv"
_STATES = """01AL 02AK 04AZ 05AR 06CA 08CO 09CT 10DE 11DC 12FL 13GA 15HI 16ID 17IL 18IN 19IA 20KS 21KY 22LA
23ME 24MD 25MA 26MI 27MN 28MS 29MO 30MT 31NE 32NV 33NH 34NJ 35NM 36NY 37NC 38ND 39OH 40OK 41OR
42PA 44RI 45SC 46SD 47TN 48TX 49UT 50VT 51VA 53WA 54WV 55WI 56WY 60AS 66GU 69MP 72PR 78VI"""
# Postal codes by FIPS code.
STATE_CODES = {state[:2]: state[2:] for state in _STATES.split()}


def _load(name: str) -> Any:
    return json.loads(gzip.decompress((DATA / f"{name}.gz").read_bytes()))


@cache
def m3_regions() -> list[tuple[Geometry, float]]:
    """Each region of Figure M3 with its conductivity in mS/m, or its code value."""
    features = _load("m3_polygons_derived.geojson")["features"]
    return [(shapely.geometry.shape(f["geometry"]), f["properties"]["m3_value"]) for f in features]


@cache
def _outline_rows() -> list[Row]:
    # Not by polars, whose threads would hang a program that loads the ground and then forks.
    return list(ParquetFile(OUTLINES).read(use_threads=False).to_pylist())


@cache
def _outlines(layer: str) -> dict[str, Geometry]:
    """One layer's polygons, by name."""
    return {row["name"]: shapely.from_wkb(row["wkb"]) for row in _outline_rows() if row["layer"] == layer}


@cache
def us_land() -> Geometry:
    """The Census outline of the United States and its territories."""
    return next(iter(_outlines("nation").values()))


@cache
def us_great_lakes() -> Geometry:
    """The US side of the Great Lakes, and the land around. The Census outline stops at their shores."""
    return shapely.clip_by_rect(_outlines("countries")["United States of America"], -92.5, 41.3, -75.8, 48.5)


@cache
def foreign_countries() -> dict[str, Geometry]:
    """Natural Earth's outline of the other countries' land in the Americas, and across the date line from Alaska."""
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


def am_peps(json_text: str) -> list[Row]:
    """The AM rows of FEMA's list, whose rows are call sign, city, state and a frequency such as `750 AM`."""
    found = []
    for call_sign, city, state, frequency, *_ in json.loads(json_text)["stations"]:
        if khz := re.fullmatch(r"\s*(\d+)\s*AM\s*", frequency, re.IGNORECASE):
            place = {"city": city and str(city), "state": state and str(state)}
            found.append({"call_sign": call_sign.strip().upper(), "frequency_khz": int(khz[1]), **place})
    return found


@cache
def entry_point_facility_ids() -> dict[tuple[str, int], int]:
    """The FCC facility ID of each AM entry point, by the call sign and frequency in FEMA's list.

    FEMA gives no IDs. These are from the FCC's AM Query lists of August 2020 and January 2026.
    """
    rows = csv.DictReader(_PEP_FACILITIES.read_text(encoding="utf-8").splitlines())
    return {(row["call_sign"], int(row["frequency_khz"])): int(row["facility_id"]) for row in rows}


def entry_points() -> list[Row]:
    """All of them, FM too, with the places that FEMA gives."""
    found = []
    for call_sign, city, state, frequency in json.loads(_PEPS.read_bytes())["stations"]:
        number, band = frequency.split()
        on_dial = {"frequency_khz": int(number)} if band == "AM" else {"frequency_mhz": float(number)}
        found.append({"call_sign": call_sign, "city": city, "state": state, **on_dial})
    return found


@cache
def us_states() -> dict[str, Geometry]:
    """The Census outline of each state and territory, by its postal code."""
    return {STATE_CODES[fips]: shape for fips, shape in _outlines("states").items()}


def map_outlines() -> list[Row]:
    """The rows of `outlines`. Natural Earth gives Canada its half of the Great Lakes, which a map shows as water."""
    abroad = foreign_countries()
    abroad = abroad | {"Canada": abroad["Canada"].difference(_outlines("lakes")["Great Lakes"])}
    rows = [{"area": state, "state": state, "geometry": shape.wkb} for state, shape in us_states().items()]
    return rows + [{"area": name, "geometry": shape.wkb} for name, shape in abroad.items()]


def county_outlines() -> list[Row]:
    """The rows of that table. A few counties are too small to have an outline at this scale."""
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
