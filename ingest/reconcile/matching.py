"""Matches antenna records to an operation's license, by the rules in docs/reference/inputs.md."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ingest.ledger import Row
from ingest.parsed_input import AntennaRecord
from ingest.readers.common.datum import nad83
from ingest.readers.common.status_codes import STATUSES_NOT_ON_PAGES

_SAME_SITE_KM = 0.1
# Hawaii's and Puerto Rico's old datums are not converted, and lie up to 500 m from NAD83.
_SAME_ISLAND_SITE_KM = 0.6
_RMS_TOLERANCE = 0.005


def covers(row: Row, operation: Row) -> bool:
    """Whether a row's hours of operation include the operation's period."""
    return row["period"] == operation["period"] or (
        row["period"] == "unlimited" and operation["period"] != "critical_hours"
    )


def _file_number(row: Row) -> str:
    """Return the file number without dashes or leading zeros, which differ between the FCC's list and its pages."""
    number = re.sub(r"[\W_]", "", row.get("file_number") or "").upper()
    # An LMS file number has ten digits, and identifies the filing with or without a prefix such as BL.
    return re.sub(r"^[A-Z]+(?=0\d{9}$)", "", number).lstrip("0")


def by_facility(
    records: Sequence[AntennaRecord], operations: Sequence[Row]
) -> dict[int, list[AntennaRecord]]:
    """Group antenna records by facility ID. A page that shows no facility ID is matched by its file number."""
    facility_ids = {_file_number(operation): operation["facility_id"] for operation in operations}
    grouped = defaultdict(list)
    for record in records:
        grouped[record.license["facility_id"] or facility_ids.get(_file_number(record.license), 0)].append(
            record
        )
    return grouped


def _is_at(latitude: float, longitude: float, operation: Row) -> bool:
    east_deg = (longitude - operation["longitude"]) * math.cos(math.radians(operation["latitude"]))
    distance_km = 111.18 * math.hypot(latitude - operation["latitude"], east_deg)
    is_island = operation["state"] in ("HI", "PR", "VI", "GU", "MP")
    return distance_km <= (_SAME_ISLAND_SITE_KM if is_island else _SAME_SITE_KM)


def _has_same_parameters(license: Row, operation: Row) -> bool:
    return (
        math.isclose(license["power_w"] or 0, operation["power_w"], rel_tol=0.005)
        and license["directional"] == operation["directional"]
        and license["frequency_khz"] in (0, operation["frequency_khz"])
    )


def _page_matches(license: Row, operation: Row) -> bool:
    is_us = operation["country"] == "US"
    if is_us and (license["is_auxiliary"] or license["status"] == "CP"):
        return False
    if _file_number(license) and _file_number(operation):
        return _file_number(license) == _file_number(operation)
    # A record with a file number that the list cannot confirm may be an application for the same site and power.
    if is_us and _file_number(license) and license["status"] != "LIC":
        return False
    if license["latitude"] is None:
        return True
    # Older pages use NAD27 and newer ones use NAD83, so try both.
    site = license["latitude"], license["longitude"]
    return _is_at(*site, operation) or _is_at(
        *nad83(*site, operation["country"], operation["state"]), operation
    )


def _matching_records(operation: Row, candidates: list[AntennaRecord], database: str) -> list[AntennaRecord]:
    """Return one database's records that match the operation's hours, power, frequency, and file number or site."""

    def matches(license: Row) -> bool:
        if not (covers(license, operation) and _has_same_parameters(license, operation)):
            return False
        if database == "page":
            return _page_matches(license, operation)
        return _is_at(license["latitude"], license["longitude"], operation)

    return [record for record in candidates if record.database == database and matches(record.license)]


def _is_same_system(old: AntennaRecord, operation: Row, newer: list[AntennaRecord]) -> bool:
    """Whether a CDBS antenna is the one that a later record describes: its ID or its RMS agrees."""
    if old.license["application_id"] == operation.get("application_id"):
        return True
    return any(
        record.ant_sys_id == old.ant_sys_id
        or math.isclose(
            old.rms_theoretical_mv_m or 0, record.rms_theoretical_mv_m or -1, rel_tol=_RMS_TOLERANCE
        )
        for record in newer
    )


def best_antenna(operation: Row, candidates: list[AntennaRecord]) -> AntennaRecord | None:
    """Select the antenna for an operation, or return None.

    The user's own antenna comes first. Otherwise, a record without errors is preferred, and then one with towers.
    Ties go to the station pages, then LMS, then CDBS.
    """
    user_records = [
        record for record in candidates if record.database == "user" and covers(record.license, operation)
    ]
    if user_records:
        return max(reversed(user_records), key=lambda record: record.license["period"] != "unlimited")
    # Reverse the pages so that, of two copies of a page, the one given later is used.
    newer = _matching_records(operation, candidates[::-1], "page") + _matching_records(
        operation, candidates, "lms"
    )
    older = [
        r for r in _matching_records(operation, candidates, "cdbs") if _is_same_system(r, operation, newer)
    ]
    older.sort(key=lambda record: -(record.ant_sys_id or 0))
    usable = [record for record in newer + older if record.towers or record.rms_theoretical_mv_m]
    return max(usable, key=lambda record: (record.error_message is None, bool(record.towers)), default=None)


class BorrowedStatus(NamedTuple):
    """A foreign notification's status taken from another source, and the record that it came from."""

    status: str
    license: Row


def _statuses(operation: Row, candidates: list[AntennaRecord]) -> Iterator[BorrowedStatus]:
    """Yield the statuses that other sources report for a foreign operation, newest source first."""
    for record in _matching_records(operation, candidates[::-1], "page"):
        by_country = record.license["status_by_country"]
        if status := by_country.get(operation["country"], by_country[""]):
            yield BorrowedStatus(status, record.license)
    for database in ("lms", "cdbs"):
        for record in _matching_records(operation, candidates, database):
            if status := record.license.get("notification_status"):
                yield BorrowedStatus(status, record.license)


def borrowed_status(operation: Row, candidates: list[AntennaRecord]) -> BorrowedStatus | None:
    """Return a foreign operation's status from a station page, LMS or CDBS, if its own source has none."""
    if operation["country"] == "US" or operation.get("notification_status"):
        return None
    statuses = list(_statuses(operation, candidates))
    if statuses and statuses[0].status == "accepted":
        return next(
            (borrowed for borrowed in statuses if borrowed.status in STATUSES_NOT_ON_PAGES), statuses[0]
        )
    return statuses[0] if statuses else None
