"""The presunrise and postsunset study, 47 CFR §73.99: Class D stations, month by month."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.contours import enclosed
from am_engine.geodesy import degrees_of
from am_engine.scenario import Scenario
from am_engine.stations import channel_type
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, basis_names, chunk
from am_engine.studies.day.critical_hours import critical_rows
from am_engine.studies.night.rules import protected_class
from am_engine.studies.twilight import rules
from am_engine.studies.twilight.rules import POWER, tighter, tightest, unlimited
from am_engine.sun import MONTHS, event_table, licence_times_utc_h, time_zone_at, utc_offsets_h

_APRIL, _APRIL_MINIMUM_W = 3, 10.0
# (f)(6): each step of postsunset operation begins at the first time and is worked at the second.
_STEP_STARTS_H, _STEP_ENDS_H = np.array([0, 0.5, 1]), np.array([0.5, 1, 2])
_STEP_COLUMNS = ("first_half_hour_w", "second_half_hour_w", "second_hour_w", "after_6pm_w")


class Setting(NamedTuple):
    """The channel's Class D stations, and how they stand to its US Class A stations."""

    channel: Channel
    scenario: Scenario
    rows: Array
    class_a: tuple[int, ...]
    inside: Array  # by station and Class A
    class_a_is_east: Array
    category: Array  # 1 to 4, the subparagraph of (b) and (d)
    cap_w: Array
    time_zones: tuple[str, ...]
    offset_h: Array  # by station and month


class Period(NamedTuple):
    """One period's results, each by station and month."""

    start_utc_h: Array
    end_utc_h: Array
    limit: Array
    paragraph: Coded
    steps_w: Array


def _licence_times(channel: Channel, rows: Sequence[int] | Array, event: str) -> Array:
    return licence_times_utc_h(event_table(event), *degrees_of(channel.sites[list(rows)]))


def _setting(channel: Channel, rows: Array, scenario: Scenario) -> Setting:
    class_a = protected_class(channel, 0, "A").rows
    kind = "groundwave" if scenario.twilight.class_a_protection == "rss" else "skywave"
    inside = np.zeros((len(rows), len(class_a)), bool)
    for k, row in enumerate(class_a):
        radii_km = contour_radii_km(channel, row, kind, rules.CLASS_A_MV_M)
        inside[:, k] = enclosed(channel.emitters.frames, row, radii_km, channel.sites[rows])
    longitudes = degrees_of(channel.sites)[1]
    usual = {"foreign_clear": 1, "us_clear": 1 if channel.frequency_khz == 1540 else 2}.get(
        channel_type(channel.frequency_khz), 4
    )
    zones = tuple(
        time_zone_at(channel.operations[row].latitude, channel.operations[row].longitude) for row in rows
    )
    return Setting(
        channel, scenario, rows, class_a, inside, longitudes[list(class_a)] > longitudes[rows, None],
        np.where(inside.any(axis=1), 3, usual),
        np.minimum(channel.power_w[rows], channel.licensed_w("day")[rows]).clip(0, rules.CAP_W),
        zones, np.array([utc_offsets_h(zone) for zone in zones]),
    )  # fmt: skip


def _class_a_times(s: Setting, event: str, counted: Array, otherwise: float) -> Array:
    """The event at the nearest counted Class A, by station and month."""
    times = np.full(s.offset_h.shape, otherwise)
    if counted.any():
        nearness = np.where(counted, s.channel.sites[s.rows] @ s.channel.sites[list(s.class_a)].T, -2)
        found = counted.any(axis=1)
        times[found] = _licence_times(s.channel, s.class_a, event)[nearness.argmax(axis=1)][found]
    return times


def _barred(s: Setting, limit: Array, wrong_side: Array, start_h: Array, end_h: Array) -> Array:
    """No power for a station on the wrong side of a Class A that encloses it; none to find if there is no time."""
    for k, row in enumerate(s.class_a):
        bar = unlimited(start_h.shape, 0.0, "not_eligible")
        bar[rules.FACILITY], bar[rules.BASIS] = s.channel.facility_id[row], s.channel.basis[row]
        limit = np.where(wrong_side[:, k, None], bar, limit)
    return np.where(end_h > start_h, limit, unlimited(start_h.shape, np.nan, "no_period"))


def _paragraphs(letter: str, codes: Array) -> Coded:
    return Coded(codes, ("(c)", *(f"({letter})({number})" for number in range(1, 5))))


def _presunrise(s: Setting) -> Period:
    channel, rows, scenario = s.channel, s.rows, s.scenario
    six_h, end_h = 6 - s.offset_h, _licence_times(channel, rows, "sunrise")
    start_h = np.maximum(six_h, _class_a_times(s, "sunrise", s.inside & s.class_a_is_east, -np.inf))
    times = np.stack([start_h, six_h], axis=2)
    abroad = tightest(channel, rows, rules.foreign_targets(channel, rows, scenario), "presunrise", times)
    abroad = tighter(unlimited(times.shape, s.cap_w[:, None, None]), abroad)
    targets = (
        rules.class_a_target(channel, rows, row, scenario, ~s.inside[:, k]) for k, row in enumerate(s.class_a)
    )
    limit = tighter(abroad[..., :1], tightest(channel, rows, targets, "presunrise", times[..., :1]))[..., 0]
    limit = _barred(s, limit, s.inside & ~s.class_a_is_east, start_h, end_h)

    # (c): in April any Class D may start at six, protecting only groundwave service, with at least 10 W.
    everyone = np.ones(len(rows), bool)
    targets = (
        rules.class_a_target(channel, rows, row, scenario, everyone, "groundwave") for row in s.class_a
    )
    april = tightest(channel, rows, targets, "presunrise", times[..., 1:])[..., 0]
    april = np.where(
        april[POWER] < _APRIL_MINIMUM_W, unlimited(start_h.shape, _APRIL_MINIMUM_W, "minimum_power"), april
    )
    april = tighter(abroad[..., 1], april)
    is_better = ~(april[POWER] <= limit[POWER]) | (april[POWER] == limit[POWER]) & (six_h < start_h)
    by_april = is_better & (np.arange(12) == _APRIL) & (end_h > six_h)
    return Period(
        np.where(by_april, six_h, start_h), end_h, np.where(by_april, april, limit),
        _paragraphs("b", np.where(by_april, 0, s.category[:, None])), np.full((4, *start_h.shape), np.nan),
    )  # fmt: skip


