"""The counties that have a page, and the towns in each."""

from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from am_study import Row, Run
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


def _assign_towns(towns: list[Town], counties: list[County]) -> None:
    """Assign each town to the nearest county in its state, because simplified shorelines leave some towns offshore."""
    outlined = [county for county in counties if county.outline]
    by_name = {county.name: county for county in counties}
    if not outlined:
        return
    sites = shapely.points([(town.longitude, town.latitude) for town in towns])
    for town, index in zip(
        towns, shapely.STRtree([county.outline for county in outlined]).nearest(sites), strict=True
    ):
        by_name.get(f"{town.name} (city)", outlined[index]).towns.append(town)


class Gazetteer:
    """The counties and towns that appear on the site.

    A run on part of the band cannot show that nothing would change elsewhere, so it includes only the places near
    its stations.
    """

    def __init__(self, run: Run) -> None:
        counties = list(map(_county, run.rows(_COUNTIES)))
        by_state = grouped(counties, lambda county: county.state)
        town_rows = run.rows("FROM towns ORDER BY population DESC, town_id")
        for state, towns in grouped(town_rows, lambda row: row["state"]).items():
            _assign_towns(
                [
                    Town(row["town_id"], row["town"], row["population"], row["latitude"], row["longitude"])
                    for row in towns
                ],
                by_state.get(state, []),
            )
        nearby_ids = {row["place"] for row in run.rows(_NEAR_A_STATION)}
        if not (nearby_ids and Extent.of(run).is_whole_band):
            counties = [
                county
                for county in counties
                if county.fips in nearby_ids or any(str(town.town_id) in nearby_ids for town in county.towns)
            ]
        self.counties = sorted(counties, key=lambda county: (county.state, county.name))
        self.towns = {town.town_id: (town, county) for county in counties for town in county.towns}
