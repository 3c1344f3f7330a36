"""The nighttime allocation study of one antenna, as an engineering statement presents it."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from am_engine import Antenna, Case, Operation, Scenario
from am_engine.physics.stations import Basis, channel_type
from am_engine.rules.register import Rule
from am_engine.rules.scenario import current_rules, title_of
from am_engine.studies.application import citations
from am_engine.studies.application.allocation import NEAR_MARGIN_DB, Protection, RssSignal, list_protections
from am_engine.studies.application.allocation_shapes import AllocationShape, allocation_shapes
from am_engine.studies.application.eligibility import is_in_region_3
from am_engine.studies.application.site_requirements import meters_per_electrical_degree
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.design.detail_tables import pattern_table
from am_engine.studies.design.rays import Rays
from am_engine.studies.design.stability import margin_under_drift
from am_engine.studies.night.limits import HIGHEST_POWER_W
from am_engine.studies.night.permitted_power import calculate_night_power
from am_study.caveat_rules import with_caveat
from am_study.one_station.workbench import Workbench
from am_study.run.records import Row

__all__ = [
    "HIGHEST_POWER_W",
    "NEAR_MARGIN_DB",
    "Allocation",
    "AllocationShape",
    "Antenna",
    "NightLimit",
    "Protection",
    "RssSignal",
    "night_limit",
    "study_allocation",
]

_PROPOSED_ROW = np.array([0])


@dataclass(frozen=True)
class NightLimit:
    """An antenna's highest nighttime power under one scenario, with the rule and the station that set it.

    `rules_limit_w` does not assume that the station stays within its highest licensed power.
    """

    scenario: str
    permitted_w: float
    rules_limit_w: float
    rule: str
    facility_id: int | None
    basis: Basis


@dataclass(frozen=True)
class Allocation:
    """Every nighttime limit on one antenna under one scenario, lowest first.

    `power_w` is the nominal power that is proposed, or 0 if none is. `caveat_rows` carry the study's caveats.
    """

    scenario: Scenario
    case: Case
    operation: Operation
    power_w: float
    limit: NightLimit
    protections: list[Protection]
    shapes: list[AllocationShape]
    caveat_rows: list[Row]

    @property
    def scenario_title(self) -> str:
        return title_of(self.scenario)

    @property
    def rules(self) -> Scenario:
        """The scenario, with the case's assumptions."""
        return self.case.applied_to(self.scenario)

    @property
    def antenna(self) -> Antenna:
        """The antenna at the proposed power, or at 1 kW if none is proposed."""
        return self.operation.modelled_antenna.at_power(self.power_w or 1000)

    @property
    def meters_per_degree(self) -> float:
        return meters_per_electrical_degree(self.operation.frequency_khz)

    @property
    def is_in_region_3(self) -> bool:
        return is_in_region_3(self.operation)

    @property
    def rss_paragraph(self) -> str:
        """The paragraph of the rules that defines the RSS method."""
        return citations.class_b_paragraph(self.rules)

    @property
    def has_assumed_floor(self) -> bool:
        """Whether the Class B floor differs from today's. FCC 18-139 does not prescribe one."""
        return self.rules.rss.floor_mv_m != current_rules().rss.floor_mv_m

    def exceeded_under_drift(self) -> list[Protection]:
        """Return the limits that the worst drift would exceed at their tabulated points, the most exceeded first."""
        antenna = self.antenna
        margins_db = []
        for protection in self.protections:
            if (path := protection.path) and protection.permissible_mv_m:
                ray = path.azimuth_deg, path.low_angle_deg, path.high_angle_deg, protection.permissible_mv_m
                margin = margin_under_drift(antenna, Rays(*np.array(ray)[:, None]))
                margins_db.append((margin.standard_db, protection))
        return [each for margin_db, each in sorted(margins_db, key=lambda pair: pair[0]) if margin_db < 0]

    def pattern(self) -> list[Row]:
        """Tabulate the pattern as §73.150(b) requires."""
        return pattern_table(self.antenna).to_dicts()

    def terms_at_limit(self, protection: Protection) -> tuple[float, float]:
        """Return an array's theoretical field and its Q toward a protected point, at the power that the point allows."""
        assert protection.path is not None
        antenna = self.antenna.at_power(protection.limit_w)
        angle_deg = protection.path.peak_angle_deg
        theoretical_mv_m = antenna.theoretical_mv_m(protection.path.azimuth_deg, angle_deg)
        return float(theoretical_mv_m), float(antenna.horizontal_q_mv_m * antenna.q_factor(angle_deg))


def night_limit(trial: Channel, rules: Scenario) -> NightLimit:
    """Return the limit on a trial channel's one operation."""
    result = calculate_night_power(trial, _PROPOSED_ROW, rules)
    facility_id = int(result.binding["protected_id"][0])
    return NightLimit(
        scenario=rules.name,
        permitted_w=float(result.permitted_w[0]),
        rules_limit_w=float(result.rules_limit_w[0]),
        rule=Rule(result.binding["rule"][0]).name,
        facility_id=None if facility_id == NO_STATION else facility_id,
        basis=Basis(result.basis[0]),
    )


def _caveat_rows(
    bench: Workbench, trial: Channel, limit: NightLimit, protections: list[Protection]
) -> list[Row]:
    """Return a row for the station's own limit, and one for each limit that could apply at up to 50 kW."""
    (operation,) = trial.operations
    causes = [(limit.rule, limit.facility_id, limit.basis.name)]
    causes += [
        (each.rule, each.facility_id, each.basis) for each in protections if each.limit_w <= HIGHEST_POWER_W
    ]
    schema = {"rule": pl.String, "protected_facility_id": pl.Int64, "basis": pl.String}
    frame = pl.DataFrame(causes, schema, orient="row").with_columns(
        facility_id=operation.facility_id,
        channel_type=pl.lit(channel_type(operation.frequency_khz)),
        assumed_conductivity=bool(trial.on_assumed_ground()[0]),
    )
    if any(protection.rss for protection in protections):
        # The caveat on foreign notifications applies to any table that says which signals an RSS leaves out.
        frame = frame.with_columns(left_out_reason=None)
    return with_caveat(frame, bench.flags).to_dicts()


def study_allocation(
    bench: Workbench, trial: Channel, scenario: Scenario, case: Case, power_w: float, has_map: bool = True
) -> Allocation:
    """Study a trial channel's one operation at a nominal power, with every other station as licensed."""
    rules = case.applied_to(scenario)
    result = calculate_night_power(trial, _PROPOSED_ROW, rules)
    limit = night_limit(trial, rules)
    protections = list_protections(trial, result, power_w)
    return Allocation(
        scenario=scenario,
        case=case,
        operation=trial.operations[0],
        power_w=power_w,
        limit=limit,
        protections=protections,
        shapes=allocation_shapes(trial, rules, result, protections, power_w) if has_map else [],
        caveat_rows=_caveat_rows(bench, trial, limit, protections),
    )
