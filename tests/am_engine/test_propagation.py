"""Expected values are from 47 CFR §73.182(k)(8), §73.183 and §73.185(d), and the FCC's groundwave table."""

import json

import numpy as np
import pytest
import shapely
from hypothesis import given, strategies as st

from am_engine import Ground, single_tower
from am_engine.physics.groundwave import MixedPath
from am_engine.physics.groundwave_curves import GRAPH_BANDS
from am_engine.physics.rss import max_new_signal_mv_m, rss
from am_engine.physics.skywave import skywave_path
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Band
from tests.invented import cardioid, station


def radii_km(operation, ground, level_mv_m, kind="groundwave"):
    return contour_radii_km(Band([operation], ground).channel(operation.frequency_khz), 0, kind, level_mv_m)


def test_skywave_example():
    path = skywave_path((40, -100), (44 + 26 / 60 + 5 / 3600, -(93 + 32 / 60 + 54 / 3600)))
    assert path.distance_km == pytest.approx(724, abs=0.5)
    assert (path.low_angle_deg, path.high_angle_deg) == pytest.approx((9.6, 16.6), abs=0.05)
    assert 20 * np.log10(path.ten_percent_mv_m / path.median_mv_m) == pytest.approx(8.42, abs=0.01)
    assert 2.6 * path.ten_percent_mv_m == pytest.approx(0.1616, rel=1e-3)


def test_rss_examples():
    first = rss([0.58, 1.0, 0.59, 0.60])
    assert (round(first.value_mv_m, 2), first.included_mv_m) == (1.31, (1.0, 0.60, 0.59))
    assert round(rss([1, 0.60, 0.59, 0.68]).value_mv_m, 2) == 1.21
    assert round(rss([1.21, 0.60, 0.59]).value_mv_m, 2) == 1.21


def test_a_new_signal_counts_if_it_tops_the_smallest_included():
    # §73.182(k)(8): 0.58 is excluded, while a signal over 0.59 counts though it is under half of 1.31.
    assert max_new_signal_mv_m(1.31, 0.59, 0.5) == 0.59
    assert max_new_signal_mv_m(1.0, 1.0, 0.5) == 0.5


def uniform_field_mv_m(frequency_khz, conductivity_ms_m, distance_km):
    return np.vectorize(MixedPath(frequency_khz, [(0, conductivity_ms_m)]).field_mv_m)(
        np.asarray(distance_km, float)
    )


def test_uniform_ground_example():
    assert MixedPath(1000, [(0, 6)]).contour_km(0.1773) == pytest.approx(62.5, abs=0.1)
    assert 2.82 * np.sqrt(5) * uniform_field_mv_m(990, 6, 197.5) == pytest.approx(0.059, abs=0.0006)


def test_equivalent_distance_example():
    path = MixedPath(1000, [(0, 10), (20, 5), (50, 15)])
    assert path.field_mv_m(20) == pytest.approx(2.84, abs=0.005)
    assert path.equivalent_km(20) == pytest.approx(14.92, abs=0.02)
    assert path.contour_km(0.5) == pytest.approx(41.19, abs=0.03)
    assert path.field_mv_m(50) == pytest.approx(0.304, abs=0.001)
    assert path.equivalent_km(50) == pytest.approx(82.94, abs=0.1)


def test_the_same_example_drawn_as_a_map():
    def strip(south_km, north_km):
        return shapely.box(-110, 35 + south_km / 111.18, -90, 35 + north_km / 111.18)

    ground = Ground([(strip(-900, 20), 10), (strip(20, 50), 5), (strip(50, 900), 15)], strip(-900, 900))
    transmitter = station(1, "B", "day", 1000, antenna=single_tower(90, 100))
    assert radii_km(transmitter, ground, 0.5)[0] == pytest.approx(41.19, abs=0.3)


def test_curves_match_the_fcc_table(shared):
    table = json.loads((shared / "reference" / "fcc_groundwave_table.json").read_text())
    errors_db = []
    for band in GRAPH_BANDS:
        for conductivity, fields in table[str(band.computed_at_khz)].items():
            theirs = np.array(fields, float)
            ours = uniform_field_mv_m(band.low_khz, float(conductivity), table["distance"])
            errors_db += list(20 * np.log10(ours[theirs >= 0.001] / theirs[theirs >= 0.001]))
    print(
        len(errors_db),
        "points; median and largest dB:",
        np.median(np.abs(errors_db)),
        np.abs(errors_db).max(),
    )
    assert len(errors_db) > 50_000
    assert np.abs(errors_db).max() < 0.15


def test_curves_match_their_generator():
    pytest.importorskip("ITS.Propagation.LFMF")
    from scripts.make_groundwave_curves import lfmf_field_mv_m

    for case in [(550, 0.5, 3.3), (1000, 8, 123.0), (1655, 5000, 700.0)]:
        assert uniform_field_mv_m(*case) == pytest.approx(lfmf_field_mv_m(*case), rel=0.005)


def test_land_outside_m3_is_two_millisiemens(ground):
    fairbanks = station(1, "B", "day", 1000, latitude=64.8, longitude=-147.5)
    assert ground.is_assumed(64.8, -147.5)
    assert not ground.is_assumed(40, -100)
    np.testing.assert_allclose(
        radii_km(fairbanks, ground, 0.5), MixedPath(1000, [(0, 2)]).contour_km(0.5 / 3), rtol=0.01
    )


def test_a_transmitter_in_m3s_sea_stands_on_the_nearest_land():
    m3_land, census_land = shapely.box(-110, 30, -101, 40), shapely.box(-110, 30, -99, 40)
    radii = radii_km(station(1, "B", "day", 1000), Ground([(m3_land, 4)], census_land), 0.5)
    assert radii[45] == pytest.approx(MixedPath(1000, [(0, 4)]).contour_km(0.5 / 3), rel=0.01)


@given(
    site=st.tuples(st.floats(26, 48), st.floats(-123, -70)),
    power_w=st.floats(1, 25_000),
    more=st.floats(1.001, 2),
    kind=st.sampled_from(["groundwave", "skywave"]),
    antenna=st.sampled_from([None, cardioid(40, 300, 1000)]),
)
def test_more_power_never_shrinks_a_contour(ground, site, power_w, more, kind, antenna):
    place = {"latitude": site[0], "longitude": site[1], "antenna": antenna}
    weak, strong = (
        radii_km(station(1, "B", "night", w, **place), ground, 0.5, kind) for w in (power_w, power_w * more)
    )
    assert (strong >= weak).all()
    assert strong.sum() > weak.sum()
