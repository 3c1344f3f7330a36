"""Cases: named overlays that change one open reading in every scenario, to show how far an answer rests on it."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated

from pydantic import Field

from am_engine.rules.scenario import (
    DAYTIME_SETTINGS,
    Scenario,
    Settings,
    Switch,
    baseline_of,
    has_own_baseline,
    in_force,
    overlay,
)
from am_engine.rules.toml_file import NAME_PATTERN, ScenarioError, name_from_file, read_toml, validated

_BUILT_IN_FOLDER = Path(__file__).parent / "cases"
BASE = "base"
PATTERNS_COUNTED = "patterns_counted"
BUILT_IN_CASES = (
    *(BASE, "all_listed", "neighbours", "domestic"),
    *("class_a_on_contour", "class_b_floor_2", "class_b_floor_today", PATTERNS_COUNTED),
)
MOST_CASES = 32
# Cases are worked at night, where only these sections bear.
_SECTIONS = ("class_a", "rss", "interferers", "foreign", "power")


class Case(Settings):
    """`description` completes "if ...", and `choice` names the reading that the case changes."""

    name: Annotated[str, Field(pattern=NAME_PATTERN)]
    description: Annotated[str, Field(max_length=500)]
    choice: Annotated[str, Field(max_length=500)]
    proposals_only: Switch = False
    changes_json: str = "{}"
    only_where_changed: Switch = False

    def applied_to(self, scenario: Scenario) -> Scenario:
        """The scenario under this case. It keeps its name, which has no bearing on what the case does."""
        return _changed(scenario, self)

    def own_baseline(self, scenario: Scenario) -> Scenario | None:
        """What the scenario is measured from under this case, unless that is `current`."""
        return self.applied_to(baseline_of(scenario)) if has_own_baseline(scenario) else None


def _proposed(scenario: Scenario) -> set[tuple[str, str]]:
    """The settings, by section and key, in which a scenario departs from the rules in force at night."""
    own, usual = scenario.model_dump(), baseline_of(scenario).model_dump()
    return {
        (section, key)
        for section in _SECTIONS
        for key, value in own[section].items()
        if value != usual[section][key] and (section, key) not in DAYTIME_SETTINGS
    }


@cache
def _changed(scenario: Scenario, case: Case) -> Scenario:
    proposed = _proposed(scenario)
    if case.changes_json == "{}" or (case.proposals_only and not proposed):
        return scenario
    changes = {
        section: {k: v for k, v in keys.items() if (section, k) in proposed or not case.only_where_changed}
        for section, keys in json.loads(case.changes_json).items()
    }
    return Scenario.model_validate(overlay(scenario.model_dump(), changes))


def load_case(name_or_file: str | Path) -> Case:
    """Read a case.

    Parameters
    ----------
    name_or_file : str or Path
        A built-in name, such as `neighbours`, or a TOML file of the scenario settings that the case changes.

    Raises
    ------
    ScenarioError
        If the file cannot be read, changes nothing, or has an unknown setting or a bad value.
    """
    is_built_in = str(name_or_file) in BUILT_IN_CASES
    path = _BUILT_IN_FOLDER / f"{name_or_file}.toml" if is_built_in else Path(name_or_file)
    if not path.is_file():
        raise ScenarioError(
            f"no case or file {str(name_or_file)!r}; built in are {', '.join(BUILT_IN_CASES)}"
        )
    settings = read_toml(path)
    changes = {section: settings.pop(section) for section in _SECTIONS if section in settings}
    if others := [key for key, value in settings.items() if isinstance(value, dict) or key == "changes_json"]:
        sections = ", ".join(f"[{section}]" for section in _SECTIONS)
        raise ScenarioError(
            f"{path}: a case is worked at night, so it may change {sections}, and not {others[0]}"
        )
    validated(Scenario, overlay(in_force().model_dump(), changes), path)
    changed = [f"{section}.{key}" for section, keys in changes.items() for key in keys]
    values = [json.dumps(value) for keys in changes.values() for value in keys.values()]
    defaults = {
        "name": name_from_file(path),
        "description": " and ".join(map("{} is {}".format, changed, values))[:500],
        "choice": " and ".join(changed)[:500],
    }
    case = validated(Case, defaults | settings | {"changes_json": json.dumps(changes)}, path)
    if not is_built_in and not changed:
        raise ScenarioError(f"{path}: the case changes no setting")
    if not is_built_in and case.name in BUILT_IN_CASES:
        raise ScenarioError(f"{path}: {case.name!r} is the name of a built-in case; set another `name`")
    return case


@cache
def base_case() -> Case:
    return load_case(BASE)


def led_by(name: str, cases: Sequence[Case]) -> tuple[Case, ...]:
    """The same cases with the one of this name first. The first case leads: it gets the full working."""
    return tuple(sorted(cases, key=lambda case: case.name != name))


def cases_with(files: Sequence[str | Path] = ()) -> tuple[Case, ...]:
    """The built-in cases, `base` first, and then a user's own."""
    if len(BUILT_IN_CASES) + len(files) > MOST_CASES:
        raise ScenarioError(
            f"{len(files)} cases are given, and with the built-in ones the limit is {MOST_CASES}"
        )
    cases: dict[str, Case] = {}
    for name_or_file in (*BUILT_IN_CASES, *files):
        case = load_case(name_or_file)
        if cases.setdefault(case.name, case) != case:
            raise ScenarioError(f"{name_or_file}: another case is already named {case.name!r}")
    return tuple(cases.values())
