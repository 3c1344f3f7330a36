"""The study as Prefect tasks: batches of channels, then the national totals."""

from collections.abc import Sequence

import polars as pl

from am_engine import Ground, Operation, Scenario
from am_engine.studies.situations import ServiceQuestion
from am_engine.studies.totals import alert_sources, net_by_area
from am_engine.studies.whole import StudyPlan, joined, study_all
from data_contracts.frames import Frames
from flows.console import Report
from flows.loading import critical_curves_of, ground_of, operations_of
from flows.people import net_service, peps_of, places_of
from flows.settings import Service
from flows.steps import step

# Prefect's temporary server copes badly with hundreds of tasks, so channels go in batches.
_CHANNELS_A_TASK = 30


@step
def study_channels(
    operations: list[Operation], ground: Ground, plan: StudyPlan, frequencies_khz: list[int]
) -> Frames:
    return study_all(operations, ground, plan, frequencies_khz)


@step
def count_totals(inputs: Frames, served: pl.DataFrame, question: ServiceQuestion) -> Frames:
    stations, places = inputs["stations"].select("facility_id", "call_sign", "city", "state"), question.places
    return {
        "net_service": net_service(net_by_area(served, places, question.names), inputs["counties"]),
        "eas_stations": alert_sources(served, places, question.names, peps_of(inputs)).join(
            stations, "facility_id"
        ),
    }


def study(
    inputs: Frames,
    scenarios: Sequence[Scenario],
    frequencies_khz: list[int],
    service: Service,
    report: Report,
) -> Frames:
    operations, ground, batches = operations_of(inputs), ground_of(inputs), []
    question = ServiceQuestion(
        scenarios, places_of(inputs), frozenset(peps_of(inputs)), **service.model_dump()
    )
    plan = StudyPlan(question, critical_curves_of(inputs))
    for first in range(0, len(frequencies_khz), _CHANNELS_A_TASK):
        report("Studying", 0.1 + 0.7 * first / len(frequencies_khz))
        batches.append(
            study_channels(operations, ground, plan, frequencies_khz[first : first + _CHANNELS_A_TASK])
        )
    found = joined(batches)
    return found | count_totals(inputs, found["served"], question)
