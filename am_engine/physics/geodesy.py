"""Great-circle geometry on the sphere of §73.190, with points stored as unit vectors.

Unit vectors need no special case at the date line, and one dot product is enough to reject a distant point.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from am_engine.runtime.compiled import Array, leaf

KM_PER_DEGREE = 111.18
EARTH_RADIUS_KM = math.degrees(KM_PER_DEGREE)

Vector = tuple[float, float, float]


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Convert latitudes and longitudes in degrees, east positive, to an array of shape (..., 3)."""
    lat, lon = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def degrees_of(points: Array) -> tuple[Array, Array]:
    """Convert unit vectors to latitudes and longitudes in degrees."""
    x, y, z = points[..., 0], points[..., 1], points[..., 2]
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def site_frames(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Return the up, east and north vectors of each site, as an array of shape (..., 9)."""
    lat, lon = np.radians(latitude), np.radians(longitude)
    east = np.stack([-np.sin(lon), np.cos(lon), np.zeros_like(lon)], axis=-1)
    north = np.stack([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)], axis=-1)
    return np.concatenate([unit_vectors(latitude, longitude), east, north], axis=-1)


def destinations(frame: Array, azimuth_deg: ArrayLike, distance_km: ArrayLike) -> Array:
    """Return the points at these bearings and distances from one site."""
    azimuth = np.radians(azimuth_deg)[..., None]
    arc = np.asarray(distance_km)[..., None] / EARTH_RADIUS_KM
    heading = np.sin(azimuth) * frame[..., 3:6] + np.cos(azimuth) * frame[..., 6:9]
    return np.cos(arc) * frame[..., :3] + np.sin(arc) * heading


def paths(frame: Array, points: Array) -> tuple[Array, Array]:
    """Return the distances in km and true bearings in degrees to some points, from one site or from one site each."""
    up, east, north = ((points * frame[..., k : k + 3]).sum(axis=-1) for k in (0, 3, 6))
    return EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up), np.degrees(np.arctan2(east, north)) % 360


@leaf
def point_at(points: Array, row: int) -> Vector:
    return points[row, 0], points[row, 1], points[row, 2]


@leaf
def cosine_to(frames: Array, site: int, point: Vector) -> float:
    """Return the cosine of the great-circle arc from a site to a point."""
    return frames[site, 0] * point[0] + frames[site, 1] * point[1] + frames[site, 2] * point[2]


@leaf
def cosine_of(distance_km: float) -> float:
    return math.cos(min(distance_km / EARTH_RADIUS_KM, math.pi))


@leaf
def path_to(frames: Array, site: int, point: Vector) -> Vector:
    """Return the distance in km from a site to a point, and the sine and cosine of the bearing."""
    east = frames[site, 3] * point[0] + frames[site, 4] * point[1]
    north = frames[site, 6] * point[0] + frames[site, 7] * point[1] + frames[site, 8] * point[2]
    horizontal = math.sqrt(east * east + north * north)
    up = cosine_to(frames, site, point)
    if horizontal < 1e-12:
        return (0.0 if up > 0 else math.pi * EARTH_RADIUS_KM), 0.0, 1.0
    if up > 0.98:
        # The Taylor series of the arcsine is accurate to 2 cm within 1,270 km, and is several times faster.
        s = horizontal * horizontal
        arc = horizontal * (1 + s * (1 / 6 + s * (3 / 40 + s * (15 / 336 + s * 105 / 3456))))
    else:
        arc = math.acos(max(up, -1.0))
    return EARTH_RADIUS_KM * arc, east / horizontal, north / horizontal


@leaf
def bearing_deg(sine: float, cosine: float) -> float:
    degrees = math.degrees(math.atan2(sine, cosine))
    return degrees + 360 if degrees < 0 else degrees


@leaf
def travel(frames: Array, site: int, sine: float, cosine: float, distance_km: float) -> Vector:
    """Return the point at a distance from a site, on the bearing with this sine and cosine."""
    arc = distance_km / EARTH_RADIUS_KM
    up, horizontal = math.cos(arc), math.sin(arc)
    east, north = horizontal * sine, horizontal * cosine
    return (
        up * frames[site, 0] + east * frames[site, 3] + north * frames[site, 6],
        up * frames[site, 1] + east * frames[site, 4] + north * frames[site, 7],
        up * frames[site, 2] + north * frames[site, 8],
    )
