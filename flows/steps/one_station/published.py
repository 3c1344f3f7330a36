"""What the published run was given, so that it can be studied again."""

from dataclasses import dataclass
from pathlib import Path

from am_engine import Case, Scenario, load_case
from am_engine.rules.case import BASE, BUILT_IN_CASES
from data_contracts.frames import Frames
from flows.steps.settings import Service
from warehouse.earlier import methods_warning
from warehouse.history import stored_inputs
from warehouse.store import Connection, latest_run, open_warehouse, rows


@dataclass(frozen=True)
class PublishedRun:
    """The latest run's inputs and settings."""

    inputs: Frames
    narrowed_to_khz: tuple[int, ...]  # empty if every channel was studied
    service: Service
    citations: dict[str, str]  # of every scenario in the warehouse, swept ones too, by name
    methods_warning: str  # empty if the run is by today's methods
    scenarios: list[Scenario]
    cases: tuple[Case, ...]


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
    )


def published_scenarios(connection: Connection) -> list[Scenario]:
    """The run's own scenarios, without those that sweeps added."""
    stored = rows(connection, "SELECT settings, title FROM scenarios WHERE NOT is_swept ORDER BY position")
    return [
        Scenario.model_validate_json(s["settings"]).model_copy(update={"title": s["title"]}) for s in stored
    ]


def published_cases(connection: Connection) -> tuple[Case, ...]:
    """The run's cases, `base` first."""
    stored = rows(
        connection,
        """SELECT case_name AS name, description, choice, proposals_only, only_where_changed, settings AS changes_json
        FROM cases WHERE case_name <> ? ORDER BY name""",
        BASE,
    )
    return load_case(BASE), *(
        load_case(row["name"]) if row["name"] in BUILT_IN_CASES else Case(**row) for row in stored
    )
