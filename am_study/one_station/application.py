"""Checks whether a proposed change to one station could be granted."""

from dataclasses import dataclass

import polars as pl

from am_engine import Scenario
from am_engine.physics.critical_curves import fitted_curves
from am_engine.physics.stations import Basis, channel_type
from am_engine.studies.application.checklist import Checklist, check_proposal
from am_engine.studies.application.night import SAFE_MARGIN_FACTOR
from am_engine.studies.application.proposal import ApplicationContext, Finding, Proposal, Verdict
from am_engine.studies.design.community import Community, community_at
from am_study.caveat_rules import with_caveat
from am_study.inputs.loading import critical_curves_of
from am_study.inputs.people import uncounted_facility_ids
from am_study.one_station.workbench import Workbench
from ingest.towns import communities_of_license, us_towns

__all__ = ["Application", "Finding", "check_application"]

# These checks depend on the shape of the station's own pattern.
_PATTERN_CHECKS = (
    *("class_a", "class_b", "class_c", "foreign", "permits", "overlap", "foreign_overlap"),
    *("critical_hours", "narba", "bahamas", "blanketing", "night_coverage"),
)


@dataclass(frozen=True)
class Application:
    """The operations that one station would apply for under one scenario, with the application's checklist.

    `night_w` or `day_w` is None if the application does not cover that period.
    """

    call_sign: str
    scenario: str
    night_w: float | None
    day_w: float | None
    town: str | None
    unknown_arrays: tuple[str, ...]  # the periods in which the station is modeled as a single tower
    assumed_towers: tuple[str, ...]  # the periods in which the height of its tower is assumed
    basis: str
    caveat: str | None
    checklist: Checklist

    @property
    def as_one_tower(self) -> bool:
        return bool(self.unknown_arrays)

    def approximations(self, finding: Finding) -> list[str]:
        """Return a code for each reason that a pass or a failure is only approximate."""
        if (
            finding.verdict not in (Verdict.passed, Verdict.failed)
            or finding.facts.get("reason") == "no_increase"
        ):
            return []
        own_pattern = finding.check in _PATTERN_CHECKS and finding.period in self.unknown_arrays
        limit_w = finding.facts.get("limit_w")
        is_close = isinstance(limit_w, float) and limit_w < SAFE_MARGIN_FACTOR * (
            self.power_w(finding.period) or 0
        )
        applies = {
            "own_pattern": own_pattern,
            "own_height": finding.check in _PATTERN_CHECKS
            and finding.period in self.assumed_towers
            and is_close,
            "assumed_contours": finding.facts.get("assumed_contours"),
            "assumed_interferers": finding.facts.get("assumes_interferers") and not finding.lacks_towers,
            "other_pattern": finding.lacks_towers and not own_pattern,
            "omitted_interferers": finding.facts.get("omits_interferers"),
            "treaty": finding.check in ("foreign", "foreign_overlap") and finding.facts.get("call"),
            "block_groups": finding.check == "blanketing",
            "boundary": finding.check in ("day_coverage", "night_coverage"),
        }
        return [code for code, does_apply in applies.items() if does_apply]

    def power_w(self, period: str | None) -> float | None:
        return self.day_w if period == "day" else self.night_w


def _community(bench: Workbench, facility_id: int) -> tuple[str | None, Community | None]:
    towns = communities_of_license(bench.inputs["stations"].filter(facility_id=facility_id))
    if facility_id not in towns:
        return None, None
    town = us_towns().filter(town_id=towns[facility_id]).row(0, named=True)
    homes = None if facility_id in uncounted_facility_ids(bench.inputs) else bench.homes
    return town["town"], community_at(town["latitude"], town["longitude"], town["population"], homes)


def check_application(
    bench: Workbench, proposal: Proposal, scenario: Scenario, basis: Basis
) -> Application | None:
    """Run every check, or return None if nothing is applied for. `basis` describes the data behind the power limits."""
    if not proposal.operations:
        return None
    station = proposal.operations[0]
    town, community = _community(bench, station.facility_id)
    context = ApplicationContext(
        scenario=scenario,
        band=bench.band(
            {operation.frequency_khz for operation in (*proposal.licensed.values(), *proposal.operations)}
        ),
        critical_curves=critical_curves_of(bench.inputs) or fitted_curves(),
        homes=None if station.facility_id in uncounted_facility_ids(bench.inputs) else bench.homes,
        community=community,
        has_permits=not bench.inputs["permits"].is_empty(),
        is_complete=not bench.flags.is_partial,
    )
    caveat_row = {
        "facility_id": station.facility_id,
        "channel_type": channel_type(station.frequency_khz),
        "basis": basis.name,
    }
    return Application(
        call_sign=station.call_sign,
        scenario=scenario.name,
        night_w=proposal.night.power_w if proposal.night else None,
        day_w=proposal.day.power_w if proposal.day else None,
        town=town,
        unknown_arrays=tuple(
            each.period for each in proposal.operations if each.basis == Basis.assumed_pattern
        ),
        assumed_towers=tuple(
            each.period for each in proposal.operations if each.basis == Basis.assumed_height
        ),
        basis=basis.name,
        caveat=with_caveat(pl.DataFrame([caveat_row]), bench.flags)["caveat"].item(),
        checklist=Checklist(tuple(check_proposal(proposal, context))),
    )
