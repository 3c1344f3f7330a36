"""Which option leads, and which is best for a filer. Expected results come from SQL written here, or invented figures."""

import shutil

import duckdb
import pytest

import daytimer as api
from am_study import Run, Selection
from am_study.compare import findings
from am_study.compare.contest import Contest
from am_study.compare.scores import Scores
from am_study.compare.verdict import best_options, firmness_of, single_tower_contrast, verdict_of
from warehouse.queries import named_queries

ALT_1, ALT_1_ALONE = "alt_1_with_rollback", "alt_1_without_rollback"
ALT_2, ALT_2_ALONE = "alt_2_with_rollback", "alt_2_without_rollback"
RANKED = (ALT_1_ALONE, ALT_1, ALT_2_ALONE, ALT_2, "rollback_only")


def names(options):
    return [option.name for option in options]


@pytest.fixture
def invented(small_dir, tmp_path):
    """Opens a copy of the sample after some statements have put invented figures in it."""
    opened = []

    def edited(*statements):
        with duckdb.connect(shutil.copy(small_dir / "daytimer.duckdb", tmp_path)) as connection:
            for statement in statements:
                connection.execute(statement)
        opened.append(Run(tmp_path))
        return opened[-1]

    yield edited
    for run in opened:
        run.close()


def set_totals(column, values, where="true"):
    cases = " ".join(f"WHEN '{option}' THEN {value}" for option, value in zip(RANKED, values, strict=True))
    return f"UPDATE option_totals SET {column} = CASE option {cases} ELSE {column} END WHERE {where}"


def test_the_lead_a_tie_and_a_case_that_changes_the_leader(invented):
    run = invented(
        set_totals("people_gaining", (10, 700, 30, 700, 250)),
        set_totals("people_gaining", (10, 700, 30, 699, 250), "case_name = 'neighbours'"),
        set_totals("people_losing", (40, 50, 60, 70, 15)),
        set_totals("people_losing", (15, 50, 60, 70, 15), "case_name = 'domestic'"),
    )
    contest = Contest(run.scores(), "night")
    gain, loss = contest.standing("people_gaining"), contest.standing("people_losing")
    assert (names(gain.leaders), gain.lead, names(gain.steady_leaders)) == ([ALT_1, ALT_2], 450, [ALT_1])
    assert names(gain.runners_up) == ["rollback_only"]
    # Today's rules lose no one, and are not ranked. A tie in another case is not a defeat.
    assert (names(loss.leaders), loss.value, loss.lead) == (["rollback_only"], 15, 25)
    assert loss.steady_leaders == loss.leaders
    assert Contest(run.scores(), "day").standing("people_gaining").steady_leaders is None


def test_a_total_is_divided_only_if_single_towers_exceed_a_tenth(invented):
    def losses(single_tower_loss):
        return f"""UPDATE option_stations SET skywave_listeners_lost = CASE WHEN option = 'current' THEN 0
            WHEN call_sign = 'WFAN' THEN {1000 - single_tower_loss} WHEN call_sign = 'KTNN' THEN {single_tower_loss}
            ELSE 0 END WHERE skywave_listeners_lost IS NOT NULL"""

    def skywave(run):
        scores = run.scores()
        yardsticks = [each for each in scores.yardsticks("night") if "skywave" in each.name]
        return {each.name: scores.value(scores.option("night", ALT_2), each) for each in yardsticks}

    make_class_a = (
        "UPDATE option_stations SET skywave_listeners_lost = 0 WHERE call_sign = 'KTNN' AND period = 'night'"
    )
    with invented(make_class_a, losses(100)) as run:
        assert run.rows("FROM unknown_arrays WHERE call_sign = 'KTNN' AND period = 'night'")
        assert skywave(run) == {"skywave_listeners_lost": 1000}
    with invented(make_class_a, losses(101)) as run:
        assert skywave(run) == {
            "known_antenna_skywave_listeners_lost": 899,
            "single_tower_skywave_listeners_lost": 101,
        }


def test_no_option_is_best_if_the_favorite_has_a_cost(invented):
    run = invented(
        "UPDATE option_stations SET presunrise_months_cut = 3 WHERE call_sign = 'WUMY' AND option LIKE 'alt_2%' "
        "AND presunrise_months_cut IS NOT NULL"
    )
    verdict = verdict_of(Contest(run.scores(Selection(facility_ids=(33672,))), "night"))
    assert {option.class_a_rule for option in verdict.favorites} == {"alt_2"}
    assert ([each.measure for each in verdict.tradeoffs], best_options(verdict.contest)) == (
        ["presunrise_months_cut"],
        [],
    )


