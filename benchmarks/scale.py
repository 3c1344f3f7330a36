"""Times the night study with ten times as many stations, using constructed copies scattered up to 2° away."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from am_engine import DEFAULT_SCENARIOS, Operation, load_scenario, study_night
from am_study.inputs.loading import built_in_ground, operations_of, read_inputs
from benchmarks.harness import peak_memory_gb, show, source_argument, timed


def _pairs(operations: Sequence[Operation]) -> int:
    """Count the pairs of a US station and a night operation on the same or a first-adjacent channel."""
    at_night = Counter(o.frequency_khz for o in operations if o.period == "night")
    stations = {o.facility_id: o.frequency_khz for o in operations if o.is_us}
    return sum(at_night[khz + offset] for khz in stations.values() for offset in (-10, 0, 10))


def main() -> None:
    operations, ground = operations_of(read_inputs([source_argument(__doc__)])), built_in_ground()
    scenarios = [load_scenario(name) for name in DEFAULT_SCENARIOS]
    shifts = np.random.default_rng(1).uniform(-2, 2, (997, 2))
    tenfold = list(operations)
    for copy in range(1, 10):
        for o in operations:
            north, east = shifts[o.facility_id * copy % 997]
            moved = {"latitude": o.latitude + north, "longitude": o.longitude + east}
            tenfold.append(
                replace(o, facility_id=o.facility_id + copy * 10**7, call_sign="CONSTRUCTED", **moved)
            )
    study_night(operations, ground, scenarios, [660])  # compile
    once_s, _ = timed(lambda: study_night(operations, ground, scenarios))
    tenfold_s, _ = timed(lambda: study_night(tenfold, ground, scenarios))
    show(f"night study of {len(tenfold):,} operations", tenfold_s, "s")
    show(
        "  time per pair, relative to the real station list",
        tenfold_s / _pairs(tenfold) / (once_s / _pairs(operations)),
        "x",
    )
    show("  peak memory", peak_memory_gb(), "GB")


if __name__ == "__main__":
    main()
