"""The notice's question about emergency alerts."""

from functools import partial

from exhibits.docket.question import Question, RowFunction, by_scenario, listeners, question
from exhibits.docket.view import Docket
from exhibits.text.sheet import ResultSheet, sheet
from exhibits.text.spread import Spread, Unit, without_cases
from exhibits.text.wording import grouped


def entry_points(docket: Docket) -> Question:
    reach = docket.answers["alert_totals_by_case"]

    def figure(column: str, unit: Unit, scenario: str) -> Spread:
        return docket.cases.spread(reach, column, unit, scenario=scenario)

    def left_without(scenario: str) -> Spread:
        """Count the stations left with no entry point. Only the national count is calculated in every case."""
        if docket.scope.is_nation:
            by_case = docket.answers["gains_by_case"]
            return docket.cases.spread(by_case, "stations_left_without", "stations", scenario=scenario)
        return without_cases(sum(row["scenario"] == scenario for row in cut_off), "stations")

    lost = partial(figure, "average_people_lost", "people")
    table_rows: dict[str, RowFunction] = {}
    if docket.extent.is_whole_band:
        cut_off = docket.answers["stations_cut_off"]
        table_rows["Stations left with no entry point"] = left_without
        table_rows["their night listeners"] = lambda scenario: listeners(
            cut_off, "night_audience", scenario=scenario
        )
    table_rows |= {
        "Class A entry points that lose listeners": partial(figure, "entry_points_that_lose", "stations"),
        "people lost by the average one": lost,
        "monitoring stations that they lose, in all": partial(figure, "monitoring_stations_lost", "stations"),
    }
    table = by_scenario(
        "Primary Entry Points at night, by either wave", docket, table_rows, docket.answers["alert_reach"]
    )
    return question(
        "alerts",
        table.with_caveats("am_only", "listeners"),
        left=docket.most(left_without) if docket.extent.is_whole_band else None,
        entry_points=reach[0]["entry_points"] if reach else 0,
        lost=docket.most(lost),
        extent=docket.extent,
    )


def stations_cut_off(docket: Docket) -> ResultSheet:
    """List each station that would lose all its entry points, with the proposals under which it would."""
    by_station = grouped(
        docket.answers["stations_cut_off"],
        lambda row: (row["state"] or "", row["call_sign"], row["facility_id"]),
    )
    stations = [
        rows[0] | {"scenario": ", ".join(row["scenario"] for row in rows)}
        for _, rows in sorted(by_station.items())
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
