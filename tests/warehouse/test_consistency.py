"""No table of a published warehouse contradicts itself or another."""

import pytest

from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS
from warehouse.store import rows

PERIODS = {"day", "night", "critical_hours"}
_COUNTIES = "county_station_listening AS s JOIN county_listening AS best"
_NIGHT_ATTRIBUTION = """SELECT facility_id, scenario, case_name, service, sum(population_lost) AS attributed
    FROM service_blame WHERE period = 'night' GROUP BY ALL"""

# Each query finds the rows that break one invariant.
CONTRADICTIONS = {
    "a blanketing limit breaks §73.24(g)": """FROM day_power
        WHERE blanketed_people > 300 AND blanketed_people > 0.01 * people_in_25_mv_m""",
    "an increase is over the blanketing limit": """FROM day_power
        WHERE permitted_w > greatest(blanketing_limit_w, licensed_w) AND blanketing_limit_w IS NOT NULL
            OR binding_rule = 'blanketing' AND permitted_w <> greatest(blanketing_limit_w, licensed_w)""",
    "people are gained on no land": """FROM service_gains
        WHERE population_alone > 0 AND area_alone_km2 = 0 OR population_together > 0 AND area_together_km2 = 0""",
    "more land is gained together than alone": "FROM service_gains WHERE area_together_km2 > area_alone_km2",
    "a case is over the upper bound": """FROM night_gains
        WHERE highest_w > proposed_high_w OR proposed_w NOT BETWEEN lowest_w AND highest_w""",
    "a case is over the upper bound under the rules in force": """FROM night_cases
        JOIN night_upper_bounds USING (facility_id, scenario) WHERE permitted_w > upper_bound_w""",
    "a night loss in some case is not attributed": f"""FROM audience_cases
        FULL JOIN ({_NIGHT_ATTRIBUTION}) USING (facility_id, scenario, case_name, service)
        WHERE coalesce(population_lost, 0) <> coalesce(attributed, 0)""",
    "a station is heard more often than the best station": f"""FROM {_COUNTIES}
        USING (county_fips, scenario, service, grade_db) WHERE s.share_after > best.share_after + 0.0001""",
    "a station is heard more often today than the best station": f"""SELECT county_fips, scenario, facility_id
        FROM {_COUNTIES} USING (county_fips, scenario, grade_db)
        GROUP BY ALL HAVING max(s.share_before) > max(best.share_before) + 0.0001""",
    "an entry point is heard more often than the best one": """FROM eas_reliability AS r JOIN eas_listening AS best
        ON best.facility_id = r.monitor_facility_id AND best.scenario = r.scenario
        WHERE case_name = leading_case() AND grade_db = 20 AND r.share_20_db > best.share_after""",
    "a stricter grade has a larger audience": """FROM station_listening AS a
        JOIN station_listening AS b USING (facility_id, scenario, case_name, service)
        WHERE a.grade_db > b.grade_db AND (a.people_before > b.people_before OR a.people_after > b.people_after)""",
    "the primary case has two night powers": """FROM night_power AS p JOIN night_cases AS c USING (facility_id, scenario)
        WHERE case_name = leading_case() AND (p.permitted_w, p.permitted_high_w) <> (c.permitted_w, c.permitted_high_w)""",
    "a station has two audiences today": """FROM service_gains AS g JOIN service_losses AS l
        USING (facility_id, scenario, period) WHERE g.population_before IS DISTINCT FROM l.population_before""",
    "the primary case has two night losses": """FROM service_losses AS l
        JOIN audience_cases AS c USING (facility_id, scenario)
        WHERE (period, case_name, service) = ('night', leading_case(), 'primary')
            AND (l.population_before, l.population_lost) IS DISTINCT FROM (c.population_before, c.population_lost)""",
    "a Class B has two night losses": """FROM service_losses AS l JOIN class_b_impact AS b USING (facility_id, scenario)
        WHERE period = 'night' AND l.population_lost IS DISTINCT FROM b.population_before - b.population_after""",
    "a Class A's map does not add up to its loss": """FROM class_a_impact JOIN (
            SELECT facility_id, scenario, service, sum(population_before - population_after) AS mapped
            FROM class_a_cells GROUP BY ALL
        ) USING (facility_id, scenario, service)
        WHERE (period, exclusion_pct) = ('night', 50) AND mapped <> population_before - population_after""",
    "a weaker level serves fewer people": "FROM class_a_impact WHERE population_before_0_1 < population_before_0_5",
    "people are gained without a gain in power": """FROM service_gains
        JOIN power_gains USING (facility_id, scenario, period)
        WHERE NOT gains AND (population_alone > 0 OR area_alone_km2 > 0)""",
    "more people are gained than all stations add": """FROM service_totals JOIN (
            SELECT scenario, period, sum(population_together) AS added, bool_or(population_together IS NULL) AS is_partial
            FROM service_gains GROUP BY ALL
        ) USING (scenario, period) WHERE level = 'nation' AND gain_any_primary > added AND NOT is_partial""",
    "an area gains or loses more people than it has": """FROM service_totals
        WHERE greatest(gain_any_primary, lose_any_primary, lose_any_0_1) > population""",
    "critical-hours power is over the day power": """FROM critical_hours
        WHERE permitted_w > greatest(day_permitted_w, licensed_w) OR together_w NOT BETWEEN licensed_w AND permitted_w""",
    "a gain has no cause calculated": """FROM gain_by_change
        WHERE class_a_gain_w IS NULL OR rss_gain_w IS NULL OR day_rules_gain_w IS NULL""",
}


