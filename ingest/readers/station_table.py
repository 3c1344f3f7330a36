"""Reads a station table, which has one row per facility and a power for each period, or a table of stations to remove."""

from dataclasses import replace

from ingest import gazetteer
from ingest.files import InputFile
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common import notation, values
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import YES, ColumnSpec, TableSpec, column_name
from ingest.readers.common.record import FACILITY_ID, FREQUENCY, LATITUDE_UNITS, LONGITUDE_UNITS, Record
from ingest.readers.common.status_codes import is_protected_permit
from ingest.readers.common.units import KILOWATTS
from ingest.sites import site_problem


def _power(names: str, is_required: bool = True, keyword_pattern: str = "") -> ColumnSpec:
    aliases = (
        form.format(name) for name in names.split(", ") for form in ("{}", "{} power", "power {}", "{} pwr")
    )
    return ColumnSpec(
        ", ".join(aliases), KILOWATTS, is_required, needs_unit=True, keyword_pattern=keyword_pattern
    )


_POWER_COLUMNS = {"day": "day_kw", "night": "night_kw", "critical_hours": "critical_kw"}
_CALL_SIGN = ColumnSpec("call, call letters, station", is_text=True, value_pattern="")
_REMOVE = ColumnSpec(
    "removed, off air, off the air",
    keyword_pattern="remov|delet|exclu|omit|drop",
    value_pattern=f"{YES}|(remov|delet|exclu|omit|drop).{{,4}}",
)
_REASON = ColumnSpec("removal reason", is_required=False, is_text=True, value_pattern="")
STATIONS = TableSpec(
    "a station table",
    {
        "facility_id": FACILITY_ID,
        "call_sign": _CALL_SIGN,
        "frequency_khz": FREQUENCY,
        "country": ColumnSpec("country code"),
        "state": ColumnSpec("st, province, state province, state code"),
        "city": ColumnSpec(
            "community, city of license, community of license",
            is_required=False,
            is_text=True,
            value_pattern="",
        ),
        "station_class": ColumnSpec("class, domestic class, domestic station class, fcc class"),
        "day_kw": _power("day, daytime"),
        "night_kw": _power("night, nighttime"),
        "critical_kw": _power(
            "critical, critical hours, ch", is_required=False, keyword_pattern="(^|_)(crit|c_?h($|_))"
        ),
        "directional": ColumnSpec("da, antenna mode, ant mode, mode, directional antenna"),
        "latitude": ColumnSpec("lat", LATITUDE_UNITS),
        "longitude": ColumnSpec("lon, long, lng", LONGITUDE_UNITS),
        "licensee": ColumnSpec(
            "licensee name, licensee permittee", is_required=False, is_text=True, value_pattern=""
        ),
        "notification_status": ColumnSpec(
            "coordination status",
            is_required=False,
            keyword_pattern="status|notif|coord",
            value_pattern="(accept|condition|unstud|propos|object|list.?b|cancel).*",
        ),
        "permit": ColumnSpec("construction permit, cp", is_required=False, value_pattern=YES),
        "remove": replace(_REMOVE, is_required=False),
        "reason": _REASON,
    },
)
REMOVALS = TableSpec(
    "a table of stations to remove",
    {
        "facility_id": FACILITY_ID,
        "remove": _REMOVE,
        "call_sign": replace(_CALL_SIGN, is_required=False),
        "reason": _REASON,
    },
)
_STATUSES = (
    "accepted",
    "conditional",
    "pending",
    "unstudied",
    "proposed",
    "test",
    "objected",
    "list_b",
    "cancelled",
)
_OTHER_STATUS_NAMES = {
    "objected_to": "objected",
    "canceled": "cancelled",
    "accepted_with_conditions": "conditional",
}


def _notification_status(record: Record, country: str) -> str | None:
    text = record.text("notification_status")
    heading = record.heading("notification_status")
    if text is None:
        return None
    if country == "US":
        raise ValueError(f"{heading} is for foreign stations; leave it blank for a US one")
    status = _OTHER_STATUS_NAMES.get(column_name(text), column_name(text))
    if status not in _STATUSES:
        raise ValueError(f"{heading} must be one of {', '.join(_STATUSES)}, not {text!r}")
    return status


def _station_class(record: Record, country: str) -> str | None:
    if country == "US":
        record.require("station_class")
    text = record.code("station_class")
    letter = text and text.removeprefix("CLASS").strip()
    if letter not in (None, "A", "B", "C", "D"):
        raise ValueError(f"{record.heading('station_class')} must be one of A, B, C, D, not {text!r}")
    return letter


