"""Each summary reports its conclusion, its range, and any station that is modeled as a single tower."""

import io
import re

import openpyxl
import polars as pl
import pytest

import daytimer as api
from am_study import Run, Selection
from daytimer.cli.reports.run import headline
from daytimer.cli.reports.station import station_report
from exhibits.docket.view import Docket
from exhibits.render.xlsx import as_xlsx
from exhibits.station.tables import StationTables
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from tests.exhibits.reading import clean_cell, figures_in, in_order, table_titled
from tests.exhibits.test_docket import Exhibit
from tests.release.test_old_data import Release

pytestmark = pytest.mark.usefixtures("undrawn")

SINGLE_TOWER = "odeled as a single tower"
NO_STATUS = "does not give the status of each notification"


@pytest.fixture
def printed(daytimer, small_dir):
    def show(*words, data_dir=small_dir):
        ended = daytimer(*words, "--data-dir", data_dir)
        assert ended.status == 0, ended.err
        return clean_cell(ended.out)

    return show


@pytest.fixture(scope="module")
def sample_docket(sample_dir):
    with Run(sample_dir) as run:
        return Exhibit(run)


def test_the_headline_and_the_docket_open_with_the_same_conclusion(sample_run, sample_docket):
    gaining = sample_run.rows("FROM night_gains WHERE scenario = 'alt_2' AND is_daytimer AND gains")
    conclusion = rf"\b{len(gaining)} daytime-only [^.]* would gain nighttime power"
    summary = sample_docket.text.split("The options compared")[0]
    assert re.search(conclusion, clean_cell(headline(sample_run)))
    assert re.search(conclusion, summary)
    assert in_order(sample_docket.text, "Assumptions and limitations", NO_STATUS)


def test_the_workbook_keeps_the_digits_that_the_page_drops(sample_run, sample_docket):
    (people,) = sample_run.connection.execute(
        "SELECT gain_any_primary FROM net_service WHERE level = 'nation' AND scenario = 'alt_2'"
    ).fetchone()
    assert people % 1000
    table = sample_docket.table("The options at night")
    column = table.sheet.header.index("Alt. 2 with rollback")
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(sample_docket.document)))
    printed, stored = (
        next(row[column] for row in rows if row[0] == "People who gain primary service")
        for rows in (table.texts, table_titled(book, table.title))
    )
    assert (figures_in(printed), stored) == ([float(f"{people:.2g}")], people)


def test_the_primary_case_has_one_name_in_both_tables_of_cases(sample_docket):
    defined = {row[0] for row in sample_docket.table("What each case assumes").texts}
    assert {row[1] for row in sample_docket.table("in each case").texts} == defined


@pytest.mark.slow
def test_the_docket_names_the_case_that_reverses_the_national_balance(national_run):
    """An independent calculation also has more losing than gaining with Canada and Mexico alone."""
    assert re.search(
        r"Alternative 2, the net gain [^.]* becomes a net loss [^.]*Canadian and Mexican",
        Docket(national_run, Selection()).outlook.flips(),
    )


def test_a_stations_range_spans_its_cases(printed, sample_run):
    ends = re.search("low end of range (.*?) high end of range (.*?) people", printed("station", "WMIC"))
    cases = sample_run.rows("FROM night_cases WHERE call_sign = 'WMIC' AND scenario = 'alt_2'")
    powers_w = [row["permitted_w"] for row in cases]
    shown_w = [figures_in(row)[2] for row in ends.groups()]
    assert shown_w == pytest.approx([min(powers_w), max(powers_w)], rel=0.005)


def test_try_gives_the_published_range(printed, sample_run):
    (gain,) = sample_run.rows("FROM night_gains WHERE call_sign = 'WUMY' AND scenario = 'alt_2'")
    tried_w = round((gain["lowest_w"] + gain["highest_w"]) / 2)
    said = printed("try", "WUMY", "--power", tried_w, "--scenario", "alt_2")
    assert said.startswith(f"WUMY could run {tried_w} W at night under Alternative 2.")
    assert f"That limit would be {gain['lowest_w']:.3g} W if" in said
    shown_w = figures_in(re.search(r"Alternative 2 \S+ (\S+ to \S+)", said)[1])
    assert shown_w == pytest.approx([gain["lowest_w"], gain["highest_w"]], rel=0.005)


def test_an_unknown_array_is_disclosed_before_any_figure(printed):
    assert in_order(printed("station", "WMIC"), f"{SINGLE_TOWER}, WMIC could", "14 W")
    tried = printed("try", "WMIC", "--scenario", "alt_1")
    assert tried.startswith("Modeled as a single tower, WMIC could run 14 W")
    assert SINGLE_TOWER not in printed("station", "WUMY")


