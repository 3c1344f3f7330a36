"""Designs the best array for every daytimer, channel by channel, and returns the rows of `night_designs`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation, channel_type, least_class_b_w
from am_engine.studies.common.band import REACH_KHZ, Band, Channel, frequencies_within
from am_engine.studies.common.tables import NO_STATION, BatchStudyFunction, Tables
from am_engine.studies.design.brief import Brief, nominal_power_w
from am_engine.studies.design.confirm import DesignBench
from am_engine.studies.design.study import Designer, NightDesign
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.unknown_population import with_unknown_audiences

_BEARINGS_DEG = np.arange(0, 360, 5)


def licensed_plan(question: ServiceQuestion) -> ServicePlan:
    """Return a plan in which every station is at its licensed power, for evaluating a change by one station."""
    return ServicePlan(**question.as_arguments(), powers=powers_after_gains({}, question.primary_case.name))


def design_row(design: NightDesign, brief: Brief, call_signs: dict[int, str]) -> dict[str, Any]:
    """Return a row of `night_designs`."""
    operation, antenna, designed = design.operation, design.antenna, design.designed
    nominal_w = nominal_power_w(designed.permitted_w)
    limiting_id = designed.binding_facility_id
    at_nominal = antenna.at_power(nominal_w) if nominal_w else None
    return {
        "facility_id": operation.facility_id,
        "call_sign": operation.call_sign,
        "scenario": design.scenario,
        "frequency_khz": operation.frequency_khz,
        "channel_type": channel_type(operation.frequency_khz),
        "objective": brief.objective,
        "single_tower_w": design.single.permitted_w,
        "designed_w": designed.permitted_w,
        "nominal_w": nominal_w,
        "lowest_w": min(designed.by_case_w.values()),
        "highest_w": max(designed.by_case_w.values()),
        "population_single_tower": design.single.people,
        "population_designed": designed.people,
        "tower_count": len(antenna.towers),
        "why_no_array": design.why_no_array,
        "binding_facility_id": None if limiting_id == NO_STATION else limiting_id,
        "binding_call_sign": call_signs.get(limiting_id),
        "binding_rule": designed.binding_rule,
        "rms_theoretical_mv_m": at_nominal.rms_mv_m if at_nominal else None,
        "rss_over_rms": antenna.rss_mv_m / antenna.rms_mv_m,
        "drift_margin_db": design.drift.standard_db if np.isfinite(design.drift.standard_db) else None,
        "field_ratios": [float(tower.field_ratio) for tower in antenna.towers],
        "phases_deg": [float(tower.phase_deg) for tower in antenna.towers],
        "spacings_deg": np.degrees(np.abs(antenna.positions_rad)).round(1).tolist(),
        "orientations_deg": (np.degrees(np.angle(antenna.positions_rad)).round(1) % 360).tolist(),
        "heights_deg": [float(tower.height_deg) for tower in antenna.towers],
        "pattern_by_azimuth_mv_m": at_nominal.field_mv_m(_BEARINGS_DEG).tolist() if at_nominal else None,
        "holds_drift": brief.hold_drift,
        "drift_w": min(design.drift.max_power_w, designed.permitted_w),
        "least_class_b_w": least_class_b_w(antenna),
        "single_least_class_b_w": least_class_b_w(design.single_antenna),
        "basis": max(designed.basis, design.single.basis).name,
    }


@dataclass(frozen=True, eq=False)
class DesignPlan:
    """The settings for designing an array for every daytimer."""

    question: ServiceQuestion
    brief: Brief
    homes: Homes | None = None

    def batch_function(self, operations: Iterable[Operation], ground: Ground) -> BatchStudyFunction:
        return partial(
            self.study, Band(operations, ground, keeps_channels=True), licensed_plan(self.question)
        )

    def cost_s(self, on_channel: Sequence[Operation]) -> float:
        """Estimate a channel's run time on one core."""
        at_night = {operation.facility_id for operation in on_channel if operation.period == "night"}
        daytimers = {operation.facility_id for operation in on_channel if operation.is_us} - at_night
        return 0.12 * len(daytimers) * len(self.question.scenarios) + 0.01

    def study(
        self,
        band: Band,
        plan: ServicePlan,
        frequencies_khz: Sequence[int],
        threads: int | None,
    ) -> Tables:
        """Return `night_designs` for the daytimers on some channels. Each design assumes that no other station changes."""
        band.keep_only(frequencies_within(frequencies_khz, REACH_KHZ))
        call_signs = {operation.facility_id: operation.call_sign for operation in band.operations}
        # Fill these cached properties before the threads start, so that each is calculated once.
        _ = plan.places.fine, [subplan.powers_by_channel for subplan in plan.by_baseline]

        def study_channel(channel: Channel) -> list[dict[str, Any]]:
            rows = channel.us_rows("dusk", "BD")
            daytimers = [channel.operations[row] for row in rows[channel.licensed_w("night")[rows] == 0]]
            if not daytimers or channel_type(channel.frequency_khz) in ("local", "expanded"):
                return []
            designs: list[NightDesign] = []
            for subplan in plan.by_baseline:
                designer = Designer(
                    DesignBench(channel, subplan, self.brief.every_case, self.homes), daytimers, self.brief
                )
                for scenario in subplan.scenarios:
                    designs += designer.designs(scenario, keeps_power=True)
            return [design_row(design, self.brief, call_signs) for design in designs]

        by_channel = band.map_channels(study_channel, frequencies_khz, threads)
        rows = [row for channel_rows in by_channel for row in channel_rows]
        tables = {"night_designs": pl.DataFrame(rows, infer_schema_length=None)} if rows else {}
        return with_unknown_audiences(tables, plan.places.uncounted_facility_ids)
