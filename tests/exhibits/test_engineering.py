"""The engineering statement: its limits can be rechecked from the PDF, and its sentences are true of its station."""

import math
import re
from itertools import combinations

import openpyxl
import pypdf
import pytest
from matplotlib.text import Text

import daytimer as api
from am_engine import Brief
from exhibits.cover import Cover
from exhibits.design.array import DesignReport
from exhibits.engineering import figures
from exhibits.engineering.document import design_document, station_document
from exhibits.engineering.night import numbered_lines, printed_lines
from exhibits.engineering.numbers import degrees_minutes_seconds
from exhibits.engineering.subject import Subject
from exhibits.figures.drawing import Figure, figure_style
from exhibits.render.document import Heading, Paragraph
from exhibits.render.numbering import numbered
from exhibits.station.figures import contours_of
from exhibits.text.rounding import people_text
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import in_order
from tests.reference import statement_check as check


@pytest.fixture
def blank(monkeypatch, undrawn):
    """Skip building the figures, too."""
    for name in ("protection_map", "service_map", "pattern_plot", "site_plan"):
        monkeypatch.setattr(figures, name, lambda *_: Figure())


def recheck(pdf):
    """Recalculate every printed limit from the PDF, and return the PDF's text and the lowest limit."""
    text = check.text_of(pdf)
    antenna = check.PrintedAntenna.read(text)
    limits = check.printed_limits(text)
    exclusion = float(re.search(r"The exclusion there is (\d+)%", text)[1]) / 100
    power_w = check.number(re.search(rf"At the proposed ({check.NUMBER}) W", text)[1])
    assert len(limits) == int(re.search(r"list (\d+) limits", text)[1])
    for limit in limits:
        if limit["kind"] != "Groundwave" and not limit["kind"].startswith("Treaty"):
            factor, angles_deg = check.skywave(check.site_of(text), limit["distance"], limit["bearing"])
            assert limit["factor"] == pytest.approx(factor, rel=0.002)
            assert limit["angles"] == pytest.approx(angles_deg, abs=0.06)
        if limit["before"] and limit["margin"] < 3:
            rss = check.printed_rss(text, limit["row"], exclusion)
            assert (limit["before"], limit["smallest"]) == pytest.approx(rss, rel=0.001)
        permissible_mv_m = 100 * check.permissible_signal_uv_m(limit, exclusion) / limit["factor"]
        direction = limit["bearing"], *limit["angles"]
        proposed_mv_m = antenna.peak_mv_m(power_w, *direction)
        assert (limit["permissible"], limit["proposed"]) == pytest.approx(
            (permissible_mv_m, proposed_mv_m), rel=0.004
        )
        assert limit["margin"] == pytest.approx(20 * math.log10(permissible_mv_m / proposed_mv_m), abs=0.04)
        assert limit["margin"] >= 0
        limit["rechecked_w"] = antenna.power_w(permissible_mv_m, *direction)
        assert limit["limit_w"] == pytest.approx(limit["rechecked_w"], rel=0.008)
    lowest = min(limits, key=lambda limit: limit["rechecked_w"])
    stated_w = re.search(rf"(?:could operate at night with|within the limit of) ({check.NUMBER}) W", text)[1]
    assert check.number(stated_w) == pytest.approx(lowest["rechecked_w"], rel=0.004)
    return text, lowest


@pytest.mark.parametrize(
    ("scenario", "kind", "power_w"), [("alt_1", "Class A contour", 34.6), (None, "Class A RSS", 190)]
)
def test_wumys_power_can_be_recalculated_from_the_pdf(sample_dir, tmp_path, blank, scenario, kind, power_w):
    pdf, _, xlsx, *_ = api.exhibit("WUMY", sample_dir, out=tmp_path, scenario=scenario)
    text, lowest = recheck(pdf)
    assert (lowest["call"], lowest["kind"]) == ("WCCO", kind)
    # These powers come from an independent calculation.
    assert lowest["rechecked_w"] == pytest.approx(power_w, rel=0.015)
    printed, omitted = map(int, re.search(r"list (\d+) limits.*? They omit (\d+)", text).groups())
    (every,) = (sheet for sheet in openpyxl.load_workbook(xlsx) if "Every nighttime limit" in sheet.title)
    powers_w = [row[-1] for row in every.iter_rows(min_row=4, values_only=True)]
    assert len(powers_w) == printed + omitted
    assert max(powers_w[:printed]) <= 50_000 < min(powers_w[printed:])


