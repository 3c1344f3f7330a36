"""Who causes a loss of service: each person lost is laid to one interferer."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.point_limits import (
    AT_50_PCT,
    Interference,
    PointLimits,
    new_point_limits,
    work_limits,
)
from am_engine.physics.coverage.reception import Reception, Trials
from am_engine.physics.geodesy import point_at
from am_engine.runtime.compiled import Array, leaf, routine

_ROUNDING = 1 - 1e-9


class Losses(NamedTuple):
    """Pairs of trials, and for each row of a reception the index of the point at which its limit is worked."""

    before: Array
    after: Array
    points: Array
    point_of_row: Array


@leaf
def _culprit(before: int, after: int, exclusion: int, in_reach: Array, limits: PointLimits) -> int:
    """Of the signals in the RSS afterwards, the one that grew most; or of all, if none of those grew. Else -1."""
    least = _ROUNDING * limits.smallest_mv_m[after] ** 2 if exclusion == AT_50_PCT else 0.0
    culprit, best = -1, (False, 0.0)
    for k in range(len(in_reach)):
        growth = limits.squares[k, after] - limits.squares[k, before]
        if growth > 0 and (limits.squares[k, after] >= least, growth) > best:
            culprit, best = in_reach[k], (limits.squares[k, after] >= least, growth)
    return culprit


@routine
def _lay_blame(
    found: Reception,
    trials: Trials,
    losses: Losses,
    interference: Interference,
    in_reach: Array,
    limits: PointLimits,
    out: tuple[Array, Array],
) -> None:
    (people, culprits), worked = out, -1
    for row in range(len(found.places)):
        for k in range(len(losses.after)):
            before, after = losses.before[k], losses.after[k]
            if found.is_served[row, before] <= found.is_served[row, after]:
                continue
            if worked != losses.point_of_row[row]:
                worked = losses.point_of_row[row]
                work_limits(interference, in_reach, point_at(losses.points, worked), limits)
                for each in range(len(culprits)):
                    culprits[each] = -1
            if culprits[k] < 0:
                was, now = trials.situation[before], trials.situation[after]
                culprits[k] = _culprit(was, now, trials.exclusion[after], in_reach, limits)
            if culprits[k] >= 0:
                people[k, culprits[k]] += found.population[row]


def people_lost_to(
    found: Reception, trials: Trials, losses: Losses, interference: Interference, in_reach: Array
) -> Array:
    """By pair of trials and interferer."""
    people = np.zeros((len(losses.after), len(interference.rows)), np.int64)
    out = people, np.empty(len(losses.after), np.int64)
    _lay_blame(found, trials, losses, interference, in_reach, new_point_limits(interference), out)
    return people
