"""Reads the exhibit for several stations back, and compares its figures with the warehouse."""

import re

import pytest

from am_study import Selection, WarehouseError
from exhibits.cover import Cover
from exhibits.make import group_document
from exhibits.render.document import Heading, Paragraph, Picture
from exhibits.render.numbering import numbered
from exhibits.statement import Statement
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import figures_in

pytestmark = pytest.mark.usefixtures("undrawn")
MICHIGAN = "FROM answers.station_changes WHERE state = 'MI' AND scenario = 'alt_2'"


class Exhibit:
    """An exhibit's blocks, up to the appendix on method."""

    def __init__(self, run, scope, scenario=None, cover=None):
        self.document = group_document(run, scope, cover or Cover(filer="Example Filer"), scenario)
        blocks = numbered(self.document.blocks)
        self.blocks = blocks[: blocks.index(Heading("Appendix: method"))]
        self.paragraphs = [block.text for block in self.blocks if isinstance(block, Paragraph)]
        self.text = " ".join(self.paragraphs)
        self.tables = [block for block in self.blocks if isinstance(block, FormattedTable)]
        assert "not part of this filing" not in self.text
        assert not re.search(r"\b0 (listeners|people|stations)", self.text)
        for table in self.tables:
            assert all(set(column) - {"none", "0", "-", ""} for column in zip(*table.texts, strict=True))

    def rows(self, words):
        table = next(table for table in self.tables if words in table.title)
        return [dict(zip(table.sheet.header, row, strict=True)) for row in table.sheet.cells]

    def figures_after(self, words):
        return figures_in(self.text.split(words, 1)[1].split(". ")[0])


def about(*values):
    """Allow for rounding to two significant digits."""
    return pytest.approx(list(values), rel=0.05)


def selection(run, *call_signs):
    return Selection(facility_ids=tuple(run.station(call).facility_id for call in call_signs))


def test_a_state_leads_with_known_daytimers_and_keeps_its_residents_apart(national_run):
    exhibit = Exhibit(national_run, Selection(state="MI"))
    daytimers = national_run.rows(
        f"{MICHIGAN} AND period = 'night' AND gains AND is_daytimer ORDER BY NOT antenna_known, people_gained DESC"
    )
    known = [row for row in daytimers if row["antenna_known"]]
    assert max(daytimers, key=lambda row: row["people_gained"]) not in known
    assert "prepared for Example Filer" in exhibit.paragraphs[0]
    lead = exhibit.blocks[2].lead
    assert figures_in(lead)[1:] == about(len(known), sum(row["people_gained"] for row in known))
    assert re.findall(r"\b[KW][A-Z]{2,3}\b", exhibit.paragraphs[1]) == [known[0]["call_sign"]]
    assert [
        (row["Station"], row["New power (W)"], row["Listeners gained"], not row["Modeled as a single tower"])
        for row in exhibit.rows("Daytimers that could operate")
    ] == [
        (row["call_sign"], row["allowed_w"], row["people_gained"], row["antenna_known"]) for row in daytimers
    ]

    compared = exhibit.rows("under each proposal")
    labels = [row["Total for these stations"] for row in compared]
    for label, period, column in (
        ("Listeners gained at night", "night", "people_gained"),
        ("Listeners lost by day", "day", "people_lost"),
    ):
        query = f"SELECT sum({column}) AS n {MICHIGAN} AND period = ? GROUP BY antenna_known ORDER BY NOT antenna_known"
        shown = [row["Alternative 2"] for row in compared[labels.index(label) :][:2]]
        assert shown == [row["n"] for row in national_run.rows(query, period)]

    (by_table,) = national_run.rows(
        f"SELECT sum(people_gained) AS n {MICHIGAN.replace('alt_2', 'fnprm_2015')} AND period = 'day' AND antenna_known"
    )
    assert exhibit.figures_after("no change to the Class A contour,") == about(by_table["n"])
    assert "It tends to overstate" in exhibit.text

    counties = national_run.rows(
        """SELECT sum(people_gaining) AS gain, sum(people_losing) AS loss FROM answers.county_changes
        WHERE state = 'MI' AND scenario = 'alt_2' GROUP BY period ORDER BY period DESC"""
    )
    residents = [count for row in counties for count in row.values()]
    assert [row["Alternative 2"] for row in exhibit.rows("Residents of Michigan")] == residents
    gain, _, loss = exhibit.figures_after("each resident once,")
    assert [gain, loss] == about(*residents[:2])

    (domestic,) = national_run.rows(
        """SELECT people_losing - people_gaining AS net FROM option_totals JOIN scenario_options USING (period, option)
        WHERE state = 'MI' AND scenario = 'alt_2' AND period = 'night' AND case_name = 'domestic'"""
    )
    assert exhibit.figures_after("The net gain for the residents")[:2] == about(gain - loss, domestic["net"])
    assert re.search(r"net loss of [\d.]+ million if no foreign station counts", exhibit.text)

    listed = {row["Station"]: row for row in exhibit.rows("listeners gained and lost")}
    by_day = national_run.rows(f"{MICHIGAN} AND period = 'day'")
    assert {call: (row["Gained by day"], row["Lost by day"]) for call, row in listed.items()} == {
        row["call_sign"]: (row["people_gained"], row["people_lost"]) for row in by_day
    }
    losses = exhibit.rows("would lose primary service by day")
    order = [(row["Modeled as a single tower"], -row["Listeners lost"]) for row in losses]
    assert order == sorted(order)


