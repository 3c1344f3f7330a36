"""The best night array for some stations on a channel, beside what a single tower would give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, Context

from am_engine.physics.antenna import Antenna, Tower, single_tower
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.physics.stations import Basis, Operation
from am_engine.rules.scenario import Scenario
from am_engine.studies.design.brief import MOST_SEARCHED_TOWERS, Brief, nominal_power_w
from am_engine.studies.design.confirm import Bench, Confirmed, with_antenna
from am_engine.studies.design.listeners import listeners_of
from am_engine.studies.design.rays import Rays, rays_of
from am_engine.studies.design.search import FINE_DEG, Effort, Problem
from am_engine.studies.design.stability import Drift, margin_under_drift
from am_engine.studies.night.limits import HIGHEST_POWER_W

# For 1 kW, at 1 km: more than the main lobe of any array that is searched.
_PROBE = single_tower(90, 1000)
_MOST_MV_M = _PROBE.at_power(HIGHEST_POWER_W).rms_mv_m
_NO_DRIFT = Drift(math.inf, math.inf, math.inf)


@dataclass(frozen=True)
class NightDesign:
    """One station under one scenario. Where no array does better, `array` is None and `designed` is `single`."""

    operation: Operation
    scenario: str
    single_antenna: Antenna
    single: Confirmed
    array: Antenna | None
    designed: Confirmed
    drift: Drift = _NO_DRIFT
    why_not: str | None = None

    @property
    def antenna(self) -> Antenna:
        """The antenna to build."""
        return self.array or self.single_antenna


def sized(towers: tuple[Tower, ...], power_w: float) -> Antenna:
    """§73.150(b)(1)(i) and (b)(6)(vi): the RMS with one ohm of loss, to four figures and no greater."""
    rms_mv_m = Context(4, ROUND_DOWN).create_decimal_from_float(rms_from_power_mv_m(towers, power_w))
    return Antenna(towers, float(rms_mv_m), power_w)


def standing_towers(operation: Operation, brief: Brief) -> tuple[tuple[Tower, ...], int]:
    """The towers that a design starts from, and how many it adds. Raises ValueError if the brief cannot be met."""
    if not brief.keep_towers:
        return (Tower(round(brief.height_deg, 1)),), (brief.towers or 2) - 1
    if operation.basis == Basis.assumed_pattern:
        raise ValueError(
            f"{operation.call_sign} is directional and has no tower data, so there are no towers to keep"
        )
    standing = operation.modelled_antenna.towers
    count = brief.towers or max(len(standing), 2)
    if not len(standing) <= count <= max(len(standing), MOST_SEARCHED_TOWERS):
        raise ValueError(
            f"{operation.call_sign} has {len(standing)} towers to keep, and new ones are added only up to "
            f"{MOST_SEARCHED_TOWERS} in all, so it cannot have {count}"
        )
    return standing, count - len(standing)


def as_one_tower(operation: Operation) -> Operation:
    """Its own tower, if it has just one, and otherwise the one that is assumed of a station without tower data."""
    is_one = not operation.modelled_antenna.is_array
    return replace(operation, directional=False, antenna=operation.antenna if is_one else None)


def _beats(designed: Confirmed, single: Confirmed, objective: str) -> bool:
    """A watt is the least that counts. With the objective no better, the other measure may decide."""
    gain_w, more_people = designed.permitted_w - single.permitted_w, designed.people - single.people
    if designed.permitted_w < 1:
        return False
    if objective == "people":
        return more_people > 0 or (more_people == 0 and gain_w >= 1)
    return gain_w >= min(1, 0.01 * single.permitted_w) and gain_w > 0


def _why_not(problem: Problem, towers: tuple[Tower, ...] | None) -> str:
    if (problem.rays.allowed_mv_m == 0).any():
        return "the station stands inside an area that it must protect"
    if problem.is_barred_by_q:
        return "one direction allows less than the Q of a standard pattern, which no null goes below"
    return (
        "none that was tried does better" if towers else "none that was tried can be built within the bounds"
    )


class Designer:
    """Designs for some stations on one channel, in order of facility id. Their work is shared among scenarios."""

    def __init__(self, bench: Bench, operations: Sequence[Operation], brief: Brief) -> None:
        self.bench, self.operations, self.brief = bench, operations, brief
        self._singles = bench.on_trial([as_one_tower(operation) for operation in operations])
        self._probes = bench.on_trial([with_antenna(operation, _PROBE) for operation in operations])
        self._searched: dict[tuple[object, ...], tuple[Tower, ...] | None] = {}
        self._listeners = [
            listeners_of(bench.service(self._probes, row), bench.plan.places.fine, _MOST_MV_M)
            for row in range(len(operations))
        ]

    def _rays(self, row: int, scenario: Scenario) -> Rays:
        rays = rays_of(self._probes, row, self.bench.readings(scenario))
        return rays.take(rays.allowed_mv_m < 2 * _MOST_MV_M)

    def problem(self, row: int, scenario: Scenario, least_w: float = 0.0) -> Problem:
        """What the search is given for one station."""
        cap_w = min(each.power.night_cap_w for each in self.bench.readings(scenario))
        standing, new_towers = standing_towers(self.operations[row], self.brief)
        frequency_khz, rays = self.bench.channel.frequency_khz, self._rays(row, scenario)
        return Problem(
            standing, new_towers, self.brief, frequency_khz, float(cap_w), rays, self._listeners[row], least_w
        )

    def _best(self, row: int, problem: Problem, effort: Effort | None) -> tuple[Tower, ...] | None:
        """Away from Class A stations the alternatives often set the same problem, which is then searched once."""
        key = row, effort, problem.cap_w, problem.least_w, *(each.tobytes() for each in problem.rays)
        if key not in self._searched:
            self._searched[key] = problem.best_towers(effort)
        return self._searched[key]

    def _confirmed(
        self, arrays: dict[int, Antenna], scenario: Scenario, most_w: Sequence[float]
    ) -> dict[int, Confirmed]:
        if not arrays:
            return {}
        trial = self.bench.on_trial(
            [with_antenna(self.operations[row], each) for row, each in arrays.items()]
        )
        return dict(zip(arrays, self.bench.confirm(trial, scenario, most_w), strict=True))

    def _most_holding_w(self, antenna: Antenna, rays: Rays) -> float:
        """What drift allows, if the brief asks that the array hold."""
        return (
            margin_under_drift(antenna, rays).holds_w
            if self.brief.hold_drift and antenna.is_array
            else math.inf
        )

    def _as_licensed(
        self, towers: dict[int, tuple[Tower, ...]], problems: Sequence[Problem], scenario: Scenario
    ) -> tuple[dict[int, Antenna], dict[int, Confirmed]]:
        """Each array at the power that a licence would state, and what the full studies make of it so stated."""
        at_1_kw = {row: Antenna(each, rms_from_power_mv_m(each, 1000)) for row, each in towers.items()}
        most_w = [self._most_holding_w(each, problems[row].fine_rays) for row, each in at_1_kw.items()]
        powers_w = self.bench.permitted_w(
            [with_antenna(self.operations[r], a) for r, a in at_1_kw.items()], scenario, most_w
        )
        # Rounding the RMS down can only raise the limit, so the power stated stays under it.
        arrays = {
            row: sized(towers[row], max(nominal_power_w(w), 1.0))
            for row, w in zip(towers, powers_w, strict=True)
        }
        most_w = [self._most_holding_w(each, problems[row].fine_rays) for row, each in arrays.items()]
        return arrays, self._confirmed(arrays, scenario, most_w)

    def designs(
        self, scenario: Scenario, keeps_power: bool = False, effort: Effort | None = None
    ) -> list[NightDesign]:
        """With `keeps_power`, no array is taken that allows less than the single tower, whomever it would serve."""
        singles = self.bench.confirm(self._singles, scenario)
        problems = [
            self.problem(row, scenario, each.permitted_w * keeps_power) for row, each in enumerate(singles)
        ]
        towers = {
            row: found for row, problem in enumerate(problems) if (found := self._best(row, problem, effort))
        }
        (arrays, confirmed), designs = self._as_licensed(towers, problems, scenario), []
        for row, (operation, single, problem) in enumerate(
            zip(self.operations, singles, problems, strict=True)
        ):
            antenna = self._singles.operations[row].modelled_antenna
            design = NightDesign(operation, scenario.name, antenna, single, None, single)
            if (
                row in arrays
                and _beats(confirmed[row], single, self.brief.objective)
                and confirmed[row].permitted_w >= problem.least_w
            ):
                drift = margin_under_drift(arrays[row], problem.fine_rays)
                designs.append(replace(design, array=arrays[row], designed=confirmed[row], drift=drift))
            else:
                designs.append(replace(design, why_not=_why_not(problem, towers.get(row))))
        return designs

    def appraisal(self, antenna: Antenna, scenario: Scenario) -> NightDesign:
        """The first station with an antenna of the user's own, whether or not it beats the single tower."""
        single = self.bench.confirm(self._singles, scenario)[0]
        rays = self._rays(0, scenario).thinned(FINE_DEG)
        designed = self._confirmed({0: antenna}, scenario, [self._most_holding_w(antenna, rays)])[0]
        power_w = max(nominal_power_w(designed.permitted_w), 1.0)
        stated = antenna if power_w == antenna.power_w else antenna.at_power(power_w)
        drift = margin_under_drift(stated, rays) if antenna.is_array else _NO_DRIFT
        tower = self._singles.operations[0].modelled_antenna
        return NightDesign(self.operations[0], scenario.name, tower, single, stated, designed, drift)

    def people_at(self, antenna: Antenna, power_w: float) -> int:
        """Whom the first station would serve."""
        return self.bench.people(self.bench.on_trial([with_antenna(self.operations[0], antenna)]), 0, power_w)
