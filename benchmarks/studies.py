"""Times each national study alone, a 50-scenario sweep, and a refresh with one changed station."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl

from am_engine import study_power
from am_engine.rules.sweep import load_sweep
from am_study.inputs.loading import built_in_ground, operations_of
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.job import study_in_process
from benchmarks.harness import show, source_argument, timed
from benchmarks.whole_study import national_study, no_report, study_s

SWEEP = Path(__file__).parent.parent / "examples" / "contours.toml"


def main() -> None:
    full = national_study(source_argument(__doc__))
    inputs, scenarios = full.inputs, full.scenarios
    operations = operations_of(inputs)
    study_s(replace(full, frequencies_khz=[660]))  # compile
    for name in ("night", "day", "critical_hours", "twilight"):
        show(
            f"{name} alone, four scenarios",
            timed(partial(study_power, operations, built_in_ground(), scenarios, studies=[name]))[0],
            "s",
        )

    with tempfile.TemporaryDirectory() as scratch:
        full_s = study_s(full, ChannelCache(Path(scratch)))
        show("every study and case, with service and totals", full_s, "s")
        doubled = pl.when(call_sign="WUMY").then(2 * pl.col("power_w")).otherwise("power_w")
        changed = inputs | {"operations": inputs["operations"].with_columns(power_w=doubled)}
        show(
            "  after a change to WUMY, relative to the full study",
            study_s(replace(full, inputs=changed), ChannelCache(Path(scratch))) / full_s,
            "x",
        )

    swept = load_sweep(SWEEP).scenarios
    first_s, all_s = (
        timed(
            partial(
                full.run_sweep, [scenarios[0], *swept[:count]], full.cases[0], study_in_process, no_report
            )
        )[0]
        for count in (1, len(swept))
    )
    show(f"a sweep of {len(swept)} scenarios, night power and service", all_s, "s")
    show(
        "  each additional scenario, relative to the first",
        (all_s - first_s) / (len(swept) - 1) / first_s,
        "x",
    )


if __name__ == "__main__":
    main()
