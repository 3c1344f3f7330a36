"""Who can receive one station, judged by desired-to-undesired ratio at each place: 47 CFR §73.182(d), (g), (r).

A "trial" is one question asked at every place. The limit is worked once for a cell of places, and again at any
place where the answer is close.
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
    hopeless_mv_m: float  # a weaker desired field is taken to be interfered with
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
    hopeless: PointLimits  # never worked, so it stays infinite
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
def _is_close(trials: Trials, usable_mv_m: Array, limits_mv_m: Array, doubt: float) -> bool:
    for t in range(len(usable_mv_m)):
        if trials.situation[t] != NO_INTERFERENCE and usable_mv_m[t] > 0:
            limit_mv_m = limits_mv_m[trials.situation[t], trials.exclusion[t]]
            if limit_mv_m < usable_mv_m[t] * doubt and usable_mv_m[t] < limit_mv_m * doubt:
                return True
    return False


@leaf
def _record(trials: Trials, usable_mv_m: Array, limits: PointLimits, found: Reception, row: int) -> bool:
    """Write one place's answers into a row, and say whether it is served despite interference in any trial."""
    is_ever_served = False
    for t in range(len(usable_mv_m)):
        is_served = usable_mv_m[t] > 0
        if is_served and trials.situation[t] != NO_INTERFERENCE:
            is_served = usable_mv_m[t] >= limits.limit_mv_m[trials.situation[t], trials.exclusion[t]]
            is_ever_served |= is_served
        found.is_served[row, t] = is_served
    for situation in range(len(limits.culprit) if is_ever_served else 0):
        found.culprit[row, situation] = limits.culprit[situation]
    return is_ever_served


@routine
def _judge(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid, work: Workspace) -> int:
    """Fill in `work.found`, and give the number of its rows used."""
    (interference, heard, hopeless_mv_m, doubt), usable_mv_m, found = undesired, work.usable_mv_m, work.found
    frames, within, used = desired.waves.emitters.frames, cosine_of(desired.radius_km), 0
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
            limits = work.hopeless
            if strongest_mv_m >= hopeless_mv_m:
                if not is_cell_worked:
                    work_limits(interference, heard, point_at(grid.centres, cell), work.at_cell)
                limits, is_cell_worked = work.at_cell, True
                if _is_close(trials, usable_mv_m, limits.limit_mv_m, doubt):
                    work_limits(interference, heard, point, work.at_place)
                    limits = work.at_place

            # (r): the place is served if the desired field is at or above that limit.
            is_ever_served = _record(trials, usable_mv_m, limits, found, used)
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
    work = Workspace(cells[:count], np.empty(asked), at_cell, at_place, new_point_limits(interference), found)
    used = _judge(desired, trials, undesired, grid, work)
    return Reception(found.places[:used], found.is_served[:used], found.culprit[:used], found.people)
