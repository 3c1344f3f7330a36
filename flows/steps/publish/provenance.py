"""The tables that say how a run was made."""

from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Case, Scenario
from am_engine.rules.register import register_rows
from data_contracts.catalogue import CASES, ENTRY_POINTS, RULES, RUNS, SCENARIOS
from data_contracts.frames import Frames, frame_of
from data_contracts.service import AREA_NAMES, COUNTY_OUTLINES, OUTLINES, TOWNS
from flows.steps.one_station.published import PublishedRun
from flows.steps.own_inputs import own_rules, own_tables
from flows.steps.publish.results import case_rows, scenario_rows
from flows.steps.read.loading import circumstances_of
from flows.steps.read.run_plan import RunPlan
from flows.steps.study.people import entry_points_of, population_source
from ingest import builtin
from ingest.gazetteer import area_names
from ingest.towns import us_towns
from warehouse.caveats import with_caveat
from warehouse.layout import FORMAT_VERSION
from warehouse.shell import command_line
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
    request, service = plan.request, plan.settings.service
    circumstances = circumstances_of(inputs, is_narrowed=bool(request.frequencies_khz))
    run = {
        "run_id": previous["runs"].sort("run_id")["run_id"][-1] + 1 if previous else 1,
        "fingerprint": plan.fingerprint,
        "command": request.command(),
        "snapshot_id": request.snapshot,
        "frequencies": ", ".join(map(str, request.frequencies_khz)) or None,
        "is_sample": circumstances.is_sample,
        "has_own_inputs": bool(own_tables(inputs["sources"].to_dicts(), circumstances.is_sample)),
        "population_source": population_source(inputs),
        "service_settings": service.model_dump_json(),
        **service.model_dump(),
    }
    tables = _tables(run, plan.scenarios, plan.cases)
    return tables | {
        RUNS.name: with_caveat(tables[RUNS.name], circumstances),
        ENTRY_POINTS.name: frame_of(ENTRY_POINTS, entry_points_of(inputs).to_dicts()),
    }


def provenance_of_addition(run: PublishedRun, scenarios: Sequence[Scenario], files: Sequence[str]) -> Frames:
    """The same once scenarios are added. The fingerprint stays, so a refresh that finds nothing new keeps them."""
    command = run.row["command"]
    names = [
        *(DEFAULT_SCENARIOS[1:] if " --scenario " not in command else ()),
        *(Path(f).name for f in files),
    ]
    flags = command_line([word for name in names for word in ("--scenario", name)])
    row = {
        "run_id": run.row["run_id"] + 1,
        "command": f"{command} {flags}",
        "service_settings": run.service.model_dump_json(),
    }
    return _tables(run.row | row, scenarios, run.cases)
