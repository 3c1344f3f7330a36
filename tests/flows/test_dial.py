import heapq
from itertools import pairwise

from hypothesis import given, strategies as st

from flows.workers.dial import Dial


def dealt(costs_s, speeds, expected=None):
    """Each worker's channels, and when it ends. Worker k does `speeds[k]` seconds of work in a second."""
    dial, taken = Dial(costs_s, expected or len(speeds)), [[] for _ in speeds]
    free, ends_s = [(0.0, worker) for worker in range(len(speeds))], []
    while free:
        now_s, worker = heapq.heappop(free)
        if batch := dial.next_batch(worker):
            taken[worker] += batch
            heapq.heappush(free, (now_s + sum(costs_s[khz] for khz in batch) / speeds[worker], worker))
        else:
            ends_s.append(now_s)
    return taken, ends_s


def band(costs_s):
    return {540 + 10 * k: cost_s for k, cost_s in enumerate(costs_s)}


@given(
    st.lists(st.floats(0.01, 9), max_size=117),
    st.lists(st.floats(0.2, 5), min_size=1, max_size=40),
    st.none() | st.integers(1, 40),
)
def test_every_channel_is_dealt_once_however_many_workers_come(costs_s, speeds, expected):
    taken, _ = dealt(band(costs_s), speeds, expected)
    assert sorted(khz for own in taken for khz in own) == list(band(costs_s))


def test_two_workers_meet_once_and_end_together_though_one_is_slow():
    (low, high), ends_s = dealt(band([1.5] * 117), [1, 2])
    assert max(low) < min(high)
    assert len(low) in (38, 39, 40)
    assert max(ends_s) - min(ends_s) <= 1.5


def test_eight_workers_share_uneven_channels_by_cost():
    costs_s = band([6.0] * 20 + [1.0] * 97)
    taken, ends_s = dealt(costs_s, [1] * 8)
    worker_of = {khz: worker for worker, own in enumerate(taken) for khz in own}
    assert sum(worker_of[a] != worker_of[b] for a, b in pairwise(costs_s)) <= 9
    assert max(ends_s) <= 1.15 * sum(costs_s.values()) / 8
