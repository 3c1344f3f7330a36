"""Reads a Class A station's exhibit back, and compares it with the warehouse or a separate calculation."""

import re
from dataclasses import replace

import numpy as np
import pytest

from am_engine import load_scenario
from am_study import Run, WarehouseError
from am_study.one_station.workbench import workbench
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from exhibits.class_a.document import class_a_document
from exhibits.cover import Cover
from exhibits.render.document import Heading, Paragraph, Picture
from exhibits.render.numbering import numbered
from exhibits.text.table import FormattedTable
from tests.constructed import saved
from tests.exhibits.reading import figures_in
from tests.invented import HEADER
from tests.reference import plain_physics

pytestmark = pytest.mark.usefixtures("undrawn")


class Exhibit:
    """An exhibit's blocks, up to the appendix on method."""

    def __init__(self, run, call_sign, scenario=None):
        self.document = class_a_document(run, run.station(call_sign), Cover(), scenario)
        blocks = numbered(self.document.blocks)
        self.blocks = blocks[: blocks.index(Heading("Appendix: method"))]
        self.paragraphs = [block.text for block in self.blocks if isinstance(block, Paragraph)]
        self.text = " ".join(self.paragraphs)
        self.headings = [block.text for block in self.blocks if isinstance(block, Heading)]
        self.pictures = [block.name for block in self.blocks if isinstance(block, Picture)]
        self.tables = [block for block in self.blocks if isinstance(block, FormattedTable)]
        assert "not part of this filing" not in self.text
        cited = {int(number) for number in re.findall(r"Table (\d+)", self.text)}
        assert cited == set(range(1, len(self.tables) + 1))

    def figures_after(self, words):
        """Return the figures from some words to the end of their paragraph."""
        return figures_in(next(text for text in self.paragraphs if words in text).split(words)[1])

    def table(self, words):
        return next(table for table in self.tables if words in table.title)


def test_kmox_leads_with_its_largest_loss_and_names_every_monitor_that_it_loses(national_run):
    exhibit = Exhibit(national_run, "KMOX")
    query = """FROM answers.station_changes WHERE call_sign = 'KMOX' AND period = 'night'
        ORDER BY skywave_listeners_lost DESC"""
    worst = national_run.rows(query)[0]
    assert worst["scenario"] == "alt_2"
    today, _, lost = figures_in(exhibit.paragraphs[0])[:3]
    assert [today, lost] == pytest.approx(
        [worst["skywave_listeners_today"], worst["skywave_listeners_lost"]], rel=0.05
    )
    assert "Alternative 1" not in exhibit.paragraphs[0]
    assert [type(block) for block in exhibit.blocks[:4]] == [Heading, Paragraph, Paragraph, Picture]
    assert exhibit.pictures == ["skywave-loss", "protection", "groundwave-loss"]

    entry_points = {row["call_sign"] for row in national_run.rows("FROM entry_points")}
    links = national_run.rows("FROM eas_reliability WHERE call_sign = 'KMOX'")
    (reach,) = national_run.rows("FROM answers.alert_reach WHERE call_sign = 'KMOX' AND scenario = 'alt_2'")
    for grade_db, column in ((20, 0), (14, 1)):
        before, after = (
            {
                link["monitor_call_sign"]
                for link in links
                if link["scenario"] == name and link[f"share_{grade_db}_db"] >= 0.5
            }
            for name in ("current", "alt_2")
        )
        table = exhibit.table(f"could no longer monitor KMOX at {grade_db} dB")
        labels = [label for row in table.texts for label in row[column].split(", ")]
        named = [label.removesuffix(" (entry point)") for label in labels]
        assert set(named) - set(labels) == set(named) & entry_points
        assert sorted(named) == sorted(before - after)
        assert f"Of those, {reach[f'monitors_lost_at_{grade_db}_db']} no longer could" in exhibit.text
    query = "SELECT call_sign FROM answers.station_changes WHERE scenario = 'alt_2' AND loses_alerts_at_14_db"
    cut_off = {row["call_sign"] for row in national_run.rows(query)} & set(named)
    table = exhibit.table("have no other AM entry point at 14 dB")
    assert {call for row in table.texts for call in row[1].split(", ")} == cut_off

    (every_cause,) = (table for table in exhibit.document.more_tables if table.title.startswith("Causes of"))
    column = every_cause.sheet.header.index("People who lose service")
    assert sum(row[column] for row in every_cause.sheet.cells if row[0] == "Night") == worst["people_lost"]


