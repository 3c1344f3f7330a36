"""CDBS, and the `gis_` copies of its tables in the LMS dump: current licences, foreign notifications, antennas."""

from ingest import values
from ingest.am_query import directional_by_mode
from ingest.antenna_records import PERIODS_BY_HOURS, AntennaRecord, add_fcc_parts, numbers_in, origin_of
from ingest.datum import nad83
from ingest.fcc_tables import Database
from ingest.intake import UNREADABLE, Row

LICENSED_STATUSES = ("LICEN", "LICSL")
_CANCELLED_STATUSES = ("LICAN", "PRCAN", "FVOID")


def _licence(system: Row, engineering: Row, application: Row, facility: Row) -> Row:
    number, period = numbers_in(system), PERIODS_BY_HOURS[system["hours_operation"]]
    country, state = values.code(facility.get("fac_country")) or "US", values.code(facility.get("comm_state"))
    latitude, longitude = (
        values.degrees([system[f"{axis}_{part}"] for part in ("dir", "deg", "min", "sec")], name)
        for axis, name in (("lat", "latitude"), ("lon", "longitude"))
    )
    classes = [values.code(engineering.get(name)) for name in ("station_class", "region_2_class")]
    towers = number("tower_count")
    return {
        **origin_of(system),
        **dict(zip(("latitude", "longitude"), nad83(latitude, longitude, country, state), strict=True)),
        "facility_id": values.whole(
            engineering.get("facility_id") or application.get("facility_id"), "facility id"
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


def _antenna(system: Row, licence: Row, towers: list[Row], augmentations: list[Row]) -> AntennaRecord:
    number = numbers_in(system)
    # A stored Q of 0 would deepen every null, so it counts only when marked as the licensee's own.
    q_mv_m = number("q_factor") if number("q_factor") or system["q_factor_custom_ind"] == "Y" else None
    theoretical, standard, augmented = (
        number(f"rms_{k}") or None for k in ("theoretical", "standard", "augmented")
    )
    record = AntennaRecord(
        licence, "cdbs", int(system["ant_sys_id"]), theoretical, standard, augmented, q_mv_m
    )
    record.is_standard = licence["country"] == "US" or system["domestic_pattern"] != "T"
    add_fcc_parts(record, towers, augmentations)
    bad, dummy = system["bad_data_switch"], system["dummy_data_switch"]
    if bad not in ("", "V") or dummy in ("D", "1", "3"):
        record.fault = "the FCC marks the antenna data as bad or assumed"
    elif towers and len(towers) != (number("tower_count") or len(towers)):
        record.fault = f"{len(towers)} towers found of {system['tower_count']}"
    elif len(augmentations) < (number("aug_count") or 0):
        record.fault = f"{len(augmentations)} augmentations found of {system['aug_count']}"
    if "V" in (bad, dummy):
        record.assumption = "the FCC marks the vertical-plane data as bad or assumed"
    elif dummy == "2":
        record.assumption = "the FCC marks the coordinates as assumed"
    return record


def read_cdbs(database: Database) -> None:
    intake = database.intake
    systems = list(database.rows("am_ant_sys", ("eng_record_type", {"C"})))
    application_ids, system_ids = ({row[key] for row in systems} for key in ("application_id", "ant_sys_id"))
    engineering = database.by("am_eng_data", "application_id")
    applications = database.by("application", "application_id", ("application_id", application_ids))
    facilities = database.by("facility", "facility_id", ("fac_service", {"AM"}))
    towers, augmentations = (database.grouped(t, "ant_sys_id", system_ids) for t in ("am_towers", "am_augs"))
    # Without these, the antennas can still be lent to another source's licences.
    gives_licences = database.has("am_ant_sys", "am_eng_data", "facility")
    for system in systems:
        eng, application = (rows.get(system["application_id"], {}) for rows in (engineering, applications))
        facility = facilities.get(eng.get("facility_id") or application.get("facility_id", ""), {})
        status = facility.get("fac_status", "LICEN")
        if facility.get("fac_country", "").upper() in ("", "US"):
            in_force = system["am_dom_status"] == "L" and status in LICENSED_STATUSES
        else:
            in_force = status not in _CANCELLED_STATUSES
        if not in_force or system["hours_operation"] not in PERIODS_BY_HOURS:
            detail = f"status {system['am_dom_status']}, facility {status}, hours {system['hours_operation']}"
            intake.reject(system, "not licensed", detail)
        elif not (eng or application) or (gives_licences and not facility):
            intake.reject(system, "no facility", "its application or facility is not in the other tables")
        else:
            parts = towers.get(system["ant_sys_id"], []), augmentations.get(system["ant_sys_id"], [])
            try:
                licence = _licence(system, eng, application, facility)
                intake.antennas.append(_antenna(system, licence, *parts))
            except ValueError as error:
                intake.reject(system, UNREADABLE, str(error))
                continue
            intake.mark_used(eng, application, facility)
            if gives_licences:
                intake.mark_used(system)
                intake.rows["licence_records"].append(licence)
