"""Options: the Commission's independent choices for one period (FCC 18-139 ¶12 and ¶15).

A period's results depend only on that period's settings. A scenario is therefore three options, one for each period,
and two scenarios that agree in a period share its results.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

from am_engine.rules.case import Case
from am_engine.rules.scenario import CURRENT, DAYTIME_SETTINGS, Scenario, load_scenario, overlay, title_of

PERIODS = ("night", "day", "critical_hours")
_NOTICE_NIGHT_RULES = (CURRENT, "fnprm_2015", "alt_1", "alt_2")
_COMMENTERS_NIGHT_RULES = ("burrow", "carl_t_jones", "dutreil_lundin_rackley", "hatfield_dawson")
_CRITICAL_HOURS_RULES = (CURRENT, "alt_1", "alt_2")
# Each daytime option's name and title, by whether it has the Class A change and whether it has the proposed table.
_DAY_OPTIONS = {
    (False, False): (CURRENT, "Today's rules"),
    (True, False): ("class_a_change", "Class A change alone"),
    (False, True): ("table_change", "New overlap table alone"),
    (True, True): ("both_changes", "Class A change and new overlap table"),
}
_DAY_CLAUSES = {
    CURRENT: "today's daytime rules",
    "class_a_change": "the daytime Class A change",
    "table_change": "the new overlap table",
    "both_changes": "both daytime changes",
}
# These Class A settings apply both by day and at night.
_CLASS_A_AT_ALL_HOURS = ("co_channel_ratio", "first_adjacent_ratio", "first_adjacent_contour_mv_m")
_CLASS_A_BY_DAY = tuple(sorted(setting for _, setting in DAYTIME_SETTINGS))


@dataclass(frozen=True)
class Option:
    """One choice of rules for one period. Only the settings of `rules` that apply in that period matter.

    `class_a_rule` names the scenario that the protection of Class A stations comes from. A choice that does not apply
    in the period is None. `proposed_by` is `today`, `notice`, `commenter` or `user`.
    """

    period: str
    name: str
    title: str
    rules: Scenario
    proposed_by: str
    class_a_rule: str
    rss_rollback: bool | None = None
    day_class_a_change: bool | None = None
    day_table_change: bool | None = None


def _night_settings(scenario: Scenario) -> dict[str, Any]:
    sections = scenario.model_dump(
        mode="json", include={"rss", "twilight", "interferers", "foreign", "power"}
    )
    return sections | {"class_a": scenario.class_a.model_dump(mode="json", exclude=set(_CLASS_A_BY_DAY))}


def _daylight_settings(scenario: Scenario, period: str) -> dict[str, Any]:
    included: dict[str, Any] = {
        "class_a": {*_CLASS_A_BY_DAY, *_CLASS_A_AT_ALL_HOURS},
        "day": True,
        "interferers": True,
        "foreign": {"co_channel_ratio"},
        "power": {"narba_note"},
    }
    if period == "critical_hours":
        included["critical_hours"] = True
    return scenario.model_dump(mode="json", include=included)


def settings_key(scenario: Scenario, period: str, primary_case: Case) -> str:
    """Return a text that is equal for two scenarios only if they have the same results in a period."""
    if period == "night":
        return json.dumps(_night_settings(scenario), sort_keys=True)
    # Whether a case applies to a scenario can depend on the scenario's nighttime settings.
    in_case = primary_case.applied_to(scenario)
    return json.dumps([_daylight_settings(rules, period) for rules in (scenario, in_case)], sort_keys=True)


def _todays_rules_with(changes: dict[str, Any]) -> Scenario:
    return Scenario.model_validate(overlay(load_scenario(CURRENT).model_dump(), changes))


def _night_options() -> Iterator[Option]:
    rollback = load_scenario("fnprm_2015").rss.model_dump()
    for name, has_rollback in product((*_NOTICE_NIGHT_RULES, *_COMMENTERS_NIGHT_RULES), (False, True)):
        scenario = load_scenario(name)
        changes = scenario.model_dump(include={"class_a", "twilight"})
        if has_rollback:
            changes["rss"] = rollback
        if name == CURRENT:
            option, title = (
                ("rollback_only", "RSS rollback alone") if has_rollback else (CURRENT, scenario.title)
            )
        elif has_rollback:
            option, title = f"{name}_with_rollback", f"{scenario.title}, with the RSS rollback"
        else:
            option, title = f"{name}_without_rollback", f"{scenario.title}, without the RSS rollback"
        proposed_by = "commenter" if name in _COMMENTERS_NIGHT_RULES else _proposer(option)
        yield Option("night", option, title, _todays_rules_with(changes), proposed_by, name, has_rollback)


def _proposer(option_name: str) -> str:
    return "today" if option_name == CURRENT else "notice"


def _day_options() -> Iterator[Option]:
    proposed = load_scenario("alt_1")
    for (has_class_a_change, has_table), (name, title) in _DAY_OPTIONS.items():
        changes: dict[str, Any] = {"class_a": {}}
        if has_class_a_change:
            changes["class_a"]["day_contour_mv_m"] = proposed.class_a.day_contour_mv_m
        if has_table:
            # The table in Appendix A has a first-adjacent ratio of 0 dB for every class, including Class A.
            changes["class_a"]["first_adjacent_ratio"] = proposed.class_a.first_adjacent_ratio
            changes["day"] = proposed.day.model_dump()
        rules = _todays_rules_with(changes)
        class_a_rule = proposed.name if has_class_a_change else CURRENT
        yield Option(
            "day", name, title, rules, _proposer(name), class_a_rule, None, has_class_a_change, has_table
        )


def _critical_hours_options() -> Iterator[Option]:
    for name, day in product(_CRITICAL_HOURS_RULES, _day_options()):
        scenario = load_scenario(name)
        if name == day.name == CURRENT:
            option, title = CURRENT, scenario.title
        else:
            option = f"{name}_with_{'current_day' if day.name == CURRENT else day.name}"
            rule_title = "Today's protection" if name == CURRENT else scenario.title
            title = f"{rule_title}, with {_DAY_CLAUSES[day.name]}"
        yield Option(
            period="critical_hours",
            name=option,
            title=title,
            rules=day.rules.model_copy(update={"critical_hours": scenario.critical_hours}),
            proposed_by=_proposer(option),
            class_a_rule=name,
            day_class_a_change=day.day_class_a_change,
            day_table_change=day.day_table_change,
        )


@cache
def built_in_options(period: str) -> tuple[Option, ...]:
    """Return a period's options, beginning with today's rules."""
    generators = {"night": _night_options, "day": _day_options, "critical_hours": _critical_hours_options}
    return tuple(generators[period]())


def user_option_name(scenario_name: str) -> str:
    """Return the name of the option that a scenario has in any period in which it matches no built-in option."""
    return f"scenario_{scenario_name}"


def option_of(scenario: Scenario, period: str, primary_case: Case) -> Option:
    """Return the built-in option that a scenario amounts to in a period, or else a new option of its own."""
    key = settings_key(scenario, period, primary_case)
    matches = [
        option
        for option in built_in_options(period)
        if settings_key(option.rules, period, primary_case) == key
    ]
    if matches:
        # Some commenters proposed the same rules as the notice.
        return next((option for option in matches if option.class_a_rule == scenario.name), matches[0])
    name = user_option_name(scenario.name)
    return Option(period, name, title_of(scenario), scenario, "user", scenario.name)
