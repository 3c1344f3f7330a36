"""The notice's question about emergency alerts."""

from functools import partial

from am_study import Row
from exhibits.docket.question import Figures, Question, by_scenario, listeners, question, total
from exhibits.docket.view import Docket
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.spread import Spread, Unit, without_cases
from exhibits.text.wording import grouped

# A warehouse of an earlier release has the base case alone.
_REACH = """SELECT facility_id, scenario, case_name, population_before, population_before - population_after AS lost,
        population_before > population_after AS loses, stations_before, stations_before - stations_after AS stations_lost
    FROM (
        FROM eas_cases WHERE station_class = 'A'
        UNION ALL BY NAME SELECT *, leading_case() AS case_name FROM eas_impact WHERE NOT EXISTS (FROM eas_cases)
    )"""


def _left_without(docket: Docket, cut_off: list[Row], scenario: str) -> Spread:
    """Only the nation's count is worked in every case."""
    found = docket.run.rows("FROM service_cases WHERE stations_left_without IS NOT NULL")
    if found and not docket.scope.words:
        return docket.cases.spread(found, "stations_left_without", "stations", scenario=scenario)
    return without_cases(total(cut_off, "stations", scenario=scenario), "stations")


def alerts_question(docket: Docket) -> Question:
    reach, cut_off = docket.rows(_REACH), [row | {"stations": 1} for row in docket.named("stations_cut_off")]
    has_cases = len({row["case_name"] for row in reach}) > 1

    def figure(column: str, unit: Unit, scenario: str) -> Spread:
        if has_cases:
            return docket.cases.spread(reach, column, unit, scenario=scenario)
        return without_cases(total(reach, column, scenario=scenario), unit)

    def lost(scenario: str) -> Spread:
        return figure("lost", "listeners", scenario).each_of(max(entry_points, 1))

    entry_points = len({row["facility_id"] for row in reach})
    left_without = partial(_left_without, docket, cut_off)
    lines: dict[str, Figures] = {}
    if docket.extent.is_whole_band:
        lines["Stations left with no entry point"] = left_without
        lines["their night listeners"] = lambda s: listeners(cut_off, "night_audience", scenario=s)
    lines |= {
        "Class A entry points that lose listeners": partial(figure, "loses", "stations"),
        "people lost by the average one": lost,
        "monitoring stations that they lose, in all": partial(figure, "stations_lost", "stations"),
    }
    table = by_scenario(
        "Primary Entry Points at night, by either wave", docket, lines, docket.named("alert_reach")
    )
    return question(
        "alerts",
        table.resting_on("am_only", "listeners"),
        left=docket.most(left_without) if docket.extent.is_whole_band else None,
        entry_points=entry_points,
        lost=docket.most(lost),
        extent=docket.extent,
    )


def stations_cut_off(docket: Docket) -> Sheet:
    """Each station once, with the proposals that would cut it off."""
    by_station = grouped(docket.named("stations_cut_off"), lambda row: (row["state"] or "", row["call_sign"]))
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
