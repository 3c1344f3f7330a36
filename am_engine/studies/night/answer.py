"""A station's night answer: the least of its limits, what sets it, and what it assumed."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import Basis, channel_type
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.narba import narba_limits_w
from am_engine.studies.common.ranking import joined_records, tightest_first
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.night.limits import COULD_MATTER, LIMIT, ONE_DB, Limits, least_w
from am_engine.studies.night.protections import Protections, protections_owed

_ALLOTTED_W = 1000.0


class Ranked(NamedTuple):
    """The limits that could matter, by station and tightest first. `kind` indexes `NightAnswer.kinds`."""

    limits: Array
    kind: Array
    rank: Array


class NightAnswer(NamedTuple):
    """One scenario's answer. The arrays are by studied row, and a limit that nothing sets is infinite."""

    class_a_limit_w: Array
    domestic_limit_w: Array
    foreign_class_a_limit_w: Array
    foreign_limit_w: Array
    cap_w: Array
    permitted_w: Array
    permitted_high_w: Array
    basis: Array
    binding: Array
    kinds: list[Limits]
    ranked: Ranked


def _is_close(limits: Array, permitted_w: Array) -> Array:
    return limits["power_w"] <= COULD_MATTER * np.maximum(permitted_w, 1.0)[limits["station"]]


def _ranked(owed: Protections, permitted_w: Array) -> Ranked:
    kinds = owed.domestic + owed.foreign
    limits = joined_records([each.rows for each in kinds], LIMIT)
    kind = np.repeat(np.arange(len(kinds)), [len(each.rows) for each in kinds])
    # Every limit that stands in `night_power` keeps its working.
    is_kept = _is_close(limits, permitted_w) | (kind < len(owed.class_a))
    for group in (owed.domestic, owed.foreign_class_a, owed.foreign):
        is_kept |= limits["power_w"] == least_w(group, len(permitted_w))[limits["station"]]
    kept = np.flatnonzero(is_kept)
    order, rank = tightest_first(limits["station"][kept], limits["power_w"][kept])
    return Ranked(limits.take(kept[order]), kind[kept[order]], rank)


def _binding(ranked: Ranked, cap_w: Array, cap_rule: Array) -> Array:
    """Each station's tightest limit, or the cap."""
    binding, limits = np.zeros(len(cap_w), LIMIT), ranked.limits
    binding["protected_id"], binding["rule"] = NOBODY, cap_rule
    tightest = limits.compress((ranked.rank == 1) & (limits["power_w"] < cap_w[limits["station"]]))
    binding[tightest["station"]] = tightest
    return binding


def _rests_on_an_assumed_antenna(limits: Array, permitted_w: Array) -> Array:
    """Whether any antenna behind a limit within 10 dB of the answer was assumed."""
    is_assumed = _is_close(limits, permitted_w) & (
        (limits["protected_basis"] > 0) | (limits["rss_basis"] > 0)
    )
    return np.bincount(limits["station"][is_assumed], minlength=len(permitted_w)) > 0


def _cap(channel: Channel, rows: Array, scenario: Scenario) -> tuple[Array, Array]:
    """The most watts allowed whatever the protections, and the `Rule` that says so."""
    if channel_type(channel.frequency_khz) == "expanded":
        # §73.37(e): an allotment sets the power, and no scenario changes it.
        return np.full(len(rows), _ALLOTTED_W), np.full(len(rows), Rule.allotment)
    # No more than the station already runs by day or night.
    cap_w = np.minimum(channel.highest_licensed_w()[rows], scenario.power.night_cap_w)
    narba_w = np.where(scenario.power.narba_note, narba_limits_w(channel)[rows], np.inf)
    return np.minimum(cap_w, narba_w), np.where(narba_w < cap_w, Rule.narba_note, Rule.power_cap)


def night_answer(channel: Channel, rows: Array, scenario: Scenario) -> NightAnswer:
    """The most night power, in watts, that gives every protection owed, for these rows of a channel."""
    owed = protections_owed(channel, rows, scenario)
    kinds = owed.domestic + owed.foreign

    # The least of the limits and the cap.
    cap_w, cap_rule = _cap(channel, rows, scenario)
    permitted_w = np.minimum(least_w(kinds, len(rows)), cap_w)
    high_w = np.maximum(np.min([cap_w, *(each.least_high_w for each in kinds)], axis=0), permitted_w)
    ranked = _ranked(owed, permitted_w)
    binding = _binding(ranked, cap_w, cap_rule)

    # The basis is the most that was assumed of the station, the binding one, or the others that bear on it.
    basis = np.maximum(channel.basis[rows], binding["protected_basis"])
    basis = np.maximum(basis, Basis.assumed_height * _rests_on_an_assumed_antenna(ranked.limits, permitted_w))
    basis[high_w > permitted_w * ONE_DB] = Basis.assumed_pattern

    return NightAnswer(
        class_a_limit_w=least_w(owed.class_a, len(rows)),
        domestic_limit_w=least_w(owed.domestic, len(rows)),
        foreign_class_a_limit_w=least_w(owed.foreign_class_a, len(rows)),
        foreign_limit_w=least_w(owed.foreign, len(rows)),
        cap_w=cap_w,
        permitted_w=permitted_w,
        permitted_high_w=high_w,
        basis=basis,
        binding=binding,
        kinds=kinds,
        ranked=ranked,
    )
