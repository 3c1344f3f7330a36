"""What `daytimer station` prints: a summary, and on request the detail tables."""

from am_study import Run, Station
from am_study.console import printable
from daytimer.cli.reports.text_table import caveats_text, fitted_table, one_screen, prose, table_text
from exhibits.station import losses
from exhibits.station.answer import identify_station, station_answer
from exhibits.station.listening import hours_heard
from exhibits.station.other_services import underserved_listeners
from exhibits.station.tables import StationTables
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import ResultSheet
from exhibits.text.table import as_table
from exhibits.text.wording import sentences

_MONTHS_SHOWN = (3, 6, 9, 12)
_SCREEN_LINES = 32


def station_report(
    run: Run, station: Station, *, full: bool, width: int, tables: StationTables | None = None
) -> str:
    """Report one station. The summary is wrapped to `width` characters, but the detail tables are not."""
    tables = tables or StationTables(run, station.facility_id)
    words, answer = tables.words, station_answer(tables, station)
    caveats, is_studied = Caveats(words), bool(tables.nif().source_rows)
    table = as_table(answer.table, words, caveats)
    lines = [
        [f"  {label}" if table.is_continuation(k) else label, *rest]
        for k, (label, *rest) in enumerate(table.texts)
    ]
    heading = prose([identify_station("station.heading", tables, station)], width)
    shown = fitted_table(table.sheet.header, lines, width) if lines else ""
    proposals = (
        proposals_in_words(words, not full, station, tables.is_on_a_clear_channel) if is_studied else ""
    )
    if full:
        more = [(answer.other_periods, ""), *((each, "") for each in answer.by_case), *_detail_tables(tables)]
        details = [as_table(each, words, caveats, note) for each, note in more if each and each.cells]
        notes = [answer.note, identify_station("station.subject", tables, station), proposals]
        parts = [heading, prose(answer.findings, width), shown, prose(notes, width)]
        parts += [*(table_text(each, width) for each in details), caveats_text(caveats, width)]
        return printable("\n\n".join(filter(None, parts)))
    closing = sentences(caveats.in_brief(), sentence("station.next", unknown_arrays=tables.unknown_arrays))
    # To fit a long summary on one screen, first join its paragraphs, and then drop the proposals and the hint.
    apart, joined = (prose(findings, width) for findings in (answer.findings, [sentences(*answer.findings)]))
    with_proposals, without = prose([proposals, closing], width), prose([closing], width)
    layouts = ((apart, with_proposals), (joined, with_proposals), (apart, without), (joined, without))
    tightest = [heading, joined, f"{shown}\n{prose([caveats.in_brief()], width)}"]
    return one_screen(
        _SCREEN_LINES, [*([heading, findings, shown, end] for findings, end in layouts), tightest]
    )


def _detail_tables(tables: StationTables) -> list[tuple[ResultSheet, str]]:
    """Return each table of `--full`, with its note."""
    return [
        (tables.facilities(), ""),
        (tables.night(), sentence("note.night_power")),
        (tables.night_limits(3), ""),
        (tables.nif(), ""),
        (tables.day(), tables.day_note()),
        (tables.critical_hours(), ""),
        (tables.twilight("presunrise", _MONTHS_SHOWN), ""),
        (tables.twilight("postsunset", _MONTHS_SHOWN), ""),
        (tables.changes_alone(), sentence("note.changes_alone")),
        (tables.service_gained(), ""),
        (losses.service_lost(tables), ""),
        (underserved_listeners(tables), ""),
        (hours_heard(tables), sentence("note.hours_heard")),
        (tables.class_b_loss(), losses.class_b_note(tables)),
        (tables.class_a_service(50), ""),
        (losses.losses_by_interferer(tables, 3), sentence("note.blame")),
        (losses.interferer_losses_by_case(tables, 2), ""),
        (tables.alert_reach(), ""),
        (tables.alert_reach_by_case(), ""),
        (tables.limited_stations(), ""),
    ]
