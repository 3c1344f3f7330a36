"""What is said of one station's emergency alerts: as a Primary Entry Point, and as a station that receives one."""

from functools import partial

from am_study import Row, Station
from exhibits.station.tables import StationTables
from exhibits.text.extent import Extent
from exhibits.text.outcomes import largest
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread
from exhibits.text.wording import grouped

_REACH = "(SELECT *, stations_before - stations_after AS lost FROM eas_cases)"


def as_entry_point(tables: StationTables, station: Station) -> str:
    """Only a Class A is told that it is not one."""
    found, cases = tables.select(_REACH), tables.results.cases
    say = partial(sentence, "station.entry_point", call=station.call_sign)
    if not found:
        return say(is_entry_point=False) if station.station_class == "A" else ""

    def stations(column: str, scenario: str) -> Spread:
        return cases.spread(found, column, "stations", scenario=scenario)

    lost = largest(tables.words, lambda name: stations("lost", name)) if tables.words.proposals else None
    reached = stations("stations_before", lost.names[0] if lost else "current")
    return say(is_entry_point=True, lost=lost, reached=reached)


def alerts_lost(tables: StationTables, station: Station) -> str:
    """Under the proposals that leave it the fewest entry points."""

    def calls(row: Row, when: str) -> list[str]:
        return str(row[f"peps_{when}"] or "").split()

    found = [
        row for row in tables.select("eas_stations") if set(calls(row, "before")) - set(calls(row, "after"))
    ]
    if not found:
        return ""
    worst = min(found, key=lambda row: len(calls(row, "after")))
    return sentence(
        "station.alerts_lost",
        call=station.call_sign,
        words=tables.words,
        under=tables.words.under(
            [row["scenario"] for row in found if row["peps_after"] == worst["peps_after"]]
        ),
        lost=[call for call in calls(worst, "before") if call not in calls(worst, "after")],
        kept=calls(worst, "after"),
        is_cut_off=worst["left_without"],
    )


def stations_cut_off(tables: StationTables, call: str) -> str:
    """Of those that receive this entry point today."""
    query = "FROM eas_stations WHERE left_without AND list_contains(string_split(peps_before, ' '), ?) ORDER BY call_sign"
    found = grouped(tables.run.rows(query, call), lambda row: row["scenario"])
    alike = grouped(
        filter(found.get, tables.words.proposals), lambda name: tuple(r["call_sign"] for r in found[name])
    )
    cut_off = [(tables.words.under(names), calls) for calls, names in alike.items()]
    return sentence("station.cut_off", call=call, cut_off=cut_off, extent=Extent.of(tables.run))
