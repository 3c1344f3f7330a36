"""Decides which of one period's options leads on each yardstick, by how much, and whether it leads in every case."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from am_study.compare.scores import TODAY, Option, Scores
from am_study.compare.yardsticks import Antennas, Yardstick

# The notice pairs both of its critical-hours alternatives with both daytime changes.
PROPOSED_DAY_OPTION = "both_changes"
_WITHOUT_OVERLAP_TABLE = {"both_changes": "class_a_change", "table_change": TODAY}
_REPLACED_RULE = "fnprm_2015"
_PRESUNRISE_MEASURES = frozenset(
    {
        "presunrise_stations_cut",
        "presunrise_stations_raised",
        "presunrise_months_cut",
        "presunrise_months_raised",
    }
)
# Figures that are less than one person, station, month or watt apart are tied.
_SMALLEST_DIFFERENCE = 1


@dataclass(frozen=True)
class Standing:
    """The result of a contest on one yardstick.

    `leaders` has several options if they tie. `lead` is their margin over the `runners_up`, or None if every option
    ties. `steady_leaders` are the options that lead in every case, and are None if the yardstick is calculated in
    only one.
    """

    yardstick: Yardstick
    leaders: tuple[Option, ...]
    value: float
    runners_up: tuple[Option, ...]
    lead: float | None
    steady_leaders: tuple[Option, ...] | None


@dataclass(frozen=True)
class Twin:
    """A commenter's rule whose nighttime results equal those of a rule in the notice, with and without the rollback."""

    options: tuple[Option, ...]
    same_as: Option
    differs_on_presunrise: bool


