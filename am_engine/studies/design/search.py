"""Searches ratios, phases, spacings and bearings with SciPy's differential evolution."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import scipy

from am_engine.physics.antenna import Q_FLOOR_MV_M, STANDARD_MARGIN, Antenna, Tower
from am_engine.runtime.compiled import Array
from am_engine.studies.design.brief import MIN_RMS_MV_M, Brief
from am_engine.studies.design.candidates import (
    ArrayConstraints,
    Directions,
    TowerTables,
    directions_of,
    evaluate_candidates,
    tower_tables,
)
from am_engine.studies.design.listeners import ListenerSectors
from am_engine.studies.design.rays import Rays

# Rays are thinned to the coarse step for most of the search, and to the fine step for its last stage.
_COARSE_DEG = 3.0
FINE_DEG = 0.5
# The search stays this far inside its constraints, so that the array still meets them after rounding.
_MARGIN_FRACTION = 0.004
_MARGIN_RAD = math.radians(0.5)
_LARGEST_RATIO = 3.0
_MIN_SERVICE_KW = 0.001
# Scores are people or decibels, and an array that meets the constraints never scores this low.
_UNBUILDABLE = -1000.0


class SearchEffort(NamedTuple):
    """The size of a search. Each start scores `scanned` candidates, and evolves the best `members` of them."""

    starts: int
    scanned: int
    members: int
    generations: int


def default_effort(variables: int) -> SearchEffort:
    return (
        SearchEffort(5, 1024, 20, 30)
        if variables <= 4
        else SearchEffort(4, 16_384, 6 * variables, 40 * variables)
    )


@cache
def _sobol(variables: int, count: int, seed: int) -> Array:
    return scipy.stats.qmc.Sobol(variables, rng=seed).random(count)


@dataclass(frozen=True, eq=False)
class SearchProblem:
    """The search for one station's array. `fixed_towers` do not move, and the first of them is the reference tower."""

    fixed_towers: tuple[Tower, ...]
    new_towers: int
    brief: Brief
    frequency_khz: int
    cap_w: float
    rays: Rays
    listeners: ListenerSectors
    # With the objective `people`, an array that is permitted less than this is scored as serving no one.
    min_power_w: float = 0.0

    @cached_property
    def _all_towers(self) -> tuple[Tower, ...]:
        return self.fixed_towers + (Tower(round(self.brief.height_deg, 1)),) * self.new_towers

    @cached_property
    def _fixed_positions_rad(self) -> Array:
        positions = Antenna(self.fixed_towers, 1.0).positions_rad
        return positions - positions[0]

    @cached_property
    def _constraints(self) -> ArrayConstraints:
        min_spacing_rad = math.radians(self.brief.least_spacing_deg)
        max_spacing_rad = math.radians(self.brief.widest_deg(self.frequency_khz))
        # Two towers have only one spacing, which is rounded directly, so they need a smaller margin.
        margin_rad = (
            _MARGIN_RAD
            if len(self._all_towers) > 2
            else min(_MARGIN_RAD / 10, (max_spacing_rad - min_spacing_rad) / 2)
        )
        return ArrayConstraints(
            min_spacing_rad + margin_rad,
            max_spacing_rad - margin_rad,
            self.brief.most_rss_over_rms * (1 - _MARGIN_FRACTION),
            MIN_RMS_MV_M * (1 + _MARGIN_FRACTION),
            self.cap_w / 1000,
            bool(self.brief.hold_drift),
        )

    @cached_property
    def _tower_tables(self) -> TowerTables:
        max_spacing_rad = 2 * max(self._constraints.max_spacing_rad, np.abs(self._fixed_positions_rad).max())
        return tower_tables(self._all_towers, len(self.fixed_towers), max_spacing_rad)

    @cached_property
    def fine_rays(self) -> Rays:
        return self.rays.thinned(FINE_DEG)

    @cached_property
    def coarse(self) -> Directions:
        return directions_of(self.fine_rays, self._all_towers, _COARSE_DEG)

    @cached_property
    def _toward_tightest(self) -> complex:
        return complex(self.coarse.north[0], self.coarse.east[0]) if len(self.coarse.north) else 0j

    @property
    def is_ruled_out_by_q(self) -> bool:
        """Whether some direction allows less radiation than the minimum Q of a standard pattern."""
        floor_mv_m = STANDARD_MARGIN * Q_FLOOR_MV_M * np.sqrt(self.coarse.peak_g_squared)
        return bool((self.coarse.allowed_mv_m <= floor_mv_m).any())

    @cached_property
    def ranges(self) -> Array:
        """Each variable's range: the real and imaginary parts of each ratio, then each new spacing and bearing."""
        # Two identical towers are interchangeable, which halves the ranges of both the ratio and the bearing.
        is_plain_pair = (
            self.new_towers == 1 and len(self._all_towers) == 2 and self._all_towers[0] == self._all_towers[1]
        )
        largest = 1.0 if is_plain_pair else max(_LARGEST_RATIO, 1.01 * np.abs(self._licensed_fields).max())
        # The range of a bearing overlaps itself by 20°, so that the optimum never lies at its edge.
        position_ranges = [self._constraints[:2], (0, math.radians(200 if is_plain_pair else 380))]
        return np.array(
            [(-largest, largest)] * (2 * len(self._all_towers) - 2) + position_ranges * self.new_towers
        )

    @cached_property
    def _licensed_fields(self) -> Array:
        fields = np.array(
            [tower.field_ratio * np.exp(1j * math.radians(tower.phase_deg)) for tower in self.fixed_towers]
        )
        return fields / fields[0] if fields[0] else np.ones(len(fields))

    def _path_phases(self, positions: Array) -> Array:
        return np.exp(1j * (positions * np.conj(self._toward_tightest)).real)

    def arrays(self, candidates: Array) -> tuple[Array, Array]:
        """Convert rows of search variables to the towers' complex fields and positions.

        Phases are measured toward the tightest direction, so that a null there stays fixed as the towers move.
        """
        count = len(self._all_towers)
        polar = candidates[:, 2 * count - 2 :]
        fields = np.ones((len(candidates), count), complex)
        positions = np.empty((len(candidates), count), complex)
        positions[:, : len(self.fixed_towers)] = self._fixed_positions_rad
        positions[:, len(self.fixed_towers) :] = polar[:, ::2] * np.exp(1j * polar[:, 1::2])
        fields[:, 1:] = candidates[:, 0 : 2 * count - 2 : 2] + 1j * candidates[:, 1 : 2 * count - 2 : 2]
        return fields / self._path_phases(positions), positions

    def scores(self, candidates: Array, directions: Directions) -> Array:
        """Score each candidate, with higher being better. Power breaks ties in people, and people break ties in power."""
        for_people = self.brief.objective == "people"
        min_counted_kw = (
            max(self.min_power_w / 1000, _MIN_SERVICE_KW) if for_people else self._constraints.cap_kw
        )
        results = evaluate_candidates(
            *self.arrays(candidates),
            self._tower_tables,
            self._constraints,
            directions,
            self.listeners,
            min_counted_kw,
        )
        decibels = 10 * np.log10(np.maximum(results.power_kw, 1e-12))
        score = results.people + decibels / 1000 if for_people else decibels + results.people * 1e-9
        return np.where(results.excess > 0, _UNBUILDABLE - results.excess, score)

    def _evolve(self, members: Array, generations: int, directions: Directions, seed: int) -> Array:
        """Run differential evolution, and return the final population with the best member first."""
        results = scipy.optimize.differential_evolution(
            lambda candidates: -self.scores(candidates.T, directions),
            self.ranges,
            strategy="randtobest1bin",
            maxiter=generations,
            tol=0,
            mutation=(0.4, 0.9),
            recombination=0.9,
            rng=seed,
            polish=False,
            init=members,
            updating="deferred",
            vectorized=True,
        )
        return results.population[np.argsort(results.population_energies, kind="stable")]

    def _initial_candidates(self, effort: SearchEffort | None) -> list[Array]:
        """Return starting candidates that keep the search from doing worse than a simpler array.

        With no new towers, this is the licensed array. Otherwise it is the best array with one tower fewer, plus an unfed
        tower at each of several positions.
        """
        if not self.new_towers:
            fields = (self._licensed_fields * self._path_phases(self._fixed_positions_rad))[1:]
            return [np.column_stack([fields.real, fields.imag]).ravel()]
        if len(self._all_towers) == 2:
            return []
        fewer = replace(self, new_towers=self.new_towers - 1).best_variables(effort)
        field_count = 2 * len(self._all_towers) - 4
        low, high = self.ranges[-2:].T
        positions = low + (high - low) * _sobol(2, 16, 0)
        return [np.r_[fewer[:field_count], 0, 0, fewer[field_count:], position] for position in positions]

    def best_variables(self, effort: SearchEffort | None = None) -> Array:
        """Return the best variables found. Every seed is fixed, so the same problem always has the same result."""
        low, high = self.ranges.T
        finalists = self._initial_candidates(effort)
        starts, scanned, members, generations = effort or default_effort(len(low))
        for seed in range(starts):
            fractions = _sobol(len(low), scanned, seed).copy()
            if self.new_towers:
                # Each start scans a different range of the last spacing, so that they do not all find the same optimum.
                fractions[:, -2] = (seed + fractions[:, -2]) / starts
            scan = low + (high - low) * fractions
            best = scan[np.argsort(-self.scores(scan, self.coarse), kind="stable")[:members]]
            finalists += list(self._evolve(best, generations, self.coarse, seed)[: max(members // starts, 2)])
        fine = directions_of(self.fine_rays, self._all_towers, FINE_DEG)
        return self._evolve(np.array(finalists), generations // 2, fine, starts)[0]

    def best_towers(self, effort: SearchEffort | None = None) -> tuple[Tower, ...] | None:
        """Return the best array found, rounded as §73.150(b)(6) allows, or None if no array meets the constraints."""
        if self.is_ruled_out_by_q or (
            self.new_towers and self._constraints.min_spacing_rad > self._constraints.max_spacing_rad
        ):
            return None
        best = self.best_variables(effort)[None]
        if self.scores(best, self.coarse)[0] <= _UNBUILDABLE:
            return None
        (fields,), (positions,) = self.arrays(best)
        positions = positions + Antenna(self.fixed_towers, 1.0).positions_rad[0]
        towers = []
        for k, (tower, field, position) in enumerate(zip(self._all_towers, fields, positions, strict=True)):
            spacing_deg = round(math.degrees(abs(position)), 1)
            bearing_deg = round(_degrees(position) % 360, 1)
            ratio = max(round(float(f"{abs(field):.3g}"), 3), 0.001)
            driven = replace(tower, field_ratio=ratio, phase_deg=_degrees(field))
            if k >= len(self.fixed_towers):
                driven = replace(driven, spacing_deg=spacing_deg, orientation_deg=bearing_deg)
            towers.append(driven)
        return tuple(towers)


def _degrees(value: complex) -> float:
    # Adding 0.0 turns -0.0 into 0.0.
    return round(math.degrees(np.angle(value)), 1) + 0.0
