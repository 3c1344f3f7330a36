"""Runs `daytimer try` in each of the published run's cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from am_engine import Case, Scenario, load_case, load_scenario
from am_engine.rules.case import BASE, base_case
from am_engine.rules.register import register_rows
from exhibits.text.cases import Cases, case_title
from exhibits.text.directory import Site
from exhibits.text.run_words import RunWords
from flows.steps.one_station.published import published_cases, published_scenarios
from flows.steps.one_station.what_if import WhatIf
from warehouse.earlier import methods_warning
from warehouse.lookup import find_station
from warehouse.store import Connection, Row

# No scenario's or case's name can hold it.
_JOINER = "/"


@dataclass(frozen=True)
class Trial:
    """One case's rows, and the night answers of each of the run's cases, with its `case_name`.

    The checklist is for the scenario that allows most.
    """

    call_sign: str
    case_words: str
    answers: list[Row]
    night_limits: list[Row]
    day_limits: list[Row]
    night_cases: list[Row]
    cases: Cases
    words: RunWords
    unknown_arrays: list[str]
    warning: str
    notes: list[str]
    checklist: list[Row]


def _in_each_case(cases: Sequence[Case], scenarios: Sequence[Scenario]) -> list[Scenario]:
    return [
        case.applied_to(scenario).model_copy(update={"name": f"{scenario.name}{_JOINER}{case.name}"})
        for scenario in scenarios
        for case in cases
    ]


def trial(
    connection: Connection,
    call_or_id: str,
    what_if: Callable[..., WhatIf],
    scenarios: Sequence[str],
    case: str | None,
    site: Site | None,
) -> Trial:
    """`what_if` holds the change, and lacks only the rules. All cases go in one call, to share its work."""
    station, cases = find_station(connection, call_or_id), published_cases(connection)
    rules = [load_scenario(name) for name in scenarios] or published_scenarios(connection)
    shown = next((each for each in cases if case in (each.name, None)), None) or load_case(case or BASE)
    tried = what_if(scenarios=[*map(shown.applied_to, rules), *_in_each_case(cases, rules)], case=base_case())
    answers, night_limits, day_limits = (
        [row for row in frame.to_dicts() if _JOINER not in row["scenario"]]
        for frame in (tried.answers, tried.night_limits, tried.day_limits)
    )
    night_cases = [
        row | dict(zip(("scenario", "case_name"), row["scenario"].split(_JOINER), strict=True))
        for row in tried.answers.filter(period="night").to_dicts()
        if _JOINER in row["scenario"]
    ]
    at_night = [row for row in answers if row["period"] == "night"]
    most = max(at_night, key=lambda row: row["permitted_w"])["scenario"] if at_night else None
    kindest = [each for each in rules if each.name == most]
    return Trial(
        call_sign=station["call_sign"],
        case_words="the base case" if shown.name == BASE else f'the case "{case_title(shown.name)}"',
        answers=answers,
        night_limits=night_limits,
        day_limits=day_limits,
        night_cases=night_cases,
        cases=Cases(connection),
        # The change is worked by today's engine, whatever made the warehouse.
        words=RunWords.of_a_trial(
            connection, register_rows(), {each.name: each.title or each.name for each in rules}, site
        ),
        unknown_arrays=list(tried.unknown_arrays),
        warning=methods_warning(connection),
        notes=list(tried.notes),
        checklist=what_if(scenarios=kindest, case=shown, checklist=True).checklist.to_dicts()
        if kindest
        else [],
    )
