"""The notice's questions about the Class A stations' service."""

from functools import partial

from am_study import Row
from exhibits.docket import figures
from exhibits.docket.by_proposal import REPLACED_PROPOSAL, under_each
from exhibits.docket.question import Chart, Question, by_antenna, by_scenario, listeners, question
from exhibits.docket.stations import most_affected
from exhibits.docket.view import Docket
from exhibits.text.listening import DEFAULT_GRADE_DB
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import people_cell
from exhibits.text.sheet import sheet
from exhibits.text.spread import Spread
from exhibits.text.wording import percent


def skywave_lost(docket: Docket) -> Question | None:
    answer = docket.outlook.skywave_in_words()
    if not answer:
        return None
    title = "Class A stations that would lose the most skywave listeners in an average nighttime hour"
    table, note = most_affected(docket, "skywave_listeners_lost", title)
    return question("skywave_lost", table.with_caveats("prediction", "listeners"), note, answer=answer)


def _group_name(row: Row) -> str:
    antennas = "Known antennas" if row["antenna_known"] else "Modeled as a single tower"
    return f"{antennas}, Alaska" if row["in_alaska"] else antennas


def service_today(docket: Docket) -> Question | None:
    """Compare the people inside the protected contours with those who are served.

    The figures are for the average station, because the sum of their audiences is many times the US population.
    """
    rows = docket.answers["class_a_service_today"]
    if not rows:
        return None
    table = sheet(
        "The average Class A station at night today",
        rows,
        {
            "": _group_name,
            "Stations": "stations",
            "People inside groundwave contour": lambda row: people_cell(row["people_in_groundwave_contour"]),
            "People with its primary service": lambda row: people_cell(row["people_served_today"]),
            "People inside skywave contour": lambda row: people_cell(row["people_in_skywave_contour"]),
            "Skywave listeners in an average hour": lambda row: people_cell(row["skywave_listeners_today"]),
        },
    )
    return question(
        "class_a_today",
        table.with_caveats("prediction") if len(rows) > 1 else None,
        group=rows[0],
        leaves_out_alaska=not rows[0]["in_alaska"] and any(row["in_alaska"] for row in rows),
    )


def skywave_reliability(docket: Docket) -> Question | None:
    outlook = docket.outlook
    if not docket.counts_each_once or not outlook.hours("current").base:
        return None
    known = None
    if docket.scope.is_nation and (rows := docket.answers["skywave_from_known_antennas"]):
        shares = {row["scenario"]: row["share_before"] + row["change_points"] / 100 for row in rows}
        known = {
            "today": percent(rows[0]["share_before"]),
            "after": under_each(docket.words, lambda name: percent(shares[name])),
        }
    # A state's residents also hear Class A stations in other states.
    single_towers = docket.run.rows(
        "FROM unknown_arrays JOIN stations USING (facility_id) WHERE period = 'night' AND station_class = 'A'"
    )
    return question(
        "hours_heard",
        state=docket.state_name,
        known=known if single_towers else None,
        today=percent(outlook.hours("current").base),
        after=under_each(docket.words, lambda name: percent(outlook.hours(name).base)),
        groundwave=percent(outlook.hours("current", service="groundwave").base),
        has_single_towers=bool(single_towers),
        extent=docket.extent,
    )


def listenable_field(docket: Docket) -> Question:
    curves = docket.answers["hours_by_field_curves"]
    by_day = {
        (row["variation"], row["setting"], row["grade_db"]): row
        for row in docket.answers["hours_by_field"]
        if row["period"] == "day"
    }
    default_curve = next(row for row in curves if row["variation"] == "as_set")
    chart = Chart(
        "hours-by-field",
        partial(figures.hours_by_field, curves),
        "chart.hours_by_field",
        {"usual": default_curve},
        ["prediction"],
    )
    return question(
        "listenable_field",
        chart,
        clear=by_day["as_set", "residential", DEFAULT_GRADE_DB],
        usable=by_day["as_set", "residential", 14]["share_at_0_1"],
        usable_rural=by_day["as_set", "rural", 14]["share_at_0_1"],
        with_more_noise=by_day["more_noise", "residential", 14]["share_at_0_1"],
        with_more_modulation=by_day["more_modulation", "residential", 14]["share_at_0_1"],
        at_26_db=by_day["as_set", "residential", 26],
    )


def weak_signals(docket: Docket) -> Question | None:
    outlook = docket.outlook
    if not outlook.count("day", station_class="A"):
        return None
    rows = docket.answers["listenable_level"]

    def weak(column: str, scenario: str) -> Spread:
        return listeners(rows, f"lost_at_0_1_{column}", scenario=scenario, period="day")

    weak_known, weak_single_tower = (partial(weak, column) for column in ("known_antenna", "as_one_tower"))
    primary_known, primary_single_tower = (
        partial(
            outlook.listeners,
            column="listeners_lost",
            period="day",
            station_class="A",
            antenna_known=is_known,
        )
        for is_known in (True, False)
    )
    table = by_scenario(
        "Daytime listeners that Class A stations would lose",
        docket,
        [
            *by_antenna("Counting primary service only", primary_known, primary_single_tower, docket),
            *by_antenna("Counting service down to 0.1 mV/m", weak_known, weak_single_tower, docket),
        ],
        (),
    )
    is_known = bool(outlook.count("day", station_class="A", antenna_known=True))
    replaced_has_loss = any(lost(REPLACED_PROPOSAL).base for lost in (weak_known, weak_single_tower))
    return question(
        "weak_signals",
        table.with_caveats("listeners"),
        sentence("note.weak_signals") if replaced_has_loss else "",
        is_known=is_known,
        weak=outlook.each(weak_known if is_known else weak_single_tower),
        primary=outlook.each(primary_known if is_known else primary_single_tower),
    )
