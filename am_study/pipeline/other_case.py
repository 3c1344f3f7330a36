"""Recalculates some channels of the published run in another case, without changing the run."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from am_engine import Case
from am_study.inputs.loading import flags_of
from am_study.pipeline.publish.provenance import provenance_in_case
from am_study.pipeline.publish.results import validate_results
from am_study.pipeline.study.job import study_in_process
from am_study.pipeline.study.whole_band import Study
from am_study.run.facade import Run
from am_study.run.selection import Selection
from am_study.settings import ServiceSettings
from warehouse.history import stored_inputs
from warehouse.publish import publish


@contextmanager
def in_other_case(run: Run, case: Case, selection: Selection) -> Iterator[Run]:
    """Yield a temporary run of the selected stations' channels, from the same inputs, with `case` as the primary case."""
    facility_ids = [station.facility_id for station in run.answers(selection).stations]
    query = """SELECT DISTINCT frequency_khz FROM answers.station_changes
        WHERE facility_id IN (SELECT unnest(?::BIGINT[])) ORDER BY 1"""
    frequencies_khz = [row["frequency_khz"] for row in run.rows(query, facility_ids)]
    cases = [case, *(other for other in run.cases if other.name != case.name)]
    inputs = stored_inputs(run.connection)
    service = ServiceSettings.model_validate_json(run.info.service_settings)
    study = Study(inputs, run.scenarios, frequencies_khz, service, cases)
    tables, _ = study.run(study_in_process, lambda stage, done: None)
    results = validate_results(tables, flags_of(inputs, is_narrowed=True))
    with tempfile.TemporaryDirectory() as folder:
        provenance = provenance_in_case(run.info, inputs, run.scenarios, cases, frequencies_khz)
        publish(Path(folder), inputs | results | provenance)
        with Run(Path(folder)) as recalculated:
            yield recalculated
