"""The notice's questions about what can really be heard, and how reliably."""

from collections.abc import Iterator, Sequence
from functools import partial

from am_study import Row
from exhibits.docket import hearing_charts as charts
from exhibits.docket.question import Chart, Question, question
from exhibits.docket.view import Docket
from exhibits.text.listening import USUAL_GRADE_DB, points, with_range
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped, percent

# The change is in per cent of the stations' own audience. Where a person counts once it is in points of the hours.
_OF_STATIONS = """SELECT scenario, case_name, service, grade_db, sum(people_before)::DOUBLE AS before,
        100 * (sum(people_after) / nullif(sum(people_before), 0) - 1) AS change
    FROM station_listening GROUP BY ALL"""
_MONITORS = """SELECT scenario, case_name, grade_db, count(*) AS stations, count(*) FILTER (share_before >= 0.5) AS reached,
        count(*) FILTER (share_before >= 0.5 AND share_after < 0.5) AS fall_below
    FROM eas_listening GROUP BY ALL"""
_WITH_KNOWN_ANTENNAS = """SELECT scenario, sum(population * before) / any_value(people) AS before,
        100 * sum(population * (after - before)) / any_value(people) AS change
    FROM (
        SELECT scenario, any_value(population) AS population, max(share_before) AS before, max(share_after) AS after
        FROM skywave_listening_maps
        WHERE facility_id NOT IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night')
        GROUP BY scenario, latitude, longitude
    ), (SELECT max(population) AS people FROM listening_totals) GROUP BY scenario"""
_AS_ONE_TOWER = """SELECT DISTINCT facility_id FROM station_listening JOIN unknown_arrays USING (facility_id)
    WHERE service = 'skywave' AND period = 'night'"""


def _listenable_field(found: Sequence[Row]) -> Question:
    by_day = {
        (r["variation"], r["setting"], r["grade_db"], r["field_mv_m"]): r["share"]
        for r in found
        if r["period"] == "day"
    }
    usual = next(row for row in found if row["variation"] == "as_set")
    return question(
        "listenable_field",
        Chart(
            "hours-by-field",
            partial(charts.hours_by_field, found),
            "chart.hours_by_field",
            {"usual": usual},
            ["prediction"],
        ),
        weak=by_day["as_set", "residential", 26, 0.1],
        middle=by_day["as_set", "residential", 26, 0.5],
        strong=by_day["as_set", "residential", 26, 2],
        usual=by_day["as_set", "residential", USUAL_GRADE_DB, 0.1],
        loose=by_day["as_set", "residential", 14, 0.1],
        loose_rural=by_day["as_set", "rural", 14, 0.1],
        noisier=by_day["more_noise", "residential", 14, 0.1],
        louder=by_day["more_modulation", "residential", 14, 0.1],
    )


def _hours(docket: Docket) -> list[Row]:
    if not docket.counts_each_once:
        return docket.rows(_OF_STATIONS)
    return [
        row | {"before": row["share_before"], "change": 100 * (row["share_after"] - row["share_before"])}
        for row in docket.people.hours
    ]


def _without_stand_ins(docket: Docket, scenario: str) -> Row | None:
    """A single tower sends skywave where the real array has its nulls, so the best of many is overstated."""
    known = {row["scenario"]: row for row in docket.run.rows(_WITH_KNOWN_ANTENNAS)}
    if docket.scope.words or scenario not in known:
        return None
    return {"today": percent(known[scenario]["before"]), "change": points(known[scenario]["change"])}


def _hours_heard(docket: Docket, found: Sequence[Row]) -> Question:
    names = [
        name for name in ("groundwave", "skywave") if any(r["service"] == name and r["before"] for r in found)
    ]
    once = docket.counts_each_once

    def figure(column: str, scenario: str, service: str, grade_db: int = USUAL_GRADE_DB) -> Spread:
        return docket.cases.spread(
            found, column, "listeners", scenario=scenario, service=service, grade_db=grade_db
        )

    def wave(name: str) -> Row:
        """With the proposals that move it farthest, either way."""
        alike = grouped(
            docket.proposals,
            lambda s: with_range(figure("change", s, name), points, " points" if once else "%").text,
        )
        change, most = max(alike.items(), key=lambda pair: abs(figure("change", pair[1][0], name).base))
        before = figure("before", "current", name)
        return {
            "name": name,
            "today": with_range(before, percent).text if once else before,
            "change": "" if change in ("0 points", "0%") else change,
            "under": docket.words.under(most),
            "scenario": most[-1],
        }

    waves = list(map(wave, names))
    stand_ins = len(docket.run.rows(_AS_ONE_TOWER) if once else docket.rows(_AS_ONE_TOWER))
    chart = Chart(
        "hours-heard",
        partial(charts.change_in_hours, partial(figure, "change"), names, docket.words, once),
        "chart.hours_heard",
        {"once": once},
        ["prediction", *(["patterns"] if stand_ins else []), *docket.counting],
        [] if once else [each["today"] for each in waves],
    )
    return question(
        "hours_heard",
        chart if any(each["change"] for each in waves) else None,
        once=once,
        waves=waves,
        extent=docket.extent,
        stand_ins=stand_ins,
        without=_without_stand_ins(docket, waves[-1]["scenario"]),
    )


def _alert_reliability(docket: Docket, found: Sequence[Row]) -> Question:
    def figure(column: str, scenario: str, grade_db: int = USUAL_GRADE_DB) -> Spread:
        return docket.cases.spread(found, column, "stations", scenario=scenario, grade_db=grade_db)

    by_entry_point, falls = docket.named("alert_reliability"), docket.most(partial(figure, "fall_below"))
    reached, loosely = figure("reached", "current"), figure("reached", "current", 14)
    chart = Chart(
        "alert-reliability",
        partial(charts.entry_points, by_entry_point, docket.words),
        "chart.entry_points",
        rests_on=["prediction", "am_only"],
        figures=[reached, loosely, falls.figure],
    )
    return question(
        "alert_reliability",
        chart if any(row["stations_at_14_db"] for row in by_entry_point) else None,
        stations=found[0]["stations"],
        reached=reached,
        reached_loosely=loosely.cell().text,
        falls=falls,
        extent=docket.extent,
    )


def hearing_questions(docket: Docket) -> Iterator[Question]:
    """None, for a warehouse of a release that had no listening study."""
    if found := docket.run.rows("FROM listenable_shares ORDER BY field_mv_m"):
        yield _listenable_field(found)
    found = _hours(docket)
    if any(row["before"] for row in found):
        yield _hours_heard(docket, found)


def reliability_questions(docket: Docket) -> Iterator[Question]:
    if found := docket.rows(_MONITORS):
        yield _alert_reliability(docket, found)
