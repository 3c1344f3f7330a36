"""The three tests of nighttime interference in 47 CFR §73.182. `protections` decides which applies to each station.

Each test takes only the settings that it uses, so scenarios that agree on those settings share its cached result.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.rss import ExistingRss, max_new_signal_mv_m
from am_engine.physics.skywave import SkywaveTarget
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import memoized
from am_engine.studies.common.interference import RssMethod, nif_mv_m, rss_at_points, rss_at_sites
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.night import fields
from am_engine.studies.night.limits import (
    BY_GROUNDWAVE,
    HIGHEST_POWER_W,
    LimitCalculation,
    Limits,
    build_limits,
)

# The limit toward a co-channel Class A station is reported even above 50 kW, so its groundwave limit is searched up
# to this power.
_UNCAPPED_W = 1e8


class Contour(NamedTuple):
    """A protected `groundwave` or `skywave` contour. If `nif` is set, its level is raised to the station's NIF level."""

    kind: str
    level_mv_m: float
    nif: RssMethod | None = None


class RssProtection(NamedTuple):
    """The RSS protection of a station. The RSS is calculated along `contour`, or at the site if that is None."""

    method: RssMethod
    floor_mv_m: float
    contour: Contour | None = None


def _protected_levels_mv_m(pairs: Pairs, level_mv_m: float, nif: RssMethod | None) -> Array:
    """Return the level of the protected contour for each pair.

    §73.182(b): a station that interference already limits to a higher contour than the normal one for its class is
    protected only to that higher contour.
    """
    nominal_mv_m = np.full(pairs.shape, float(level_mv_m))
    return np.maximum(nominal_mv_m, rss_at_sites(pairs, nif).rss_mv_m) if nif else nominal_mv_m


def allowed_contribution_mv_m(existing: ExistingRss, protection: RssProtection) -> Array:
    """Return the maximum contribution that a new signal may make to an RSS, in mV/m.

    §73.182(k)(4): a signal does not increase the RSS if it is below the exclusion threshold and no greater than the
    smallest signal included. §73.182(q): a signal may always be as strong as the permissible interfering signal,
    which is `floor_mv_m`.
    """
    exclusion = protection.method.exclusion
    harmless_mv_m = max_new_signal_mv_m(existing.rss_mv_m, existing.smallest_mv_m, exclusion)
    return np.maximum(harmless_mv_m, protection.floor_mv_m)


@memoized
def single_signal_limits(pairs: Pairs, rule: Rule, contour: Contour, ratio: float) -> Limits:
    """§73.182(l): limit each station so that its 10% skywave, taken alone, does not interfere at a protected contour."""
    # (q): find the protected contour, and the permissible interfering signal there.
    levels_mv_m = _protected_levels_mv_m(pairs, contour.level_mv_m, contour.nif)
    allowed_mv_m = contour.level_mv_m / ratio

    # (l) and (o)(2): the 10% skywave may not exceed that signal anywhere on the contour.
    edge = fields.skywave_at_edges(pairs, contour.kind, levels_mv_m, allowed_mv_m)

    # A station inside the contour causes interference at its own site, at any power.
    power_w = np.where(edge.is_inside, 0.0, edge.power_w)
    point = np.where(edge.is_inside[..., None], pairs.channel.sites[pairs.studied, None], edge.point)

    calculation = LimitCalculation(power_w, point, allowed_mv_m, ratio, contour_mv_m=levels_mv_m)
    return build_limits(pairs, rule, calculation, targets=edge.targets)


