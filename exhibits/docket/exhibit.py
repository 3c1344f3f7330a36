"""Puts the docket's exhibit together: the answer, the notice's questions, and what is too long for them."""

from exhibits.docket import figures
from exhibits.docket.alerts import alerts_question, stations_cut_off
from exhibits.docket.changes import changes_questions
from exhibits.docket.daylight import daylight_questions
from exhibits.docket.gainers import gainers_questions
from exhibits.docket.hearing import hearing_questions, reliability_questions
from exhibits.docket.listeners import listeners_questions
from exhibits.docket.question import Question
from exhibits.docket.stations import station_list, station_ranges
from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.wording import EACH_STATION, ONE_TOWER_NOTE, sentences
from warehouse.queries import named_queries

# About two pages.
_MOST_ROWS_PRINTED = 90
_IN_THE_WORKBOOK = (
    *("stations_that_gain", "critical_hours_alternatives", "new_local_service", "primary_service_lost"),
    *(
        "listenable_level",
        "paper_and_real_service",
        "alert_reach",
        "which_change_does_what",
        "class_b_losses",
        "losses_by_class",
        "alert_reach_by_case",
    ),
    *("field_needed", "hours_by_field", "hours_heard_by_station", "alert_reliability", "stations_below_half"),
)
_NOT_BY_STATION = ("only_class_a", "field_needed", "hours_by_field", "hours_heard")


def _questions(docket: Docket) -> list[Question]:
    return [
        *gainers_questions(docket),
        *listeners_questions(docket),
        *hearing_questions(docket),
        *daylight_questions(docket),
        alerts_question(docket),
        *reliability_questions(docket),
        *changes_questions(docket),
    ]


def add_questions(document: Document, docket: Docket) -> None:
    """Each question's answer in words, and its one chart or table."""
    document.say(docket.words.baseline_warning)
    document.say(
        f"In the answers below a figure is of {docket.words.lead}, and the range of the cases follows in brackets. A "
        "figure with no range is either the same in every case or, as all are in daylight, worked in that case only.",
        EACH_STATION,
    )
    for question in _questions(docket):
        document.heading(question.heading)
        document.say(question.answer)
        if question.table:
            document.table(question.table, question.note)
        if question.chart:
            document.picture(question.chart[0], question.chart[1](), question.note)


def _add_maps(document: Document, docket: Docket) -> None:
    for name in docket.proposals:
        gainers = [row for row in docket.night_gains if row["scenario"] == name and row["gains"]]
        assumed = sum(row["basis"] == "assumed_pattern" for row in gainers)
        region = docket.stations if docket.scope.state else None
        sure = sum(row["gains_in_every_case"] for row in gainers)
        caption = (
            f"{docket.words.title(name)}: night gainers, by their new power; {assumed:,} of {len(gainers):,} rest on an "
            f"assumed pattern. This is {docket.words.lead}; {sure:,} of them gain in every case."
        )
        document.picture(f"gainers-{name}", figures.gainers_map(docket.connection, gainers, region), caption)


def _add_list(document: Document, listed: Sheet) -> None:
    if len(listed.cells) <= _MOST_ROWS_PRINTED:
        document.table(listed)
    else:
        document.say(f'The table "{listed.title}" has {len(listed.cells):,} rows, and is in the workbook.')
        document.to_workbook(listed)


def _add_appendix(document: Document, docket: Docket) -> None:
    document.heading("Appendix: the stations")
    document.say("The workbook lists every studied station, and has the tables behind each answer.")
    document.to_workbook(station_list(docket, gainers_only=False))
    document.to_workbook(station_ranges(docket))
    listed = station_list(docket, gainers_only=True)
    document.say("" if listed.cells else "None of these stations gains night power under any proposal.")
    _add_list(document, listed)
    _add_list(document, stations_cut_off(docket))
    _add_maps(document, docket)
    of_all = {
        "small_owners": docket.extent.is_whole_list,
        "only_class_a": docket.extent.is_whole_band,
        "hours_heard": True,
    }
    for name in (
        *_IN_THE_WORKBOOK,
        *(name for name, is_known in of_all.items() if is_known and not docket.scope.words),
    ):
        found = docket.named(name)
        columns = {
            column.replace("_", " "): column for column in (found[0] if found else ()) if column != "caveat"
        }
        note = f"`daytimer sql {name}`. {EACH_STATION * (name not in _NOT_BY_STATION)} {ONE_TOWER_NOTE}"
        note = sentences(note, docket.extent.of_totals)
        document.to_workbook(sheet(named_queries()[name].question, found, columns), note)


def add_docket(document: Document, docket: Docket) -> None:
    add_totals(document, docket)
    document.cases(docket.cases.with_key([docket.outlook.by_case()]))
    add_questions(document, docket)
    _add_appendix(document, docket)
    document.contours = docket.rows(
        """SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours
        WHERE facility_id IN (SELECT facility_id FROM stations) AND (kind = 'night_protected' OR kind = 'night_service'
            AND (facility_id, scenario) IN (SELECT (facility_id, scenario) FROM night_gains WHERE gains))
        ORDER BY facility_id, kind, scenario"""
    )
