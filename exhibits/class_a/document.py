"""Assembles one station's exhibit."""

from am_study import Run, Station
from exhibits.cover import Cover, file_name
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Document
from exhibits.station.answer import StationAnswer, identify_station, station_answer
from exhibits.station.class_a_exhibit import add_class_a_station, add_protection_map
from exhibits.station.figures import contours_of
from exhibits.station.tables import CLASS_A_RULES, StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words


def _add_calculations(
    document: Document, tables: StationTables, station: Station, answer: StationAnswer
) -> None:
    is_class_a = station.station_class == "A"
    if answer.other_periods:
        document.heading("Beyond the first page")
        document.table(answer.other_periods, "" if is_class_a else sentence("note.other_periods"))
    document.cases(answer.by_case)
    document.heading("Facilities used")
    document.add_paragraphs(identify_station("station.subject", tables, station))
    document.table(tables.facilities())
    document.table(tables.towers())
    add_class_a_station(document, tables, station)


def class_a_document(
    run: Run,
    station: Station,
    cover: Cover,
) -> Document:
    """Build the exhibit for a studied station."""
    call = station.call_sign
    facility_id = station.facility_id
    cover.statement.validate_notes([call])
    tables = StationTables(run, facility_id)
    note = cover.statement.note_on(call)
    document = cover.open(
        run,
        file_name(call) or str(facility_id),
        f"{call}, {tables.words.place(station)}, under FCC 18-139",
    )
    answer = station_answer(tables, station)
    warnings = tables.words.warnings
    findings = [finding for finding in answer.findings if finding not in warnings]
    document.add_paragraphs(*warnings)
    with figure_style():
        document.add_paragraphs(*findings, *note)
        document.add_paragraphs(proposals_in_words(tables.words, True, station, tables.is_on_a_clear_channel))
        document.table(answer.table, answer.note)
        add_protection_map(document, tables, station)
        document.reserve_caveats_section()
        _add_calculations(document, tables, station, answer)
    cover.close(document, run, [facility_id], facility_id)
    document.contours = contours_of(run, facility_id)
    for class_a_id in sorted(
        {row["protected_facility_id"] for row in tables.select("night_limits", CLASS_A_RULES)}
    ):
        document.contours += contours_of(run, class_a_id, "night_protected")
    return document
