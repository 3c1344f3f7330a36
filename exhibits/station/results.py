"""Reads stations' rows from the warehouse, with one query for any number of stations."""

from collections.abc import Sequence
from functools import cached_property

from am_study import Row, Run
from am_study.run.changes import StationChanges
from exhibits.text.cases import Cases
from exhibits.text.run_words import RunWords
from exhibits.text.wording import grouped


class Results:
    """Caches the rows for a set of stations, excluding sweep scenarios. Each query runs once for the entire set."""

    def __init__(self, run: Run, facility_ids: Sequence[int], primary_case_only: bool = False) -> None:
        self._primary_case_only = primary_case_only
        self.run = run
        self._ids = ", ".join(f"{facility_id:d}" for facility_id in facility_ids)
        self._facility_ids = facility_ids
        self._cache: dict[str, dict[int, list[Row]]] = {}
        self.words = RunWords(run)

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.run, self._primary_case_only)

    @cached_property
    def changes(self) -> dict[int, StationChanges]:
        return self.run.changes(self._facility_ids)

    def select(
        self, facility_id: int, source: str, where: str, order: str, by: str = "facility_id"
    ) -> list[Row]:
        """Return the rows in which the column `by` equals `facility_id`."""
        query = f"SELECT * FROM {source} WHERE {by} IN ({self._ids}) AND ({where}) ORDER BY {by}, {order}"
        if query not in self._cache:
            rows = self.run.without_sweeps(self.run.rows(query))
            if self._primary_case_only:
                rows = [
                    row
                    for row in rows
                    if row.get("case_name", self.cases.primary_name) == self.cases.primary_name
                ]
            self._cache[query] = grouped(rows, lambda row: row[by])
        return list(self._cache[query].get(facility_id, ()))
