"""A client's document, the filer's statement, the checklist and costs, on the sample."""

import math
import re
import shutil
from functools import partial
from pathlib import Path

import docx
import duckdb
import polars as pl
import pytest

import daytimer as api
from am_study import Selection
from exhibits.make import Cover, group_document
from exhibits.render.document import Heading, Paragraph
from exhibits.statement import Statement
from exhibits.text.table import FormattedTable
from tests.exhibits.reading import in_order, pages_of
from tests.exhibits.test_plain_answers import assert_is_plain
from tests.invented import row_of

pytestmark = pytest.mark.usefixtures("undrawn")

ROOT = Path(__file__).parents[2]
COSTS, STATEMENT = ROOT / "examples/unit_costs_invented.csv", ROOT / "examples/statement.toml"
WUMY = 33672


def verdicts(checklist):
    return dict(checklist.select("check", "verdict").rows())


def test_a_total_counts_a_person_once(sample_run):
    key = "scenario", "period"
    everyone = sample_run.answers().stations
    counted = {
        (r["scenario"], r["period"]): r for r in sample_run.group_totals(everyone) if r["case_name"] == "base"
    }
    for total in sample_run.rows("FROM service_totals WHERE level = 'nation'"):
        for column in ("gain_any_primary", "lose_any_primary"):
            assert counted[tuple(total[name] for name in key)][column] == total[column]
    own = {
        (r["scenario"], r["period"]): r["population_together"]
        for r in sample_run.rows(f"FROM service_gains WHERE facility_id = {WUMY}")
    }
    alone = {
        (r["scenario"], r["period"]): r["gain_any_primary"]
        for r in sample_run.group_totals([sample_run.station(WUMY)])
        if r["case_name"] == "base"
    }
    assert alone == own
    assert 0 < alone["alt_1", "day"] < counted["alt_1", "day"]["gain_any_primary"]


def test_several_stations_share_one_document(daytimer, sample_dir, tmp_path):
    ended = daytimer(
        "exhibit", "wumy", "WMIC,WFAN", "--scenario", "alt_1", "--out", tmp_path, "--data-dir", sample_dir
    )
    assert ended.status == 0
    pages = pages_of(tmp_path / "WFAN-WMIC-WUMY.pdf")
    text = " ".join(pages)
    assert "Effect of Alternative 1 on WFAN, WMIC and WUMY" in pages[0]
    # In an independent calculation, protecting WCCO allows WUMY 34.6 W.
    assert in_order(
        text, "WUMY (Memphis, Tennessee), which could use 35 W", "single towers, WMIC", "Figure 1"
    )
    assert all(heading in text for heading in ("WFAN, New York", "WMIC, Sandusky", "WUMY, Memphis"))
    assert in_order(
        text[text.rindex("Declaration") :],
        "I declare under penalty of perjury that the foregoing is true and correct",
        "Executed on __",
        "Signature: __",
    )


def test_a_large_group_lists_every_station_in_an_appendix(sample_run):
    document = group_document(sample_run, Selection(frequency_khz=830), Cover())
    stations = sample_run.rows("FROM stations WHERE country = 'US' AND frequency_khz = 830")
    appendix = document.blocks[document.blocks.index(Heading("Appendix: every station")) :]
    listed = next(block for block in appendix if isinstance(block, FormattedTable))
    assert sorted(row[0] for row in listed.texts) == sorted(row["call_sign"] for row in stations)
    assert Heading("Station by station") not in document.blocks
    assert_is_plain(document)


def test_the_filer_controls_a_designs_exhibit(sample_dir, tmp_path):
    statement = tmp_path / "statement.toml"
    statement.write_text(STATEMENT.read_text("utf-8").replace("# sections =", "sections ="), "utf-8")
    pdf, word, *_ = api.exhibit(
        "WUMY",
        sample_dir,
        out=tmp_path / "out",
        design="best",
        hold_drift=True,
        statement=statement,
        costs=COSTS,
    )
    cover, _, *pages = pages_of(pdf)
    assert in_order(cover, "Exhibit 2", "Prepared for [The licensee]", "Prepared by [The engineer]")
    text = " ".join(pages)
    assert in_order(text, "antenna of 2 towers", "Note 7 of the notice", "own words go here", "Field ratio")
    assert "--hold-drift --costs unit_costs_invented.csv" in text
    assert "to build" not in text
    paragraphs = docx.Document(word).paragraphs
    assert [each.text for each in paragraphs if each.style.name == "Heading 1"] == [
        *(
            "Summary",
            "Assumptions and limitations",
            "Our position",
            "Facilities",
            "Nighttime allocation study",
        ),
        *("Appendix: method", "Appendix: data and reproduction", "Declaration"),
    ]
    captions = [each._p.xml for each in paragraphs if each.style.name == "Caption"]
    assert sum("SEQ Table" in each for each in captions) == len(set(re.findall(r"Table (\d+):", text))) > 3
    assert sum("SEQ Figure" in each for each in captions) == len(docx.Document(word).inline_shapes) > 0
    assert not [run.text for each in paragraphs for run in each.runs if run.bold or run.font.size]


BLOCKS = [
    Heading("Summary"),
    Paragraph("a"),
    Heading("Questions"),
    Heading("What one?", 2),
    Paragraph("b"),
    Heading("What two?", 2),
    Paragraph("c"),
]


