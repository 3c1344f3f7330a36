"""Looks up a station by call sign or facility ID."""

import difflib
import re

from am_study.run.records import Station
from warehouse.store import Connection, WarehouseError, rows


def find_station(connection: Connection, call_or_id: str) -> Station:
    """Find the station with a call sign (in any letter case) or facility ID.

    Raises WarehouseError unless one matches.
    """
    exact = call_or_id.strip().upper()
    # A short call sign such as WHAM ends in "AM" without having a suffix.
    without_suffix = re.sub(r"[-\s]*\(?AM\)?$", "", exact) if len(call_or_id.strip()) > 4 else ""
    query = (
        "SELECT * FROM stations WHERE upper(call_sign) = ? OR facility_id::VARCHAR = ? ORDER BY facility_id"
    )
    matches = rows(connection, query, exact, exact) or rows(connection, query, without_suffix, without_suffix)
    matches = [row for row in matches if row["country"] == "US"] or matches
    if len(matches) == 1:
        return Station(**matches[0])
    if matches:
        choices = ", ".join(
            f"{row['facility_id']} ({row['city']}, {row['frequency_khz']} kHz)" for row in matches[:8]
        )
        raise WarehouseError(f"{len(matches)} stations are called {exact}; specify a facility ID: {choices}")
    call_signs = [
        row["call_sign"] for row in rows(connection, "SELECT call_sign FROM stations WHERE country = 'US'")
    ]
    suggestions = difflib.get_close_matches(exact, call_signs, 5, 0.7)
    raise WarehouseError(
        f"no station {call_or_id!r}" + (f"; did you mean {', '.join(suggestions)}?" if suggestions else "")
    )
