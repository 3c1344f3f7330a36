"""What must never appear in an answer, across every station; and what must."""

import re
from collections import Counter
from itertools import pairwise

import pytest

from am_study import Run, Selection
from daytimer.cli.reports.run import headline
from daytimer.cli.reports.station import station_report
from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket
from exhibits.make import Cover, docket_document, station_document
from exhibits.render.document import Heading, Paragraph, Picture
from exhibits.render.pdf import as_pdf
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.places import town_name
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import clean_cell, figures_in, in_order, new_document, pages_of

NEVER = re.compile(
    r"\b[a-z0-9]+_[a-z0-9_]+\b|\bNone\b(?! (of|could|would))|\bnan\b|up to (1 [a-z]+\b(?<!illion)|no )|"
    r"\b(lose|gain|serve) 0 |\d,\d{3} million|\b1 (people|stations|listeners)\b|\{[{%]| [,.](\s|$)"
)
WHEN = {"night": "at night", "day": "by day", "critical_hours": "in critical hours"}


@pytest.fixture(scope="module")
def reports(national_dir):
    with Run(national_dir) as run:
        stations = run.stations("country = 'US'")
        results = Results(run, [station.facility_id for station in stations])
        return {
            s.facility_id: station_report(
                run, s, full=False, width=80, tables=StationTables(run, s.facility_id, results)
            )
            for s in stations
        }


def opening(report):
    return clean_cell(report.split("\n\n")[1])


@pytest.mark.slow
def test_every_answer_fits_and_has_nothing_that_must_never_appear(reports, national_run):
    assert len(reports) > 4300
    for station in national_run.rows("FROM stations WHERE country = 'US'"):
        lines = (report := reports[station["facility_id"]]).splitlines()
        assert len(lines) <= 32, report
        assert max(map(len, lines)) <= 80, report
        assert not NEVER.search(clean_cell(report)), report
        assert all(block.strip() for block in report.split("\n\n")), report
        assert len(station["city"] or "") < 5 or station["city"] not in lines[0], report
        assert re.search(
            rf"^[^.]*\b{re.escape(station['call_sign'])}\b", opening(report).replace("0.", "0")
        ), report


@pytest.mark.slow
def test_every_loss_is_in_its_stations_opening(reports, national_run):
    losses = national_run.rows("FROM service_losses WHERE greatest(population_lost, population_lost_0_1) > 0")
    assert len(losses) > 5000
    for loss in losses:
        report = reports[loss["facility_id"]]
        assert re.search(rf"would lose .*{WHEN[loss['period']]}", opening(report)), report
        shown = figures_in(report.split("\n\n")[2])
        for people in filter(None, (loss["population_lost"], loss["population_lost_0_1"])):
            assert any(abs(figure / people - 1) <= 0.05 for figure in shown), (loss, report)
    in_some_case = "SELECT DISTINCT facility_id, service FROM audience_cases WHERE population_lost > 0"
    for loss in national_run.rows(in_some_case):
        where = "at night" if loss["service"] == "primary" else "on its skywave"
        assert re.search(rf"loses? .*{where}", opening(reports[loss["facility_id"]])), loss
    cut_off = national_run.rows("FROM eas_stations WHERE left_without")
    assert "WTAX" in [row["call_sign"] for row in cut_off]
    assert all("its only AM Primary Entry Point" in opening(reports[row["facility_id"]]) for row in cut_off)


@pytest.mark.slow
def test_no_loss_is_shown_above_its_audience(reports):
    checked = 0
    for report in reports.values():
        for line, below in pairwise([*report.split("\n\n")[2].splitlines(), ""]):
            if whole := re.search(r"  of (\S+( million)?( \(.*?\)\*?)?)", line):
                ranges = figures_in(below[whole.start() :]) if re.search(r"  \(", below) else []
                own_range = figures_in(below[whole.start() : whole.end() + 1]) if ranges else []
                assert max(figures_in(line[whole.end() :]) + ranges) <= max(
                    figures_in(whole[1]) + own_range
                ), report
                checked += 1
    assert checked > 3000


@pytest.mark.slow
def test_each_class_is_told_about_the_changes_that_affect_it(reports, national_run):
    entry_points = {row["facility_id"] for row in national_run.rows("FROM eas_impact")}
    for station in national_run.rows(
        "FROM stations JOIN station_nif USING (facility_id) WHERE station_class IN ('A', 'C')"
    ):
        said = opening(reports[station["facility_id"]])
        if station["station_class"] == "C":
            assert "the cap for Class C" in said
            assert not station["night_w"] or f"runs {station['night_w']:,.0f} W at night" in said
        else:
            assert re.search(
                "Its night protection would .*(in favor of|no station that it now holds back)", said
            )
            assert ("It is a Primary Entry Point" in said) == (station["facility_id"] in entry_points)


