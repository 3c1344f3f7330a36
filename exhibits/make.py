"""Makes an exhibit from the warehouse, and writes it in every form."""

import re
from dataclasses import dataclass
from pathlib import Path

from exhibits.closing import add_closing
from exhibits.design.array import ShownDesign, add_design
from exhibits.docket.exhibit import add_docket
from exhibits.docket.view import Docket, Scope
from exhibits.figures.drawing import our_style
from exhibits.render.document import Document, Picture
from exhibits.render.docx import as_docx
from exhibits.render.html import as_html
from exhibits.render.pdf import as_pdf
from exhibits.render.xlsx import as_xlsx
from exhibits.station.answer import station_answer, who_it_is
from exhibits.station.class_a_exhibit import add_class_a_station, add_protection_map
from exhibits.station.figures import contours_of
from exhibits.station.local_exhibit import add_local_station, add_service_map
from exhibits.station.tables import CLASS_A_RULES, StationTables
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.run_words import RunWords
from warehouse import geo_export
from warehouse.lookup import find_station, is_studied
from warehouse.replace_files import replace_files, writing_in
from warehouse.shell import command_line
from warehouse.store import Connection, Row, WarehouseError, latest_run


@dataclass(frozen=True)
class Cover:
    label: str = "Exhibit 1"
    filer: str | None = None
    wording: str | None = None  # the name of the filer's own file of paragraphs


def _file_name(text: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-")[:80]
    # Windows keeps these for devices, whatever the ending.
    return f"{name}_" if re.fullmatch(r"(?i)CON|PRN|AUX|NUL|(COM|LPT)\d", name) else name


def _refuse_a_run_with_no_proposal(connection: Connection) -> None:
    if not RunWords.of(connection).proposals:
        raise WarehouseError("an exhibit compares a proposal with `current`, and the last run studied none")


def _document(connection: Connection, words: RunWords, name: str, title: str, cover: Cover) -> Document:
    label, filer = (re.sub(r"[\x00-\x1f]", " ", text or "") for text in (cover.label, cover.filer))
    # The title runs along the foot of every page.
    document = Document(
        name,
        title + words.lead_mark(', in the case "{}"'),
        label,
        filer or None,
        latest_run(connection),
        words,
        Caveats(words),
    )
    document.heading("The answer")
    return document


def _command(cover: Cover, *words: object, **options: object) -> str:
    options |= {
        "label": cover.label if cover.label != Cover.label else None,
        "filer": cover.filer,
        "wording": cover.wording,
    }
    flags = [word for name, value in options.items() if value for word in (f"--{name}", str(value))]
    return re.sub(r"[\x00-\x1f]", " ", command_line(["daytimer", "exhibit", *words, *flags]))


def _write(document: Document, out: Path, with_page: bool = False) -> list[Path]:
    # The PDF is set in a temporary folder, which may be on the same full disk.
    with writing_in(out, "the exhibit"):
        contents = {
            ".pdf": as_pdf(document),
            ".docx": as_docx(document),
            ".xlsx": as_xlsx(document),
            **({".html": as_html(document)} if with_page else {}),
            ".geojson": geo_export.geojson(document.contours).encode(),
            ".kml": geo_export.kml(document.contours).encode(),
        }
    for number, picture in enumerate((block for block in document.blocks if isinstance(block, Picture)), 1):
        name = f"-{_file_name(picture.name)}"
        # Two scenarios' names may differ only in case, which Windows does not tell apart.
        if f"{name}.png".lower() in map(str.lower, contents):
            name += f"-{number}"
        contents |= {f"{name}.png": picture.png, f"{name}.svg": picture.svg}
    return replace_files(
        out, {document.name + end: content for end, content in contents.items()}, "the exhibit"
    )


def station_document(
    connection: Connection,
    station: Row,
    cover: Cover,
    design: ShownDesign | None = None,
    design_file: str = "FILE",
) -> Document:
    """Of a studied station."""
    _refuse_a_run_with_no_proposal(connection)
    tables, is_class_a = StationTables(connection, station["facility_id"]), station["station_class"] == "A"
    title = f"{station['call_sign']}, {tables.words.place(station)}, under FCC 18-139"
    name = _file_name(station["call_sign"]) or str(station["facility_id"])
    document, answer = (
        _document(connection, tables.words, name, title, cover),
        station_answer(tables, station),
    )
    document.say(sentence("design.fault_first", fault=design.fault) if design and design.fault else "")
    proposals = proposals_in_words(tables.words, True, station, tables.is_on_a_clear_channel)
    document.say(*answer.findings, proposals)
    document.table(answer.table, answer.note)
    with our_style():
        (add_protection_map if is_class_a else add_service_map)(document, tables, station)
        document.rests_on_here()
        if answer.other_periods:
            document.heading("Beyond the first page")
            document.table(answer.other_periods, "" if is_class_a else sentence("note.other_periods"))
        document.cases(answer.by_case)
        document.heading("Facilities used")
        document.say(who_it_is("station.subject", tables, station))
        document.table(tables.facilities())
        document.table(tables.towers())
        (add_class_a_station if is_class_a else add_local_station)(document, tables, station)
        if design:
            add_design(document, connection, design)
    options = {"design": design_file, "scenario": design.answer["scenario"]} if design else {}
    add_closing(
        document, connection, _command(cover, station["facility_id"], **options), station["facility_id"]
    )
    document.contours = contours_of(connection, station["facility_id"])
    for class_a in sorted(
        {row["protected_facility_id"] for row in tables.select("night_limits", CLASS_A_RULES)}
    ):
        document.contours += contours_of(connection, class_a, "night_protected")
    document.finish()
    return document


def docket_document(connection: Connection, scope: Scope, cover: Cover) -> Document:
    _refuse_a_run_with_no_proposal(connection)
    docket = Docket(connection, scope)
    title = ": ".join(filter(None, ("Who gains and who loses under FCC 18-139", docket.subject)))
    name = _file_name(" ".join(str(part) for part in ("docket", *vars(scope).values()) if part))
    document = _document(connection, docket.words, name, title, cover)
    document.say(*docket.words.warnings)
    with our_style():
        add_docket(document, docket)
    command = _command(
        cover, "--docket", state=scope.state, frequency=scope.frequency_khz, licensee=scope.licensee
    )
    add_closing(document, connection, command)
    document.finish()
    return document


def station_exhibit(
    connection: Connection,
    call_or_id: str,
    out: Path,
    cover: Cover | None = None,
    design: ShownDesign | None = None,
    design_file: str = "FILE",
) -> list[Path]:
    """Write one station's exhibit into a folder, and give the files' paths. `design_file` is named in its command."""
    station, cover = find_station(connection, call_or_id), cover or Cover()
    if not is_studied(connection, station):
        raise WarehouseError(
            f"{station['call_sign']} was not studied: it is foreign, or its frequency was left out"
        )
    if design and design.answer["facility_id"] != station["facility_id"]:
        raise WarehouseError(
            f"the design is for {design.answer['call_sign']}, and not for {station['call_sign']}"
        )
    return _write(station_document(connection, station, cover, design, design_file), out)


def docket_exhibit(
    connection: Connection, out: Path, scope: Scope | None = None, cover: Cover | None = None
) -> list[Path]:
    """Write the docket's exhibit into a folder, and give the files' paths."""
    return _write(docket_document(connection, scope or Scope(), cover or Cover()), out, with_page=True)