def test_kmox_gives_the_figures_that_weigh_against_it(national_run):
    exhibit = Exhibit(national_run, "KMOX")

    def rows(table, where="true"):
        return national_run.rows(f"FROM {table} WHERE call_sign = 'KMOX' AND scenario = 'alt_2' AND {where}")

    def about(*values):
        return pytest.approx(list(values), rel=0.05)

    primary = {row["case_name"]: row for row in rows("audience_cases", "service = 'primary'")}
    skywave = {
        (row["case_name"], row["grade_db"]): (
            row["people_before"],
            row["people_before"] - row["people_after"],
        )
        for row in rows("station_listening", "service = 'skywave'")
    }
    losses = [skywave[case, 20][1] for case in primary]
    assert exhibit.figures_after("would be as low as")[:2] == about(min(losses), max(losses))
    assert exhibit.figures_after("can be read to require") == about(
        primary["class_a_on_contour"]["population_lost"]
    )
    counted, base = skywave["patterns_counted", 20], skywave["base", 20]
    assert exhibit.figures_after("In that case,")[:4] == about(counted[0], base[0], counted[1], base[1])
    assert "makes the nighttime losses in this exhibit larger" in exhibit.text
    assert exhibit.figures_after("(§73.182(r)),")[:2] == about(*skywave["base", 26])
    assert f"to {len(rows('eas_reliability', 'share_26_db >= 0.5'))}." in exhibit.text
    (critical,) = national_run.rows(
        "FROM answers.station_changes WHERE call_sign = 'KMOX' AND scenario = 'alt_1' AND period = 'critical_hours'"
    )
    assert exhibit.figures_after("Under critical-hours Alternative 1,") == about(critical["people_lost"])

    cases = exhibit.table("in each case").sheet
    assert cases.cells[0][0] == "Primary case"
    assert sorted((row[3], row[4]) for row in cases.cells) == sorted(
        (row["population_before"], row["population_lost"]) for row in primary.values()
    )
    (monitors,) = (table.sheet for table in exhibit.document.more_tables if "at 14 dB" in table.title)
    column = monitors.header.index("People it serves at night")
    total = sum(row[column] or 0 for row in monitors.cells)
    assert exhibit.figures_after(f"the {len(monitors.cells)} stations provide")[:1] == about(total)
    cut_off = national_run.rows(
        """SELECT count(*) FILTER (share_before >= 0.5 AND share_after < 0.5) AS n FROM eas_listening
        WHERE scenario = 'alt_2' AND grade_db = 14 AND call_sign IN ? GROUP BY case_name""",
        [row[0].split()[0] for row in monitors.cells],
    )
    assert min(row["n"] for row in cut_off) == 0
    assert "no AM entry point would be zero if no foreign station counts" in exhibit.text
    (by_the_rules,) = rows("class_a_impact", "service = 'secondary' AND exclusion_pct = 50")
    assert by_the_rules["population_before"] == 0
    assert exhibit.figures_after("10% skywaves (§73.182).")[:1] == about(by_the_rules["population_on_paper"])
    assert "so it shows no loss under Alternative 2" in exhibit.text
    (domestic,) = rows("audience_cases", "service = 'secondary' AND case_name = 'domestic'")
    assert exhibit.figures_after("If no foreign station counts as an interferer,")[:2] == about(
        domestic["population_before"], domestic["population_lost"]
    )
    assert "include no tower data at all" in exhibit.text
    assert "Although the 2015 proposal would end the protection of KMOX's skywave" in exhibit.text


def test_leaving_out_unknown_patterns_can_also_reduce_a_loss(national_run):
    query = """SELECT case_name, people_before - people_after AS lost FROM station_listening
        WHERE call_sign = 'WSM' AND scenario = 'alt_2' AND service = 'skywave' AND grade_db = 20"""
    lost = {row["case_name"]: row["lost"] for row in national_run.rows(query)}
    assert lost["patterns_counted"] > lost["base"]
    assert "makes the nighttime losses in this exhibit smaller" in Exhibit(national_run, "WSM").text


