"""Adds caveats to results, and checks them against their contracts before they are published."""

import json
from collections.abc import Sequence

import polars as pl

import data_contracts
from am_engine import Case, Scenario
from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import DEFAULT_SCENARIOS, title_of
from am_study.caveat_rules import with_caveat
from am_study.caveats import RunFlags
from data_contracts.catalog import CASES, SCENARIOS, STUDY_TABLES
from data_contracts.frames import Frames, conform, frame_of


def _settings_in_case(scenario: Scenario, case: Case, is_swept: bool) -> str:
    settings = case.applied_to(scenario).model_dump(mode="json", exclude={"title"})
    # A sweep's own case need not be one of the run's, and a later run needs it to recalculate the sweep.
    if is_swept and case.name not in BUILT_IN_CASES:
        settings["case"] = case.model_dump(mode="json")
    return json.dumps(settings, separators=(",", ":"), ensure_ascii=False)


def scenario_rows(scenarios: Sequence[Scenario], case: Case, sweep: str | None = None) -> pl.DataFrame:
    """Build the rows of `scenarios` for a run or one sweep.

    Default scenarios are positioned first, then the rest by name.
    """
    is_swept = sweep is not None
    names = {scenario.name for scenario in scenarios if not is_swept}
    order = [*(name for name in DEFAULT_SCENARIOS if name in names), *sorted(names - set(DEFAULT_SCENARIOS))]
    rows = [
        {
            **scenario.model_dump(),
            "scenario": scenario.name,
            "is_swept": is_swept,
            "settings": scenario.model_dump_json(exclude={"title"}),
            "title": title_of(scenario),
            "position": None if is_swept else order.index(scenario.name) + 1,
            "case_name": case.name,
            "sweep": sweep,
            "settings_in_case": _settings_in_case(scenario, case, is_swept),
        }
        for scenario in scenarios
    ]
    return frame_of(SCENARIOS, rows)


def case_rows(cases: Sequence[Case]) -> pl.DataFrame:
    """Build the rows of `cases`. The first case is the primary case."""
    rows = [
        case.model_dump() | {"case_name": case.name, "settings": case.changes_json, "leads": case is cases[0]}
        for case in cases
    ]
    return frame_of(CASES, rows)


def validate_results(results: Frames, flags: RunFlags) -> Frames:
    """Add caveats to the result tables and validate them. Raises ContractError if one fails its checks."""
    tables = [
        (table, conform(table, with_caveat(results[table.name], flags)))
        for table in STUDY_TABLES
        if table.name in results
    ]
    data_contracts.expectations.require_all(tables)
    return {table.name: frame for table, frame in tables}
