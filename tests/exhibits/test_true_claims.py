"""A document says what the run did, and no more than the run can know."""

import json
import re
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import pytest

import daytimer as api
from am_engine import Scenario, load_scenario
from am_engine.rules.scenario import overlay
from am_engine.studies.application.antenna import AntennaEfficiency
from am_study import Run
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from am_study.settings import ServiceSettings
from exhibits.design.array import DesignReport
from exhibits.make import docket_exhibit, station_exhibit
from exhibits.station.answer import station_answer
from exhibits.station.tables import StationTables
from exhibits.text.method import method_paragraphs
from exhibits.text.run_words import RunWords
from tests.exhibits.reading import in_order, pages_of

pytestmark = pytest.mark.usefixtures("undrawn")

TOO_WEAK = Path(__file__).parents[1] / "data" / "towers_too_weak.csv"
# Each of these claims requires a study of every station.
WHOLE_BAND_CLAIMS = re.compile(
    "left without a usable signal|could not monitor any|would still have another AM entry point|"
    "would gain a first AM|would lose their only|licensee.s only AM station"
)


def text_of(paths):
    return " ".join(pages_of(paths[0]))


def method_of(run, changes=(), service=(), people="2020 Census block groups"):
    """Return the method text for a run of today's rules and of `mine`, a variation on those rules."""
    current = load_scenario("current")
    mine = Scenario.model_validate(overlay(current.model_dump(), dict(changes)))
    info = replace(
        run.info,
        service_settings=ServiceSettings(**dict(service)).model_dump_json(),
        population_source=people,
    )
    scenarios = {"current": current, "mine": mine}
    settings = {name: s.model_dump(mode="json") for name, s in scenarios.items()}
    words = RunWords(run, {"current": "Today's rules", "mine": "mine"})
    return " ".join(method_paragraphs(words, info, settings).values())


@pytest.fixture
def method(sample_run):
    return partial(method_of, sample_run)


@pytest.mark.parametrize(
    ("setting", "value", "usual", "changed"),
    [
        ("power.narba_note", False, "the note to §73.21(b) applies", "the note to §73.21(b) is not applied"),
        ("power.night_cap_w", 1000, "", "night power is limited to 1,000 W"),
        (
            *("interferers.counts_unknown_patterns", True),
            "a directional interferer whose pattern is unknown is left out",
            "a directional interferer whose pattern is unknown counts at full strength",
        ),
        (
            "interferers.counted",
            "domestic",
            'the primary case uses "screened"',
            'the primary case uses "domestic"',
        ),
        ("interferers.foreign_countries", ["CU"], "", "a list takes the place"),
        ("foreign.floor_mv_m", 2, "the levels and ratios are that", "the levels and ratios are not all"),
        (
            "day.third_adjacent_mv_m",
            0,
            "day power follows the overlap table",
            "day power follows §73.37(a) with",
        ),
        (
            "class_a.day_contour_mv_m",
            0.5,
            "day power follows the overlap table",
            "day power follows §73.37(a) with",
        ),
        ("critical_hours.protects_class_a", False, "critical hours follow", "no Class A is protected"),
        (
            "critical_hours.contour_mv_m",
            2,
            "critical hours follow",
            "critical hours follow §73.187, to a Class A's 2 mV",
        ),
        ("twilight.class_a_protection", "rss", "", "a Class A is then protected by RSS"),
        ("twilight.class_b_exclusion_pct", 50, "", "a Class B's RSS after sunset has 50%"),
    ],
)
def test_the_method_follows_each_scenario(method, setting, value, usual, changed):
    section, key = setting.split(".")
    said = method({section: {key: value}})
    assert f"Under mine, {changed}" in said
    assert (f"Under today's rules, {usual}" in said) == bool(usual)
    assert usual.lower() in method().lower()
    assert changed.lower() not in method().lower()
    assert "Under" not in method()


def test_the_method_follows_the_service_settings_and_the_sources(method):
    service = {"listenable_mv_m": 0.1, "counts_first_adjacent": False, "foreign_countries": ["CA", "MX"]}
    said = method(service=service, people="town populations")
    for phrase in (
        "needs 0.1 mV/m",
        "Only co-channel",
        "of countries: CA and MX",
        "§73.24(g) is not checked",
    ):
        assert (phrase in said, phrase in method()) == (True, False)
    said = method({"interferers": {"counted": "domestic", "counts_unknown_patterns": True}})
    assert (
        'Under mine, every US station counts against service, as do the foreign stations that "domestic"'
        in said
    )
    assert "Under mine, an interferer of unknown pattern counts at full strength against every" in said


