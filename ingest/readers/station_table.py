"""The station table: one row a facility, with a power for each period; and the table of stations to remove."""

from dataclasses import replace

from ingest import gazetteer
from ingest.files import InputFile
from ingest.ledger import Row
from ingest.readers.common import notation, values
from ingest.readers.common.delimited import Table
from ingest.readers.common.headings import YES, Column, Headings, column_name
from ingest.readers.common.record import FACILITY_ID, FREQUENCY, LATITUDE_UNITS, LONGITUDE_UNITS, Record
from ingest.readers.common.status_codes import is_protected_permit
from ingest.readers.common.units import KILOWATTS
from ingest.reading import Reading
from ingest.sites import doubt_about


def _power(names: str, is_required: bool = True, telling: str = "") -> Column:
    also = (
        form.format(name) for name in names.split(", ") for form in ("{}", "{} power", "power {}", "{} pwr")
    )
    return Column(", ".join(also), KILOWATTS, is_required, needs_unit=True, telling=telling)


_POWER_COLUMNS = {"day": "day_kw", "night": "night_kw", "critical_hours": "critical_kw"}
_CALL_SIGN = Column("call, call letters, station", is_text=True, weighty="")
_REMOVE = Column(
    "removed, off air, off the air",
    telling="remov|delet|exclu|omit|drop",
    weighty=f"{YES}|(remov|delet|exclu|omit|drop).{{,4}}",
)
_REASON = Column("removal reason", is_required=False, is_text=True, weighty="")
STATIONS = Headings(
    "a station table",
    {
        "facility_id": FACILITY_ID,
        "call_sign": _CALL_SIGN,
        "frequency_khz": FREQUENCY,
        "country": Column("country code"),
        "state": Column("st, province, state province, state code"),
        "city": Column(
            "community, city of license, community of license", is_required=False, is_text=True, weighty=""
        ),
        "station_class": Column("class, domestic class, domestic station class, fcc class"),
        "day_kw": _power("day, daytime"),
        "night_kw": _power("night, nighttime"),
        "critical_kw": _power(
            "critical, critical hours, ch", is_required=False, telling="(^|_)(crit|c_?h($|_))"
        ),
        "directional": Column("da, antenna mode, ant mode, mode, directional antenna"),
        "latitude": Column("lat", LATITUDE_UNITS),
        "longitude": Column("lon, long, lng", LONGITUDE_UNITS),
        "licensee": Column("licensee name, licensee permittee", is_required=False, is_text=True, weighty=""),
        "notification_status": Column(
            "coordination status",
            is_required=False,
            telling="status|notif|coord",
            weighty="(accept|condition|unstud|propos|object|list.?b|cancel).*",
        ),
        "permit": Column("construction permit, cp", is_required=False, weighty=YES),
        "remove": replace(_REMOVE, is_required=False),
        "reason": _REASON,
    },
)
REMOVALS = Headings(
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
    typed, heading = record.text("notification_status"), record.heading("notification_status")
    if typed is None:
        return None
    if country == "US":
        raise ValueError(f"{heading} is for foreign stations; leave it blank for a US one")
    if (status := _OTHER_STATUS_NAMES.get(column_name(typed), column_name(typed))) not in _STATUSES:
        raise ValueError(f"{heading} must be one of {', '.join(_STATUSES)}, not {typed!r}")
    return status


def _station_class(record: Record, country: str) -> str | None:
    if country == "US":
        record.require("station_class")
    typed = record.code("station_class")
    if (letter := typed and typed.removeprefix("CLASS").strip()) not in (None, "A", "B", "C", "D"):
        raise ValueError(f"{record.heading('station_class')} must be one of A, B, C, D, not {typed!r}")
    return letter


def _power_w(record: Record, name: str) -> float | None:
    """Only an empty cell means no operation: a dash or a zero is as likely a value that was lost."""
    power_w = values.watts(record.number(name))
    if (typed := (record.cell(name) or "").strip()) and not (power_w and power_w > 0):
        raise ValueError(
            f"{record.heading(name)} {typed!r} is not a power; for no operation leave the cell empty"
        )
    return power_w


def _identity(record: Record) -> Row:
    record.require("facility_id")
    return {
        "facility_id": record.whole("facility_id", "facility_id"),
        "call_sign": notation.call_sign(record.cell("call_sign")),
    }


def _removal(record: Record, known: Row) -> Row:
    return known | {"reason": record.text("reason")}


class _Stations:
    """Reads the rows of one table, and gathers what it says besides its licences."""

    def __init__(self, table: Table) -> None:
        self.removals: list[Row] = []
        self.permits: list[Row] = []
        self.doubts: list[str] = []
        typed = {(record.cells["directional"]).strip().upper() for record in table.records()}
        self._answers_y_or_n = "Y" in typed

    def _directional(self, record: Record) -> frozenset[str]:
        heading = record.heading("directional")
        if self._answers_y_or_n and record.code("directional") == "N" and record.text("night_kw"):
            raise ValueError(
                f"{heading} 'N' could mean no, as other rows have Y, or night: write `no` or `night`"
            )
        return notation.directional_periods(record.cell("directional"), heading)

    def _place(self, record: Record) -> Row:
        record.require("country")
        country = gazetteer.country_code(record.text("country") or "", record.heading("country"))
        typed = record.text("state")
        state, site = typed and gazetteer.state_code(typed, country, record.heading("state")), record.site()
        if doubt := doubt_about(site["latitude"], site["longitude"], country, state):
            said = f"the site {site['latitude']:.4f}, {site['longitude']:.4f} {doubt.why}"
            if doubt.is_refused:
                raise ValueError(said)
            self.doubts.append(f"line {record.line}: {said}")
        return site | {"country": country, "state": state}

    def licences(self, record: Record, known: Row) -> list[Row]:
        """A licence for each period that has a power."""
        if record.yes_or_no("remove"):
            self.removals.append(_removal(record, known))
            return []
        record.require("call_sign", "frequency_khz")
        station: Row = (
            known | {"frequency_khz": record.whole("frequency_khz", "frequency_khz")} | self._place(record)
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
        found = [
            station | {"period": period, "power_w": power_w, "directional": period in directional}
            for period, power_w in powers_w.items()
            if power_w
        ]
        if not record.yes_or_no("permit"):
            return found
        if not (permits := list(filter(is_protected_permit, found))):
            raise ValueError(
                "only a US Class A or B permit with a night power is protected, so this one would do nothing"
            )
        self.permits += permits
        return []


def read_station_table(file: InputFile) -> Reading:
    """The licences and permits of a user's stations, and those to remove."""
    table = Table(file, STATIONS)
    read = _Stations(table)
    stations, ledger = table.parse(read.licences, _identity)
    kept = f"({len(read.doubts)} such rows are kept, since the FCC's list miscodes a few distant countries)"
    return Reading(
        ledger.with_warnings(f"{file}, {doubt} {kept}" for doubt in read.doubts[:1]),
        licences=[licence for periods in stations for licence in periods],
        removals=read.removals,
        permits=read.permits,
    )


def read_removals(file: InputFile) -> Reading:
    """The facilities to take out of the study."""

    def removal(record: Record, known: Row) -> Row | None:
        record.require("remove")
        return _removal(record, known) if record.yes_or_no("remove") else None

    rows, ledger = Table(file, REMOVALS).parse(removal, _identity)
    return Reading(ledger, removals=list(filter(None, rows)))
