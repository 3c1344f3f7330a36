"""Reads the rows, stations, scenarios and cases of a warehouse from any release."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from am_engine import Case, Scenario, load_case, load_scenario
from am_study.caveats import SEPARATOR, Caveat, CaveatCode
from am_study.run.records import Row, RunInfo, Station
from am_study.run.stations import find_station
from am_study.run.stored_rules import Sweep, read_cases, read_scenario, read_scenarios, read_sweeps
from warehouse.migration import is_by_this_release
from warehouse.store import WarehouseError, latest_run, open_warehouse, rows, warehouse_path

if TYPE_CHECKING:
    import polars as pl

# A scenario, the name of one, or its file.
ScenarioChoice = Scenario | Path | str
# For ORDER BY, over any table that has a scenario.
SCENARIO_ORDER = "scenario_position(scenario)"


class StoredRun:
    """The latest run in a data folder, through one read-only connection. Close it, or use it in a `with` statement.

    SQL, the export and the next run use this class, since they accept a run that an earlier release made. Everything
    else uses `Run`, which rejects such a run.
    """

    def __init__(self, data_dir: Path) -> None:
        self.data_dir = data_dir
        self.connection = open_warehouse(data_dir)
        self.info = RunInfo.from_row(latest_run(self.connection))
        stat = warehouse_path(data_dir).stat()
        # An edited copy of a warehouse has the same `info`, so a cache needs this too.
        self.file_version = (data_dir.resolve(), stat.st_size, stat.st_mtime_ns)
        self.is_by_this_release = is_by_this_release(self.connection)
        self._cached_rows: dict[str, list[Row]] = {}

    def close(self) -> None:
        self.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def rows(self, query: str, *parameters: Any) -> list[Row]:
        return rows(self.connection, query, *parameters)

    def cached_rows(self, query: str) -> list[Row]:
        """Run a query only once for this run. Callers share the rows, and must not change them."""
        if query not in self._cached_rows:
            self._cached_rows[query] = self.rows(query)
        return self._cached_rows[query]

    def frame(self, query: str, *parameters: Any) -> "pl.DataFrame":
        """Return a query's result as a frame. Use this instead of `rows` for large results."""
        return self.connection.sql(query, params=parameters).pl()

    def materialize(self, name: str, query: str) -> None:
        """Store a query's result in a temporary table, which shadows any stored view of the same name."""
        self.connection.execute(f"CREATE TEMP TABLE IF NOT EXISTS {name} AS {query}")

    def station(self, call_or_id: str | int) -> Station:
        """Look up a call sign in any letter case, or a facility ID. Raises WarehouseError unless exactly one matches."""
        return find_station(self.connection, str(call_or_id))

    def stations(self, where: str = "true", *parameters: Any) -> list[Station]:
        """Return the stations that meet an SQL condition, by facility ID."""
        return [
            Station(**row)
            for row in self.rows(f"FROM stations WHERE {where} ORDER BY facility_id", *parameters)
        ]

    @cached_property
    def studied_ids(self) -> frozenset[int]:
        """The facility IDs of the US stations on the channels that were studied."""
        return frozenset(row["facility_id"] for row in self.rows("SELECT facility_id FROM station_nif"))

    def studied_station(self, call_or_id: str | int) -> Station:
        """Look up a station as `station` does, and raise WarehouseError if it was not studied."""
        station = self.station(call_or_id)
        if station.facility_id not in self.studied_ids:
            raise WarehouseError(
                f"{station.call_sign} was not studied: it is foreign, or its frequency was left out"
            )
        return station

    @cached_property
    def is_whole_list(self) -> bool:
        """Whether the sources list every US station."""
        return bool(self.rows("SELECT is_whole_list() AS is_whole")[0]["is_whole"])

    @cached_property
    def has_towers(self) -> bool:
        return bool(self.rows("FROM towers LIMIT 1"))

    @cached_property
    def why_fm_is_not_counted(self) -> str | None:
        """The reason that people's AM and FM services were not counted together, or None if they were."""
        return self.rows("SELECT why_fm_is_not_counted() AS reason")[0]["reason"]

    @cached_property
    def scenarios(self) -> list[Scenario]:
        """The run's own scenarios in the order that they are shown, without those that sweeps added."""
        return read_scenarios(self.connection)

    def scenario(self, choice: ScenarioChoice) -> Scenario:
        """Look up a scenario by name in the run and its sweeps, or else load it as a built-in scenario or a file."""
        if isinstance(choice, Scenario):
            return choice
        stored = read_scenario(self.connection, choice) if isinstance(choice, str) else None
        return stored or load_scenario(choice)

    def without_sweeps(self, result_rows: Iterable[Row]) -> list[Row]:
        """Return the rows that belong to one of the run's own scenarios, or to none."""
        names = {scenario.name for scenario in self.scenarios}
        return [row for row in result_rows if "scenario" not in row or row["scenario"] in names]

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        """The run's cases, with the primary case first."""
        return read_cases(self.connection)

    def case(self, choice: Case | Path | str | None = None) -> Case:
        """Look up a case by name in the run, or else load it as a built-in case or a file.

        The default is the primary case.
        """
        if choice is None or isinstance(choice, Case):
            return choice or self.cases[0]
        return next((case for case in self.cases if case.name == choice), None) or load_case(choice)

    @cached_property
    def sweeps(self) -> list[Sweep]:
        return read_sweeps(self.connection, self.cases)

    @cached_property
    def _caveat_codes(self) -> dict[str, CaveatCode]:
        return {row["caveat"]: CaveatCode(row["caveat_code"]) for row in self.rows("FROM caveats")}

    def caveats_in(self, cell: str | None) -> list[Caveat]:
        """Return the caveats in a cell of any `caveat` column, with their codes from the table `caveats`."""
        return [Caveat(self._caveat_codes.get(text), text) for text in cell.split(SEPARATOR)] if cell else []

    @property
    def caveats(self) -> list[Caveat]:
        """The caveats that apply to the run as a whole."""
        return self.caveats_in(self.info.caveat)
