"""A reference implementation of nighttime protection under the Region 2 agreement, one pair of stations at a time."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import shapely

from am_engine import Ground, Operation
from am_engine.physics.groundwave_curves import DATA
from am_engine.physics.region2 import noise_zone
from am_engine.runtime.compiled import Array
from tests.reference.plain_physics import AZIMUTHS_DEG, PlainGroundwave, destination, path, radiation_mv_m

_KM, _UV_M = np.loadtxt(DATA / "region2_skywave.csv", delimiter=",", skiprows=1).T
_NIGHT_MV_M = {"A": (0.5, 1.25), "B": (2.5, 6.5), "C": (4, 10)}
_NORTH_AMERICA = ("US", "CA", "MX")


def treaty_skywave_mv_m(station: Operation, lat: Any, lon: Any, toward_country: str | None = None) -> Array:
    """Return the 50% field, or the 10% field if the station and `toward_country` are both in North America."""
    distance_km, azimuth_deg = path(station.latitude, station.longitude, lat, lon)
    arc_deg = distance_km / 444.54
    angle_deg = np.maximum(np.degrees(np.arctan(0.00752 / np.tan(np.radians(arc_deg)))) - arc_deg, 0)
    field_mv_m = np.exp(np.interp(distance_km, _KM, np.log(_UV_M))) / 1000
    increase_db = 8 if station.country in _NORTH_AMERICA and toward_country in _NORTH_AMERICA else 0
    return field_mv_m * radiation_mv_m(station, azimuth_deg, angle_deg) / 100 * 10 ** (increase_db / 20)


def _harmless_mv_m(signals_mv_m: Array, nominal_mv_m: float) -> float:
    total = smallest = 0.0
    for signal in sorted(signals_mv_m, reverse=True):
        if signal >= total / 2:
            total = math.hypot(total, signal)
            smallest = signal
    return max(min(total / 2, smallest), math.sqrt(max(nominal_mv_m**2 - total**2, 0)))


class PlainTreaty:
    def __init__(self, ground: Ground, groundwave: Callable[[Operation], PlainGroundwave]) -> None:
        self.ground = ground
        self.groundwave = groundwave
        for name in ("edge", "border", "at_edge"):
            setattr(self, name, cache(getattr(self, name)))

    def border(self, country: int) -> Array:
        return shapely.get_coordinates(
            shapely.segmentize(self.ground.foreign_countries[country].boundary, 0.05)
        )

    def edge(
        self, protected: Operation, nominal_mv_m: float, with_skywave: bool
    ) -> tuple[Array, Array, Array]:
        """Return the latitudes, longitudes and protected levels along the boundary of a station's protected area."""
        site = protected.latitude, protected.longitude
        radii_km = primary_km = self.groundwave(protected).radii_km(nominal_mv_m)
        if with_skywave:
            ranges_km = np.arange(4.0, 2500, 4)
            reached = (
                treaty_skywave_mv_m(protected, *destination(*site, AZIMUTHS_DEG[:, None], ranges_km))
                >= nominal_mv_m
            )
            radii_km = np.maximum(primary_km, (reached * (ranges_km + 2)).max(axis=1))
        country = self.ground.country_at(*site) or 0
        lat, lon = destination(*site, AZIMUTHS_DEG, radii_km)
        on_land = shapely.contains_xy(self.ground.foreign_countries[country], lon, lat)
        border = self.border(country)
        distance_km, azimuth_deg = path(*site, border[:, 1], border[:, 0])
        inside, primary = (
            distance_km <= np.interp(azimuth_deg, AZIMUTHS_DEG, contour_km, period=360)
            for contour_km in (radii_km, primary_km)
        )
        on_land |= not (on_land.any() or inside.any())
        border_points = border[inside, 1], border[inside, 0]
        station_mv_m = np.where(
            primary[inside],
            self.groundwave(protected).field_mv_m(*border_points),
            treaty_skywave_mv_m(protected, *border_points),
        )
        levels_mv_m = np.maximum(np.r_[np.zeros(on_land.sum()), station_mv_m], nominal_mv_m)
        return np.r_[lat[on_land], border_points[0]], np.r_[lon[on_land], border_points[1]], levels_mv_m

    def at_edge(self, station: Operation, protected: Operation, nominal_mv_m: float) -> Array:
        """Return a station's skywave at the points where a foreign station is protected by RSS."""
        lat: Any = protected.latitude
        lon: Any = protected.longitude
        if protected.station_class == "A":
            lat, lon, _ = self.edge(protected, nominal_mv_m, True)
        return np.atleast_1d(treaty_skywave_mv_m(station, lat, lon, protected.country))

    def limit_w(self, station: Operation, protected: Operation, interferers: Sequence[Operation]) -> float:
        """Return the power limit in watts. `interferers` are the stations that count on the foreign station's channel."""
        zone = noise_zone(protected.country, protected.latitude, protected.longitude)
        is_class_a = protected.station_class == "A"
        nominal_mv_m = _NIGHT_MV_M.get(protected.station_class or "B", _NIGHT_MV_M["B"])[zone - 1]
        apart_khz = abs(station.frequency_khz - protected.frequency_khz)
        if apart_khz:
            if path(station.latitude, station.longitude, protected.latitude, protected.longitude)[0] > 1500:
                return math.inf
            lat, lon, levels_mv_m = self.edge(
                protected, nominal_mv_m if is_class_a else (0.5, 1.25)[zone - 1], False
            )
            allowed_mv_m = levels_mv_m * 10 ** ((0 if apart_khz == 10 else 29.5) / 20)
            return float(
                station.power_w * (allowed_mv_m / self.groundwave(station).field_mv_m(lat, lon)).min() ** 2
            )
        levels_mv_m = self.edge(protected, nominal_mv_m, True)[2] if is_class_a else np.array([nominal_mv_m])
        if not (is_class_a and protected.country in _NORTH_AMERICA):
            others = [
                o for o in interferers if o.facility_id not in (station.facility_id, protected.facility_id)
            ]
            signals_mv_m = np.array(
                [0 * levels_mv_m, *(20 * self.at_edge(o, protected, nominal_mv_m) for o in others)]
            )
            levels_mv_m = np.array(list(map(_harmless_mv_m, signals_mv_m.T, levels_mv_m)))
        return float(
            station.power_w * (levels_mv_m / 20 / self.at_edge(station, protected, nominal_mv_m)).min() ** 2
        )
