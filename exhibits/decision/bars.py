"""Chooses what a contest's bar chart shows: a gain to the right, and a loss to the left."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from am_study.compare.contest import Contest
from am_study.compare.findings import reversals
from am_study.compare.yardsticks import Yardstick
from exhibits.decision.measures import cell, full_label
from exhibits.decision.names import heading
from exhibits.decision.tables import when
from exhibits.text.cases import condition
from exhibits.text.rounding import FormattedNumber
from exhibits.text.wording import capitalized

# The chart shows the first of these pairs of a gain and a loss in which either changes. They share a scale.
_PAIRS = (
    ("people_gaining", "people_losing"),
    ("listeners_gained", "listeners_lost"),
    (None, "skywave_listeners_lost"),
    ("allowed_w", None),
    ("daytimers_to_50_w", None),
    ("stations_gaining", None),
    ("daytimers_gaining", None),
)


class Side(NamedTuple):
    """The bars on one side of a chart, with a figure for each option."""

    label: str
    figures: list[FormattedNumber]


class Bars(NamedTuple):
    title: str
    options: list[str]
    gain: Side | None
    loss: Side | None


def _side(contest: Contest, yardstick: Yardstick | None) -> Side | None:
    if yardstick is None:
        return None
    figures = [cell(contest, option, yardstick) for option in contest.distinct_options]
    known = [figure for figure in figures if figure is not None]
    return Side(full_label(contest, yardstick), known) if len(known) == len(figures) else None


def bars_of(contest: Contest) -> Bars | None:
    """Return a contest's bars, or None if no option changes anything that a chart could show."""
    ranked = {yardstick.measure: yardstick for yardstick in contest.standings}
    for measures in _PAIRS:
        gain, loss = (_side(contest, ranked.get(measure or "")) for measure in measures)
        if gain or loss:
            return Bars(capitalized(when(contest)), list(map(heading, contest.distinct_options)), gain, loss)
    return None


def _panels(contest: Contest, is_only_day_option: bool) -> Iterator[Bars | None]:
    """Yield a contest's bars and, for an area, those under the assumption or the daytime rule that changes them most."""
    yield bars_of(contest)
    scores = contest.scores
    if not scores.is_area:
        return
    if contest.period == "night" and contest.case == scores.primary_case:
        found = reversals(scores, contest.proposals)
        if found and (bars := bars_of(contest.in_case(found[0].case))):
            yield bars._replace(title=f"{bars.title}, {condition(scores.run, found[0].case)}")
    if contest.without_overlap_table and is_only_day_option:
        yield bars_of(contest.without_overlap_table)


def chart_panels(contests: Sequence[Contest]) -> list[Bars]:
    is_only_day_option = sum(contest.day_option is not None for contest in contests) == 1
    return [bars for contest in contests for bars in _panels(contest, is_only_day_option) if bars]
