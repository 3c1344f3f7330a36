"""The locations of Class D stations relative to US Class A stations, and their sun times: 47 CFR §73.99(b) and (d)."""

from dataclasses import dataclass

import numpy as np

from am_engine.physics.contours import enclosed
from am_engine.physics.diurnal import CAP_W
from am_engine.physics.geodesy import degrees_of
from am_engine.physics.stations import channel_type
from am_engine.physics.sun import event_table, license_times_utc_h, time_zone_at, utc_offsets_h
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.night.protections import protected_rows
from am_engine.studies.twilight.protections import CLASS_A_MV_M


@dataclass(frozen=True)
class Siting:
    """The facts about one channel's Class D stations that determine their presunrise and postsunset hours.

    `rows` are the Class D stations, and `class_a` are the rows of the Class A stations. Times are in hours after
    00:00 UTC, indexed by station and month.
    """

    channel: Channel
    scenario: Scenario
    rows: Array
    class_a: list[int]
    is_inside: Array  # whether each station is inside each Class A station's contour
    class_a_is_east: Array  # whether each Class A station is east of the station, indexed like `is_inside`
    category: Array  # 1 to 4, the subparagraph of (b) and (d)
    cap_w: Array
    time_zones: tuple[str, ...]
    offset_h: Array  # local time minus UTC

    def own_utc_h(self, event: str) -> Array:
        """Return the time of `sunrise` or `sunset` at each station, as its license states it (§73.1720)."""
        return license_times_utc_h(event_table(event), *degrees_of(self.channel.sites[self.rows]))

    def class_a_utc_h(self, event: str, counted: Array, default_h: float) -> Array:
        """Return the time of `sunrise` or `sunset` at the nearest Class A station that `counted` marks for each station.

        A station with no such Class A station gets `default_h`.
        """
        times_h = np.full(self.offset_h.shape, default_h)
        sites = self.channel.sites
        if counted.any():
            nearest = np.where(counted, sites[self.rows] @ sites[self.class_a].T, -2).argmax(axis=1)
            class_a_times_h = license_times_utc_h(event_table(event), *degrees_of(sites[self.class_a]))
            times_h[counted.any(axis=1)] = class_a_times_h[nearest][counted.any(axis=1)]
        return times_h


def _channel_category(frequency_khz: int) -> int:
    """Return 1 for a Mexican, Bahamian or Canadian clear channel, 2 for a US clear channel, and 4 for any other."""
    kind = channel_type(frequency_khz)
    if kind == "foreign_clear" or frequency_khz == 1540:
        return 1
    return 2 if kind == "us_clear" else 4


def build_siting(channel: Channel, rows: Array, scenario: Scenario) -> Siting:
    """Locate these Class D rows relative to the channel's Class A stations and to their time zones."""
    class_a = protected_rows(channel, "A").tolist()
    kind = "groundwave" if scenario.twilight.class_a_protection == "rss" else "skywave"
    is_inside = np.zeros((len(rows), len(class_a)), bool)
    for k, row in enumerate(class_a):
        radii_km = contour_radii_km(channel, row, kind, CLASS_A_MV_M)
        is_inside[:, k] = enclosed(channel.emitters.frames, row, radii_km, channel.sites[rows])
    longitudes = degrees_of(channel.sites)[1]
    operations = (channel.operations[row] for row in rows)
    zones = tuple(time_zone_at(operation.latitude, operation.longitude) for operation in operations)
    return Siting(
        channel=channel,
        scenario=scenario,
        rows=rows,
        class_a=class_a,
        is_inside=is_inside,
        class_a_is_east=longitudes[class_a] > longitudes[rows, None],
        category=np.where(is_inside.any(axis=1), 3, _channel_category(channel.frequency_khz)),
        cap_w=np.minimum(channel.power_w[rows], channel.licensed_w("day")[rows]).clip(0, CAP_W),
        time_zones=zones,
        offset_h=np.array([utc_offsets_h(zone) for zone in zones]),
    )
