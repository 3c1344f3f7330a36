"""The causes of a loss of service. Each person who loses service is attributed to one interferer."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.point_limits import (
    AT_50_PCT,
    Interference,
    PointLimits,
    calculate_point_limits,
    new_point_limits,
)
from am_engine.physics.coverage.reception import Reception, ReceptionTrials
from am_engine.physics.geodesy import point_at
from am_engine.runtime.compiled import Array, inner_leaf, routine

_ROUNDING = 1 - 1e-9


class TrialPairs(NamedTuple):
    """Pairs of trials to compare, and the point at which the limit is calculated for each row of a `Reception`."""

    before: Array
    after: Array
    points: Array
    point_of_row: Array


@inner_leaf
def _main_interferer(before: int, after: int, exclusion: int, in_reach: Array, limits: PointLimits) -> int:
    """Return the interferer whose signal increased most, or -1 if none increased.

    Signals that are included in the RSS after the change take priority over those that are excluded.
    """
    min_included_square = _ROUNDING * limits.smallest_mv_m[after] ** 2 if exclusion == AT_50_PCT else 0.0
    interferer = -1
    best = (False, 0.0)
    for k in range(len(in_reach)):
        growth = limits.squares[k, after] - limits.squares[k, before]
        if growth > 0 and (limits.squares[k, after] >= min_included_square, growth) > best:
            interferer = in_reach[k]
            best = (limits.squares[k, after] >= min_included_square, growth)
    return interferer


@routine
def _attribute_losses(
    reception: Reception,
    trials: ReceptionTrials,
    pairs: TrialPairs,
    interference: Interference,
    in_reach: Array,
    limits: PointLimits,
    out: tuple[Array, Array],
) -> None:
    (people, causes) = out
    current_point = -1
    for row in range(len(reception.places)):
        for k in range(len(pairs.after)):
            before = pairs.before[k]
            after = pairs.after[k]
            if reception.is_served[row, before] <= reception.is_served[row, after]:
                continue
            if current_point != pairs.point_of_row[row]:
                current_point = pairs.point_of_row[row]
                calculate_point_limits(interference, in_reach, point_at(pairs.points, current_point), limits)
                for pair in range(len(causes)):
                    causes[pair] = -1
            if causes[k] < 0:
                situation_before, situation_after = trials.situation[before], trials.situation[after]
                causes[k] = _main_interferer(
                    situation_before, situation_after, trials.exclusion[after], in_reach, limits
                )
            if causes[k] >= 0:
                people[k, causes[k]] += reception.population[row]


def people_lost_by_interferer(
    reception: Reception,
    trials: ReceptionTrials,
    pairs: TrialPairs,
    interference: Interference,
    in_reach: Array,
) -> Array:
    """Return the number of people who lose service, indexed by pair of trials and interferer."""
    people = np.zeros((len(pairs.after), len(interference.rows)), np.int64)
    out = people, np.empty(len(pairs.after), np.int64)
    _attribute_losses(reception, trials, pairs, interference, in_reach, new_point_limits(interference), out)
    return people
