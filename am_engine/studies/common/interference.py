"""The night signals that arrive on a channel, and the RSS that they make: 47 CFR §73.182(k), §73.28(b)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from am_engine.physics.region2 import TEN_PERCENT_COUNTRIES, TEN_PERCENT_INCREASE
from am_engine.physics.rss import Existing, limits_without
from am_engine.physics.skywave import DOMESTIC_10, REGION_2_50, skywave_fields_mv_m
from am_engine.physics.stations import Basis
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.licence_bound import held_toward_w
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.common.screen import LeftOut, Screen, reasons_left_out, screen_of
from am_engine.studies.common.tables import NOBODY


@dataclass(frozen=True)
class RssMethod:
    """One way to sum interference. A first-adjacent ratio of 0 leaves those channels out.

    Unknown patterns that count are held to what their licences could allow, unless it `is_upper_bound`.
    """

    exclusion_pct: float
    co_channel_ratio: float
    first_adjacent_ratio: float
    screen: Screen
    counts_unknown_patterns: bool = False
    by_treaty: bool = False
    is_upper_bound: bool = False

    @property
    def exclusion(self) -> float:
        return self.exclusion_pct / 100

    def ratio(self, is_co_channel: bool) -> float:
        """Desired to undesired field, §73.182(r)."""
        return self.co_channel_ratio if is_co_channel else self.first_adjacent_ratio

    @cached_property
    def counting_unknown_patterns(self) -> "RssMethod":
        """For `permitted_high_w`: every one at full RMS, in every direction."""
        return replace(self, counts_unknown_patterns=True, is_upper_bound=True)

    @cached_property
    def for_service(self) -> "RssMethod":
        """As it is used for a station's own night limit, on the side that understates its service."""
        return replace(self, screen=self.screen.for_service, counts_unknown_patterns=True)

    @cached_property
    def name(self) -> str:
        parts = [f"{self.exclusion_pct:g}% exclusion", f"co-channel {self.co_channel_ratio:g}:1"]
        if self.first_adjacent_ratio:
            parts.append(f"adjacent {self.first_adjacent_ratio:g}:1")
        parts += ["Region 2 skywave", self.screen.name] if self.by_treaty else [self.screen.name]
        parts.append("unknown patterns " + ("counted" if self.counts_unknown_patterns else "left out"))
        return ", ".join(parts)


def rss_method(
    scenario: Scenario, exclusion_pct: float, ratio: float, adjacent_ratio: float = 0.0
) -> RssMethod:
    """An RSS that sets a limit, of the interferers that the scenario counts."""
    who = scenario.interferers
    return RssMethod(exclusion_pct, ratio, adjacent_ratio, screen_of(who), who.counts_unknown_patterns)


def class_b_method(scenario: Scenario, exclusion_pct: float) -> RssMethod:
    rules = scenario.rss
    adjacent = rules.first_adjacent_ratio if rules.counts_first_adjacent else 0.0
    return rss_method(scenario, exclusion_pct, rules.co_channel_ratio, adjacent)


def coverage_method(scenario: Scenario) -> RssMethod:
    return class_b_method(scenario, scenario.rss.coverage_exclusion_pct)


def class_a_method(scenario: Scenario) -> RssMethod:
    return rss_method(scenario, scenario.class_a.rss_exclusion_pct, scenario.class_a.co_channel_ratio)


def foreign_method(scenario: Scenario) -> RssMethod:
    """No list of countries applies abroad: a Mexican station's RSS without Mexico would be no fair reading."""
    method = rss_method(scenario, scenario.foreign.rss_exclusion_pct, scenario.foreign.co_channel_ratio)
    return replace(method, screen=method.screen._replace(countries=None), by_treaty=True)


class Signals(NamedTuple):
    """Contributions (skywave times the ratio) by point and interferer, and by interferer who it is.

    Those that are left out are here too, with the reason.
    """

    mv_m: Array
    facility_id: Array
    basis: Array
    frequency_khz: Array
    left_out: Array

    @property
    def counted(self) -> "Signals":
        kept = np.flatnonzero(self.left_out == LeftOut.counted)
        return Signals(*(values.take(kept, axis=-1) for values in self))


def _night_rows(channel: Channel) -> Array:
    return np.flatnonzero(channel.period == "night")


