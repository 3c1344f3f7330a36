"""Who can receive one station, judged by desired-to-undesired ratio at each place: 47 CFR §73.182(d), (g), (r).

A "trial" is one question asked at every place. The limit is worked once for a cell of places, and again at any
place where a trial's answer is close, so no trial's answer depends on which others are asked. Near the tower, a block
group that the edge of a service passes through is judged at each of its `spots`.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.cells_in_reach import ROUNDING, cells_by_latitude, is_too_weak_in
from am_engine.physics.coverage.homes import WIDEST_KM
from am_engine.physics.coverage.places import RURAL_MV_M, Grid
from am_engine.physics.coverage.point_limits import Interference, PointLimits, new_point_limits, work_limits
from am_engine.physics.coverage.spots import (
    FARTHEST_RADII,
    OFFSETS,
    SPOTS,
    SPREAD_WITHIN_RADII,
    WHOLE,
    people_at,
)
from am_engine.physics.emitters import field_at, field_bound, radiation_terms
from am_engine.physics.geodesy import EARTH_RADIUS_KM, Vector, cosine_of, cosine_to, path_to, point_at
from am_engine.physics.groundwave import groundwave_factor
from am_engine.physics.skywave import median_path
from am_engine.runtime.compiled import Array, kernel, leaf, routine, variable

NO_INTERFERENCE = -1
_FIRST_ROW, _WHOLE = variable(0), variable(WHOLE)
# Where an edge is looked for: around a block group's farthest spots, starting toward the tower.
_PROBES = FARTHEST_RADII * np.exp(2j * math.pi * np.arange(8) / 8)


class Desired(NamedTuple):
    """The signal to be received: one emitter's groundwave, or its 50% skywave."""

    waves: Groundwaves
    row: int
    is_skywave: bool
    radius_km: float  # it gives no service farther out


class Trials(NamedTuple):
    """Each by trial."""

    own_kw: Array
    situation: Array  # or NO_INTERFERENCE
    exclusion: Array
    level_mv_m: Array  # the least usable field; 0 for the place's own, by §73.182(d)


class Undesired(NamedTuple):
    """The interference, and what bounds the work of summing it."""

    interference: Interference
    in_reach: Array  # the interferers that can matter
    floor_mv_m: Array  # by situation: a weaker desired field is taken to be interfered with
    doubt: float  # the ratio within which a place's field is close to its cell's limit


class Reception(NamedTuple):
    """A row for each place, or spot of one, that is served despite interference in any trial."""

    places: Array
    spots: Array  # or WHOLE
    population: Array
    is_served: Array  # by row and trial
    people: Array  # by trial


class Workspace(NamedTuple):
    """The arrays of mV/m and of flags are by trial, so that a place's trials are judged several at a time."""

    cells: Array
    usable_mv_m: Array
    floor_mv_m: Array
    limit_mv_m: Array
    at_centre: Array
    has_edge: Array
    at_cell: PointLimits
    at_place: PointLimits
    found: Reception


@leaf
def _usable_fields(factor: float, terms: Vector, trials: Trials, place_mv_m: float, work: Workspace) -> bool:
    """Fill in each trial's desired field, or 0 where it is too weak; say whether any answer turns on interference."""
    own_kw = trials.own_kw
    level_mv_m = trials.level_mv_m
    usable_mv_m = work.usable_mv_m
    floor_mv_m = work.floor_mv_m
    hopes = 0
    for t in range(len(usable_mv_m)):
        field_mv_m = factor * field_at(terms, own_kw[t])
        usable_mv_m[t] = field_mv_m if field_mv_m >= (level_mv_m[t] or place_mv_m) else 0.0
        hopes += usable_mv_m[t] > floor_mv_m[t]
    return hopes > 0


@leaf
def _groundwave_path(
    desired: Desired, distance_km: float, sine: float, cosine: float
) -> tuple[float, Vector]:
    waves, row = desired.waves, desired.row
    factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
    return factor, radiation_terms(waves.emitters, row, sine, cosine, 0.0)


