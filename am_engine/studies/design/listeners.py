"""The people whom a station could serve at night, and the radiation that each would need.

Each block group stays at its center, because the search scores thousands of arrays and only has to rank them.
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
    new_point_limits,
    work_limits,
)
from am_engine.physics.geodesy import bearing_deg, cosine_of, cosine_to, path_to, point_at
from am_engine.physics.groundwave import ENVELOPE, groundwave_factor, reach_km
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.service.audience import LEAST_SHARE_OF_SITE_LIMIT, Service

_SECTOR_DEG = 2.0
# The limit is worked once for a cell of places, so a place is counted only with a little to spare.
_SPARE = 1.01


class Listeners(NamedTuple):
    """Sectors of bearing. Sector k holds `starts[k]` to `starts[k + 1]`, in order of the radiation needed."""

    sine: Array
    cosine: Array
    starts: Array
    needed_mv_m: Array
    people_up_to: Array  # in its sector, with this place


@kernel
def _needs(
    waves: Groundwaves,
    i: int,
    interference: Interference,
    in_reach: Array,
    situation: int,
    grid: Grid,
    most_mv_m: float,
    limits: PointLimits,
) -> tuple[Array, Array]:
    """By place: its bearing, and the radiation that gives it primary service; infinite if out of reach."""
    frames = waves.emitters.frames
    azimuths_deg, needed_mv_m = np.zeros(len(grid.points)), np.full(len(grid.points), np.inf)
    work_limits(interference, in_reach, point_at(frames, i), limits)
    least_mv_m = max(RURAL_MV_M, LEAST_SHARE_OF_SITE_LIMIT * limits.limit_mv_m[situation, AT_50_PCT])
    nearest = cosine_of(
        reach_km(waves.profiles, waves.site[i], ENVELOPE, least_mv_m / most_mv_m) + grid.radius_km
    )
    for cell in range(len(grid.centres)):
        if cosine_to(frames, i, point_at(grid.centres, cell)) < nearest:
            continue
        if is_too_weak_in(waves, i, grid, cell, RURAL_MV_M / most_mv_m):
            continue
        work_limits(interference, in_reach, point_at(grid.centres, cell), limits)
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            distance_km, sine, cosine = path_to(frames, i, point_at(grid.points, place))
            field_mv_m = max(grid.threshold_mv_m[place], limits.limit_mv_m[situation, AT_50_PCT])
            factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
            azimuths_deg[place], needed_mv_m[place] = bearing_deg(sine, cosine), _SPARE * field_mv_m / factor
    return azimuths_deg, needed_mv_m


def listeners_of(service: Service, grid: Grid, most_mv_m: float) -> Listeners:
    """Those within reach of a radiation, with every other station as licensed: §73.182(d) and (k)(1)."""
    channel, row, air, _ = service
    in_reach = np.flatnonzero(air.facility_id != channel.facility_id[row])
    waves = channel.groundwaves(np.array([row]))
    limits = new_point_limits(air.interference)
    azimuth_deg, needed_mv_m = _needs(
        waves, row, air.interference, in_reach, air.usual.before, grid, most_mv_m, limits
    )
    places = np.flatnonzero(needed_mv_m <= most_mv_m)
    places = places[grid.population[places] > 0]
    places = places[np.lexsort((needed_mv_m[places], azimuth_deg[places] // _SECTOR_DEG))]
    starts = np.flatnonzero(np.diff(azimuth_deg[places] // _SECTOR_DEG, prepend=-1))
    people, counts = grid.population[places].astype(float), np.diff(starts, append=len(places))
    # A sector's bearing is that of its nearest place, which is the first to be served.
    bearings, running = np.radians(azimuth_deg[places[starts]]), np.cumsum(people)
    return Listeners(
        np.sin(bearings),
        np.cos(bearings),
        np.append(starts, len(places)),
        needed_mv_m[places],
        running - np.repeat((running - people)[starts], counts),
    )
