"""Builds the tables that record how a run was made."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import polars as pl

from am_engine import Case, Scenario
from am_engine.rules.register import register_rows
from am_study.caveat_rules import with_caveat
from am_study.caveats import RunFlags
from am_study.inputs.loading import flags_of
from am_study.inputs.people import entry_points_of, population_source
from am_study.operation.run_log import FAILURES, RunLog
from am_study.own_inputs import own_rules, own_sources
from am_study.pipeline.fingerprint import digest, run_fingerprint
from am_study.pipeline.plan.additions import ScenarioAddition
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.run_plan import RunPlan
from am_study.pipeline.plan.scope import scenario_option_values
from am_study.pipeline.publish.results import case_rows, scenario_rows
from am_study.run.records import RunInfo
from am_study.settings import ServiceSettings, UserSettings
from data_contracts.catalog import (
    CASES,
    CAVEATS,
    ENTRY_POINTS,
    FAILED_RUNS,
    RULES,
    RUNS,
    SCENARIOS,
    VALIDATION_RESULTS,
)
from data_contracts.frames import Frames, conform, frame_of
from data_contracts.service import AREA_NAMES, COUNTY_OUTLINES, OUTLINES, TOWNS
from ingest import builtin
from ingest.gazetteer import area_names
from ingest.towns import us_towns
from warehouse.layout import FORMAT_VERSION
from warehouse.store import Row


def _tables(run: Row, scenarios: Sequence[Scenario], cases: Sequence[Case]) -> Frames:
    """Build the provenance tables.

    They include towns, outlines and area names, so that exhibits need only the warehouse.
    """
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
        SCENARIOS.name: scenario_rows(scenarios, cases[0]),
        CASES.name: case_rows(cases),
        RULES.name: frame_of(RULES, register_rows()),
        TOWNS.name: us_towns(),
        OUTLINES.name: frame_of(OUTLINES, builtin.map_outlines()),
        COUNTY_OUTLINES.name: frame_of(COUNTY_OUTLINES, builtin.county_outlines()),
        AREA_NAMES.name: frame_of(AREA_NAMES, area_names()),
    }


def _with_caveats(tables: Frames, inputs: Frames, flags: RunFlags) -> Frames:
    """Add the caveats and the entry points, both of which depend on the inputs."""
    caveats = [{"caveat_code": str(code), "caveat": text} for code, text in flags.caveats]
    return tables | {
        RUNS.name: with_caveat(tables[RUNS.name], flags),
        CAVEATS.name: frame_of(CAVEATS, caveats),
        ENTRY_POINTS.name: frame_of(ENTRY_POINTS, entry_points_of(inputs).to_dicts()),
    }


def history_tables(data_dir: Path, tables: Frames) -> Frames:
    """Number the checks among a run's tables with that run, and add the failed runs in the log."""
    failures = [
        {
            "started_at": attempt.started_at.astimezone(UTC).replace(tzinfo=None),
            "action": attempt.action,
            "outcome": attempt.outcome,
            "error_message": attempt.messages[-1]
            if attempt.outcome == "failed" and attempt.messages
            else None,
        }
        for attempt in RunLog(data_dir).attempts()
        if attempt.outcome in FAILURES
    ]
    checks = tables[VALIDATION_RESULTS.name].with_columns(run_id=tables[RUNS.name]["run_id"].item())
    return {
        FAILED_RUNS.name: frame_of(FAILED_RUNS, failures),
        VALIDATION_RESULTS.name: conform(VALIDATION_RESULTS, checks),
    }


def provenance_tables(plan: RunPlan, inputs: Frames, previous: Frames) -> Frames:
    """Build the run's row in `runs`, and its scenarios, cases, rules, caveats and entry points."""
    scope, service = plan.scope, plan.settings.service
    flags = flags_of(inputs, is_narrowed=bool(scope.frequencies_khz))
    run = {
        "run_id": previous["runs"].sort("run_id")["run_id"][-1] + 1 if previous else 1,
        "fingerprint": plan.fingerprint,
        "command": plan.options.command(plan.data.snapshot),
        "options": plan.options.to_json(),
        "snapshot_id": plan.data.snapshot,
        "frequencies": ", ".join(map(str, scope.frequencies_khz)) or None,
        "is_sample": flags.is_sample,
        "has_own_inputs": bool(own_sources(inputs["sources"].to_dicts(), flags.is_sample)),
        "population_source": population_source(inputs),
        "service_settings": service.model_dump_json(),
        **service.model_dump(),
    }
    tables = _tables(run, scope.scenarios, scope.cases)
    swept = [scenario_rows(sweep.scenarios, sweep.case, sweep.name) for sweep in scope.sweeps if sweep.case]
    return _with_caveats(tables, inputs, flags) | {
        SCENARIOS.name: pl.concat([tables[SCENARIOS.name], *swept])
    }


def provenance_in_case(
    info: RunInfo,
    inputs: Frames,
    scenarios: Sequence[Scenario],
    cases: Sequence[Case],
    frequencies_khz: Sequence[int],
) -> Frames:
    """Build the provenance tables for some channels of a run, recalculated with another primary case."""
    narrowed = {"options": info.options.to_json(), "frequencies": ", ".join(map(str, frequencies_khz))}
    tables = _tables(vars(info) | narrowed, scenarios, cases)
    tables[RUNS.name] = tables[RUNS.name].with_columns(
        run_at=pl.lit(info.run_at), caveat=pl.lit(None, pl.String)
    )
    return _with_caveats(tables, inputs, flags_of(inputs, is_narrowed=True))


def _fingerprint_with(last: LastRun, scenarios: Sequence[Scenario], settings: UserSettings) -> str:
    """Return the run's fingerprint after scenarios are added.

    It matches the fingerprint of a full run with these scenarios only if that run would give the same results.
    """
    stored, frequencies_khz = last.info.fingerprint, last.info.options.frequencies_khz
    as_run = settings.model_copy(
        update={"service": ServiceSettings.model_validate_json(last.info.service_settings)}
    )
    if run_fingerprint(stored, [*last.scenarios, *last.cases], frequencies_khz, as_run) != stored:
        # The code or the settings have changed since, so the next run must not be skipped.
        return digest(stored, scenarios)
    return run_fingerprint(stored, [*scenarios, *last.cases], frequencies_khz, as_run)


def provenance_of_addition(last: LastRun, addition: ScenarioAddition, settings: UserSettings) -> Frames:
    """Build the provenance tables for a run after scenarios have been added to it."""
    scenarios = scenario_option_values(addition.scenarios, addition.files, last.info.options.scenarios)
    options = replace(last.info.options, scenarios=scenarios)
    changed = {
        "run_id": last.info.run_id + 1,
        "command": options.command(last.info.snapshot_id),
        "options": options.to_json(),
        "fingerprint": _fingerprint_with(last, addition.scenarios, settings),
    }
    return _tables(vars(last.info) | changed, addition.scenarios, last.cases)
