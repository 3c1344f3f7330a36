"""Matches the Primary Entry Points for emergency alerts to the US stations of a run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ingest import builtin
from ingest.completeness import Completeness
from ingest.gazetteer import state_code
from ingest.ledger import Row
from ingest.towns import comparable_name


def _state_of(entry_point: Row) -> str | None:
    with suppress(ValueError):
        return state_code(entry_point.get("state") or "", "US", "state")
    return None


def station_of(entry_point: Row, stations: Sequence[Row]) -> Row | None:
    """Return the US station that matches an entry point, or None unless exactly one station matches.

    Call signs change and are reused, so the facility ID is used whenever it is known. The call sign is tried next,
    and then the city and state. The frequency must always agree.
    """
    call_sign, frequency_khz = entry_point["call_sign"], entry_point.get("frequency_khz")
    if frequency_khz is None:
        return None
    on_channel = [row for row in stations if row["frequency_khz"] == frequency_khz and row["country"] == "US"]
    facility_id = builtin.entry_point_facility_ids().get((call_sign, frequency_khz))
    state = _state_of(entry_point)
    city = comparable_name(entry_point.get("city") or "")

    by_id = [row for row in on_channel if row["facility_id"] == facility_id]
    by_call_sign = [row for row in on_channel if row["call_sign"] == call_sign]
    if facility_id and state:
        # The known facility is absent, so its call sign may have gone to an unrelated station.
        by_call_sign = [row for row in by_call_sign if row["state"] in (state, None)]
    in_state = [row for row in on_channel if state and row["state"] == state]
    by_city = [row for row in in_state if city and comparable_name(row.get("city") or "") == city]

    matches = by_id or by_call_sign or by_city
    return matches[0] if len(matches) == 1 else None


def matched_entry_points(user_list: Sequence[Row], stations: Sequence[Row]) -> list[Row]:
    """Return the rows of the table `entry_points`, from the user's list if there is one, or else from FEMA's."""
    listed = {
        (row["call_sign"], row.get("frequency_khz")): row for row in user_list or builtin.entry_points()
    }
    rows = []
    for entry_point in sorted(
        listed.values(), key=lambda row: (row["call_sign"], row.get("frequency_khz", 0))
    ):
        station = station_of(entry_point, stations) or {}
        rows.append(entry_point | {name: station.get(name) for name in ("facility_id", "station_class")})
    return rows


def missing_entry_point_warnings(stations: Sequence[Row]) -> Iterator[str]:
    """Yield a warning for each of FEMA's AM entry points that is missing from a national list that has its channel."""
    if not Completeness.of(stations, is_us=True).is_whole:
        return
    channels_khz = {row["frequency_khz"] for row in stations if row["country"] == "US"}
    for row in matched_entry_points((), stations):
        if row["facility_id"] is None and row.get("frequency_khz") in channels_khz:
            yield (
                f"FEMA's Primary Entry Point {row['call_sign']} ({row['frequency_khz']} kHz, {row['city']}, "
                f"{row['state']}) matches no station in the list, so the emergency alert results leave it out. "
                "To correct this, give your own list of entry points with --source."
            )