def test_an_arrays_power_and_pattern_can_be_recalculated_from_the_pdf(sample_dir, tmp_path, blank):
    pdf = api.exhibit("WUMY", sample_dir, out=tmp_path, design="best")[0]
    text, lowest = recheck(pdf)
    antenna = check.PrintedAntenna.read(text)
    assert (len(antenna.towers), lowest["rechecked_w"] > 100) == (2, True)

    # The long table of vertical angles continues across pages, and loses no row.
    power_w, table = re.search(
        rf"Table \d+: Standard pattern at ({check.NUMBER}) W(.*?)Appendix: method", text
    ).groups()
    rows = re.findall(r"(?<![\d.,°])(\d+)((?: [\d,]+\.\d){12})", table)
    assert [int(azimuth) for azimuth, _ in rows] == list(range(0, 360, 5))
    for azimuth, fields in rows:
        expected = [
            antenna.field_mv_m(check.number(power_w), int(azimuth), angle) for angle in range(5, 61, 5)
        ]
        assert list(map(check.number, fields.split())) == pytest.approx(expected, rel=0.001, abs=0.06)
    pages = [page.extract_text() for page in pypdf.PdfReader(pdf).pages]
    assert sum("55° 60°" in page for page in pages) > 1

    # The present antenna has one sentence, which gives its 35 W.
    assert len(re.findall(r"\b35 W|\b2\.56\b", text)) == 1


def test_a_limit_set_by_a_class_b_rss_can_be_recalculated_from_the_pdf(national_dir, tmp_path, blank):
    text, lowest = recheck(api.exhibit("KAAN", national_dir, out=tmp_path, scenario="alt_2")[0])
    assert (lowest["call"], lowest["kind"]) == ("KPRM", "Class B RSS")
    # The floor lets KAAN's signal into this RSS, so the RSS rises.
    contribution_mv_m = lowest["proposed"] * lowest["factor"] / 100_000 * lowest["ratio"]
    assert lowest["after"] == pytest.approx(math.hypot(lowest["before"], contribution_mv_m), rel=0.001)
    assert "Any increase in an RSS in the table is allowed" in text


class Statement:
    def __init__(self, document):
        blocks = numbered(document.blocks)
        self.blocks = blocks[: blocks.index(Heading("Appendix: method"))]
        appendix = blocks[len(self.blocks) :]
        self.method = " ".join(block.text for block in appendix if isinstance(block, Paragraph))
        self.method_tables = {block.title: block for block in appendix if isinstance(block, FormattedTable)}
        self.workbook = {table.title: table.sheet for table in document.more_tables}
        self.paragraphs = [block.text for block in self.blocks if isinstance(block, Paragraph)]
        self.text = " ".join(self.paragraphs)
        self.headings = [block.text for block in self.blocks if isinstance(block, Heading)]
        self.tables = {block.key: block for block in self.blocks if isinstance(block, FormattedTable)}
        assert "not part of this filing" not in self.text
        assert not re.search(r"\bNone\b|about 0 |--[a-z]|only roughly", self.text)

    def column(self, key, heading):
        table = self.tables[key]
        return [row[table.sheet.header.index(heading)] for row in table.texts]


def statement(run, call_sign, scenario=None):
    return Statement(station_document(run, run.station(call_sign), Cover(), scenario))


@pytest.mark.parametrize(
    ("call_sign", "phrases", "has_checklist"),
    [
        ("KABC", ("could not increase its nighttime power", "does not show that the licensed array"), False),
        ("KACT", ("could increase its daytime power", "could not increase its nighttime power"), True),
        ("WKXV", ("treaty protection (§73.28(b))", "would gain nothing if no foreign station"), True),
        ("WBRY", ("the note to §73.25(b)", "toward the Bahamas"), True),
        ("WBPB", ("could not operate at night", "That is within 650 miles"), True),
        (
            "KIKK",
            ("this study's assumption", "not a rule of the Commission", "calculated here would allow"),
            True,
        ),
        ("KPEN", ("first-adjacent Class A station KICY, Nome, Alaska",), True),
        ("KVAK", ("1230 kHz is a regional channel",), False),
        ("KGUM", ("not a rule of the Commission", "ITU Region 3", "do not cover Guam"), False),
        ("KBGG", ("set by its allotment",), False),
        ("WHB", ("Primary Entry Point",), False),
    ],
)
def test_each_kind_of_station_is_told_whose_limit_applies(
    national_run, blank, call_sign, phrases, has_checklist
):
    said = statement(national_run, call_sign)
    assert in_order(said.text, *phrases)
    assert ("Compliance checklist" in said.headings) == has_checklist


