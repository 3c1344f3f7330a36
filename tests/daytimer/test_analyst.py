"""The analyst's guide uses only the seven views, and `daytimer sql` lists them and warns of their misuse."""

import re
from pathlib import Path

import pytest

from data_contracts.answers import ANSWER_VIEWS
from warehouse.queries import references

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs" / "analyst.md").read_text(encoding="utf-8")
GUIDE_QUERIES = [
    query for block in re.findall(r"```sql\n(.*?)```", GUIDE, re.DOTALL) for query in block.split("\n\n")
]
VIEWS = {view.name: view for view in ANSWER_VIEWS}
ONE_NIGHT = "where scenario = 'alt_1' and period = 'night'"


@pytest.fixture
def notes(daytimer, sample_dir):
    def of(query):
        ended = daytimer("sql", query, "--data-dir", sample_dir)
        assert ended.status == 0, ended.err
        return " ".join(ended.err.split())

    return of


@pytest.mark.parametrize("query", GUIDE_QUERIES, ids=range(len(GUIDE_QUERIES)))
def test_each_query_in_the_guide_has_an_answer_and_draws_no_warning(
    national_db, national_dir, daytimer, query
):
    assert references(national_db, query).tables <= VIEWS.keys()
    ended = daytimer("sql", "--format", "csv", "--data-dir", national_dir, query)
    assert ended.status == 0
    assert len(ended.out.splitlines()) > 1
    assert "answers." not in ended.err


def test_the_guide_lists_each_view_with_columns_that_it_has():
    listed = dict(re.findall(r"^\| `(answers\.\w+)` \|(.*)", GUIDE, re.MULTILINE))
    assert listed.keys() == VIEWS.keys()
    for name, cells in listed.items():
        assert set(re.findall(r"`(\w+)`", cells)) - {"alt_2"} <= set(VIEWS[name].column_names), name


def test_the_guide_gives_each_scenarios_options(sample_db):
    listed = re.findall(r"^\| `(\w+)` \| `(\w+)` \| `(\w+)` \| `(\w+)` \|$", GUIDE, re.MULTILINE)
    query = """SELECT scenario, list(option ORDER BY period DESC) FROM scenario_options WHERE scenario <> 'current'
        GROUP BY ALL ORDER BY ALL"""
    assert [(scenario, options) for scenario, *options in listed] == sample_db.execute(query).fetchall()


def test_the_notebook_reads_all_seven_views_and_nothing_else():
    notebook = (ROOT / "examples" / "analyst.ipynb").read_text(encoding="utf-8")
    assert set(re.findall(r"\b(?:from|join) (\S+?)(?:\\|\s)", notebook)) == VIEWS.keys()


def test_the_views_are_listed_before_the_queries(daytimer):
    listing = daytimer("sql").out
    assert all(listing.index(name) < listing.index("net_change") for name in VIEWS)


def test_a_views_name_alone_gets_advice(daytimer, sample_dir):
    ended = daytimer("sql", "answers.daytimers", "--data-dir", sample_dir)
    assert ended.status == 1
    assert '"from answers.daytimers"' in " ".join(ended.err.split())


@pytest.mark.parametrize("view", sorted(VIEWS.keys() - {"answers.us_stations"}))
def test_a_view_of_results_gets_the_runs_caveats(notes, view):
    assert "not fit for filing" in notes(f"select count(*) from daytimer.{view.upper()}")


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("select count(*) from answers.station_changes where gains and period = 'night'", "each proposal"),
        ("select count(*) from answers.station_changes where gains and scenario = 'alt_1'", "each period"),
        ("select option, people_gaining from answers.options where period = 'night'", "by is_primary_case"),
        ("select max(monitors_at_20_db) from answers.alert_reach", "each scenario"),
        (
            f"select sum(c.people_gained - people_lost) from answers.station_changes c {ONE_NIGHT}",
            "a person once",
        ),
        ("select sum(alt_1_people_gained) from answers.daytimers", "a person once"),
        ("select scenario, sum(monitors_at_14_db) from answers.alert_reach group by all", "a station once"),
        (
            "select count(*) from answers.daytimers where is_only_local_station",
            "NULL for is_only_local_station",
        ),
        (f"select sum(people_gaining) from answers.county_changes {ONE_NIGHT}", "no Census block groups"),
    ],
)
def test_a_query_that_would_mislead_gets_a_note(notes, query, note):
    assert note in notes(query)


@pytest.mark.parametrize(
    "query",
    [
        "select scenario, period, count(*) from answers.station_changes where gains group by all",
        f"select sum(gain_w) filter (people_gained > 0) from answers.station_changes {ONE_NIGHT}",
        "from answers.options where option = 'rollback_only'",
        "describe answers.station_changes",
    ],
)
def test_a_sound_query_gets_no_note(notes, query):
    assert "answers." not in notes(query)
