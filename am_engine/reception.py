"""Who can receive one station, judged by desired-to-undesired ratio at each place.

A "case" is one set of powers for the interferers. A "trial" is one question asked at every place: the station's
own power, a case (-1 for no interference), an exclusion, and the least usable field (0 for the place's own
threshold). The limit is worked once for a cell, and again at any place where the answer is close.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array, kernel, leaf, routine
from am_engine.contours import Groundwaves, reach_bound_km
from am_engine.emitters import field_at, field_bound, radiation_terms
from am_engine.geodesy import Vector, bearing_deg, cosine_of, cosine_to, path_to, point_at, travel
from am_engine.ground import Land, is_on
from am_engine.groundwave import COSINES, RADIALS, SINES, factor_bound, groundwave_factor, reach_km
from am_engine.places import RURAL_MV_M, Grid
from am_engine.rss import excluding_sum
from am_engine.skywave import interfering_path, median_path

OWN_KW, CASE, EXCLUSION, LEVEL = range(4)
AT_50_PCT, AT_0_PCT = 0, 1
# A groundwave that never reaches this share of the least usable field is left out.
_NEGLIGIBLE = 0.03
_AREA_STRIDE = 5


class Interference(NamedTuple):
    """The interferers on a channel and its two neighbours; those of `channels[s]` are `starts[s]` to `starts[s + 1]`."""

    channels: tuple[Groundwaves, Groundwaves, Groundwaves]
    starts: Array
    rows: Array
    ratio: Array
    power_kw: Array  # by case and interferer
    before: Array  # for each case, the one that it adds interference to
    by_skywave: bool


class Scratch(NamedTuple):
    terms: Array
    squares: Array
    strongest: Array
    limits: Array  # by case and exclusion
    culprits: Array  # by case: the interferer whose contribution grew most


@kernel
def new_scratch(x: Interference) -> Scratch:
    cases, count = x.power_kw.shape
    return Scratch(
        np.zeros((3, count)),
        np.zeros((cases, count)),
        np.empty(count),
        np.empty((cases, 2)),
        np.empty(cases, np.int64),
    )


@leaf
def _path_terms(x: Interference, heard: Array, point: Vector, terms: Array) -> None:
    n = 0
    for s in range(3):
        g = x.channels[s]
        while n < len(heard) and heard[n] < x.starts[s + 1]:
            j = x.rows[heard[n]]
            if x.by_skywave:
                factor, (a, b, c) = interfering_path(g.emitters, j, point)
            else:
                distance_km, sine, cosine = path_to(g.emitters.frames, j, point)
                factor = groundwave_factor(g.profiles, g.site[j], distance_km, sine, cosine)
                a, b, c = radiation_terms(g.emitters, j, sine, cosine, 0.0)
            scale = (factor * x.ratio[heard[n]]) ** 2
            terms[0, n], terms[1, n], terms[2, n] = a * scale, b * scale, c * scale
            n += 1


@routine
def work_limits(x: Interference, heard: Array, point: Vector, out: Scratch) -> None:
    """Fill in the limit at a point in each case, at 50% and 0% exclusion. `heard` lists the interferers."""
    _path_terms(x, heard, point, out.terms)
    terms, squares, strongest = out.terms, out.squares, out.strongest
    for case in range(len(x.before)):
        before, total, largest, growth = x.before[case], 0.0, 0.0, 0.0
        out.culprits[case] = -1
        for k in range(len(heard)):
            kw = x.power_kw[case, heard[k]]
            square = max(terms[0, k] * kw, terms[1, k] * kw + terms[2, k]) if kw > 0 else 0.0
            squares[case, k], total, largest = square, total + square, max(largest, square)
            if square - squares[before, k] > growth:
                growth, out.culprits[case] = square - squares[before, k], heard[k]
        count = 0
        for k in range(len(heard)):
            if squares[case, k] > 0 and 4 * squares[case, k] >= largest:
                slot, signal = count, math.sqrt(squares[case, k])
                while slot > 0 and strongest[slot - 1] < signal:
                    strongest[slot] = strongest[slot - 1]
                    slot -= 1
                strongest[slot], count = signal, count + 1
        limit = excluding_sum(strongest, count, 0.5, -1)[0]
        # §73.182(k)(5): more interference may push a signal out of the RSS, but never lowers a limit.
        out.limits[case, AT_50_PCT] = limit if before == case else max(limit, out.limits[before, AT_50_PCT])
        out.limits[case, AT_0_PCT] = math.sqrt(total)


@leaf
def _strongest_toward(g: Groundwaves, j: int, site: Vector, radius_km: float) -> float:
    """No groundwave factor of emitter `j` within a distance of a site is higher."""
    distance_km, sine, cosine = path_to(g.emitters.frames, j, site)
    spread_deg = math.degrees(math.asin(radius_km / distance_km)) if radius_km < distance_km else 180.0
    return factor_bound(
        g.profiles, g.site[j], max(distance_km - radius_km, 0.0), bearing_deg(sine, cosine), spread_deg
    )


@kernel
def heard_within(x: Interference, others: Array, site: Vector, radius_km: float, level_mv_m: float) -> Array:
    """Of the other stations, those whose signal can matter within a distance of a site."""
    heard, count = np.empty(len(others), np.int64), 0
    for s in range(3):
        g = x.channels[s]
        for k in range(x.starts[s], x.starts[s + 1]):
            j, most_kw = x.rows[k], 0.0
            for case in range(len(x.before)):
                most_kw = max(most_kw, x.power_kw[case, k])
            if not others[k] or most_kw == 0:
                continue
            if not x.by_skywave:
                factor = _strongest_toward(g, j, site, radius_km)
                if factor * x.ratio[k] * field_bound(g.emitters, j, most_kw) < _NEGLIGIBLE * level_mv_m:
                    continue
            heard[count], count = k, count + 1
    return heard[:count]


@leaf
def _is_close(trials: Array, fields: Array, limits: Array, threshold_mv_m: float, doubt: float) -> bool:
    for t in range(len(trials)):
        if trials[t, CASE] >= 0 and fields[t] >= (trials[t, LEVEL] or threshold_mv_m):
            limit = limits[int(trials[t, CASE]), int(trials[t, EXCLUSION])]
            if limit < fields[t] * doubt and fields[t] < limit * doubt:
                return True
    return False


@kernel
def receive(
    own: Groundwaves, i: int, is_secondary: bool, radius_km: float, hopeless_mv_m: float,
    trials: Array, x: Interference, heard: Array, grid: Grid, doubt: float,
) -> tuple[Array, Array, Array, Array]:  # fmt: skip
    """The places served in any trial, whether in each, the culprit in each case there, and each trial's people.

    A field under `hopeless_mv_m` is taken to be interfered with. `doubt` is the ratio within which a place's
    field counts as close to its cell's limit.
    """
    frames, nearest = own.emitters.frames, cosine_of(radius_km + grid.radius_km)
    cells = [
        c for c in range(len(grid.centres)) if cosine_to(frames, i, point_at(grid.centres, c)) >= nearest
    ]
    most = 0
    for c in cells:
        most += grid.starts[c + 1] - grid.starts[c]
    found, served = np.empty(most, np.int64), np.empty((most, len(trials)), np.bool_)
    culprits, people = np.empty((most, len(x.before)), np.int32), np.zeros(len(trials), np.int64)
    at_cell, at_place, fields, used = new_scratch(x), new_scratch(x), np.empty(len(trials)), 0
    cell_limits, place_limits, within = at_cell.limits, at_place.limits, cosine_of(radius_km)
    cell_culprits, place_culprits = at_cell.culprits, at_place.culprits
    for c in cells:
        is_worked = False
        for p in range(grid.starts[c], grid.starts[c + 1]):
            point, threshold_mv_m, strongest = point_at(grid.points, p), grid.threshold_mv_m[p], 0.0
            if cosine_to(frames, i, point) < within:
                continue
            if is_secondary:
                factor, terms = median_path(own.emitters, i, point)
            else:
                distance_km, sine, cosine = path_to(frames, i, point)
                factor = groundwave_factor(own.profiles, own.site[i], distance_km, sine, cosine)
                terms = radiation_terms(own.emitters, i, sine, cosine, 0.0)
            for t in range(len(trials)):
                fields[t] = factor * field_at(terms, trials[t, OWN_KW])
                if fields[t] >= (trials[t, LEVEL] or threshold_mv_m):
                    strongest = max(strongest, fields[t])
            if strongest == 0:
                continue
            has_hope, is_close = strongest >= hopeless_mv_m, False
            if has_hope:
                if not is_worked:
                    work_limits(x, heard, point_at(grid.centres, c), at_cell)
                    is_worked = True
                is_close = _is_close(trials, fields, cell_limits, threshold_mv_m, doubt)
                if is_close:
                    work_limits(x, heard, point, at_place)
            by_any = False
            for t in range(len(trials)):
                is_served = fields[t] >= (trials[t, LEVEL] or threshold_mv_m)
                if is_served and trials[t, CASE] >= 0:
                    case, exclusion = int(trials[t, CASE]), int(trials[t, EXCLUSION])
                    limit = place_limits[case, exclusion] if is_close else cell_limits[case, exclusion]
                    is_served = has_hope and fields[t] >= limit
                    by_any |= is_served
                served[used, t] = is_served
                people[t] += grid.population[p] * is_served
            if by_any:
                for case in range(len(cell_culprits)):
                    culprits[used, case] = place_culprits[case] if is_close else cell_culprits[case]
                found[used], used = p, used + 1
    return found[:used], served[:used], culprits[:used], people


@kernel
def service_radii_km(
    own: Groundwaves, i: int, trials: Array, x: Interference, heard: Array, at_site: Array
) -> Array:
    """How far rural primary service reaches in each trial, every ten degrees.

    At night the limit is the site's, as for a NIF contour; by day it is found along each radial.
    """
    radii, scratch, frames = (
        np.zeros((len(trials), RADIALS // _AREA_STRIDE)),
        new_scratch(x),
        own.emitters.frames,
    )
    for t in range(len(trials)):
        case = int(trials[t, CASE])
        for n in range(radii.shape[1] if trials[t, OWN_KW] > 0 else 0):
            k = n * _AREA_STRIDE
            radiated = (
                field_at(radiation_terms(own.emitters, i, SINES[k], COSINES[k], 0.0), trials[t, OWN_KW])
                + 1e-9
            )
            level_mv_m = max(RURAL_MV_M, at_site[case, AT_50_PCT]) if x.by_skywave else RURAL_MV_M
            near_km, far_km = 0.0, reach_km(own.profiles, own.site[i], k, level_mv_m / radiated)
            trying_km = far_km
            while not x.by_skywave and far_km - near_km > 0.02 * far_km + 0.01:
                work_limits(x, heard, travel(frames, i, SINES[k], COSINES[k], trying_km), scratch)
                field_mv_m = radiated * groundwave_factor(
                    own.profiles, own.site[i], trying_km, SINES[k], COSINES[k]
                )
                if field_mv_m >= scratch.limits[case, AT_50_PCT]:
                    near_km = trying_km
                else:
                    far_km = trying_km
                trying_km = (near_km + far_km) / 2
            radii[t, n] = trying_km
    return radii


@kernel
def new_land_km2(frames: Array, i: int, before_km: Array, after_km: Array, land: Land) -> Array:
    """For each row of `after_km`, the land that it takes in beyond `before_km`."""
    areas, rings = np.zeros(len(after_km)), 6
    for t in range(len(after_km)):
        for n in range(len(before_km)):
            k, width_km = n * _AREA_STRIDE, (after_km[t, n] - before_km[n]) / rings
            for ring in range(rings if width_km > 0 else 0):
                middle_km = before_km[n] + (ring + 0.5) * width_km
                if is_on(land, travel(frames, i, SINES[k], COSINES[k], middle_km)):
                    areas[t] += 2 * math.pi / len(before_km) * middle_km * width_km
    return areas


@kernel
def primary_reach(
    own: Groundwaves, i: int, power_kw: float, level_mv_m: float, x: Interference, others: Array
) -> tuple[float, Array, Array]:
    """How far a groundwave level can reach, who is heard within that, and the limits at the site."""
    site, scratch = point_at(own.emitters.frames, i), new_scratch(x)
    radius_km = reach_bound_km(own, i, power_kw, level_mv_m)
    heard = heard_within(x, others, site, radius_km, level_mv_m)
    work_limits(x, heard, site, scratch)
    return radius_km, heard, scratch.limits
