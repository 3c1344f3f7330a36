"""The notice's question about emergency alerts."""

from exhibits.docket.question import Figures, Question, by_scenario, listeners, total, under_each
from exhibits.docket.view import Docket
from exhibits.text.extent import CUT_OFF
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.wording import EACH_STATION, counted, grouped, place, sentences


def alerts_question(docket: Docket) -> Question:
    heading = "What would it do to emergency alerts? (¶14)"
    reach = [
        row
        | {"lost": row["population_before"] - row["population_after"]}
        | {"loses": row["population_before"] > row["population_after"]}
        for row in docket.named("alert_reach")
    ]
    cut_off = [row | {"stations": 1} for row in docket.named("stations_cut_off")]
    entry_points = len({row["call_sign"] for row in reach})

    knows_cut_off = docket.extent.is_whole_band

    def effect(scenario: str) -> str:
        left = total(cut_off, "stations", scenario=scenario)
        lost = f"they would lose {listeners(reach, 'lost', scenario=scenario).span}"
        without = f"{counted(left, 'station') if left else 'no station'} would be left with no AM Primary Entry Point"
        return ", and ".join([lost] * bool(reach) + [without] * knows_cut_off)

    lead = "None of these stations is a Class A Primary Entry Point."
    if reach:
        today = listeners(docket.rows("FROM eas_impact"), "population_before", scenario="current").span
        lead = f"At night, {counted(entry_points, 'Class A Primary Entry Point')} can reach {today}."
    answer = [lead]
    if reach or knows_cut_off:
        rests = "These are of the base case alone, and skywave service differs widely between the cases."
        answer += [under_each(docket, effect), rests if docket.cases.names[1:] else ""]
    lines: dict[str, Figures] = {
        "Entry points that lose listeners": lambda s: total(reach, "loses", scenario=s),
        "Listeners lost": lambda s: listeners(reach, "lost", scenario=s).cell(),
    }
    if knows_cut_off:
        lines["Stations left with no entry point"] = lambda s: total(cut_off, "stations", scenario=s)
        lines["their night listeners"] = lambda s: listeners(cut_off, "night_audience", scenario=s).cell()
    else:
        answer.append(docket.extent.unknown(CUT_OFF))
    table = by_scenario("Class A Primary Entry Points at night", docket, lines, reach)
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
