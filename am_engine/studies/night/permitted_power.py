"""A station's permitted night power: the lowest of its limits, what sets that limit, and what was assumed."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import Basis
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.ranking import concatenate_records, rank_limits
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.night.caps import NightCap, rules_cap, with_assumed_cap
from am_engine.studies.night.limits import LIMIT, NEAR_LIMIT_FACTOR, ONE_DB, Limits, lowest_limit_w
from am_engine.studies.night.protections import required_protections


class NightPowerResult(NamedTuple):
    """The night results for one scenario. Arrays are indexed by studied row, and a limit that nothing sets is infinite.

    `cap_w` and `permitted_w` assume that a station keeps its transmitter. `rules_cap_w` and `rules_limit_w` do not.
    """

    class_a_limit_w: Array
    domestic_limit_w: Array
    foreign_class_a_limit_w: Array
    foreign_limit_w: Array
    cap_w: Array
    permitted_w: Array
    permitted_high_w: Array
    rules_cap_w: Array
    rules_limit_w: Array
    basis: Array
    binding: Array  # the `LIMIT` record that sets each station's power
    kinds: list[Limits]  # one set of limits for each rule and group of protected stations


def _limits_near_permitted(limit_sets: list[Limits], permitted_w: Array) -> Array:
    """Return the limits that are within 10 dB of each station's permitted power."""
    limits = concatenate_records([limit_set.rows for limit_set in limit_sets], LIMIT)
    return limits.compress(
        limits["power_w"] <= NEAR_LIMIT_FACTOR * np.maximum(permitted_w, 1.0)[limits["station"]]
    )


def _limiting_records(limits: Array, cap: NightCap) -> Array:
    """Return the record of each station's lowest limit, or of its cap if no limit is lower."""
    records = np.zeros(len(cap.power_w), LIMIT)
    records["protected_id"] = NO_STATION
    records["rule"] = cap.rule
    order, rank = rank_limits(limits["station"], limits["power_w"])
    lowest = limits.take(order[rank == 1])
    lowest = lowest.compress(lowest["power_w"] < cap.power_w[lowest["station"]])
    records[lowest["station"]] = lowest
    return records


def _depends_on_assumed_antenna(limits: Array, station_count: int) -> Array:
    """Return whether any of each station's limits depends on an assumed antenna."""
    is_assumed = (limits["protected_basis"] > 0) | (limits["rss_basis"] > 0)
    return np.bincount(limits["station"][is_assumed], minlength=station_count) > 0


def calculate_night_power(channel: Channel, rows: Array, scenario: Scenario) -> NightPowerResult:
    """Calculate the maximum night power, in watts, at which each of these rows provides all required protection."""
    protections = required_protections(channel, rows, scenario)
    limit_sets = protections.domestic + protections.foreign

    # The permitted power is the lowest of the limits and the cap.
    cap_under_rules = rules_cap(channel, rows, scenario)
    cap = with_assumed_cap(channel, rows, cap_under_rules)
    rules_limit_w = np.minimum(lowest_limit_w(limit_sets, len(rows)), cap_under_rules.power_w)
    permitted_w = np.minimum(rules_limit_w, cap.power_w)
    high_limits_w = [limit_set.lowest_high_limit_w for limit_set in limit_sets]
    high_w = np.maximum(np.min([cap.power_w, *high_limits_w], axis=0), permitted_w)
    near_limits = _limits_near_permitted(limit_sets, permitted_w)
    limiting = _limiting_records(near_limits, cap)

    # The basis reports the largest assumption made about this station, the limiting station, or any other station
    # that could affect the result.
    basis = np.maximum(channel.basis[rows], limiting["protected_basis"])
    basis = np.maximum(basis, Basis.assumed_height * _depends_on_assumed_antenna(near_limits, len(rows)))
    basis[high_w > permitted_w * ONE_DB] = Basis.assumed_pattern

    return NightPowerResult(
        class_a_limit_w=lowest_limit_w(protections.class_a, len(rows)),
        domestic_limit_w=lowest_limit_w(protections.domestic, len(rows)),
        foreign_class_a_limit_w=lowest_limit_w(protections.foreign_class_a, len(rows)),
        foreign_limit_w=lowest_limit_w(protections.foreign, len(rows)),
        cap_w=cap.power_w,
        permitted_w=permitted_w,
        permitted_high_w=high_w,
        rules_cap_w=cap_under_rules.power_w,
        rules_limit_w=rules_limit_w,
        basis=basis,
        binding=limiting,
        kinds=limit_sets,
    )
