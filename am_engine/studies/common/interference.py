"""The nighttime signals that arrive on a channel, and their RSS: 47 CFR §73.182(k) and §73.28(b)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from am_engine.physics.region2 import TEN_PERCENT_COUNTRIES, TEN_PERCENT_INCREASE
from am_engine.physics.rss import ExistingRss, rss_omitting_each
from am_engine.physics.skywave import DOMESTIC_10, REGION_2_50, skywave_fields_mv_m
from am_engine.physics.stations import Basis
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.common.screen import (
    InterfererScreen,
    LeftOutReason,
    interferer_screen,
    reasons_left_out,
)
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.common.unknown_patterns import capped_powers_toward_w


@dataclass(frozen=True)
class RssMethod:
    """The settings for one RSS calculation. A first-adjacent ratio of 0 leaves out the first-adjacent channels.

    If stations with unknown patterns are counted, each is capped at what its license could allow toward a mainland
    Class A station, unless `is_upper_bound` is set.
    """

    exclusion_pct: float
    co_channel_ratio: float
    first_adjacent_ratio: float
    screen: InterfererScreen
    counts_unknown_patterns: bool = False
    by_treaty: bool = False
    is_upper_bound: bool = False

    @property
    def exclusion(self) -> float:
        return self.exclusion_pct / 100

    def ratio(self, is_co_channel: bool) -> float:
        """Return the protection ratio of desired to undesired field strength (§73.182(r))."""
        return self.co_channel_ratio if is_co_channel else self.first_adjacent_ratio

    @cached_property
    def counting_unknown_patterns(self) -> "RssMethod":
        """The variant for `permitted_high_w`, in which every unknown pattern radiates its full RMS in all directions."""
        return replace(self, counts_unknown_patterns=True, is_upper_bound=True)

    @cached_property
    def for_service(self) -> "RssMethod":
        """The variant for a station's own night limit. It counts more interferers, so that service is not overstated."""
        return replace(self, screen=self.screen.for_service, counts_unknown_patterns=True)

    @cached_property
    def name(self) -> str:
        """The description that appears in the `rss_method` column."""
        parts = [f"{self.exclusion_pct:g}% exclusion", f"co-channel {self.co_channel_ratio:g}:1"]
        if self.first_adjacent_ratio:
            parts.append(f"adjacent {self.first_adjacent_ratio:g}:1")
        parts += ["Region 2 skywave", self.screen.name] if self.by_treaty else [self.screen.name]
        parts.append("unknown patterns " + ("counted" if self.counts_unknown_patterns else "left out"))
        return ", ".join(parts)


def rss_method(
    scenario: Scenario, exclusion_pct: float, ratio: float, adjacent_ratio: float = 0.0
) -> RssMethod:
    """Return the method for an RSS that sets a limit, using the interferers that the scenario counts."""
    interferers = scenario.interferers
    return RssMethod(
        exclusion_pct,
        ratio,
        adjacent_ratio,
        interferer_screen(interferers),
        interferers.counts_unknown_patterns,
    )


def class_b_method(scenario: Scenario, exclusion_pct: float) -> RssMethod:
    """Return the method for the RSS at a US Class B station."""
    rules = scenario.rss
    adjacent_ratio = rules.first_adjacent_ratio if rules.counts_first_adjacent else 0.0
    return rss_method(scenario, exclusion_pct, rules.co_channel_ratio, adjacent_ratio)


def coverage_method(scenario: Scenario) -> RssMethod:
    """Return the method for the RSS that defines a nighttime interference-free (NIF) contour."""
    return class_b_method(scenario, scenario.rss.coverage_exclusion_pct)


def class_a_method(scenario: Scenario) -> RssMethod:
    """Return the method for the RSS at a US Class A station, which counts only co-channel signals."""
    return rss_method(scenario, scenario.class_a.rss_exclusion_pct, scenario.class_a.co_channel_ratio)


def foreign_method(scenario: Scenario) -> RssMethod:
    """Return the method for the RSS at a foreign station.

    The scenario's list of countries does not apply, because a Mexican station's RSS would be unrealistic without
    the other Mexican stations.
    """
    method = rss_method(scenario, scenario.foreign.rss_exclusion_pct, scenario.foreign.co_channel_ratio)
    return replace(method, screen=method.screen._replace(countries=None), by_treaty=True)


class Signals(NamedTuple):
    """The RSS contributions (skywave field times protection ratio) at some points.

    `mv_m` is indexed by point and interferer, and the other arrays by interferer. Signals that do not count are
    included, with the reason in `left_out`.
    """

    mv_m: Array
    facility_id: Array
    basis: Array
    frequency_khz: Array
    left_out: Array

    @property
    def counted(self) -> "Signals":
        kept = np.flatnonzero(self.left_out == LeftOutReason.counted)
        return Signals(*(values.take(kept, axis=-1) for values in self))


def _night_rows(channel: Channel) -> Array:
    return np.flatnonzero(channel.period == "night")


