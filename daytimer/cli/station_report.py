"""What `daytimer station` prints: the answer, and on request the working."""

import textwrap
from collections.abc import Iterable
from string import ascii_lowercase

from daytimer.cli.reports import run_caveats, sheet_notes
from daytimer.cli.text_table import fitted_table, sheet_text
from exhibits.answer import RESTS_ON, station_answer
from exhibits.sheet import Sheet
from exhibits.station_tables import StationTables
from exhibits.wording import cell_text, place
from flows.steps.console import printable
from warehouse.store import Connection, Row

_MONTHS_SHOWN = (3, 6, 9, 12)
_LONGEST_LINE_OF_PROSE = 100


def station_report(connection: Connection, station: Row, *, full: bool, width: int) -> str:
    """The answer is fitted to `width` characters. The working's tables are as wide as they need."""
    answer = station_answer(connection, station)
    working = _working(StationTables(connection, station["facility_id"])) if full else []
    notes = sheet_notes([answer.table, *working]) + [f"Note: {caveat}." for caveat in run_caveats(connection)]
    parts = [
        _prose([_heading(station), station["licensee"] or ""], width),
        _prose(answer.findings, width),
        _answer_table(answer.table, answer.note, width),
        *map(sheet_text, working),
        _prose([*dict.fromkeys(notes), "" if full else "Add --full for the working."], width),
    ]
    return printable("\n\n".join(filter(None, parts)))


def _heading(station: Row) -> str:
    kind = f"Class {station['station_class'] or 'unknown'}" + (" daytimer" if station["is_daytimer"] else "")
    who = ", ".join(filter(None, (station["call_sign"], place(station))))
    return f"{who}: {kind}, facility {station['facility_id']}, {station['frequency_khz']} kHz"


def _prose(paragraphs: Iterable[str], width: int) -> str:
    wrapper = textwrap.TextWrapper(
        min(width, _LONGEST_LINE_OF_PROSE), subsequent_indent="  ", break_on_hyphens=False
    )
    return "\n".join(wrapper.fill(paragraph) for paragraph in paragraphs if paragraph)


def _answer_table(table: Sheet, note: str, width: int) -> str:
    """What each row rests on is too long for a column here, and becomes a lettered footnote."""
    if not table.cells:
        return ""
    header, rows = table.header, [list(map(cell_text, row)) for row in table.cells]
    footnotes = []
    if header[-1] == RESTS_ON:
        kinds = list(dict.fromkeys(row[-1] for row in rows))
        marks = {kind: f"({ascii_lowercase[k]})" if kinds[1:] else "" for k, kind in enumerate(kinds)}
        header = header[:-1]
        rows = [[f"{label} {marks[kind]}".rstrip(), *figures] for label, *figures, kind in rows]
        footnotes = [f"{mark} {RESTS_ON}: {kind}.".lstrip() for kind, mark in marks.items()]
    return "\n".join(
        filter(None, (table.title, fitted_table(header, rows, width), _prose([*footnotes, note], width)))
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
        tables.class_b_loss(),
        tables.class_a_service(50),
        tables.blame(3),
        tables.alert_reach(),
        tables.protection_owed(),
    ]
    return [each for each in sheets if each.cells]
