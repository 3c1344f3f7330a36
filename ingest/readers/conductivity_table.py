"""A user's measured conductivities (47 CFR §73.186): one row a stretch of a radial."""

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.readers.common import notation
from ingest.readers.common.delimited import Table
from ingest.readers.common.headings import Column, Headings
from ingest.readers.common.record import FACILITY_ID, Record
from ingest.readers.common.units import DEGREES, KILOMETRES, MS_M
from ingest.reading import Reading

CONDUCTIVITIES = Headings(
    "a table of measured conductivities",
    {
        "facility_id": FACILITY_ID,
        "azimuth_deg": Column("azimuth, radial, radial deg, bearing", DEGREES),
        "distance_km": Column("distance, to, end, to distance, end distance", KILOMETRES, needs_unit=True),
        "conductivity_ms_m": Column("conductivity, measured conductivity, sigma", MS_M),
        "from_km": Column(
            "from, start, from distance, start distance",
            KILOMETRES,
            is_required=False,
            needs_unit=True,
            telling="^(?!.*(date|time)).*(^|_)(from|start|begin|inner)",
        ),
        "hours": Column(
            "period, hours of operation",
            is_required=False,
            telling="h(ou)?rs|night|site|pattern|mode",
            weighty="n|nig(ht.*)?|c|ch|crit.*",
        ),
    },
)
# Measurements are analysed against the curves of §73.184, so they come to one of these.
CURVES_MS_M = (0.1, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 40, 100, 200, 5000)
_FARTHEST_KM = 2500


def _stretch(record: Record, known: Row) -> Row:
    record.require(*CONDUCTIVITIES.required)
    value_ms_m, end_km = record.number("conductivity_ms_m") or 0, record.number("distance_km") or 0
    if value_ms_m not in CURVES_MS_M:
        nearest = sorted(sorted(CURVES_MS_M, key=lambda curve: abs(curve - value_ms_m))[:2])
        raise ValueError(
            f"{record.heading('conductivity_ms_m')} {value_ms_m:g} mS/m has no curve in §73.184; "
            f"the nearest are {nearest[0]:g} and {nearest[1]:g}"
        )
    start_km = record.number("from_km", "distance_km")
    if not (start_km or 0) < end_km <= _FARTHEST_KM:
        raise ValueError(
            f"{record.heading('distance_km')} must lie beyond the stretch's start, and within 2,500 km"
        )
    hours = record.text("hours")
    return known | {
        "facility_id": record.whole("facility_id", "facility_id"),
        "periods": hours and notation.periods(hours, record.heading("hours")),
        "azimuth_deg": (record.number("azimuth_deg", "azimuth_deg") or 0) % 360,
        "from_km": start_km,
        "distance_km": end_km,
        "conductivity_ms_m": value_ms_m,
    }


def read_conductivities(file: InputFile) -> Reading:
    """The stretches, which `settle` fits to their stations' sites."""
    rows, ledger = Table(file, CONDUCTIVITIES).parse(_stretch)
    return Reading(ledger, measurements=rows)
