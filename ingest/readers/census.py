"""Reads the Census Bureau's 2020 centers of population, for block groups and for counties."""

import re

import polars as pl

from ingest.files import InputFile
from ingest.ledger import Ledger, Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import ColumnSpec, TableSpec
from ingest.readers.common.record import Record

BLOCK_GROUP_COLUMNS = ("statefp", "countyfp", "tractce", "blkgrpce", "population", "latitude", "longitude")
_PUBLISHED_FORM = re.compile(
    r"[^\n]*\n(?:\d\d,\d{3},\d{6},\d,\d+,\+?[1-7]\d\.\d+,(?:-[01][0-7]\d|-0[89]\d|\+1[4-7]\d)\.\d+\n)++"
)
BLOCK_GROUPS = TableSpec(
    "a table of Census block groups",
    dict.fromkeys(BLOCK_GROUP_COLUMNS, ColumnSpec()),
    warns_of_extra_columns=False,
)
COUNTIES = TableSpec(
    "a table of Census counties",
    dict.fromkeys(("statefp", "countyfp", "couname", "stname"), ColumnSpec()),
    warns_of_extra_columns=False,
)


def _codes(record: Record, **digits: int) -> str:
    # Spreadsheets drop the leading zeros.
    numbers = {name: record.integer(name) for name in digits}
    if missing := [
        name for name, number in numbers.items() if number is None or not 0 <= number < 10 ** digits[name]
    ]:
        raise ValueError(f"{missing[0]} is missing or too long")
    return "".join(str(number).zfill(digits[name]) for name, number in numbers.items())


def _read_published_format(file: InputFile) -> pl.DataFrame | None:
    """Read the whole file at once if it is exactly in the published format, or else return None.

    Its quarter of a million rows are slow to read one at a time.
    """
    if file.sheet is not None or file.head[0].lower() != ",".join(BLOCK_GROUP_COLUMNS):
        return None
    text = "".join(line for _, line in file.lines())
    if not _PUBLISHED_FORM.fullmatch(text):
        return None
    return pl.read_csv(text.encode(), new_columns=BLOCK_GROUP_COLUMNS, infer_schema=False).select(
        pl.concat_str(BLOCK_GROUP_COLUMNS[:4]).alias("block_group"),
        pl.col("population").cast(pl.Int64),
        pl.col("latitude", "longitude").cast(pl.Float64),
    )


def _block_group(record: Record, row_origin: Row) -> Row:
    return row_origin | {
        "block_group": _codes(record, statefp=2, countyfp=3, tractce=6, blkgrpce=1),
        "population": record.integer("population"),
        "latitude": record.number("latitude"),
        "longitude": record.number("longitude"),
    }


def read_block_groups(file: InputFile) -> ParsedInput:
    """Read the population and center of each block group."""
    if (frame := _read_published_format(file)) is not None:
        return ParsedInput(Ledger(rows_read={file.name: frame.height}), side_frames={"block_groups": frame})
    rows, ledger = UserTable(file, BLOCK_GROUPS).parse(_block_group)
    return ParsedInput(ledger, side_rows={"block_groups": rows})


def _county(record: Record, row_origin: Row) -> Row:
    return row_origin | {
        "county_fips": _codes(record, statefp=2, countyfp=3),
        "county": record.text("couname"),
    }


def read_counties(file: InputFile) -> ParsedInput:
    """Read the name of each county."""
    rows, ledger = UserTable(file, COUNTIES).parse(_county)
    return ParsedInput(ledger, side_rows={"counties": rows})
