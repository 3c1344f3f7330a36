from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.stations import Basis
from am_engine.studies.aural.study import AuralInputs, aural_tables, count_fm_services
from am_engine.studies.national.areas import Areas
from am_engine.studies.service.plan import ServiceQuestion
from tests.invented import row_of
from tests.reference.plain_fm import FccCurves, fm_services, haversine_km
from tests.reference.plain_night import merged
from tests.reference.plain_service import scattered, served
from warehouse.store import rows

CLASS_BCD, CLASS_A, SKYWAVE = range(3)
EVERY_SPOT = 2**64 - 1
# The bits are today's trial, and then the scenarios `current` and `alt_2`.
ALWAYS, LOST, GAINED = 0b111, 0b011, 0b100


def count(scenarios, people, fm_stations, services, **settings):
    """Count invented block groups that are 500 km apart, each with its own number of FM stations 25 km away.

    Each of `services` is a block group's index, a facility ID, a kind, trial bits, and optionally a part and its spots.
    """
    latitude = 25 + np.arange(len(people)) * 500 / 111.18
    ones = np.ones(len(people), int)
    places = Places(PEOPLE * ones, 48001 * ones, latitude, -100.0 * ones, np.array(people), ones == 0)
    question = ServiceQuestion([scenarios[0], scenarios[-1]], places, **settings)
    table = pl.DataFrame(
        [(*service, -1, EVERY_SPOT)[:6] for service in services],
        {"place": pl.Int32, "served_by": pl.Int32, "service": pl.Int8, "bits": pl.Int64}
        | {"part": pl.Int8, "spots": pl.UInt64},
        orient="row",
    ).with_columns(word=0, period=0, baseline=0)
    # A Class A FM station reaches 28 km, or 21 km with its radius cut by a quarter.
    fm = pl.DataFrame({"latitude": latitude.repeat(fm_stations) + 25 / 111.18}).with_columns(
        longitude=-100.0, erp_kw=6.0, haat_m=100.0
    )
    stations = pl.DataFrame({"facility_id": [1, 2, 3], "station_class": list("ABD")}).with_columns(
        call_sign=pl.lit("TEST")
    )
    areas = Areas({"48": "TX"}, pl.DataFrame({"county_fips": ["48001"], "county": ["Invented"]}))
    codes = pl.Series([f"48001{index:07}" for index in range(len(people))])
    return aural_tables(table, question, AuralInputs(codes, count_fm_services(fm, places), stations, areas))


def nation(tables, fm_radius_pct=100):
    return row_of(
        tables["aural_totals"], scenario="alt_2", period="night", level="nation", fm_radius_pct=fm_radius_pct
    )


def test_each_measure_counts_the_right_people(scenarios):
    tables = count(
        scenarios,
        people=[1, 10, 100, 1000, 10_000, 100_000, 1_000_000],
        fm_stations=[0, 1, 0, 4, 0, 5, 1],
        services=[
            (0, 3, CLASS_BCD, GAINED),
            (0, 1, SKYWAVE, LOST),
            (1, 3, CLASS_BCD, GAINED),
            (2, 1, CLASS_A, LOST),
            (3, 2, CLASS_BCD, LOST),
            (4, 1, SKYWAVE, LOST),
            (5, 1, CLASS_A, LOST),
            (6, 1, CLASS_A, LOST),
        ],
    )
    expected = {
        "without_fm": 10_101,
        "gain_first_service": 1,
        "gain_second_service": 10,
        "lose_only_service": 100,
        "lose_second_service": 1_000_000,
        "become_underserved": 1000,
        "class_a_groundwave_only_before": 100,
        "class_a_skywave_only_before": 10_001,
        "lose_last_skywave": 10_000,
        "underserved_losing_primary": 1_001_100,
        "no_service_after": 10_100,
    }
    assert {name: nation(tables)[name] for name in expected} == expected
    assert nation(tables, 75)["lose_only_service"] == 1_101_100

    stations = (
        tables["aural_stations"]
        .filter(scenario="alt_2", period="night", fm_radius_pct=100)
        .sort("facility_id")
    )
    columns = ("gain_first_service", "gain_second_service", "lose_only_service", "become_underserved")
    assert stations.select(*columns, "lose_last_skywave").rows() == [
        (0, 0, 100, 0, 10_000),
        (0, 0, 0, 1000, None),
        (1, 10, 0, 0, None),
    ]


