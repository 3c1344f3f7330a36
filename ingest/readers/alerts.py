"""Reads the emergency alert inputs: the list of Primary Entry Points, and stations' monitoring points."""

from ingest.builtin import parse_am_peps
from ingest.files import InputError, InputFile
from ingest.ledger import Ledger, Row, origin
from ingest.parsed_input import ParsedInput
from ingest.readers.common import notation
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import ColumnSpec, TableSpec
from ingest.readers.common.record import FACILITY_ID, FREQUENCY, LATITUDE_UNITS, LONGITUDE_UNITS, Record
from ingest.sites import us_site_problem

PEPS = TableSpec(
    "a table of Primary Entry Points",
    {"pep_call_sign": ColumnSpec("pep, pep call"), "frequency_khz": FREQUENCY},
)
MONITORS = TableSpec(
    "a table of monitoring points",
    {
        "facility_id": FACILITY_ID,
        "monitor_latitude": ColumnSpec("monitor lat", LATITUDE_UNITS),
        "monitor_longitude": ColumnSpec("monitor lon, monitor long", LONGITUDE_UNITS),
    },
)


def is_pep_json(file: InputFile) -> bool:
    """Whether the file looks like FEMA's list in JSON."""
    return file.head[0].lstrip().startswith("{") and any('"stations"' in line for line in file.head)


def read_pep_json(file: InputFile) -> ParsedInput:
    """Read FEMA's list from JSON. A row's position among the AM rows is used as its line number."""
    try:
        peps = parse_am_peps("".join(line for _, line in file.lines()))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{file}: not a list of [call sign, city, state, frequency] under `stations` ({error})"
        ) from None
    rows = [origin(file, number, str(pep)) | pep for number, pep in enumerate(peps, 1)]
    return ParsedInput(Ledger(rows_read={file.name: len(rows)}), side_rows={"peps": rows})


def _pep(record: Record, row_origin: Row) -> Row:
    record.require(*PEPS.required)
    call_sign = notation.call_sign(record.cell("pep_call_sign"))
    return row_origin | {
        "call_sign": call_sign,
        "frequency_khz": record.integer("frequency_khz", "frequency_khz"),
    }


def read_pep_table(file: InputFile) -> ParsedInput:
    """Read a user's list of Primary Entry Points."""
    rows, ledger = UserTable(file, PEPS).parse(_pep)
    return ParsedInput(ledger, side_rows={"peps": rows})


def _monitor(record: Record, row_origin: Row) -> Row:
    record.require("facility_id")
    site = record.site("monitor_latitude", "monitor_longitude")
    # The station's state is not known here, so check only that the site is in the US.
    if problem := us_site_problem(site["latitude"], site["longitude"]):
        raise ValueError(f"the site {problem.description}")
    return row_origin | site | {"facility_id": record.integer("facility_id", "facility_id")}


def read_monitor_table(file: InputFile) -> ParsedInput:
    """Read the locations where stations monitor for alerts."""
    rows, ledger = UserTable(file, MONITORS).parse(_monitor)
    return ParsedInput(ledger, side_rows={"monitors": rows})
