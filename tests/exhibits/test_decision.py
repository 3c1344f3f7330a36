"""The decision page of the docket exhibit and of the site, read back and compared with the warehouse."""

import html
import re
import shutil

import docx
import duckdb
import openpyxl
import pytest

from am_study import Run, Selection
from am_study.run.open_data import PublicationTerms
from exhibits.decision.findings import main_findings
from exhibits.decision.page import add_decision
from exhibits.decision.without_radio import without_radio_sheet
from exhibits.make import docket_exhibit
from exhibits.site.decision import write_decision
from exhibits.site.pages import Pages
from exhibits.text.run_words import RunWords
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import figures_in, in_order, new_document, pages_of
from warehouse.queries import named_queries

pytestmark = pytest.mark.usefixtures("undrawn")

COLUMNS = {
    "night": [f"alt_{n}_{word}_rollback" for n in (1, 2) for word in ("without", "with")] + ["rollback_only"],
    "day": ["class_a_change", "table_change", "both_changes"],
    "critical_hours": [f"{rule}_with_both_changes" for rule in ("alt_1", "alt_2", "current")],
}
LOSING = "People who lose primary service"


@pytest.mark.slow
def test_a_states_exhibit_opens_with_the_decision_in_every_format(national_run, tmp_path):
    pdf, word, workbook, *_ = docket_exhibit(national_run, tmp_path, Selection("TN"))
    text = " ".join(pages_of(pdf))
    assert in_order(
        text,
        "statutory authority",
        "actual listenership",
        "A daytimer is counted",
        "The sections that follow",
    )
    (on_contour,) = national_run.rows(
        """FROM option_totals JOIN scenario_options USING (period, option)
        WHERE state = 'TN' AND scenario = 'alt_2' AND period = 'night' AND case_name = 'class_a_on_contour'"""
    )
    assert figures_in(text.split("can be read to require,")[1])[:2] == pytest.approx(
        [on_contour["people_gaining"], on_contour["people_losing"]], rel=0.05
    )
    printed = [part for part in text.split(LOSING)[1:] if part.lstrip()[0].isdigit()]
    word_tables = [
        table
        for table in docx.Document(word).tables
        if any(row.cells[0].text.strip() == LOSING for row in table.rows)
    ]
    sheets = [
        sheet
        for sheet in openpyxl.load_workbook(workbook).worksheets
        if any(row[0] == LOSING for row in sheet.values)
    ]
    for index, (period, options) in enumerate(COLUMNS.items()):
        query = "FROM option_totals WHERE state = 'TN' AND case_name = 'base' AND period = ?"
        losing = {row["option"]: row["people_losing"] for row in national_run.rows(query, period)}
        expected = [losing[option] for option in options]
        count = len(options)
        assert [list(row[1 : count + 1]) for row in sheets[index].values if row[0] == LOSING] == [expected]
        (row,) = (row for row in word_tables[index].rows if row.cells[0].text.strip() == LOSING)
        in_word = figures_in(" ".join(cell.text for cell in row.cells[1 : count + 1]))
        assert in_word == pytest.approx(expected, rel=0.05)
        assert figures_in(printed[index])[:count] == in_word


@pytest.fixture
def national_tables(national_run):
    add_decision(document := new_document(national_run), national_run.scores(), "")
    return [block for block in document.blocks if isinstance(block, FormattedTable)]


def test_the_national_tables_name_each_leader_and_have_no_empty_row(national_run, national_tables):
    without_table = [f"{rule}_with_class_a_change" for rule in ("alt_1", "alt_2", "current")]
    stored = {
        (row["period"], row["option"]): row
        for row in national_run.rows(named_queries()["options_compared"].sql)
    }
    for table, (period, options) in zip(
        national_tables[:-2], [*COLUMNS.items(), ("critical_hours", without_table)], strict=True
    ):
        rows = {row[0]: row[1:] for row in table.sheet.cells}
        assert all(any(row[1 : len(options) + 1]) for row in table.sheet.cells)
        expected = [stored[period, option]["people_losing"] for option in options]
        assert rows[LOSING][: len(options)] == expected
        fewest, second, *_ = sorted(expected[:2] if period == "critical_hours" else expected)
        leader = table.sheet.header[1 + expected.index(fewest)]
        assert rows[LOSING][len(options) :][:2] == [leader, second - fewest]
        gaining = [stored[period, option]["people_gaining"] for option in options]
        assert rows["Net gain in people"][: len(options)] == [
            a - b for a, b in zip(gaining, expected, strict=True)
        ]
        assert ("Leads or ties in all 8 cases" in table.sheet.header) == (period == "night")
    night = {row[0]: row[6:] for row in national_tables[0].texts}
    assert night["as second AM or FM service"][:2] == ["About equal: Alt. 1 and Alt. 2 with rollback", "-"]
    assert (night["Daytimers that gain and reach their community"][2], night["Net gain in people"][2]) == (
        "not tested",
        "no",
    )


