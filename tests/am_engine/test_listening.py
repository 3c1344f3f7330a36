"""The listening study. Expected values are from a separate random-draw calculation of 100,000 hours or more."""

import numpy as np
import pytest

import daytimer
from am_engine import load_case, load_scenario
from am_engine.physics.coverage.hearing.audio_ratio import (
    GRADES_DB,
    listenable_mv_m,
    noise_by_hour,
    share_in_noise,
)
from am_engine.physics.coverage.hearing.hours import Receiver
from am_engine.physics.coverage.hearing.noise import BLOCK_H, SETTINGS, atmospheric_noise, hours_in_blocks
from am_engine.physics.coverage.hearing.surroundings import settings_at
from am_engine.physics.coverage.places import MONITOR, Places
from am_engine.physics.geodesy import unit_vectors
from am_engine.rules.case import BASE
from am_engine.studies.common.band import Band
from am_engine.studies.listening.at_places import ListeningPoints, desired_fields_mv_m, shares_at
from am_engine.studies.listening.night import station_night
from am_engine.studies.listening.one_place import listen_at
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan, station_rows
from tests.am_engine.test_both_sides import POWERS, before_and_after, on_air
from tests.reference import plain_listening
from tests.reference.plain_physics import PlainGroundwave, destination, path
from warehouse.store import rows

MEMPHIS = (35, -90)
SHARES = [f"share_{grade_db}_db" for grade_db in GRADES_DB]