def _fields(channel: Channel, owners: Array, points: Array, source: Channel, by_treaty: bool) -> Array:
    """The skywave of every night operation on one channel, by point; none of a point's owner."""
    rows = _night_rows(source)
    fields_mv_m = skywave_fields_mv_m(
        source.emitters, rows, points, REGION_2_50 if by_treaty else DOMESTIC_10
    )
    if by_treaty:
        # Annex 2, 4.5: 10% of the time between the countries of North America, and 50% otherwise.
        countries = list(TEN_PERCENT_COUNTRIES)
        both = np.isin(channel.country[owners], countries)[:, None] & np.isin(source.country[rows], countries)
        fields_mv_m[both] *= TEN_PERCENT_INCREASE
    fields_mv_m[channel.facility_id[owners, None] == source.facility_id[rows]] = 0
    return fields_mv_m


@shared
def _fields_at_sites(channel: Channel, rows: tuple[int, ...], offset_khz: int, by_treaty: bool) -> Array:
    owners = np.array(rows, np.int64)
    return _fields(channel, owners, channel.sites[owners], channel.neighbours(offset_khz)[0], by_treaty)


def counted_powers_w(channel: Channel, owners: Array, method: RssMethod) -> Array | None:
    """By owner and co-channel night operation, the power at which it counts. None if all count as licensed."""
    if not method.counts_unknown_patterns or method.is_upper_bound:
        return None
    rows, class_a = _night_rows(channel), np.intersect1d(owners, channel.class_a_rows("night", False))
    if not len(class_a):
        return None
    powers_w = np.tile(channel.power_w[rows], (len(owners), 1))
    for row in class_a.tolist():
        powers_w[owners == row] = held_toward_w(channel, row)[rows]
    return powers_w


def signals_at(channel: Channel, owners: Array, points: Array | None, method: RssMethod) -> Signals:
    """What arrives at each row in `owners`, at its site or else at the point given for it."""
    parts = []
    for source in channel.neighbours(*((0, -10, 10) if method.first_adjacent_ratio else (0,))):
        rows, offset_khz = _night_rows(source), source.frequency_khz - channel.frequency_khz
        if points is None:
            fields_mv_m = _fields_at_sites(channel, tuple(owners.tolist()), offset_khz, method.by_treaty)
        else:
            fields_mv_m = _fields(channel, owners, points, source, method.by_treaty)
        left_out = reasons_left_out(source, "night", method.screen, offset_khz != 0)[rows]
        if not method.counts_unknown_patterns:
            is_unknown = source.basis[rows] == Basis.assumed_pattern
            left_out[is_unknown & (left_out == LeftOut.counted)] = LeftOut.unknown_pattern
        if not offset_khz and (held_w := counted_powers_w(channel, owners, method)) is not None:
            fields_mv_m = fields_mv_m * np.sqrt(held_w / source.power_w[rows])
        khz = np.full(len(rows), source.frequency_khz)
        contributions_mv_m = fields_mv_m * method.ratio(offset_khz == 0)
        parts.append(Signals(contributions_mv_m, source.facility_id[rows], source.basis[rows], khz, left_out))
    return Signals(*(np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)))


def _rss_without(signals: Signals, left_out: Array, method: RssMethod) -> Existing:
    counted = signals.counted
    return limits_without(counted.mv_m, counted.facility_id, counted.basis, left_out, method.exclusion)


@shared
def rss_at_sites(pairs: Pairs, method: RssMethod) -> Existing:
    """The RSS at each protected site, without the studied station's own present signal."""
    return _rss_without(signals_at(pairs.other, pairs.protected, None, method), pairs.studied_ids, method)


def rss_at_points(pairs: Pairs, points: Array, method: RssMethod) -> Existing:
    """The same at other points, of which each protected station has an equal run."""
    owners = pairs.protected.repeat(len(points) // len(pairs.protected))
    return _rss_without(signals_at(pairs.other, owners, points, method), pairs.studied_ids, method)


@shared
def nif_mv_m(channel: Channel, rows: tuple[int, ...], method: RssMethod) -> Array:
    """The night interference-free level of each row: the RSS at its site, §73.182(k)(1)."""
    signals = signals_at(channel, np.array(rows, np.int64), None, method)
    return _rss_without(signals, np.array([NOBODY]), method).rss_mv_m[0]
