"""Calculates how often one station is heard at night in each town and county, in the primary case.

For a Class A station, the result is that of its groundwave or its skywave, whichever is heard more often in the town or
county. As in the totals, the two are never combined.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import FULL
from am_engine.physics.coverage.places import TOWN
from am_engine.rules.scenario import CURRENT
from am_engine.runtime.compiled import Array
from am_engine.studies.common.tables import Chunk, CodedColumn, chunk
from am_engine.studies.listening.groundwave import MAP_GRADE_DB, PlaceShares
from am_engine.studies.listening.night import SERVICES, StationNight

# A station is heard occasionally in a great many places. A row is kept only if a proposal changes the share, or if the
# station is heard there often today.
MIN_LISTED_CHANGE = 0.01
MIN_LISTED_SHARE_TODAY = 0.5


class AreaShares(NamedTuple):
    """The key of each town or county, and its groundwave and skywave shares by scenario (today first)."""

    key: Array
    groundwave: Array
    skywave: Array


def _town_shares(station: StationNight, place_shares: PlaceShares, skywave: Array | None) -> AreaShares:
    places = station.plan.places
    is_town = places.grid_kind[place_shares.place] == TOWN
    place, groundwave = place_shares.place[is_town], place_shares.shares[is_town]
    if skywave is None:
        return AreaShares(places.grid_key[place], groundwave, np.zeros_like(groundwave))
    towns = np.flatnonzero(places.grid_kind == TOWN)
    sky = skywave[places.cells.group_of_place[towns]]
    ground = np.zeros_like(sky)
    ground[np.searchsorted(towns, place)] = groundwave
    return AreaShares(places.grid_key[towns], ground, sky)


def _county_shares(station: StationNight, place_shares: PlaceShares, skywave: Array | None) -> AreaShares:
    places = station.plan.places
    counties = places.counties

    def mean(place: Array | slice, people: Array, shares: Array) -> Array:
        # The totals keep each person's best share as a byte. Rounding the same way keeps the two tables comparable.
        shares = np.rint(shares * FULL).astype(float) / FULL
        sums = [
            np.bincount(counties.of_place[place], people * column, len(counties.key)) for column in shares.T
        ]
        return np.transpose(sums) / np.maximum(counties.people, 1)[:, None]

    ground = mean(place_shares.place, place_shares.people, place_shares.shares)
    if skywave is None:
        return AreaShares(counties.key, ground, np.zeros_like(ground))
    sky = mean(slice(None), places.fine.population, skywave[places.cells.group_of_place])
    return AreaShares(counties.key, ground, sky)


def _area_chunk(table: str, column: str, station: StationNight, areas: AreaShares, decimals: int) -> Chunk:
    shares = np.maximum(areas.groundwave, areas.skywave)
    by_skywave = areas.skywave > areas.groundwave
    before, after = shares[:, :1], shares[:, 1:]
    is_today = np.array(station.plan.names) == CURRENT
    area, scenario = np.nonzero(
        np.where(is_today, before >= MIN_LISTED_SHARE_TODAY, np.abs(after - before) >= MIN_LISTED_CHANGE)
    )
    return chunk(
        table,
        **{column: areas.key[area]},
        facility_id=station.channel.facility_id[station.row],
        frequency_khz=station.channel.frequency_khz,
        scenario=CodedColumn(scenario, station.plan.names),
        service=CodedColumn(by_skywave[area, scenario + 1].astype(np.int64), SERVICES),
        grade_db=MAP_GRADE_DB,
        share_before=before[area, 0].astype(float).round(decimals),
        share_after=after[area, scenario].astype(float).round(decimals),
        basis=station.signals.basis_column(station.channel, np.array([station.row]), len(area)),
    )


def town_and_county_chunks(
    station: StationNight, place_shares: PlaceShares, skywave: Array | None
) -> list[Chunk]:
    """Return a station's rows of `town_listening` and `county_station_listening`.

    For a Class A station, `skywave` has the shares by group of `Places.cells` and by scenario (today first).
    """
    return [
        _area_chunk(
            "town_listening", "town_id", station, _town_shares(station, place_shares, skywave), decimals=3
        ),
        _area_chunk(
            "county_station_listening",
            "key",
            station,
            _county_shares(station, place_shares, skywave),
            decimals=5,
        ),
    ]
