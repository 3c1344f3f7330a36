"""A reference calculation of FM service, by straight-line interpolation in the FCC's table of F(50,50) fields."""

import csv
import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from am_engine.runtime.compiled import Array


class FccCurves:
    """The FCC's table of field strength at 1 kW, by antenna height and distance."""

    def __init__(self, path: Path) -> None:
        by_height = defaultdict(dict)
        with path.open() as file:
            for row in csv.DictReader(file):
                if row["curve"] == "F(50,50)":
                    by_height[float(row["haat_m"])][float(row["distance_km"])] = float(
                        row["field_dbu_at_1kw"]
                    )
        self._heights_m = sorted(by_height)
        self._distances_km = sorted(by_height[self._heights_m[0]])
        self._fields_dbu = np.array([[by_height[h][d] for d in self._distances_km] for h in self._heights_m])

    def contour_km(self, erp_kw: float, haat_m: float | None) -> float:
        """Return the 60 dBu distance."""
        height_m = min(max(haat_m or 0, 30), 1600)
        position = np.interp(math.log(height_m), np.log(self._heights_m), range(len(self._heights_m)))
        lower = min(int(position), len(self._heights_m) - 2)
        weight = position - lower
        at_1_kw = (1 - weight) * self._fields_dbu[lower] + weight * self._fields_dbu[lower + 1]
        fields_dbu = at_1_kw + 10 * math.log10(erp_kw)
        return math.exp(np.interp(-60, -fields_dbu, np.log(self._distances_km)))


def haversine_km(lat: float, lon: float, other_lat: Array, other_lon: Array) -> Array:
    lat, lon, other_lat, other_lon = map(np.radians, (lat, lon, other_lat, other_lon))
    chord = (
        np.sin((other_lat - lat) / 2) ** 2
        + np.cos(lat) * np.cos(other_lat) * np.sin((other_lon - lon) / 2) ** 2
    )
    return 2 * 6371 * np.arcsin(np.sqrt(chord))


def fm_services(curves: FccCurves, table: Path, lat: Array, lon: Array, radius_pct: int) -> Array:
    """Count the full-service stations in an FM table whose contours, scaled to `radius_pct`, enclose each place."""
    counts = np.zeros(len(lat), int)
    with table.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["service"] != "FM":
                continue
            distances_km = haversine_km(float(row["latitude"]), float(row["longitude"]), lat, lon)
            if distances_km.min() < 150:
                radius_km = curves.contour_km(float(row["erp_kw"]), float(row["haat_m"] or 0))
                counts += distances_km < radius_km * radius_pct / 100
    return counts
