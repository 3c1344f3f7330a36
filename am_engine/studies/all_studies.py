"""Runs every study on a set of channels. The power and service studies share their groundwave calculations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.critical_curves import CriticalCurves
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.studies.common.band import SIMULTANEOUS_GAIN_SPAN_KHZ, Band, frequencies_within
from am_engine.studies.common.tables import BatchStudyFunction, Tables
from am_engine.studies.options.by_station import summarize_stations
from am_engine.studies.power import STUDIES_BY_PERIOD, power_tables
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.study import service_tables

# Service depends on the permitted powers on the adjacent channels, which in turn depend on the channels near them.
DEPENDS_WITHIN_KHZ = SIMULTANEOUS_GAIN_SPAN_KHZ + 10
# The totals need these tables' rows for every scenario, including those that are only summarized.
_KEPT_FOR_EVERY_SCENARIO = ("powers_after_gains", "option_stations")


class StudyPart(NamedTuple):
    """One question, and the channels on which it must be answered."""

    question: ServiceQuestion
    frequencies_khz: frozenset[int]


@dataclass(frozen=True, eq=False)
class StudyPlan:
    """The inputs of the power and service studies, other than the stations and the ground conductivity.

    A run has one part for each period. Each result is named `part/table`, and `take_part` separates them again.
    """

    parts: Mapping[str, StudyPart]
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


def take_part(tables: Tables, part: str) -> Tables:
    """Remove one part's tables from the results of a `StudyPlan`, and return them under their own names."""
    prefix = f"{part}/"
    return {name.removeprefix(prefix): tables.pop(name) for name in list(tables) if name.startswith(prefix)}


def _filter_frequencies(tables: Tables, frequencies_khz: Iterable[int]) -> Tables:
    is_selected = pl.col("frequency_khz").is_in(list(frequencies_khz))
    return {name: frame.filter(is_selected) for name, frame in tables.items()}


def _summarized(tables: Tables, question: ServiceQuestion) -> Tables:
    """Add `option_stations`, and then drop the detailed rows of the scenarios that need only that summary."""
    if "service_losses" in tables:
        tables = tables | {"option_stations": summarize_stations(tables, question)}
    is_detailed = ~pl.col("scenario").is_in(list(question.summary_only))
    return {
        name: rows.filter(is_detailed)
        if "scenario" in rows.columns and name not in _KEPT_FOR_EVERY_SCENARIO
        else rows
        for name, rows in tables.items()
    }


class _QuestionStudy:
    """Answers one question on batches of channels. The powers on adjacent channels are kept for the next batch."""

    def __init__(self, band: Band, question: ServiceQuestion, critical_curves: CriticalCurves | None) -> None:
        self._band = band
        self._question = question
        self._critical_curves = critical_curves
        self._powers: Tables = {}
        self._powers_khz: set[int] = set()

    def _powers_on(self, frequencies_khz: set[int], threads: int | None) -> Tables:
        question = self._question
        studies = [study for period in question.periods for study in STUDIES_BY_PERIOD[period]]
        new_powers = power_tables(
            self._band,
            question.scenarios,
            frequencies_khz - self._powers_khz,
            threads,
            studies if question.detail else ["night_power"],
            self._critical_curves,
            question.cases,
            question.summary_only,
        )
        self._powers = concat_tables([_filter_frequencies(self._powers, frequencies_khz), new_powers])
        self._powers_khz = frequencies_khz
        return self._powers

    def study(self, frequencies_khz: Sequence[int], threads: int | None) -> Tables:
        powers = self._powers_on(frequencies_within(frequencies_khz, 10), threads)
        question = self._question
        plan = ServicePlan(
            **question.as_arguments(), powers=powers_after_gains(powers, question.primary_case.name)
        )
        service = service_tables(self._band, plan, frequencies_khz, threads)
        tables = _filter_frequencies(powers | {"powers_after_gains": plan.powers}, frequencies_khz) | service
        return _summarized(tables, question) if question.only_period else tables


class _BatchStudy:
    """Studies batches of channels in any order. Results on nearby channels are cached for the next batch."""

    def __init__(self, operations: Iterable[Operation], ground: Ground, plan: StudyPlan) -> None:
        self._band = Band(operations, ground, keeps_channels=True, homes=plan.homes)
        self._parts = plan.parts
        self._studies = {
            name: _QuestionStudy(self._band, part.question, plan.critical_curves)
            for name, part in plan.parts.items()
        }
        self._studied_khz: set[int] = set()

    def study(self, frequencies_khz: Sequence[int], threads: int | None) -> Tables:
        # Of the channels already studied, only those within 20 kHz are needed again.
        ahead_khz = frequencies_within(frequencies_khz, DEPENDS_WITHIN_KHZ) - self._studied_khz
        self._band.keep_only(ahead_khz | frequencies_within(frequencies_khz, 20))
        self._studied_khz.update(frequencies_khz)
        tables: Tables = {}
        for name, part in self._parts.items():
            if wanted_khz := [khz for khz in frequencies_khz if khz in part.frequencies_khz]:
                results = self._studies[name].study(wanted_khz, threads)
                tables |= {f"{name}/{table}": rows for table, rows in results.items()}
        return tables


def study_all(
    operations: Iterable[Operation],
    ground: Ground,
    question: ServiceQuestion,
    frequencies_khz: Sequence[int],
    threads: int | None = None,
    homes: Homes | None = None,
) -> Tables:
    """Answer one question on some channels, all of whose groundwaves are in memory at once."""
    band = Band(operations, ground, keeps_channels=True, homes=homes)
    return _QuestionStudy(band, question, None).study(frequencies_khz, threads)
