"""Which cells of a grid a station's groundwave can serve, so that the places in the others need not be looked at."""

import math

from am_engine.physics.contours import Groundwaves, latitude_band
from am_engine.physics.coverage.places import Grid
from am_engine.physics.geodesy import Vector, bearing_deg, path_to, point_at
from am_engine.physics.groundwave import factor_bound
from am_engine.runtime.compiled import Array, leaf

# Cells run from south to north by the quarter degree, and in no such order within one.
_OUT_OF_ORDER_KM = 30.0
# Bounding a cell's field costs as much as working it at this many places.
_WORTH_BOUNDING = 4
ROUNDING = 0.999


@leaf
def cells_by_latitude(grid: Grid, frames: Array, site: int, radius_km: float) -> tuple[int, int]:
    """The range of cells whose centres can lie within a distance of a site."""
    return latitude_band(grid.centres, frames, site, radius_km + _OUT_OF_ORDER_KM)


@leaf
def strongest_toward(waves: Groundwaves, j: int, site: Vector, radius_km: float) -> float:
    """No groundwave factor of emitter `j` within a distance of a site is higher."""
    distance_km, sine, cosine = path_to(waves.emitters.frames, j, site)
    spread_deg = math.degrees(math.asin(radius_km / distance_km)) if radius_km < distance_km else 180.0
    nearest_km = max(distance_km - radius_km, 0.0)
    return factor_bound(waves.profiles, waves.site[j], nearest_km, bearing_deg(sine, cosine), spread_deg)


@leaf
def is_too_weak_in(waves: Groundwaves, j: int, grid: Grid, cell: int, least_factor: float) -> bool:
    """True only if the factor is under a level at every place in a cell. A reach over sea is far wider than over land."""
    if grid.starts[cell + 1] - grid.starts[cell] < _WORTH_BOUNDING:
        return False
    return strongest_toward(waves, j, point_at(grid.centres, cell), grid.radius_km) < ROUNDING * least_factor
