"""Which of the antenna records on offer describe an operation's own licence, by the rules in docs/reference/inputs.md."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ingest.ledger import Row
from ingest.readers.common.datum import nad83
from ingest.readers.common.status_codes import STATUSES_NOT_ON_PAGES
from ingest.reading import AntennaRecord

_SAME_SITE_KM = 0.1
# Hawaii's and Puerto Rico's old datums are not converted, and lie up to 500 m from NAD83.
_SAME_ISLAND_SITE_KM = 0.6
_SAME_RMS = 0.005


def covers(row: Row, operation: Row) -> bool:
    """Whether a row's hours take in the operation's period."""
    return row["period"] == operation["period"] or (
        row["period"] == "unlimited" and operation["period"] != "critical_hours"
    )


def _file_number(row: Row) -> str:
    """Without the dashes and leading zeros, which the FCC's list and its pages do not write alike."""
    number = re.sub(r"[\W_]", "", row.get("file_number") or "").upper()
    # An LMS file number has ten digits, and identifies the filing with or without a prefix such as BL.
    return re.sub(r"^[A-Z]+(?=0\d{9}$)", "", number).lstrip("0")


def by_facility(
    records: Sequence[AntennaRecord], operations: Sequence[Row]
) -> dict[int, list[AntennaRecord]]:
    """The records on offer to each facility. A page that shows no facility id is known by its file number."""
    holders = {_file_number(operation): operation["facility_id"] for operation in operations}
    offered = defaultdict(list)
    for record in records:
        offered[record.licence["facility_id"] or holders.get(_file_number(record.licence), 0)].append(record)
    return offered


def _is_at(latitude: float, longitude: float, operation: Row) -> bool:
    east_deg = (longitude - operation["longitude"]) * math.cos(math.radians(operation["latitude"]))
    apart_km = 111.18 * math.hypot(latitude - operation["latitude"], east_deg)
    island = operation["state"] in ("HI", "PR", "VI", "GU", "MP")
    return apart_km <= (_SAME_ISLAND_SITE_KM if island else _SAME_SITE_KM)


def _has_same_terms(licence: Row, operation: Row) -> bool:
    return (
        math.isclose(licence["power_w"] or 0, operation["power_w"], rel_tol=0.005)
        and licence["directional"] == operation["directional"]
        and licence["frequency_khz"] in (0, operation["frequency_khz"])
    )


def _is_its_page(licence: Row, operation: Row) -> bool:
    is_us = operation["country"] == "US"
    if is_us and (licence["is_auxiliary"] or licence["status"] == "CP"):
        return False
    if _file_number(licence) and _file_number(operation):
        return _file_number(licence) == _file_number(operation)
    # A record with a file number that the list cannot confirm may be an application for the same site and power.
    if is_us and _file_number(licence) and licence["status"] != "LIC":
        return False
    if licence["latitude"] is None:
        return True
    # Pages have been in both datums.
    site = licence["latitude"], licence["longitude"]
    return _is_at(*site, operation) or _is_at(
        *nad83(*site, operation["country"], operation["state"]), operation
    )


def _of_its_licence(operation: Row, offered: list[AntennaRecord], database: str) -> list[AntennaRecord]:
    """One database's records with the operation's hours, power and frequency, and its file number or site."""
    return [
        record
        for record in offered
        if record.database == database
        and covers(licence := record.licence, operation)
        and _has_same_terms(licence, operation)
        and (
            _is_its_page(licence, operation)
            if database == "page"
            else _is_at(licence["latitude"], licence["longitude"], operation)
        )
    ]


def _is_same_system(old: AntennaRecord, operation: Row, newer: list[AntennaRecord]) -> bool:
    """Whether a CDBS antenna is the one that a later record describes: its id or its RMS agrees."""
    if old.licence["application_id"] == operation.get("application_id"):
        return True
    return any(
        record.ant_sys_id == old.ant_sys_id
        or math.isclose(old.rms_theoretical_mv_m or 0, record.rms_theoretical_mv_m or -1, rel_tol=_SAME_RMS)
        for record in newer
    )


def best_antenna(operation: Row, offered: list[AntennaRecord]) -> AntennaRecord | None:
    """The user's own; or else the first sound one with towers of the station pages, LMS and CDBS."""
    if own := [
        record for record in offered if record.database == "user" and covers(record.licence, operation)
    ]:
        return max(reversed(own), key=lambda record: record.licence["period"] != "unlimited")
    # Of two copies of a page, the one given later.
    newer = _of_its_licence(operation, offered[::-1], "page") + _of_its_licence(operation, offered, "lms")
    older = [r for r in _of_its_licence(operation, offered, "cdbs") if _is_same_system(r, operation, newer)]
    older.sort(key=lambda record: -(record.ant_sys_id or 0))
    described = [record for record in newer + older if record.towers or record.rms_theoretical_mv_m]
    return max(described, key=lambda record: (record.fault is None, bool(record.towers)), default=None)


class Lent(NamedTuple):
    """A notification's status, and the record that gives it."""

    status: str
    licence: Row


def _statuses(operation: Row, offered: list[AntennaRecord]) -> Iterator[Lent]:
    """The statuses that other sources give a foreign operation, newest source first."""
    for record in _of_its_licence(operation, offered[::-1], "page"):
        by_country = record.licence["status_by_country"]
        if status := by_country.get(operation["country"], by_country[""]):
            yield Lent(status, record.licence)
    for database in ("lms", "cdbs"):
        for record in _of_its_licence(operation, offered, database):
            if status := record.licence.get("notification_status"):
                yield Lent(status, record.licence)


def status_lent(operation: Row, offered: list[AntennaRecord]) -> Lent | None:
    """The status that a station page, LMS or CDBS gives a foreign operation whose own source gives none."""
    if operation["country"] == "US" or operation.get("notification_status"):
        return None
    statuses = list(_statuses(operation, offered))
    if statuses and statuses[0].status == "accepted":
        return next((lent for lent in statuses if lent.status in STATUSES_NOT_ON_PAGES), statuses[0])
    return statuses[0] if statuses else None
