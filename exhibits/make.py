"""Makes an exhibit from the warehouse, and writes it in every form."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from am_study.output import geo_export
from am_study.output.replace_files import replace_files, writing_in
from am_study.run.stations import find_station, is_studied
from exhibits.cover import Cover, file_name
from exhibits.design.array import ShownDesign
from exhibits.design.costs import UnitCosts
from exhibits.docket.exhibit import add_docket, add_docket_answer, contours_in
from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket, Scope
from exhibits.figures.drawing import our_style
from exhibits.group.exhibit import Group
from exhibits.render.document import Document, Picture
from exhibits.render.docx import as_docx
from exhibits.render.html import as_html
from exhibits.render.pdf import as_pdf
from exhibits.render.xlsx import as_xlsx
from exhibits.station.document import station_document
from exhibits.text.wording import counted, listed, plain
from warehouse.store import Connection, Row, WarehouseError, rows

# Counts the people of some facilities, each once. It needs the engine, which exhibits do not.
CountOnce = Callable[[Sequence[int]], Sequence[Row]]
_MOST_NAMED = 4


def _write(whole: Document, cover: Cover, out: Path, subject: str, with_page: bool = False) -> list[Path]:
    """`subject` identifies the stations, since two different choices of them can have the same file name."""
    document = replace(whole, blocks=cover.statement.arranged(whole.blocks))
    # The PDF is set in a temporary folder, which may be on the same full disk.
    with writing_in(out, "the exhibit"):
        contents = {
            ".pdf": as_pdf(document),
            ".docx": as_docx(document),
            ".xlsx": as_xlsx(document),
            **({".html": as_html(whole)} if with_page else {}),
            ".geojson": geo_export.geojson(document.contours).encode(),
            ".kml": geo_export.kml(document.contours).encode(),
        }
    for number, picture in enumerate((block for block in document.blocks if isinstance(block, Picture)), 1):
        name = f"-{file_name(picture.name)}"
        # Two scenarios' names may differ only in case, which Windows does not tell apart.
        if f"{name}.png".lower() in map(str.lower, contents):
            name += f"-{number}"
        contents |= {f"{name}.png": picture.png, f"{name}.svg": picture.svg}
    files = {document.name + end: content for end, content in contents.items()}
    return replace_files(out, files, "the exhibit", subject, document.filer or "")


def _subject(connection: Connection, scope: Scope) -> str:
    """Identify a choice of stations, however it was typed."""
    owner = rows(connection, "SELECT owner_key(?::VARCHAR) AS key", scope.licensee)[0]["key"]
    return repr((scope.state, scope.frequency_khz, owner, sorted(scope.facility_ids)))


def studied_station(connection: Connection, call_or_id: str) -> Row:
    station = find_station(connection, call_or_id)
    if not is_studied(connection, station):
        raise WarehouseError(
            f"{station['call_sign']} was not studied: it is foreign, or its frequency was left out"
        )
    return station


def _scope_words(scope: Scope) -> str:
    return " ".join(str(part) for part in (scope.state, scope.frequency_khz, scope.licensee) if part)


def _scope_options(scope: Scope) -> Row:
    return {"state": scope.state, "frequency": scope.frequency_khz, "licensee": scope.licensee}


def _group(docket: Docket, cover: Cover, count_once: CountOnce | None, scenario: str | None = None) -> Group:
    cover.statement.refuse_notes_beyond([station["call_sign"] for station in docket.stations])
    return Group(
        docket, count_once([each["facility_id"] for each in docket.stations]) if count_once else (), scenario
    )


def docket_document(
    connection: Connection,
    scope: Scope,
    cover: Cover,
    unit_costs: UnitCosts | None = None,
    count_once: CountOnce | None = None,
) -> Document:
    """A licensee's opens with its own stations."""
    docket = Docket(connection, scope, unit_costs)
    title = ": ".join(filter(None, ("Who gains and who loses under FCC 18-139", docket.subject)))
    document = cover.open(connection, file_name(f"docket {_scope_words(scope)}"), title)
    with our_style():
        if scope.licensee:
            (group := _group(docket, cover, count_once)).add_answer(document)
            document.rests_on_here()
            group.add_proposals(document)
            group.add_stations(document, cover.statement)
        else:
            cover.statement.refuse_notes_beyond(())
            document.say(*docket.words.warnings)
            add_docket_answer(document, docket)
            document.rests_on_here()
        add_docket(document, docket)
    cover.close(
        document, connection, ["--docket"], **_scope_options(scope), costs=unit_costs and unit_costs.file
    )
    return document


