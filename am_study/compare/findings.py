"""The findings that a comparison of two packages would hide. Each is None if its figures are unknown or empty."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from am_study.compare.contest import PROPOSED_DAY_OPTION, Contest
from am_study.compare.scores import Option, Scores

_ALTERNATIVES = ("alt_1", "alt_2")
# A gain and a loss are about even if they differ by less than this share of their sum.
_EVEN_SHARE = 0.1


@dataclass(frozen=True)
class DaytimerGains:
    """The daytimers that gain nighttime power under one Class A rule, with the RSS rollback.

    A figure that was not counted is None. `reaching_community` leaves out the `community_unknown`.
    """

    option: Option
    daytimers: int
    gaining: int
    needing_rollback: int | None
    allowed_1_w_today: int
    reaching_community: int | None
    community_unknown: int | None


@dataclass(frozen=True)
class DaytimeChanges:
    """Each daytime change by itself. `larger` gives more stations a gain, and is None if the two are equal."""

    table: Option
    class_a: Option
    larger: Option | None


@dataclass(frozen=True)
class Alternatives:
    """The two alternatives in one period. `milder` takes primary service from fewer people, or is None for a tie."""

    first: Option
    second: Option
    milder: Option | None


@dataclass(frozen=True)
class Balance:
    """The people who gain and lose primary service under one option."""

    option: Option
    gaining: float
    losing: float

    @property
    def net(self) -> float:
        return self.gaining - self.losing

    @property
    def is_about_even(self) -> bool:
        return abs(self.net) < _EVEN_SHARE * (self.gaining + self.losing)


@dataclass(frozen=True)
class Reversal:
    """A case in which a nighttime option's net gain in people becomes a net loss, or the reverse."""

    case: str
    primary: Balance
    reversed: Balance

    @property
    def option(self) -> Option:
        return self.primary.option


@dataclass(frozen=True)
class CriticalHours:
    """The critical-hours results with the new daytime overlap table, and without it.

    `baseline` has the table and keeps today's protection. The two lists have the alternatives.
    """

    baseline: Balance
    with_table: list[Balance]
    without_table: list[Balance]

    @property
    def is_mostly_the_table(self) -> bool:
        """Whether today's protection has over half of each alternative's gain and loss, which halve without the table."""
        return all(
            self.baseline.gaining > full.gaining / 2 > bare.gaining
            and self.baseline.losing > full.losing / 2 > bare.losing
            for full, bare in zip(self.with_table, self.without_table, strict=True)
        )


def _count(scores: Scores, option: Option, column: str) -> int:
    return int(scores.figure(option, column) or 0)


def daytimer_gains(scores: Scores, class_a_rule: str) -> DaytimerGains | None:
    option = scores.option("night", f"{class_a_rule}_with_rollback")
    if option is None or not _count(scores, option, "daytimers_gaining"):
        return None
    gaining = _count(scores, option, "daytimers_gaining")
    is_counted = scores.night_case == scores.primary_case and not scores.daytimer_power_only
    return DaytimerGains(
        option=option,
        daytimers=_count(scores, option, "daytimers"),
        gaining=gaining,
        needing_rollback=None
        if scores.daytimer_power_only
        else _count(scores, option, "daytimers_needing_rollback"),
        allowed_1_w_today=gaining - _count(scores, option, "daytimers_from_under_1_w"),
        reaching_community=_count(scores, option, "daytimers_reaching_community") if is_counted else None,
        community_unknown=_count(scores, option, "daytimers_with_community_unknown") if is_counted else None,
    )


def daytime_changes(scores: Scores) -> DaytimeChanges | None:
    table, class_a = scores.option("day", "table_change"), scores.option("day", "class_a_change")
    if table is None or class_a is None or "day" not in scores.periods:
        return None
    gaining = next(each for each in scores.yardsticks("day") if each.measure == "stations_gaining")
    by_table, by_class_a = (scores.value(option, gaining) or 0 for option in (table, class_a))
    if not by_table and not by_class_a:
        return None
    if by_table == by_class_a:
        return DaytimeChanges(table, class_a, None)
    return DaytimeChanges(table, class_a, table if by_table > by_class_a else class_a)


def alternatives(scores: Scores, period: str) -> Alternatives | None:
    """Compare the two alternatives as the notice proposes them, at night or in critical hours."""
    suffix = "rollback" if period == "night" else PROPOSED_DAY_OPTION
    first, second = (scores.option(period, f"{rule}_with_{suffix}") for rule in _ALTERNATIVES)
    if first is None or second is None or period not in scores.periods:
        return None
    first_loss, second_loss = (scores.figure(option, "people_losing") for option in (first, second))
    if first_loss is None or second_loss is None:
        return None
    if first_loss == second_loss:
        return Alternatives(first, second, None)
    return Alternatives(first, second, first if first_loss < second_loss else second)


def _balances(scores: Scores, options: Iterable[Option]) -> list[Balance]:
    """Return the balance of each option whose people were counted."""
    figures = (
        (each, scores.figure(each, "people_gaining"), scores.figure(each, "people_losing"))
        for each in options
    )
    return [
        Balance(option, gain, loss) for option, gain, loss in figures if gain is not None and loss is not None
    ]


def reversals(scores: Scores, options: Sequence[Option]) -> list[Reversal]:
    """Return each reversal of these nighttime options' results in the primary case, with the largest first."""
    in_primary_case = _balances(scores.in_case(scores.primary_case), options)
    found = [
        Reversal(case, primary, other)
        for case in scores.cases_in("night")
        for primary, other in zip(in_primary_case, _balances(scores.in_case(case), options), strict=False)
        if primary.net * other.net < 0
    ]
    return sorted(found, key=lambda each: -abs(each.primary.net - each.reversed.net))


def critical_hours(scores: Scores) -> CriticalHours | None:
    if "critical_hours" not in scores.periods:
        return None
    contest = Contest(scores, "critical_hours")
    baseline = _balances(scores, [contest.baseline])
    if not baseline or contest.without_overlap_table is None:
        return None
    with_table, without_table = (
        _balances(scores, each.proposals) for each in (contest, contest.without_overlap_table)
    )
    if not any(each.gaining or each.losing for each in (*with_table, *without_table)):
        return None
    return CriticalHours(baseline[0], with_table, without_table)


def presunrise_cuts(scores: Scores) -> Option | None:
    """Return the alternative that cuts presunrise power for the most stations, if either cuts any."""
    if scores.daytimer_power_only:
        return None
    options = [scores.option("night", f"{rule}_with_rollback") for rule in _ALTERNATIVES]
    cuts = {option: _count(scores, option, "presunrise_stations_cut") for option in options if option}
    return max(cuts, key=cuts.__getitem__) if any(cuts.values()) else None
