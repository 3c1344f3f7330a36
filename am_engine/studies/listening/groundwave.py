"""How often a station's night groundwave is heard, by everyone in its reach."""

import zlib
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves, reach_bound_km
from am_engine.physics.coverage.cells_in_reach import cells_by_latitude, is_too_weak_in
from am_engine.physics.coverage.hearing.audio_ratio import (
    BINS,
    BINS_AN_OCTAVE,
    EDGES,
    FULL,
    GRADES,
    GRADES_DB,
    share_under,
)
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.homes import WIDEST_KM
from am_engine.physics.coverage.places import Grid
from am_engine.physics.coverage.spots import (
    FARTHEST_RADII,
    LISTENING_SPOTS,
    LISTENING_WITHIN_RADII,
    OFFSETS,
    SPOTS_IN_TOTALS,
    WHOLE,
)
from am_engine.physics.emitters import field_at, field_bound, radiation_terms
from am_engine.physics.geodesy import cosine_of, cosine_to, destinations, path_to, point_at
from am_engine.physics.groundwave import FARTHEST_KM, groundwave_factor
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.listening.night import StationNight, Trials

# Noise and interference change slowly from place to place, so they are worked on a square grid centred on the tower.
NODE_KM = 120.0
_NODES_ACROSS = 2 * int(FARTHEST_KM / NODE_KM) + 4
MAP_GRADE_DB, MAP_AZIMUTHS, _MAP_RINGS = 20, 24, 10
_RURAL, _RESIDENTIAL = SETTINGS.index("rural"), SETTINGS.index("residential")
HEARD = np.dtype([("place", "i4"), ("spot", "i2"), ("curve", "i2"), ("squared_mv_m", "f4")])


class Near(NamedTuple):
    """Places, or spots of them. `where_km` is north and east of the tower, as real and imaginary parts."""

    place: Array
    spot: Array
    people: Array
    where_km: Array


class MapShares(NamedTuple):
    """By scenario. The shares are by ring and then azimuth, for a residential listener in the leading case."""

    rings_km: Array
    before: Array
    after: Array


class SharesNear(NamedTuple):
    """By place or spot in the totals. The shares are at the map's grade in the leading case: today, then each scenario.

    These are the spots from which each person's best station is found, so that no station is heard more than the best.
    """

    place: Array
    people: Array
    shares: Array


class GroundwaveListening(NamedTuple):
    """`people` is by trial and grade. The totals need the last two: rows of `HEARD`, and the curves that they name."""

    people: Array
    on_map: MapShares
    near: SharesNear
    heard: bytes
    curves: bytes


@kernel
def _near(waves: Groundwaves, row: int, grid: Grid, least_mv_m: float) -> Near:
    """Those at whom 1 kW may give a field."""
    frames, radius_km = waves.emitters.frames, reach_bound_km(waves, row, 1.0, least_mv_m)
    farthest_km = radius_km + grid.radius_km + FARTHEST_RADII * WIDEST_KM
    nearest, (first, end) = cosine_of(farthest_km), cells_by_latitude(grid, frames, row, farthest_km)
    nearest_spread = cosine_of(grid.radius_km + LISTENING_WITHIN_RADII * WIDEST_KM)
    least_factor = least_mv_m / field_bound(waves.emitters, row, 1.0)
    places, spots, people, wheres_km = [0][:0], [0][:0], [0.0][:0], [0j][:0]
    for cell in range(first, end):
        nearness = cosine_to(frames, row, point_at(grid.centres, cell))
        if nearness < nearest or (
            nearness < nearest_spread and is_too_weak_in(waves, row, grid, cell, least_factor)
        ):
            continue
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            distance_km, sine, cosine = path_to(frames, row, point_at(grid.points, place))
            is_spread = distance_km < LISTENING_WITHIN_RADII * grid.disc_km[place]
            for spot in range(LISTENING_SPOTS if is_spread else 1):
                where_km = (
                    distance_km * complex(cosine, sine) + is_spread * grid.disc_km[place] * OFFSETS[spot]
                )
                if where_km.real**2 + where_km.imag**2 <= radius_km**2:
                    places.append(place)
                    spots.append(spot if is_spread else WHOLE)
                    people.append(grid.population[place] / (LISTENING_SPOTS if is_spread else 1))
                    wheres_km.append(where_km)
    return Near(np.array(places), np.array(spots), np.array(people), np.array(wheres_km))


