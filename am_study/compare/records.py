"""Lists a comparison's results as rows, for programs."""

from collections.abc import Sequence

from am_study.compare.contest import Contest
from am_study.compare.verdict import best_options
from am_study.compare.yardsticks import Subject
from am_study.run.records import Row

COLUMNS: dict[str, type] = {
    "period": str,
    "option": str,
    "option_title": str,
    "day_option": str,
    "case_name": str,
    "yardstick": str,
    "value": float,
    "value_today": float,
    "leads": bool,
    "lead_over_next": float,
    "leads_in_every_case": bool,
    "is_best": bool,
}


def _contest_rows(contest: Contest) -> list[Row]:
    scores = contest.scores
    best = None if scores.subject is Subject.nation else best_options(contest)
    not_counted = [yardstick for yardstick, _ in scores.not_counted(contest.period)]
    rows = []
    for yardstick in (*contest.yardsticks, *not_counted):
        standing = contest.standings.get(yardstick)
        leaders = contest.best_of(contest.proposals, yardstick) if standing else []
        for option in (contest.baseline, *contest.proposals):
            leads = option in leaders
            steady = standing.steady_leaders if standing and leads else None
            rows.append(
                {
                    "period": contest.period,
                    "option": option.name,
                    "option_title": option.title,
                    "day_option": option.day_option,
                    "case_name": contest.case,
                    "yardstick": yardstick.name,
                    "value": scores.value(option, yardstick),
                    "value_today": scores.value(contest.today, yardstick),
                    "leads": leads if standing and option != contest.baseline else None,
                    "lead_over_next": standing.lead if standing and leads else None,
                    "leads_in_every_case": None if steady is None else option in steady,
                    "is_best": None if best is None else option in best,
                }
            )
    return rows


def comparison_rows(contests: Sequence[Contest]) -> list[Row]:
    """Return a row with `COLUMNS` for each contest, yardstick and option."""
    return [row for contest in contests for row in _contest_rows(contest)]
