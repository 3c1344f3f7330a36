"""Reads a user's table of unit costs, in dollars."""

import re
from itertools import islice
from pathlib import Path

from ingest.files import InputError, files_in
from ingest.ledger import Row
from ingest.readers.common import values
from ingest.readers.common.decimal_marks import DecimalMark
from ingest.readers.common.delimited import UserTable, header_candidates
from ingest.readers.common.headings import ColumnSpec, TableSpec, column_name
from ingest.readers.common.record import Record

_DOLLARS = dict.fromkeys(("$", "usd", "us$", "dollars"), 1.0)
COSTS = TableSpec(
    "a table of unit costs",
    {
        "item": ColumnSpec(is_text=True, value_pattern=""),
        "cost": ColumnSpec("unit cost, price, dollars", _DOLLARS),
        "per": ColumnSpec("unit", is_text=True, value_pattern=""),
        "source": ColumnSpec("note, notes", is_required=False, is_text=True, value_pattern=""),
    },
)
# Each item's units, with the number of each that equals one of its first unit. Night is half of a year's hours.
_ITEMS: dict[str, dict[str, float]] = {
    "tower": {"meter": 1, "foot": 1 / 0.3048},
    "ground system": {"tower": 1},
    "phasor": {"tower": 1},
    "land": {"hectare": 1, "acre": 2.47105},
    "engineering": {"design": 1},
    "power": {"kW-year": 1, "kWh": 4380},
}
_UNIT_ALIASES = {
    "m": "meter",
    "metre": "meter",
    "ft": "foot",
    "feet": "foot",
    "ha": "hectare",
    "station": "design",
    "kw_yr": "kw_year",
}
_MAX_ROWS = 100
_MAX_DOLLARS = 1e9


def _without_thousands_marks(text: str, name: str, mark: DecimalMark) -> str:
    """Remove the thousands separators from a price. Raises ValueError if one could also be a decimal mark."""
    grouped = re.fullmatch(r"[1-9]\d{0,2}([,.])\d{3}(\1\d{3})*", text)
    if grouped is None:
        if mark is DecimalMark.MIXED and re.fullmatch(r"\d+,\d+", text):
            raise ValueError(
                f"{name} {text!r} has a decimal comma, but other costs have a decimal point; use one"
            )
        return text
    # No one prices to a tenth of a cent, so three digits are thousands unless the other prices contradict that.
    decimal_mark = DecimalMark.COMMA if grouped[1] == "," else DecimalMark.POINT
    thousands = text.replace(grouped[1], "")
    if grouped[2] or mark not in (decimal_mark, DecimalMark.MIXED):
        return thousands
    # A price that a spreadsheet calculated, such as 304.875, does not end in a zero.
    if mark is DecimalMark.POINT and not text.endswith("0"):
        return text
    raise ValueError(
        f"{name} {text!r} could be a decimal or thousands; write {thousands} for thousands, or give two decimal places"
    )


def _dollars(record: Record) -> float:
    name = record.heading("cost")
    cell = values.clean_cell(record.cell("cost")) or ""
    text = re.sub(r"(?i)us\$|\$|usd", "", cell).strip()
    # A spreadsheet's accounting format shows zero as a dollar sign and a dash.
    if text in ("-", "–", "—"):
        return 0.0
    dollars = values.number(_without_thousands_marks(text, name, record.decimal_marks["cost"]), name)
    if dollars is None or not 0 <= dollars <= _MAX_DOLLARS:
        raise ValueError(f"{name} must be from 0 to a billion dollars, not {record.cell('cost')!r}")
    return dollars


def _item(record: Record, row_origin: Row) -> Row:
    record.require(*COSTS.required)
    item = column_name(record.text("item") or "").replace("_", " ").removesuffix("s")
    if item not in _ITEMS:
        raise ValueError(
            f"{record.heading('item')} must be one of {', '.join(_ITEMS)}, not {record.text('item')!r}"
        )
    text = column_name(record.text("per") or "").removeprefix("per_").removesuffix("s")
    per = next((unit for unit in _ITEMS[item] if column_name(unit) == _UNIT_ALIASES.get(text, text)), None)
    if per is None:
        raise ValueError(f"{item} is priced per {' or '.join(_ITEMS[item])}, not {record.text('per')!r}")
    dollars = _dollars(record)
    return {
        "line": row_origin["line"],
        "item": item,
        "typed_cost": dollars,
        "per": per,
        "units_in_one": _ITEMS[item][per],
        "cost_each": dollars * _ITEMS[item][per],
        "source": record.text("source"),
    }


def read_unit_costs(path: Path) -> tuple[list[Row], list[str]]:
    """Return one row per item, with `cost_each` in the item's first unit, and any warnings.

    Raises InputError if any row is bad.
    """
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give the table of unit costs itself")
    files = files_in(path)
    tables = [
        file for file in files if any(not COSTS.missing_columns(row.cells) for row in header_candidates(file))
    ]
    if not tables:
        raise InputError(f"{path}, line 1: {COSTS.title} needs the columns {', '.join(COSTS.required)}")
    if len(tables) > 1:
        raise InputError(f"{tables[0]} and {tables[1]} are both tables of unit costs; keep one")
    file = tables[0]
    if extra_row := next(islice(UserTable(file, COSTS).records(), _MAX_ROWS, None), None):
        raise InputError.at(file, extra_row.line, f"over the limit of {_MAX_ROWS} rows")
    rows, ledger = UserTable(file, COSTS).parse(_item)
    items: dict[str, Row] = {}
    if bad := min(ledger.rejects.values(), key=lambda entry: entry.line, default=None):
        raise InputError.at(file, bad.line, bad.detail)
    for row in rows:
        first = items.setdefault(row["item"], row)
        if first is not row:
            raise InputError.at(
                file, row["line"], f"{row['item']} is already priced, at line {first['line']}"
            )
    if missing := [item for item in _ITEMS if item not in items]:
        raise InputError(
            f"{file}: has no row for {', '.join(missing)}; enter 0 for an item that costs nothing"
        )
    return [items[item] for item in _ITEMS], list(ledger.warnings)
