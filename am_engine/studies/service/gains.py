"""The primary service that Class B, C and D stations gain, and that Class B stations lose: FCC 18-139 ¶13, ¶16."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.places import TOWN
from am_engine.point_limits import AT_50_PCT
from am_engine.stations import channel_type
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Audience, Question, Service, survey
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.situations import airwaves
from am_engine.studies.service.totals import Kind, served_chunks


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
    """Who has the station's primary service, §73.182(d): today, and under each scenario."""
    channel, row, (before, after, after_rss_alone) = service.channel, service.row, service.air.usual
    powers = channel_powers(channel, period, plan)
    licensed_kw, raised_kw = powers.licensed_w[row] / 1000, (powers.power_w[:, row] / 1000).tolist()
    questions: dict[Hashable, list[Question]] = {
        "today": [Question(licensed_kw, before)],
        # At its new power, with every other station as licensed, and with every other gainer on the air.
        "alone": [Question(kw, before) for kw in raised_kw],
        "together": [Question(kw, situation) for kw, situation in zip(raised_kw, after, strict=True)],
        # At the power that the rules in force already allow it.
        "under current": [Question(w / 1000, before) for w in powers.current_w[:, row].tolist()],
    }
    if _is_protected_class_b(channel, row):
        # At its licensed power, while others gain.
        questions["unchanged"] = [Question(licensed_kw, situation) for situation in after]
        questions["unchanged, RSS alone"] = [
            Question(licensed_kw, situation) for situation in after_rss_alone
        ]
    return questions


def _reaches_community(audience: Audience, plan: ServicePlan) -> Array | float:
    """By scenario: whether the station alone serves its community of licence. NaN if that town is unknown."""
    community = plan.places.communities.get(int(audience.service.channel.facility_id[audience.service.row]))
    if community is None:
        return np.nan
    towns, ids = _towns_among(audience, plan)
    return audience.hears("alone")[towns[ids == community]].any(axis=0).astype(float)


def _gain(audience: Audience, period: str, plan: ServicePlan) -> Gain:
    channel, row, air, _ = audience.service
    new_people = audience.people_beyond("today")
    gain = Gain(
        power_w=channel_powers(channel, period, plan).power_w[:, row],
        population_before=audience.people("today"),
        population_alone=new_people["alone"],
        population_together=new_people["together"],
        population_under_current=new_people["under current"],
    )
    if period == "night":
        nifs_mv_m = audience.reach.site_limit_mv_m[:, AT_50_PCT]
        gain = gain._replace(
            nif_mv_m=nifs_mv_m[air.usual.before], nif_together_mv_m=nifs_mv_m[air.usual.after]
        )
    if plan.detail:
        new_km2 = audience.land_beyond_km2("today", "alone", "together")
        gain = gain._replace(
            area_alone_km2=new_km2["alone"],
            area_together_km2=new_km2["together"],
            reaches_community=_reaches_community(audience, plan),
        )
    return gain


def _loss(audience: Audience) -> Loss:
    by_rss_alone = audience.people("unchanged, RSS alone")
    return Loss(
        audience.people("today"), audience.people("unchanged"), by_rss_alone if len(by_rss_alone) else np.nan
    )


def _towns_among(audience: Audience, plan: ServicePlan) -> tuple[Array, Array]:
    """Which of the audience's places are towns, and their ids."""
    towns = np.flatnonzero(plan.places.grid_kind[audience.places] == TOWN)
    return towns, plan.places.grid_key[audience.places[towns]]


def _town_chunk(audience: Audience, period: str, plan: ServicePlan) -> Chunk:
    """The towns newly served."""
    channel, (towns, ids) = audience.service.channel, _towns_among(audience, plan)
    town, scenario = np.nonzero(audience.hears("alone")[towns] & ~audience.hears("today")[towns])
    return chunk(
        "town_gains",
        town_id=ids[town],
        facility_id=channel.facility_id[audience.service.row],
        frequency_khz=channel.frequency_khz,
        scenario=Coded(scenario, plan.names),
        period=period,
        served_together=audience.hears("together")[towns[town], scenario],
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
    """One channel's rows of `service_gains`, `class_b_impact`, `town_gains` and `served`."""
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
            hears = audience.hears("today", "together")
            chunks += served_chunks(channel, Kind.local_primary, audience.places, hears)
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
