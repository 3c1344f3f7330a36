"""Sweep files. A sweep is a scenario with a grid of settings, and each combination becomes a separate scenario."""

import math
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from am_engine.rules.scenario import CURRENT, Scenario, load_scenario, overlay
from am_engine.rules.toml_file import ScenarioError, name_from_file, read_toml, validated

MAX_SCENARIOS = 500


class SweepFile(NamedTuple):
    name: str
    scenarios: list[Scenario]


def _axes(grid: object, path: Path) -> dict[tuple[str, str], list[Any]]:
    if not isinstance(grid, dict) or not grid:
        raise ScenarioError(
            f"{path}: needs a [grid] of lists, such as class_a.night_contour_mv_m = [0.5, 1, 2]"
        )
    # A quoted "section.setting" means the same as TOML's own nesting.
    flat = {}
    for key, entry in grid.items():
        nested = entry if isinstance(entry, dict) else {"": entry}
        for name, values in nested.items():
            flat[f"{key}.{name}".rstrip(".")] = values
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
    """Read a sweep file. The scenarios are named `NAME_1`, `NAME_2` and so on, and each description lists its settings."""
    settings = read_toml(path)
    axes = _axes(settings.pop("grid", None), path)
    name = settings.pop("name", name_from_file(path))
    count = math.prod(map(len, axes.values()))
    if count > MAX_SCENARIOS:
        count_text = f"{count:,}" if count < 10**12 else "over a trillion"
        raise ScenarioError(f"{path}: the grid has {count_text} scenarios, over the limit of {MAX_SCENARIOS}")
    base = overlay(load_scenario(str(settings.pop("extends", CURRENT)), path.parent).model_dump(), settings)
    scenarios = []
    for number, values in enumerate(product(*axes.values()), 1):
        point = dict(zip(axes, values, strict=True))
        point_settings = base
        for (section, setting), value in point.items():
            point_settings = overlay(point_settings, {section: {setting: value}})
        description = ", ".join(
            f"{section}.{setting} = {value}" for (section, setting), value in point.items()
        )
        identity = {
            "name": f"{name}_{number:0{len(str(count))}}",
            "title": "",
            "description": description,
            "citation": f"sweep {name}",
        }
        scenarios.append(validated(Scenario, point_settings | identity, path))
    return SweepFile(str(name), scenarios)
