"""Who can receive a station, based on the desired-to-undesired ratio at each place (47 CFR §73.182(d), (g), (r)).

A "trial" is one combination of station power, interference situation and service level, tested at every place. The
interference limit is calculated once for each cell of places, and again at any place where a trial's result is
close. The result of one trial therefore never depends on which other trials are run. Near the tower, a block group
that straddles the service boundary is evaluated at each of its sample points (see `spots`).
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.cells_in_reach import ROUNDING_MARGIN, cells_by_latitude, is_too_weak_in
from am_engine.physics.coverage.homes import WIDEST_KM
from am_engine.physics.coverage.places import RURAL_MV_M, Grid
from am_engine.physics.coverage.point_limits import (
    Interference,
    PointLimits,
    calculate_point_limits,
    new_point_limits,
)
from am_engine.physics.coverage.spots import (
    FARTHEST_RADII,
    OFFSETS,
    SPOTS,
    SPREAD_WITHIN_RADII,
    WHOLE_PLACE,
    people_at,
)
from am_engine.physics.emitters import field_at, field_bound, radiation_terms
from am_engine.physics.geodesy import EARTH_RADIUS_KM, Vector, cosine_of, cosine_to, path_to, point_at
from am_engine.physics.groundwave import groundwave_factor
from am_engine.physics.skywave import median_path
from am_engine.runtime.compiled import Array, inner_leaf, kernel, routine, variable

NO_INTERFERENCE = -1
_FIRST_ROW = variable(0)
_WHOLE = variable(WHOLE_PLACE)
# The offsets at which to look for a service boundary. They circle a block group's outermost spots, starting on the
# side toward the tower.
_PROBES = FARTHEST_RADII * np.exp(2j * math.pi * np.arange(8) / 8)


class DesiredSignal(NamedTuple):
    """The signal to be received: one emitter's groundwave, or its 50% skywave."""

    waves: Groundwaves
    row: int
    is_skywave: bool
    radius_km: float  # there is no service beyond this distance


class ReceptionTrials(NamedTuple):
    """The parameters of each trial, as parallel arrays."""

    own_kw: Array
    situation: Array  # or NO_INTERFERENCE
    exclusion: Array
    level_mv_m: Array  # the minimum usable field; 0 means the place's own level under §73.182(d)


class UndesiredSignals(NamedTuple):
    """The interference, with the bounds that limit how much of it must be calculated."""

    interference: Interference
    in_reach: Array  # the interferers that can matter
    floor_mv_m: Array  # by situation: a desired field at or below this is assumed to receive interference
    recheck_ratio: float  # a field within this ratio of its cell's limit is checked again at the place itself


class Reception(NamedTuple):
    """One row for each place, or spot within a place, that has interference-free service in at least one trial."""

    places: Array
    spots: Array  # or WHOLE
    population: Array
    is_served: Array  # by row and trial
    people: Array  # by trial


class Workspace(NamedTuple):
    """Scratch arrays. The fields and flags are indexed by trial, so that a place's trials can be vectorized."""

    cells: Array
    usable_mv_m: Array
    floor_mv_m: Array
    limit_mv_m: Array
    at_center: Array
    has_edge: Array
    at_cell: PointLimits
    at_place: PointLimits
    reception: Reception


@inner_leaf
def _fill_usable_fields(
    factor: float, terms: Vector, trials: ReceptionTrials, place_mv_m: float, workspace: Workspace
) -> bool:
    """Store each trial's desired field, or 0 if it is too weak, and return whether any result depends on interference."""
    own_kw = trials.own_kw
    level_mv_m = trials.level_mv_m
    usable_mv_m = workspace.usable_mv_m
    floor_mv_m = workspace.floor_mv_m
    above_floor_count = 0
    for t in range(len(usable_mv_m)):
        field_mv_m = factor * field_at(terms, own_kw[t])
        usable_mv_m[t] = field_mv_m if field_mv_m >= (level_mv_m[t] or place_mv_m) else 0.0
        above_floor_count += usable_mv_m[t] > floor_mv_m[t]
    return above_floor_count > 0


@inner_leaf
def _groundwave_path(
    desired: DesiredSignal, distance_km: float, sine: float, cosine: float
) -> tuple[float, Vector]:
    waves = desired.waves
    row = desired.row
    factor = groundwave_factor(waves.profiles, waves.site[row], distance_km, sine, cosine)
    return factor, radiation_terms(waves.emitters, row, sine, cosine, 0.0)


