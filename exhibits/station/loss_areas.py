"""Builds the areas where a Class A station keeps or loses nighttime service, from its populated grid cells."""

from collections.abc import Sequence

import numpy as np
import shapely

from am_study import Row, Run
from am_study.run.stored import SCENARIO_ORDER
from exhibits.station.tables import StationTables
from exhibits.text.wording import grouped

KEPT = "service kept"
PARTLY_LOST = "lost by fewer than half of the people"
LOST = "lost by half or more of the people"
_CELL_DEG = {"primary": 1 / 8, "secondary": 1 / 4}


def us_land(run: Run) -> shapely.Geometry:
    rows = run.rows("SELECT ST_AsWKB(geometry) AS wkb FROM outlines WHERE state IS NOT NULL ORDER BY area")
    return shapely.union_all([shapely.make_valid(shapely.from_wkb(bytes(row["wkb"]))) for row in rows])


def cells_to_map(tables: StationTables) -> dict[str, list[Row]]:
    """Return the cells of nighttime primary service, for each proposal that reduces it."""
    rows = tables.select("class_a_cells", "service = 'primary'", f"{SCENARIO_ORDER}, latitude, longitude")
    by_scenario = grouped(rows, lambda cell: cell["scenario"])
    return {name: cells for name, cells in by_scenario.items() if set(map(_service_status, cells)) != {KEPT}}


def _service_status(cell: Row) -> str:
    before, after = cell["population_before"], cell["population_after"]
    if after == before:
        return KEPT
    return LOST if after <= before / 2 else PARTLY_LOST


def _polygons(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area])


def loss_areas(cells: Sequence[Row], land: shapely.Geometry) -> dict[str, shapely.Geometry]:
    """Merge cells into one area for each service status. Every point takes the status of its nearest cell.

    `cells` are one station's rows of `class_a_cells`, for one scenario and one service.
    """
    side_deg = _CELL_DEG[cells[0]["service"]]
    centers = np.array([(cell["longitude"], cell["latitude"]) for cell in cells])
    corners = np.floor(centers / side_deg) * side_deg
    squares = shapely.union_all(shapely.box(*corners.T, *(corners + side_deg).T))
    # This closes the gaps of a cell or two where no one lives, and rounds the steps of the edge.
    served = squares.buffer(side_deg).buffer(-1.4 * side_deg).buffer(0.4 * side_deg).intersection(land)
    statuses = np.array([_service_status(cell) for cell in cells])
    if len(set(statuses)) == 1:
        return {statuses[0]: _polygons(served)}
    nearest = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(centers), extend_to=squares, ordered=True)
    )
    return {
        status: _polygons(
            shapely.union_all(shapely.make_valid(nearest[statuses == status])).intersection(served)
        )
        for status in (KEPT, PARTLY_LOST, LOST)
        if status in statuses
    }
