"""Permitted radiation by azimuth beside the station's pattern, for a polar plot."""

from collections.abc import Sequence

import numpy as np

from am_engine.physics.emitters import Emitters, field_at, power_for, radiation_terms
from am_engine.physics.geodesy import bearing_deg, path_to, paths, point_at
from am_engine.physics.skywave import SkywaveTarget, sky_path
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, basis_names, chunk
from am_engine.studies.night.answer import night_answer
from am_engine.studies.night.limits import Limits

SECTORS = 72


@kernel
def _narrow(emitters: Emitters, rows: Array, target: SkywaveTarget, limits_kw: Array) -> None:
    """Lower each sector's power to what its points allow."""
    points, allowed_mv_m, curve = target
    for k, i in enumerate(rows):
        for p in range(len(points)):
            point = point_at(points, p)
            factor, terms = sky_path(emitters, i, point, curve)
            sector = int(bearing_deg(*path_to(emitters.frames, i, point)[1:]) * SECTORS / 360 + 0.5) % SECTORS
            limits_kw[k, sector] = min(limits_kw[k, sector], power_for(terms, allowed_mv_m[k, p] / factor))


@kernel
def _as_horizontal_fields(emitters: Emitters, rows: Array, powers_kw: Array) -> Array:
    fields = np.empty(powers_kw.shape)
    for k, i in enumerate(rows):
        for sector in range(SECTORS):
            azimuth = 2 * np.pi * sector / SECTORS
            fields[k, sector] = field_at(
                radiation_terms(emitters, i, np.sin(azimuth), np.cos(azimuth), 0.0), powers_kw[k, sector]
            )
    return fields


def _sector_limits_kw(channel: Channel, rows: Array, limits: Limits) -> Array:
    limits_kw = np.full((len(rows), SECTORS), np.inf)
    for target in limits.skywave_targets:
        allowed_mv_m = np.broadcast_to(target.allowed_mv_m, (len(rows), len(target.points))).copy()
        _narrow(channel.emitters, rows, target._replace(allowed_mv_m=allowed_mv_m), limits_kw)
    found = limits.rows
    distance_km, azimuth_deg = paths(channel.emitters.frames[rows[found["station"]]], found["point"])
    np.minimum.at(
        limits_kw,
        (found["station"], np.round(azimuth_deg * SECTORS / 360).astype(int) % SECTORS),
        found["power_w"] / 1000,
    )
    limits_kw[found["station"][distance_km < 1e-3]] = 0
    return limits_kw


def radiation_chunks(
    channel: Channel, scenarios: Sequence[Scenario], rows: Array | None = None
) -> list[Chunk]:
    """One channel's rows of `night_radiation`."""
    rows, chunks = channel.us_rows("dusk", "BD") if rows is None else rows, []
    worked: dict[int, Array] = {}
    for scenario in scenarios if len(rows) else ():
        answer, limits_kw = night_answer(channel, rows, scenario), np.full((len(rows), SECTORS), np.inf)
        for limits in answer.kinds:
            if id(limits) not in worked:
                worked[id(limits)] = _sector_limits_kw(channel, rows, limits)
            limits_kw = np.minimum(limits_kw, worked[id(limits)])
        at_answer_kw = answer.permitted_w[:, None].repeat(SECTORS, axis=1) / 1000
        chunks.append(
            chunk(
                "night_radiation",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                allowed_by_azimuth_mv_m=_as_horizontal_fields(channel.emitters, rows, limits_kw),
                pattern_by_azimuth_mv_m=_as_horizontal_fields(channel.emitters, rows, at_answer_kw),
                basis=basis_names(answer.basis),
            )
        )
    return chunks
