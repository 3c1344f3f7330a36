"""Emergency-alert inputs: the list of Primary Entry Points, and stations' own monitoring points."""

from ingest.builtin import am_peps
from ingest.files import InputError, InputFile
from ingest.ledger import Ledger, Row, origin
from ingest.readers.common import notation
from ingest.readers.common.delimited import Table
from ingest.readers.common.headings import Column, Headings
from ingest.readers.common.record import FACILITY_ID, FREQUENCY, LATITUDE_UNITS, LONGITUDE_UNITS, Record
from ingest.reading import Reading
from ingest.sites import doubt_about_us_land

PEPS = Headings(
    "a table of Primary Entry Points", {"pep_call_sign": Column("pep, pep call"), "frequency_khz": FREQUENCY}
)
MONITORS = Headings(
    "a table of monitoring points",
    {
        "facility_id": FACILITY_ID,
        "monitor_latitude": Column("monitor lat", LATITUDE_UNITS),
        "monitor_longitude": Column("monitor lon, monitor long", LONGITUDE_UNITS),
    },
)


def is_pep_json(file: InputFile) -> bool:
    """Whether the file starts as FEMA's list does."""
    return file.head[0].lstrip().startswith("{") and any('"stations"' in line for line in file.head)


def read_pep_json(file: InputFile) -> Reading:
    """FEMA's list as JSON. A row's place among the AM rows stands for its line."""
    try:
        peps = am_peps("".join(line for _, line in file.lines()))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{file}: not a list of [call sign, city, state, frequency] under `stations` ({error})"
        ) from None
    rows = [origin(file, number, str(pep)) | pep for number, pep in enumerate(peps, 1)]
    return Reading(Ledger(rows_read={file.name: len(rows)}), side_rows={"peps": rows})


def _pep(record: Record, known: Row) -> Row:
    record.require(*PEPS.required)
    call_sign = notation.call_sign(record.cell("pep_call_sign"))
    return known | {"call_sign": call_sign, "frequency_khz": record.whole("frequency_khz", "frequency_khz")}


def read_pep_table(file: InputFile) -> Reading:
    """A user's list of Primary Entry Points."""
    rows, ledger = Table(file, PEPS).parse(_pep)
    return Reading(ledger, side_rows={"peps": rows})


def _monitor(record: Record, known: Row) -> Row:
    record.require("facility_id")
    site = record.site("monitor_latitude", "monitor_longitude")
    # Which state the station is in is not known here.
    if doubt := doubt_about_us_land(site["latitude"], site["longitude"]):
        raise ValueError(f"the site {doubt.why}")
    return known | site | {"facility_id": record.whole("facility_id", "facility_id")}


def read_monitor_table(file: InputFile) -> Reading:
    """The places where stations listen for alerts."""
    rows, ledger = Table(file, MONITORS).parse(_monitor)
    return Reading(ledger, side_rows={"monitors": rows})
