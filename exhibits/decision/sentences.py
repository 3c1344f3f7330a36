"""The sentences that go with a contest: its leaders, its best option for a filer, and what its table leaves out."""

from collections.abc import Iterable, Sequence

from am_study.compare.contest import Contest, Standing, differ, outside_leaders
from am_study.compare.scores import MAX_SINGLE_TOWER_SHARE, Scores
from am_study.compare.verdict import verdict_of
from am_study.compare.yardsticks import Antennas, Need, Subject, Yardstick
from am_study.wording import listed
from exhibits.decision.measures import amount, no_change, noun, number, topic
from exhibits.decision.names import option_names, rule_name
from exhibits.decision.tables import when
from exhibits.text.cases import case_title, short_clause
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.spread import BASE
from exhibits.text.wording import grouped, percent, sentences

# The summary of a contest uses the first of these that changes.
_MAIN_GAINS = {
    "people_gaining": "people gain primary service",
    "stations_gaining": "stations gain power",
    "daytimers_to_50_w": "daytimers rise to 50 W or more",
    "daytimers_gaining": "daytimers gain power",
}
_MOST_REASONS = 3
_MOST_CALL_SIGNS = 4


def _assumptions(contest: Contest, cases: Iterable[str]) -> list[str]:
    """Return the assumptions in which some cases differ from the one shown, each as a phrase to follow "depends"."""
    names = set(cases)
    if BASE in names:
        names = {contest.case}
    return list(
        dict.fromkeys(
            "on " + short_clause(case.choice, f'the case "{case_title(case.name)}"')
            for case in contest.scores.run.cases
            if case.name in names
        )
    )


def _leader_facts(contest: Contest, standing: Standing | None) -> dict[str, object] | None:
    if standing is None:
        return None
    return {
        "measure": standing.yardstick.measure,
        "what": _MAIN_GAINS.get(standing.yardstick.measure, ""),
        "under": option_names(standing.leaders),
        "all_tie": standing.lead is None,
        "is_zero": not standing.value,
        "figure": number(contest, standing.leaders[0], standing.yardstick),
    }


def leaders_in_words(contest: Contest) -> str:
    """Name the options that lead on the main gain and the main loss."""
    gain = next(filter(None, map(contest.standing, _MAIN_GAINS)), None)
    return sentence(
        "decision.leaders",
        when=when(contest),
        changes=bool(contest.changed),
        gain=_leader_facts(contest, gain),
        loss=_leader_facts(contest, contest.standing("people_losing")),
    )


def cases_in_words(contest: Contest) -> str:
    """Say on which yardsticks the leader depends on the case. It is empty for a period that has only one."""
    tested = [standing for standing in contest.standings.values() if standing.beaten_in is not None]
    unsettled = [standing for standing in tested if standing.beaten_in]
    if not tested:
        return ""
    return sentence(
        "decision.cases",
        cases=len(contest.scores.cases_in(contest.period)),
        tested=len(tested),
        unsettled=[noun(contest, standing.yardstick) for standing in unsettled],
        assumptions=_assumptions(contest, (case for each in unsettled for case in each.beaten_in or ())),
    )


def _unchanged(contest: Contest) -> str:
    """State the rows that a table leaves out because no option changes them."""
    changed = {each.measure for each in contest.changed}
    unchanged = [
        each
        for each in contest.yardsticks
        if each.measure not in changed and each.part_of in (None, *changed) and no_change(each)
    ]
    if not unchanged or not changed:
        return ""
    elsewhere = {each: cases for each in unchanged if (cases := contest.changes_in(each))}
    return sentence(
        "decision.unchanged",
        clauses=list(dict.fromkeys(map(no_change, unchanged))),
        assumptions=_assumptions(contest, (case for cases in elsewhere.values() for case in cases)),
    )


def not_counted_in_words(contests: Sequence[Contest]) -> str:
    """State which yardsticks have no figures, and why."""
    scores = contests[0].scores
    missing = [
        (noun(contest, yardstick), need)
        for contest in contests
        for yardstick, need in scores.not_counted(contest.period)
    ]
    return sentence(
        "decision.not_counted",
        nouns={
            need.value: list(dict.fromkeys(name for name, _ in group))
            for need, group in grouped(missing, lambda pair: pair[1]).items()
        },
        why_not_fm=scores.run.why_fm_is_not_counted,
        without_population=0
        if scores.is_area or any(need is Need.population for _, need in missing)
        else int(scores.figure(contests[0].today, "stations_without_population") or 0),
    )