def test_each_package_has_its_options_figures(national_run, national_tables):
    query = "FROM option_totals WHERE level = 'nation' AND case_name = 'base'"
    losing = {row["option"]: row["people_losing"] for row in national_run.rows(query)}
    packages = national_tables[-2].sheet
    rows = {row[0]: row[1:] for row in packages.cells}
    assert packages.header[3] == "Alt. 1 at night, Alt. 2 in critical hours"
    assert rows[f"{LOSING} at night"] == [losing[f"alt_{n}_with_rollback"] for n in (1, 2, 1, 2)]
    assert rows[f"{LOSING} by day"] == [losing["both_changes"]] * 4
    assert rows[f"{LOSING} in critical hours"] == [losing[f"alt_{n}_with_both_changes"] for n in (1, 2, 2, 1)]


@pytest.mark.parametrize("state", [None, "MI"])
def test_the_people_left_without_radio_are_the_warehouses(national_run, state):
    sheet = without_radio_sheet(national_run.scores(Selection(state)), RunWords(national_run))
    query = """FROM aural_totals WHERE level <> 'county' AND state IS NOT DISTINCT FROM ? AND case_name = 'base'
        AND scenario <> 'current' AND period = ? ORDER BY fm_radius_pct DESC, scenario"""
    periods = ("night", "day", "critical_hours")
    rows = [("lose_only_service", each) for each in periods] + [("lose_last_skywave", "night")]
    rows += [("become_underserved", each) for each in periods]
    expected = [[row[column] for row in national_run.rows(query, state, period)] for column, period in rows]
    assert [row[1:] for row in sheet.cells] == expected


def test_each_result_on_the_site_is_the_warehouses(national_run, tmp_path):
    (tmp_path / "assets").mkdir()
    write_decision(Pages(tmp_path, national_run, (), PublicationTerms()), national_run)
    page = html.unescape((tmp_path / "decision.html").read_text("utf-8"))
    results = dict(re.findall(r'data-controls="([^"]*)" data-summary="([^"]*)"', page))
    stored = national_run.rows(named_queries()["options_compared"].sql)
    assert len(results) == len(stored) == 32
    for row in stored:
        rollback, class_a, table = (
            "yes" if row[name] else "" for name in ("rss_rollback", "day_class_a_change", "day_table_change")
        )
        controls = {
            "night": f"night={row['class_a_rule']}&rollback={rollback}",
            "day": f"class_a={class_a}&table={table}",
            "critical_hours": f"class_a={class_a}&table={table}&critical={row['class_a_rule']}",
        }
        stations = row["stations_gaining" if row["period"] == "night" else "known_antennas_gaining"]
        expected = [figure for figure in (stations, row["people_gaining"], row["people_losing"]) if figure]
        shown = figures_in(results[controls[row["period"]]])
        assert shown[:1] == expected[:1]
        assert shown == pytest.approx(expected, rel=0.05)


def test_the_findings_follow_the_data(small_dir, tmp_path):
    """With invented results that reverse the real ones, the findings reverse too."""
    with duckdb.connect(shutil.copy(small_dir / "daytimer.duckdb", tmp_path)) as connection:
        connection.execute("""
            UPDATE option_totals SET people_losing = if((period = 'night') = (option LIKE 'alt_1%'), 900, 20)
                WHERE option LIKE 'alt_%';
            UPDATE option_totals SET people_gaining = if(case_name = 'domestic', 5000, 100) WHERE option LIKE 'alt_1%';
            UPDATE option_totals SET people_gaining = 60, people_losing = 0
                WHERE period = 'night' AND option NOT LIKE 'alt_1%' AND option <> 'current';
            UPDATE option_totals SET people_gaining = 0, people_losing = 0 WHERE option LIKE 'current_with%';
            UPDATE option_stations SET gains = option = 'class_a_change' WHERE period = 'day';
            UPDATE option_stations SET gains = false WHERE option LIKE '%without_rollback';
            UPDATE option_stations SET presunrise_months_cut = 0""")
    with Run(tmp_path) as run:
        text = " ".join(" ".join(finding) for finding in main_findings(run.scores()))
    assert in_order(
        text,
        "would gain nighttime power, but only with the RSS rollback.",
        "turns from a net loss of 800 people at night to a net gain of 4,100.",
        "Most of the daytime gains come from the Class A change",
        "The results in critical hours include the effect of the new overlap table.",
        "Without the table, Alternative 1 is a net gain: 100 would gain and 20 would lose.",
        "Fewer people lose primary service under Alternative 2 at night, and under Alternative 1 in critical hours.",
    )
    assert "presunrise" not in text
