"""Over uniform ground two contours first touch on the line between the stations, which one radial can check."""

import numpy as np
import polars as pl
import pytest
import shapely

from am_engine import Ground, load_scenario, study_power
from am_engine.groundwave import MixedPath
from benchmarks.plain_physics import AZIMUTHS_DEG, PlainGroundwave, destination
from tests.invented import row_of, station

FLAT = Ground.uniform(8)


def day(operations, scenario, ground=FLAT):
    tables = study_power(operations, ground, [load_scenario(scenario)], studies=["day"])
    return row_of(tables["day_power"], facility_id=2), tables["day_limits"].filter(facility_id=2)


def radius_km(operation, level_mv_m):
    antenna = operation.modelled_antenna
    radiated_mv_m = antenna.rms_mv_m * np.sqrt(operation.power_w / antenna.power_w)
    return MixedPath(operation.frequency_khz, [(0, 8)]).contour_km(100 * level_mv_m / radiated_mv_m)


# Each row of §73.37(a) in force and of Appendix A's table, with a power for the other station that makes it bind.
@pytest.mark.parametrize(
    ("scenario", "offset_khz", "other_class", "other_w", "own_mv_m", "other_mv_m"),
    [
        ("current", 0, "A", 50_000, 0.005, 0.1),
        ("current", 0, "B", 250, 0.025, 0.5),
        ("current", 0, "B", 50_000, 0.5, 0.025),
        ("current", 10, "B", 250, 0.25, 0.5),
        ("current", -10, "A", 50_000, 0.5, 0.25),
        ("current", 20, "D", 1000, 5, 5),
        ("current", -30, "A", 50_000, 25, 25),
        ("fnprm_2015", 0, "A", 50_000, 0.005, 0.1),
        ("alt_1", 0, "A", 250, 0.025, 0.5),
        ("alt_1", 0, "A", 50_000, 0.5, 0.025),
        ("alt_1", 0, "B", 250, 0.1, 2.0),
        ("alt_1", 0, "B", 50_000, 2.0, 0.1),
        ("alt_1", 10, "A", 50_000, 0.5, 0.5),
        ("alt_1", -10, "D", 1000, 2.0, 2.0),
        ("alt_1", 20, "B", 1000, 25, 25),
    ],
)
def test_each_row_of_the_overlap_tables(scenario, offset_khz, other_class, other_w, own_mv_m, other_mv_m):
    other = station(1, other_class, "day", other_w, frequency_khz=1000 + offset_khz)
    apart_km = radius_km(other, other_mv_m) + radius_km(station(2, "D", "day", 5000), own_mv_m)
    answer, limits = day([other, station(2, "D", "day", 250, apart_km)], scenario)
    assert answer["permitted_w"] == pytest.approx(5000, rel=0.015)
    assert limits.select("own_contour_mv_m", "other_contour_mv_m").row(0) == pytest.approx(
        (own_mv_m, other_mv_m)
    )


def test_third_adjacent_protection_ends_and_caps_apply():
    for khz, cap_w in ((1000, 50_000), (1650, 10_000)):
        pair = [station(1, "B", "day", 1000, frequency_khz=khz + 30), station(2, "B", "day", 1000, 5, khz)]
        now, proposed = day(pair, "current")[0], day(pair, "alt_1")[0]
        assert (now["permitted_w"], now["existing_overlap"]) == (1000, True)
        assert (proposed["permitted_w"], proposed["binding_rule"]) == (cap_w, "power_cap")


def test_overlap_wholly_over_sea_does_not_count():
    islands = [shapely.Point(-100, 35 + km / 111.18).buffer(0.05) for km in (0, 150)]
    pair = [station(1, "B", "day", 1000, frequency_khz=1020), station(2, "D", "day", 250, 150)]
    at_sea = day(
        pair, "current", Ground([(island, 30) for island in islands], shapely.MultiPolygon(islands))
    )[0]
    as_land = day(
        pair, "current", Ground([(island, 30) for island in islands], shapely.box(-105, 30, -95, 40))
    )[0]
    assert at_sea["permitted_w"] > 1.5 * as_land["permitted_w"]


def test_a_foreign_contour_that_stays_abroad_is_only_a_treaty_matter():
    home, abroad = shapely.box(-110, 35.6, -90, 45), shapely.box(-110, 25, -90, 35.6)
    pair = [station(1, "B", "day", 1000, frequency_khz=1030, country="MX"), station(2, "D", "day", 250, 70)]
    ground = Ground([(shapely.box(-110, 25, -90, 45), 40)], home, [abroad])
    assert day(pair, "current", ground)[0]["binding_rule"] == "power_cap"
    pair[0] = station(1, "B", "day", 1000, -300, country="MX")
    assert {
        day(pair, name, ground)[1].filter(rule="foreign_overlap")["limit_w"].min()
        for name in ("current", "alt_1")
    } == {250}


@pytest.mark.parametrize(("licensed_w", "expected_w"), [(250, 1000), (100, 500)])
def test_class_c_may_rise_despite_overlap(licensed_w, expected_w):
    answer, _ = day(
        [station(1, "C", "day", 1000, 0, 1240), station(2, "C", "day", licensed_w, 40, 1240)], "current"
    )
    assert (answer["permitted_w"], answer["binding_rule"]) == (expected_w, "class_c_provision")


def test_class_c_overlap_received_is_judged_at_250_watts():
    quarter = station(1, "C", "day", 250, 0, 1240)
    apart_km = radius_km(quarter, 0.025) + radius_km(quarter, 0.5) + 2
    _, limits = day(
        [station(1, "C", "day", 1000, 0, 1240), station(2, "C", "day", 1000, apart_km, 1240)], "current"
    )
    assert limits["rule"].to_list() == ["overlap_caused"]


def test_polygons_over_m3_touch_at_the_limit(sample_operations, ground, scenarios):
    by_id = {o.facility_id: o for o in sample_operations if o.period == "day"}
    limits = study_power(sample_operations, ground, scenarios[2:3], [660, 830], studies=["day"])["day_limits"]
    limits = limits.filter(
        pl.col("rank") == 1, ~pl.col("existing_overlap"), pl.col("rule") != "foreign_overlap"
    )

    def polygon(facility_id, level_mv_m):
        o, fine_deg = by_id[facility_id], np.arange(0, 360, 0.25)
        radii_km = np.interp(
            fine_deg, AZIMUTHS_DEG, PlainGroundwave(ground, o).radii_km(level_mv_m), period=360
        )
        return shapely.Polygon(
            np.column_stack(destination(o.latitude, o.longitude, fine_deg, radii_km)[::-1])
        )

    assert limits.height > 8
    for pair in limits.head(8).to_dicts():
        theirs = polygon(pair["other_facility_id"], pair["other_contour_mv_m"]) & ground.us_land
        scale = np.sqrt(by_id[pair["facility_id"]].power_w / pair["limit_w"]) * pair["own_contour_mv_m"]
        assert not polygon(pair["facility_id"], scale * 1.06).intersects(theirs)
        assert polygon(pair["facility_id"], scale / 1.06).intersects(theirs)


def test_no_proposal_permits_less_by_day(national_db):
    assert national_db.execute(
        "SELECT min(gain_w), count(*) > 12000 FROM power_gains WHERE period = 'day'"
    ).fetchone() == (0, True)
