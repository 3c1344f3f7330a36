"""The time of each national study alone, of a 50-scenario sweep, and of a refresh with one changed station."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl

from am_engine import DEFAULT_SCENARIOS, Ground, Operation, load_scenario, study_power
from am_engine.sweep import load_sweep
from benchmarks.harness import show, source_argument, timed
from data_contracts.frames import Frames
from flows.batches import batches_of
from flows.steps.channel_cache import ChannelCache
from flows.steps.loading import built_in_ground, operations_of, read_inputs
from flows.steps.settings import Service
from flows.steps.studies import Plan, Study

SWEEP = Path(__file__).parent.parent / "examples" / "contours.toml"


def _without_prefect(
    operations: Sequence[Operation], ground: Ground, plan: Plan, frequencies_khz: list[int]
) -> Iterator[tuple[int, Frames]]:
    studier = plan.studier(operations, ground)
    for batch_khz in batches_of(frequencies_khz, plan.channels_a_batch):
        yield len(batch_khz), studier(batch_khz, None)


def _seconds(study: Study, cache: ChannelCache | None = None) -> float:
    return timed(lambda: study.run(_without_prefect, lambda stage, done: None, cache))[0]


def main() -> None:
    inputs, scenarios = (
        read_inputs([source_argument(__doc__)]),
        [load_scenario(name) for name in DEFAULT_SCENARIOS],
    )
    operations = operations_of(inputs)
    full = Study(inputs, scenarios, sorted({o.frequency_khz for o in operations if o.is_us}), Service())
    _seconds(replace(full, frequencies_khz=[660]))  # compile
    for name in ("night", "day", "critical_hours", "twilight"):
        show(
            f"{name} alone, four scenarios",
            timed(partial(study_power, operations, built_in_ground(), scenarios, studies=[name]))[0],
            "s",
        )

    with tempfile.TemporaryDirectory() as scratch:
        full_s = _seconds(full, ChannelCache(Path(scratch)))
        show("every study, with service and totals", full_s, "s")
        doubled = pl.when(call_sign="WUMY").then(2 * pl.col("power_w")).otherwise("power_w")
        changed = inputs | {"operations": inputs["operations"].with_columns(power_w=doubled)}
        show(
            "  after a change to WUMY, over that",
            _seconds(replace(full, inputs=changed), ChannelCache(Path(scratch))) / full_s,
            "x",
        )

    swept = load_sweep(SWEEP)
    first_s, all_s = (
        _seconds(replace(full, scenarios=[scenarios[0], *swept[:count]], detail=False))
        for count in (1, len(swept))
    )
    show(f"a sweep of {len(swept)} scenarios, night power and service", all_s, "s")
    show("  each further scenario over the first", (all_s - first_s) / (len(swept) - 1) / first_s, "x")


if __name__ == "__main__":
    main()
