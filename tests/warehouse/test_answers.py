"""The seven views of the schema `answers` agree with the detail tables, and rule out an analyst's usual mistakes."""

import re
from contextlib import chdir

import duckdb
import pytest

from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from data_contracts.answers import ANSWER_VIEWS
from ingest.builtin import SAMPLE
from tests.constructed import saved
from tests.warehouse.keys import repeated_keys
from warehouse import hosted_files
from warehouse.export import write_table
from warehouse.queries import Query
from warehouse.store import open_warehouse, quoted, rows, warehouse_path

PROMISED = {
    "daytimers": """facility_id call_sign city state allowed_today_w alt_1_w alt_2_w antenna_known is_only_local_station
        translator_call_sign""",
    "us_stations": """facility_id call_sign frequency_khz station_class city state licensee owner antenna_known
        is_entry_point""",
    "station_changes": """facility_id scenario period allowed_today_w allowed_w limited_by_facility_id people_gained
        people_lost""",
    "county_changes": "county_fips state scenario period people_gaining people_losing",
    "aural_services": "geoid county_fips state population fm_services am_night_today am_night_alt_1 am_night_alt_2",
    "options": """period option case_name class_a_rule rss_rollback day_class_a_change day_table_change stations_gaining
        daytimers_gaining people_gaining people_losing first_service_gained only_service_lost""",
    "alert_reach": "facility_id scenario monitors_at_20_db monitors_at_14_db",
}
# Invented block groups: one at WMIC, one near WFAN, and one in Hawaii that no studied station reaches.
INVENTED_CENSUS = """STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE
26,151,000100,1,900,+43.392000,-082.832000
36,005,000100,1,2000,+40.850000,-073.850000
15,003,000100,1,700,+21.400000,-157.900000
"""
PRIMARY_OPTIONS = "scenario_options JOIN answers.options USING (period, option) WHERE is_primary_case"
OPTION_ROWS = "scenario_options JOIN option_stations USING (period, option) WHERE case_name = leading_case()"
STATION_FIGURES = """facility_id, call_sign, scenario, period, frequency_khz, allowed_today_w, allowed_w,
    limited_by_facility_id, limited_by_call_sign, binding_rule, people_gained, people_lost, reaches_community,
    gain_first_service, lose_only_service, skywave_listeners_today, skywave_listeners_lost, presunrise_months_cut"""
AREA_FIGURES = """people_gaining, people_losing, first_service_gained, second_service_gained, only_service_lost,
    become_underserved, lose_last_skywave"""
AREA_SUMS = re.sub(r"\w+", r"sum(\g<0>)", AREA_FIGURES)

