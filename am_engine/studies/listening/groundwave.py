"""Calculates how often a station's night groundwave is heard by everyone in its range.

A "curve" is the cumulative distribution of noise plus interference over the night hours, at one node of a grid and for
one noise setting.
"""

import zlib
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves, reach_bound_km
from am_engine.physics.coverage.cells_in_reach import cells_by_latitude, is_too_weak_in
from am_engine.physics.coverage.hearing.audio_ratio import (
    BINS,
    BINS_PER_OCTAVE,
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
    WHOLE_PLACE,
)
from am_engine.physics.emitters import field_at, field_bound, radiation_terms
from am_engine.physics.geodesy import cosine_of, cosine_to, destinations, path_to, point_at
from am_engine.physics.groundwave import FARTHEST_KM, groundwave_factor
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.listening.night import ListeningTrials, StationNight

# Noise and interference change slowly from place to place, so they are calculated on a square grid of nodes that is
# centered on the tower.
NODE_KM = 120.0
_NODES_ACROSS = 2 * int(FARTHEST_KM / NODE_KM) + 4
MAP_GRADE_DB = 20
MAP_AZIMUTHS = 24
_MAP_RINGS = 10
_RURAL = SETTINGS.index("rural")
_RESIDENTIAL = SETTINGS.index("residential")
# A place or spot, the index of its curve, and the square of the station's field there at 1 kW.
SAMPLE_DTYPE = np.dtype([("place", "i4"), ("spot", "i2"), ("curve", "i2"), ("squared_mv_m", "f4")])


class PlacesInRange(NamedTuple):
    """Places, or spots within them. `offset_km` is the position relative to the tower: north is real, east is imaginary."""

    place: Array
    spot: Array
    people: Array
    offset_km: Array


class MapShares(NamedTuple):
    """The data for a station's map, with a row for each scenario.

    The shares are ordered by ring and then by azimuth. They are for a residential listener in the primary case.
    """

    rings_km: Array
    before: Array
    after: Array


class PlaceShares(NamedTuple):
    """The shares at each place or spot, at the map's grade and in the primary case, today and under each scenario.

    The totals use the same spots to find each person's best station, so no station's share can exceed the best one's.
    """

    place: Array
    people: Array
    shares: Array


class GroundwaveListening(NamedTuple):
    """One station's groundwave listening results. `samples` and `curves` are kept for the national totals."""

    people: Array  # by trial and grade
    map_shares: MapShares
    place_shares: PlaceShares
    samples: bytes  # records of `SAMPLE_DTYPE`
    curves: bytes  # the curves that the samples refer to, compressed


@kernel
def _places_in_range(waves: Groundwaves, row: int, grid: Grid, min_mv_m: float) -> PlacesInRange:
    """Find the places and spots at which the station's field at 1 kW could reach `min_mv_m`."""
    frames = waves.emitters.frames
    radius_km = reach_bound_km(waves, row, 1.0, min_mv_m)
    farthest_km = radius_km + grid.radius_km + FARTHEST_RADII * WIDEST_KM
    min_cosine = cosine_of(farthest_km)
    first, end = cells_by_latitude(grid, frames, row, farthest_km)
    spread_cosine = cosine_of(grid.radius_km + LISTENING_WITHIN_RADII * WIDEST_KM)
    min_factor = min_mv_m / field_bound(waves.emitters, row, 1.0)
    places = []
    spots = []
    people = []
    offsets_km = []
    for cell in range(first, end):
        cell_cosine = cosine_to(frames, row, point_at(grid.centers, cell))
        if cell_cosine < min_cosine or (
            cell_cosine < spread_cosine and is_too_weak_in(waves, row, grid, cell, min_factor)
        ):
            continue
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            distance_km, sine, cosine = path_to(frames, row, point_at(grid.points, place))
            is_spread = distance_km < LISTENING_WITHIN_RADII * grid.disc_km[place]
            for spot in range(LISTENING_SPOTS if is_spread else 1):
                offset_km = (
                    distance_km * complex(cosine, sine) + is_spread * grid.disc_km[place] * OFFSETS[spot]
                )
                if offset_km.real**2 + offset_km.imag**2 <= radius_km**2:
                    places.append(place)
                    spots.append(spot if is_spread else WHOLE_PLACE)
                    people.append(grid.population[place] / (LISTENING_SPOTS if is_spread else 1))
                    offsets_km.append(offset_km)
    return PlacesInRange(np.array(places), np.array(spots), np.array(people), np.array(offsets_km))


