"""How often one station is heard at night in each town and county, in the leading case.

A Class A counts by whichever of its two waves is heard more often at each place.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.places import TOWN
from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.listening.groundwave import MAP_GRADE_DB, SharesNear
from am_engine.studies.listening.night import SERVICES, StationNight

# Every station is heard somewhere now and then. A row is kept if a proposal moves it, or it is often heard today.
LEAST_CHANGE, OFTEN = 0.01, 0.5


class Heard(NamedTuple):
    """By area: its key, and its shares today and then under each scenario. `by_skywave` is of today."""

    key: Array
    shares: Array
    by_skywave: Array


def _in_towns(station: StationNight, near: SharesNear, skywave: Array | None) -> Heard:
    places = station.plan.places
    is_town = places.grid_kind[near.place] == TOWN
    place, groundwave = near.place[is_town], near.shares[is_town]
    if skywave is None:
        return Heard(places.grid_key[place], groundwave, np.zeros(len(place), bool))
    towns = np.flatnonzero(places.grid_kind == TOWN)
    sky = skywave[places.cells.group_of_place[towns]]
    ground = np.zeros_like(sky)
    ground[np.searchsorted(towns, place)] = groundwave
    return Heard(places.grid_key[towns], np.maximum(ground, sky), sky[:, 0] > ground[:, 0])


def _in_counties(station: StationNight, near: SharesNear, skywave: Array | None) -> Heard:
    places = station.plan.places
    counties = places.counties

    def mean(place: Array | slice, people: Array, shares: Array) -> Array:
        sums = [np.bincount(counties.of_place[place], people * each, len(counties.key)) for each in shares.T]
        return np.transpose(sums) / np.maximum(counties.people, 1)[:, None]

    ground = mean(near.place, near.people, near.shares)
    if skywave is None:
        return Heard(counties.key, ground, np.zeros(len(ground), bool))
    at_places = skywave[places.cells.group_of_place]
    sky = mean(slice(None), places.fine.population, at_places)
    beyond_it = mean(near.place, near.people, np.maximum(near.shares - at_places[near.place], 0))
    return Heard(counties.key, sky + beyond_it, sky[:, 0] > ground[:, 0])


def _rows(table: str, column: str, station: StationNight, heard: Heard) -> Chunk:
    before, after = heard.shares[:, :1], heard.shares[:, 1:]
    is_today = np.array(station.plan.names) == "current"
    area, scenario = np.nonzero(np.where(is_today, before >= OFTEN, np.abs(after - before) >= LEAST_CHANGE))
    return chunk(
        table,
        **{column: heard.key[area]},
        facility_id=station.channel.facility_id[station.row],
        frequency_khz=station.channel.frequency_khz,
        scenario=Coded(scenario, station.plan.names),
        service=Coded(heard.by_skywave[area].astype(np.int64), SERVICES),
        grade_db=MAP_GRADE_DB,
        share_before=before[area, 0].astype(float).round(3),
        share_after=after[area, scenario].astype(float).round(3),
        basis=station.air.basis_of(station.channel, np.array([station.row]), len(area)),
    )


def town_and_county_chunks(station: StationNight, near: SharesNear, skywave: Array | None) -> list[Chunk]:
    """`skywave` is a Class A's shares by group of `Places.cells`, today and then under each scenario."""
    return [
        _rows("town_listening", "town_id", station, _in_towns(station, near, skywave)),
        _rows("county_station_listening", "key", station, _in_counties(station, near, skywave)),
    ]