@pytest.mark.parametrize(
    ("start_h", "by_season"),
    [
        (8, [(34.9, 9.2, 6.3), (52.0, 13.7, 9.9), (58.7, 16.4, 11.3), (47.8, 14.6, 8.4)]),
        (20, [(73.7, 10.3, 7.8), (87.3, 9.5, 8.7), (88.6, 8.2, 7.3), (80.7, 9.4, 8.0)]),
    ],
)
def test_atmospheric_noise_matches_the_itu_values(start_h, by_season):
    in_block = np.array(atmospheric_noise(1000, *MEMPHIS))[..., start_h // BLOCK_H]
    assert np.transpose(in_block) == pytest.approx(np.array(by_season), abs=0.1)


@pytest.mark.parametrize("latitude", [-14.3, 13.4, 35.0, 61.2, 71.3])
@pytest.mark.parametrize("period", ["day", "night"])
def test_each_block_is_weighted_by_its_hours_in_the_period(latitude, period):
    """The plain calculation takes the sun's altitude from astral every ten minutes. 71° N has polar day and night."""
    plain_h = np.zeros((4, 6))
    np.add.at(plain_h, tuple(plain_listening.times_in(period, latitude).T), 1 / 6)
    # Solar time and mean time differ by up to 15 minutes.
    assert hours_in_blocks(latitude, period) == pytest.approx(plain_h, abs=0.35)


@pytest.mark.parametrize("place", [(13.4, 144.7), (25.8, -80.2), (47.6, -122.3), (71.3, -156.8)])
@pytest.mark.parametrize("period", ["day", "night"])
def test_rural_noise_against_hours_drawn_at_random(place, period):
    plain = plain_listening.noise_squared(np.random.default_rng(0), 660, *place, "rural", period, 100_000)
    noise = noise_by_hour(660, place, "rural", period, Receiver(modulation=1))
    deciles = [0.1, 0.5, 0.9]
    assert np.sqrt(np.quantile(noise, deciles)) == pytest.approx(
        np.sqrt(np.quantile(plain, deciles)), rel=0.05
    )


@pytest.mark.parametrize(
    "place",
    [
        (13.4, 144.7),
        (15.2, 145.7),
        (-14.3, -170.7),
        (71.3, -156.8),
        (21.3, -157.9),
        (17.7, -64.7),
        (52.9, 173.2),
    ],
)
def test_every_territory_has_noise_across_the_band(place):
    low, high = (atmospheric_noise(khz, *place).median_db for khz in (540, 1700))
    assert ((low > high) & (high > -10) & (low < 120)).all()


@pytest.mark.parametrize(
    ("setting", "by_day", "at_night", "day_shares"),
    [
        ("city", [1.05, 0.526, 0.264], [1.81, 0.909, 0.456], [0.00, 0.15, 0.73]),
        ("residential", [0.704, 0.353, 0.177], [1.46, 0.731, 0.366], [0.00, 0.35, 0.83]),
        ("rural", [0.428, 0.214, 0.107], [1.17, 0.585, 0.293], [0.00, 0.56, 0.89]),
    ],
)
def test_the_levels_against_noise_alone(sample_db, setting, by_day, at_night, day_shares):
    query = """SELECT list(field_mv_m ORDER BY period, grade_db DESC) FROM listenable_levels
        WHERE frequency_khz = 1000 AND setting = ?"""
    assert sample_db.execute(query, [setting]).fetchone()[0] == pytest.approx(by_day + at_night, rel=0.05)
    noise = noise_by_hour(1000, MEMPHIS, setting, "day", Receiver())
    assert share_in_noise([0.1, 0.5, 2], 26, noise) == pytest.approx(day_shares, abs=0.03)


def test_twice_the_modulation_halves_a_level_and_more_noise_raises_it():
    def level(receiver):
        return listenable_mv_m(26, noise_by_hour(1000, MEMPHIS, "city", "day", receiver))

    assert level(Receiver(modulation=0.6)) == pytest.approx(1.05 / 2, rel=0.05)
    # With 30 dB more, man-made noise drowns the lightning, and P.372's city Fa of 76.8 dB sets the level.
    man_made_mv_m = 10 ** ((76.8 + 30 + 40 - 95.5 - 60) / 20)
    assert level(Receiver(extra_noise_db=30)) == pytest.approx(man_made_mv_m * 20 / 0.3, rel=0.05)


def test_a_setting_comes_from_the_people_within_3_km():
    """Invented: two centers 2 km apart, one 50 km off, and one 100 km off."""
    centers = unit_vectors(35 + np.array([0, 2, 50, 100]) / 111.18, np.full(4, -100.0))
    result = settings_at(centers, centers, np.array([60_000, 40_000, 2_500, 2_499]))
    assert [SETTINGS[k] for k in result] == ["city", "city", "residential", "rural"]


def plan_for_case(case):
    nowhere = Places(*(np.array([each]) for each in (MONITOR, 0, 35.0, -90.0, 0, False)))
    return ServicePlan(
        [load_scenario("current")], nowhere, cases=[load_case(case)], powers=powers_after_gains({}, BASE)
    )


@pytest.fixture(scope="module")
def band(national_operations, ground):
    return Band(national_operations, ground, keeps_channels=True)


@pytest.mark.parametrize(
    ("call_sign", "site", "case", "expected"),
    [
        ("WSM", (33, -93), "base", [0.007, 0.071, 0.315]),
        ("WSM", (33, -93), "domestic", [0.185, 0.435, 0.694]),
        ("KFI", (33, -109), "base", [0.001, 0.029, 0.220]),
        ("KFI", (33, -109), "domestic", [0.210, 0.532, 0.806]),
        ("WFAN", (36, -81), "base", [0.001, 0.015, 0.102]),
        ("WFAN", (36, -81), "domestic", [0.013, 0.075, 0.255]),
    ],
)
def test_class_a_skywave_today(band, national_operations, call_sign, site, case, expected):
    own = next(o for o in national_operations if o.call_sign == call_sign)
    heard = listen_at(
        band.channel(own.frequency_khz),
        own.facility_id,
        plan_for_case(case),
        unit_vectors(*site),
        "residential",
    )
    (skywave,) = (row for row in heard if row["service"] == "skywave")
    assert [skywave[name] for name in SHARES] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize(
    ("call_sign", "is_skywave", "distances_km"),
    [
        *((call, True, (250, 1300)) for call in ("WSM", "KFI", "WLW")),
        ("WCCO", False, (50, 250)),
        # Crowded regional channels, and a local one.
        *((call, False, (3, 45)) for call in ("WROW", "WCHS", "WJCW")),
        ("WTMJ", False, (40, 250)),
        ("WREC", False, (10, 120)),
        ("WTAX", False, (5, 25)),
    ],
)
def test_the_tables_method_against_hours_drawn_at_random(
    band, national_db, national_operations, call_sign, is_skywave, distances_km
):
    """Thirty places a station, so three hundred in all."""
    own, others, _ = before_and_after(national_db, national_operations, call_sign, "night", "alt_1")
    random, channel = np.random.default_rng(own.facility_id), band.channel(own.frequency_khz)
    lat, lon = destination(
        own.latitude, own.longitude, random.uniform(0, 360, 30), np.geomspace(*distances_km, 30)
    )
    points, setting = unit_vectors(lat, lon), np.arange(30) % 3
    (row,) = (
        k
        for k in station_rows(channel, "night", "ABCD").tolist()
        if channel.facility_id[k] == own.facility_id
    )
    fast = shares_at(
        station_night(channel, row, plan_for_case(BASE)),
        ListeningPoints(points, setting, np.arange(30), points),
        is_skywave,
    )[:, 0, 0]
    steady = desired_fields_mv_m(
        channel.groundwaves(np.array([row])), row, False, np.array([own.power_w / 1000]), points
    )[:, 0]
    plain = np.array(
        [
            plain_listening.shares(
                own, others, (lat[k], lon[k]), SETTINGS[setting[k]], None if is_skywave else steady[k], 8000
            )
            for k in range(30)
        ]
    )
    assert ((plain > 0.1) & (plain < 0.9)).sum() >= 10
    assert fast == pytest.approx(plain, abs=0.03)


@pytest.mark.parametrize("call_sign", ["KGB", "WUMY"])
def test_a_night_audience_matches_a_direct_calculation_at_every_center(
    national_db, national_operations, ground, people, call_sign
):
    """The plain count takes noise and interference from the nearest half degree, and spreads no one."""
    own = next(o for o in national_operations if o.call_sign == call_sign)
    raised_w = dict(national_db.execute(POWERS["night"], ["alt_2"]).fetchall())
    others = on_air(national_operations, own.frequency_khz, "night", raised_w)
    own = next(o for o in others if o.call_sign == call_sign)
    lat, lon, population, _ = people
    near = np.flatnonzero(path(own.latitude, own.longitude, lat, lon)[0] < 300)
    lat, lon, population = lat[near], lon[near], population[near]
    desired = PlainGroundwave(ground, own).field_mv_m(lat, lon) ** 2
    centers = unit_vectors(lat, lon)
    keys = np.column_stack([(lat * 2).round(), (lon * 2).round(), settings_at(centers, centers, population)])
    plain, random = np.zeros(3), np.random.default_rng(0)
    for key in np.unique(keys[desired > 0.1**2], axis=0):
        here = (keys == key).all(axis=1)
        undesired = np.sort(
            plain_listening.undesired_squared(random, own, others, key[:2] / 2, SETTINGS[int(key[2])], 3000)
        )
        allowed = desired[here] / 10 ** (np.array(GRADES_DB)[:, None] / 10)
        plain += np.searchsorted(undesired, allowed) / len(undesired) @ population[here]
    query = """SELECT list(people_after ORDER BY grade_db DESC) FROM station_listening
        WHERE call_sign = ? AND (scenario, case_name, service) = ('alt_2', 'base', 'groundwave')"""
    assert national_db.execute(query, [call_sign]).fetchone()[0] == pytest.approx(plain, rel=0.05)


def test_the_nation_against_a_rough_trial_of_the_non_directional_class_a_stations(national_db):
    """The trial gave 26% of hours at 20 dB today, 25% under Alternative 1 and 22% under Alternative 2."""
    query = """SELECT sum(people * before) / any_value(total), sum(people * after) / any_value(total)
        FROM (
            SELECT any_value(population) AS people, max(share_before) AS before, max(share_after) AS after
            FROM skywave_listening_maps JOIN operations USING (facility_id)
            WHERE scenario = ? AND period = 'night' AND NOT directional
            GROUP BY skywave_listening_maps.latitude, skywave_listening_maps.longitude
        ), (SELECT max(population) AS total FROM listening_totals)"""
    result = [national_db.execute(query, [name]).fetchone() for name in ("alt_1", "alt_2")]
    assert np.ravel(result) == pytest.approx([0.26, 0.25, 0.26, 0.22], abs=0.03)


def test_the_totals_agree_with_one_another(national_db):
    for row in rows(national_db, "FROM listening_totals"):
        change = row["share_gained"] - row["share_lost"]
        assert row["share_after"] - row["share_before"] == pytest.approx(change, abs=3e-5)
        assert row["scenario"] != "current" or row["share_gained"] == row["share_lost"] == 0
        assert row["service"] == "groundwave" or row["share_gained"] == 0
    query = """SELECT max(abs(share_after - by_county)), count(*) FROM listening_totals JOIN (
        SELECT scenario, service, grade_db, sum(share_after * population) / sum(population) AS by_county
        FROM county_listening GROUP BY ALL) USING (scenario, service, grade_db) WHERE case_name = 'base'"""
    assert national_db.execute(query).fetchone() == (pytest.approx(0, abs=1e-4), 24)


def test_an_entry_points_reliability_matches_listen_at_the_monitoring_point(national_db, national_dir):
    query = """SELECT r.*, s.latitude, s.longitude FROM eas_reliability AS r
        JOIN stations AS s ON s.facility_id = r.monitor_facility_id
        WHERE r.call_sign = 'WLW' AND scenario = 'alt_2' AND share_20_db BETWEEN 0.2 AND 0.8
        QUALIFY row_number() OVER (PARTITION BY service ORDER BY monitor_facility_id) <= 2"""
    result = rows(national_db, query)
    assert len(result) >= 2
    for row in result:
        heard = daytimer.listen("WLW", national_dir, site=(row["latitude"], row["longitude"]))
        there = heard.filter(scenario="alt_2", period="night", service=row["service"]).select(SHARES).row(0)
        assert [row[name] for name in SHARES] == pytest.approx(there, abs=0.04)


@pytest.mark.parametrize(
    ("call_sign", "service"), [("WSM", "skywave"), ("KGB", "groundwave"), ("WUMY", "groundwave")]
)
def test_a_towns_share_matches_listen_at_that_town(national_db, national_dir, call_sign, service):
    query = """SELECT l.*, t.latitude, t.longitude FROM town_listening AS l JOIN towns AS t USING (town_id)
        WHERE call_sign = ? AND service = ? AND scenario = 'alt_2' AND share_after BETWEEN 0.1 AND 0.9
        ORDER BY t.population DESC LIMIT 2"""
    result = rows(national_db, query, call_sign, service)
    assert result
    for row in result:
        heard = daytimer.listen(call_sign, national_dir, site=(row["latitude"], row["longitude"]))
        there = [
            heard.filter(scenario=name, period="night")["share_20_db"].max() for name in ("current", "alt_2")
        ]
        assert [row["share_before"], row["share_after"]] == pytest.approx(there, abs=0.05)


def test_a_stations_counties_add_up_to_its_audience(national_db):
    """A county where the share moves by under 0.01 has no row, so only large gains can be compared."""
    query = """SELECT by_county / (people_after - people_before) FROM station_listening JOIN (
            SELECT facility_id, scenario, sum((share_after - share_before) * population) AS by_county
            FROM county_station_listening JOIN (SELECT DISTINCT county_fips, population FROM county_listening)
            USING (county_fips) GROUP BY ALL
        ) USING (facility_id, scenario)
        WHERE (case_name, service, grade_db, people_before) = ('base', 'groundwave', 20, 0) AND people_after > 100000"""
    ratios = np.ravel(national_db.execute(query).fetchall())
    assert len(ratios) > 20
    assert np.median(ratios) == pytest.approx(1, abs=0.03)
    assert ratios.max() < 1.03
