"""Every night protection as a bound on radiation in one direction, which no choice of antenna changes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.emitters import ELEVATION_STEP_DEG
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.abroad import groundwave_edge
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.narba import NARBA_MV_M, narba_bearings_deg, narba_limits_w
from am_engine.studies.night.answer import night_answer
from am_engine.studies.night.limits import BY_GROUNDWAVE, GroundwaveTarget, Limits
from am_engine.studies.night.working import paths_to


class Rays(NamedTuple):
    """Radiation may not pass `allowed_mv_m`, at 1 km, anywhere between two angles on a bearing."""

    azimuth_deg: Array
    low_deg: Array
    high_deg: Array
    allowed_mv_m: Array

    def take(self, chosen: Array) -> "Rays":
        return Rays(*(column[chosen] for column in self))

    def thinned(self, step_deg: float) -> "Rays":
        """The tightest of those that lie within a step of one another, tightest first."""
        order = np.argsort(self.allowed_mv_m, kind="stable")
        cells = np.floor(np.column_stack(self[:3])[order] / step_deg) @ [1e8, 1e4, 1]
        return self.take(order[np.sort(np.unique(cells, return_index=True)[1])])

    def at_each_angle(self) -> tuple[Array, Array]:
        """The angles at which the night study tries each ray (§73.185(c)), each with its ray's index."""
        steps = np.ceil((self.high_deg - self.low_deg) / ELEVATION_STEP_DEG).astype(np.int64)
        ray = np.repeat(np.arange(len(steps)), steps + 1)
        step = np.arange(len(ray)) - np.searchsorted(ray, ray)
        return ray, self.low_deg[ray] + (self.high_deg - self.low_deg)[ray] * step / np.maximum(steps[ray], 1)


def _groundwave_points(
    channel: Channel, station: int, target: GroundwaveTarget
) -> Iterator[tuple[Array, Array]]:
    (other,) = channel.neighbours(target.frequency_khz - channel.frequency_khz)
    for k in np.flatnonzero(np.isfinite(target.level_mv_m[station])):
        row, level_mv_m = int(target.rows[k]), float(target.level_mv_m[station, k])
        if other.is_us[row]:
            points = protected_area(other, row, "groundwave", level_mv_m).edge
            yield points, np.full(len(points), level_mv_m / target.ratio)
        else:
            edge = groundwave_edge(other, row, level_mv_m)
            yield edge.points, edge.level_mv_m / target.ratio


def _targets(channel: Channel, station: int, limits: Limits) -> Iterator[tuple[Array, Array, int]]:
    """Points, the field allowed at each, and the curve that it is worked by."""
    for sky in limits.skywave_targets:
        yield sky.points, np.broadcast_to(sky.allowed_mv_m[station], len(sky.points)), sky.curve
    if limits.groundwave_target:
        for points, allowed_mv_m in _groundwave_points(channel, station, limits.groundwave_target):
            yield points, allowed_mv_m, BY_GROUNDWAVE


@shared
def _kinds(probes: Channel, scenario: Scenario) -> list[Limits]:
    return night_answer(probes, np.arange(len(probes.operations)), scenario).kinds


def rays_of(probes: Channel, row: int, scenarios: Sequence[Scenario]) -> Rays:
    """The bounds on one row of a channel of probes, under all of some scenarios at once.

    The night study passes over groundwave that its station's antenna could not carry far enough. So a probe is a
    single tower that radiates more than any array's main lobe.
    """
    parts = []
    kinds = {id(kind): kind for scenario in scenarios for kind in _kinds(probes, scenario)}
    targets = [target for kind in kinds.values() for target in _targets(probes, row, kind)]
    if targets:
        points, allowed_mv_m = (np.concatenate([target[k] for target in targets]) for k in (0, 1))
        curves = np.repeat([target[2] for target in targets], [len(target[0]) for target in targets])
        path = paths_to(probes.groundwaves(np.array([row])), np.full(len(points), row), points, curves)
        parts.append([path.azimuth_deg, path.low_angle_deg, path.high_angle_deg, allowed_mv_m / path.factor])
    # Inside a protected area no direction is open.
    if any(kind.least_w[row] == 0 for kind in kinds.values()):
        parts.append([np.zeros(1)] * 4)
    if any(scenario.power.narba_note for scenario in scenarios) and np.isfinite(
        narba_limits_w(probes, "night")[row]
    ):
        bearings_deg = narba_bearings_deg(probes.emitters.frames[row])
        parts.append(
            [bearings_deg, 0 * bearings_deg, 0 * bearings_deg, np.full(len(bearings_deg), NARBA_MV_M)]
        )
    rays = Rays(*np.concatenate([np.empty((4, 0)), *map(np.array, parts)], axis=1))
    return rays.take(np.isfinite(rays.allowed_mv_m))
