"""How many workers a study gets, and how its channels are divided among them. The costs are invented."""

import pytest
from hypothesis import given, strategies as st

from am_study.pipeline.study.job import split_into_batches
from am_study.pipeline.study.worker_count import workers_for


def band(costs_s):
    return {540 + 10 * k: cost_s for k, cost_s in enumerate(costs_s)}


@given(st.lists(st.floats(0.01, 9), max_size=117), st.integers(1, 128))
def test_every_channel_is_in_one_batch_in_ascending_order(costs_s, workers):
    falling = dict(reversed(band(costs_s).items()))
    batches = split_into_batches(falling, workers)
    assert [khz for batch in batches for khz in batch] == list(band(costs_s))
    assert all(batches)
    assert len(batches) <= 2 * workers


def test_each_worker_has_a_long_batch_and_then_a_short_one():
    assert [len(batch) for batch in split_into_batches(band([1.5] * 100), 2)] == [40, 40, 10, 10]


def test_batches_are_divided_by_cost_and_not_by_count():
    # Of 100 s, each long batch should hold 40 s and each short one 10 s.
    assert [len(batch) for batch in split_into_batches(band([10] * 4 + [1] * 60), 2)] == [4, 40, 10, 10]


def test_eight_workers_that_take_uneven_batches_in_turn_end_close_together():
    costs_s, busy_s = band([6.0] * 20 + [1.0] * 97), [0.0] * 8
    for batch in split_into_batches(costs_s, 8):
        busy_s[busy_s.index(min(busy_s))] += sum(costs_s[khz] for khz in batch)
    assert max(busy_s) <= 1.15 * sum(costs_s.values()) / 8


@pytest.mark.parametrize(
    ("cores", "free_gb", "cost_s", "workers"),
    [(2, 20, 160, 2), (8, 64, 160, 8), (8, 5.5, 160, 3), (8, 1, 160, 1), (8, 64, 10, 1), (64, 256, 160, 32)],
)
def test_workers_are_limited_by_cores_memory_and_work(monkeypatch, cores, free_gb, cost_s, workers):
    monkeypatch.setattr("loky.cpu_count", lambda: cores)
    assert workers_for(cost_s, free_gb) == workers
