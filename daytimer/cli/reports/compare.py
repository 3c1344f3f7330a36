"""What `daytimer compare` prints: the scorecard for an area, or the best option for a filer."""

from collections.abc import Iterator, Sequence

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
from exhibits.text.cases import case_title
from exhibits.text.caveats import Caveats
from exhibits.text.extent import Extent
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.table import as_table
from exhibits.text.wording import PERIODS, capitalized, cell_text, grouped, plain, sentences


def _score_tables(contest: Contest, words: RunWords, caveats: Caveats, width: int) -> Iterator[str]:
    """Yield a contest's figures. For an area, a star marks each leader."""
    yardsticks = tables.shown_yardsticks(contest)
    for options in tables.column_groups(contest.distinct_options):
        sheet = tables.score_sheet(contest, options)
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
                tables.every_case_text(standing),
            ]
            for standing in standings
        ]
    columns = 3 if has_cases else 2
    header = ["Leader, and its yardsticks", "Lead", "In every case"]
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


def _closing(
    contests: Sequence[Contest], words: RunWords, caveats: Caveats, is_one_period: bool
) -> list[str]:
    scores = contests[0].scores
    periods = {contest.period for contest in contests if contest.changed}
    ranking = ""
    if scores.is_area and periods:
        ranking = sentences(
            sentence("compare.stars"),
            sentence("decision.ranking", has_critical_hours="critical_hours" in periods),
        )
    if scores.daytimer_power_only:
        return [ranking, sentences(sentence("sample.limits"), sentence("sample.next", call=""))]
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


def compare_report(run: Run, contests: Sequence[Contest], width: int, is_one_period: bool) -> str:
    """Report the contests. One period gets its leaders' margins too."""
    scores, words = contests[0].scores, RunWords(run)
    caveats = Caveats(words)
    blocks = [prose(_opening(scores, words), width)]
    if scores.subject is Subject.nation:
        findings = main_findings(scores, contests[0].period if is_one_period else None)
        blocks += [prose([sentences(*finding)], width) for finding in findings]
    else:
        who = say.filer_name(scores, words)
        blocks += [prose([say.verdict_in_words(contest, who)], width) for contest in contests]
    for contest in contests:
        if scores.subject is Subject.nation or (scores.is_area and contest.changed):
            blocks.append(
                prose([sentences(say.leaders_in_words(contest), say.cases_in_words(contest))], width)
            )
        elif contest.day_option and contest.changed:
            blocks.append(prose([f"{capitalized(tables.when(contest))}:"], width))
        if scores.is_area and contest is contests[0] and (bars := bars_of(contest)):
            blocks.append(bar_chart(bars, width))
        blocks += _score_tables(contest, words, caveats, width)
        blocks.append(
            prose([say.table_note(contest, with_others=is_one_period or contest.with_others)], width)
        )
        if scores.is_area and is_one_period:
            blocks.append(_leader_list(contest, width))
    blocks.append(prose(_closing(contests, words, caveats, is_one_period), width))
    return printable("\n\n".join(filter(None, blocks)))
