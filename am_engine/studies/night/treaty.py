"""Night protection of foreign stations: the Region 2 agreement, Annex 2, as 47 CFR §73.28(b)(1) requires.

The agreements with Canada and Mexico, and NARBA, were not available; this method stands in for them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from am_engine.physics.region2 import ADJACENT_RATIOS, TEN_PERCENT_COUNTRIES, nominal_levels
from am_engine.physics.rss import Existing, largest_harmless_signal
from am_engine.physics.skywave import REGION_2_10, REGION_2_50, SkywaveTarget
from am_engine.physics.stations import NEIGHBOURS
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Foreign, Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.abroad import Edge, groundwave_abroad, night_edge, nominal_of
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.interference import RssMethod, foreign_method, rss_at_points, rss_at_sites
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.night import fields
from am_engine.studies.night.limits import BY_GROUNDWAVE, HIGHEST_POWER_W, Limits, Working, limits_from


class Owed(NamedTuple):
    """What some foreign stations are owed at night. The arrays are by studied station and point."""

    rule: Rule
    target: SkywaveTarget
    level_mv_m: Array
    ratio: float
    method: RssMethod | None = None
    existing: Existing | None = None
    high_mv_m: Array | None = None  # the field allowed with interferers of unknown pattern counted


def _curve(pairs: Pairs) -> int:
    """4.5: a US signal is taken for 10% of the time in North America, and for 50% elsewhere."""
    return REGION_2_10 if pairs.other.country[pairs.protected[0]] in TEN_PERCENT_COUNTRIES else REGION_2_50


def allowed_contribution_mv_m(existing: Existing, nominal_mv_m: Array, exclusion: float) -> Array:
    """The most that a new signal may contribute to a foreign station's RSS, in mV/m.

    4.7: it is harmless if it is under both half the RSS and the smallest signal included, or if the RSS with it
    stays under the nominal level.
    """
    harmless_mv_m = largest_harmless_signal(existing.rss_mv_m, existing.smallest_mv_m, exclusion)
    return np.maximum(harmless_mv_m, np.sqrt(np.maximum(nominal_mv_m**2 - existing.rss_mv_m**2, 0)))


def _by_rss(pairs: Pairs, rule: Rule, edge: Edge, method: RssMethod, sums: list[Existing]) -> Owed:
    existing, ratio = sums[0], method.co_channel_ratio
    allowed_mv_m, high_mv_m = (
        allowed_contribution_mv_m(each, edge.level_mv_m, method.exclusion) / ratio for each in sums
    )
    target = SkywaveTarget(edge.points, allowed_mv_m, _curve(pairs))
    levels_mv_m = np.broadcast_to(edge.level_mv_m, allowed_mv_m.shape)
    return Owed(rule, target, levels_mv_m, ratio, method, existing, high_mv_m)


@shared
def _neighbouring_class_a(pairs: Pairs, scale: float, ratio: float) -> Owed:
    """4.10.2.2, in Canada and Mexico: one signal at a time may not pass the protected level over the ratio."""
    (row,) = pairs.protected.tolist()
    edge = night_edge(pairs.other, row, scale * nominal_of(pairs.other, row).night_mv_m)
    levels_mv_m = np.tile(edge.level_mv_m, (len(pairs.studied), 1))
    target = SkywaveTarget(edge.points, levels_mv_m / ratio, _curve(pairs))
    return Owed(Rule.foreign_class_a, target, levels_mv_m, ratio)


@shared
def _other_class_a(pairs: Pairs, scale: float, method: RssMethod) -> Owed:
    """4.10.2.2, elsewhere: by RSS at each point of the edge, with the level protected there as the nominal one."""
    (row,) = pairs.protected.tolist()
    edge = night_edge(pairs.other, row, scale * nominal_of(pairs.other, row).night_mv_m)
    sums = [rss_at_points(pairs, edge.points, each) for each in (method, method.counting_unknown_patterns)]
    return _by_rss(pairs, Rule.foreign_class_a, edge, method, sums)


@shared
def _class_b_and_c(pairs: Pairs, scale: float, method: RssMethod) -> Owed:
    """4.10.2.3: by RSS at the site."""
    nominal_mv_m = np.array(
        [scale * nominal_of(pairs.other, row).night_mv_m for row in pairs.protected.tolist()]
    )
    sums = [rss_at_sites(pairs, each) for each in (method, method.counting_unknown_patterns)]
    return _by_rss(
        pairs, Rule.foreign_rss, Edge(pairs.other.sites[pairs.protected], nominal_mv_m), method, sums
    )


def _class_a_scale(rules: Foreign) -> float:
    return rules.class_a_contour_mv_m / nominal_levels("A", 1).night_mv_m


def co_channel_owed(
    channel: Channel, studied: Array, rules: Foreign, method: RssMethod
) -> Iterator[tuple[Pairs, Owed]]:
    """Every co-channel foreign station's protection from skywave. The twilight study owes the same."""
    other = channel.as_licensed
    rows = other.foreign_rows("night", method.screen.merge_within_km)
    is_class_a = other.station_class[rows] == "A"
    for row in rows[is_class_a]:
        pairs = Pairs(channel, studied, other, np.array([row]))
        if other.country[row] in NEIGHBOURS:
            yield pairs, _neighbouring_class_a(pairs, _class_a_scale(rules), method.co_channel_ratio)
        else:
            yield pairs, _other_class_a(pairs, _class_a_scale(rules), method)
    scale = 2 * rules.floor_mv_m / nominal_levels("B", 1).night_mv_m
    is_north = np.isin(other.country[rows], list(TEN_PERCENT_COUNTRIES))
    for alike in (is_north, ~is_north):
        if pairs := Pairs(channel, studied, other, rows[~is_class_a & alike]):
            yield pairs, _class_b_and_c(pairs, scale, method)


