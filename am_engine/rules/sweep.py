"""A sweep file: a scenario with a grid of settings, each combination of which is a scenario of its own."""

import math
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from am_engine.rules.scenario import CURRENT, Scenario, load_scenario, overlay
from am_engine.rules.toml_file import ScenarioError, name_from_file, read_toml, validated

MOST_SCENARIOS = 500


class SweepFile(NamedTuple):
    name: str
    scenarios: list[Scenario]


def _axes(grid: object, path: Path) -> dict[tuple[str, str], list[Any]]:
    if not isinstance(grid, dict) or not grid:
        raise ScenarioError(
            f"{path}: needs a [grid] of lists, such as class_a.night_contour_mv_m = [0.5, 1, 2]"
        )
    # A quoted "section.setting" means the same as TOML's own nesting.
    flat = {
        f"{key}.{name}".rstrip("."): v
        for key, part in grid.items()
        for name, v in (part if isinstance(part, dict) else {"": part}).items()
    }
    axes = {}
    for key, values in flat.items():
        section, _, setting = key.partition(".")
        if not setting or not isinstance(values, list) or not values:
            raise ScenarioError(
                f"{path}: grid.{key} must name a section and a setting, and give a list of values"
            )
        axes[section, setting] = values
    return axes


def load_sweep(path: Path) -> SweepFile:
    """The scenarios, named `NAME_1` and on; each one's description gives its point of the grid."""
    settings = read_toml(path)
    axes, name = _axes(settings.pop("grid", None), path), settings.pop("name", name_from_file(path))
    if (count := math.prod(map(len, axes.values()))) > MOST_SCENARIOS:
        shown = f"{count:,}" if count < 10**12 else "over a trillion"
        raise ScenarioError(f"{path}: the grid has {shown} scenarios, over the limit of {MOST_SCENARIOS}")
    base = overlay(load_scenario(str(settings.pop("extends", CURRENT)), path.parent).model_dump(), settings)
    scenarios = []
    for number, values in enumerate(product(*axes.values()), 1):
        point, chosen = dict(zip(axes, values, strict=True)), base
        for (section, setting), value in point.items():
            chosen = overlay(chosen, {section: {setting: value}})
        description = ", ".join(
            f"{section}.{setting} = {value}" for (section, setting), value in point.items()
        )
        identity = {
            "name": f"{name}_{number:0{len(str(count))}}",
            "title": "",
            "description": description,
            "citation": f"sweep {name}",
        }
        scenarios.append(validated(Scenario, chosen | identity, path))
    return SweepFile(str(name), scenarios)
