"""The notice's question about emergency alerts."""

from exhibits.docket.question import Figures, Question, by_scenario, listeners, total, under_each
from exhibits.docket.view import Docket
from exhibits.text.cases import Spread, Unit, without_cases
from exhibits.text.extent import CUT_OFF
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.wording import EACH_STATION, counted, grouped, place, sentences
from warehouse.store import Row, rows

# A warehouse of an earlier release has the base case alone.
_REACH = """SELECT facility_id, scenario, case_name, population_before, population_before - population_after AS lost,
        population_before > population_after AS loses, stations_before, stations_before - stations_after AS stations_lost
    FROM (
        FROM eas_cases WHERE station_class = 'A'
        UNION ALL BY NAME SELECT *, leading_case() AS case_name FROM eas_impact WHERE NOT EXISTS (FROM eas_cases)
    )"""


def _left_without(docket: Docket, cut_off: list[Row], scenario: str) -> Spread:
    """Only the nation's count is worked in every case."""
    found = rows(docket.connection, "FROM service_cases WHERE stations_left_without IS NOT NULL")
    if found and not docket.scope.words:
        return docket.cases.spread(found, "stations_left_without", "stations", scenario=scenario)
    return without_cases(total(cut_off, "stations", scenario=scenario), "stations")


def alerts_question(docket: Docket) -> Question:
    heading, reach = "What would it do to emergency alerts? (¶14)", docket.rows(_REACH)
    cut_off = [row | {"stations": 1} for row in docket.named("stations_cut_off")]
    entry_points, knows_cut_off = len({row["facility_id"] for row in reach}), docket.extent.is_whole_band
    has_cases = len({row["case_name"] for row in reach}) > 1

    def figure(scenario: str, column: str, unit: Unit = "listeners") -> Spread:
        if has_cases:
            return docket.cases.spread(reach, column, unit, scenario=scenario)
        return without_cases(total(reach, column, scenario=scenario), unit)

    def effect(scenario: str) -> str:
        left = _left_without(docket, cut_off, scenario)
        effects = [f"they would lose {figure(scenario, 'lost').with_range}"] if reach else []
        if knows_cut_off:
            effects.append(
                f"{left.with_range if left.high else 'no station'} would be left with no AM Primary Entry Point"
            )
        return ", and ".join(effects)

    answer = ["None of these stations is a Class A Primary Entry Point."]
    if reach:
        today = figure("current", "population_before").with_range
        answer = [f"At night, {counted(entry_points, 'Class A Primary Entry Point')} can reach {today}."]
    if reach or knows_cut_off:
        answer.append(under_each(docket, effect))
    lines: dict[str, Figures] = {
        "Entry points that lose listeners": lambda s: figure(s, "loses", "stations").cell_with_range(),
        "Listeners lost": lambda s: figure(s, "lost").cell_with_range(),
        "Monitoring stations lost, once for each entry point": lambda s: figure(
            s, "stations_lost", "stations"
        ).cell_with_range(),
    }
    if knows_cut_off:
        lines["Stations left with no entry point"] = lambda s: _left_without(
            docket, cut_off, s
        ).cell_with_range()
        lines["their night listeners"] = lambda s: listeners(cut_off, "night_audience", scenario=s).cell()
    else:
        answer.append(docket.extent.unknown(CUT_OFF))
    table = by_scenario("Class A Primary Entry Points at night", docket, lines, docket.named("alert_reach"))
    return Question(
        heading,
        sentences(*answer),
        table if reach or cut_off else None,
        f"Only AM Primary Entry Points are counted, with either service. {EACH_STATION}",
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
            "community": place,
            "receives today": "peps_before",
            "night audience": "night_audience",
            "scenario": "scenario",
        },
    )
