"""CDBS, LMS, AM Query and FM Query files built from other records, by the published layouts. None is an FCC record."""

import io
import zipfile
from collections import defaultdict

from pyproj import Transformer

from ingest.gazetteer import US_STATES
from tests.invented import wflf_rows

WIDTHS = {
    "am_ant_sys": 39,
    "am_towers": 25,
    "am_augs": 6,
    "am_eng_data": 15,
    "application": 25,
    "facility": 29,
    "intl_tracking": 22,
}
_NAD27_SHIFTS = {
    code: Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}")
    for code in (1173, 1176, 1172, 1187)
}

WFLF = {
    "facility_id": 51970,
    "call_sign": "WFLF",
    "period": "night",
    "frequency_khz": 540,
    "station_class": "B",
    "state": "FL",
    "country": "US",
    "power_w": 46_000,
    "directional": True,
    "latitude": 28.48167,
    "longitude": -81.66175,
    "rms": 1915.0,
    "rms_standard": 2012.0,
    "towers": wflf_rows(),
}


def _dms(degrees, sides):
    minutes, seconds = divmod(round(abs(degrees) * 3600, 4), 60)
    return sides[1] if degrees < 0 else sides[0], int(minutes // 60), int(minutes % 60), round(seconds, 4)


def _nad27(o):
    us_code = {"AK": 1176}.get(o["state"], None if o["state"] in ("HI", "PR", "VI", "GU", "MP") else 1173)
    code = {"US": us_code, "CA": 1172, "MX": 1187}.get(o["country"])
    site = o["latitude"], o["longitude"]
    return _NAD27_SHIFTS[code].transform(*site, direction="INVERSE") if code else site


def _text(rows):
    return "".join("|".join("" if cell is None else str(cell) for cell in row) + "|^|\n" for row in rows)


def cdbs_tables(operations):
    """Return the text of each CDBS table, by file name. An operation's `cells` override am_ant_sys fields by position."""
    tables = defaultdict(dict)

    def put(table, key, cells):
        tables[table][key] = [cells.get(index) for index in range(WIDTHS[table])]

    for n, o in enumerate(operations, 1):
        (ns, *lat), (ew, *lon) = map(_dms, _nad27(o), ("NS", "EW"))
        facility = o["facility_id"]
        us = o["country"] == "US"
        towers = o.get("towers", [])
        application = o.get("application_id", 5_000_000 + n)
        system = {0: "DA2" if o["directional"] else "ND2", 1: n, 2: application, 11: o["period"][0].upper()}
        system |= {12: lat[0], 13: ns, 14: lat[1], 15: lat[2], 16: lon[0], 17: ew, 18: lon[1], 19: lon[2]}
        system |= {
            22: o["power_w"] / 1000,
            24: o.get("rms_standard"),
            25: o.get("rms"),
            26: len(towers) or None,
        }
        put("am_ant_sys", n, system | {27: "C", 31: "L" if us else None} | o.get("cells", {}))
        put(
            "am_eng_data",
            application,
            {0: "CONSTRUCTED", 1: application, 4: facility, 6 if us else 8: o["station_class"]},
        )
        put("application", application, {0: "20200101AAA", 1: "AM", 2: application, 3: facility, 4: "BL"})
        place = {
            0: "CONSTRUCTED",
            1: o["state"],
            5: o["call_sign"],
            8: o["country"],
            9: f"{o['frequency_khz']}.000000",
        }
        put("facility", facility, place | {10: "AM", 14: facility, 16: "LICEN" if us else "INTOP"})
        put("intl_tracking", n, {1: application, 5: o["period"][0].upper()} | o.get("tracking", {}))
        for t in towers:
            shape = {
                2: t["elec_hgt_deg"],
                12: t.get("switch", int(float(t["topload_a"]) > 0)),
                13: t["topload_a"],
                14: t["topload_b"],
            }
            drive = {3: t["field_ratio"], 8: t["orientation_deg"], 9: t["phasing_deg"], 11: t["spacing_deg"]}
            put(
                "am_towers", (n, t["tower_num"]), {0: n, 17: t["tower_num"], 19: t.get("ref")} | shape | drive
            )
        for k, (azimuth, span, field) in enumerate(o.get("augmentations", [])):
            put("am_augs", (n, k), {0: n, 1: k, 2: azimuth, 3: field, 4: span})
    # Rows from a past filing, which readers must ignore.
    put("am_towers", 0, {0: 9_999_999, 17: 1})
    put("am_augs", "past", {0: 9_999_999, 1: 1, 2: 0, 3: 1, 4: 10})
    return {f"{name}.dat": _text(rows.values()) for name, rows in tables.items()}


def lms_tables(operations):
    tables = defaultdict(dict)
    for n, o in enumerate(operations, 1):
        (ns, *lat), (ew, *lon) = _dms(o["latitude"], "NS"), _dms(o["longitude"], "EW")
        facility = o["facility_id"]
        us = o["country"] == "US"
        filing = f"filing{facility}"
        tables["facility"][facility] = {
            "active_ind": "Y",
            "callsign": o["call_sign"],
            "community_served_city": "CONSTRUCTED",
            "community_served_state": o["state"],
            "facility_id": facility,
            "facility_status": "LICEN" if us else "INTOP",
            "frequency": o["frequency_khz"],
            "latest_filing_version_id": "renewal" if us else filing,
            "license_filing_id": f"license{facility}" if us else "",
            "service_code": "AM",
        }
        for status, version in (("GRA", filing), ("PEN", f"pending{facility}")):
            tables["license_filing_version"][version] = {
                "active_ind": "Y",
                "auth_type_code": "L",
                "current_status_code": status,
                "discriminator_code": "AM",
                "filing_version_id": version,
                "license_filing_id": f"license{facility}",
                "purpose_code": "L2C",
            }
        tables["application_facility"][filing] = {
            "active_ind": "Y",
            "afac_application_id": filing,
            "afac_facility_id": facility,
            "am_frequency": o["frequency_khz"],
            "am_region_2_class": o["station_class"],
            "country_code": o["country"],
            "foreign_record_active": o.get("foreign_record_active"),
            "station_class_code": o["station_class"],
        }
        tables["app_am_antenna"][n] = {
            "aapp_application_id": filing,
            "active_ind": "Y",
            "am_ant_mode_code": o["period"][:3].upper(),
            "am_antenna_record_id": f"antenna{n}",
            "ant_sys_id": o.get("ant_sys_id"),
            "dir_ind": "Y" if o["directional"] else "N",
            "lat_deg": lat[0],
            "lat_deg_nad27": 1,
            "lat_dir": ns,
            "lat_min": lat[1],
            "lat_sec": lat[2],
            "long_deg": lon[0],
            "long_dir": ew,
            "long_min": lon[1],
            "long_sec": lon[2],
            "power": o["power_w"] / 1000,
            "standard_rms": o.get("rms_standard"),
            "theoretical_rms": o.get("rms"),
        }
        for t in o.get("towers", []):
            names = (
                "tower_num",
                "elec_hgt_deg",
                "field_ratio",
                "phasing_deg",
                "spacing_deg",
                "orientation_deg",
                "topload_a",
                "topload_b",
            )
            switches = {"tower_ref_switch": 0, "top_loaded_switch": int(float(t["topload_a"]) > 0)}
            tables["app_am_tower"][n, t["tower_num"]] = (
                {"am_antenna_record_id": f"antenna{n}"} | {k: t[k] for k in names} | switches
            )
    return {
        f"{name}.dat": _text([next(iter(rows.values())).keys(), *(row.values() for row in rows.values())])
        for name, rows in tables.items()
    }


def zipped(members, date_time=None):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in members.items():
            archive.writestr(
                zipfile.ZipInfo(name, date_time) if date_time else name, content, zipfile.ZIP_DEFLATED
            )
    return saved.getvalue()


def saved(folder, tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in tables.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def fm_query_text(*stations):
    """Return a row of FM Query for each dict of changes to one invented station."""
    usual = {
        "call": "KTST",
        "mhz": 98.1,
        "service": "FM",
        "status": "LIC",
        "state": "KS",
        "country": "US",
        "file_number": "BLH-20200101AAA",
        "erp": ("6.", "6."),
        "haat": ("100.0", "100.0"),
        "facility_id": 900_001,
        "lms_ids": f"{'a' * 32} |{'b' * 32} |",
    }
    row = (
        "|{call} |{mhz}  MHz |{service} |251 |ND | |A |- |{status} |CONSTRUCTED |{state} |{country} |{file_number} "
        "|{erp[0]} kW |{erp[1]} kW |{haat[0]} |{haat[1]} |{facility_id} |N |38 |30 |0.0 |W |98 |15 |36.0 |CONSTRUCTED "
        "| 0.00 km | 0.00 mi | 0.00 deg |600. m|600.0 m|- |- |- | m|7 |{lms_ids}\n"
    )
    return "".join(row.format_map(usual | changes) for changes in stations)


def national_fm_query_text():
    """Return 10,200 invented full-service stations on every channel and in every state, sorted by frequency."""
    states = sorted(set(US_STATES.values()) - {"GU", "MP"})
    return fm_query_text(
        *(
            {"facility_id": 900_001 + k, "mhz": (881 + k // 102 * 2) / 10, "state": states[k % len(states)]}
            for k in range(10_200)
        )
    )


def am_query_text(operations):
    hours = {"day": "DAY |Daytime", "night": "NIG |Nighttime", "critical_hours": "CRI |Critical Hours"}
    return "".join(
        f"|{o['call_sign']} |{o['frequency_khz']}   kHz |AM | |{hours[o['period']]} |{o['station_class'] or '-'} |- |LIC "
        f"|CONSTRUCTED |{o['state'] or '-'} |{o['country']} |BL-20200101AAA |{o['power_w'] / 1000} kW "
        f"|{'Directional' if o['directional'] else ''} |A |- |{o['facility_id']} "
        f"|{' |'.join(map(str, (*_dms(o['latitude'], 'NS'), *_dms(o['longitude'], 'EW'))))} "
        f"|{o.get('licensee', 'CONSTRUCTED')} | 0.00 km | 0.00 mi | 0.00 deg |{o.get('application_id', 7)} |a |b |\n"
        for o in operations
    )
