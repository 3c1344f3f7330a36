"""Runs `daytimer try` in each of the published run's cases."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from am_engine import Case, Scenario, load_case
from am_engine.rules.case import BASE, base_case
from am_engine.rules.register import register_rows
from am_study.one_station.what_if import WhatIf
from am_study.run.published import find_scenario, published_cases, published_scenarios
from am_study.run.stations import find_station
from exhibits.design.checklist import fails
from exhibits.text.cases import Cases, case_title
from exhibits.text.directory import Site
from exhibits.text.run_words import RunWords
from exhibits.text.wording import grouped
from warehouse.earlier import methods_warning
from warehouse.store import Connection, Row

# No scenario's or case's name can hold it.
_JOINER = "/"


@dataclass(frozen=True)
class Trial:
    """One case's rows, and the night answers of each of the run's cases, with its `case_name`.

    `checklist` is for the most favorable scenario, and `failing_scenarios` names all whose checklists fail.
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
    failing_scenarios: set[str]


def _in_each_case(cases: Sequence[Case], scenarios: Sequence[Scenario]) -> list[Scenario]:
    return [
        case.applied_to(scenario).model_copy(update={"name": f"{scenario.name}{_JOINER}{case.name}"})
        for scenario in scenarios
        for case in cases
    ]


def _most_favorable(checklists: Mapping[str, list[Row]], answers: Sequence[Row]) -> list[Row]:
    """A checklist that does not fail, if there is one. Among equals, that of the scenario that allows most."""
    permitted_w = {(row["scenario"], row["period"]): row["permitted_w"] for row in answers}

    def merit(scenario: str) -> tuple[bool, float, float]:
        first = checklists[scenario][0]
        night_w = permitted_w.get((scenario, "night"), 0.0) if first["power_w"] else 0.0
        day_w = permitted_w[scenario, "day"] if first["day_power_w"] else 0.0
        return not fails(checklists[scenario]), night_w, day_w

    return checklists[max(checklists, key=merit)] if checklists else []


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
    rules = [find_scenario(connection, name) for name in scenarios] or published_scenarios(connection)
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
    lines = what_if(scenarios=rules, case=shown, checklist=True).checklist.to_dicts()
    checklists = grouped(lines, lambda line: line["scenario"])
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
        checklist=_most_favorable(checklists, answers),
        failing_scenarios={scenario for scenario, checklist in checklists.items() if fails(checklist)},
    )
