"""Cases: named sets of assumptions that are applied to every scenario, to show how much a result depends on them."""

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
    current_rules,
    has_own_baseline,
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
MAX_CASES = 32
# Cases are calculated only for nighttime, which only these sections affect.
_SECTIONS = ("class_a", "rss", "interferers", "foreign", "power")


class Case(Settings):
    """A named set of assumptions that is applied to every scenario.

    `description` completes the clause "if ...", and `choice` names the assumption that the case varies.
    `changes_json` has the settings that it changes. With `proposals_only`, the case does not apply to a scenario
    that has today's nighttime rules. With `only_where_changed`, it changes only the settings that the scenario
    itself changes.
    """

    name: Annotated[str, Field(pattern=NAME_PATTERN)]
    description: Annotated[str, Field(max_length=500)]
    choice: Annotated[str, Field(max_length=500)]
    proposals_only: Switch = False
    changes_json: str = "{}"
    only_where_changed: Switch = False

    def applied_to(self, scenario: Scenario) -> Scenario:
        """Return the scenario with this case's changes. The scenario keeps its name, which does not affect the result."""
        return _apply_case(scenario, self)

    def own_baseline(self, scenario: Scenario) -> Scenario | None:
        """Return the scenario's baseline in this case, or None if its baseline is simply `current`.

        A scenario needs a custom baseline if it changes which interferers count.
        """
        return self.applied_to(baseline_of(scenario)) if has_own_baseline(scenario) else None


def _proposed_settings(scenario: Scenario) -> set[tuple[str, str]]:
    """Return the section and key of each setting in which a scenario differs from today's nighttime rules."""
    settings = scenario.model_dump()
    baseline = baseline_of(scenario).model_dump()
    return {
        (section, key)
        for section in _SECTIONS
        for key, value in settings[section].items()
        if value != baseline[section][key] and (section, key) not in DAYTIME_SETTINGS
    }


@cache
def _apply_case(scenario: Scenario, case: Case) -> Scenario:
    proposed = _proposed_settings(scenario)
    if case.changes_json == "{}" or (case.proposals_only and not proposed):
        return scenario
    changes = json.loads(case.changes_json)
    if case.only_where_changed:
        for section, settings in changes.items():
            changes[section] = {key: value for key, value in settings.items() if (section, key) in proposed}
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
            f"no case or file {str(name_or_file)!r}; the built-in cases are {', '.join(BUILT_IN_CASES)}"
        )
    settings = read_toml(path)
    changes = {section: settings.pop(section) for section in _SECTIONS if section in settings}
    unsupported_keys = [
        key for key, value in settings.items() if isinstance(value, dict) or key == "changes_json"
    ]
    if unsupported_keys:
        sections = ", ".join(f"[{section}]" for section in _SECTIONS)
        raise ScenarioError(
            f"{path}: a case applies only at night, so it may change {sections}, and not {unsupported_keys[0]}"
        )
    validated(Scenario, overlay(current_rules().model_dump(), changes), path)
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


def with_primary_first(name: str, cases: Sequence[Case]) -> tuple[Case, ...]:
    """Return the cases with the named one first. The first is the primary case, which gets the detail tables."""
    return tuple(sorted(cases, key=lambda case: case.name != name))


def cases_with(files: Sequence[str | Path] = ()) -> tuple[Case, ...]:
    """Return the built-in cases, starting with `base`, followed by the cases in `files`."""
    if len(BUILT_IN_CASES) + len(files) > MAX_CASES:
        raise ScenarioError(
            f"{len(files)} cases were specified, but the limit is {MAX_CASES}, including the built-in cases"
        )
    cases: dict[str, Case] = {}
    for name_or_file in (*BUILT_IN_CASES, *files):
        case = load_case(name_or_file)
        if cases.setdefault(case.name, case) != case:
            raise ScenarioError(f"{name_or_file}: another case is already named {case.name!r}")
    return tuple(cases.values())
