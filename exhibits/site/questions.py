"""The page that answers the notice's questions, each with an anchor and the queries that produced its figures."""

from collections.abc import Mapping
from typing import NamedTuple

from am_study import Run
from am_study.run.open_data import HostedQuery, HostedTable, hosted_query
from exhibits.docket.exhibit import add_answer, questions_of
from exhibits.docket.question import Chart, Question
from exhibits.docket.view import Docket
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Block, Picture
from exhibits.site.pages import Pages
from exhibits.site.tables import scenarios_across
from exhibits.text.caveats import Caveats
from exhibits.text.table import FormattedTable


class QuestionSection(NamedTuple):
    anchor: str
    heading: str
    blocks: list[Block]
    queries: list[HostedQuery]


def _blocks(pages: Pages, question: Question, caveats: Caveats) -> list[Block]:
    """Build an answer's blocks. A chart is also drawn in a narrow version, so that it is legible on a phone."""
    wide = pages.document(caveats)
    narrow = pages.document(caveats)
    add_answer(wide, question)
    if isinstance(question.shown, Chart):
        chart = question.shown
        narrow.picture(
            f"{chart.name}-narrow",
            chart.draw(is_narrow=True),
            chart.template,
            caveat_names=(),
            **chart.facts,
        )
    for picture in (block for block in (*wide.blocks, *narrow.blocks) if isinstance(block, Picture)):
        (pages.root / "assets" / f"{picture.name}.svg").write_bytes(picture.svg)
    return [scenarios_across(block) if isinstance(block, FormattedTable) else block for block in wide.blocks]


def _part(
    pages: Pages, run: Run, question: Question, caveats: Caveats, hosted: Mapping[str, HostedTable]
) -> QuestionSection:
    """Build one question's section. An answer with no table or chart lists no queries."""
    blocks = _blocks(pages, question, caveats)
    has_figures = any(isinstance(block, FormattedTable | Picture) for block in blocks)
    queries = [hosted_query(run.connection, name, hosted) for name in question.queries if has_figures]
    return QuestionSection(question.name.replace("_", "-"), question.heading, blocks, queries)


def write_questions(pages: Pages, docket: Docket, hosted: Mapping[str, HostedTable]) -> None:
    opening = pages.document()
    opening.add_paragraphs(docket.extent.totals_warning)
    opening.write("site.questions")
    with figure_style():
        parts = [
            _part(pages, docket.run, question, opening.caveats, hosted) for question in questions_of(docket)
        ]
    pages.write(
        "questions.html",
        "questions.html",
        title="The FCC's questions, answered",
        opening=opening.blocks,
        parts=parts,
        primary_case_name=pages.words.primary_case_name,
        has_entry_points="entry_points" in hosted,
        caveats=opening.caveats,
    )
