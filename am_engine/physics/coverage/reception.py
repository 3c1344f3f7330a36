"""Who can receive one station, judged by desired-to-undesired ratio at each place: 47 CFR §73.182(d), (g), (r).

A "trial" is one question asked at every place. The limit is worked once for a cell of places, and again at any
place where a trial's answer is close, so no trial's answer depends on which others are asked.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.places import Grid
from am_engine.physics.coverage.point_limits import (
    Interference,
    PointLimits,
    culprit_in,
    new_point_limits,
    work_limits,
)
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import Vector, cosine_of, cosine_to, path_to, point_at
from am_engine.physics.groundwave import groundwave_factor
from am_engine.physics.skywave import median_path
from am_engine.runtime.compiled import Array, kernel, leaf, routine, variable

NO_INTERFERENCE = -1
_FIRST_ROW = variable(0)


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
    hopeless_mv_m: Array  # by situation: a weaker desired field is taken to be interfered with
    doubt: float  # the ratio within which a place's field is close to its cell's limit
    blamed: Array  # the situations whose culprits are wanted


class Reception(NamedTuple):
    """The places that are served despite interference in any trial, and what was found at each."""

    places: Array
    is_served: Array  # by place and trial
    culprit: Array  # by place and situation blamed: the interferer whose contribution grew most, or -1
    people: Array  # by trial


class Workspace(NamedTuple):
    """The arrays of mV/m are by trial, so that a place's trials are judged several at a time."""

    cells: Array
    usable_mv_m: Array
    hopeless_mv_m: Array
    cell_limit_mv_m: Array
    cell_culprit: Array
    at_cell: PointLimits
    at_place: PointLimits
    found: Reception


@leaf
def _usable_fields(
    desired: Desired, trials: Trials, point: Vector, place_mv_m: float, work: Workspace
) -> bool:
    """Fill in each trial's desired field, or 0 where it is too weak; say whether any answer turns on interference."""
    waves, row = desired.waves, desired.row
    if desired.is_skywave:
        factor, terms = median_path(waves.emitters, row, point)
    else:
        distance_km, sine, cosine = path_to(waves.emitters.frames, row, point)
        factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
        terms = radiation_terms(waves.emitters, row, sine, cosine, 0.0)
    own_kw = trials.own_kw
    level_mv_m = trials.level_mv_m
    usable_mv_m = work.usable_mv_m
    hopeless_mv_m = work.hopeless_mv_m
    hopes = 0
    for t in range(len(usable_mv_m)):
        field_mv_m = factor * field_at(terms, own_kw[t])
        usable_mv_m[t] = field_mv_m if field_mv_m >= (level_mv_m[t] or place_mv_m) else 0.0
        hopes += usable_mv_m[t] > hopeless_mv_m[t]
    return hopes > 0


@leaf
def _is_in_doubt(usable_mv_m: float, hopeless_mv_m: float, limit_mv_m: float, doubt: float) -> bool:
    """Whether a field is so close to its cell's limit that the limit must be worked at this very place."""
    return (
        (usable_mv_m > hopeless_mv_m)
        & (limit_mv_m < usable_mv_m * doubt)
        & (usable_mv_m < limit_mv_m * doubt)
    )


@leaf
def _take_cell_limits(trials: Trials, undesired: Undesired, work: Workspace) -> None:
    before, blamed, at_cell = undesired.interference.before, undesired.blamed, work.at_cell
    for t in range(len(trials.situation)):
        work.cell_limit_mv_m[t] = at_cell.limit_mv_m[trials.situation[t], trials.exclusion[t]]
    for n in range(len(blamed)):
        work.cell_culprit[n] = culprit_in(blamed[n], before[blamed[n]], undesired.in_reach, at_cell.squares)


@leaf
def _judge_by_cell(trials: Trials, doubt: float, work: Workspace, row: int) -> bool:
    """Write one place's answers into a row, by its cell's limits; say whether any is in doubt."""
    usable_mv_m, hopeless_mv_m, limit_mv_m = work.usable_mv_m, work.hopeless_mv_m, work.cell_limit_mv_m
    situation, is_served, doubts = trials.situation, work.found.is_served, 0
    for t in range(len(usable_mv_m)):
        is_clear = (usable_mv_m[t] > hopeless_mv_m[t]) & (usable_mv_m[t] >= limit_mv_m[t])
        is_served[row, t] = is_clear | (situation[t] == NO_INTERFERENCE) & (usable_mv_m[t] > 0)
        doubts += _is_in_doubt(usable_mv_m[t], hopeless_mv_m[t], limit_mv_m[t], doubt)
    for n in range(len(work.cell_culprit)):
        work.found.culprit[row, n] = work.cell_culprit[n]
    return doubts > 0


