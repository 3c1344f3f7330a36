"""The findings that a comparison of two packages would hide. Each is None if its figures are unknown or empty."""

from dataclasses import dataclass

from am_study.compare.contest import PROPOSED_DAY_OPTION
from am_study.compare.scores import Option, Scores

_ALTERNATIVES = ("alt_1", "alt_2")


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


def presunrise_cuts(scores: Scores) -> Option | None:
    """Return the alternative that cuts presunrise power for the most stations, if either cuts any."""
    if scores.daytimer_power_only:
        return None
    options = [scores.option("night", f"{rule}_with_rollback") for rule in _ALTERNATIVES]
    cuts = {option: _count(scores, option, "presunrise_stations_cut") for option in options if option}
    return max(cuts, key=cuts.__getitem__) if any(cuts.values()) else None
