"""Each summary reports its conclusion, its range, and any station that is modeled as a single tower."""

import re

import openpyxl
import polars as pl
import pytest

import daytimer as api
from am_study import Run, Selection
from daytimer.cli.reports.run import headline
from daytimer.cli.reports.station import station_report
from exhibits.docket.view import Docket
from exhibits.make import docket_exhibit
from exhibits.station.tables import StationTables
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from tests.exhibits.reading import clean_cell, figures_in, in_order, pages_of
from tests.release.test_old_data import Release

pytestmark = pytest.mark.usefixtures("undrawn")

ONE_TOWER = "s one tower"
NO_STATUS = "o source gives the foreign notifications' statuses"


@pytest.fixture
def printed(daytimer, small_dir):
    def show(*words, data_dir=small_dir):
        ended = daytimer(*words, "--data-dir", data_dir)
        assert ended.status == 0, ended.err
        return clean_cell(ended.out)

    return show


@pytest.fixture(scope="module")
def sample_docket(sample_dir, tmp_path_factory):
    out = tmp_path_factory.mktemp("docket")
    with Run(sample_dir) as run:
        docket_exhibit(run, out)
    return out


def test_the_headline_and_the_docket_open_with_the_same_conclusion(sample_run, sample_docket):
    (gain,) = sample_run.connection.execute(
        "SELECT count(*) FROM night_gains WHERE scenario = 'alt_2' AND is_daytimer AND gains"
    ).fetchall()[0]
    text = " ".join(pages_of(sample_docket / "docket.pdf"))
    assert f"{gain} daytimers would gain night power" in clean_cell(headline(sample_run))
    assert in_order(text, f"{gain} daytimers would gain night power", "What this rests on", "foreign ")


def test_the_workbook_keeps_the_digits_that_the_page_drops(sample_run, sample_docket):
    (people,) = sample_run.connection.execute(
        "SELECT gain_any_primary FROM net_service WHERE level = 'nation' AND scenario = 'alt_2'"
    ).fetchone()
    assert people % 1000
    assert f"{people:,}" not in " ".join(pages_of(sample_docket / "docket.pdf")[:4])
    book = openpyxl.load_workbook(sample_docket / "docket.xlsx")
    table = next(sheet for sheet in book if sheet["A1"].value.startswith("What would change at night"))
    assert {row[0]: row[3] for row in table.values}["People who gain a local service"] == people


@pytest.mark.slow
def test_the_national_balance_flips_and_the_docket_says_where(national_run):
    """An independent calculation also has more losing than gaining with Canada and Mexico alone."""
    assert "but that turns on which stations count as interferers" in clean_cell(headline(national_run))
    assert re.search(
        r"Under Alternative 2, more gain in the base case, but more lose [^.]*Canadian and Mexican",
        Docket(national_run, Selection()).outlook.flips(),
    )


def test_a_stations_range_encloses_its_cases(printed, sample_run):
    said = printed("station", "WMIC")
    low_w, high_w = map(float, re.search(r"W \((\S+)-(\S+)\)\* under Alternative 2", said).groups())
    (gain,) = sample_run.rows("FROM night_gains WHERE call_sign = 'WMIC' AND scenario = 'alt_2'")
    assert (
        0.9 * gain["lowest_w"]
        < low_w
        <= gain["lowest_w"]
        < gain["highest_w"]
        <= high_w
        < 1.1 * gain["highest_w"]
    )
    assert "* is unsettled by which stations count as interferers" in said


def test_try_gives_the_published_range(printed, sample_run):
    (gain,) = sample_run.rows("FROM night_gains WHERE call_sign = 'WUMY' AND scenario = 'alt_2'")
    powers_w = sample_run.rows("FROM night_cases WHERE call_sign = 'WUMY' AND scenario = 'alt_2'")
    tried_w = round((gain["lowest_w"] + gain["highest_w"]) / 2)
    said = printed("try", "WUMY", "--power", tried_w, "--scenario", "alt_2")
    assert said.startswith(
        f"WUMY could run {tried_w} W at night under Alternative 2. On some readings of the rules it does not"
    )
    low_w, high_w, fits = map(
        float, re.search(r"Alternative 2 (\S+) to (\S+) W (\d) of 8 cases", said).groups()
    )
    assert (low_w, high_w) == pytest.approx((gain["lowest_w"], gain["highest_w"]), rel=0.1)
    assert 0 < fits == sum(row["permitted_w"] >= tried_w for row in powers_w) < 8


