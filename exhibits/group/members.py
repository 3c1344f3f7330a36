"""The stations of a group, each with the figures from its own summary, and the table that lists them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from am_study import Row, Station
from exhibits.docket.view import Docket
from exhibits.station.measures import GAINED, LOST, POWER, SKYWAVE_LOST, StationFigures, StationMeasures
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.rounding import FormattedNumber, formatted_number
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import figure

GAINS = ("night", GAINED), ("day", GAINED)
# The losses that rank the stations, each with its phrase. Critical-hours losses do not affect the rank.
LOSSES = {
    ("night", LOST): "at night",
    ("night", SKYWAVE_LOST): "on its skywave, in an average hour",
    ("day", LOST): "by day",
}
_NO_PEOPLE = without_cases(0, "people")
_COLUMNS = {
    ("night", POWER): "night power, W",
    ("night", GAINED): "people gained at night",
    ("night", LOST): "lost at night",
    ("night", SKYWAVE_LOST): "skywave lost, hourly",
    ("day", POWER): "day power, W",
    ("day", GAINED): "gained by day",
    ("day", LOST): "lost by day",
    ("critical_hours", LOST): "lost in critical hours",
}
_SHORT_RULE_LABELS = {
    "assumed_cap": "its transmitter (assumed)",
    "bahamas_distance": "§73.25(b) note",
    "bahamas_skywave": "§73.25(b) note",
    "bahamas_groundwave": "§73.25(b) note",
    "narba_note": "§73.21(b) note",
    "blanketing": "blanketing",
    "class_c_provision": "§73.37(c)",
}


@dataclass(frozen=True)
class Member:
    station: Station
    tables: StationTables
    figures: StationFigures

    def figure(self, key: tuple[str, str], scenario: str) -> Spread:
        return self.figures.get(key, {}).get(scenario, _NO_PEOPLE)

    def people(self, keys: Iterable[tuple[str, str]], scenario: str) -> float:
        """Sum several figures. Use the result only for ranking, because a person may be counted twice."""
        return sum(self.figure(key, scenario).base for key in keys)

    def loses(self, scenario: str) -> bool:
        """Return whether the station loses listeners by any counting method."""
        loss_keys = [key for key in self.figures if key[1] not in (POWER, GAINED)]
        return self.people(loss_keys, scenario) > 0

    def name(self, with_place: bool) -> str:
        station = self.station
        name = station.call_sign + ("†" if self.tables.unknown_arrays else "")
        return f"{name} {station.frequency_khz}, {self.tables.words.place(station)}" if with_place else name

    def power_row(self, period: str, scenario: str) -> Row | None:
        rows = self.tables.select("power_gains")
        return next((row for row in rows if (row["period"], row["scenario"]) == (period, scenario)), None)

    def gains(self, period: str, scenario: str) -> bool:
        return bool((self.power_row(period, scenario) or {}).get("gains"))

    def day_power_together_w(self, scenario: str) -> Spread | None:
        """Return the daytime power if all stations increase at once, or None if it rounds to the power alone."""
        powers_w = [row["together_w"] for row in self.tables.day().source_rows if row["scenario"] == scenario]
        if not powers_w or not powers_w[0]:
            return None
        together = without_cases(powers_w[0], "W")
        alone = self.figure(("day", POWER), scenario)
        return together if together.bare != alone.bare else None

    def _power(self, period: str, scenario: str) -> FormattedNumber:
        licensed_w = self.station.licensed_w(period)
        if not self.gains(period, scenario):
            return formatted_number(licensed_w or 0, figure(licensed_w, "off air"))
        return Spread.cell(self.figure((period, POWER), scenario), f"{figure(licensed_w or 0)} → {{}}")

    def cell(self, key: tuple[str, str], scenario: str) -> Cell:
        if key[1] != POWER and not self.tables.has_population:
            return "unknown"
        if key[1] == SKYWAVE_LOST and self.station.station_class != "A":
            return None
        return self._power(key[0], scenario) if key[1] == POWER else Spread.cell(self.figure(key, scenario))

    def _rule(self, rule: str) -> str:
        return _SHORT_RULE_LABELS.get(rule) or self.tables.words.label(rule)

    def limits(self, scenario: str) -> str:
        rows = {period: self.power_row(period, scenario) for period in ("night", "day")}
        return "; ".join(
            f"{period}: {row['binding_call_sign'] or self._rule(row['binding_rule'])}"
            for period, row in rows.items()
            if row
        )


def members_of(docket: Docket) -> list[Member]:
    results = Results(docket.run, [station.facility_id for station in docket.stations])
    members = []
    for station in docket.stations:
        tables = StationTables(docket.run, station.facility_id, results)
        members.append(Member(station, tables, StationMeasures(tables, station).figures()))
    return members


def members_sheet(
    title: str, members: Sequence[Member], scenario: str, with_places: bool = False
) -> ResultSheet:
    """Build a table with one row for each station.

    Columns of zeros are omitted, and so are the power columns if every station is Class A.
    """
    can_gain = any(member.station.station_class != "A" for member in members)
    keys = [
        key
        for key in _COLUMNS
        if (can_gain if key[1] == POWER else any(member.figure(key, scenario).base for member in members))
    ]
    cells: list[list[Cell]] = [
        [
            member.name(with_places),
            *(member.cell(key, scenario) for key in keys),
            *([member.limits(scenario)] if can_gain else []),
        ]
        for member in members
    ]
    source_rows = [
        row
        for member in members
        for table in ("power_gains", "class_a_impact")
        for row in member.tables.select(table)
        if row["scenario"] == scenario and row["period"] in ("night", "day")
    ]
    header = ("station", *map(_COLUMNS.__getitem__, keys), *(["what limits it"] if can_gain else []))
    caveat_names = {
        "prediction": ("night", SKYWAVE_LOST),
        "critical_hours": ("critical_hours", LOST),
    }
    return ResultSheet(
        title,
        header,
        cells if len(header) > 1 else [],
        source_rows,
        tuple(name for name, key in caveat_names.items() if key in keys),
    )