@leaf
def _is_in_doubt(usable_mv_m: float, floor_mv_m: float, limit_mv_m: float, doubt: float) -> bool:
    """Whether a field is so close to its cell's limit that the limit must be worked at this very place."""
    return (
        (usable_mv_m > floor_mv_m) & (limit_mv_m < usable_mv_m * doubt) & (usable_mv_m < limit_mv_m * doubt)
    )


@leaf
def _take_limits(trials: Trials, limits: PointLimits, work: Workspace) -> None:
    for t in range(len(trials.situation)):
        work.limit_mv_m[t] = limits.limit_mv_m[trials.situation[t], trials.exclusion[t]]


@leaf
def _judge_by_limits(trials: Trials, doubt: float, work: Workspace, row: int) -> bool:
    """Write the answers into a row, by the limits last taken; say whether any is in doubt."""
    usable_mv_m, floor_mv_m, limit_mv_m = work.usable_mv_m, work.floor_mv_m, work.limit_mv_m
    situation, is_served, doubts = trials.situation, work.found.is_served, 0
    for t in range(len(usable_mv_m)):
        is_clear = (usable_mv_m[t] > floor_mv_m[t]) & (usable_mv_m[t] >= limit_mv_m[t])
        is_served[row, t] = is_clear | (situation[t] == NO_INTERFERENCE) & (usable_mv_m[t] > 0)
        doubts += _is_in_doubt(usable_mv_m[t], floor_mv_m[t], limit_mv_m[t], doubt)
    return doubts > 0


@leaf
def _judge_by_place(trials: Trials, undesired: Undesired, point: Vector, work: Workspace, row: int) -> None:
    """Write the answers in doubt again, by the limits at the place itself."""
    usable_mv_m, floor_mv_m, limit_mv_m = work.usable_mv_m, work.floor_mv_m, work.limit_mv_m
    before, at_place = undesired.interference.before, work.at_place
    for situation in range(len(before)):
        at_place.is_wanted[situation] = False
    for t in range(len(usable_mv_m)):
        if _is_in_doubt(usable_mv_m[t], floor_mv_m[t], limit_mv_m[t], undesired.doubt):
            at_place.is_wanted[trials.situation[t]] = at_place.is_wanted[before[trials.situation[t]]] = True
    work_limits(undesired.interference, undesired.in_reach, point, at_place)
    for t in range(len(usable_mv_m)):
        if _is_in_doubt(usable_mv_m[t], floor_mv_m[t], limit_mv_m[t], undesired.doubt):
            work.found.is_served[row, t] = (
                usable_mv_m[t] >= at_place.limit_mv_m[trials.situation[t], trials.exclusion[t]]
            )


@leaf
def _keep_row(trials: Trials, place: int, spot: int, people: int, found: Reception, row: int) -> int:
    """Add a row's people to each trial that serves them. Give the next row: this one, if it is not worth keeping."""
    served = 0
    for t in range(len(found.people)):
        found.people[t] += people * found.is_served[row, t]
        served += found.is_served[row, t] & (trials.situation[t] != NO_INTERFERENCE)
    found.places[row], found.spots[row], found.population[row] = place, spot, people
    return row + (served > 0)


@leaf
def _is_spread(desired: Desired, grid: Grid, place: int, cosine: float) -> bool:
    """Whether a place is near enough to the tower, for its size, to be judged at its spots."""
    arc = SPREAD_WITHIN_RADII * grid.disc_km[place] / EARTH_RADIUS_KM
    return (2 * (1 - cosine) < arc * arc) & (arc > 0) & (not desired.is_skywave)


@leaf
def _least_factor(desired: Desired, trials: Trials, undesired: Undesired) -> float:
    """Where the groundwave's factor is lower, no trial serves anyone."""
    least = np.inf
    for t in range(len(trials.own_kw)):
        needed_mv_m = trials.level_mv_m[t] or RURAL_MV_M
        if trials.situation[t] != NO_INTERFERENCE:
            needed_mv_m = max(needed_mv_m, undesired.floor_mv_m[trials.situation[t]])
        least = min(least, needed_mv_m / field_bound(desired.waves.emitters, desired.row, trials.own_kw[t]))
    return least