def differ(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and abs(first - second) >= _SMALLEST_DIFFERENCE


def is_before_the_commission(option: Option) -> bool:
    """Return whether an option is ranked by default, which the replaced proposal and the commenters' are not."""
    return option.proposed_by != "commenter" and option.class_a_rule != _REPLACED_RULE


def _display_order(option: Option) -> tuple[bool, bool, bool]:
    """Put the 2018 alternatives first, and the proposal that they replaced after the other options of the notice."""
    is_notice = option.proposed_by == "notice"
    keeps_class_a_rule = option.period == "night" and option.class_a_rule == TODAY
    return not is_notice, option.class_a_rule == _REPLACED_RULE, keeps_class_a_rule


class Contest:
    """The proposals that compete in one period.

    The `baseline` leaves that period's rules as they are. It would lead on every loss, so it is not ranked. In
    critical hours, every option follows the same `day_option`, since that choice would otherwise decide the result.
    The 2015 proposal and the commenters' proposals compete only `with_others`.
    """

    def __init__(
        self, scores: Scores, period: str, day_option: str = PROPOSED_DAY_OPTION, with_others: bool = False
    ) -> None:
        self.scores = scores
        self.period = period
        self.with_others = with_others
        self.day_option = scores.option("day", day_option) if period == "critical_hours" else None
        self.case = scores.case_in(period)
        self.yardsticks = scores.yardsticks(period)
        in_period = [option for option in scores.options if option.period == period]
        self.today = next(option for option in in_period if option.name == TODAY)
        entrants = [option for option in in_period if option.day_option in (None, day_option)]
        self.baseline = self.today
        if period == "critical_hours":
            self.baseline = next((each for each in entrants if each.class_a_rule == TODAY), self.today)
        self.proposals = sorted(
            (
                option
                for option in entrants
                if option != self.baseline and (with_others or is_before_the_commission(option))
            ),
            key=_display_order,
        )

    def in_case(self, case: str) -> "Contest":
        """Return the nighttime contest in another case."""
        return Contest(self.scores.in_case(case), self.period, with_others=self.with_others)

    @cached_property
    def without_overlap_table(self) -> "Contest | None":
        """The same critical-hours contest without the new daytime overlap table, or None if it does not have it."""
        if self.day_option is None or self.day_option.name not in _WITHOUT_OVERLAP_TABLE:
            return None
        return Contest(
            self.scores, self.period, _WITHOUT_OVERLAP_TABLE[self.day_option.name], self.with_others
        )

    def yardstick(self, measure: str) -> Yardstick | None:
        """Return the yardstick of a measure. If its total is divided, this is the part with known antennas."""
        return next((each for each in self.yardsticks if each.measure == measure), None)

    def _scored(
        self, options: Sequence[Option], yardstick: Yardstick, case: str | None
    ) -> dict[Option, float]:
        """Return each option's figure, signed so that more is better. Options without one are left out."""
        sign = 1 if yardstick.more_is_better else -1
        values = {option: self.scores.value(option, yardstick, case) for option in options}
        return {option: sign * value for option, value in values.items() if value is not None}

    def best_of(
        self, options: Sequence[Option], yardstick: Yardstick, case: str | None = None
    ) -> list[Option]:
        """Return the options that none of the others beats on a yardstick."""
        scored = self._scored(options, yardstick, case)
        return [option for option, score in scored.items() if not differ(score, max(scored.values()))]

    def worst_of(self, options: Sequence[Option], yardstick: Yardstick) -> list[Option]:
        scored = self._scored(options, yardstick, None)
        return [option for option, score in scored.items() if not differ(score, min(scored.values()))]

    def _cases_with(self, yardstick: Yardstick) -> list[str]:
        cases = self.scores.cases_in(self.period)
        return [case for case in cases if self.scores.value(self.today, yardstick, case) is not None]

    def steady_leaders(self, yardstick: Yardstick) -> tuple[Option, ...] | None:
        """Return the proposals that lead in every case, or None if the yardstick is calculated in only one."""
        by_case = [self.best_of(self.proposals, yardstick, case) for case in self._cases_with(yardstick)]
        if len(by_case) < 2:
            return None
        return tuple(option for option in self.proposals if all(option in best for best in by_case))

    @cached_property
    def tested(self) -> list[Yardstick]:
        """The ranked yardsticks that are calculated in several cases, and that some option changes in any of them."""
        return [
            yardstick
            for yardstick in self.yardsticks
            if yardstick.antennas is not Antennas.single_tower
            and len(self._cases_with(yardstick)) > 1
            and self.changes_in(yardstick)
        ]

    def without_copies(self, options: Sequence[Option]) -> tuple[Option, ...]:
        """Drop each commenter's option that only ties with an option of the notice that has the same RSS method."""
        rollbacks = {option.rss_rollback for option in options if option.proposed_by == "notice"}
        return tuple(
            option
            for option in options
            if option.proposed_by != "commenter" or option.rss_rollback not in rollbacks
        )

    def _standing(self, yardstick: Yardstick) -> Standing | None:
        scored = self._scored(self.proposals, yardstick, None)
        if not scored:
            return None
        best = self.best_of(self.proposals, yardstick)
        leaders = self.without_copies(best)
        runners_up = self.best_of([option for option in scored if option not in best], yardstick)
        top_score = max(scored.values())
        return Standing(
            yardstick=yardstick,
            leaders=leaders,
            value=top_score if yardstick.more_is_better else -top_score,
            runners_up=self.without_copies(runners_up),
            lead=top_score - max(scored[option] for option in runners_up) if runners_up else None,
            steady_leaders=self.steady_leaders(yardstick),
        )

    def changes(self, yardstick: Yardstick, case: str | None = None) -> bool:
        """Return whether any option's figure differs from today's."""
        today = self.scores.value(self.today, yardstick, case)
        return any(
            differ(self.scores.value(option, yardstick, case), today)
            for option in (self.baseline, *self.proposals)
        )

    def changes_in(self, yardstick: Yardstick) -> list[str]:
        """Return the cases in which any option's figure differs from today's."""
        return [case for case in self._cases_with(yardstick) if self.changes(yardstick, case)]

    def largest_change(self, yardstick: Yardstick) -> tuple[Option, str]:
        """Return the proposal and the case in which a figure differs most from today's."""

        def size(pair: tuple[Option, str]) -> float:
            option, case = pair
            value, today = (self.scores.value(each, yardstick, case) or 0 for each in (option, self.today))
            return abs(value - today)

        return max(product(self.proposals, self._cases_with(yardstick)), key=size)

    @cached_property
    def changed(self) -> list[Yardstick]:
        """The yardsticks on which some option differs from today's rules."""
        return [yardstick for yardstick in self.yardsticks if self.changes(yardstick)]

    @cached_property
    def standings(self) -> dict[Yardstick, Standing]:
        """The result on each yardstick that changes. Stations modeled as a single tower decide no lead."""
        ranked = [yardstick for yardstick in self.changed if yardstick.antennas is not Antennas.single_tower]
        return {yardstick: standing for yardstick in ranked if (standing := self._standing(yardstick))}

    def standing(self, measure: str) -> Standing | None:
        return next((each for each in self.standings.values() if each.yardstick.measure == measure), None)

    def _differences(self, first: Sequence[Option], second: Sequence[Option]) -> set[str]:
        return {
            yardstick.measure
            for yardstick in self.yardsticks
            for one, other in zip(first, second, strict=True)
            if differ(self.scores.value(one, yardstick), self.scores.value(other, yardstick))
        }

    @cached_property
    def twins(self) -> list[Twin]:
        """The commenters' rules that have the same results as a rule of the notice, apart from presunrise power."""
        by_rule: dict[tuple[str, str], list[Option]] = {}
        for option in self.proposals:
            if option.rss_rollback is not None and option.class_a_rule != TODAY:
                by_rule.setdefault((option.proposed_by, option.class_a_rule), []).append(option)
        notices = [options for (source, _), options in by_rule.items() if source == "notice"]
        twins = []
        for (source, _), options in by_rule.items():
            if source != "commenter":
                continue
            compared = [(self._differences(options, notice), notice) for notice in notices]
            differences, closest = min(compared, key=lambda pair: len(pair[0]))
            if differences <= _PRESUNRISE_MEASURES:
                twins.append(Twin(tuple(options), closest[0], bool(differences)))
        return twins

    @property
    def distinct_options(self) -> list[Option]:
        """The options worth a column: the proposals that are not exact copies, and a baseline that is not today's."""
        copies = {option for twin in self.twins if not twin.differs_on_presunrise for option in twin.options}
        options = [option for option in self.proposals if option not in copies]
        return options if self.baseline == self.today else [*options, self.baseline]


def contests(
    scores: Scores,
    period: str | None = None,
    day_option: str | None = None,
    with_others: bool = False,
) -> list[Contest]:
    """Return the contest of one period, or of each.

    Critical hours follow `day_option`. By default they follow both daytime changes or, `with_others`, each daytime
    option in turn.
    """
    day_options = [day_option or PROPOSED_DAY_OPTION]
    if with_others and not day_option:
        day_options += [each.name for each in scores.options if each.period == "day"]
    found = []
    for each in scores.periods:
        if period in (None, each):
            followed = dict.fromkeys(day_options) if each == "critical_hours" else [PROPOSED_DAY_OPTION]
            found += [Contest(scores, each, name, with_others) for name in followed]
    return [contest for contest in found if contest.proposals]


def outside_leaders(contest: Contest) -> dict[tuple[Option, ...], list[Standing]]:
    """Return the standings that the 2015 proposal or a commenter's would win outright, by their leaders."""
    wider = Contest(contest.scores, contest.period, with_others=True)
    won: dict[tuple[Option, ...], list[Standing]] = {}
    for standing in wider.standings.values():
        if not set(standing.leaders) & set(contest.proposals):
            won.setdefault(standing.leaders, []).append(standing)
    return won
