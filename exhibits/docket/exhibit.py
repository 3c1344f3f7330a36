"""Assembles the docket exhibit: the summary, the notice's questions, the sensitivity and the appendixes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from exhibits.decision.page import add_assumptions, add_decision
from exhibits.docket import alerts, changes, class_a, daylight, gainers, listeners, other_services
from exhibits.docket.appendix import add_appendixes
from exhibits.docket.by_proposal import ALTERNATIVES, REPLACED_PROPOSAL
from exhibits.docket.question import Chart, Question
from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.text.sheet import ResultSheet

# A function that answers one question, or returns None if it does not apply, and whether it needs population data.
_Asking = tuple[Callable[[Docket], Question | None], bool]
_TOPICS: dict[str, tuple[_Asking, ...]] = {
    "Stations that would gain power": (
        (gainers.daytimers, False),
        (gainers.with_an_array, False),
        (gainers.costs, False),
        (gainers.stations_that_gain, False),
        (gainers.critical_hours, False),
        (gainers.small_owners, False),
    ),
    "Primary service gained and lost": (
        (listeners.new_service, True),
        (listeners.lost_service, True),
        (partial(daylight.people_in_period, period="day"), True),
        (partial(daylight.people_in_period, period="critical_hours"), True),
        (listeners.losses_by_class, True),
        (changes.each_change_alone, False),
    ),
    "Class A service": (
        (class_a.skywave_lost, True),
        (class_a.service_today, True),
        (class_a.skywave_reliability, True),
        (class_a.listenable_field, False),
        (class_a.weak_signals, True),
    ),
    "Emergency alerts": (
        (alerts.monitoring_stations, False),
        (alerts.entry_points, False),
        (alerts.local_service, True),
    ),
    "FM and other radio service": (
        (other_services.only_class_a, True),
        (other_services.left_without_radio, True),
        (other_services.translators, False),
    ),
}


def _answered(docket: Docket, askings: Iterable[_Asking]) -> list[Question]:
    answered = (
        docket.answers.record(partial(ask, docket))
        for ask, needs_population in askings
        if docket.outlook.has_population or not needs_population
    )
    return [replace(question, queries=queries) for question, queries in answered if question]


def questions_of(docket: Docket) -> list[Question]:
    """Return the questions that apply, each with the names of the queries that answered it."""
    return [question for askings in _TOPICS.values() for question in _answered(docket, askings)]


def add_answer(document: Document, question: Question) -> None:
    """Add a question's answer, followed by its chart or table."""
    document.add_paragraphs(*question.answer)
    if isinstance(question.shown, Chart):
        chart = question.shown
        document.picture(chart.name, chart.draw(), chart.template, chart.caveat_names, **chart.facts)
    elif isinstance(question.shown, ResultSheet):
        document.table(question.shown, question.note)


def add_questions(document: Document, docket: Docket) -> None:
    for topic, askings in _TOPICS.items():
        document.heading(topic)
        for question in _answered(docket, askings):
            document.heading(question.heading, 2)
            add_answer(document, question)


def _add_summary(document: Document, docket: Docket) -> None:
    """Open with the comparison of options for the nation or a state, and otherwise with the stations' totals."""
    scope = docket.scope
    document.write(
        "docket.opening",
        stations=len(docket.stations),
        state=docket.state_name,
        frequency=scope.frequency_khz and str(scope.frequency_khz),
        licensee=scope.licensee,
    )
    document.add_paragraphs(*docket.words.warnings)
    if scope.is_area:
        document.add_paragraphs(docket.extent.totals_warning)
        add_decision(document, docket.run.scores(scope), docket.state_name)
    else:
        add_totals(document, docket)
        if docket.outlook.has_population:
            document.add_paragraphs(docket.outlook.gains_and_losses("day"))
        document.write("decision.options")
        add_assumptions(document, docket.run.scores(scope))


def _add_guide(document: Document, docket: Docket) -> None:
    outlook = docket.outlook
    own = [name for name in outlook.proposals if name not in (*ALTERNATIVES, REPLACED_PROPOSAL)]
    document.heading("How the Commission's questions are answered")
    document.write(
        "docket.guide",
        has_alternatives=any(
            name in ALTERNATIVES and outlook.includes_rollback(name) for name in outlook.proposals
        ),
        has_replaced=REPLACED_PROPOSAL in outlook.proposals and REPLACED_PROPOSAL not in outlook.featured,
        own=docket.words.names(own),
        counts_each_once=docket.counts_each_once,
        state=docket.state_name,
    )


def add_docket(document: Document, docket: Docket, statement: Statement) -> None:
    """Add everything up to the appendixes on method and data."""
    outlook = docket.outlook
    document.has_cover = True
    _add_summary(document, docket)
    _add_guide(document, docket)
    add_questions(document, docket)
    by_case = outlook.by_case()
    document.cases(docket.cases.with_case_descriptions([by_case] if by_case.cells else []), outlook.flips())
    if outlook.has_population and any(station.station_class == "A" for station in docket.stations):
        document.caveats.add_for_class_a_losses()
    document.reserve_caveats_section()
    add_appendixes(document, docket, statement)
    document.contours = docket.answers.contours()
