"""How a channel's Class D stations stand to its US Class A stations, and to the sun: 47 CFR §73.99(b), (d)."""

from dataclasses import dataclass

import numpy as np

from am_engine.physics.contours import enclosed
from am_engine.physics.diurnal import CAP_W
from am_engine.physics.geodesy import degrees_of
from am_engine.physics.stations import channel_type
from am_engine.physics.sun import event_table, licence_times_utc_h, time_zone_at, utc_offsets_h
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.night.protections import protected_rows
from am_engine.studies.twilight.protections import CLASS_A_MV_M


@dataclass(frozen=True)
class Siting:
    """`rows` are the Class D stations. Times are in hours after 00:00 UTC, by station and month."""

    channel: Channel
    scenario: Scenario
    rows: Array
    class_a: list[int]
    is_inside: Array  # by station and Class A
    class_a_is_east: Array  # the same
    category: Array  # 1 to 4, the subparagraph of (b) and (d)
    cap_w: Array
    time_zones: tuple[str, ...]
    offset_h: Array  # local time less UTC

    def own_utc_h(self, event: str) -> Array:
        """`sunrise` or `sunset` at each station, as its licence states it (§73.1720)."""
        return licence_times_utc_h(event_table(event), *degrees_of(self.channel.sites[self.rows]))

    def class_a_utc_h(self, event: str, counted: Array, otherwise_h: float) -> Array:
        """The same at the nearest Class A that is counted for each station."""
        times_h, sites = np.full(self.offset_h.shape, otherwise_h), self.channel.sites
        if counted.any():
            nearest = np.where(counted, sites[self.rows] @ sites[self.class_a].T, -2).argmax(axis=1)
            theirs_h = licence_times_utc_h(event_table(event), *degrees_of(sites[self.class_a]))
            times_h[counted.any(axis=1)] = theirs_h[nearest][counted.any(axis=1)]
        return times_h


def _usual_category(frequency_khz: int) -> int:
    """(1) on the Mexican, Bahamian and Canadian clear channels, (2) on the US ones, and (4) on the rest."""
    kind = channel_type(frequency_khz)
    if kind == "foreign_clear" or frequency_khz == 1540:
        return 1
    return 2 if kind == "us_clear" else 4


def standing_of(channel: Channel, rows: Array, scenario: Scenario) -> Siting:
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
        category=np.where(is_inside.any(axis=1), 3, _usual_category(channel.frequency_khz)),
        cap_w=np.minimum(channel.power_w[rows], channel.licensed_w("day")[rows]).clip(0, CAP_W),
        time_zones=zones,
        offset_h=np.array([utc_offsets_h(zone) for zone in zones]),
    )
