"""Reports and exhibits are in plain words, with no internal names, unfilled templates or impossible figures."""

import re
from itertools import chain, pairwise

import pytest

from am_study import Run, Selection
from daytimer.cli.reports.station import station_report
from exhibits.class_a.document import class_a_document
from exhibits.engineering.document import station_document
from exhibits.make import Cover, docket_document
from exhibits.render.document import Heading, Picture
from exhibits.render.numbering import numbered
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.places import town_name
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import clean_cell, figures_in

NEVER = re.compile(
    r"\b[a-z0-9]+_[a-z0-9_]+\b|\bNone\b(?! (of|could|would))|\bnan\b|up to (1 [a-z]+\b(?<!illion)|no )|"
    r"\b(lose|gain|serve) 0 |\d,\d{3} million|\b1 (people|stations|listeners)\b|\{[{%]| [,.](\s|$)"
)
COMMAND = re.compile("`|daytimer (run|refresh|try|sql)")


@pytest.fixture(scope="module")
def reports(small_dir):
    """Each US station of the sample, with what `daytimer station` prints for it."""
    with Run(small_dir) as run:
        stations = run.stations("country = 'US'")
        results = Results(run, [station.facility_id for station in stations])
        tables = [StationTables(run, station.facility_id, results) for station in stations]
        return [
            (station, station_report(run, station, full=False, width=80, tables=own_tables))
            for station, own_tables in zip(stations, tables, strict=True)
        ]


def test_every_report_fits_and_opens_with_its_station(reports):
    assert len(reports) > 50
    for station, report in reports:
        lines = report.splitlines()
        assert len(lines) <= 48, report
        assert max(map(len, lines)) <= 80, report
        assert not NEVER.search(clean_cell(report)), report
        heading, opening, *_ = blocks = report.split("\n\n")
        assert all(block.strip() for block in blocks), report
        assert station.city.upper() not in heading, report
        assert re.match(rf"[^.]*\b{station.call_sign}\b", clean_cell(opening)), report


def test_no_loss_is_shown_above_its_audience(reports):
    checked = 0
    for _, report in reports:
        for line, below in pairwise(report.splitlines()):
            if line.startswith(("People served", "Skywave listeners")):
                assert max(figures_in(below)) <= figures_in(line)[0], report
                checked += 1
    assert checked > 10


def test_a_class_a_station_is_told_whether_it_is_an_entry_point(reports, sample_run):
    entry_points = {row["facility_id"] for row in sample_run.rows("FROM eas_impact")}
    class_a = [(station, report) for station, report in reports if station.station_class == "A"]
    assert {station.facility_id in entry_points for station, _ in class_a} == {True, False}
    for station, report in class_a:
        verb = "is" if station.facility_id in entry_points else "is not"
        assert f"{station.call_sign} {verb} a Primary Entry Point" in clean_cell(report)


def assert_is_plain(document):
    """Check a document's wording up to the appendix on reproducing it, and return that text."""
    blocks = numbered(document.blocks)
    blocks = blocks[: blocks.index(Heading("Appendix: data and reproduction"))]
    texts, prose = [], []
    for block, following in pairwise([*blocks, Heading("")]):
        if isinstance(block, FormattedTable):
            assert any(cell for row in block.sheet.cells for cell in row[1:]), block.title
            texts += [block.title, block.note, *block.sheet.header, *chain.from_iterable(block.texts)]
        elif isinstance(block, Picture):
            assert b"Source: daytimer" in block.svg
            texts += [block.title, block.caption]
        elif isinstance(block, Heading):
            assert not (isinstance(following, Heading) and following.level <= block.level), block
            texts.append(block.text)
        else:
            prose.append(block.text)
    texts += prose
    assert [text for text in texts if NEVER.search(text) or COMMAND.search(text)] == []
    limitations = document.caveats.in_full()
    assert [prose.count(text) for text in limitations] == [1] * len(limitations) != []
    return " ".join(texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call_sign", "phrase"),
    [
        ("KGB", "would lose primary (groundwave) service to about 350,000 people at night"),
        ("KDKA", "510,000 by day"),
        ("KFQD", "0.1 mV/m 50% skywave contour"),
    ],
)
def test_each_kind_of_station_has_a_plain_exhibit(national_run, call_sign, phrase, undrawn):
    station = national_run.station(call_sign)
    build = class_a_document if station.station_class == "A" else station_document
    assert phrase in assert_is_plain(build(national_run, station, Cover()))


@pytest.mark.slow
def test_an_engineering_statement_reports_the_loss_of_emergency_alerts(national_run, undrawn):
    query = """SELECT facility_id FROM answers.station_changes
        WHERE scenario = 'alt_2' AND loses_alerts_at_14_db AND station_class = 'C' ORDER BY facility_id"""
    station = national_run.station(national_run.rows(query)[0]["facility_id"])
    text = assert_is_plain(station_document(national_run, station, Cover(), "alt_2"))
    assert re.search(r"\(14 dB\)[^.]*\. Under Alternative 2, it could not monitor any AM entry point", text)


def test_the_docket_exhibit_is_plain(sample_run, undrawn):
    assert "would gain nighttime power" in assert_is_plain(docket_document(sample_run, Selection(), Cover()))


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
