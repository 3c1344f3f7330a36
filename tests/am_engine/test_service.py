from dataclasses import replace

import numpy as np
import pytest
import shapely

from am_engine import Ground, load_scenario
from am_engine.physics.coverage.places import MONITOR, PEOPLE, Places, in_community
from am_engine.physics.geodesy import site_frames
from am_engine.physics.groundwave import MixedPath
from am_engine.physics.polygons import contour_polygons
from am_engine.physics.stations import Basis
from am_engine.studies.all_studies import study_all
from am_engine.studies.common.band import Band
from am_engine.studies.service.alerts import study_alerts
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.totals import net_by_area
from tests.invented import row_of, station
from tests.reference.plain_night import merged
from tests.reference.plain_physics import path
from tests.reference.plain_service import scattered, served
from warehouse.store import rows

FLAT = Ground.uniform(8)


def along_the_meridian(north_km, people, is_community=False, kind=PEOPLE):
    """Invented people of one county, or a monitoring point with ID 7."""
    kinds, keys, longitudes, in_town = (
        np.full(len(north_km), each) for each in (kind, 7, -100.0, is_community)
    )
    return Places(kinds, keys, 35 + np.array(north_km) / 111.18, longitudes, np.array(people), in_town)


def study(operations, places, scenarios, **more):
    question = ServiceQuestion(scenarios, places, **more)
    return study_all(operations, FLAT, question, [1000])


@pytest.fixture(scope="module")
def two():
    return [load_scenario("current"), load_scenario("alt_2")]


def test_a_community_is_2500_people_within_3_km():
    latitude = 35 + np.array([0, 2, 50, 60, *np.linspace(100, 101, 12)]) / 111.18
    people = np.array([1500, 1000, 2499, 2500, *[210] * 12])
    assert in_community(latitude, np.full(16, -100.0), people).tolist() == [
        True,
        True,
        False,
        True,
        *[True] * 12,
    ]


@pytest.mark.parametrize(("is_community", "level_mv_m"), [(False, 0.5), (True, 2.0)])
def test_day_service_ends_at_its_contour(two, is_community, level_mv_m):
    edge_km = MixedPath(1000, [(0, 8)]).contour_km(level_mv_m / 3)
    places = along_the_meridian([edge_km - 0.5, edge_km + 0.5], [10, 1], is_community)
    gains = study([station(2, "D", "day", 1000)], places, two)["service_gains"]
    assert row_of(gains, scenario="alt_2", period="day")["population_before"] == 10


def test_a_daytimers_new_area_is_its_nif_circle(two):
    operations = [station(1, "A", "night", 50_000, 700), station(2, "D", "day", 1000)]
    gain = row_of(
        study(operations, along_the_meridian([0.2, 90], [10, 1]), two)["service_gains"],
        scenario="alt_2",
        period="night",
    )
    radius_km = MixedPath(1000, [(0, 8)]).contour_km(
        100 * gain["nif_mv_m"] / (300 * np.sqrt(gain["power_w"] / 1000))
    )
    assert gain["area_alone_km2"] == pytest.approx(np.pi * radius_km**2, rel=0.01)
    assert (gain["population_before"], gain["population_alone"]) == (0, 10)


def test_new_land_in_a_community_needs_2_mv_m(two):
    """Invented: centers every 10 km around a station that a second-adjacent neighbor limits only under today's rules."""
    north_km, east_km = (axis.ravel() for axis in np.meshgrid(*2 * [np.arange(-300, 301, 10)]))
    ones = np.ones(len(north_km), int)
    operations = [station(2, "D", "day", 1000), station(3, "D", "day", 1000, 70, frequency_khz=1020)]
    for is_community, level_mv_m in ((False, 0.5), (True, 2.0)):
        places = Places(
            PEOPLE * ones, ones, 35 + north_km / 111.18, -100 + east_km / 91.07, ones, ones == is_community
        )
        gain = row_of(study(operations, places, two)["service_gains"], scenario="alt_2", period="day")
        # The station radiates 300 mV/m at 1 km with 1 kW. Second-adjacent signals do not limit service.
        before_km, after_km = (
            MixedPath(1000, [(0, 8)]).contour_km(level_mv_m / (3 * np.sqrt(power_w / 1000)))
            for power_w in (1000, gain["power_w"])
        )
        assert after_km > before_km
        assert gain["area_alone_km2"] == pytest.approx(np.pi * (after_km**2 - before_km**2), rel=0.01)


