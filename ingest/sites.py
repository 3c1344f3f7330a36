"""Whether a site that someone typed could be a transmitter's: not far out at sea, nor far from its country or state."""

import math
from functools import cache
from typing import NamedTuple

import shapely

from ingest import builtin
from ingest.files import InputError
from ingest.gazetteer import COUNTRIES

# In the FCC's lists of 2026 no site is over 45 km from the mapped land of its own state, and none as far out at sea.
FARTHEST_KM = 60.0
_KM_PER_DEGREE = 111.18
# Islands too small for the map that have stations, as longitude and latitude: San Andrés, Providencia, Swan Island,
# Fernando de Noronha and Easter Island. South of this latitude are Antarctic bases.
_UNMAPPED_ISLANDS = shapely.MultiPoint(
    [(-81.7, 12.6), (-81.4, 13.4), (-83.9, 17.4), (-32.4, -3.9), (-109.4, -27.1)]
)
_ANTARCTIC_DEG = -60
_NAMES = {code: name for name, code in COUNTRIES.items()}


class Doubt(NamedTuple):
    """What is wrong with a site, and whether that is sure enough to refuse it."""

    why: str
    is_refused: bool = True


@cache
def _area(name: str) -> shapely.STRtree:
    """A state by its code, a foreign country by its name, `US`, or `land`."""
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
    polygons = [part for whole in parts for part in shapely.get_parts(whole) if part.geom_type == "Polygon"]
    shapely.prepare(polygons)
    # The parts overlap, so they are searched one by one and not as one shape.
    return shapely.STRtree(polygons)


def _distance_km(name: str, latitude: float, longitude: float) -> float:
    tree, site = _area(name), shapely.Point(longitude, latitude)
    if shapely.contains_xy(tree.geometries[tree.query(site)], longitude, latitude).any():
        return 0.0
    (x, y), _ = shapely.shortest_line(tree.geometries[tree.nearest(site)], site).coords
    east_deg = (x - longitude) * math.cos(math.radians((y + latitude) / 2))
    return _KM_PER_DEGREE * math.hypot(y - latitude, east_deg)


def _foreign_doubt(latitude: float, longitude: float, country: str) -> Doubt | None:
    own = _NAMES.get(country)
    if latitude < _ANTARCTIC_DEG and country in ("AR", "CI"):
        return None
    if own and (away_km := _distance_km(own, latitude, longitude)) <= FARTHEST_KM:
        return None
    if (at_sea_km := _distance_km("land", latitude, longitude)) > FARTHEST_KM:
        return Doubt(f"is {at_sea_km:,.0f} km from any land in the Americas")
    if own is None:
        return (
            Doubt(f"is in the US, and not in {country}")
            if _distance_km("US", latitude, longitude) == 0
            else None
        )
    if country == "CO" and shapely.dwithin(_UNMAPPED_ISLANDS, shapely.Point(longitude, latitude), 0.5):
        return None
    # The FCC's own list gives a few distant stations the wrong country. Those are sound but for their codes.
    is_near = any(_distance_km(name, latitude, longitude) == 0 for name in ("US", "Canada", "Mexico"))
    return Doubt(f"is {away_km:,.0f} km from {own}", is_near or country in ("CA", "MX"))


def doubt_about_us_land(latitude: float, longitude: float, state: str | None = None) -> Doubt | None:
    """What is wrong with a site that should be in a state, or anywhere in the US."""
    if (away_km := _distance_km(state or "US", latitude, longitude)) <= FARTHEST_KM:
        return None
    is_mirrored = longitude > 0 and _distance_km(state or "US", latitude, -longitude) <= FARTHEST_KM
    hint = ": the longitude is east, and west longitudes are negative" if is_mirrored else ""
    return Doubt(f"is {away_km:,.0f} km from {state or 'the US'}{hint}")


def refuse_site_off_us_land(latitude: float, longitude: float) -> None:
    """For a site that a person has typed."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(f"the site {latitude}, {longitude} is off the globe")
    if doubt := doubt_about_us_land(latitude, longitude):
        raise InputError(f"the site {latitude:g}, {longitude:g} {doubt.why}")


def doubt_about(latitude: float, longitude: float, country: str, state: str | None) -> Doubt | None:
    """What is wrong with a station's site, in words that follow "the site"; None if nothing is."""
    if country != "US":
        return _foreign_doubt(latitude, longitude, country)
    if state is None and _distance_km("AK", latitude, longitude) <= FARTHEST_KM:
        return Doubt("is in Alaska, which has rules of its own, so the state must be given")
    return doubt_about_us_land(latitude, longitude, state)
