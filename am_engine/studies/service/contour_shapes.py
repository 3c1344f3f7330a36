"""Builds the contours that the warehouse stores as geometry."""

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
from am_engine.studies.common.tables import Chunk, CodedColumn, basis_names, chunk
from am_engine.studies.service.class_a_levels import protected_contour
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows

KINDS = ("night_service", "day_service", "night_interfering", "night_protected", "day_protected")
_WAVES = ("groundwave", "50% skywave", "10% skywave")
_GROUNDWAVE, _SKYWAVE_50_PCT, _SKYWAVE_10_PCT = range(len(_WAVES))
# Only a Class A station's contour is large enough to need a vertex on every radial.
_VERTEX_COUNT = 90


class ContourSpec(NamedTuple):
    """The values that determine a contour's shape. `wave` is an index into `_WAVES`."""

    row: int
    wave: int
    power_w: float
    level_mv_m: float


def _list_contours(channel: Channel, plan: ServicePlan) -> Iterator[tuple[int, str, ContourSpec]]:
    """Yield the scenario index, the kind and the specification of each contour on a channel."""
    night_rows = channel.us_rows("dusk", "ABCD").tolist()
    nifs_mv_m = nif_mv_m(channel, tuple(night_rows), plan.rss_method.for_service) if night_rows else ()
    nif_by_row = dict(zip(night_rows, nifs_mv_m, strict=True))
    for period in plan.periods:
        if period == "critical_hours":
            continue
        powers = channel_powers(channel, period, plan, plan.primary_case.name)
        for row in station_rows(channel, period, "ABCD").tolist():
            for k, scenario in enumerate(map(plan.primary_case.applied_to, plan.scenarios)):
                power_w = powers.usable_w[k, row]
                if channel.station_class[row] == "A":
                    kind, level_mv_m, _ = protected_contour(channel, row, period, scenario)
                    wave = _SKYWAVE_50_PCT if kind == "skywave" else _GROUNDWAVE
                    yield k, f"{period}_protected", ContourSpec(row, wave, channel.power_w[row], level_mv_m)
                elif power_w >= 1:
                    level_mv_m = max(RURAL_MV_M, nif_by_row[row]) if period == "night" else RURAL_MV_M
                    yield k, f"{period}_service", ContourSpec(row, _GROUNDWAVE, power_w, level_mv_m)
                    limit_w = powers.permitted_w[k, row]
                    allowed_mv_m = powers.interfering_mv_m[k, row]
                    if allowed_mv_m > 0 and limit_w >= 1:
                        yield k, "night_interfering", ContourSpec(row, _SKYWAVE_10_PCT, limit_w, allowed_mv_m)


def _radii_km(channel: Channel, spec: ContourSpec) -> Array:
    row, wave, power_w, level_mv_m = spec
    if channel.station_class[row] == "A":
        return contour_radii_km(channel, row, "groundwave" if wave == _GROUNDWAVE else "skywave", level_mv_m)
    if wave != _GROUNDWAVE:
        return skywave.contour_radii_km(
            channel.emitters, row, power_w / 1000, level_mv_m, _VERTEX_COUNT, skywave.DOMESTIC_10
        )
    radii_km = groundwave_radii_km(channel.groundwaves(np.array([row])), row, power_w / 1000, level_mv_m)
    return radii_km[:: len(radii_km) // _VERTEX_COUNT]


def contour_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """Return one channel's rows of `contours`."""
    contours = list(_list_contours(channel, plan))
    distinct_specs = dict.fromkeys(spec for _, _, spec in contours)
    radii_km = {spec: _radii_km(channel, spec) for spec in distinct_specs}
    wkb: dict[ContourSpec, bytes] = {}
    # Polygons with the same number of vertices are built in one batch.
    for vertex_count in {len(radii) for radii in radii_km.values()}:
        batch = [spec for spec, radii in radii_km.items() if len(radii) == vertex_count and radii.any()]
        if batch:
            frames = channel.emitters.frames[[spec.row for spec in batch]]
            polygons = contour_polygons(frames, np.array([radii_km[spec] for spec in batch]))
            wkb |= zip(batch, shapely.to_wkb(polygons), strict=True)
    contours = [(scenario, kind, spec) for scenario, kind, spec in contours if spec in wkb]
    if not contours:
        return []
    scenarios, kinds, specs = zip(*contours, strict=True)
    rows, waves, powers_w, levels_mv_m = map(np.array, zip(*specs, strict=True))
    return [
        chunk(
            "contours",
            facility_id=channel.facility_id[rows],
            frequency_khz=channel.frequency_khz,
            scenario=CodedColumn(np.array(scenarios), plan.names),
            kind=CodedColumn(np.array([KINDS.index(kind) for kind in kinds]), KINDS),
            wave=CodedColumn(waves.astype(np.int64), _WAVES),
            power_w=powers_w,
            level_mv_m=levels_mv_m,
            basis=basis_names(channel.basis[rows]),
            geometry=[wkb[spec] for spec in specs],
        )
    ]
