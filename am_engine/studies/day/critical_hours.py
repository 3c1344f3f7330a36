"""The critical-hours study, 47 CFR §73.187."""

from collections.abc import Sequence

import numpy as np

from am_engine.compiled import Array, kernel
from am_engine.contours import enclosed
from am_engine.critical_curves import STEP_DEG, STEP_KM, CriticalCurves
from am_engine.emitters import Emitters, peak_terms, power_for
from am_engine.geodesy import bearing_deg, path_to, point_at
from am_engine.scenario import Scenario
from am_engine.skywave import K_UPPER, departure_deg
from am_engine.stations import Basis
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.tables import NOBODY, Chunk, Coded, basis_names, chunk
from am_engine.studies.day.study import day_answer

_RULES = ("class_a_critical_hours", "licensed_reduction", "day_power")
_BASES = (*(basis.name for basis in Basis), "fitted_curves")


@kernel
def _tightest(e: Emitters, rows: Array, inside: Array, points: Array, fields_mv_m: Array) -> Array:
    """For each row: the watts allowed toward the tightest point, its distance and azimuth, and the radiation."""
    found = np.full((4, len(rows)), np.inf)
    for k, i in enumerate(rows):
        for p in range(len(points)):
            distance_km, sine, cosine = path_to(e.frames, i, point_at(points, p))
            distance_km, azimuth_deg = 0.0 if inside[k] else distance_km, bearing_deg(sine, cosine)
            out, around = (
                min(distance_km / STEP_KM, len(fields_mv_m) - 1.001),
                min(azimuth_deg / STEP_DEG, 71.999),
            )
            d, a = int(out), int(around)
            near = fields_mv_m[d, a] + (around - a) * (fields_mv_m[d, a + 1] - fields_mv_m[d, a])
            far = fields_mv_m[d + 1, a] + (around - a) * (fields_mv_m[d + 1, a + 1] - fields_mv_m[d + 1, a])
            field_mv_m = near + (out - d) * (far - near)
            terms = peak_terms(e, i, sine, cosine, 0.0, departure_deg(distance_km, K_UPPER))
            power_w = 1000 * power_for(terms, field_mv_m)
            if power_w < found[0, k]:
                found[0, k], found[1, k], found[2, k], found[3, k] = (
                    power_w,
                    distance_km,
                    azimuth_deg,
                    field_mv_m,
                )
    return found


@shared
def critical_rows(channel: Channel) -> Array:
    """For each Class B, C and D station, its critical-hours operation, or else its day one."""
    special = {channel.facility_id[row]: row for row in channel.us_rows("critical", "BCD")}
    return np.array(
        [special.get(channel.facility_id[row], row) for row in channel.us_rows("day", "BCD")], np.int64
    )


@shared
def _class_a_limits(channel: Channel, level_mv_m: float, curves: CriticalCurves) -> tuple[Array, Array]:
    """The working of `_tightest` against the tightest co-channel US Class A, and that station's row."""
    rows = critical_rows(channel)
    best, binding = np.full((4, len(rows)), np.inf), np.full(len(rows), NOBODY)
    for row in channel.us_rows("day", "A") if level_mv_m else ():
        area = protected_area(channel, int(row), "groundwave", level_mv_m)
        inside = enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[rows])
        found = _tightest(channel.emitters, rows, inside, area.edge, curves.at(channel.frequency_khz))
        tighter = found[0] < best[0]
        best[:, tighter], binding[tighter] = found[:, tighter], row
    return best, binding


def critical_chunks(channel: Channel, scenarios: Sequence[Scenario], curves: CriticalCurves) -> list[Chunk]:
    """One channel's rows of `critical_hours`."""
    rows, chunks = critical_rows(channel), []
    day_w, licensed_w = channel.licensed_w("day")[rows], channel.power_w[rows]
    # With no mainland Class A to explain it, a licensed reduction is a treaty's, which no scenario lifts.
    is_treaty = (licensed_w < day_w) & channel.in_alaska[channel.us_rows("day", "A")].all()
    has_foreign_class_a = bool((~channel.is_us & (channel.station_class == "A")).any())
    for scenario in scenarios if len(rows) else ():
        rules = scenario.critical_hours
        working, class_a = _class_a_limits(channel, rules.contour_mv_m * rules.protects_class_a, curves)
        ceiling_w = np.where(is_treaty, licensed_w, np.maximum(working[0], licensed_w))
        day_permitted_w = day_answer(channel, scenario).permitted_w
        rule = np.where(is_treaty, 1, np.where(ceiling_w < day_w, 0, 2))
        uses_curves = (class_a != NOBODY) & ~is_treaty
        antenna_basis = np.maximum(channel.basis[rows], channel.basis[class_a] * uses_curves)
        chunks.append(
            chunk(
                "critical_hours",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                licensed_w=licensed_w,
                licensed_day_w=day_w,
                permitted_w=np.maximum(np.minimum(ceiling_w, day_w), licensed_w),
                binding_facility_id=np.where(rule == 0, channel.facility_id[class_a], NOBODY),
                binding_rule=Coded(rule, _RULES),
                protected_facility_id=np.where(uses_curves, channel.facility_id[class_a], NOBODY),
                **{
                    name: np.where(uses_curves, values, np.nan)
                    for name, values in zip(
                        ("limit_w", "distance_km", "azimuth_deg", "permitted_radiation_mv_m"),
                        working,
                        strict=True,
                    )
                },
                day_permitted_w=day_permitted_w,
                with_day_increase_w=np.minimum(ceiling_w, day_permitted_w),
                cuts_back_day_increase=(day_permitted_w > day_w) & (ceiling_w < day_permitted_w),
                treaty_may_bind=has_foreign_class_a,
                antenna_basis=basis_names(antenna_basis),
                basis=Coded(np.where(uses_curves & curves.is_fitted, len(Basis), antenna_basis), _BASES),
            )
        )
    return chunks
