"""What a Class D station must protect before sunrise and after sunset (47 CFR §73.99(f)), at given times."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.contours import enclosed
from am_engine.diurnal import factor_table, twilight_powers
from am_engine.scenario import Scenario
from am_engine.stations import Basis
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import (
    RssMethod,
    foreign_method,
    nif_mv_m,
    rss_without,
    site_signals,
)
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.night.limits import ONE_DB, RULE_NAMES, Rule
from am_engine.studies.night.rules import allowed_contribution_mv_m, protected_class, protected_foreign
from am_engine.sun import event_table

CAP_W = 500.0
CLASS_A_MV_M, _RATIO = 0.5, 20.0
TWILIGHT_RULES = (*RULE_NAMES, "minimum_power", "not_eligible", "no_period")

# A limit has these quantities along its first axis, each by station, month and slot.
POWER, FACILITY, FACTOR, NIGHT_POWER, RULE, BASIS = range(6)


class Target(NamedTuple):
    """Points to protect, the row that each belongs to, and by station and point the field allowed and its basis."""

    rule: Rule
    points: Array
    owners: Array
    allowed_mv_m: Array
    basis: Array


def _at_contour(
    channel: Channel,
    rows: Array,
    row: int,
    rule: Rule,
    kind: str,
    level_mv_m: float,
    allowed_mv_m: float,
    applies: Array,
) -> Target:
    area = protected_area(channel, row, kind, level_mv_m)
    inside = enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[rows]) & channel.is_us[row]
    allowed = np.where(applies, np.where(inside, 0.0, allowed_mv_m), np.inf)
    allowed = allowed[:, None].repeat(len(area.edge), axis=1)
    return Target(
        rule,
        area.edge,
        np.full(len(area.edge), row),
        allowed,
        np.broadcast_to(channel.basis[row], allowed.shape),
    )


def _by_rss(
    channel: Channel,
    rows: Array,
    protected: tuple[int, ...],
    rule: Rule,
    method: RssMethod,
    floor_mv_m: float,
    applies: Array,
) -> Target:
    cases = (method, method.counting_unknown_patterns)
    sums = np.array(
        [rss_without(site_signals(channel, protected, c), channel.facility_id[rows], method) for c in cases]
    )
    allowed, high = (
        allowed_contribution_mv_m(sums[:, 0], sums[:, 1], method, floor_mv_m) / method.co_channel_ratio
    )
    basis = np.where(
        high**2 > ONE_DB * allowed**2, Basis.assumed_pattern, sums[0, 2].clip(channel.basis[list(protected)])
    )
    return Target(
        rule,
        channel.sites[list(protected)],
        np.array(protected),
        np.where(applies[:, None], allowed, np.inf),
        basis,
    )


def _class_a_method(scenario: Scenario) -> RssMethod:
    return RssMethod(50, _RATIO, 0, scenario.interferers)


def foreign_targets(channel: Channel, rows: Array, scenario: Scenario) -> Iterator[Target]:
    """(f)(2) and (f)(4), and foreign Class A stations, all by the estimate used at night."""
    rules, merge_km, everyone = (
        scenario.foreign,
        scenario.interferers.merge_within_km,
        np.ones(len(rows), bool),
    )
    level_mv_m = rules.class_a_contour_mv_m
    for row in protected_foreign(channel, True, merge_km).rows:
        yield _at_contour(
            channel,
            rows,
            row,
            Rule.foreign_class_a,
            "skywave",
            level_mv_m,
            level_mv_m / rules.co_channel_ratio,
            everyone,
        )
    if protected := protected_foreign(channel, False, merge_km).rows:
        yield _by_rss(
            channel, rows, protected, Rule.foreign_rss, foreign_method(scenario), rules.floor_mv_m, everyone
        )


def class_b_targets(channel: Channel, rows: Array, scenario: Scenario) -> Iterator[Target]:
    """(f)(2), (f)(5) and (f)(7): after sunset only."""
    rules = scenario.twilight
    if protected := protected_class(channel, 0, "B").rows:
        method = RssMethod(rules.class_b_exclusion_pct, _RATIO, 0, scenario.interferers)
        yield _by_rss(
            channel,
            rows,
            protected,
            Rule.class_b_rss,
            method,
            rules.class_b_floor_mv_m,
            np.ones(len(rows), bool),
        )


def class_a_target(
    channel: Channel, rows: Array, row: int, scenario: Scenario, applies: Array, kind: str = "skywave"
) -> Target:
    """(f)(1); with the groundwave contour, (c)(1)."""
    if scenario.twilight.class_a_protection == "rss":
        return _by_rss(
            channel, rows, (row,), Rule.class_a_rss, _class_a_method(scenario), CLASS_A_MV_M, applies
        )
    return _at_contour(
        channel, rows, row, Rule.class_a_single_signal, kind, CLASS_A_MV_M, CLASS_A_MV_M / _RATIO, applies
    )


def postsunset_class_a_target(
    channel: Channel, rows: Array, row: int, scenario: Scenario, applies: Array
) -> Target:
    """(f)(3): 0.025 mV/m at the 0.1 mV/m day contour, or as proposed at the 0.5 mV/m or NIF night contour."""
    if scenario.twilight.class_a_protection == "rss":
        level_mv_m = max(CLASS_A_MV_M, float(nif_mv_m(channel, (row,), _class_a_method(scenario))[0]))
    else:
        by_day = np.flatnonzero((channel.facility_id == channel.facility_id[row]) & (channel.period == "day"))
        row, level_mv_m = int(by_day[0]) if len(by_day) else row, 0.1
    return _at_contour(
        channel,
        rows,
        row,
        Rule.class_a_single_signal,
        "groundwave",
        level_mv_m,
        CLASS_A_MV_M / _RATIO,
        applies,
    )


def unlimited(shape: tuple[int, ...], power_w: Array | float = np.inf, rule: str = "power_cap") -> Array:
    limit = np.zeros((6, *shape))
    limit[POWER], limit[FACILITY], limit[RULE] = power_w, NOBODY, TWILIGHT_RULES.index(rule)
    limit[FACTOR] = limit[NIGHT_POWER] = np.nan
    return limit


def tighter(first: Array, second: Array) -> Array:
    return np.where(second[POWER] < first[POWER], second, first)


def tightest(
    channel: Channel, rows: Array, targets: Iterable[Target], period: str, times_utc_h: Array
) -> Array:
    """The least limit that the targets set at each time."""
    events = event_table("sunrise" if period == "presunrise" else "sunset")
    factors, best = factor_table(period, channel.frequency_khz), unlimited(times_utc_h.shape)
    for target in targets:
        power_w, point, factor, night_w = twilight_powers(
            channel.emitters,
            rows,
            target.points,
            target.allowed_mv_m,
            np.ascontiguousarray(times_utc_h),
            events,
            factors,
            CAP_W,
        )
        point = np.where(np.isfinite(point), point, 0).astype(np.int64)
        owner, rule = channel.facility_id[target.owners[point]], np.full(point.shape, target.rule)
        basis = target.basis[np.arange(len(rows))[:, None, None], point]
        best = tighter(best, np.array([power_w, owner, factor, night_w, rule, basis]))
    return best