# The two queries of each pair must return the same rows.
AGREEMENTS = {
    "each scenario is its three options, row for row": (
        f"SELECT {STATION_FIGURES}, gains FROM answers.station_changes",
        f"SELECT {STATION_FIGURES}, gains IS TRUE FROM {OPTION_ROWS} AND scenario <> 'current'",
    ),
    "the powers are those of power_gains": (
        """SELECT facility_id, scenario, period, licensed_w, allowed_today_w, allowed_w, gain_w, NOT antenna_known, basis
            FROM answers.station_changes WHERE allowed_w IS NOT NULL""",
        """SELECT facility_id, scenario, period, licensed_w, current_w, proposed_w, gain_w, as_one_tower, basis
            FROM power_gains JOIN scenarios USING (scenario) WHERE NOT is_swept""",
    ),
    "only Class A stations, and Class C stations at night, have no allowed power": (
        "SELECT facility_id, scenario, period FROM answers.station_changes WHERE allowed_w IS NULL AND NOT gains",
        """SELECT facility_id, scenario, period FROM answers.station_changes
            WHERE station_class = 'A' OR station_class = 'C' AND period = 'night'""",
    ),
    "the night ranges are those of night_gains": (
        """SELECT facility_id, scenario, lowest_w, highest_w, gains_in_every_case FROM answers.station_changes
            WHERE lowest_w IS NOT NULL""",
        """SELECT facility_id, scenario, lowest_w, highest_w, gains_in_every_case FROM night_gains
            WHERE lowest_w IS NOT NULL""",
    ),
    "today's limiting station is that of the option `current`": (
        "SELECT DISTINCT facility_id, period, limited_today_by_facility_id FROM answers.station_changes",
        f"SELECT facility_id, period, limited_by_facility_id FROM {OPTION_ROWS} AND scenario = 'current'",
    ),
    "the Class A change alone is the option without the changes of ¶15": (
        """SELECT facility_id, period, class_a_alone_w, gains_by_class_a_alone FROM answers.station_changes
            WHERE scenario = 'alt_2'""",
        """SELECT facility_id, period, allowed_w, gains IS TRUE FROM option_stations WHERE case_name = leading_case()
            AND option IN ('alt_2_without_rollback', 'class_a_change', 'alt_2_with_class_a_change')""",
    ),
    "the stations add up to the options": (
        """SELECT scenario, period, count(*) FILTER (gains), count(*) FILTER (gains AND antenna_known),
            count(*) FILTER (gains AND is_daytimer), sum(skywave_listeners_lost)
            FROM answers.station_changes GROUP BY ALL""",
        f"""SELECT scenario, period, stations_gaining, known_antennas_gaining, daytimers_gaining, skywave_listeners_lost
            FROM {PRIMARY_OPTIONS} AND scenario <> 'current'""",
    ),
    "the daytimers' powers are those of night_gains": (
        """SELECT facility_id, allowed_today_w, alt_2_w, alt_2_gains, alt_2_lowest_w, alt_2_highest_w
            FROM answers.daytimers WHERE is_studied""",
        """SELECT facility_id, current_w, proposed_w, gains, lowest_w, highest_w FROM night_gains
            WHERE is_daytimer AND scenario = 'alt_2'""",
    ),
    "each alternative has its own columns in daytimers": (
        """SELECT facility_id, alt_1_w, alt_1_people_gained, alt_1_reaches_community, alt_2_people_gained, fnprm_2015_w
            FROM answers.daytimers WHERE is_studied""",
        f"""SELECT facility_id, max(allowed_w) FILTER (scenario = 'alt_1'), max(people_gained) FILTER (scenario = 'alt_1'),
                max(reaches_community) FILTER (scenario = 'alt_1'), max(people_gained) FILTER (scenario = 'alt_2'),
                max(allowed_w) FILTER (scenario = 'fnprm_2015')
            FROM stations JOIN (FROM {OPTION_ROWS}) USING (facility_id)
            WHERE is_daytimer AND period = 'night' GROUP BY ALL""",
    ),
    "the daytimers add up to the options": (
        """SELECT 'alt_2_with_rollback', count(*) FILTER (alt_2_gains), count(*) FILTER (alt_2_reaches_community)
            FROM answers.daytimers
            UNION ALL SELECT 'alt_2_without_rollback', count(*) FILTER (alt_2_gains AND NOT alt_2_needs_rollback), NULL
            FROM answers.daytimers""",
        """SELECT option, daytimers_gaining, if(rss_rollback, daytimers_reaching_community, NULL) FROM answers.options
            WHERE is_primary_case AND period = 'night' AND class_a_rule = 'alt_2'""",
    ),
    "the reach of alerts is that of the options": (
        "SELECT facility_id, scenario, monitors_at_20_db, monitors_at_14_db FROM answers.alert_reach",
        f"""SELECT facility_id, scenario, monitors_at_20_db, monitors_at_14_db FROM {OPTION_ROWS}
            AND monitors_at_20_db IS NOT NULL""",
    ),
    "the entry points are the same in both views": (
        "SELECT facility_id, night_antenna_known FROM answers.us_stations WHERE is_entry_point AND is_studied",
        "SELECT facility_id, antenna_known FROM answers.alert_reach WHERE scenario = 'current'",
    ),
    "every US station is listed, and has a known antenna unless it is in unknown_arrays": (
        "SELECT facility_id, antenna_known FROM answers.us_stations",
        """SELECT facility_id, facility_id NOT IN (SELECT facility_id FROM unknown_arrays) FROM stations
            WHERE country = 'US'""",
    ),
}
NATIONAL_AGREEMENTS = {
    "the counties add up to the nation": (
        f"""SELECT scenario, period, {AREA_SUMS}
            FROM answers.county_changes GROUP BY ALL""",
        f"SELECT scenario, period, {AREA_FIGURES} FROM {PRIMARY_OPTIONS} AND scenario <> 'current'",
    ),
    "the counties add up to the states": (
        f"""SELECT scenario, period, state, sum(population), {AREA_SUMS}
            FROM answers.county_changes GROUP BY ALL""",
        f"""SELECT scenario, period, state, population, {AREA_FIGURES}
            FROM scenario_options JOIN option_totals USING (period, option)
            WHERE level = 'state' AND case_name = leading_case() AND scenario <> 'current'""",
    ),
    "the block groups add up to the counties": (
        """SELECT county_fips, county, state, sum(population), sum(if(fm_services = 0, population, 0)),
                sum(people_unserved_night_today), sum(people_unserved_night_alt_2),
                sum(people_underserved_night_today), sum(people_underserved_night_alt_2)
            FROM answers.aural_services GROUP BY ALL""",
        """SELECT county_fips, county, state, population, people_without_fm, people_unserved_today, people_unserved_after,
                people_underserved_today, people_underserved_after
            FROM answers.county_changes WHERE scenario = 'alt_2' AND period = 'night'""",
    ),
    "the numbers of services are those of block_group_services": (
        """SELECT geoid, 'alt_1', fm_services, am_night_today, am_night_alt_1, am_day_today, am_day_alt_1
            FROM answers.aural_services
            UNION ALL SELECT geoid, 'alt_2', fm_services, am_night_today, am_night_alt_2, am_day_today, am_day_alt_2
            FROM answers.aural_services""",
        """SELECT block_group, scenario, fm_services, am_night_before, am_night_after, am_day_before, am_day_after
            FROM block_group_services WHERE scenario IN ('alt_1', 'alt_2')""",
    ),
    "first local services are those of the options": (
        "SELECT count(*) FROM answers.daytimers WHERE alt_1_gains AND is_only_local_station",
        f"SELECT first_local_night_services FROM {PRIMARY_OPTIONS} AND scenario = 'alt_1' AND period = 'night'",
    ),
    "the stations that lose alerts are those of eas_listening": (
        """SELECT facility_id, scenario, 20 FROM answers.station_changes WHERE loses_alerts_at_20_db
            UNION ALL SELECT facility_id, scenario, 14 FROM answers.station_changes WHERE loses_alerts_at_14_db""",
        """SELECT facility_id, scenario, grade_db FROM eas_listening
            WHERE case_name = leading_case() AND grade_db < 26 AND share_before >= 0.5 AND share_after < 0.5""",
    ),
}


