"""The critical-hours study, 47 CFR §73.187."""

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
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.tables import NOBODY, Chunk, Coded, basis_names, chunk, rule_names
from am_engine.studies.day.rules import DayAnswer, day_answer
from am_engine.studies.day.together import together_w

_BASES = (*(basis.name for basis in Basis), "fitted_curves")


class Toward(NamedTuple):
    """By station: the tightest point of a Class A's contour, and what may be radiated toward it."""

    limit_w: Array
    distance_km: Array
    azimuth_deg: Array
    permitted_radiation_mv_m: Array


@kernel
def _toward_contour(emitters: Emitters, rows: Array, inside: Array, points: Array, curves: Array) -> Toward:
    limits_w, distances_km, azimuths_deg, fields_mv_m = np.full((4, len(rows)), np.inf)
    for k, i in enumerate(rows):
        for p in range(len(points)):
            # (b): the distance and azimuth to each point of the contour give the permissible radiation.
            distance_km, sine, cosine = path_to(emitters.frames, i, point_at(points, p))
            distance_km, azimuth_deg = 0.0 if inside[k] else distance_km, bearing_deg(sine, cosine)
            field_mv_m = permissible_mv_m(curves, distance_km, azimuth_deg)
            # (a): it holds at and below the upper pertinent angle.
            terms = peak_terms(emitters, i, sine, cosine, 0.0, departure_deg(distance_km, K_UPPER))
            power_w = 1000 * power_for(terms, field_mv_m)
            if power_w < limits_w[k]:
                limits_w[k], fields_mv_m[k] = power_w, field_mv_m
                distances_km[k], azimuths_deg[k] = distance_km, azimuth_deg
    return Toward(limits_w, distances_km, azimuths_deg, fields_mv_m)


@shared
def critical_rows(channel: Channel) -> Array:
    """For each Class B, C and D station, its critical-hours operation, or else its day one."""
    special = {channel.facility_id[row]: row for row in channel.us_rows("critical_hours", "BCD")}
    return np.array(
        [special.get(channel.facility_id[row], row) for row in channel.us_rows("day", "BCD")], np.int64
    )


@shared
def _class_a_limits(channel: Channel, level_mv_m: float, curves: CriticalCurves) -> tuple[Toward, Array]:
    """The limit toward the tightest co-channel US Class A, and that station's row. A level of 0 protects none."""
    rows = critical_rows(channel)
    best, binding = Toward(*np.full((4, len(rows)), np.inf)), np.full(len(rows), NOBODY)
    for row in channel.us_rows("day", "A") if level_mv_m else ():
        area = protected_area(channel, int(row), "groundwave", level_mv_m)
        inside = enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[rows])
        found = _toward_contour(channel.emitters, rows, inside, area.edge, curves.at(channel.frequency_khz))
        is_tighter = found.limit_w < best.limit_w
        best, binding = Toward(*np.where(is_tighter, found, best)), np.where(is_tighter, row, binding)
    return best, binding


class Ceiling(NamedTuple):
    """By station: the most power whatever the day allows, and the Class A's row and limit behind it."""

    power_w: Array
    is_treaty: Array
    class_a: Array
    toward: Toward


def _ceiling(channel: Channel, scenario: Scenario, curves: CriticalCurves) -> Ceiling:
    rows, rules = critical_rows(channel), scenario.critical_hours
    day_w, licensed_w = channel.licensed_w("day")[rows], channel.power_w[rows]
    # With no mainland Class A to explain it, a licensed reduction is a treaty's, which no scenario lifts.
    is_treaty = (licensed_w < day_w) & channel.in_alaska[channel.us_rows("day", "A")].all()
    toward, class_a = _class_a_limits(channel, rules.contour_mv_m * rules.protects_class_a, curves)
    power_w = np.where(is_treaty, licensed_w, np.maximum(toward.limit_w, licensed_w))
    return Ceiling(power_w, is_treaty, class_a, toward)


def _permitted_w(channel: Channel, ceiling: Ceiling, day_w: Array) -> Array:
    """Whatever a station may run by day, up to the ceiling. A licence is never cut back."""
    return np.maximum(np.minimum(ceiling.power_w, day_w), channel.power_w[critical_rows(channel)])


class CriticalAnswer(NamedTuple):
    """One scenario's critical-hours power and what sets it, for each of `critical_rows`."""

    permitted_w: Array
    rule: Array
    basis: Coded
    antenna_basis: Array
    uses_curves: Array
    ceiling: Ceiling
    day: DayAnswer


def critical_answer(channel: Channel, scenario: Scenario, curves: CriticalCurves) -> CriticalAnswer:
    """The most power, in watts, that both the daytime rules and §73.187 allow."""
    day, ceiling = day_answer(channel, scenario), _ceiling(channel, scenario, curves)
    rule = np.where(ceiling.power_w < day.permitted_w, Rule.class_a_critical_hours, Rule.day_power)
    rule[ceiling.is_treaty] = Rule.licensed_reduction

    # The basis is the most that was assumed of the station, the Class A, or whatever sets the day power.
    uses_curves = (ceiling.class_a != NOBODY) & ~ceiling.is_treaty
    antenna_basis = np.maximum(
        channel.basis[critical_rows(channel)], channel.basis[ceiling.class_a] * uses_curves
    )
    antenna_basis = np.maximum(antenna_basis, day.basis * (rule == Rule.day_power))
    return CriticalAnswer(
        permitted_w=_permitted_w(channel, ceiling, day.permitted_w),
        rule=rule,
        basis=Coded(np.where(uses_curves & curves.is_fitted, len(Basis), antenna_basis), _BASES),
        antenna_basis=antenna_basis,
        uses_curves=uses_curves,
        ceiling=ceiling,
        day=day,
    )


def critical_chunks(
    channel: Channel, scenarios: Sequence[Scenario], case: Case, curves: CriticalCurves
) -> list[Chunk]:
    """One channel's rows of `critical_hours`."""
    rows, chunks = critical_rows(channel), []
    day_w = channel.licensed_w("day")[rows]
    has_foreign_class_a = bool((~channel.is_us & (channel.station_class == "A")).any())
    for given in scenarios if len(rows) else ():
        scenario, baseline = case.applied_to(given), case.own_baseline(given)
        answer = critical_answer(channel, scenario, curves)
        day, uses_curves = answer.day, answer.uses_curves
        ceiling_w, _, class_a, toward = answer.ceiling
        by_class_a = answer.rule == Rule.class_a_critical_hours
        chunks.append(
            chunk(
                "critical_hours",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                licensed_w=channel.power_w[rows],
                licensed_day_w=day_w,
                permitted_w=answer.permitted_w,
                binding_facility_id=np.where(by_class_a, channel.facility_id[class_a], NOBODY),
                binding_rule=rule_names(answer.rule),
                protected_facility_id=np.where(uses_curves, channel.facility_id[class_a], NOBODY),
                **{name: np.where(uses_curves, values, np.nan) for name, values in toward._asdict().items()},
                day_permitted_w=day.permitted_w,
                with_day_increase_w=np.minimum(ceiling_w, day.permitted_w),
                cuts_back_day_increase=(day.permitted_w > day_w) & (ceiling_w < day.permitted_w),
                treaty_may_bind=has_foreign_class_a,
                antenna_basis=basis_names(answer.antenna_basis),
                basis=answer.basis,
                together_w=_permitted_w(channel, answer.ceiling, together_w(channel, scenario)),
                baseline_w=critical_answer(channel, baseline, curves).permitted_w if baseline else np.nan,
            )
        )
    return chunks
