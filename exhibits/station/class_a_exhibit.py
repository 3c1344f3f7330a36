"""The exhibit of a Class A station. It states what is lost and what others gain, and takes no side."""

from exhibits.render.document import Document
from exhibits.station.figures import loss_map
from exhibits.station.loss_areas import HOW_DRAWN, WAVES, cells_to_map
from exhibits.station.tables import StationTables
from exhibits.text.extent import CUT_OFF, Extent
from exhibits.text.wording import basis_label
from warehouse.store import Row, rows


def _add_maps(document: Document, tables: StationTables, station: Row, basis: str) -> None:
    call = station["call_sign"]
    for service, wave in WAVES.items():
        if cells := cells_to_map(tables, service):
            caption = f"{call}'s night {wave} service, kept and lost, at 50% exclusion. {HOW_DRAWN}"
            drawing = loss_map(tables, station, cells)
            document.picture(f"loss-{service}", drawing, f"{caption} Basis: {basis_label(basis)}.")
        else:
            document.say(f"In the base case {call} has no night {wave} service free of interference to map.")


def add_class_a_station(document: Document, tables: StationTables, station: Row) -> None:
    """What follows the answer and the facilities."""
    call, found = station["call_sign"], tables.select("class_a_impact", "exclusion_pct = 50")
    document.heading("Service before and after")
    note = (
        "Interferers of unknown pattern are left out unless they gain, or the scenario counts them; the last figure counts "
        "them at full strength, with every gainer still at its base-case power."
    )
    document.table(tables.class_a_service(50), note)
    document.table(tables.class_a_service(0), "At 0% exclusion every signal counts, however small.")
    if at_night := [row for row in found if row["period"] == "night"]:
        _add_maps(document, tables, station, at_night[0]["basis"])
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
        document.table(tables.rss(row["rss_method"], f"RSS at {call} today"))
    document.table(tables.protection_owed())
    document.heading("Emergency alerts")
    reach = tables.alert_reach()
    document.table(
        reach,
        "A person or station counts once, with either service. Stations are the listed AM stations' monitoring points.",
    )
    document.say("" if reach.cells else f"{call} is not on the list of Primary Entry Points used.")
    if reach.cells and not (studied := Extent.of(tables.connection)).is_whole_band:
        document.say(studied.unknown(CUT_OFF))
        return
    query = (
        "FROM eas_stations WHERE left_without AND list_contains(string_split(peps_before, ' '), ?) "
        "ORDER BY call_sign, facility_id"
    )
    cut_off = rows(tables.connection, query, call)
    for name in tables.words.proposals if reach.cells else ():
        calls = ", ".join(row["call_sign"] for row in cut_off if row["scenario"] == name)
        document.say(
            f"Under {tables.words.name(name)}, of the stations that receive {call} today, "
            + (
                f"these would be left with no AM Primary Entry Point: {calls}."
                if calls
                else "none would be left without an AM Primary Entry Point."
            )
        )
