"""Who can receive one station, judged by desired-to-undesired ratio at each place: 47 CFR §73.182(d), (g), (r).

A "trial" is one question asked at every place. The limit is worked once for a cell of places, and again at any
place where a trial's answer is close, so no trial's answer depends on which others are asked.
"""

from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array, kernel, leaf, routine
from am_engine.contours import Groundwaves
from am_engine.emitters import field_at, radiation_terms
from am_engine.geodesy import Vector, cosine_of, cosine_to, path_to, point_at
from am_engine.groundwave import groundwave_factor
from am_engine.places import Grid
from am_engine.point_limits import Interference, PointLimits, new_point_limits, work_limits
from am_engine.skywave import median_path

NO_INTERFERENCE = -1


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
    heard: Array  # the interferers that can matter
    hopeless_mv_m: Array  # by situation: a weaker desired field is taken to be interfered with
    doubt: float  # the ratio within which a place's field is close to its cell's limit


class Reception(NamedTuple):
    """The places that are served despite interference in any trial, and what was found at each."""

    places: Array
    is_served: Array  # by place and trial
    culprit: Array  # by place and situation
    people: Array  # by trial


class Workspace(NamedTuple):
    cells: Array
    usable_mv_m: Array
    at_cell: PointLimits
    at_place: PointLimits
    found: Reception


@leaf
def _usable_fields(
    desired: Desired, trials: Trials, point: Vector, place_mv_m: float, usable_mv_m: Array
) -> float:
    """Fill in each trial's desired field, or 0 where it is too weak for service; give the strongest."""
    waves, row = desired.waves, desired.row
    if desired.is_skywave:
        factor, terms = median_path(waves.emitters, row, point)
    else:
        distance_km, sine, cosine = path_to(waves.emitters.frames, row, point)
        factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
        terms = radiation_terms(waves.emitters, row, sine, cosine, 0.0)
    strongest_mv_m = 0.0
    for t in range(len(usable_mv_m)):
        field_mv_m = factor * field_at(terms, trials.own_kw[t])
        usable_mv_m[t] = field_mv_m if field_mv_m >= (trials.level_mv_m[t] or place_mv_m) else 0.0
        strongest_mv_m = max(strongest_mv_m, usable_mv_m[t])
    return strongest_mv_m


@leaf
def _has_hope(trials: Trials, undesired: Undesired, usable_mv_m: Array, t: int) -> bool:
    """Whether a trial's answer here depends on the interference limit."""
    situation = trials.situation[t]
    return situation != NO_INTERFERENCE and usable_mv_m[t] > undesired.hopeless_mv_m[situation]


@leaf
def _is_close(field_mv_m: float, limit_mv_m: float, doubt: float) -> bool:
    return limit_mv_m < field_mv_m * doubt and field_mv_m < limit_mv_m * doubt


@leaf
def _want_close_situations(trials: Trials, undesired: Undesired, work: Workspace) -> bool:
    """Mark the situations whose limit must be worked at this very place, and say whether there are any."""
    usable_mv_m, is_wanted, is_any = work.usable_mv_m, work.at_place.is_wanted, False
    for situation in range(len(is_wanted)):
        is_wanted[situation] = False
    for t in range(len(usable_mv_m)):
        if _has_hope(trials, undesired, usable_mv_m, t):
            situation = trials.situation[t]
            if _is_close(
                usable_mv_m[t], work.at_cell.limit_mv_m[situation, trials.exclusion[t]], undesired.doubt
            ):
                is_wanted[situation] = is_wanted[undesired.interference.before[situation]] = is_any = True
    return is_any


