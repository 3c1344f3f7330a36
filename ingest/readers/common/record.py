"""One row of a user's table. A cell that cannot be read raises ValueError, by the user's own name for its column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from data_contracts.fields import FIELDS
from ingest.readers.common import notation, values
from ingest.readers.common.decimal_marks import DecimalMark
from ingest.readers.common.headings import Column, Heading, Headings
from ingest.readers.common.units import DEGREES, KILOHERTZ, KILOWATTS, amount
from ingest.sheets import UNCOMPUTED

_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0_¡¿]+[!?]|#N/?[ADV]|#NB|#{2,}|Err:\d+", re.IGNORECASE)

FACILITY_ID = Column(
    "facility, fac id, facid, facility id no, facility no, facility number, fcc facility id, id"
)
FREQUENCY = Column("frequency, freq", KILOHERTZ)
_PLACE_UNITS = DEGREES | {"nad83": 1, "wgs84": 1, "dms": 1, "dd": 1, "decimal": 1, "decimaldegrees": 1}
# The "unit" of a coordinate's heading may be the hemisphere of its unsigned figures.
LATITUDE_UNITS = _PLACE_UNITS | {"n": 1, "north": 1, "°n": 1, "s": -1, "south": -1, "°s": -1}
LONGITUDE_UNITS = _PLACE_UNITS | {"e": 1, "east": 1, "°e": 1, "w": -1, "west": -1, "°w": -1}


class NoUnitError(Exception):
    """A bare number under a heading that gives no unit. It is the table's fault, and not one row's."""


@dataclass(frozen=True)
class Record:
    """`cells` and `headings` are by our name for the column."""

    line: int
    raw_text: str
    cells: Mapping[str, str]
    headings: Mapping[str, Heading]
    table: Headings
    decimal_marks: Mapping[str, DecimalMark]
    fault: str | None

    def heading(self, name: str) -> str:
        """What the user calls a column."""
        return self.headings[name].typed if name in self.headings else name

    def cell(self, name: str) -> str | None:
        """A cell as typed, or None without the column."""
        if self.fault:
            raise ValueError(self.fault)
        cell = self.cells.get(name)
        if cell and cell.strip() == UNCOMPUTED:
            raise ValueError(
                f"{self.heading(name)} is a formula saved without its value; open the file and save it again"
            )
        if cell and _SPREADSHEET_ERROR.fullmatch(cell.strip()):
            raise ValueError(f"{self.heading(name)} holds the spreadsheet error {cell.strip()}")
        return cell

    def require(self, *names: str) -> None:
        """Refuse the row if any of these cells is blank, or a dash or the like."""
        for name in names:
            # NA is the FCC's code for the Netherlands Antilles.
            if values.bare(self.cell(name)) is None and (name, self.code(name)) != ("country", "NA"):
                raise ValueError(f"{self.heading(name)} is missing")

    def text(self, name: str) -> str | None:
        """As `values.text`."""
        return values.text(self.cell(name))

    def code(self, name: str) -> str | None:
        """As `values.code`."""
        return values.code(self.cell(name))

    def yes_or_no(self, name: str) -> bool | None:
        """As `notation.yes_or_no`."""
        return notation.yes_or_no(self.cell(name), self.heading(name))

    def _within(self, value: float | None, name: str, quantity: str | None) -> None:
        if quantity and value is not None:
            limits = FIELDS[quantity]
            if value < (limits.low or 0) or (limits.high is not None and value > limits.high):
                raise ValueError(
                    f"{self.heading(name)} must be {limits.limits} {limits.unit}".rstrip()
                    + f", not {self.cells[name].strip()!r}"
                )

    def number(self, name: str, quantity: str | None = None) -> float | None:
        """In our unit for the column, whichever the cell or its heading gives; and within a quantity's range."""
        if name not in self.headings:
            return None
        units, usual = self.table.columns[name].units, self.headings[name].factor
        cell = self.cell(name) or ""
        # A heading's watts or kilohertz are read as the cell's own, with their thousands marks.
        if re.fullmatch(r"\s*[1-9]\d{0,2}[,.]\d{3}\s*", cell) and (units, usual) == (KILOWATTS, 0.001):
            cell += " W"
        if self.table.columns[name].is_large and re.fullmatch(r"\s*[1-5],\d{3}\s*", cell) and usual == 1:
            cell = cell.replace(",", "")
        value, factor = amount(cell, self.heading(name), units, self.decimal_marks[name])
        if value is None:
            return None
        if (factor := factor or usual) is None:
            raise NoUnitError(
                f"{self.heading(name)} has no unit: put one in the heading, in brackets, or in each cell"
            )
        value = value if factor == 1 else round(value * factor, 9)
        self._within(value, name, quantity)
        return value

    def whole(self, name: str, quantity: str | None = None) -> int | None:
        """A whole number, whose thousands may be grouped."""
        if name not in self.headings:
            return None
        cell = self.cell(name) or ""
        if self.table.columns[name].units and (
            self.headings[name].factor != 1 or re.search(r"[a-zA-Z]\s*$", cell)
        ):
            cell = f"{self.number(name):.3f}".removesuffix(".000") if values.bare(cell) else ""
            if "." in cell:
                raise ValueError(f"{self.heading(name)} {self.cells[name]!r} is not a whole number")
        value = values.whole(cell, self.heading(name))
        self._within(value, name, quantity)
        return value

    def site(self, latitude: str = "latitude", longitude: str = "longitude") -> dict[str, float]:
        """The latitude and longitude in these two columns, both of which are required."""
        self.require(latitude, longitude)
        return {
            axis: notation.coordinate(
                self.cell(name), self.heading(name), axis, int(self.headings[name].factor or 1)
            )
            or 0.0
            for axis, name in (("latitude", latitude), ("longitude", longitude))
        }