@routine
def _judge_points(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid, work: Workspace) -> int:
    """Fill in `work.found` for the places that are not spread, and give the number of its rows used."""
    emitters, within, used = desired.waves.emitters, cosine_of(desired.radius_km), _FIRST_ROW
    least_factor = _least_factor(desired, trials, undesired)
    for cell in work.cells:
        if not desired.is_skywave and is_too_weak_in(desired.waves, desired.row, grid, cell, least_factor):
            continue
        is_cell_worked = False
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            point = point_at(grid.points, place)
            nearness = cosine_to(emitters.frames, desired.row, point)
            if nearness < within or _is_spread(desired, grid, place, nearness):
                continue

            # (d) and (g): the desired field must reach the level that service needs.
            if desired.is_skywave:
                factor, terms = median_path(emitters, desired.row, point)
            else:
                distance_km, sine, cosine = path_to(emitters.frames, desired.row, point)
                factor, terms = _groundwave_path(desired, distance_km, sine, cosine)
                if factor < ROUNDING * least_factor:
                    continue
            has_hope = _usable_fields(factor, terms, trials, grid.threshold_mv_m[place], work)

            # (k): the limit that the undesired signals set here.
            if has_hope and not is_cell_worked:
                work_limits(
                    undesired.interference, undesired.in_reach, point_at(grid.centres, cell), work.at_cell
                )
                _take_limits(trials, work.at_cell, work)
                is_cell_worked = True

            # (r): the place is served if the desired field is at or above that limit.
            if _judge_by_limits(trials, undesired.doubt, work, used):
                _judge_by_place(trials, undesired, point, work, used)
            used = _keep_row(trials, place, _WHOLE, grid.population[place], work.found, used)
    return used


@routine
def _judge_at(
    desired: Desired, trials: Trials, where_km: complex, place_mv_m: float, work: Workspace, row: int
) -> None:
    """Write the answers at a spot that lies north and east of the tower, by the limits last taken."""
    distance_km = max(math.sqrt(where_km.real**2 + where_km.imag**2), 1e-3)
    factor, terms = _groundwave_path(
        desired, distance_km, where_km.imag / distance_km, where_km.real / distance_km
    )
    _usable_fields(factor, terms, trials, place_mv_m, work)
    _judge_by_limits(trials, 1.0, work, row)


@leaf
def _find_edges(
    desired: Desired,
    trials: Trials,
    centre_km: complex,
    disc_km: float,
    place_mv_m: float,
    work: Workspace,
    row: int,
) -> bool:
    """Note each trial's answer at a place's centre, and whether its edge passes among the spots; say if any does."""
    is_served, edges = work.found.is_served, 0
    _judge_at(desired, trials, centre_km, place_mv_m, work, row)
    for t in range(len(work.has_edge)):
        work.at_centre[t], work.has_edge[t] = is_served[row, t], False
    inward = -centre_km / abs(centre_km)
    for k in range(len(_PROBES)):
        # The field is strongest at the tower, so the first probe goes no farther.
        step_km = min(abs(centre_km), FARTHEST_RADII * disc_km) + 0j if k == 0 else _PROBES[k] * disc_km
        _judge_at(desired, trials, centre_km + inward * step_km, place_mv_m, work, row)
        for t in range(len(work.has_edge)):
            work.has_edge[t] |= is_served[row, t] != work.at_centre[t]
            edges += work.has_edge[t]
    return edges > 0


