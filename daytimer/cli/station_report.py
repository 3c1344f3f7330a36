"""What `daytimer station` and `daytimer try` print."""

from collections.abc import Sequence

from daytimer.cli.reports import basis_key, run_notes
from daytimer.cli.text_table import text_table
from exhibits.station_tables import Pick, Sheet, StationTables, day_limit_sheet, night_limit_sheet, sheet
from exhibits.wording import cell_text, place, set_by
from flows.steps.console import printable
from warehouse.store import Connection, Row

_MONTHS_SHOWN = (3, 6, 9, 12)


def sheet_text(table: Sheet) -> str:
    return f"{table.title}\n{text_table(table.header, [list(map(cell_text, row)) for row in table.cells])}"


def _notes(sheets: Sequence[Sheet]) -> list[str]:
    caveats = sorted({caveat for each in sheets for caveat in each.caveats})
    return basis_key({basis for each in sheets for basis in each.bases}) + [
        f"Note: {caveat}." for caveat in caveats
    ]


def trial_report(answers: Sequence[Row], night_limits: Sequence[Row], day_limits: Sequence[Row]) -> str:
    """What `daytimer try` prints. A negative margin means that the power tried is too much."""
    columns: dict[str, Pick] = {
        "period": "period",
        "scenario": "scenario",
        "tried W": "tried_w",
        "permitted W": "permitted_w",
    }
    columns |= {
        "margin dB": "margin_db",
        "fits": lambda a: a["tried_w"] and a["tried_w"] <= a["permitted_w"],
        "set by": set_by,
        "basis": "basis",
    }
    night, day = ([row for row in found if row["rank"] <= 3] for found in (night_limits, day_limits))
    sheets = [
        each
        for each in (
            sheet("After the change", answers, columns),
            night_limit_sheet(night),
            day_limit_sheet(day),
        )
        if each.cells
    ]
    return printable("\n\n".join([*map(sheet_text, sheets), "\n".join(_notes(sheets))]))


def station_report(connection: Connection, station: Row) -> str:
    tables = StationTables(connection, station["facility_id"])
    sheets = [
        *(tables.night(), tables.night_limits(3), tables.nif(), tables.day(), tables.critical_hours()),
        *(tables.twilight(period, _MONTHS_SHOWN) for period in ("presunrise", "postsunset")),
        *(tables.changes_alone(), tables.service_gained(), tables.class_b_loss()),
        *(tables.class_a_service(50), tables.blame(3), tables.alert_reach(), tables.protection_owed()),
    ]
    sheets = [each for each in sheets if each.cells]
    kind = f"Class {station['station_class'] or 'unknown'}" + (" daytimer" if station["is_daytimer"] else "")
    heading = f"{station['call_sign']}, {place(station)}: {kind}, facility {station['facility_id']}"
    notes = list(dict.fromkeys(_notes(sheets) + run_notes(connection)))
    if not sheets:
        notes.insert(0, "No results: only US stations on the studied frequencies have them.")
    parts = [
        "\n".join(filter(None, (heading, station["licensee"]))),
        *map(sheet_text, [tables.facilities(), *sheets]),
    ]
    return printable("\n\n".join([*parts, "\n".join(notes)]))
