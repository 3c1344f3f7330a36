"""Puts into words the findings that a comparison of two packages would hide."""

from typing import NamedTuple

from am_study.compare import findings
from am_study.compare.contest import Contest
from am_study.compare.findings import Balance, DaytimerGains, Reversal
from am_study.compare.scores import Option, Scores
from am_study.run.records import Row
from exhibits.decision import losses
from exhibits.decision.measures import number, people
from exhibits.decision.names import option_names, rule_name
from exhibits.text.cases import condition
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.wording import grouped, sentences

# Another case's net gain is mentioned if it is at least this many times the primary case's.
_MUCH_LARGER = 1.5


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
    yardstick = contest.yardstick(measure)
    return number(contest, option, yardstick) if yardstick and scores.value(option, yardstick) else ""


def _named(gains: list[DaytimerGains], *counts: str) -> list[tuple[str, DaytimerGains]]:
    """Pair each alternative's gains with its name, or give them once if both have the same `counts`."""
    if len(gains) == 2 and all(getattr(gains[0], name) == getattr(gains[1], name) for name in counts):
        return [("either alternative", gains[0])]
    return [(rule_name(each.option), each) for each in gains]


def _daytimer_gains(scores: Scores) -> list[DaytimerGains]:
    return [each for rule in losses.ALTERNATIVES if (each := findings.daytimer_gains(scores, rule))]


def _daytimers(scores: Scores, brief: bool) -> Finding | None:
    if not (gains := _daytimer_gains(scores)):
        return None
    return _finding(
        "decision.rollback",
        alternatives=_named(gains, "gaining", "needing_rollback"),
        earlier=None if brief else findings.daytimer_gains(scores, "fnprm_2015"),
    )


def _size_of_gains(scores: Scores) -> Finding | None:
    if not (gains := _daytimer_gains(scores)):
        return None
    return _finding(
        "decision.size_of_gains",
        alternatives=_named(gains, "gaining", "allowed_1_w_today"),
        reaching=_named(gains, "reaching_community") if gains[0].reaching_community is not None else [],
        unknown=max(each.community_unknown or 0 for each in gains),
    )


def _net(balance: Balance) -> str:
    return f"net {'gain' if balance.net > 0 else 'loss'} of {people(abs(balance.net)).text}"


def _reversal_facts(scores: Scores, reversal: Reversal) -> dict[str, str]:
    return {
        "condition": condition(scores.run, reversal.case),
        "option": option_names([reversal.option]),
        "before": _net(reversal.primary),
        "after": _net(reversal.reversed),
        "gaining": people(reversal.reversed.gaining).text,
        "losing": people(reversal.reversed.losing).text,
    }


def reversal_in_words(scores: Scores, option: Option) -> str:
    """State the case that most reverses one option's net result. It is empty if none does."""
    found = findings.reversals(scores, [option]) if option.period == "night" else []
    return sentence("decision.option_reversal", **_reversal_facts(scores, found[0])) if found else ""


def _best_case(scores: Scores, reversal: Reversal) -> dict[str, str] | None:
    """Return the case with the largest net gain, so that a reversal is not the only extreme that is stated."""

    def net(case: str) -> float:
        gaining, losing = (
            scores.in_case(case).figure(reversal.option, name) or 0
            for name in ("people_gaining", "people_losing")
        )
        return gaining - losing

    case = max(scores.cases_in("night"), key=net)
    if not 0 < reversal.primary.net < net(case) / _MUCH_LARGER:
        return None
    return {"condition": condition(scores.run, case), "net": people(net(case)).text}


def _reversal(scores: Scores, brief: bool) -> Finding | None:
    """State the largest reversal of a net result, the other alternative's in that case, and any in other cases."""
    proposals = Contest(scores, "night").proposals
    found = findings.reversals(scores, proposals)
    if not found:
        return None
    largest = found[0]
    by_case = grouped(found, lambda each: (each.case, each.reversed.net > 0))
    of_other_rules = [
        each
        for each in by_case.pop((largest.case, largest.reversed.net > 0))
        if each.option.class_a_rule != largest.option.class_a_rule
    ]
    reversed_options = {each.option for each in found}
    steady = [option for option in proposals if option not in reversed_options]
    return _finding(
        "decision.reversal",
        largest=_reversal_facts(scores, largest),
        second=_reversal_facts(scores, of_other_rules[0]) if of_other_rules else None,
        other_cases=[
            (condition(scores.run, case), option_names([each.option for each in group], "and"), is_gain)
            for (case, is_gain), group in by_case.items()
            if not brief
        ],
        best=None if brief else _best_case(scores, largest),
        reversing=option_names([option for option in proposals if option in reversed_options], "and"),
        steady=option_names(steady, "and") if steady else "",
        cases=len(scores.cases_in("night")),
    )