@kernel
def _squared_at_1_kw_mv_m(waves: Groundwaves, row: int, wheres_km: Array) -> Array:
    squares = np.empty(len(wheres_km), np.float32)
    for k, where_km in enumerate(wheres_km):
        distance_km = max(abs(where_km), 1e-3)
        sine, cosine = where_km.imag / distance_km, where_km.real / distance_km
        factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
        squares[k] = (factor * field_at(radiation_terms(waves.emitters, row, sine, cosine, 0.0), 1.0)) ** 2
    return squares


@routine
def _weighted(curves: Array, curve: Array, squared_mv_m: Array, scale: float, people: Array) -> float:
    total = 0.0
    for k in range(len(curve)):
        total += people[k] * share_under(curves[curve[k]], squared_mv_m[k] * scale)
    return total / FULL


@kernel
def _people(curves: Array, trials: Trials, curve: Array, squared_mv_m: Array, people: Array) -> Array:
    found = np.zeros((len(trials.own_kw), len(GRADES)))
    for t in np.flatnonzero(trials.own_kw):
        for g in range(len(GRADES)):
            scale = trials.own_kw[t] / GRADES[g]
            found[t, g] = _weighted(curves[:, trials.situation[t]], curve, squared_mv_m, scale, people)
    return found


@kernel
def _shares(curves: Array, situation: int, curve: Array, allowed: Array) -> Array:
    return np.array([share_under(curves[curve[k], situation], allowed[k]) / FULL for k in range(len(curve))])


