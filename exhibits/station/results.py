"""Reads stations' rows from the warehouse: for one station, or for many with one query."""

from collections.abc import Sequence
from functools import cached_property

from am_study import Row, Run
from exhibits.text.cases import Cases
from exhibits.text.run_words import RunWords
from exhibits.text.wording import grouped


class Results:
    """The rows of some stations, without the scenarios of any sweep. Each query is run once for all of them."""

    def __init__(self, run: Run, facility_ids: Sequence[int], leading_case_only: bool = False) -> None:
        self._leading_case_only = leading_case_only
        self.run, self._ids = run, ", ".join(f"{each:d}" for each in facility_ids)
        self._found: dict[str, dict[int, list[Row]]] = {}
        self.words = RunWords(run)

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.run, self._leading_case_only)

    def select(
        self, facility_id: int, source: str, where: str, order: str, by: str = "facility_id"
    ) -> list[Row]:
        """The rows whose column `by` is this station."""
        query = f"SELECT * FROM {source} WHERE {by} IN ({self._ids}) AND ({where}) ORDER BY {by}, {order}"
        if query not in self._found:
            found = self.run.without_sweeps(self.run.rows(query))
            if self._leading_case_only:
                found = [row for row in found if row.get("case_name", self.cases.lead) == self.cases.lead]
            self._found[query] = grouped(found, lambda row: row[by])
        return list(self._found[query].get(facility_id, ()))
