"""The site's page of questions shows the built-in queries that made its figures, and they run on the hosted files."""

import html
import json
import re
from contextlib import chdir
from itertools import combinations
from typing import NamedTuple

import duckdb
import frictionless
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_study import Selection
from am_study.run.open_data import PublicationTerms, hosted_query
from exhibits.docket.exhibit import questions_of
from exhibits.docket.view import Docket
from exhibits.site.open_data import write_data_pages, write_files
from exhibits.site.pages import Pages
from exhibits.site.questions import write_questions
from tests.exhibits.reading import figures_in
from warehouse import hosted_files
from warehouse.queries import named_queries

# The page tells the reader to add up a query's rows. These are the columns by which a table can divide such a total.
GROUPING_COLUMNS = ("scenario", "period", "stations_held", "antenna_known", "is_daytimer", "station_class")
ABBREVIATIONS = {"Alt. 1": "alt_1", "Alt. 2": "alt_2"}


class Answer(NamedTuple):
    """A question's text, its table's figures with their row and column headings, and the result of each query."""

    text: str
    cells: list
    results: dict


def text_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def pasted(script, folder):
    """Run a script as a reader would, in a new DuckDB session in the folder of files."""
    with chdir(folder), duckdb.connect() as connection:
        return connection.sql(script).pl()


def write_pages(run, root):
    (root / "assets").mkdir()
    pages, docket = Pages(root, run, (), PublicationTerms()), Docket(run, Selection())
    hosted = write_files(pages, run)
    write_questions(pages, docket, hosted)
    write_data_pages(pages, docket, hosted)
    return hosted


def answers_on_page(run, root):
    """Return the answers by anchor. Each query must be built in, link to its files, and match the warehouse."""
    page, found = (root / "questions.html").read_text("utf-8"), {}
    for anchor, part in re.findall(
        r'<section class="question" id="([\w-]+)">(.*?)</section>', page, re.DOTALL
    ):
        rows = [re.split("(?=<t[hd][ >])", row)[1:] for row in re.findall("<tr>(.*)", part)]
        cells = [
            (text_of(row[0]), text_of(heading), text_of(cell))
            for row in rows[1:]
            for heading, cell in zip(rows[0], row, strict=True)
            if cell.startswith("<td>") and text_of(heading) != "kHz"
        ]
        results = {}
        for name, links, code in re.findall(
            r"<code>(\w+)</code> reads(.*?)<pre><code>(.*?)</code>", part, re.DOTALL
        ):
            script, sql = html.unescape(code), named_queries()[name].sql
            assert script.endswith(f"\n{sql.strip()};")
            assert set(re.findall(r"'([\w.]+\.parquet)'", script)) == set(
                re.findall(r'href="data/(.*?)"', links)
            )
            results[name] = pasted(script, root / "data")
            assert_frame_equal(results[name], run.frame(sql), check_row_order=False, check_dtypes=False)
        assert bool(results) == ("<table" in part or "<figure" in part), anchor
        found[anchor] = Answer(text_of(part), cells, results)
    return found


def rounds_to(value, figure):
    """Check for agreement to two or more significant digits."""
    return any(
        float(f"{value:.{digits}g}") == pytest.approx(figure, rel=1e-9) for digits in range(2, 11)
    ) or (abs(value - figure) <= 0.0501 * figure and str(round(value * 1000)).rstrip("0").endswith("5"))


def values_in(result, **wanted):
    """Yield each number in the wanted rows, and then each total that the page tells the reader to add up."""
    rows = result.filter(True, **{name: value for name, value in wanted.items() if name in result.columns})
    numbers = [name for name, kind in result.schema.items() if kind.is_numeric()]
    rows = rows.with_columns(pl.col(numbers).cast(pl.Float64).fill_null(0))
    yield from rows.select(numbers).to_numpy().flat
    yield from rows.select(numbers).sum().to_numpy().flat
    keys = [name for name in GROUPING_COLUMNS if name in result.columns]
    for count in range(1, len(keys) + 1):
        for grain in combinations(keys, count):
            yield from rows.group_by(grain).agg(pl.col(numbers).sum()).select(numbers).to_numpy().flat


