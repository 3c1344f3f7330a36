"""The study as a whole: the channels that need it, then what is summed over all channels."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from am_engine import Case, Operation, Scenario
from am_engine.rules.case import base_case
from am_engine.studies.common.band import Band
from am_engine.studies.every_study import StudyPlan, joined
from am_engine.studies.national.totals import Scope, with_totals
from am_engine.studies.service.plan import ServiceQuestion
from am_study.console import Report
from am_study.inputs.loading import critical_curves_of, ground_of, operations_of
from am_study.inputs.people import areas_of, homes_of, monitors_of, peps_of, places_of
from am_study.pipeline.fingerprint import code_digest, digest
from am_study.pipeline.study.channel_cache import ChannelCache, channel_keys
from am_study.pipeline.study.job import Batches, Job
from am_study.settings import Service
from data_contracts.frames import Frames
from ingest.completeness import Completeness
from ingest.towns import GAZETTEER

# Inputs that no channel's study reads, or that reach it only through its own stations. Any other outdates all channels.
_NOT_OF_THE_WHOLE_BAND = ("sources", "counties", "peps")
# Every channel's study makes these tables, even if they have no rows.
_ALWAYS_MADE = ("served", "gainers_powers")


@dataclass(frozen=True)
class Study:
    """Without `detail`, only night power and the night service totals are found, as for a sweep."""

    inputs: Frames
    scenarios: Sequence[Scenario]
    frequencies_khz: list[int]
    service: Service
    detail: bool = True
    cases: Sequence[Case] = field(default_factory=lambda: (base_case(),))  # the leading one first

    @property
    def _is_whole_band(self) -> bool:
        """Whether the sources hold every US station, and all are studied."""
        us = self.inputs["stations"].filter(country="US")
        return Completeness.of(us.to_dicts(), is_us=True).is_whole and set(us["frequency_khz"]) <= set(
            self.frequencies_khz
        )

    def _keys(self, operations: Sequence[Operation], question: ServiceQuestion) -> dict[int, str]:
        tables = [
            frame.hash_rows().sort().to_list()
            for name, frame in sorted(self.inputs.items())
            if "facility_id" not in frame.columns and name not in _NOT_OF_THE_WHOLE_BAND
        ]
        common = digest(
            code_digest(), GAZETTEER, tables, self.scenarios, self.cases, self.service, self.detail
        )
        ids, towns = self.inputs["stations"]["facility_id"], question.places.communities
        of_facility: dict[int, object] = {k: (towns.get(k), k in question.pep_facility_ids) for k in ids}
        return channel_keys(operations, self.frequencies_khz, of_facility, common)

    def _scope(self, job: Job) -> Scope:
        return Scope(
            band=Band(job.operations, job.ground),
            frequencies_khz=self.frequencies_khz,
            is_whole_band=self._is_whole_band,
            stations=self.inputs["stations"],
            monitors=monitors_of(self.inputs),
            areas=areas_of(self.inputs),
        )

    def run(
        self, batches: Batches, report: Report, cache: ChannelCache | None = None, reuse: bool = True
    ) -> tuple[Frames, int]:
        """Every result table, and the number of channels that had to be studied."""
        operations, ground = operations_of(self.inputs), ground_of(self.inputs)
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
        reused, kept = cache.load(keys) if cache and reuse else (set(), {})
        wanted_khz = [khz for khz in self.frequencies_khz if khz not in reused]
        report("Studying", 0.1)
        plan = StudyPlan(
            question, critical_curves_of(self.inputs), homes_of(self.inputs) if self.detail else None
        )
        job = Job(operations, ground, plan)
        found = joined([kept, batches(job, wanted_khz, lambda done: report("Studying", 0.1 + 0.7 * done))])
        report("Adding up", 0.8)
        if cache and wanted_khz:
            cache.save(keys, found)
        # Which tables are empty and which are missing depends on how the channels were batched or cached.
        found = {name: rows for name, rows in found.items() if rows.height or name in _ALWAYS_MADE}
        return with_totals(found, question, self._scope(job)), len(wanted_khz)
