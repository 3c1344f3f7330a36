"""Where a Class A's night service is kept and lost, as areas made from its populated cells."""

from collections.abc import Sequence

import numpy as np
import shapely

from am_study import Row, Run
from am_study.run.stored import SCENARIO_ORDER
from exhibits.station.tables import StationTables
from exhibits.text.wording import grouped

KEPT, PARTLY_LOST, LOST = "service kept", "lost by some of the people", "lost by half or more"
WAVES = {"primary": "groundwave (primary)", "secondary": "skywave (secondary)"}
_CELL_DEG = {"primary": 1 / 8, "secondary": 1 / 4}


def us_land(run: Run) -> shapely.Geometry:
    found = run.rows("SELECT ST_AsWKB(geometry) AS wkb FROM outlines WHERE state IS NOT NULL ORDER BY area")
    return shapely.union_all([shapely.make_valid(shapely.from_wkb(bytes(row["wkb"]))) for row in found])


def cells_to_map(tables: StationTables, service: str) -> dict[str, list[Row]]:
    """The cells under each proposal that takes any of this service away; or under the last, if none does."""
    found = tables.select("class_a_cells", order=f"{SCENARIO_ORDER}, service, latitude, longitude")
    by_scenario = grouped(
        (cell for cell in found if cell["service"] == service), lambda cell: cell["scenario"]
    )
    losing = {name: cells for name, cells in by_scenario.items() if set(map(_fate, cells)) != {KEPT}}
    return losing or dict(list(by_scenario.items())[-1:])


def _fate(cell: Row) -> str:
    before, after = cell["population_before"], cell["population_after"]
    return KEPT if after == before else LOST if after <= before / 2 else PARTLY_LOST


def _polygons(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area])


def loss_areas(cells: Sequence[Row], land: shapely.Geometry) -> dict[str, shapely.Geometry]:
    """From one station's rows of `class_a_cells`, for one scenario and service. Each place goes with its nearest cell."""
    side_deg = _CELL_DEG[cells[0]["service"]]
    centres = np.array([(cell["longitude"], cell["latitude"]) for cell in cells])
    corners = np.floor(centres / side_deg) * side_deg
    squares = shapely.union_all(shapely.box(*corners.T, *(corners + side_deg).T))
    # This closes the gaps of a cell or two where no one lives, and rounds the steps of the edge.
    served = squares.buffer(side_deg).buffer(-1.4 * side_deg).buffer(0.4 * side_deg).intersection(land)
    fates = np.array([_fate(cell) for cell in cells])
    if len(set(fates)) == 1:
        return {fates[0]: _polygons(served)}
    nearest = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(centres), extend_to=squares, ordered=True)
    )
    return {
        fate: _polygons(shapely.union_all(shapely.make_valid(nearest[fates == fate])).intersection(served))
        for fate in (KEPT, PARTLY_LOST, LOST)
        if fate in fates
    }
