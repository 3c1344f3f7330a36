"""The decision page that opens the docket exhibit. The site's page shares its summary."""

from collections.abc import Sequence

from am_study.compare.contest import Contest, contests
from am_study.compare.scores import Scores
from exhibits.decision.chart import add_chart
from exhibits.decision.findings import Finding, lesser_findings, main_findings
from exhibits.decision.packages import package_sheet
from exhibits.decision.sentences import (
    cases_in_words,
    leaders_in_words,
    not_counted_in_words,
    table_note,
)
from exhibits.decision.tables import PEOPLE_MEASURES, decision_sheet, every_case_sheet
from exhibits.decision.without_radio import without_radio_sheet
from exhibits.render.document import Document, Paragraph
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.wording import sentences

_MAX_PORTRAIT_COLUMNS = 7


def add_assumptions(document: Document, scores: Scores) -> None:
    """Say which stations are modeled as a single tower, and which foreign stations count as interference."""
    run = scores.run
    at_night = [each for each in scores.stations if (each.facility_id, "night") in scores.single_tower_ids]
    document.write(
        "decision.assumptions",
        has_towers=run.has_towers,
        at_night=len(at_night),
        by_day=sum((each.facility_id, "day") in scores.single_tower_ids for each in scores.stations),
        class_a=sum(each.station_class == "A" for each in at_night),
        cases=len(run.cases),
        interferers=run.case().applied_to(run.scenarios[0]).interferers.model_dump(mode="json"),
    )


def add_findings(document: Document, scores: Scores, omitted: Sequence[Finding] = ()) -> None:
    """Define the options and the main assumptions, and then state the findings."""
    document.write("decision.options")
    add_assumptions(document, scores)
    for finding in main_findings(scores, with_night_losses=True):
        if finding in omitted:
            continue
        if finding.rest:
            document.add_paragraphs(finding.rest, lead=finding.lead)
        else:
            document.blocks.append(Paragraph(finding.lead, finding.lead))


def add_packages(document: Document, scores: Scores) -> None:
    document.table(package_sheet(scores), sentence("decision.packages"))


def add_without_radio(document: Document, scores: Scores) -> None:
    document.table(without_radio_sheet(scores, document.words), sentence("decision.without_radio"))


def add_ranking(document: Document, by_period: Sequence[Contest]) -> None:
    """Say how the leaders are chosen, and whether they lead in every case."""
    document.add_paragraphs(
        sentences(
            sentence("decision.ranking", has_critical_hours=True),
            *map(cases_in_words, by_period),
            sentence("decision.one_case"),
        )
    )


def add_cannot_answer(document: Document) -> None:
    lead, *rest = paragraphs("decision.cannot_answer") or [""]
    document.add_paragraphs(sentences(*rest), lead=lead)


def add_decision(document: Document, scores: Scores, state_name: str) -> None:
    """Add the findings and their chart, then each period's table, which names the leaders, and two small tables."""
    by_period = contests(scores)
    lesser = lesser_findings(scores)
    add_findings(document, scores, omitted=lesser)
    add_cannot_answer(document)
    document.heading("The options compared")
    document.add_paragraphs(*(sentences(*finding) for finding in lesser))
    add_chart(document, by_period, state_name)
    has_tables = any(contest.changed for contest in by_period)
    if has_tables:
        add_ranking(document, by_period)
    document.add_paragraphs(
        *(leaders_in_words(contest) for contest in by_period if not contest.changed),
        sentences(
            sentence("decision.measures", state=state_name) if has_tables else "",
            not_counted_in_words(by_period),
        ),
    )
    for contest in by_period:
        table = decision_sheet(contest)
        document.table(table, table_note(contest), landscape=len(table.header) > _MAX_PORTRAIT_COLUMNS)
        if contest.without_overlap_table:
            document.table(
                decision_sheet(contest.without_overlap_table, PEOPLE_MEASURES),
                sentence("decision.without_table"),
            )
        document.to_workbook(every_case_sheet(scores, contest.period))
    add_packages(document, scores)
    add_without_radio(document, scores)
