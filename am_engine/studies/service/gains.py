"""Calculates the primary service that Class B, C and D stations gain and lose: FCC 18-139 ¶13 and ¶16."""

from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.places import TOWN
from am_engine.physics.coverage.point_limits import AT_50_PCT
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, CodedColumn, chunk
from am_engine.studies.service.audience import Audience, ServiceTrial, StationService, calculate_audience
from am_engine.studies.service.losses import LossColumns, attribution_chunks, before_and_lost
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.rows import audience_case_chunk, station_columns
from am_engine.studies.service.served import ServiceKind, served_chunks
from am_engine.studies.service.situations import channel_interference

# Each group of trials is keyed by a name and a case index. These are the keys for the primary case, whose index is 0.
_TODAY = ("today", 0)
_ALONE = ("alone", 0)
_TOGETHER = ("together", 0)
_UNDER_CURRENT = ("under current", 0)
_UNCHANGED = ("unchanged", 0)
_RSS_ALONE = ("unchanged, RSS alone", 0)


class GainColumns(NamedTuple):
    """One station's columns of `service_gains`. Each has a value for every scenario, or one value for all."""

    power_w: Array
    population_before: Array
    population_alone: Array
    population_together: Array
    population_under_current: Array
    nif_mv_m: Array | float = np.nan
    nif_together_mv_m: Array | float = np.nan
    area_alone_km2: Array | float = np.nan
    area_together_km2: Array | float = np.nan
    reaches_community: Array | float = np.nan


class ClassBImpactColumns(NamedTuple):
    """One station's columns of `class_b_impact`. Each has a value for every scenario, or one value for all."""

    population_before: Array
    population_after: Array
    population_after_rss_alone: Array | float


def _is_protected_class_b(channel: Channel, row: int) -> bool:
    return bool(channel.station_class[row] == "B" and channel.period[row] == "night")


def _trial_groups(
    service: StationService, period: str, plan: ServicePlan
) -> dict[Hashable, list[ServiceTrial]]:
    """Return the trials for a station's primary service (§73.182(d)), today and under each scenario, in every case."""
    channel, row = service.channel, service.row
    groups: dict[Hashable, list[ServiceTrial]] = {}
    for case, (case_name, situations) in enumerate(service.signals.by_case.items()):
        before, after, after_rss_alone = situations
        powers = channel_powers(channel, period, plan, case_name)
        licensed_kw = powers.licensed_w.item(row) / 1000
        groups["today", case] = [ServiceTrial(licensed_kw, before)]
        # The station uses its new power, and every other station stays as licensed.
        groups["alone", case] = [
            ServiceTrial(power_w / 1000, before) for power_w in powers.alone_w[:, row].tolist()
        ]
        # Every station uses its gain, including this one.
        together = zip(powers.power_w[:, row].tolist(), after, strict=True)
        groups["together", case] = [
            ServiceTrial(power_w / 1000, situation) for power_w, situation in together
        ]
        if plan.detail or _is_protected_class_b(channel, row):
            # The station stays at its licensed power while the others use their gains.
            groups["unchanged", case] = [ServiceTrial(licensed_kw, situation) for situation in after]
        if case == 0:
            if _is_protected_class_b(channel, row):
                groups[_RSS_ALONE] = [ServiceTrial(licensed_kw, situation) for situation in after_rss_alone]
            # The station uses the power that the current rules already allow.
            groups[_UNDER_CURRENT] = [
                ServiceTrial(power_w / 1000, before) for power_w in powers.current_w[:, row].tolist()
            ]
    return groups


def _reaches_community(audience: Audience, plan: ServicePlan) -> Array | float:
    """For each scenario, return whether the station would serve its community of license if no other station changed.

    The result is NaN if the community is unknown.
    """
    community = plan.places.communities.get(int(audience.service.channel.facility_id[audience.service.row]))
    if community is None:
        return np.nan
    town_rows, town_ids = _find_towns(audience, plan)
    return audience.is_served(_ALONE)[town_rows[town_ids == community]].any(axis=0).astype(float)


def _new_areas_km2(audience: Audience, plan: ServicePlan) -> Array:
    """Return each scenario's new land area, alone and then together. It is NaN for those that are only summarized."""
    count = len(plan.in_detail.names)
    trials = audience.trial_indexes[_ALONE][:count] + audience.trial_indexes[_TOGETHER][:count]
    areas_km2 = np.full((2, len(plan.names)), np.nan)
    (today,) = audience.trial_indexes[_TODAY]
    areas_km2[:, :count] = audience.land_gained_km2(plan.places, today, trials).reshape(2, count)
    return areas_km2


def _gain_columns(audience: Audience, period: str, plan: ServicePlan) -> GainColumns:
    channel, row, signals, _ = audience.service
    new_people = audience.people_gained(dict.fromkeys((_ALONE, _TOGETHER, _UNDER_CURRENT), _TODAY))
    gain = GainColumns(
        power_w=channel_powers(channel, period, plan, plan.primary_case.name).alone_w[:, row],
        population_before=audience.people(_TODAY),
        population_alone=new_people[_ALONE],
        population_together=new_people[_TOGETHER],
        population_under_current=new_people[_UNDER_CURRENT],
    )
    if period == "night":
        nifs_mv_m = audience.reach.site_limit_mv_m[:, AT_50_PCT]
        situations = signals.primary_case
        gain = gain._replace(
            nif_mv_m=nifs_mv_m[situations.before], nif_together_mv_m=nifs_mv_m[situations.after]
        )
    if plan.detail and period != "critical_hours":
        alone_km2, together_km2 = _new_areas_km2(audience, plan)
        gain = gain._replace(
            area_alone_km2=alone_km2,
            area_together_km2=together_km2,
            reaches_community=_reaches_community(audience, plan),
        )
    return gain


