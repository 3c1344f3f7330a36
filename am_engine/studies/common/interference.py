"""The night signals that arrive on a channel, and the RSS that they make: 47 CFR §73.182(k), §73.28(b)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.rss import Existing, limits_without, listing
from am_engine.scenario import Interferers, Scenario
from am_engine.skywave import ten_percent_fields_mv_m
from am_engine.stations import Basis
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.pairs import Pairs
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

    def ratio(self, is_co_channel: bool) -> float:
        """Desired to undesired field, §73.182(r)."""
        return self.co_channel_ratio if is_co_channel else self.first_adjacent_ratio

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
        ratio = method.ratio(source is channel)
        counted = (source.basis[rows] != Basis.assumed_pattern) | method.counts_unknown_patterns
        khz = np.full(len(rows), source.frequency_khz)
        parts.append((fields * (ratio * counted), source.facility_id[rows], source.basis[rows], khz))
    signals = Signals(*(np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)))
    signals.mv_m[channel.facility_id[owners, None] == signals.facility_id] = 0
    return signals


@shared
def site_signals(channel: Channel, rows: tuple[int, ...], method: RssMethod) -> Signals:
    return signals_at(channel, np.array(rows, np.int64), None, method)


def _rss_without(signals: Signals, left_out: Array, method: RssMethod) -> Existing:
    return limits_without(signals.mv_m, signals.facility_id, signals.basis, left_out, method.exclusion)


@shared
def rss_at_sites(pairs: Pairs, method: RssMethod) -> Existing:
    """The RSS at each protected site, without the studied station's own present signal."""
    signals = site_signals(pairs.other, tuple(pairs.protected.tolist()), method)
    return _rss_without(signals, pairs.studied_ids, method)


def rss_at_points(pairs: Pairs, points: Array, method: RssMethod) -> Existing:
    """The same at other points, of which each protected station has an equal run."""
    owners = pairs.protected.repeat(len(points) // len(pairs.protected))
    return _rss_without(signals_at(pairs.other, owners, points, method), pairs.studied_ids, method)


@shared
def nif_mv_m(channel: Channel, rows: tuple[int, ...], method: RssMethod) -> Array:
    """The night interference-free level of each row: the RSS at its site, §73.182(k)(1)."""
    return _rss_without(site_signals(channel, rows, method), np.array([NOBODY]), method).rss_mv_m[0]


def contributions(channel: Channel, rows: Array, method: RssMethod) -> Chunk:
    """The working behind the RSS at these rows' sites."""
    signals = site_signals(channel, tuple(rows.tolist()), method)
    listed = listing(signals.mv_m, method.exclusion, _EXCLUDED_SIGNALS_LISTED)
    return chunk(
        "rss_contributions",
        facility_id=channel.facility_id[rows[listed.point]],
        frequency_khz=channel.frequency_khz,
        rss_method=method.name,
        interferer_facility_id=signals.facility_id[listed.interferer],
        interferer_frequency_khz=signals.frequency_khz[listed.interferer],
        rank=listed.rank,
        contribution_mv_m=signals.mv_m[listed.point, listed.interferer],
        included=listed.included,
        rss_mv_m=listed.rss_mv_m,
        basis=basis_names(signals.basis[listed.interferer]),
    )