@kernel
def _squared_at_1_kw_mv_m(waves: Groundwaves, row: int, offsets_km: Array) -> Array:
    squares = np.empty(len(offsets_km), np.float32)
    for k, offset_km in enumerate(offsets_km):
        distance_km = max(abs(offset_km), 1e-3)
        sine, cosine = offset_km.imag / distance_km, offset_km.real / distance_km
        factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
        squares[k] = (factor * field_at(radiation_terms(waves.emitters, row, sine, cosine, 0.0), 1.0)) ** 2
    return squares


@routine
def _weighted_audience(
    curves: Array, curve: Array, squared_mv_m: Array, scale: float, people: Array
) -> float:
    total = 0.0
    for k in range(len(curve)):
        total += people[k] * share_under(curves[curve[k]], squared_mv_m[k] * scale)
    return total / FULL


@kernel
def _audiences(
    curves: Array, trials: ListeningTrials, curve: Array, squared_mv_m: Array, people: Array
) -> Array:
    """Return the number of listeners in an average night hour, by trial and grade."""
    audiences = np.zeros((len(trials.power_kw), len(GRADES)))
    for t in range(len(trials.power_kw)):
        if not trials.power_kw[t]:
            continue
        for g in range(len(GRADES)):
            scale = trials.power_kw[t] / GRADES[g]
            audiences[t, g] = _weighted_audience(
                curves[:, trials.situation[t]], curve, squared_mv_m, scale, people
            )
    return audiences


@kernel
def _shares(curves: Array, situation: int, curve: Array, allowed: Array) -> Array:
    return np.array([share_under(curves[curve[k], situation], allowed[k]) / FULL for k in range(len(curve))])


