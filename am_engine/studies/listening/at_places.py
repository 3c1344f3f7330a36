"""How often one station is heard at some places at night, each worked at a point of its own choosing."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.hearing.audio_ratio import GRADES, share_under
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import path_to, point_at
from am_engine.physics.groundwave import FARTHEST_KM, groundwave_factor
from am_engine.physics.skywave import median_path
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.listening.night import StationNight, Trials

# A wanted field under this is lost in the quietest hour of the quietest place.
_INAUDIBLE_MV_M = 0.01


class Listeners(NamedTuple):
    """By place: where the wanted field is worked, its setting, and the index of the node at which all else is."""

    points: Array
    setting: Array
    node: Array
    nodes: Array


@kernel
def wanted_mv_m(waves: Groundwaves, row: int, is_skywave: bool, own_kw: Array, points: Array) -> Array:
    """The groundwave or the 50% skywave, by point and power."""
    fields_mv_m = np.zeros((len(points), len(own_kw)))
    for p in range(len(points)):
        point = point_at(points, p)
        distance_km, sine, cosine = path_to(waves.emitters.frames, row, point)
        if is_skywave:
            factor, terms = median_path(waves.emitters, row, point)
        elif distance_km < FARTHEST_KM:
            factor = groundwave_factor(waves.profiles, waves.site[row], max(distance_km, 1e-3), sine, cosine)
            terms = radiation_terms(waves.emitters, row, sine, cosine, 0.0)
        else:
            continue
        for t in range(len(own_kw)):
            fields_mv_m[p, t] = factor * field_at(terms, own_kw[t])
    return fields_mv_m


@kernel
def _shares(quiet: Array, trials: Trials, fields_mv_m: Array, node: Array, setting: Array) -> Array:
    shares = np.empty((len(node), len(trials.own_kw), len(GRADES)), np.float32)
    for p in range(len(node)):
        for t in range(len(trials.own_kw)):
            row = quiet[node[p], setting[p], trials.situation[t]]
            for g in range(len(GRADES)):
                shares[p, t, g] = share_under(row, fields_mv_m[p, t] ** 2 / GRADES[g])
    return shares


def shares_at(station: StationNight, listeners: Listeners, is_skywave: bool) -> Array:
    """By place, case, then today and each scenario, and grade."""
    waves, own_kw = station.channel.groundwaves(np.array([station.row])), station.trials.own_kw
    fields_mv_m = wanted_mv_m(waves, station.row, is_skywave, own_kw, listeners.points)
    fields_mv_m[fields_mv_m < _INAUDIBLE_MV_M] = 0
    audible = np.flatnonzero(fields_mv_m.any(axis=1))
    nodes, node = np.unique(listeners.node[audible], return_inverse=True)
    has_setting = np.zeros((len(nodes), len(SETTINGS)), bool)
    has_setting[node, listeners.setting[audible]] = True
    quiet = station.quiet_shares(listeners.nodes[nodes], has_setting, is_skywave)
    shares = np.zeros((len(listeners.points), len(own_kw), len(GRADES)), np.float32)
    shares[audible] = _shares(quiet, station.trials, fields_mv_m[audible], node, listeners.setting[audible])
    return shares[:, station.trial_of]
