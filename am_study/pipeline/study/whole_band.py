"""Runs the full study: each period on each channel that needs it, and then the totals over all channels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from am_engine import Case, Operation, Scenario
from am_engine.rules.case import base_case
from am_engine.rules.options import PERIODS
from am_engine.studies.all_studies import StudyPart, StudyPlan, concat_tables, take_part
from am_engine.studies.aural.study import count_fm_services, join_periods
from am_engine.studies.common.band import Band
from am_engine.studies.national.totals import StudyScope, with_totals
from am_engine.studies.options.calculations import PeriodCalculations
from am_engine.studies.service.plan import ServiceQuestion
from am_study.console import StageCallback
from am_study.inputs.loading import critical_curves_of, ground_of, operations_of
from am_study.inputs.people import (
    areas_of,
    block_group_codes_of,
    counted_fm_stations,
    homes_of,
    monitors_of,
    peps_of,
    places_of,
)
from am_study.pipeline.fingerprint import code_digest, digest
from am_study.pipeline.study.channel_cache import CacheKeys, ChannelCache, channel_keys
from am_study.pipeline.study.job import Batches, Job
from am_study.settings import ServiceSettings
from data_contracts.frames import Frames
from ingest.completeness import Completeness
from ingest.towns import GAZETTEER

# These inputs affect a channel only through its own stations, if at all. Any other input invalidates every channel.
_NOT_IN_COMMON_KEY = ("sources", "counties", "peps")
# Every channel's study makes these tables, even if they have no rows.
_ALWAYS_MADE = ("served", "powers_after_gains")


@dataclass(frozen=True)
class Study:
    """A study of some channels, under some scenarios and every built-in option."""

    inputs: Frames
    scenarios: Sequence[Scenario]
    frequencies_khz: list[int]
    service: ServiceSettings
    cases: Sequence[Case] = field(default_factory=lambda: (base_case(),))  # the primary case first

    @property
    def is_whole_band(self) -> bool:
        """Whether the sources list every US station, and all are studied."""
        us = self.inputs["stations"].filter(country="US")
        is_whole_list = Completeness.of(us.to_dicts(), is_us=True).is_whole
        return is_whole_list and set(us["frequency_khz"]) <= set(self.frequencies_khz)

    @cached_property
    def _operations(self) -> list[Operation]:
        return operations_of(self.inputs)

    @cached_property
    def _question(self) -> ServiceQuestion:
        peps = frozenset(peps_of(self.inputs))
        settings = self.service.model_dump()
        # Cached results number the cases, so their order must not depend on where they were loaded from.
        cases = [self.cases[0], *sorted(self.cases[1:], key=lambda case: case.name)]
        return ServiceQuestion(self.scenarios, places_of(self.inputs), peps, **settings, cases=cases)

    def _keys(self, periods: Sequence[PeriodCalculations]) -> CacheKeys:
        tables = [
            frame.hash_rows().sort().to_list()
            for name, frame in sorted(self.inputs.items())
            if "facility_id" not in frame.columns and name not in _NOT_IN_COMMON_KEY
        ]
        common = digest(code_digest(), GAZETTEER, tables, self._question.cases, self.service)
        towns = self._question.places.communities
        facility_facts: dict[int, object] = {
            facility_id: (towns.get(facility_id), facility_id in self._question.pep_facility_ids)
            for facility_id in self.inputs["stations"]["facility_id"]
        }
        by_channel = channel_keys(self._operations, self.frequencies_khz, facility_facts, common)
        return {
            calculations.period: {khz: digest(key, calculations.identity) for khz, key in by_channel.items()}
            for calculations in periods
        }

    def _job(self, parts: Mapping[str, StudyPart], with_homes: bool) -> Job:
        homes = homes_of(self.inputs) if with_homes else None
        plan = StudyPlan(parts, critical_curves_of(self.inputs), homes)
        return Job(self._operations, ground_of(self.inputs), plan)

    def _totals(self, job: Job, questions: Mapping[str, ServiceQuestion], tables: Frames) -> Iterator[Frames]:
        """Yield each question's tables with their totals, removing them from `tables`."""
        is_detailed = any(question.detail for question in questions.values())
        fm_stations = counted_fm_stations(self.inputs) if is_detailed else None
        scope = StudyScope(
            band=Band(job.operations, job.ground),
            frequencies_khz=self.frequencies_khz,
            is_whole_band=self.is_whole_band,
            stations=self.inputs["stations"],
            monitors=monitors_of(self.inputs),
            areas=areas_of(self.inputs),
            block_groups=block_group_codes_of(self.inputs),
            fm_services={} if fm_stations is None else count_fm_services(fm_stations, self._question.places),
        )
        for part, question in questions.items():
            yield with_totals(_without_empty(take_part(tables, part)), question, scope)

    def _run_periods(
        self,
        periods: Sequence[PeriodCalculations],
        batches: Batches,
        report: StageCallback,
        load_from: ChannelCache | None,
        save_to: ChannelCache | None,
    ) -> tuple[Frames, int]:
        keys = self._keys(periods)
        parts = {}
        cached: Frames = {}
        for calculations in periods:
            period = calculations.period
            summary_only = frozenset(rules.name for rules in calculations.rules) - calculations.detailed
            question = replace(
                self._question, scenarios=calculations.rules, only_period=period, summary_only=summary_only
            )
            cached_khz, cached_tables = load_from.load(period, keys[period]) if load_from else (set(), {})
            cached |= cached_tables
            parts[period] = StudyPart(question, frozenset(self.frequencies_khz) - cached_khz)
        uncached_khz = sorted({khz for part in parts.values() for khz in part.frequencies_khz})

        report("Studying", 0.1)
        job = self._job(parts, with_homes=True)
        tables = concat_tables(
            [cached, batches(job, uncached_khz, lambda done: report("Studying", 0.1 + 0.7 * done))]
        )
        cached.clear()
        report("Calculating totals", 0.8)
        if save_to and uncached_khz:
            save_to.save(keys, tables)
        # The night's totals need the most memory, so they come last, when the other periods' working tables are gone.
        periods = periods[::-1]
        totals = self._totals(job, {each.period: parts[each.period].question for each in periods}, tables)
        labeled = [
            calculations.labeled(results) for calculations, results in zip(periods, totals, strict=True)
        ]
        return _combine_periods(labeled), len(uncached_khz)

    def run(
        self, batches: Batches, report: StageCallback, cache: ChannelCache | None = None, reuse: bool = True
    ) -> tuple[Frames, int]:
        """Return every result table, and the number of channels that had to be studied."""
        periods = [PeriodCalculations.of(period, self.scenarios, self.cases[0]) for period in PERIODS]
        return self._run_periods(periods, batches, report, cache if reuse else None, cache)

    def run_added(
        self, added: Sequence[Scenario], batches: Batches, report: StageCallback, cache: ChannelCache
    ) -> Frames:
        """Return the tables of scenarios that are added to this study's. They must include `current`.

        In a period in which they bring no new rules, the results come from the cache.
        """
        periods = []
        for period in PERIODS:
            earlier = PeriodCalculations.of(period, self.scenarios, self.cases[0])
            calculations = PeriodCalculations.of(period, [*self.scenarios, *added], self.cases[0])
            if calculations.identity != earlier.identity:
                calculations = PeriodCalculations.of(period, added, self.cases[0], with_built_in=False)
            periods.append(calculations.labeling_only([scenario.name for scenario in added]))
        return self._run_periods(periods, batches, report, load_from=cache, save_to=None)[0]

    def run_sweep(
        self, scenarios: Sequence[Scenario], case: Case, batches: Batches, report: StageCallback
    ) -> Frames:
        """Return only the night powers and the night service totals of other scenarios, in one case."""
        question = replace(self._question, scenarios=scenarios, cases=[case], detail=False)
        report("Studying", 0.1)
        job = self._job({"sweep": StudyPart(question, frozenset(self.frequencies_khz))}, with_homes=False)
        tables = batches(job, self.frequencies_khz, lambda done: report("Studying", 0.1 + 0.7 * done))
        report("Calculating totals", 0.8)
        return next(self._totals(job, {"sweep": question}, tables))


def _without_empty(tables: Frames) -> Frames:
    """Which tables are empty and which are missing would otherwise depend on how the channels were batched or cached."""
    return {name: rows for name, rows in tables.items() if rows.height or name in _ALWAYS_MADE}


def _combine_periods(periods: Sequence[Frames]) -> Frames:
    name = "block_group_services"
    by_block_group = [tables.pop(name) for tables in periods if name in tables]
    return concat_tables(periods) | ({name: join_periods(by_block_group)} if by_block_group else {})
