import numpy as np
import pytest

from am_engine import Ground, MeasuredRadial, load_scenario, single_tower, study_power
from am_engine.physics.groundwave_curves import CONDUCTIVITIES_MS_M
from ingest.readers.conductivity_table import CURVES_MS_M
from tests.am_engine.test_propagation import radii_km
from tests.invented import station


def test_the_example_of_73_183_e_as_measurements():
    # 10 mS/m for 20 km, then 5 for 30 more, then 15: the 0.5 mV/m contour is at 41.19 km.
    radial = MeasuredRadial(90, ((0, 20, 10), (20, 50, 5)))
    plain, measured = (
        radii_km(
            station(1, "B", "day", 1000, antenna=single_tower(90, 100), measured=given),
            Ground.uniform(15),
            0.5,
        )
        for given in ((), (radial,))
    )
    assert measured[45] == pytest.approx(41.19, abs=0.2)
    assert (2 * np.flatnonzero(np.abs(measured - plain) > 0.1)).tolist() == list(range(80, 101, 2))


def test_measurements_that_agree_with_the_map_change_nothing_and_the_nearer_radial_applies():
    def radii(*given):
        return radii_km(station(1, "B", "day", 1000, measured=given), Ground.uniform(8), 0.05)

    same, poor = MeasuredRadial(355, ((0, 30, 8),), 20), MeasuredRadial(10, ((5, 30, 1),), 20)
    assert radii(same) == pytest.approx(radii(), rel=0.002)
    assert (2 * np.flatnonzero(radii(same, poor) < 0.97 * radii())).tolist() == list(range(4, 31, 2))


def test_measurements_can_clear_an_overlap_for_both_stations():
    def existing(*radials):
        pair = [station(1, "B", "day", 1000, measured=radials), station(2, "D", "day", 1000, 150, 1010)]
        return study_power(pair, Ground.uniform(8), [load_scenario("current")], studies=["day"])["day_power"][
            "existing_overlap"
        ].to_list()

    assert (existing(), existing(MeasuredRadial(0, ((0, 100, 1),), 90))) == ([True, True], [False, False])


def test_the_reader_takes_just_the_conductivities_that_have_curves():
    assert CURVES_MS_M == CONDUCTIVITIES_MS_M
