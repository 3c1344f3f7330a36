"""Selects the parts of the method that an engineering statement's figures use."""

from exhibits.engineering.subject import Subject
from exhibits.text.method import MethodScope, rules_behind_gains

_RULES_OF_CHECKS = {"blanketing": "blanketing", "narba": "narba_note"}


def _night_rules(subject: Subject) -> set[str]:
    """Return the rules of every nighttime limit in the statement or its workbook."""
    study = subject.study
    rules = {limit.rule for limit in study.support.by_case.values()}
    for night in filter(None, (study.night, *study.support.other_scenarios)):
        rules |= {night.limit.rule, *(protection.rule for protection in night.protections)}
    if study.application:
        checks = {finding.check for finding in study.application.checklist.findings}
        rules |= {rule for check, rule in _RULES_OF_CHECKS.items() if check in checks}
    return rules


def method_scope(subject: Subject) -> MethodScope:
    rules = frozenset(_night_rules(subject))
    if subject.design:
        return MethodScope(
            frozenset(),
            rules,
            class_a_service=False,
            others_as_licensed=True,
            has_own_measurements=subject.design.result.has_measurements,
        )
    rules |= rules_behind_gains(subject.run, subject.station.frequency_khz)
    rules |= {row["rule"] for row in subject.scenario_rows("day_limits")}
    critical_hours = subject.change("critical_hours")
    is_used = {
        "critical_hours": critical_hours and critical_hours.binding_rule,
        "twilight": subject.scenario_rows("twilight_power", "usable_w IS NOT NULL"),
        "listening": subject.scenario_rows("answers.alert_reach"),
    }
    return MethodScope(frozenset(topic for topic in is_used if is_used[topic]), rules, class_a_service=False)