def test_a_statement_picks_subsections_and_its_words_stay_text():
    statement = Statement(
        "s",
        sections=["what two", "Ours", "summary"],
        paragraphs={"Ours": "{{ 1 }}\n\nx\ny", "Summary": "z"},
    )
    assert [block.text for block in statement.arranged(BLOCKS)] == [
        "What two?",
        "c",
        "Ours",
        "{{ 1 }}",
        "x y",
        "Summary",
        "a",
        "z",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('sections = ["Sumary"]', 'no section called "Sumary"; did you mean Summary'),
        ('sections = ["What"]', "more than one section"),
        ('sections = ["Questions"]\n[paragraphs]\nOurs = "x"', "which `sections` leaves out"),
        ('enginer = "x"', "did you mean engineer"),
        ('[notes]\nWUMY = "x"\nfiler = "y"', "filer must come before"),
        ('filer = "x"\nlabel = Exhibit 2', "line 2"),
    ],
)
def test_a_wrong_statement_is_refused(tmp_path, text, message):
    (path := tmp_path / "ours.toml").write_text(text, encoding="utf-8")
    with pytest.raises(api.InputError, match=f"ours.toml.*{message}"):
        Cover.read(None, None, None, path).statement.arranged(BLOCKS)


def test_a_note_on_another_station_is_refused(sample_dir, tmp_path):
    with pytest.raises(api.InputError, match="has WUMY, which has no section"):
        api.exhibit("WFAN", sample_dir, out=tmp_path, statement=STATEMENT)


def test_the_checklist_fails_what_could_not_be_granted(daytimer, sample_dir):
    tried = partial(api.what_if, "WUMY", sample_dir, scenarios="alt_1", checklist=True)
    # In an independent calculation, protecting WCCO allows 34.6 W.
    assert [verdicts(tried(night_w=w).checklist)["Class A stations"] for w in (34, 36)] == ["pass", "fail"]
    # 300 mV/m for 1 kW comes to 107.5 at 128.4 W.
    classes = [row_of(tried(night_w=w).checklist, check="Class")["finding"] for w in (128, 129)]
    assert ["stay Class D" in classes[0], "become Class B" in classes[1]] == [True, True]
    assert verdicts(tried(site=(36.3, -88.5)).checklist)["Community by day"] == "fail"
    usual = verdicts(tried().checklist)
    assert [
        usual[name]
        for name in ("Community by day", "Community at night", "Blanketing", "Construction permits")
    ] == [*("pass", "not required", "not studied", "not studied")]
    weak = daytimer(
        "try", "WUMY", "--antenna", ROOT / "tests/data/towers_too_weak.csv", "--data-dir", sample_dir
    )
    said = " ".join(weak.out.split())
    assert in_order(said, "could not be granted: it fails §73.189(b)(2)", "WUMY could run")
    # A quarter wave at 830 kHz.
    assert "90.3 m (296 ft)" in said


def test_a_limiting_permit_is_named(sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    with duckdb.connect(tmp_path / "daytimer.duckdb") as connection:
        connection.execute(
            "INSERT INTO permits VALUES (7, 'TEST7', 830, 'B', NULL, 'MS', 'US', 500, false, 34.7, -90, NULL, 'made up', 1)"
        )
    tried = api.what_if("WUMY", tmp_path, night_w=100, scenarios="alt_2", checklist=True)
    assert row_of(tried.answers, period="night")["binding_rule"] == "permit"
    line = row_of(tried.checklist, check="Construction permits")
    assert (line["verdict"], "TEST7" in line["finding"]) == ("fail", True)


def test_a_designs_cost_is_the_sum_of_its_parts(sample_dir):
    found = api.design("WUMY", sample_dir, costs=COSTS)
    answer, cost, degree_m = (
        found.answer.row(0, named=True),
        found.cost.row(0, named=True),
        299_792.458 / 830 / 360,
    )
    radial_m, apart_m = 90 * degree_m, answer["spacings_deg"][1] * degree_m
    land_ha = (math.pi * radial_m**2 + 2 * radial_m * apart_m) / 10_000
    build = 2 * radial_m * 1000 + 2 * 40_000 + 2 * 30_000 + land_ha * 20_000 + 50_000
    assert (cost["build_usd"], cost["yearly_usd"]) == pytest.approx(
        (build, answer["nominal_w"] / 1000 * 4380 * 0.2), rel=1e-4
    )
    assert cost["build_usd_a_person"] == pytest.approx(build / found.people_at_nominal, rel=1e-4)
    kept = api.design("WUMY", sample_dir, costs=COSTS, keep_towers=True).cost.row(0, named=True)
    assert (kept["tower_usd"], kept["ground_system_usd"]) == pytest.approx((radial_m * 1000, 40_000))
    with pytest.raises(api.WarehouseError, match="no designs to price"):
        api.costs(COSTS, sample_dir)


@pytest.mark.slow
def test_a_limit_that_depends_on_unknown_towers_says_so(national_dir):
    tried = api.what_if("WUMY", national_dir, night_w=190, scenarios="alt_2", checklist=True)
    line = row_of(tried.checklist, check="Class B stations")
    limit = tried.night_limits.filter(
        pl.col("protected_call_sign") == re.search(r"restrictive is (\w+)", line["finding"])[1]
    )
    assert limit["basis"][0] == line["basis"] == "assumed_pattern"
    assert "without some directional stations' towers" in line["finding"]
