"""The maximum daytime power that creates no overlap prohibited by 47 CFR §73.37."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from am_engine.physics.overlap import ContourContact
from am_engine.physics.stations import Basis, channel_type
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario, current_rules
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.day.caps import DayCap, class_cap_w, day_cap
from am_engine.studies.day.limits import Overlaps, fixed_limit, overlaps_to_list
from am_engine.studies.day.overlaps import (
    ContourLevels,
    contours_touch,
    contours_touch_at_power,
    overlap_records,
    overlap_rule,
)
from am_engine.studies.day.table import StationGroup, TableRow, group_rows, overlap_table
from am_engine.studies.day.treaty import treaty_overlaps

_CLASS_C_W = 250.0
_TABLE_IN_FORCE = overlap_table(current_rules())


class DayRules(NamedTuple):
    """The settings that the day study takes from a scenario. Scenarios with equal settings share cached results."""

    table: tuple[TableRow, ...]
    merge_within_km: float
    treaty_co_channel_ratio: float
    applies_narba_note: bool


class DayPowerResult(NamedTuple):
    """The day results for one scenario.

    Arrays are indexed by studied row, and a limit above the class maximum is infinite. `binding` holds the record
    that sets each station's power. `overlaps` holds the records for `day_limits`, sorted by station and then limit,
    and `rank` holds their ranks.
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


@memoized
def _prohibited_overlaps(pairs: Pairs, row: TableRow) -> Array:
    """Return a record for each pair that one row of the §73.37(a) table limits to less than the class maximum."""
    licensed_w = pairs.channel.power_w[pairs.studied, None]
    by_class_c_rule = _are_both_class_c(pairs) & row.is_received

    # (a), and Note 2(1): find the power at which the row's two contours first touch on land.
    is_selected = pairs.are_two_stations & ~by_class_c_rule
    touch = contours_touch(pairs, row, is_selected, class_cap_w(pairs.channel, pairs.studied))

    # Note 1: existing overlap may continue but may not increase, so it limits the station to its licensed power.
    limit_w = np.maximum(touch.power_w, licensed_w)

    # (b): between Class C stations, received overlap is determined with both at 250 W, whatever their actual powers.
    if by_class_c_rule.any():
        at_250_w = contours_touch_at_power(pairs, row, pairs.are_two_stations & by_class_c_rule, _CLASS_C_W)
        touch = ContourContact(
            np.where(by_class_c_rule, at_250_w.power_w, touch.power_w),
            np.where(by_class_c_rule[..., None], at_250_w.point, touch.point),
        )
        limit_w = np.where(by_class_c_rule, licensed_w, limit_w)
    return overlap_records(
        pairs, overlap_rule(row), ContourLevels(row.own_mv_m, row.other_mv_m), touch, limit_w
    )


@memoized
def _others_in_reach(channel: Channel, offset_khz: int, group: StationGroup, merge_within_km: float) -> Array:
    """Return one group's rows on the channel at this offset that are within groundwave range of a studied station."""
    (other,) = channel.neighbors(offset_khz)
    others = group_rows(other, group, merge_within_km)
    return others[other.within_groundwave_of(others, channel.sites[channel.us_rows("day", "BCD")])]


def _overlaps(channel: Channel, table: Iterable[TableRow], merge_within_km: float) -> Iterator[Array]:
    for row in table:
        for other in channel.neighbors(*sorted({-row.separation_khz, row.separation_khz})):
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


def class_c_provision_w(channel: Channel, rows: Array) -> Array:
    """Return the power that §73.37(c) allows regardless of overlap.

    This is 1 kW for a Class C station, or 500 W if it is licensed for less than 250 W. It is 0 for other classes.
    """
    class_c_w = np.where(channel.power_w[rows] >= _CLASS_C_W, 1000.0, 500.0)
    return np.where(channel.station_class[rows] == "C", class_c_w, 0.0)


def _cap(channel: Channel, rules: DayRules) -> DayCap:
    if channel_type(channel.frequency_khz) != "expanded" or rules.table == _TABLE_IN_FORCE:
        return day_cap(channel, rules.applies_narba_note)
    # (e): the expanded band is governed by allotments, so no proposal allows more power there than the current table.
    in_force_w = apply_day_rules(channel, rules._replace(table=_TABLE_IN_FORCE)).permitted_w
    return DayCap(in_force_w, np.full(len(in_force_w), Rule.allotment))


@memoized
def apply_day_rules(channel: Channel, rules: DayRules) -> DayPowerResult:
    """Apply §73.37 to each of the channel's US Class B, C and D day operations."""
    rows = channel.us_rows("day", "BCD")

    # (a): no contour may overlap another station's as the table prohibits.
    by_table = Overlaps.of(_table_overlaps(channel, rules), len(rows))

    # (c): a Class C station may increase power "notwithstanding overlap prohibited by paragraph (a)".
    domestic_limit = by_table.tightest.raised_to(
        fixed_limit(Rule.class_c_provision, class_c_provision_w(channel, rows))
    )

    # Note 2(2): overlap caused to a foreign station is governed by treaty, and (c) does not excuse it.
    by_treaty = Overlaps.of(_treaty_overlaps(channel, rules), len(rows))

    # §73.21 and §73.24(g): the power caps also apply regardless of (c).
    cap = _cap(channel, rules)
    treaty_limit = by_treaty.tightest.attribute_ties_to(by_table.tightest)
    limit = domestic_limit.or_tighter(treaty_limit).or_tighter(fixed_limit(cap.rule, cap.power_w))

    foreign_class_a = by_treaty.with_class_a_on(channel.frequency_khz)
    domestic_w = by_table.tightest.power_w
    class_a_w = foreign_class_a.tightest.power_w
    foreign_w = by_treaty.tightest.power_w
    overlaps, rank = overlaps_to_list(
        [by_table, by_treaty], limit.power_w, [domestic_w, class_a_w, foreign_w]
    )
    basis = np.maximum(channel.basis[rows], limit.records["basis"])
    np.maximum.at(basis, overlaps["station"], np.minimum(overlaps["basis"], Basis.assumed_height))
    return DayPowerResult(
        limit.power_w, domestic_w, class_a_w, foreign_w, basis, limit.records, overlaps, rank
    )


def calculate_day_power(channel: Channel, scenario: Scenario) -> DayPowerResult:
    """Calculate the maximum day power, in watts, for each of `channel.us_rows("day", "BCD")`."""
    return apply_day_rules(channel, day_rules(scenario))