@pytest.fixture(scope="module")
def narrowed_dir(tmp_path_factory):
    """One channel with no FM list and without `alt_1`, in another primary case, with a user's scenario and a sweep."""
    folder = tmp_path_factory.mktemp("narrowed")
    (folder / "mine.toml").write_text('extends = "alt_2"\n[class_a]\nrss_exclusion_pct = 25\n')
    (folder / "grid.toml").write_text('extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [2]\n')
    inputs = {
        "invented_block_groups.txt": INVENTED_CENSUS,
        "peps.csv": "pep_call_sign,frequency_khz\nWFAN,660\n",
    }
    sources = (SAMPLE, saved(folder / "in", inputs))
    build_run(RunRequest(folder, sources, (660,), ("alt_2", str(folder / "mine.toml")), cases=("domestic",)))
    extend.sweep(folder, folder / "grid.toml")
    return folder


@pytest.fixture
def narrowed_db(narrowed_dir):
    with open_warehouse(narrowed_dir) as connection:
        yield connection


@pytest.fixture(params=["sample_db", "narrowed_db", "national_db"])
def db(request):
    return request.getfixturevalue(request.param)


def assert_same_rows(connection, first, second):
    connection.execute(f"CREATE TEMP TABLE found AS {first}; CREATE TEMP TABLE expected AS {second}")
    assert connection.execute("FROM found LIMIT 1").fetchall()
    assert connection.execute("FROM found EXCEPT ALL FROM expected LIMIT 3").fetchall() == []
    assert connection.execute("FROM expected EXCEPT ALL FROM found LIMIT 3").fetchall() == []


def value(connection, query):
    return connection.execute(query).fetchone()[0]


def test_there_are_seven_views_with_the_promised_columns(sample_db):
    query = "SELECT table_name, list(column_name) FROM duckdb_columns() WHERE schema_name = 'answers' GROUP BY ALL"
    found = dict(sample_db.execute(query).fetchall())
    assert found.keys() == PROMISED.keys()
    for name, columns in PROMISED.items():
        assert set(columns.split()) <= set(found[name]), name


