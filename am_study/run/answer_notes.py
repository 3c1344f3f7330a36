"""Warns of the mistakes that remain possible in a query of the schema `answers`, and that would give a plausible figure."""

from collections.abc import Collection, Iterator
from pathlib import Path

from am_study.run.stored import StoredRun
from am_study.run.user_sql import query_text
from data_contracts.answers import (
    ALERT_REACH,
    ANSWER_VIEWS,
    AURAL_SERVICES,
    COUNTY_CHANGES,
    DAYTIMERS,
    OPTIONS,
    STATION_CHANGES,
)
from data_contracts.schema import Table
from warehouse.queries import References, references

# Each view repeats its subjects along these dimensions. A query chooses a dimension by using any of its columns.
_DIMENSIONS: dict[str, dict[str, tuple[str, ...]]] = {
    STATION_CHANGES.name: {"proposal": ("scenario",), "period": ("period",)},
    COUNTY_CHANGES.name: {"proposal": ("scenario",), "period": ("period",)},
    OPTIONS.name: {"nighttime case": ("is_primary_case", "case_name", "case_description")},
    ALERT_REACH.name: {"scenario": ("scenario",)},
}
_PERSON_PER_STATION = (
    "counts a person once for each station, so it is a count of listeners and not of people. The counts of people "
    "are in answers.county_changes and answers.options"
)
_STATION_PER_ENTRY_POINT = (
    "counts a station once for each entry point. To count each station once, use answers.options"
)
_REPEATED_IN_A_SUM = {
    STATION_CHANGES.name: (
        (
            *(
                "people_served_today",
                "people_gained",
                "people_lost",
                "gain_first_service",
                "lose_only_service",
            ),
            *("skywave_listeners_today", "skywave_listeners_lost"),
        ),
        _PERSON_PER_STATION,
    ),
    DAYTIMERS.name: (("alt_1_people_gained", "alt_2_people_gained"), _PERSON_PER_STATION),
    ALERT_REACH.name: (
        ("monitors_at_20_db", "monitors_at_14_db", "monitors_lost_at_20_db", "monitors_lost_at_14_db"),
        _STATION_PER_ENTRY_POINT,
    ),
}


def _mixed_rows(view: Table, used_columns: set[str]) -> Iterator[str]:
    for dimension, columns in _DIMENSIONS.get(view.name, {}).items():
        if used_columns.isdisjoint(columns):
            yield (
                f"{view.name} has a row for each {dimension}, and this query does not choose one. "
                f"Filter or group by {columns[0]}"
            )


def _repeated_counts(view: Table, used: References) -> Iterator[str]:
    columns, explanation = _REPEATED_IN_A_SUM.get(view.name, ((), ""))
    if summed := [name for name in columns if name in used.summed_columns]:
        yield f"a sum of {' or '.join(summed)} {explanation}"


def _missing_values(run: StoredRun, view: Table, used: References) -> Iterator[str]:
    """A filter on a column that the run could not fill matches nothing, which looks like an answer of zero."""
    names = [c.name for c in view.columns if c.nullable and c.name in used.columns and c.name != "caveat"]
    counts = ", ".join(["count(*) AS row_count", *(f'count("{name}") AS "{name}"' for name in names)])
    (found,) = run.rows(f"SELECT {counts} FROM {view.name}")
    if not found["row_count"]:
        needs_census = view in (COUNTY_CHANGES, AURAL_SERVICES) and not run.rows("FROM block_groups LIMIT 1")
        reason = ", because the sources have no Census block groups" if needs_census else ""
        yield f"{view.name} has no rows in this run{reason}"
    elif unknown := [name for name in names if not found[name]]:
        yield f"in this run, every row of {view.name} has NULL for {', '.join(unknown)}. NULL does not mean zero or false"


def answer_notes(run: StoredRun, query: str | Path, result_columns: Collection[str]) -> list[str]:
    """Return a note for each likely mistake. A note is only a hint, since it is based on the names that a query uses."""
    used = references(run.connection, query_text(query))
    if used.is_description:
        return []
    notes: list[str] = []
    for view in ANSWER_VIEWS:
        if view.name in used.tables:
            notes += _mixed_rows(view, used.columns | set(result_columns))
            notes += _repeated_counts(view, used)
            notes += _missing_values(run, view, used)
    return notes
