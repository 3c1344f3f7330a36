"""What `daytimer station` prints: the answer, and on request the working."""

from string import ascii_lowercase

from daytimer.cli.reports.run import run_caveats, sheet_notes
from daytimer.cli.reports.text_table import fitted_table, prose, sheet_text
from exhibits.station import losses
from exhibits.station.answer import station_answer
from exhibits.station.listening import HOW_WEIGHTED, hours_heard
from exhibits.station.tables import StationTables
from exhibits.text.sheet import RESTS_ON, Sheet
from exhibits.text.wording import cell_text, place
from flows.steps.console import printable
from warehouse.earlier import methods_warning
from warehouse.store import Connection, Row

_MONTHS_SHOWN = (3, 6, 9, 12)


def station_report(connection: Connection, station: Row, *, full: bool, width: int) -> str:
    """The answer is fitted to `width` characters. The working's tables are as wide as they need."""
    tables = StationTables(connection, station["facility_id"])
    answer = station_answer(tables, station)
    working = [*answer.by_case, *_working(tables)] if full else []
    notes = sheet_notes([answer.table, *working]) + [f"Note: {caveat}." for caveat in run_caveats(connection)]
    parts = [
        prose([_heading(station), station["licensee"] or ""], width),
        prose([methods_warning(connection), *answer.findings], width),
        _answer_table(answer.table, answer.note, width),
        *map(sheet_text, working),
        prose(
            [
                losses.class_b_note(tables) if full else "",
                HOW_WEIGHTED if full and hours_heard(tables).cells else "",
                *dict.fromkeys(notes),
                "" if full else f"Add --full for {'the cases and ' * bool(answer.by_case)}the working.",
            ],
            width,
        ),
    ]
    return printable("\n\n".join(filter(None, parts)))


def _heading(station: Row) -> str:
    kind = f"Class {station['station_class'] or 'unknown'}" + (" daytimer" if station["is_daytimer"] else "")
    who = ", ".join(filter(None, (station["call_sign"], place(station))))
    return f"{who}: {kind}, facility {station['facility_id']}, {station['frequency_khz']} kHz"


def _answer_table(table: Sheet, note: str, width: int) -> str:
    """What each row rests on is too long for a column here, and becomes a lettered footnote."""
    if not table.cells:
        return ""
    header, rows = table.header, [list(map(cell_text, row)) for row in table.cells]
    footnotes = []
    if header[-1] == RESTS_ON:
        kinds = list(dict.fromkeys(row[-1] for row in rows if row[-1]))
        marks = {kind: f"({ascii_lowercase[k]})" if kinds[1:] else "" for k, kind in enumerate(kinds)}
        header = header[:-1]
        # A row that goes on from the one above it starts in lower case, and is indented.
        rows = [
            [f"{'  ' * label[0].islower()}{label} {marks.get(kind, '')}".rstrip(), *figures]
            for label, *figures, kind in rows
        ]
        footnotes = [f"{mark} {RESTS_ON}: {kind}.".lstrip() for kind, mark in marks.items()]
    return "\n".join(
        filter(
            None,
            (
                prose([table.title], width),
                fitted_table(header, rows, width),
                prose([*footnotes, note], width),
            ),
        )
    )


def _working(tables: StationTables) -> list[Sheet]:
    sheets = [
        tables.facilities(),
        tables.night(),
        tables.night_limits(3),
        tables.nif(),
        tables.day(),
        tables.critical_hours(),
        tables.twilight("presunrise", _MONTHS_SHOWN),
        tables.twilight("postsunset", _MONTHS_SHOWN),
        tables.changes_alone(),
        tables.service_gained(),
        losses.service_lost(tables),
        hours_heard(tables),
        tables.class_b_loss(),
        tables.class_a_service(50),
        losses.blame(tables, 3),
        losses.blame_by_case(tables, 2),
        tables.alert_reach(),
        tables.alert_reach_by_case(),
        tables.protection_owed(),
    ]
    return [each for each in sheets if each.cells]
