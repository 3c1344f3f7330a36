"""The decision page, where a visitor picks one option for each period and sees the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from am_study import Run
from am_study.compare.contest import Contest, contests, differ
from am_study.compare.scores import Option
from am_study.compare.yardsticks import Antennas
from exhibits.decision import page, tables
from exhibits.decision.chart import add_chart
from exhibits.decision.findings import reversal_in_words
from exhibits.decision.measures import number
from exhibits.decision.names import rule_name
from exhibits.decision.sentences import leaders_in_words, not_counted_in_words, table_note
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Block, Document, Picture
from exhibits.site.pages import Pages
from exhibits.text.caveats import Caveats
from exhibits.text.extent import Extent
from exhibits.text.paragraphs import has_template, sentence
from exhibits.text.wording import WHEN, capitalized, sentences


class Result(NamedTuple):
    """What one option would change. `controls` has the value of each control that selects it."""

    controls: dict[str, str]
    summary: str
    blocks: list[Block]


class RuleChoice(NamedTuple):
    name: str
    title: str
    description: str


def _controls(option: Option) -> dict[str, str]:
    def flag(is_on: bool | None) -> str:
        return "yes" if is_on else ""

    if option.period == "night":
        return {"night": option.class_a_rule, "rollback": flag(option.rss_rollback)}
    daytime = {"class_a": flag(option.day_class_a_change), "table": flag(option.day_table_change)}
    return daytime if option.period == "day" else daytime | {"critical": option.class_a_rule}


def _result(pages: Pages, contest: Contest, option: Option, caveats: Caveats) -> Result:
    scores = contest.scores
    changed = {
        each.measure: each
        for each in contest.yardsticks
        if each.antennas is not Antennas.single_tower
        and differ(scores.value(option, each), scores.value(contest.today, each))
    }
    has_changes = any(
        differ(scores.value(option, each), scores.value(contest.today, each)) for each in contest.yardsticks
    )
    figures = {measure: number(contest, option, yardstick) for measure, yardstick in changed.items()}
    document = pages.document(caveats)
    if has_changes:
        sheet = tables.score_sheet(contest, [option])
        document.table(
            replace(sheet, title=option.title, header=("", "Result")), reversal_in_words(scores, option)
        )
    summary = sentence(
        "site.choice",
        when=WHEN[contest.period],
        is_today=option == contest.today,
        has_changes=has_changes,
        figures=figures,
        is_split=any(
            each.measure == "stations_gaining" and each.name != each.measure for each in contest.yardsticks
        ),
        has_people=scores.figure(option, "people_gaining") is not None,
    )
    return Result(_controls(option), summary, document.blocks)


def _results(pages: Pages, all_contests: Sequence[Contest], period: str, caveats: Caveats) -> list[Result]:
    """Return the result of each built-in option. The controls cannot express a user's own."""
    results = {
        option: _result(pages, contest, option, caveats)
        for contest in all_contests
        if contest.period == period
        for option in (contest.baseline, *contest.proposals)
        if option.proposed_by != "user"
    }
    return list(results.values())


def _rule_choices(all_contests: Sequence[Contest], period: str) -> Iterator[RuleChoice]:
    contest = next(each for each in all_contests if each.period == period)
    by_rule = {
        option.class_a_rule: option
        for option in (contest.baseline, *contest.proposals)
        if option.proposed_by != "user"
    }
    for name, option in by_rule.items():
        template = f"site.rule.{period}.{name}"
        if option.proposed_by == "commenter":
            title = f"{rule_name(option)}, from the comments"
        else:
            title = capitalized(rule_name(option))
        yield RuleChoice(name, title, sentence(template) if has_template(template) else "")


def _save_charts(pages: Pages, document: Document, by_period: Sequence[Contest]) -> None:
    """Add the chart, and save it with a narrow version that is legible on a phone."""
    narrow = pages.document(document.caveats)
    with figure_style():
        add_chart(document, by_period)
        add_chart(narrow, by_period, is_narrow=True)
    for picture in (block for block in (*document.blocks, *narrow.blocks) if isinstance(block, Picture)):
        (pages.root / "assets" / f"{picture.name}.svg").write_bytes(picture.svg)


def write_decision(pages: Pages, run: Run) -> None:
    scores = run.scores()
    by_period, all_contests = contests(scores), contests(scores, with_others=True)
    findings = pages.document()
    caveats = findings.caveats
    page.add_findings(findings, scores)

    packages, without_radio = pages.document(caveats), pages.document(caveats)
    page.add_packages(packages, scores)
    page.add_without_radio(without_radio, scores)

    leaders = pages.document(caveats)
    leaders.add_paragraphs(*map(leaders_in_words, by_period))
    page.add_ranking(leaders, by_period)
    _save_charts(pages, leaders, by_period)
    for contest in by_period:
        leaders.table(tables.leader_sheet(contest))

    figures = pages.document(caveats)
    figures.add_paragraphs(
        sentences(sentence("decision.measures", state=""), not_counted_in_words(by_period))
    )
    for contest in by_period:
        figures.table(tables.score_sheet(contest), table_note(contest))
        if contest.without_overlap_table:
            sheet = tables.score_sheet(contest.without_overlap_table, only=tables.PEOPLE_MEASURES)
            figures.table(sheet, sentence("decision.without_table"))

    # These tables complete the list of options for a visitor who has no JavaScript.
    others = pages.document(caveats)
    shown = {option for contest in by_period for option in contest.distinct_options}
    for contest in all_contests:
        for options in tables.column_groups([each for each in contest.distinct_options if each not in shown]):
            others.table(tables.score_sheet(contest, options))

    limits = pages.document(caveats)
    page.add_cannot_answer(limits)
    pages.write(
        "decision.html",
        "decision.html",
        title="The decision: comparing the FCC's options",
        extent=Extent.of(run).totals_warning,
        findings=findings.blocks,
        packages=packages.blocks,
        without_radio=without_radio.blocks,
        varies_with_the_hour=sentence("decision.varies_with_the_hour"),
        rules={period: list(_rule_choices(all_contests, period)) for period in ("night", "critical_hours")},
        results={period: _results(pages, all_contests, period, caveats) for period in scores.periods},
        leaders=leaders.blocks,
        figures=figures.blocks,
        others=others.blocks,
        limits=limits.blocks,
        caveats=caveats,
    )
