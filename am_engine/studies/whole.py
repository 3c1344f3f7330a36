"""Every study of a run of channels, sharing the traced groundwaves between power and service."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import polars as pl

from am_engine.critical_curves import CriticalCurves
from am_engine.ground import Ground
from am_engine.homes import Homes
from am_engine.stations import Operation
from am_engine.studies.common.band import TOGETHER_REACH_KHZ, Band
from am_engine.studies.common.tables import Tables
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
    # A batch's groundwaves are all held at once.
    channels_a_batch: int = 30

    def study(
        self,
        operations: Iterable[Operation],
        ground: Ground,
        frequencies_khz: Sequence[int],
        threads: int | None,
    ) -> Tables:
        return study_all(operations, ground, self, frequencies_khz, threads)


def joined(parts: Sequence[Tables]) -> Tables:
    names = dict.fromkeys(name for part in parts for name in part)
    return {
        name: pl.concat([part[name] for part in parts if name in part], how="diagonal_relaxed")
        for name in names
    }


def study_all(
    operations: Iterable[Operation],
    ground: Ground,
    plan: StudyPlan,
    frequencies_khz: Sequence[int],
    threads: int | None = None,
) -> Tables:
    """Every table that is made channel by channel. All these channels' groundwaves are held at once."""
    band, question = Band(operations, ground, keeps_channels=True, homes=plan.homes), plan.question
    with_neighbours = {khz + offset for khz in frequencies_khz for offset in (-10, 0, 10)}
    studies = (*STUDIES, "cases", "backtest") if question.detail else ("night_power",)
    powers = power_tables(
        band, question.scenarios, with_neighbours, threads, studies, plan.critical_curves, question.cases
    )
    powers["gainers_powers"] = gainers_powers(powers)
    service = service_tables(
        band, ServicePlan(**vars(question), powers=powers["gainers_powers"]), frequencies_khz, threads
    )
    return {
        name: frame.filter(pl.col("frequency_khz").is_in(frequencies_khz)) for name, frame in powers.items()
    } | service
