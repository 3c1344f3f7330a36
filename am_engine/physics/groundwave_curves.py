"""The groundwave curves of 47 CFR §73.184, for 100 mV/m at 1 km over uniform ground.

scripts/make_groundwave_curves.py generates the data from NTIA's LFMF model, at the frequency of each graph.
"""

import csv
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy

from am_engine.runtime.compiled import Array, leaf, routine
from am_engine.runtime.disk_cache import cached_array, digest_of

DATA = Path(__file__).parent / "data"
CURVES_FILE = DATA / "groundwave_curves.npz"
SEA_MS_M = 5000.0
CONDUCTIVITIES_MS_M = (0.1, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 40, 100, 200, SEA_MS_M)
LONGEST_KM = 5000.0
# Samples are evenly spaced in the square root of distance, so they are dense near the tower and a lookup needs no
# logarithm.
_SAMPLES = 4096
_SAMPLES_PER_ROOT_KM = (_SAMPLES - 1) / math.sqrt(LONGEST_KM)


class GraphBand(NamedTuple):
    graph: int
    low_khz: int
    high_khz: int
    computed_at_khz: int


GRAPH_BANDS = tuple(
    GraphBand(*map(int, row)) for row in list(csv.reader((DATA / "graph_bands.csv").read_text().split()))[1:]
)


def graph_number(frequency_khz: float) -> int:
    """Return the number of the §73.184 graph that covers a frequency from 525 to 1705 kHz."""
    if not 525 <= frequency_khz <= 1705:
        raise ValueError(f"{frequency_khz} kHz is outside the AM band")
    return next(band.graph for band in GRAPH_BANDS if frequency_khz <= band.high_khz + 5)


def conductivity_row(conductivity_ms_m: float) -> int:
    if conductivity_ms_m not in CONDUCTIVITIES_MS_M:
        raise ValueError(f"no curve for {conductivity_ms_m} mS/m; there are curves for {CONDUCTIVITIES_MS_M}")
    return CONDUCTIVITIES_MS_M.index(conductivity_ms_m)


def _resample_graph(number: int) -> Array:
    with np.load(CURVES_FILE) as stored:
        log_km = np.log(stored["distance_km"])
        log_field = stored["log_field"]
    sample_km = (np.arange(_SAMPLES + 1).clip(0.5) / _SAMPLES_PER_ROOT_KM) ** 2
    # Interpolate the loss beyond inverse distance, which is flat at the tower.
    loss = scipy.interpolate.PchipInterpolator(log_km, log_field[number - 1] + log_km, axis=1)
    curves = loss(np.log(sample_km).clip(log_km[0], log_km[-1])) - np.log(sample_km)
    return np.ascontiguousarray(np.minimum.accumulate(curves, axis=1), np.float32)


@cache
def _graph(number: int) -> Array:
    return cached_array(
        f"graph-{digest_of(CURVES_FILE.read_bytes())}-{number}", lambda: _resample_graph(number)
    )


def curves_for(frequency_khz: float) -> Array:
    """Return the natural logarithm of the field in mV/m, indexed by conductivity row and sample."""
    return _graph(graph_number(frequency_khz))


@leaf
def log_field_on(curves: Array, row: int, distance_km: float) -> float:
    position = math.sqrt(min(distance_km, LONGEST_KM)) * _SAMPLES_PER_ROOT_KM
    below = int(position)
    return curves[row, below] + (position - below) * (curves[row, below + 1] - curves[row, below])


@routine
def distance_on(curves: Array, row: int, log_field: float) -> float:
    """Return the distance in km at which a curve falls to this field, given as a natural logarithm."""
    near, far = 0, _SAMPLES - 1
    if log_field <= curves[row, far]:
        return LONGEST_KM
    while far - near > 1:
        middle = (near + far) // 2
        if curves[row, middle] > log_field:
            near = middle
        else:
            far = middle
    position = near + (curves[row, near] - log_field) / (curves[row, near] - curves[row, far])
    return (max(position, 0.0) / _SAMPLES_PER_ROOT_KM) ** 2
