"""Over uniform ground two contours first touch on the line between the stations, which one radial can check."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
import shapely

from am_engine import Ground, homes_at, load_scenario, study_power
from am_engine.physics.groundwave import MixedPath
from am_engine.studies.common.band import Band
from am_engine.studies.day.blanketing import people_by_power
from am_study.inputs.people import homes_of
from tests.invented import cardioid, changed, row_of, station
from tests.reference.plain_physics import AZIMUTHS_DEG, PlainGroundwave, destination

FLAT = Ground.uniform(8)


def day(operations, scenario, ground=FLAT):
    tables = study_power(operations, ground, [load_scenario(scenario)], studies=["day"])
    return row_of(tables["day_power"], facility_id=2), tables["day_limits"].filter(facility_id=2)


def radius_km(operation, level_mv_m):
    antenna = operation.modelled_antenna
    radiated_mv_m = antenna.rms_mv_m * np.sqrt(operation.power_w / antenna.power_w)
    return MixedPath(operation.frequency_khz, [(0, 8)]).contour_km(100 * level_mv_m / radiated_mv_m)


# Each row of §73.37(a) in force and of Appendix A's table, with a power for the other station that makes it the limit.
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


def test_third_adjacent_protection_ends_but_not_in_the_expanded_band():
    for khz, expected in ((1000, (50_000, "power_cap")), (1650, (1000, "allotment"))):
        pair = [station(1, "B", "day", 1000, frequency_khz=khz + 30), station(2, "B", "day", 1000, 5, khz)]
        now, proposed = day(pair, "current")[0], day(pair, "alt_1")[0]
        assert (now["permitted_w"], now["existing_overlap"]) == (1000, True)
        assert (proposed["permitted_w"], proposed["binding_rule"]) == expected


def test_overlap_on_the_great_lakes_counts(ground):
    # On the two shores of Lake Michigan, 130 km apart, with 5 mV/m contours that can meet only on the water.
    def shore(number, longitude, frequency_khz):
        return station(number, "D", "day", 10_000, 0, frequency_khz, latitude=43.4, longitude=longitude)

    pair = [shore(1, -87.92, 660), shore(2, -86.38, 680)]
    answer, limits = day(pair, "current", ground)
    assert -87.7 < limits["point_longitude"][0] < -86.6
    assert day(pair, "current", replace(ground, us_lakes=None))[0]["permitted_w"] > 2 * answer["permitted_w"]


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


def across_a_border(border_km):
    latitude = 35 + border_km / 111.18
    home, abroad = shapely.box(-110, latitude, -90, 45), shapely.box(-110, 25, -90, latitude)
    return Ground([(shapely.box(-110, 25, -90, 45), 8)], home, [abroad])


# The Region 2 agreement's day levels and ratios, and its contours that may not overlap.
@pytest.mark.parametrize(
    ("offset_khz", "other_class", "other_w", "own_mv_m", "other_mv_m", "rule"),
    [
        (0, "A", 1000, 0.005, 0.1, "foreign_groundwave"),
        (0, "B", 250, 0.025, 0.5, "foreign_groundwave"),
        (10, "B", 250, 0.5, 0.5, "foreign_groundwave"),
        (20, "B", 10_000, 14.93, 0.5, "foreign_groundwave"),
        (30, "B", 1000, 25, 25, "foreign_overlap"),
    ],
)
def test_treaty_protection_by_day(offset_khz, other_class, other_w, own_mv_m, other_mv_m, rule):
    other = station(1, other_class, "day", other_w, frequency_khz=1000 + offset_khz, country="MX")
    apart_km = radius_km(other, other_mv_m) + radius_km(station(2, "D", "day", 5000), own_mv_m)
    for scenario in ("current", "alt_1"):
        answer, limits = day(
            [other, station(2, "D", "day", 250, apart_km)], scenario, across_a_border(apart_km - 3)
        )
        assert answer["foreign_limit_w"] == pytest.approx(5000, rel=0.02)
        assert limits.filter(rule=rule)["limit_w"].min() == answer["foreign_limit_w"]
        assert (answer["foreign_class_a_limit_w"] is not None) == (other_class == "A")


def test_on_a_border_the_level_protected_is_the_foreign_stations_own_field():
    other, own = station(1, "B", "day", 1000, country="MX"), station(2, "D", "day", 250, 300)
    path = MixedPath(1000, [(0, 8)])
    answer, _ = day([other, own], "alt_1", across_a_border(30))
    # Its field is far over 0.5 mV/m at the nearest point, so the tightest is where its contour leaves its land.
    at_the_side_km = np.sqrt(radius_km(other, 0.5) ** 2 - 30**2)
    side_w = 1000 * (0.5 / 20 / 3 / path.field_mv_m(np.hypot(270, at_the_side_km))) ** 2
    assert side_w > 250
    assert answer["foreign_limit_w"] == pytest.approx(side_w, rel=0.1)


def test_the_narba_note_limits_a_regional_class_b_to_5_kw():
    for station_class, khz, expected_w in (("B", 1310, 5000), ("D", 1310, 50_000), ("B", 1000, 50_000)):
        assert day([station(2, station_class, "day", 1000, 0, khz)], "alt_1")[0]["permitted_w"] == expected_w
    # From here the two countries bear about 100 to 116 degrees. An array with its null that way may run far more.
    toward, away = (
        day([station(2, "B", "day", 1000, 0, 1310, antenna=cardioid(null_deg, 300, 1000))], "alt_1")[0]
        for null_deg in (288, 108)
    )
    # A cardioid's peak is √2 times its RMS, and the standard pattern adds 5%.
    assert toward["permitted_w"] == pytest.approx(5000 / 2 / 1.05**2, rel=0.01)
    assert (toward["binding_rule"], away["binding_rule"]) == ("narba_note", "power_cap")
    both = [station(2, "B", period, 20_000, 0, 1310) for period in ("day", "night")]
    for scenario, night_w in (
        (load_scenario("alt_1"), 5000),
        (changed("alt_1", "power", narba_note=False), 20_000),
    ):
        tables = study_power(both, FLAT, [scenario], studies=["day", "night"])
        assert tables["night_power"]["permitted_w"].item() == night_w
        assert tables["day_power"]["permitted_w"].item() >= 20_000


def uniform_town():
    # 500 people a square kilometer out to 10 km, and no one beyond, so 25 mV/m holds them all from 2 kW up.
    east_km, north_km = np.meshgrid(*2 * [np.arange(-10, 10.1, 0.5)])
    in_town = np.hypot(east_km, north_km) <= 10
    return homes_at(35 + north_km[in_town] / 111.18, -100 + east_km[in_town] / 91.07, [125] * in_town.sum())


def test_a_station_that_already_blankets_too_many_keeps_its_license_and_no_more():
    answer = study_power(
        [station(2, "D", "day", 25_000)],
        FLAT,
        [load_scenario("alt_1")],
        studies=["day"],
        homes=uniform_town(),
    )["day_power"].row(0, named=True)
    assert (answer["permitted_w"], answer["binding_rule"]) == (25_000, "blanketing")
    # 1% of the people live within a tenth of the town's radius.
    complying_w = 1000 * (1000 / (3 * MixedPath(1000, [(0, 8)]).field_mv_m(1.0))) ** 2
    assert answer["blanketing_limit_w"] == pytest.approx(complying_w, rel=0.05)
    assert answer["blanketed_people"] <= 0.01 * answer["people_in_25_mv_m"]


def test_blanketing_in_a_uniformly_populated_town():
    homes = uniform_town()
    answer = study_power(
        [station(2, "D", "day", 2000)], FLAT, [load_scenario("alt_1")], studies=["day"], homes=homes
    )["day_power"].row(0, named=True)
    # 1% of the people live within a tenth of the town's radius.
    expected_w = 1000 * (1000 / (3 * MixedPath(1000, [(0, 8)]).field_mv_m(1.0))) ** 2
    assert (answer["permitted_w"], answer["binding_rule"]) == (
        pytest.approx(expected_w, rel=0.05),
        "blanketing",
    )
    assert answer["people_in_25_mv_m"] == pytest.approx(homes.population.sum(), rel=0.001)
    assert 0.0095 < answer["blanketed_people"] / answer["people_in_25_mv_m"] <= 0.01
    few = homes._replace(population=homes.population / 100)
    assert (
        study_power(
            [station(2, "D", "day", 2000)], FLAT, [load_scenario("alt_1")], studies=["day"], homes=few
        )["day_power"]["permitted_w"].item()
        == 50_000
    )


def test_wlkf_at_50_kw_agrees_with_an_independent_count(national_inputs, national_operations, ground):
    (wlkf,) = (o for o in national_operations if (o.call_sign, o.period) == ("WLKF", "day"))
    channel, homes = Band([wlkf], ground).channel(1430), homes_of(national_inputs)
    people = [people_by_power(channel, 0, homes, level_mv_m, 50_000)[-1] for level_mv_m in (1000.0, 25.0)]
    assert people == pytest.approx([4900, 190_000], rel=0.1)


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
        pl.col("rank") == 1, ~pl.col("existing_overlap"), pl.col("rule").str.starts_with("overlap")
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
        theirs = polygon(pair["other_facility_id"], pair["other_contour_mv_m"]) & (
            ground.us_land | ground.us_lakes
        )
        scale = np.sqrt(by_id[pair["facility_id"]].power_w / pair["limit_w"]) * pair["own_contour_mv_m"]
        assert not polygon(pair["facility_id"], scale * 1.06).intersects(theirs)
        assert polygon(pair["facility_id"], scale / 1.06).intersects(theirs)


def test_no_proposal_permits_less_by_day(national_db):
    assert national_db.execute(
        "SELECT min(gain_w), count(*) > 12000 FROM power_gains WHERE period = 'day'"
    ).fetchone() == (0, True)
