"""Fits a sweep's scenarios and results in beside the published run's."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from am_engine import Scenario, ScenarioError
from data_contracts.frames import Frames


def scenarios_replaced(
    swept: Sequence[Scenario], citations: Mapping[str, str], sweep_file: Path
) -> list[str]:
    """The stored scenarios of an earlier sweep of the same name. No other scenario's name may be reused."""
    replaced = [name for name, citation in citations.items() if citation == swept[0].citation]
    if taken := (set(citations) - set(replaced)) & {scenario.name for scenario in swept}:
        raise ScenarioError(
            f"{sweep_file}: the warehouse already has a scenario {min(taken)}; set another `name`"
        )
    return replaced


def without_current(tables: Frames) -> Frames:
    """The rows that belong to a scenario other than `current`."""
    return {
        name: frame.filter(pl.col("scenario") != "current")
        for name, frame in tables.items()
        if "scenario" in frame.columns
    }
