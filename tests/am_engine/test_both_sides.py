"""Checks audiences, losses, their attribution and the totals against the reference calculations in `tests/reference/`."""

from dataclasses import replace

import numpy as np
import pytest

from am_engine import Ground, load_case, load_scenario, study_power
from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.coverage.spots import PARTS, SPOTS, people_among, people_at
from am_engine.physics.groundwave import MixedPath
from am_engine.physics.stations import Basis
from am_engine.studies.all_studies import study_all
from am_engine.studies.night.study import study_night
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.totals import net_by_area
from tests.invented import row_of, station
from tests.reference.plain_night import PlainNight, merged
from tests.reference.plain_physics import path, skywave_mv_m
from tests.reference.plain_service import culprits, scattered, served
from warehouse.store import rows

FLAT = Ground.uniform(8)
POWERS = {
    "night": "SELECT facility_id, proposed_w FROM night_gains WHERE gains AND scenario = ?",
    "day": """SELECT facility_id, together_w FROM day_power JOIN power_gains USING (facility_id, scenario)
        WHERE period = 'day' AND gains AND scenario = ?""",
    "critical_hours": """SELECT facility_id, together_w FROM critical_hours JOIN power_gains USING (facility_id, scenario)
        WHERE period = 'critical_hours' AND gains AND scenario = ?""",
}


@pytest.mark.parametrize("population", [0, 1, 63, 64, 255, 256, 1403])
def test_spreading_conserves_people(population):
    assert sum(people_at(spot, population) for spot in range(SPOTS)) == population
    for word in range(PARTS):
        every_third = [bit for bit in range(64) if bit % 3 == 0]
        spots = np.uint64(sum(1 << bit for bit in every_third))
        assert people_among(spots, word, population) == sum(
            people_at(64 * word + k, population) for k in every_third
        )


def test_two_small_stations_in_one_block_group_count_a_person_once():
    """Invented: 25,600 people around 35 N, and two stations at their center with 0.5 mV/m circles of different sizes."""
    disc_km, one = 20.0, np.ones(1)
    places = Places(
        one * PEOPLE, np.array([7]), 35 * one, -100 * one, 25_600 * one, one < 0, disc_km=disc_km * one
    )
    operations = [
        station(1, "B", "night", 5, frequency_khz=1000),
        station(2, "B", "night", 25, frequency_khz=1100),
    ]
    scenarios = [load_scenario("current")]
    tables = study_all(operations, FLAT, ServiceQuestion(scenarios, places), [1000, 1100])
    audiences = []
    for each in operations:
        radius_km = MixedPath(each.frequency_khz, [(0, 8)]).contour_km(
            50 / (300 * np.sqrt(each.power_w / 1000))
        )
        audiences.append(row_of(tables["service_losses"], facility_id=each.facility_id)["population_before"])
        # The share of a normal spread that lies within a circle at its center; a spot is 100 people.
        assert audiences[-1] == pytest.approx(25_600 * (1 - np.exp(-2 * (radius_km / disc_km) ** 2)), abs=100)
    net = row_of(net_by_area(tables["served"], places, ["current"]))
    assert 0 < audiences[0] < audiences[1] < net["population"] == 25_600
    assert net["no_primary_before"] == 25_600 - audiences[1]


def on_air(operations, frequency_khz, period, raised_w=(), countries=None):
    """Return the screened signals of a period on a channel and its neighbors, with some stations at new powers."""
    raised_w, chosen = dict(raised_w), {}
    for o in sorted(operations, key=lambda o: o.period == period):
        is_own = o.period == period or (
            o.period == "day" and (period == "critical_hours" or o.facility_id in raised_w)
        )
        is_screened = o.country == "CU" or (
            not o.is_us and period == "night" and o.frequency_khz != frequency_khz
        )
        is_counted = o.is_us or countries is None or o.country in countries
        if is_own and is_counted and not is_screened and abs(o.frequency_khz - frequency_khz) <= 10:
            chosen[o.facility_id] = replace(o, period=period, power_w=raised_w.get(o.facility_id, o.power_w))
    return [
        o
        for khz in (frequency_khz - 10, frequency_khz, frequency_khz + 10)
        for o in merged([o for o in chosen.values() if o.frequency_khz == khz])
    ]


