"""The most day power that creates no overlap prohibited by 47 CFR §73.37."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.overlap import Touch
from am_engine.scenario import Scenario
from am_engine.stations import Basis
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.common.ranking import joined_records, tightest_first
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.day.overlaps import (
    OVERLAP,
    DayRule,
    contours_touch,
    contours_touch_as_if,
    overlaps_from,
)
from am_engine.studies.day.table import Group, TableRow, group_rows, overlap_table

# Limits within 3 dB of the answer are kept as working.
_COULD_MATTER = 2.0
_CLASS_C_W = 250.0


class DayAnswer(NamedTuple):
    """The first three are by studied row. `overlaps` are those that could matter, by station and tightest first."""

    permitted_w: Array
    basis: Array
    binding: Array
    overlaps: Array
    rank: Array


def _cap_w(channel: Channel, rows: Array) -> Array:
    """§73.21: 1 kW for Class C, 10 kW in the expanded band, and otherwise 50 kW."""
    usual_w = 10_000.0 if channel.frequency_khz > 1605 else 50_000.0
    return np.where(channel.station_class[rows] == "C", 1000.0, usual_w)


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
    touch = contours_touch(pairs, row, wanted, _cap_w(pairs.channel, pairs.studied))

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
    return overlaps_from(pairs, row, touch, limit_w)


@shared
def _others_in_reach(channel: Channel, offset_khz: int, group: Group, merge_within_km: float) -> Array:
    (other,) = channel.neighbours(offset_khz)
    others = group_rows(other, group, merge_within_km)
    return others[other.within_groundwave_of(others, channel.sites[channel.us_rows("day", "BCD")])]


def _every_overlap(channel: Channel, table: tuple[TableRow, ...], merge_within_km: float) -> Iterator[Array]:
    studied = channel.us_rows("day", "BCD")
    for row in table:
        for other in channel.neighbours(*sorted({-row.separation_khz, row.separation_khz})):
            offset_khz = other.frequency_khz - channel.frequency_khz
            others = _others_in_reach(channel, offset_khz, row.group, merge_within_km)
            if pairs := Pairs(channel, studied, other, others):
                yield _prohibited_overlaps(pairs, row)


def _ranked(overlaps: Array, permitted_w: Array) -> tuple[Array, Array]:
    """The overlaps that could matter, and their ranks. Of equal limits, the deepest overlap comes first."""
    close = overlaps.compress(overlaps["limit_w"] <= _COULD_MATTER * permitted_w[overlaps["station"]])
    close = close.take(np.argsort(close["touching_w"], kind="stable"))
    order, rank = tightest_first(close["station"], close["limit_w"])
    return close.take(order), rank


def _held_by(rule: DayRule, count: int) -> Array:
    """Records of a limit that no other station sets."""
    found = np.zeros(count, OVERLAP)
    found["other_id"], found["rule"], found["touching_w"] = NOBODY, rule, np.inf
    return found


@shared
def _answer(channel: Channel, table: tuple[TableRow, ...], merge_within_km: float) -> DayAnswer:
    rows = channel.us_rows("day", "BCD")
    licensed_w = channel.power_w[rows]

    # (a): the least that any row of the table allows, up to the cap. A licence is never cut back.
    overlaps = joined_records(list(_every_overlap(channel, table, merge_within_km)), OVERLAP)
    permitted_w = np.maximum(_cap_w(channel, rows), licensed_w)
    np.minimum.at(permitted_w, overlaps["station"], overlaps["limit_w"])
    overlaps, rank = _ranked(overlaps, permitted_w)
    binding = _held_by(DayRule.power_cap, len(rows))
    binding[overlaps["station"][rank == 1]] = overlaps.compress(rank == 1)

    # (c): a Class C station may go to 1 kW whatever the overlap, and a 100 W one to 500 W.
    provision_w = np.where(licensed_w >= _CLASS_C_W, 1000.0, 500.0) * (channel.station_class[rows] == "C")
    by_provision = (provision_w >= permitted_w) & (binding["other_id"] != NOBODY)
    binding[by_provision] = _held_by(DayRule.class_c_provision, 1)

    basis = np.maximum(channel.basis[rows], binding["basis"])
    np.maximum.at(basis, overlaps["station"], np.minimum(overlaps["basis"], Basis.assumed_height))
    return DayAnswer(np.maximum(permitted_w, provision_w), basis, binding, overlaps, rank)


def day_answer(channel: Channel, scenario: Scenario) -> DayAnswer:
    """The most day power, in watts, for each of `channel.us_rows("day", "BCD")`."""
    return _answer(channel, overlap_table(scenario), scenario.interferers.merge_within_km)
