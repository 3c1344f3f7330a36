"""Reads current licenses, foreign notifications and antennas from CDBS, or from its `gis_` copies in the LMS dump."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ingest.gazetteer import standard_country_code
from ingest.ledger import UNREADABLE, Ledger, Row, origin_of, reject
from ingest.parsed_input import AntennaRecord, FccMark, ParsedInput
from ingest.readers.am_query import directional_by_mode
from ingest.readers.common import values
from ingest.readers.common.antenna_parts import PERIODS_BY_HOURS, fcc_augmentations, fcc_towers, numbers_in
from ingest.readers.common.datum import nad83
from ingest.readers.common.fcc_tables import Database
from ingest.readers.common.status_codes import (
    CANCELED_STATUSES,
    LICENSED_STATUSES,
    is_protected_permit,
    notification_status,
)

# Without these, the antennas can still be attached to another source's licenses.
_NEEDED_FOR_LICENSES = ("am_ant_sys", "am_eng_data", "facility")


def _license(system: Row, engineering: Row, application: Row, facility: Row) -> Row:
    number = numbers_in(system)
    period = PERIODS_BY_HOURS[system["hours_operation"]]
    country = standard_country_code(values.code(facility.get("fac_country")) or "US")
    state = values.code(facility.get("comm_state"))
    latitude, longitude = (
        values.degrees([system[f"{axis}_{part}"] for part in ("dir", "deg", "min", "sec")], name)
        for axis, name in (("lat", "latitude"), ("lon", "longitude"))
    )
    classes = [values.code(engineering.get(name)) for name in ("station_class", "region_2_class")]
    towers = number("tower_count")
    return {
        **origin_of(system),
        **dict(zip(("latitude", "longitude"), nad83(latitude, longitude, country, state), strict=True)),
        "facility_id": values.integer(
            engineering.get("facility_id") or application.get("facility_id"), "facility ID"
        ),
        "call_sign": values.code(facility.get("fac_callsign")) or (None if country == "US" else "NEW"),
        "frequency_khz": round(numbers_in(facility)("fac_frequency") or 0),
        "station_class": classes[0] if country == "US" else classes[1] or classes[0],
        "city": values.text(facility.get("comm_city")),
        "state": state,
        "country": country,
        "period": period,
        "power_w": values.watts(number("power")),
        "directional": towers > 1 if towers else directional_by_mode(system["ant_mode"], period),
        "file_number": f"{application['file_prefix']}-{application['app_arn']}" if application else None,
        "application_id": int(system["application_id"]),
    }


def _tracking_row(system: Row, rows: list[Row]) -> Row:
    """Return the `intl_tracking` row for an antenna system's hours, or else the row for all hours."""
    by_hours = {row["hours_operation"]: row for row in rows}
    return next((by_hours[hours] for hours in (system["hours_operation"], "U", "") if hours in by_hours), {})


def _with_status(license: Row, tracking_row: Row) -> Row:
    if license["country"] == "US" or not tracking_row:
        return license
    columns = ("can_coord_status", "mex_coord_status", "region_2_status", "ifrb_list_flg", "notified_status")
    status = notification_status(license["country"], *(tracking_row[name] for name in columns))
    return license | {"notification_status": status}


def _antenna_error(system: Row, towers: list[Row], augmentations: list[Row]) -> str | None:
    number = numbers_in(system)
    if system["bad_data_switch"] not in ("", "V") or system["dummy_data_switch"] in ("D", "1", "3"):
        return FccMark.BAD_ANTENNA
    if towers and len(towers) != (number("tower_count") or len(towers)):
        return f"{len(towers)} towers found of {system['tower_count']}"
    if len(augmentations) < (number("aug_count") or 0):
        return f"{len(augmentations)} augmentations found of {system['aug_count']}"
    return None


def _assumption(system: Row) -> str | None:
    if "V" in (system["bad_data_switch"], system["dummy_data_switch"]):
        return FccMark.BAD_VERTICAL_PLANE
    if system["dummy_data_switch"] == "2":
        return FccMark.ASSUMED_COORDINATES
    return None


def _antenna(system: Row, license: Row, towers: list[Row], augmentations: list[Row]) -> AntennaRecord:
    number = numbers_in(system)
    return AntennaRecord(
        license=license,
        database="cdbs",
        ant_sys_id=int(system["ant_sys_id"]),
        # A stored Q of 0 would deepen every null, so it counts only when marked as the licensee's own.
        q_mv_m=number("q_factor") if number("q_factor") or system["q_factor_custom_ind"] == "Y" else None,
        rms_theoretical_mv_m=number("rms_theoretical") or None,
        rms_standard_mv_m=number("rms_standard") or None,
        rms_augmented_mv_m=number("rms_augmented") or None,
        is_standard=license["country"] == "US" or system["domestic_pattern"] != "T",
        towers=fcc_towers(towers),
        augmentations=fcc_augmentations(augmentations),
        error_message=_antenna_error(system, towers, augmentations),
        assumption=_assumption(system),
    )