def _whose(docket: Docket) -> str:
    scope = docket.scope
    if scope.facility_ids:
        calls = sorted(station["call_sign"] for station in docket.stations)
        return listed(calls) if len(calls) <= _MOST_NAMED else counted(len(calls), "station")
    owners = docket.rows("SELECT min(licensee) AS name FROM stations GROUP BY owner_key(licensee)")
    owner = (
        plain(owners[0]["name"])
        if scope.licensee and len(owners) == 1
        else scope.licensee and f'licensees named "{scope.licensee}"'
    )
    parts = (
        ("of", owner),
        ("in", docket.state_name),
        ("on", scope.frequency_khz and f"{scope.frequency_khz} kHz"),
    )
    return " ".join(["The AM stations", *(f"{word} {what}" for word, what in parts if what)])


def _group_file_name(docket: Docket) -> str:
    if docket.scope.words:
        return file_name(f"stations {_scope_words(docket.scope)}")
    calls = sorted(station["call_sign"] for station in docket.stations)
    if len(calls) <= _MOST_NAMED:
        return file_name(" ".join(calls))
    # The hash tells apart two lists that have the same length and the same first station.
    digest = hashlib.sha256(repr(sorted(docket.scope.facility_ids)).encode()).hexdigest()
    return file_name(f"{calls[0]} and {len(calls) - 1} more {digest[:6]}")


def group_document(
    connection: Connection,
    scope: Scope,
    cover: Cover,
    count_once: CountOnce | None = None,
    scenario: str | None = None,
) -> Document:
    docket = Docket(connection, scope)
    document = cover.open(connection, _group_file_name(docket), f"{_whose(docket)} under FCC 18-139")
    group = _group(docket, cover, count_once, scenario)
    with our_style():
        group.add_answer(document)
    document.rests_on_here()
    group.add_proposals(document)
    if scope.state and docket.counts_each_once:
        document.heading(f"The people of {docket.state_name}, counting stations in any state")
        add_totals(document, docket, with_proposals=False)
    group.add_stations(document, cover.statement)
    group.add_cases(document)
    group.add_list(document)
    cover.close(document, connection, list(scope.facility_ids), **_scope_options(scope), scenario=scenario)
    document.contours = contours_in(docket)
    return document


def station_exhibit(
    connection: Connection,
    call_or_id: str,
    out: Path,
    cover: Cover | None = None,
    design: ShownDesign | None = None,
    design_file: str = "FILE",
    checklist: Sequence[Row] = (),
) -> list[Path]:
    """Write one station's exhibit into a folder, and give the files' paths. `design_file` is named in its command."""
    station, cover = studied_station(connection, call_or_id), cover or Cover()
    if design and design.answer["facility_id"] != station["facility_id"]:
        raise WarehouseError(
            f"the design is for {design.answer['call_sign']}, and not for {station['call_sign']}"
        )
    document = station_document(connection, station, cover, design, design_file, checklist)
    return _write(document, cover, out, f"facility {station['facility_id']}")


def group_exhibit(
    connection: Connection, out: Path, scope: Scope, cover: Cover, count_once: CountOnce, scenario: str | None
) -> list[Path]:
    """The same for several stations. Their table is for `scenario`, or else the proposal that changes most."""
    document = group_document(connection, scope, cover, count_once, scenario)
    return _write(document, cover, out, _subject(connection, scope))


def docket_exhibit(
    connection: Connection,
    out: Path,
    scope: Scope | None = None,
    cover: Cover | None = None,
    unit_costs: UnitCosts | None = None,
    count_once: CountOnce | None = None,
) -> list[Path]:
    """Write the docket's exhibit into a folder, and give the files' paths."""
    cover, scope = cover or Cover(), scope or Scope()
    document = docket_document(connection, scope, cover, unit_costs, count_once)
    return _write(document, cover, out, _subject(connection, scope), with_page=True)
