"""The night protections N1 to N6, each as limits on the stations of one channel.

Every function is keyed by just the settings that it reads, so scenarios that agree on them share its work.
"""

from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.contours import enclosed, groundwave_radii_km
from am_engine.geodesy import destinations
from am_engine.groundwave import RADIALS
from am_engine.overlap import touching_powers
from am_engine.rss import largest_harmless_signal
from am_engine.scenario import Scenario
from am_engine.skywave import permitted_powers_w, tightest_points
from am_engine.stations import LOCAL_CHANNELS_KHZ
from am_engine.studies.common.areas import GROUNDWAVE_WITH_SKYWAVE_MV_M, protected_area
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.interference import (
    RssMethod,
    class_a_method,
    class_b_method,
    coverage_method,
    foreign_method,
    nif_mv_m,
    rss_without,
    signals_at,
    site_signals,
)
from am_engine.studies.night.limits import Limits, Rule, limits_from

# The Class A limit is reported uncapped, so its groundwave is followed this far up.
_UNCAPPED_W = 1e8
_CONTOUR_POINTS = 36

Rows = tuple[int, ...]


class Protected(NamedTuple):
    """Some operations on the channel this far from the studied one."""

    offset_khz: int
    rows: Rows


class Contour(NamedTuple):
    """A protected groundwave contour: this level, or the station's NIF by `method` if that is higher."""

    level_mv_m: float
    method: RssMethod | None = None


class NightLimits(NamedTuple):
    class_a: list[Limits]  # co-channel US Class A
    domestic: list[Limits]
    foreign: list[Limits]


@shared
def protected_class(channel: Channel, offset_khz: int, group: str) -> Protected:
    """The US `mainland` Class A, `alaska` Class A, all Class `A`, or Class `B` stations protected at night."""
    other = channel.neighbour(offset_khz)
    if other is None or other.frequency_khz in LOCAL_CHANNELS_KHZ:
        return Protected(offset_khz, ())
    rows = other.us_rows("night", "B" if group == "B" else "A")
    if group in ("mainland", "alaska"):
        rows = rows[other.in_alaska[rows] == (group == "alaska")]
    return Protected(offset_khz, tuple(rows.tolist()))


@shared
def protected_foreign(channel: Channel, class_a: bool, merge_within_km: float) -> Protected:
    rows = channel.foreign_rows("night", merge_within_km)
    return Protected(0, tuple(rows[(channel.station_class[rows] == "A") == class_a].tolist()))


def _unpack(channel: Channel, studied: Rows, protected: Protected) -> tuple[Array, Channel, Array]:
    return np.array(studied, np.int64), channel.neighbours(protected.offset_khz)[0], np.array(protected.rows)


@shared
def single_signal(
    channel: Channel,
    studied: Rows,
    protected: Protected,
    rule: Rule,
    kind: str,
    contour: Contour,
    ratio: float,
) -> Limits:
    """N1, N4 and N6: the 10% skywave may not pass the nominal level / ratio on the edge of the protected area."""
    rows, other, others = _unpack(channel, studied, protected)
    allowed_mv_m, levels_mv_m = (
        contour.level_mv_m / ratio,
        np.full((len(rows), len(others)), float(contour.level_mv_m)),
    )
    if contour.method:
        signals = site_signals(other, protected.rows, contour.method)
        levels_mv_m = np.maximum(
            levels_mv_m, rss_without(signals, channel.facility_id[rows], contour.method)[0]
        )
    powers_w, points = np.empty(levels_mv_m.shape), np.empty((*levels_mv_m.shape, 3))
    targets: list[tuple[Array, Array | float]] = []
    for k, row in enumerate(protected.rows):
        for level_mv_m in sorted(set(levels_mv_m[:, k].tolist())):
            area, is_alike = protected_area(other, row, kind, level_mv_m), levels_mv_m[:, k] == level_mv_m
            powers_w[is_alike, k], where = tightest_points(
                channel.emitters, rows[is_alike], area.edge, allowed_mv_m
            )
            points[is_alike, k] = area.edge[where]
            targets.append((area.edge, np.where(is_alike, allowed_mv_m, np.inf)[:, None]))
            if other.is_us[row]:
                inside = is_alike & enclosed(other.emitters.frames, row, area.radii_km, channel.sites[rows])
                powers_w[inside, k], points[inside, k] = 0, channel.sites[rows[inside]]
    return limits_from(
        other, others, powers_w, powers_w, keep_all=rule == Rule.class_a_single_signal, skywave_targets=targets,
        rule=rule, point=points, allowed_mv_m=allowed_mv_m, ratio=ratio, contour_mv_m=levels_mv_m,
    )  # fmt: skip