@pytest.mark.parametrize("call_sign", ["WSM", "KICY"])
def test_the_added_signals_match_a_separate_calculation(national_run, call_sign):
    station = national_run.station(call_sign)
    query = "FROM skywave_listening_maps WHERE facility_id = ? AND scenario = 'alt_2' AND share_after < share_before"
    cells = national_run.frame(query, station.facility_id)
    lost = (cells["population"] * (cells["share_before"] - cells["share_after"])).to_numpy()
    query = """FROM answers.station_changes WHERE scenario = 'alt_2' AND period = 'night' AND gains
        AND abs(frequency_khz - ?) <= 10"""
    expected_mv_m = {}
    for change in national_run.rows(query, station.frequency_khz):
        operations = {each.period: each for each in workbench(national_run).licensed(change["facility_id"])}
        operation = operations.get("night") or operations["day"]
        # A station of unknown pattern does not count against a Class A station until it gains power.
        added_w = change["allowed_w"] - ((change["licensed_w"] or 0) if change["antenna_known"] else 0)
        added = replace(operation, antenna=operation.modelled_antenna, power_w=added_w)
        fields_mv_m = plain_physics.skywave_mv_m(
            added, cells["latitude"].to_numpy(), cells["longitude"].to_numpy(), 50
        )
        weight = 1 if change["frequency_khz"] == station.frequency_khz else 0.1
        expected_mv_m[change["facility_id"]] = weight * np.average(fields_mv_m, weights=lost)
    found = national_run.new_interferers(station, "alt_2")
    assert {each.facility_id: each.added_field_mv_m for each in found} == pytest.approx(
        expected_mv_m, rel=0.01
    )
    assert found[0].facility_id == max(expected_mv_m, key=expected_mv_m.get)


def test_an_alaskan_station_that_loses_nothing(national_run):
    exhibit = Exhibit(national_run, "KYUK", "alt_2")
    assert exhibit.paragraphs[0].startswith("KYUK would lose no listeners under Alternative 2.")
    assert "KYUK is not a Primary Entry Point" in exhibit.text
    assert "Under Alternative 2, it would be protected to its 0.1 mV/m groundwave contour." in exhibit.text
    assert "root-sum-square" not in exhibit.text
    assert exhibit.pictures == ["protection"]
    assert not {"Emergency alerts", "Stations that would cause the loss"} & set(exhibit.headings)
    assert not [table for table in exhibit.tables if "each proposal" in table.title]


def test_a_single_tower_model_is_disclosed_first_and_the_chosen_proposal_is_reproducible(national_run):
    exhibit = Exhibit(national_run, "WLAC", load_scenario("alt_1"))
    assert exhibit.paragraphs[0].startswith("WLAC is modeled as a single tower at night")
    assert "Alternative 2" not in " ".join(exhibit.paragraphs[:4])
    assert exhibit.document.title == "Effect of Alternative 1 on WLAC, Nashville, Tennessee"
    assert any("--scenario alt_1" in getattr(block, "text", "") for block in exhibit.document.blocks)


@pytest.mark.parametrize("scenario", ["current", "burrow"])
def test_a_proposal_that_was_not_studied_is_refused(sample_run, scenario):
    with pytest.raises(WarehouseError, match="its proposals are alt_1, alt_2 and fnprm_2015"):
        Exhibit(sample_run, "WFAN", scenario)


def test_the_sample_does_not_claim_to_know_other_entry_points(sample_run):
    exhibit = Exhibit(sample_run, "WCCO")
    assert "WCCO is a Primary Entry Point" in exhibit.text
    assert ("no tower data at all" in exhibit.text) == (not sample_run.rows("FROM towers"))
    assert not re.search("other AM entry point|another AM entry point", exhibit.text)


def test_a_users_own_scenario_and_a_station_with_no_night_operation(tmp_path):
    lines = [
        HEADER,
        "900001,TESTA,1000,US,KS,Invented,A,50,50,,,39,-97",
        "900002,TESTD,1000,US,GA,Invented,D,5,,,,33,-84",
        "900003,TESTN,1100,US,OH,Invented,A,50,,,,40,-83",
    ]
    own = saved(tmp_path / "in", {"own.csv": "\n".join(lines) + "\n"})
    (mine := tmp_path / "mine.toml").write_text(
        'description = "Invented"\nextends = "alt_1"\n[class_a]\nnight_contour_mv_m = 2.0\n', "utf-8"
    )
    build_run(RunRequest(tmp_path, (own,), scenarios=("current", str(mine))))
    with Run(tmp_path) as run:
        exhibit = Exhibit(run, "TESTA", mine)
        by_day_only = Exhibit(run, "TESTN")
        mine.write_text(mine.read_text("utf-8").replace("2.0", "3.0"), "utf-8")
        with pytest.raises(WarehouseError, match="has changed since the last run"):
            Exhibit(run, "TESTA", mine)
    assert "it would be protected to its 2 mV/m groundwave contour" in exhibit.text
    assert "The strongest new interference would come from TESTD (Invented, Georgia)." in exhibit.text
    assert "has no nighttime operation in the records" in by_day_only.paragraphs[0]
    assert "At night, today's rules" not in by_day_only.text