@pytest.fixture(params=["sample_db", "national_db"])
def db(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("contradiction", CONTRADICTIONS)
def test_no_row_breaks_an_invariant(db, contradiction):
    assert rows(db, f"FROM ({CONTRADICTIONS[contradiction]}) LIMIT 3") == []


def test_each_period_has_one_name(db):
    for table in (*TABLES, *VIEWS):
        if "period" in table.column_names:
            names = {row["period"] for row in rows(db, f"SELECT DISTINCT period FROM {table.name}")}
            expected = {"presunrise", "postsunset"} if table.name == "twilight_power" else PERIODS
            assert names <= expected, table.name


def test_gains_by_owner_size_has_every_station_in_every_period(db):
    counted = "SELECT period, sum(stations), sum(gainers) FROM gains_by_owner_size GROUP BY ALL ORDER BY ALL"
    studied = "SELECT period, count(*), count(*) FILTER (gains) FROM power_gains GROUP BY ALL ORDER BY ALL"
    totals = db.execute(counted).fetchall()
    assert {period for period, *_ in totals} == PERIODS
    assert totals == db.execute(studied).fetchall()


def test_the_nation_has_rows_that_each_invariant_could_catch(national_db):
    query = """SELECT
        (SELECT count(*) FROM day_power WHERE binding_rule = 'blanketing' AND blanketed_people > 300),
        (SELECT count(*) FROM night_gains JOIN night_power USING (facility_id, scenario)
            WHERE highest_w > greatest(permitted_high_w, proposed_w)),
        (SELECT count(*) FROM service_blame JOIN stations USING (facility_id)
            WHERE case_name <> leading_case() AND station_class <> 'A'),
        (SELECT count(*) FROM county_station_listening WHERE service = 'skywave')"""
    assert min(national_db.execute(query).fetchone()) > 0


def test_people_gained_in_a_community_are_gained_with_its_land(national_db):
    """When all stations use their gains, WHPY's rural edge does not grow, but its 2 mV/m contour does, into Raleigh."""
    query = "FROM service_gains WHERE (call_sign, scenario, period) = ('WHPY', 'alt_1', 'day')"
    (gain,) = rows(national_db, query)
    assert gain["population_together"] > 100_000
    # Raleigh has about 1,200 people per km², and its suburbs have fewer.
    assert 100 < gain["population_together"] / gain["area_together_km2"] < 2000


def test_critical_hours_gains_away_from_class_a_channels_come_from_the_daytime_rules(national_db):
    """KCHE is on 1440 kHz, a regional channel, where §73.187 protects no one."""
    query = "FROM gain_by_change WHERE (call_sign, scenario, period) = ('KCHE', 'alt_1', 'critical_hours')"
    (kche,) = rows(national_db, query)
    assert (kche["class_a_gain_w"], kche["rss_gain_w"]) == (0, 0)
    assert kche["day_rules_gain_w"] == kche["gain_w"] > 1


def test_ending_critical_hours_protection_is_part_of_the_class_a_change(national_db):
    """FCC 18-139 ¶12: Alternative 1 lets a station that cuts its power for a Class A keep its day power."""
    query = """SELECT count(*), count(*) FILTER (current_w + class_a_gain_w < licensed_day_w - 0.001),
            count(*) FILTER (day_rules_gain_w > 0)
        FROM gain_by_change JOIN critical_hours AS today USING (facility_id)
        WHERE (gain_by_change.scenario, period, today.scenario) = ('alt_1', 'critical_hours', 'current')
            AND binding_rule = 'class_a_critical_hours'"""
    limited, still_cut, helped_by_daytime_rules = national_db.execute(query).fetchone()
    assert limited > 0
    assert (still_cut, helped_by_daytime_rules) == (0, 0)


@pytest.mark.parametrize(
    "table", ["service_gains", "service_losses", "audience_cases", "class_b_impact", "station_listening"]
)
def test_an_audience_is_unknown_exactly_where_the_census_file_has_no_people(national_db, table):
    """The Census Bureau's centers of population cover the states, DC and Puerto Rico, and no other territory."""
    audiences = national_db.sql(
        f"""SELECT t.*, state IN ('AS', 'GU', 'MP', 'VI') AS is_uncovered
        FROM {table} AS t JOIN stations USING (facility_id)"""
    ).pl()
    counts = [name for name in audiences.columns if name.startswith(("population", "people"))]
    uncovered, covered = audiences.filter("is_uncovered"), audiences.filter(is_uncovered=False)
    assert uncovered.height > 0
    assert uncovered.select(counts).count().row(0) == (0,) * len(counts)
    assert uncovered["caveat"].str.contains("no population data").all()
    assert covered[counts[0]].null_count() == 0
