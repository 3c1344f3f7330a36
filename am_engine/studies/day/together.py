"""Daytime power increases that could all be licensed at the same time.

Each station's individual limit assumes that the other stations stay as licensed, so two increases can be mutually
exclusive. Here, all stations that can gain power increase it by the same number of decibels. Each one stops at its
individual limit, or at its first conflict with another station.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from am_engine.physics.overlap import OverlapSide, PowerRamp, rise_to_touch, touching_powers
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import REACH_KHZ, Channel, memoized
from am_engine.studies.day.rules import DayRules, apply_day_rules, class_c_provision_w, day_rules
from am_engine.studies.day.table import StationGroup, TableRow

# The power in watts of every row, for each of several channels.
PowersW = Mapping[Channel, Array]


class Conflict(NamedTuple):
    """Two stations that cannot both use their maximum powers, because their contours would overlap."""

    channel: Channel
    row: int
    other: Channel
    other_row: int
    contours: TableRow


@memoized
def _start_w(channel: Channel) -> Array:
    """Return the power that each row may use regardless of other stations: its licensed power, or that of §73.37(c)."""
    return np.maximum(channel.power_w, class_c_provision_w(channel, np.arange(len(channel.power_w))))


@memoized
def _individual_limits_w(channel: Channel, rules: DayRules) -> Array:
    """Return each row's maximum power if every other station stays as licensed."""
    max_w = channel.power_w.copy()
    rows = channel.us_rows("day", "BCD")
    if len(rows):
        max_w[rows] = apply_day_rules(channel, rules).permitted_w
    return max_w


def _conflicts(
    channel: Channel, other: Channel, max_w: PowersW, rules: DayRules
) -> Iterator[tuple[float, Conflict]]:
    """Yield each pair that overlaps at its maximum powers, with an increase in dB that is known to cause no overlap."""
    # Along a coast, the result for a pair can depend on which station it is traced from. So every station is checked
    # against each station that gains power, even though that station's individual limit checked the opposite
    # direction.
    rows = channel.us_rows("day", "BCD")
    increasing_rows = np.flatnonzero(max_w[other] > other.power_w)
    if not len(rows) or not len(increasing_rows):
        return
    separation_khz = abs(channel.frequency_khz - other.frequency_khz)
    for row in rules.table:
        if row.group is not StationGroup.other_us or row.separation_khz != separation_khz:
            continue
        waves = other.groundwaves(increasing_rows)
        waves_at_max = waves._replace(emitters=waves.emitters._replace(power_kw=max_w[other] / 1000))
        are_two_stations = channel.facility_id[rows, None] != other.facility_id[increasing_rows]
        touch = touching_powers(
            OverlapSide(channel.groundwaves(rows), rows, float(row.own_mv_m) * are_two_stations),
            max_w[channel][rows],
            OverlapSide(
                waves_at_max, increasing_rows, np.full(are_two_stations.shape, float(row.other_mv_m))
            ),
            channel.band.ground.us_with_lakes,
            True,
        )
        for n, m in zip(*np.nonzero(np.isfinite(touch.power_w)), strict=True):
            clear_db = 10 * math.log10(max(touch.power_w[n, m] / _start_w(channel)[rows[n]], 1))
            yield clear_db, Conflict(channel, int(rows[n]), other, int(increasing_rows[m]), row)


def _rising_contour(channel: Channel, row: int, level_mv_m: float, max_w: PowersW) -> PowerRamp:
    max_kw = max_w[channel][row] / 1000
    start_kw = min(_start_w(channel)[row] / 1000, max_kw)
    return PowerRamp(channel.groundwaves(np.array([row])), row, float(level_mv_m), start_kw, max_kw)


def _touching_db(conflict: Conflict, max_w: PowersW) -> float:
    """Return the increase in dB at which the two stations' contours first touch."""
    channel, row, other, other_row, contours = conflict
    return rise_to_touch(
        _rising_contour(channel, row, contours.own_mv_m, max_w),
        _rising_contour(other, other_row, contours.other_mv_m, max_w),
        channel.band.ground.us_with_lakes,
    )


def raised_together_w(adjustable: PowersW, adjacent: PowersW, rules: DayRules) -> dict[Channel, Array]:
    """Increase power on the `adjustable` channels toward the given maximums, and return the powers reached.

    Stations on the `adjacent` channels are assumed to increase all the way to their maximums.
    """
    max_w = {channel: powers_w.copy() for channel, powers_w in adjustable.items()} | dict(adjacent)
    conflicts: list[tuple[float, Conflict]] = []
    for channel, other in product(max_w, repeat=2):
        if channel in adjustable or other in adjustable:
            conflicts += _conflicts(channel, other, max_w, rules)

    # Stopping a station can only delay its other conflicts. So each conflict is queued at an increase that is known to
    # cause no overlap. When it reaches the front, its exact increase is calculated and it is queued again. It takes
    # effect when it reaches the front with both maximum powers unchanged since that calculation.
    queue: list[tuple[float, int, list[float]]] = [
        (clear_db, index, []) for index, (clear_db, _) in enumerate(conflicts)
    ]
    heapq.heapify(queue)
    while queue:
        increase_db, index, calculated_at_w = heapq.heappop(queue)
        _, conflict = conflicts[index]
        stations = [(conflict.channel, conflict.row), (conflict.other, conflict.other_row)]
        stop_w = {
            (channel, row): _start_w(channel)[row] * 10 ** (increase_db / 10)
            for channel, row in stations
            if channel in adjustable
        }
        if all(max_w[channel][row] <= power_w for (channel, row), power_w in stop_w.items()):
            continue
        current_max_w = [max_w[channel][row] for channel, row in stations]
        if calculated_at_w == current_max_w:
            for (channel, row), power_w in stop_w.items():
                max_w[channel][row] = min(max_w[channel][row], power_w)
        else:
            touching_db = _touching_db(conflict, max_w)
            if math.isfinite(touching_db):
                heapq.heappush(queue, (max(touching_db, increase_db), index, current_max_w))
    return {channel: max_w[channel] for channel in adjustable}


@memoized
def _co_channel_limits_w(channel: Channel, rules: DayRules) -> Array:
    """Return each row's power if all stations on this channel increase together, and other channels stay as licensed."""
    return raised_together_w({channel: _individual_limits_w(channel, rules)}, {}, rules)[channel]


@memoized
def _together_w(channel: Channel, rules: DayRules) -> Array:
    # A chain of conflicts could extend across the entire band. To keep each result independent of distant channels, a
    # station on another channel is assumed to increase until a station on its own channel stops it. It may actually
    # stop sooner, so the result can be too low, but it never creates overlap.
    offsets_khz = [khz for khz in range(-REACH_KHZ, REACH_KHZ + 1, 10) if khz]
    adjacent = {other: _co_channel_limits_w(other, rules) for other in channel.neighbors(*offsets_khz)}
    return raised_together_w({channel: _co_channel_limits_w(channel, rules)}, adjacent, rules)[channel]


def together_w(channel: Channel, scenario: Scenario) -> Array:
    """Return the power of each of `channel.us_rows("day", "BCD")` if all stations increase power together."""
    return _together_w(channel, day_rules(scenario))[channel.us_rows("day", "BCD")]
