"""One row of a user's table. A cell that cannot be parsed raises ValueError, which quotes the user's own heading."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from data_contracts.fields import FIELDS
from ingest.readers.common import notation, values
from ingest.readers.common.decimal_marks import DecimalMark
from ingest.readers.common.headings import ColumnSpec, MatchedHeading, TableSpec
from ingest.readers.common.units import DEGREES, KILOHERTZ, KILOWATTS, parse_amount
from ingest.sheets import UNCOMPUTED

_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0_¡¿]+[!?]|#N/?[ADV]|#NB|#{2,}|Err:\d+", re.IGNORECASE)

FACILITY_ID = ColumnSpec(
    "facility, fac id, facid, facility id no, facility no, facility number, fcc facility id, id"
)
FREQUENCY = ColumnSpec("frequency, freq", KILOHERTZ)
_COORDINATE_UNITS = DEGREES | {"nad83": 1, "wgs84": 1, "dms": 1, "dd": 1, "decimal": 1, "decimaldegrees": 1}
# The "unit" of a coordinate's heading may be the hemisphere for its unsigned values.
LATITUDE_UNITS = _COORDINATE_UNITS | {"n": 1, "north": 1, "°n": 1, "s": -1, "south": -1, "°s": -1}
LONGITUDE_UNITS = _COORDINATE_UNITS | {"e": 1, "east": 1, "°e": 1, "w": -1, "west": -1, "°w": -1}


class NoUnitError(Exception):
    """A number has no unit in either its cell or its heading. This is an error in the table, not in one row."""


@dataclass(frozen=True)
class Record:
    """One row of a user's table. `cells` and `headings` are keyed by daytimer's column names."""

    line: int
    raw_text: str
    cells: Mapping[str, str]
    headings: Mapping[str, MatchedHeading]
    table: TableSpec
    decimal_marks: Mapping[str, DecimalMark]
    error_message: str | None

    def heading(self, name: str) -> str:
        """Return the user's heading for a column."""
        return self.headings[name].text if name in self.headings else name

    def cell(self, name: str) -> str | None:
        """Return a cell's text as entered, or None if the table lacks the column."""
        if self.error_message:
            raise ValueError(self.error_message)
        cell = self.cells.get(name)
        if cell and cell.strip() == UNCOMPUTED:
            raise ValueError(
                f"{self.heading(name)} is a formula saved without its value; open the file and save it again"
            )
        if cell and _SPREADSHEET_ERROR.fullmatch(cell.strip()):
            raise ValueError(f"{self.heading(name)} contains the spreadsheet error {cell.strip()}")
        return cell

    def require(self, *names: str) -> None:
        """Raise ValueError if any of these cells is blank or contains a placeholder such as a dash."""
        for name in names:
            # NA is the FCC's code for the Netherlands Antilles.
            if values.clean_cell(self.cell(name)) is None and (name, self.code(name)) != ("country", "NA"):
                raise ValueError(f"{self.heading(name)} is missing")

    def text(self, name: str) -> str | None:
        """Return a cell's cleaned text, or None if it is blank."""
        return values.text(self.cell(name))

    def code(self, name: str) -> str | None:
        """Return a cell's cleaned text in upper case, or None if it is blank."""
        return values.code(self.cell(name))

    def yes_or_no(self, name: str) -> bool | None:
        """Parse a cell as yes or no. Return None if it is blank."""
        return notation.yes_or_no(self.cell(name), self.heading(name))

    def _check_range(self, value: float | None, name: str, quantity: str | None) -> None:
        if quantity and value is not None:
            limits = FIELDS[quantity]
            if value < (limits.low or 0) or (limits.high is not None and value > limits.high):
                raise ValueError(
                    f"{self.heading(name)} must be {limits.limits} {limits.unit}".rstrip()
                    + f", not {self.cells[name].strip()!r}"
                )

    def number(self, name: str, quantity: str | None = None) -> float | None:
        """Parse a number, and convert it from the unit in its cell or heading to the column's standard unit.

        If `quantity` names a field of the data contracts, the value must be within that field's range.
        """
        if name not in self.headings:
            return None
        units = self.table.columns[name].units
        heading_factor = self.headings[name].factor
        cell = self.cell(name) or ""
        # If the heading says watts, add that unit to the cell so that 1,000 is parsed as a thousand.
        is_in_watts = heading_factor == 0.001 and units is KILOWATTS
        if is_in_watts and re.fullmatch(r"\s*[1-9]\d{0,2}[,.]\d{3}\s*", cell):
            cell += " W"
        if (
            self.table.columns[name].is_large
            and re.fullmatch(r"\s*[1-5],\d{3}\s*", cell)
            and heading_factor == 1
        ):
            cell = cell.replace(",", "")
        value, factor = parse_amount(cell, self.heading(name), units, self.decimal_marks[name])
        if value is None:
            return None
        factor = factor or heading_factor
        if factor is None:
            raise NoUnitError(
                f"{self.heading(name)} has no unit: put one in the heading, in brackets, or in each cell"
            )
        value = value if factor == 1 else round(value * factor, 9)
        self._check_range(value, name, quantity)
        return value

    def integer(self, name: str, quantity: str | None = None) -> int | None:
        """Parse a whole number, which may have thousands separators."""
        if name not in self.headings:
            return None
        cell = self.cell(name) or ""
        if self.table.columns[name].units and (
            self.headings[name].factor != 1 or re.search(r"[a-zA-Z]\s*$", cell)
        ):
            cell = f"{self.number(name):.3f}".removesuffix(".000") if values.clean_cell(cell) else ""
            if "." in cell:
                raise ValueError(f"{self.heading(name)} {self.cells[name]!r} is not a whole number")
        value = values.integer(cell, self.heading(name))
        self._check_range(value, name, quantity)
        return value

    def site(self, latitude: str = "latitude", longitude: str = "longitude") -> dict[str, float]:
        """Parse the latitude and longitude in these two columns, both of which are required."""
        self.require(latitude, longitude)
        return {
            axis: notation.coordinate(
                self.cell(name), self.heading(name), axis, int(self.headings[name].factor or 1)
            )
            or 0.0
            for axis, name in (("latitude", latitude), ("longitude", longitude))
        }
