"""The permitted radiation at each azimuth, together with the station's pattern, for a polar plot."""

import zlib
from collections.abc import Sequence

import numpy as np

from am_engine.physics.emitters import Emitters, field_at, power_for, radiation_terms
from am_engine.physics.geodesy import bearing_deg, path_to, paths, point_at
from am_engine.physics.skywave import SkywaveTarget, sky_path
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, basis_names, chunk
from am_engine.studies.night.limits import Limits
from am_engine.studies.night.permitted_power import NightPowerResult, calculate_night_power

SECTORS = 72


@kernel
def _apply_target(emitters: Emitters, rows: Array, target: SkywaveTarget, limits_kw: Array) -> None:
    """Lower each sector's entry in `limits_kw` to the power that the target's points in that sector allow."""
    points, allowed_mv_m, curve = target
    for k, i in enumerate(rows):
        for p in range(len(points)):
            point = point_at(points, p)
            factor, terms = sky_path(emitters, i, point, curve)
            sector = int(bearing_deg(*path_to(emitters.frames, i, point)[1:]) * SECTORS / 360 + 0.5) % SECTORS
            limits_kw[k, sector] = min(limits_kw[k, sector], power_for(terms, allowed_mv_m[k, p] / factor))


@kernel
def _as_horizontal_fields(emitters: Emitters, rows: Array, powers_kw: Array) -> Array:
    """Convert each sector's power to the horizontal field, in mV/m at 1 km, that the antenna radiates in that sector."""
    fields = np.empty(powers_kw.shape)
    for k, i in enumerate(rows):
        for sector in range(SECTORS):
            azimuth = 2 * np.pi * sector / SECTORS
            fields[k, sector] = field_at(
                radiation_terms(emitters, i, np.sin(azimuth), np.cos(azimuth), 0.0), powers_kw[k, sector]
            )
    return fields


class SectorLimits:
    """Calculates the maximum power in each azimuth sector, for the studied rows that `is_selected` marks.

    Each set of limits is converted once, so scenarios that have a set in common share the calculation.
    """

    def __init__(self, channel: Channel, rows: Array, is_selected: Array) -> None:
        self._channel = channel
        self._rows = rows
        self._is_selected = is_selected
        self._cache: dict[int, Array] = {}

    def _sector_limits_kw(self, limits: Limits) -> Array:
        emitters = self._channel.emitters
        rows = self._rows
        is_selected = self._is_selected
        limits_kw = np.full((len(rows), SECTORS), np.inf)
        records = limits.rows
        distance_km, azimuth_deg = paths(emitters.frames[rows[records["station"]]], records["point"])
        sectors = np.round(azimuth_deg * SECTORS / 360).astype(int) % SECTORS
        np.minimum.at(limits_kw, (records["station"], sectors), records["power_w"] / 1000)
        # A station inside a protected area, or too near the Bahamas, may not radiate in any direction.
        limits_kw[records["station"][(distance_km < 1e-3) | (records["rule"] == Rule.bahamas_distance)]] = 0
        limits_kw = limits_kw[is_selected]
        for target in limits.skywave_targets:
            allowed_mv_m = np.broadcast_to(target.allowed_mv_m, (len(rows), len(target.points)))[is_selected]
            _apply_target(
                emitters, rows[is_selected], target._replace(allowed_mv_m=allowed_mv_m.copy()), limits_kw
            )
        return limits_kw

    def in_kw(self, result: NightPowerResult) -> Array:
        """Return the maximum power in kW, indexed by selected row and sector."""
        limits_kw = np.full((np.count_nonzero(self._is_selected), SECTORS), np.inf)
        if not len(limits_kw):
            return limits_kw
        for limits in result.kinds:
            if id(limits) not in self._cache:
                self._cache[id(limits)] = self._sector_limits_kw(limits)
            limits_kw = np.minimum(limits_kw, self._cache[id(limits)])
        return limits_kw

    def digests(self, result: NightPowerResult) -> Array:
        """Return a checksum of each studied row's sector limits, cap and site, or NaN for a row that is not selected."""
        digests = np.full(len(self._rows), np.nan)
        selected = np.flatnonzero(self._is_selected)
        values = np.column_stack(
            [self.in_kw(result), result.cap_w[selected], self._channel.sites[self._rows[selected]]]
        )
        digests[selected] = [zlib.crc32(row.tobytes()) for row in values.astype(np.float32)]
        return digests


def radiation_chunks(
    channel: Channel, scenarios: Sequence[Scenario], rows: Array | None = None
) -> list[Chunk]:
    """Return one channel's rows of `night_radiation`."""
    if rows is None:
        rows = channel.us_rows("dusk", "BD")
    if not len(rows):
        return []
    sectors = SectorLimits(channel, rows, np.ones(len(rows), bool))
    chunks = []
    for scenario in scenarios:
        result = calculate_night_power(channel, rows, scenario)
        permitted_kw = result.permitted_w[:, None].repeat(SECTORS, axis=1) / 1000
        chunks.append(
            chunk(
                "night_radiation",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                allowed_by_azimuth_mv_m=_as_horizontal_fields(channel.emitters, rows, sectors.in_kw(result)),
                pattern_by_azimuth_mv_m=_as_horizontal_fields(channel.emitters, rows, permitted_kw),
                basis=basis_names(result.basis),
            )
        )
    return chunks
