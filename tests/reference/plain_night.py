"""The night rules, one pair of stations at a time: the baseline for speed, and a second opinion.

It keeps each traced station, contour and contribution, as anyone would, but prunes nothing. It takes
radiation as proportional to the root of power, so it suits single towers. Its interferers are `screened`.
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
        total, smallest = math.hypot(total, signal), signal
    return total, smallest


def merged(operations: Sequence[Operation]) -> list[Operation]:
    """Of foreign notifications within 25 km of each other, the strongest."""
    kept: list[Operation] = []
    for new in sorted(operations, key=lambda o: (-o.power_w, o.station_class != "A", o.facility_id)):
        rivals = [o for o in kept if not o.is_us and not new.is_us]
        if all(path(o.latitude, o.longitude, new.latitude, new.longitude)[0] >= 25 for o in rivals):
            kept.append(new)
    return kept


class PlainNight:
    def __init__(self, operations: Sequence[Operation], ground: Ground) -> None:
        self.operations, self.ground = operations, ground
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

    def skywave_at(self, station: Operation, wanted: Operation) -> float:
        return float(skywave_mv_m(station, wanted.latitude, wanted.longitude))

    def shore(self) -> Array:
        return shapely.get_coordinates(shapely.segmentize(self.ground.us_land.boundary, 0.05))

    def area(self, wanted: Operation, kind: str, level_mv_m: float) -> tuple[Array, Array, Array]:
        """The contour's radii, and the latitudes and longitudes of the edge of the land inside it."""
        site = wanted.latitude, wanted.longitude
        radii_km = self.groundwave(wanted).radii_km(level_mv_m if kind == "groundwave" else 0.5)
        if kind == "skywave":
            ranges_km = np.arange(4.0, 4000, 4)
            reached = (
                skywave_mv_m(wanted, *destination(*site, AZIMUTHS_DEG[:, None], ranges_km), 50) >= level_mv_m
            )
            radii_km = np.maximum(radii_km, (reached * (ranges_km + 2)).max(axis=1))
        fine_deg = np.arange(0, 360, 0.5)
        lat, lon = destination(*site, fine_deg, np.interp(fine_deg, AZIMUTHS_DEG, radii_km, period=360))
        on_land, shore = cells_at(self.ground, lat, lon) & US_LAND > 0, self.shore()
        shore = shore[np.abs(shore[:, 1] - site[0]) * 111.18 <= radii_km.max()]
        distance_km, azimuth_deg = path(*site, shore[:, 1], shore[:, 0])
        shore = shore[distance_km <= np.interp(azimuth_deg, AZIMUTHS_DEG, radii_km, period=360)]
        return radii_km, np.r_[lat[on_land], shore[:, 1], site[0]], np.r_[lon[on_land], shore[:, 0], site[1]]

    def at_contour_w(
        self, station: Operation, wanted: Operation, kind: str, level: float, ratio: float, sky: bool
    ) -> float:
        radii_km, lat, lon = self.area(wanted, kind, level)
        distance_km, azimuth_deg = path(
            wanted.latitude, wanted.longitude, station.latitude, station.longitude
        )
        if distance_km <= np.interp(azimuth_deg, AZIMUTHS_DEG, radii_km, period=360):
            return 0.0
        field_mv_m = skywave_mv_m(station, lat, lon) if sky else self.groundwave(station).field_mv_m(lat, lon)
        return float(station.power_w * (level / ratio / field_mv_m.max()) ** 2)

    def rss(
        self, station: Operation, wanted: Operation, exclusion: float, adjacent: float
    ) -> tuple[float, float]:
        signals = [
            self.skywave_at(other, wanted) * ratio
            for offset_khz, ratio in ((0, 20), (-10, adjacent), (10, adjacent))
            for other in (self.counted(wanted.frequency_khz + offset_khz, offset_khz != 0) if ratio else ())
            if other.facility_id not in (station.facility_id, wanted.facility_id)
        ]
        return plain_rss(signals, exclusion)

    def by_rss_w(
        self, station: Operation, wanted: Operation, exclusion: float, adjacent: float, floor: float
    ) -> float:
        total, smallest = self.rss(station, wanted, exclusion, adjacent)
        ratio = 20 if station.frequency_khz == wanted.frequency_khz else adjacent
        allowed_mv_m = max(min(exclusion * total, smallest), floor) / ratio
        return station.power_w * (allowed_mv_m / self.skywave_at(station, wanted)) ** 2

    def pair_limits_w(self, station: Operation, wanted: Operation, scenario: Scenario) -> list[float]:
        a, b, same = scenario.class_a, scenario.rss, station.frequency_khz == wanted.frequency_khz
        if not wanted.is_us:
            return [self.treaty.limit_w(station, wanted, self.counted(wanted.frequency_khz, False))]
        if abs(station.frequency_khz - wanted.frequency_khz) > 10:
            return []
        if wanted.station_class == "B" and wanted.frequency_khz not in LOCAL_CHANNELS_KHZ:
            adjacent = b.first_adjacent_ratio * b.counts_first_adjacent
            level = max(
                b.contour_mv_m, self.rss(station, wanted, b.coverage_exclusion_pct / 100, adjacent)[0]
            )
            limits = [
                self.at_contour_w(
                    station, wanted, "groundwave", level, 20 if same else b.first_adjacent_ratio, False
                )
            ]
            if same or adjacent:
                limits.append(
                    self.by_rss_w(station, wanted, b.protection_exclusion_pct / 100, adjacent, b.floor_mv_m)
                )
            return limits
        if wanted.station_class != "A":
            return []
        if not same:
            return [
                self.at_contour_w(station, wanted, "groundwave", 0.5, a.first_adjacent_ratio, sky)
                for sky in (True, False)
            ]
        alaska = wanted.state == "AK"
        if a.night_method == "rss" and not alaska:
            level = max(0.5, self.rss(station, wanted, 0.5, 0)[0])
            return [
                self.by_rss_w(station, wanted, 0.5, 0, 0.5),
                self.at_contour_w(station, wanted, "groundwave", level, 20, False),
            ]
        kind, level = (a.alaska_night_contour, 0.1) if alaska else (a.night_contour, a.night_contour_mv_m)
        return [
            self.at_contour_w(station, wanted, kind, level, 20, True),
            self.at_contour_w(
                station, wanted, "groundwave", level if kind == "groundwave" else 0.5, 20, False
            ),
        ]

    def permitted_w(self, frequency_khz: int, scenario: Scenario) -> dict[int, float]:
        """Each studied station's answer, by facility id."""
        answers = {}
        for station in self.operations:
            if (
                station.frequency_khz != frequency_khz
                or not station.is_us
                or station.station_class not in ("B", "D")
            ):
                continue
            own = {o.period: o for o in self.operations if o.facility_id == station.facility_id}
            if station is not own.get("night", own.get("day")):
                continue
            limits = [max(o.power_w for o in own.values() if o.period != "critical_hours")]
            for offset_khz in () if frequency_khz in LOCAL_CHANNELS_KHZ else (0, -10, 10, -20, 20):
                for wanted in self.on_air(frequency_khz + offset_khz):
                    if wanted.facility_id != station.facility_id:
                        limits += self.pair_limits_w(station, wanted, scenario)
            answers[station.facility_id] = min(limits)
        return answers
