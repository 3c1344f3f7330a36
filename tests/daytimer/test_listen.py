"""`daytimer listen` and `daytimer.listen`, and the listening study in the documents."""

import re
import subprocess
import sys

import polars as pl
import pytest

import daytimer as package
from am_engine import load_case
from am_study import Selection
from exhibits.class_a.document import class_a_document
from exhibits.cover import Cover
from exhibits.docket.exhibit import add_questions
from exhibits.docket.view import Docket
from exhibits.render.document import Paragraph, Picture
from exhibits.station.answer import station_answer
from exhibits.station.tables import StationTables
from exhibits.text.table import FormattedTable
from exhibits.text.wording import percent
from ingest.towns import find_town
from tests.exhibits.reading import figures_in, new_document
from warehouse.store import rows

SHARES = ["share_26_db", "share_20_db", "share_14_db"]


@pytest.fixture
def listen(daytimer, sample_dir):
    return lambda *words: daytimer("listen", *words, "--data-dir", sample_dir)


def test_the_frame_has_a_row_for_each_scenario_period_and_service(sample_dir):
    heard = package.listen("wumy", sample_dir, site="Memphis, TN")
    assert heard.columns[:6] == ["scenario", "period", "service", *SHARES]
    assert heard.select("scenario", "period", "service").is_unique().all()
    night = heard.filter(period="night", service="groundwave")
    assert night["scenario"].to_list() == ["current", "fnprm_2015", "alt_1", "alt_2"]
    assert night["share_20_db"][0] == 0 < night["share_20_db"][2] < night["share_20_db"][3]
    assert night["interferer_call_sign"][2] == "WCCO"
    assert heard.select(pl.col("share_20_db").is_between("share_26_db", "share_14_db").all()).item()


def test_the_stored_powers_match_recalculated_ones(sample_dir):
    stored = package.listen("WUMY", sample_dir, site=(35.3, -90))

    afresh = package.listen(
        "WUMY", sample_dir, site=(35.3, -90), case=load_case("base").model_copy(update={"name": "same"})
    )
    assert afresh.drop("case_name").equals(stored.drop("case_name"))


def test_the_range_is_that_of_the_cases(sample_dir, sample_db):
    def share(case, column="share_20_db"):
        heard = package.listen("WFAN", sample_dir, site=(36, -81), case=case)
        return heard.filter(scenario="alt_2", service="skywave")[column].item()

    shares = [share(row["case_name"]) for row in rows(sample_db, "FROM cases")]
    assert (
        share(None, "share_20_db_lowest") == min(shares) < max(shares) == share(None, "share_20_db_highest")
    )


def table_in(report, title):
    """Read a table of the report, as {label: {column heading: cell}}."""
    block = next(block for block in report.split("\n\n") if block.startswith(title))
    (_, *headings), _, *lines = (re.split(r"\s{2,}", line) for line in block.splitlines())
    return {label: dict(zip(headings, cells, strict=True)) for label, *cells in lines}


def test_the_answer_comes_first_and_names_the_main_obstacle(listen, sample_dir):
    said = " ".join(listen("WFAN", "--site", 36, -81).out.split())
    today = package.listen("WFAN", sample_dir, site=(36, -81)).filter(service="skywave").row(0, named=True)
    assert said.startswith(
        f"At night, WFAN can be heard clearly at 36, -81 in {today['share_20_db']:.0%} of the hours today, by skywave."
    )
    assert (
        "main obstacle is noise"
        if today["spoiled_by"] == "noise"
        else f"strongest interfering station is {today['interferer_call_sign']} ("
    ) in said
    assert said.count("not been checked against field measurements") == 1
    assert "not fit for filing" in said


