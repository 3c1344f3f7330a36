"""Day powers that could all be licensed at once.

Each station's own limit assumes that the others stay as licensed, so gains exclude one another. Here all gainers rise
by equal decibels, and each stops at its own limit or at its first conflict with another.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from am_engine.physics.overlap import Rising, Side, rise_to_touch, touching_powers
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import REACH_KHZ, Channel, shared
from am_engine.studies.day.rules import DayRules, answer_under, day_rules, provision_w
from am_engine.studies.day.table import Group, TableRow

# Powers in watts, for every row of each of some channels.
PowersW = Mapping[Channel, Array]


class Conflict(NamedTuple):
    """Two stations that cannot both go to their tops: the first one's contour would enter the second's."""

    channel: Channel
    row: int
    other: Channel
    other_row: int
    contours: TableRow


@shared
def _start_w(channel: Channel) -> Array:
    """What each row may run whatever others do: its licence, or what §73.37(c) gives a Class C."""
    return np.maximum(channel.power_w, provision_w(channel, np.arange(len(channel.power_w))))


@shared
def _alone_w(channel: Channel, rules: DayRules) -> Array:
    top_w = channel.power_w.copy()
    if len(rows := channel.us_rows("day", "BCD")):
        top_w[rows] = answer_under(channel, rules).permitted_w
    return top_w


def _conflicts(
    channel: Channel, other: Channel, top_w: PowersW, rules: DayRules
) -> Iterator[tuple[float, Conflict]]:
    """The pairs that overlap with both at their tops, each with a rise in dB up to which it is sure to be clear."""
    # Along a coast, a pair traced from one side can differ from the same pair traced from the other. So every
    # station's view of a gainer is taken, though the gainer's own limit has taken the opposite one.
    own, theirs = channel.us_rows("day", "BCD"), np.flatnonzero(top_w[other] > other.power_w)
    for row in rules.table if len(own) and len(theirs) else ():
        apart_khz = abs(channel.frequency_khz - other.frequency_khz)
        if row.group is not Group.other_us or row.separation_khz != apart_khz:
            continue
        waves = other.groundwaves(theirs)
        raised = waves._replace(emitters=waves.emitters._replace(power_kw=top_w[other] / 1000))
        are_two = channel.facility_id[own, None] != other.facility_id[theirs]
        touch = touching_powers(
            Side(channel.groundwaves(own), own, float(row.own_mv_m) * are_two),
            top_w[channel][own],
            Side(raised, theirs, np.full(are_two.shape, float(row.other_mv_m))),
            channel.band.ground.us_with_lakes,
            True,
        )
        for n, m in zip(*np.nonzero(np.isfinite(touch.power_w)), strict=True):
            clear_db = 10 * math.log10(max(touch.power_w[n, m] / _start_w(channel)[own[n]], 1))
            yield clear_db, Conflict(channel, int(own[n]), other, int(theirs[m]), row)


def _rising(channel: Channel, row: int, level_mv_m: float, top_w: PowersW) -> Rising:
    top_kw = top_w[channel][row] / 1000
    start_kw = min(_start_w(channel)[row] / 1000, top_kw)
    return Rising(channel.groundwaves(np.array([row])), row, float(level_mv_m), start_kw, top_kw)


def _touching_db(conflict: Conflict, top_w: PowersW) -> float:
    channel, row, other, other_row, contours = conflict
    return rise_to_touch(
        _rising(channel, row, contours.own_mv_m, top_w),
        _rising(other, other_row, contours.other_mv_m, top_w),
        channel.band.ground.us_with_lakes,
    )


def raised_together_w(moving: PowersW, beside: PowersW, rules: DayRules) -> dict[Channel, Array]:
    """Raise the `moving` channels' gainers toward their tops. Those `beside` them are taken to go all the way."""
    top_w = {channel: powers_w.copy() for channel, powers_w in moving.items()} | dict(beside)
    found = [
        conflict
        for channel in top_w
        for other in top_w
        if channel in moving or other in moving
        for conflict in _conflicts(channel, other, top_w, rules)
    ]
    # A station that stops only puts off its other conflicts. So each is queued at a rise that is known to be clear,
    # and worked out when it comes to the front. It is due once it comes there with both tops as they were.
    queue: list[tuple[float, int, list[float]]] = [(clear_db, k, []) for k, (clear_db, _) in enumerate(found)]
    heapq.heapify(queue)
    while queue:
        rise_db, k, worked_for_w = heapq.heappop(queue)
        conflict = found[k][1]
        stations = conflict[:2], conflict[2:4]
        stop_w = {at: _start_w(at[0])[at[1]] * 10 ** (rise_db / 10) for at in stations if at[0] in moving}
        if all(top_w[channel][row] <= power_w for (channel, row), power_w in stop_w.items()):
            continue
        if worked_for_w == (tops_w := [top_w[channel][row] for channel, row in stations]):
            for (channel, row), power_w in stop_w.items():
                top_w[channel][row] = min(top_w[channel][row], power_w)
        elif math.isfinite(touching_db := _touching_db(conflict, top_w)):
            heapq.heappush(queue, (max(touching_db, rise_db), k, tops_w))
    return {channel: top_w[channel] for channel in moving}


@shared
def _on_channel_w(channel: Channel, rules: DayRules) -> Array:
    return raised_together_w({channel: _alone_w(channel, rules)}, {}, rules)[channel]


@shared
def _together_w(channel: Channel, rules: DayRules) -> Array:
    # A chain of conflicts could run the length of the dial. To keep each answer local, a gainer on another channel is
    # taken to rise until one on its own channel stops it. It may stop sooner, so this errs low, and never overlaps.
    offsets_khz = [khz for khz in range(-REACH_KHZ, REACH_KHZ + 1, 10) if khz]
    beside = {other: _on_channel_w(other, rules) for other in channel.neighbours(*offsets_khz)}
    return raised_together_w({channel: _on_channel_w(channel, rules)}, beside, rules)[channel]


def together_w(channel: Channel, scenario: Scenario) -> Array:
    """The watts that each of `channel.us_rows("day", "BCD")` could run with every gainer on the air."""
    return _together_w(channel, day_rules(scenario))[channel.us_rows("day", "BCD")]
