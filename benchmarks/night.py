"""Times the national night study on one core and on two, and compares it with the simple per-pair implementation."""

import numpy as np

from am_engine import DEFAULT_SCENARIOS, load_scenario, study_night
from am_study.inputs.loading import built_in_ground, operations_of, read_inputs
from benchmarks.harness import peak_memory_gb, show, source_argument, timed
from tests.reference.plain_night import PlainNight

# Clear, foreign clear and regional channels, in adjacent groups, so that neighbors are shared as in a national study.
CHANNELS_KHZ = (680, 690, 700, 1270, 1280, 1290)


def main() -> None:
    operations, ground = operations_of(read_inputs([source_argument(__doc__)])), built_in_ground()
    scenarios = [load_scenario(name) for name in DEFAULT_SCENARIOS]
    study_night(operations, ground, scenarios, CHANNELS_KHZ)  # compile
    two_s, _ = timed(lambda: study_night(operations, ground, scenarios, threads=2), 3)
    one_s, _ = timed(lambda: study_night(operations, ground, scenarios, threads=1), 3)
    show("national night study, four scenarios, two cores", two_s, "s")
    show("  time on one core / time on two cores", one_s / two_s, "x")
    show("  peak memory", peak_memory_gb(), "GB")

    fast_s, tables = timed(lambda: study_night(operations, ground, scenarios, CHANNELS_KHZ, threads=2), 3)
    plain = PlainNight(operations, ground)
    plain_s, answers = timed(
        lambda: {(khz, s.name): plain.permitted_w(khz, s) for khz in CHANNELS_KHZ for s in scenarios}
    )
    show(f"plain per-pair NumPy on {len(CHANNELS_KHZ)} channels", plain_s, "s")
    show("  its time / the engine's time on the same channels", plain_s / fast_s, "x")
    engine_rows = (
        tables["night_power"].select("frequency_khz", "scenario", "facility_id", "permitted_w").rows()
    )
    differences_db = [
        abs(10 * np.log10((power_w + 0.01) / (answers[khz, name][facility] + 0.01)))
        for khz, name, facility, power_w in engine_rows
    ]
    show(f"  median difference of {len(differences_db):,} answers", float(np.median(differences_db)), "dB")
    show("  largest difference", max(differences_db), "dB")


if __name__ == "__main__":
    main()
