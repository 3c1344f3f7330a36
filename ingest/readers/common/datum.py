"""Converts NAD27 coordinates to NAD83. The transforms are named, since pyproj would otherwise fall back silently."""

from functools import cache
from typing import Any

import lazy_loader

# EPSG's three-parameter shifts to WGS 84, good to about 10 m; WGS 84 is within 2 m of NAD83.
_CONTIGUOUS_US = 1173
_ALASKA = 1176
_CANADA = 1172
_MEXICO = 1187
# These were never on NAD27. Their local datums are under 500 m from NAD83, and are left as they are.
_ISLANDS = ("HI", "PR", "VI", "GU", "MP", "AS")


@cache
def _transformer(epsg_code: int) -> Any:
    return lazy_loader.load("pyproj").Transformer.from_pipeline(
        f"urn:ogc:def:coordinateOperation:EPSG::{epsg_code}"
    )


def nad83(latitude: float, longitude: float, country: str | None, state: str | None) -> tuple[float, float]:
    """Convert a NAD27 site to NAD83 degrees. It is returned unchanged where no transform applies."""
    if state in _ISLANDS:
        us_code = None
    elif state == "AK":
        us_code = _ALASKA
    else:
        us_code = _CONTIGUOUS_US
    epsg_code = {"US": us_code, "CA": _CANADA, "MX": _MEXICO}.get(country or "")
    if epsg_code is None or abs(latitude) > 90 or abs(longitude) > 180:
        return latitude, longitude
    return _transformer(epsg_code).transform(latitude, longitude)
