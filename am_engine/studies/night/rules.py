"""The three tests of night interference in 47 CFR §73.182. `protections` says who is owed which.

Each takes just the settings that it reads, so scenarios that agree on them share its work.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.rss import Existing, largest_harmless_signal
from am_engine.physics.skywave import SkywaveTarget
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import shared
from am_engine.studies.common.interference import RssMethod, nif_mv_m, rss_at_points, rss_at_sites
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.night import fields
from am_engine.studies.night.limits import BY_GROUNDWAVE, HIGHEST_POWER_W, Limits, Working, limits_from

# A co-channel Class A's limit is reported uncapped, so the groundwave toward it is followed this far up.
_UNCAPPED_W = 1e8


class Contour(NamedTuple):
    """A protected contour, `groundwave` or `skywave`. With a `nif` method it is drawn in to the station's NIF."""

    kind: str
    level_mv_m: float
    nif: RssMethod | None = None


class RssProtection(NamedTuple):
    """How a station is protected by RSS: at its site, or else `along` a contour."""

    method: RssMethod
    floor_mv_m: float
    along: Contour | None = None


def _protected_levels_mv_m(pairs: Pairs, level_mv_m: float, nif: RssMethod | None) -> Array:
    """§73.182(b): a station already limited to a higher contour than its class's is protected to that one."""
    nominal_mv_m = np.full(pairs.shape, float(level_mv_m))
    return np.maximum(nominal_mv_m, rss_at_sites(pairs, nif).rss_mv_m) if nif else nominal_mv_m


def allowed_contribution_mv_m(existing: Existing, protection: RssProtection) -> Array:
    """The most that a new signal may contribute to an RSS, in mV/m.

    §73.182(k)(4): it raises no RSS while it is under the exclusion and no greater than the smallest signal
    included. §73.182(q): it may always reach the permissible interfering signal, which is the floor.
    """
    exclusion = protection.method.exclusion
    harmless_mv_m = largest_harmless_signal(existing.rss_mv_m, existing.smallest_mv_m, exclusion)
    return np.maximum(harmless_mv_m, protection.floor_mv_m)


@shared
def single_signal(pairs: Pairs, rule: Rule, contour: Contour, ratio: float) -> Limits:
    """The watts that keep a station's 10% skywave, taken alone, off a protected contour: §73.182(l)."""
    # (q): the protected contour, and the permissible interfering signal there.
    levels_mv_m = _protected_levels_mv_m(pairs, contour.level_mv_m, contour.nif)
    allowed_mv_m = contour.level_mv_m / ratio

    # (l) and (o)(2): the 10% skywave may not pass that signal anywhere on the contour.
    edge = fields.skywave_at_edges(pairs, contour.kind, levels_mv_m, allowed_mv_m)

    # A station inside the contour interferes at any power, at its own site.
    power_w = np.where(edge.is_inside, 0.0, edge.power_w)
    point = np.where(edge.is_inside[..., None], pairs.channel.sites[pairs.studied, None], edge.point)

    working = Working(power_w, point, allowed_mv_m, ratio, contour_mv_m=levels_mv_m)
    return limits_from(pairs, rule, working, targets=edge.targets)


@shared
def by_rss(pairs: Pairs, rule: Rule, protection: RssProtection) -> Limits:
    """The watts that keep a station's 10% skywave from raising a protected station's RSS: §73.182(k)."""
    method, along = protection.method, protection.along
    # Interferers of unknown pattern are left out for the answer, and counted for its high estimate.
    readings = method, method.counting_unknown_patterns

    # (k)(2): the RSS of the existing stations, at the site or along the protected contour.
    if along is None:
        points = pairs.other.sites[pairs.protected]
        existing, high = (rss_at_sites(pairs, reading) for reading in readings)
    else:
        nifs_mv_m = nif_mv_m(pairs.other, tuple(pairs.protected.tolist()), along.nif or method)
        points = fields.contour_points(pairs, np.maximum(nifs_mv_m, along.level_mv_m))
        existing, high = (rss_at_points(pairs, points, reading) for reading in readings)

    # (k)(4) and (r): the contribution allowed, divided by the protection ratio, is the field allowed.
    ratio = method.ratio(pairs.is_co_channel)
    allowed_mv_m, high_mv_m = (
        fields.unless_its_own(pairs, allowed_contribution_mv_m(each, protection) / ratio)
        for each in (existing, high)
    )

    # (o)(2): the power at which the 10% skywave reaches that field, at the tightest point.
    target = SkywaveTarget(points, allowed_mv_m)
    found = fields.skywave_at_points(pairs, target, high_mv_m)

    working = Working(
        power_w=found.power_w,
        point=points[found.tightest],
        allowed_mv_m=found.pick(allowed_mv_m),
        ratio=ratio,
        rss_mv_m=found.pick(existing.rss_mv_m),
        smallest_mv_m=found.pick(existing.smallest_mv_m),
        rss_basis=found.pick(existing.basis),
    )
    return limits_from(pairs, rule, working, high_w=found.high_w, method=method, targets=[target])


@shared
def by_groundwave(pairs: Pairs, contour: Contour, ratio: float) -> Limits:
    """The watts that keep a station's groundwave off a protected night groundwave contour: §73.182(n), (r)."""
    is_uncapped = pairs.is_co_channel and pairs.other.station_class[pairs.protected[0]] == "A"
    ceiling_w = np.full(len(pairs.studied), _UNCAPPED_W if is_uncapped else HIGHEST_POWER_W)

    # (q) and (r): the protected contour, and the undesired groundwave that the ratio allows there.
    levels_mv_m = _protected_levels_mv_m(pairs, contour.level_mv_m, contour.nif)
    allowed_mv_m = levels_mv_m / ratio

    # (n): the power at which the groundwave reaches that field on the contour.
    touch = fields.groundwave_at_edges(pairs, levels_mv_m, allowed_mv_m * pairs.are_two_stations, ceiling_w)
    working = Working(touch.power_w, touch.point, allowed_mv_m, ratio, levels_mv_m, curve=BY_GROUNDWAVE)
    if contour.nif is None:
        return limits_from(pairs, Rule.groundwave, working, groundwave_mv_m=levels_mv_m)

    # The high estimate: counting interferers of unknown pattern raises the NIF, and draws the contour in.
    high_mv_m = _protected_levels_mv_m(pairs, contour.level_mv_m, contour.nif.counting_unknown_patterns)
    is_limited = np.isfinite(touch.power_w)
    high = fields.groundwave_at_edges(pairs, high_mv_m, high_mv_m / ratio * is_limited, ceiling_w)

    nif = rss_at_sites(pairs, contour.nif)
    working = working._replace(rss_mv_m=nif.rss_mv_m, rss_basis=nif.basis)
    return limits_from(
        pairs, Rule.groundwave, working, high_w=high.power_w, method=contour.nif, groundwave_mv_m=levels_mv_m
    )
