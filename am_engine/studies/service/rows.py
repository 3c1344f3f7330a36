"""Lays stations' figures out as the rows of the service tables."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from am_engine.physics.stations import channel_type
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Service
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.situations import Airwaves


@cache
def case_labels(case_names: tuple[str, ...], scenario_names: tuple[str, ...]) -> dict[str, Coded]:
    """The columns that name a row for each case and scenario."""
    case, scenario = np.indices((len(case_names), len(scenario_names))).reshape(2, -1)
    return {"case_name": Coded(case, case_names), "scenario": Coded(scenario, scenario_names)}


def audience_case_chunk(service: Service, plan: ServicePlan, **people: Array) -> Chunk:
    """Rows of `audience_cases`. Each count is by case and scenario, or by case alone; the others stay null."""
    shape = len(plan.cases), len(plan.names)
    names = ("population_before", "population_alone", "population_together", "population_lost")
    return chunk(
        "audience_cases",
        **{name: np.full(shape, people.get(name, np.nan), float).ravel() for name in names},
        **case_labels(plan.case_names, plan.names),
        facility_id=service.channel.facility_id[service.row],
        frequency_khz=service.channel.frequency_khz,
        service="secondary" if service.is_secondary else "primary",
    )


def station_columns(
    channel: Channel,
    air: Airwaves,
    plan: ServicePlan,
    names: Sequence[str],
    figures: Mapping[int, Sequence[Array | float]],
) -> dict[str, object]:
    """A row for each station and scenario. Each row of the channel has these named figures, by scenario or for all."""
    rows, count = np.array(list(figures), np.int64), len(plan.names)
    table = np.empty((len(names), len(rows), count))
    for station, found in enumerate(figures.values()):
        for column, values in enumerate(found):
            table[column, station] = values
    return {
        "facility_id": channel.facility_id[rows].repeat(count),
        "frequency_khz": channel.frequency_khz,
        "channel_type": channel_type(channel.frequency_khz),
        "scenario": Coded(np.tile(np.arange(count), len(rows)), plan.names),
        "basis": air.basis_of(channel, rows, count),
        **{name: values.ravel() for name, values in zip(names, table, strict=True)},
    }
