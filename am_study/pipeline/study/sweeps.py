"""Studies a sweep's scenarios so that their results can be stored with the published run's."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from am_engine import Case, Scenario, ScenarioError, load_scenario
from am_engine.rules.sweep import SweepFile
from am_study.console import StageCallback
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.study.job import Batches
from am_study.pipeline.study.whole_band import Study
from data_contracts.frames import Frames


def scenarios_replaced(sweep: SweepFile, last: LastRun, path: Path) -> list[str]:
    """Return the scenario names of any earlier sweep with the same name.

    Raises ScenarioError if the sweep reuses the name of any other scenario.
    """
    replaced = []
    others = {scenario.name for scenario in last.scenarios}
    for stored in last.sweeps:
        names = [scenario.name for scenario in stored.scenarios]
        if stored.name == sweep.name:
            replaced = names
        else:
            others.update(names)
    if duplicates := others & {scenario.name for scenario in sweep.scenarios}:
        raise ScenarioError(
            f"{path}: the warehouse already has a scenario {min(duplicates)}; choose another `name`"
        )
    return replaced


def _without_current(tables: Frames) -> Frames:
    """Return the rows that belong to a scenario other than `current`."""
    return {
        name: frame.filter(pl.col("scenario") != "current")
        for name, frame in tables.items()
        if "scenario" in frame.columns
    }


def _with_own_baseline(tables: Frames) -> Frames:
    """Measure gains from `current` in the sweep's own case, for a sweep that does not use the run's primary case."""
    if "night_power" not in tables:
        return tables
    powers = tables["night_power"]
    today = powers.filter(scenario="current").select("facility_id", today_w="permitted_w")
    baseline_w = pl.coalesce("baseline_w", "today_w")
    return tables | {"night_power": powers.join(today, "facility_id").with_columns(baseline_w=baseline_w)}


def study_sweep(
    run: Study, swept: Sequence[Scenario], case: Case, batches: Batches, report: StageCallback
) -> Frames:
    """Study a sweep in one case, using a run's inputs, channels and service settings, and return its result tables."""
    # Gains are measured from `current`, so it is studied again, though not stored again.
    tables = run.run_sweep([load_scenario("current"), *swept], case, batches, report)
    return _without_current(tables if case == run.cases[0] else _with_own_baseline(tables))
