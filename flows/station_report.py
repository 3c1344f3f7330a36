"""What `daytimer station` prints."""

from flows.console import printable, text_table
from flows.reports import basis_key, run_notes
from warehouse.station_tables import Sheet, StationTables
from warehouse.store import Connection, Row, latest_run
from warehouse.wording import cell_text, place

_MONTHS_SHOWN = (3, 6, 9, 12)


def sheet_text(sheet: Sheet) -> str:
    return f"{sheet.title}\n{text_table(sheet.header, [list(map(cell_text, row)) for row in sheet.cells])}"


def station_report(connection: Connection, station: Row) -> str:
    tables = StationTables(connection, station["facility_id"])
    sheets = [
        *(tables.night(), tables.night_limits(3), tables.nif(), tables.day(), tables.critical_hours()),
        *(tables.twilight(period, _MONTHS_SHOWN) for period in ("presunrise", "postsunset")),
        *(tables.changes_alone(), tables.service_gained(), tables.class_b_loss()),
        *(tables.class_a_service(50), tables.blame(3), tables.alert_reach(), tables.protection_owed()),
    ]
    sheets = [sheet for sheet in sheets if sheet.cells]
    kind = f"Class {station['station_class'] or 'unknown'}" + (" daytimer" if station["is_daytimer"] else "")
    heading = f"{station['call_sign']}, {place(station)}: {kind}, facility {station['facility_id']}"
    notes = basis_key({basis for sheet in sheets for basis in sheet.bases})
    caveats = {caveat for sheet in sheets for caveat in sheet.caveats} - {latest_run(connection)["caveat"]}
    notes += [f"Note: {caveat}." for caveat in sorted(caveats)] + run_notes(connection)
    if not sheets:
        notes.insert(0, "No results: only US stations on the studied frequencies have them.")
    parts = [
        "\n".join(filter(None, (heading, station["licensee"]))),
        *map(sheet_text, [tables.facilities(), *sheets]),
    ]
    return printable("\n\n".join([*parts, "\n".join(notes)]))
