"""One station's night audience in every case."""

from functools import cache

import numpy as np

from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Service
from am_engine.studies.service.plan import ServicePlan


@cache
def _labels(case_names: tuple[str, ...], scenario_names: tuple[str, ...]) -> dict[str, Coded]:
    case, scenario = np.indices((len(case_names), len(scenario_names))).reshape(2, -1)
    return {"case_name": Coded(case, case_names), "scenario": Coded(scenario, scenario_names)}


def audience_case_chunk(service: Service, plan: ServicePlan, **people: Array) -> Chunk:
    """Rows of `audience_cases`. Each count is by case and scenario, or by case alone; the others stay null."""
    shape = len(plan.cases), len(plan.names)
    names = ("population_before", "population_alone", "population_together", "population_lost")
    return chunk(
        "audience_cases",
        **{name: np.full(shape, people.get(name, np.nan), float).ravel() for name in names},
        **_labels(plan.case_names, plan.names),
        facility_id=service.channel.facility_id[service.row],
        frequency_khz=service.channel.frequency_khz,
        service="secondary" if service.is_secondary else "primary",
    )
