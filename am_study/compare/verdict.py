"""Decides which of one period's options is best for a filer. Unlike measures are never weighted or added."""

from collections.abc import Sequence
from dataclasses import dataclass

from am_study.compare.contest import Contest
from am_study.compare.scores import Option
from am_study.compare.yardsticks import Antennas, Yardstick

# What a filer has at stake. The order chooses the option to name first when no option is best on every measure.
_STAKES = (
    "net_people",
    "net_listeners",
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


@dataclass(frozen=True)
class Verdict:
    """The result of a contest for one filer, in which the baseline competes too.

    `stakes` are the measures on which the options differ, and are empty if the choice makes no difference. The
    `favorites` do best on the first, with any tie settled by the next. They are best outright unless there are
    `tradeoffs`, which are the stakes on which another option does better. `beaten_in` lists the cases in which the
    favorites lose a stake that they otherwise win, and is None if there is only one case.
    """

    stakes: tuple[Yardstick, ...]
    favorites: tuple[Option, ...]
    favorite_proposals: tuple[Option, ...]
    tradeoffs: tuple[Yardstick, ...]
    beaten_in: tuple[str, ...] | None

    @property
    def best(self) -> tuple[Option, ...]:
        """The options that no other beats on any stake."""
        return () if self.tradeoffs else self.favorites


def _favorites(
    contest: Contest, options: Sequence[Option], stakes: Sequence[Yardstick]
) -> tuple[Option, ...]:
    for stake in stakes:
        options = contest.best_of(options, stake) or options
    return tuple(options)


def verdict_of(contest: Contest) -> Verdict:
    options = [contest.baseline, *contest.proposals]
    measured = sorted(
        (yardstick for yardstick in contest.yardsticks if yardstick.measure in _STAKES),
        key=lambda yardstick: (yardstick.antennas is Antennas.single_tower, _STAKES.index(yardstick.measure)),
    )
    stakes = [each for each in measured if contest.best_of(options, each) != contest.worst_of(options, each)]
    favorites = _favorites(contest, options, stakes)
    tradeoffs = [stake for stake in stakes if not set(favorites) <= set(contest.best_of(options, stake))]
    named = contest.without_copies(favorites)
    by_measure = [contest.beaten_in(named, options, each) for each in measured if each not in tradeoffs]
    tested = [cases for cases in by_measure if cases is not None]
    return Verdict(
        stakes=tuple(stakes),
        favorites=favorites,
        favorite_proposals=_favorites(contest, contest.proposals, stakes),
        tradeoffs=tuple(tradeoffs),
        beaten_in=tuple(dict.fromkeys(case for cases in tested for case in cases)) if tested else None,
    )
