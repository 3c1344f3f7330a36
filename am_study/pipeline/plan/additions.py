"""Determines what changes when scenarios are added to the published run."""

from collections.abc import Sequence
from dataclasses import dataclass

from am_engine import Scenario, ScenarioError, load_scenario
from am_engine.rules.scenario import CURRENT, titled
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.scope import sort_scenarios
from am_study.pipeline.request import distinct_scenarios


@dataclass(frozen=True)
class ScenarioAddition:
    """The effect of adding scenarios to a run.

    `files` maps the name of each new or changed scenario to its file. `changed` names the scenarios whose settings
    changed, and whose designs must therefore be discarded.
    """

    files: dict[str, str]
    scenarios: list[Scenario]  # all that the run will have
    studied: list[Scenario]
    changed: list[str]
    notes: list[str]


def _settings_of(scenario: Scenario) -> str:
    return scenario.model_dump_json(exclude={"title", "description", "citation"})


def plan_addition(run: LastRun, names_or_files: Sequence[str]) -> ScenarioAddition:
    """Determine what adding these scenarios would change. Raises ScenarioError if one cannot be added."""
    requested = {name: titled(load_scenario(name)) for name in names_or_files}
    distinct_scenarios(requested.items())
    stored = {scenario.name: scenario for scenario in run.scenarios}
    new = {file: scenario for file, scenario in requested.items() if stored.get(scenario.name) != scenario}
    swept = {scenario.name for sweep in run.sweeps for scenario in sweep.scenarios}
    for file, scenario in new.items():
        if scenario.name in swept:
            raise ScenarioError(
                f"{file}: a sweep already has a scenario {scenario.name}; choose another `name`"
            )
    files = {scenario.name: file for file, scenario in new.items()}
    others = {name: scenario for name, scenario in stored.items() if name not in files}
    notes = [
        f"The run already has {scenario.name} with the same settings."
        for file, scenario in requested.items()
        if file not in new
    ]
    changed = []
    for scenario in new.values():
        if scenario.name not in stored:
            continue
        if _settings_of(scenario) == _settings_of(stored[scenario.name]):
            notes.append(
                f"Only the title or description of {scenario.name} has changed, so its designs are kept."
            )
        else:
            changed.append(scenario.name)
            notes.append(
                f"{scenario.name} has changed, so its results are replaced and its designs are discarded."
            )

    scenarios = distinct_scenarios([*others.items(), *new.items()])
    # Gains are measured from `current`, so it is always studied.
    studied = [scenario for scenario in scenarios if scenario.name == CURRENT or scenario.name in files]
    return ScenarioAddition(files, sort_scenarios(scenarios), sort_scenarios(studied), changed, notes)
