"""The tables that compare one period's options."""

from collections.abc import Collection, Sequence

from am_study.compare.contest import Contest, Standing, differ, is_before_the_commission
from am_study.compare.scores import Option, Scores
from am_study.compare.yardsticks import NETS, Antennas, Need, Unit, Yardstick
from exhibits.decision.measures import cell, full_label, in_unit, row_label
from exhibits.decision.names import heading, label, option_names
from exhibits.text.cases import case_title
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import WHEN

_POWER = Yardstick("allowed_w", Unit.watts)
PEOPLE_MEASURES = ("people_gaining", "people_losing", "net_people")
_MOST_COLUMNS = 5
_HEARD_BY_SKYWAVE = ("skywave_listeners_lost", "stations_monitoring_at_14_db", "monitors_at_14_db")


def when(contest: Contest) -> str:
    """Return a phrase such as "at night" or "in critical hours, with both daytime changes"."""
    if contest.day_option is None:
        return WHEN[contest.period]
    if contest.day_option.name == "class_a_change":
        return f"{WHEN[contest.period]}, without the new overlap table"
    return f"{WHEN[contest.period]}, with {option_names([contest.day_option])}"


def shown_yardsticks(contest: Contest, only: Collection[str] | None = None) -> list[Yardstick]:
    """Return the yardsticks that get a row, or `only` those of some measures.

    A subtotal's single-tower part gets no row, and neither does an unchanged yardstick.
    """
    measures = {each.measure for each in contest.changed}
    # Without both a gain and a loss, the net figure would only repeat a row.
    has_both = {"listeners_gained", "listeners_lost"} <= measures or {
        "people_gaining",
        "people_losing",
    } <= measures
    rows = [
        each
        for each in contest.changed
        if not (each.part_of and each.antennas is Antennas.single_tower)
        and (has_both or each.measure not in NETS)
        and (only is None or each.measure in only)
    ]
    # A single-tower part follows the subtotals of the row that it adds to.
    families = list(dict.fromkeys(each.part_of or each.measure for each in rows))
    return sorted(
        rows,
        key=lambda each: (
            families.index(each.part_of or each.measure),
            each.antennas is Antennas.single_tower,
        ),
    )


def column_groups(options: Sequence[Option]) -> list[Sequence[Option]]:
    """Divide options among tables that fit a terminal or a phone. The 2018 options stay together."""
    if len(options) <= _MOST_COLUMNS:
        return [options] if options else []
    first = [
        option for option in options if option.proposed_by == "notice" and is_before_the_commission(option)
    ]
    rest = [option for option in options if option not in first]
    # The other options have longer names, and come in pairs.
    size = _MOST_COLUMNS - 1
    return [
        group
        for group in (first, *(rest[start : start + size] for start in range(0, len(rest), size)))
        if group
    ]


def _sheet(contest: Contest, title: str, header: Sequence[str], cells: list[list[Cell]]) -> ResultSheet:
    """Build a sheet that cites the caveats of the contest's figures."""
    scores = contest.scores
    caveat_names = []
    if any(period == contest.period for _, period in scores.single_tower_ids):
        caveat_names.append("patterns")
    if any(each.measure in _HEARD_BY_SKYWAVE for each in contest.changed):
        caveat_names.append("prediction")
    if any(each.needs is Need.fm for each in contest.yardsticks):
        caveat_names.append("fm_contours")
    if contest.period == "critical_hours":
        caveat_names.append("critical_hours")
    if any(each.measure.startswith("listeners") for each in contest.changed) and len(scores.stations) > 1:
        caveat_names.append("listeners")
    footnotes = [row for row in scores.footnotes if row["period"] == contest.period]
    return ResultSheet(title, tuple(header), cells, footnotes, tuple(caveat_names))


def _station_rows(contest: Contest, options: Sequence[Option]) -> list[list[Cell]]:
    """Return a row for each station of a small group whose power would change."""
    rows: list[list[Cell]] = []
    for station, powers_w in contest.scores.powers_w(contest.period).items():
        today_w = powers_w[contest.today.name]
        if not any(differ(powers_w[option.name], today_w) for option in contest.distinct_options):
            continue
        text = f"{station.call_sign}'s power"
        if (station.facility_id, contest.period) in contest.scores.single_tower_ids:
            text += ", modeled as a single tower"
        text += f" ({in_unit(today_w, _POWER).text} today)"
        rows.append([text, *(in_unit(powers_w[option.name], _POWER) for option in options)])
    return rows


