"""Reads the scenarios, cases and sweeps that a run was calculated with."""

import json
from dataclasses import dataclass

from am_engine import Case, Scenario, load_case
from am_engine.rules.case import BASE, BUILT_IN_CASES, with_primary_first
from warehouse.store import Connection, Row, latest_run, rows


@dataclass(frozen=True)
class Sweep:
    """A sweep and its case. `case` is None if it was studied in a case file that the warehouse does not hold."""

    name: str
    scenarios: list[Scenario]
    case_name: str
    case: Case | None


def _scenario(stored: Row) -> Scenario:
    return Scenario.model_validate_json(stored["settings"]).model_copy(update={"title": stored["title"]})


def read_scenarios(connection: Connection) -> list[Scenario]:
    """Return the run's own scenarios, without those that sweeps added."""
    stored = rows(connection, "SELECT settings, title FROM scenarios WHERE NOT is_swept ORDER BY position")
    return [_scenario(row) for row in stored]


def read_scenario(connection: Connection, name: str) -> Scenario | None:
    """Return the stored scenario of that name, which a sweep may have added."""
    stored = rows(connection, "SELECT settings, title FROM scenarios WHERE scenario = ?", name)
    return _scenario(stored[0]) if stored else None


def read_cases(connection: Connection) -> tuple[Case, ...]:
    """Return the run's cases, with the primary case first."""
    stored = rows(
        connection,
        """SELECT case_name AS name, description, choice, proposals_only, only_where_changed, settings AS changes_json
        FROM cases WHERE case_name <> ? ORDER BY name""",
        BASE,
    )
    others = (load_case(row["name"]) if row["name"] in BUILT_IN_CASES else Case(**row) for row in stored)
    return with_primary_first(latest_run(connection)["leading_case"] or BASE, [load_case(BASE), *others])


def _sweep_case(swept: Row, cases: tuple[Case, ...]) -> Case | None:
    name = swept["case_name"] or cases[0].name
    if name in BUILT_IN_CASES:
        return load_case(name)
    if definition := json.loads(swept["settings_in_case"] or "{}").get("case"):
        return Case.model_validate(definition)
    return next((case for case in cases if case.name == name), None)


def read_sweeps(connection: Connection, cases: tuple[Case, ...]) -> list[Sweep]:
    """Return the sweeps that have been added to the run, by name."""
    by_name: dict[str, list[Row]] = {}
    for row in rows(connection, "FROM scenarios WHERE is_swept ORDER BY sweep, scenario"):
        by_name.setdefault(row["sweep"], []).append(row)
    return [
        Sweep(
            name,
            [Scenario.model_validate_json(row["settings"]) for row in swept],
            swept[0]["case_name"],
            _sweep_case(swept[0], cases),
        )
        for name, swept in by_name.items()
    ]