def test_a_class_c_station_has_no_nighttime_study(national_run, blank):
    query = """FROM answers.station_changes WHERE station_class = 'C' AND state = 'OH' AND scenario = 'alt_1'
        ORDER BY people_lost DESC, facility_id"""
    row = national_run.rows(query)[0]
    said = statement(national_run, row["facility_id"], "alt_1")
    assert "no nighttime skywave protection" in said.text
    assert "Nighttime allocation study" not in said.headings
    assert f"about {people_text(row['people_lost'])}" in said.text


def test_an_alaskan_class_a_is_described_by_its_own_rule(national_run, blank):
    query = """SELECT p.facility_id FROM night_power AS p JOIN stations AS s ON s.facility_id = binding_facility_id
        WHERE scenario = 'current' AND s.state = 'AK' AND binding_rule = 'class_a_single_signal' ORDER BY 1"""
    said = statement(national_run, national_run.rows(query)[0]["facility_id"])
    # §73.182(a)(1)(ii)
    assert "0.1 mV/m 50% skywave contour" in said.paragraphs[1]


def test_the_figures_are_those_of_the_analysts_view(national_run, blank):
    said = statement(national_run, "WKXV", "alt_2")
    query = """FROM answers.station_changes WHERE call_sign = 'WKXV' AND period = 'night'
        ORDER BY scenario = 'fnprm_2015', scenario"""
    rows = national_run.rows(query)
    assert said.column("comparison", "Scenario") == [
        "Today's rules",
        "Alternative 1",
        "Alternative 2",
        "2015 proposal",
    ]
    assert said.column("comparison", "Night power (W)")[1:] == [f"{row['allowed_w']:.0f}" for row in rows]
    assert said.column("comparison", "People lost at night")[1:] == [
        people_text(row["people_lost"]) for row in rows
    ]
    assert said.text.count(f"about {people_text(rows[1]['people_lost'])} ") == 2
    assert float(said.column("radiation", "Power limit (W)")[0]) == pytest.approx(
        rows[1]["allowed_w"], rel=0.001
    )


def test_a_single_tower_in_place_of_an_array_is_said_first(sample_run, blank):
    said = statement(sample_run, "WMIC")
    assert "modeled as a single tower" in said.paragraphs[0]
    assert said.column("facilities", "Antenna") == ["Directional", "Modeled as a single tower"]
    with_array = DesignReport(sample_run, sample_run.design(sample_run.station("WMIC"), Brief()))
    designed = Statement(design_document(sample_run, sample_run.station("WMIC"), Cover(), with_array, "best"))
    assert "single tower" not in designed.paragraphs[0]


def test_the_verdict_names_each_approximate_check(national_run, blank):
    said = statement(national_run, "WUMY")
    named = re.search(r"The results for (.*?) are approximate", said.text)[1]
    rows = list(zip(said.column("checklist", "Requirement"), said.column("checklist", "Result"), strict=True))
    approximate = {title.lower() for title, result in rows if "approximate" in result}
    assert set(re.split(", | and ", named.lower())) == approximate
    assert {"protection of class b stations", "daytime community coverage"} < approximate
    assert "power limits" not in approximate


