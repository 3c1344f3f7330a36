"""The page of the notice's questions, each with an anchor and a query that gives its figures from the published files."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from am_study.run.open_data import Hosted
from exhibits.docket.exhibit import add_answer, questions_of
from exhibits.docket.question import Chart, Question
from exhibits.docket.view import Docket
from exhibits.figures.drawing import our_style
from exhibits.render.document import Block, Picture
from exhibits.site.pages import Pages
from exhibits.site.tables import scenarios_across
from exhibits.text.caveats import Caveats
from exhibits.text.table import Table
from warehouse.layout import SQL_FOLDER
from warehouse.store import quoted

_READS = re.compile(r"\b(FROM|JOIN) (\w+)")
# With every station's towers known this table is empty, and so has no file.
_IF_EMPTY = {"unknown_arrays": "(SELECT 0 AS facility_id, '' AS period WHERE false)"}


class Query(NamedTuple):
    sql: str
    files: list[str]


class Part(NamedTuple):
    anchor: str
    heading: str
    blocks: list[Block]
    query: Query | None


def query_on_files(name: str, hosted: Mapping[str, Hosted], leading_case: str) -> Query | None:
    """None if it needs a table that has no rows."""
    sql = (SQL_FOLDER / "published" / f"{name}.sql").read_text(encoding="utf-8").strip()
    tables = {table for _, table in _READS.findall(sql)} - set(re.findall(r"(\w+) AS \(", sql))
    if tables - hosted.keys() - _IF_EMPTY.keys():
        return None
    files = {table: [path.name for path in hosted[table].parquet] for table in sorted(tables & hosted.keys())}
    sources = _IF_EMPTY | {
        table: quoted(f"{table}.*.parquet" if names[1:] else names[0]) for table, names in files.items()
    }
    sql = _READS.sub(lambda read: f"{read[1]} {sources.get(read[2], read[2])}", sql)
    return Query(
        sql.replace("leading_case()", quoted(leading_case)),
        [name for names in files.values() for name in names],
    )


def _blocks(pages: Pages, question: Question, caveats: Caveats) -> list[Block]:
    """A chart is drawn twice, since a phone would shrink the wide one past reading."""
    wide, narrow = pages.document(caveats), pages.document(caveats)
    add_answer(wide, question)
    if isinstance(chart := question.shown, Chart):
        narrow.picture(
            f"{chart.name}-narrow", chart.draw(is_narrow=True), chart.template, (), True, **chart.facts
        )
    for picture in (block for block in (*wide.blocks, *narrow.blocks) if isinstance(block, Picture)):
        (pages.root / "assets" / f"{picture.name}.svg").write_bytes(picture.svg)
    return [scenarios_across(block) if isinstance(block, Table) else block for block in wide.blocks]


def _part(pages: Pages, question: Question, caveats: Caveats, hosted: Mapping[str, Hosted]) -> Part:
    """An answer of "nothing" or "not known" has no figures to reproduce."""
    blocks = _blocks(pages, question, caveats)
    has_figures = any(isinstance(block, Table | Picture) for block in blocks)
    query = query_on_files(question.name, hosted, pages.words.lead_name) if has_figures else None
    return Part(question.name.replace("_", "-"), question.heading, blocks, query)


def write_questions(pages: Pages, docket: Docket, hosted: Mapping[str, Hosted]) -> None:
    opening = pages.document()
    opening.say(docket.extent.of_totals)
    opening.write("site.questions")
    with our_style():
        parts = [_part(pages, question, opening.caveats, hosted) for question in questions_of(docket)]
    pages.write(
        "questions.html",
        "questions.html",
        title="The FCC's questions, answered",
        opening=opening.blocks,
        parts=parts,
        has_entry_points="entry_points" in hosted,
        caveats=opening.caveats,
    )
