"""The notice's question about emergency alerts."""

from functools import partial

from exhibits.docket.question import Figures, Question, by_scenario, listeners, question
from exhibits.docket.view import Docket
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.spread import Spread, Unit, without_cases
from exhibits.text.wording import grouped


def entry_points(docket: Docket) -> Question:
    reach = docket.answers["alert_totals_by_case"]

    def figure(column: str, unit: Unit, scenario: str) -> Spread:
        return docket.cases.spread(reach, column, unit, scenario=scenario)

    def left_without(scenario: str) -> Spread:
        """Only the nation's count is calculated in every case."""
        if docket.scope.is_nation:
            by_case = docket.answers["gains_by_case"]
            return docket.cases.spread(by_case, "stations_left_without", "stations", scenario=scenario)
        return without_cases(sum(row["scenario"] == scenario for row in cut_off), "stations")

    lost = partial(figure, "average_people_lost", "people")
    lines: dict[str, Figures] = {}
    if docket.extent.is_whole_band:
        cut_off = docket.answers["stations_cut_off"]
        lines["Stations left with no entry point"] = left_without
        lines["their night listeners"] = lambda s: listeners(cut_off, "night_audience", scenario=s)
    lines |= {
        "Class A entry points that lose listeners": partial(figure, "entry_points_that_lose", "stations"),
        "people lost by the average one": lost,
        "monitoring stations that they lose, in all": partial(figure, "monitoring_stations_lost", "stations"),
    }
    table = by_scenario(
        "Primary Entry Points at night, by either wave", docket, lines, docket.answers["alert_reach"]
    )
    return question(
        "alerts",
        table.resting_on("am_only", "listeners"),
        left=docket.most(left_without) if docket.extent.is_whole_band else None,
        entry_points=reach[0]["entry_points"] if reach else 0,
        lost=docket.most(lost),
        extent=docket.extent,
    )


def stations_cut_off(docket: Docket) -> Sheet:
    """Each station once, with the proposals that would cut it off."""
    by_station = grouped(
        docket.answers["stations_cut_off"], lambda row: (row["state"] or "", row["call_sign"])
    )
    stations = [
        found[0] | {"scenario": ", ".join(row["scenario"] for row in found)}
        for _, found in sorted(by_station.items())
    ]
    return sheet(
        "Stations left with no AM Primary Entry Point at night",
        stations,
        {
            "station": "call_sign",
            "community": docket.words.place,
            "receives today": "peps_before",
            "night audience": "night_audience",
            "scenario": "scenario",
        },
    )
