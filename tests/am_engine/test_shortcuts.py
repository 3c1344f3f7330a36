"""The optimizations must not change any result."""

import numpy as np
import pytest
from polars.testing import assert_frame_equal

from am_engine import cases_with
from am_engine.physics.coverage.cells_in_reach import is_too_weak_in
from am_engine.physics.coverage.reception import _evaluate_points, _evaluate_spread_places
from am_engine.physics.emitters import field_bound, pack
from am_engine.physics.geodesy import degrees_of, destinations, site_frames
from am_engine.physics.skywave import DOMESTIC_10, interfering_range_mv_m, skywave_fields_mv_m
from am_engine.studies.all_studies import StudyPart, StudyPlan, concat_tables, study_all, take_part
from am_engine.studies.common.band import Band
from am_engine.studies.listening.at_places import desired_fields_mv_m
from am_engine.studies.precompile import precompile
from am_engine.studies.service import audience
from am_engine.studies.service.plan import ServiceQuestion
from am_study.inputs.loading import read_inputs
from am_study.inputs.people import places_of
from tests.invented import station

CHANNELS_KHZ = [650, 660, 670, 830]


@pytest.fixture(scope="module")
def question(scenarios):
    return ServiceQuestion(scenarios, places_of(read_inputs()), cases=cases_with())


@pytest.fixture(scope="module")
def single_batch(sample_operations, ground, question):
    return study_all(sample_operations, ground, question, CHANNELS_KHZ)


def assert_same_tables(actual, expected):
    assert actual.keys() == expected.keys()
    for name, table in expected.items():
        # Only `powers_after_gains` is sorted by period first, so its row order depends on the batches.
        assert_frame_equal(
            actual[name], table, check_exact=True, check_row_order=name != "powers_after_gains"
        )


@pytest.mark.parametrize("order", [1, -1])
def test_batches_of_one_channel_in_either_order_give_the_tables_of_one_batch(
    sample_operations, ground, question, single_batch, order
):
    plan = StudyPlan({"all": StudyPart(question, frozenset(CHANNELS_KHZ))})
    batch_function = plan.batch_function(sample_operations, ground)
    tables = concat_tables([batch_function([khz], None) for khz in CHANNELS_KHZ[::order]][::order])
    assert_same_tables(take_part(tables, "all"), single_batch)


def test_no_place_in_a_skipped_cell_could_be_served(sample_operations, ground, question):
    channel, grid, skipped = Band(sample_operations, ground).channel(660), question.places.coarse, 0
    for row in channel.us_rows("day", "ABD").tolist():
        waves = channel.groundwaves(np.array([row]))
        factors = desired_fields_mv_m(waves, row, False, np.ones(1), grid.points)[:, 0] / field_bound(
            waves.emitters, row, 1.0
        )
        for cell in np.flatnonzero(np.diff(grid.starts) >= 4).tolist():
            if is_too_weak_in(waves, row, grid, cell, 1e-4):
                skipped += 1
                assert factors[grid.starts[cell] : grid.starts[cell + 1]].max() < 1e-4
    assert skipped > 100


def test_skipping_weak_interferers_changes_no_result(
    sample_operations, ground, question, single_batch, monkeypatch
):
    original, skipped = audience.filter_by_50_pct_exclusion, []

    def keep_all(interference, in_reach, *circle):
        skipped.append(len(in_reach) - len(original(interference, in_reach, *circle)))
        return in_reach

    monkeypatch.setattr(audience, "filter_by_50_pct_exclusion", keep_all)
    monkeypatch.setattr(audience, "NEGLIGIBLE_WITH_EXCLUSION", 0.0)
    assert_same_tables(study_all(sample_operations, ground, question, CHANNELS_KHZ), single_batch)
    assert sum(skipped) > 100


def test_a_skywave_stays_within_its_bounds():
    random, emitters = np.random.default_rng(1), pack([station(1, "B", "night", 1000)])
    for _ in range(300):
        center = destinations(emitters.frames[0], random.uniform(0, 360), 10 ** random.uniform(1, 3.9))
        radius_km = random.uniform(1, 300)
        around = destinations(
            site_frames(*degrees_of(center)), random.uniform(0, 360, 50), radius_km * random.random(50) ** 0.2
        )
        fields_mv_m = skywave_fields_mv_m(emitters, np.array([0]), around, DOMESTIC_10)
        least, most = interfering_range_mv_m(emitters, 0, tuple(center), radius_km)
        assert least <= fields_mv_m.min() <= fields_mv_m.max() <= most < np.inf


def test_precompiling_compiles_for_the_types_of_a_real_study(single_batch):
    precompile()
    assert len(_evaluate_points.signatures) == len(_evaluate_spread_places.signatures) == 1