def minimum_power_w(calculated_w: Array) -> Array:
    """(f)(6)(iv)."""
    return np.select(
        [calculated_w < 1, calculated_w <= 45, calculated_w <= 70],
        [calculated_w, 50, 75],
        np.maximum(calculated_w, 100),
    )


def _postsunset(s: Setting) -> Period:
    channel, rows, scenario = s.channel, s.rows, s.scenario
    start_h = _licence_times(channel, rows, "sunset")
    end_h = np.minimum(start_h + 2, _class_a_times(s, "sunset", s.inside & ~s.class_a_is_east, np.inf))
    in_steps = (s.category == 4).all()
    times = start_h[..., None] + _STEP_ENDS_H if in_steps else end_h[..., None]
    targets = list(rules.foreign_targets(channel, rows, scenario))
    for k, row in enumerate(s.class_a):
        targets.append(rules.class_a_target(channel, rows, row, scenario, ~s.inside[:, k]))
        targets.append(rules.postsunset_class_a_target(channel, rows, row, scenario, s.category != 1))
    firm = tighter(
        unlimited(times.shape, s.cap_w[:, None, None]), tightest(channel, rows, targets, "postsunset", times)
    )
    class_b = tightest(channel, rows, rules.class_b_targets(channel, rows, scenario), "postsunset", times)
    calculated = tighter(firm, class_b)
    limit, steps_w = calculated[..., -1], np.full((4, *start_h.shape), np.nan)
    if in_steps:
        six_pm_h, minimum_w = 18 - s.offset_h, minimum_power_w(class_b[POWER])
        raised = tighter(
            firm,
            np.where(minimum_w > class_b[POWER], unlimited(times.shape, minimum_w, "minimum_power"), class_b),
        )
        begins_by_six = start_h[..., None] + _STEP_STARTS_H < six_pm_h[..., None]
        steps_w[:3] = np.where(begins_by_six, raised[POWER], calculated[POWER]).transpose(2, 0, 1)
        steps_w[3] = np.where(end_h > six_pm_h, limit[POWER], np.nan)
        throughout = np.where(times <= six_pm_h[..., None], raised, calculated)
        limit = tighter(tighter(throughout[..., 2], throughout[..., 1]), throughout[..., 0])
        steps_w[:, np.isnan(start_h)] = np.nan
    limit = _barred(s, limit, s.inside & s.class_a_is_east, start_h, end_h)
    return Period(start_h, end_h, limit, _paragraphs("d", s.category[:, None].repeat(12, axis=1)), steps_w)


def _columns(s: Setting, period: Period) -> dict[str, object]:
    limit = period.limit.reshape(6, -1)
    operates = np.where(period.limit[rules.RULE] < rules.TWILIGHT_RULES.index("not_eligible"), 1, np.nan)
    basis = np.maximum(s.channel.basis[s.rows].repeat(12), limit[rules.BASIS].astype(np.int64))
    return {
        "facility_id": s.channel.facility_id[s.rows].repeat(12),
        "frequency_khz": s.channel.frequency_khz,
        "channel_type": channel_type(s.channel.frequency_khz),
        "month": np.tile(np.array(MONTHS), len(s.rows)),
        "paragraph": period.paragraph._replace(codes=period.paragraph.codes.ravel()),
        "time_zone": Coded(np.arange(len(s.rows)).repeat(12), s.time_zones),
        "start_local": ((period.start_utc_h + s.offset_h) * operates).ravel(),
        "end_local": ((period.end_utc_h + s.offset_h) * operates).ravel(),
        "permitted_w": limit[POWER],
        **dict(zip(_STEP_COLUMNS, period.steps_w.reshape(4, -1), strict=True)),
        "binding_facility_id": limit[rules.FACILITY].astype(np.int64),
        "binding_rule": Coded(limit[rules.RULE].astype(np.int64), rules.TWILIGHT_RULES),
        "night_limit_w": limit[rules.NIGHT_POWER],
        "diurnal_factor": limit[rules.FACTOR],
        "basis": basis_names(basis),
    }


def twilight_chunks(channel: Channel, scenarios: Sequence[Scenario]) -> list[Chunk]:
    """One channel's rows of `twilight_power`."""
    rows = critical_rows(channel)
    rows, chunks = rows[channel.station_class[rows] == "D"], []
    worked: dict[object, dict[str, dict[str, object]]] = {}
    for scenario in scenarios if len(rows) else ():
        key = scenario.twilight, scenario.foreign, scenario.interferers
        if key not in worked:
            s = _setting(channel, rows, scenario)
            worked[key] = {
                "presunrise": _columns(s, _presunrise(s)),
                "postsunset": _columns(s, _postsunset(s)),
            }
        chunks += [
            chunk("twilight_power", **c, scenario=scenario.name, period=period)
            for period, c in worked[key].items()
        ]
    return chunks
