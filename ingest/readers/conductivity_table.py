"""Reads a user's measured conductivities (47 CFR §73.186), with one row per segment of a radial."""

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common import notation
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import ColumnSpec, TableSpec
from ingest.readers.common.record import FACILITY_ID, Record
from ingest.readers.common.units import DEGREES, KILOMETERS, MS_M

CONDUCTIVITIES = TableSpec(
    "a table of measured conductivities",
    {
        "facility_id": FACILITY_ID,
        "azimuth_deg": ColumnSpec("azimuth, radial, radial deg, bearing", DEGREES),
        "distance_km": ColumnSpec(
            "distance, to, end, to distance, end distance", KILOMETERS, needs_unit=True
        ),
        "conductivity_ms_m": ColumnSpec("conductivity, measured conductivity, sigma", MS_M),
        "from_km": ColumnSpec(
            "from, start, from distance, start distance",
            KILOMETERS,
            is_required=False,
            needs_unit=True,
            keyword_pattern="^(?!.*(date|time)).*(^|_)(from|start|begin|inner)",
        ),
        "hours": ColumnSpec(
            "period, hours of operation",
            is_required=False,
            keyword_pattern="h(ou)?rs|night|site|pattern|mode",
            value_pattern="n|nig(ht.*)?|c|ch|crit.*",
        ),
    },
)
# Measurements are analyzed against the curves of §73.184, so each result is one of these values.
CURVES_MS_M = (0.1, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 40, 100, 200, 5000)
_MAX_DISTANCE_KM = 2500


def _segment(record: Record, row_origin: Row) -> Row:
    record.require(*CONDUCTIVITIES.required)
    value_ms_m = record.number("conductivity_ms_m") or 0
    end_km = record.number("distance_km") or 0
    if value_ms_m not in CURVES_MS_M:
        nearest = sorted(sorted(CURVES_MS_M, key=lambda curve: abs(curve - value_ms_m))[:2])
        raise ValueError(
            f"{record.heading('conductivity_ms_m')} {value_ms_m:g} mS/m has no curve in §73.184; "
            f"the nearest are {nearest[0]:g} and {nearest[1]:g}"
        )
    start_km = record.number("from_km", "distance_km")
    if not (start_km or 0) < end_km <= _MAX_DISTANCE_KM:
        raise ValueError(
            f"{record.heading('distance_km')} must be beyond the start of the segment, and at most 2,500 km"
        )
    hours = record.text("hours")
    return row_origin | {
        "facility_id": record.integer("facility_id", "facility_id"),
        "periods": hours and notation.periods(hours, record.heading("hours")),
        "azimuth_deg": (record.number("azimuth_deg", "azimuth_deg") or 0) % 360,
        "from_km": start_km,
        "distance_km": end_km,
        "conductivity_ms_m": value_ms_m,
    }


def read_conductivities(file: InputFile) -> ParsedInput:
    """Read the segments. They are matched to their stations' sites during reconciliation."""
    rows, ledger = UserTable(file, CONDUCTIVITIES).parse(_segment)
    return ParsedInput(ledger, measurements=rows)