def _single_towers(contest: Contest) -> str:
    """Give the part that stations modeled as a single tower have in an area's totals that cannot be divided."""
    scores = contest.scores
    if not contest.changed or not scores.figure(contest.today, "single_tower_stations"):
        return ""
    options = contest.distinct_options
    is_undivided = any(each.name == "daytimers_gaining" for each in contest.changed)
    shares = {}
    if scores.is_area and not scores.daytimer_power_only:
        for word in ("gained", "lost"):
            share = max(scores.single_tower_share(option, f"listeners_{word}") for option in options)
            if share > MAX_SINGLE_TOWER_SHARE:
                shares[word] = "100%" if share == 1 else percent(share)
    return sentence(
        "decision.single_towers",
        is_all=scores.is_all_single_towers(contest.period),
        daytimers=max(int(scores.figure(each, "single_tower_daytimers_gaining") or 0) for each in options)
        if is_undivided
        else 0,
        shares=shares,
    )


def _others(contest: Contest) -> str:
    """Say which commenters' proposals repeat the notice's, and where an unranked proposal would lead."""
    if contest.period != "night" or not contest.changed:
        return ""
    wider = Contest(contest.scores, contest.period, with_others=True)
    rules = {option.class_a_rule: rule_name(option) for option in wider.proposals}
    would_lead = {} if contest.with_others or not contest.scores.is_area else outside_leaders(contest)
    mentioned = wider.twins if contest.with_others or contest.scores.is_area else []
    twins = grouped(mentioned, lambda twin: (rule_name(twin.same_as), twin.differs_on_presunrise))
    return sentence(
        "decision.others",
        are_ranked=contest.with_others,
        would_lead=[
            {"rule": rules[rule], "first": noun(contest, won[0].yardstick), "more": len(won) - 1}
            for rule, won in would_lead.items()
        ],
        twins=[
            {"rules": [rule_name(twin.options[0]) for twin in group], "same_as": same_as, "differs": differs}
            for (same_as, differs), group in twins.items()
        ],
    )


def table_note(contest: Contest, with_others: bool = True) -> str:
    """State what a contest's table leaves out. `with_others` includes the options that have no column."""
    return sentences(_unchanged(contest), _single_towers(contest), _others(contest) if with_others else "")


def filer_name(scores: Scores, words: RunWords) -> str:
    if scores.subject is Subject.state:
        return words.place.state(scores.selection.state or "")
    if len(scores.stations) > _MOST_CALL_SIGNS:
        return f"these {len(scores.stations):,} stations"
    return listed(sorted(station.call_sign for station in scores.stations))


def _stake_names(stakes: Sequence[Yardstick]) -> list[str]:
    """Name some stakes in a few words. A single-tower part is named only if the rest of its total is not."""
    whole = {stake.measure for stake in stakes if stake.antennas is not Antennas.single_tower}
    named = (
        stake for stake in stakes if stake.antennas is not Antennas.single_tower or stake.measure not in whole
    )
    return list(dict.fromkeys(topic(stake) for stake in named))


def verdict_in_words(contest: Contest, who: str) -> str:
    """Say which option is best for a filer, and why."""
    scores, verdict = contest.scores, verdict_of(contest)
    favorite = verdict.favorites[0]
    won = [stake for stake in verdict.stakes if stake not in verdict.tradeoffs]
    reasons = [
        stake for stake in won if differ(scores.value(favorite, stake), scores.value(contest.today, stake))
    ]
    if any(stake.measure == "stations_gaining" for stake in reasons):
        reasons = [stake for stake in reasons if stake.measure != "daytimers_gaining"]
    in_table_order = sorted(reasons[:_MOST_REASONS], key=contest.yardsticks.index)
    worst = contest.worst_of(contest.proposals, verdict.stakes[0]) if verdict.stakes else []
    return sentence(
        "decision.verdict",
        when=when(contest),
        who=who,
        is_single_tower=scores.is_all_single_towers(contest.period),
        changes=bool(contest.changed),
        differs=bool(verdict.stakes),
        favorites=option_names(contest.without_copies(verdict.favorites)),
        keeps_baseline=contest.baseline in verdict.favorites,
        baseline=option_names([contest.baseline]),
        proposals=option_names(contest.without_copies(verdict.favorite_proposals)),
        proposals_tie_baseline=verdict.favorite_proposals[0] in verdict.favorites,
        reasons=[amount(contest, favorite, stake) for stake in in_table_order],
        won=_stake_names(won),
        tradeoffs=_stake_names(verdict.tradeoffs),
        worst=option_names(contest.without_copies(worst)) if worst else "",
        worst_amount=amount(contest, worst[0], verdict.stakes[0]) if worst else "",
        cases=0 if verdict.beaten_in is None else len(scores.cases_in(contest.period)),
        assumptions=_assumptions(contest, verdict.beaten_in or ()),
    )
