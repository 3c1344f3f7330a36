"""Deals the channels out in batches, so that each worker keeps to its own stretch of the dial and all end together.

A channel's study needs its neighbours' groundwaves and powers, which a worker keeps from one batch to the next. So work
is repeated only where two workers' stretches meet. Two work toward each other, and meet wherever their speeds take them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

# Coming to a new stretch repeats about this much of the neighbours' work.
ARRIVAL_S = 3.0
# A batch's groundwaves and rows are all held at once, and Prefect copes badly with hundreds of tasks.
_MOST_CHANNELS, _LEAST_BATCH_S = 6, 1.0
_LOW, _HIGH = 0, -1


@dataclass(eq=False)
class _Stretch:
    """The channels that are left, in rising order, and the worker at each end that has one."""

    left_khz: list[int]
    workers: dict[int, int] = field(default_factory=dict)


class Dial:
    """`costs_s` is each channel's estimated time. Workers are known by number, and more than `workers` may ask."""

    def __init__(self, costs_s: Mapping[int, float], workers: int) -> None:
        self._costs_s = costs_s
        self._stretches = [_Stretch(sorted(costs_s))]
        for uncut in range(workers, 2, -2):
            self._cut(self._stretches[-1], 2 / uncut)

    def _cost_s(self, channels_khz: list[int]) -> float:
        return sum(self._costs_s[khz] for khz in channels_khz)

    def _count_within(self, channels_khz: list[int], cost_s: float) -> int:
        """How many of the first come nearest to a cost; one at least."""
        counts = range(1, len(channels_khz) + 1)
        return min(counts, key=lambda count: abs(self._cost_s(channels_khz[:count]) - cost_s), default=0)

    def _cut(self, stretch: _Stretch, share: float) -> None:
        """The stretch keeps a share of its cost, and its high end becomes free. The rest is a new one."""
        kept = self._count_within(stretch.left_khz, share * self._cost_s(stretch.left_khz))
        upper = {_HIGH: stretch.workers.pop(_HIGH)} if _HIGH in stretch.workers else {}
        self._stretches.append(_Stretch(stretch.left_khz[kept:], upper))
        del stretch.left_khz[kept:]

    def _place_of(self, worker: int) -> tuple[_Stretch, int] | None:
        """Its own stretch while that lasts; then one that no one is on, or else the one that would end last."""
        unfinished = [stretch for stretch in self._stretches if stretch.left_khz]
        for stretch in unfinished:
            for end, there in stretch.workers.items():
                if there == worker:
                    return stretch, end
        if not unfinished:
            return None
        stretch = max(unfinished, key=lambda each: self._cost_s(each.left_khz) / (len(each.workers) or 1e-9))
        if stretch.workers and self._cost_s(stretch.left_khz) < ARRIVAL_S * len(stretch.workers):
            return None
        if len(stretch.workers) == 2:
            self._cut(stretch, 2 / 3)
        end = _HIGH if _LOW in stretch.workers else _LOW
        stretch.workers[end] = worker
        return stretch, end

    def next_batch(self, worker: int) -> list[int]:
        """In rising order; empty once there is nothing worth its while. Batches shrink toward the end of a stretch."""
        if (place := self._place_of(worker)) is None:
            return []
        stretch, end = place
        inward_khz = stretch.left_khz if end == _LOW else stretch.left_khz[::-1]
        wanted_s = max(self._cost_s(inward_khz) / 3, _LEAST_BATCH_S)
        count = self._count_within(inward_khz[:_MOST_CHANNELS], wanted_s)
        stretch.left_khz = sorted(inward_khz[count:])
        return sorted(inward_khz[:count])
