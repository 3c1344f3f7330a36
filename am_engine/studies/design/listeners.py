"""Finds the people that a station could serve at night, and the radiation needed to serve each of them.

Each block group is placed at its center, because the search scores thousands of arrays and only has to rank them.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.cells_in_reach import is_too_weak_in
from am_engine.physics.coverage.places import RURAL_MV_M, Grid
from am_engine.physics.coverage.point_limits import (
    AT_50_PCT,
    Interference,
    PointLimits,
    calculate_point_limits,
    new_point_limits,
)
from am_engine.physics.geodesy import bearing_deg, cosine_of, cosine_to, path_to, point_at
from am_engine.physics.groundwave import ENVELOPE, groundwave_factor, reach_km
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.service.audience import MIN_FRACTION_OF_SITE_LIMIT, StationService

_SECTOR_DEG = 2.0
# The night limit is calculated once for each cell, so a place must exceed it by a small margin to count.
_FIELD_MARGIN = 1.01


class ListenerSectors(NamedTuple):
    """Places grouped by bearing. Sector k has the entries from `starts[k]` up to `starts[k + 1]`, by radiation needed."""

    sine: Array
    cosine: Array
    starts: Array
    needed_mv_m: Array
    cumulative_people: Array  # the running total within the sector, including this place


@kernel
def _required_radiation(
    waves: Groundwaves,
    row: int,
    interference: Interference,
    in_reach: Array,
    situation: int,
    grid: Grid,
    max_mv_m: float,
    limits: PointLimits,
) -> tuple[Array, Array]:
    """Return each place's bearing, and the radiation needed for primary service there, which is infinite out of range."""
    frames = waves.emitters.frames
    azimuths_deg = np.zeros(len(grid.points))
    needed_mv_m = np.full(len(grid.points), np.inf)
    calculate_point_limits(interference, in_reach, point_at(frames, row), limits)
    min_mv_m = max(RURAL_MV_M, MIN_FRACTION_OF_SITE_LIMIT * limits.limit_mv_m[situation, AT_50_PCT])
    min_cosine = cosine_of(
        reach_km(waves.profiles, waves.site[row], ENVELOPE, min_mv_m / max_mv_m) + grid.radius_km
    )
    for cell in range(len(grid.centers)):
        if cosine_to(frames, row, point_at(grid.centers, cell)) < min_cosine:
            continue
        if is_too_weak_in(waves, row, grid, cell, RURAL_MV_M / max_mv_m):
            continue
        calculate_point_limits(interference, in_reach, point_at(grid.centers, cell), limits)
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            distance_km, sine, cosine = path_to(frames, row, point_at(grid.points, place))
            field_mv_m = max(grid.threshold_mv_m[place], limits.limit_mv_m[situation, AT_50_PCT])
            factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
            azimuths_deg[place] = bearing_deg(sine, cosine)
            needed_mv_m[place] = _FIELD_MARGIN * field_mv_m / factor
    return azimuths_deg, needed_mv_m


def listener_sectors(service: StationService, grid: Grid, max_mv_m: float) -> ListenerSectors:
    """Find the people that radiation up to `max_mv_m` could serve, under §73.182(d) and (k)(1).

    Every other station is as licensed.
    """
    channel, row, signals, _ = service
    in_reach = np.flatnonzero(signals.facility_id != channel.facility_id[row])
    waves = channel.groundwaves(np.array([row]))
    limits = new_point_limits(signals.interference)
    azimuth_deg, needed_mv_m = _required_radiation(
        waves, row, signals.interference, in_reach, signals.primary_case.before, grid, max_mv_m, limits
    )
    places = np.flatnonzero(needed_mv_m <= max_mv_m)
    places = places[grid.population[places] > 0]
    places = places[np.lexsort((needed_mv_m[places], azimuth_deg[places] // _SECTOR_DEG))]
    starts = np.flatnonzero(np.diff(azimuth_deg[places] // _SECTOR_DEG, prepend=-1))
    people = grid.population[places].astype(float)
    counts = np.diff(starts, append=len(places))
    # A sector's bearing is that of its nearest place, which is the first to be served.
    bearings = np.radians(azimuth_deg[places[starts]])
    cumulative = np.cumsum(people)
    return ListenerSectors(
        np.sin(bearings),
        np.cos(bearings),
        np.append(starts, len(places)),
        needed_mv_m[places],
        cumulative - np.repeat((cumulative - people)[starts], counts),
    )