@inner_leaf
def _needs_recheck(usable_mv_m: float, floor_mv_m: float, limit_mv_m: float, recheck_ratio: float) -> bool:
    """Return whether a field is so close to its cell's limit that the limit must be calculated at the place itself."""
    return (
        (usable_mv_m > floor_mv_m)
        & (limit_mv_m < usable_mv_m * recheck_ratio)
        & (usable_mv_m < limit_mv_m * recheck_ratio)
    )


@inner_leaf
def _load_limits(trials: ReceptionTrials, limits: PointLimits, workspace: Workspace) -> None:
    for t in range(len(trials.situation)):
        workspace.limit_mv_m[t] = limits.limit_mv_m[trials.situation[t], trials.exclusion[t]]


@inner_leaf
def _evaluate_row(trials: ReceptionTrials, recheck_ratio: float, workspace: Workspace, row: int) -> bool:
    """Write each trial's result into a row, using the limits last loaded, and return whether any needs a recheck."""
    usable_mv_m = workspace.usable_mv_m
    floor_mv_m = workspace.floor_mv_m
    limit_mv_m = workspace.limit_mv_m
    situation = trials.situation
    is_served = workspace.reception.is_served
    recheck_count = 0
    for t in range(len(usable_mv_m)):
        is_clear = (usable_mv_m[t] > floor_mv_m[t]) & (usable_mv_m[t] >= limit_mv_m[t])
        is_served[row, t] = is_clear | (situation[t] == NO_INTERFERENCE) & (usable_mv_m[t] > 0)
        recheck_count += _needs_recheck(usable_mv_m[t], floor_mv_m[t], limit_mv_m[t], recheck_ratio)
    return recheck_count > 0


@inner_leaf
def _recheck_row(
    trials: ReceptionTrials, undesired: UndesiredSignals, point: Vector, workspace: Workspace, row: int
) -> None:
    """Recalculate the close results, using the limits at the place itself."""
    usable_mv_m = workspace.usable_mv_m
    floor_mv_m = workspace.floor_mv_m
    limit_mv_m = workspace.limit_mv_m
    before = undesired.interference.before
    at_place = workspace.at_place
    for situation in range(len(before)):
        at_place.is_needed[situation] = False
    for t in range(len(usable_mv_m)):
        if _needs_recheck(usable_mv_m[t], floor_mv_m[t], limit_mv_m[t], undesired.recheck_ratio):
            at_place.is_needed[trials.situation[t]] = at_place.is_needed[before[trials.situation[t]]] = True
    calculate_point_limits(undesired.interference, undesired.in_reach, point, at_place)
    for t in range(len(usable_mv_m)):
        if _needs_recheck(usable_mv_m[t], floor_mv_m[t], limit_mv_m[t], undesired.recheck_ratio):
            workspace.reception.is_served[row, t] = (
                usable_mv_m[t] >= at_place.limit_mv_m[trials.situation[t], trials.exclusion[t]]
            )


@inner_leaf
def _keep_row(
    trials: ReceptionTrials, place: int, spot: int, people: int, reception: Reception, row: int
) -> int:
    """Add a row's people to each trial that serves them, and return the index of the next row to write.

    The row is reused if no trial with interference serves it.
    """
    served = 0
    for t in range(len(reception.people)):
        reception.people[t] += people * reception.is_served[row, t]
        served += reception.is_served[row, t] & (trials.situation[t] != NO_INTERFERENCE)
    reception.places[row] = place
    reception.spots[row] = spot
    reception.population[row] = people
    return row + (served > 0)


@inner_leaf
def _is_spread(desired: DesiredSignal, grid: Grid, place: int, cosine: float) -> bool:
    """Return whether a place is near enough to the tower, relative to its size, to be evaluated at its spots."""
    arc = SPREAD_WITHIN_RADII * grid.disc_km[place] / EARTH_RADIUS_KM
    return (2 * (1 - cosine) < arc * arc) & (arc > 0) & (not desired.is_skywave)


@inner_leaf
def _min_useful_factor(desired: DesiredSignal, trials: ReceptionTrials, undesired: UndesiredSignals) -> float:
    """Return the groundwave factor below which no trial serves anyone."""
    min_factor = np.inf
    for t in range(len(trials.own_kw)):
        needed_mv_m = trials.level_mv_m[t] or RURAL_MV_M
        if trials.situation[t] != NO_INTERFERENCE:
            needed_mv_m = max(needed_mv_m, undesired.floor_mv_m[trials.situation[t]])
        min_factor = min(
            min_factor, needed_mv_m / field_bound(desired.waves.emitters, desired.row, trials.own_kw[t])
        )
    return min_factor


