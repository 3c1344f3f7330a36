"""The critical-hours study, under 47 CFR §73.187."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import enclosed
from am_engine.physics.critical_curves import CriticalCurves, permissible_mv_m
from am_engine.physics.emitters import Emitters, peak_terms, power_for
from am_engine.physics.geodesy import bearing_deg, path_to, point_at
from am_engine.physics.skywave import K_UPPER, departure_deg
from am_engine.physics.stations import Basis
from am_engine.rules.case import Case
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.tables import NO_STATION, Chunk, CodedColumn, basis_names, chunk, rule_names
from am_engine.studies.day.rules import DayPowerResult, calculate_day_power
from am_engine.studies.day.together import together_w

_BASIS_NAMES = (*(basis.name for basis in Basis), "fitted_curves")


class ClassAContourLimit(NamedTuple):
    """For each station: its power limit, the path to the limiting point on a Class A contour, and the radiation allowed."""

    limit_w: Array
    distance_km: Array
    azimuth_deg: Array
    permitted_radiation_mv_m: Array


@kernel
def _limit_toward_contour(
    emitters: Emitters, rows: Array, inside: Array, points: Array, curves: Array
) -> ClassAContourLimit:
    limits_w, distances_km, azimuths_deg, fields_mv_m = np.full((4, len(rows)), np.inf)
    for k, i in enumerate(rows):
        for p in range(len(points)):
            # (b): the distance and azimuth to each point on the contour determine the permissible radiation.
            distance_km, sine, cosine = path_to(emitters.frames, i, point_at(points, p))
            distance_km = 0.0 if inside[k] else distance_km
            azimuth_deg = bearing_deg(sine, cosine)
            field_mv_m = permissible_mv_m(curves, distance_km, azimuth_deg)
            # (a): the limit applies at and below the upper pertinent vertical angle.
            terms = peak_terms(emitters, i, sine, cosine, 0.0, departure_deg(distance_km, K_UPPER))
            power_w = 1000 * power_for(terms, field_mv_m)
            if power_w < limits_w[k]:
                limits_w[k] = power_w
                fields_mv_m[k] = field_mv_m
                distances_km[k] = distance_km
                azimuths_deg[k] = azimuth_deg
    return ClassAContourLimit(limits_w, distances_km, azimuths_deg, fields_mv_m)


@memoized
def critical_rows(channel: Channel) -> Array:
    """Return the row of each US Class B, C and D station's critical-hours operation, or else of its day operation."""
    row_by_facility = {channel.facility_id[row]: row for row in channel.us_rows("critical_hours", "BCD")}
    return np.array(
        [row_by_facility.get(channel.facility_id[row], row) for row in channel.us_rows("day", "BCD")],
        np.int64,
    )


@memoized
def _class_a_limits(
    channel: Channel, level_mv_m: float, curves: CriticalCurves
) -> tuple[ClassAContourLimit, Array]:
    """Return each station's lowest limit toward a co-channel US Class A station, and that Class A station's row.

    A `level_mv_m` of 0 means that Class A stations are not protected.
    """
    rows = critical_rows(channel)
    lowest = ClassAContourLimit(*np.full((4, len(rows)), np.inf))
    limiting_row = np.full(len(rows), NO_STATION)
    if not level_mv_m:
        return lowest, limiting_row
    for row in channel.us_rows("day", "A"):
        area = protected_area(channel, int(row), "groundwave", level_mv_m)
        inside = enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[rows])
        limit = _limit_toward_contour(
            channel.emitters, rows, inside, area.edge, curves.at(channel.frequency_khz)
        )
        is_lower = limit.limit_w < lowest.limit_w
        lowest = ClassAContourLimit(*np.where(is_lower, limit, lowest))
        limiting_row = np.where(is_lower, row, limiting_row)
    return lowest, limiting_row


class CriticalHoursCeiling(NamedTuple):
    """Each station's maximum critical-hours power, apart from the daytime rules."""

    power_w: Array
    is_treaty: Array  # whether the licensed reduction is attributed to a treaty
    class_a_row: Array
    class_a_limit: ClassAContourLimit