def test_a_loss_is_attributed_to_its_cause_and_counted_once(two):
    # The skywave reaches 700 km today, where the daytimer would drown it; the person beside the daytimer has nothing.
    operations = [station(1, "A", "night", 50_000), station(2, "D", "day", 50_000, 1100)]
    places = along_the_meridian([10, 700, 1100.1], [100, 10, 1])
    tables = study(operations, places, two, pep_facility_ids=frozenset({1}))
    impact = row_of(tables["class_a_impact"], scenario="alt_2", service="secondary", exclusion_pct=50)
    assert (impact["population_before"] - impact["population_after"], impact["population_protected"]) == (
        10,
        0,
    )
    assert (
        row_of(tables["service_blame"], scenario="alt_2", service="secondary")["interferer_call_sign"]
        == "TEST2"
    )
    reach = row_of(tables["people_reached"], scenario="alt_2")
    assert (reach["population_before"], reach["population_after"]) == (110, 100)
    net = row_of(net_by_area(tables["served"], places, ["current", "alt_2"]), scenario="alt_2")
    assert [
        net[k]
        for k in ("gain_first_primary", "only_class_a_before", "only_secondary_before", "lose_only_primary")
    ] == [1, 100, 10, 0]
    plan = ServicePlan(
        two, along_the_meridian([700], [0], kind=MONITOR), frozenset({1}), powers=tables["powers_after_gains"]
    )
    alerts = study_alerts(Band(operations, FLAT), plan, [1000])
    assert alerts["eas_stations"].select("peps_before", "peps_after", "left_without").rows() == [
        ("TEST1", "TEST1", False),
        ("TEST1", None, True),
    ]


def test_more_scenarios_than_fit_in_one_word(two):
    operations, places = (
        [station(1, "A", "night", 50_000), station(2, "D", "day", 50_000, 1100)],
        along_the_meridian([1100.1], [7]),
    )
    many = [two[0], *(two[k % 2].model_copy(update={"name": f"s{k}"}) for k in range(70))]
    net = net_by_area(study(operations, places, many, detail=False)["served"], places, [s.name for s in many])
    assert net["gain_first_primary"].to_list() == [0, *[0, 7] * 35]


@pytest.mark.parametrize(("site", "radius_km"), [((60.8, -161.9), 1500), ((71.3, -156.5), 2500)])
def test_contours_are_cut_at_the_date_line(site, radius_km):
    (shape,) = contour_polygons(site_frames(*site)[None], np.full((1, 90), float(radius_km)))
    assert shape.is_valid
    assert (shape.bounds[0], shape.bounds[2]) == (-180, 180)
    assert shape.contains(shapely.Point(179, site[0]))
    assert not shape.contains(shapely.Point(0, site[0]))


def test_with_no_station_changed_nothing_is_gained_or_lost(national_db):
    for table, change in (
        ("service_gains", "population_alone + population_together + area_alone_km2"),
        ("class_a_impact", "population_before - population_after"),
        ("class_b_impact", "population_before - population_after"),
        ("eas_impact", "population_before - population_after + stations_before - stations_after"),
        ("net_service", "gain_any_primary + lose_any_primary + lose_any_secondary"),
    ):
        query = f"SELECT max(abs({change})) FILTER (scenario = 'current'), max({change}) > 0, min({change}) FROM {table}"
        assert national_db.execute(query).fetchone() == (0, True, 0), table


