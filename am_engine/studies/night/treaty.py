"""Nighttime protection of foreign stations under the Region 2 agreement, Annex 2, as 47 CFR §73.28(b)(1) requires.

The texts of NARBA and of the agreements with Canada and Mexico were not available, so this method is used in their
place.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from am_engine.physics.region2 import ADJACENT_RATIOS, TEN_PERCENT_COUNTRIES, nominal_levels
from am_engine.physics.rss import ExistingRss, max_new_signal_mv_m
from am_engine.physics.skywave import REGION_2_10, REGION_2_50, SkywaveTarget
from am_engine.physics.stations import NEIGHBORS
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Foreign, Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.foreign_contours import (
    ProtectedEdge,
    foreign_groundwave_limits,
    night_edge,
    station_nominal_levels,
)
from am_engine.studies.common.interference import RssMethod, foreign_method, rss_at_points, rss_at_sites
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.night import fields
from am_engine.studies.night.limits import (
    BY_GROUNDWAVE,
    HIGHEST_POWER_W,
    LimitCalculation,
    Limits,
    build_limits,
)


class TreatyProtection(NamedTuple):
    """The skywave protection that some foreign stations require. Arrays are indexed by studied station and point."""

    rule: Rule
    target: SkywaveTarget
    level_mv_m: Array
    ratio: float
    method: RssMethod | None = None
    existing: ExistingRss | None = None
    high_mv_m: Array | None = None  # the field allowed with interferers of unknown pattern counted


def _skywave_curve(pairs: Pairs) -> int:
    """4.5: use a US station's 10% skywave toward North American countries, and its 50% skywave toward others."""
    return REGION_2_10 if pairs.other.country[pairs.protected[0]] in TEN_PERCENT_COUNTRIES else REGION_2_50


def allowed_contribution_mv_m(existing: ExistingRss, nominal_mv_m: Array, exclusion: float) -> Array:
    """Return the maximum contribution that a new signal may make to a foreign station's RSS, in mV/m.

    4.7: a signal is acceptable if it is less than both half the RSS and the smallest signal included, or if the RSS
    with it added stays below the nominal level.
    """
    harmless_mv_m = max_new_signal_mv_m(existing.rss_mv_m, existing.smallest_mv_m, exclusion)
    return np.maximum(harmless_mv_m, np.sqrt(np.maximum(nominal_mv_m**2 - existing.rss_mv_m**2, 0)))


def _by_rss(
    pairs: Pairs,
    rule: Rule,
    edge: ProtectedEdge,
    method: RssMethod,
    existing: ExistingRss,
    existing_high: ExistingRss,
) -> TreatyProtection:
    """Return the field allowed at each point. `existing_high` is the RSS with unknown patterns counted."""
    ratio = method.co_channel_ratio
    allowed_mv_m = allowed_contribution_mv_m(existing, edge.level_mv_m, method.exclusion) / ratio
    high_mv_m = allowed_contribution_mv_m(existing_high, edge.level_mv_m, method.exclusion) / ratio
    target = SkywaveTarget(edge.points, allowed_mv_m, _skywave_curve(pairs))
    levels_mv_m = np.broadcast_to(edge.level_mv_m, allowed_mv_m.shape)
    return TreatyProtection(rule, target, levels_mv_m, ratio, method, existing, high_mv_m)


@memoized
def _neighboring_class_a(pairs: Pairs, scale: float, ratio: float) -> TreatyProtection:
    """4.10.2.2, in Canada and Mexico: no single signal may exceed the protected level divided by the ratio."""
    (row,) = pairs.protected.tolist()
    edge = night_edge(pairs.other, row, scale * station_nominal_levels(pairs.other, row).night_mv_m)
    levels_mv_m = np.tile(edge.level_mv_m, (len(pairs.studied), 1))
    target = SkywaveTarget(edge.points, levels_mv_m / ratio, _skywave_curve(pairs))
    return TreatyProtection(Rule.foreign_class_a, target, levels_mv_m, ratio)


@memoized
def _other_class_a(pairs: Pairs, scale: float, method: RssMethod) -> TreatyProtection:
    """4.10.2.2, in other countries: protect the RSS at each edge point, using the level there as the nominal level."""
    (row,) = pairs.protected.tolist()
    edge = night_edge(pairs.other, row, scale * station_nominal_levels(pairs.other, row).night_mv_m)
    existing = rss_at_points(pairs, edge.points, method)
    existing_high = rss_at_points(pairs, edge.points, method.counting_unknown_patterns)
    return _by_rss(pairs, Rule.foreign_class_a, edge, method, existing, existing_high)


@memoized
def _class_b_and_c(pairs: Pairs, scale: float, method: RssMethod) -> TreatyProtection:
    """4.10.2.3: protect a Class B or C station by the RSS at its site."""
    nominal_mv_m = np.array(
        [scale * station_nominal_levels(pairs.other, row).night_mv_m for row in pairs.protected.tolist()]
    )
    sites = ProtectedEdge(pairs.other.sites[pairs.protected], nominal_mv_m)
    existing = rss_at_sites(pairs, method)
    existing_high = rss_at_sites(pairs, method.counting_unknown_patterns)
    return _by_rss(pairs, Rule.foreign_rss, sites, method, existing, existing_high)