def test_supplying_the_towers_removes_the_warning(printed, tmp_path):
    (tmp_path / "mine.csv").write_text("facility_id,hours,elec_hgt_deg,rms_theoretical\n59026,D,90,200\n")
    said = printed("try", "WMIC", "--scenario", "alt_1", "--antenna", tmp_path / "mine.csv")
    assert "WMIC could run" in said
    assert SINGLE_TOWER not in said.split("Daytime power")[0]


def test_day_totals_keep_unknown_arrays_apart(sample_run, sample_docket):
    apart = dict(
        sample_run.connection.sql(
            """SELECT directional AND facility_id NOT IN (SELECT facility_id FROM towers), count(*)
            FROM power_gains JOIN operations USING (facility_id, period)
            WHERE period = 'day' AND scenario = 'alt_2' AND gains GROUP BY ALL"""
        ).fetchall()
    )
    totals = pl.DataFrame(sample_run.answers()["stations_that_gain"]).filter(scenario="alt_2", period="day")
    assert (totals["gainers_own_antenna"].sum(), totals["gainers_as_one_tower"].sum()) == (
        apart[False],
        apart[True],
    )
    counts = {row[0]: row[2] for row in sample_docket.table("by class").sheet.cells}
    assert counts["By day, known antennas"] == apart[False]
    assert counts["plus, modeled as a single tower"] == apart[True]


def test_an_rss_table_says_who_is_left_out_and_why(sample_run):
    (limit,) = sample_run.rows(
        "FROM night_limits WHERE (call_sign, scenario, rule) = ('WMIC', 'alt_2', 'class_a_rss')"
    )
    table = StationTables(sample_run, limit["protected_facility_id"]).rss(limit["rss_method"], "RSS")
    reasons = {row[0]: row[table.header.index("Reason for exclusion")] for row in table.cells}
    assert (reasons["CMDC"], reasons["KTNN"]) == ("Cuba is not counted", "its directional pattern is unknown")
    caveats = Caveats(RunWords(sample_run))
    assert NO_STATUS not in " ".join(caveats.in_full())
    caveats.add_from(table)
    assert NO_STATUS in " ".join(caveats.in_full())


def test_the_treaty_limit_is_shown_even_when_it_is_not_the_tightest(sample_run):
    tables = StationTables(sample_run, 4678)
    night = tables.night()
    answer = dict(zip(night.header, night.cells[-1], strict=True))
    assert answer["US limit (W)"] < answer["Treaty limit (W)"]
    binding, treaty = (row for row in tables.night_limits(1).source_rows if row["scenario"] == "alt_2")
    assert (binding["limit_w"], treaty["limit_w"]) == (answer["US limit (W)"], answer["Treaty limit (W)"])
    assert treaty["skywave_curve"].startswith("Region 2")


def test_the_docket_names_the_treaty_method(sample_docket):
    assert "Foreign stations are protected under the 1981 Region 2 agreement" in sample_docket.text


def test_no_document_is_made_from_an_earlier_releases_run(tmp_path):
    old_dir, out = Release("0.1.0").unpacked("warehouse", tmp_path), tmp_path / "out"
    for subject in ("WUMY", ["WUMY", "WFAN"], "docket"):
        with pytest.raises(api.WarehouseError, match=r"an earlier release .* `daytimer run`"):
            api.exhibit(subject, old_dir, out=out)
    with pytest.raises(api.WarehouseError, match="an earlier release"):
        api.site(old_dir, out=out, with_own_tables=True)
    assert not out.exists()


def test_the_day_power_together_is_shown_beside_the_power_alone(printed, sample_run):
    (day, *_) = sample_run.rows(
        """FROM answers.station_changes WHERE scenario = 'alt_2' AND period = 'day' AND gains
        AND together_w < 0.9 * allowed_w ORDER BY call_sign""",
    )
    said = printed("station", day["facility_id"])
    alone, together = re.search(r"Daytime power \(W\) (.*?) used to count people (.*?) people", said).groups()
    assert figures_in(alone)[2] == pytest.approx(day["allowed_w"], rel=0.005)
    assert figures_in(together)[2] == pytest.approx(day["together_w"], rel=0.005)


@pytest.mark.slow
def test_a_gain_in_another_case_is_reported(national_run):
    said = clean_cell(station_report(national_run, national_run.station("KFMZ"), full=False, width=80))
    (most_w,) = national_run.connection.execute(
        "SELECT max(highest_w) FROM night_gains WHERE call_sign = 'KFMZ'"
    ).fetchall()[0]
    stated = re.search(
        r"would gain no nighttime power .* It could use (\S+) W at night under [^.]* if ", said
    )
    assert figures_in(stated[1]) == pytest.approx([most_w], rel=0.005)
