"""The primary service that Class B, C and D stations gain and lose: FCC 18-139 ¶13, ¶16."""

from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.places import TOWN
from am_engine.physics.coverage.point_limits import AT_50_PCT
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Audience, Question, Service, survey
from am_engine.studies.service.losses import Loss, before_and_lost, blame_chunks
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.rows import audience_case_chunk, station_columns
from am_engine.studies.service.situations import airwaves
from am_engine.studies.service.totals import Kind, served_chunks

# Each list of questions is named by what it asks and by its case's index. The leading case's is 0.
_TODAY, _ALONE, _TOGETHER, _UNDER_CURRENT, _UNCHANGED, _RSS_ALONE = (
    (name, 0) for name in ("today", "alone", "together", "under current", "unchanged", "unchanged, RSS alone")
)


class Gain(NamedTuple):
    """One station's columns of `service_gains`. Each is by scenario, or the same for all."""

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


class ClassBImpact(NamedTuple):
    """The same for `class_b_impact`."""

    population_before: Array
    population_after: Array
    population_after_rss_alone: Array | float


def _is_protected_class_b(channel: Channel, row: int) -> bool:
    return bool(channel.station_class[row] == "B" and channel.period[row] == "night")


def _questions(service: Service, period: str, plan: ServicePlan) -> dict[Hashable, list[Question]]:
    """Who has the station's primary service, §73.182(d): today and under each scenario, by question and case."""
    channel, row = service.channel, service.row
    questions: dict[Hashable, list[Question]] = {}
    for case, (name, (before, after, after_rss_alone)) in enumerate(service.air.by_case.items()):
        powers = channel_powers(channel, period, plan, name)
        licensed_kw = powers.licensed_w.item(row) / 1000
        questions["today", case] = [Question(licensed_kw, before)]
        # At its new power, with every other station as licensed, and with every other gainer on the air.
        questions["alone", case] = [Question(w / 1000, before) for w in powers.alone_w[:, row].tolist()]
        together = zip(powers.power_w[:, row].tolist(), after, strict=True)
        questions["together", case] = [Question(w / 1000, situation) for w, situation in together]
        if plan.detail or _is_protected_class_b(channel, row):
            # At its licensed power, while others gain.
            questions["unchanged", case] = [Question(licensed_kw, situation) for situation in after]
        if case == 0:
            if _is_protected_class_b(channel, row):
                questions[_RSS_ALONE] = [Question(licensed_kw, each) for each in after_rss_alone]
            # At the power that the rules in force already allow it.
            questions[_UNDER_CURRENT] = [
                Question(w / 1000, before) for w in powers.current_w[:, row].tolist()
            ]
    return questions


def _reaches_community(audience: Audience, plan: ServicePlan) -> Array | float:
    """By scenario: whether the station alone serves its community of licence. NaN if that town is unknown."""
    community = plan.places.communities.get(int(audience.service.channel.facility_id[audience.service.row]))
    if community is None:
        return np.nan
    towns, ids = _towns_among(audience, plan)
    return audience.hears(_ALONE)[towns[ids == community]].any(axis=0).astype(float)


def _gain(audience: Audience, period: str, plan: ServicePlan) -> Gain:
    channel, row, air, _ = audience.service
    new_people = audience.people_beyond(dict.fromkeys((_ALONE, _TOGETHER, _UNDER_CURRENT), _TODAY))
    gain = Gain(
        power_w=channel_powers(channel, period, plan, plan.lead.name).alone_w[:, row],
        population_before=audience.people(_TODAY),
        population_alone=new_people[_ALONE],
        population_together=new_people[_TOGETHER],
        population_under_current=new_people[_UNDER_CURRENT],
    )
    if period == "night":
        nifs_mv_m = audience.reach.site_limit_mv_m[:, AT_50_PCT]
        gain = gain._replace(
            nif_mv_m=nifs_mv_m[air.usual.before], nif_together_mv_m=nifs_mv_m[air.usual.after]
        )
    if plan.detail and period != "critical_hours":
        new_km2 = audience.land_beyond_km2(plan.places, _TODAY, _ALONE, _TOGETHER)
        gain = gain._replace(
            area_alone_km2=new_km2[_ALONE],
            area_together_km2=new_km2[_TOGETHER],
            reaches_community=_reaches_community(audience, plan),
        )
    return gain


