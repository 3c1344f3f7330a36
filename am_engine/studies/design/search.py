"""Searches ratios, phases, spacings and bearings with SciPy's differential evolution."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from am_engine.physics.antenna import Q_FLOOR_MV_M, STANDARD_MARGIN, Antenna, Tower
from am_engine.runtime.compiled import Array
from am_engine.studies.design.brief import LEAST_RMS_MV_M, Brief
from am_engine.studies.design.listeners import Listeners
from am_engine.studies.design.rays import Rays
from am_engine.studies.design.trials import Bounds, Directions, Towers, directions_of, judge, towers_of

# Rays are thinned to these steps, in degrees, for the search and for its last stage.
_COARSE_DEG, FINE_DEG = 3.0, 0.5
# The search keeps this far inside its bounds, so that the array is still inside them once rounded.
_SPARE_SHARE, _SPARE_RAD = 0.004, math.radians(0.5)
_LARGEST_RATIO = 3.0
_LEAST_SERVICE_KW = 0.001
# Scores are people or decibels, and a buildable array's is never as low as this.
_UNBUILDABLE = -1000.0


class Effort(NamedTuple):
    """Each start takes the best `members` of a scan of candidates, and evolves them."""

    starts: int
    scanned: int
    members: int
    generations: int


def usual_effort(variables: int) -> Effort:
    return Effort(5, 1024, 20, 30) if variables <= 4 else Effort(4, 16_384, 6 * variables, 40 * variables)


@cache
def _sobol(variables: int, count: int, seed: int) -> Array:
    return qmc.Sobol(variables, rng=seed).random(count)


@dataclass(frozen=True, eq=False)
class Problem:
    """One station's search. `standing` are the towers that stay, of which the first is the reference."""

    standing: tuple[Tower, ...]
    new_towers: int
    brief: Brief
    frequency_khz: int
    cap_w: float
    rays: Rays
    listeners: Listeners
    least_w: float = 0.0  # under the objective `people`, an array that allows less serves no one

    @cached_property
    def _shapes(self) -> tuple[Tower, ...]:
        return self.standing + (Tower(round(self.brief.height_deg, 1)),) * self.new_towers

    @cached_property
    def _standing_rad(self) -> Array:
        places = Antenna(self.standing, 1.0).positions_rad
        return places - places[0]

    @cached_property
    def _bounds(self) -> Bounds:
        least_rad = math.radians(self.brief.least_spacing_deg)
        widest_rad = math.radians(self.brief.widest_deg(self.frequency_khz))
        # A pair's one spacing is rounded as it stands, and needs no more room than that.
        spare_rad = (
            _SPARE_RAD if len(self._shapes) > 2 else min(_SPARE_RAD / 10, (widest_rad - least_rad) / 2)
        )
        return Bounds(
            least_rad + spare_rad,
            widest_rad - spare_rad,
            self.brief.most_rss_over_rms * (1 - _SPARE_SHARE),
            LEAST_RMS_MV_M * (1 + _SPARE_SHARE),
            self.cap_w / 1000,
            bool(self.brief.hold_drift),
        )

    @cached_property
    def _towers(self) -> Towers:
        widest_rad = 2 * max(self._bounds.widest_rad, np.abs(self._standing_rad).max())
        return towers_of(self._shapes, len(self.standing), widest_rad)

    @cached_property
    def fine_rays(self) -> Rays:
        return self.rays.thinned(FINE_DEG)

    @cached_property
    def coarse(self) -> Directions:
        return directions_of(self.fine_rays, self._shapes, _COARSE_DEG)

    @cached_property
    def _toward_tightest(self) -> complex:
        return complex(self.coarse.north[0], self.coarse.east[0]) if len(self.coarse.north) else 0j

    @property
    def is_barred_by_q(self) -> bool:
        """Whether some direction allows less than the Q that any standard pattern has at the least."""
        floor_mv_m = STANDARD_MARGIN * Q_FLOOR_MV_M * np.sqrt(self.coarse.peak_g_squared)
        return bool((self.coarse.allowed_mv_m <= floor_mv_m).any())

    @cached_property
    def ranges(self) -> Array:
        """Each variable's range: the real and imaginary parts of each ratio, then each new spacing and bearing."""
        # Two towers alike can change places, which halves both the ratios and the bearings worth trying.
        is_plain_pair = self.new_towers == 1 and len(self._shapes) == 2 and self._shapes[0] == self._shapes[1]
        largest = 1.0 if is_plain_pair else max(_LARGEST_RATIO, 1.01 * np.abs(self._as_licensed).max())
        # A bearing runs on past its end, so that no best one lies at an edge.
        place = [self._bounds[:2], (0, math.radians(200 if is_plain_pair else 380))]
        return np.array([(-largest, largest)] * (2 * len(self._shapes) - 2) + place * self.new_towers)

    @cached_property
    def _as_licensed(self) -> Array:
        fields = np.array([t.field_ratio * np.exp(1j * math.radians(t.phase_deg)) for t in self.standing])
        return fields / fields[0] if fields[0] else np.ones(len(fields))

    def _path_phases(self, places: Array) -> Array:
        return np.exp(1j * (places * np.conj(self._toward_tightest)).real)

    def arrays(self, candidates: Array) -> tuple[Array, Array]:
        """The fields and places of some rows of variables.

        Phases are reckoned toward the tightest direction, so that a null there stays put as the towers move.
        """
        count, free = len(self._shapes), candidates[:, 2 * len(self._shapes) - 2 :]
        fields = np.ones((len(candidates), count), complex)
        places = np.empty((len(candidates), count), complex)
        places[:, : len(self.standing)] = self._standing_rad
        places[:, len(self.standing) :] = free[:, ::2] * np.exp(1j * free[:, 1::2])
        fields[:, 1:] = candidates[:, 0 : 2 * count - 2 : 2] + 1j * candidates[:, 1 : 2 * count - 2 : 2]
        return fields / self._path_phases(places), places

    def scores(self, candidates: Array, directions: Directions) -> Array:
        """Higher is better. Each objective breaks the other's ties."""
        for_people = self.brief.objective == "people"
        counts_from_kw = max(self.least_w / 1000, _LEAST_SERVICE_KW) if for_people else self._bounds.cap_kw
        found = judge(
            *self.arrays(candidates), self._towers, self._bounds, directions, self.listeners, counts_from_kw
        )
        decibels = 10 * np.log10(np.maximum(found.power_kw, 1e-12))
        score = found.people + decibels / 1000 if for_people else decibels + found.people * 1e-9
        return np.where(found.excess > 0, _UNBUILDABLE - found.excess, score)

    def _evolved(self, members: Array, generations: int, directions: Directions, seed: int) -> Array:
        """The members after some generations, best first."""
        found = differential_evolution(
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
        return found.population[np.argsort(found.population_energies, kind="stable")]

    def _from_fewer_towers(self, effort: Effort | None) -> list[Array]:
        """The licensed array, or the best with a tower fewer, with any new towers silent: more never do worse."""
        if not self.new_towers:
            fields = (self._as_licensed * self._path_phases(self._standing_rad))[1:]
            return [np.column_stack([fields.real, fields.imag]).ravel()]
        if len(self._shapes) == 2:
            return []
        fewer = replace(self, new_towers=self.new_towers - 1).best_variables(effort)
        parts, (low, high) = 2 * len(self._shapes) - 4, self.ranges[-2:].T
        places = low + (high - low) * _sobol(2, 16, 0)
        return [np.r_[fewer[:parts], 0, 0, fewer[parts:], place] for place in places]

    def best_variables(self, effort: Effort | None = None) -> Array:
        """Every seed is fixed, so the same problem always gives the same answer."""
        (low, high), finalists = self.ranges.T, self._from_fewer_towers(effort)
        starts, scanned, members, generations = effort or usual_effort(len(low))
        for seed in range(starts):
            shares = _sobol(len(low), scanned, seed).copy()
            # Each start takes its own band of the last spacing, so that they do not all climb the same hill.
            shares[:, -2] = (seed + shares[:, -2]) / starts if self.new_towers else shares[:, -2]
            scan = low + (high - low) * shares
            best = scan[np.argsort(-self.scores(scan, self.coarse), kind="stable")[:members]]
            finalists += list(
                self._evolved(best, generations, self.coarse, seed)[: max(members // starts, 2)]
            )
        fine = directions_of(self.fine_rays, self._shapes, FINE_DEG)
        return self._evolved(np.array(finalists), generations // 2, fine, starts)[0]

    def best_towers(self, effort: Effort | None = None) -> tuple[Tower, ...] | None:
        """The best array found, rounded as §73.150(b)(6) allows; None if none can be built."""
        if self.is_barred_by_q or (
            self.new_towers and self._bounds.least_spacing_rad > self._bounds.widest_rad
        ):
            return None
        best = self.best_variables(effort)[None]
        if self.scores(best, self.coarse)[0] <= _UNBUILDABLE:
            return None
        (fields,), (places,) = self.arrays(best)
        places = places + Antenna(self.standing, 1.0).positions_rad[0]
        towers = []
        for k, (shape, field, place) in enumerate(zip(self._shapes, fields, places, strict=True)):
            spacing_deg, bearing_deg = round(math.degrees(abs(place)), 1), round(_degrees(place) % 360, 1)
            ratio = max(round(float(f"{abs(field):.3g}"), 3), 0.001)
            driven = replace(shape, field_ratio=ratio, phase_deg=_degrees(field))
            towers.append(
                driven
                if k < len(self.standing)
                else replace(driven, spacing_deg=spacing_deg, orientation_deg=bearing_deg)
            )
        return tuple(towers)


def _degrees(value: complex) -> float:
    return round(math.degrees(np.angle(value)), 1) + 0.0
