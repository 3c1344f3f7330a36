"""Builds an exhibit from the warehouse, and writes it in every output format."""

import hashlib
from dataclasses import replace
from pathlib import Path

from am_study import Row, Run, Selection, Station, WarehouseError
from am_study.costs import UnitCosts
from am_study.one_station.design import Design
from am_study.output import geo_export
from am_study.output.kml import kml
from am_study.output.replace_files import replace_files, writing_in
from am_study.run.stored import ScenarioChoice
from am_study.wording import counted, listed
from exhibits.class_a.document import class_a_document
from exhibits.cover import Cover, file_name
from exhibits.design.array import DesignReport
from exhibits.docket.exhibit import add_docket
from exhibits.docket.view import Docket
from exhibits.engineering.document import design_document, station_document
from exhibits.figures.drawing import figure_style
from exhibits.group.exhibit import GroupExhibit
from exhibits.group.members import Group
from exhibits.render.document import Document, Picture
from exhibits.render.docx import as_docx
from exhibits.render.numbering import numbered
from exhibits.render.pdf import as_pdf
from exhibits.render.xlsx import as_xlsx
from exhibits.text.wording import plain

_MAX_CALL_SIGNS_NAMED = 4


def _write(full_document: Document, cover: Cover, out: Path, subject: str) -> list[Path]:
    """Write a document in every format, and return the paths.

    `subject` identifies the stations, because two different selections can produce the same file name.
    """
    document = replace(full_document, blocks=numbered(cover.statement.arranged(full_document.blocks)))
    # The PDF is typeset in a temporary folder, so a full disk can cause an error here too.
    with writing_in(out, "the exhibit"):
        contents = {
            ".pdf": as_pdf(document),
            ".docx": as_docx(document),
            ".xlsx": as_xlsx(document),
            ".geojson": geo_export.geojson(document.contours).encode(),
            ".kml": kml(
                document.contours, {name: document.words.title(name) for name in document.words.scenarios}
            ).encode(),
        }
    for number, picture in enumerate((block for block in document.blocks if isinstance(block, Picture)), 1):
        name = f"-{file_name(picture.name)}"
        # Two scenarios' names may differ only in case, and Windows file names are not case-sensitive.
        if f"{name}.png".lower() in map(str.lower, contents):
            name += f"-{number}"
        contents |= {f"{name}.png": picture.png, f"{name}.svg": picture.svg}
    files = {document.name + suffix: content for suffix, content in contents.items()}
    return replace_files(out, files, "the exhibit", subject, document.filer or "")


def _subject_key(run: Run, scope: Selection) -> str:
    """Return a key that identifies a selection of stations, regardless of how it was typed."""
    owner = run.rows("SELECT owner_key(?::VARCHAR) AS key", scope.licensee)[0]["key"]
    return repr((scope.state, scope.frequency_khz, owner, sorted(scope.facility_ids)))


def _scope_text(scope: Selection) -> str:
    return " ".join(str(part) for part in (scope.state, scope.frequency_khz, scope.licensee) if part)


def _scope_options(scope: Selection) -> Row:
    return {"state": scope.state, "frequency": scope.frequency_khz, "licensee": scope.licensee}


def docket_document(
    run: Run,
    scope: Selection,
    cover: Cover,
    unit_costs: UnitCosts | None = None,
) -> Document:
    """Build the docket exhibit, which answers the notice's questions for the nation or for some of its stations."""
    docket = Docket(run, scope, unit_costs)
    title = ": ".join(filter(None, ("Who gains and who loses under FCC 18-139", docket.subject)))
    document = cover.open(run, file_name(f"docket {_scope_text(scope)}"), title)
    with figure_style():
        add_docket(document, docket, cover.statement)
    cover.close(document, run, ["--docket"], **_scope_options(scope), costs=unit_costs and unit_costs.file)
    return document


