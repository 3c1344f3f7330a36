"""Runs `daytimer try` in each of the published run's cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from am_engine import Scenario, load_scenario
from exhibits.text.cases import BASE, Cases
from flows.steps.one_station.published import published_cases, published_scenarios
from flows.steps.one_station.what_if import WhatIf
from warehouse.earlier import methods_warning
from warehouse.lookup import find_station
from warehouse.store import Connection, Row

# No scenario's or case's name can hold it.
_JOINER = "/"


@dataclass(frozen=True)
class Trial:
    """The base case's rows, and the night answers of every case, each with its `case_name`."""

    call_sign: str
    answers: list[Row]
    night_limits: list[Row]
    day_limits: list[Row]
    night_cases: list[Row]
    cases: Cases
    unknown_arrays: list[str]
    notes: list[str]


def _in_each_case(connection: Connection, scenarios: Sequence[Scenario]) -> list[Scenario]:
    return [
        case.applied_to(scenario).model_copy(update={"name": f"{scenario.name}{_JOINER}{case.name}"})
        for scenario in scenarios
        for case in published_cases(connection)[1:]
    ]


def trial(
    connection: Connection,
    call_or_id: str,
    what_if: Callable[..., WhatIf],
    scenarios: Sequence[str],
) -> Trial:
    """`what_if` holds the change, and lacks only the scenarios. All cases go in one call, to share its work."""
    station = find_station(connection, call_or_id)
    rules = [load_scenario(name) for name in scenarios] or published_scenarios(connection)
    tried = what_if(scenarios=[*rules, *_in_each_case(connection, rules)])
    answers, night_limits, day_limits = (
        [row for row in frame.to_dicts() if _JOINER not in row["scenario"]]
        for frame in (tried.answers, tried.night_limits, tried.day_limits)
    )
    night_cases = []
    for row in tried.answers.filter(period="night").to_dicts():
        scenario, _, case = row["scenario"].partition(_JOINER)
        night_cases.append(row | {"scenario": scenario, "case_name": case or BASE})
    return Trial(
        call_sign=station["call_sign"],
        answers=answers,
        night_limits=night_limits,
        day_limits=day_limits,
        night_cases=night_cases,
        cases=Cases(connection),
        unknown_arrays=list(tried.unknown_arrays),
        notes=[methods_warning(connection), *tried.notes],
    )
