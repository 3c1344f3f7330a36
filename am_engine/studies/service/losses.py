"""Counts the people that a station of any class loses in one period, and attributes each loss to an interferer."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Chunk, CodedColumn, chunk
from am_engine.studies.service.audience import Audience
from am_engine.studies.service.plan import ServicePlan


class LossColumns(NamedTuple):
    """One station's columns of `service_losses`. Each has a value for every scenario, or one value for all."""

    population_before: Array | float
    population_lost: Array | float
    population_lost_together: Array | float
    population_before_0_1: Array | float = np.nan
    population_lost_0_1: Array | float = np.nan
    population_before_secondary: Array | float = np.nan
    population_lost_secondary: Array | float = np.nan


def before_and_lost(audience: Audience, trials: Sequence[int]) -> tuple[Array, Array]:
    """Return the people served today and the people lost under each scenario. Today's trial must come first."""
    return audience.reception.people[trials[0]], audience.people_lost(trials[0], trials[1:])


def attribution_chunks(
    audience: Audience,
    period: str,
    plan: ServicePlan,
    trials_by_case: Mapping[str, Sequence[int]],
    trials_at_0_1: Sequence[int] = (),
) -> list[Chunk]:
    """Return one service's rows of `service_blame`.

    Each list of trials has today's trial followed by one for each scenario. The primary case must come first.
    """
    channel, row, signals, is_secondary = audience.service
    trial_count = len(plan.in_detail.names) + 1
    case_trials = [trials[:trial_count] for trials in trials_by_case.values()]
    trials_at_0_1 = trials_at_0_1[:trial_count]
    all_trials = [*case_trials, trials_at_0_1] if trials_at_0_1 else case_trials
    if not np.ptp(audience.reception.people[all_trials], axis=1).any():
        return []
    attributed = audience.attribute_losses(*all_trials)
    people = attributed[: len(case_trials)]
    people_at_0_1 = np.full(people.shape, np.nan)
    if trials_at_0_1:
        people_at_0_1[0] = attributed[-1]

    # Within each case and scenario, rank the interferers by the loss that they cause.
    nonzero = np.nonzero((people > 0) | (people_at_0_1 > 0))
    case, scenario, _ = nonzero
    order = np.lexsort((-np.nan_to_num(people_at_0_1[nonzero]), -people[nonzero], scenario, case))
    nonzero = tuple(index[order] for index in nonzero)
    case, scenario, interferer = nonzero
    group = case * len(plan.names) + scenario
    after = audience.trials.situation[np.array(case_trials)[case, scenario + 1]]
    return [
        chunk(
            "service_blame",
            rank=np.arange(len(group)) - np.searchsorted(group, group) + 1,
            facility_id=channel.facility_id[row],
            frequency_khz=channel.frequency_khz,
            scenario=CodedColumn(scenario, plan.names),
            case_name=CodedColumn(case, tuple(trials_by_case)),
            period=period,
            service="secondary" if is_secondary else "primary",
            interferer_facility_id=signals.facility_id[interferer],
            interferer_power_w=1000 * signals.interference.power_kw[interferer, after],
            population_lost=people[nonzero],
            population_lost_0_1=people_at_0_1[nonzero],
        )
    ]
