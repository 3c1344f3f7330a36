"""Permitted radiation by azimuth beside the station's pattern, for a polar plot."""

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
from am_engine.studies.night.answer import NightAnswer, night_answer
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


class SectorLimits:
    """The power that each direction allows the wanted ones of some studied rows. Answers share what they can."""

    def __init__(self, channel: Channel, rows: Array, is_wanted: Array) -> None:
        self._channel, self._rows, self._is_wanted = channel, rows, is_wanted
        self._worked: dict[int, Array] = {}

    def _of_kind_kw(self, limits: Limits) -> Array:
        emitters, rows, is_wanted = self._channel.emitters, self._rows, self._is_wanted
        limits_kw, found = np.full((len(rows), SECTORS), np.inf), limits.rows
        distance_km, azimuth_deg = paths(emitters.frames[rows[found["station"]]], found["point"])
        sectors = np.round(azimuth_deg * SECTORS / 360).astype(int) % SECTORS
        np.minimum.at(limits_kw, (found["station"], sectors), found["power_w"] / 1000)
        # A station inside a protected area, or too near the Bahamas, may not radiate in any direction.
        limits_kw[found["station"][(distance_km < 1e-3) | (found["rule"] == Rule.bahamas_distance)]] = 0
        limits_kw = limits_kw[is_wanted]
        for target in limits.skywave_targets:
            allowed_mv_m = np.broadcast_to(target.allowed_mv_m, (len(rows), len(target.points)))[is_wanted]
            _narrow(emitters, rows[is_wanted], target._replace(allowed_mv_m=allowed_mv_m.copy()), limits_kw)
        return limits_kw

    def in_kw(self, answer: NightAnswer) -> Array:
        """By wanted row and sector."""
        limits_kw = np.full((np.count_nonzero(self._is_wanted), SECTORS), np.inf)
        for limits in answer.kinds if len(limits_kw) else ():
            if id(limits) not in self._worked:
                self._worked[id(limits)] = self._of_kind_kw(limits)
            limits_kw = np.minimum(limits_kw, self._worked[id(limits)])
        return limits_kw

    def digests(self, answer: NightAnswer) -> Array:
        """By studied row, a number that changes with its limit in any direction, its cap or its site; NaN if unwanted."""
        digests, wanted = np.full(len(self._rows), np.nan), np.flatnonzero(self._is_wanted)
        facts = np.column_stack(
            [self.in_kw(answer), answer.cap_w[wanted], self._channel.sites[self._rows[wanted]]]
        )
        digests[wanted] = [zlib.crc32(row.tobytes()) for row in facts.astype(np.float32)]
        return digests


def radiation_chunks(
    channel: Channel, scenarios: Sequence[Scenario], rows: Array | None = None
) -> list[Chunk]:
    """One channel's rows of `night_radiation`."""
    rows, chunks = channel.us_rows("dusk", "BD") if rows is None else rows, []
    sectors = SectorLimits(channel, rows, np.ones(len(rows), bool))
    for scenario in scenarios if len(rows) else ():
        answer = night_answer(channel, rows, scenario)
        at_answer_kw = answer.permitted_w[:, None].repeat(SECTORS, axis=1) / 1000
        chunks.append(
            chunk(
                "night_radiation",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                allowed_by_azimuth_mv_m=_as_horizontal_fields(channel.emitters, rows, sectors.in_kw(answer)),
                pattern_by_azimuth_mv_m=_as_horizontal_fields(channel.emitters, rows, at_answer_kw),
                basis=basis_names(answer.basis),
            )
        )
    return chunks
