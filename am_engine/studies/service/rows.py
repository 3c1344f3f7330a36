"""Arranges stations' results as rows of the service tables."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from am_engine.physics.stations import channel_type
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, CodedColumn, chunk
from am_engine.studies.service.audience import StationService
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.situations import ChannelInterference


@cache
def case_labels(case_names: tuple[str, ...], scenario_names: tuple[str, ...]) -> dict[str, CodedColumn]:
    """Return the `case_name` and `scenario` columns of a table that has a row for each case and scenario."""
    case, scenario = np.indices((len(case_names), len(scenario_names))).reshape(2, -1)
    return {"case_name": CodedColumn(case, case_names), "scenario": CodedColumn(scenario, scenario_names)}


def audience_case_chunk(service: StationService, plan: ServicePlan, **people: Array) -> Chunk:
    """Return rows of `audience_cases`. Each array is indexed by case and scenario, or by case. Omitted columns are null."""
    shape = len(plan.cases), len(plan.names)
    names = (
        "population_before",
        "population_alone",
        "population_together",
        "population_lost",
        "population_lost_together",
    )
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
    signals: ChannelInterference,
    plan: ServicePlan,
    names: Sequence[str],
    values_by_row: Mapping[int, Sequence[Array | float]],
) -> dict[str, object]:
    """Return the columns of a table that has a row for each station and scenario.

    `values_by_row` maps a row of the channel to that station's values, in the order of `names`. Each is an array indexed
    by scenario, or one value for all scenarios.
    """
    rows = np.array(list(values_by_row), np.int64)
    scenario_count = len(plan.names)
    table = np.empty((len(names), len(rows), scenario_count))
    for station, station_values in enumerate(values_by_row.values()):
        for column, values in enumerate(station_values):
            table[column, station] = values
    return {
        "facility_id": channel.facility_id[rows].repeat(scenario_count),
        "frequency_khz": channel.frequency_khz,
        "channel_type": channel_type(channel.frequency_khz),
        "scenario": CodedColumn(np.tile(np.arange(scenario_count), len(rows)), plan.names),
        "basis": signals.basis_column(channel, rows, scenario_count),
        **{name: values.ravel() for name, values in zip(names, table, strict=True)},
    }
