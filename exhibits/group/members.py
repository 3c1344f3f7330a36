"""The stations of a group, each with the figures of its own answer, and their table."""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.docket.view import Docket
from exhibits.station.answer import answer_of
from exhibits.station.lost_listeners import Figures
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.rounding import Shown, shown
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import as_one_tower, figure
from warehouse.store import Row

GAINS, LOSSES = (
    (("night", "gained"), ("day", "gained")),
    (("night", "lost"), ("night", "skywave lost"), ("day", "lost")),
)
_NOBODY = without_cases(0, "people")
_COLUMNS = {
    ("night", "power"): "night power, W",
    ("night", "gained"): "people gained at night",
    ("night", "lost"): "lost at night",
    ("night", "skywave lost"): "skywave lost",
    ("day", "power"): "day power, W",
    ("day", "gained"): "gained by day",
    ("day", "lost"): "lost by day",
}


@dataclass(frozen=True)
class Member:
    station: Row
    tables: StationTables
    figures: Figures

    def figure(self, key: tuple[str, str], scenario: str) -> Spread:
        return self.figures.get(key, {}).get(scenario, _NOBODY)

    def people(self, keys: Sequence[tuple[str, str]], scenario: str) -> float:
        """Only to rank by, since a person may count twice."""
        return sum(self.figure(key, scenario).base for key in keys)

    def power_row(self, period: str, scenario: str) -> Row | None:
        found = self.tables.select("power_gains")
        return next((row for row in found if (row["period"], row["scenario"]) == (period, scenario)), None)

    def gains(self, period: str, scenario: str) -> bool:
        return bool((self.power_row(period, scenario) or {}).get("gains"))

    def _power(self, period: str, scenario: str) -> Shown:
        licensed_w = self.station[f"{period}_w"]
        if not self.gains(period, scenario):
            return shown(licensed_w or 0, figure(licensed_w, "off air"))
        return _brief(self.figure((period, "power"), scenario), f"{figure(licensed_w or 0)} to {{}}")

    def cell(self, key: tuple[str, str], scenario: str) -> Shown:
        return self._power(key[0], scenario) if key[1] == "power" else _brief(self.figure(key, scenario))

    def limits(self, scenario: str) -> str:
        found = {period: self.power_row(period, scenario) for period in ("night", "day")}
        return "; ".join(
            f"{period}: {row['binding_call_sign'] or self.tables.words.label(row['binding_rule']).split(', §')[0]}"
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
    results, found = Results(docket.connection, [station["facility_id"] for station in docket.stations]), []
    for station in docket.stations:
        tables = StationTables(docket.connection, station["facility_id"], results)
        found.append(Member(station, tables, answer_of(tables, station).figures()))
    return found


def members_sheet(title: str, members: Sequence[Member], scenario: str) -> Sheet:
    """A row a station. A column of people that would be all zeros is left out."""
    keys = [
        key
        for key in _COLUMNS
        if key[1] == "power" or any(each.figure(key, scenario).high for each in members)
    ]
    cells: list[list[Cell]] = [
        [
            ", ".join(filter(None, (each.station["call_sign"], as_one_tower(each.tables.unknown_arrays)))),
            *(each.cell(key, scenario) for key in keys),
            each.limits(scenario) or None,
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
    has_limits = any(row[-1] for row in cells)
    header = ("station", *map(_COLUMNS.__getitem__, keys), "what limits it")[: None if has_limits else -1]
    return Sheet(title, header, [row[: len(header)] for row in cells], found)