def _class_b_columns(audience: Audience) -> ClassBImpactColumns:
    by_rss_alone = audience.people(_RSS_ALONE)
    return ClassBImpactColumns(
        audience.people(_TODAY), audience.people(_UNCHANGED), by_rss_alone if len(by_rss_alone) else np.nan
    )


def _before_and_after_trials(audience: Audience, group: str, case: int = 0) -> list[int]:
    """Return the index of today's trial, followed by the index of each scenario's trial in a group."""
    return audience.trial_indexes["today", case] + audience.trial_indexes[group, case]


def _loss_columns(audience: Audience) -> LossColumns:
    before, lost = before_and_lost(audience, _before_and_after_trials(audience, "unchanged"))
    _, lost_together = before_and_lost(audience, _before_and_after_trials(audience, "together"))
    return LossColumns(before, lost, lost_together)


def _case_chunk(audience: Audience, plan: ServicePlan) -> Chunk:
    """Return one station's rows of `audience_cases`."""
    cases = range(len(plan.cases))
    groups = ("alone", "together")
    gained = audience.people_gained({(group, case): ("today", case) for group in groups for case in cases})
    people = {f"population_{group}": np.array([gained[group, case] for case in cases]) for group in groups}
    before = np.array([audience.people(("today", case)) for case in cases])
    lost = before - [audience.people(("unchanged", case)) for case in cases]
    lost_together = (
        before + people["population_together"] - [audience.people(("together", case)) for case in cases]
    )
    return audience_case_chunk(
        audience.service,
        plan,
        population_before=before,
        population_lost=lost,
        population_lost_together=lost_together,
        **people,
    )


def _find_towns(audience: Audience, plan: ServicePlan) -> tuple[Array, Array]:
    """Return the rows of the audience that are towns, and the IDs of those towns."""
    town_rows = np.flatnonzero(plan.places.grid_kind[audience.places] == TOWN)
    return town_rows, plan.places.grid_key[audience.places[town_rows]]


def _town_chunk(audience: Audience, period: str, plan: ServicePlan) -> Chunk:
    """Return a row of `town_gains` for each town that the station would newly serve under each scenario."""
    channel = audience.service.channel
    town_rows, town_ids = _find_towns(audience, plan)
    town, scenario = np.nonzero(
        audience.is_served(_ALONE)[town_rows] & ~audience.is_served(_TODAY)[town_rows]
    )
    return chunk(
        "town_gains",
        town_id=town_ids[town],
        facility_id=channel.facility_id[audience.service.row],
        frequency_khz=channel.frequency_khz,
        scenario=CodedColumn(scenario, plan.names),
        period=period,
        served_together=audience.is_served(_TOGETHER)[town_rows[town], scenario],
    )


def _station_chunks(audience: Audience, period: str, plan: ServicePlan) -> list[Chunk]:
    """Return one station's rows of `served`, `service_blame`, `audience_cases` and `town_gains`."""
    case_names = plan.cases_in(period)
    trials = [_before_and_after_trials(audience, "together", case) for case in range(len(case_names))]
    chunks = served_chunks(audience, ServiceKind.class_bcd_primary, period, trials)
    if plan.detail:
        trials_by_case = {
            name: _before_and_after_trials(audience, "unchanged", case)
            for case, name in enumerate(case_names)
        }
        chunks += attribution_chunks(audience, period, plan, trials_by_case)
        if period == "night":
            chunks.append(_case_chunk(audience, plan))
        if period != "critical_hours":
            chunks.append(_town_chunk(audience, period, plan))
    return chunks


def gain_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """Return the rows for a channel's Class B, C and D stations.

    They go into `service_gains`, `service_losses`, `class_b_impact` and the tables of `_station_chunks`.
    """
    rows = plan.rows_to_study(channel, station_rows(channel, period, "BCD"))
    if not rows:
        return []
    signals = channel_interference(channel, period, plan, None)
    gains = {}
    losses = {}
    class_b_impacts = {}
    chunks = []
    for row in rows:
        service = StationService(channel, row, signals)
        audience = calculate_audience(service, plan.places, _trial_groups(service, period, plan))
        chunks += _station_chunks(audience, period, plan)
        # A Class C station's night power is not studied, but its service counts toward the totals.
        if period != "night" or channel.station_class[row] != "C":
            gains[row] = _gain_columns(audience, period, plan)
        if plan.detail:
            losses[row] = _loss_columns(audience)
        if _is_protected_class_b(channel, row):
            class_b_impacts[row] = _class_b_columns(audience)

    columns = partial(station_columns, channel, signals, plan)
    chunks.append(chunk("service_gains", **columns(GainColumns._fields, gains), period=period))
    if plan.detail:
        chunks.append(chunk("service_losses", **columns(LossColumns._fields, losses), period=period))
    if period == "night":
        chunks.append(chunk("class_b_impact", **columns(ClassBImpactColumns._fields, class_b_impacts)))
    return chunks
