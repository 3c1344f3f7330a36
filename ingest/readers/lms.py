"""Reads the LMS public dump: each AM facility's granted license filing, with its antennas."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ingest.gazetteer import standard_country_code
from ingest.ledger import UNREADABLE, Ledger, Row, origin_of, reject
from ingest.parsed_input import AntennaRecord, ParsedInput
from ingest.readers.common import values
from ingest.readers.common.antenna_parts import PERIODS_BY_HOURS, fcc_augmentations, fcc_towers, numbers_in
from ingest.readers.common.fcc_tables import Database
from ingest.readers.common.status_codes import CANCELED_STATUSES, LICENSED_STATUSES, status_in_words

_LICENSE_PURPOSES = ("L2C", "MOD", "AMD", "REN")
_REQUIRED_TABLES = ("facility", "license_filing_version", "application_facility", "app_am_antenna")
_MAX_STATIONS_SHOWN = 10
_ANTENNA_ID = "am_antenna_record_id"


def _license(antenna: Row, filing: Row, facility: Row, is_directional: bool) -> Row:
    country = standard_country_code(values.code(filing["country_code"]) or "US")
    classes = [values.code(filing[name]) for name in ("station_class_code", "am_region_2_class")]
    hours = antenna["am_ant_mode_code"].upper()
    if hours[:1] not in PERIODS_BY_HOURS:
        raise ValueError(f"unknown hours of operation {hours!r}")
    return {
        **origin_of(antenna),
        "facility_id": int(facility["facility_id"]),
        "call_sign": values.code(facility["callsign"]) or (None if country == "US" else "NEW"),
        "frequency_khz": round(numbers_in(filing)("am_frequency") or numbers_in(facility)("frequency") or 0),
        "station_class": classes[0] if country == "US" else classes[1] or classes[0],
        "city": values.text(facility["city"]),
        "state": values.code(facility["state"]),
        "country": country,
        # This column's codes are not published, and O could mean objected or operating, so only words are read.
        "notification_status": None if country == "US" else status_in_words(filing["foreign_station_status"]),
        "licensee": values.text(filing["licensee_name"]),
        "period": PERIODS_BY_HOURS[hours[0]],
        "power_w": values.watts(numbers_in(antenna)("power")),
        "directional": is_directional,
        "latitude": values.degrees([antenna[f"lat_{p}"] for p in ("dir", "deg", "min", "sec")], "latitude"),
        "longitude": values.degrees(
            [antenna[f"long_{p}"] for p in ("dir", "deg", "min", "sec")], "longitude"
        ),
    }


def _antenna(antenna: Row, license: Row, towers: list[Row], augmentations: list[Row]) -> AntennaRecord:
    number = numbers_in(antenna)
    lacks_augmentations = towers and antenna["aug_ind"] == "Y" and not augmentations
    return AntennaRecord(
        license=license,
        database="lms",
        ant_sys_id=int(number("ant_sys_id") or 0) or None,
        rms_theoretical_mv_m=number("theoretical_rms") or None,
        rms_standard_mv_m=number("standard_rms") or None,
        rms_augmented_mv_m=number("aug_rms") or None,
        q_mv_m=number("specified_q") or None,
        towers=fcc_towers(towers),
        augmentations=fcc_augmentations(augmentations),
        error_message="the pattern is augmented, and no augmentations were found"
        if lacks_augmentations
        else None,
    )


def _granted_licenses(versions: Sequence[Row]) -> dict[str, list[Row]]:
    """Group the granted license versions by license filing ID."""
    granted = defaultdict(list)
    for version in versions:
        state = (version["active_ind"], version["discriminator_code"], version["current_status_code"])
        # A granted construction permit can share its license's filing ID.
        auth_type = version["auth_type_code"].upper()
        is_license = version["purpose_code"] in _LICENSE_PURPOSES and auth_type in ("L", "")
        if state == ("Y", "AM", "GRA") and is_license:
            granted[version["license_filing_id"]].append(version)
    return dict(granted)


class _LmsTables(NamedTuple):
    """The AM facilities, and the other tables' rows keyed by the ID that refers to them."""

    facilities: Sequence[Row]
    versions: dict[str, list[Row]]
    filings: dict[str, Row]
    antennas: dict[str, list[Row]]
    towers: dict[str, list[Row]]
    augmentations: dict[str, list[Row]]
    ledger: Ledger


def _read_tables(database: Database) -> _LmsTables:
    facilities = database.read("facility", ("service_code", {"AM"}))
    # `latest_filing_version_id` is often not an engineering filing, so licenses are found through their versions.
    license_ids = set(facilities.by("license_filing_id")) - {""}
    versions = database.read("license_filing_version", ("license_filing_id", license_ids))
    granted = _granted_licenses(versions.rows)
    filing_ids = {version["filing_version_id"] for group in granted.values() for version in group}
    filing_ids |= set(facilities.by("latest_filing_version_id"))
    filings = database.read("application_facility", ("afac_application_id", filing_ids))
    antennas = database.read("app_am_antenna", ("aapp_application_id", filing_ids))
    active = antennas.grouped("aapp_application_id")
    antenna_filter = (_ANTENNA_ID, {antenna[_ANTENNA_ID] for group in active.values() for antenna in group})
    towers = database.read("app_am_tower", antenna_filter)
    augmentations = database.read("app_am_augmentation", antenna_filter)
    tables = (facilities, versions, filings, antennas, towers, augmentations)
    return _LmsTables(
        facilities=facilities.rows,
        versions=granted,
        filings=filings.by("afac_application_id"),
        antennas=active,
        towers=towers.grouped(_ANTENNA_ID),
        augmentations=augmentations.grouped(_ANTENNA_ID),
        ledger=Ledger.joined(table.ledger for table in tables),
    )


