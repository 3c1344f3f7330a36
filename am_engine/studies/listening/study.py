"""The listening study of one channel: every US station's night groundwave, and each Class A station's skywave."""

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import FULL, GRADES_DB
from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, CodedColumn, chunk
from am_engine.studies.listening.at_places import ListeningPoints, shares_at
from am_engine.studies.listening.groundwave import (
    MAP_GRADE_DB,
    GroundwaveListening,
    MapShares,
    groundwave_listening,
)
from am_engine.studies.listening.night import SERVICES, StationNight, station_night
from am_engine.studies.listening.towns_and_counties import town_and_county_chunks
from am_engine.studies.service.plan import ServicePlan, station_rows

_MIN_MAPPED_SHARE = 0.005


def _key_columns(station: StationNight) -> dict[str, object]:
    return {
        "facility_id": station.channel.facility_id[station.row],
        "frequency_khz": station.channel.frequency_khz,
    }


def _audience_chunk(station: StationNight, service: str, people: Array) -> Chunk:
    """Return rows of `station_listening`. `people` is indexed by case, scenario (today first) and grade."""
    plan = station.plan
    after = people[:, 1:]
    case, scenario, grade = np.indices(after.shape).reshape(3, -1)
    return chunk(
        "station_listening",
        people_before=people[case, 0, grade].round(),
        people_after=after.ravel().round(),
        **_key_columns(station),
        scenario=CodedColumn(scenario, plan.names),
        case_name=CodedColumn(case, plan.case_names),
        service=service,
        grade_db=np.array(GRADES_DB)[grade],
        basis=station.signals.basis_column(station.channel, np.array([station.row]), len(case)),
    )


def _groundwave_map(station: StationNight, shares: MapShares) -> Chunk:
    today, *scenario_trials = station.trial_index[0]
    power_kw = station.trials.power_kw
    scenarios = np.flatnonzero(power_kw[today] + power_kw[scenario_trials] > 0)
    return chunk(
        "groundwave_listening_maps",
        rings_km=shares.rings_km[scenarios],
        shares_before=shares.before[scenarios],
        shares_after=shares.after[scenarios],
        **_key_columns(station),
        scenario=CodedColumn(scenarios, station.plan.names),
        grade_db=MAP_GRADE_DB,
    )


def _groundwave_chunks(station: StationNight, listening: GroundwaveListening) -> list[Chunk]:
    for_totals = chunk(
        "groundwaves_heard",
        heard=[listening.samples],
        curves=[listening.curves],
        own_kw=[station.trials.power_kw.tobytes()],
        situation=[station.trials.situation.astype(np.int64).tobytes()],
        trial_of=[station.trial_index.astype(np.int64).tobytes()],
        frequency_khz=station.channel.frequency_khz,
    )
    return [
        _audience_chunk(station, SERVICES[0], listening.people[station.trial_index]),
        _groundwave_map(station, listening.map_shares),
        for_totals,
    ]


def _skywave_map(station: StationNight, shares: Array) -> Chunk:
    """Return each map cell's population-weighted share. `shares` is indexed by group and scenario (today first)."""
    cells = station.plan.places.cells
    names = station.plan.names
    people = np.bincount(cells.node, cells.people)
    listeners = np.array([np.bincount(cells.node, cells.people * column) for column in shares.T])
    by_cell = listeners / np.maximum(people, 1)
    scenario, cell = np.nonzero(np.tile(by_cell[0] >= _MIN_MAPPED_SHARE, (len(names), 1)))
    latitude, longitude = (np.floor(axis) + 0.5 for axis in degrees_of(cells.nodes[cell]))
    return chunk(
        "skywave_listening_maps",
        latitude=latitude,
        longitude=longitude,
        **_key_columns(station),
        scenario=CodedColumn(scenario, names),
        grade_db=MAP_GRADE_DB,
        population=people[cell],
        share_before=by_cell[0, cell].round(3),
        share_after=by_cell[scenario + 1, cell].round(3),
    )


def _skywave_audience(station: StationNight) -> tuple[Array, Chunk]:
    """Return a Class A station's skywave shares, by group of people, and its skywave rows of `station_listening`."""
    cells = station.plan.places.cells
    shares = shares_at(station, ListeningPoints(cells.points, cells.setting, cells.node, cells.nodes), True)
    return shares, _audience_chunk(
        station, SERVICES[1], (cells.people[:, None, None, None] * shares).sum(axis=0)
    )


def _station_chunks(station: StationNight) -> list[Chunk]:
    if not station.trials.power_kw.any():
        return [_audience_chunk(station, SERVICES[0], np.zeros((*station.trial_index.shape, len(GRADES_DB))))]
    groundwave = groundwave_listening(station)
    chunks = _groundwave_chunks(station, groundwave)
    if not station.is_class_a:
        return chunks + town_and_county_chunks(station, groundwave.place_shares, None)
    shares, audience = _skywave_audience(station)
    in_255ths = np.rint(shares * FULL).astype(np.uint8)
    map_shares = shares[:, 0, :, GRADES_DB.index(MAP_GRADE_DB)]
    return [
        *chunks,
        audience,
        _skywave_map(station, map_shares),
        chunk("skywaves_heard", shares=[in_255ths.tobytes()], frequency_khz=station.channel.frequency_khz),
        *town_and_county_chunks(station, groundwave.place_shares, map_shares),
    ]


def listening_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """Return a channel's rows of the listening tables, and of the tables used to find each person's best station."""
    chunks = []
    for row in station_rows(channel, "night", "ABCD").tolist():
        chunks += _station_chunks(station_night(channel, row, plan))
    return chunks


def skywave_audience_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """Return only a channel's skywave rows of `station_listening`."""
    stations = (station_night(channel, row, plan) for row in station_rows(channel, "night", "A").tolist())
    return [_skywave_audience(station)[1] for station in stations if station.trials.power_kw.any()]