@routine
def _evaluate_points(
    desired: DesiredSignal,
    trials: ReceptionTrials,
    undesired: UndesiredSignals,
    grid: Grid,
    workspace: Workspace,
) -> int:
    """Fill in `workspace.reception` for the places that are treated as points, and return the number of rows used."""
    emitters = desired.waves.emitters
    min_cosine = cosine_of(desired.radius_km)
    row_count = _FIRST_ROW
    min_factor = _min_useful_factor(desired, trials, undesired)
    for cell in workspace.cells:
        if not desired.is_skywave and is_too_weak_in(desired.waves, desired.row, grid, cell, min_factor):
            continue
        has_cell_limits = False
        for place in range(grid.starts[cell], grid.starts[cell + 1]):
            point = point_at(grid.points, place)
            arc_cosine = cosine_to(emitters.frames, desired.row, point)
            if arc_cosine < min_cosine or _is_spread(desired, grid, place, arc_cosine):
                continue

            # §73.182(d) and (g): the desired field must reach the level required for service.
            if desired.is_skywave:
                factor, terms = median_path(emitters, desired.row, point)
            else:
                distance_km, sine, cosine = path_to(emitters.frames, desired.row, point)
                factor, terms = _groundwave_path(desired, distance_km, sine, cosine)
                if factor < ROUNDING_MARGIN * min_factor:
                    continue
            is_above_floor = _fill_usable_fields(factor, terms, trials, grid.threshold_mv_m[place], workspace)

            # §73.182(k): calculate the limit that the undesired signals set here.
            if is_above_floor and not has_cell_limits:
                calculate_point_limits(
                    undesired.interference,
                    undesired.in_reach,
                    point_at(grid.centers, cell),
                    workspace.at_cell,
                )
                _load_limits(trials, workspace.at_cell, workspace)
                has_cell_limits = True

            # §73.182(r): the place is served if the desired field is at or above that limit.
            if _evaluate_row(trials, undesired.recheck_ratio, workspace, row_count):
                _recheck_row(trials, undesired, point, workspace, row_count)
            row_count = _keep_row(
                trials, place, _WHOLE, grid.population[place], workspace.reception, row_count
            )
    return row_count


@routine
def _evaluate_offset(
    desired: DesiredSignal,
    trials: ReceptionTrials,
    offset_km: complex,
    place_mv_m: float,
    workspace: Workspace,
    row: int,
) -> None:
    """Write the results for a point at `offset_km` (north + j·east) from the tower, using the limits last loaded."""
    distance_km = max(math.sqrt(offset_km.real**2 + offset_km.imag**2), 1e-3)
    factor, terms = _groundwave_path(
        desired, distance_km, offset_km.imag / distance_km, offset_km.real / distance_km
    )
    _fill_usable_fields(factor, terms, trials, place_mv_m, workspace)
    _evaluate_row(trials, 1.0, workspace, row)


@inner_leaf
def _find_edges(
    desired: DesiredSignal,
    trials: ReceptionTrials,
    center_km: complex,
    disc_km: float,
    place_mv_m: float,
    workspace: Workspace,
    row: int,
) -> bool:
    """Record each trial's result at a place's center, and whether its service boundary passes through the place.

    Returns whether any trial's boundary does.
    """
    is_served = workspace.reception.is_served
    edges = 0
    _evaluate_offset(desired, trials, center_km, place_mv_m, workspace, row)
    for t in range(len(workspace.has_edge)):
        workspace.at_center[t] = is_served[row, t]
        workspace.has_edge[t] = False
    inward = -center_km / abs(center_km)
    for k in range(len(_PROBES)):
        # The field is strongest at the tower, so the first probe goes no farther.
        step_km = min(abs(center_km), FARTHEST_RADII * disc_km) + 0j if k == 0 else _PROBES[k] * disc_km
        _evaluate_offset(desired, trials, center_km + inward * step_km, place_mv_m, workspace, row)
        for t in range(len(workspace.has_edge)):
            workspace.has_edge[t] |= is_served[row, t] != workspace.at_center[t]
            edges += workspace.has_edge[t]
    return edges > 0


@routine
def _evaluate_spread_places(
    desired: DesiredSignal,
    trials: ReceptionTrials,
    undesired: UndesiredSignals,
    grid: Grid,
    workspace: Workspace,
    places: Array,
    row_count: int,
) -> int:
    """Fill in `workspace.reception` for the places that are spread over spots, and return the number of rows used.

    All of a place's spots use the interference limit at its center.
    """
    reception = workspace.reception
    for place in places:
        point = point_at(grid.points, place)
        disc_km = grid.disc_km[place]
        place_mv_m = grid.threshold_mv_m[place]
        distance_km, sine, cosine = path_to(desired.waves.emitters.frames, desired.row, point)
        center_km = complex(cosine, sine) * distance_km if distance_km > 1e-3 else 1e-3 + 0j
        calculate_point_limits(undesired.interference, undesired.in_reach, point, workspace.at_cell)
        _load_limits(trials, workspace.at_cell, workspace)
        if not _find_edges(desired, trials, center_km, disc_km, place_mv_m, workspace, row_count):
            row_count = _keep_row(trials, place, _WHOLE, grid.population[place], reception, row_count)
            continue
        for spot in range(SPOTS):
            _evaluate_offset(
                desired, trials, center_km + disc_km * OFFSETS[spot], place_mv_m, workspace, row_count
            )
            for t in range(len(workspace.has_edge)):
                reception.is_served[row_count, t] = (
                    reception.is_served[row_count, t] if workspace.has_edge[t] else workspace.at_center[t]
                )
            row_count = _keep_row(
                trials, place, spot, people_at(spot, grid.population[place]), reception, row_count
            )
    return row_count


