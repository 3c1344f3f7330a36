"""Finds the county that contains a point.

The county outlines are simplified, and can be off by a kilometer along a river. The Census Bureau's block groups have
exact county codes, so they correct the outlines where the two clearly disagree.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

_EARTH_RADIUS_KM = 6371.0
# About 95% of the block groups that fall in another county's outline are within this distance of their own county's.
_OUTLINE_ERROR_DEG = 0.011
# A block group that is farther away than this says little about which side of a county line a point is on.
_MAX_BLOCK_GROUP_DISTANCE_KM = 2.0
# Another county's block group overrules the outline if it is this many times nearer than any of the outlined county's.
_DISTANCE_RATIO = 3
# A smaller ratio is enough if the outline misplaces that block group too.
_DISTANCE_RATIO_IF_MISPLACED = 2


def _points_km(places: pl.DataFrame) -> NDArray[np.float64]:
    north, east = (np.radians(places[name].to_numpy()) for name in ("latitude", "longitude"))
    unit_vectors = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return _EARTH_RADIUS_KM * np.column_stack(unit_vectors)


class CountyFinder:
    """Chooses among the counties in `outlines`, which maps each FIPS code to its outline, or to None if it has none.

    `block_groups` has the columns `county_fips`, `latitude` and `longitude`. If it is empty, only the outlines are used.
    """

    def __init__(self, outlines: Mapping[str, shapely.Geometry | None], block_groups: pl.DataFrame) -> None:
        self._outlines = outlines
        self._codes = list(outlines)
        self._outline_tree = shapely.STRtree(list(outlines.values()))
        self._block_groups = block_groups.filter(pl.col("county_fips").is_in(self._codes))
        self._block_group_counties = self._block_groups["county_fips"].to_numpy().astype(str)
        self._block_group_points_km = _points_km(self._block_groups)

    def _by_outline(self, points: Sequence[shapely.Point]) -> list[str]:
        """Return the county of the nearest outline, because simplified shorelines leave some points offshore."""
        indexes = np.full(len(points), -1)
        inside, containing = self._outline_tree.query(points, "intersects")
        indexes[inside] = containing
        indexes[indexes < 0] = self._outline_tree.nearest(np.asarray(points)[indexes < 0])
        return [self._codes[index] for index in indexes]

    def _is_overruled(
        self,
        outlined_county: str,
        point: shapely.Point,
        point_km: NDArray[np.float64],
        nearest: int,
    ) -> bool:
        """Whether the nearest block group, which is in another county, is better evidence than the outline."""
        block_group = self._block_groups.row(nearest, named=True)
        outline = self._outlines[block_group["county_fips"]]
        if outline and not shapely.dwithin(outline, point, _OUTLINE_ERROR_DEG):
            return False
        rivals_km = self._block_group_points_km[self._block_group_counties == outlined_county]
        if not len(rivals_km):
            # The outlined county has since been divided, as in Alaska, and its parts have no outlines.
            return outline is None
        distance_km = np.linalg.norm(self._block_group_points_km[nearest] - point_km)
        rival_distance_km = np.linalg.norm(rivals_km - point_km, axis=1).min()
        is_misplaced = not shapely.contains_xy(outline, block_group["longitude"], block_group["latitude"])
        ratio = _DISTANCE_RATIO_IF_MISPLACED if is_misplaced else _DISTANCE_RATIO
        return bool(distance_km < _MAX_BLOCK_GROUP_DISTANCE_KM and rival_distance_km > ratio * distance_km)

    def counties_of(self, places: pl.DataFrame) -> list[str]:
        """Return the FIPS code of the county for each row's `latitude` and `longitude`."""
        points = shapely.points(places.select("longitude", "latitude").to_numpy())
        counties = self._by_outline(points)
        if self._block_groups.is_empty():
            return counties
        points_km = _points_km(places)
        _, nearest = KDTree(self._block_group_points_km).query(points_km)
        for index in np.flatnonzero(self._block_group_counties[nearest] != counties).tolist():
            if self._is_overruled(counties[index], points[index], points_km[index], int(nearest[index])):
                counties[index] = str(self._block_group_counties[nearest[index]])
        return counties
