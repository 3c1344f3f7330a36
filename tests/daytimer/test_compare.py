"""What `daytimer compare` prints and writes."""

import csv
import io
import json
import re
import shutil

import duckdb
import pytest

import daytimer as api
from tests.exhibits.reading import figures_in, in_order
from warehouse.queries import named_queries

NIGHT_COLUMNS = [f"alt_{n}_{word}_rollback" for n in (1, 2) for word in ("without", "with")] + [
    "rollback_only"
]


@pytest.fixture
def compare(daytimer, monkeypatch):
    """Runs the command. `text` is its report on one line."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(data_dir, *words):
        ended = daytimer("compare", *words, "--data-dir", data_dir)
        ended.text = " ".join(ended.out.split())
        assert max(map(len, ended.out.splitlines()), default=0) <= 80 or {"--format", "--out"} & set(words)
        return ended

    return run


def cells(printed, label, count):
    line = next(line for line in printed.splitlines() if line.strip().startswith(label))
    return re.split(r"\s{2,}", line)[-count:]


def test_the_national_scorecard_and_findings_are_the_warehouses(compare, national_dir, national_run):
    ended = compare(national_dir, "--all")
    rows = {
        (row["period"], row["option"]): row
        for row in national_run.rows(named_queries()["options_compared"].sql)
    }
    night = compare(national_dir, "--period", "night").out
    for label, column, tolerance, best in (
        ("Daytimers that gain power", "daytimers_gaining", 0, max),
        ("to 50 W", "daytimers_to_50_w", 0, max),
        ("Daytimers that gain and are", "first_local_night_services", 0, max),
        ("and reach that community", "first_local_reaching_community", 0, max),
        ("People who have only skywave", "lose_last_skywave", 0.05, min),
        ("People who gain", "people_gaining", 0.05, max),
        ("People who lose", "people_losing", 0.05, min),
        ("Skywave listeners lost", "known_antennas_skywave_lost", 0.05, min),
        ("Stations that can monitor", "stations_monitoring_at_20_db", 0, max),
        ("Stations with less", "presunrise_stations_cut", 0, min),
    ):
        expected = [rows["night", option][column] for option in NIGHT_COLUMNS]
        printed = cells(night, label, 5)
        assert figures_in(" ".join(printed)) == pytest.approx(expected, rel=tolerance), label
        assert [cell.startswith("*") for cell in printed] == [value == best(expected) for value in expected]

    alt_1, alt_2 = rows["night", "alt_1_with_rollback"], rows["night", "alt_2_with_rollback"]
    assert in_order(
        ended.text,
        f"{alt_1['daytimers_gaining']} of the 493 daytime-only",
        f"{alt_1['daytimers_gaining'] - alt_1['daytimers_from_under_1_w']} could already run 1 W",
        f"Under Alternative 1 with the RSS rollback, {alt_1['daytimers_reaching_community']} of those",
        f"more power to {rows['day', 'table_change']['known_antennas_gaining']:,} stations with known antennas",
        f"Class A change alone gives more power to {rows['day', 'class_a_change']['known_antennas_gaining']} stations",
        "Fewer people lose primary service under Alternative 1 at night, and under Alternative 2",
        f"Alternative 2 would cut the presunrise power of {alt_2['presunrise_stations_cut']} stations",
        "who gain a first AM or FM service is 0 here, but reaches",
        "calculated in only one case",
        "statutory authority",
    )


def figures_after(text, words, count):
    """Return the first figures after some words, other than the numbers of the alternatives."""
    return figures_in(re.sub(r"Alternative \d", "", text.split(words, 1)[1]))[:count]


def test_the_default_report_is_short_and_states_what_the_scorecard_hides(compare, national_dir, national_run):
    ended = compare(national_dir)
    assert len(ended.out.splitlines()) <= 91
    query = "FROM option_totals WHERE level = 'nation'"
    rows = {(row["option"], row["case_name"]): row for row in national_run.rows(query)}

    def people(option, case="base"):
        return rows[option, case]["people_gaining"], rows[option, case]["people_losing"]

    gain, loss = people("alt_2_with_rollback")
    other_gain, other_loss = people("alt_2_with_rollback", "domestic")
    for words, expected in {
        "If no foreign station counts as an interferer, Alternative 2 with the RSS rollback turns from a net gain": [
            gain - loss,
            other_loss - other_gain,
            other_gain,
            other_loss,
        ],
        "Without the table, Alternative 1 is a net loss": people("alt_1_with_class_a_change"),
        "Alternative 2 is about even": people("alt_2_with_class_a_change"),
        "would still have another. In critical hours,": [
            rows[f"alt_{n}_with_both_changes", "base"]["only_service_lost"] for n in (1, 2)
        ],
        "counts as an interferer. At night,": [
            rows[f"alt_{n}_with_rollback", "base"]["lose_last_skywave"] for n in (1, 2)
        ],
    }.items():
        assert figures_after(ended.text, words, len(expected)) == pytest.approx(expected, rel=0.05), words
    assert in_order(
        ended.text,
        "The new overlap table lets",
        "daytimers",
        "vary widely with the hour",
        "Net gain in people",
    )


def test_a_states_report_gives_the_case_that_reverses_its_gain(compare, national_dir, national_run):
    (row,) = national_run.rows(
        "FROM option_totals WHERE state = 'MI' AND option = 'alt_2_with_rollback' AND case_name = 'domestic'"
    )
    text = compare(national_dir, "--state", "MI").text
    words = "If no foreign station counts as an interferer, Alternative 2 with the RSS rollback would mean a net loss"
    assert figures_after(text, words, 1) == pytest.approx(
        [row["people_losing"] - row["people_gaining"]], rel=0.05
    )
    assert "and the first choice would be today's rules" in text


def test_the_bars_are_ascii_and_to_scale(compare, national_dir):
    lines = [line for line in compare(national_dir, "--period", "night").out.splitlines() if "|" in line]
    assert len(lines) == 5
    assert len({line.index("|") for line in lines}) == 1
    assert all(line.isascii() for line in lines)
    gains = [(line.count("#"), figures_in(line.split("|")[1])[0]) for line in lines]
    longest, most = max(gains)
    assert [marks for marks, _ in gains] == pytest.approx([longest * gain / most for _, gain in gains], abs=1)


def test_all_adds_the_other_proposals_but_no_copy(compare, national_dir):
    ended = compare(national_dir, "--all", "--period", "night")
    assert "Carl T. Jones with rollback" in ended.out
    assert ended.text.count("Burrow") == 1
    assert "Burrow's proposal has the same results as Alternative 1." in ended.text
    assert cells(ended.out, "Daytimers that rise to 50 W", 1) == ["yes"]


@pytest.mark.parametrize(
    ("words", "said", "not_said"),
    [
        (
            ["WUMY"],
            "best option for WUMY is Alternative 2 with or without the RSS rollback. It would mean 190 W",
            "kywave listeners",
        ),
        (["WSM"], "no proposal is better for WSM than today's rules", "Allowed power"),
        (["WSM", "--period", "day"], "By day, no option changes anything for WSM.", "---"),
        (["WLW"], "In all 8 cases, or sets of assumptions, the first choice is today's rules.", "If no"),
        (
            ["WLW", "--case", "domestic"],
            "In all 8 cases, or sets of assumptions, the first choice is today's rules.",
            "If no",
        ),
        (["WLW", "--period", "critical_hours"], "is due to the new daytime overlap table", "first choice"),
        (["WLW", "--day-option", "current"], "today's daytime rules, no option changes", "overlap table."),
        (
            ["--licensee", "ihm licenses"],
            "If they are counted, Alternative 1 with the RSS rollback would mean a net loss",
            "listeners (modeled",
        ),
        (["WMIC"], "WMIC (modeled as a single tower)", "known antennas"),
        (["WUMY,WSM"], "no option is best for WSM and WUMY on every measure", "People"),
        (["--licensee", "ihm licenses"], "licensed to IHM LICENSES, LLC.", "People"),
        (["--state", "TN"], "People who gain primary service", "Groundwave listeners"),
        (["--state", "GU"], "People were not counted", "---"),
        (["--case", "domestic"], "Only the primary case counts", "would cut the presunrise"),
    ],
)
def test_a_filers_answer(compare, national_dir, words, said, not_said):
    text = compare(national_dir, *words).text
    assert said in text
    assert not_said not in text


def test_a_class_a_stations_losses_are_the_warehouses(compare, national_dir, national_run):
    query = "FROM option_stations WHERE call_sign = 'WSM' AND period = 'night' AND case_name = 'base'"
    rows = {row["option"]: row for row in national_run.rows(query)}
    printed = compare(national_dir, "WSM").out
    for label, column in (("Skywave", "skywave_listeners_lost"), ("Stations that can", "monitors_at_20_db")):
        expected = [rows[option][column] for option in NIGHT_COLUMNS]
        assert figures_in(" ".join(cells(printed, label, 5))) == pytest.approx(expected, rel=0.05)


def test_a_partial_run_says_what_it_did_not_count(compare, small_dir):
    text = compare(small_dir).text
    assert in_order(
        text, "not for the nation", "would gain", "FM was not counted", "Alert reach was not counted"
    )
    assert "or FM service" not in text


@pytest.mark.parametrize("words", [[], ["WUMY"], ["WUMY", "WFAN"], ["--state", "MI"], ["--all"]])
def test_the_sample_gives_only_the_daytimers_night_power(compare, sample_dir, words):
    ended = compare(sample_dir, *words)
    assert "not fit for filing" in ended.text
    assert not re.search(
        "(?i)people|listeners|million|by day|presunrise|cases|without the RSS|Alt. 2 alone", ended.text
    )


@pytest.mark.parametrize(
    ("data", "words", "message"),
    [
        ("sample_dir", ["WCCO"], "WCCO is not a daytimer"),
        ("sample_dir", ["--period", "day"], "only its daytimers' night power"),
        ("sample_dir", ["--case", "domestic"], "in the primary case"),
        ("small_dir", ["--period", "dusk"], "must be night, day or critical_hours"),
        ("small_dir", ["--case", "mine"], "the run has no case named mine"),
        ("small_dir", ["--day-option", "x"], "the daytime option must be"),
        ("small_dir", ["--day-option", "current", "--period", "night"], "includes critical hours"),
        ("small_dir", ["WUMY", "--state", "TN"], "but not both"),
        ("small_dir", ["WUMX"], "no station 'WUMX'"),
        ("small_dir", ["--licensee", "' OR 1=1 --"], "no studied US station matches"),
        ("small_dir", ["--chart", "a.gif"], "must end in .png or .svg"),
        ("small_dir", ["--out", "a.xlsx"], ".csv or .json"),
    ],
)
def test_bad_input_gets_its_cause(compare, request, data, words, message):
    ended = compare(request.getfixturevalue(data), *words)
    assert (ended.status != 0, ended.out) == (True, "")
    assert message in " ".join(ended.err.split())


def test_a_users_own_option_competes_under_its_title(compare, small_dir, tmp_path):
    """The option is invented: a copy of Alternative 2 in which one more person gains."""
    with duckdb.connect(shutil.copy(small_dir / "daytimer.duckdb", tmp_path)) as connection:
        for period, copied in (
            ("night", "alt_2_with_rollback"),
            ("day", "both_changes"),
            ("critical_hours", "current"),
        ):
            connection.execute(f"""
                INSERT INTO rule_options BY NAME SELECT '{period}' AS period, 'scenario_mine' AS option,
                    'My plan' AS option_title, 99 AS position, 'user' AS proposed_by, 'mine' AS class_a_rule;
                INSERT INTO scenario_options BY NAME
                    SELECT 'mine' AS scenario, '{period}' AS period, 'scenario_mine' AS option;
                INSERT INTO option_stations SELECT * REPLACE ('scenario_mine' AS option) FROM option_stations
                    WHERE period = '{period}' AND option = '{copied}';
                INSERT INTO option_totals SELECT * REPLACE ('scenario_mine' AS option, people_gaining + 1 AS people_gaining)
                    FROM option_totals WHERE period = '{period}' AND option = '{copied}'""")
    text = compare(tmp_path, "--all").text
    for when in ("At night", "By day"):
        assert f"{when}, the most people gain primary service under My plan" in text
    assert "In critical hours, with My plan," in text
    assert "or My plan" in compare(tmp_path, "WMIC").text


def test_csv_and_json_hold_the_frame(compare, small_dir, tmp_path):
    frame = api.compare("WUMY", small_dir)
    assert json.loads(compare(small_dir, "WUMY", "--format", "json").out) == frame.to_dicts()
    compare(small_dir, "WUMY", "--out", tmp_path / "mine.csv")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "mine.csv").read_text("utf-8-sig"))))
    assert [float(row["value"]) for row in rows] == frame["value"].to_list()


def test_a_chart_is_saved_and_an_edited_one_is_kept(compare, small_dir, tmp_path):
    api.compare("WUMY", small_dir, chart=tmp_path / "chart.png")
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
    svg = tmp_path / "chart.svg"
    assert compare(small_dir, "--chart", svg).status == 0
    assert "People who lose primary service" in svg.read_text("utf-8")
    svg.write_text("mine")
    assert "has been edited" in compare(small_dir, "--chart", svg).err
    assert svg.read_text() == "mine"
