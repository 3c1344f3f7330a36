"""Puts into words the findings that a comparison of two packages would hide."""

from typing import NamedTuple

from am_study.compare import findings
from am_study.compare.contest import Contest
from am_study.compare.findings import DaytimerGains
from am_study.compare.scores import Option, Scores
from exhibits.decision.measures import number
from exhibits.decision.names import rule_name
from exhibits.text.paragraphs import paragraphs
from exhibits.text.wording import sentences


class Finding(NamedTuple):
    """A finding's first sentence, which documents set in bold, and the rest."""

    lead: str
    rest: str


def _finding(template: str, **facts: object) -> Finding:
    lead, *rest = paragraphs(template, **facts) or [""]
    return Finding(lead, sentences(*rest))


def _figure(scores: Scores, option: Option, measure: str) -> str:
    """Format a figure as its table does. It is empty if the figure is unknown or zero."""
    contest = Contest(scores, option.period)
    yardstick = next((each for each in contest.yardsticks if each.measure == measure), None)
    return number(contest, option, yardstick) if yardstick and scores.value(option, yardstick) else ""


def _named(gains: list[DaytimerGains], *counts: str) -> list[tuple[str, DaytimerGains]]:
    """Pair each alternative's gains with its name, or give them once if both have the same `counts`."""
    if len(gains) == 2 and all(getattr(gains[0], name) == getattr(gains[1], name) for name in counts):
        return [("either alternative", gains[0])]
    return [(rule_name(each.option), each) for each in gains]


def _daytimers(scores: Scores) -> list[Finding]:
    gains = [each for rule in ("alt_1", "alt_2") if (each := findings.daytimer_gains(scores, rule))]
    if not gains:
        return []
    return [
        _finding(
            "decision.rollback",
            alternatives=_named(gains, "gaining", "needing_rollback"),
            earlier=findings.daytimer_gains(scores, "fnprm_2015"),
        ),
        _finding(
            "decision.size_of_gains",
            alternatives=_named(gains, "gaining", "allowed_1_w_today"),
            reaching=_named(gains, "reaching_community") if gains[0].reaching_community is not None else [],
            unknown=max(each.community_unknown or 0 for each in gains),
        ),
    ]


def _daytime(scores: Scores) -> list[Finding]:
    changes = findings.daytime_changes(scores)
    if changes is None:
        return []
    table, class_a = (
        {measure: _figure(scores, option, f"{measure}_gaining") for measure in ("stations", "people")}
        for option in (changes.table, changes.class_a)
    )
    larger = changes.larger.name if changes.larger else ""
    is_split = any(each.name != each.measure for each in scores.yardsticks("day"))
    return [
        _finding(
            "decision.daytime",
            larger=larger,
            table=table,
            class_a=class_a,
            is_split=is_split,
            is_state=bool(scores.selection.state),
        )
    ]


def _package(scores: Scores) -> list[Finding]:
    night, critical = (findings.alternatives(scores, period) for period in ("night", "critical_hours"))
    if night is None or critical is None or not (night.milder or critical.milder):
        return []
    night_facts, critical_facts = (
        {
            "milder": rule_name(pair.milder) if pair.milder else "",
            "first": _figure(scores, pair.first, "people_losing"),
            "second": _figure(scores, pair.second, "people_losing"),
        }
        for pair in (night, critical)
    )
    return [_finding("decision.package", night=night_facts, critical=critical_facts)]


def _presunrise(scores: Scores) -> list[Finding]:
    option = findings.presunrise_cuts(scores)
    if option is None:
        return []
    cut, raised = (int(scores.figure(option, f"presunrise_stations_{way}") or 0) for way in ("cut", "raised"))
    return [_finding("decision.presunrise", rule=rule_name(option), cut=cut, raised=raised)]


def main_findings(scores: Scores, period: str | None = None) -> list[Finding]:
    """Return the findings for an area, or only those that concern one period."""
    by_periods = (
        (("night",), _daytimers),
        (("night",), _presunrise),
        (("day",), _daytime),
        (("night", "critical_hours"), _package),
    )
    found = (find(scores) for periods, find in by_periods if period is None or period in periods)
    return [finding for group in found for finding in group if finding.lead]
