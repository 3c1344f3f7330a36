"""The sentences that go with a contest: its leaders, and what its table leaves out."""

from collections.abc import Sequence

from am_study.compare.contest import Contest, Standing, outside_leaders
from am_study.compare.scores import MAX_SINGLE_TOWER_SHARE
from am_study.compare.yardsticks import NETS, Need, Yardstick
from exhibits.decision.measures import no_change, noun, number
from exhibits.decision.names import option_names, rule_name
from exhibits.decision.tables import when
from exhibits.text.cases import condition
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import grouped, percent, sentences

# The summary of a contest uses the first of these that changes.
_MAIN_GAINS = {
    "people_gaining": "people gain primary service",
    "stations_gaining": "stations gain power",
    "daytimers_to_50_w": "daytimers rise to 50 W or more",
    "daytimers_gaining": "daytimers gain power",
}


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
    """Say on which yardsticks no option leads in every case. It is empty for a period that has only one."""
    if not contest.tested:
        return ""
    unsettled = [yardstick for yardstick in contest.tested if not contest.steady_leaders(yardstick)]
    # The net figure is named first, because it matters most.
    unsettled.sort(key=lambda yardstick: yardstick.measure not in NETS)
    return sentence(
        "decision.cases",
        cases=len(contest.scores.cases_in(contest.period)),
        unsettled=[noun(contest, yardstick) for yardstick in unsettled],
    )


def _largest_change(contest: Contest, yardstick: Yardstick) -> dict[str, str]:
    option, case = contest.largest_change(yardstick)
    return {
        "noun": noun(contest, yardstick),
        "here": number(contest, option, yardstick),
        "there": number(contest.in_case(case), option, yardstick),
        "condition": condition(contest.scores.run, case),
    }


def _unchanged(contest: Contest) -> str:
    """State the rows that a table leaves out because no option changes them, and those that another case changes."""
    changed = {each.measure for each in contest.changed}
    unchanged = [
        each
        for each in contest.yardsticks
        if each.measure not in changed and each.part_of in (None, *changed) and no_change(each)
    ]
    if not unchanged or not changed:
        return ""
    elsewhere = [each for each in unchanged if contest.changes_in(each)]
    varying = {each.measure for each in elsewhere}
    return sentence(
        "decision.unchanged",
        clauses=list(dict.fromkeys(no_change(each) for each in unchanged if each.measure not in varying)),
        elsewhere=[_largest_change(contest, each) for each in elsewhere],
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
            by_option = {option: scores.single_tower_share(option, f"listeners_{word}") for option in options}
            share = max(by_option.values())
            if share > MAX_SINGLE_TOWER_SHARE:
                shares[word] = {
                    "percent": "100%" if share == 1 else percent(share),
                    "under": option_names([option for option in options if by_option[option] == share]),
                }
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
    would_lead = {} if contest.with_others or not contest.scores.is_area else outside_leaders(contest)
    mentioned = wider.twins if contest.with_others or contest.scores.is_area else []
    twins = grouped(mentioned, lambda twin: (rule_name(twin.same_as), twin.differs_on_presunrise))
    return sentence(
        "decision.others",
        are_ranked=contest.with_others,
        would_lead=[
            {
                "rule": option_names(leaders, "and"),
                "first": noun(contest, won[0].yardstick),
                "figure": number(contest, leaders[0], won[0].yardstick) if won[0].value else "none",
                "more": len(won) - 1,
            }
            for leaders, won in would_lead.items()
        ],
        twins=[
            {"rules": [rule_name(twin.options[0]) for twin in group], "same_as": same_as, "differs": differs}
            for (same_as, differs), group in twins.items()
        ],
    )


def table_note(contest: Contest, with_others: bool = True) -> str:
    """State what a contest's table leaves out. `with_others` includes the options that have no column."""
    return sentences(_unchanged(contest), _single_towers(contest), _others(contest) if with_others else "")
