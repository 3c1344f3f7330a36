"""What `daytimer compare` prints: the scorecard for an area, or the best option for a filer."""

from collections.abc import Collection, Iterator, Sequence

from am_study import Run
from am_study.compare.contest import Contest
from am_study.compare.scores import Scores
from am_study.compare.yardsticks import Subject
from am_study.console import printable
from daytimer.cli.reports.bar_chart import bar_chart
from daytimer.cli.reports.text_table import prose, stacked_table
from exhibits.decision import sentences as say, tables
from exhibits.decision.bars import bars_of
from exhibits.decision.findings import main_findings
from exhibits.decision.measures import full_label
from exhibits.decision.verdict import filer_name, verdict_in_words
from exhibits.text.cases import case_title
from exhibits.text.caveats import Caveats
from exhibits.text.extent import Extent
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.table import as_table
from exhibits.text.wording import PERIODS, capitalized, cell_text, grouped, plain, sentences

# The measures that an area's report has unless one period or every proposal is asked for.
_BRIEF_MEASURES = {
    "night": (
        "daytimers_gaining",
        "daytimers_to_50_w",
        "daytimers_reaching_community",
        *tables.PEOPLE_MEASURES,
        "skywave_listeners_lost",
        "stations_monitoring_at_14_db",
        "presunrise_stations_cut",
    ),
    "day": ("stations_gaining", *tables.PEOPLE_MEASURES),
    "critical_hours": tables.PEOPLE_MEASURES,
}


def _score_tables(
    contest: Contest, words: RunWords, caveats: Caveats, width: int, only: Collection[str] | None = None
) -> Iterator[str]:
    """Yield a contest's figures. For an area, a star marks each leader."""
    yardsticks = tables.shown_yardsticks(contest, only)
    for options in tables.column_groups(contest.distinct_options):
        sheet = tables.score_sheet(contest, options, only)
        if not sheet.cells:
            continue
        table = as_table(sheet, words, caveats)
        lines = [
            [f"  {label}" if table.is_continuation(row) else label, *figures]
            for row, (label, *figures) in enumerate(table.texts)
        ]
        for line, yardstick in zip(lines, yardsticks if contest.scores.is_area else (), strict=False):
            leaders = contest.best_of(contest.proposals, yardstick) if yardstick in contest.standings else []
            for column, option in enumerate(options, 1):
                if option in leaders:
                    line[column] = f"*{line[column]}"
        yield stacked_table([capitalized(PERIODS[contest.period]), *table.sheet.header[1:]], lines, width)


def _leader_list(contest: Contest, width: int) -> str:
    """List the yardsticks under the option that leads on them."""
    has_cases = tables.has_cases(contest)
    lines = []
    for leader, standings in grouped(
        contest.standings.values(), lambda each: tables.leader_text(each, False)
    ).items():
        lines.append([leader, "", ""])
        lines += [
            [
                f"  {full_label(contest, standing.yardstick)}",
                cell_text(tables.lead_cell(standing)),
                tables.every_case_text(contest, standing),
            ]
            for standing in standings
        ]
    columns = 3 if has_cases else 2
    header = ["Leader, and its yardsticks", "Lead", tables.every_case_heading(contest)]
    return stacked_table(header[:columns], [line[:columns] for line in lines], width) if lines else ""


def _opening(scores: Scores, words: RunWords) -> list[str]:
    """Return the warnings that a reader needs before any figure."""
    run = words.run
    parts = list(words.warnings)
    if run.info.is_sample:
        parts.append(sentence("compare.sample"))
    elif scores.subject is not Subject.station:
        parts.append(Extent.of(run).totals_warning)
    if scores.selection.licensee:
        owners = sorted({plain(station.licensee or "") for station in scores.stations})
        parts.append(sentence("compare.licensees", stations=len(scores.stations), owners=owners))
    if scores.night_case != scores.primary_case:
        parts.append(sentence("compare.case", title=case_title(scores.night_case)))
    return parts


