"""Checks that a site entered by a user is plausible: not far out at sea, and not far from its country or state."""

import math
from functools import cache
from typing import NamedTuple

import shapely

from ingest import builtin
from ingest.files import InputError
from ingest.gazetteer import COUNTRIES

# In the FCC's lists of 2026, no site is more than 45 km from the mapped land of its own state, or that far out at sea.
MAX_DISTANCE_KM = 60.0
_KM_PER_DEGREE = 111.18
# Islands that have stations but are too small for the map, as longitude and latitude: San Andrés, Providencia, Swan Island,
# Fernando de Noronha and Easter Island.
_UNMAPPED_ISLANDS = shapely.MultiPoint(
    [(-81.7, 12.6), (-81.4, 13.4), (-83.9, 17.4), (-32.4, -3.9), (-109.4, -27.1)]
)
# Sites south of this latitude are Antarctic bases.
_ANTARCTIC_DEG = -60
_COUNTRY_NAMES = {code: name for name, code in COUNTRIES.items()}


class SiteProblem(NamedTuple):
    """What is wrong with a site. `is_error` is true if the site must be rejected, and false for only a warning."""

    description: str
    is_error: bool = True


@cache
def _area(name: str) -> shapely.STRtree:
    """Return a spatial index of an area. `name` is a state code, a foreign country's name, `US`, or `land`."""
    if name == "US":
        parts = [builtin.us_land(), builtin.us_great_lakes()]
    elif name == "land":
        parts = [
            *_area("US").geometries,
            *builtin.foreign_countries().values(),
            _UNMAPPED_ISLANDS.buffer(0.1),
        ]
    else:
        parts = [builtin.us_states()[name] if len(name) == 2 else builtin.foreign_countries()[name]]
    polygons = [part for shape in parts for part in shapely.get_parts(shape) if part.geom_type == "Polygon"]
    shapely.prepare(polygons)
    # The polygons overlap, so they are searched individually rather than as one shape.
    return shapely.STRtree(polygons)


@cache
def _mainland(name: str) -> shapely.Polygon:
    """Return an area's largest polygon. Most sites are inside it, and testing it is much quicker than a search."""
    return max(_area(name).geometries, key=shapely.area)


def _distance_km(name: str, latitude: float, longitude: float) -> float:
    if shapely.contains_xy(_mainland(name), longitude, latitude):
        return 0.0
    tree = _area(name)
    site = shapely.Point(longitude, latitude)
    if shapely.contains_xy(tree.geometries[tree.query(site)], longitude, latitude).any():
        return 0.0
    (x, y), _ = shapely.shortest_line(tree.geometries[tree.nearest(site)], site).coords
    east_deg = (x - longitude) * math.cos(math.radians((y + latitude) / 2))
    return _KM_PER_DEGREE * math.hypot(y - latitude, east_deg)


def _foreign_site_problem(latitude: float, longitude: float, country: str) -> SiteProblem | None:
    country_name = _COUNTRY_NAMES.get(country)
    if latitude < _ANTARCTIC_DEG and country in ("AR", "CI"):
        return None
    if country_name and (distance_km := _distance_km(country_name, latitude, longitude)) <= MAX_DISTANCE_KM:
        return None
    if (at_sea_km := _distance_km("land", latitude, longitude)) > MAX_DISTANCE_KM:
        return SiteProblem(f"is {at_sea_km:,.0f} km from any land in the Americas")
    if country_name is None:
        return (
            SiteProblem(f"is in the US, not in {country}")
            if _distance_km("US", latitude, longitude) == 0
            else None
        )
    if country == "CO" and shapely.dwithin(_UNMAPPED_ISLANDS, shapely.Point(longitude, latitude), 0.5):
        return None
    # The FCC's own list has the wrong country code for a few distant stations, whose records are otherwise valid.
    is_in_north_america = any(
        _distance_km(name, latitude, longitude) == 0 for name in ("US", "Canada", "Mexico")
    )
    return SiteProblem(
        f"is {distance_km:,.0f} km from {country_name}", is_in_north_america or country in ("CA", "MX")
    )


def us_site_problem(
    latitude: float, longitude: float, state: str | None = None, max_distance_km: float = MAX_DISTANCE_KM
) -> SiteProblem | None:
    """Check a site that should be in the given state, or anywhere in the US. Return None if it is plausible."""
    if (distance_km := _distance_km(state or "US", latitude, longitude)) <= max_distance_km:
        return None
    hint = ""
    if longitude > 0 and _distance_km(state or "US", latitude, -longitude) <= max_distance_km:
        hint = ": the longitude is east, and west longitudes are negative"
    elif abs(longitude) <= 90 and _distance_km(state or "US", longitude, latitude) <= max_distance_km:
        hint = ": the latitude and longitude are swapped"
    return SiteProblem(f"is {distance_km:,.0f} km from {state or 'the US'}{hint}")


def validate_us_site(latitude: float, longitude: float) -> None:
    """Raise InputError unless a site entered by a user is on or near US land."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(
            f"the site {latitude}, {longitude} is out of range; latitude must be within ±90° and longitude within ±180°"
        )
    if problem := us_site_problem(latitude, longitude):
        raise InputError(f"the site {latitude:g}, {longitude:g} {problem.description}")


def site_problem(latitude: float, longitude: float, country: str, state: str | None) -> SiteProblem | None:
    """Check a station's site, and return None if it is plausible.

    A problem's description follows the words "the site".
    """
    if country != "US":
        return _foreign_site_problem(latitude, longitude, country)
    if state is None and _distance_km("AK", latitude, longitude) <= MAX_DISTANCE_KM:
        return SiteProblem("is in Alaska, which has rules of its own, so the state must be given")
    return us_site_problem(latitude, longitude, state)