def test_an_owner_leads_with_a_known_antenna_under_the_chosen_proposal(national_run):
    exhibit = Exhibit(national_run, Selection(licensee="magnum"), "alt_2")
    known, other = (
        national_run.rows(
            """FROM answers.station_changes WHERE facility_id IN (FROM facilities_of_licensee('magnum'))
            AND scenario = 'alt_2' AND period = 'day' AND gains AND antenna_known = ? ORDER BY people_gained DESC""",
            is_known,
        )
        for is_known in (True, False)
    )
    assert other[0]["people_gained"] > known[0]["people_gained"]
    assert exhibit.document.title.startswith("Effect of Alternative 2")
    listeners = sum(row["people_gained"] for row in known)
    assert figures_in(exhibit.blocks[2].lead)[1:] == about(len(known), listeners)
    assert exhibit.figures_after(f"single towers, {other[0]['call_sign']}") == about(
        other[0]["people_gained"]
    )
    (people,) = exhibit.figures_after("Counting each person only once")
    assert 0.95 * known[0]["people_gained"] <= people <= 1.05 * listeners
    assert [row["Station"] for row in exhibit.rows("increase their licensed power by day")] == [
        row["call_sign"] for row in known + other
    ]


def test_class_a_stations_get_their_losses_causes_and_alert_reach(national_run):
    calls = ["KMOX", "WSM", "WLW"]
    exhibit = Exhibit(national_run, selection(national_run, *calls))
    nights = national_run.rows(
        """FROM answers.station_changes WHERE call_sign IN ? AND scenario = 'alt_2' AND period = 'night'
        ORDER BY skywave_listeners_lost DESC""",
        calls,
    )
    totals = (sum(row[f"skywave_listeners_{name}"] for row in nights) for name in ("lost", "today"))
    assert figures_in(exhibit.blocks[2].lead)[1:] == about(3, *totals)
    assert [
        (row["Station"], row["Skywave listeners lost"], row["Primary service lost at night"])
        for row in exhibit.rows("each Class A station")
    ] == [(row["call_sign"], row["skywave_listeners_lost"], row["people_lost"]) for row in nights]
    assert "contours" in next(block for block in exhibit.blocks if isinstance(block, Picture)).title
    for night in nights:
        call = night["call_sign"]
        assert exhibit.rows(f"New interference to {call}'s skywave")
        assert not night["people_lost"] or exhibit.rows(f"Causes of {call}'s loss")
        reach = next(row for row in exhibit.rows("can monitor each entry point") if row["Station"] == call)
        links = national_run.rows("FROM eas_reliability WHERE call_sign = ?", call)
        for grade_db in (20, 14):
            before, after = (
                {
                    link["monitor_call_sign"]
                    for link in links
                    if link["scenario"] == name and link[f"share_{grade_db}_db"] >= 0.5
                }
                for name in ("current", "alt_2")
            )
            assert reach[f"At {grade_db} dB today"] == len(before)
            assert reach[f"At {grade_db} dB under Alternative 2"] == len(after)
            if in_words := re.search(rf"monitor {call} [a-z ]+ \({grade_db} dB\): (.*?\))\.", exhibit.text):
                named = re.findall(r"(\w+) \(", in_words[1])
            else:
                rows = exhibit.rows(f"no longer monitor {call} at {grade_db} dB")
                named = [each.split()[0] for row in rows for each in row["Call signs"].split(", ")]
            assert sorted(named) == sorted(before - after)


def test_a_note_is_printed_even_in_a_large_group(sample_run):
    cover = Cover(statement=Statement(notes={"WUMY": "An invented note."}))
    exhibit = Exhibit(sample_run, Selection(frequency_khz=830), "alt_1", cover)
    assert "Note by the filer: An invented note." in exhibit.paragraphs
    assert "resident" not in exhibit.text.replace("people or residents", "")


def test_an_unknown_proposal_is_an_error(sample_run):
    with pytest.raises(WarehouseError, match="no proposal named 'current'"):
        group_document(sample_run, Selection(state="MI"), Cover(), "current")