def _critical_hours(scores: Scores, brief: bool) -> Finding | None:
    found = findings.critical_hours(scores)
    if found is None:
        return None
    lead, rest = _finding(
        "decision.critical_hours",
        is_mostly_the_table=found.is_mostly_the_table,
        baseline_gaining=people(found.baseline.gaining).text if found.baseline.gaining else "",
        baseline_losing=people(found.baseline.losing).text if found.baseline.losing and not brief else "",
        without_table=[
            {
                "rule": rule_name(each.option),
                "gaining": people(each.gaining).text if each.gaining else "",
                "losing": people(each.losing).text if each.losing else "",
                "net": each.net,
                "is_about_even": each.is_about_even,
            }
            for each in found.without_table
        ],
    )
    return Finding(lead, sentences(rest, sentence("decision.varies_with_the_hour")))


def _loss(template: str, facts: Row, brief: bool = False) -> Finding | None:
    return _finding(template, brief=brief, **facts) if facts else None


def _day_option(scores: Scores, option: Option, is_split: bool) -> dict[str, object]:
    return {
        "stations": _figure(scores, option, "stations_gaining"),
        "single_towers": int(scores.figure(option, "single_tower_stations_gaining") or 0) if is_split else 0,
        "gaining": _figure(scores, option, "people_gaining"),
        "losing": _figure(scores, option, "people_losing"),
    }


def _daytime(scores: Scores, brief: bool) -> Finding | None:
    changes = findings.daytime_changes(scores)
    if changes is None:
        return None
    is_split = any(each.name != each.measure for each in scores.yardsticks("day"))
    finding = _finding(
        "decision.daytime",
        larger=changes.larger.name if changes.larger else "",
        table=_day_option(scores, changes.table, is_split),
        class_a=_day_option(scores, changes.class_a, is_split),
        is_state=bool(scores.selection.state),
    )
    return Finding(finding.lead, "") if brief else finding


def _package(scores: Scores) -> Finding | None:
    night, critical = (findings.alternatives(scores, period) for period in ("night", "critical_hours"))
    if night is None or critical is None or not (night.milder or critical.milder):
        return None
    return _finding(
        "decision.package",
        night=rule_name(night.milder) if night.milder else "",
        critical=rule_name(critical.milder) if critical.milder else "",
        gains_less=all(
            (scores.figure(pair.milder, "people_gaining") or 0)
            < max(scores.figure(each, "people_gaining") or 0 for each in (pair.first, pair.second))
            for pair in (night, critical)
            if pair.milder
        ),
    )


def _presunrise(scores: Scores) -> Finding | None:
    option = findings.presunrise_cuts(scores)
    if option is None:
        return None
    cut, raised = (int(scores.figure(option, f"presunrise_stations_{way}") or 0) for way in ("cut", "raised"))
    return _finding("decision.presunrise", rule=rule_name(option), cut=cut, raised=raised)


def lesser_findings(scores: Scores) -> list[Finding]:
    """Return the main findings that a filing leaves out of its summary, and states beside its tables."""
    return [finding for finding in (_size_of_gains(scores), _presunrise(scores)) if finding and finding.lead]


def main_findings(
    scores: Scores, period: str | None = None, brief: bool = False, with_night_losses: bool = False
) -> list[Finding]:
    """Return the findings for an area, or only those that concern one period.

    `brief` leaves out what a reader can see in the scorecard. `with_night_losses` repeats the scorecard's main
    nighttime losses, for a summary that is read without it.
    """
    periods = [period] if period else scores.periods
    found = []
    if "night" in periods:
        found.append(_daytimers(scores, brief))
        if not brief:
            found.append(_size_of_gains(scores))
        if with_night_losses:
            found.append(_loss("decision.night", losses.primary_service(scores)))
        if not scores.daytimer_power_only:
            found.append(_reversal(scores, brief))
        if with_night_losses:
            found.append(_loss("decision.skywave", losses.skywave(scores)))
            found.append(_loss("decision.alerts", losses.alerts(scores)))
    if "day" in periods:
        found.append(_daytime(scores, brief))
    if "critical_hours" in periods:
        found.append(_critical_hours(scores, brief))
    found.append(_loss("decision.fm", losses.only_service(scores, periods), brief))
    if not period and not brief:
        found.append(_package(scores))
    if "night" in periods and not brief:
        found.append(_presunrise(scores))
    return [finding for finding in found if finding and finding.lead]
