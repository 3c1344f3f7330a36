"""Expresses every night protection as a limit on radiation in one direction, which does not depend on the antenna."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.emitters import ELEVATION_STEP_DEG
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.foreign_contours import groundwave_edge
from am_engine.studies.common.narba import NARBA_MV_M, narba_bearings_deg, narba_limits_w
from am_engine.studies.night.limits import BY_GROUNDWAVE, GroundwaveTarget, Limits
from am_engine.studies.night.limits_table import paths_to
from am_engine.studies.night.permitted_power import calculate_night_power


class Rays(NamedTuple):
    """Limits on radiation. On each bearing, the field at 1 km may not exceed `allowed_mv_m` between two vertical angles."""

    azimuth_deg: Array
    low_deg: Array
    high_deg: Array
    allowed_mv_m: Array

    def take(self, chosen: Array) -> "Rays":
        return Rays(*(column[chosen] for column in self))

    def thinned(self, step_deg: float) -> "Rays":
        """Keep only the tightest ray in each bin of `step_deg` degrees. The result is sorted with the tightest first."""
        order = np.argsort(self.allowed_mv_m, kind="stable")
        cells = np.floor(np.column_stack(self[:3])[order] / step_deg) @ [1e8, 1e4, 1]
        return self.take(order[np.sort(np.unique(cells, return_index=True)[1])])

    def at_each_angle(self) -> tuple[Array, Array]:
        """Return the ray index and the vertical angle of every direction that the night study checks (§73.185(c))."""
        steps = np.ceil((self.high_deg - self.low_deg) / ELEVATION_STEP_DEG).astype(np.int64)
        ray = np.repeat(np.arange(len(steps)), steps + 1)
        step = np.arange(len(ray)) - np.searchsorted(ray, ray)
        return ray, self.low_deg[ray] + (self.high_deg - self.low_deg)[ray] * step / np.maximum(steps[ray], 1)


def _groundwave_points(
    channel: Channel, station: int, target: GroundwaveTarget
) -> Iterator[tuple[Array, Array]]:
    (other,) = channel.neighbors(target.frequency_khz - channel.frequency_khz)
    for k in np.flatnonzero(np.isfinite(target.level_mv_m[station])):
        row = int(target.rows[k])
        level_mv_m = float(target.level_mv_m[station, k])
        if other.is_us[row]:
            points = protected_area(other, row, "groundwave", level_mv_m).edge
            yield points, np.full(len(points), level_mv_m / target.ratio)
        else:
            edge = groundwave_edge(other, row, level_mv_m)
            yield edge.points, edge.level_mv_m / target.ratio


def _protected_points(channel: Channel, station: int, limits: Limits) -> Iterator[tuple[Array, Array, int]]:
    """Yield sets of protected points, each with the field allowed at every point and the propagation curve to use."""
    for target in limits.skywave_targets:
        yield target.points, np.broadcast_to(target.allowed_mv_m[station], len(target.points)), target.curve
    if limits.groundwave_target:
        for points, allowed_mv_m in _groundwave_points(channel, station, limits.groundwave_target):
            yield points, allowed_mv_m, BY_GROUNDWAVE


@memoized
def _limit_groups(probes: Channel, scenario: Scenario) -> list[Limits]:
    return calculate_night_power(probes, np.arange(len(probes.operations)), scenario).kinds


def rays_of(probes: Channel, row: int, scenarios: Sequence[Scenario]) -> Rays:
    """Return the limits that one row of `probes` must meet to comply with all of the scenarios.

    The night study skips groundwave protections that are out of range of the station's antenna. To avoid missing any,
    each probe is a single tower that radiates more than the main lobe of any array.
    """
    parts = []
    groups = {id(limits): limits for scenario in scenarios for limits in _limit_groups(probes, scenario)}
    targets = [target for limits in groups.values() for target in _protected_points(probes, row, limits)]
    if targets:
        point_sets, allowed_sets, set_curves = zip(*targets, strict=True)
        points = np.concatenate(point_sets)
        allowed_mv_m = np.concatenate(allowed_sets)
        curves = np.repeat(set_curves, [len(point_set) for point_set in point_sets])
        path = paths_to(probes.groundwaves(np.array([row])), np.full(len(points), row), points, curves)
        parts.append([path.azimuth_deg, path.low_angle_deg, path.high_angle_deg, allowed_mv_m / path.factor])
    # A station inside a protected area may not radiate in any direction.
    if any(limits.lowest_limit_w[row] == 0 for limits in groups.values()):
        parts.append([np.zeros(1)] * 4)
    uses_narba_note = any(scenario.power.narba_note for scenario in scenarios)
    if uses_narba_note and np.isfinite(narba_limits_w(probes, "night")[row]):
        bearings_deg = narba_bearings_deg(probes.emitters.frames[row])
        parts.append(
            [bearings_deg, 0 * bearings_deg, 0 * bearings_deg, np.full(len(bearings_deg), NARBA_MV_M)]
        )
    rays = Rays(*np.concatenate([np.empty((4, 0)), *map(np.array, parts)], axis=1))
    return rays.take(np.isfinite(rays.allowed_mv_m))
