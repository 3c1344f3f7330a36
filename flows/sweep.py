"""The flow that studies a grid of scenarios on the published run's inputs, and adds them to the warehouse."""

from functools import partial
from pathlib import Path

import polars as pl
from prefect import flow

from am_engine import ScenarioError, load_scenario
from am_engine.sweep import load_sweep
from flows.batches import study_here, study_on_dask
from flows.steps.console import progress
from flows.steps.loading import circumstances_of
from flows.steps.results import scenario_rows, validate_results
from flows.steps.settings import Service
from flows.steps.studies import Study
from warehouse.history import stored_inputs
from warehouse.publish import add_scenarios, writer_lock
from warehouse.store import latest_run, open_warehouse, rows


@flow(name="daytimer-sweep", persist_result=False)
def sweep_flow(data_dir: Path, sweep_file: Path, dask: str | None = None) -> str:
    """Replace any earlier sweep of the same name, and give that name."""
    swept = load_sweep(sweep_file)
    with writer_lock(data_dir), progress() as report:
        with open_warehouse(data_dir) as connection:
            inputs, run = stored_inputs(connection), latest_run(connection)
            present = rows(connection, "SELECT scenario, citation FROM scenarios")
            studied = rows(
                connection, "SELECT DISTINCT frequency_khz FROM operations WHERE country = 'US' ORDER BY 1"
            )
        replaced = [row["scenario"] for row in present if row["citation"] == swept[0].citation]
        if taken := {row["scenario"] for row in present} - set(replaced) & {
            scenario.name for scenario in swept
        }:
            raise ScenarioError(
                f"{sweep_file}: the warehouse already has a scenario {min(taken)}; set another `name`"
            )
        chosen = (
            sorted(set(map(int, run["frequencies"].split(","))))
            if run["frequencies"]
            else [r["frequency_khz"] for r in studied]
        )
        study = Study(
            inputs,
            [load_scenario("current"), *swept],
            chosen,
            Service.model_validate_json(run["service_settings"]),
            detail=False,
        )
        found, _ = study.run(partial(study_on_dask, dask) if dask else study_here, report)
        report("Checking the results", 0.8)
        new = {
            name: frame.filter(pl.col("scenario") != "current")
            for name, frame in found.items()
            if "scenario" in frame.columns
        }
        results = validate_results(new, circumstances_of(inputs, bool(run["frequencies"])))
        report("Publishing", 0.95)
        add_scenarios(data_dir, results | {"scenarios": scenario_rows(swept, is_swept=True)}, replaced)
    return swept[0].citation.removeprefix("sweep ")