def test_a_daytimers_report_for_a_zip_code(listen, sample_dir, sample_db, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    report = listen("WUMY", "--site", "38103-1234").out
    said = " ".join(report.split())
    heard = package.listen("WUMY", sample_dir, site="38103").filter(period="night", service="groundwave")
    share = heard.filter(scenario="alt_1")["share_20_db"].item()
    assert heard.select("zip_code", "town").unique().rows() == [("38103", None)]
    assert said.startswith(
        "WUMY is off the air at night today. It would be heard clearly in ZIP code 38103 in "
        f"{share:.0%} of nighttime hours under Alternative 1"
    )
    assert "The listener is at the center of the ZIP code's area" in said
    table = table_in(report, "Nighttime groundwave")
    assert list(table["Power"]) == ["Today's rules", "Alternative 1", "Alternative 2", "2015 proposal"]
    assert table["Hours clear (20 dB)"]["Alternative 1"] == f"{share:.0%}"
    (stored,) = rows(sample_db, "FROM answers.daytimers WHERE call_sign = 'WUMY'")
    assert table["Power"]["Alternative 2"] == f"{stored['alt_2_w']:.3g} W"


def test_the_assumption_that_is_named_gives_the_figure_that_is_quoted(listen, sample_dir, sample_db):
    said = " ".join(listen("WFAN", "--site", 36, -81).out.split())
    assumption, quoted, scenario = re.search(
        r"change most if (.*?): WFAN would then be heard clearly in (\d+%) of the hours under (?:the )?(.*?), instead",
        said,
    ).groups()
    (case,) = rows(sample_db, "FROM cases WHERE description = ?", assumption)
    (named,) = rows(sample_db, "FROM scenarios WHERE lower(title) = lower(?)", scenario)
    heard = package.listen("WFAN", sample_dir, site=(36, -81), case=case["case_name"])
    assert (
        f"{heard.filter(scenario=named['scenario'], service='skywave')['share_20_db'].item():.0%}" == quoted
    )


def test_a_station_that_is_not_heard_has_no_table(listen):
    said = " ".join(listen("WMIC", "--site", "Phoenix").out.split())
    assert (
        "WMIC, modeled as a single tower, is usable in Phoenix, Arizona, in less than 1% of the hours" in said
    )
    assert "too weak to overcome the noise" in said
    assert "---" not in said


def test_a_zip_code_given_as_a_number_is_explained(sample_dir):
    with pytest.raises(package.InputError, match='as a string, as in site="02134"'):
        package.listen("WUMY", sample_dir, site=2134)


@pytest.mark.parametrize(
    "typed",
    [
        ("43.42", "-82.83"),
        ("43.42,-82.83",),
        ("43.42,", "-82.83"),
        ("43.42 -82.83",),
        ("43-25-12N", "82-49-48W"),
    ],
)
def test_coordinates_as_people_type_them(listen, typed):
    assert "clearly at 43.42, -82.83 in" in " ".join(listen("WMIC", "--site", *typed).out.split())


@pytest.mark.parametrize(
    ("typed", "town", "state"),
    [
        ("sandusky michigan", "Sandusky", "MI"),
        ("Saint Louis, MO", "St. Louis", "MO"),
        ("little rock", "Little Rock", "AR"),
        ("Ft Worth", "Fort Worth", "TX"),
        ("Kansas City, Kansas", "Kansas City", "KS"),
        ("Santa Fe New Mexico", "Santa Fe", "NM"),
        ("New York, NY", "New York City", "NY"),
        ("Charleston West Virginia", "Charleston", "WV"),
        ("Washington DC", "Washington", "DC"),
    ],
)
def test_a_town_as_people_type_it(typed, town, state):
    found = find_town(typed)
    assert (found["town"], found["state"]) == (town, state)


@pytest.mark.parametrize(
    ("words", "error"),
    [
        (("WMIC",), "say where the listener is"),
        (("WMIC", "--site", "Springfield"), 'give the state, as in "Springfield, MO"'),
        (("WMIC", "--site", "Sanduski, MI"), "did you mean Sandusky, MI"),
        (("WMIC", "--site", "43"), "not a latitude and longitude, a town or a ZIP code"),
        (("WMIC", "--site", "38101"), "serves only PO boxes"),
        (("WMIC", "--site", "43.4", "82.8"), "west longitudes are negative"),
        (("WMIC", "--site", "Detroit", "MI", "--seting", "city"), "there is no option --seting"),
        (("WMIC", "--site", "Detroit", "MI", "--setting", "suburb"), "not one of city, residential, rural"),
    ],
)
def test_a_mistake_is_explained(listen, words, error):
    said = listen(*words)
    assert (said.status, error in " ".join(said.err.split())) == (1, True)


@pytest.mark.slow
def test_it_does_not_load_prefect(sample_dir):
    script = "import daytimer as d, sys; d.listen('WMIC', sys.argv[1], site=(43, -83)); sys.exit('prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, sample_dir], check=False).returncode == 0


def test_the_docket_answers_what_can_be_heard(national_run, undrawn):
    add_questions(document := new_document(national_run), Docket(national_run, Selection()))
    said = " ".join(block.text for block in document.blocks if isinstance(block, Paragraph))
    assert "ratio of 26 dB, the three shares are under 1%, 35% and 83%" in said
    (total,) = national_run.rows(
        "FROM listening_totals WHERE (scenario, case_name, service, grade_db) = ('current', 'base', 'skywave', 20)",
    )
    assert f"modeled as a single tower too, it is {percent(total['share_before'])} today" in said
    below = len(
        [
            row
            for row in national_run.rows(
                "FROM eas_listening WHERE (scenario, case_name, grade_db) = ('alt_2', 'base', 20)",
            )
            if row["share_after"] < 0.5 <= row["share_before"]
        ]
    )
    sheets = (block.sheet for block in document.blocks if isinstance(block, FormattedTable))
    alerts = next(sheet for sheet in sheets if "could no longer monitor any" in sheet.title)
    (clear,) = (row for row in alerts.cells if row[0] == "Lose a clear signal (20 dB)")
    assert clear[alerts.header.index("Alternative 2")] == below > 0
    assert "hours-by-field" in {block.name for block in document.blocks if isinstance(block, Picture)}


def test_a_class_a_with_no_skywave_service_by_the_rules_still_has_an_answer_and_a_map(national_run, undrawn):
    station = national_run.station("WSM")
    tables = StationTables(national_run, station.facility_id)
    (change,) = national_run.rows(
        "FROM answers.station_changes WHERE (call_sign, scenario, period) = ('WSM', 'alt_2', 'night')"
    )
    finding = next(each for each in station_answer(tables, station).findings if "skywave now reaches" in each)
    today, _, lost = figures_in(finding)[:3]
    assert [today, lost] == pytest.approx(
        [change["skywave_listeners_today"], change["skywave_listeners_lost"]], rel=0.05
    )
    document = class_a_document(national_run, station, Cover())
    assert next(block.name for block in document.blocks if isinstance(block, Picture)) == "skywave-loss"
    query = """SELECT min(people_after), count(DISTINCT case_name) FROM station_listening
        WHERE service = 'skywave' AND grade_db = 14"""
    least, cases = national_run.connection.execute(query).fetchone()
    assert (least > 0, cases) == (True, 8)
