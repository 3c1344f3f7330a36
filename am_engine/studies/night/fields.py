"""Array calculations for the night rules: the protected points, and the power that produces a given field at them."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import enclosed, groundwave_radii_km
from am_engine.physics.geodesy import destinations
from am_engine.physics.groundwave import RADIALS
from am_engine.physics.overlap import ContourContact, OverlapSide, touching_powers
from am_engine.physics.skywave import SkywaveTarget, find_limiting_points, permitted_powers_w
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.pairs import Pairs

_CONTOUR_POINTS = 36


class SkywaveEdgeLimits(NamedTuple):
    """The limits at the edges of protected areas.

    For each pair of stations, the arrays hold the maximum power, the point that limits it, and whether the studied
    station is inside the protected area.
    """

    power_w: Array
    point: Array
    is_inside: Array
    targets: list[SkywaveTarget]


class SkywavePointLimits(NamedTuple):
    """For each pair of stations: the maximum power, its high estimate, and the index of the point that limits it."""

    power_w: Array
    high_w: Array
    point_index: Array

    def at_limiting_point(self, values: Array) -> Array:
        """Select each pair's value at its limiting point, from an array indexed by studied station and point."""
        return np.take_along_axis(values, self.point_index, axis=1)


def skywave_at_edges(pairs: Pairs, kind: str, levels_mv_m: Array, allowed_mv_m: float) -> SkywaveEdgeLimits:
    """Return the maximum power whose 10% skywave stays within `allowed_mv_m` along the edge of each protected area."""
    channel = pairs.channel
    other = pairs.other
    limits = SkywaveEdgeLimits(
        np.empty(pairs.shape), np.empty((*pairs.shape, 3)), np.zeros(pairs.shape, bool), []
    )
    for k, row in enumerate(pairs.protected.tolist()):
        # A NIF contour has a different level for the few studied stations whose own signal contributes to that NIF.
        for level_mv_m in sorted(set(levels_mv_m[:, k].tolist())):
            area = protected_area(other, row, kind, level_mv_m)
            has_level = levels_mv_m[:, k] == level_mv_m
            rows = pairs.studied[has_level]
            limits.power_w[has_level, k], point_index = find_limiting_points(
                channel.emitters, rows, area.edge, allowed_mv_m
            )
            limits.point[has_level, k] = area.edge[point_index]
            limits.targets.append(
                SkywaveTarget(area.edge, np.where(has_level, allowed_mv_m, np.inf)[:, None])
            )
            limits.is_inside[has_level, k] = enclosed(
                other.emitters.frames, row, area.radii_km, channel.sites[rows]
            )
    return limits


def contour_points(pairs: Pairs, levels_mv_m: Array) -> Array:
    """Return a point every 10 degrees on each protected groundwave contour.

    A point that is not on US land is replaced by the station's site.
    """
    other = pairs.other
    waves = other.groundwaves(pairs.protected)
    radial_step = RADIALS // _CONTOUR_POINTS
    azimuths_deg = np.arange(_CONTOUR_POINTS) * 360 / _CONTOUR_POINTS
    rings = []
    for row, level_mv_m in zip(pairs.protected, levels_mv_m, strict=True):
        radii_km = groundwave_radii_km(waves, row, other.emitters.power_kw[row], level_mv_m)
        ring = destinations(other.emitters.frames[row], azimuths_deg, radii_km[::radial_step])
        rings.append(np.where(other.band.ground.on_us_land(ring)[:, None], ring, other.sites[row]))
    return np.concatenate(rings)


def skip_own_points(pairs: Pairs, allowed_mv_m: Array) -> Array:
    """Remove the limit at a station's own points, in allowed fields indexed by studied station and point."""
    is_other = pairs.are_two_stations.repeat(allowed_mv_m.shape[1] // len(pairs.protected), axis=1)
    return np.where(is_other, allowed_mv_m, np.inf)


def skywave_at_points(pairs: Pairs, target: SkywaveTarget, high_mv_m: Array) -> SkywavePointLimits:
    """Return the maximum power whose skywave stays within the allowed field at all of each protected station's points.

    The high estimate uses the fields in `high_mv_m` instead of those in `target`.
    """
    fields_mv_m = np.array([target.allowed_mv_m, high_mv_m])
    powers_w = permitted_powers_w(
        pairs.channel.emitters, pairs.studied, target.points, fields_mv_m, target.curve
    )
    power_w, high_w = powers_w.reshape(2, *pairs.shape, -1)
    index = power_w.argmin(axis=2) + np.arange(len(pairs.protected)) * power_w.shape[2]
    return SkywavePointLimits(power_w.min(axis=2), high_w.min(axis=2), index)


def groundwave_at_edges(
    pairs: Pairs, levels_mv_m: Array, allowed_mv_m: Array, ceiling_w: Array
) -> ContourContact:
    """Return the maximum power whose groundwave stays within the allowed field on US land in each protected contour.

    A pair whose allowed field is 0 is skipped.
    """
    studied = OverlapSide(pairs.channel.groundwaves(pairs.studied), pairs.studied, allowed_mv_m)
    protected = OverlapSide(pairs.other.groundwaves(pairs.protected), pairs.protected, levels_mv_m)
    return touching_powers(studied, ceiling_w, protected, pairs.channel.band.ground.us, True)