def _brief_closing(contests: Sequence[Contest], caveats: Caveats) -> list[str]:
    scores = contests[0].scores
    has_changes = any(contest.changed for contest in contests)
    counts_people = any(contest.standing("people_gaining") for contest in contests)
    return [
        sentences(
            sentence("compare.stars") if has_changes else "",
            sentence("compare.brief", has_single_towers=counts_people and bool(scores.single_tower_ids)),
            say.not_counted_in_words(contests),
        ),
        caveats.in_brief(),
        sentence("compare.next", offers_period=True, offers_all=True),
    ]


def _closing(contests: Sequence[Contest], caveats: Caveats, is_one_period: bool) -> list[str]:
    scores = contests[0].scores
    periods = {contest.period for contest in contests if contest.changed}
    ranking = ""
    if scores.is_area and periods:
        ranking = sentences(
            sentence("compare.stars"),
            sentence("decision.ranking", has_critical_hours="critical_hours" in periods),
        )
    if scores.daytimer_power_only:
        limits = sentence("sample.limits", has_powers=True)
        return [ranking, sentences(limits, sentence("sample.next", call=""))]
    return [
        sentences(
            ranking,
            sentence("decision.one_case") if periods - {"night"} else "",
            say.not_counted_in_words(contests),
        ),
        sentence("decision.cannot_answer") if scores.is_area else "",
        caveats.in_brief(),
        sentence(
            "compare.next",
            offers_period=scores.is_area and not is_one_period,
            offers_all="night" in periods and not contests[0].with_others,
        ),
    ]


def _brief_contest(contest: Contest, words: RunWords, caveats: Caveats, width: int) -> Iterator[str]:
    only = _BRIEF_MEASURES[contest.period]
    if contest.day_option and tables.shown_yardsticks(contest, only):
        yield prose([f"{capitalized(tables.when(contest))}:"], width)
    if contest.period == "night" and (bars := bars_of(contest)):
        yield bar_chart(bars, width)
    yield from _score_tables(contest, words, caveats, width, only)


def _full_contest(
    contests: Sequence[Contest],
    contest: Contest,
    words: RunWords,
    caveats: Caveats,
    width: int,
    is_one_period: bool,
) -> Iterator[str]:
    scores = contest.scores
    if scores.subject is Subject.nation or (scores.is_area and contest.changed):
        yield prose([sentences(say.leaders_in_words(contest), say.cases_in_words(contest))], width)
    elif contest.day_option and contest.changed:
        yield prose([f"{capitalized(tables.when(contest))}:"], width)
    if scores.is_area and contest is contests[0] and (bars := bars_of(contest)):
        yield bar_chart(bars, width)
    yield from _score_tables(contest, words, caveats, width)
    yield prose([say.table_note(contest, with_others=is_one_period or contest.with_others)], width)
    if scores.is_area and is_one_period:
        yield _leader_list(contest, width)
        without = contest.without_overlap_table
        if without and len(contests) == 1 and tables.shown_yardsticks(without, tables.PEOPLE_MEASURES):
            yield from _brief_contest(without, words, caveats, width)


def compare_report(run: Run, contests: Sequence[Contest], width: int, is_one_period: bool) -> str:
    """Report the contests. An area's report is brief, unless it is for one period or for every proposal."""
    scores, words = contests[0].scores, RunWords(run)
    caveats = Caveats(words)
    is_brief = scores.is_area and not (is_one_period or contests[0].with_others or scores.daytimer_power_only)
    paragraphs = []
    if scores.subject is Subject.nation:
        if not scores.daytimer_power_only:
            paragraphs.append(sentence("compare.options"))
        findings = main_findings(scores, contests[0].period if is_one_period else None, is_brief)
        paragraphs += [sentences(*finding) for finding in findings]
    else:
        paragraphs += [verdict_in_words(contest, filer_name(scores, words)) for contest in contests]
    blocks = [prose(_opening(scores, words), width), *(prose([text], width) for text in paragraphs)]
    for contest in contests:
        if is_brief:
            blocks += _brief_contest(contest, words, caveats, width)
        else:
            blocks += _full_contest(contests, contest, words, caveats, width, is_one_period)
    closing = _brief_closing(contests, caveats) if is_brief else _closing(contests, caveats, is_one_period)
    return printable("\n\n".join(filter(None, [*blocks, prose(closing, width)])))