def _class_a_scale(rules: Foreign) -> float:
    """Return the factor by which the scenario scales the agreement's nominal Class A levels."""
    return rules.class_a_contour_mv_m / nominal_levels("A", 1).night_mv_m


def co_channel_protections(
    channel: Channel, studied: Array, rules: Foreign, method: RssMethod
) -> Iterator[tuple[Pairs, TreatyProtection]]:
    """Yield the skywave protection that each co-channel foreign station requires. The twilight study also uses this."""
    other = channel.as_licensed
    rows = other.foreign_rows("night", method.screen.merge_within_km)
    is_class_a = other.station_class[rows] == "A"
    for row in rows[is_class_a]:
        pairs = Pairs(channel, studied, other, np.array([row]))
        if other.country[row] in NEIGHBORS:
            yield pairs, _neighboring_class_a(pairs, _class_a_scale(rules), method.co_channel_ratio)
        else:
            yield pairs, _other_class_a(pairs, _class_a_scale(rules), method)
    scale = 2 * rules.floor_mv_m / nominal_levels("B", 1).night_mv_m
    is_north_american = np.isin(other.country[rows], list(TEN_PERCENT_COUNTRIES))
    for in_region in (is_north_american, ~is_north_american):
        if pairs := Pairs(channel, studied, other, rows[~is_class_a & in_region]):
            yield pairs, _class_b_and_c(pairs, scale, method)


def _as_limits(pairs: Pairs, protection: TreatyProtection) -> Limits:
    """Convert the allowed fields to power limits."""
    target = protection.target
    existing = protection.existing
    limits = fields.skywave_at_points(
        pairs, target, target.allowed_mv_m if protection.high_mv_m is None else protection.high_mv_m
    )
    calculation = LimitCalculation(
        power_w=limits.power_w,
        point=target.points[limits.point_index],
        allowed_mv_m=limits.at_limiting_point(target.allowed_mv_m),
        ratio=protection.ratio,
        contour_mv_m=limits.at_limiting_point(protection.level_mv_m),
        curve=target.curve,
    )
    if existing is not None:
        calculation = calculation._replace(
            rss_mv_m=limits.at_limiting_point(existing.rss_mv_m),
            smallest_mv_m=limits.at_limiting_point(existing.smallest_mv_m),
            rss_basis=limits.at_limiting_point(existing.basis),
        )
    return build_limits(
        pairs, protection.rule, calculation, high_w=limits.high_w, method=protection.method, targets=[target]
    )


@memoized
def _adjacent_channel_limits(pairs: Pairs, class_a_scale: float) -> Limits:
    """4.10.3: protect adjacent-channel stations from each groundwave signal, taken alone.

    A Class A station is protected at its night level, and any other station at its day level.
    """
    other = pairs.other
    ratio = ADJACENT_RATIOS[abs(pairs.other.frequency_khz - pairs.channel.frequency_khz)]
    levels = [station_nominal_levels(other, row) for row in pairs.protected.tolist()]
    nominal_mv_m = np.where(
        other.station_class[pairs.protected] == "A",
        [class_a_scale * level.night_mv_m for level in levels],
        [level.day_mv_m for level in levels],
    )
    edge = foreign_groundwave_limits(pairs, nominal_mv_m, ratio, np.full(len(pairs.studied), HIGHEST_POWER_W))
    calculation = LimitCalculation(
        edge.power_w, edge.point, edge.level_mv_m / ratio, ratio, edge.level_mv_m, curve=BY_GROUNDWAVE
    )
    return build_limits(pairs, Rule.foreign_adjacent, calculation, groundwave_mv_m=nominal_mv_m)


class TreatyLimits(NamedTuple):
    class_a: list[Limits]  # co-channel
    others: list[Limits]


@memoized
def _cached_limits(
    channel: Channel, studied_rows: tuple[int, ...], rules: Foreign, method: RssMethod
) -> TreatyLimits:
    studied = np.array(studied_rows)
    limits = TreatyLimits([], [])
    for pairs, protection in co_channel_protections(channel, studied, rules, method):
        if protection.rule == Rule.foreign_class_a:
            limits.class_a.append(_as_limits(pairs, protection))
        else:
            limits.others.append(_as_limits(pairs, protection))
    for other in channel.neighbors(-20, -10, 10, 20):
        pairs = Pairs(channel, studied, other, other.foreign_rows("night", method.screen.merge_within_km))
        if pairs:
            limits.others.append(_adjacent_channel_limits(pairs, _class_a_scale(rules)))
    return limits


def treaty_limits(channel: Channel, studied: Array, scenario: Scenario) -> TreatyLimits:
    """Return the night power limits that foreign stations set on the studied rows."""
    return _cached_limits(channel, tuple(studied.tolist()), scenario.foreign, foreign_method(scenario))