def _group_title(group: Group) -> str:
    scope = group.scope
    calls = [member.call_sign for member in group.members]
    licensees = group.licensees if scope.licensee else []
    if scope.facility_ids and len(calls) <= _MAX_CALL_SIGNS_NAMED:
        stations = listed(calls)
    elif scope.facility_ids or len(licensees) > 1:
        stations = counted(len(calls), "AM station")
    else:
        stations = "the AM stations"
    parts = (
        ("of", plain(licensees[0]) if len(licensees) == 1 else ""),
        ("in", group.state_name),
        ("on", f"{scope.frequency_khz} kHz" if scope.frequency_khz else ""),
    )
    qualifiers = (f"{preposition} {value}" for preposition, value in parts if value)
    return " ".join([f"Effect of {group.words.name(group.scenario)} on {stations}", *qualifiers])


def _group_file_name(group: Group) -> str:
    if group.scope.words:
        return file_name(f"stations {_scope_text(group.scope)}")
    calls = [member.call_sign for member in group.members]
    if len(calls) <= _MAX_CALL_SIGNS_NAMED:
        return file_name(" ".join(calls))
    # The hash distinguishes two lists that have the same length and the same first station.
    digest = hashlib.sha256(repr(sorted(group.scope.facility_ids)).encode()).hexdigest()
    return file_name(f"{calls[0]} and {len(calls) - 1} more {digest[:6]}")


def group_document(
    run: Run,
    scope: Selection,
    cover: Cover,
    scenario: str | None = None,
) -> Document:
    """Build the exhibit for several stations. By default it is about the 2018 alternative with the largest effect."""
    group = Group(run, scope, scenario)
    cover.statement.validate_notes([member.call_sign for member in group.members])
    document = cover.open(run, _group_file_name(group), _group_title(group))
    exhibit = GroupExhibit(group)
    exhibit.add_answer(document)
    exhibit.add_proposals(document)
    exhibit.add_stations(document, cover.statement)
    exhibit.add_sensitivity(document)
    document.reserve_caveats_section()
    exhibit.add_appendixes(document)
    cover.close(document, run, list(scope.facility_ids), **_scope_options(scope), scenario=group.scenario)
    document.contours = group.answers.contours()
    return document


def station_exhibit(
    run: Run, station: Station, out: Path, cover: Cover | None = None, scenario: ScenarioChoice | None = None
) -> list[Path]:
    """Write a station's exhibit into a folder, and return the files' paths. It is about `scenario`."""
    cover = cover or Cover()
    if station.station_class == "A":
        document = class_a_document(run, station, cover, scenario)
    else:
        document = station_document(run, station, cover, scenario)
    return _write(document, cover, out, f"facility {station.facility_id}")


def design_exhibit(
    run: Run,
    station: Station,
    out: Path,
    cover: Cover,
    design: Design,
    design_file: str,
    unit_costs: UnitCosts | None,
) -> list[Path]:
    """Write a station's exhibit with a night array. The command that reproduces it names `design_file`."""
    report = DesignReport(run, design, unit_costs)
    if report.answer["facility_id"] != station.facility_id:
        raise WarehouseError(
            f"the design is for {report.answer['call_sign']}, but the exhibit is for {station.call_sign}"
        )
    document = design_document(run, station, cover, report, design_file)
    return _write(document, cover, out, f"facility {station.facility_id}")


def group_exhibit(run: Run, out: Path, scope: Selection, cover: Cover, scenario: str | None) -> list[Path]:
    """Write the exhibit for several stations into a folder, and return the files' paths.

    It is about `scenario`, or by default the 2018 alternative with the largest effect.
    """
    document = group_document(run, scope, cover, scenario)
    return _write(document, cover, out, _subject_key(run, scope))


def docket_exhibit(
    run: Run,
    out: Path,
    scope: Selection | None = None,
    cover: Cover | None = None,
    unit_costs: UnitCosts | None = None,
) -> list[Path]:
    """Write the docket exhibit into a folder, and return the files' paths."""
    cover = cover or Cover()
    scope = scope or Selection()
    document = docket_document(run, scope, cover, unit_costs)
    return _write(document, cover, out, _subject_key(run, scope))
