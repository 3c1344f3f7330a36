"""The service contour of an FM station, by the F(50,50) curves of 47 CFR §73.333.

The contour is treated as a circle. Terrain and directional antennas are ignored, which overstates service in mountains.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval2d
from numpy.typing import ArrayLike

from am_engine.physics.geodesy import EARTH_RADIUS_KM
from am_engine.runtime.compiled import Array

# §73.14 counts FM service at 1 mV/m.
SERVICE_LEVEL_DBU = 60.0
# The curves are drawn for this range of heights.
_MIN_HAAT_M = 30.0
_MAX_HAAT_M = 1600.0
_MIN_ERP_KW = 0.001
_MAX_ERP_KW = 500.0
# These give log10 of the 60 dBu distance in km. The row is the power of log10(ERP / 1 kW), and the column is the power
# of log10(HAAT / 100 m). They come from scripts/fit_fm_contour.py.
_COEFFICIENTS = (
    (1.26336, 0.485351, -0.0254036, 0.0544606, 0.0268767, -0.0858143, 0.0217878),
    (0.248168, -0.0335929, -0.0417478, 0.00186741, 0.0400502, -0.0336485, 0),
    (-0.00346058, -0.0137065, -0.0074057, -0.00175806, 0.0029311, 0, 0),
    (-0.00391458, 0.00105303, 0.00350052, 0.00424676, 0, 0, 0),
    (-0.00130207, -0.000177044, -0.000166659, 0, 0, 0, 0),
    (0.000191397, -0.000221189, 0, 0, 0, 0, 0),
    (9.44563e-05, 0, 0, 0, 0, 0, 0),
)


def fm_contour_km(erp_kw: ArrayLike, haat_m: ArrayLike, level_dbu: float = SERVICE_LEVEL_DBU) -> Array:
    """Return the distance to an FM station's F(50,50) contour.

    Parameters
    ----------
    erp_kw : array_like
        Effective radiated power.
    haat_m : array_like
        Height above average terrain. A height that is NaN or under 30 m is taken as 30 m, and one over 1,600 m as
        1,600 m.
    level_dbu : float, default 60
        The field strength of the contour.

    Returns
    -------
    numpy.ndarray
        The distance in km.

    Notes
    -----
    The formula is a polynomial fit to Figure 1 of 47 CFR §73.333. At 60 dBu it is within 3% or 0.5 km of the curves
    from 1 W to 500 kW. A power outside that range is taken as the nearer end of it, except that zero power has no
    contour.
    """
    # The field is proportional to the square root of power, so any contour is the 60 dBu contour of another power.
    equivalent_kw = np.asarray(erp_kw, float) * 10 ** ((SERVICE_LEVEL_DBU - level_dbu) / 10)
    height_m = np.clip(np.nan_to_num(np.asarray(haat_m, float)), _MIN_HAAT_M, _MAX_HAAT_M)
    log_power, log_height = np.broadcast_arrays(
        np.log10(np.clip(equivalent_kw, _MIN_ERP_KW, _MAX_ERP_KW)), np.log10(height_m / 100)
    )
    return np.where(equivalent_kw > 0, 10 ** polyval2d(log_power, log_height, _COEFFICIENTS), 0.0)


def count_contours(points: Array, sites: Array, radii_km: Array) -> Array:
    """Return the number of circular contours that enclose each point. Points and sites are unit vectors."""
    # With the points sorted by latitude, each contour needs to test only the band of latitudes that it spans.
    order = np.argsort(points[:, 2])
    sorted_points = points[order]
    latitudes_rad = np.arcsin(sorted_points[:, 2])
    counts = np.zeros(len(points), np.int64)
    for site, radius_rad in zip(sites, radii_km / EARTH_RADIUS_KM, strict=True):
        site_latitude_rad = np.arcsin(site[2])
        band = slice(
            *np.searchsorted(latitudes_rad, [site_latitude_rad - radius_rad, site_latitude_rad + radius_rad])
        )
        counts[band] += sorted_points[band] @ site > np.cos(radius_rad)
    return counts[np.argsort(order)]
