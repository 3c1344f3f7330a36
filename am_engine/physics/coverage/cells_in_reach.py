"""Find the grid cells that a station's groundwave could serve, so that the other cells can be skipped."""

import math

from am_engine.physics.contours import Groundwaves, latitude_band
from am_engine.physics.coverage.places import Grid
from am_engine.physics.geodesy import Vector, bearing_deg, path_to, point_at
from am_engine.physics.groundwave import factor_bound
from am_engine.runtime.compiled import Array, leaf

# Cells are sorted from south to north in quarter-degree bands, but not within a band.
_SORT_TOLERANCE_KM = 30.0
# Bounding the field in a cell costs as much as calculating it at this many places.
_MIN_PLACES_TO_BOUND = 4
ROUNDING_MARGIN = 0.999


@leaf
def cells_by_latitude(grid: Grid, frames: Array, site: int, radius_km: float) -> tuple[int, int]:
    """Return the index range of the cells whose centers could be within `radius_km` of a site."""
    return latitude_band(grid.centers, frames, site, radius_km + _SORT_TOLERANCE_KM)


@leaf
def strongest_toward(waves: Groundwaves, j: int, site: Vector, radius_km: float) -> float:
    """Return an upper bound on the groundwave factor of emitter `j` within `radius_km` of a site."""
    distance_km, sine, cosine = path_to(waves.emitters.frames, j, site)
    spread_deg = math.degrees(math.asin(radius_km / distance_km)) if radius_km < distance_km else 180.0
    nearest_km = max(distance_km - radius_km, 0.0)
    return factor_bound(waves.profiles, waves.site[j], nearest_km, bearing_deg(sine, cosine), spread_deg)


@leaf
def is_too_weak_in(waves: Groundwaves, j: int, grid: Grid, cell: int, least_factor: float) -> bool:
    """Return True only if the groundwave factor is below `least_factor` at every place in a cell.

    This check saves time because a station's overall reach may be set by a seawater path, far beyond its reach over
    land.
    """
    if grid.starts[cell + 1] - grid.starts[cell] < _MIN_PLACES_TO_BOUND:
        return False
    return (
        strongest_toward(waves, j, point_at(grid.centers, cell), grid.radius_km)
        < ROUNDING_MARGIN * least_factor
    )