def _fields_at_points(
    channel: Channel, protected_rows: Array, points: Array, source: Channel, by_treaty: bool
) -> Array:
    """Return the skywave field of each night operation on `source` at each point.

    `protected_rows` identifies the station that each point belongs to. That station's own signal is set to 0.
    """
    rows = _night_rows(source)
    fields_mv_m = skywave_fields_mv_m(
        source.emitters, rows, points, REGION_2_50 if by_treaty else DOMESTIC_10
    )
    if by_treaty:
        # Annex 2, 4.5: use the 10% skywave between North American countries, and the 50% skywave otherwise.
        countries = list(TEN_PERCENT_COUNTRIES)
        both_in_north_america = np.isin(channel.country[protected_rows], countries)[:, None] & np.isin(
            source.country[rows], countries
        )
        fields_mv_m[both_in_north_america] *= TEN_PERCENT_INCREASE
    fields_mv_m[channel.facility_id[protected_rows, None] == source.facility_id[rows]] = 0
    return fields_mv_m


@memoized
def _fields_at_sites(channel: Channel, rows: tuple[int, ...], offset_khz: int, by_treaty: bool) -> Array:
    protected_rows = np.array(rows, np.int64)
    return _fields_at_points(
        channel, protected_rows, channel.sites[protected_rows], channel.neighbors(offset_khz)[0], by_treaty
    )


def counted_powers_w(channel: Channel, protected_rows: Array, method: RssMethod) -> Array | None:
    """Return the power at which each co-channel night operation counts, indexed by protected row and interferer.

    Return None if every operation counts at its licensed power.
    """
    if not method.counts_unknown_patterns or method.is_upper_bound:
        return None
    rows = _night_rows(channel)
    class_a = np.intersect1d(protected_rows, channel.class_a_rows("night", False))
    if not len(class_a):
        return None
    powers_w = np.tile(channel.power_w[rows], (len(protected_rows), 1))
    for row in class_a.tolist():
        powers_w[protected_rows == row] = capped_powers_toward_w(channel, row)[rows]
    return powers_w


def signals_at(channel: Channel, protected_rows: Array, points: Array | None, method: RssMethod) -> Signals:
    """Return the signals that arrive at each protected row's point, or at its site if `points` is None."""
    parts = []
    offsets_khz = (0, -10, 10) if method.first_adjacent_ratio else (0,)
    for source in channel.neighbors(*offsets_khz):
        rows = _night_rows(source)
        offset_khz = source.frequency_khz - channel.frequency_khz
        if points is None:
            fields_mv_m = _fields_at_sites(
                channel, tuple(protected_rows.tolist()), offset_khz, method.by_treaty
            )
        else:
            fields_mv_m = _fields_at_points(channel, protected_rows, points, source, method.by_treaty)
        left_out = reasons_left_out(source, "night", method.screen, offset_khz != 0)[rows]
        if not method.counts_unknown_patterns:
            is_unknown = source.basis[rows] == Basis.assumed_pattern
            left_out[is_unknown & (left_out == LeftOutReason.counted)] = LeftOutReason.unknown_pattern
        if offset_khz == 0:
            counted_w = counted_powers_w(channel, protected_rows, method)
            if counted_w is not None:
                fields_mv_m = fields_mv_m * np.sqrt(counted_w / source.power_w[rows])
        khz = np.full(len(rows), source.frequency_khz)
        contributions_mv_m = fields_mv_m * method.ratio(offset_khz == 0)
        parts.append(Signals(contributions_mv_m, source.facility_id[rows], source.basis[rows], khz, left_out))
    return Signals(*(np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)))


def _rss_without(signals: Signals, omitted_ids: Array, method: RssMethod) -> ExistingRss:
    """Return the RSS at each point, calculated once for each facility in `omitted_ids` without its signal."""
    counted = signals.counted
    return rss_omitting_each(counted.mv_m, counted.facility_id, counted.basis, omitted_ids, method.exclusion)


@memoized
def rss_at_sites(pairs: Pairs, method: RssMethod) -> ExistingRss:
    """Return the RSS at each protected station's site, without the studied station's existing signal."""
    return _rss_without(signals_at(pairs.other, pairs.protected, None, method), pairs.studied_ids, method)


def rss_at_points(pairs: Pairs, points: Array, method: RssMethod) -> ExistingRss:
    """Return the RSS at each point, without the studied station's existing signal.

    `points` has the same number of consecutive points for each protected station.
    """
    protected_rows = pairs.protected.repeat(len(points) // len(pairs.protected))
    return _rss_without(signals_at(pairs.other, protected_rows, points, method), pairs.studied_ids, method)


@memoized
def nif_mv_m(channel: Channel, rows: tuple[int, ...], method: RssMethod) -> Array:
    """Return each row's nighttime interference-free (NIF) level, which is the RSS at its site (§73.182(k)(1))."""
    signals = signals_at(channel, np.array(rows, np.int64), None, method)
    return _rss_without(signals, np.array([NO_STATION]), method).rss_mv_m[0]
