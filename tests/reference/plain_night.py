"""A reference implementation of the nighttime rules, one pair of stations at a time.

It is an independent check on the engine, and the baseline for speed. It caches each traced station, contour and
contribution, but prunes nothing. It treats radiation as proportional to the square root of power, so it is valid
for single towers. It uses the `screened` interferers.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely

from am_engine import Ground, Operation, Scenario
from am_engine.physics.ground import US_LAND
from am_engine.physics.stations import LOCAL_CHANNELS_KHZ, Basis
from am_engine.runtime.compiled import Array
from tests.reference.plain_physics import (
    AZIMUTHS_DEG,
    PlainGroundwave,
    cells_at,
    destination,
    path,
    skywave_mv_m,
)
from tests.reference.plain_treaty import PlainTreaty


def plain_rss(signals: Sequence[float], exclusion: float) -> tuple[float, float]:
    total = smallest = 0.0
    for signal in sorted(signals, reverse=True):
        if signal < exclusion * total:
            break
        total = math.hypot(total, signal)
        smallest = signal
    return total, smallest


def merged(operations: Sequence[Operation]) -> list[Operation]:
    """Keep only the strongest of any foreign notifications within 25 km of each other."""
    kept: list[Operation] = []
    for operation in sorted(operations, key=lambda o: (-o.power_w, o.station_class != "A", o.facility_id)):
        foreign_kept = [o for o in kept if not o.is_us and not operation.is_us]
        if all(
            path(o.latitude, o.longitude, operation.latitude, operation.longitude)[0] >= 25
            for o in foreign_kept
        ):
            kept.append(operation)
    return kept


class PlainNight:
    def __init__(self, operations: Sequence[Operation], ground: Ground) -> None:
        self.operations = operations
        self.ground = ground
        for name in ("on_air", "counted", "groundwave", "area", "skywave_at", "shore"):
            setattr(self, name, cache(getattr(self, name)))
        self.treaty = PlainTreaty(ground, self.groundwave)

    def on_air(self, frequency_khz: int) -> list[Operation]:
        return merged(
            [o for o in self.operations if o.period == "night" and o.frequency_khz == frequency_khz]
        )

    def counted(self, frequency_khz: int, is_adjacent: bool) -> list[Operation]:
        def counts(o: Operation) -> bool:
            return o.station_class != "D" if o.is_us else not is_adjacent and o.country != "CU"

        night = [o for o in self.operations if o.period == "night" and o.frequency_khz == frequency_khz]
        return [o for o in merged(list(filter(counts, night))) if o.basis != Basis.assumed_pattern]

    def groundwave(self, station: Operation) -> PlainGroundwave:
        return PlainGroundwave(self.ground, station)

    def skywave_at(self, station: Operation, protected: Operation) -> float:
        return float(skywave_mv_m(station, protected.latitude, protected.longitude))

    def shore(self) -> Array:
        return shapely.get_coordinates(shapely.segmentize(self.ground.us_land.boundary, 0.05))

    def area(self, protected: Operation, kind: str, level_mv_m: float) -> tuple[Array, Array, Array]:
        """Return the contour's radii, and the latitudes and longitudes of the boundary of the land inside it."""
        site = protected.latitude, protected.longitude
        radii_km = self.groundwave(protected).radii_km(level_mv_m if kind == "groundwave" else 0.5)
        if kind == "skywave":
            ranges_km = np.arange(4.0, 4000, 4)
            reached = (
                skywave_mv_m(protected, *destination(*site, AZIMUTHS_DEG[:, None], ranges_km), 50)
                >= level_mv_m
            )
            radii_km = np.maximum(radii_km, (reached * (ranges_km + 2)).max(axis=1))
        fine_deg = np.arange(0, 360, 0.5)
        lat, lon = destination(*site, fine_deg, np.interp(fine_deg, AZIMUTHS_DEG, radii_km, period=360))
        on_land = cells_at(self.ground, lat, lon) & US_LAND > 0
        shore = self.shore()
        shore = shore[np.abs(shore[:, 1] - site[0]) * 111.18 <= radii_km.max()]
        distance_km, azimuth_deg = path(*site, shore[:, 1], shore[:, 0])
        shore = shore[distance_km <= np.interp(azimuth_deg, AZIMUTHS_DEG, radii_km, period=360)]
        return radii_km, np.r_[lat[on_land], shore[:, 1], site[0]], np.r_[lon[on_land], shore[:, 0], site[1]]

    def at_contour_w(
        self, station: Operation, protected: Operation, kind: str, level: float, ratio: float, sky: bool
    ) -> float:
        radii_km, lat, lon = self.area(protected, kind, level)
        distance_km, azimuth_deg = path(
            protected.latitude, protected.longitude, station.latitude, station.longitude
        )
        if distance_km <= np.interp(azimuth_deg, AZIMUTHS_DEG, radii_km, period=360):
            return 0.0
        field_mv_m = skywave_mv_m(station, lat, lon) if sky else self.groundwave(station).field_mv_m(lat, lon)
        return float(station.power_w * (level / ratio / field_mv_m.max()) ** 2)

    def rss(
        self, station: Operation, protected: Operation, exclusion: float, adjacent: float
    ) -> tuple[float, float]:
        signals = [
            self.skywave_at(other, protected) * ratio
            for offset_khz, ratio in ((0, 20), (-10, adjacent), (10, adjacent))
            for other in (
                self.counted(protected.frequency_khz + offset_khz, offset_khz != 0) if ratio else ()
            )
            if other.facility_id not in (station.facility_id, protected.facility_id)
        ]
        return plain_rss(signals, exclusion)

    def by_rss_w(
        self, station: Operation, protected: Operation, exclusion: float, adjacent: float, floor: float
    ) -> float:
        total, smallest = self.rss(station, protected, exclusion, adjacent)
        ratio = 20 if station.frequency_khz == protected.frequency_khz else adjacent
        allowed_mv_m = max(min(exclusion * total, smallest), floor) / ratio
        return station.power_w * (allowed_mv_m / self.skywave_at(station, protected)) ** 2

    def pair_limits_w(self, station: Operation, protected: Operation, scenario: Scenario) -> list[float]:
        class_a = scenario.class_a
        class_b = scenario.rss
        is_co_channel = station.frequency_khz == protected.frequency_khz
        if not protected.is_us:
            return [self.treaty.limit_w(station, protected, self.counted(protected.frequency_khz, False))]
        if abs(station.frequency_khz - protected.frequency_khz) > 10:
            return []
        if protected.station_class == "B" and protected.frequency_khz not in LOCAL_CHANNELS_KHZ:
            adjacent = class_b.first_adjacent_ratio if class_b.counts_first_adjacent else 0.0
            level = max(
                class_b.contour_mv_m,
                self.rss(station, protected, class_b.coverage_exclusion_pct / 100, adjacent)[0],
            )
            limits = [
                self.at_contour_w(
                    station,
                    protected,
                    "groundwave",
                    level,
                    20 if is_co_channel else class_b.first_adjacent_ratio,
                    False,
                )
            ]
            if is_co_channel or adjacent:
                limits.append(
                    self.by_rss_w(
                        station,
                        protected,
                        class_b.protection_exclusion_pct / 100,
                        adjacent,
                        class_b.floor_mv_m,
                    )
                )
            return limits
        if protected.station_class != "A":
            return []
        if not is_co_channel:
            return [
                self.at_contour_w(station, protected, "groundwave", 0.5, class_a.first_adjacent_ratio, sky)
                for sky in (True, False)
            ]
        alaska = protected.state == "AK"
        if class_a.night_method == "rss" and not alaska:
            level = max(0.5, self.rss(station, protected, 0.5, 0)[0])
            return [
                self.by_rss_w(station, protected, 0.5, 0, 0.5),
                self.at_contour_w(station, protected, "groundwave", level, 20, False),
            ]
        kind, level = (
            (class_a.alaska_night_contour, 0.1)
            if alaska
            else (class_a.night_contour, class_a.night_contour_mv_m)
        )
        return [
            self.at_contour_w(station, protected, kind, level, 20, True),
            self.at_contour_w(
                station, protected, "groundwave", level if kind == "groundwave" else 0.5, 20, False
            ),
        ]

    def permitted_w(self, frequency_khz: int, scenario: Scenario) -> dict[int, float]:
        """Return each studied station's permitted nighttime power, by facility ID."""
        powers_w = {}
        for station in self.operations:
            if (
                station.frequency_khz != frequency_khz
                or not station.is_us
                or station.station_class not in ("B", "D")
            ):
                continue
            by_period = {o.period: o for o in self.operations if o.facility_id == station.facility_id}
            if station is not by_period.get("night", by_period.get("day")):
                continue
            limits = [max(o.power_w for o in by_period.values() if o.period != "critical_hours")]
            for offset_khz in () if frequency_khz in LOCAL_CHANNELS_KHZ else (0, -10, 10, -20, 20):
                for protected in self.on_air(frequency_khz + offset_khz):
                    if protected.facility_id != station.facility_id:
                        limits += self.pair_limits_w(station, protected, scenario)
            powers_w[station.facility_id] = min(limits)
        return powers_w
