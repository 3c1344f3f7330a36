"""The counties that have a page, and the towns in each."""

from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

from am_study import Row, Run
from exhibits.text.extent import Extent
from exhibits.text.wording import grouped

_WHAT_A_COUNTY_IS_CALLED = {"LA": "Parish", "PR": "Municipio"} | dict.fromkeys(
    ("AK", "DC", "AS", "GU", "MP", "VI"), ""
)
# The Census numbers a city that is in no county from 510.
_STATES_WITH_SUCH_CITIES, _FIRST_CITY = ("MD", "MO", "NV", "VA"), 510
# The outlines are older than the Census, so each has a few counties that the other lacks.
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
    name, state = row["county"], row["state"]
    if state in _STATES_WITH_SUCH_CITIES and int(row["county_fips"]) % 1000 >= _FIRST_CITY:
        name = name if name.endswith("City") else f"{name} (city)"
    else:
        name = f"{name} {_WHAT_A_COUNTY_IS_CALLED.get(state, 'County')}".strip()
    outline = shapely.from_wkb(bytes(row["wkb"])) if row["wkb"] else None
    return County(row["county_fips"], name, state, row["population"], outline)


def _place_towns(towns: list[Town], counties: list[County]) -> None:
    """In the nearest county of their state, since a simplified shore leaves some at sea."""
    drawn, by_name = [each for each in counties if each.outline], {each.name: each for each in counties}
    if not drawn:
        return
    sites = shapely.points([(town.longitude, town.latitude) for town in towns])
    for town, k in zip(towns, shapely.STRtree([each.outline for each in drawn]).nearest(sites), strict=True):
        by_name.get(f"{town.name} (city)", drawn[k]).towns.append(town)


class Gazetteer:
    """A run of part of the band cannot say that nothing would change, so it has only the places near its stations."""

    def __init__(self, run: Run) -> None:
        counties = list(map(_county, run.rows(_COUNTIES)))
        by_state = grouped(counties, lambda county: county.state)
        found = run.rows("FROM towns ORDER BY population DESC, town_id")
        for state, towns in grouped(found, lambda row: row["state"]).items():
            _place_towns(
                [
                    Town(t["town_id"], t["town"], t["population"], t["latitude"], t["longitude"])
                    for t in towns
                ],
                by_state.get(state, []),
            )
        near = {row["place"] for row in run.rows(_NEAR_A_STATION)}
        if not (near and Extent.of(run).is_whole_band):
            counties = [
                each
                for each in counties
                if each.fips in near or any(str(town.town_id) in near for town in each.towns)
            ]
        self.counties = sorted(counties, key=lambda county: (county.state, county.name))
        self.towns = {town.town_id: (town, county) for county in counties for town in county.towns}
