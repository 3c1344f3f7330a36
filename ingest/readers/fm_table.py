"""Reads an FM table, which has one row per FM station, translator, booster or low-power station."""

import re
from typing import NamedTuple

from ingest import gazetteer
from ingest.files import InputFile
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common import values
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import ColumnSpec, TableSpec
from ingest.readers.common.record import Record
from ingest.readers.common.units import KILOWATTS, MEGAHERTZ, METERS
from ingest.readers.station_table import STATIONS
from ingest.sites import us_site_problem

FM_STATIONS = TableSpec(
    "an FM table",
    {
        "facility_id": STATIONS.columns["facility_id"],
        "call_sign": STATIONS.columns["call_sign"],
        "frequency_mhz": ColumnSpec("frequency, freq", MEGAHERTZ),
        "service": ColumnSpec("fm service, service code, service type", is_text=True),
        "station_class": ColumnSpec(
            "class, fm class, fm station class, fcc class", is_required=False, is_text=True, value_pattern=""
        ),
        "city": STATIONS.columns["city"],
        "state": STATIONS.columns["state"],
        "latitude": STATIONS.columns["latitude"],
        "longitude": STATIONS.columns["longitude"],
        "erp_kw": ColumnSpec("erp, effective radiated power", KILOWATTS, needs_unit=True),
        "haat_m": ColumnSpec("haat, height above average terrain", METERS, needs_unit=True),
        "licensee": STATIONS.columns["licensee"],
        "primary_facility_id": ColumnSpec(
            "primary, primary id, primary facility, primary station, assoc facility id",
            is_required=False,
            keyword_pattern="primary|parent|rebroadcast",
        ),
        # This is read only so that it cannot be ignored.
        "remove": STATIONS.columns["remove"],
    },
)
_SERVICES = {
    **dict.fromkeys(("FM", "FULL SERVICE", "FULL POWER"), "FM"),
    **dict.fromkeys(("FX", "TRANSLATOR", "FM TRANSLATOR"), "FX"),
    **dict.fromkeys(("FB", "BOOSTER", "FM BOOSTER"), "FB"),
    **dict.fromkeys(("FL", "LOW POWER", "LOW POWER FM", "LPFM"), "FL"),
}
# The call signs of translators, boosters and low-power stations, such as W237EQ, KYRA-FM1 and WEFA-LP.
_SECONDARY_CALL_SIGN = re.compile(r"[KW]\d{3}[A-Z]{2}|.*-FM\d+|.*-LP")
# A Class C station's contour reaches 92 km, and two Oregon stations transmit from 72 km inside Idaho.
_MAX_DISTANCE_FROM_STATE_KM = 100.0


class _Limit(NamedTuple):
    """The highest ERP that is believable, and the HAAT above which §73.211(b) makes a station reduce its power."""

    erp_kw: float
    reference_haat_m: float | None = None


# These are above every license in the FCC's list of 2026, some of which are grandfathered far beyond §73.211.
_MAX_ERP_KW = 350
_CLASS_LIMITS = {
    "A": _Limit(7, 100),
    "B1": _Limit(30, 100),
    "B": _Limit(_MAX_ERP_KW),
    "C3": _Limit(30, 100),
    "C2": _Limit(60, 150),
    "C1": _Limit(120, 299),
    "C0": _Limit(120, 450),
    "C": _Limit(_MAX_ERP_KW, 600),
    "D": _Limit(0.5),
}
_SERVICE_LIMITS = {"FM": _Limit(_MAX_ERP_KW), "FX": _Limit(1.5), "FB": _Limit(25), "FL": _Limit(0.5)}
# §73.211(b)(3) allows greater heights here.
_HIGHER_ANTENNA_STATES = ("PR", "VI")


def _identity(record: Record) -> Row:
    record.require("facility_id")
    call_sign = record.code("call_sign")
    return {
        "facility_id": record.integer("facility_id", "facility_id"),
        "call_sign": call_sign and re.sub(r" ?\(FM\)$", "", call_sign),
    }


