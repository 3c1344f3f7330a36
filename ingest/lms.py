"""The LMS public dump: each AM facility's granted licence filing, with its antennas."""

from collections import defaultdict

from ingest import values
from ingest.antenna_records import PERIODS_BY_HOURS, AntennaRecord, add_fcc_parts, numbers_in, origin_of
from ingest.cdbs import LICENSED_STATUSES
from ingest.fcc_tables import Database
from ingest.intake import UNREADABLE, Row

_LICENCE_PURPOSES = ("L2C", "MOD", "AMD", "REN")


def _licence(antenna: Row, filed: Row, facility: Row) -> Row:
    country = values.code(filed["country_code"]) or "US"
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
        "licensee": values.text(filed["licensee_name"]),
        "period": PERIODS_BY_HOURS[hours[0]],
        "power_w": values.watts(numbers_in(antenna)("power")),
        "directional": antenna["dir_ind"].upper() in ("Y", "D"),
        "latitude": values.degrees([antenna[f"lat_{p}"] for p in ("dir", "deg", "min", "sec")], "latitude"),
        "longitude": values.degrees(
            [antenna[f"long_{p}"] for p in ("dir", "deg", "min", "sec")], "longitude"
        ),
    }


def _antenna(antenna: Row, licence: Row, towers: list[Row], augmentations: list[Row]) -> AntennaRecord:
    number = numbers_in(antenna)
    record = AntennaRecord(
        licence, "lms", int(number("ant_sys_id") or 0) or None, number("theoretical_rms") or None,
        number("standard_rms") or None, number("aug_rms") or None, number("specified_q") or None,
    )  # fmt: skip
    add_fcc_parts(record, towers, augmentations)
    if towers and antenna["aug_ind"] == "Y" and not augmentations:
        record.fault = "the pattern is augmented, and no augmentations were found"
    return record


def read_lms(database: Database) -> None:
    intake = database.intake
    facilities = list(database.rows("facility", ("service_code", {"AM"})))
    # `latest_filing_version_id` is often not an engineering filing, so licences are found through their versions.
    versions = defaultdict(list)
    licence_ids = {facility["license_filing_id"] for facility in facilities} - {""}
    for version in database.rows("license_filing_version", ("license_filing_id", licence_ids)):
        granted = (version["active_ind"], version["discriminator_code"], version["current_status_code"])
        if granted == ("Y", "AM", "GRA") and version["purpose_code"] in _LICENCE_PURPOSES:
            versions[version["license_filing_id"]].append(version)
    filing_ids = {version["filing_version_id"] for found in versions.values() for version in found}
    filing_ids |= {facility["latest_filing_version_id"] for facility in facilities}
    filings = database.by("application_facility", "afac_application_id", ("afac_application_id", filing_ids))
    antennas = database.grouped("app_am_antenna", "aapp_application_id", filing_ids)
    key = "am_antenna_record_id"
    antenna_ids = {antenna[key] for found in antennas.values() for antenna in found}
    towers, augmentations = (
        database.grouped(t, key, antenna_ids) for t in ("app_am_tower", "app_am_augmentation")
    )
    if not database.has("facility", "license_filing_version", "application_facility", "app_am_antenna"):
        return
    for facility in facilities:
        usable = [v for v in versions[facility["license_filing_id"]] if v["filing_version_id"] in antennas]
        version = max(usable, key=lambda v: (v["status_date"], v["filing_version_id"]), default={})
        filing_id = version["filing_version_id"] if version else facility["latest_filing_version_id"]
        filed = filings.get(filing_id)
        # A foreign notification has no licence filing.
        is_foreign = filed is not None and filed["country_code"].upper() not in ("", "US")
        if not is_foreign and facility["facility_status"] not in LICENSED_STATUSES:
            intake.reject(origin_of(facility), "not licensed", f"status {facility['facility_status']}")
        elif filed is None or filing_id not in antennas or not (version or is_foreign):
            intake.reject(
                origin_of(facility), "no licence filing", "no granted filing with an antenna was found"
            )
        else:
            intake.mark_used(facility, version, filed, *antennas[filing_id])
            for antenna in antennas[filing_id]:
                try:
                    licence = _licence(antenna, filed, facility)
                    parts = towers.get(antenna[key], []), augmentations.get(antenna[key], [])
                    intake.antennas.append(_antenna(antenna, licence, *parts))
                    intake.rows["licence_records"].append(licence)
                except ValueError as error:
                    intake.reject(antenna, UNREADABLE, str(error))