def _class_b_impact(audience: Audience) -> ClassBImpact:
    by_rss_alone = audience.people(_RSS_ALONE)
    return ClassBImpact(
        audience.people(_TODAY), audience.people(_UNCHANGED), by_rss_alone if len(by_rss_alone) else np.nan
    )


def _from_today(audience: Audience, how: str, case: int = 0) -> list[int]:
    """Today's trial, and then each scenario's."""
    return audience.trials_of["today", case] + audience.trials_of[how, case]


def _loss(audience: Audience) -> Loss:
    before, lost = before_and_lost(audience, _from_today(audience, "unchanged"))
    return Loss(before, lost, before_and_lost(audience, _from_today(audience, "together"))[1])


def _in_every_case(audience: Audience, plan: ServicePlan) -> Chunk:
    cases = range(len(plan.cases))
    new = audience.people_beyond(
        {(how, case): ("today", case) for how in ("alone", "together") for case in cases}
    )
    people = {
        f"population_{how}": np.array([new[how, case] for case in cases]) for how in ("alone", "together")
    }
    before = np.array([audience.people(("today", case)) for case in cases])
    lost = before - [audience.people(("unchanged", case)) for case in cases]
    return audience_case_chunk(
        audience.service, plan, population_before=before, population_lost=lost, **people
    )


def _towns_among(audience: Audience, plan: ServicePlan) -> tuple[Array, Array]:
    """Which of the audience's places are towns, and their ids."""
    towns = np.flatnonzero(plan.places.grid_kind[audience.places] == TOWN)
    return towns, plan.places.grid_key[audience.places[towns]]


def _town_chunk(audience: Audience, period: str, plan: ServicePlan) -> Chunk:
    """The towns newly served."""
    channel, (towns, ids) = audience.service.channel, _towns_among(audience, plan)
    town, scenario = np.nonzero(audience.hears(_ALONE)[towns] & ~audience.hears(_TODAY)[towns])
    return chunk(
        "town_gains",
        town_id=ids[town],
        facility_id=channel.facility_id[audience.service.row],
        frequency_khz=channel.frequency_khz,
        scenario=Coded(scenario, plan.names),
        period=period,
        served_together=audience.hears(_TOGETHER)[towns[town], scenario],
    )


def _station_chunks(audience: Audience, period: str, plan: ServicePlan) -> list[Chunk]:
    """Its rows of `served`, `service_blame`, `audience_cases` and `town_gains`."""
    trials = [_from_today(audience, "together", case) for case in range(len(plan.cases_in(period)))]
    chunks = served_chunks(audience, Kind.local_primary, period, trials)
    if plan.detail:
        by_case = {
            name: _from_today(audience, "unchanged", case) for case, name in enumerate(plan.cases_in(period))
        }
        chunks += blame_chunks(audience, period, plan, by_case)
        chunks += [_in_every_case(audience, plan)] if period == "night" else []
        chunks += [_town_chunk(audience, period, plan)] if period != "critical_hours" else []
    return chunks


def gain_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """The same for a channel's Class B, C and D stations, with `service_gains`, `service_losses` and `class_b_impact`."""
    if not (rows := plan.judged(channel, station_rows(channel, period, "BCD"))):
        return []
    air, gains, losses, class_b, chunks = airwaves(channel, period, plan, None), {}, {}, {}, []
    for row in rows:
        service = Service(channel, row, air)
        audience = survey(service, plan.places, _questions(service, period, plan))
        chunks += _station_chunks(audience, period, plan)
        # A Class C station's night power is not studied, but its service counts toward the totals.
        if period != "night" or channel.station_class[row] != "C":
            gains[row] = _gain(audience, period, plan)
        if plan.detail:
            losses[row] = _loss(audience)
        if _is_protected_class_b(channel, row):
            class_b[row] = _class_b_impact(audience)

    columns = partial(station_columns, channel, air, plan)
    chunks.append(chunk("service_gains", **columns(Gain._fields, gains), period=period))
    if plan.detail:
        chunks.append(chunk("service_losses", **columns(Loss._fields, losses), period=period))
    if period == "night":
        chunks.append(chunk("class_b_impact", **columns(ClassBImpact._fields, class_b)))
    return chunks