def count_figures_reproduced(run, answers):
    scenarios = {scenario.title: scenario.name for scenario in run.scenarios} | ABBREVIATIONS
    call_signs = {row["call_sign"] for row in run.rows("SELECT call_sign FROM stations")}
    checked = 0
    for anchor, answer in answers.items():
        for label, heading, text in answer.cells:
            if text in ("-", "under 0.1%") or not (figure := figures_in(text)[0]):
                continue
            wanted = {"case_name": run.case().name}
            if title := next((title for title in scenarios if title in heading), None):
                wanted["scenario"] = scenarios[title]
            if label in call_signs:
                wanted["call_sign"] = label
            values = (value for result in answer.results.values() for value in values_in(result, **wanted))
            assert any(rounds_to(value, figure) for value in values), (anchor, label, heading, text)
            checked += 1
    return checked


def test_the_samples_queries_run_on_the_files_and_give_the_pages_figures(sample_run, tmp_path):
    write_pages(sample_run, tmp_path)
    answers = answers_on_page(sample_run, tmp_path)
    assert count_figures_reproduced(sample_run, answers) > 80

    def assert_states(anchor, pattern, query, column, scale=1, **wanted):
        (value,) = answers[anchor].results[query].filter(**wanted)[column]
        stated = figures_in(re.search(pattern, answers[anchor].text)[1])[0]
        assert rounds_to(scale * value, stated), column

    # These answers have a chart, and no table.
    alt_1 = {"scenario": "alt_1", "case_name": "base"}
    alt_2 = {"scenario": "alt_2", "case_name": "base"}
    day = {"variation": "as_set", "period": "day", "setting": "residential", "grade_db": 20}
    assert_states("daytimers", r"(\S+) W under Alternative 1", "gains_by_case", "median_daytimer_w", **alt_1)
    assert_states("daytimers", r"Alternative 2, (\d+) station", "class_b_in_reach", "reach_class_b", **alt_2)
    assert_states("listenable-field", r"that clear in (\d+)%", "hours_by_field", "share_at_0_5", 100, **day)


@pytest.mark.slow
def test_the_nations_queries_run_on_the_files_and_give_the_pages_figures(national_run, tmp_path):
    write_pages(national_run, tmp_path)
    answers = answers_on_page(national_run, tmp_path)
    assert count_figures_reproduced(national_run, answers) > 170
    assert answers["alerts"].cells
    assert "first AM primary service" in answers["first-service"].text


def test_a_question_names_its_own_queries_even_if_an_earlier_one_read_them(sample_run):
    docket = Docket(sample_run, Selection())
    first, second = ({each.name: each.queries for each in questions_of(docket)} for _ in range(2))
    assert first == second
    assert {"people_by_proposal", "changes_by_station"} <= set(first["lost_service"]) & set(
        first["new_service"]
    )
    assert first["critical_hours"] == ["critical_hours_alternatives"]


def test_a_query_runs_when_one_of_its_tables_has_no_rows_and_so_no_file(sample_run, tmp_path):
    hosted = hosted_files.write_hosted(sample_run.connection, tmp_path, PublicationTerms(), set())
    del hosted["unknown_arrays"]
    query = hosted_query(sample_run.connection, "daytimer_power_by_case", hosted)
    assert "unknown_arrays.parquet" not in query.files
    assert set(pasted(query.script, tmp_path)["as_one_tower"]) == {False}


def test_a_table_too_large_for_a_host_is_in_parts_that_still_answer(sample_run, tmp_path, monkeypatch):
    monkeypatch.setattr(hosted_files, "LARGEST_FILE_BYTES", 2**18)
    hosted = write_pages(sample_run, tmp_path)
    assert max(path.stat().st_size for path in tmp_path.glob("data/*.parquet")) <= 2**18
    parts = hosted["towns"].parquet
    assert len(parts) > 1
    assert pl.read_parquet(parts).sort("town_id").equals(sample_run.frame("FROM towns ORDER BY town_id"))
    assert all(path.name in (tmp_path / "data.html").read_text("utf-8") for path in parts)
    descriptor = json.loads((tmp_path / "data/datapackage.json").read_bytes())
    assert frictionless.Package.validate_descriptor(descriptor).valid
    assert count_figures_reproduced(sample_run, answers_on_page(sample_run, tmp_path)) > 80
