"""How often one station is heard at some places at night, each worked at a point of its own choosing."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.hearing.audio_ratio import (
    GRADES,
    Night,
    Wanted,
    interference_by_hour,
    share_above,
    wanted_fade,
)
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import path_to, point_at
from am_engine.physics.groundwave import FARTHEST_KM, groundwave_factor
from am_engine.physics.skywave import median_path
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.listening.night import StationNight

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


@routine
def _fill_shares(
    fields_mv_m: Array, fade: Array, sums: Array, situation: Array, noise: Array, shares: Array
) -> None:
    for t in range(len(fields_mv_m)):
        for g in range(len(GRADES) if fields_mv_m[t] else 0):
            power = np.float32(fields_mv_m[t] ** 2 / GRADES[g])
            shares[t, g] = share_above(power, fade, sums[situation[t]], noise)


@kernel
def _shares(
    night: Night,
    wanted: Wanted,
    situation: Array,
    listeners: Listeners,
    atmospheric: Array,
    fields_mv_m: Array,
) -> Array:
    """By place, trial and grade. The places come in the order of their nodes, so that each node is summed once."""
    shares, p = np.zeros((*fields_mv_m.shape, len(GRADES)), np.float32), 0
    for node in range(len(listeners.nodes)):
        point = point_at(listeners.nodes, node)
        sums = interference_by_hour(night, point)
        fade = wanted_fade(night, wanted, point) if wanted.is_skywave else np.ones(sums.shape[1], np.float32)
        while p < len(shares) and listeners.node[p] == node:
            noise = atmospheric[node] + night.man_made[listeners.setting[p]]
            _fill_shares(fields_mv_m[p], fade, sums, situation, noise, shares[p])
            p += 1
    return shares


def shares_at(station: StationNight, listeners: Listeners, is_skywave: bool) -> Array:
    """By place, case, then today and each scenario, and grade."""
    waves, (own_kw, situation) = station.channel.groundwaves(np.array([station.row])), station.trials
    fields_mv_m = wanted_mv_m(waves, station.row, is_skywave, own_kw, listeners.points)
    fields_mv_m[fields_mv_m < _INAUDIBLE_MV_M] = 0
    audible = np.flatnonzero(fields_mv_m.any(axis=1))
    audible = audible[np.argsort(listeners.node[audible], kind="stable")]
    nodes, node = np.unique(listeners.node[audible], return_inverse=True)
    in_reach = Listeners(listeners.points[audible], listeners.setting[audible], node, listeners.nodes[nodes])
    shares = np.zeros((len(listeners.points), len(own_kw), len(GRADES)), np.float32)
    shares[audible] = _shares(
        station.night,
        station.wanted(is_skywave),
        station.night.situations[situation],
        in_reach,
        station.atmospheric_by_hour(in_reach.nodes),
        fields_mv_m[audible],
    )
    return shares[:, station.trial_of]
