"""Finds the best night array for stations on one channel, and compares it with a single tower."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, Context

from am_engine.physics.antenna import Antenna, Tower, single_tower
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.physics.stations import Basis, Operation
from am_engine.rules.scenario import Scenario
from am_engine.studies.design.brief import MAX_SEARCHED_TOWERS, Brief, nominal_power_w
from am_engine.studies.design.confirm import AntennaResult, DesignBench, with_antenna
from am_engine.studies.design.listeners import listener_sectors
from am_engine.studies.design.rays import Rays, rays_of
from am_engine.studies.design.search import FINE_DEG, SearchEffort, SearchProblem
from am_engine.studies.design.stability import DriftMargin, margin_under_drift
from am_engine.studies.night.limits import HIGHEST_POWER_W

# This tower radiates 1,000 mV/m at 1 km for 1 kW, which is more than the main lobe of any array that is searched.
_PROBE = single_tower(90, 1000)
_MAX_RADIATION_MV_M = _PROBE.at_power(HIGHEST_POWER_W).rms_mv_m
_NO_DRIFT = DriftMargin(math.inf, math.inf, math.inf)


@dataclass(frozen=True)
class NightDesign:
    """One station's design under one scenario.

    If no array beats a single tower, `array` is None and `designed` is the same as `single`.
    """

    operation: Operation
    scenario: str
    single_antenna: Antenna
    single: AntennaResult
    array: Antenna | None
    designed: AntennaResult
    drift: DriftMargin = _NO_DRIFT
    why_no_array: str | None = None

    @property
    def antenna(self) -> Antenna:
        """The antenna to build."""
        return self.array or self.single_antenna


def sized_antenna(towers: tuple[Tower, ...], power_w: float) -> Antenna:
    """Size an antenna for one ohm of loss, rounding its RMS down to four figures: §73.150(b)(1)(i) and (b)(6)(vi)."""
    rms_mv_m = Context(4, ROUND_DOWN).create_decimal_from_float(rms_from_power_mv_m(towers, power_w))
    return Antenna(towers, float(rms_mv_m), power_w)


def initial_towers(operation: Operation, brief: Brief) -> tuple[tuple[Tower, ...], int]:
    """Return the towers that a design starts from, and the number to add. Raise ValueError if the brief cannot be met."""
    if not brief.keep_towers:
        return (Tower(round(brief.height_deg, 1)),), (brief.towers or 2) - 1
    if operation.basis == Basis.assumed_pattern:
        raise ValueError(
            f"{operation.call_sign} is directional and has no tower data, so there are no towers to keep"
        )
    existing = operation.modelled_antenna.towers
    count = brief.towers or max(len(existing), 2)
    if not len(existing) <= count <= max(len(existing), MAX_SEARCHED_TOWERS):
        raise ValueError(
            f"{operation.call_sign} has {len(existing)} towers to keep, so the design cannot have {count}. "
            f"Towers can be added only up to a total of {MAX_SEARCHED_TOWERS}"
        )
    return existing, count - len(existing)


def as_single_tower(operation: Operation) -> Operation:
    """Model an operation as a single tower: its own if it has only one, and otherwise the default tower."""
    has_one_tower = not operation.modelled_antenna.is_array
    return replace(operation, directional=False, antenna=operation.antenna if has_one_tower else None)


def _is_better(designed: AntennaResult, single: AntennaResult, objective: str) -> bool:
    """Return whether an array beats the single tower. It must be permitted at least 1 W. Power breaks a tie in people."""
    gain_w = designed.permitted_w - single.permitted_w
    more_people = designed.people - single.people
    if designed.permitted_w < 1:
        return False
    if objective == "people":
        return more_people > 0 or (more_people == 0 and gain_w >= 1)
    return gain_w >= min(1, 0.01 * single.permitted_w) and gain_w > 0


def _why_no_array(problem: SearchProblem, towers: tuple[Tower, ...] | None) -> str:
    if (problem.rays.allowed_mv_m == 0).any():
        return "the station is inside an area that it must protect"
    if problem.is_ruled_out_by_q:
        return (
            "the permissible radiation in one direction is less than any standard pattern radiates (§73.150)"
        )
    if towers:
        return "no array that was tried does better than a single tower"
    return "no array that was tried meets the design constraints"


class Designer:
    """Designs arrays for stations on one channel, given in order of facility ID. Scenarios share calculations."""

    def __init__(self, bench: DesignBench, operations: Sequence[Operation], brief: Brief) -> None:
        self.bench = bench
        self.operations = operations
        self.brief = brief
        self._singles = bench.proposed_channel([as_single_tower(operation) for operation in operations])
        self._probes = bench.proposed_channel([with_antenna(operation, _PROBE) for operation in operations])
        self._search_cache: dict[tuple[object, ...], tuple[Tower, ...] | None] = {}
        self._listeners = [
            listener_sectors(bench.service(self._probes, row), bench.plan.places.fine, _MAX_RADIATION_MV_M)
            for row in range(len(operations))
        ]

    def _rays(self, row: int, scenario: Scenario) -> Rays:
        rays = rays_of(self._probes, row, self.bench.case_scenarios(scenario))
        return rays.take(rays.allowed_mv_m < 2 * _MAX_RADIATION_MV_M)

    def problem(self, row: int, scenario: Scenario, min_power_w: float = 0.0) -> SearchProblem:
        """Set up the search for one station."""
        cap_w = min(rules.power.night_cap_w for rules in self.bench.case_scenarios(scenario))
        fixed_towers, new_towers = initial_towers(self.operations[row], self.brief)
        frequency_khz = self.bench.channel.frequency_khz
        rays = self._rays(row, scenario)
        return SearchProblem(
            fixed_towers,
            new_towers,
            self.brief,
            frequency_khz,
            float(cap_w),
            rays,
            self._listeners[row],
            min_power_w,
        )

    def _search(
        self, row: int, problem: SearchProblem, effort: SearchEffort | None
    ) -> tuple[Tower, ...] | None:
        """Run a search, or reuse its result. Far from Class A stations, the alternatives often pose the same problem."""
        key = row, effort, problem.cap_w, problem.min_power_w, *(column.tobytes() for column in problem.rays)
        if key not in self._search_cache:
            self._search_cache[key] = problem.best_towers(effort)
        return self._search_cache[key]

    def _confirm(
        self, arrays: dict[int, Antenna], scenario: Scenario, max_w: Sequence[float]
    ) -> dict[int, AntennaResult]:
        if not arrays:
            return {}
        trial = self.bench.proposed_channel(
            [with_antenna(self.operations[row], antenna) for row, antenna in arrays.items()]
        )
        return dict(zip(arrays, self.bench.confirm(trial, scenario, max_w), strict=True))

    def _drift_limit_w(self, antenna: Antenna, rays: Rays) -> float:
        """Return the highest power that meets every limit under drift, or infinity if the brief does not require that."""
        if self.brief.hold_drift and antenna.is_array:
            return margin_under_drift(antenna, rays).max_power_w
        return math.inf

    def _size_and_confirm(
        self, towers: dict[int, tuple[Tower, ...]], problems: Sequence[SearchProblem], scenario: Scenario
    ) -> tuple[dict[int, Antenna], dict[int, AntennaResult]]:
        """Size each array for the power that a license would specify, and run the full studies on it."""
        at_1_kw = {row: Antenna(layout, rms_from_power_mv_m(layout, 1000)) for row, layout in towers.items()}
        max_w = [self._drift_limit_w(antenna, problems[row].fine_rays) for row, antenna in at_1_kw.items()]
        operations = [with_antenna(self.operations[row], antenna) for row, antenna in at_1_kw.items()]
        powers_w = self.bench.permitted_w(operations, scenario, max_w)
        # Rounding the RMS down can only raise the limit, so the nominal power stays within it.
        arrays = {
            row: sized_antenna(towers[row], max(nominal_power_w(power_w), 1.0))
            for row, power_w in zip(towers, powers_w, strict=True)
        }
        max_w = [self._drift_limit_w(antenna, problems[row].fine_rays) for row, antenna in arrays.items()]
        return arrays, self._confirm(arrays, scenario, max_w)

    def designs(
        self, scenario: Scenario, keeps_power: bool = False, effort: SearchEffort | None = None
    ) -> list[NightDesign]:
        """Return a design for each station.

        With `keeps_power`, an array that is permitted less power than the single tower is rejected, even if it would
        serve more people.
        """
        singles = self.bench.confirm(self._singles, scenario)
        problems = [
            self.problem(row, scenario, single.permitted_w if keeps_power else 0.0)
            for row, single in enumerate(singles)
        ]
        towers = {}
        for row, problem in enumerate(problems):
            best_towers = self._search(row, problem, effort)
            if best_towers:
                towers[row] = best_towers
        arrays, confirmed = self._size_and_confirm(towers, problems, scenario)
        designs = []
        for row, (operation, single, problem) in enumerate(
            zip(self.operations, singles, problems, strict=True)
        ):
            antenna = self._singles.operations[row].modelled_antenna
            design = NightDesign(operation, scenario.name, antenna, single, None, single)
            if (
                row in arrays
                and _is_better(confirmed[row], single, self.brief.objective)
                and confirmed[row].permitted_w >= problem.min_power_w
            ):
                drift = margin_under_drift(arrays[row], problem.fine_rays)
                designs.append(replace(design, array=arrays[row], designed=confirmed[row], drift=drift))
            else:
                designs.append(replace(design, why_no_array=_why_no_array(problem, towers.get(row))))
        return designs

    def evaluate_antenna(self, antenna: Antenna, scenario: Scenario) -> NightDesign:
        """Evaluate a user's antenna for the first station, whether or not it beats the single tower."""
        single = self.bench.confirm(self._singles, scenario)[0]
        rays = self._rays(0, scenario).thinned(FINE_DEG)
        designed = self._confirm({0: antenna}, scenario, [self._drift_limit_w(antenna, rays)])[0]
        power_w = max(nominal_power_w(designed.permitted_w), 1.0)
        at_nominal = antenna if power_w == antenna.power_w else antenna.at_power(power_w)
        drift = margin_under_drift(at_nominal, rays) if antenna.is_array else _NO_DRIFT
        tower = self._singles.operations[0].modelled_antenna
        return NightDesign(self.operations[0], scenario.name, tower, single, at_nominal, designed, drift)

    def people_at(self, antenna: Antenna, power_w: float) -> int:
        """Return the number of people that the first station would serve with this antenna and power."""
        return self.bench.people(
            self.bench.proposed_channel([with_antenna(self.operations[0], antenna)]), 0, power_w
        )