def before_and_after(db, operations, call_sign, period, scenario):
    """Return a station, and its interferers today and with every power gain in use.

    A station with an unknown pattern does not count against a Class A station unless it gains power.
    """
    frequency_khz = next(o.frequency_khz for o in operations if o.call_sign == call_sign)
    raised_w = dict(db.execute(POWERS[period], [scenario]).fetchall())
    before, after = (on_air(operations, frequency_khz, period, each) for each in ({}, raised_w))
    own = next(o for o in before if o.call_sign == call_sign)
    if own.station_class == "A":
        licensed_w = {o.facility_id: o.power_w for o in before}
        before = [o for o in before if o.basis != Basis.assumed_pattern]
        after = [
            o
            for o in after
            if o.basis != Basis.assumed_pattern or o.power_w > licensed_w.get(o.facility_id, 0)
        ]
    return own, before, after


def test_few_gaining_daytimers_serve_no_one(national_db):
    query = """SELECT count(*), count(*) FILTER (population_alone = 0)
        FROM service_gains JOIN night_gains USING (facility_id, scenario)
        WHERE scenario = 'alt_1' AND period = 'night' AND is_daytimer AND gains"""
    gainers, serving_no_one = national_db.execute(query).fetchone()
    # Counted at their centers alone, 239 of them did.
    assert (gainers, serving_no_one < 23.9) == (444, True)


@pytest.mark.parametrize(("call_sign", "scenario"), [("WMIC", "alt_1"), ("WMIC", "alt_2"), ("WAMO", "alt_2")])
def test_a_small_audience_against_people_scattered_at_random(
    national_db, national_operations, ground, people, call_sign, scenario
):
    lat, lon, population, least_mv_m = people
    query = "FROM service_gains WHERE call_sign = ? AND period = 'night' AND scenario = ?"
    (fast,) = rows(national_db, query, call_sign, scenario)
    own = next(o for o in national_operations if o.call_sign == call_sign and o.period == "day")
    near = np.argsort(path(own.latitude, own.longitude, lat, lon)[0])[:40]
    *there, share, center = scattered(lat, lon, population, near, 2000)
    others = on_air(national_operations, own.frequency_khz, "night")
    own = replace(own, period="night", power_w=fast["power_w"])
    direct = share @ served(ground, own, others, *there, least_mv_m[center], on_own_radials=False)
    print(call_sign, scenario, fast["population_alone"], round(direct))
    assert direct > 100
    assert fast["population_alone"] == pytest.approx(direct, rel=0.1)


@pytest.mark.parametrize(
    ("call_sign", "period", "level_mv_m"),
    [
        ("KGB", "night", None),
        ("WUMY", "day", None),
        ("WUMY", "critical_hours", None),
        ("WLW", "day", 0.1),
        ("WLW", "critical_hours", 0.5),
    ],
)
def test_a_loss_and_its_cause(
    national_db, national_operations, ground, people, call_sign, period, level_mv_m
):
    own, before, after = before_and_after(national_db, national_operations, call_sign, period, "alt_1")
    near = path(own.latitude, own.longitude, *people[:2])[0] < (700 if level_mv_m else 400)
    lat, lon, population, least_mv_m = (each[near] for each in people)
    least_mv_m = np.full(len(lat), level_mv_m) if level_mv_m else least_mv_m
    had, has = (
        served(ground, own, each, lat, lon, least_mv_m, on_own_radials=False) for each in (before, after)
    )
    lost = had & ~has
    blamed = culprits(ground, own, before, after, lat[lost], lon[lost])
    column = "population_lost_0_1" if level_mv_m == 0.1 else "population_lost"
    where = "call_sign = ? AND period = ? AND scenario = 'alt_1'"
    (fast,) = rows(national_db, f"FROM service_losses WHERE {where}", call_sign, period)
    worst = rows(national_db, f"FROM service_blame WHERE {where} ORDER BY {column} DESC", call_sign, period)[
        0
    ]
    to_worst = population[lost][blamed == worst["interferer_facility_id"]].sum()
    print(
        call_sign,
        period,
        fast[column],
        population[lost].sum(),
        worst["interferer_call_sign"],
        worst[column],
        to_worst,
    )
    assert population[lost].sum() > 10_000
    # A loss is a thin ring, which a tenth of a decibel moves. KGB's crosses Los Angeles.
    margin = {"rel": 0.02, "abs": 0.003 * fast["population_before"]}
    assert fast[column] == pytest.approx(population[lost].sum(), **margin)
    assert worst[column] == pytest.approx(to_worst, **margin)