@pytest.mark.parametrize("selection", [Selection(), Selection("MI"), Selection(licensee="ihm licenses")])
def test_what_holds_in_every_case_does_not_depend_on_the_case_shown(national_run, selection):
    def in_every_case(case):
        contest = Contest(Scores(national_run, selection, case), "night")
        leaders = {each.name: contest.steady_leaders(each) for each in contest.tested}
        return leaders, firmness_of(verdict_of(contest)).steady

    assert in_every_case("base") == in_every_case("domestic")
    assert in_every_case("base")[0]


def test_the_reversals_are_those_that_sql_finds(national_run):
    expected = national_run.rows(f"""
        WITH net AS (SELECT option, case_name, people_gaining - people_losing AS net FROM option_totals
            WHERE level = 'nation' AND period = 'night' AND option IN {RANKED})
        SELECT option, other.case_name, other.net FROM net AS base JOIN net AS other USING (option)
        WHERE base.case_name = 'base' AND sign(base.net) = -sign(other.net) ORDER BY abs(base.net - other.net) DESC""")
    scores = national_run.scores()
    found = findings.reversals(scores, Contest(scores, "night").proposals)
    assert [(each.option.name, each.case, each.reversed.net) for each in found] == [
        tuple(row.values()) for row in expected
    ]
    assert found


def test_single_towers_can_change_a_groups_first_choice(invented):
    def verdict(single_tower_loss):
        run = invented(f"""UPDATE option_stations SET
            people_gained = CASE WHEN call_sign <> 'WUMY' THEN 0 WHEN option = '{ALT_1}' THEN 900
                WHEN option = '{ALT_2}' THEN 500 ELSE 0 END,
            people_lost = if(call_sign = 'WMIC' AND option = '{ALT_1}', {single_tower_loss}, 0) WHERE period = 'night'""")
        facility_ids = tuple(each.facility_id for each in run.stations("call_sign IN ('WUMY', 'WMIC')"))
        with run:
            known = verdict_of(Contest(run.scores(Selection(facility_ids=facility_ids)), "night"))
            contrast = single_tower_contrast(known)
            return names(known.favorites), contrast and names(contrast.verdict.favorites)

    assert verdict(300) == ([ALT_1], None)
    assert verdict(600) == ([ALT_1], [ALT_2])


def test_first_local_services_that_reach_their_community(national_run):
    (expected,) = (
        national_run.rows(f"""SELECT count(*) AS reaching FROM option_stations JOIN daytimer_communities USING (facility_id)
        WHERE option = '{ALT_2}' AND case_name = 'base' AND gains AND is_only_local_station AND reaches_community""")
    )
    query = f"SELECT case_name, first_local_reaching_community FROM answers.options WHERE option = '{ALT_2}'"
    by_case = dict(tuple(row.values()) for row in national_run.rows(query))
    assert by_case.pop("base") == expected["reaching"] > 0
    assert set(by_case.values()) == {None}


def test_critical_hours_compete_under_one_daytime_option(sample_run):
    contest = Contest(sample_run.scores(), "critical_hours", "table_change")
    assert names(contest.proposals) == ["alt_1_with_table_change", "alt_2_with_table_change"]
    assert contest.baseline.name == "current_with_table_change"


def test_every_figure_equals_the_warehouses_scorecard(national_dir, national_run):
    stored = {
        (row["period"], row["option"]): row
        for row in national_run.rows(named_queries()["options_compared"].sql)
    }
    renamed = {
        "known_antenna_stations_gaining": "known_antennas_gaining",
        "known_antenna_skywave_listeners_lost": "known_antennas_skywave_lost",
    }
    compared = api.compare(None, national_dir, all_options=True)
    assert set(compared.select("period", "option").rows()) == set(stored)
    values = {(row["period"], row["option"], row["yardstick"]): row["value"] for row in compared.to_dicts()}
    for (period, option, name), value in values.items():
        row = stored[period, option]
        if (column := renamed.get(name, name)) in row:
            assert value == row[column], (period, option, name)
        elif name == "net_people":
            assert value == row["people_gaining"] - row["people_losing"], (period, option)
        else:
            measure = name.removeprefix("known_antenna_").removeprefix("single_tower_")
            parts = (
                values[period, option, f"{part}_{measure}"] for part in ("known_antenna", "single_tower")
            )
            assert sum(parts) == row[measure], (period, option, name)


