"""What a station of any class loses in one period when every gainer is on the air, and who causes it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Audience
from am_engine.studies.service.plan import ServicePlan


class Loss(NamedTuple):
    """One station's columns of `service_losses`. Each is by scenario, or the same for all."""

    population_before: Array | float
    population_lost: Array | float
    population_lost_together: Array | float
    population_before_0_1: Array | float = np.nan
    population_lost_0_1: Array | float = np.nan
    population_before_secondary: Array | float = np.nan
    population_lost_secondary: Array | float = np.nan


def before_and_lost(audience: Audience, trials: Sequence[int]) -> tuple[Array, Array]:
    """From today's trial and then each scenario's."""
    return audience.found.people[trials[0]], audience.people_lost(trials[0], trials[1:])


def blame_chunks(
    audience: Audience,
    period: str,
    plan: ServicePlan,
    trials_by_case: Mapping[str, Sequence[int]],
    trials_at_0_1: Sequence[int] = (),
) -> list[Chunk]:
    """Rows of `service_blame`. Each list of trials is today's and then each scenario's; the first case leads."""
    (channel, row, air, is_secondary), lists = audience.service, list(trials_by_case.values())
    asked = [*lists, trials_at_0_1] if trials_at_0_1 else lists
    if not np.ptp(audience.found.people[asked], axis=1).any():
        return []
    blamed = audience.blame(*asked)
    people, at_0_1 = blamed[: len(lists)], np.full(blamed[: len(lists)].shape, np.nan)
    if trials_at_0_1:
        at_0_1[0] = blamed[-1]
    case, scenario, interferer = where = np.nonzero((people > 0) | (at_0_1 > 0))
    order = np.lexsort((-np.nan_to_num(at_0_1[where]), -people[where], scenario, case))
    case, scenario, interferer = where = tuple(index[order] for index in where)
    group = case * len(plan.names) + scenario
    after = audience.trials.situation[np.array(lists)[case, scenario + 1]]
    return [
        chunk(
            "service_blame",
            rank=np.arange(len(group)) - np.searchsorted(group, group) + 1,
            facility_id=channel.facility_id[row],
            frequency_khz=channel.frequency_khz,
            scenario=Coded(scenario, plan.names),
            case_name=Coded(case, tuple(trials_by_case)),
            period=period,
            service="secondary" if is_secondary else "primary",
            interferer_facility_id=air.facility_id[interferer],
            interferer_power_w=1000 * air.interference.power_kw[interferer, after],
            population_lost=people[where],
            population_lost_0_1=at_0_1[where],
        )
    ]
