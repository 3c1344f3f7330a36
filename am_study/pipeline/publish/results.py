"""Gives results their caveats, and checks them against their contracts before they are published."""

import json
from collections.abc import Sequence

import polars as pl

import data_contracts
from am_engine import Case, Scenario
from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import DEFAULT_SCENARIOS, title_of
from am_study.caveat_rules import with_caveat
from am_study.caveats import RunFlags
from data_contracts.catalogue import CASES, SCENARIOS, STUDY_TABLES
from data_contracts.frames import Frames, conform, frame_of


def _settings_in_case(scenario: Scenario, case: Case, is_swept: bool) -> str:
    settings = case.applied_to(scenario).model_dump(mode="json", exclude={"title"})
    # A sweep's own case need not be one of the run's, and a later run needs it to recalculate the sweep.
    if is_swept and case.name not in BUILT_IN_CASES:
        settings["case"] = case.model_dump(mode="json")
    return json.dumps(settings, separators=(",", ":"), ensure_ascii=False)


def scenario_rows(scenarios: Sequence[Scenario], case: Case, sweep: str | None = None) -> pl.DataFrame:
    """The rows of `scenarios`, for a run or for one sweep. The default ones are shown first, then the rest by name."""
    is_swept = sweep is not None
    names = {scenario.name for scenario in scenarios if not is_swept}
    shown = [*(name for name in DEFAULT_SCENARIOS if name in names), *sorted(names - set(DEFAULT_SCENARIOS))]
    return frame_of(
        SCENARIOS,
        [
            s.model_dump()
            | {"scenario": s.name, "is_swept": is_swept, "settings": s.model_dump_json(exclude={"title"})}
            | {"title": title_of(s), "position": None if is_swept else shown.index(s.name) + 1}
            | {
                "case_name": case.name,
                "sweep": sweep,
                "settings_in_case": _settings_in_case(s, case, is_swept),
            }
            for s in scenarios
        ],
    )


def case_rows(cases: Sequence[Case]) -> pl.DataFrame:
    """The rows of `cases`. The first leads."""
    return frame_of(
        CASES,
        [
            c.model_dump() | {"case_name": c.name, "settings": c.changes_json, "leads": c is cases[0]}
            for c in cases
        ],
    )


def validate_results(found: Frames, flags: RunFlags) -> Frames:
    """The result tables among those found, with their caveats. Raises ContractError if one fails its checks."""
    tables = [
        (table, conform(table, with_caveat(found[table.name], flags)))
        for table in STUDY_TABLES
        if table.name in found
    ]
    data_contracts.expectations.require_all(tables)
    return {table.name: frame for table, frame in tables}