def _build_curves(
    station: StationNight, nodes: Array, setting: Array, at_site: Array, first_bin: Array
) -> tuple[Array, Array]:
    """Return a curve for each combination of node and noise setting that is used, and the index of each place's curve.

    A curve is a result of `quiet_shares`, in 255ths, indexed by situation and bin.
    """
    north, east = (axis.astype(np.int64) + _NODES_ACROSS // 2 for axis in (nodes.real, nodes.imag))
    code = (north * _NODES_ACROSS + east) * len(SETTINGS) + setting
    is_used = np.bincount(code) > 0
    curve = (np.cumsum(is_used) - 1)[code]
    first = np.zeros(np.count_nonzero(is_used), np.int64)
    first[curve] = np.arange(len(curve))
    used_nodes, node = np.unique(np.append(nodes[first], 0), return_inverse=True)
    has_setting = np.zeros((len(used_nodes), len(SETTINGS)), bool)
    has_setting[node[:-1], setting[first]] = True
    quiet = np.empty((len(used_nodes), *at_site.shape), np.uint8)
    away = used_nodes != 0
    quiet[~away] = at_site
    if away.any():
        frame = station.channel.emitters.frames[station.row]
        points = destinations(
            frame, np.degrees(np.angle(used_nodes[away])), NODE_KM * np.abs(used_nodes[away])
        )
        quiet[away] = station.quiet_shares(points, has_setting[away])
    return quiet[node[:-1], setting[first]] * (np.arange(BINS) >= first_bin[:, None]), curve


def _map_places(station: StationNight, waves: Groundwaves, at_site: Array) -> tuple[Array, Array]:
    """Return each scenario's ring radii and the points on the rings.

    The rings extend to where the station is almost never heard, either before or after the scenario.
    """
    power_kw, situation = station.trials
    today, *scenario_trials = station.trial_index[0]
    quietest_bin = (at_site[_RESIDENTIAL, situation[today]] > 0).argmax()
    min_squared = EDGES[quietest_bin] * GRADES[GRADES_DB.index(MAP_GRADE_DB)]
    rings_km = []
    for trial in scenario_trials:
        max_kw = max(power_kw[today], power_kw[trial], 1e-3)
        edge_km = reach_bound_km(waves, station.row, 1.0, float(np.sqrt(min_squared / max_kw)))
        rings_km.append(edge_km * (np.arange(1, _MAP_RINGS + 1) / _MAP_RINGS) ** 1.5)
    bearings = np.exp(2j * np.pi * np.arange(MAP_AZIMUTHS) / MAP_AZIMUTHS)
    return np.array(rings_km), np.multiply.outer(rings_km, bearings).ravel()


def _map_shares(
    station: StationNight, rings_km: Array, curves: Array, curve: Array, squared_mv_m: Array
) -> MapShares:
    power_kw, situation = station.trials
    today, *scenario_trials = station.trial_index[0]
    scenario_count = len(scenario_trials)
    curve = curve.reshape(scenario_count, -1)
    allowed = (squared_mv_m / GRADES[GRADES_DB.index(MAP_GRADE_DB)]).reshape(scenario_count, -1)

    def shares_in(scenario: int, trial: int) -> Array:
        return _shares(curves, situation[trial], curve[scenario], allowed[scenario] * power_kw[trial])

    before = np.array([shares_in(scenario, today) for scenario in range(scenario_count)])
    after = np.array([shares_in(scenario, trial) for scenario, trial in enumerate(scenario_trials)])
    return MapShares(rings_km, before.round(2), after.round(2))


def _place_shares(
    station: StationNight, in_range: PlacesInRange, curves: Array, curve: Array, squared_mv_m: Array
) -> PlaceShares:
    kept = np.flatnonzero(in_range.spot < SPOTS_IN_TOTALS)
    people = in_range.people[kept] * np.where(
        in_range.spot[kept] == WHOLE_PLACE, 1, LISTENING_SPOTS / SPOTS_IN_TOTALS
    )
    power_kw, situation = station.trials
    allowed = squared_mv_m[kept] / GRADES[GRADES_DB.index(MAP_GRADE_DB)]
    trials = station.trial_index[0].tolist()
    shares = {t: _shares(curves, situation[t], curve[kept], allowed * power_kw[t]) for t in set(trials)}
    return PlaceShares(in_range.place[kept], people, np.column_stack([shares[t] for t in trials]))


def groundwave_listening(station: StationNight) -> GroundwaveListening:
    """Calculate a station's groundwave listening. The station must be on the air in at least one trial."""
    row = station.row
    trials = station.trials
    places = station.plan.places
    waves = station.channel.groundwaves(np.array([row]))

    # Assume that no place in range is more than 3 dB quieter than a rural location at the transmitter site.
    at_site = station.quiet_shares_at_site()
    first_bin = np.maximum((at_site[_RURAL] > 0).argmax(axis=1) - BINS_PER_OCTAVE, 1)
    is_on = trials.power_kw > 0
    min_squared = (EDGES[first_bin - 1][trials.situation[is_on]] * GRADES[-1] / trials.power_kw[is_on]).min()

    # Calculate the desired field at every place in range, and choose the points of the map.
    in_range = _places_in_range(waves, row, places.fine, float(np.sqrt(min_squared)))
    squared_mv_m = _squared_at_1_kw_mv_m(waves, row, in_range.offset_km)
    audible = np.flatnonzero(squared_mv_m >= min_squared)
    in_range = PlacesInRange(*(column[audible] for column in in_range))
    squared_mv_m = squared_mv_m[audible]
    rings_km, mapped_km = _map_places(station, waves, at_site)

    # Calculate the noise and interference at the node nearest to each point.
    nodes = np.round(np.append(in_range.offset_km, mapped_km) / NODE_KM) + 0j
    setting = np.append(places.grid_setting[in_range.place], np.full(len(mapped_km), _RESIDENTIAL))
    curves, curve = _build_curves(station, nodes, setting, at_site, first_bin)
    curve, mapped_curve = np.split(curve, [len(in_range.place)])

    in_totals = (in_range.spot < SPOTS_IN_TOTALS) & (in_range.people > 0)
    samples = np.empty(np.count_nonzero(in_totals), SAMPLE_DTYPE)
    for name, values in zip(
        SAMPLE_DTYPE.names or (), (in_range.place, in_range.spot, curve, squared_mv_m), strict=True
    ):
        samples[name] = values[in_totals]
    return GroundwaveListening(
        _audiences(curves, trials, curve, squared_mv_m, in_range.people),
        _map_shares(station, rings_km, curves, mapped_curve, _squared_at_1_kw_mv_m(waves, row, mapped_km)),
        _place_shares(station, in_range, curves, curve, squared_mv_m),
        samples.tobytes(),
        zlib.compress(curves.tobytes(), 1),
    )
