"""Runs the full study: each channel that needs it, and then the totals over all channels."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from am_engine import Case, Operation, Scenario
from am_engine.rules.case import base_case
from am_engine.studies.all_studies import StudyPlan, concat_tables
from am_engine.studies.common.band import Band
from am_engine.studies.national.totals import StudyScope, with_totals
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
from am_study.pipeline.study.channel_cache import ChannelCache, channel_keys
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
    """A study of some channels under some scenarios and cases.

    Without `detail`, it calculates only night power and the night service totals, which is all that a sweep needs.
    """

    inputs: Frames
    scenarios: Sequence[Scenario]
    frequencies_khz: list[int]
    service: ServiceSettings
    detail: bool = True
    cases: Sequence[Case] = field(default_factory=lambda: (base_case(),))  # the primary case first

    @property
    def _is_whole_band(self) -> bool:
        """Whether the sources list every US station, and all are studied."""
        us = self.inputs["stations"].filter(country="US")
        return Completeness.of(us.to_dicts(), is_us=True).is_whole and set(us["frequency_khz"]) <= set(
            self.frequencies_khz
        )

    def _keys(self, operations: Sequence[Operation], question: ServiceQuestion) -> dict[int, str]:
        tables = [
            frame.hash_rows().sort().to_list()
            for name, frame in sorted(self.inputs.items())
            if "facility_id" not in frame.columns and name not in _NOT_IN_COMMON_KEY
        ]
        common = digest(
            code_digest(), GAZETTEER, tables, self.scenarios, self.cases, self.service, self.detail
        )
        towns = question.places.communities
        facility_facts: dict[int, object] = {
            facility_id: (towns.get(facility_id), facility_id in question.pep_facility_ids)
            for facility_id in self.inputs["stations"]["facility_id"]
        }
        return channel_keys(operations, self.frequencies_khz, facility_facts, common)

    def _scope(self, job: Job) -> StudyScope:
        return StudyScope(
            band=Band(job.operations, job.ground),
            frequencies_khz=self.frequencies_khz,
            is_whole_band=self._is_whole_band,
            stations=self.inputs["stations"],
            monitors=monitors_of(self.inputs),
            areas=areas_of(self.inputs),
            block_groups=block_group_codes_of(self.inputs),
            fm_stations=counted_fm_stations(self.inputs),
        )

    def run(
        self, batches: Batches, report: StageCallback, cache: ChannelCache | None = None, reuse: bool = True
    ) -> tuple[Frames, int]:
        """Return every result table, and the number of channels that had to be studied."""
        operations = operations_of(self.inputs)
        ground = ground_of(self.inputs)
        peps = frozenset(peps_of(self.inputs))
        question = ServiceQuestion(
            self.scenarios,
            places_of(self.inputs),
            peps,
            **self.service.model_dump(),
            detail=self.detail,
            cases=self.cases,
        )
        keys = self._keys(operations, question)
        cached_khz, cached = cache.load(keys) if cache and reuse else (set(), {})
        uncached_khz = [khz for khz in self.frequencies_khz if khz not in cached_khz]
        report("Studying", 0.1)
        plan = StudyPlan(
            question, critical_curves_of(self.inputs), homes_of(self.inputs) if self.detail else None
        )
        job = Job(operations, ground, plan)
        tables = concat_tables(
            [cached, batches(job, uncached_khz, lambda done: report("Studying", 0.1 + 0.7 * done))]
        )
        report("Calculating totals", 0.8)
        if cache and uncached_khz:
            cache.save(keys, tables)
        # Which tables are empty and which are missing depends on how the channels were batched or cached.
        tables = {name: rows for name, rows in tables.items() if rows.height or name in _ALWAYS_MADE}
        return with_totals(tables, question, self._scope(job)), len(uncached_khz)