def _curves(
    station: StationNight, nodes: Array, setting: Array, at_site: Array, first_bin: Array
) -> tuple[Array, Array]:
    """The `quiet_shares` of each node and setting in use, in 255ths, by situation and bin; and which is each place's."""
    north, east = (axis.astype(np.int64) + _NODES_ACROSS // 2 for axis in (nodes.real, nodes.imag))
    code = (north * _NODES_ACROSS + east) * len(SETTINGS) + setting
    is_used = np.bincount(code) > 0
    curve, first = (np.cumsum(is_used) - 1)[code], np.zeros(np.count_nonzero(is_used), np.int64)
    first[curve] = np.arange(len(curve))
    where, node = np.unique(np.append(nodes[first], 0), return_inverse=True)
    has_setting = np.zeros((len(where), len(SETTINGS)), bool)
    has_setting[node[:-1], setting[first]] = True
    quiet, away = np.empty((len(where), *at_site.shape), np.uint8), where != 0
    quiet[~away] = at_site
    if away.any():
        frame = station.channel.emitters.frames[station.row]
        points = destinations(frame, np.degrees(np.angle(where[away])), NODE_KM * np.abs(where[away]))
        quiet[away] = station.quiet_shares(points, has_setting[away])
    return quiet[node[:-1], setting[first]] * (np.arange(BINS) >= first_bin[:, None]), curve


def _map_places(station: StationNight, waves: Groundwaves, at_site: Array) -> tuple[Array, Array]:
    """For each scenario, rings out to where either side is hardly ever heard; and the places on them."""
    rings_km, (own_kw, situation) = [], station.trials
    for before, after in ((station.trial_of[0, 0], each) for each in station.trial_of[0, 1:]):
        least = (
            EDGES[(at_site[_RESIDENTIAL, situation[before]] > 0).argmax()]
            * GRADES[GRADES_DB.index(MAP_GRADE_DB)]
        )
        most_kw = max(own_kw[before], own_kw[after], 1e-3)
        edge_km = reach_bound_km(waves, station.row, 1.0, float(np.sqrt(least / most_kw)))
        rings_km.append(edge_km * (np.arange(1, _MAP_RINGS + 1) / _MAP_RINGS) ** 1.5)
    bearings = np.exp(2j * np.pi * np.arange(MAP_AZIMUTHS) / MAP_AZIMUTHS)
    return np.array(rings_km), np.multiply.outer(rings_km, bearings).ravel()


def _on_map(
    station: StationNight, rings_km: Array, curves: Array, curve: Array, squared_mv_m: Array
) -> MapShares:
    (own_kw, situation), (today, *afters) = station.trials, station.trial_of[0]
    curve, allowed = (
        each.reshape(len(afters), -1)
        for each in (curve, squared_mv_m / GRADES[GRADES_DB.index(MAP_GRADE_DB)])
    )
    before, after = (
        np.array(
            [_shares(curves, situation[t], curve[k], allowed[k] * own_kw[t]) for k, t in enumerate(trials)]
        )
        for trials in ([today] * len(afters), afters)
    )
    return MapShares(rings_km, before.round(2), after.round(2))


def _shares_near(
    station: StationNight, near: Near, curves: Array, curve: Array, squared_mv_m: Array
) -> SharesNear:
    kept = np.flatnonzero(near.spot < SPOTS_IN_TOTALS)
    people = near.people[kept] * np.where(near.spot[kept] == WHOLE, 1, LISTENING_SPOTS / SPOTS_IN_TOTALS)
    (own_kw, situation), allowed = station.trials, squared_mv_m[kept] / GRADES[GRADES_DB.index(MAP_GRADE_DB)]
    trials = station.trial_of[0].tolist()
    shares = {t: _shares(curves, situation[t], curve[kept], allowed * own_kw[t]) for t in set(trials)}
    return SharesNear(near.place[kept], people, np.column_stack([shares[t] for t in trials]))


def hear_groundwave(station: StationNight) -> GroundwaveListening:
    """The station must be on the air in some trial."""
    channel, row, trials, places = station.channel, station.row, station.trials, station.plan.places
    waves = channel.groundwaves(np.array([row]))

    # Nowhere in its reach is taken to be over 3 dB quieter than its own site would be, if that were rural.
    at_site = station.quiet_shares_at_site()
    first_bin = np.maximum((at_site[_RURAL] > 0).argmax(axis=1) - BINS_AN_OCTAVE, 1)
    is_on = trials.own_kw > 0
    least_squared = (EDGES[first_bin - 1][trials.situation[is_on]] * GRADES[-1] / trials.own_kw[is_on]).min()

    # The wanted field at everyone in reach, and then at the places of the map.
    near = _near(waves, row, places.fine, float(np.sqrt(least_squared)))
    squared_mv_m = _squared_at_1_kw_mv_m(waves, row, near.where_km)
    audible = np.flatnonzero(squared_mv_m >= least_squared)
    near, squared_mv_m = Near(*(each[audible] for each in near)), squared_mv_m[audible]
    rings_km, mapped_km = _map_places(station, waves, at_site)

    # What stands against it, at each one's nearest node.
    nodes = np.round(np.append(near.where_km, mapped_km) / NODE_KM) + 0j
    setting = np.append(places.grid_setting[near.place], np.full(len(mapped_km), _RESIDENTIAL))
    curves, curve = _curves(station, nodes, setting, at_site, first_bin)
    curve, mapped_curve = np.split(curve, [len(near.place)])

    in_totals = (near.spot < SPOTS_IN_TOTALS) & (near.people > 0)
    heard = np.empty(np.count_nonzero(in_totals), HEARD)
    for name, values in zip(HEARD.names or (), (near.place, near.spot, curve, squared_mv_m), strict=True):
        heard[name] = values[in_totals]
    return GroundwaveListening(
        _people(curves, trials, curve, squared_mv_m, near.people),
        _on_map(station, rings_km, curves, mapped_curve, _squared_at_1_kw_mv_m(waves, row, mapped_km)),
        _shares_near(station, near, curves, curve, squared_mv_m),
        heard.tobytes(),
        zlib.compress(curves.tobytes(), 1),
    )
