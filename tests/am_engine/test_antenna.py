"""Expected values are the worked examples of 47 CFR §73.150(c), §73.152(e) and §73.160(d)."""

from dataclasses import replace

import numpy as np
import pytest

from am_engine import Antenna, Augmentation, Tower
from am_engine.physics.emitters import field_at, pack, power_for, radiation_terms
from tests.invented import station, wflf_rows

TOWERS = (
    Tower(120, phase_deg=-128.5),
    Tower(120, 20, field_ratio=1.89, spacing_deg=110, orientation_deg=285),
    Tower(120, 20, 220, 15, phase_deg=128.5, spacing_deg=220, orientation_deg=285),
)
EXAMPLE = Antenna(TOWERS, 685, 5000)
AUGMENTED = replace(
    EXAMPLE,
    augmentations=(Augmentation(250, 10, 130), Augmentation(110, 40, 1300), Augmentation(240, 50, 52)),
)
AZIMUTHS, ELEVATIONS = np.array([[0], [105], [235], [247]]), np.array([0, 30, 60])
THEORETICAL = [[15.98, 62.49, 68.20], [1225.30, 819.79, 234.54], [0.43, 18.46, 34.56], [82.62, 51.52, 26.38]]
STANDARD = [[28.86, 68.05, 72.06], [1286.78, 860.97, 246.41], [23.48, 26.50, 37.18], [89.87, 57.03, 28.87]]
MODIFIED = [[28.86, 68.05, 72.06], [1299.42, 872.14, 254.21], [39.00, 35.74, 38.71], [100.47, 66.69, 32.78]]


def terms(antenna, azimuth_deg, elevation_deg):
    emitters = pack([station(1, "B", "night", antenna.power_w, antenna=antenna)])
    return radiation_terms(
        emitters, 0, np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg)), float(elevation_deg)
    )


def test_vertical_factors():
    factors = [tower.vertical_factor([0, 30, 60]) for tower in TOWERS]
    np.testing.assert_allclose(
        factors, [[1, 0.7698, 0.3458], [1, 0.7364, 0.2960], [1, 0.5930, 0.1423]], atol=5e-5
    )


def test_constants():
    assert EXAMPLE.multiplying_constant == pytest.approx(323.6, abs=0.05)
    assert EXAMPLE.horizontal_q_mv_m == pytest.approx(22.36, abs=0.005)
    assert EXAMPLE.standard_rms_mv_m == pytest.approx(719.63, abs=0.005)


def test_theoretical_pattern():
    np.testing.assert_allclose(EXAMPLE.theoretical_mv_m(AZIMUTHS, ELEVATIONS), THEORETICAL, atol=0.011)


@pytest.mark.parametrize(("antenna", "expected"), [(EXAMPLE, STANDARD), (AUGMENTED, MODIFIED)])
def test_standard_and_augmented_patterns_in_both_implementations(antenna, expected):
    np.testing.assert_allclose(antenna.field_mv_m(AZIMUTHS, ELEVATIONS), expected, atol=0.011)
    compiled = [[field_at(terms(antenna, az, el), 5.0) for el in ELEVATIONS] for az in AZIMUTHS[:, 0]]
    np.testing.assert_allclose(compiled, expected, atol=0.011)


def test_a_tower_placed_from_the_previous_one():
    chained = replace(
        EXAMPLE, towers=(*TOWERS[:2], replace(TOWERS[2], spacing_deg=110, from_previous_tower=True))
    )
    np.testing.assert_allclose(chained.field_mv_m(AZIMUTHS, ELEVATIONS), STANDARD, atol=0.011)


def test_wflf_comes_to_its_licensed_standard_rms():
    towers = tuple(
        Tower(
            float(row["topload_a"]) or float(row["elec_hgt_deg"]),
            float(row["topload_b"]),
            0,
            0,
            *(float(row[name]) for name in ("field_ratio", "phasing_deg", "spacing_deg", "orientation_deg")),
        )
        for row in wflf_rows()
    )
    pattern = Antenna(towers, 1915, 46_000).field_mv_m(np.arange(360))
    assert np.sqrt(np.mean(pattern**2)) == pytest.approx(2012, abs=0.5)


@pytest.mark.parametrize("power_w", [50, 400, 1000, 20_000])
def test_q_stops_shrinking_below_one_kilowatt(power_w):
    # §73.150(b)(1)(i), from the example's theoretical 82.62 mV/m at 5 kW.
    expected = 1.05 * np.hypot(82.62 * np.sqrt(power_w / 5000), 10 * np.sqrt(max(power_w / 1000, 1)))
    assert field_at(terms(EXAMPLE, 247, 0), power_w / 1000) == pytest.approx(expected, rel=1e-3)
    assert 1000 * power_for(terms(EXAMPLE, 247, 0), expected) == pytest.approx(power_w, rel=2e-3)


def test_no_power_gets_under_the_q_floor():
    assert power_for(terms(EXAMPLE, 235, 0), 10.4) == 0