def test_the_national_totals_add_up(national_db):
    net = (
        national_db.sql("FROM net_service WHERE scenario = 'alt_2'")
        .pl()
        .drop("scenario", "county_fips", "county", "caveat")
    )
    assert row_of(net, level="nation")["population"] == 331_449_281 + 3_285_874
    assert row_of(net, level="state", state="PR")["population"] == 3_285_874
    assert net.drop("state").group_by("level").sum().drop("level").n_unique() == 1
    counts = """SELECT (SELECT count(DISTINCT facility_id) FROM class_a_impact),
        (SELECT count(DISTINCT facility_id) FROM eas_impact)"""
    assert national_db.execute(counts).fetchone() == (73, 25)


def test_no_station_serves_more_together_than_alone(national_db):
    spread = """SELECT min(population_alone - population_together),
        max(population_alone - population_together) > 0 FROM service_gains"""
    assert national_db.execute(spread).fetchone() == (0, True)


@pytest.mark.parametrize(
    ("call_sign", "period", "service"),
    [
        ("WFAN", "night", "primary"),
        ("WCCO", "night", "primary"),
        ("KFBK", "night", "secondary"),
        ("KLTT", "night", "local"),
        ("WUMY", "night", "local"),
        ("WESC", "day", "local"),
    ],
)
def test_a_direct_calculation_at_every_block_group(
    national_db, national_operations, ground, people, call_sign, period, service
):
    lat, lon, population, thresholds_mv_m = people
    own = max(
        (o for o in national_operations if o.call_sign == call_sign and o.period in (period, "day")),
        key=lambda o: o.period == period,
    )
    on_air = [
        o
        for o in national_operations
        if o.period == period and abs(o.frequency_khz - own.frequency_khz) <= 10
    ]
    if period == "day":
        on_air = [
            o for o in on_air if abs(o.latitude - own.latitude) < 12 and abs(o.longitude - own.longitude) < 14
        ]
    # Screened: no Cuba, and at night no foreign signal from the next channel.
    on_air = [
        o
        for o in on_air
        if o.country != "CU" and (o.is_us or period == "day" or o.frequency_khz == own.frequency_khz)
    ]
    on_air = [
        o
        for khz in {o.frequency_khz for o in on_air}
        for o in merged([o for o in on_air if o.frequency_khz == khz])
    ]
    if service == "local":
        query = "FROM service_gains WHERE call_sign = ? AND period = ? AND scenario = 'alt_2'"
        (fast,) = rows(national_db, query, call_sign, period)
        own, fast_people = (
            replace(own, period=period, power_w=fast["power_w"]),
            fast["population_before"] + fast["population_alone"],
        )
    else:
        query = """FROM class_a_impact WHERE call_sign = ? AND period = ? AND service = ?
            AND scenario = 'current' AND exclusion_pct = 50"""
        fast_people = rows(national_db, query, call_sign, period, service)[0]["population_before"]
        on_air, thresholds_mv_m = (
            [o for o in on_air if o.basis != Basis.assumed_pattern],
            np.full(len(lat), 0.5),
        )
    # The block groups nearest the tower are scattered around their centers.
    near = np.argsort(path(own.latitude, own.longitude, lat, lon)[0])[: 60 * (service == "local")]
    is_served = served(ground, own, on_air, lat, lon, thresholds_mv_m, service == "secondary")
    direct = population[is_served].sum() - population[near] @ is_served[near]
    if len(near):
        *there, share, center = scattered(lat, lon, population, near, 300)
        direct += round(
            share @ served(ground, own, on_air, *there, thresholds_mv_m[center], on_own_radials=False)
        )
    print(call_sign, period, service, fast_people, direct)
    assert direct > 10_000
    assert fast_people == pytest.approx(direct, rel=0.01)
