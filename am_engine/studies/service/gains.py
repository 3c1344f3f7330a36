"""The primary service that Class B, C and D stations gain, and that Class B stations lose."""

from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.places import TOWN
from am_engine.reception import AT_50_PCT, new_land_km2, service_radii_km
from am_engine.stations import channel_type
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import PRIMARY, Audience, served_chunks, survey
from am_engine.studies.service.situations import ServicePlan, airwaves, channel_powers, station_rows


class Questions(NamedTuple):
    """Where each group of questions stands in the list asked of a station; the first is its service today."""

    alone: slice
    together: slice
    at_current: slice
    unchanged: slice  # its own power as licensed, among the gainers
    unchanged_rss_alone: slice


def _new_areas_km2(
    channel: Channel, row: int, audience: Audience, q: Questions, plan: ServicePlan, period: str
) -> Array:
    """By question, up to the last of `q.together`."""
    wanted, back = np.unique(audience.trial_of[: q.together.stop], return_inverse=True)
    if (audience.trials[wanted, 0] == audience.trials[0, 0]).all():
        return np.zeros(len(back))
    own, x = channel.groundwaves(np.array([row])), airwaves(channel, period, plan, False).interference
    radii_km = service_radii_km(
        own, row, audience.trials[wanted], x, audience.heard, audience.site_limits_mv_m
    )
    return new_land_km2(channel.emitters.frames, row, radii_km[0], radii_km, channel.band.ground.us)[back]


def _towns(
    channel: Channel, row: int, audience: Audience, q: Questions, plan: ServicePlan, period: str
) -> tuple[Chunk, Array]:
    """The towns newly served, and by scenario whether the community of licence is served (NaN if unknown)."""
    towns = np.flatnonzero(plan.places.grid_kind[audience.places] == TOWN)
    ids, hears = plan.places.grid_key[audience.places[towns]], audience.served[towns][:, audience.trial_of]
    town, scenario = np.nonzero(hears[:, q.alone] & ~hears[:, :1])
    gained = chunk(
        "town_gains",
        town_id=ids[town],
        facility_id=channel.facility_id[row],
        frequency_khz=channel.frequency_khz,
        scenario=Coded(scenario, plan.names),
        period=period,
        served_together=hears[:, q.together][town, scenario],
    )
    community = plan.places.communities.get(int(channel.facility_id[row]))
    return gained, np.where(community is None, np.nan, hears[ids == community, q.alone].any(axis=0))


def gain_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """One channel's rows of `service_gains`, `class_b_impact`, `town_gains` and `served`."""
    rows, count, chunks = station_rows(channel, period, "BCD"), len(plan.names), []
    if not len(rows):
        return []
    air, powers = airwaves(channel, period, plan, False), channel_powers(channel, period, plan)
    q = Questions(*(slice(1 + k * count, 1 + (k + 1) * count) for k in range(5)))
    before, *after = air.cases[0].tolist()
    figures = np.full((11, len(rows), count), np.nan)
    for n, row in enumerate(rows.tolist()):
        licensed_kw, raised_kw = powers.licensed_w[row] / 1000, (powers.power_w[:, row] / 1000).tolist()
        pairs = [
            (licensed_kw, before),
            *((kw, before) for kw in raised_kw),
            *zip(raised_kw, after, strict=False),
        ]
        pairs += [(w / 1000, before) for w in powers.current_w[:, row].tolist()]
        if period == "night" and channel.station_class[row] == "B":
            pairs += [(licensed_kw, case) for case in after]
        audience = survey(channel, row, air, plan, [(kw, case, AT_50_PCT, 0.0) for kw, case in pairs])
        today = audience.hears(0)
        new = (audience.grid.population[audience.places[~today]] @ audience.served[~today])[audience.trial_of]
        figures[:4, n] = np.full(count, audience.people[0]), new[q.alone], new[q.together], new[q.at_current]
        for slot, group in ((4, q.unchanged), (5, q.unchanged_rss_alone)):
            if group.stop <= len(pairs):
                figures[slot, n] = audience.people[group]
        if period == "night":
            figures[6, n], figures[7, n] = (
                audience.site_limits_mv_m[before, 0],
                audience.site_limits_mv_m[after[:count], 0],
            )
            hears = audience.hears(np.r_[0, q.together.start : q.together.stop])
            chunks += served_chunks(channel, row, PRIMARY, audience.places, hears)
        if plan.detail:
            areas_km2 = _new_areas_km2(channel, row, audience, q, plan, period)
            gained, figures[10, n] = _towns(channel, row, audience, q, plan, period)
            figures[8, n], figures[9, n] = areas_km2[q.alone], areas_km2[q.together]
            chunks.append(gained)
    return chunks + _tables(channel, rows, period, plan, figures)


def _tables(channel: Channel, rows: Array, period: str, plan: ServicePlan, figures: Array) -> list[Chunk]:
    def keys(chosen: Array) -> dict[str, object]:
        return {
            "facility_id": channel.facility_id[rows[chosen]].repeat(len(plan.names)),
            "frequency_khz": channel.frequency_khz,
            "channel_type": channel_type(channel.frequency_khz),
            "scenario": Coded(np.tile(np.arange(len(plan.names)), chosen.sum()), plan.names),
            "basis": airwaves(channel, period, plan, False).basis_of(channel, rows[chosen], len(plan.names)),
        }

    studied = np.isin(channel.station_class[rows], list("BD" if period == "night" else "BCD"))
    before, alone, together, at_current, _, _, nif, nif_together, area, area_together, reaches = figures[
        :, studied
    ].reshape(11, -1)
    gains = chunk(
        "service_gains",
        **keys(studied),
        period=period,
        power_w=channel_powers(channel, period, plan).power_w[:, rows[studied]].T.ravel(),
        population_before=before,
        population_alone=alone,
        population_together=together,
        population_under_current=at_current,
        area_alone_km2=area,
        area_together_km2=area_together,
        nif_mv_m=nif,
        nif_together_mv_m=nif_together,
        reaches_community=reaches,
    )
    if period == "day":
        return [gains]
    protected = (channel.station_class[rows] == "B") & (channel.period[rows] == "night")
    before, after, after_rss = figures[[0, 4, 5]][:, protected].reshape(3, -1)
    return [
        gains,
        chunk(
            "class_b_impact",
            **keys(protected),
            population_before=before,
            population_after=after,
            population_after_rss_alone=after_rss,
        ),
    ]
