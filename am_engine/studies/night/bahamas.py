"""Limits on night operation on 1540 kHz, under the note to 47 CFR §73.25(b). No proposal changes them."""

import numpy as np

from am_engine.physics.skywave import SkywaveTarget, find_limiting_points
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common import bahamas
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.night.limits import LIMIT, LimitCalculation, Limits, PairLimits, summarize_limits


def _as_limits(rule: Rule, calculation: LimitCalculation, targets: list[SkywaveTarget]) -> Limits:
    # The note protects land, so these limits have no protected station.
    land_record = np.zeros(1, LIMIT)
    land_record["rule"] = rule
    land_record["protected_id"] = NO_STATION
    land_record["protected_khz"] = bahamas.FREQUENCY_KHZ
    return summarize_limits(PairLimits(calculation, land_record), targets)


@memoized
def _cached_limits(channel: Channel, studied_rows: tuple[int, ...]) -> list[Limits]:
    studied = np.array(studied_rows)
    land = bahamas.bahamian_land(channel.band.ground)

    # A station that operates at night must be at least 650 miles from the nearest land.
    distance_km, nearest = bahamas.nearest_land(channel, studied)
    distance_limit_w = np.where(distance_km < bahamas.NIGHT_DISTANCE_KM, 0.0, np.inf)
    by_distance = LimitCalculation(distance_limit_w[:, None], nearest[:, None], allowed_mv_m=0.0, ratio=1.0)

    # Its 10% skywave may not exceed 25 µV/m at any point of land.
    power_w, limiting_point = find_limiting_points(channel.emitters, studied, land, bahamas.SKYWAVE_MV_M)
    by_skywave = LimitCalculation(
        power_w[:, None], land[limiting_point, None], bahamas.SKYWAVE_MV_M, ratio=1.0
    )
    target = SkywaveTarget(land, np.full((len(studied), 1), bahamas.SKYWAVE_MV_M))

    return [
        _as_limits(Rule.bahamas_distance, by_distance, []),
        _as_limits(Rule.bahamas_skywave, by_skywave, [target]),
    ]


def bahamas_limits(channel: Channel, studied: Array) -> list[Limits]:
    """Return the note's limits on the studied rows at night. The list is empty on any channel but 1540 kHz."""
    if channel.frequency_khz != bahamas.FREQUENCY_KHZ:
        return []
    return _cached_limits(channel, tuple(studied.tolist()))
