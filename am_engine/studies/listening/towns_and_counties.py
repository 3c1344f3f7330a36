"""How often one station is heard at night in each town and county, in the leading case.

A Class A counts by whichever of its two waves is heard more often in the town or county. As in the totals, the two are
never combined.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import FULL
from am_engine.physics.coverage.places import TOWN
from am_engine.rules.scenario import CURRENT
from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.listening.groundwave import MAP_GRADE_DB, SharesNear
from am_engine.studies.listening.night import SERVICES, StationNight

# Every station is heard somewhere now and then. A row is kept if a proposal moves it, or it is often heard today.
LEAST_CHANGE, OFTEN = 0.01, 0.5


class Heard(NamedTuple):
    """By area: its key, and each wave's shares today and then under each scenario."""

    key: Array
    groundwave: Array
    skywave: Array


def _in_towns(station: StationNight, near: SharesNear, skywave: Array | None) -> Heard:
    places = station.plan.places
    is_town = places.grid_kind[near.place] == TOWN
    place, groundwave = near.place[is_town], near.shares[is_town]
    if skywave is None:
        return Heard(places.grid_key[place], groundwave, np.zeros_like(groundwave))
    towns = np.flatnonzero(places.grid_kind == TOWN)
    sky = skywave[places.cells.group_of_place[towns]]
    ground = np.zeros_like(sky)
    ground[np.searchsorted(towns, place)] = groundwave
    return Heard(places.grid_key[towns], ground, sky)


def _in_counties(station: StationNight, near: SharesNear, skywave: Array | None) -> Heard:
    places = station.plan.places
    counties = places.counties

    def mean(place: Array | slice, people: Array, shares: Array) -> Array:
        # The totals keep each person's best share as a byte. Rounding alike keeps the two tables comparable.
        shares = np.rint(shares * FULL).astype(float) / FULL
        sums = [np.bincount(counties.of_place[place], people * each, len(counties.key)) for each in shares.T]
        return np.transpose(sums) / np.maximum(counties.people, 1)[:, None]

    ground = mean(near.place, near.people, near.shares)
    if skywave is None:
        return Heard(counties.key, ground, np.zeros_like(ground))
    sky = mean(slice(None), places.fine.population, skywave[places.cells.group_of_place])
    return Heard(counties.key, ground, sky)


def _rows(table: str, column: str, station: StationNight, heard: Heard, decimals: int) -> Chunk:
    shares, by_skywave = np.maximum(heard.groundwave, heard.skywave), heard.skywave > heard.groundwave
    before, after = shares[:, :1], shares[:, 1:]
    is_today = np.array(station.plan.names) == CURRENT
    area, scenario = np.nonzero(np.where(is_today, before >= OFTEN, np.abs(after - before) >= LEAST_CHANGE))
    return chunk(
        table,
        **{column: heard.key[area]},
        facility_id=station.channel.facility_id[station.row],
        frequency_khz=station.channel.frequency_khz,
        scenario=Coded(scenario, station.plan.names),
        service=Coded(by_skywave[area, scenario + 1].astype(np.int64), SERVICES),
        grade_db=MAP_GRADE_DB,
        share_before=before[area, 0].astype(float).round(decimals),
        share_after=after[area, scenario].astype(float).round(decimals),
        basis=station.air.basis_of(station.channel, np.array([station.row]), len(area)),
    )


def town_and_county_chunks(station: StationNight, near: SharesNear, skywave: Array | None) -> list[Chunk]:
    """`skywave` is a Class A's shares by group of `Places.cells`, today and then under each scenario."""
    return [
        _rows("town_listening", "town_id", station, _in_towns(station, near, skywave), decimals=3),
        _rows("county_station_listening", "key", station, _in_counties(station, near, skywave), decimals=5),
    ]
