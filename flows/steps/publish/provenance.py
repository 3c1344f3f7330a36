"""The tables that say how a run was made."""

from datetime import UTC, datetime
from importlib.metadata import version

from data_contracts.catalogue import CASES, RUNS, SCENARIOS
from data_contracts.frames import Frames, frame_of
from data_contracts.service import OUTLINES, TOWNS
from flows.request import RunRequest
from flows.steps.publish.results import case_rows, scenario_rows
from flows.steps.study.people import population_source
from flows.steps.study.whole_band import Study
from ingest import builtin
from ingest.towns import us_towns
from warehouse.caveats import Circumstances, with_caveat
from warehouse.store import FORMAT_VERSION


def provenance_tables(
    request: RunRequest, study: Study, circumstances: Circumstances, *, run_id: int, fingerprint: str
) -> Frames:
    """The run's row, its scenarios and its cases; and the towns and outlines, so that exhibits need only the warehouse."""
    run = {
        "run_id": run_id,
        "run_at": datetime.now(UTC).replace(tzinfo=None),
        "version": version("daytimer"),
        "format_version": FORMAT_VERSION,
        "fingerprint": fingerprint,
        "command": request.command(),
        "snapshot_id": request.snapshot,
        "frequencies": ", ".join(map(str, request.frequencies_khz)) or None,
        "is_sample": circumstances.is_sample,
        "population_source": population_source(study.inputs),
        "service_settings": study.service.model_dump_json(),
        **study.service.model_dump(),
    }
    return {
        RUNS.name: with_caveat(frame_of(RUNS, [run]), circumstances),
        SCENARIOS.name: scenario_rows(study.scenarios, is_swept=False),
        CASES.name: case_rows(study.cases),
        TOWNS.name: us_towns(),
        OUTLINES.name: frame_of(OUTLINES, builtin.map_outlines()),
    }
