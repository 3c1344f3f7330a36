"""Calculates how often one station is heard at night at a given set of points."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.hearing.audio_ratio import (
    GRADES,
    DesiredEmitter,
    NightEnvironment,
    desired_fading,
    interference_by_hour,
    share_above,
)
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import path_to, point_at
from am_engine.physics.groundwave import FARTHEST_KM, groundwave_factor
from am_engine.physics.skywave import median_path
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.listening.night import StationNight

# A field below this level cannot be heard even in the quietest hour at the quietest place.
_INAUDIBLE_MV_M = 0.01


class ListeningPoints(NamedTuple):
    """The points at which the desired field is calculated, each with its noise `setting` and an index into `nodes`.

    Noise, interference and fading are calculated only at the nodes.
    """

    points: Array
    setting: Array
    node: Array
    nodes: Array


@kernel
def desired_fields_mv_m(
    waves: Groundwaves, row: int, is_skywave: bool, power_kw: Array, points: Array
) -> Array:
    """Return a station's groundwave or 50% skywave field, by point and power."""
    fields_mv_m = np.zeros((len(points), len(power_kw)))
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
        for t in range(len(power_kw)):
            fields_mv_m[p, t] = factor * field_at(terms, power_kw[t])
    return fields_mv_m


@routine
def _fill_shares(
    fields_mv_m: Array, fade: Array, interference: Array, situation: Array, noise: Array, shares: Array
) -> None:
    for t in range(len(fields_mv_m)):
        if fields_mv_m[t] == 0:
            continue
        for g in range(len(GRADES)):
            power = np.float32(fields_mv_m[t] ** 2 / GRADES[g])
            shares[t, g] = share_above(power, fade, interference[situation[t]], noise)


@kernel
def _shares(
    night: NightEnvironment,
    desired: DesiredEmitter,
    situation: Array,
    listeners: ListeningPoints,
    atmospheric: Array,
    fields_mv_m: Array,
) -> Array:
    """Return the shares by point, trial and grade. The points must be sorted by node, so that each node is summed once."""
    shares = np.zeros((*fields_mv_m.shape, len(GRADES)), np.float32)
    p = 0
    for node in range(len(listeners.nodes)):
        point = point_at(listeners.nodes, node)
        interference = interference_by_hour(night, point)
        fade = (
            desired_fading(night.fades, desired, point)
            if desired.is_skywave
            else np.ones(interference.shape[1], np.float32)
        )
        while p < len(shares) and listeners.node[p] == node:
            noise = atmospheric[node] + night.man_made[listeners.setting[p]]
            _fill_shares(fields_mv_m[p], fade, interference, situation, noise, shares[p])
            p += 1
    return shares


def shares_at(station: StationNight, listeners: ListeningPoints, is_skywave: bool) -> Array:
    """Return the share of night hours in which a station is heard, by point, case, scenario (today first) and grade."""
    waves = station.channel.groundwaves(np.array([station.row]))
    power_kw, situation = station.trials
    fields_mv_m = desired_fields_mv_m(waves, station.row, is_skywave, power_kw, listeners.points)
    fields_mv_m[fields_mv_m < _INAUDIBLE_MV_M] = 0
    audible = np.flatnonzero(fields_mv_m.any(axis=1))
    audible = audible[np.argsort(listeners.node[audible], kind="stable")]
    nodes, node = np.unique(listeners.node[audible], return_inverse=True)
    in_reach = ListeningPoints(
        listeners.points[audible], listeners.setting[audible], node, listeners.nodes[nodes]
    )
    shares = np.zeros((len(listeners.points), len(power_kw), len(GRADES)), np.float32)
    shares[audible] = _shares(
        station.night,
        station.desired_signal(is_skywave),
        station.night.situations[situation],
        in_reach,
        station.atmospheric_by_hour(in_reach.nodes),
        fields_mv_m[audible],
    )
    return shares[:, station.trial_index]
