"""Assembles the docket exhibit: the summary, the notice's questions, and the appendix."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from exhibits.design.costs import totals_by_owner, unit_cost_sheet
from exhibits.docket import alerts, changes, daylight, figures, gainers, hearing, listeners, other_services
from exhibits.docket.outlook import GAIN, LOSS
from exhibits.docket.question import Chart, Question
from exhibits.docket.stations import station_list, station_ranges
from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ResultSheet, sheet
from exhibits.text.wording import sentences

# This many rows fill about two pages.
_MAX_PRINTED_ROWS = 90
_WORKBOOK_QUERIES = (
    "stations_that_gain",
    "critical_hours_alternatives",
    "new_local_service",
    "primary_service_lost",
    "listenable_level",
    "paper_and_real_service",
    "alert_reach",
    "which_change_does_what",
    "class_b_losses",
    "losses_by_class",
    "alert_reach_by_case",
    "field_needed",
    "hours_by_field",
    "hours_heard_by_station",
    "alert_reliability",
    "stations_below_half",
    "daytimer_translators",
)
_QUERIES_NOT_BY_STATION = (
    *(
        "only_class_a",
        "class_a_alone",
        "left_without_radio",
        "first_and_only_service",
        "daytimer_translators",
    ),
    *("field_needed", "hours_by_field", "hours_heard"),
)
# Each function answers one question, or returns None if it does not apply. They are in the exhibit's order, and
# each is paired with whether it needs population data.
_QUESTIONS: tuple[tuple[Callable[[Docket], Question | None], bool], ...] = (
    (gainers.daytimers, False),
    (gainers.with_an_array, False),
    (gainers.costs, False),
    (gainers.stations_that_gain, False),
    (gainers.critical_hours, False),
    (gainers.small_owners, False),
    (listeners.new_service, True),
    (listeners.lost_service, True),
    (listeners.protected_and_actual_service, True),
    (listeners.weak_signals, True),
    (other_services.only_class_a, True),
    (other_services.left_without_radio, True),
    (other_services.translators, False),
    (hearing.listenable_field, True),
    (hearing.hours_heard, True),
    (partial(daylight.people_in_period, period="day"), True),
    (partial(daylight.people_in_period, period="critical_hours"), True),
    (alerts.entry_points, False),
    (hearing.alert_reliability, False),
    (listeners.first_service, True),
    (changes.each_change_alone, False),
    (changes.class_b, True),
)


def questions_of(docket: Docket) -> list[Question]:
    """Return the questions that apply, each with the names of the queries that answered it."""
    answered = (
        docket.answers.record(partial(ask, docket))
        for ask, needs_population in _QUESTIONS
        if docket.outlook.has_population or not needs_population
    )
    return [replace(question, queries=queries) for question, queries in answered if question]


def add_answer(document: Document, question: Question) -> None:
    """Add a question's answer, followed by its chart or table."""
    document.add_paragraphs(*question.answer)
    if isinstance(question.shown, Chart):
        chart = question.shown
        document.picture(chart.name, chart.draw(), chart.template, chart.caveat_names, **chart.facts)
    elif isinstance(question.shown, ResultSheet):
        document.table(question.shown, question.note)


def add_questions(document: Document, docket: Docket) -> None:
    for question in questions_of(docket):
        document.heading(question.heading, 2)
        add_answer(document, question)


def _add_maps(document: Document, docket: Docket) -> None:
    for name in docket.proposals:
        gains = [row for row in docket.night_gains if row["scenario"] == name and row["gains"]]
        if gains:
            document.picture(
                f"gainers-{name}",
                figures.gainers_map(docket.run, gains, docket.region),
                "chart.gainers",
                sorted({row["basis"] for row in gains}),
                title=docket.words.title(name),
                count=len(gains),
                sure=sum(row["gains_in_every_case"] for row in gains),
            )


def _add_list(document: Document, table: ResultSheet) -> None:
    """Print a table if it is short enough. Otherwise put it in the workbook and refer the reader there."""
    if len(table.cells) <= _MAX_PRINTED_ROWS:
        document.table(table)
    else:
        document.write("docket.in_the_workbook", title=table.title, rows=len(table.cells))
        document.to_workbook(table)


def _add_appendix(document: Document, docket: Docket) -> None:
    gaining = station_list(docket, gainers_only=True)
    document.heading("Appendix: the stations")
    document.write("docket.appendix", has_gainers=bool(gaining.cells))
    document.to_workbook(station_list(docket, gainers_only=False))
    document.to_workbook(station_ranges(docket))
    _add_costs(document, docket)
    _add_list(document, gaining)
    _add_list(document, alerts.stations_cut_off(docket))
    _add_maps(document, docket)
    national_queries = {
        "small_owners": docket.extent.is_whole_list,
        "only_class_a": docket.extent.is_whole_band,
        "class_a_alone": docket.counts_fm,
        "left_without_radio": docket.counts_fm,
        "first_and_only_service": docket.counts_fm,
        "hours_heard": True,
    }
    queries: list[str] = list(_WORKBOOK_QUERIES)
    if not docket.scope.words:
        queries += [name for name, is_known in national_queries.items() if is_known]
    for name in queries:
        rows = docket.answers[name]
        columns = {
            column.replace("_", " "): column for column in (rows[0] if rows else ()) if column != "caveat"
        }
        table = sheet(docket.answers.question(name), rows, columns)
        document.to_workbook(
            table if name in _QUERIES_NOT_BY_STATION else table.with_caveats("listeners"),
            sentences(sentence("note.query", name=name), docket.extent.totals_warning),
        )


def _add_costs(document: Document, docket: Docket) -> None:
    if unit_costs := docket.unit_costs:
        costs = unit_costs.of_daytimers(docket.answers)
        document.table(unit_cost_sheet(unit_costs))
        document.to_workbook(totals_by_owner(costs), sentence("note.costs"))
        columns = {name.replace("_", " "): name for name in costs[0] if name != "caveat"}
        document.to_workbook(sheet("Cost of each design", costs, columns))


def add_docket_answer(document: Document, docket: Docket) -> None:
    """Add the opening summary and its chart."""
    outlook = docket.outlook
    add_totals(document, docket)
    if any(outlook.people(name, column).high for name in docket.proposals for column in (GAIN, LOSS)):
        drawing = figures.gains_and_losses(outlook)
        document.picture("gains-and-losses", drawing, "chart.gains_and_losses", once=docket.counts_each_once)


def add_docket(document: Document, docket: Docket) -> None:
    """Add everything that follows the summary: the questions, the cases and the appendix."""
    outlook = docket.outlook
    document.heading("The Commission's questions")
    document.write("questions")
    add_questions(document, docket)
    document.cases(docket.cases.with_case_descriptions([outlook.by_case()]), outlook.flips())
    _add_appendix(document, docket)
    document.contours = docket.answers.contours()
