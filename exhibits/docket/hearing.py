"""The notice's questions about which signals can be heard in practice, and how reliably."""

from functools import partial

from am_study import Row
from exhibits.docket import hearing_charts as charts
from exhibits.docket.question import Chart, Question, question
from exhibits.docket.view import Docket
from exhibits.text.listening import DEFAULT_GRADE_DB, format_change, primary_cell
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped, percent


def listenable_field(docket: Docket) -> Question:
    curves = docket.answers["hours_by_field_curves"]
    by_day = {
        (row["variation"], row["setting"], row["grade_db"]): row
        for row in docket.answers["hours_by_field"]
        if row["period"] == "day"
    }
    default_curve = next(row for row in curves if row["variation"] == "as_set")
    return question(
        "listenable_field",
        Chart(
            "hours-by-field",
            partial(charts.hours_by_field, curves),
            "chart.hours_by_field",
            {"usual": default_curve},
            ["prediction"],
        ),
        weak=by_day["as_set", "residential", 26]["share_at_0_1"],
        middle=by_day["as_set", "residential", 26]["share_at_0_5"],
        strong=by_day["as_set", "residential", 26]["share_at_2"],
        usual=by_day["as_set", "residential", DEFAULT_GRADE_DB]["share_at_0_1"],
        loose=by_day["as_set", "residential", 14]["share_at_0_1"],
        loose_rural=by_day["as_set", "rural", 14]["share_at_0_1"],
        noisier=by_day["more_noise", "residential", 14]["share_at_0_1"],
        louder=by_day["more_modulation", "residential", 14]["share_at_0_1"],
    )


def _from_known_antennas(docket: Docket, scenario: str) -> Row | None:
    """Return the national skywave figures, excluding stations that are modeled as a single tower."""
    if not docket.scope.is_nation:
        return None
    for row in docket.answers["skywave_from_known_antennas"]:
        if row["scenario"] == scenario:
            return {"today": percent(row["share_before"]), "change": format_change(row["change_points"])}
    return None


def hours_heard(docket: Docket) -> Question | None:
    counts_each_once = docket.counts_each_once
    if counts_each_once:
        rows = docket.outlook.hours_heard
        today_column = "share_before"
        change_column = "change_points"
    else:
        rows = docket.answers["hourly_listeners_by_case"]
        today_column = "listeners_before"
        change_column = "change_pct"
    services = [
        name
        for name in ("groundwave", "skywave")
        if any(row["service"] == name and row[today_column] for row in rows)
    ]
    if not services:
        return None

    def figure(column: str, scenario: str, service: str, grade_db: int = DEFAULT_GRADE_DB) -> Spread:
        return docket.cases.spread(
            rows, column, "listeners", scenario=scenario, service=service, grade_db=grade_db
        )

    def wave_facts(name: str) -> Row:
        """Return one service's figures, under the proposals that change it most in either direction."""
        proposals_by_change = grouped(
            docket.proposals,
            lambda scenario: (
                primary_cell(
                    figure(change_column, scenario, name),
                    format_change,
                    " points" if counts_each_once else "%",
                ).text
            ),
        )
        change, proposals = max(
            proposals_by_change.items(), key=lambda pair: abs(figure(change_column, pair[1][0], name).base)
        )
        before = figure(today_column, "current", name)
        return {
            "name": name,
            "today": primary_cell(before, percent).text if counts_each_once else before,
            "change": "" if change in ("0 points", "0%") else change,
            "under": docket.words.under(proposals),
            "scenario": proposals[-1],
        }

    waves = list(map(wave_facts, services))
    # A state's residents also hear Class A stations in other states.
    answers = docket.run.answers() if counts_each_once and docket.scope.state else docket.answers
    single_tower_count = len(answers["skywave_from_unknown_arrays"])
    chart = Chart(
        "hours-heard",
        partial(
            charts.change_in_hours, partial(figure, change_column), services, docket.words, counts_each_once
        ),
        "chart.hours_heard",
        {"once": counts_each_once},
        ["prediction", *(["patterns"] if single_tower_count else []), *docket.counting],
        [] if counts_each_once else [facts["today"] for facts in waves],
    )
    return question(
        "hours_heard",
        chart if any(facts["change"] for facts in waves) else None,
        once=counts_each_once,
        waves=waves,
        extent=docket.extent,
        stand_ins=single_tower_count,
        without=_from_known_antennas(docket, waves[-1]["scenario"]),
    )


def alert_reliability(docket: Docket) -> Question | None:
    rows = docket.answers["alert_reliability_by_case"]
    if not rows:
        return None

    def figure(column: str, scenario: str, grade_db: int = DEFAULT_GRADE_DB) -> Spread:
        return docket.cases.spread(rows, column, "stations", scenario=scenario, grade_db=grade_db)

    by_entry_point = docket.answers["alert_reliability"]
    falls = docket.most(partial(figure, "fall_below_half"))
    reached = figure("reached_today", "current")
    reached_at_14_db = figure("reached_today", "current", 14)
    chart = Chart(
        "alert-reliability",
        partial(charts.entry_points, by_entry_point, docket.words),
        "chart.entry_points",
        caveat_names=["prediction", "am_only"],
        figures=[reached, reached_at_14_db, falls.figure],
    )
    return question(
        "alert_reliability",
        chart if any(row["stations_at_14_db"] for row in by_entry_point) else None,
        stations=rows[0]["stations"],
        reached=reached,
        reached_loosely=reached_at_14_db.cell().text,
        falls=falls,
        extent=docket.extent,
    )
