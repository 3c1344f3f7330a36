"""The contours that go into the warehouse as geometry."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from am_engine.physics import skywave
from am_engine.physics.contours import groundwave_radii_km
from am_engine.physics.coverage.places import RURAL_MV_M
from am_engine.physics.polygons import contour_polygons
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import nif_mv_m
from am_engine.studies.common.tables import Chunk, Coded, basis_names, chunk
from am_engine.studies.service.class_a_levels import protected_contour
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows

KINDS = ("night_service", "day_service", "night_interfering", "night_protected", "day_protected")
_WAVES = ("groundwave", "50% skywave", "10% skywave")
# Only a Class A's contour is large enough to need every radial.
_CORNERS = 90


class Shape(NamedTuple):
    row: int
    wave: int
    power_w: float
    level_mv_m: float


def _wanted(channel: Channel, plan: ServicePlan) -> Iterator[tuple[int, str, Shape]]:
    """Each scenario's index, a kind of contour, and its shape."""
    listeners = channel.us_rows("dusk", "ABCD").tolist()
    nifs = nif_mv_m(channel, tuple(listeners), plan.yardstick.for_service) if listeners else ()
    nif_of = dict(zip(listeners, nifs, strict=True))
    for period in ("night", "day"):
        powers = channel_powers(channel, period, plan, plan.lead.name)
        for row in station_rows(channel, period, "ABCD").tolist():
            for k, scenario in enumerate(map(plan.lead.applied_to, plan.scenarios)):
                power_w = powers.usable_w[k, row]
                if channel.station_class[row] == "A":
                    kind, level_mv_m, _ = protected_contour(channel, row, period, scenario)
                    yield (
                        k,
                        f"{period}_protected",
                        Shape(row, kind == "skywave", channel.power_w[row], level_mv_m),
                    )
                elif power_w >= 1:
                    level_mv_m = max(RURAL_MV_M, nif_of[row]) if period == "night" else RURAL_MV_M
                    yield k, f"{period}_service", Shape(row, 0, power_w, level_mv_m)
                    limit_w, allowed_mv_m = powers.permitted_w[k, row], powers.interfering_mv_m[k, row]
                    if allowed_mv_m > 0 and limit_w >= 1:
                        yield k, "night_interfering", Shape(row, 2, limit_w, allowed_mv_m)


def _radii_km(channel: Channel, shape: Shape) -> Array:
    row, wave, power_w, level_mv_m = shape
    if channel.station_class[row] == "A":
        return contour_radii_km(channel, row, "skywave" if wave else "groundwave", level_mv_m)
    if wave:
        return skywave.contour_radii_km(
            channel.emitters, row, power_w / 1000, level_mv_m, _CORNERS, skywave.DOMESTIC_10
        )
    radii_km = groundwave_radii_km(channel.groundwaves(np.array([row])), row, power_w / 1000, level_mv_m)
    return radii_km[:: len(radii_km) // _CORNERS]


def contour_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """One channel's rows of `contours`."""
    wanted = list(_wanted(channel, plan))
    radii_km = {shape: _radii_km(channel, shape) for shape in dict.fromkeys(shape for _, _, shape in wanted)}
    wkb: dict[Shape, bytes] = {}
    for corners in {len(radii) for radii in radii_km.values()}:
        alike = [shape for shape, radii in radii_km.items() if len(radii) == corners and radii.any()]
        if alike:
            polygons = contour_polygons(
                channel.emitters.frames[[s.row for s in alike]], np.array([radii_km[s] for s in alike])
            )
            wkb |= zip(alike, shapely.to_wkb(polygons), strict=True)
    if not (wanted := [each for each in wanted if each[2] in wkb]):
        return []
    scenarios, kinds, shapes = zip(*wanted, strict=True)
    rows, waves, powers_w, levels_mv_m = map(np.array, zip(*shapes, strict=True))
    return [
        chunk(
            "contours",
            facility_id=channel.facility_id[rows],
            frequency_khz=channel.frequency_khz,
            scenario=Coded(np.array(scenarios), plan.names),
            kind=Coded(np.array([KINDS.index(kind) for kind in kinds]), KINDS),
            wave=Coded(waves.astype(np.int64), _WAVES),
            power_w=powers_w,
            level_mv_m=levels_mv_m,
            basis=basis_names(channel.basis[rows]),
            geometry=[wkb[shape] for shape in shapes],
        )
    ]