def score_sheet(
    contest: Contest, options: Sequence[Option] | None = None, only: Collection[str] | None = None
) -> ResultSheet:
    """Tabulate each yardstick that changes, with a column for each option."""
    options = options or contest.distinct_options
    cells: list[list[Cell]] = [
        [row_label(contest, yardstick), *(cell(contest, option, yardstick) for option in options)]
        for yardstick in shown_yardsticks(contest, only)
    ]
    cells += _station_rows(contest, options)
    return _sheet(contest, f"The options {when(contest)}", ["", *map(heading, options)], cells)


def _is_hidden_by_rounding(standing: Standing) -> bool:
    """Return whether the leader's figure and the next best are printed alike."""
    if standing.lead is None:
        return False
    yardstick = standing.yardstick
    next_best = standing.value - standing.lead if yardstick.more_is_better else standing.value + standing.lead
    return in_unit(standing.value, yardstick).text == in_unit(next_best, yardstick).text


def leader_text(standing: Standing, short: bool = True) -> str:
    if standing.lead is None and len(standing.leaders) > 1:
        return "All tie"
    if _is_hidden_by_rounding(standing):
        options = sorted((*standing.leaders, *standing.runners_up), key=lambda option: option.name)
        return f"About equal: {option_names(options, 'and', short)}"
    if len(standing.leaders) > 1:
        return f"Tie: {option_names(standing.leaders, 'and', short)}"
    return label(standing.leaders, short=short)


def lead_cell(standing: Standing) -> Cell:
    if standing.lead is None or _is_hidden_by_rounding(standing):
        return None
    return in_unit(standing.lead, standing.yardstick)


def every_case_heading(contest: Contest) -> str:
    return f"Leads or ties in all {len(contest.scores.cases_in(contest.period))} cases"


def every_case_text(contest: Contest, standing: Standing) -> str:
    if _is_hidden_by_rounding(standing):
        return ""
    steady = standing.steady_leaders
    if steady is None:
        return "not tested"
    if set(standing.leaders) <= set(steady):
        return "yes"
    return f"only {option_names(contest.without_copies(steady), 'and', short=True)}" if steady else "no"


def has_cases(contest: Contest) -> bool:
    return any(standing.steady_leaders is not None for standing in contest.standings.values())


def _leader_columns(contest: Contest, yardstick: Yardstick) -> dict[str, Cell]:
    standing = contest.standings.get(yardstick)
    columns: dict[str, Cell] = {
        "Leader": leader_text(standing) if standing else "",
        "Lead": lead_cell(standing) if standing else None,
    }
    if has_cases(contest):
        columns[every_case_heading(contest)] = every_case_text(contest, standing) if standing else ""
    return columns


def decision_sheet(contest: Contest, only: Collection[str] | None = None) -> ResultSheet:
    """Tabulate every option's figures, and beside them the leader, for a printed page."""
    scores = score_sheet(contest, only=only)
    leaders = [_leader_columns(contest, yardstick) for yardstick in shown_yardsticks(contest, only)]
    cells = [[*figures, *leader.values()] for figures, leader in zip(scores.cells, leaders, strict=True)]
    return _sheet(contest, scores.title, [*scores.header, *(leaders[0] if leaders else ())], cells)


def leader_sheet(contest: Contest) -> ResultSheet:
    """Tabulate the leader on each yardstick, without the other options' figures."""
    leaders = {yardstick: _leader_columns(contest, yardstick) for yardstick in contest.standings}
    cells = [[full_label(contest, yardstick), *columns.values()] for yardstick, columns in leaders.items()]
    header = ["", *next(iter(leaders.values()), ())]
    return _sheet(contest, f"Which option leads {when(contest)}", header, cells)


def every_case_sheet(scores: Scores, period: str) -> ResultSheet:
    """Tabulate every option of a period in every case, for the workbook."""
    contest = Contest(scores, period)
    cells: list[list[Cell]] = [
        [option.title, case_title(case), *(scores.value(option, each, case) for each in contest.yardsticks)]
        for option in scores.options
        for case in scores.cases_in(period)
        if option.period == period
    ]
    header = ["Option", "Case", *(full_label(contest, each) for each in contest.yardsticks)]
    return _sheet(contest, f"Every option {WHEN[period]}", header, cells)
