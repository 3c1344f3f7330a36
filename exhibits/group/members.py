"""The stations of a group, each with the figures of its own answer, and their table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from am_study import Row, Station
from exhibits.docket.view import Docket
from exhibits.station.answer import answer_of
from exhibits.station.lost_listeners import SKYWAVE_LOSSES, Figures
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.rounding import Shown, shown
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import figure

GAINS = ("night", "gained"), ("day", "gained")
# With the words that follow each. Critical hours and faint signals are in the table, but do not rank the stations.
LOSSES = {
    ("night", "groundwave rules"): "at night",
    ("night", "skywave rules"): "on its skywave",
    ("night", "skywave hourly"): "on its skywave, in an average hour",
    ("day", "groundwave rules"): "by day",
}
_NOBODY = without_cases(0, "people")
_COLUMNS = {
    ("night", "power"): "night power, W",
    ("night", "protected"): "people protected at night",
    ("night", "gained"): "people gained at night",
    ("night", "groundwave rules"): "lost at night",
    ("night", "skywave rules"): "skywave lost",
    ("night", "skywave hourly"): "skywave lost, hourly",
    ("day", "power"): "day power, W",
    ("day", "gained"): "gained by day",
    ("day", "groundwave rules"): "lost by day",
    ("day", "groundwave faint"): "lost by day, 0.1 mV/m",
    ("critical_hours", "groundwave rules"): "lost in critical hours",
}
_SHORT_RULES = {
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
    figures: Figures

    def figure(self, key: tuple[str, str], scenario: str) -> Spread:
        return self.figures.get(key, {}).get(scenario, _NOBODY)

    def people(self, keys: Iterable[tuple[str, str]], scenario: str) -> float:
        """Only to rank by, since a person may count twice."""
        return sum(self.figure(key, scenario).base for key in keys)

    def loses(self, scenario: str) -> bool:
        """By any count."""
        return (
            self.people(
                (key for key in self.figures if key[1] not in ("power", "gained", "protected")), scenario
            )
            > 0
        )

    def name(self, with_place: bool) -> str:
        station = self.station
        name = station.call_sign + ("†" if self.tables.unknown_arrays else "")
        return f"{name} {station.frequency_khz}, {self.tables.words.place(station)}" if with_place else name

    def power_row(self, period: str, scenario: str) -> Row | None:
        found = self.tables.select("power_gains")
        return next((row for row in found if (row["period"], row["scenario"]) == (period, scenario)), None)

    def gains(self, period: str, scenario: str) -> bool:
        return bool((self.power_row(period, scenario) or {}).get("gains"))

    def held_to_w(self, scenario: str) -> Spread | None:
        """Its day power if all rise at once, where that reads differently."""
        found = [row["together_w"] for row in self.tables.day().found if row["scenario"] == scenario]
        together = without_cases(found[0], "W") if found and found[0] else None
        return (
            together if together and together.bare != self.figure(("day", "power"), scenario).bare else None
        )

    def _power(self, period: str, scenario: str) -> Shown:
        licensed_w = self.station.licensed_w(period)
        if not self.gains(period, scenario):
            return shown(licensed_w or 0, figure(licensed_w, "off air"))
        return _brief(self.figure((period, "power"), scenario), f"{figure(licensed_w or 0)} → {{}}")

    def cell(self, key: tuple[str, str], scenario: str) -> Cell:
        if key[1] != "power" and not self.tables.has_population:
            return "unknown"
        if key[1] in (*SKYWAVE_LOSSES, "protected", "groundwave faint"):
            if self.station.station_class != "A":
                return None
            # The loss down to 0.1 mV/m is kept only where it differs.
            if key[1] == "groundwave faint" and key not in self.figures:
                key = (key[0], "groundwave rules")
        if key[1] == "protected":
            return _brief(self.figure(key, scenario), f"{self.figure(key, 'current').bare} → {{}}")
        return self._power(key[0], scenario) if key[1] == "power" else _brief(self.figure(key, scenario))

    def _rule(self, rule: str) -> str:
        return _SHORT_RULES.get(rule) or self.tables.words.label(rule)

    def limits(self, scenario: str) -> str:
        found = {period: self.power_row(period, scenario) for period in ("night", "day")}
        return "; ".join(
            f"{period}: {row['binding_call_sign'] or self._rule(row['binding_rule'])}"
            for period, row in found.items()
            if row
        )


def _brief(spread: Spread, form: str = "{}") -> Shown:
    """With no room for a range, an unsettled figure still has its mark."""
    is_marked = spread.varies and spread.is_unsettled
    return shown(
        spread.base,
        form.format(spread.bare) + ("*" if is_marked else ""),
        spread.varies,
        spread.driver if is_marked else None,
    )


def members_of(docket: Docket) -> list[Member]:
    results, found = Results(docket.run, [station.facility_id for station in docket.stations]), []
    for station in docket.stations:
        tables = StationTables(docket.run, station.facility_id, results)
        found.append(Member(station, tables, answer_of(tables, station).figures()))
    return found


def members_sheet(title: str, members: Sequence[Member], scenario: str, with_places: bool = False) -> Sheet:
    """A row a station. A column that would be all zeros is left out, and so are the powers of Class A stations alone."""
    can_gain = any(each.station.station_class != "A" for each in members)
    keys = [
        key
        for key in _COLUMNS
        if (can_gain if key[1] == "power" else any(each.figure(key, scenario).base for each in members))
    ]
    # Beside other stations' columns there is no room for these, and each Class A's section has them.
    keys = [key for key in keys if not (can_gain and key[1] in ("protected", "groundwave faint"))]
    cells: list[list[Cell]] = [
        [
            each.name(with_places),
            *(each.cell(key, scenario) for key in keys),
            *([each.limits(scenario)] if can_gain else []),
        ]
        for each in members
    ]
    found = [
        row
        for each in members
        for table in ("power_gains", "class_a_impact")
        for row in each.tables.select(table)
        if row["scenario"] == scenario and row["period"] in ("night", "day")
    ]
    header = ("station", *map(_COLUMNS.__getitem__, keys), *(["what limits it"] if can_gain else []))
    rests_on = {
        "prediction": ("night", "skywave hourly"),
        "critical_hours": ("critical_hours", "groundwave rules"),
    }
    return Sheet(
        title,
        header,
        cells if header[1:] else [],
        found,
        tuple(name for name, key in rests_on.items() if key in keys),
    )
