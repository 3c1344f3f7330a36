"""Contours as polygons in longitude and latitude, split at the date line as GeoJSON requires."""

import numpy as np
import shapely

from am_engine.physics.geodesy import degrees_of, destinations
from am_engine.runtime.compiled import Array


def _cut_at_date_line(ring: Array) -> shapely.Geometry:
    closed = np.vstack([ring, ring[:1]])
    closed[:, 0] = np.unwrap(closed[:, 0], period=360)
    if abs(closed[0, 0] - closed[-1, 0]) > 180:  # the contour encircles the pole
        closed = np.vstack([closed, [closed[-1, 0], 90], [closed[0, 0], 90]])
    polygon = shapely.make_valid(shapely.Polygon(closed), method="structure", keep_collapsed=False)
    pieces = (
        shapely.affinity.translate(polygon, shift) & shapely.box(-180, -90, 180, 90)
        for shift in (-360, 0, 360)
    )
    return shapely.union_all([part for piece in pieces for part in shapely.get_parts(piece) if part.area > 0])


def contour_polygons(frames: Array, radii_km: Array) -> Array:
    """Return one counterclockwise polygon for each site frame and its row of radii."""
    azimuths_deg = np.arange(radii_km.shape[1]) * 360 / radii_km.shape[1]
    latitude, longitude = degrees_of(destinations(frames[:, None], azimuths_deg, np.maximum(radii_km, 0.02)))
    rings = np.stack([longitude, latitude], axis=2)[:, ::-1].round(6)
    polygons = shapely.polygons(rings)
    for k in np.flatnonzero((np.ptp(longitude, axis=1) > 180) | ~shapely.is_valid(polygons)):
        polygons[k] = shapely.orient_polygons(_cut_at_date_line(rings[k]))
    return polygons
