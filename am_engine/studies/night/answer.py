"""A station's night answer: the least of its limits, what sets it, and what it assumed."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import Basis
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.ranking import joined_records, tightest_first
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.night.caps import Cap, rules_cap, with_assumed_cap
from am_engine.studies.night.limits import COULD_MATTER, LIMIT, ONE_DB, Limits, least_w
from am_engine.studies.night.protections import protections_owed


class NightAnswer(NamedTuple):
    """One scenario's answer. The arrays are by studied row, and a limit that nothing sets is infinite.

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
    binding: Array
    kinds: list[Limits]


def _close_limits(kinds: list[Limits], permitted_w: Array) -> Array:
    """The limits within 10 dB of each station's answer."""
    limits = joined_records([each.rows for each in kinds], LIMIT)
    return limits.compress(
        limits["power_w"] <= COULD_MATTER * np.maximum(permitted_w, 1.0)[limits["station"]]
    )


def _binding(limits: Array, cap: Cap) -> Array:
    """Each station's tightest limit, or the cap."""
    binding = np.zeros(len(cap.power_w), LIMIT)
    binding["protected_id"], binding["rule"] = NOBODY, cap.rule
    order, rank = tightest_first(limits["station"], limits["power_w"])
    tightest = limits.take(order[rank == 1])
    tightest = tightest.compress(tightest["power_w"] < cap.power_w[tightest["station"]])
    binding[tightest["station"]] = tightest
    return binding


def _rests_on_an_assumed_antenna(limits: Array, stations: int) -> Array:
    """By station: whether any antenna behind these limits was assumed."""
    is_assumed = (limits["protected_basis"] > 0) | (limits["rss_basis"] > 0)
    return np.bincount(limits["station"][is_assumed], minlength=stations) > 0


def night_answer(channel: Channel, rows: Array, scenario: Scenario) -> NightAnswer:
    """The most night power, in watts, that gives every protection owed, for these rows of a channel."""
    owed = protections_owed(channel, rows, scenario)
    kinds = owed.domestic + owed.foreign

    # The least of the limits and the cap.
    by_rules = rules_cap(channel, rows, scenario)
    cap = with_assumed_cap(channel, rows, by_rules)
    rules_limit_w = np.minimum(least_w(kinds, len(rows)), by_rules.power_w)
    permitted_w = np.minimum(rules_limit_w, cap.power_w)
    high_w = np.maximum(np.min([cap.power_w, *(each.least_high_w for each in kinds)], axis=0), permitted_w)
    close = _close_limits(kinds, permitted_w)
    binding = _binding(close, cap)

    # The basis is the most that was assumed of the station, the binding one, or the others that bear on it.
    basis = np.maximum(channel.basis[rows], binding["protected_basis"])
    basis = np.maximum(basis, Basis.assumed_height * _rests_on_an_assumed_antenna(close, len(rows)))
    basis[high_w > permitted_w * ONE_DB] = Basis.assumed_pattern

    return NightAnswer(
        class_a_limit_w=least_w(owed.class_a, len(rows)),
        domestic_limit_w=least_w(owed.domestic, len(rows)),
        foreign_class_a_limit_w=least_w(owed.foreign_class_a, len(rows)),
        foreign_limit_w=least_w(owed.foreign, len(rows)),
        cap_w=cap.power_w,
        permitted_w=permitted_w,
        permitted_high_w=high_w,
        rules_cap_w=by_rules.power_w,
        rules_limit_w=rules_limit_w,
        basis=basis,
        binding=binding,
        kinds=kinds,
    )
