"""Puts into words the findings that a comparison of two packages would hide."""

from collections.abc import Sequence
from typing import NamedTuple

from am_study.compare import findings
from am_study.compare.contest import PROPOSED_DAY_OPTION, Contest
from am_study.compare.findings import Balance, DaytimerGains, Reversal
from am_study.compare.scores import Option, Scores
from exhibits.decision.measures import number, people
from exhibits.decision.names import condition, option_names, rule_name
from exhibits.decision.without_radio import REDUCED_RADIUS_PCT
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.wording import WHEN, grouped, sentences

_ALTERNATIVES = ("alt_1", "alt_2")
# "Nearly everyone" leaves out less than this share.
_FEW_SHARE = 0.01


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
    return [each for rule in _ALTERNATIVES if (each := findings.daytimer_gains(scores, rule))]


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


def _reversal(scores: Scores) -> Finding | None:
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
        ],
        steady=option_names(steady, "and") if steady else "",
        cases=len(scores.cases_in("night")),
    )


def _critical_hours(scores: Scores) -> Finding | None:
    found = findings.critical_hours(scores)
    if found is None:
        return None
    lead, rest = _finding(
        "decision.critical_hours",
        is_mostly_the_table=found.is_mostly_the_table,
        baseline_losing=people(found.baseline.losing).text if found.baseline.losing else "",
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


def _as_proposed(scores: Scores, period: str) -> list[Option]:
    """Return each alternative's option in a period. They share one by day."""
    if period == "day":
        return [each for each in scores.options if (each.period, each.name) == (period, PROPOSED_DAY_OPTION)]
    pair = findings.alternatives(scores, period)
    return [pair.first, pair.second] if pair else []


def _counts(scores: Scores, period: str, measure: str) -> list[str]:
    """Format the people in a measure under each alternative. The list is empty if there are none under either."""
    figures = [_figure(scores, option, measure) for option in _as_proposed(scores, period)]
    return figures if any(figures) else []


def _fm(scores: Scores, periods: Sequence[str]) -> Finding | None:
    options = [option for period in periods for option in _as_proposed(scores, period)]
    losing = [option for option in options if scores.figure(option, "people_losing")]
    if not losing or scores.figure(losing[0], "only_service_lost") is None:
        return None
    reduced = [
        row[measure] or 0
        for row in scores.aural_losses
        for measure in ("lose_only_service", "lose_last_skywave")
        if row["fm_radius_pct"] == REDUCED_RADIUS_PCT
        and row["scenario"] in _ALTERNATIVES
        and row["period"] in periods
    ]
    only_lost = {WHEN[period]: _counts(scores, period, "only_service_lost") for period in periods}
    return _finding(
        "decision.fm",
        nearly_all_keep_service=all(
            (scores.figure(each, "only_service_lost") or 0)
            < _FEW_SHARE * (scores.figure(each, "people_losing") or 0)
            for each in losing
        ),
        only_lost={when: counts for when, counts in only_lost.items() if counts},
        none_lost=[when for when, counts in only_lost.items() if not counts],
        last_skywave=_counts(scores, "night", "lose_last_skywave") if "night" in periods else [],
        most_with_reduced_fm=people(max(reduced)).text
        if any(reduced) and scores.night_case == scores.primary_case
        else "",
    )


def _daytime(scores: Scores, brief: bool) -> Finding | None:
    changes = findings.daytime_changes(scores)
    if changes is None:
        return None
    table, class_a = (
        {measure: _figure(scores, option, f"{measure}_gaining") for measure in ("stations", "people")}
        for option in (changes.table, changes.class_a)
    )
    finding = _finding(
        "decision.daytime",
        larger=changes.larger.name if changes.larger else "",
        table=table,
        class_a=class_a,
        is_split=any(each.name != each.measure for each in scores.yardsticks("day")),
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


def main_findings(scores: Scores, period: str | None = None, brief: bool = False) -> list[Finding]:
    """Return the findings for an area, or only those that concern one period.

    `brief` leaves out what a reader can see in the scorecard.
    """
    periods = [period] if period else scores.periods
    found = []
    if "night" in periods:
        found.append(_daytimers(scores, brief))
        if not scores.daytimer_power_only:
            found.append(_reversal(scores))
        if not brief:
            found.append(_size_of_gains(scores))
    if "day" in periods:
        found.append(_daytime(scores, brief))
    if "critical_hours" in periods:
        found.append(_critical_hours(scores))
    found.append(_fm(scores, periods))
    if not period and not brief:
        found.append(_package(scores))
    if "night" in periods and not brief:
        found.append(_presunrise(scores))
    return [finding for finding in found if finding and finding.lead]
