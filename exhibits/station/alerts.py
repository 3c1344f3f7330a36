"""What is said of one station's emergency alerts: as a Primary Entry Point, and as a station that receives one."""

from functools import partial

from exhibits.station.tables import StationTables
from exhibits.text.extent import Extent
from exhibits.text.outcomes import largest
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import grouped
from warehouse.store import Row, rows

# A warehouse of an earlier release has the base case alone.
_REACH = """(SELECT facility_id, scenario, case_name, stations_before, stations_before - stations_after AS lost FROM (
    FROM eas_cases
    UNION ALL BY NAME SELECT *, leading_case() AS case_name FROM eas_impact WHERE NOT EXISTS (FROM eas_cases)))"""


def as_entry_point(tables: StationTables, station: Row) -> str:
    """Only a Class A is told that it is not one."""
    found, cases = tables.select(_REACH), tables.results.cases
    say = partial(sentence, "station.entry_point", call=station["call_sign"])
    if not found:
        return say(is_entry_point=False) if station["station_class"] == "A" else ""

    def stations(column: str, scenario: str) -> Spread:
        if len({row["case_name"] for row in found}) > 1:
            return cases.spread(found, column, "stations", scenario=scenario)
        return without_cases(next(row[column] for row in found if row["scenario"] == scenario), "stations")

    lost = largest(tables.words, lambda name: stations("lost", name)) if tables.words.proposals else None
    reached = stations("stations_before", lost.names[0] if lost else "current")
    return say(is_entry_point=True, lost=lost, reached=reached)


def alerts_lost(tables: StationTables, station: Row) -> str:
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
        call=station["call_sign"],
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
    found = grouped(rows(tables.connection, query, call), lambda row: row["scenario"])
    alike = grouped(
        filter(found.get, tables.words.proposals), lambda name: tuple(r["call_sign"] for r in found[name])
    )
    cut_off = [(tables.words.under(names), calls) for calls, names in alike.items()]
    return sentence("station.cut_off", call=call, cut_off=cut_off, extent=Extent.of(tables.connection))
