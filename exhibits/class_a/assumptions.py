"""What a Class A station's losses would be under assumptions other than the exhibit's own."""

from exhibits.station.alerts import MIN_SHARE_OF_HOURS, alert_reach
from exhibits.station.measures import LOST, SKYWAVE_LOST, SKYWAVE_TODAY, StationMeasures, is_measurable
from exhibits.text.cases import ON_CONTOUR, case_title, condition
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import people_text
from exhibits.text.spread import BASE

_PATTERNS_COUNTED = "patterns_counted"
_FEWER_INTERFERERS = ("neighbours", "domestic")
_FIGURE_NAMES = {
    SKYWAVE_TODAY: "the present skywave audience",
    SKYWAVE_LOST: "the skywave loss",
    LOST: "the nighttime loss of primary service",
}
_SKYWAVE_AT_26_DB = "service = 'skywave' AND grade_db = 26 AND case_name = leading_case()"
_SKYWAVE_BY_THE_RULES = "service = 'secondary' AND period = 'night' AND exclusion_pct = 50"
_MONITORS_AT_26_DB = """SELECT count(*) AS stations FROM eas_reliability
    WHERE facility_id = ? AND scenario = ? AND share_26_db >= ?"""


def loss_with_rss_on_contour(measures: StationMeasures, scenario: str) -> int | None:
    """Return the nighttime loss of primary service if the RSS is tested along the contour, or None if it is unknown."""
    # Each case departs from the base case, so only the base case differs from this one in a single assumption.
    row = measures.night_cases.get(scenario, {}).get(ON_CONTOUR)
    return row[LOST] if row and measures.words.primary_case_name == BASE else None


def effect_of_unknown_interferers(measures: StationMeasures, scenario: str) -> str:
    """Compare the nighttime figures with those of the case that counts unknown patterns both before and after."""
    counted = measures.night_cases.get(scenario, {}).get(_PATTERNS_COUNTED)
    if counted is None or measures.words.primary_case_name != BASE:
        return ""

    def text(people: float | None) -> str:
        return people_text(people) if people else "zero"

    figures = [
        {"name": name, "primary": text(primary), "counted": text(counted[column])}
        for column, name in _FIGURE_NAMES.items()
        if (primary := measures.value("night", column, scenario)) or counted[column]
    ]
    if not figures:
        return ""
    # The case changes the permitted powers too, so either loss can move in either direction.
    directions = {
        "larger" if primary > (counted[column] or 0) else "smaller"
        for column in (SKYWAVE_LOST, LOST)
        if text(primary := measures.value("night", column, scenario)) != text(counted[column])
    }
    return sentence(
        "class_a.unknown_interferers",
        case=case_title(_PATTERNS_COUNTED),
        figures=figures,
        direction=directions.pop() if len(directions) == 1 else "",
    )


def skywave_by_the_rules(measures: StationMeasures, scenario: str) -> str:
    """Give the skywave loss by the rules' all-or-nothing test, which can differ widely from the loss of listeners."""
    rows = measures.tables.select("class_a_impact", _SKYWAVE_BY_THE_RULES)
    row = next((row for row in rows if row["scenario"] == scenario), None)
    if row is None or not measures.has_skywave_loss(scenario):
        return ""
    rows = measures.tables.select("audience_cases", "service = 'secondary'")
    by_case = {each["case_name"]: each for each in rows if each["scenario"] == scenario}
    return sentence(
        "class_a.skywave_by_the_rules",
        call=measures.station.call_sign,
        under=measures.words.under([scenario]),
        level_mv_m=row["level_mv_m"],
        inside=row["population_on_paper"],
        today=row["population_before"],
        lost=row["population_before"] - row["population_after"],
        other_cases=[
            {"condition": condition(measures.tables.run, case), **by_case[case]}
            for case in _FEWER_INTERFERERS
            if case in by_case and by_case[case]["population_before"] != row["population_before"]
        ],
    )


def results_at_26_db(measures: StationMeasures, scenario: str) -> str:
    """Give the skywave loss and the reach of alerts at the Commission's co-channel ratio, if either is reported."""
    tables = measures.tables
    is_entry_point = bool(alert_reach(tables))
    if not tables.has_population or not (measures.has_skywave_loss(scenario) or is_entry_point):
        return ""
    rows = tables.select("station_listening", _SKYWAVE_AT_26_DB)
    skywave = next((row for row in rows if row["scenario"] == scenario), None)
    today, after = (skywave["people_before"], skywave["people_after"]) if skywave else (0, 0)
    monitors = [
        tables.run.rows(_MONITORS_AT_26_DB, measures.station.facility_id, name, MIN_SHARE_OF_HOURS)[0][
            "stations"
        ]
        for name in (("current", scenario) if is_entry_point else ())
    ]
    return sentence(
        "class_a.strict_grade",
        call=measures.station.call_sign,
        under=measures.words.under([scenario]),
        today=today,
        lost=today - after if is_measurable(today - after, today) else 0,
        monitors=monitors,
    )
