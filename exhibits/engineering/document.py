"""Assembles one station's exhibit."""

from am_study import Run, Station
from am_study.one_station.application import Application
from exhibits.cover import Cover, file_name
from exhibits.design.array import DesignReport, add_checklist, add_design, add_design_answer
from exhibits.design.checklist import verdict_in_words
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Document
from exhibits.station.answer import StationAnswer, identify_station, station_answer
from exhibits.station.figures import contours_of
from exhibits.station.local_exhibit import add_local_station, add_service_map
from exhibits.station.tables import CLASS_A_RULES, StationTables
from exhibits.text.proposals import proposals_in_words


def _add_calculations(
    document: Document, tables: StationTables, station: Station, answer: StationAnswer
) -> None:
    if answer.other_periods:
        document.heading("Beyond the first page")
        document.table(answer.other_periods)
    document.cases(answer.by_case)
    document.heading("Facilities used")
    document.add_paragraphs(identify_station("station.subject", tables, station))
    document.table(tables.facilities())
    document.table(tables.towers())
    add_local_station(document, tables, station)


def _design_arguments(design: DesignReport | None, file: str) -> list[object]:
    """Return the command-line arguments that reproduce a design's exhibit."""
    if not design:
        return []
    arguments: list[object] = ["--design", file, "--scenario", design.answer["scenario"]]
    if design.answer["holds_drift"]:
        arguments.append("--hold-drift")
    if design.unit_costs:
        arguments += ["--costs", design.unit_costs.file]
    return arguments


def station_document(
    run: Run,
    station: Station,
    cover: Cover,
    design: DesignReport | None = None,
    design_file: str = "FILE",
    application: Application | None = None,
) -> Document:
    """Build the exhibit for a studied station. A design, if given, takes the first page and has its own checklist."""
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
        if design:
            add_design_answer(document, design)
            document.add_paragraphs(*note)
            document.heading("With its present antenna")
        document.add_paragraphs(*findings, *([] if design else note))
        document.add_paragraphs(proposals_in_words(tables.words, True, station, tables.is_on_a_clear_channel))
        document.table(answer.table, answer.note)
        add_service_map(document, tables, station)
        document.reserve_caveats_section()
        if design:
            add_design(document, run, design)
        else:
            add_checklist(document, application, verdict_in_words(application, tables.words))
        _add_calculations(document, tables, station, answer)
    scenario = application.scenario if application and not design else None
    cover.close(
        document,
        run,
        [facility_id, *_design_arguments(design, design_file)],
        facility_id,
        scenario=scenario,
    )
    document.contours = contours_of(run, facility_id)
    for class_a_id in sorted(
        {row["protected_facility_id"] for row in tables.select("night_limits", CLASS_A_RULES)}
    ):
        document.contours += contours_of(run, class_a_id, "night_protected")
    return document
