"""Compares groundwave with NTIA's LFMF called point by point, and skywave with a bare loop of its math functions."""

import math

import numpy as np

from am_engine import Operation
from am_engine.physics.emitters import pack
from am_engine.physics.groundwave_curves import conductivity_row, curves_for, log_field_on
from am_engine.physics.skywave import DOMESTIC_10, skywave_fields_mv_m
from am_engine.runtime.compiled import Array, kernel
from benchmarks.harness import show, timed
from scripts.make_groundwave_curves import lfmf_field_mv_m


@kernel
def _bare_loop(values: Array) -> float:
    """Evaluate only the math of a skywave path: arccosine, arcsine, tangent, arctangent, exponential and five roots."""
    total = 0.0
    for x in values:
        arc = math.acos(x) + math.sqrt(x) + math.sqrt(x + 1) + math.sqrt(x + 2)
        total += math.atan(0.01 / math.tan(arc / 20)) + math.sqrt(math.exp(-math.asin(x) - math.sqrt(arc)))
    return total


@kernel
def _fields_mv_m(curves: Array, row: int, distances_km: Array) -> Array:
    return np.array([math.exp(log_field_on(curves, row, distance_km)) for distance_km in distances_km])


def main() -> None:
    rng = np.random.default_rng(1)
    distances_km = np.exp(rng.uniform(0, math.log(500), 20_000))
    ground = curves_for(1000), conductivity_row(8)
    _fields_mv_m(*ground, distances_km)
    slow_s, lfmf_mv_m = timed(lambda: [lfmf_field_mv_m(1000, 8, distance_km) for distance_km in distances_km])
    fast_s, engine_mv_m = timed(lambda: _fields_mv_m(*ground, distances_km), 5)
    show("groundwave: LFMF's time / the engine's, 20,000 distances", slow_s / fast_s, "x")
    show("  largest difference", np.abs(20 * np.log10(engine_mv_m / lfmf_mv_m)).max(), "dB")

    sites = zip(rng.uniform(26, 49, 1500), rng.uniform(-123, -70, 1500), strict=True)
    emitters = pack(
        [Operation(k, "INVENTED", "night", 1000, "B", 1000, *site) for k, site in enumerate(sites)]
    )
    rows = np.arange(1500)
    points = np.ascontiguousarray(emitters.frames[:, :3])
    values = rng.uniform(0.7, 0.99, len(rows) ** 2)
    skywave_s, _ = timed(lambda: skywave_fields_mv_m(emitters, rows, points, DOMESTIC_10), 4)
    floor_s, _ = timed(lambda: _bare_loop(values), 4)
    show("skywave paths per second, one core", len(values) / skywave_s / 1e6, "million")
    show("  the bare loop", len(values) / floor_s / 1e6, "million")
    show("  the engine's time / the bare loop's", skywave_s / floor_s, "x")


if __name__ == "__main__":
    main()
