"""The LMS public dump: each AM facility's granted licence filing, with its antennas."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ingest.gazetteer import standard_country_code
from ingest.ledger import UNREADABLE, Ledger, Row, origin_of, reject
from ingest.readers.common import values
from ingest.readers.common.antenna_parts import PERIODS_BY_HOURS, fcc_augmentations, fcc_towers, numbers_in
from ingest.readers.common.fcc_tables import Database
from ingest.readers.common.status_codes import CANCELLED_STATUSES, LICENSED_STATUSES, status_in_words
from ingest.reading import AntennaRecord, Reading

_LICENCE_PURPOSES = ("L2C", "MOD", "AMD", "REN")
_NEEDED = ("facility", "license_filing_version", "application_facility", "app_am_antenna")
_MOST_NAMED = 10
_ANTENNA_ID = "am_antenna_record_id"


def _licence(antenna: Row, filed: Row, facility: Row, is_directional: bool) -> Row:
    country = standard_country_code(values.code(filed["country_code"]) or "US")
    classes = [values.code(filed[name]) for name in ("station_class_code", "am_region_2_class")]
    hours = antenna["am_ant_mode_code"].upper()
    if hours[:1] not in PERIODS_BY_HOURS:
        raise ValueError(f"unknown hours of operation {hours!r}")
    return {
        **origin_of(antenna),
        "facility_id": int(facility["facility_id"]),
        "call_sign": values.code(facility["callsign"]) or (None if country == "US" else "NEW"),
        "frequency_khz": round(numbers_in(filed)("am_frequency") or numbers_in(facility)("frequency") or 0),
        "station_class": classes[0] if country == "US" else classes[1] or classes[0],
        "city": values.text(facility["city"]),
        "state": values.code(facility["state"]),
        "country": country,
        # This column's codes are not published, and O could mean objected or operating, so only words are read.
        "notification_status": None if country == "US" else status_in_words(filed["foreign_station_status"]),
        "licensee": values.text(filed["licensee_name"]),
        "period": PERIODS_BY_HOURS[hours[0]],
        "power_w": values.watts(numbers_in(antenna)("power")),
        "directional": is_directional,
        "latitude": values.degrees([antenna[f"lat_{p}"] for p in ("dir", "deg", "min", "sec")], "latitude"),
        "longitude": values.degrees(
            [antenna[f"long_{p}"] for p in ("dir", "deg", "min", "sec")], "longitude"
        ),
    }


def _antenna(antenna: Row, licence: Row, towers: list[Row], augmentations: list[Row]) -> AntennaRecord:
    number = numbers_in(antenna)
    lacks_augmentations = towers and antenna["aug_ind"] == "Y" and not augmentations
    return AntennaRecord(
        licence=licence,
        database="lms",
        ant_sys_id=int(number("ant_sys_id") or 0) or None,
        rms_theoretical_mv_m=number("theoretical_rms") or None,
        rms_standard_mv_m=number("standard_rms") or None,
        rms_augmented_mv_m=number("aug_rms") or None,
        q_mv_m=number("specified_q") or None,
        towers=fcc_towers(towers),
        augmentations=fcc_augmentations(augmentations),
        fault="the pattern is augmented, and no augmentations were found" if lacks_augmentations else None,
    )


def _granted_licences(versions: Sequence[Row]) -> dict[str, list[Row]]:
    """The granted versions of each licence filing."""
    granted = defaultdict(list)
    for version in versions:
        state = (version["active_ind"], version["discriminator_code"], version["current_status_code"])
        # A granted construction permit can share its licence's filing id.
        is_licence = version["purpose_code"] in _LICENCE_PURPOSES and version["auth_type_code"].upper() in (
            "L",
            "",
        )
        if state == ("Y", "AM", "GRA") and is_licence:
            granted[version["license_filing_id"]].append(version)
    return dict(granted)


class _Tables(NamedTuple):
    """The AM facilities, and the other tables' rows by the id that leads to them."""

    facilities: Sequence[Row]
    versions: dict[str, list[Row]]
    filings: dict[str, Row]
    antennas: dict[str, list[Row]]
    towers: dict[str, list[Row]]
    augmentations: dict[str, list[Row]]
    ledger: Ledger


def _read_tables(database: Database) -> _Tables:
    facilities = database.read("facility", ("service_code", {"AM"}))
    # `latest_filing_version_id` is often not an engineering filing, so licences are found through their versions.
    licence_ids = set(facilities.by("license_filing_id")) - {""}
    versions = database.read("license_filing_version", ("license_filing_id", licence_ids))
    granted = _granted_licences(versions.rows)
    filing_ids = {version["filing_version_id"] for found in granted.values() for version in found}
    filing_ids |= set(facilities.by("latest_filing_version_id"))
    filings = database.read("application_facility", ("afac_application_id", filing_ids))
    antennas = database.read("app_am_antenna", ("aapp_application_id", filing_ids))
    active = antennas.grouped("aapp_application_id")
    of_antennas = (_ANTENNA_ID, {antenna[_ANTENNA_ID] for found in active.values() for antenna in found})
    towers = database.read("app_am_tower", of_antennas)
    augmentations = database.read("app_am_augmentation", of_antennas)
    tables = (facilities, versions, filings, antennas, towers, augmentations)
    return _Tables(
        facilities=facilities.rows,
        versions=granted,
        filings=filings.by("afac_application_id"),
        antennas=active,
        towers=towers.grouped(_ANTENNA_ID),
        augmentations=augmentations.grouped(_ANTENNA_ID),
        ledger=Ledger.joined(table.ledger for table in tables),
    )


