"""The tables that say how a run was made."""

from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import polars as pl

from am_engine import Case, Scenario
from am_engine.rules.register import register_rows
from am_study.caveats import with_caveat
from am_study.inputs.loading import circumstances_of
from am_study.inputs.people import entry_points_of, population_source
from am_study.own_inputs import own_rules, own_tables
from am_study.pipeline.fingerprint import digest, run_fingerprint
from am_study.pipeline.plan.additions import Addition
from am_study.pipeline.plan.last_run import option_values
from am_study.pipeline.plan.run_plan import RunPlan
from am_study.pipeline.plan.scope import scenario_words
from am_study.pipeline.publish.results import case_rows, scenario_rows
from am_study.pipeline.request import RunRequest
from am_study.run.published import PublishedRun
from am_study.settings import UserSettings
from data_contracts.catalogue import CASES, ENTRY_POINTS, RULES, RUNS, SCENARIOS
from data_contracts.frames import Frames, frame_of
from data_contracts.service import AREA_NAMES, COUNTY_OUTLINES, OUTLINES, TOWNS
from ingest import builtin
from ingest.gazetteer import area_names
from ingest.towns import us_towns
from warehouse.layout import FORMAT_VERSION
from warehouse.store import Row


def _tables(run: Row, scenarios: Sequence[Scenario], cases: Sequence[Case]) -> Frames:
    """With the towns, outlines and names, so that exhibits need only the warehouse."""
    stamp = {
        "run_at": datetime.now(UTC).replace(tzinfo=None),
        "version": version("daytimer"),
        "format_version": FORMAT_VERSION,
        "leading_case": cases[0].name,
        "has_own_inputs": bool(own_rules([s.name for s in scenarios], [c.name for c in cases]))
        or run["has_own_inputs"],
    }
    return {
        RUNS.name: frame_of(RUNS, [run | stamp]),
        SCENARIOS.name: scenario_rows(scenarios, cases[0], is_swept=False),
        CASES.name: case_rows(cases),
        RULES.name: frame_of(RULES, register_rows()),
        TOWNS.name: us_towns(),
        OUTLINES.name: frame_of(OUTLINES, builtin.map_outlines()),
        COUNTY_OUTLINES.name: frame_of(COUNTY_OUTLINES, builtin.county_outlines()),
        AREA_NAMES.name: frame_of(AREA_NAMES, area_names()),
    }


def provenance_tables(plan: RunPlan, inputs: Frames, previous: Frames) -> Frames:
    """The run's row, scenarios, cases and rules."""
    scope, service = plan.scope, plan.settings.service
    circumstances = circumstances_of(inputs, is_narrowed=bool(scope.frequencies_khz))
    run = {
        "run_id": previous["runs"].sort("run_id")["run_id"][-1] + 1 if previous else 1,
        "fingerprint": plan.fingerprint,
        "command": plan.command,
        "snapshot_id": plan.data.snapshot,
        "frequencies": ", ".join(map(str, scope.frequencies_khz)) or None,
        "is_sample": circumstances.is_sample,
        "has_own_inputs": bool(own_tables(inputs["sources"].to_dicts(), circumstances.is_sample)),
        "population_source": population_source(inputs),
        "service_settings": service.model_dump_json(),
        **service.model_dump(),
    }
    tables = _tables(run, scope.scenarios, scope.cases)
    swept = [
        scenario_rows(sweep.scenarios, sweep.case, is_swept=True) for sweep in scope.sweeps if sweep.case
    ]
    return tables | {
        SCENARIOS.name: pl.concat([tables[SCENARIOS.name], *swept]),
        RUNS.name: with_caveat(tables[RUNS.name], circumstances),
        ENTRY_POINTS.name: frame_of(ENTRY_POINTS, entry_points_of(inputs).to_dicts()),
    }


def _fingerprint_with(run: PublishedRun, scenarios: Sequence[Scenario], settings: UserSettings) -> str:
    """The fingerprint of a whole run with these scenarios, if the added results are the same as that run's."""
    stored, as_run = run.row["fingerprint"], settings.model_copy(update={"service": run.service})
    if run_fingerprint(stored, [*run.scenarios, *run.cases], run.narrowed_to_khz, as_run) != stored:
        # The code or the settings have changed since, so the next run must not be skipped.
        return digest(stored, scenarios)
    return run_fingerprint(stored, [*scenarios, *run.cases], run.narrowed_to_khz, as_run)


def provenance_of_addition(run: PublishedRun, addition: Addition, settings: UserSettings) -> Frames:
    """The run's row, scenarios, cases and rules, once scenarios have been added to it."""
    command = run.row["command"]
    request = RunRequest(
        sources=tuple(map(Path, option_values(command, "source"))),
        frequencies_khz=run.narrowed_to_khz,
        scenarios=scenario_words(addition.scenarios, addition.files, option_values(command, "scenario")),
        snapshot=run.row["snapshot_id"],
        listenable_mv_m=run.service.listenable_mv_m if option_values(command, "listenable") else None,
        cases=tuple(option_values(command, "case")),
    )
    row = {
        "run_id": run.row["run_id"] + 1,
        "command": request.command(),
        "fingerprint": _fingerprint_with(run, addition.scenarios, settings),
        "service_settings": run.service.model_dump_json(),
    }
    return _tables(run.row | row, addition.scenarios, run.cases)
