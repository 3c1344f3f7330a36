"""A user's readings of Figures 9 to 11 of §73.190, the critical-hours curves."""

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.readers.common.delimited import Table
from ingest.readers.common.headings import Column, Headings
from ingest.readers.common.record import FREQUENCY, Record
from ingest.readers.common.units import DEGREES, KILOMETRES, MV_M
from ingest.reading import Reading

CURVES = Headings(
    "a table of critical-hours curves",
    {
        "frequency_khz": FREQUENCY,
        # The FCC's figures are drawn in miles as well.
        "distance_km": Column("distance", KILOMETRES, needs_unit=True),
        "azimuth_deg": Column("azimuth", DEGREES),
        "field_mv_m": Column("field, radiation, permissible radiation", MV_M),
    },
)


def _point(record: Record, known: Row) -> Row:
    record.require(*CURVES.required)
    readings = {name: record.number(name, name) for name in CURVES.required[1:]}
    return known | readings | {"figure_khz": record.whole("frequency_khz")}


def read_curve_table(file: InputFile) -> Reading:
    """The rows of `critical_curves`."""
    rows, ledger = Table(file, CURVES).parse(_point)
    return Reading(ledger, side_rows={"critical_curves": rows})