@kernel
def _find_places_in_range(desired: DesiredSignal, grid: Grid) -> tuple[Array, int, Array]:
    """Return the cells within a station's reach, the number of places in them, and the places to spread over spots."""
    frames = desired.waves.emitters.frames
    centers = grid.centers
    starts = grid.starts
    farthest_km = desired.radius_km + grid.radius_km + FARTHEST_RADII * WIDEST_KM
    min_cosine = cosine_of(farthest_km)
    (first, end) = cells_by_latitude(grid, frames, desired.row, farthest_km)
    min_spread_cosine = cosine_of(grid.radius_km + SPREAD_WITHIN_RADII * WIDEST_KM)
    cells = np.empty(end - first, np.int64)
    cell_count = 0
    place_count = 0
    spread = []
    for cell in range(first, end):
        cell_cosine = cosine_to(frames, desired.row, point_at(centers, cell))
        if cell_cosine < min_cosine:
            continue
        cells[cell_count] = cell
        cell_count = cell_count + 1
        place_count = place_count + starts[cell + 1] - starts[cell]
        if cell_cosine < min_spread_cosine:
            continue
        for place in range(starts[cell], starts[cell + 1]):
            cosine = cosine_to(frames, desired.row, point_at(grid.points, place))
            if _is_spread(desired, grid, place, cosine) and cosine >= cosine_of(
                desired.radius_km + FARTHEST_RADII * grid.disc_km[place]
            ):
                spread.append(place)
    return cells[:cell_count], place_count, np.array(spread, np.int64)


def calculate_reception(
    desired: DesiredSignal, trials: ReceptionTrials, undesired: UndesiredSignals, grid: Grid
) -> Reception:
    """Determine which places within a station's reach have service, in every trial."""
    cells, place_count, spread = _find_places_in_range(desired, grid)
    trial_count = len(trials.own_kw)
    max_rows = place_count + SPOTS * len(spread)
    reception = Reception(
        places=np.empty(max_rows, np.int64),
        spots=np.empty(max_rows, np.int64),
        population=np.empty(max_rows, np.int64),
        is_served=np.empty((max_rows, trial_count), np.bool_),
        people=np.zeros(trial_count, np.int64),
    )
    floor_mv_m = undesired.floor_mv_m[trials.situation]
    floor_mv_m[trials.situation == NO_INTERFERENCE] = np.inf
    workspace = Workspace(
        cells=cells,
        usable_mv_m=np.empty(trial_count),
        floor_mv_m=floor_mv_m,
        limit_mv_m=np.zeros(trial_count),
        at_center=np.empty(trial_count, np.bool_),
        has_edge=np.empty(trial_count, np.bool_),
        at_cell=new_point_limits(undesired.interference),
        at_place=new_point_limits(undesired.interference),
        reception=reception,
    )
    row_count = _evaluate_points(desired, trials, undesired, grid, workspace)
    row_count = _evaluate_spread_places(desired, trials, undesired, grid, workspace, spread, row_count)
    return Reception(
        reception.places[:row_count],
        reception.spots[:row_count],
        reception.population[:row_count],
        reception.is_served[:row_count],
        reception.people,
    )


@kernel
def people_beyond(reception: Reception, trials: Array, baselines: Array) -> Array:
    """For each of `trials`, count the people that it serves and the corresponding trial in `baselines` does not."""
    people = np.zeros(len(trials), np.int64)
    is_served = reception.is_served
    for k in range(len(trials)):
        trial = trials[k]
        baseline = baselines[k]
        first = 0
        # Most scenarios and cases repeat the same comparison for a station, so reuse the first count.
        while trials[first] != trial or baselines[first] != baseline:
            first += 1
        count = people[first]
        if first == k and trial != baseline:
            for row in range(len(is_served)):
                count += reception.population[row] * (is_served[row, trial] > is_served[row, baseline])
        people[k] = count
    return people