@pytest.mark.parametrize(("column", "best"), [("people_gaining", "max"), ("people_losing", "min")])
def test_the_national_leaders_are_those_that_sql_finds(national_dir, national_run, column, best):
    query = f"""SELECT case_name, arg_{best}(option, {column}) AS leader, list({column} ORDER BY {column}) AS ranked
        FROM option_totals WHERE level = 'nation' AND period = 'night' AND option IN {RANKED} GROUP BY case_name"""
    by_case = {row["case_name"]: row for row in national_run.rows(query)}
    first, second, *_ = by_case["base"]["ranked"][:: -1 if best == "max" else 1]
    leader = (
        api.compare(None, national_dir, period="night")
        .filter(yardstick=column, leads=True)
        .row(0, named=True)
    )
    assert (leader["option"], leader["lead_over_next"]) == (by_case["base"]["leader"], abs(first - second))
    assert leader["leads_in_every_case"] == (len({row["leader"] for row in by_case.values()}) == 1)


def test_the_daytimers_that_need_the_rollback(national_run):
    gaining = """SELECT facility_id FROM option_stations JOIN stations USING (facility_id)
        WHERE is_daytimer AND gains AND case_name = 'base' AND option = ?"""
    for rule in ("alt_1", "fnprm_2015"):
        expected = national_run.rows(
            f"{gaining} EXCEPT {gaining}", f"{rule}_with_rollback", f"{rule}_without_rollback"
        )
        assert findings.daytimer_gains(national_run.scores(), rule).needing_rollback == len(expected) > 0


def test_a_commenters_copy_is_neither_a_column_nor_a_named_leader(national_run):
    contest = Contest(national_run.scores(), "night", with_others=True)
    twins = [
        (twin.options[0].class_a_rule, twin.same_as.class_a_rule, twin.differs_on_presunrise)
        for twin in contest.twins
    ]
    # Burrow's nighttime rule is Alternative 1's, and only Alternative 2 amends §73.99.
    assert twins == [("burrow", "alt_1", False), ("hatfield_dawson", "alt_2", True)]
    assert "burrow" not in {option.class_a_rule for option in contest.distinct_options}
    assert names(contest.standing("daytimers_to_50_w").leaders) == [ALT_2]


def test_a_state_counts_residents_and_a_group_sums_listeners(national_dir, national_run):
    def value(yardstick, stations=None, **selection):
        compared = api.compare(stations, national_dir, period="night", **selection)
        return compared.filter(option=ALT_2, yardstick=yardstick)["value"].item()

    where = f"period = 'night' AND option = '{ALT_2}' AND case_name = 'base'"
    (state,) = national_run.rows(f"FROM option_totals WHERE state = 'TN' AND {where}")
    assert value("people_gaining", state="Tennessee") == state["people_gaining"]
    pair = national_run.rows(f"FROM option_stations WHERE call_sign IN ('WUMY', 'WSM') AND {where}")
    assert value("listeners_gained", ["WUMY", "WSM"]) == sum(row["people_gained"] for row in pair)


def test_what_was_not_counted_is_null(small_dir, national_dir):
    without_fm = api.compare(None, small_dir).filter(option=ALT_2)
    for yardstick in ("first_service_gained", "first_local_night_services", "stations_monitoring_at_14_db"):
        assert without_fm.filter(yardstick=yardstick).select("value", "leads").rows() == [(None, None)]
    guam = api.compare(None, national_dir, state="GU").filter(yardstick="people_gaining")
    assert guam["value"].null_count() == guam.height > 0


def test_all_that_the_sample_gives_matches_the_nation(sample_dir, sample_run, national_run):
    query = "FROM option_stations WHERE facility_id = ? AND period = 'night' AND case_name = 'base'"
    for station in sample_run.stations("is_daytimer AND country = 'US'"):
        national = {row["option"]: row["allowed_w"] for row in national_run.rows(query, station.facility_id)}
        compared = api.compare(station.facility_id, sample_dir, all_options=True)
        assert set(compared["yardstick"]) == {"allowed_w"}
        expected = [national[option] for option in compared["option"]]
        assert compared["value"].to_list() == pytest.approx(expected, rel=0.005)