def _licensed_version(facility: Row, tables: _LmsTables) -> Row | None:
    """Return the newest granted version of the facility's license that has an antenna, or None."""
    granted = tables.versions.get(facility["license_filing_id"], [])
    usable = [version for version in granted if version["filing_version_id"] in tables.antennas]
    return max(
        usable, key=lambda version: (version["status_date"], version["filing_version_id"]), default=None
    )


def _is_directional(antenna: Row, towers: list[Row], blank_is_no: bool) -> bool:
    """Whether an antenna is directional.

    If `dir_ind` is blank, the number of towers decides. With no towers, the antenna is directional with an unknown
    pattern, unless it has no standard RMS and this table uses a blank to mean no.
    """
    if antenna["dir_ind"]:
        return antenna["dir_ind"].upper() in ("Y", "D")
    return len(towers) > 1 if towers else bool(numbers_in(antenna)("standard_rms")) or not blank_is_no


def _station_warning(facilities: list[Row], database: Database, table: str, template: str) -> list[str]:
    """Return a warning that lists the first few of these stations in `template`, or no warning if there are none."""
    call_signs = list(dict.fromkeys(row["callsign"] or row["facility_id"] for row in facilities))
    if not call_signs:
        return []
    names = ", ".join(call_signs[:_MAX_STATIONS_SHOWN])
    if len(call_signs) > _MAX_STATIONS_SHOWN:
        names += f" and {len(call_signs) - _MAX_STATIONS_SHOWN:,} more"
    return [f"{database.files[table]}: {template.format(names)}"]


def _facility_origin(facility: Row) -> Row:
    return origin_of(facility) | {
        "facility_id": int(facility["facility_id"]),
        "call_sign": facility["callsign"] or None,
    }


def _is_canceled(facility: Row, filing: Row) -> bool:
    statuses = facility["facility_status"].upper(), filing["foreign_station_status"].upper()
    return filing["foreign_record_active"].upper() == "N" or any(
        s.startswith(CANCELED_STATUSES) for s in statuses
    )


def read_lms(database: Database) -> ParsedInput:
    """Read a license and an antenna for each period of each licensed or foreign AM facility."""
    tables = _read_tables(database)
    if not database.has(_REQUIRED_TABLES):
        return ParsedInput(tables.ledger.with_warnings(database.warnings_without(_REQUIRED_TABLES)))
    antennas, rejects, used, without_antenna, without_mode = [], [], [], [], []
    blank_is_no = not any(row["dir_ind"].upper() == "N" for rows in tables.antennas.values() for row in rows)
    for facility in tables.facilities:
        version = _licensed_version(facility, tables)
        filing_id = version["filing_version_id"] if version else facility["latest_filing_version_id"]
        filing = tables.filings.get(filing_id)
        # A foreign notification has no license filing.
        is_foreign = filing is not None and filing["country_code"].upper() not in ("", "US")
        if not is_foreign and facility["facility_status"] not in LICENSED_STATUSES:
            rejects.append(
                reject(_facility_origin(facility), "not licensed", f"status {facility['facility_status']}")
            )
            continue
        if filing and is_foreign and _is_canceled(facility, filing):
            rejects.append(
                reject(_facility_origin(facility), "cancelled", "the foreign record is no longer in force")
            )
            continue
        if filing is None or filing_id not in tables.antennas or not (version or is_foreign):
            detail = "no granted filing with an antenna was found"
            rejects.append(reject(_facility_origin(facility), "no licence filing", detail))
            if not is_foreign:
                without_antenna.append(facility)
            continue
        used += [row for row in (facility, version, filing, *tables.antennas[filing_id]) if row]
        for antenna in tables.antennas[filing_id]:
            towers = tables.towers.get(antenna[_ANTENNA_ID], [])
            augmentations = tables.augmentations.get(antenna[_ANTENNA_ID], [])
            if not antenna["dir_ind"] and not towers:
                without_mode.append(facility)
            try:
                license = _license(antenna, filing, facility, _is_directional(antenna, towers, blank_is_no))
                antennas.append(_antenna(antenna, license, towers, augmentations))
            except ValueError as error:
                rejects.append(reject(antenna, UNREADABLE, str(error)))
    licenses = [antenna.license for antenna in antennas]
    no_antenna = "no licensed antenna for {}; these stations are left out unless another source has them"
    assumed = "non-directional" if blank_is_no else "directional, with an unknown pattern,"
    no_mode = f"dir_ind is blank for {{}}; these stations are assumed {assumed} unless another source says otherwise"
    warnings = _station_warning(without_antenna, database, "app_am_antenna", no_antenna)
    warnings += _station_warning(without_mode, database, "app_am_antenna", no_mode)
    return ParsedInput(
        tables.ledger.with_rejects(rejects).with_used(used).with_warnings(warnings),
        licenses,
        antennas=antennas,
    )