def test_the_number_that_is_well_served_is_a_setting(scenarios):
    arguments = [10, 1], [2, 4], [(0, 2, CLASS_BCD, LOST), (1, 2, CLASS_BCD, LOST)]
    assert nation(count(scenarios, *arguments))["become_underserved"] == 1
    assert nation(count(scenarios, *arguments, well_served=3))["become_underserved"] == 10


def test_service_to_part_of_a_block_group_counts_only_the_people_there(scenarios):
    # There are ten people at each of 256 spots. The new station serves 8 spots, of which 4 already have the Class B.
    services = [(0, 2, CLASS_BCD, ALWAYS, part, EVERY_SPOT) for part in (1, 2)]
    services += [(0, 2, CLASS_BCD, ALWAYS, 0, 0x0F), (0, 3, CLASS_BCD, GAINED, 0, 0xFF)]
    tables = count(scenarios, [2560], [0], services)
    totals = nation(tables)
    assert (totals["gain_first_service"], totals["gain_second_service"]) == (40, 40)
    assert totals["no_service_before"] == 2560 - 1320
    # Only the Class B serves at least half of the people.
    assert row_of(tables["block_group_services"], scenario="alt_2")["am_night_after"] == 1


def test_the_nations_fm_services_agree_with_an_independent_calculation(national_db):
    query = """SELECT sum(population) FROM block_group_services JOIN block_groups USING (block_group)
        WHERE scenario = 'current' GROUP BY (fm_services > 0)::INT + (fm_services > 1)::INT + (fm_services > 4)::INT
        ORDER BY min(fm_services)"""
    people = [count for (count,) in national_db.execute(query).fetchall()]
    assert people == pytest.approx([285_000, 523_000, 4_800_000, 329_100_000], rel=0.1)


def test_counting_fm_never_raises_a_count_of_first_or_only_services(national_db):
    query = """SELECT count(*), count(*) FILTER (gain_first_service > gain_first_primary
            OR lose_only_service > lose_only_primary OR no_service_before > no_primary_before
            OR class_a_groundwave_only_before > only_class_a_before OR a.population <> n.population)
        FROM aural_totals AS a JOIN net_service AS n USING (scenario, level, county_fips)
        WHERE period = 'night' AND fm_radius_pct = 100"""
    compared, contradictions = national_db.execute(query).fetchone()
    assert (compared > 12_000, contradictions) == (True, 0)


def test_the_daytimers_communities_and_translators(national_db):
    query = """WITH full_time AS (
            SELECT upper(city) AS city, state FROM stations WHERE country = 'US' AND NOT is_daytimer
            UNION SELECT upper(city), state FROM fm_stations WHERE fm_service = 'FM'
        )
        SELECT call_sign, is_only_local_station FROM daytimer_communities ANTI JOIN full_time USING (city, state)"""
    by_exact_name = dict(national_db.execute(query).fetchall())
    # An independent count, which matched names exactly, found 187.
    assert len(by_exact_name) == 187
    only_stations = rows(national_db, "FROM daytimer_communities WHERE is_only_local_station")
    assert {row["call_sign"] for row in only_stations} <= by_exact_name.keys()
    # The other four communities are spelled in two ways, or are part of a hyphenated community.
    assert len(only_stations) == 183
    (wmic,) = rows(national_db, "FROM daytimer_communities WHERE call_sign = 'WMIC'")
    assert (wmic["translator_call_sign"], wmic["translator_basis"]) == ("W237EQ", "likely")


