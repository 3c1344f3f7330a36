"""Assembles the engineering statement for a Class B, C or D station: one antenna under one set of rules."""

from pathlib import Path

from am_study import Row, Run, Station
from am_study.one_station.engineering import design_study
from am_study.run.stored import ScenarioChoice
from exhibits.cover import Cover, file_name
from exhibits.design.array import DesignReport
from exhibits.design.checklist import checklist_sheet
from exhibits.engineering.comparison import add_comparison, add_comparison_limits
from exhibits.engineering.facilities import add_facilities
from exhibits.engineering.method_scope import method_scope
from exhibits.engineering.night import add_night_study, numbered_lines
from exhibits.engineering.other_periods import add_day, add_other_periods
from exhibits.engineering.pattern import add_pattern
from exhibits.engineering.sensitivity import add_sensitivity
from exhibits.engineering.service import add_service, design_contours
from exhibits.engineering.subject import Subject
from exhibits.engineering.summary import add_summary
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.figures import contours_of


def _add_checklist(document: Document, subject: Subject) -> None:
    if application := subject.study.application:
        document.heading("Compliance checklist")
        document.write("engineering.checklist", under=subject.under, table=reference("checklist"))
        document.table(checklist_sheet(application), key="checklist")


def _add_cost(document: Document, design: DesignReport) -> None:
    document.heading("Estimated cost")
    document.add_paragraphs(design.cost())
    document.table(design.cost_sheet())


def _contours(subject: Subject) -> list[Row]:
    """Return the contours for the GeoJSON and KML files."""
    own = {
        "facility_id": subject.station.facility_id,
        "call_sign": subject.call,
        "scenario": subject.scenario,
    }
    if subject.design:
        service = design_contours(subject)
        rows = [contour | own | {"kind": "night_service", "wave": "groundwave"} for contour in service]
    else:
        rows = contours_of(subject.run, subject.station.facility_id)
    night = subject.study.night
    if night is None:
        return rows
    names = {id(line.protection): line.station.call_sign for line in numbered_lines(subject, night)}
    for shape in night.shapes:
        row = own | {"wave": shape.wave, "level_mv_m": shape.level_mv_m, "geometry": shape.geometry.wkb}
        if shape.kind == "protected":
            other = {"facility_id": shape.protection.facility_id, "call_sign": names[id(shape.protection)]}
            rows.append(row | other | {"kind": "night_protected"})
        elif shape.kind == "interfering" and subject.design:
            rows.append(row | {"kind": "night_interfering", "power_w": night.power_w})
    return rows


def _statement(subject: Subject, cover: Cover, arguments: list[object], scenario: str) -> Document:
    """Build the statement. `arguments` and `scenario` are for the command that reproduces it."""
    run, station, study, design = subject.run, subject.station, subject.study, subject.design
    cover.statement.validate_notes([subject.call])
    document = cover.open(
        run,
        file_name(subject.call) or str(station.facility_id),
        f"Engineering Statement for {subject.call}, {subject.words.place(station)}",
    )
    document.has_cover = True
    add_summary(document, subject)
    document.add_paragraphs(*cover.statement.note_on(subject.call))
    add_comparison(document, subject)
    add_facilities(document, subject)
    with figure_style():
        if study.day_w:
            document.heading("Daytime allocation study")
            add_day(document, subject)
        if study.night:
            add_night_study(document, subject, study.night)
            add_comparison_limits(document, subject)
        add_service(document, subject)
        if not design:
            add_other_periods(document, subject)
        _add_checklist(document, subject)
        if design:
            document.heading("Stability of the array")
            document.add_paragraphs(design.drift())
            _add_cost(document, design)
        add_sensitivity(document, subject)
        document.reserve_caveats_section()
        if not study.is_in_run:
            document.write(
                "engineering.other_rules", rules=subject.words.name(subject.scenario), scenario=study.scenario
            )
        if night := subject.proposed_night:
            add_pattern(document, subject, night)
    cover.close(
        document,
        run,
        [station.facility_id, *arguments],
        station.facility_id,
        method_scope(subject),
        scenario=scenario,
    )
    document.contours = _contours(subject)
    return document


def station_document(
    run: Run, station: Station, cover: Cover, scenario: ScenarioChoice | None = None
) -> Document:
    """Build the statement for a station's own antenna. The default scenario is the more favorable alternative."""
    subject = Subject(run, station, run.engineering_study(station, scenario))
    name = Path(scenario).name if isinstance(scenario, Path | str) else subject.scenario
    return _statement(subject, cover, [], name)


def design_document(
    run: Run, station: Station, cover: Cover, design: DesignReport, design_file: str
) -> Document:
    """Build the statement for a designed or supplied nighttime antenna."""
    subject = Subject(run, station, design_study(run, design.result), design)
    arguments: list[object] = ["--design", design_file]
    if design.answer["holds_drift"]:
        arguments.append("--hold-drift")
    if design.unit_costs:
        arguments += ["--costs", design.unit_costs.file]
    return _statement(subject, cover, arguments, Path(design.result.scenario_file or subject.scenario).name)
