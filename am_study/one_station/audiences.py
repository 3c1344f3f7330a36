"""Recalculates the audiences of selected stations in the published run, counting each person once."""

from collections.abc import Sequence

import polars as pl

from am_engine import Case
from am_engine.studies.common.band import REACH_KHZ, Band
from am_engine.studies.power import power_tables
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.study import count_distinct_people
from am_study.inputs.loading import critical_curves_of, operations_of
from am_study.inputs.people import places_of
from am_study.one_station.workbench import workbench
from am_study.run.stored import StoredRun
from warehouse.store import Row

# The study that fills each table.
_POWERS = {"night_power": "night_power", "night_cases": "cases", "day_power": "day"}
_CRITICAL = {"critical_hours": "critical_hours"}


def powers_near(
    run: StoredRun, frequencies_khz: set[int], cases: Sequence[Case], with_critical: bool = False
) -> pl.DataFrame:
    """Return the powers of the stations that gain.

    They are read from the run if it has them, and otherwise calculated.
    """
    studies = _POWERS | (_CRITICAL if with_critical else {})
    # A run in another case keeps the published run's options, so its channels are read from `frequencies`.
    narrowed_to_khz = [int(khz) for khz in run.info.frequencies.split(",")] if run.info.frequencies else []
    if cases[0] == run.cases[0] and frequencies_khz <= set(narrowed_to_khz or frequencies_khz):
        parameters = sorted(frequencies_khz), [scenario.name for scenario in run.scenarios]
        tables = {
            name: run.frame(f"FROM {name} WHERE frequency_khz IN ? AND scenario IN ?", *parameters)
            for name in studies
        }
    else:
        # When stations raise day power together, each limit also depends on the channels beyond the adjacent ones.
        bench = workbench(run)
        band = bench.band(
            {khz + offset for khz in frequencies_khz for offset in (-REACH_KHZ, REACH_KHZ)}, with_homes=True
        )
        tables = power_tables(
            band,
            run.scenarios,
            frequencies_khz,
            None,
            studies.values(),
            critical_curves_of(bench.inputs),
            cases,
        )
    return powers_after_gains({name: table for name, table in tables.items() if table.height}, cases[0].name)


def count_once(run: StoredRun, facility_ids: Sequence[int]) -> list[Row]:
    """Count the people who gain or lose service from any of these stations in the primary case, once each."""
    bench = workbench(run)
    channels_khz = set(
        bench.inputs["operations"].filter(pl.col("facility_id").is_in(facility_ids))["frequency_khz"]
    )
    channels_khz &= set(run.info.options.frequencies_khz or channels_khz)
    near_khz = {khz + offset for khz in channels_khz for offset in (-10, 0, 10)}
    plan = ServicePlan(
        run.scenarios,
        places_of(bench.inputs),
        **bench.service.model_dump(),
        cases=run.cases[:1],
        powers=powers_near(run, near_khz, run.cases[:1], with_critical=True),
        only_facility_ids=frozenset(facility_ids),
    )
    return count_distinct_people(
        Band(operations_of(bench.inputs), bench.ground), plan, channels_khz
    ).to_dicts()
