"""The units that engineers type in headings and cells, and their worth in ours."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ingest.readers.common import values
from ingest.readers.common.decimal_marks import DecimalMark

# Each unit as typed, in lower case and without spaces or stops, and how many of the first it makes.
Units = Mapping[str, float]


def _alike(spellings: str, factor: float) -> dict[str, float]:
    return dict.fromkeys(spellings.split(), factor)


KILOWATTS = _alike("kw kilowatt kilowatts", 1) | _alike("w watt watts", 0.001)
KILOHERTZ = _alike("khz kilohertz kc kcs am", 1) | _alike("mhz megahertz", 1000)
DEGREES = _alike(
    "deg degs degree degrees ° o ̊ °t degt degtrue degreestrue °true electricaldegrees elecdeg", 1
)
MV_M = _alike("mv/m mvm mv/mat1km mv/m@1km mv/mat1kilometer", 1) | _alike("v/m", 1000)
KILOMETRES = _alike("km kms kilometer kilometers kilometre kilometres", 1) | _alike("mi mile miles", 1.609344)
MS_M = _alike("ms/m msm mmho/m mmhos/m", 1) | _alike("s/m", 1000)


def unit_key(typed: str) -> str:
    """A unit's spelling as the tables above have it."""
    return re.sub(r"[\s.()\[\]_]", "", unicodedata.normalize("NFKC", typed).lower())


class Amount(NamedTuple):
    """A number, and the worth of the unit typed after it, if any."""

    number: float | None
    factor: float | None


def amount(cell: str | None, name: str, units: Units, mark: DecimalMark = DecimalMark.POINT) -> Amount:
    """The number and unit in a cell of the column `name`. Raises ValueError for a unit that is not among these."""
    cleaned = values.bare(cell)
    typed = re.fullmatch(r"([+\-.,'\d ]*\d\.?(?:[eE][+-]?\d+)?) ?([^\d\s.,].{0,30})", cleaned or "")
    if not (typed and units) or re.fullmatch(r"[eE][+-]?\d+", typed[2]):
        return Amount(_number_in(cell, name, units, None, mark), None)
    if unit_key(typed[2]) not in units:
        raise ValueError(f"{name} {cell!r} is not a number with a unit that is known for it")
    return Amount(
        _number_in(typed[1], name, units, units[unit_key(typed[2])], mark), units[unit_key(typed[2])]
    )


def _number_in(
    cell: str | None, name: str, units: Units, factor: float | None, mark: DecimalMark
) -> float | None:
    """The number in a cell. Three digits after a single mark could be decimals or thousands, and are not guessed at."""
    found = re.fullmatch(r"[-+]?[1-9]\d{0,2}([,.])\d{3}", digits := values.bare(cell) or "")
    if not found:
        return values.number(cell, name)
    is_decimal_mark = mark is (DecimalMark.COMMA if found[1] == "," else DecimalMark.POINT)
    # Nobody gives watts or kilohertz to three decimals, so 1,000 W and 1,230 kHz are thousands.
    is_whole = (units is KILOWATTS and factor == 0.001) or (units is KILOHERTZ and factor == 1)
    if is_whole and not is_decimal_mark and mark is not DecimalMark.MIXED:
        return float(digits.replace(found[1], ""))
    # No power in kilowatts, field ratio or angle is written with a point between its thousands.
    has_thousands = is_whole or units in (KILOMETRES, MV_M, MS_M)
    if found[1] == "." and (is_decimal_mark or not has_thousands):
        return float(digits)
    if is_decimal_mark and not is_whole:
        return float(digits.replace(",", "."))
    raise ValueError(
        f"{name} {cell!r} could be a decimal or thousands; write {digits.replace(found[1], '')} for thousands, "
        f"or {digits}0 for a decimal"
    )
