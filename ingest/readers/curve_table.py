"""Reads the values that a user has taken from Figures 9 to 11 of §73.190, the critical-hours curves."""

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import ColumnSpec, TableSpec
from ingest.readers.common.record import FREQUENCY, Record
from ingest.readers.common.units import DEGREES, KILOMETERS, MV_M

CURVES = TableSpec(
    "a table of critical-hours curves",
    {
        "frequency_khz": FREQUENCY,
        # The FCC's figures are drawn in miles as well.
        "distance_km": ColumnSpec("distance", KILOMETERS, needs_unit=True),
        "azimuth_deg": ColumnSpec("azimuth", DEGREES),
        "field_mv_m": ColumnSpec("field, radiation, permissible radiation", MV_M),
    },
)


def _point(record: Record, row_origin: Row) -> Row:
    record.require(*CURVES.required)
    numbers = {name: record.number(name, name) for name in CURVES.required[1:]}
    return row_origin | numbers | {"figure_khz": record.integer("frequency_khz")}


def read_curve_table(file: InputFile) -> ParsedInput:
    """Read the rows of `critical_curves`."""
    rows, ledger = UserTable(file, CURVES).parse(_point)
    return ParsedInput(ledger, side_rows={"critical_curves": rows})