def _power_w(record: Record, name: str) -> float | None:
    """Parse a power. Only an empty cell means no operation, because a dash or a zero could be a lost value."""
    power_w = values.watts(record.number(name))
    text = (record.cell(name) or "").strip()
    if text and not (power_w and power_w > 0):
        raise ValueError(
            f"{record.heading(name)} {text!r} is not a power; for no operation leave the cell empty"
        )
    return power_w


def _identity(record: Record) -> Row:
    record.require("facility_id")
    return {
        "facility_id": record.integer("facility_id", "facility_id"),
        "call_sign": notation.call_sign(record.cell("call_sign")),
    }


def _removal(record: Record, row_origin: Row) -> Row:
    return row_origin | {"reason": record.text("reason")}


class _StationParser:
    """Parses the rows of one station table, and collects its removals, permits and site warnings."""

    def __init__(self, table: UserTable) -> None:
        self.removals: list[Row] = []
        self.permits: list[Row] = []
        self.site_warnings: list[str] = []
        text = {(record.cells["directional"]).strip().upper() for record in table.records()}
        self._uses_y_and_n = "Y" in text

    def _directional(self, record: Record) -> frozenset[str]:
        heading = record.heading("directional")
        if self._uses_y_and_n and record.code("directional") == "N" and record.text("night_kw"):
            raise ValueError(
                f"{heading} 'N' could mean no, as other rows have Y, or night: write `no` or `night`"
            )
        return notation.directional_periods(record.cell("directional"), heading)

    def _location(self, record: Record) -> Row:
        record.require("country")
        country = gazetteer.country_code(record.text("country") or "", record.heading("country"))
        text = record.text("state")
        state = text and gazetteer.state_code(text, country, record.heading("state"))
        site = record.site()
        if problem := site_problem(site["latitude"], site["longitude"], country, state):
            message = f"the site {site['latitude']:.4f}, {site['longitude']:.4f} {problem.description}"
            if problem.is_error:
                raise ValueError(message)
            self.site_warnings.append(f"line {record.line}: {message}")
        return site | {"country": country, "state": state}

    def licenses(self, record: Record, row_origin: Row) -> list[Row]:
        """Return a license for each period that has a power."""
        if record.yes_or_no("remove"):
            self.removals.append(_removal(record, row_origin))
            return []
        record.require("call_sign", "frequency_khz")
        station: Row = (
            row_origin
            | {"frequency_khz": record.integer("frequency_khz", "frequency_khz")}
            | self._location(record)
        )
        station |= {name: record.text(name) for name in ("city", "licensee")}
        station["station_class"] = _station_class(record, station["country"])
        station["notification_status"] = _notification_status(record, station["country"])
        directional = self._directional(record)
        powers_w = {period: _power_w(record, column) for period, column in _POWER_COLUMNS.items()}
        if not any(powers_w.values()):
            raise ValueError(
                "no power in any period; to take the station out of the study, add a column `remove` and put yes in it"
            )
        rows = [
            station | {"period": period, "power_w": power_w, "directional": period in directional}
            for period, power_w in powers_w.items()
            if power_w
        ]
        if not record.yes_or_no("permit"):
            return rows
        permits = list(filter(is_protected_permit, rows))
        if not permits:
            raise ValueError(
                "only a US Class A or B permit with a night power is protected, so this one would have no effect"
            )
        self.permits += permits
        return []


def read_station_table(file: InputFile) -> ParsedInput:
    """Read a user's licenses, permits, and stations to remove."""
    table = UserTable(file, STATIONS)
    parser = _StationParser(table)
    stations, ledger = table.parse(parser.licenses, _identity)
    explanation = f"({len(parser.site_warnings)} such rows are kept, since the FCC's list miscodes a few distant countries)"
    return ParsedInput(
        ledger.with_warnings(f"{file}, {warning} {explanation}" for warning in parser.site_warnings[:1]),
        licenses=[license for periods in stations for license in periods],
        removals=parser.removals,
        permits=parser.permits,
    )


def read_removals(file: InputFile) -> ParsedInput:
    """Read the facilities to remove from the study."""

    def removal(record: Record, row_origin: Row) -> Row | None:
        record.require("remove")
        return _removal(record, row_origin) if record.yes_or_no("remove") else None

    rows, ledger = UserTable(file, REMOVALS).parse(removal, _identity)
    return ParsedInput(ledger, removals=list(filter(None, rows)))
