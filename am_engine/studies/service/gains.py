"""The primary service that Class B, C and D stations gain, and that Class B stations lose: FCC 18-139 ¶13, ¶16."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.places import TOWN
from am_engine.physics.coverage.point_limits import AT_50_PCT
from am_engine.physics.stations import channel_type
from am_engine.rules.case import BASE
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Audience, Question, Service, survey
from am_engine.studies.service.by_case import audience_case_chunk
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.situations import airwaves
from am_engine.studies.service.totals import Kind, served_chunks

_TODAY, _ALONE, _TOGETHER, _UNDER_CURRENT = (
    (name, BASE) for name in ("today", "alone", "together", "under current")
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


class Loss(NamedTuple):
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
    for case, (before, after, after_rss_alone) in service.air.by_case.items():
        powers = channel_powers(channel, period, plan, case)
        licensed_kw = powers.licensed_w.item(row) / 1000
        questions["today", case] = [Question(licensed_kw, before)]
        # At its new power, with every other station as licensed, and with every other gainer on the air.
        questions["alone", case] = [Question(w / 1000, before) for w in powers.alone_w[:, row].tolist()]
        together = zip(powers.power_w[:, row].tolist(), after, strict=True)
        questions["together", case] = [Question(w / 1000, situation) for w, situation in together]
        if _is_protected_class_b(channel, row):
            # At its licensed power, while others gain.
            questions["unchanged", case] = [Question(licensed_kw, situation) for situation in after]
            questions["unchanged, RSS alone", case] = [
                Question(licensed_kw, each) for each in after_rss_alone
            ]
        if case == BASE:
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
        power_w=channel_powers(channel, period, plan, BASE).alone_w[:, row],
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
    if plan.detail:
        new_km2 = audience.land_beyond_km2(_TODAY, _ALONE, _TOGETHER)
        gain = gain._replace(
            area_alone_km2=new_km2[_ALONE],
            area_together_km2=new_km2[_TOGETHER],
            reaches_community=_reaches_community(audience, plan),
        )
    return gain


def _loss(audience: Audience) -> Loss:
    by_rss_alone = audience.people(("unchanged, RSS alone", BASE))
    return Loss(
        audience.people(_TODAY),
        audience.people(("unchanged", BASE)),
        by_rss_alone if len(by_rss_alone) else np.nan,
    )


def _in_every_case(audience: Audience, plan: ServicePlan) -> Chunk:
    cases, service = plan.case_names, audience.service
    new = audience.people_beyond(
        {(how, case): ("today", case) for how in ("alone", "together") for case in cases}
    )
    people = {
        f"population_{how}": np.array([new[how, case] for case in cases]) for how in ("alone", "together")
    }
    before = np.array([audience.people(("today", case)) for case in cases])
    if _is_protected_class_b(service.channel, service.row):
        people["population_lost"] = before - [audience.people(("unchanged", case)) for case in cases]
    return audience_case_chunk(service, plan, population_before=before, **people)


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


def _stacked(
    found: Sequence[tuple[Array | float, ...]], names: Sequence[str], scenarios: int
) -> dict[str, Array]:
    """Some stations' figures as columns, with a row a station and scenario."""
    table = np.empty((len(names), len(found), scenarios))
    for station, figures in enumerate(found):
        for column, values in enumerate(figures):
            table[column, station] = values
    return {name: values.ravel() for name, values in zip(names, table, strict=True)}


def gain_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """One channel's rows of `service_gains`, `class_b_impact`, `audience_cases`, `town_gains` and `served`."""
    rows, count = station_rows(channel, period, "BCD").tolist(), len(plan.names)
    if not rows:
        return []
    air, gains, losses, chunks = airwaves(channel, period, plan, False), {}, {}, []
    for row in rows:
        service = Service(channel, row, air)
        audience = survey(service, plan.places, _questions(service, period, plan))
        # A Class C station's night power is not studied, but its service counts toward the totals.
        if period == "day" or channel.station_class[row] != "C":
            gains[row] = _gain(audience, period, plan)
        if _is_protected_class_b(channel, row):
            losses[row] = _loss(audience)
        if period == "night":
            trials = [
                audience.trials_of["today", case] + audience.trials_of["together", case]
                for case in air.by_case
            ]
            chunks += served_chunks(audience, Kind.local_primary, trials)
            chunks += [_in_every_case(audience, plan)] if plan.detail and row in gains else []
        if plan.detail:
            chunks.append(_town_chunk(audience, period, plan))

    def keys(chosen: Sequence[int]) -> dict[str, object]:
        stations = np.array(chosen, np.int64)
        return {
            "facility_id": channel.facility_id[stations].repeat(count),
            "frequency_khz": channel.frequency_khz,
            "channel_type": channel_type(channel.frequency_khz),
            "scenario": Coded(np.tile(np.arange(count), len(stations)), plan.names),
            "basis": air.basis_of(channel, stations, count),
        }

    figures = _stacked(list(gains.values()), Gain._fields, count)
    chunks.append(chunk("service_gains", **keys(list(gains)), period=period, **figures))
    if period == "night":
        figures = _stacked(list(losses.values()), Loss._fields, count)
        chunks.append(chunk("class_b_impact", **keys(list(losses)), **figures))
    return chunks
