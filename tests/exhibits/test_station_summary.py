"""Reads every station's summary back, and compares it with `answers.station_changes`."""

import re
from collections import defaultdict

import pytest

from am_study import Run
from exhibits.station.answer import station_answer
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.proposals import proposals_for_lay_readers, proposals_in_words
from exhibits.text.run_words import RunWords
from exhibits.text.wording import cell_text

COLUMNS = {"Alternative 1": "alt_1", "Alternative 2": "alt_2", "2015 proposal": "fnprm_2015"}
ALTERNATIVES = ("alt_1", "alt_2")
PERIOD_OF_LABEL = {
    "Nighttime power (W)": "night",
    "People served at night": "night",
    "Skywave listeners": "night",
    "Daytime power (W)": "day",
    "People served by day": "day",
    "Critical-hours power (W)": "critical_hours",
    "People served in critical hours": "critical_hours",
}
COLUMN_OF_LABEL = {
    "low end of range": "lowest_w",
    "high end of range": "highest_w",
    "people who gain service": "people_gained",
    "people who lose service": "people_lost",
    "listeners lost": "skywave_listeners_lost",
}
NUMBER = r"\d[\d,]*(?:\.\d+)?(?: million)?"
UNDER = r"[Uu]nder ((?:today's rules|both alternatives|either alternative|Alternative \d|, | and | or )+)"


def number(text):
    return 0 if text == "none" else float(text.replace(",", "").replace(" million", "e6"))


def scenarios_in(phrase):
    names = {name for title, name in COLUMNS.items() if title in phrase}
    return names | set(ALTERNATIVES if " alternative" in phrase else ())


def is_rounded(text, value, digits):
    """Return whether `text` is `value` to so many significant digits, or is a power that is too small to show."""
    last_digit = 10 ** (int(f"{value:e}".split("e")[1]) + 1 - digits)
    return abs(number(text) - value) <= 0.5001 * last_digit or (text == "none" and value < 0.01)


@pytest.fixture(scope="module")
def nation(national_dir):
    """Every US station, with its summary and its rows of `answers.station_changes` by scenario and period."""
    with Run(national_dir) as run:
        changes = defaultdict(dict)
        for row in run.rows("FROM answers.station_changes"):
            changes[row["facility_id"]][row["scenario"], row["period"]] = row
        stations = run.stations("country = 'US'")
        results = Results(run, [station.facility_id for station in stations])
        return [
            (
                station,
                station_answer(StationTables(run, station.facility_id, results), station),
                changes[station.facility_id],
            )
            for station in stations
        ]


def cells_of(answer):
    """Return the text of each cell in a summary's tables, by scenario, period and the column that it shows."""
    cells = {}
    for table in filter(None, (answer.table, answer.other_periods)):
        period = None
        for label, *values in table.cells:
            period = PERIOD_OF_LABEL.get(label, period)
            column = "allowed_w" if label.endswith("power (W)") else COLUMN_OF_LABEL.get(label, label)
            for title, value in zip(table.header[2:], values[1:], strict=True):
                cells[COLUMNS[title], period, column] = cell_text(value)
    return cells


def test_every_table_has_the_warehouses_figures(nation, shared):
    assert len(nation) > 4000
    for station, answer, changes in nation:
        cells = cells_of(answer)
        for (scenario, period), change in changes.items():
            for column in ("allowed_w", *COLUMN_OF_LABEL.values()):
                text = cells.get((scenario, period, column))
                where = station.call_sign, scenario, period, column
                if text is not None:
                    assert is_rounded(text, change[column], 3 if column.endswith("_w") else 2), where
                elif column not in ("lowest_w", "highest_w"):
                    assert not change[column], where


def test_people_are_never_shown_under_a_power_at_which_they_were_not_counted(nation, shared):
    for station, answer, changes in nation:
        cells = cells_of(answer)
        for (scenario, period), change in changes.items():
            if change["allowed_w"] is not None and (change["people_gained"] or change["people_lost"]):
                in_use_w = (
                    (change["together_w"] or change["allowed_w"]) if change["gains"] else change["licensed_w"]
                )
                shown = cells.get(
                    (scenario, period, "used to count people"), cells[scenario, period, "allowed_w"]
                )
                assert is_rounded(shown, in_use_w, 3), (station.call_sign, scenario, period)


def test_every_sentence_names_the_limiting_station_of_its_own_proposal(nation, shared):
    differing = 0
    for station, answer, changes in nation:
        named = {}
        pattern = rf"{UNDER}its nighttime power is limited by (?:the construction permit of )?([^(§]+?) \("
        for phrase, call_sign in re.findall(pattern, " ".join(answer.findings)):
            named |= dict.fromkeys(scenarios_in(phrase), call_sign)
        expected = {
            name: call for name in ALTERNATIVES if (call := changes[name, "night"]["limited_by_call_sign"])
        }
        assert named == expected, station.call_sign
        differing += len(set(named.values())) > 1
    assert differing > 50


