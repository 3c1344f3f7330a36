"""What adding scenarios to the published run comes to."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version

from am_engine import Scenario, ScenarioError, load_scenario
from flows.request import distinct_scenarios
from flows.steps.one_station.published import PublishedRun
from warehouse.layout import FORMAT_VERSION
from warehouse.store import WarehouseError


@dataclass(frozen=True)
class Addition:
    """`files` are those that bring anything new, and `changed` names the run's scenarios that they replace."""

    files: list[str]
    scenarios: list[Scenario]  # all that the run will have
    studied: list[Scenario]
    changed: list[str]
    notes: list[str]


def addition_to(run: PublishedRun, names_or_files: Sequence[str]) -> Addition:
    """Raises ScenarioError or WarehouseError if they cannot be added."""
    if run.methods_warning:
        raise WarehouseError(run.methods_warning)
    given = {name: load_scenario(name) for name in names_or_files}
    distinct_scenarios(given.items())
    stored = {scenario.name: scenario for scenario in run.scenarios}
    new = {file: scenario for file, scenario in given.items() if stored.get(scenario.name) != scenario}
    for file, scenario in new.items():
        if scenario.name in run.citations.keys() - stored.keys():
            raise ScenarioError(f"{file}: a sweep already has a scenario {scenario.name}; set another `name`")
    changed = [scenario.name for scenario in new.values() if scenario.name in stored]
    others = [(name, scenario) for name, scenario in stored.items() if name not in changed]
    scenarios = distinct_scenarios([*others, *new.items()])

    notes = [f"The run already has {each.name}, as given." for file, each in given.items() if file not in new]
    notes += [
        f"{name} has changed, so its results are replaced and any designs under it dropped."
        for name in changed
    ]
    # Gains are measured from `current`. Results of two versions may not be set side by side.
    studied = [stored["current"], *scenarios[len(others) :]]
    if new and (run.row["version"], run.row["format_version"]) != (version("daytimer"), FORMAT_VERSION):
        studied = scenarios
        notes.append(
            f"The run was made by daytimer {run.row['version']}, so its own scenarios are studied again too."
        )
    return Addition(list(new), scenarios, studied, changed, notes)