@memoized
def rss_limits(pairs: Pairs, rule: Rule, protection: RssProtection) -> Limits:
    """§73.182(k): limit each station so that its 10% skywave does not increase a protected station's RSS."""
    method = protection.method
    contour = protection.contour
    # Interferers with unknown patterns are left out of the permitted power, and counted in its high estimate.
    high_method = method.counting_unknown_patterns

    # (k)(2): calculate the RSS of the existing stations, at the site or along the protected contour.
    if contour is None:
        points = pairs.other.sites[pairs.protected]
        existing = rss_at_sites(pairs, method)
        existing_high = rss_at_sites(pairs, high_method)
    else:
        nifs_mv_m = nif_mv_m(pairs.other, tuple(pairs.protected.tolist()), contour.nif or method)
        points = fields.contour_points(pairs, np.maximum(nifs_mv_m, contour.level_mv_m))
        existing = rss_at_points(pairs, points, method)
        existing_high = rss_at_points(pairs, points, high_method)

    # (k)(4) and (r): the allowed field is the allowed contribution divided by the protection ratio.
    ratio = method.ratio(pairs.is_co_channel)
    allowed_mv_m = fields.skip_own_points(pairs, allowed_contribution_mv_m(existing, protection) / ratio)
    high_mv_m = fields.skip_own_points(pairs, allowed_contribution_mv_m(existing_high, protection) / ratio)

    # (o)(2): find the lowest power at which the 10% skywave reaches that field at any of the points.
    target = SkywaveTarget(points, allowed_mv_m)
    limits = fields.skywave_at_points(pairs, target, high_mv_m)

    calculation = LimitCalculation(
        power_w=limits.power_w,
        point=points[limits.point_index],
        allowed_mv_m=limits.at_limiting_point(allowed_mv_m),
        ratio=ratio,
        rss_mv_m=limits.at_limiting_point(existing.rss_mv_m),
        smallest_mv_m=limits.at_limiting_point(existing.smallest_mv_m),
        rss_basis=limits.at_limiting_point(existing.basis),
    )
    built = build_limits(pairs, rule, calculation, high_w=limits.high_w, method=method, targets=[target])
    return built._replace(floor_mv_m=protection.floor_mv_m)


@memoized
def groundwave_limits(pairs: Pairs, contour: Contour, ratio: float) -> Limits:
    """§73.182(n) and (r): limit each station so that its groundwave does not interfere at a protected night contour."""
    is_uncapped = pairs.is_co_channel and pairs.other.station_class[pairs.protected[0]] == "A"
    ceiling_w = np.full(len(pairs.studied), _UNCAPPED_W if is_uncapped else HIGHEST_POWER_W)

    # (q) and (r): find the protected contour, and the undesired groundwave that the ratio allows there.
    levels_mv_m = _protected_levels_mv_m(pairs, contour.level_mv_m, contour.nif)
    allowed_mv_m = levels_mv_m / ratio

    # (n): find the power at which the groundwave reaches that field on the contour. Multiplying by the mask sets the
    # field to 0 where a station is paired with itself, which skips that pair.
    limits = fields.groundwave_at_edges(pairs, levels_mv_m, allowed_mv_m * pairs.are_two_stations, ceiling_w)
    calculation = LimitCalculation(
        limits.power_w, limits.point, allowed_mv_m, ratio, levels_mv_m, curve=BY_GROUNDWAVE
    )
    if contour.nif is None:
        return build_limits(pairs, Rule.groundwave, calculation, groundwave_mv_m=levels_mv_m)

    # For the high estimate, count interferers with unknown patterns. That raises the NIF level and shrinks the
    # contour.
    high_mv_m = _protected_levels_mv_m(pairs, contour.level_mv_m, contour.nif.counting_unknown_patterns)
    is_limited = np.isfinite(limits.power_w)
    high_limits = fields.groundwave_at_edges(pairs, high_mv_m, high_mv_m / ratio * is_limited, ceiling_w)

    nif = rss_at_sites(pairs, contour.nif)
    calculation = calculation._replace(rss_mv_m=nif.rss_mv_m, rss_basis=nif.basis)
    return build_limits(
        pairs,
        Rule.groundwave,
        calculation,
        high_w=high_limits.power_w,
        method=contour.nif,
        groundwave_mv_m=levels_mv_m,
    )