def figures_said(station, text):
    """Yield the period, column, scenarios and number of each gain or loss that a summary's sentences give."""
    periods = {"at night": "night", "by day": "day", "in critical hours": "critical_hours"}
    when = "|".join(periods)
    for sentence in re.split(r"(?<=[\w)])\. (?=[A-Z])", text):
        if " if " in sentence:  # The figure is for another case.
            continue
        if re.search("could (stay on the air|increase its)", sentence):
            period = "day" if "daytime" in sentence else "night"
            for figure, phrase in re.findall(rf"({NUMBER}) W {UNDER}", sentence):
                yield period, "allowed_w", scenarios_in(phrase), figure
        elif fall := re.search(rf"{UNDER}(?:that|it) would fall by ({NUMBER})", sentence):
            yield "night", "skywave_listeners_lost", scenarios_in(fall[1]), fall[2]
        elif station.station_class == "A" and (phrase := re.match(rf"{UNDER}about", sentence)):
            for figure, period in re.findall(rf"(?:about|,|and) ({NUMBER}) [^\d]*?({when})", sentence):
                yield periods[period], "people_lost", scenarios_in(phrase[1]), figure
        elif people := re.search(rf"would (gain|lose) \S+ primary service ({when})", sentence):
            column = "people_gained" if people[1] == "gain" else "people_lost"
            for figure, phrase in re.findall(
                rf"(?:bout|and) ({NUMBER}) .*?{UNDER}(?<!, and )(?<!, )", sentence
            ):
                yield periods[people[2]], column, scenarios_in(phrase), figure


def test_the_sentences_give_every_gain_and_loss_once(nation, shared):
    for station, answer, changes in nation:
        text = " ".join(answer.findings)
        said = [
            ((scenario, period, column), figure)
            for period, column, scenarios, figure in figures_said(station, text)
            for scenario in scenarios
        ]
        expected = {
            (scenario, period, column): change[column]
            for (scenario, period), change in changes.items()
            for column in ("allowed_w", "people_gained", "people_lost", "skywave_listeners_lost")
            if scenario in ALTERNATIVES
            and (period != "critical_hours" or station.station_class == "A")
            and (change["gains"] if column == "allowed_w" else change[column])
        }
        missing = expected.keys() - dict(said).keys()
        assert not missing or (
            "only slightly more" in text and {key[2] for key in missing} == {"allowed_w"}
        ), text
        assert len(said) == len(dict(said)), text
        for key, figure in said:
            assert is_rounded(figure, expected[key], 3 if key[2] == "allowed_w" else 2), text


def test_nothing_is_empty_or_impossible(nation, shared):
    for station, answer, changes in nation:
        text = " ".join([answer.headline, *answer.findings])
        assert not re.search(
            r"(?<![\d.,])0 (people|listeners|W)|[Aa]bout no one|by 0\b|None|from (\S+) W to \2 W", text
        ), text
        assert station.call_sign in answer.headline
        assert len(re.findall(r"\.(?: [A-Z]|$)", answer.headline)) == 1 or "unknown" in answer.headline
        for label, *cells in answer.table.cells:
            assert any(cells) or label.endswith("power (W)"), (station.call_sign, label)
        for grade_db in (20, 14):
            loses_alerts = any(
                changes[name, "night"][f"loses_alerts_at_{grade_db}_db"] for name in ALTERNATIVES
            )
            assert loses_alerts == bool(
                re.search(rf"\({grade_db} dB\)[^.]*\. [^.]*could not monitor any", text)
            ), text


def test_a_summary_of_one_proposal_mentions_no_other(national_run):
    stations = [national_run.station(call) for call in ("WSM", "WLW", "WUMY", "KTNN", "KYUK")]
    results = Results(national_run, [station.facility_id for station in stations])
    for station in stations:
        answer = station_answer(
            StationTables(national_run, station.facility_id, results), station, "fnprm_2015"
        )
        assert "the 2015 proposal" in answer.headline
        assert "lternative" not in " ".join([answer.headline, *answer.findings])


def test_alaska_keeps_the_fixed_contour_of_appendix_a(national_run):
    """Appendix A, §73.182(a)(1)(ii): 0.1 mV/m groundwave under both alternatives. Note 5 gives today's rule."""
    words = RunWords(national_run)
    proposed = "Under any proposal, it would be protected to its 0.1 mV/m groundwave contour."
    rule = f"to its 0.1 mV/m 50% skywave contour. {proposed}"
    assert f"protect KICY {rule}" in proposals_in_words(words, station=national_run.station("KICY"))
    assert f"a Class A station in Alaska {rule}" in proposals_in_words(
        words, station=national_run.station("KHLO")
    )
    assert "in Alaska" not in proposals_in_words(words, station=national_run.station("WUMY"))
    assert "groundwave is at least 0.1 mV/m" in dict(proposals_for_lay_readers(words))["Alaska"]


def test_alternative_2_is_said_to_protect_less_than_alternative_1(national_run):
    query = """SELECT min(level_mv_m) AS level_mv_m FROM contours JOIN stations USING (facility_id)
        WHERE kind = 'night_protected' AND scenario = 'alt_2' AND state <> 'AK'"""
    assert national_run.rows(query)[0]["level_mv_m"] > 0.5
    descriptions = dict(proposals_for_lay_readers(RunWords(national_run)))
    assert "already free of interference" in descriptions["Alternative 2"]
    assert "already free of interference" not in descriptions["Alternative 1"]