def test_a_design_supports_each_of_its_claims(national_run, blank):
    station = national_run.station("WUMY")
    report = DesignReport(national_run, national_run.design(station, Brief()))
    said = Statement(design_document(national_run, station, Cover(), report, "best"))
    proposed = said.column("facilities", "Power (W)")[-1]
    assert in_order(said.text, "0.5 mV/m groundwave contour", f"could run {proposed} W", "today's RSS method")
    assert len(said.column("cases", "Assumption")) == len(national_run.cases)
    results = dict(
        zip(said.column("checklist", "Requirement"), said.column("checklist", "Result"), strict=True)
    )
    assert results["Protection of Class A stations"] == "Pass (approximate)"
    assert results["Tower height (FAA notice)"] == "Notice required"
    assert re.search(r"tower height and efficiency of [^.]*WCCO", said.text)
    assert re.search(r"The stations affected include [^.]*WCCO", said.text)

    (today,) = national_run.rows("FROM station_nif WHERE call_sign = 'WUMY'")
    included_mv_m = []
    for signal_mv_m in map(check.number, said.column("own-rss", "Contribution (mV/m)")):
        if signal_mv_m >= math.hypot(*included_mv_m) / 2:
            included_mv_m.append(signal_mv_m)
    assert math.hypot(*included_mv_m) == pytest.approx(today["nif_in_force_mv_m"], rel=0.001)

    (single,) = national_run.rows("FROM night_power WHERE call_sign = 'WUMY' AND scenario = 'alt_1'")
    lowest_w = said.workbook["Limits on a single tower under Alternative 1"].cells[0][-1]
    assert lowest_w == pytest.approx(single["permitted_w"], rel=0.001)
    assert said.workbook["Limits under today's rules"].cells[0][-1] == pytest.approx(
        check.number(said.column("comparison", "Power limit (W)")[0]), rel=0.001
    )

    assert not re.search("Bahamas|Class C station|resunrise|share of hours|unless|not available", said.method)
    assert "every other station operating as licensed" in said.method
    assert "Daytime rules in each scenario" not in said.method_tables


def test_the_contours_distances_enclose_the_stored_service_area(national_run, blank):
    said = statement(national_run, "WUMY", "alt_2")
    (gain,) = national_run.rows(
        "FROM service_gains WHERE call_sign = 'WUMY' AND scenario = 'alt_2' AND period = 'night'"
    )
    distances_km = [cell for row in said.tables["distances"].sheet.cells for cell in row[2::3]]
    area_km2 = math.pi * sum(distance_km**2 for distance_km in distances_km) / len(distances_km)
    assert area_km2 == pytest.approx(gain["area_alone_km2"], rel=0.03)
    assert "Daytime rules in each scenario" in said.method_tables
    assert "Bahamas" not in said.method
    assert "Bahamas" in statement(national_run, "WBRY").method


@pytest.mark.parametrize("scenario", ["burrow", "current"])
def test_rules_without_stored_changes_give_a_power_and_no_audience(sample_run, blank, scenario):
    said = statement(sample_run, "WUMY", scenario)
    assert "could operate at night with" in said.text
    assert "Gains and losses of service were not calculated" in said.text


def test_a_design_from_another_case_is_refused(sample_dir, tmp_path):
    design = api.design("WUMY", sample_dir)
    design.by_case_w.pop("base")
    with pytest.raises(api.InputError, match="the design was made in the case"):
        api.exhibit("WUMY", sample_dir, out=tmp_path, design=design)


def test_seconds_round_up_into_the_next_degree():
    assert degrees_minutes_seconds(-89.99999, "EW") == "90° 00\u2032 00.0\u2033 W"
    assert degrees_minutes_seconds(13.5125, "NS") == "13° 30\u2032 45.0\u2033 N"


def test_labels_neither_overlap_nor_leave_the_page(sample_run):
    station = sample_run.station("WUMY")
    subject = Subject(sample_run, station, sample_run.engineering_study(station))
    night = subject.study.night
    lines = printed_lines(numbered_lines(subject, night))
    contour = contours_of(sample_run, station.facility_id, "night_service")[-1]
    with figure_style():
        pattern = figures.pattern_plot(night, lines)
        service = figures.service_map(subject, (station.latitude, station.longitude), [("proposed", contour)])
        for drawing in (pattern, service, figures.protection_map(subject, night, lines)):
            drawing.draw_without_rendering()
            boxes = [text.get_window_extent() for text in drawing.axes[0].texts]
            assert len(boxes) > 4
            assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
            boxes += [text.get_window_extent() for legend in drawing.legends for text in legend.findobj(Text)]
            assert all(drawing.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert any(text.get_text().startswith("WCCO (1)") for text in pattern.axes[0].texts)
    assert {"Memphis", "Shelby", "Crittenden"} <= {text.get_text() for text in service.axes[0].texts}