def _licensed_version(facility: Row, tables: _Tables) -> Row | None:
    """The newest granted version of the facility's licence that has an antenna."""
    granted = tables.versions.get(facility["license_filing_id"], [])
    usable = [version for version in granted if version["filing_version_id"] in tables.antennas]
    return max(
        usable, key=lambda version: (version["status_date"], version["filing_version_id"]), default=None
    )


def _is_directional(antenna: Row, towers: list[Row], blank_is_no: bool) -> bool:
    """A blank that the towers do not settle is an unknown pattern, unless it is the table's way of saying no."""
    if antenna["dir_ind"]:
        return antenna["dir_ind"].upper() in ("Y", "D")
    return len(towers) > 1 if towers else bool(numbers_in(antenna)("standard_rms")) or not blank_is_no


def _naming(facilities: list[Row], database: Database, table: str, what: str) -> list[str]:
    """A warning that names the first few of some stations."""
    calls = list(dict.fromkeys(row["callsign"] or row["facility_id"] for row in facilities))
    more = f" and {len(calls) - _MOST_NAMED:,} more" if len(calls) > _MOST_NAMED else ""
    return [f"{database.files[table]}: {what.format(', '.join(calls[:_MOST_NAMED]) + more)}"] if calls else []


def _identified(facility: Row) -> Row:
    return origin_of(facility) | {
        "facility_id": int(facility["facility_id"]),
        "call_sign": facility["callsign"] or None,
    }


def _is_cancelled(facility: Row, filed: Row) -> bool:
    statuses = facility["facility_status"].upper(), filed["foreign_station_status"].upper()
    return filed["foreign_record_active"].upper() == "N" or any(
        s.startswith(CANCELLED_STATUSES) for s in statuses
    )


def read_lms(database: Database) -> Reading:
    """A licence and an antenna for each period of each licensed or foreign AM facility."""
    tables = _read_tables(database)
    if not database.has(_NEEDED):
        return Reading(tables.ledger.with_warnings(database.warnings_without(_NEEDED)))
    antennas, rejects, used, without_antenna, without_mode = [], [], [], [], []
    blank_is_no = not any(row["dir_ind"].upper() == "N" for rows in tables.antennas.values() for row in rows)
    for facility in tables.facilities:
        version = _licensed_version(facility, tables)
        filing_id = version["filing_version_id"] if version else facility["latest_filing_version_id"]
        filed = tables.filings.get(filing_id)
        # A foreign notification has no licence filing.
        is_foreign = filed is not None and filed["country_code"].upper() not in ("", "US")
        if not is_foreign and facility["facility_status"] not in LICENSED_STATUSES:
            rejects.append(
                reject(_identified(facility), "not licensed", f"status {facility['facility_status']}")
            )
            continue
        if filed and is_foreign and _is_cancelled(facility, filed):
            rejects.append(
                reject(_identified(facility), "cancelled", "the foreign record is no longer in force")
            )
            continue
        if filed is None or filing_id not in tables.antennas or not (version or is_foreign):
            detail = "no granted filing with an antenna was found"
            rejects.append(reject(_identified(facility), "no licence filing", detail))
            without_antenna += [facility] * (not is_foreign)
            continue
        used += [row for row in (facility, version, filed, *tables.antennas[filing_id]) if row]
        for antenna in tables.antennas[filing_id]:
            towers = tables.towers.get(antenna[_ANTENNA_ID], [])
            augmentations = tables.augmentations.get(antenna[_ANTENNA_ID], [])
            without_mode += [facility] * (not antenna["dir_ind"] and not towers)
            try:
                licence = _licence(antenna, filed, facility, _is_directional(antenna, towers, blank_is_no))
                antennas.append(_antenna(antenna, licence, towers, augmentations))
            except ValueError as error:
                rejects.append(reject(antenna, UNREADABLE, str(error)))
    licences = [antenna.licence for antenna in antennas]
    lost = "no licensed antenna for {}, left out unless another source has them"
    taken = "non-directional" if blank_is_no else "directional, with an unknown pattern,"
    warnings = _naming(without_antenna, database, "app_am_antenna", lost) + _naming(
        without_mode,
        database,
        "app_am_antenna",
        f"dir_ind is blank for {{}}, taken as {taken} unless another source says",
    )
    return Reading(
        tables.ledger.with_rejects(rejects).with_used(used).with_warnings(warnings),
        licences,
        antennas=antennas,
    )
