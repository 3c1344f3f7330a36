"""The most day power that creates no overlap prohibited by 47 CFR §73.37."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from am_engine.physics.overlap import Touch
from am_engine.physics.stations import Basis, channel_type
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario, in_force
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.day.binding import Overlaps, could_matter, held_by
from am_engine.studies.day.caps import Cap, class_cap_w, day_cap
from am_engine.studies.day.overlaps import (
    Levels,
    contours_touch,
    contours_touch_as_if,
    overlaps_from,
    rule_of,
)
from am_engine.studies.day.table import Group, TableRow, group_rows, overlap_table
from am_engine.studies.day.treaty import treaty_overlaps

_CLASS_C_W = 250.0
_TABLE_IN_FORCE = overlap_table(in_force())


class DayRules(NamedTuple):
    """All that the day study takes from a scenario, so that scenarios which agree in it share their work."""

    table: tuple[TableRow, ...]
    merge_within_km: float
    treaty_co_channel_ratio: float
    applies_narba_note: bool


class DayAnswer(NamedTuple):
    """Arrays by studied row, where a limit is infinite if it lies over the class's cap.

    `overlaps` are those that could matter, by station and tightest first, and `rank` is theirs.
    """

    permitted_w: Array
    domestic_limit_w: Array
    foreign_class_a_limit_w: Array
    foreign_limit_w: Array
    basis: Array
    binding: Array
    overlaps: Array
    rank: Array


def day_rules(scenario: Scenario) -> DayRules:
    return DayRules(
        overlap_table(scenario),
        scenario.interferers.merge_within_km,
        scenario.foreign.co_channel_ratio,
        scenario.power.narba_note,
    )


def _are_both_class_c(pairs: Pairs) -> Array:
    is_us_class_c = (pairs.other.station_class == "C") & pairs.other.is_us
    return (pairs.channel.station_class[pairs.studied, None] == "C") & is_us_class_c[pairs.protected]


@shared
def _prohibited_overlaps(pairs: Pairs, row: TableRow) -> Array:
    """The watts that one row of the table allows, for each pair that it holds under the cap."""
    licensed_w = pairs.channel.power_w[pairs.studied, None]
    by_class_c_rule = _are_both_class_c(pairs) & row.is_received

    # (a), and Note 2(1): the power at which the row's two contours first touch on land.
    wanted = pairs.are_two_stations & ~by_class_c_rule
    touch = contours_touch(pairs, row, wanted, class_cap_w(pairs.channel, pairs.studied))

    # Note 1: overlap that exists may stay but not grow, so it holds the station at its licensed power.
    limit_w = np.maximum(touch.power_w, licensed_w)

    # (b): between Class C stations, overlap received is judged with both at 250 W. It exists or it does not.
    if by_class_c_rule.any():
        as_if = contours_touch_as_if(pairs, row, pairs.are_two_stations & by_class_c_rule, _CLASS_C_W)
        touch = Touch(
            np.where(by_class_c_rule, as_if.power_w, touch.power_w),
            np.where(by_class_c_rule[..., None], as_if.point, touch.point),
        )
        limit_w = np.where(by_class_c_rule, licensed_w, limit_w)
    return overlaps_from(pairs, rule_of(row), Levels(row.own_mv_m, row.other_mv_m), touch, limit_w)


@shared
def _others_in_reach(channel: Channel, offset_khz: int, group: Group, merge_within_km: float) -> Array:
    (other,) = channel.neighbours(offset_khz)
    others = group_rows(other, group, merge_within_km)
    return others[other.within_groundwave_of(others, channel.sites[channel.us_rows("day", "BCD")])]


def _overlaps(channel: Channel, table: Iterable[TableRow], merge_within_km: float) -> Iterator[Array]:
    for row in table:
        for other in channel.neighbours(*sorted({-row.separation_khz, row.separation_khz})):
            offset_khz = other.frequency_khz - channel.frequency_khz
            others = _others_in_reach(channel, offset_khz, row.group, merge_within_km)
            if pairs := Pairs(channel, channel.us_rows("day", "BCD"), other, others):
                yield _prohibited_overlaps(pairs, row)


def _table_overlaps(channel: Channel, rules: DayRules) -> Iterator[Array]:
    return _overlaps(channel, (row for row in rules.table if not row.is_treaty), rules.merge_within_km)


def _treaty_overlaps(channel: Channel, rules: DayRules) -> Iterator[Array]:
    yield from _overlaps(channel, (row for row in rules.table if row.is_treaty), rules.merge_within_km)
    yield from treaty_overlaps(
        channel, channel.us_rows("day", "BCD"), rules.treaty_co_channel_ratio, rules.merge_within_km
    )


def provision_w(channel: Channel, rows: Array) -> Array:
    """(c): a Class C station may go to 1 kW whatever the overlap, and a 100 W one to 500 W. 0 for other classes."""
    return np.where(channel.power_w[rows] >= _CLASS_C_W, 1000.0, 500.0) * (channel.station_class[rows] == "C")


def _cap(channel: Channel, rules: DayRules) -> Cap:
    if channel_type(channel.frequency_khz) != "expanded" or rules.table == _TABLE_IN_FORCE:
        return day_cap(channel, rules.applies_narba_note)
    # (e): the expanded band follows its allotments, so no proposal gives it more than the table in force.
    in_force_w = answer_under(channel, rules._replace(table=_TABLE_IN_FORCE)).permitted_w
    return Cap(in_force_w, np.full(len(in_force_w), Rule.allotment))


@shared
def answer_under(channel: Channel, rules: DayRules) -> DayAnswer:
    rows = channel.us_rows("day", "BCD")

    # (a): no contour may overlap another station's as the table prohibits.
    by_table = Overlaps.of(_table_overlaps(channel, rules), len(rows))

    # (c): a Class C station may rise "notwithstanding overlap prohibited by paragraph (a)".
    at_home = by_table.tightest.unless_at_least(held_by(Rule.class_c_provision, provision_w(channel, rows)))

    # Note 2(2): overlap caused to a foreign station falls under the treaty, which (c) does not lift.
    by_treaty = Overlaps.of(_treaty_overlaps(channel, rules), len(rows))

    # §73.21 and §73.24(g): nor does it lift a cap.
    cap = _cap(channel, rules)
    abroad = by_treaty.tightest.or_as_deep(by_table.tightest)
    binding = at_home.or_tighter(abroad).or_tighter(held_by(cap.rule, cap.power_w))

    foreign_class_a = by_treaty.with_class_a_on(channel.frequency_khz)
    domestic_w, class_a_w, foreign_w = limits_w = [
        each.tightest.power_w for each in (by_table, foreign_class_a, by_treaty)
    ]
    overlaps, rank = could_matter([by_table, by_treaty], binding.power_w, limits_w)
    basis = np.maximum(channel.basis[rows], binding.records["basis"])
    np.maximum.at(basis, overlaps["station"], np.minimum(overlaps["basis"], Basis.assumed_height))
    return DayAnswer(
        binding.power_w, domestic_w, class_a_w, foreign_w, basis, binding.records, overlaps, rank
    )


def day_answer(channel: Channel, scenario: Scenario) -> DayAnswer:
    """The most day power, in watts, for each of `channel.us_rows("day", "BCD")`."""
    return answer_under(channel, day_rules(scenario))