@leaf
def _judge_by_place(trials: Trials, undesired: Undesired, point: Vector, work: Workspace, row: int) -> None:
    """Write the answers in doubt again, by the limits at the place itself."""
    usable_mv_m, hopeless_mv_m, limit_mv_m = work.usable_mv_m, work.hopeless_mv_m, work.cell_limit_mv_m
    before = undesired.interference.before
    blamed = undesired.blamed
    at_place = work.at_place
    found = work.found
    for situation in range(len(before)):
        at_place.is_wanted[situation] = False
    for t in range(len(usable_mv_m)):
        if _is_in_doubt(usable_mv_m[t], hopeless_mv_m[t], limit_mv_m[t], undesired.doubt):
            at_place.is_wanted[trials.situation[t]] = at_place.is_wanted[before[trials.situation[t]]] = True
    work_limits(undesired.interference, undesired.in_reach, point, at_place)
    for t in range(len(usable_mv_m)):
        if _is_in_doubt(usable_mv_m[t], hopeless_mv_m[t], limit_mv_m[t], undesired.doubt):
            found.is_served[row, t] = (
                usable_mv_m[t] >= at_place.limit_mv_m[trials.situation[t], trials.exclusion[t]]
            )
    for n in range(len(blamed)):
        if at_place.is_wanted[blamed[n]]:
            found.culprit[row, n] = culprit_in(
                blamed[n], before[blamed[n]], undesired.in_reach, at_place.squares
            )


@leaf
def _count(trials: Trials, people: int, found: Reception, row: int) -> bool:
    """Add one place's people to each trial that serves them; say whether any does so despite interference."""
    served = 0
    for t in range(len(found.people)):
        found.people[t] += people * found.is_served[row, t]
        served += found.is_served[row, t] & (trials.situation[t] != NO_INTERFERENCE)
    return served > 0


@routine
def _judge(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid, work: Workspace) -> int:
    """Fill in `work.found`, and give the number of its rows used."""
    frames, within, used = desired.waves.emitters.frames, cosine_of(desired.radius_km), _FIRST_ROW
    for cell in work.cells:
        is_cell_worked = False
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            point = point_at(grid.points, place)
            if cosine_to(frames, desired.row, point) < within:
                continue

            # (d) and (g): the desired field must reach the level that service needs.
            has_hope = _usable_fields(desired, trials, point, grid.threshold_mv_m[place], work)

            # (k): the limit that the undesired signals set here.
            if has_hope and not is_cell_worked:
                work_limits(
                    undesired.interference, undesired.in_reach, point_at(grid.centres, cell), work.at_cell
                )
                _take_cell_limits(trials, undesired, work)
                is_cell_worked = True

            # (r): the place is served if the desired field is at or above that limit.
            if _judge_by_cell(trials, undesired.doubt, work, used):
                _judge_by_place(trials, undesired, point, work, used)
            if _count(trials, grid.population[place], work.found, used):
                work.found.places[used], used = place, used + 1
    return used


@kernel
def _cells_within(grid: Grid, frames: Array, row: int, radius_km: float) -> tuple[Array, int]:
    """The cells that can hold a place within a distance of a site, and the number of places in them."""
    nearest, centres, starts = cosine_of(radius_km + grid.radius_km), grid.centres, grid.starts
    cells, count, places = np.empty(len(centres), np.int64), 0, 0
    for cell in range(len(centres)):
        if cosine_to(frames, row, point_at(centres, cell)) >= nearest:
            cells[count], count, places = cell, count + 1, places + starts[cell + 1] - starts[cell]
    return cells[:count], places


def receive(desired: Desired, trials: Trials, undesired: Undesired, grid: Grid) -> Reception:
    """Judge every place in reach of a station, in every trial."""
    cells, most = _cells_within(grid, desired.waves.emitters.frames, desired.row, desired.radius_km)
    asked, blamed = len(trials.own_kw), len(undesired.blamed)
    found = Reception(
        places=np.empty(most, np.int64),
        is_served=np.empty((most, asked), np.bool_),
        culprit=np.empty((most, blamed), np.int32),
        people=np.zeros(asked, np.int64),
    )
    hopeless_mv_m = undesired.hopeless_mv_m[trials.situation]
    hopeless_mv_m[trials.situation == NO_INTERFERENCE] = np.inf
    work = Workspace(
        cells=cells,
        usable_mv_m=np.empty(asked),
        hopeless_mv_m=hopeless_mv_m,
        cell_limit_mv_m=np.zeros(asked),
        cell_culprit=np.empty(blamed, np.int32),
        at_cell=new_point_limits(undesired.interference),
        at_place=new_point_limits(undesired.interference),
        found=found,
    )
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