def test_every_loss_is_attributed_to_an_interferer(national_db):
    query = """SELECT count(DISTINCT facility_id), count(DISTINCT (period, station_class)) FILTER (population_lost > 0),
            count(*) FILTER (population_lost <> coalesce(blamed, 0))
        FROM service_losses JOIN stations USING (facility_id) LEFT JOIN (
            SELECT facility_id, scenario, period, sum(population_lost) AS blamed FROM service_blame
            WHERE case_name = 'base' AND service = 'primary' GROUP BY ALL
        ) USING (facility_id, scenario, period)"""
    stations, kinds_that_lose, unexplained = national_db.execute(query).fetchone()
    assert (stations, unexplained) == (4330, 0)
    assert kinds_that_lose >= 11


def test_a_states_day_totals_count_a_person_once(
    national_db, national_inputs, national_operations, ground, people
):
    in_state = national_inputs["block_groups"]["block_group"].str.starts_with("15").to_numpy()
    lat, lon, population, least_mv_m = people
    *there, share, center = scattered(lat, lon, population, np.flatnonzero(in_state), 8)
    raised_w = dict(national_db.execute(POWERS["day"], ["alt_1"]).fetchall())
    in_hawaii = [o for o in national_operations if o.state == "HI" and o.is_us]
    gains, added = np.zeros(len(share), bool), 0
    for own in (o for o in in_hawaii if o.period == "day" and o.facility_id in raised_w):
        before, after = (on_air(in_hawaii, own.frequency_khz, "day", each) for each in ({}, raised_w))
        raised = replace(own, power_w=raised_w[own.facility_id])
        had, has = (
            served(ground, *each, *there, least_mv_m[center], on_own_radials=False)
            for each in ((own, before), (raised, after))
        )
        gains, added = gains | has & ~had, added + share @ (has & ~had)
    query = (
        "FROM service_totals WHERE state = 'HI' AND level = 'state' AND period = 'day' AND scenario = 'alt_1'"
    )
    (fast,) = rows(national_db, query)
    print("Hawaii", fast["gain_any_primary"], round(share @ gains), round(added))
    assert added > 1.2 * share @ gains
    assert fast["gain_any_primary"] == pytest.approx(share @ gains, rel=0.05)


@pytest.mark.parametrize(("case", "countries"), [("base", None), ("neighbours", ("CA", "MX"))])
def test_alert_reach_in_a_case(national_db, national_operations, ground, case, countries):
    query = "SELECT facility_id, proposed_w FROM night_case_gains WHERE gains AND scenario = 'alt_2' AND case_name = ?"
    raised_w = dict(national_db.execute(query, [case]).fetchall())
    lat, lon = (
        national_db.sql(
            "SELECT latitude, longitude FROM stations WHERE country = 'US' AND call_sign <> 'WLW'"
        )
        .fetchnumpy()
        .values()
    )
    own, reached = next(o for o in national_operations if (o.call_sign, o.period) == ("WLW", "night")), []
    for powers_w in ({}, raised_w):
        others = on_air(national_operations, 700, "night", powers_w, countries)
        others = [o for o in others if o.basis != Basis.assumed_pattern or o.facility_id in powers_w]
        by_wave = [
            served(ground, own, others, lat, lon, np.full(len(lat), 0.5), sky, False) for sky in (False, True)
        ]
        reached.append(np.any(by_wave, axis=0))
    query = """SELECT stations_before, stations_after FROM eas_cases
        WHERE call_sign = 'WLW' AND scenario = 'alt_2' AND case_name = ?"""
    fast, direct = (
        national_db.execute(query, [case]).fetchone(),
        (reached[0].sum(), (reached[0] & reached[1]).sum()),
    )
    print("WLW", case, fast, direct)
    assert fast == pytest.approx(direct, rel=0.01, abs=1)


