"""A user's table of unit costs, in dollars."""

import re
from itertools import islice
from pathlib import Path

from ingest.files import InputError, files_in
from ingest.ledger import Row
from ingest.readers.common import values
from ingest.readers.common.decimal_marks import DecimalMark
from ingest.readers.common.delimited import Table, header_candidates
from ingest.readers.common.headings import Column, Headings, column_name
from ingest.readers.common.record import Record

_DOLLARS = dict.fromkeys(("$", "usd", "us$", "dollars"), 1.0)
COSTS = Headings(
    "a table of unit costs",
    {
        "item": Column(is_text=True, weighty=""),
        "cost": Column("unit cost, price, dollars", _DOLLARS),
        "per": Column("unit", is_text=True, weighty=""),
        "source": Column("note, notes", is_required=False, is_text=True, weighty=""),
    },
)
# Each item's units, and how many of each make the first. Night is half of the year's hours.
_ITEMS: dict[str, dict[str, float]] = {
    "tower": {"metre": 1, "foot": 1 / 0.3048},
    "ground system": {"tower": 1},
    "phasor": {"tower": 1},
    "land": {"hectare": 1, "acre": 2.47105},
    "engineering": {"design": 1},
    "power": {"kW-year": 1, "kWh": 4380},
}
_SPELT = {
    "m": "metre",
    "meter": "metre",
    "ft": "foot",
    "feet": "foot",
    "ha": "hectare",
    "station": "design",
    "kw_yr": "kw_year",
}
_MOST_ROWS, _MOST_DOLLARS = 100, 1e9


def _without_thousands_marks(typed: str, name: str, mark: DecimalMark) -> str:
    """A price without the marks between its thousands. Raises ValueError if a mark could mean either thing."""
    grouped = re.fullmatch(r"[1-9]\d{0,2}([,.])\d{3}(\1\d{3})*", typed)
    if grouped is None:
        if mark is DecimalMark.MIXED and re.fullmatch(r"\d+,\d+", typed):
            raise ValueError(
                f"{name} {typed!r} has a decimal comma, but other costs have a decimal point; use one"
            )
        return typed
    # No one prices to a tenth of a cent, so three digits are thousands unless the other prices contradict that.
    decimal_mark = DecimalMark.COMMA if grouped[1] == "," else DecimalMark.POINT
    thousands = typed.replace(grouped[1], "")
    if grouped[2] or mark not in (decimal_mark, DecimalMark.MIXED):
        return thousands
    # A price that a spreadsheet calculated, such as 304.875, does not end in a zero.
    if mark is DecimalMark.POINT and not typed.endswith("0"):
        return typed
    raise ValueError(
        f"{name} {typed!r} could be a decimal or thousands; write {thousands} for thousands, or give two decimal places"
    )


def _dollars(record: Record) -> float:
    name, cell = record.heading("cost"), values.bare(record.cell("cost")) or ""
    typed = re.sub(r"(?i)us\$|\$|usd", "", cell).strip()
    # A spreadsheet's accounting format shows zero as a dollar sign and a dash.
    if typed in ("-", "–", "—"):
        return 0.0
    dollars = values.number(_without_thousands_marks(typed, name, record.decimal_marks["cost"]), name)
    if dollars is None or not 0 <= dollars <= _MOST_DOLLARS:
        raise ValueError(f"{name} must be from 0 to a billion dollars, not {record.cell('cost')!r}")
    return dollars


def _item(record: Record, known: Row) -> Row:
    record.require(*COSTS.required)
    if (item := column_name(record.text("item") or "").replace("_", " ").removesuffix("s")) not in _ITEMS:
        raise ValueError(
            f"{record.heading('item')} must be one of {', '.join(_ITEMS)}, not {record.text('item')!r}"
        )
    typed = column_name(record.text("per") or "").removeprefix("per_").removesuffix("s")
    if (
        per := next((unit for unit in _ITEMS[item] if column_name(unit) == _SPELT.get(typed, typed)), None)
    ) is None:
        raise ValueError(f"{item} is priced per {' or '.join(_ITEMS[item])}, not {record.text('per')!r}")
    dollars = _dollars(record)
    return {
        "line": known["line"],
        "item": item,
        "typed_cost": dollars,
        "per": per,
        "units_in_one": _ITEMS[item][per],
        "cost_each": dollars * _ITEMS[item][per],
        "source": record.text("source"),
    }


def read_unit_costs(path: Path) -> tuple[list[Row], list[str]]:
    """A row an item, with `cost_each` in its first unit; and any warnings. One bad row refuses the file."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give the table of unit costs itself")
    files = files_in(path)
    if not (
        tables := [
            file for file in files if any(not COSTS.lacks(row.cells) for row in header_candidates(file))
        ]
    ):
        raise InputError(f"{path}, line 1: {COSTS.title} needs the columns {', '.join(COSTS.required)}")
    if tables[1:]:
        raise InputError(f"{tables[0]} and {tables[1]} are both tables of unit costs; keep one")
    file = tables[0]
    if over := next(islice(Table(file, COSTS).records(), _MOST_ROWS, None), None):
        raise InputError.at(file, over.line, f"over the limit of {_MOST_ROWS} rows")
    (found, ledger), items = Table(file, COSTS).parse(_item), dict[str, Row]()
    if bad := min(ledger.rejects.values(), key=lambda entry: entry.line, default=None):
        raise InputError.at(file, bad.line, bad.detail)
    for row in found:
        if (first := items.setdefault(row["item"], row)) is not row:
            raise InputError.at(
                file, row["line"], f"{row['item']} is already priced, at line {first['line']}"
            )
    if missing := [item for item in _ITEMS if item not in items]:
        raise InputError(f"{file}: has no row for {', '.join(missing)}; give 0 for what costs nothing")
    return [items[item] for item in _ITEMS], list(ledger.warnings)
