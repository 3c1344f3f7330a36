"""Calculates how often one station is heard at one place, by night and by day, and what limits its reception."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import (
    GRADES,
    GRADES_DB,
    desired_fading,
    interference_by_hour,
    median_powers,
    noise_by_hour,
)
from am_engine.physics.coverage.hearing.hours import FOR_ONE_PLACE
from am_engine.physics.coverage.point_limits import calculate_point_limits, new_point_limits
from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.listening.at_places import desired_fields_mv_m
from am_engine.studies.listening.night import SERVICES, station_night
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.situations import channel_interference

Row = dict[str, Any]


def _reception_columns(
    desired: Array | float,
    noise: Array,
    interference: Array | float,
    contributions: Array,
    facility_ids: Array,
    powers_kw: Array,
) -> Row:
    """Return the share of hours at each grade, and the main cause of poor reception.

    `desired`, `noise` and `interference` are squared fields, either hourly or constant. The other arrays are indexed by
    interferer, and `contributions` holds squared fields too.
    """
    shares: Row = {}
    for grade_db, grade in zip(GRADES_DB, GRADES, strict=True):
        shares[f"share_{grade_db}_db"] = float(np.mean(desired >= grade * (noise + interference)))
    shares["share_20_db_in_noise_alone"] = float(np.mean(desired >= GRADES[GRADES_DB.index(20)] * noise))
    # The main cause is whichever of noise and interference is greater in most hours.
    if np.mean(interference > noise) <= 0.5:
        return shares | {
            "spoiled_by": "noise",
            "interferer_facility_id": None,
            "interferer_power_w": None,
            "interferer_share": None,
        }
    strongest = contributions.argmax()
    return shares | {
        "spoiled_by": "interference",
        "interferer_facility_id": int(facility_ids[strongest]),
        "interferer_power_w": 1000 * float(powers_kw[strongest]),
        "interferer_share": float(contributions[strongest] / contributions.sum()),
    }


def _night_rows(channel: Channel, row: int, plan: ServicePlan, point: Array, noise: Array) -> Iterator[Row]:
    station = station_night(channel, row, plan, FOR_ONE_PLACE)
    night = station.night
    power_kw, situations = station.trials
    location = tuple(point.tolist())
    interference = interference_by_hour(night, location)
    contributions, _ = median_powers(night.interference, night.others, location)
    waves = channel.groundwaves(np.array([row]))
    for is_skywave in (False, True):
        fields_mv_m = desired_fields_mv_m(waves, row, is_skywave, power_kw, point[None])[0]
        fade = desired_fading(night.fades, station.desired_signal(True), location) if is_skywave else 1.0
        for name, trial in zip(plan.names, station.trial_index[0, 1:], strict=True):
            situation = night.situations[situations[trial]]
            yield {
                "scenario": name,
                "service": SERVICES[is_skywave],
                "power_w": 1000 * power_kw[trial],
                "field_mv_m": fields_mv_m[trial],
            } | _reception_columns(
                fields_mv_m[trial] ** 2 * fade,
                noise,
                interference[situation],
                contributions[:, situation],
                station.signals.facility_id[night.others],
                night.interference.power_kw[night.others, situation],
            )


def _day_rows(channel: Channel, row: int, plan: ServicePlan, point: Array, noise: Array) -> Iterator[Row]:
    """Yield a row for each scenario. By day, every signal is a steady groundwave."""
    signals = channel_interference(channel, "day", plan, row if channel.station_class[row] == "A" else None)
    others = np.flatnonzero(signals.facility_id != channel.facility_id[row])
    limits = new_point_limits(signals.interference)
    calculate_point_limits(signals.interference, others, tuple(point.tolist()), limits)
    # Each RSS term is a field times its protection ratio. Dividing by the co-channel ratio (20:1) gives a co-channel signal
    # a weight of 1, and gives a first-adjacent signal (2:1) the same weight that it has in the listening model.
    contributions = limits.squares[: len(others)] / plan.rss_method.co_channel_ratio**2
    powers_kw = channel_powers(channel, "day", plan, plan.primary_case.name).power_w[:, row] / 1000
    fields_mv_m = desired_fields_mv_m(
        channel.groundwaves(np.array([row])), row, False, powers_kw, point[None]
    )[0]
    scenarios = zip(plan.names, powers_kw, fields_mv_m, signals.primary_case.after, strict=True)
    for name, power_kw, field_mv_m, situation in scenarios:
        yield {
            "scenario": name,
            "service": SERVICES[0],
            "power_w": 1000 * power_kw,
            "field_mv_m": field_mv_m,
        } | _reception_columns(
            field_mv_m**2,
            noise,
            contributions[:, situation].sum(),
            contributions[:, situation],
            signals.facility_id[others],
            signals.interference.power_kw[others, situation],
        )


def listen_at(
    channel: Channel, facility_id: int, plan: ServicePlan, point: Array, setting: str, by_day: bool = True
) -> list[Row]:
    """Return a row for each scenario, period and service of a station on this channel, with every power gain in use."""
    latitude, longitude = degrees_of(point)
    place = (float(latitude), float(longitude))
    periods = [("night", _night_rows)]
    if by_day:
        periods.append(("day", _day_rows))
    results = []
    for period, period_rows in periods:
        rows = station_rows(channel, period, "ABCD")
        noise = noise_by_hour(channel.frequency_khz, place, setting, period, plan.receiver)
        for row in rows[channel.facility_id[rows] == facility_id].tolist():
            for subplan in plan.by_baseline:
                results += [
                    result | {"period": period} for result in period_rows(channel, row, subplan, point, noise)
                ]
    return results
