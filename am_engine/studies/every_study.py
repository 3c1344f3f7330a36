"""Every study of a run of channels, sharing the traced groundwaves between power and service."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.critical_curves import CriticalCurves
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.studies.common.band import TOGETHER_REACH_KHZ, Band, within_khz
from am_engine.studies.common.tables import Studier, Tables
from am_engine.studies.power import STUDIES, power_tables
from am_engine.studies.service.gainers import gainers_powers
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.study import service_tables

# Service on a channel depends on its neighbours' permitted powers, and those on theirs.
DEPENDS_WITHIN_KHZ = TOGETHER_REACH_KHZ + 10


@dataclass(frozen=True, eq=False)
class StudyPlan:
    question: ServiceQuestion
    critical_curves: CriticalCurves | None = None
    homes: Homes | None = None

    def studier(self, operations: Iterable[Operation], ground: Ground) -> Studier:
        return _AlongTheDial(operations, ground, self).study

    def cost_s(self, on_channel: Sequence[Operation]) -> float:
        """A channel's rough time on one core. It only shares out the work, and no result depends on it."""
        classes = [o.station_class for o in on_channel if o.is_us and o.period == "day"]
        foreign = sum(not o.is_us for o in on_channel)
        # A least-squares fit to the times that benchmarks/projection.py measures.
        return 0.27 + 0.005 * len(classes) + 0.37 * classes.count("A") + 0.004 * foreign


def joined(parts: Sequence[Tables]) -> Tables:
    names = dict.fromkeys(name for part in parts for name in part)
    return {
        name: pl.concat([part[name] for part in parts if name in part], how="diagonal_relaxed")
        for name in names
    }


class _AlongTheDial:
    """Studies batches of channels in any order. What one batch worked out about the next is kept for it."""

    def __init__(self, operations: Iterable[Operation], ground: Ground, plan: StudyPlan) -> None:
        self._band, self._plan = Band(operations, ground, keeps_channels=True, homes=plan.homes), plan
        self._powers: Tables = {}
        self._powers_khz: set[int] = set()
        self._studied_khz: set[int] = set()

    def _powers_on(self, frequencies_khz: set[int], threads: int | None) -> Tables:
        plan, question = self._plan, self._plan.question
        studies = (*STUDIES, "cases", "backtest") if question.detail else ("night_power",)
        new_khz = frequencies_khz - self._powers_khz
        new = power_tables(
            self._band, question.scenarios, new_khz, threads, studies, plan.critical_curves, question.cases
        )
        self._powers, self._powers_khz = joined([_on(self._powers, frequencies_khz), new]), frequencies_khz
        return self._powers

    def study(self, frequencies_khz: Sequence[int], threads: int | None) -> Tables:
        # Of the channels left behind, only the nearest are looked at again.
        ahead_khz = within_khz(frequencies_khz, DEPENDS_WITHIN_KHZ) - self._studied_khz
        self._band.keep_only(ahead_khz | within_khz(frequencies_khz, 20))
        self._studied_khz.update(frequencies_khz)
        powers = self._powers_on(within_khz(frequencies_khz, 10), threads)
        plan = ServicePlan(
            **self._plan.question.as_arguments(), powers=gainers_powers(powers, self._plan.question.lead.name)
        )
        service = service_tables(self._band, plan, frequencies_khz, threads)
        return _on(powers | {"gainers_powers": plan.powers}, frequencies_khz) | service


def _on(tables: Tables, frequencies_khz: Iterable[int]) -> Tables:
    is_wanted = pl.col("frequency_khz").is_in(list(frequencies_khz))
    return {name: frame.filter(is_wanted) for name, frame in tables.items()}


def study_all(
    operations: Iterable[Operation],
    ground: Ground,
    plan: StudyPlan,
    frequencies_khz: Sequence[int],
    threads: int | None = None,
) -> Tables:
    """Every table that is made channel by channel. All these channels' groundwaves are held at once."""
    return plan.studier(operations, ground)(frequencies_khz, threads)