def test_a_scenario_with_other_interferers_is_compared_with_its_own_baseline(tmp_path):
    (rules := tmp_path / "mine.toml").write_text(
        'extends = "alt_2"\n[interferers]\ncounted = "domestic"\n[power]\nnarba_note = false\n',
        encoding="utf-8",
    )
    build_run(RunRequest(tmp_path, frequencies_khz=(660,), scenarios=(str(rules),)))
    with Run(tmp_path) as run:
        wfan = run.station("WFAN")
        table = station_answer(StationTables(run, wfan.facility_id), wfan).table
        today, mine = run.rows(
            """FROM station_listening WHERE (facility_id, service, grade_db, case_name) = (?, 'skywave', 20, 'base')
            ORDER BY scenario""",
            wfan.facility_id,
        )
        said = text_of(station_exhibit(run, wfan, tmp_path))
    assert today["people_before"] < mine["people_before"]
    audience, lost = next(pair for pair in pairwise(table.cells) if pair[0][0] == "Skywave listeners")
    assert audience[1] == today["people_before"]
    assert lost[2] == mine["people_before"] - mine["people_after"]
    assert in_order(said, "A different set of stations counts as interference under mine", "would fall by")
    assert 'Under mine, the primary case uses "domestic"' in said


def test_a_weak_antenna_is_flagged_beside_its_power(daytimer, sample_dir, tmp_path):
    said = text_of(api.exhibit("WUMY", sample_dir, out=tmp_path, design=TOO_WEAK, scenario="alt_1"))
    assert in_order(said, "could not be granted", "WUMY could run", "This antenna does not meet the rules")
    beside = said.split("WUMY could run")[1].split("A single tower")[0]
    assert in_order(beside, "170 mV/m", "below the minimum of 215 mV/m in §73.189(b)(2)")
    assert in_order(said, "was specified for this antenna, and not calculated", "would give 311.5 mV/m")
    assert "The RMS assumes one ohm" not in said
    tried = daytimer("try", "WUMY", "--antenna", TOO_WEAK, "--scenario", "alt_1", "--data-dir", sample_dir)
    assert tried.status == 0
    said = " ".join(tried.out.split())
    assert in_order(said, "it fails §73.189(b)(2)", "too_weak.csv", "170 mV/m", "215", "311.5")
    assert said.index("§73.189(b)(2)") < said.index("Limit (W)")


def test_an_rms_at_or_over_that_of_one_ohm(sample_run):
    design = sample_run.appraise(sample_run.station("WUMY"), TOO_WEAK)
    exact, over = (
        DesignReport(sample_run, replace(design, given_size=size))
        for size in (AntennaEfficiency(311.5, 311.52, 215), AntennaEfficiency(340, 311.5, 215))
    )
    assert ("is what one ohm" in exact.rms_note, exact.fault) == (True, "")
    assert "more than §73.150(b)(1)(i) allows" in over.fault
    over.answer["tower_count"] = 1
    assert over.fault == ""


def test_the_sample_makes_no_claim_that_needs_the_whole_band(sample_dir, sample_run, tmp_path):
    for table in ("net_service", "service_cases", "state_service_cases"):
        counts = (
            f"SELECT count(gain_first_primary), count(lose_only_primary), min(gain_any_primary) FROM {table}"
        )
        assert sample_run.connection.execute(counts).fetchall() == [(0, 0, 0)]
    assert {row["left_without"] for row in sample_run.rows("FROM eas_stations")} == {False, None}
    for name in ("stations_cut_off", "only_class_a", "small_owners", "local_service_in_emergencies"):
        assert api.sql(name, sample_dir)["caveat"].item().startswith("not known")
    docket = text_of(docket_exhibit(sample_run, tmp_path))
    assert not WHOLE_BAND_CLAIMS.search(docket)
    assert docket.count("cannot say, because only some US stations were studied") == 4
    summary = docket[docket.index("This exhibit responds") :]
    assert in_order(summary, "and not for the nation", "would gain")
    assert "2026 (the built-in sample's stated date)" in docket


@pytest.mark.slow
def test_a_narrowed_run_of_the_whole_list(shared, tmp_path):
    build_run(RunRequest(tmp_path, (shared / "national",), (700,), ("alt_2",)))
    with Run(tmp_path) as run:
        assert run.rows("SELECT is_whole_list() AS list, is_whole_band() AS band") == [
            {"list": True, "band": False}
        ]
        assert not run.rows("FROM eas_stations WHERE left_without")
        assert not run.rows("FROM net_service WHERE no_primary_before IS NOT NULL")
        said = text_of(station_exhibit(run, run.station("WLW"), tmp_path))
    assert not WHOLE_BAND_CLAIMS.search(said)
    assert "entry point was not determined, because only the stations on 700 kHz were studied" in said


def test_a_file_whose_data_has_no_date_is_not_given_one(hostile_dir, tmp_path):
    (source,) = json.loads(api.export(hostile_dir, out=tmp_path, with_own_tables=True).read_bytes())[
        "sources"
    ]
    assert source["date"] == "not known"