def _contour_points(other: Channel, others: Array, levels_mv_m: Array) -> Array:
    groundwaves, every = other.groundwaves(others), RADIALS // _CONTOUR_POINTS
    azimuths_deg = np.arange(_CONTOUR_POINTS) * 360 / _CONTOUR_POINTS
    rings = []
    for row, level_mv_m in zip(others, levels_mv_m, strict=True):
        radii_km = groundwave_radii_km(groundwaves, row, other.emitters.power_kw[row], level_mv_m)
        ring = destinations(other.emitters.frames[row], azimuths_deg, radii_km[::every])
        rings.append(np.where(other.band.ground.on_us_land(ring)[:, None], ring, other.sites[row]))
    return np.concatenate(rings)


def allowed_contribution_mv_m(
    rss_mv_m: Array, smallest_mv_m: Array, method: RssMethod, floor_mv_m: float
) -> Array:
    return np.maximum(largest_harmless_signal(rss_mv_m, smallest_mv_m, method.exclusion), floor_mv_m)


@shared
def by_rss(
    channel: Channel, studied: Rows, protected: Protected, rule: Rule,
    method: RssMethod, floor_mv_m: float, along: Contour | None,
) -> Limits:  # fmt: skip
    """N2 and N6: the new contribution may reach max(min(x · RSS, smallest included), floor)."""
    rows, other, others = _unpack(channel, studied, protected)
    cases = (method, method.counting_unknown_patterns)
    if along is None:
        points, signals = other.sites[others], [site_signals(other, protected.rows, case) for case in cases]
    else:
        levels_mv_m = np.maximum(nif_mv_m(other, protected.rows, along.method or method), along.level_mv_m)
        points = _contour_points(other, others, levels_mv_m)
        signals = [signals_at(other, others.repeat(_CONTOUR_POINTS), points, case) for case in cases]
    sums = np.array([rss_without(each, channel.facility_id[rows], method) for each in signals])
    ratio = method.first_adjacent_ratio if protected.offset_khz else method.co_channel_ratio
    allowed_mv_m = allowed_contribution_mv_m(sums[:, 0], sums[:, 1], method, floor_mv_m) / ratio
    owners = other.facility_id[others].repeat(len(points) // len(others))
    allowed_mv_m[:, channel.facility_id[rows, None] == owners] = np.inf
    powers_w = permitted_powers_w(channel.emitters, rows, points, allowed_mv_m)
    # Each protected station is represented by its tightest point.
    by_point = powers_w.reshape(2, len(rows), len(others), -1)
    where = by_point[0].argmin(axis=2) + np.arange(len(others)) * by_point.shape[3]
    low_w, high_w = by_point.min(axis=3)
    station = np.arange(len(rows))[:, None]
    rss, smallest, basis = sums[0][:, station, where]
    return limits_from(
        other, others, low_w, high_w, keep_all=rule == Rule.class_a_rss, rss_method=method.name,
        rule=rule, point=points[where], allowed_mv_m=allowed_mv_m[0, station, where], ratio=ratio,
        rss_mv_m=rss, smallest_mv_m=smallest, rss_basis=basis, skywave_targets=[(points, allowed_mv_m[0])],
    )  # fmt: skip


@shared
def by_groundwave(
    channel: Channel, studied: Rows, protected: Protected, contour: Contour, ratio: float
) -> Limits:
    """N5: the groundwave must meet the ratio at the protected night groundwave contour."""
    rows, other, others = _unpack(channel, studied, protected)
    uncapped = protected.offset_khz == 0 and other.station_class[others[0]] == "A"
    ceiling_w = np.full(len(rows), _UNCAPPED_W) if uncapped else 2 * licensed_cap_w(channel)[rows]

    def touch(nif: Array | float, wanted: Array) -> tuple[Array, Array, Array]:
        levels_mv_m = np.maximum(nif, np.full(wanted.shape, contour.level_mv_m))
        return levels_mv_m, *touching_powers(
            channel.groundwaves(rows), rows, levels_mv_m / ratio * wanted, ceiling_w,
            other.groundwaves(others), others, levels_mv_m, channel.band.ground.us, True,
        )  # fmt: skip

    def sums(method: RssMethod) -> Array:
        return rss_without(site_signals(other, protected.rows, method), channel.facility_id[rows], method)

    nif, _, basis = sums(contour.method) if contour.method else (0.0, 0.0, 0)
    levels_mv_m, powers_w, points = touch(nif, channel.facility_id[rows, None] != other.facility_id[others])
    high_w = powers_w
    if contour.method:
        high_w = touch(sums(contour.method.counting_unknown_patterns)[0], np.isfinite(powers_w))[1]
    return limits_from(
        other, others, powers_w, high_w, keep_all=False, rss_method=contour.method.name if contour.method else None,
        rule=Rule.groundwave, point=points, allowed_mv_m=levels_mv_m / ratio, ratio=ratio,
        contour_mv_m=levels_mv_m, rss_mv_m=nif if contour.method else np.nan, rss_basis=basis,
    )  # fmt: skip


@shared
def licensed_cap_w(channel: Channel) -> Array:
    return np.maximum(channel.licensed_w("day"), channel.licensed_w("night"))


def class_a_contour(scenario: Scenario, in_alaska: bool) -> tuple[str, Contour]:
    """The kind of a US Class A's protected night contour, and its level."""
    rules = scenario.class_a
    if in_alaska:
        return rules.alaska_night_contour, Contour(rules.alaska_night_contour_mv_m)
    if rules.night_method == "single_signal":
        return rules.night_contour, Contour(rules.night_contour_mv_m)
    return "groundwave", Contour(rules.night_contour_mv_m, class_a_method(scenario))


def co_channel_class_a(channel: Channel, studied: Rows, scenario: Scenario) -> list[Limits]:
    rules, limits = scenario.class_a, []
    for group in ("mainland", "alaska"):
        protected = protected_class(channel, 0, group)
        if not protected.rows:
            continue
        kind, contour = class_a_contour(scenario, group == "alaska")
        if rules.night_method == "rss" and contour.method:
            along = contour if rules.rss_at == "contour" else None
            limits.append(
                by_rss(
                    channel, studied, protected, Rule.class_a_rss, contour.method, contour.level_mv_m, along
                )
            )
        else:
            rule = Rule.class_a_single_signal
            limits.append(
                single_signal(channel, studied, protected, rule, kind, contour, rules.co_channel_ratio)
            )
        if kind == "skywave":
            contour = Contour(GROUNDWAVE_WITH_SKYWAVE_MV_M)
        limits.append(by_groundwave(channel, studied, protected, contour, rules.co_channel_ratio))
    return limits


def _adjacent_class_a(channel: Channel, studied: Rows, scenario: Scenario) -> list[Limits]:
    level_mv_m, ratio = scenario.class_a.first_adjacent_contour_mv_m, scenario.class_a.first_adjacent_ratio
    limits = []
    for offset_khz in (-10, 10):
        if (protected := protected_class(channel, offset_khz, "A")).rows:
            limits += [
                single_signal(
                    channel,
                    studied,
                    protected,
                    Rule.class_a_adjacent,
                    "groundwave",
                    Contour(level_mv_m),
                    ratio,
                ),
                by_groundwave(channel, studied, protected, Contour(level_mv_m), ratio),
            ]
    return limits


def _class_b(channel: Channel, studied: Rows, scenario: Scenario) -> list[Limits]:
    rules, limits = scenario.rss, []
    method = class_b_method(scenario, rules.protection_exclusion_pct)
    contour = Contour(rules.contour_mv_m, coverage_method(scenario))
    along = contour if rules.rss_at == "contour" else None
    for offset_khz in (0, -10, 10):
        if not (protected := protected_class(channel, offset_khz, "B")).rows:
            continue
        if offset_khz == 0 or rules.counts_first_adjacent:
            limits.append(
                by_rss(channel, studied, protected, Rule.class_b_rss, method, rules.floor_mv_m, along)
            )
        ratio = rules.first_adjacent_ratio if offset_khz else rules.co_channel_ratio
        limits.append(by_groundwave(channel, studied, protected, contour, ratio))
    return limits


def foreign_estimate(channel: Channel, studied: Rows, scenario: Scenario) -> list[Limits]:
    rules, merge_km, limits = scenario.foreign, scenario.interferers.merge_within_km, []
    if (protected := protected_foreign(channel, True, merge_km)).rows:
        level_mv_m, ratio = rules.class_a_contour_mv_m, rules.co_channel_ratio
        limits.append(
            single_signal(
                channel, studied, protected, Rule.foreign_class_a, "skywave", Contour(level_mv_m), ratio
            )
        )
    if (protected := protected_foreign(channel, False, merge_km)).rows:
        method = foreign_method(scenario)
        limits.append(by_rss(channel, studied, protected, Rule.foreign_rss, method, rules.floor_mv_m, None))
    return limits


def night_limits(channel: Channel, studied: Rows, scenario: Scenario) -> NightLimits:
    """Every protection that the studied rows owe at night. Nothing is prescribed on a local channel."""
    if channel.frequency_khz in LOCAL_CHANNELS_KHZ:
        return NightLimits([], [], [])
    return NightLimits(
        co_channel_class_a(channel, studied, scenario),
        _adjacent_class_a(channel, studied, scenario) + _class_b(channel, studied, scenario),
        foreign_estimate(channel, studied, scenario),
    )
