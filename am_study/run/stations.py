"""Looks up a station by its call sign, a former call sign or its facility ID."""

import re

from am_study.console import warn
from am_study.run.records import Station
from warehouse.store import Connection, Row, WarehouseError, rows

_BY_NAME = "FROM stations WHERE upper(call_sign) = $1 OR facility_id::VARCHAR = $1 ORDER BY facility_id"
_BY_FORMER_CALL_SIGN = """FROM stations
    WHERE facility_id IN (SELECT facility_id FROM former_call_signs WHERE former_call_sign = $1) ORDER BY facility_id"""
_MAX_LISTED = 8


def _described(station: Row) -> str:
    details = filter(None, (station["city"], station["state"], f"{station['frequency_khz']} kHz"))
    return f"{station['call_sign']} ({', '.join(details)}; facility ID {station['facility_id']})"


def _matches(connection: Connection, query: str, name: str) -> list[Row]:
    # A short call sign such as WHAM ends in "AM" without having a suffix.
    without_suffix = re.sub(r"[-\s]*\(?AM\)?$", "", name) if len(name) > 4 else ""
    return rows(connection, query, name) or rows(connection, query, without_suffix)


def find_station(connection: Connection, call_or_id: str) -> Station:
    """Find the station with a call sign (in any letter case) or facility ID, or else with that former call sign.

    Raises WarehouseError unless one matches.
    """
    name = call_or_id.strip().upper()
    present = _matches(connection, _BY_NAME, name)
    matches = [row for row in present if row["country"] == "US"] or present
    matches = matches or _matches(connection, _BY_FORMER_CALL_SIGN, name)
    if not matches:
        raise WarehouseError(
            f"no station {call_or_id!r} is in this run, and none is known to have had that call sign. If the call "
            "sign has changed, give the new one or the facility ID"
        )
    if len(matches) > 1:
        verb = "are called" if present else "used to be called"
        choices = ", ".join(map(_described, matches[:_MAX_LISTED]))
        raise WarehouseError(f"{len(matches)} stations {verb} {name}; specify a facility ID: {choices}")
    if not present:
        warn(f"{name} is a former call sign of {_described(matches[0])}.")
    return Station(**matches[0])
