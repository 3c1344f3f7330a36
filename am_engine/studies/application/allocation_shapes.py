"""The shapes on the map of an allocation study: the protected contours, and the antenna's interfering contours."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from am_engine.physics import skywave
from am_engine.physics.contours import groundwave_radii_km
from am_engine.physics.geodesy import degrees_of
from am_engine.physics.polygons import contour_polygons
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.application.allocation import Protection, protected_row
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.night.permitted_power import NightPowerResult
from am_engine.studies.night.protections import class_a_contour

_PROTECTED_AREAS_SHOWN = 6
_INTERFERING_CONTOURS_SHOWN = 3
_VERTEX_COUNT = 180


class AllocationShape(NamedTuple):
    """A shape that belongs to one protection. A `boundary` is the set of points that a treaty protects."""

    kind: Literal["protected", "boundary", "interfering"]
    protection: Protection
    wave: str
    level_mv_m: float
    geometry: shapely.Geometry


def _polygon(channel: Channel, row: int, radii_km: Array) -> shapely.Geometry:
    return contour_polygons(channel.emitters.frames[[row]], radii_km[None])[0]


def _boundary(result: NightPowerResult, protection: Protection) -> shapely.Geometry:
    key = Rule[protection.rule], protection.facility_id or NO_STATION
    limits = next(
        limits
        for limits in result.kinds
        if (limits.pairs.protected["rule"][0], limits.pairs.protected["protected_id"][0]) == key
    )
    latitudes, longitudes = degrees_of(limits.skywave_targets[0].points)
    return shapely.multipoints(np.column_stack([longitudes, latitudes]))


def _protected_area(
    trial: Channel, scenario: Scenario, result: NightPowerResult, protection: Protection
) -> Iterator[AllocationShape]:
    """Yield the area that a limit protects, unless it protects only a point."""
    level_mv_m = protection.level_mv_m
    if Rule[protection.rule] in (Rule.foreign_class_a, Rule.bahamas_skywave):
        yield AllocationShape("boundary", protection, "", level_mv_m, _boundary(result, protection))
    elif protection.facility_id is not None and protection.test != "rss":
        channel, row = protected_row(trial, protection.rule, protection.facility_id, protection.frequency_khz)
        kind = "groundwave"
        if protection.test == "skywave" and protection.frequency_khz == trial.frequency_khz:
            kind = class_a_contour(scenario, bool(channel.in_alaska[row])).kind
        if channel.is_us[row]:
            shape = _polygon(channel, row, contour_radii_km(channel, row, kind, level_mv_m))
            wave = "50% skywave" if kind == "skywave" else kind
            yield AllocationShape("protected", protection, wave, level_mv_m, shape)


def _interfering_contour(trial: Channel, protection: Protection, power_w: float) -> Iterator[AllocationShape]:
    """Yield the contour at which the antenna's signal equals the signal that a limit permits."""
    if protection.path is None:
        return
    level_mv_m = protection.allowed_field_mv_m
    if protection.test == "groundwave":
        wave = "groundwave"
        radii_km = groundwave_radii_km(trial.groundwaves(np.array([0])), 0, power_w / 1000, level_mv_m)
    else:
        curve = protection.path.curve
        wave = "50% skywave" if curve == skywave.REGION_2_50 else "10% skywave"
        radii_km = skywave.contour_radii_km(
            trial.emitters, 0, power_w / 1000, level_mv_m, _VERTEX_COUNT, curve
        )
    if radii_km.any():
        yield AllocationShape("interfering", protection, wave, level_mv_m, _polygon(trial, 0, radii_km))


def allocation_shapes(
    trial: Channel,
    scenario: Scenario,
    result: NightPowerResult,
    protections: Sequence[Protection],
    power_w: float,
) -> list[AllocationShape]:
    """Return the shapes for the lowest limits. `protections` is in order of power."""
    shapes = [
        shape
        for protection in protections[:_PROTECTED_AREAS_SHOWN]
        for shape in _protected_area(trial, scenario, result, protection)
    ]
    near = [protection for protection in protections if protection.is_near and power_w]
    for protection in near[:_INTERFERING_CONTOURS_SHOWN]:
        shapes += _interfering_contour(trial, protection, power_w)
    return shapes