def _service(record: Record, call_sign: str) -> str:
    text = record.code("service") or ""
    service = _SERVICES.get(text.replace("-", " ").replace(".", ""))
    if service is None:
        raise ValueError(f"{record.heading('service')} must be one of FM, FX, FB, FL, not {text!r}")
    if service == "FM" and _SECONDARY_CALL_SIGN.fullmatch(call_sign):
        raise ValueError(
            f"{record.heading('service')} FM means full service, but {call_sign} is not a full-service call sign; "
            "write FX for a translator, FB for a booster or FL for low power"
        )
    return service


def _fm_class(record: Record, service: str) -> str | None:
    text = record.code("station_class") if values.clean_cell(record.cell("station_class")) else None
    fm_class = text and text.removeprefix("CLASS").strip()
    if service == "FM" and fm_class not in (None, *_CLASS_LIMITS):
        raise ValueError(
            f"{record.heading('station_class')} must be one of {', '.join(_CLASS_LIMITS)}, not {text!r}"
        )
    return fm_class


def _location(record: Record) -> Row:
    state = gazetteer.state_code(record.text("state") or "", "US", record.heading("state"))
    site = record.site()
    if problem := us_site_problem(site["latitude"], site["longitude"], state, _MAX_DISTANCE_FROM_STATE_KM):
        raise ValueError(f"the site {site['latitude']:.4f}, {site['longitude']:.4f} {problem.description}")
    return site | {"state": state}


def _check_units(record: Record, station: Row) -> None:
    """Raise ValueError for an ERP or a HAAT that is too high for the station, as watts or feet would be."""
    erp_kw, haat_m = station["erp_kw"], station["haat_m"]
    kind, limit = f"service {station['fm_service']}", _SERVICE_LIMITS[station["fm_service"]]
    if station["fm_service"] == "FM" and station["fm_class"]:
        kind, limit = f"Class {station['fm_class']}", _CLASS_LIMITS[station["fm_class"]]
    if erp_kw > limit.erp_kw:
        raise ValueError(
            f"{record.heading('erp_kw')} is {erp_kw:g} kW, which is too high for {kind}: "
            "if these are watts, write W after the number"
        )
    if not (haat_m and limit.reference_haat_m) or station["state"] in _HIGHER_ANTENNA_STATES:
        return
    # To keep its contour, a station above the reference height reduces its ERP about as the square of its HAAT.
    if haat_m > 0 and erp_kw * (haat_m / limit.reference_haat_m) ** 2 > 1.5 * limit.erp_kw:
        raise ValueError(
            f"{erp_kw:g} kW at a HAAT of {haat_m:g} m is far more than §73.211 allows {kind}: "
            "if the height is in feet, write ft after the number, and if the power is in watts, write W"
        )


def _station(record: Record, row_origin: Row) -> Row:
    if record.yes_or_no("remove"):
        raise ValueError(
            f"{record.heading('remove')} is only for AM stations; delete an FM station from its list instead"
        )
    record.require("call_sign", "frequency_mhz", "service", "state", "erp_kw")
    service = _service(record, row_origin["call_sign"])
    # The FCC's databases write 0 for no primary station.
    primary_id = record.integer("primary_facility_id") or None
    station = {
        **row_origin,
        **_location(record),
        "frequency_mhz": record.number("frequency_mhz", "frequency_mhz"),
        "fm_service": service,
        "fm_class": _fm_class(record, service),
        "city": record.text("city"),
        "erp_kw": record.number("erp_kw"),
        "haat_m": record.number("haat_m", "haat_m"),
        "licensee": record.text("licensee"),
        "primary_facility_id": primary_id,
    }
    _check_units(record, station)
    return station


def read_fm_table(file: InputFile) -> ParsedInput:
    """Read a user's FM stations."""
    stations, ledger = UserTable(file, FM_STATIONS).parse(_station, _identity)
    return ParsedInput(ledger, fm_records=stations)
