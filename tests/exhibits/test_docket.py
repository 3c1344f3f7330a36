"""The docket exhibit's answers, read back and compared with the analyst's views."""

import re
import shutil
from contextlib import chdir
from importlib.resources import files
from pathlib import Path

import duckdb
import pytest
from polars.testing import assert_frame_equal

from am_study import InputError, Run, Selection
from am_study.run.open_data import PublicationTerms, host_tables, hosted_query
from exhibits.cover import Cover
from exhibits.docket.exhibit import questions_of
from exhibits.docket.view import Docket
from exhibits.figures.drawing import Figure
from exhibits.make import docket_document
from exhibits.render.document import Heading, Paragraph, Picture
from exhibits.render.numbering import numbered
from exhibits.statement import Statement
from exhibits.text.paragraphs import use_wording
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import figures_in, in_order
from warehouse.queries import named_queries

OPTIONS = """FROM answers.options JOIN scenario_options USING (period, option)
    WHERE period = 'night' AND case_name = ? AND scenario <> 'current' ORDER BY scenario"""
OLD_DIALECT = re.compile(
    r"\breadings?\b|as one tower|gainer|(a|primary) local service|The answer|\d\*|\d \(\d[\d.]*-"
)


class Exhibit:
    """The blocks that precede the appendix on method, with blank figures."""

    def __init__(self, run, selection=None, cover=None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("exhibits.render.document.titled_files", lambda *_: (b"", b""))
            for module in ("figures", "other_services"):
                patch.setattr(f"exhibits.docket.{module}.point_map", lambda *_: Figure())
            self.document = docket_document(run, selection or Selection(), cover or Cover())
        blocks = numbered(self.document.blocks)
        self.blocks = blocks[: blocks.index(Heading("Appendix: method"))]
        self.text = " ".join(block.text for block in self.blocks if isinstance(block, Heading | Paragraph))
        self.tables = [block for block in self.blocks if isinstance(block, FormattedTable)]

    def table(self, words):
        return next(table for table in [*self.tables, *self.document.more_tables] if words in table.title)

    def answer(self, words):
        """Return the first paragraph under a heading."""
        return next(
            self.blocks[index + 1].text
            for index, block in enumerate(self.blocks)
            if isinstance(block, Heading) and words in block.text
        )


def quoted(text):
    """Return a sentence's figures, without the numbers of the alternatives or the grades of reception."""
    return figures_in(re.sub(r"Alternative \d|\d+ dB", "", text))


@pytest.fixture(scope="module")
def nation(national_dir):
    with Run(national_dir) as run:
        return Exhibit(run)


def test_the_answers_quote_the_national_totals(nation, national_run):
    alternatives = national_run.rows(OPTIONS, "base")[:2]
    for heading, column in (
        ("could the daytimers use", "median_daytimer_w"),
        ("each class could increase", "stations_gaining"),
        ("would gain primary service at night", "people_gaining"),
        ("would lose primary service at night", "people_losing"),
    ):
        expected = [row[column] for row in alternatives]
        assert quoted(nation.answer(heading))[:2] == pytest.approx(expected, rel=0.05), heading


def test_the_skywave_loss_leads_with_known_antennas_and_equals_the_comparisons(nation, national_run):
    alternatives = national_run.rows(OPTIONS, "base")[:2]
    known = [row["known_antennas_skywave_lost"] for row in alternatives]
    single_tower = [
        row["skywave_listeners_lost"] - row["known_antennas_skywave_lost"] for row in alternatives
    ]
    _, *stated = quoted(nation.answer("lose Class A skywave"))
    assert stated == pytest.approx([*known, *single_tower], rel=0.05)
    row = next(row for row in nation.table("The options at night").texts if row[0].startswith("Skywave"))
    assert figures_in(f"{row[2]} {row[4]}") == stated[:2]


def after(text, words):
    """Return the figures from some words to the end of the text."""
    return quoted(text[text.index(words) :])


def test_the_summary_states_the_losses_and_what_they_depend_on(nation, national_run):
    summary = nation.text.split("The options compared")[0]
    base, domestic = (national_run.rows(OPTIONS, case)[:2] for case in ("base", "domestic"))
    known = [row["known_antennas_skywave_lost"] for row in (*base, *domestic)]
    single_tower = [row["skywave_listeners_lost"] - row["known_antennas_skywave_lost"] for row in base]
    changes = national_run.rows("""SELECT count(*) FILTER (loses_alerts_at_14_db) AS alerts,
            sum(people_lost) FILTER (NOT antenna_known) AS lost, count(*) FILTER (NOT antenna_known) AS single_towers
        FROM answers.station_changes WHERE period = 'night' GROUP BY scenario ORDER BY scenario""")[:2]
    totals = {
        row["option"]: [row["people_gaining"], row["people_losing"]]
        for row in national_run.rows("FROM answers.options WHERE is_primary_case")
    }
    for words, expected in {
        "That applies at night": [changes[0]["single_towers"]],
        "single tower account for": [row["lost"] for row in changes],
        "Class A stations with known antennas would lose": [*known[:2], *single_tower, *known[2:]],
        "With the RSS rollback, ": [row["alerts"] for row in changes],
        "Counting both groups": totals["table_change"],
        "the two daytime changes would give": totals["current_with_both_changes"],
        "the nighttime count reaches": [domestic[1]["only_service_lost"]],
    }.items():
        assert after(summary, words)[: len(expected)] == pytest.approx(expected, rel=0.05), words
    assert in_order(summary, "include no tower data", "said to have known antennas", "except those in Cuba")
    assert "all-or-nothing test of skywave service, and rest wholly on 4 stations" in summary
    assert not re.search(r"(?<!notice )¶", summary)


def test_counts_that_look_alike_are_reconciled(nation, national_run):
    (treaty,) = national_run.rows("""SELECT count(*) FILTER (treaty_may_bind) AS limited, count(*) AS keeping
        FROM critical_hours ANTI JOIN (FROM unknown_arrays WHERE period = 'critical_hours') USING (facility_id)
        WHERE scenario = 'alt_1' AND licensed_w < licensed_day_w AND permitted_w >= licensed_day_w""")
    assert after(nation.text, "That count includes")[:2] == list(treaty.values())
    entry_points, studied = after(nation.text, "These counts leave out the")[:2]
    assert f"of the {studied - entry_points:,.0f} stations have a usable signal" in nation.text
    listed = nation.table("Each station that could no longer").sheet.cells
    assert sum(after(nation.text, "The list of stations that could")[:2]) == len(listed)


def test_an_unranked_leader_is_named_with_its_rss_method(nation, national_run):
    query = "FROM answers.options WHERE is_primary_case AND option = 'fnprm_2015_without_rollback'"
    assert national_run.rows(query)[0]["people_losing"] == 0
    words = (
        "The 2015 proposal without the RSS rollback would lead on people who lose primary service, with none"
    )
    assert words in nation.table("The options at night").note


def test_the_rules_count_is_only_in_its_appendix(nation, national_run):
    query = """SELECT scenario, sum(population_before - population_after) AS lost FROM class_a_impact
        WHERE service = 'secondary' AND exclusion_pct = 50 AND scenario <> 'current' GROUP BY ALL ORDER BY ALL"""
    (row,) = nation.table("all-or-nothing").sheet.cells
    assert row == [
        "Listeners lost, modeled as a single tower",
        *(each["lost"] for each in national_run.rows(query)),
    ]
    body, appendix = nation.text.split("Appendix: skywave service by the rules' test")
    assert "22 million" not in body
    query = """SELECT count(*) AS stations FROM audience_cases
        WHERE scenario = 'current' AND service = 'secondary' AND population_before > 0 GROUP BY case_name"""
    serving = [row["stations"] for row in national_run.rows(query)]
    assert after(appendix, "That number depends")[:2] == [max(serving), min(serving)]
    assert "KFBK, WCKY, WFME and WLAC" in appendix


def test_the_stations_that_lose_alerts_are_counted_and_listed(nation, national_run):
    query = """SELECT count(*) FILTER (loses_alerts_at_14_db) AS usable, count(*) FILTER (loses_alerts_at_20_db) AS clear
        FROM answers.station_changes GROUP BY scenario ORDER BY scenario"""
    counts = national_run.rows(query)
    usable, known, single_tower, clear, *_ = nation.table("could no longer monitor any").sheet.cells
    assert usable[1:] == [row["usable"] for row in counts]
    assert clear[1:] == [row["clear"] for row in counts]
    assert usable[1:] == [a + b for a, b in zip(known[1:], single_tower[1:], strict=True)]
    listed = nation.table("Each station that could no longer").sheet.cells
    assert sum("Alt. 2" in row[-2] for row in listed) == counts[1]["usable"]


@pytest.mark.parametrize(
    ("title", "view", "column"),
    [
        (
            "gain the most groundwave",
            "(FROM answers.station_changes WHERE period = 'night')",
            "people_gained",
        ),
        ("lose the most groundwave", "(FROM answers.station_changes WHERE period = 'night')", "people_lost"),
        ("lose the most skywave", "answers.station_changes", "skywave_listeners_lost"),
        ("lose the most monitoring", "answers.alert_reach", "monitors_lost_at_14_db"),
    ],
)
def test_each_list_has_the_largest_changes_among_known_antennas(nation, national_run, title, view, column):
    query = f"""SELECT call_sign, {column} AS figure FROM {view} WHERE scenario = 'alt_2' AND antenna_known
        ORDER BY figure DESC NULLS LAST LIMIT 10"""
    table = nation.table(title).sheet
    position = next(index for index, heading in enumerate(table.header) if "Alt. 2" in heading)
    expected = [(row["call_sign"], row["figure"]) for row in national_run.rows(query)]
    assert [(row[0], row[position]) for row in table.cells] == expected


def test_the_sensitivity_table_has_every_case(nation, national_run):
    columns = (
        "daytimers_gaining",
        "median_daytimer_w",
        "stations_gaining",
        "people_gaining",
        "people_losing",
    )
    expected = [
        [row[column] for column in (*columns, "known_antennas_skywave_lost")]
        for case in national_run.cases
        for row in national_run.rows(OPTIONS, case.name)
    ]
    shown = [row[2:8] for row in nation.table("in each case").sheet.cells]
    assert sorted(shown) == sorted(expected)
    assert (
        "Under Alternative 1, the net gain in primary service at night becomes a net loss if no foreign"
        in nation.text
    )


def test_a_channels_summary_divides_its_stations_listeners_by_antenna(national_run):
    query = """SELECT antenna_known, list(gained ORDER BY scenario) AS gained FROM (
            SELECT antenna_known, scenario, sum(people_gained) AS gained FROM answers.station_changes
            WHERE period = 'night' AND frequency_khz = 1530 GROUP BY ALL
        ) GROUP BY ALL ORDER BY antenna_known DESC"""
    exhibit = Exhibit(national_run, Selection(frequency_khz=1530))
    rows = exhibit.table("What would change at night").sheet.cells
    assert [row[1:] for row in rows[3:5]] == [row["gained"] for row in national_run.rows(query)]
    assert rows[-1][0] == "Skywave listeners lost, modeled as a single tower"
    flags = [row[3] for row in exhibit.table("Stations that would gain nighttime power").sheet.cells]
    assert flags == sorted(flags) != ["no"] * len(flags)


@pytest.mark.parametrize("selection", [Selection("MI"), Selection("GU"), Selection(licensee="Magnum")])
def test_every_section_has_something_to_say_in_plain_words(national_run, selection):
    exhibit = Exhibit(national_run, selection)
    assert exhibit.blocks[0] == Heading("Summary")
    assert in_order(
        exhibit.text, "Stations that would gain power", "Emergency alerts", "Assumptions and limitations"
    )
    captions = [block.caption for block in exhibit.blocks if isinstance(block, Picture)]
    assert all(caption and not caption.startswith("Of ") for caption in captions)
    assert not OLD_DIALECT.search(
        " ".join([exhibit.text, *captions, *(table.note for table in exhibit.tables)])
    )
    assert not re.search(r"\b0 (people|listeners|stations)|\bis none\b", exhibit.text)
    for table in exhibit.tables:
        assert any(cell for row in table.sheet.cells for cell in row[1:]), table.title


def test_a_users_scenario_follows_the_alternatives(sample_dir, tmp_path):
    """The scenario is the 2015 proposal under an invented name."""
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
        query = """SELECT table_name FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)
            WHERE column_name = 'scenario'"""
        for (table,) in connection.execute(query).fetchall():
            connection.execute(f"UPDATE {table} SET scenario = 'mine' WHERE scenario = 'fnprm_2015'")
        connection.execute("""UPDATE scenarios SET title = 'My plan', settings = replace(settings, 'fnprm_2015', 'mine')
            WHERE scenario = 'mine'""")
    with Run(tmp_path) as run:
        exhibit = Exhibit(run)
    assert exhibit.table("by class").sheet.header[1:] == ("Alternative 1", "Alternative 2", "My plan")
    assert "Under My plan, no stations would" in exhibit.answer("each class could increase")
    assert "The appendix on method describes My plan." in exhibit.text


def test_the_built_in_wording_also_works_as_a_filers_own(sample_run):
    text = (files("exhibits") / "paragraphs" / "docket.txt").read_text(encoding="utf-8")
    with use_wording("mine.txt", text):
        reworded = Exhibit(sample_run)
    assert reworded.text == Exhibit(sample_run).text


def test_a_licensees_exhibit_carries_notes_on_its_own_stations(national_run):
    selection = Selection(licensee="Magnum")
    call = Docket(national_run, selection).stations[0].call_sign
    exhibit = Exhibit(national_run, selection, Cover(statement=Statement(notes={call: "An invented note."})))
    assert exhibit.answer(call).endswith("An invented note.")
    with pytest.raises(InputError, match="WSM"):
        Exhibit(national_run, selection, Cover(statement=Statement(notes={"WSM": "An invented note."})))


def test_the_queries_behind_the_answers_run_on_the_hosted_files(sample_run, tmp_path):
    hosted = host_tables(sample_run, tmp_path, PublicationTerms(), set())
    names = {name for question in questions_of(Docket(sample_run, Selection())) for name in question.queries}
    assert {"stations_by_proposal", "changes_by_station"} <= names
    for name in names | {"alert_reliability_by_case"}:
        with chdir(tmp_path), duckdb.connect() as connection:
            result = connection.sql(hosted_query(sample_run.connection, name, hosted).script).pl()
        expected = sample_run.frame(named_queries()[name].sql)
        assert_frame_equal(result, expected, check_row_order=False, check_dtypes=False)


def test_the_readmes_table_is_the_warehouses(national_run):
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    _, _, *lines = (line for line in readme.splitlines() if line.startswith("|"))
    options = national_run.rows(OPTIONS, "base")
    columns = ("daytimers_gaining", "people_gaining", "people_losing", "known_antennas_skywave_lost")
    expected = [[row[column] for row in options] for column in columns]
    expected.append([row["skywave_listeners_lost"] - row["known_antennas_skywave_lost"] for row in options])
    for line, figures in zip(lines, expected, strict=True):
        assert figures_in(line) == pytest.approx(figures, rel=0.05)
