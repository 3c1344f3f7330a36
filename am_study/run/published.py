"""What the published run was given, so that it can be studied again."""

from dataclasses import dataclass
from pathlib import Path

from am_engine import Case, Scenario, load_case, load_scenario
from am_engine.rules.case import BASE, BUILT_IN_CASES, led_by
from am_study.settings import Service
from data_contracts.frames import Frames
from warehouse.earlier import methods_warning
from warehouse.history import stored_inputs
from warehouse.store import Connection, Row, latest_run, open_warehouse, rows


@dataclass(frozen=True)
class PublishedRun:
    """The latest run's inputs and settings."""

    inputs: Frames
    narrowed_to_khz: tuple[int, ...]  # empty if every channel was studied
    service: Service
    citations: dict[str, str]  # of every scenario in the warehouse, swept ones too, by name
    methods_warning: str  # empty if the run is by today's methods
    scenarios: list[Scenario]
    cases: tuple[Case, ...]  # the leading one first
    row: Row  # of `runs`

    def case(self, given: Case | Path | str | None) -> Case:
        """The leading case; or one of the run's own by its name, or else a built-in one or a file."""
        if given is None or isinstance(given, Case):
            return given or self.cases[0]
        return next((each for each in self.cases if each.name == given), None) or load_case(given)


def published_run(data_dir: Path) -> PublishedRun:
    """Read it from the warehouse in a data folder."""
    with open_warehouse(data_dir) as connection:
        inputs, run = stored_inputs(connection), latest_run(connection)
        scenarios = rows(connection, "SELECT scenario, citation FROM scenarios")
        own, cases = published_scenarios(connection), published_cases(connection)
        warning = methods_warning(connection)
    return PublishedRun(
        inputs=inputs,
        narrowed_to_khz=tuple(map(int, run["frequencies"].split(","))) if run["frequencies"] else (),
        service=Service.model_validate_json(run["service_settings"]),
        citations={row["scenario"]: row["citation"] for row in scenarios},
        methods_warning=warning,
        scenarios=own,
        cases=cases,
        row=run,
    )


def _scenario(stored: Row) -> Scenario:
    return Scenario.model_validate_json(stored["settings"]).model_copy(update={"title": stored["title"]})


def published_scenarios(connection: Connection) -> list[Scenario]:
    """The run's own scenarios, without those that sweeps added."""
    stored = rows(connection, "SELECT settings, title FROM scenarios WHERE NOT is_swept ORDER BY position")
    return list(map(_scenario, stored))


def find_scenario(connection: Connection, name_or_file: Path | str) -> Scenario:
    """The warehouse's scenario of that name, which a sweep may have added; or else a built-in one or a file."""
    if isinstance(name_or_file, str):
        stored = rows(connection, "SELECT settings, title FROM scenarios WHERE scenario = ?", name_or_file)
        if stored:
            return _scenario(stored[0])
    return load_scenario(name_or_file)


def published_cases(connection: Connection) -> tuple[Case, ...]:
    """The run's cases, the leading one first."""
    stored = rows(
        connection,
        """SELECT case_name AS name, description, choice, proposals_only, only_where_changed, settings AS changes_json
        FROM cases WHERE case_name <> ? ORDER BY name""",
        BASE,
    )
    others = (load_case(row["name"]) if row["name"] in BUILT_IN_CASES else Case(**row) for row in stored)
    return led_by(latest_run(connection)["leading_case"] or BASE, [load_case(BASE), *others])
