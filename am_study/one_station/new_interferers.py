"""Ranks the stations that add interference where a Class A station would lose skywave listeners.

The listening study adds all interfering signals together, so it cannot divide a loss among them. This ranking compares
the strength of the added signals instead.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import median_powers
from am_engine.physics.coverage.places import MONITOR, Places
from am_engine.physics.geodesy import unit_vectors
from am_engine.studies.service.plan import ServicePlan, station_rows
from am_engine.studies.service.situations import ChannelInterference, channel_interference
from am_study.one_station.audiences import powers_near
from am_study.one_station.workbench import workbench
from am_study.run.records import Station
from am_study.run.stored import StoredRun

_CELLS = """SELECT latitude, longitude, population * (share_before - share_after) AS listeners_lost
    FROM skywave_listening_maps WHERE facility_id = ? AND scenario = ? AND population > 0 AND share_after < share_before
    ORDER BY latitude, longitude"""


class NewInterferer(NamedTuple):
    """A co-channel or first-adjacent station that gains nighttime power.

    `added_field_mv_m` is the root of the increase in its squared 50% skywave field, averaged over the one-degree map
    cells in proportion to the listeners lost in each. A first-adjacent signal is reduced by 20 dB, as in the
    listening model.
    """

    facility_id: int
    power_w: float
    added_field_mv_m: float


def _interference(run: StoredRun, station: Station, scenario: str) -> tuple[ChannelInterference, int]:
    """Return the signals that interfere with a Class A station at night, and the index of the scenario's situation."""
    bench = workbench(run)
    khz = next(each.frequency_khz for each in bench.licensed(station.facility_id) if each.period == "night")
    zeros = np.zeros(1, np.int64)
    site = np.array([station.latitude]), np.array([station.longitude])
    plan = ServicePlan(
        run.scenarios,
        Places(np.array([MONITOR]), zeros, *site, zeros, zeros > 0),
        **bench.service.model_dump(),
        cases=run.cases[:1],
        powers=powers_near(run, {khz - 10, khz, khz + 10}, run.cases[:1]),
    )
    plan = next(each for each in plan.by_baseline if scenario in each.names)
    channel = bench.band([khz]).channel(khz)
    assert channel is not None  # The station itself is on it.
    rows = station_rows(channel, "night", "A")
    (row,) = rows[channel.facility_id[rows] == station.facility_id].tolist()
    signals = channel_interference(channel, "night", plan, row)
    return signals, signals.primary_case.after[plan.names.index(scenario)]


def new_interferers(run: StoredRun, station: Station, scenario: str) -> list[NewInterferer]:
    """Return the stations whose added signals reach the area of a skywave loss, strongest first."""
    cells = run.rows(_CELLS, station.facility_id, scenario)
    if not cells:
        return []
    signals, after = _interference(run, station, scenario)
    before = signals.primary_case.before
    power_kw = signals.interference.power_kw
    gaining = np.flatnonzero(power_kw[:, after] > power_kw[:, before])
    added_mv_m = []
    for cell in cells:
        point = tuple(unit_vectors(cell["latitude"], cell["longitude"]).tolist())
        squares, _ = median_powers(signals.interference, gaining, point)
        added_mv_m.append(np.sqrt(np.maximum(squares[:, after] - squares[:, before], 0)))
    weights = np.array([cell["listeners_lost"] for cell in cells])
    averages_mv_m = weights @ np.array(added_mv_m) / weights.sum()
    interferers = [
        NewInterferer(
            int(signals.facility_id[index]), 1000 * float(power_kw[index, after]), float(field_mv_m)
        )
        for index, field_mv_m in zip(gaining, averages_mv_m, strict=True)
    ]
    return sorted(interferers, key=lambda interferer: -interferer.added_field_mv_m)
