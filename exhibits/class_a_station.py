"""The exhibit of a Class A station. It states what is lost and what others gain, and takes no side."""

from collections.abc import Sequence

from exhibits.document import (
    NOTIFICATIONS_NOTE,
    Document,
    basis_label,
    counted,
    in_a_sentence,
    people,
    scenario_label,
)
from exhibits.local_station import rss_sheet
from exhibits.station_figures import loss_map
from exhibits.station_tables import Cell, Sheet, StationTables
from exhibits.wording import place
from warehouse.store import Connection, Row, rows

_SERVICES = (("night", "primary"), ("night", "secondary"), ("day", "primary"))


def _lost(impact: Row) -> int:
    return int(impact["population_before"] - impact["population_after"])


def _loss_words(impact: Row) -> str:
    if not _lost(impact):
        return "no one"
    share_pct = 100 * _lost(impact) / impact["population_before"]
    return f"{people(_lost(impact))} ({f'{share_pct:.1f}%' if share_pct >= 0.05 else 'under 0.1%'})"


def _channel_gain(connection: Connection, station: Row, scenario: str) -> str:
    query = """SELECT count(*) AS stations, coalesce(sum(population_together), 0)::BIGINT AS people
        FROM night_gains AS g JOIN service_gains AS s USING (facility_id, scenario)
        WHERE g.gains AND s.period = 'night' AND scenario = ? AND g.frequency_khz = ?"""
    (gain,) = rows(connection, query, scenario, station["frequency_khz"])
    if not gain["stations"]:
        return "No station on the channel gains night power."
    return (
        f"On the same channel {counted(gain['stations'], 'station')} would gain night power, and newly "
        f"serve {people(gain['people'])}."
    )


def add_class_a_station(
    document: Document, connection: Connection, station: Row, scenarios: Sequence[str]
) -> None:
    tables, call = StationTables(connection, station["facility_id"]), station["call_sign"]
    found = tables.select("class_a_impact", "exclusion_pct = 50")
    impact = {(row["scenario"], row["period"], row["service"]): row for row in found}
    services = [service for service in _SERVICES if ("current", *service) in impact]
    document.heading("The answer")
    document.say(
        f"{call} is a Class A station on {station['frequency_khz']} kHz at {place(station)} "
        f"(facility {station['facility_id']})."
    )
    if ("night", "primary") in services:
        primary, secondary = (impact["current", "night", service] for service in ("primary", "secondary"))
        document.say(
            "At night the rules protect its groundwave (primary) service to "
            f"{people(primary['population_on_paper'])} and its "
            f"skywave (secondary) service to {people(secondary['population_on_paper'])}. Counting the interference already "
            f"there, {people(primary['population_before'])} can receive the first today, and "
            f"{people(secondary['population_before'])} the second."
        )
        for name in scenarios[1:]:
            document.say(
                f"Under {in_a_sentence(name)}, with every gainer on the air, "
                f"{_loss_words(impact[name, 'night', 'primary'])} would lose "
                f"its primary night service and {_loss_words(impact[name, 'night', 'secondary'])} its secondary service.",
                _channel_gain(connection, station, name),
            )
    cells: list[list[Cell]] = [
        [
            " ".join(s).capitalize(),
            impact["current", *s]["population_on_paper"],
            *(impact[n, *s]["population_after"] for n in scenarios),
            basis_label(impact["current", *s]["basis"]),
        ]
        for s in services
    ]
    header = ("People served", "On paper", *map(scenario_label, scenarios), "Rests on")
    document.table(
        Sheet("Service free of interference, today and after", header, cells, found),
        f"At 50% exclusion. Primary and secondary service overlap, and may not be added. {NOTIFICATIONS_NOTE}",
    )
    document.heading("Facilities used", new_page=True)
    document.table(tables.facilities())
    document.table(tables.towers())
    document.heading("Service before and after")
    note = "Interferers of unknown pattern are left out unless they gain; the last figure counts them at full strength."
    document.table(tables.class_a_service(50), note)
    document.table(tables.class_a_service(0), "At 0% exclusion every signal counts, however small.")
    with_loss = [n for n in scenarios if any(_lost(impact[n, *s]) for s in services if s[0] == "night")]
    for name in (with_loss or scenarios[-1:]) if ("night", "primary") in services else ():
        caption = f"{scenario_label(name)}: {call}'s night service kept and lost, by populated cell."
        document.picture(
            f"loss-{name}",
            loss_map(connection, station, name, scenarios),
            f"{caption} Basis: {basis_label(found[0]['basis'])}.",
        )
    document.heading("Who causes the loss")
    blame = tables.blame(5)
    document.table(blame, "Each person lost is laid to the station whose contribution grew most there.")
    document.say(
        "" if blame.cells else "No one loses night service at 50% exclusion, so there is no cause to name."
    )
    for row in tables.select(
        "(SELECT DISTINCT facility_id, rss_method FROM rss_contributions)",
        "rss_method LIKE '%left out'",
        "rss_method",
    ):
        document.table(
            rss_sheet(connection, station["facility_id"], row["rss_method"], f"RSS at {call} today")
        )
    document.table(tables.protection_owed())
    document.heading("Emergency alerts")
    reach = tables.alert_reach()
    document.table(
        reach,
        "A person or station counts once, with either service. Stations are AM stations' monitoring points.",
    )
    document.say("" if reach.cells else f"{call} is not on the list of Primary Entry Points used.")
    query = (
        "FROM eas_stations WHERE left_without AND list_contains(string_split(peps_before, ' '), ?) "
        "ORDER BY call_sign, facility_id"
    )
    cut_off = rows(connection, query, call)
    for name in scenarios[1:] if reach.cells else ():
        calls = ", ".join(row["call_sign"] for row in cut_off if row["scenario"] == name)
        document.say(
            f"Under {in_a_sentence(name)}, of the stations that receive {call} today, "
            + (
                f"these would be left with no AM Primary Entry Point: {calls}."
                if calls
                else "none would be left without an AM Primary Entry Point."
            )
        )
