"""A user's readings of Figures 9 to 11 of §73.190, the critical-hours curves."""

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.readers.common.delimited import Record, records
from ingest.readers.common.row_by_row import parse_rows
from ingest.reading import Reading

COLUMNS = ("frequency_khz", "distance_km", "azimuth_deg", "field_mv_m")


def _point(record: Record, known: Row) -> Row:
    readings = {name: record.number(name) for name in COLUMNS[1:]}
    return known | readings | {"figure_khz": record.whole("frequency_khz")}


def read_curve_table(file: InputFile) -> Reading:
    """The rows of `critical_curves`."""
    rows, ledger = parse_rows(file, records(file, COLUMNS), _point)
    return Reading(ledger, side_rows={"critical_curves": rows})