def plain_am_services(ground, on_air, lat, lon, levels_mv_m, gainer_ids=frozenset()):
    """Count the stations that give primary service at each place at night."""
    counts = np.zeros(len(lat), int)
    for own in on_air:
        reach_km = 450 if own.station_class == "A" else 250 if own.power_w > 5000 else 100
        is_near = own.is_us and haversine_km(own.latitude, own.longitude, lat, lon) < reach_km
        if not np.any(is_near):
            continue
        others = [o for o in on_air if abs(o.frequency_khz - own.frequency_khz) <= (10 if o.is_us else 0)]
        levels = levels_mv_m[is_near]
        if own.station_class == "A":
            others = [o for o in others if o.basis != Basis.assumed_pattern or o.facility_id in gainer_ids]
            levels = np.full(len(levels), 0.5)
        counts[is_near] += served(
            ground, own, others, lat[is_near], lon[is_near], levels, on_own_radials=False
        )
    return counts


@pytest.mark.slow
@pytest.mark.parametrize(("state", "fips"), [("MT", "30"), ("OK", "40"), ("OH", "39")])
def test_a_plain_count_of_three_states(
    shared, national_db, national_inputs, national_operations, ground, people, state, fips
):
    """The plain count takes only the stations' new powers from the warehouse."""
    at_night = [o for o in national_operations if o.period == "night" and o.country != "CU"]
    before = [
        o
        for khz in {o.frequency_khz for o in at_night}
        for o in merged([o for o in at_night if o.frequency_khz == khz])
    ]
    query = "SELECT facility_id, proposed_w FROM night_gains WHERE gains AND scenario = 'alt_2'"
    new_w = dict(national_db.execute(query).fetchall())
    latest = {
        o.facility_id: o for period in ("day", "night") for o in national_operations if o.period == period
    }
    gainers = [replace(latest[number], period="night", power_w=power_w) for number, power_w in new_w.items()]
    after = [*(o for o in before if o.facility_id not in new_w), *gainers]

    all_lat, all_lon, all_people, all_levels_mv_m = people
    in_state = np.flatnonzero(national_inputs["block_groups"]["block_group"].str.starts_with(fips))
    curves = FccCurves(shared / "reference" / "fcc_fm_curves.csv")
    fm_table = shared / "fm" / "fm_stations_2026-08.csv"
    fm_by_radius = {pct: np.zeros(len(all_lat), int) for pct in (100, 75)}
    for pct, fm in fm_by_radius.items():
        fm[in_state] = fm_services(curves, fm_table, all_lat[in_state], all_lon[in_state], pct)

    # A new night service is a few km across, so the people near a station that gains are scattered around their center.
    few = in_state[fm_by_radius[75][in_state] < 5]
    distances_km = [haversine_km(o.latitude, o.longitude, all_lat[few], all_lon[few]) for o in gainers]
    is_near = np.min(distances_km, axis=0) < 15
    far = few[~is_near]
    lat, lon, population, center = map(
        np.append,
        scattered(all_lat, all_lon, all_people, few[is_near], draws=40),
        (all_lat[far], all_lon[far], all_people[far], far),
    )
    am_today = plain_am_services(ground, before, lat, lon, all_levels_mv_m[center])
    am_proposed = plain_am_services(ground, after, lat, lon, all_levels_mv_m[center], new_w.keys())

    for pct, fm in fm_by_radius.items():
        today, proposed = fm[center] + am_today, fm[center] + am_proposed
        is_counted = {
            "without_fm": fm[center] == 0,
            "no_service_before": today == 0,
            "underserved_before": today < 5,
            "gain_first_service": (today == 0) & (proposed > 0),
            "gain_second_service": (today == 1) & (proposed > 1),
            "lose_only_service": (today > 0) & (proposed == 0),
            "lose_second_service": (today > 1) & (proposed == 1),
            "become_underserved": (today >= 5) & (proposed < 5),
        }
        plain = {name: round(population @ is_in) for name, is_in in is_counted.items()}
        query = """FROM aural_totals WHERE level = 'state' AND state = ? AND scenario = 'alt_2' AND case_name = 'base'
            AND period = 'night' AND fm_radius_pct = ?"""
        (totals,) = rows(national_db, query, state, pct)
        print(state, pct, {name: (totals[name], count) for name, count in plain.items()})
        # One block group has about 1,400 people, and a change of 1% in the FM radii moves a count by several percent.
        assert {name: totals[name] for name in plain} == pytest.approx(plain, rel=0.15, abs=1400)
