"""How often one station is heard at one place, by night and by day, and what spoils it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import (
    GRADES,
    GRADES_DB,
    interference_by_hour,
    median_powers,
    noise_by_hour,
    wanted_fade,
)
from am_engine.physics.coverage.hearing.hours import FOR_ONE_PLACE
from am_engine.physics.coverage.point_limits import new_point_limits, work_limits
from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.listening.at_places import wanted_mv_m
from am_engine.studies.listening.night import SERVICES, night_of
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.situations import airwaves

Row = dict[str, Any]


def _verdict(
    wanted: Array | float, noise: Array, interference: Array | float, terms: Array, who: Array, kw: Array
) -> Row:
    """All but `kw` are squared fields: by hour, or steady. `terms`, `who` and `kw` are by interferer."""
    found: Row = {}
    for grade_db, grade in zip(GRADES_DB, GRADES, strict=True):
        found[f"share_{grade_db}_db"] = float(np.mean(wanted >= grade * (noise + interference)))
    found["share_20_db_in_noise_alone"] = float(np.mean(wanted >= GRADES[GRADES_DB.index(20)] * noise))
    # Whichever is the greater in most hours spoils it.
    if np.mean(interference > noise) <= 0.5:
        return found | {
            "spoiled_by": "noise",
            "interferer_facility_id": None,
            "interferer_power_w": None,
            "interferer_share": None,
        }
    strongest = terms.argmax()
    return found | {
        "spoiled_by": "interference",
        "interferer_facility_id": int(who[strongest]),
        "interferer_power_w": 1000 * float(kw[strongest]),
        "interferer_share": float(terms[strongest] / terms.sum()),
    }


def _at_night(channel: Channel, row: int, plan: ServicePlan, point: Array, noise: Array) -> Iterator[Row]:
    station, at = night_of(channel, row, plan, FOR_ONE_PLACE), tuple(point.tolist())
    night, (own_kw, situations) = station.night, station.trials
    sums, (terms, _) = interference_by_hour(night, at), median_powers(night.interference, night.others, at)
    for is_skywave in (False, True):
        fields_mv_m = wanted_mv_m(channel.groundwaves(np.array([row])), row, is_skywave, own_kw, point[None])[
            0
        ]
        fade = wanted_fade(night, station.wanted(True), at) if is_skywave else 1.0
        for name, t in zip(plan.names, station.trial_of[0, 1:], strict=True):
            s = night.situations[situations[t]]
            others = station.air.facility_id[night.others], night.interference.power_kw[night.others, s]
            yield {
                "scenario": name,
                "service": SERVICES[is_skywave],
                "power_w": 1000 * own_kw[t],
                "field_mv_m": fields_mv_m[t],
            } | _verdict(fields_mv_m[t] ** 2 * fade, noise, sums[s], terms[:, s], *others)


def _by_day(channel: Channel, row: int, plan: ServicePlan, point: Array, noise: Array) -> Iterator[Row]:
    """Every signal is a steady groundwave."""
    air = airwaves(channel, "day", plan, row if channel.station_class[row] == "A" else None)
    others, limits = (
        np.flatnonzero(air.facility_id != channel.facility_id[row]),
        new_point_limits(air.interference),
    )
    work_limits(air.interference, others, tuple(point.tolist()), limits)
    # A contribution is a field times its ratio, and 2:1 stands to 20:1 as the model's adjacent weight does to 1.
    terms = limits.squares[: len(others)] / plan.yardstick.co_channel_ratio**2
    own_kw = channel_powers(channel, "day", plan, plan.lead.name).power_w[:, row] / 1000
    fields_mv_m = wanted_mv_m(channel.groundwaves(np.array([row])), row, False, own_kw, point[None])[0]
    for name, kw, field_mv_m, s in zip(plan.names, own_kw, fields_mv_m, air.usual.after, strict=True):
        yield {
            "scenario": name,
            "service": SERVICES[0],
            "power_w": 1000 * kw,
            "field_mv_m": field_mv_m,
        } | _verdict(
            field_mv_m**2,
            noise,
            terms[:, s].sum(),
            terms[:, s],
            air.facility_id[others],
            air.interference.power_kw[others, s],
        )


def listen_at(
    channel: Channel, facility_id: int, plan: ServicePlan, point: Array, setting: str, by_day: bool = True
) -> list[Row]:
    """A row for each scenario, period and service that a station has on this channel, with every gainer on the air."""
    found, place = [], (float(degrees_of(point)[0]), float(degrees_of(point)[1]))
    for period, judge in (("night", _at_night), ("day", _by_day))[: 1 + by_day]:
        rows, noise = (
            station_rows(channel, period, "ABCD"),
            noise_by_hour(channel.frequency_khz, place, setting, period, plan.receiver),
        )
        for row in rows[channel.facility_id[rows] == facility_id].tolist():
            found += [
                each | {"period": period}
                for part in plan.by_baseline
                for each in judge(channel, row, part, point, noise)
            ]
    return found
