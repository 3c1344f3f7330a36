"""The notice's questions about what can really be heard, and how reliably."""

from functools import partial

from am_study import Row
from exhibits.docket import hearing_charts as charts
from exhibits.docket.question import Chart, Question, question
from exhibits.docket.view import Docket
from exhibits.text.listening import USUAL_GRADE_DB, points, with_range
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped, percent


def listenable_field(docket: Docket) -> Question:
    curves = docket.answers["hours_by_field_curves"]
    by_day = {
        (row["variation"], row["setting"], row["grade_db"]): row
        for row in docket.answers["hours_by_field"]
        if row["period"] == "day"
    }
    usual = next(row for row in curves if row["variation"] == "as_set")
    return question(
        "listenable_field",
        Chart(
            "hours-by-field",
            partial(charts.hours_by_field, curves),
            "chart.hours_by_field",
            {"usual": usual},
            ["prediction"],
        ),
        weak=by_day["as_set", "residential", 26]["share_at_0_1"],
        middle=by_day["as_set", "residential", 26]["share_at_0_5"],
        strong=by_day["as_set", "residential", 26]["share_at_2"],
        usual=by_day["as_set", "residential", USUAL_GRADE_DB]["share_at_0_1"],
        loose=by_day["as_set", "residential", 14]["share_at_0_1"],
        loose_rural=by_day["as_set", "rural", 14]["share_at_0_1"],
        noisier=by_day["more_noise", "residential", 14]["share_at_0_1"],
        louder=by_day["more_modulation", "residential", 14]["share_at_0_1"],
    )


def _without_stand_ins(docket: Docket, scenario: str) -> Row | None:
    """The nation's skywave figures from the known antennas alone."""
    for row in docket.answers["skywave_from_known_antennas"] if docket.scope.is_nation else ():
        if row["scenario"] == scenario:
            return {"today": percent(row["share_before"]), "change": points(row["change_points"])}
    return None


def hours_heard(docket: Docket) -> Question | None:
    if once := docket.counts_each_once:
        found, today, moved = docket.outlook.hours_heard, "share_before", "change_points"
    else:
        found, today, moved = docket.answers["hourly_listeners_by_case"], "listeners_before", "change_pct"
    names = [
        name for name in ("groundwave", "skywave") if any(r["service"] == name and r[today] for r in found)
    ]
    if not names:
        return None

    def figure(column: str, scenario: str, service: str, grade_db: int = USUAL_GRADE_DB) -> Spread:
        return docket.cases.spread(
            found, column, "listeners", scenario=scenario, service=service, grade_db=grade_db
        )

    def wave(name: str) -> Row:
        """With the proposals that move it farthest, either way."""
        alike = grouped(
            docket.proposals,
            lambda s: with_range(figure(moved, s, name), points, " points" if once else "%").text,
        )
        change, most = max(alike.items(), key=lambda pair: abs(figure(moved, pair[1][0], name).base))
        before = figure(today, "current", name)
        return {
            "name": name,
            "today": with_range(before, percent).text if once else before,
            "change": "" if change in ("0 points", "0%") else change,
            "under": docket.words.under(most),
            "scenario": most[-1],
        }

    waves = list(map(wave, names))
    # A state's people hear the Class A stations of every state.
    heard = docket.run.answers() if once and docket.scope.state else docket.answers
    stand_ins = len(heard["skywave_from_unknown_arrays"])
    chart = Chart(
        "hours-heard",
        partial(charts.change_in_hours, partial(figure, moved), names, docket.words, once),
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


def alert_reliability(docket: Docket) -> Question | None:
    if not (found := docket.answers["alert_reliability_by_case"]):
        return None

    def figure(column: str, scenario: str, grade_db: int = USUAL_GRADE_DB) -> Spread:
        return docket.cases.spread(found, column, "stations", scenario=scenario, grade_db=grade_db)

    by_entry_point, falls = (
        docket.answers["alert_reliability"],
        docket.most(partial(figure, "fall_below_half")),
    )
    reached, loosely = figure("reached_today", "current"), figure("reached_today", "current", 14)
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
