"""The inputs of the service study: its scenarios, places and settings, and the stations' new powers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.hours import Receiver
from am_engine.physics.coverage.places import Places
from am_engine.rules.case import Case, base_case
from am_engine.rules.options import PERIODS
from am_engine.rules.scenario import Countries, Scenario, baseline_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.interference import RssMethod, coverage_method
from am_engine.studies.service.gainers import POWER_COLUMNS


@dataclass(frozen=True, eq=False)
class ServiceQuestion:
    """The settings of a service study.

    If `detail` is false, it calculates only the night totals that a sweep needs. `summary_only` names the scenarios
    that need only the results that go into the tables of options. They must come last.
    """

    scenarios: Sequence[Scenario]
    places: Places
    pep_facility_ids: frozenset[int] = frozenset()
    listenable_mv_m: float = 0.5
    counts_first_adjacent: bool = True
    foreign_countries: Countries = "all"
    before_sunset_h: float = 1.0  # the time at which the critical-hours skywave is calculated
    modulation: float = Receiver().modulation
    extra_noise_db: float = Receiver().extra_noise_db
    well_served: int = 5  # people with at least this many aural services are well served
    detail: bool = True
    cases: Sequence[Case] = field(default_factory=lambda: (base_case(),))
    only_period: str | None = None
    summary_only: frozenset[str] = frozenset()

    @property
    def primary_case(self) -> Case:
        """The case for which the detail tables are calculated."""
        return self.cases[0]

    @property
    def receiver(self) -> Receiver:
        return Receiver(self.modulation, self.extra_noise_db)

    @property
    def periods(self) -> tuple[str, ...]:
        if self.only_period:
            return (self.only_period,)
        return PERIODS if self.detail else PERIODS[:1]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the scenarios."""
        return tuple(scenario.name for scenario in self.scenarios)

    @property
    def case_names(self) -> tuple[str, ...]:
        return tuple(case.name for case in self.cases)

    @cached_property
    def by_baseline(self) -> list[Self]:
        """A copy for each group of scenarios that count the same interferers, and therefore share a baseline."""
        baselines = dict.fromkeys(map(baseline_of, self.scenarios))
        copies = []
        for baseline in baselines:
            scenarios = [scenario for scenario in self.scenarios if baseline_of(scenario) == baseline]
            copies.append(replace(self, scenarios=scenarios))
        return copies

    @property
    def in_detail(self) -> Self:
        """This question without the `summary_only` scenarios."""
        # Caching `self` would make a reference cycle, which would delay freeing a plan's large tables.
        return self if self.summary_only.isdisjoint(self.names) else self._without_summarized

    @cached_property
    def _without_summarized(self) -> Self:
        return replace(
            self, scenarios=[rules for rules in self.scenarios if rules.name not in self.summary_only]
        )

    @cached_property
    def in_summary(self) -> Self:
        """This question with only the `summary_only` scenarios."""
        return replace(
            self, scenarios=[scenario for scenario in self.scenarios if scenario.name in self.summary_only]
        )

    def as_arguments(self) -> dict[str, Any]:
        """Return the fields as keyword arguments for `ServicePlan`. Unlike `vars`, this omits cached properties."""
        return {setting.name: getattr(self, setting.name) for setting in fields(ServiceQuestion)}

    def cases_in(self, period: str) -> tuple[str, ...]:
        """Return the names of the cases calculated for a period: all of them at night, and otherwise the primary case."""
        return self.case_names if period == "night" else self.case_names[:1]


@dataclass(frozen=True, eq=False, kw_only=True)
class ServicePlan(ServiceQuestion):
    """The settings of a service study, together with the table of powers from `powers_after_gains`."""

    powers: pl.DataFrame
    only_facility_ids: frozenset[int] | None = None  # the stations to study, or None for all

    def rows_to_study(self, channel: Channel, rows: Array) -> list[int]:
        facility_ids = self.only_facility_ids
        return [
            row for row in rows.tolist() if facility_ids is None or channel.facility_id[row] in facility_ids
        ]

    @cached_property
    def baseline(self) -> Scenario:
        """The baseline that the scenarios share. A plan with several baselines must be split with `by_baseline`."""
        (baseline,) = set(map(baseline_of, self.scenarios))
        return baseline

    @cached_property
    def rss_methods(self) -> dict[str, RssMethod]:
        """The RSS method by which service is measured in each case.

        It applies both before and after a scenario, so that a change of method never appears as a change of service.
        """
        interferers = self.baseline.interferers
        if self.foreign_countries != "all":
            interferers = interferers.model_copy(update={"foreign_countries": self.foreign_countries})
        baseline = self.baseline.model_copy(update={"interferers": interferers})
        baseline_method = coverage_method(baseline)
        methods = {}
        for case in self.cases:
            # A case may change which stations count as interference, but not the ratios or the exclusion.
            case_method = coverage_method(case.applied_to(baseline))
            methods[case.name] = replace(
                baseline_method,
                screen=case_method.screen.for_service,
                counts_unknown_patterns=case_method.counts_unknown_patterns,
            )
        return methods

    @property
    def rss_method(self) -> RssMethod:
        """The RSS method of the primary case."""
        return self.rss_methods[self.primary_case.name]

    @cached_property
    def powers_by_channel(self) -> dict[tuple[object, ...], dict[str, Array]]:
        """The columns of `powers`, keyed by frequency, period and case. Scenario names are replaced by indexes."""
        if not self.scenarios:
            return {}
        index = pl.col("scenario").replace_strict(self.names, range(len(self.names)), default=None)
        indexed = self.powers.with_columns(index).drop_nulls("scenario")
        groups = indexed.partition_by("frequency_khz", "period", "case_name", as_dict=True, include_key=False)
        return {key: {column.name: column.to_numpy() for column in group} for key, group in groups.items()}


class ChannelPowers(NamedTuple):
    """The powers on one channel. `licensed_w` is indexed by row, and the other arrays by scenario and row."""

    licensed_w: Array
    power_w: Array
    alone_w: Array
    usable_w: Array
    current_w: Array
    rss_alone_w: Array
    permitted_w: Array
    interfering_mv_m: Array


def station_rows(channel: Channel, period: str, classes: str) -> Array:
    """Return the rows of the US stations to study. At night, these include the daytimers."""
    return channel.us_rows("dusk" if period == "night" else period, classes)


@memoized
def channel_powers(channel: Channel, period: str, plan: ServicePlan, case: str) -> ChannelPowers:
    """Return the powers on a channel. A station that the plan does not list keeps its licensed power."""
    licensed_w = channel.power_w * channel.is_on_air(period)
    columns = {name: np.tile(licensed_w, (len(plan.names), 1)) for name in POWER_COLUMNS}
    columns["interfering_mv_m"][:] = np.nan
    listed = plan.powers_by_channel.get((channel.frequency_khz, period, case))
    if listed:
        rows = station_rows(channel, period, "ABCD")
        index = listed["scenario"], rows[np.searchsorted(channel.facility_id[rows], listed["facility_id"])]
        for name, values in columns.items():
            values[index] = np.where(np.isnan(listed[name]), values[index], listed[name])
    return ChannelPowers(licensed_w, **columns)