def test_each_column_has_its_declared_type_and_is_null_only_if_it_may_be(db):
    for view in ANSWER_VIEWS:
        result = db.sql(f"FROM {view.name}")
        assert list(map(str, result.types)) == [column.field.sql_type for column in view.columns]
        with_nulls = {column.name for column in result.pl() if column.has_nulls()}
        assert with_nulls <= {column.name for column in view.columns if column.nullable}, view.name


@pytest.mark.parametrize("agreement", AGREEMENTS)
def test_the_views_agree_with_the_detail_tables(db, agreement):
    assert_same_rows(db, *AGREEMENTS[agreement])


@pytest.mark.parametrize("agreement", NATIONAL_AGREEMENTS)
def test_the_views_agree_with_the_national_totals(national_db, agreement):
    assert_same_rows(national_db, *NATIONAL_AGREEMENTS[agreement])


def test_summing_the_counties_does_not_triple_the_nation(national_db):
    # The 2020 Census counted 331,449,281 people in the states and DC, and 3,285,874 in Puerto Rico.
    census = 331_449_281 + 3_285_874
    assert (
        value(national_db, "SELECT sum(population) FROM net_service WHERE scenario = 'alt_1'") == 3 * census
    )
    counties = (
        "SELECT sum(population) FROM answers.county_changes WHERE scenario = 'alt_1' AND period = 'night'"
    )
    assert value(national_db, counties) == census
    assert value(national_db, "SELECT sum(population) FROM answers.aural_services") == census


@pytest.mark.parametrize("name", ["facility_id", "call_sign"])
def test_joining_to_the_limiting_station_repeats_no_row(national_db, name):
    by_call_sign = (
        "SELECT count(*) FROM night_gains LEFT JOIN stations AS s ON s.call_sign = binding_call_sign"
    )
    assert value(national_db, by_call_sign) > value(national_db, "SELECT count(*) FROM night_gains")
    changes = "SELECT count(*) FROM answers.station_changes"
    joined = f"{changes} LEFT JOIN answers.us_stations AS s ON s.{name} = limited_by_{name}"
    assert value(national_db, joined) == value(national_db, changes)


def test_michigan_does_not_include_michoacan(national_db):
    # Michigan lies north of 41° N, and Michoacán south of 21° N.
    assert value(national_db, "SELECT min(latitude) FROM stations WHERE state = 'MI'") < 21
    for view in ("us_stations", "daytimers", "station_changes", "alert_reach"):
        query = f"""SELECT min(s.latitude) FROM answers.{view} AS v JOIN stations AS s USING (facility_id)
            WHERE v.state = 'MI'"""
        assert value(national_db, query) > 41, view


def test_a_station_without_population_data_has_null_listeners_and_not_zero(national_db):
    query = """SELECT DISTINCT state IN ('AS', 'GU', 'MP', 'VI'), people_gained IS NULL, people_lost IS NULL
        FROM answers.station_changes ORDER BY ALL"""
    assert national_db.execute(query).fetchall() == [(False, False, False), (True, True, True)]


def test_one_owner_has_one_name(national_db):
    query = """SELECT count(DISTINCT licensee), count(DISTINCT owner), count(DISTINCT owner_key(licensee)),
        count(*) FILTER (owner_key(owner) IS DISTINCT FROM owner_key(licensee)) FROM answers.us_stations"""
    spellings, owners, keys, mismatched = national_db.execute(query).fetchone()
    assert spellings > owners == keys
    assert mismatched == 0


def test_a_row_keeps_the_caveats_of_its_power_and_of_its_listeners_once_each(national_db):
    def caveats(table):
        return f"""SELECT facility_id, scenario, period, unnest(string_split(caveat, '; ')) FROM {table}
            WHERE scenario <> 'current'"""

    sources = f"{caveats('power_gains')} UNION {caveats('service_losses')}"
    assert_same_rows(national_db, caveats("answers.station_changes"), sources)


