"""What `daytimer station` prints: a summary, and on request the detail tables."""

from am_study import Run, Station
from am_study.console import printable
from daytimer.cli.reports.text_table import caveats_text, fitted_table, prose, stacked_table, table_text
from exhibits.station import losses
from exhibits.station.answer import StationAnswer, identify_station, station_answer
from exhibits.station.listening import hours_heard
from exhibits.station.other_services import underserved_listeners
from exhibits.station.tables import StationTables
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import ResultSheet
from exhibits.text.table import FormattedTable, as_table
from exhibits.text.wording import sentences

_MONTHS_SHOWN = (3, 6, 9, 12)
_LIMITS_SHOWN = 3


def _labeled_rows(table: FormattedTable) -> list[list[str]]:
    """Return a table's rows, indenting each one that continues the row above."""
    return [
        [f"  {label}" if table.is_continuation(index) else label, *rest]
        for index, (label, *rest) in enumerate(table.texts)
    ]


def _detail_text(table: FormattedTable, width: int) -> str:
    """Format a detail table. One that has only a label and numbers in each row is fitted to the width."""
    if not all(table.numeric[1:]):
        return table_text(table, width)
    parts = (
        table.title,
        stacked_table(table.sheet.header, _labeled_rows(table), width),
        prose([table.note], width),
    )
    return "\n".join(filter(None, parts))


def station_report(
    run: Run, station: Station, *, full: bool, width: int, tables: StationTables | None = None
) -> str:
    """Report one station. The summary is wrapped to `width` characters, but some detail tables are wider."""
    tables = tables or StationTables(run, station.facility_id)
    words = tables.words
    answer = station_answer(tables, station)
    caveats = Caveats(words)
    table = as_table(answer.table, words, caveats)
    parts = [
        prose([identify_station("station.heading", tables, station)], width),
        *(prose([finding], width) for finding in answer.findings),
        fitted_table(table.sheet.header, _labeled_rows(table), width) if table.texts else "",
    ]
    if full:
        is_studied = station.facility_id in run.studied_ids
        details = [
            as_table(each, words, caveats, note)
            for each, note in _detail_tables(tables, answer)
            if each.cells
        ]
        parts += [
            prose([answer.note], width),
            prose([identify_station("station.subject", tables, station)], width),
            prose([proposals_in_words(words, station=station) if is_studied else ""], width),
            *(_detail_text(each, width) for each in details),
            caveats_text(caveats, width),
        ]
    else:
        closing = sentence("station.next", is_single_tower=bool(tables.unknown_arrays))
        parts.append(prose([sentences(caveats.in_brief(), closing)], width))
    return printable("\n\n".join(filter(None, parts)))


def _detail_tables(tables: StationTables, answer: StationAnswer) -> list[tuple[ResultSheet, str]]:
    """Return each table of `--full`, with its note."""
    return [
        *((each, "") for each in (answer.other_periods, *answer.by_case) if each),
        (tables.facilities(), ""),
        (tables.night(), sentence("note.night_power")),
        (tables.night_limits(_LIMITS_SHOWN), ""),
        (tables.nif(), ""),
        (tables.day(), tables.day_note()),
        (tables.critical_hours(), ""),
        (tables.twilight("presunrise", _MONTHS_SHOWN), ""),
        (tables.twilight("postsunset", _MONTHS_SHOWN), ""),
        (tables.changes_alone(), sentence("note.changes_alone")),
        (tables.service_gained(), ""),
        (losses.losses_by_interferer(tables, _LIMITS_SHOWN), sentence("note.blame")),
        (losses.service_lost(tables), ""),
        (losses.weak_signal_losses(tables, tables.words.proposals), ""),
        (underserved_listeners(tables), ""),
        (hours_heard(tables), sentence("note.hours_heard")),
        (tables.limited_stations(), ""),
    ]
