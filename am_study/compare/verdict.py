"""Decides which of one period's options is best for a filer. Unlike measures are never weighted or added."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from am_study.compare.contest import Contest, differ
from am_study.compare.scores import Option
from am_study.compare.yardsticks import NETS, Antennas, Yardstick

# What a filer has at stake. The order chooses the option to name first when no option is best on every measure.
_STAKES = (
    *NETS,
    "allowed_w",
    "stations_gaining",
    "added_power_w",
    "daytimers_gaining",
    "daytimers_to_50_w",
    "skywave_listeners_lost",
    "stations_monitoring_at_14_db",
    "stations_monitoring_at_20_db",
    "monitors_at_14_db",
    "monitors_at_20_db",
    "presunrise_stations_cut",
    "presunrise_months_cut",
    "presunrise_stations_raised",
    "presunrise_months_raised",
)
# A result depends on the overlap table if removing the table changes it by more than this share.
_LARGE_SHARE = 0.5


@dataclass(frozen=True)
class Verdict:
    """The result of a contest for one filer, in which the baseline competes too.

    `stakes` are the measures on which the options differ, and are empty if the choice makes no difference. The
    `favorites` do best on the first, with any tie settled by the next. They are best outright unless there are
    `tradeoffs`, which are the stakes on which another option does better.
    """

    contest: Contest
    stakes: tuple[Yardstick, ...]
    favorites: tuple[Option, ...]
    favorite_proposals: tuple[Option, ...]
    tradeoffs: tuple[Yardstick, ...]


@dataclass(frozen=True)
class Contrast:
    """A favorite `option` that does worse on a `stake` in another `verdict`, which rests on other assumptions."""

    verdict: Verdict
    option: Option
    stake: Yardstick


@dataclass(frozen=True)
class Firmness:
    """`steady` has the favorites that are common to every case. If there are none, `contrast` is the plainest exception."""

    steady: tuple[Option, ...]
    contrast: Contrast | None


def _measured(contest: Contest) -> list[Yardstick]:
    """Return what a filer could have at stake. A divided total counts only its stations with known antennas."""
    return [yardstick for measure in _STAKES if (yardstick := contest.yardstick(measure))]


def _favorites(
    contest: Contest, options: Sequence[Option], stakes: Sequence[Yardstick]
) -> tuple[Option, ...]:
    for stake in stakes:
        options = contest.best_of(options, stake) or options
    return tuple(options)


def verdict_of(contest: Contest, with_single_towers: bool = False) -> Verdict:
    options = [contest.baseline, *contest.proposals]
    measured = _measured(contest)
    if with_single_towers:
        measured = [replace(yardstick, antennas=Antennas.all) for yardstick in measured]
    stakes = [each for each in measured if contest.best_of(options, each) != contest.worst_of(options, each)]
    favorites = _favorites(contest, options, stakes)
    tradeoffs = [stake for stake in stakes if not set(favorites) <= set(contest.best_of(options, stake))]
    return Verdict(
        contest=contest,
        stakes=tuple(stakes),
        favorites=favorites,
        favorite_proposals=_favorites(contest, contest.proposals, stakes),
        tradeoffs=tuple(tradeoffs),
    )


def best_options(contest: Contest) -> list[Option]:
    """Return the options that no other beats on any stake, with or without the stations modeled as a single tower."""
    known, whole = verdict_of(contest), verdict_of(contest, with_single_towers=True)
    if known.tradeoffs or whole.tradeoffs:
        return []
    return [option for option in known.favorites if option in whole.favorites]


def _displaced(verdict: Verdict, other: Verdict) -> Contrast | None:
    """Return the first of a verdict's favorites that is not a favorite in the other, with the stake that decides it."""
    for option in verdict.contest.without_copies(verdict.favorites):
        if option not in other.favorites:
            pair = [option, other.favorites[0]]
            lost = (stake for stake in other.stakes if option not in other.contest.best_of(pair, stake))
            return Contrast(other, option, next(lost, other.stakes[0]))
    return None


def _plainness(contrast: Contrast) -> tuple[int, float]:
    """Rank a contrast by the importance of its stake, and then by its margin."""
    scores, stake = contrast.verdict.contest.scores, contrast.stake
    old, new = (scores.value(each, stake) or 0 for each in (contrast.option, contrast.verdict.favorites[0]))
    return -_STAKES.index(stake.measure), abs(new - old)


def firmness_of(verdict: Verdict) -> Firmness | None:
    """Compare the verdicts of all the cases. Return None for a period that has only one."""
    contest = verdict.contest
    cases = contest.scores.cases_in(contest.period)
    if len(cases) < 2:
        return None
    by_case = [verdict_of(contest.in_case(case)) for case in cases]
    steady = tuple(each for each in verdict.favorites if all(each in other.favorites for other in by_case))
    if steady:
        return Firmness(steady, None)
    contrasts = [contrast for other in by_case if (contrast := _displaced(verdict, other))]
    in_primary_case = (each for each in contrasts if each.verdict.contest.case == contest.scores.primary_case)
    return Firmness((), next(in_primary_case, max(contrasts, key=_plainness)))


def single_tower_contrast(verdict: Verdict) -> Contrast | None:
    """Return how counting the stations modeled as a single tower would change the favorite, or the sign of its net."""
    contest, favorite = verdict.contest, verdict.favorites[0]
    whole = verdict_of(contest, with_single_towers=True)
    if displaced := _displaced(verdict, whole):
        return displaced
    for known in (each for each in _measured(contest) if each.measure in NETS):
        total = replace(known, antennas=Antennas.all)
        if (contest.scores.value(favorite, known) or 0) * (contest.scores.value(favorite, total) or 0) < 0:
            return Contrast(whole, favorite, total)
    return None


def stake_due_to_overlap_table(contest: Contest) -> Yardstick | None:
    """Return a filer's first stake that changes in critical hours, if it depends heavily on the new overlap table."""
    without = contest.without_overlap_table
    stake = next((each for each in _measured(contest) if contest.changes(each)), None)
    if without is None or stake is None:
        return None
    today = contest.scores.value(contest.today, stake) or 0
    for options in zip(contest.proposals, without.proposals, strict=True):
        with_table, without_table = ((contest.scores.value(each, stake) or 0) - today for each in options)
        is_large = abs(with_table - without_table) > _LARGE_SHARE * abs(with_table)
        if is_large and differ(with_table, without_table):
            return stake
    return None
