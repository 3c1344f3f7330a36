"""The population model and the sums by area, on invented people."""

import numpy as np
import polars as pl
import pytest

from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.places import PEOPLE, TOWN
from am_engine.physics.coverage.sunflower import even_disc, normal_spread
from am_engine.studies.national.areas import Areas
from am_engine.studies.national.population import Population

STATE_CODES = {"26": "MI", "66": "GU"}
# The first two are 1.1 km apart, and the third is 55 km away in another county.
BLOCK_GROUPS = pl.DataFrame(
    {
        "block_group": ["261510001001", "261510001002", "260630001001"],
        "population": [1500, 1000, 2499],
        "latitude": [43.0, 43.01, 43.5],
        "longitude": -83.0,
    }
)
TOWNS = pl.DataFrame({"town_id": [7], "state": "MI", "population": 900, "latitude": 43.0, "longitude": -83.0})
STATIONS = pl.DataFrame(
    {"facility_id": [1, 2], "state": ["MI", "GU"], "latitude": [43.5, 13.4], "longitude": [-83.0, 144.7]}
)


@pytest.mark.parametrize(
    ("layout", "share_within"),
    [(even_disc, lambda radius: radius**2), (normal_spread, lambda radius: 1 - np.exp(-2 * radius**2))],
)
def test_a_layout_follows_its_distribution(layout, share_within):
    offsets = layout(400)
    for radius in (0.2, 0.5, 0.9):
        assert np.mean(np.abs(offsets) < radius) == pytest.approx(share_within(radius), abs=1 / 400)
    assert np.mean((offsets.real > 0) & (offsets.imag > 0)) == pytest.approx(0.25, abs=0.01)


def test_block_groups_are_keyed_by_county_and_judged_by_their_neighbors():
    places = Population(BLOCK_GROUPS, TOWNS, STATE_CODES).places(STATIONS, {1: 7})
    assert places.kind.tolist() == [PEOPLE, PEOPLE, PEOPLE, TOWN]
    assert places.key.tolist() == [26063, 26151, 26151, 7]
    assert places.population.tolist() == [2499, 1500, 1000, 0]
    assert places.is_community.tolist() == [False, True, True, False]
    assert [SETTINGS[k] for k in places.setting] == ["rural", "residential", "residential", "residential"]
    assert places.uncounted_facility_ids == {2}


def test_without_block_groups_the_towns_people_have_a_state_and_no_county():
    population = Population(BLOCK_GROUPS.clear(), TOWNS, STATE_CODES)
    places = population.places(STATIONS, {})
    assert (places.key.tolist(), places.population.tolist()) == ([26000, 7], [900, 0])
    assert population.homes() is None

    areas = Areas(STATE_CODES, pl.DataFrame({"county_fips": ["26151"], "county": ["Sanilac"]}))
    coded = areas.with_codes(pl.DataFrame({"key": [26000, 26151]}))
    assert coded["state"].to_list() == ["MI", "MI"]
    assert areas.county_rows(coded)["county"].to_list() == ["Sanilac"]


def test_a_listed_monitoring_point_replaces_the_transmitter_site():
    listed = pl.DataFrame({"facility_id": [1], "latitude": 43.0, "longitude": -83.0})
    monitors = Population(BLOCK_GROUPS, TOWNS, STATE_CODES).monitors(STATIONS, listed)
    assert monitors.latitude.tolist() == [43.0, 13.4]
    assert [SETTINGS[k] for k in monitors.setting] == ["residential", "rural"]
