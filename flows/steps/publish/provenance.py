"""The tables that say how a run was made."""

from datetime import UTC, datetime
from importlib.metadata import version

from am_engine.rules.register import register_rows
from data_contracts.catalogue import CASES, RULES, RUNS, SCENARIOS
from data_contracts.frames import Frames, frame_of
from data_contracts.service import OUTLINES, TOWNS
from flows.steps.publish.results import case_rows, scenario_rows
from flows.steps.read.loading import circumstances_of
from flows.steps.read.run_plan import RunPlan
from flows.steps.study.people import population_source
from ingest import builtin
from ingest.towns import us_towns
from warehouse.caveats import with_caveat
from warehouse.layout import FORMAT_VERSION


def provenance_tables(plan: RunPlan, inputs: Frames, previous: Frames) -> Frames:
    """The run's row, scenarios, cases and rules; and the towns and outlines, so that exhibits need only the warehouse."""
    request, service = plan.request, plan.settings.service
    circumstances = circumstances_of(inputs, is_narrowed=bool(request.frequencies_khz))
    run = {
        "run_id": previous["runs"].sort("run_id")["run_id"][-1] + 1 if previous else 1,
        "run_at": datetime.now(UTC).replace(tzinfo=None),
        "version": version("daytimer"),
        "format_version": FORMAT_VERSION,
        "fingerprint": plan.fingerprint,
        "command": request.command(),
        "snapshot_id": request.snapshot,
        "frequencies": ", ".join(map(str, request.frequencies_khz)) or None,
        "is_sample": circumstances.is_sample,
        "population_source": population_source(inputs),
        "service_settings": service.model_dump_json(),
        **service.model_dump(),
    }
    return {
        RUNS.name: with_caveat(frame_of(RUNS, [run]), circumstances),
        SCENARIOS.name: scenario_rows(plan.scenarios, is_swept=False),
        CASES.name: case_rows(plan.cases),
        RULES.name: frame_of(RULES, register_rows()),
        TOWNS.name: us_towns(),
        OUTLINES.name: frame_of(OUTLINES, builtin.map_outlines()),
    }
