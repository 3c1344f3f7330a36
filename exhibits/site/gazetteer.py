"""The counties that have a page, and the towns and ZIP codes in each."""

from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl
import shapely

from am_study import Row, Run
from am_study.places import county_codes_by_town, zip_code_centers
from exhibits.site.county_finder import CountyFinder
from exhibits.text.extent import Extent
from exhibits.text.wording import grouped

_COUNTY_SUFFIXES = {"LA": "Parish", "PR": "Municipio"} | dict.fromkeys(
    ("AK", "DC", "AS", "GU", "MP", "VI"), ""
)
# The Census Bureau gives independent cities county codes of 510 and above.
_STATES_WITH_INDEPENDENT_CITIES = ("MD", "MO", "NV", "VA")
_FIRST_CITY_CODE = 510
# The outlines are older than the Census data, so each has a few counties that the other lacks.
_COUNTIES = """SELECT county_fips, coalesce(o.county, l.county) AS county, coalesce(o.state, l.state) AS state,
        coalesce(population, 0) AS population, ST_AsWKB(geometry) AS wkb
    FROM county_outlines AS o
    FULL JOIN (SELECT DISTINCT county_fips, county, state, population FROM county_listening) AS l USING (county_fips)
    WHERE coalesce(o.county, l.county) IS NOT NULL AND coalesce(o.state, l.state) IS NOT NULL
    ORDER BY ALL"""
_BLOCK_GROUPS = (
    "SELECT left(block_group, 5) AS county_fips, latitude, longitude FROM block_groups WHERE population > 0"
)
_NEAR_A_STATION = """SELECT town_id::VARCHAR AS place FROM town_listening WHERE service = 'groundwave'
    UNION SELECT county_fips FROM county_station_listening WHERE service = 'groundwave'"""


class Town(NamedTuple):
    town_id: int
    name: str
    population: int
    latitude: float
    longitude: float


@dataclass
class County:
    fips: str
    name: str
    state: str
    population: int
    outline: shapely.Geometry | None
    towns: list[Town] = field(default_factory=list)


def _county(row: Row) -> County:
    name = row["county"]
    state = row["state"]
    if state in _STATES_WITH_INDEPENDENT_CITIES and int(row["county_fips"]) % 1000 >= _FIRST_CITY_CODE:
        name = name if name.endswith("City") else f"{name} (city)"
    else:
        name = f"{name} {_COUNTY_SUFFIXES.get(state, 'County')}".strip()
    outline = shapely.from_wkb(bytes(row["wkb"])) if row["wkb"] else None
    return County(row["county_fips"], name, state, row["population"], outline)


def _finder(counties: list[County], block_groups: pl.DataFrame) -> CountyFinder:
    return CountyFinder({county.fips: county.outline for county in counties}, block_groups)


def _assign_towns(towns: pl.DataFrame, counties: list[County], block_groups: pl.DataFrame) -> None:
    """Add each of a state's towns to the county that GeoNames gives, or else to the one that contains its center."""
    by_fips = {county.fips: county for county in counties}
    by_code = {county.fips[2:]: county for county in counties}
    by_name = {county.name: county for county in counties}
    found = _finder(counties, block_groups).counties_of(towns)
    rows = towns.select("town_id", "town", "population", "latitude", "longitude", "county_code").rows()
    for (*fields, county_code), fips in zip(rows, found, strict=True):
        town = Town(*fields)
        # An independent city is its own county.
        county = by_name.get(f"{town.name} (city)") or by_code.get(county_code) or by_fips[fips]
        county.towns.append(town)


class Gazetteer:
    """The counties and towns that appear on the site.

    A run on part of the band cannot show that nothing would change elsewhere, so it includes only the places near
    its stations.
    """

    def __init__(self, run: Run) -> None:
        counties = list(map(_county, run.rows(_COUNTIES)))
        self._all_counties = counties
        self._block_groups = run.frame(_BLOCK_GROUPS)
        towns = run.frame("FROM towns ORDER BY population DESC, town_id").with_columns(
            county_code=pl.col("town_id").replace_strict(county_codes_by_town(), default=None)
        )
        for state, in_state in grouped(counties, lambda county: county.state).items():
            if any(county.outline for county in in_state):
                _assign_towns(towns.filter(state=state), in_state, self._block_groups)
        nearby_ids = {row["place"] for row in run.rows(_NEAR_A_STATION)}
        if not (nearby_ids and Extent.of(run).is_whole_band):
            counties = [
                county
                for county in counties
                if county.fips in nearby_ids or any(str(town.town_id) in nearby_ids for town in county.towns)
            ]
        self.counties = sorted(counties, key=lambda county: (county.state, county.name))
        self.towns = {town.town_id: (town, county) for county in counties for town in county.towns}

    def zip_codes(self) -> dict[str, County]:
        """Return the county that contains the center of each ZIP code, whether or not that county has a page."""
        centers = zip_code_centers()
        by_fips = {county.fips: county for county in self._all_counties}
        found = _finder(self._all_counties, self._block_groups).counties_of(centers)
        return {zip_code: by_fips[fips] for zip_code, fips in zip(centers["zip_code"], found, strict=True)}