@pytest.mark.slow
def test_the_nations_headline_is_one_screen(national_run):
    lines = headline(national_run, 80).splitlines()
    gain, daytimers = national_run.connection.execute(
        "SELECT count(*) FILTER (gains), count(*) FROM night_gains WHERE is_daytimer AND scenario = 'alt_2'"
    ).fetchall()[0]
    assert lines[0].startswith(
        f"{gain} of {daytimers} daytimers would gain night power under either alternative."
    )
    assert (len(lines) <= 24, max(map(len, lines)) <= 80) == (True, True)
    assert in_order(
        "\n".join(lines),
        "WMIC, as one tower",
        "WUMY",
        "All stations",
        "0.5 mV/m skywave",
        "What this rests on",
    )
    assert not NEVER.search(" ".join(lines))


@pytest.mark.slow
def test_no_states_figure_is_rounded_past_its_people(national_run):
    query = """SELECT state, any_value(population) AS people FROM net_service JOIN state_service_cases AS c USING (state)
        WHERE level = 'state' GROUP BY state HAVING max(c.lose_any_secondary) > 0.97 * people
        ORDER BY state <> 'MI', state"""
    states = national_run.rows(query)[:4]
    assert states[0]["state"] == "MI"
    for state in states:
        document = new_document(national_run)
        add_totals(document, Docket(national_run, Selection(state["state"])))
        (table,) = (block for block in document.blocks if isinstance(block, FormattedTable))
        most = max(figure for row in table.texts for cell in row[1:] for figure in figures_in(cell))
        assert 0.9 * state["people"] < most <= state["people"]


def assert_is_plain(document, tmp_path, has_figure_first=True):
    """Check a document's wording, and return the text of its first page."""
    blocks = document.blocks[: document.blocks.index(Heading("Data and reproduction"))]
    said = []
    for block, after in pairwise([*blocks, Heading("")]):
        if isinstance(block, FormattedTable):
            assert any(isinstance(cell, str) or cell for row in block.sheet.cells for cell in row[1:]), (
                block.title
            )
            said += [
                block.title,
                block.note,
                *block.sheet.header,
                *(text for row in block.texts for text in row),
            ]
        elif isinstance(block, Picture):
            assert re.search("night|by day", block.title), block.title
            assert re.search("watts|mV/m|[Pp]er cent|points|People|Stations|meters", block.title), block.title
            assert b"Source: daytimer" in block.svg
            said += [block.title, block.caption]
        else:
            assert not (
                isinstance(block, Heading) and isinstance(after, Heading) and after.level <= block.level
            ), block
            said.append(block.text)
    assert [
        text for text in said if NEVER.search(text) or re.search("`|daytimer (run|refresh|try|sql)", text)
    ] == []
    sentences = Counter(each for text in said for each in text.split(". ") if len(each) > 90)
    assert [each for each, times in sentences.items() if times > 1 and "km away" not in each] == []
    caveats = [block.lead for block in blocks if isinstance(block, Paragraph) and block.lead.startswith("[")]
    assert caveats == [f"[{number}]" for number in range(1, len(caveats) + 1)] != []
    (path := tmp_path / "exhibit.pdf").write_bytes(as_pdf(document))
    first = pages_of(path)[0]
    assert "Figure 1:" in first or not has_figure_first
    return first


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call_sign", "said"),
    [
        ("WUMY", "WUMY could stay on at night with 35 W under Alternative 1"),
        ("KGB", "KGB would lose 350,000 people"),
        ("KDKA", "510,000 by day"),
        ("WTAX", "its only AM Primary Entry Point"),
        ("WWRU", "set by its expanded-band allotment"),
        ("KFQD", "an Alaskan Class A"),
    ],
)
def test_each_kind_of_station_has_a_plain_exhibit(national_run, tmp_path, call_sign, said, undrawn):
    document = station_document(national_run, national_run.station(call_sign), Cover())
    assert said in assert_is_plain(document, tmp_path)


def test_the_dockets_summary_is_the_answer_a_table_and_a_chart(sample_run, tmp_path, undrawn):
    document = docket_document(sample_run, Selection(), Cover())
    document.blocks = document.blocks[document.blocks.index(Heading("The answer")) :]
    first = document.blocks[: document.blocks.index(Heading("What this rests on"))]
    assert [type(block) for block in first if not isinstance(block, Paragraph)] == [
        Heading,
        FormattedTable,
        Picture,
    ]
    assert "daytimers would gain night power" in assert_is_plain(document, tmp_path)


@pytest.mark.parametrize(
    ("listed", "written"),
    [
        ("MCKEESPORT", "McKeesport"),
        ("COEUR D'ALENE", "Coeur d'Alene"),
        ("FOND DU LAC", "Fond du Lac"),
        ("O'NEILL", "O'Neill"),
        ("WINSTON-SALEM", "Winston-Salem"),
        ("ST. MARY'S", "St. Mary's"),
        ("DeKalb", "DeKalb"),
    ],
)
def test_a_town_is_not_in_capitals(listed, written):
    assert town_name(listed) == written
