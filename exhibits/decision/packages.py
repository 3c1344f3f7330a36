"""The table of the four packages that the two alternatives make."""

from itertools import product

from am_study.compare import findings
from am_study.compare.contest import PROPOSED_DAY_OPTION, Contest
from am_study.compare.scores import Option, Scores
from exhibits.decision.measures import cell, full_label
from exhibits.decision.names import rule_name
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import WHEN

_PEOPLE = ("people_gaining", "people_losing")
_MEASURES = {"night": ("daytimers_to_50_w", *_PEOPLE), "day": _PEOPLE, "critical_hours": _PEOPLE}


def _heading(package: dict[str, Option]) -> str:
    night, critical = (rule_name(package[period], short=True) for period in ("night", "critical_hours"))
    return f"{night} throughout" if night == critical else f"{night} at night, {critical} in critical hours"


def _packages(scores: Scores) -> list[dict[str, Option]]:
    """Return each package's option by period. The two that use one alternative throughout come first."""
    night, critical = (findings.alternatives(scores, period) for period in ("night", "critical_hours"))
    day = scores.option("day", PROPOSED_DAY_OPTION)
    if night is None or critical is None or day is None:
        return []
    pairs = product((night.first, night.second), (critical.first, critical.second))
    return [
        {"night": at_night, "day": day, "critical_hours": in_critical_hours}
        for at_night, in_critical_hours in sorted(
            pairs, key=lambda pair: pair[0].class_a_rule != pair[1].class_a_rule
        )
    ]


def package_sheet(scores: Scores) -> ResultSheet:
    """Tabulate each period's results under each package. People are never added across periods."""
    packages = _packages(scores)
    cells: list[list[Cell]] = []
    for period in _MEASURES if packages else ():
        contest = Contest(scores, period)
        for yardstick in contest.changed:
            if yardstick.measure in _MEASURES[period]:
                figures = [cell(contest, package[period], yardstick) for package in packages]
                if any(figures):
                    cells.append([f"{full_label(contest, yardstick)} {WHEN[period]}", *figures])
    header = ("", *map(_heading, packages))
    return ResultSheet("Four packages of the two alternatives", header, cells, (), ("critical_hours",))