@routine
def _judge_spread(
    desired: Desired,
    trials: Trials,
    undesired: Undesired,
    grid: Grid,
    work: Workspace,
    places: Array,
    used: int,
) -> int:
    """The same for the places that are spread. All of one's spots have the limit at its centre."""
    found = work.found
    for place in places:
        point, disc_km, place_mv_m = (
            point_at(grid.points, place),
            grid.disc_km[place],
            grid.threshold_mv_m[place],
        )
        distance_km, sine, cosine = path_to(desired.waves.emitters.frames, desired.row, point)
        centre_km = complex(cosine, sine) * distance_km if distance_km > 1e-3 else 1e-3 + 0j
        work_limits(undesired.interference, undesired.in_reach, point, work.at_cell)
        _take_limits(trials, work.at_cell, work)
        if not _find_edges(desired, trials, centre_km, disc_km, place_mv_m, work, used):
            used = _keep_row(trials, place, _WHOLE, grid.population[place], found, used)
            continue
        for spot in range(SPOTS):
            _judge_at(desired, trials, centre_km + disc_km * OFFSETS[spot], place_mv_m, work, used)
            for t in range(len(work.has_edge)):
                found.is_served[used, t] = found.is_served[used, t] if work.has_edge[t] else work.at_centre[t]
            used = _keep_row(trials, place, spot, people_at(spot, grid.population[place]), found, used)
    return used


@kernel
def _in_range(desired: Desired, grid: Grid) -> tuple[Array, int, Array]:
    """The cells that can hold someone in a station's reach, the number of places in them, and those to spread."""
    frames, centres, starts = desired.waves.emitters.frames, grid.centres, grid.starts
    farthest_km = desired.radius_km + grid.radius_km + FARTHEST_RADII * WIDEST_KM
    nearest, (first, end) = cosine_of(farthest_km), cells_by_latitude(grid, frames, desired.row, farthest_km)
    nearest_spread = cosine_of(grid.radius_km + SPREAD_WITHIN_RADII * WIDEST_KM)
    cells, count, places, spread = np.empty(end - first, np.int64), 0, 0, [0][:0]
    for cell in range(first, end):
        nearness = cosine_to(frames, desired.row, point_at(centres, cell))
        if nearness < nearest:
            continue
        cells[count], count, places = cell, count + 1, places + starts[cell + 1] - starts[cell]
        for place in range(starts[cell], starts[cell + 1] if nearness >= nearest_spread else 0):
            cosine = cosine_to(frames, desired.row, point_at(grid.points, place))
            if _is_spread(desired, grid, place, cosine) and cosine >= cosine_of(
                desired.radius_km + FARTHEST_RADII * grid.disc_km[place]
            ):
                spread.append(place)
    return cells[:count], places, np.array(spread, np.int64)


def receive(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid) -> Reception:
    """Judge every place in reach of a station, in every trial."""
    cells, places, spread = _in_range(desired, grid)
    asked, most = len(trials.own_kw), places + SPOTS * len(spread)
    found = Reception(
        places=np.empty(most, np.int64),
        spots=np.empty(most, np.int64),
        population=np.empty(most, np.int64),
        is_served=np.empty((most, asked), np.bool_),
        people=np.zeros(asked, np.int64),
    )
    floor_mv_m = undesired.floor_mv_m[trials.situation]
    floor_mv_m[trials.situation == NO_INTERFERENCE] = np.inf
    work = Workspace(
        cells=cells,
        usable_mv_m=np.empty(asked),
        floor_mv_m=floor_mv_m,
        limit_mv_m=np.zeros(asked),
        at_centre=np.empty(asked, np.bool_),
        has_edge=np.empty(asked, np.bool_),
        at_cell=new_point_limits(undesired.interference),
        at_place=new_point_limits(undesired.interference),
        found=found,
    )
    used = _judge_points(desired, trials, undesired, grid, work)
    used = _judge_spread(desired, trials, undesired, grid, work, spread, used)
    return Reception(
        found.places[:used], found.spots[:used], found.population[:used], found.is_served[:used], found.people
    )


@kernel
def people_beyond(found: Reception, trials: Array, baselines: Array) -> Array:
    """For each trial listed, the people that it serves and the baseline trial beside it does not."""
    people, is_served = np.zeros(len(trials), np.int64), found.is_served
    for k in range(len(trials)):
        trial, baseline, first = trials[k], baselines[k], 0
        # Most scenarios and cases ask the same of one station, or nothing new.
        while trials[first] != trial or baselines[first] != baseline:
            first += 1
        count = people[first]
        for row in range(len(is_served) if first == k and trial != baseline else 0):
            count += found.population[row] * (is_served[row, trial] > is_served[row, baseline])
        people[k] = count
    return people