def _as_limits(pairs: Pairs, owed: Owed) -> Limits:
    target, existing = owed.target, owed.existing
    found = fields.skywave_at_points(
        pairs, target, target.allowed_mv_m if owed.high_mv_m is None else owed.high_mv_m
    )
    working = Working(
        power_w=found.power_w,
        point=target.points[found.tightest],
        allowed_mv_m=found.pick(target.allowed_mv_m),
        ratio=owed.ratio,
        contour_mv_m=found.pick(owed.level_mv_m),
        curve=target.curve,
    )
    if existing is not None:
        working = working._replace(
            rss_mv_m=found.pick(existing.rss_mv_m),
            smallest_mv_m=found.pick(existing.smallest_mv_m),
            rss_basis=found.pick(existing.basis),
        )
    return limits_from(pairs, owed.rule, working, high_w=found.high_w, method=owed.method, targets=[target])


@shared
def _adjacent(pairs: Pairs, class_a_scale: float) -> Limits:
    """4.10.3: groundwave only, one signal at a time, at a Class A's night level or the day level of another."""
    other, ratio = pairs.other, ADJACENT_RATIOS[abs(pairs.other.frequency_khz - pairs.channel.frequency_khz)]
    levels = [nominal_of(other, row) for row in pairs.protected.tolist()]
    nominal_mv_m = np.where(
        other.station_class[pairs.protected] == "A",
        [class_a_scale * level.night_mv_m for level in levels],
        [level.day_mv_m for level in levels],
    )
    edge = groundwave_abroad(pairs, nominal_mv_m, ratio, np.full(len(pairs.studied), HIGHEST_POWER_W))
    working = Working(
        edge.power_w, edge.point, edge.level_mv_m / ratio, ratio, edge.level_mv_m, curve=BY_GROUNDWAVE
    )
    return limits_from(pairs, Rule.foreign_adjacent, working, groundwave_mv_m=nominal_mv_m)


class TreatyLimits(NamedTuple):
    class_a: list[Limits]  # co-channel
    others: list[Limits]


@shared
def _limits(
    channel: Channel, studied_rows: tuple[int, ...], rules: Foreign, method: RssMethod
) -> TreatyLimits:
    studied, limits = np.array(studied_rows), TreatyLimits([], [])
    for pairs, owed in co_channel_owed(channel, studied, rules, method):
        (limits.class_a if owed.rule == Rule.foreign_class_a else limits.others).append(
            _as_limits(pairs, owed)
        )
    for other in channel.neighbours(-20, -10, 10, 20):
        if pairs := Pairs(
            channel, studied, other, other.foreign_rows("night", method.screen.merge_within_km)
        ):
            limits.others.append(_adjacent(pairs, _class_a_scale(rules)))
    return limits


def treaty_limits(channel: Channel, studied: Array, scenario: Scenario) -> TreatyLimits:
    """The watts that each foreign station allows the studied rows at night."""
    return _limits(channel, tuple(studied.tolist()), scenario.foreign, foreign_method(scenario))
