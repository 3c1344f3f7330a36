"""Finds the station that a person means."""

import difflib
import re

from am_study.run.records import Station
from warehouse.store import Connection, WarehouseError, rows


def find_station(connection: Connection, call_or_id: str) -> Station:
    """The station with a call sign in any letter case, or a facility id."""
    wanted = re.sub(r"[-\s]*\(?AM\)?$", "", call_or_id.strip().upper()) if len(call_or_id.strip()) > 4 else ""
    exact = call_or_id.strip().upper()
    query = (
        "SELECT * FROM stations WHERE upper(call_sign) = ? OR facility_id::VARCHAR = ? ORDER BY facility_id"
    )
    found = rows(connection, query, exact, exact) or rows(connection, query, wanted, wanted)
    found = [row for row in found if row["country"] == "US"] or found
    if len(found) == 1:
        return Station(**found[0])
    if found:
        choices = ", ".join(
            f"{row['facility_id']} ({row['city']}, {row['frequency_khz']} kHz)" for row in found[:8]
        )
        raise WarehouseError(f"{len(found)} stations are called {exact}; give a facility id: {choices}")
    calls = [
        row["call_sign"] for row in rows(connection, "SELECT call_sign FROM stations WHERE country = 'US'")
    ]
    close = difflib.get_close_matches(exact, calls, 5, 0.7)
    raise WarehouseError(
        f"no station {call_or_id!r}" + (f"; did you mean {', '.join(close)}?" if close else "")
    )
