"""What adding scenarios to the published run comes to."""

from collections.abc import Sequence
from dataclasses import dataclass

from am_engine import Scenario, ScenarioError, load_scenario
from am_engine.rules.scenario import CURRENT, titled
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.scope import in_order
from am_study.pipeline.request import distinct_scenarios


@dataclass(frozen=True)
class Addition:
    """`files` holds the file of each new or changed scenario by name. The designs under `changed` are dropped."""

    files: dict[str, str]
    scenarios: list[Scenario]  # all that the run will have
    studied: list[Scenario]
    changed: list[str]
    notes: list[str]


def _settings_of(scenario: Scenario) -> str:
    return scenario.model_dump_json(exclude={"title", "description", "citation"})


def addition_to(run: LastRun, names_or_files: Sequence[str]) -> Addition:
    """What adding these scenarios would change. Raises ScenarioError if one cannot be added."""
    given = {name: titled(load_scenario(name)) for name in names_or_files}
    distinct_scenarios(given.items())
    stored = {scenario.name: scenario for scenario in run.scenarios}
    new = {file: scenario for file, scenario in given.items() if stored.get(scenario.name) != scenario}
    swept = {scenario.name for sweep in run.sweeps for scenario in sweep.scenarios}
    for file, scenario in new.items():
        if scenario.name in swept:
            raise ScenarioError(f"{file}: a sweep already has a scenario {scenario.name}; set another `name`")
    files = {scenario.name: file for file, scenario in new.items()}
    others = {name: scenario for name, scenario in stored.items() if name not in files}
    notes = [f"The run already has {each.name}, as given." for file, each in given.items() if file not in new]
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
                f"{scenario.name} has changed, so its results are replaced and any designs under it dropped."
            )

    scenarios = distinct_scenarios([*others.items(), *new.items()])
    # Gains are measured from `current`, so it is always studied.
    studied = [each for each in scenarios if each.name == CURRENT or each.name in files]
    return Addition(files, in_order(scenarios), in_order(studied), changed, notes)