def _ceiling(channel: Channel, scenario: Scenario, curves: CriticalCurves) -> CriticalHoursCeiling:
    rows = critical_rows(channel)
    rules = scenario.critical_hours
    day_w = channel.licensed_w("day")[rows]
    licensed_w = channel.power_w[rows]
    # If there is no mainland Class A station to explain a licensed power reduction, we attribute it to a treaty. No
    # scenario removes such a reduction.
    is_treaty = (licensed_w < day_w) & channel.in_alaska[channel.us_rows("day", "A")].all()
    level_mv_m = rules.contour_mv_m if rules.protects_class_a else 0.0
    class_a_limit, class_a_row = _class_a_limits(channel, level_mv_m, curves)
    power_w = np.where(is_treaty, licensed_w, np.maximum(class_a_limit.limit_w, licensed_w))
    return CriticalHoursCeiling(power_w, is_treaty, class_a_row, class_a_limit)


def _permitted_w(channel: Channel, ceiling: CriticalHoursCeiling, day_w: Array) -> Array:
    """Return the lower of the day power and the ceiling, but never less than the licensed power."""
    return np.maximum(np.minimum(ceiling.power_w, day_w), channel.power_w[critical_rows(channel)])


class CriticalHoursResult(NamedTuple):
    """One scenario's critical-hours power and what sets it, for each of `critical_rows`."""

    permitted_w: Array
    rule: Array
    basis: CodedColumn
    antenna_basis: Array
    uses_curves: Array
    ceiling: CriticalHoursCeiling
    day: DayPowerResult


def calculate_critical_hours(
    channel: Channel, scenario: Scenario, curves: CriticalCurves
) -> CriticalHoursResult:
    """Calculate the maximum power, in watts, that both the daytime rules and §73.187 allow."""
    day = calculate_day_power(channel, scenario)
    ceiling = _ceiling(channel, scenario, curves)
    rule = np.where(ceiling.power_w < day.permitted_w, Rule.class_a_critical_hours, Rule.day_power)
    rule[ceiling.is_treaty] = Rule.licensed_reduction

    # The basis reports the largest assumption made about this station, the Class A station, or the station that
    # limits the day power.
    uses_curves = (ceiling.class_a_row != NO_STATION) & ~ceiling.is_treaty
    antenna_basis = np.maximum(
        channel.basis[critical_rows(channel)], channel.basis[ceiling.class_a_row] * uses_curves
    )
    antenna_basis = np.maximum(antenna_basis, day.basis * (rule == Rule.day_power))
    return CriticalHoursResult(
        permitted_w=_permitted_w(channel, ceiling, day.permitted_w),
        rule=rule,
        basis=CodedColumn(np.where(uses_curves & curves.is_fitted, len(Basis), antenna_basis), _BASIS_NAMES),
        antenna_basis=antenna_basis,
        uses_curves=uses_curves,
        ceiling=ceiling,
        day=day,
    )


def critical_chunks(
    channel: Channel, scenarios: Sequence[Scenario], case: Case, curves: CriticalCurves
) -> list[Chunk]:
    """Return one channel's rows of `critical_hours`."""
    rows = critical_rows(channel)
    if not len(rows):
        return []
    day_w = channel.licensed_w("day")[rows]
    has_foreign_class_a = bool((~channel.is_us & (channel.station_class == "A")).any())
    chunks = []
    for requested in scenarios:
        scenario = case.applied_to(requested)
        baseline = case.own_baseline(requested)
        result = calculate_critical_hours(channel, scenario, curves)
        day = result.day
        uses_curves = result.uses_curves
        ceiling_w, _, class_a_row, class_a_limit = result.ceiling
        is_limited_by_class_a = result.rule == Rule.class_a_critical_hours
        chunks.append(
            chunk(
                "critical_hours",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                licensed_w=channel.power_w[rows],
                licensed_day_w=day_w,
                permitted_w=result.permitted_w,
                binding_facility_id=np.where(
                    is_limited_by_class_a, channel.facility_id[class_a_row], NO_STATION
                ),
                binding_rule=rule_names(result.rule),
                protected_facility_id=np.where(uses_curves, channel.facility_id[class_a_row], NO_STATION),
                **{
                    name: np.where(uses_curves, values, np.nan)
                    for name, values in class_a_limit._asdict().items()
                },
                day_permitted_w=day.permitted_w,
                with_day_increase_w=np.minimum(ceiling_w, day.permitted_w),
                cuts_back_day_increase=(day.permitted_w > day_w) & (ceiling_w < day.permitted_w),
                treaty_may_bind=has_foreign_class_a,
                antenna_basis=basis_names(result.antenna_basis),
                basis=result.basis,
                together_w=_permitted_w(channel, result.ceiling, together_w(channel, scenario)),
                baseline_w=calculate_critical_hours(channel, baseline, curves).permitted_w
                if baseline
                else np.nan,
            )
        )
    return chunks
