"""Who is on the air, at what power, before and after each scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.compiled import Array
from am_engine.places import Places
from am_engine.reception import Interference
from am_engine.scenario import Countries, Scenario, load_scenario
from am_engine.stations import Basis
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.interference import RssMethod, coverage_method, interferer_rows
from am_engine.studies.common.tables import Coded, Tables, basis_names

_KEY = ["facility_id", "scenario"]
_POWER_COLUMNS = ("power_w", "usable_w", "current_w", "rss_alone_w", "permitted_w", "interfering_mv_m")


def _period_powers(answers: pl.DataFrame, licensed: str) -> pl.DataFrame:
    usable = answers.select(
        *_KEY,
        "frequency_khz",
        "permitted_w",
        licensed_w=pl.col(licensed).fill_null(0),
        usable_w=pl.max_horizontal("permitted_w", licensed),
    )
    current = usable.filter(scenario="current").select("facility_id", current_w="usable_w")
    return usable.join(current, "facility_id", maintain_order="left").with_columns(
        power_w=_if_it_gains("usable_w")
    )


def _if_it_gains(column: str) -> pl.Expr:
    """Only a station that the rule change gives a watt or more moves from its licensed power."""
    return pl.when(pl.col(column) - pl.col("current_w") >= 1).then(column).otherwise("licensed_w")


def gainers_powers(tables: Tables) -> pl.DataFrame:
    """What the service study needs of the power studies, by facility, scenario and period."""
    parts = [
        pl.DataFrame(
            schema={
                "facility_id": pl.Int64,
                "scenario": pl.String,
                "frequency_khz": pl.Int64,
                "period": pl.String,
            }
            | dict.fromkeys(_POWER_COLUMNS, pl.Float64)
        )
    ]
    if "night_power" in tables:
        night = _period_powers(tables["night_power"], "licensed_night_w").with_columns(period=pl.lit("night"))
        if "change_effects" in tables:
            alone = (
                tables["change_effects"]
                .filter(period="night", change="rss")
                .select(*_KEY, rss_alone_w="permitted_w")
            )
            night = night.join(alone, _KEY, "left").with_columns(rss_alone_w=_if_it_gains("rss_alone_w"))
        if "night_limits" in tables:
            owed = tables["night_limits"].filter(
                pl.col("rule").is_in(["class_a_single_signal", "class_a_rss"])
            )
            level = owed.group_by(_KEY).agg(
                interfering_mv_m=pl.col("allowed_field_mv_m").sort_by("rank").first()
            )
            night = night.join(level, _KEY, "left")
        parts.append(night)
    if "day_power" in tables:
        parts.append(_period_powers(tables["day_power"], "licensed_w").with_columns(period=pl.lit("day")))
    return pl.concat(parts, how="diagonal_relaxed").select(parts[0].columns).sort("period", *_KEY)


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
    def powers_by_channel(self) -> dict[tuple[object, ...], Array]:
        """Rows of facility id, scenario index and the power columns, by frequency and period."""
        index = pl.col("scenario").replace_strict(self.names, range(len(self.names)), default=None)
        groups = (
            self.powers.with_columns(index)
            .drop_nulls("scenario")
            .partition_by("frequency_khz", "period", as_dict=True)
        )
        return {key: group.select(*_KEY, *_POWER_COLUMNS).to_numpy() for key, group in groups.items()}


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
    columns = np.tile(licensed_w, (len(_POWER_COLUMNS), len(plan.names), 1))
    columns[-1] = np.nan
    if (found := plan.powers_by_channel.get((channel.frequency_khz, period))) is not None:
        rows = station_rows(channel, period, "ABCD")
        where = (
            slice(None),
            found[:, 1].astype(int),
            rows[np.searchsorted(channel.facility_id[rows], found[:, 0])],
        )
        columns[where] = np.where(np.isnan(found[:, 2:].T), columns[where], found[:, 2:].T)
    return Powers(licensed_w, *columns)


class Airwaves(NamedTuple):
    """The interference on a channel, and which of its cases each situation is."""

    interference: Interference
    facility_id: Array
    cases: Array  # by treatment of unknown patterns, and situation: before, each scenario, each one's RSS change alone
    basis: int  # the weakest among the co-channel interferers

    def basis_of(self, channel: Channel, rows: Array, repeats: int) -> Coded:
        return basis_names(np.maximum(channel.basis[rows], self.basis).repeat(repeats))


@shared
def airwaves(channel: Channel, period: str, plan: ServicePlan, for_class_a: bool) -> Airwaves:
    """Unknown patterns count at full RMS; for a Class A they are first left out, unless their station gains."""
    method, sources, parts = plan.yardstick, [], []
    for offset_khz in (0, -10, 10):
        source = channel.neighbour(offset_khz) if plan.counts_first_adjacent or not offset_khz else None
        rows = (
            np.union1d(
                interferer_rows(source, period, method.interferers), station_rows(source, period, "ABCD")
            )
            if source
            else np.zeros(0, np.int64)
        )
        source = source or channel
        if period == "day":
            rows = rows[source.is_us[rows] | source.within_groundwave_of(rows, channel.sites[channel.is_us])]
        p = channel_powers(source, period, plan)
        alone = [p.rss_alone_w] if period == "night" and plan.detail and not for_class_a else []
        powers_w = np.vstack([p.licensed_w, p.power_w, *alone])[:, rows]
        left_out = powers_w * ((source.basis[rows] != Basis.assumed_pattern) | (powers_w > powers_w[0]))
        ratio = np.full(
            len(rows), method.first_adjacent_ratio if offset_khz else method.co_channel_ratio, float
        )
        sources.append(source.groundwaves(rows if period == "day" else rows[:0]))
        treatments = [left_out, powers_w][: 1 + plan.detail] if for_class_a else [powers_w]
        parts.append((rows, ratio, source.facility_id[rows], np.array(treatments)))
    rows, ratio, facility_id, powers_w = (
        np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)
    )
    # Situations that are alike on this channel are one case.
    numbers: dict[tuple[int, bytes], int] = {}
    cases = np.array(
        [
            [numbers.setdefault((k, w.tobytes()), len(numbers)) for w in each]
            for k, each in enumerate(powers_w)
        ]
    )
    interference = Interference(
        (sources[0], sources[1], sources[2]),
        np.cumsum([0, *(len(part[0]) for part in parts)]),
        rows,
        ratio,
        np.array([np.frombuffer(watts) for _, watts in numbers]) / 1000,
        np.array([cases[k, 0] for k, _ in numbers]),
        period == "night",
    )
    return Airwaves(interference, facility_id, cases, int(channel.basis[parts[0][0]].max(initial=0)))
