"""The night signals that arrive on a channel, and the RSS that they make (N3)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.rss import limits_without, listings
from am_engine.scenario import Interferers, Scenario
from am_engine.skywave import ten_percent_fields_mv_m
from am_engine.stations import Basis
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.tables import NOBODY, Chunk, basis_names, chunk

_EXCLUDED_SIGNALS_LISTED = 3


@dataclass(frozen=True)
class RssMethod:
    """One way to sum interference. A first-adjacent ratio of 0 leaves those channels out."""

    exclusion_pct: float
    co_channel_ratio: float
    first_adjacent_ratio: float
    interferers: Interferers
    counts_unknown_patterns: bool = False

    @property
    def exclusion(self) -> float:
        return self.exclusion_pct / 100

    @cached_property
    def counting_unknown_patterns(self) -> "RssMethod":
        return replace(self, counts_unknown_patterns=True)

    @cached_property
    def name(self) -> str:
        countries = self.interferers.foreign_countries
        parts = [f"{self.exclusion_pct:g}% exclusion", f"co-channel {self.co_channel_ratio:g}:1"]
        if self.first_adjacent_ratio:
            parts.append(f"adjacent {self.first_adjacent_ratio:g}:1")
        if countries != "all":
            parts.append("+".join(("US", *countries)) + " only")
        if self.interferers.merge_within_km != 25:
            parts.append(f"merged within {self.interferers.merge_within_km:g} km")
        parts.append("unknown patterns " + ("counted" if self.counts_unknown_patterns else "left out"))
        return ", ".join(parts)


def class_b_method(scenario: Scenario, exclusion_pct: float) -> RssMethod:
    rules = scenario.rss
    adjacent = rules.first_adjacent_ratio if rules.counts_first_adjacent else 0.0
    return RssMethod(exclusion_pct, rules.co_channel_ratio, adjacent, scenario.interferers)


def coverage_method(scenario: Scenario) -> RssMethod:
    return class_b_method(scenario, scenario.rss.coverage_exclusion_pct)


def class_a_method(scenario: Scenario) -> RssMethod:
    rules = scenario.class_a
    return RssMethod(rules.rss_exclusion_pct, rules.co_channel_ratio, 0.0, scenario.interferers)


def foreign_method(scenario: Scenario) -> RssMethod:
    everyone = Interferers(foreign_countries="all", merge_within_km=scenario.interferers.merge_within_km)
    return RssMethod(scenario.foreign.rss_exclusion_pct, scenario.foreign.co_channel_ratio, 0.0, everyone)


class Signals(NamedTuple):
    """Contributions (10% skywave times the ratio) by point and interferer, and who the interferers are."""

    mv_m: Array
    facility_id: Array
    basis: Array
    frequency_khz: Array


@shared
def interferer_rows(channel: Channel, period: str, who: Interferers) -> Array:
    foreign = channel.foreign_rows(period, who.merge_within_km)
    if who.foreign_countries != "all":
        foreign = foreign[[channel.operations[row].country in who.foreign_countries for row in foreign]]
    return np.concatenate([channel.us_rows(period, "ABCD"), foreign]).astype(np.int64)


@shared
def _fields_at_sites(channel: Channel, rows: tuple[int, ...], offset_khz: int, who: Interferers) -> Array:
    source = channel.neighbours(offset_khz)[0]
    points = channel.sites[list(rows)]
    return ten_percent_fields_mv_m(source.emitters, interferer_rows(source, "night", who), points)


def signals_at(channel: Channel, owners: Array, points: Array | None, method: RssMethod) -> Signals:
    """What interferes with each row in `owners`, at its site or else at the point given for it."""
    parts = []
    for source in channel.neighbours(*((0, -10, 10) if method.first_adjacent_ratio else (0,))):
        rows = interferer_rows(source, "night", method.interferers)
        if points is None:
            offset_khz = source.frequency_khz - channel.frequency_khz
            fields = _fields_at_sites(channel, tuple(owners.tolist()), offset_khz, method.interferers)
        else:
            fields = ten_percent_fields_mv_m(source.emitters, rows, points)
        ratio = method.co_channel_ratio if source is channel else method.first_adjacent_ratio
        counted = (source.basis[rows] != Basis.assumed_pattern) | method.counts_unknown_patterns
        khz = np.full(len(rows), source.frequency_khz)
        parts.append((fields * (ratio * counted), source.facility_id[rows], source.basis[rows], khz))
    signals = Signals(*(np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)))
    signals.mv_m[channel.facility_id[owners, None] == signals.facility_id] = 0
    return signals


@shared
def site_signals(channel: Channel, rows: tuple[int, ...], method: RssMethod) -> Signals:
    return signals_at(channel, np.array(rows, np.int64), None, method)


def rss_without(signals: Signals, left_out: Array, method: RssMethod) -> Array:
    """The RSS, its smallest signal and its basis, each by facility left out and by point."""
    return limits_without(signals.mv_m, signals.facility_id, signals.basis, left_out, method.exclusion)


@shared
def nif_mv_m(channel: Channel, rows: tuple[int, ...], method: RssMethod) -> Array:
    """The RSS at each row's site."""
    return rss_without(site_signals(channel, rows, method), np.array([NOBODY]), method)[0, 0]


def contributions(channel: Channel, rows: Array, method: RssMethod) -> Chunk:
    """The working behind the RSS at these rows' sites."""
    signals = site_signals(channel, tuple(rows.tolist()), method)
    listed = listings(signals.mv_m, method.exclusion, _EXCLUDED_SIGNALS_LISTED)
    point, interferer, rank = listed[:, :3].T.astype(np.int64)
    return chunk(
        "rss_contributions",
        facility_id=channel.facility_id[rows[point]],
        frequency_khz=channel.frequency_khz,
        rss_method=method.name,
        interferer_facility_id=signals.facility_id[interferer],
        interferer_frequency_khz=signals.frequency_khz[interferer],
        rank=rank,
        contribution_mv_m=signals.mv_m[point, interferer],
        included=listed[:, 3] > 0,
        rss_mv_m=listed[:, 4].copy(),
        basis=basis_names(signals.basis[interferer]),
    )
