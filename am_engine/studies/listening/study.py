"""The listening study of one channel: every US station's night groundwave, and each Class A's skywave."""

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import FULL, GRADES_DB
from am_engine.physics.geodesy import degrees_of
from am_engine.rules.scenario import CURRENT
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.listening.at_places import Listeners, shares_at
from am_engine.studies.listening.groundwave import (
    MAP_GRADE_DB,
    GroundwaveListening,
    MapShares,
    hear_groundwave,
)
from am_engine.studies.listening.night import SERVICES, StationNight, night_of
from am_engine.studies.listening.towns_and_counties import town_and_county_chunks
from am_engine.studies.service.plan import ServicePlan, station_rows

_LEAST_MAPPED = 0.005


def _keys(station: StationNight) -> dict[str, object]:
    return {
        "facility_id": station.channel.facility_id[station.row],
        "frequency_khz": station.channel.frequency_khz,
    }


def _audience(station: StationNight, service: str, people: Array) -> Chunk:
    """Rows of `station_listening`, from people by case, today and then each scenario, and grade."""
    plan, after = station.plan, people[:, 1:]
    case, scenario, grade = np.indices(after.shape).reshape(3, -1)
    return chunk(
        "station_listening",
        people_before=people[case, 0, grade].round(),
        people_after=after.ravel().round(),
        **_keys(station),
        scenario=Coded(scenario, plan.names),
        case_name=Coded(case, plan.case_names),
        service=service,
        grade_db=np.array(GRADES_DB)[grade],
        basis=station.air.basis_of(station.channel, np.array([station.row]), len(case)),
    )


def _groundwave_map(station: StationNight, found: MapShares) -> Chunk:
    (today, *afters), own_kw = station.trial_of[0], station.trials.own_kw
    is_proposal = np.array([name != CURRENT for name in station.plan.names])
    wanted = np.flatnonzero(is_proposal & (own_kw[today] + own_kw[afters] > 0))
    return chunk(
        "groundwave_listening_maps",
        rings_km=found.rings_km[wanted],
        shares_before=found.before[wanted],
        shares_after=found.after[wanted],
        **_keys(station),
        scenario=Coded(wanted, station.plan.names),
        grade_db=MAP_GRADE_DB,
    )


def _groundwave_chunks(station: StationNight, found: GroundwaveListening) -> list[Chunk]:
    for_totals = chunk(
        "groundwaves_heard",
        heard=[found.heard],
        curves=[found.curves],
        own_kw=[station.trials.own_kw.tobytes()],
        situation=[station.trials.situation.astype(np.int64).tobytes()],
        trial_of=[station.trial_of.astype(np.int64).tobytes()],
        frequency_khz=station.channel.frequency_khz,
    )
    return [
        _audience(station, SERVICES[0], found.people[station.trial_of]),
        _groundwave_map(station, found.on_map),
        for_totals,
    ]


def _skywave_map(station: StationNight, shares: Array) -> Chunk:
    """By cell, from shares by group, today and then each scenario. It is the average over the cell's people."""
    cells, names = station.plan.places.cells, station.plan.names
    people = np.bincount(cells.node, cells.people)
    by_cell = np.array([np.bincount(cells.node, cells.people * each) for each in shares.T]) / np.maximum(
        people, 1
    )
    is_proposal = np.array([name != CURRENT for name in names])
    scenario, cell = np.nonzero(is_proposal[:, None] & (by_cell[0] >= _LEAST_MAPPED))
    latitude, longitude = (np.floor(axis) + 0.5 for axis in degrees_of(cells.nodes[cell]))
    return chunk(
        "skywave_listening_maps",
        latitude=latitude,
        longitude=longitude,
        **_keys(station),
        scenario=Coded(scenario, names),
        grade_db=MAP_GRADE_DB,
        population=people[cell],
        share_before=by_cell[0, cell].round(3),
        share_after=by_cell[scenario + 1, cell].round(3),
    )


def _station_chunks(station: StationNight) -> list[Chunk]:
    if not station.trials.own_kw.any():
        return [_audience(station, SERVICES[0], np.zeros((*station.trial_of.shape, len(GRADES_DB))))]
    groundwave, cells = hear_groundwave(station), station.plan.places.cells
    chunks = _groundwave_chunks(station, groundwave)
    if not station.is_class_a:
        return chunks + town_and_county_chunks(station, groundwave.near, None)
    shares = shares_at(station, Listeners(cells.points, cells.setting, cells.node, cells.nodes), True)
    in_255ths, mapped = (
        np.rint(shares * FULL).astype(np.uint8),
        shares[:, 0, :, GRADES_DB.index(MAP_GRADE_DB)],
    )
    return [
        *chunks,
        _audience(station, SERVICES[1], (cells.people[:, None, None, None] * shares).sum(axis=0)),
        _skywave_map(station, mapped),
        chunk("skywaves_heard", shares=[in_255ths.tobytes()], frequency_khz=station.channel.frequency_khz),
        *town_and_county_chunks(station, groundwave.near, mapped),
    ]


def listening_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """Its stations' rows of the listening tables, and what `listening.totals` finds each person's best station from."""
    return [
        each
        for row in station_rows(channel, "night", "ABCD").tolist()
        for each in _station_chunks(night_of(channel, row, plan))
    ]
