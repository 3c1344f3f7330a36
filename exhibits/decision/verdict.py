"""Says which option is best for a filer, and what would change that."""

from collections.abc import Sequence

from am_study.compare.contest import Contest, differ
from am_study.compare.scores import Option, Scores
from am_study.compare.verdict import (
    Contrast,
    Verdict,
    firmness_of,
    single_tower_contrast,
    stake_due_to_overlap_table,
    verdict_of,
)
from am_study.compare.yardsticks import Antennas, Subject, Unit, Yardstick
from am_study.wording import listed
from exhibits.decision.measures import amount, topic
from exhibits.decision.names import option_names
from exhibits.decision.tables import when
from exhibits.text.cases import condition
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.wording import sentences

_MOST_REASONS = 3
_MOST_CALL_SIGNS = 4


def filer_name(scores: Scores, words: RunWords) -> str:
    if scores.subject is Subject.state:
        return words.place.state(scores.selection.state or "")
    if len(scores.stations) > _MOST_CALL_SIGNS:
        return f"these {len(scores.stations):,} stations"
    return listed(sorted(station.call_sign for station in scores.stations))


def _names(contest: Contest, options: Sequence[Option]) -> str:
    return option_names(contest.without_copies(options))


def _topics(stakes: Sequence[Yardstick]) -> list[str]:
    return list(dict.fromkeys(map(topic, stakes)))


def _changes(contest: Contest, option: Option, stake: Yardstick) -> bool:
    return differ(contest.scores.value(option, stake), contest.scores.value(contest.today, stake))


def _reasons(verdict: Verdict, won: Sequence[Yardstick]) -> list[str]:
    contest, favorite = verdict.contest, verdict.favorites[0]
    reasons = [stake for stake in won if _changes(contest, favorite, stake)]
    if any(stake.measure == "stations_gaining" for stake in reasons):
        reasons = [stake for stake in reasons if stake.measure != "daytimers_gaining"]
    # A figure for known antennas says so, and several of those would not be readable.
    count = 1 if reasons and reasons[0].antennas is Antennas.known else _MOST_REASONS
    return [
        amount(contest, favorite, stake) for stake in sorted(reasons[:count], key=contest.yardsticks.index)
    ]


def _main_result(verdict: Verdict, who: str) -> str:
    contest = verdict.contest
    won = [stake for stake in verdict.stakes if stake not in verdict.tradeoffs]
    worst = contest.worst_of(contest.proposals, verdict.stakes[0]) if verdict.stakes else []
    return sentence(
        "decision.verdict",
        when=when(contest),
        who=who,
        is_single_tower=contest.scores.is_all_single_towers(contest.period),
        changes=bool(contest.changed),
        differs=bool(verdict.stakes),
        favorites=_names(contest, verdict.favorites),
        keeps_baseline=contest.baseline in verdict.favorites,
        baseline=option_names([contest.baseline]),
        proposals=_names(contest, verdict.favorite_proposals),
        proposals_tie_baseline=verdict.favorite_proposals[0] in verdict.favorites,
        reasons=_reasons(verdict, won),
        won=_topics(won),
        tradeoffs=_topics(verdict.tradeoffs),
        worst=_names(contest, worst) if worst else "",
        worst_amount=amount(contest, worst[0], verdict.stakes[0]) if worst else "",
    )


def _contrast(contrast: Contrast, assumption: str) -> str:
    """Say what would happen to a favorite under another assumption, and which option would take its place."""
    contest, favorites = contrast.verdict.contest, contrast.verdict.favorites
    option, stake = contrast.option, contrast.stake
    return sentence(
        "decision.contrast",
        condition=assumption,
        option=option_names([option]),
        amount=amount(contest, option, stake) if _changes(contest, option, stake) else "",
        favorites="" if option in favorites else _names(contest, favorites),
        favorites_amount=amount(contest, favorites[0], stake),
    )


def _single_towers(verdict: Verdict) -> str:
    contrast = single_tower_contrast(verdict)
    if contrast is None:
        return ""
    return sentences(sentence("decision.verdict_single_towers"), _contrast(contrast, "if they are counted"))


def _cases(verdict: Verdict) -> str:
    contest, firmness = verdict.contest, firmness_of(verdict)
    if firmness is None:
        return ""
    summary = sentence(
        "decision.verdict_cases",
        cases=len(contest.scores.cases_in(contest.period)),
        all_tie=len(firmness.steady) > len(contest.proposals),
        steady=_names(contest, firmness.steady) if firmness.steady else "",
    )
    if firmness.contrast is None:
        return summary
    assumption = condition(contest.scores.run, firmness.contrast.verdict.contest.case)
    return sentences(summary, _contrast(firmness.contrast, assumption))


def _overlap_table(contest: Contest) -> str:
    without, stake = contest.without_overlap_table, stake_due_to_overlap_table(contest)
    if without is None or stake is None:
        return ""
    return sentence(
        "decision.verdict_overlap_table",
        topic=topic(stake),
        changes=any(_changes(without, option, stake) for option in without.proposals),
        amounts=[(option_names([option]), amount(without, option, stake)) for option in without.proposals],
    )


def verdict_in_words(contest: Contest, who: str) -> str:
    verdict = verdict_of(contest)
    counts_people = any(yardstick.unit is Unit.people for yardstick in contest.changed)
    return sentences(
        _main_result(verdict, who),
        _single_towers(verdict),
        _cases(verdict),
        _overlap_table(contest),
        sentence("decision.varies_with_the_hour") if contest.day_option and counts_people else "",
    )