def test_an_unknown_pattern_is_capped_at_what_its_license_could_allow(sample_operations, ground):
    ktnn, wfan = (
        next(o for o in sample_operations if (o.call_sign, o.period) == (c, "night"))
        for c in ("KTNN", "WFAN")
    )
    at_full_rms_mv_m = 20 * skywave_mv_m(ktnn, wfan.latitude, wfan.longitude)
    assert at_full_rms_mv_m == pytest.approx(1.70, abs=0.01)
    allowed_w = PlainNight(sample_operations, ground).at_contour_w(ktnn, wfan, "skywave", 0.5, 20, True)
    counted = load_case("patterns_counted").applied_to(load_scenario("alt_2"))
    result = study_night([ktnn, wfan], ground, [counted], [660])["rss_contributions"]
    held = result.filter(call_sign="WFAN", interferer_call_sign="KTNN").row(0, named=True)
    assert held["held_to_w"] == pytest.approx(allowed_w, rel=0.03)
    assert held["contribution_mv_m"] == pytest.approx(
        at_full_rms_mv_m * np.sqrt(allowed_w / ktnn.power_w), rel=0.02
    )
    assert held["contribution_mv_m"] < 0.5


def test_patterns_counted_has_one_meaning(national_db):
    query = """SELECT count(*), count(*) FILTER ((a.population_before, a.population_before - a.population_lost)
            <> (population_before_counted, population_after_counted))
        FROM audience_cases AS a JOIN class_a_impact USING (facility_id, scenario, service)
        WHERE case_name = 'patterns_counted' AND period = 'night' AND exclusion_pct = 50"""
    assert national_db.execute(query).fetchone() == (73 * 4 * 2, 0)


def test_the_periods_agree(national_db):
    """FCC 18-139 ¶12: Alternative 1 ends critical-hours protection, so only a treaty's reduction is left."""
    query = """SELECT count(*) FILTER (c.permitted_w < d.permitted_w),
            count(*) FILTER (c.permitted_w > c.licensed_day_w) > 1000
        FROM critical_hours AS c JOIN day_power AS d USING (facility_id, scenario)
        WHERE scenario = 'alt_1' AND c.binding_rule <> 'licensed_reduction'"""
    assert national_db.execute(query).fetchone() == (0, True)
    query = """SELECT count(*) FILTER (usable_w < t.permitted_w OR usable_w < proposed_w),
            count(*) FILTER (usable_w > t.permitted_w) > 0
        FROM twilight_power AS t JOIN night_gains USING (facility_id, scenario) WHERE proposed_w >= 1"""
    assert national_db.execute(query).fetchone() == (0, True)


@pytest.mark.parametrize(("state", "is_held"), [("TX", True), ("AK", False), ("HI", False), ("GU", False)])
def test_the_narba_note_stops_at_the_pacific(state, is_held):
    operations = [station(1, "B", "day", 1000, frequency_khz=1300, state=state)]
    result = row_of(study_power(operations, FLAT, [load_scenario("current")], studies=["day"])["day_power"])
    assert (result["permitted_w"], result["without_narba_w"]) == (
        (5000, 50_000) if is_held else (50_000, None)
    )
