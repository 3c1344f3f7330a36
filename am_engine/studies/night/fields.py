"""The array work under the night rules: where the protected points are, and the power that a field there means."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import enclosed, groundwave_radii_km
from am_engine.physics.geodesy import destinations
from am_engine.physics.groundwave import RADIALS
from am_engine.physics.overlap import Side, Touch, touching_powers
from am_engine.physics.skywave import SkywaveTarget, permitted_powers_w, tightest_points
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.pairs import Pairs

_CONTOUR_POINTS = 36


class AtEdges(NamedTuple):
    """By pair: the power that the edge of the protected area allows, its tightest point, and who is inside."""

    power_w: Array
    point: Array
    is_inside: Array
    targets: list[SkywaveTarget]


class AtPoints(NamedTuple):
    """By pair: the power that the protected station's tightest point allows, and that point's index."""

    power_w: Array
    high_w: Array
    tightest: Array

    def pick(self, values: Array) -> Array:
        """Of values by studied station and point, those at the tightest points."""
        return np.take_along_axis(values, self.tightest, axis=1)


def skywave_at_edges(pairs: Pairs, kind: str, levels_mv_m: Array, allowed_mv_m: float) -> AtEdges:
    """The most power whose 10% skywave keeps to one field all along the edge of each protected area."""
    channel, other = pairs.channel, pairs.other
    found = AtEdges(np.empty(pairs.shape), np.empty((*pairs.shape, 3)), np.zeros(pairs.shape, bool), [])
    for k, row in enumerate(pairs.protected.tolist()):
        # A contour at the NIF differs for the few stations whose own signal is part of that NIF.
        for level_mv_m in sorted(set(levels_mv_m[:, k].tolist())):
            area, is_alike = protected_area(other, row, kind, level_mv_m), levels_mv_m[:, k] == level_mv_m
            rows = pairs.studied[is_alike]
            found.power_w[is_alike, k], where = tightest_points(
                channel.emitters, rows, area.edge, allowed_mv_m
            )
            found.point[is_alike, k] = area.edge[where]
            found.targets.append(SkywaveTarget(area.edge, np.where(is_alike, allowed_mv_m, np.inf)[:, None]))
            found.is_inside[is_alike, k] = enclosed(
                other.emitters.frames, row, area.radii_km, channel.sites[rows]
            )
    return found


def contour_points(pairs: Pairs, levels_mv_m: Array) -> Array:
    """Points every ten degrees on each protected groundwave contour; the site stands in for any off US land."""
    other = pairs.other
    waves, every = other.groundwaves(pairs.protected), RADIALS // _CONTOUR_POINTS
    azimuths_deg = np.arange(_CONTOUR_POINTS) * 360 / _CONTOUR_POINTS
    rings = []
    for row, level_mv_m in zip(pairs.protected, levels_mv_m, strict=True):
        radii_km = groundwave_radii_km(waves, row, other.emitters.power_kw[row], level_mv_m)
        ring = destinations(other.emitters.frames[row], azimuths_deg, radii_km[::every])
        rings.append(np.where(other.band.ground.on_us_land(ring)[:, None], ring, other.sites[row]))
    return np.concatenate(rings)


def unless_its_own(pairs: Pairs, allowed_mv_m: Array) -> Array:
    """Allowed fields by studied station and point, with no limit at a station's own points."""
    is_other = pairs.are_two_stations.repeat(allowed_mv_m.shape[1] // len(pairs.protected), axis=1)
    return np.where(is_other, allowed_mv_m, np.inf)


def skywave_at_points(pairs: Pairs, target: SkywaveTarget, high_mv_m: Array) -> AtPoints:
    """The most power whose skywave keeps to the fields allowed, and to the high ones, at every point."""
    fields_mv_m = np.array([target.allowed_mv_m, high_mv_m])
    powers_w = permitted_powers_w(
        pairs.channel.emitters, pairs.studied, target.points, fields_mv_m, target.curve
    )
    power_w, high_w = powers_w.reshape(2, *pairs.shape, -1)
    index = power_w.argmin(axis=2) + np.arange(len(pairs.protected)) * power_w.shape[2]
    return AtPoints(power_w.min(axis=2), high_w.min(axis=2), index)


def groundwave_at_edges(pairs: Pairs, levels_mv_m: Array, allowed_mv_m: Array, ceiling_w: Array) -> Touch:
    """The most power whose groundwave keeps to the field allowed on US land inside each protected contour.

    A pair that is allowed a field of 0 is passed over.
    """
    own = Side(pairs.channel.groundwaves(pairs.studied), pairs.studied, allowed_mv_m)
    theirs = Side(pairs.other.groundwaves(pairs.protected), pairs.protected, levels_mv_m)
    return touching_powers(own, ceiling_w, theirs, pairs.channel.band.ground.us, True)
