"""Describes a station's role in emergency alerting, as a Primary Entry Point or as a station that monitors one."""

from functools import partial

from am_study import Row, Station
from exhibits.station.tables import StationTables
from exhibits.text.extent import Extent
from exhibits.text.outcomes import largest
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped

_REACH = "(SELECT *, stations_before - stations_after AS lost FROM eas_cases)"


def describe_entry_point(tables: StationTables, station: Station) -> str:
    """Describe a station's reach as a Primary Entry Point.

    If it is not one, that is stated only for a Class A station.
    """
    rows = tables.select(_REACH)
    cases = tables.results.cases
    render = partial(sentence, "station.entry_point", call=station.call_sign)
    if not rows:
        return render(is_entry_point=False) if station.station_class == "A" else ""

    def stations(column: str, scenario: str) -> Spread:
        return cases.spread(rows, column, "stations", scenario=scenario)

    lost = largest(tables.words, lambda name: stations("lost", name)) if tables.words.proposals else None
    reached = stations("stations_before", lost.names[0] if lost else "current")
    return render(is_entry_point=True, lost=lost, reached=reached)


def alerts_lost(tables: StationTables, station: Station) -> str:
    """Describe the entry points that a station would lose, under the proposals that leave it the fewest."""

    def entry_points(row: Row, when: str) -> list[str]:
        return str(row[f"peps_{when}"] or "").split()

    rows = [
        row
        for row in tables.select("eas_stations")
        if set(entry_points(row, "before")) - set(entry_points(row, "after"))
    ]
    if not rows:
        return ""
    worst = min(rows, key=lambda row: len(entry_points(row, "after")))
    return sentence(
        "station.alerts_lost",
        call=station.call_sign,
        words=tables.words,
        under=tables.words.under(
            [row["scenario"] for row in rows if row["peps_after"] == worst["peps_after"]]
        ),
        lost=[call for call in entry_points(worst, "before") if call not in entry_points(worst, "after")],
        kept=entry_points(worst, "after"),
        is_cut_off=worst["left_without"],
    )


def stations_cut_off(tables: StationTables, call: str) -> str:
    """Describe the stations that receive the entry point `call` today and would be left with none."""
    query = "FROM eas_stations WHERE left_without AND list_contains(string_split(peps_before, ' '), ?) ORDER BY call_sign"
    by_scenario = grouped(tables.run.rows(query, call), lambda row: row["scenario"])
    groups = grouped(
        filter(by_scenario.get, tables.words.proposals),
        lambda name: tuple(row["call_sign"] for row in by_scenario[name]),
    )
    cut_off = [(tables.words.under(names), calls) for calls, names in groups.items()]
    return sentence("station.cut_off", call=call, cut_off=cut_off, extent=Extent.of(tables.run))
