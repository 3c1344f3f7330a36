"""Runs every study on a set of channels. The power and service studies share their groundwave calculations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.critical_curves import CriticalCurves
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.studies.common.band import SIMULTANEOUS_GAIN_SPAN_KHZ, Band, frequencies_within
from am_engine.studies.common.tables import BatchStudyFunction, Tables
from am_engine.studies.power import STUDIES, power_tables
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.study import service_tables

# Service depends on the permitted powers on the adjacent channels, which in turn depend on the channels near them.
DEPENDS_WITHIN_KHZ = SIMULTANEOUS_GAIN_SPAN_KHZ + 10


@dataclass(frozen=True, eq=False)
class StudyPlan:
    """The inputs of the power and service studies, other than the stations and the ground conductivity."""

    question: ServiceQuestion
    critical_curves: CriticalCurves | None = None
    homes: Homes | None = None

    def batch_function(self, operations: Iterable[Operation], ground: Ground) -> BatchStudyFunction:
        return _BatchStudy(operations, ground, self).study

    def cost_s(self, on_channel: Sequence[Operation]) -> float:
        """Estimate a channel's run time on one core. This only balances the workload, and no result depends on it."""
        classes = [
            operation.station_class
            for operation in on_channel
            if operation.is_us and operation.period == "day"
        ]
        foreign_count = sum(not operation.is_us for operation in on_channel)
        # The coefficients are a least-squares fit to the times that benchmarks/projection.py measures.
        return 0.27 + 0.005 * len(classes) + 0.37 * classes.count("A") + 0.004 * foreign_count


def concat_tables(parts: Sequence[Tables]) -> Tables:
    """Concatenate the tables that have the same name."""
    names = dict.fromkeys(name for part in parts for name in part)
    return {
        name: pl.concat([part[name] for part in parts if name in part], how="diagonal_relaxed")
        for name in names
    }


class _BatchStudy:
    """Studies batches of channels in any order. Results on nearby channels are cached for the next batch."""

    def __init__(self, operations: Iterable[Operation], ground: Ground, plan: StudyPlan) -> None:
        self._band = Band(operations, ground, keeps_channels=True, homes=plan.homes)
        self._plan = plan
        self._powers: Tables = {}
        self._powers_khz: set[int] = set()
        self._studied_khz: set[int] = set()

    def _powers_on(self, frequencies_khz: set[int], threads: int | None) -> Tables:
        plan = self._plan
        question = plan.question
        studies = (*STUDIES, "cases", "backtest") if question.detail else ("night_power",)
        new_khz = frequencies_khz - self._powers_khz
        new_powers = power_tables(
            self._band, question.scenarios, new_khz, threads, studies, plan.critical_curves, question.cases
        )
        self._powers = concat_tables([_filter_frequencies(self._powers, frequencies_khz), new_powers])
        self._powers_khz = frequencies_khz
        return self._powers

    def study(self, frequencies_khz: Sequence[int], threads: int | None) -> Tables:
        # Of the channels already studied, only those within 20 kHz are needed again.
        ahead_khz = frequencies_within(frequencies_khz, DEPENDS_WITHIN_KHZ) - self._studied_khz
        self._band.keep_only(ahead_khz | frequencies_within(frequencies_khz, 20))
        self._studied_khz.update(frequencies_khz)
        powers = self._powers_on(frequencies_within(frequencies_khz, 10), threads)
        question = self._plan.question
        plan = ServicePlan(
            **question.as_arguments(), powers=powers_after_gains(powers, question.primary_case.name)
        )
        service = service_tables(self._band, plan, frequencies_khz, threads)
        return _filter_frequencies(powers | {"powers_after_gains": plan.powers}, frequencies_khz) | service


def _filter_frequencies(tables: Tables, frequencies_khz: Iterable[int]) -> Tables:
    is_selected = pl.col("frequency_khz").is_in(list(frequencies_khz))
    return {name: frame.filter(is_selected) for name, frame in tables.items()}


def study_all(
    operations: Iterable[Operation],
    ground: Ground,
    plan: StudyPlan,
    frequencies_khz: Sequence[int],
    threads: int | None = None,
) -> Tables:
    """Return every table that is calculated channel by channel. All these channels' groundwaves are in memory at once."""
    return plan.batch_function(operations, ground)(frequencies_khz, threads)
