"""Answers the notice's questions for the nation, or for a selection of its stations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from am_study.run.records import Row
from am_study.run.stored import StoredRun
from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS
from ingest.files import InputError
from ingest.gazetteer import state_code
from warehouse.queries import macros_and_tables, named_queries
from warehouse.store import WarehouseError

T = TypeVar("T")

_IS_STUDIED = "country = 'US' AND facility_id IN (SELECT facility_id FROM station_nif)"
# The condition that each field of a selection adds, if it is set.
_CONDITIONS = {
    "state": "state = upper(?)",
    "frequency_khz": "frequency_khz = ?",
    "licensee": "facility_id IN (FROM facilities_of_licensee(?::VARCHAR))",
    "facility_ids": "list_contains(?::BIGINT[], facility_id)",
}
_CONTOURS = """SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours
    WHERE facility_id IN (SELECT facility_id FROM station_nif) AND (kind = 'night_protected' OR kind = 'night_service'
        AND (facility_id, scenario) IN (SELECT (facility_id, scenario) FROM night_gains WHERE gains))
    ORDER BY facility_id, kind, scenario"""
_BY_STATION = frozenset(table.name for table in (*TABLES, *VIEWS) if "facility_id" in table.column_names)
# The tables that a query reads depend only on its text.
_tables_read: dict[str, list[str]] = {}


@dataclass(frozen=True)
class Selection:
    """A subset of the studied US stations. With no fields set, it selects them all."""

    state: str | None = None
    frequency_khz: int | None = None
    licensee: str | None = None
    facility_ids: tuple[int, ...] = ()

    @classmethod
    def typed(cls, state: str | None, frequency_khz: int | None, licensee: str | None) -> "Selection":
        """Build a selection from user input. A state may be given by its name or its postal code."""
        try:
            return cls(
                None if state is None else state_code(state, "US", "the state"), frequency_khz, licensee
            )
        except ValueError as error:
            raise InputError(str(error)) from None

    @property
    def is_nation(self) -> bool:
        return self == Selection()

    @property
    def is_area(self) -> bool:
        """Whether it is the nation or one whole state."""
        return self == Selection(state=self.state)

    @property
    def words(self) -> str:
        """The state, channel and licensee that were chosen, for a title or a message."""
        parts = (
            self.state,
            self.frequency_khz and f"{self.frequency_khz} kHz",
            self.licensee and f'licensees named "{self.licensee}"',
        )
        return ", ".join(str(part) for part in parts if part)


class Answers:
    """The built-in queries' results for a selection. Raises WarehouseError if the selection has no station."""

    def __init__(self, run: StoredRun, selection: Selection) -> None:
        self._run = run
        self.selection = selection
        self._results: dict[str, list[Row]] = {}
        self._used: dict[str, None] = {}
        chosen = {name: value for name, value in vars(selection).items() if value not in (None, ())}
        self.stations = run.stations(
            " AND ".join([_IS_STUDIED, *map(_CONDITIONS.__getitem__, chosen)]), *chosen.values()
        )
        if not self.stations:
            raise WarehouseError(f"no studied US station matches {selection.words}")

    def _narrowed(self, query: str) -> str:
        """Add a WITH clause that shadows each table that the query reads by station."""
        if query not in _tables_read:
            _tables_read[query] = sorted(macros_and_tables(self._run.connection, query)[1] & _BY_STATION)
        if not _tables_read[query]:
            return query
        ids = [station.facility_id for station in self.stations]
        tables = (
            f"{name} AS (FROM main.{name} WHERE facility_id IN (FROM selected_ids))"
            for name in _tables_read[query]
        )
        return f"WITH selected_ids AS (SELECT unnest({ids})), {', '.join(tables)} FROM ({query}\n)"

    def rows(self, query: str) -> list[Row]:
        """Run a query in which each table that has a `facility_id` holds only the selected stations' rows.

        For the nation, the query runs exactly as it is written. The rows of sweeps are left out.
        """
        narrowed = query if self.selection.is_nation else self._narrowed(query)
        # Every state's page reads the same table of all the states.
        rows = self._run.cached_rows(query) if narrowed == query else self._run.rows(narrowed)
        return self._run.without_sweeps(rows)

    def __getitem__(self, name: str) -> list[Row]:
        """Return the rows of the query of that name in `sql/queries`, in the order of the run's scenarios."""
        if name not in self._results:
            order = [scenario.name for scenario in self._run.scenarios]
            rows = self.rows(named_queries()[name].sql)
            self._results[name] = sorted(rows, key=lambda row: order.index(row.get("scenario", "current")))
        self._used[name] = None
        return self._results[name]

    def record(self, function: Callable[[], T]) -> tuple[T, list[str]]:
        """Call a function, and return its result with the names of the queries that it read."""
        self._used.clear()
        return function(), list(self._used)

    def of_area(self, nation: str, by_state: str) -> list[Row]:
        """Return the rows of the query for the nation, or the selected state's rows of the query by state.

        They describe the people who live there, whichever stations serve them. A channel or a licensee has no rows.
        """
        if not self.selection.is_area:
            return []
        if state := self.selection.state:
            return [row for row in self[by_state] if row["state"] == state.upper()]
        return self[nation]

    @cached_property
    def counts_each_once(self) -> bool:
        """Whether each person can be counted once, which requires the nation or a state with population data."""
        return bool(self.of_area("gains_by_case", "gains_by_state"))

    def contours(self) -> list[Row]:
        """Return the stations' protected night contours, and the night service contours of those that gain, as WKB."""
        return self.rows(_CONTOURS)

    @staticmethod
    def question(name: str) -> str:
        """Return the question that a built-in query answers."""
        return named_queries()[name].question