def test_an_unknown_array_is_disclosed_before_any_figure(printed):
    assert "As one tower, WMIC could stay on at night with 14 W" in printed("station", "WMIC")
    assert printed("try", "WMIC", "--scenario", "alt_1").startswith("As one tower, WMIC could run 14 W")
    assert ONE_TOWER not in printed("station", "WUMY")


def test_its_own_towers_end_the_warning(printed, tmp_path):
    (tmp_path / "mine.csv").write_text("facility_id,hours,elec_hgt_deg,rms_theoretical\n59026,D,90,200\n")
    said = printed("try", "WMIC", "--scenario", "alt_1", "--antenna", tmp_path / "mine.csv")
    assert "WMIC could run" in said
    assert ONE_TOWER not in said.split("What this rests on")[0]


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
    book = openpyxl.load_workbook(sample_docket / "docket.xlsx")
    (table,) = (sheet for sheet in book if "Stations that could raise" in sheet.title)
    counts = {row[0]: row[3] for row in table.values}
    assert counts["Stations that gain by day"] == apart[False]
    assert counts["Unknown arrays by day, as one tower"] == apart[True]


def test_an_rss_table_says_who_is_left_out_and_why(sample_run):
    (limit,) = sample_run.rows(
        "FROM night_limits WHERE (call_sign, scenario, rule) = ('WMIC', 'alt_2', 'class_a_rss')"
    )
    table = StationTables(sample_run, limit["protected_facility_id"]).rss(limit["rss_method"], "RSS")
    why_not = {row[0]: row[table.header.index("why not")] for row in table.cells}
    assert (why_not["CMDC"], why_not["KTNN"]) == ("Cuba is not counted", "its directional pattern is unknown")
    caveats = Caveats(RunWords(sample_run))
    assert NO_STATUS not in " ".join(text for _, text in caveats.in_full())
    caveats.of(table)
    assert any(NO_STATUS in text for _, text in caveats.in_full())


def test_the_treaty_limit_is_shown_even_when_it_is_not_the_tightest(sample_run):
    tables = StationTables(sample_run, 4678)
    night = tables.night()
    answer = dict(zip(night.header, night.cells[-1], strict=True))
    assert answer["domestic limit W"] < answer["treaty limit W"] <= answer["foreign Class A alone W"]
    binding, treaty = (row for row in tables.night_limits(1).source_rows if row["scenario"] == "alt_2")
    assert (binding["limit_w"], treaty["limit_w"]) == (answer["domestic limit W"], answer["treaty limit W"])
    assert treaty["skywave_curve"].startswith("Region 2")


def test_the_docket_names_the_treaty_method(sample_docket):
    assert "by the method of the Region 2 agreement" in " ".join(pages_of(sample_docket / "docket.pdf"))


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
        "FROM day_power WHERE scenario = 'alt_2' AND together_w < 0.9 * permitted_w ORDER BY call_sign",
    )
    said = printed("station", day["facility_id"])
    alone, together = re.search(r"Day power, W (.*?) if all rise at once (.*?) [A-Z]", said).groups()
    assert figures_in(alone)[-1] == pytest.approx(day["permitted_w"], rel=0.005)
    assert figures_in(together)[-1] == pytest.approx(day["together_w"], rel=0.005)


@pytest.mark.slow
def test_a_gain_in_another_case_is_reported(national_run):
    said = clean_cell(station_report(national_run, national_run.station("KFMZ"), full=False, width=80))
    (most_w,) = national_run.connection.execute(
        "SELECT max(highest_w) FROM night_gains WHERE call_sign = 'KFMZ'"
    ).fetchall()[0]
    told = re.search(
        r"no night power under any proposal, though on another reading of the rules it could run up to (\S+) W",
        said,
    )
    assert most_w <= figures_in(told[1])[0] < 1.1 * most_w
