"""What the service study is asked, and the powers that it starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.hours import Receiver
from am_engine.physics.coverage.places import Places
from am_engine.rules.case import Case, base_case
from am_engine.rules.scenario import Countries, Scenario, baseline_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.interference import RssMethod, coverage_method
from am_engine.studies.service.gainers import POWER_COLUMNS

PERIODS = ("night", "day", "critical_hours")


@dataclass(frozen=True, eq=False)
class ServiceQuestion:
    """What the service study is asked. Without `detail` it gives only the night totals that a sweep needs."""

    scenarios: Sequence[Scenario]
    places: Places
    pep_facility_ids: frozenset[int] = frozenset()
    listenable_mv_m: float = 0.5
    counts_first_adjacent: bool = True
    foreign_countries: Countries = "all"
    before_sunset_h: float = 1.0  # when the skywave of the critical hours is worked
    modulation: float = Receiver().modulation
    extra_noise_db: float = Receiver().extra_noise_db
    detail: bool = True
    cases: Sequence[Case] = field(default_factory=lambda: (base_case(),))

    @property
    def lead(self) -> Case:
        """The case that gets the full working."""
        return self.cases[0]

    @property
    def receiver(self) -> Receiver:
        return Receiver(self.modulation, self.extra_noise_db)

    @property
    def periods(self) -> tuple[str, ...]:
        return PERIODS if self.detail else PERIODS[:1]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(scenario.name for scenario in self.scenarios)

    @property
    def case_names(self) -> tuple[str, ...]:
        return tuple(case.name for case in self.cases)

    @cached_property
    def by_baseline(self) -> list[Self]:
        """The same question for each group of scenarios that count the same interferers, and so share a "before"."""
        baselines = dict.fromkeys(map(baseline_of, self.scenarios))
        return [
            replace(self, scenarios=[s for s in self.scenarios if baseline_of(s) == b]) for b in baselines
        ]

    def as_arguments(self) -> dict[str, Any]:
        """For a `ServicePlan`. `vars` would also give what has been cached."""
        return {each.name: getattr(self, each.name) for each in fields(ServiceQuestion)}

    def cases_in(self, period: str) -> tuple[str, ...]:
        """All but the leading case are worked at night only."""
        return self.case_names if period == "night" else self.case_names[:1]


@dataclass(frozen=True, eq=False, kw_only=True)
class ServicePlan(ServiceQuestion):
    """The question, with what `gainers_powers` found."""

    powers: pl.DataFrame
    only_facility_ids: frozenset[int] | None = None  # whose service is judged; every station's if None

    def judged(self, channel: Channel, rows: Array) -> list[int]:
        wanted = self.only_facility_ids
        return [row for row in rows.tolist() if wanted is None or channel.facility_id[row] in wanted]

    @cached_property
    def in_force(self) -> Scenario:
        """The scenarios' baseline. A plan with several is studied `by_baseline`."""
        (baseline,) = set(map(baseline_of, self.scenarios))
        return baseline

    @cached_property
    def yardsticks(self) -> dict[str, RssMethod]:
        """By case, one method before and after, so that a change of method never shows as a change of service."""
        who = self.in_force.interferers
        if self.foreign_countries != "all":
            who = who.model_copy(update={"foreign_countries": self.foreign_countries})
        in_force = self.in_force.model_copy(update={"interferers": who})
        usual, methods = coverage_method(in_force), {}
        for case in self.cases:
            # A case may change who counts, but not the ratios or the exclusion.
            theirs = coverage_method(case.applied_to(in_force))
            methods[case.name] = replace(
                usual,
                screen=theirs.screen.for_service,
                counts_unknown_patterns=theirs.counts_unknown_patterns,
            )
        return methods

    @property
    def yardstick(self) -> RssMethod:
        return self.yardsticks[self.lead.name]

    @cached_property
    def powers_by_channel(self) -> dict[tuple[object, ...], dict[str, Array]]:
        """The columns of `powers`, with each scenario as its index, by frequency, period and case."""
        index = pl.col("scenario").replace_strict(self.names, range(len(self.names)), default=None)
        indexed = self.powers.with_columns(index).drop_nulls("scenario")
        groups = indexed.partition_by("frequency_khz", "period", "case_name", as_dict=True, include_key=False)
        return {key: {column.name: column.to_numpy() for column in group} for key, group in groups.items()}


class Powers(NamedTuple):
    """Each by scenario and row of the channel, but `licensed_w`, which is by row."""

    licensed_w: Array
    power_w: Array
    alone_w: Array
    usable_w: Array
    current_w: Array
    rss_alone_w: Array
    permitted_w: Array
    interfering_mv_m: Array


def station_rows(channel: Channel, period: str, classes: str) -> Array:
    return channel.us_rows("dusk" if period == "night" else period, classes)


@shared
def channel_powers(channel: Channel, period: str, plan: ServicePlan, case: str) -> Powers:
    licensed_w = channel.power_w * channel.is_on_air(period)
    columns = {name: np.tile(licensed_w, (len(plan.names), 1)) for name in POWER_COLUMNS}
    columns["interfering_mv_m"][:] = np.nan
    if found := plan.powers_by_channel.get((channel.frequency_khz, period, case)):
        rows = station_rows(channel, period, "ABCD")
        where = found["scenario"], rows[np.searchsorted(channel.facility_id[rows], found["facility_id"])]
        for name, values in columns.items():
            values[where] = np.where(np.isnan(found[name]), values[where], found[name])
    return Powers(licensed_w, **columns)
