"""What the service study is asked, and the powers that it starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.compiled import Array
from am_engine.places import Places
from am_engine.scenario import Countries, Scenario, load_scenario
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.interference import RssMethod, coverage_method
from am_engine.studies.service.gainers import POWER_COLUMNS


@dataclass(frozen=True, eq=False)
class ServiceQuestion:
    """What the service study is asked. Without `detail` it gives only the night totals that a sweep needs."""

    scenarios: Sequence[Scenario]
    places: Places
    pep_facility_ids: frozenset[int] = frozenset()
    listenable_mv_m: float = 0.5
    counts_first_adjacent: bool = True
    foreign_countries: Countries = "all"
    detail: bool = True

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(scenario.name for scenario in self.scenarios)


@dataclass(frozen=True, eq=False, kw_only=True)
class ServicePlan(ServiceQuestion):
    """The question, with what `gainers_powers` found."""

    powers: pl.DataFrame

    @cached_property
    def in_force(self) -> Scenario:
        return load_scenario("current")

    @cached_property
    def yardstick(self) -> RssMethod:
        """One method before and after, so that a change of method never shows as a change of service."""
        who = self.in_force.interferers.model_copy(update={"foreign_countries": self.foreign_countries})
        return replace(coverage_method(self.in_force), interferers=who)

    @cached_property
    def powers_by_channel(self) -> dict[tuple[object, ...], dict[str, Array]]:
        """The columns of `powers`, with each scenario as its index, by frequency and period."""
        index = pl.col("scenario").replace_strict(self.names, range(len(self.names)), default=None)
        indexed = self.powers.with_columns(index).drop_nulls("scenario")
        groups = indexed.partition_by("frequency_khz", "period", as_dict=True, include_key=False)
        return {key: {column.name: column.to_numpy() for column in group} for key, group in groups.items()}


class Powers(NamedTuple):
    """Each by scenario and row of the channel, but `licensed_w`, which is by row."""

    licensed_w: Array
    power_w: Array
    usable_w: Array
    current_w: Array
    rss_alone_w: Array
    permitted_w: Array
    interfering_mv_m: Array


def station_rows(channel: Channel, period: str, classes: str) -> Array:
    return channel.us_rows("dusk" if period == "night" else "day", classes)


@shared
def channel_powers(channel: Channel, period: str, plan: ServicePlan) -> Powers:
    licensed_w = channel.power_w * (channel.period == period)
    columns = {name: np.tile(licensed_w, (len(plan.names), 1)) for name in POWER_COLUMNS}
    columns["interfering_mv_m"][:] = np.nan
    if found := plan.powers_by_channel.get((channel.frequency_khz, period)):
        rows = station_rows(channel, period, "ABCD")
        where = found["scenario"], rows[np.searchsorted(channel.facility_id[rows], found["facility_id"])]
        for name, values in columns.items():
            values[where] = np.where(np.isnan(found[name]), values[where], found[name])
    return Powers(licensed_w, **columns)
