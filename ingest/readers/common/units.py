"""The units that engineers use in headings and cells, and the factors that convert them to daytimer's units."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ingest.readers.common import values
from ingest.readers.common.decimal_marks import DecimalMark

# Maps a unit's spelling, in lower case without spaces or periods, to its value in the standard unit.
Units = Mapping[str, float]
# A number with no unit, and no point that could separate thousands. Most cells are like this, and need no cleaning.
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,17}))?|0\.[0-9]{3}")


def _spellings(spellings: str, factor: float) -> dict[str, float]:
    return dict.fromkeys(spellings.split(), factor)


KILOWATTS = _spellings("kw kilowatt kilowatts", 1) | _spellings("w watt watts", 0.001)
KILOHERTZ = _spellings("khz kilohertz kc kcs am", 1) | _spellings("mhz megahertz", 1000)
MEGAHERTZ = _spellings("mhz megahertz mc mcs fm", 1) | _spellings("khz kilohertz", 0.001)
DEGREES = _spellings(
    "deg degs degree degrees ° o ̊ °t degt degtrue degreestrue °true electricaldegrees elecdeg", 1
)
MV_M = _spellings("mv/m mvm mv/mat1km mv/m@1km mv/mat1kilometer", 1) | _spellings("v/m", 1000)
_KM_SPELLINGS = "km kms kilometer kilometers kilometre kilometres"  # codespell:ignore
KILOMETERS = _spellings(_KM_SPELLINGS, 1) | _spellings("mi mile miles", 1.609344)
_M_SPELLINGS = "m meter meters metre metres"  # codespell:ignore
METERS = _spellings(_M_SPELLINGS, 1) | _spellings("ft feet foot ' ′ ’", 0.3048)
MS_M = _spellings("ms/m msm mmho/m mmhos/m", 1) | _spellings("s/m", 1000)


def unit_key(text: str) -> str:
    """Normalize a unit's spelling to the form used in the tables above."""
    return re.sub(r"[\s.()\[\]_]", "", unicodedata.normalize("NFKC", text).lower())


class Amount(NamedTuple):
    """A number, and the conversion factor of the unit written after it, if any."""

    number: float | None
    factor: float | None


def parse_amount(cell: str | None, name: str, units: Units, mark: DecimalMark = DecimalMark.POINT) -> Amount:
    """Parse the number and unit in a cell of the column `name`. Raises ValueError for a unit not in `units`."""
    if cell and _PLAIN_NUMBER.fullmatch(cell):
        return Amount(float(cell), None)
    cleaned = values.clean_cell(cell)
    match = re.fullmatch(r"([+\-.,'\d ]*\d\.?(?:[eE][+-]?\d+)?) ?([^\d\s.,].{0,30})", cleaned or "")
    if not (match and units) or re.fullmatch(r"[eE][+-]?\d+", match[2]):
        return Amount(_number_in(cell, name, units, None, mark), None)
    if unit_key(match[2]) not in units:
        raise ValueError(f"{name} {cell!r} is not a number with a unit that is valid for this value")
    factor = units[unit_key(match[2])]
    return Amount(_number_in(match[1], name, units, factor, mark), factor)


def _number_in(
    cell: str | None, name: str, units: Units, factor: float | None, mark: DecimalMark
) -> float | None:
    """Parse the number in a cell. Raises ValueError if a comma or period followed by three digits is ambiguous."""
    digits = values.clean_cell(cell) or ""
    match = re.fullmatch(r"[-+]?[1-9]\d{0,2}([,.])\d{3}", digits)
    if not match:
        return values.number(cell, name)
    is_decimal_mark = mark is (DecimalMark.COMMA if match[1] == "," else DecimalMark.POINT)
    # Nobody types watts, kilohertz or a height to three decimals, so 1,000 W, 1,230 kHz and 1,200 ft are thousands.
    is_small_unit = (
        (units in (KILOWATTS, MEGAHERTZ) and factor == 0.001)
        or (units is KILOHERTZ and factor == 1)
        or units is METERS
    )
    if is_small_unit and not is_decimal_mark and mark is not DecimalMark.MIXED:
        return float(digits.replace(match[1], ""))
    # No power in kilowatts, field ratio or angle is written with a point between its thousands.
    has_thousands = is_small_unit or units in (KILOMETERS, MV_M, MS_M)
    # A workbook's decimal mark is always taken to be a point, but a height of 1.141 is more likely 1,141 typed as text.
    is_doubtful_height = units is METERS and abs(float(digits.replace(",", "."))) < 10
    if match[1] == "." and (is_decimal_mark or not has_thousands) and not is_doubtful_height:
        return float(digits)
    if is_decimal_mark and not is_small_unit:
        return float(digits.replace(",", "."))
    raise ValueError(
        f"{name} {cell!r} could be a decimal or thousands; write {digits.replace(match[1], '')} for thousands, "
        f"or {digits}0 for a decimal"
    )