@leaf
def _record(trials: Trials, undesired: Undesired, work: Workspace, row: int) -> bool:
    """Write one place's answers into a row, and say whether it is served despite interference in any trial."""
    usable_mv_m, at_cell, at_place, found = work.usable_mv_m, work.at_cell, work.at_place, work.found
    is_ever_served = False
    for t in range(len(usable_mv_m)):
        is_served = trials.situation[t] == NO_INTERFERENCE and usable_mv_m[t] > 0
        if _has_hope(trials, undesired, usable_mv_m, t):
            limit_mv_m = at_cell.limit_mv_m[trials.situation[t], trials.exclusion[t]]
            if _is_close(usable_mv_m[t], limit_mv_m, undesired.doubt):
                limit_mv_m = at_place.limit_mv_m[trials.situation[t], trials.exclusion[t]]
            is_served = usable_mv_m[t] >= limit_mv_m
            is_ever_served |= is_served
        found.is_served[row, t] = is_served
    for situation in range(found.culprit.shape[1] if is_ever_served else 0):
        is_worked_here = at_place.is_wanted[situation]
        found.culprit[row, situation] = (
            at_place.culprit[situation] if is_worked_here else at_cell.culprit[situation]
        )
    return is_ever_served


@routine
def _judge(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid, work: Workspace) -> int:
    """Fill in `work.found`, and give the number of its rows used."""
    interference, heard, usable_mv_m, found = (
        undesired.interference,
        undesired.heard,
        work.usable_mv_m,
        work.found,
    )
    frames, within, used = desired.waves.emitters.frames, cosine_of(desired.radius_km), 0
    least_hopeless_mv_m = np.inf
    for hopeless_mv_m in undesired.hopeless_mv_m:
        least_hopeless_mv_m = min(least_hopeless_mv_m, hopeless_mv_m)
    for cell in work.cells:
        is_cell_worked = False
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            point = point_at(grid.points, place)
            if cosine_to(frames, desired.row, point) < within:
                continue

            # (d) and (g): the desired field must reach the level that service needs.
            strongest_mv_m = _usable_fields(desired, trials, point, grid.threshold_mv_m[place], usable_mv_m)
            if strongest_mv_m == 0:
                continue

            # (k): the limit that the undesired signals set here.
            if strongest_mv_m > least_hopeless_mv_m:
                if not is_cell_worked:
                    work_limits(interference, heard, point_at(grid.centres, cell), work.at_cell)
                    is_cell_worked = True
                if _want_close_situations(trials, undesired, work):
                    work_limits(interference, heard, point, work.at_place)

            # (r): the place is served if the desired field is at or above that limit.
            is_ever_served = _record(trials, undesired, work, used)
            for t in range(len(usable_mv_m)):
                found.people[t] += grid.population[place] * found.is_served[used, t]
            if is_ever_served:
                found.places[used], used = place, used + 1
    return used


@kernel
def receive(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid) -> Reception:
    """Judge every place in reach of a station, in every trial."""
    frames, nearest = desired.waves.emitters.frames, cosine_of(desired.radius_km + grid.radius_km)
    row, centres, starts, interference = desired.row, grid.centres, grid.starts, undesired.interference
    cells, count, most = np.empty(len(centres), np.int64), 0, 0
    for cell in range(len(centres)):
        if cosine_to(frames, row, point_at(centres, cell)) >= nearest:
            cells[count], count, most = cell, count + 1, most + starts[cell + 1] - starts[cell]
    asked, situations = len(trials.own_kw), len(interference.before)
    found = Reception(
        np.empty(most, np.int64),
        np.empty((most, asked), np.bool_),
        np.empty((most, situations), np.int32),
        np.zeros(asked, np.int64),
    )
    at_cell, at_place = new_point_limits(interference), new_point_limits(interference)
    work = Workspace(cells[:count], np.empty(asked), at_cell, at_place, found)
    used = _judge(desired, trials, undesired, grid, work)
    return Reception(found.places[:used], found.is_served[:used], found.culprit[:used], found.people)


@kernel
def people_beyond(found: Reception, population: Array, trials: Array, baselines: Array) -> Array:
    """For each trial listed, the people that it serves and the baseline trial beside it does not."""
    people, is_served = np.zeros(len(trials), np.int64), found.is_served
    for row, place in enumerate(found.places):
        for k in range(len(trials)):
            people[k] += population[place] * (is_served[row, trials[k]] > is_served[row, baselines[k]])
    return people
