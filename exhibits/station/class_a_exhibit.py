"""The exhibit of a Class A station. It states what is lost and what others gain, and takes no side."""

from collections.abc import Sequence

from exhibits.render.document import Document
from exhibits.station.answer import station_answer
from exhibits.station.figures import loss_map
from exhibits.station.loss_areas import HOW_DRAWN, WAVES, cells_to_map
from exhibits.station.tables import StationTables, rss_sheet
from exhibits.text.extent import CUT_OFF, Extent
from exhibits.text.wording import basis_label, in_a_sentence
from warehouse.store import Connection, Row, rows


def _add_maps(
    document: Document, connection: Connection, tables: StationTables, station: Row, basis: str
) -> None:
    call = station["call_sign"]
    for service, wave in WAVES.items():
        if cells := cells_to_map(tables, service):
            caption = f"{call}'s night {wave} service, kept and lost, at 50% exclusion. {HOW_DRAWN}"
            drawing = loss_map(connection, station, cells)
            document.picture(f"loss-{service}", drawing, f"{caption} Basis: {basis_label(basis)}.")
        else:
            document.say(f"In the base case {call} has no night {wave} service free of interference to map.")


def add_class_a_station(
    document: Document, connection: Connection, station: Row, scenarios: Sequence[str]
) -> None:
    tables, call = StationTables(connection, station["facility_id"]), station["call_sign"]
    found = tables.select("class_a_impact", "exclusion_pct = 50")
    answer = station_answer(connection, station)
    document.open_with(answer)
    document.heading("Facilities used", new_page=not answer.by_case)
    document.table(tables.facilities())
    document.table(tables.towers())
    document.heading("Service before and after")
    note = (
        "Interferers of unknown pattern are left out unless they gain, or the scenario counts them; the last figure counts "
        "them at full strength."
    )
    document.table(tables.class_a_service(50), note)
    document.table(tables.class_a_service(0), "At 0% exclusion every signal counts, however small.")
    if at_night := [row for row in found if row["period"] == "night"]:
        _add_maps(document, connection, tables, station, at_night[0]["basis"])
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
        "A person or station counts once, with either service. Stations are the listed AM stations' monitoring points.",
    )
    document.say("" if reach.cells else f"{call} is not on the list of Primary Entry Points used.")
    if reach.cells and not (studied := Extent.of(connection)).is_whole_band:
        document.say(studied.unknown(CUT_OFF))
        return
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