def test_a_users_scenario_is_included_and_a_sweep_is_not(narrowed_db):
    assert value(narrowed_db, "SELECT count(*) FROM night_gains WHERE scenario = 'grid_1'") > 0
    assert repeated_keys(narrowed_db) == {}
    names = "SELECT list(DISTINCT scenario ORDER BY scenario) FROM answers.{}"
    assert value(narrowed_db, names.format("station_changes")) == ["alt_2", "mine"]
    assert value(narrowed_db, names.format("county_changes")) == ["alt_2", "mine"]
    assert value(narrowed_db, names.format("alert_reach")) == ["alt_2", "current", "mine"]
    used = "SELECT option, used_by_scenarios FROM answers.options WHERE is_primary_case AND used_by_scenarios LIKE '%mine'"
    assert dict(narrowed_db.execute(used).fetchall()) == {
        "scenario_mine": "mine",
        "both_changes": "alt_2, mine",
        "alt_2_with_both_changes": "alt_2, mine",
    }
    alone = "SELECT DISTINCT period FROM answers.station_changes WHERE scenario = 'mine' AND class_a_alone_w IS NOT NULL"
    assert set(narrowed_db.execute(alone).fetchall()) == {("day",), ("critical_hours",)}


def test_a_users_entry_point_has_its_facility_id(narrowed_db):
    assert_same_rows(
        narrowed_db,
        "SELECT call_sign, facility_id FROM peps",
        "SELECT call_sign, facility_id FROM answers.us_stations WHERE is_entry_point",
    )


def test_what_a_run_did_not_study_is_null(narrowed_db):
    wmic, wumy = rows(
        narrowed_db, "FROM answers.daytimers WHERE call_sign IN ('WMIC', 'WUMY') ORDER BY call_sign"
    )
    columns = ("is_studied", "alt_2_gains", "alt_1_gains", "is_only_local_station")
    assert [wmic[name] for name in columns] == [True, True, None, None]
    assert [wumy[name] for name in columns] == [False, None, None, None]
    unknown = {
        "aural_services": "fm_services, am_night_today, people_unserved_night_today",
        "county_changes": "first_service_gained, only_service_lost, people_without_fm",
        "station_changes": "gain_first_service, lose_only_service, loses_alerts_at_14_db",
        "options": "first_service_gained, only_service_lost, first_local_night_services",
    }
    for view, names in unknown.items():
        assert narrowed_db.execute(f"SELECT DISTINCT {names} FROM answers.{view}").fetchall() == [(None,) * 3]


def test_a_county_where_nothing_changes_has_a_row_of_zeros(narrowed_db):
    query = """SELECT state, population, people_gaining, people_losing FROM answers.county_changes
        WHERE scenario = 'alt_2' AND period = 'night' ORDER BY state"""
    hawaii, michigan, new_york = narrowed_db.execute(query).fetchall()
    assert (hawaii, new_york) == (("HI", 700, 0, 0), ("NY", 2000, 0, 0))
    assert michigan[:2] == ("MI", 900)
    assert michigan[2] > 0


def test_the_views_work_in_a_plain_client_and_when_attached_beside_the_users_own_tables(
    sample_dir, sample_db
):
    path = warehouse_path(sample_dir)
    with duckdb.connect(path, read_only=True) as opened, duckdb.connect() as attached:
        attached.execute(
            f"""CREATE TABLE stations AS SELECT 1 AS facility_id; CREATE TABLE scenarios AS SELECT 'mine' AS scenario;
            CREATE MACRO leading_case() AS 'mine'; ATTACH {quoted(path)} AS other (READ_ONLY)"""
        )
        for view in ANSWER_VIEWS:
            expected = sample_db.execute(f"FROM {view.name} ORDER BY ALL").fetchall()
            assert opened.execute(f"FROM {view.name} ORDER BY ALL").fetchall() == expected
            assert attached.execute(f"FROM other.{view.name} ORDER BY ALL").fetchall() == expected


def test_a_built_in_query_of_the_views_runs_on_the_hosted_files(sample_db, tmp_path, monkeypatch):
    sql = "SELECT (SELECT count(*) FROM answers.daytimers), (SELECT count(*) FROM answers.county_changes)"
    monkeypatch.setattr(hosted_files, "named_queries", lambda: {"invented": Query("", "", sql)})
    daytimers, path = ANSWER_VIEWS[0], tmp_path / "answers.daytimers.parquet"
    count = write_table(sample_db, daytimers, path, "parquet")
    hosted = {daytimers.name: hosted_files.HostedTable(daytimers, count, [path], [])}
    script = hosted_files.hosted_query(sample_db, "invented", hosted).script
    with chdir(tmp_path), duckdb.connect() as connection:
        assert connection.execute(script).fetchall() == sample_db.execute(sql).fetchall()