def _why_not_in_force(system: Row, facility: Row) -> str | None:
    status = facility.get("fac_status", "LICEN")
    if facility.get("fac_country", "").upper() in ("", "US"):
        in_force = system["am_dom_status"] == "L" and status in LICENSED_STATUSES
    else:
        in_force = status not in CANCELED_STATUSES
    if in_force and system["hours_operation"] in PERIODS_BY_HOURS:
        return None
    return f"status {system['am_dom_status']}, facility {status}, hours {system['hours_operation']}"


def _permit(system: Row, engineering: Row, application: Row, facility: Row) -> Row | None:
    """Return the antenna system as a permit if it must be protected at night, or else None.

    An unreadable permit also returns None, and is then listed as not licensed like any other permit.
    """
    if system["am_dom_status"] != "C" or facility.get("fac_status", "LICAN") in CANCELED_STATUSES:
        return None
    with suppress(ValueError, KeyError):
        permit = _license(system, engineering, application, facility)
        return permit | {"call_sign": permit["call_sign"] or "NEW"} if is_protected_permit(permit) else None
    return None


class _CdbsTables(NamedTuple):
    """The current antenna systems, and the other tables' rows keyed by the ID that refers to them."""

    systems: Sequence[Row]
    engineering: dict[str, Row]
    applications: dict[str, Row]
    facilities: dict[str, Row]
    towers: dict[str, list[Row]]
    augmentations: dict[str, list[Row]]
    tracking: dict[str, list[Row]]
    ledger: Ledger


def _read_tables(database: Database) -> _CdbsTables:
    systems = database.read("am_ant_sys", ("eng_record_type", {"C"}))
    engineering = database.read("am_eng_data")
    application_filter = ("application_id", set(systems.by("application_id")))
    applications = database.read("application", application_filter)
    tracking = database.read("intl_tracking", application_filter)
    facilities = database.read("facility", ("fac_service", {"AM"}))
    system_filter = ("ant_sys_id", set(systems.by("ant_sys_id")))
    towers = database.read("am_towers", system_filter)
    augmentations = database.read("am_augs", system_filter)
    tables = (systems, engineering, applications, facilities, towers, augmentations, tracking)
    return _CdbsTables(
        systems=systems.rows,
        engineering=engineering.by("application_id"),
        applications=applications.by("application_id"),
        facilities=facilities.by("facility_id"),
        towers=towers.grouped("ant_sys_id"),
        augmentations=augmentations.grouped("ant_sys_id"),
        tracking=tracking.grouped("application_id"),
        ledger=Ledger.joined(table.ledger for table in tables),
    )


def read_cdbs(database: Database) -> ParsedInput:
    """Read a license and an antenna for each current antenna system that is in force, with coordinates in NAD83."""
    tables = _read_tables(database)
    has_license_tables = database.has(_NEEDED_FOR_LICENSES)
    antennas, permits, rejects, used = [], [], [], []
    for system in tables.systems:
        engineering = tables.engineering.get(system["application_id"], {})
        application = tables.applications.get(system["application_id"], {})
        facility_id = engineering.get("facility_id") or application.get("facility_id", "")
        facility = tables.facilities.get(facility_id, {})
        if has_license_tables and (permit := _permit(system, engineering, application, facility)):
            permits.append(permit)
        elif detail := _why_not_in_force(system, facility):
            rejects.append(reject(system, "not licensed", detail))
        elif not (engineering or application) or (has_license_tables and not facility):
            detail = "its application or facility is not in the other tables"
            rejects.append(reject(system, "no facility", detail))
        else:
            towers = tables.towers.get(system["ant_sys_id"], [])
            augmentations = tables.augmentations.get(system["ant_sys_id"], [])
            try:
                tracking_row = _tracking_row(system, tables.tracking.get(system["application_id"], []))
                license = _with_status(_license(system, engineering, application, facility), tracking_row)
                antennas.append(_antenna(system, license, towers, augmentations))
                used += [row for row in (engineering, application, facility, tracking_row) if row]
            except ValueError as error:
                rejects.append(reject(system, UNREADABLE, str(error)))
    licenses = [antenna.license for antenna in antennas] if has_license_tables else []
    ledger = tables.ledger.with_warnings(database.warnings_without(_NEEDED_FOR_LICENSES))
    return ParsedInput(
        ledger.with_rejects(rejects).with_used(used + licenses + permits),
        licenses,
        antennas=antennas,
        permits=permits,
    )
