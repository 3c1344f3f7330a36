"""The closing sections of every exhibit: the method, the input data, and a declaration for a person to sign."""

import json

from am_study import Row, Run
from am_study.wording import listed
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.text.method import method_paragraphs
from exhibits.text.paragraphs import sentence
from exhibits.text.places import town_name
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import plain

_DAY_LEVEL_COLUMNS: dict[str, ColumnSpec] = {
    "Class A contour": lambda s: "{day_contour_mv_m:g} (Alaska {alaska_day_contour_mv_m:g})".format(
        **s["class_a"]
    ),
    "10 kHz away": lambda s: float(s["class_a"]["first_adjacent_contour_mv_m"]),
    "own contour toward it": lambda s: float(s["class_a"]["day_received_mv_m"]),
    "its ratios, 0 and 10 kHz": lambda s: "{co_channel_ratio:g}, {first_adjacent_ratio:g}".format(
        **s["class_a"]
    ),
    "others' contour": lambda s: float(s["day"]["contour_mv_m"]),
    "their ratios": lambda s: "{co_channel_ratio:g}, {first_adjacent_ratio:g}".format(**s["day"]),
    "no overlap at 20 kHz": lambda s: float(s["day"]["second_adjacent_mv_m"]) or None,
    "at 30 kHz": lambda s: float(s["day"]["third_adjacent_mv_m"]) or None,
}


def _counted_interferers(settings: Row) -> str:
    interferers = settings["interferers"]
    parts = [
        interferers["counted"].replace("_", " "),
        ""
        if interferers["foreign_countries"] == "all"
        else f"abroad only {listed(interferers['foreign_countries']) or 'none'}",
        "unknown patterns too" if interferers["counts_unknown_patterns"] else "",
    ]
    return "; ".join(filter(None, parts))


_SCENARIO_COLUMNS: dict[str, ColumnSpec] = {
    "what": lambda s: plain(s["description"]),
    "from": lambda s: plain(s["citation"]),
    "Class A night contour, mV/m": lambda s: float(s["class_a"]["night_contour_mv_m"]),
    "Class B RSS exclusion, %": lambda s: float(s["rss"]["protection_exclusion_pct"]),
    "Class B floor, mV/m": lambda s: float(s["rss"]["floor_mv_m"]),
    "Class A protected by": lambda s: (
        f"RSS, {s['class_a']['rss_at']}" if s["class_a"]["night_method"] == "rss" else "single signal"
    ),
    "who counts": _counted_interferers,
}


def _measured_conductivity_sheet(run: Run, facility_id: int | None) -> ResultSheet:
    """List the measured radials of all stations, or only those of one station and the stations that it protects."""
    rows = run.rows(
        """SELECT call_sign, azimuth_deg, from_km, distance_km, conductivity_ms_m, half_width_deg,
            string_agg(period, ', ' ORDER BY period) AS periods
        FROM measured_conductivity
        WHERE $1::BIGINT IS NULL OR facility_id = $1
            OR facility_id IN (SELECT protected_facility_id FROM night_limits WHERE facility_id = $1)
            OR facility_id IN (SELECT other_facility_id FROM day_limits WHERE facility_id = $1)
        GROUP BY ALL ORDER BY ALL""",
        facility_id,
    )
    columns: dict[str, ColumnSpec] = {
        "station": "call_sign",
        "periods": "periods",
        "radial °": "azimuth_deg",
        "to either side °": "half_width_deg",
        "from km": "from_km",
        "to km": "distance_km",
        "mS/m": "conductivity_ms_m",
    }
    return sheet("Measured conductivities used", rows, columns)


def add_method(document: Document, run: Run, command: str, facility_id: int | None = None) -> None:
    """Add the method, the scenarios, the input data, and the commands that reproduce the exhibit."""
    document.heading("Method")
    add_method_description(document, run)
    document.heading("Data and reproduction")
    document.write("closing.reproduction", run=document.run_info)
    document.add_paragraphs(document.run_info.command, command)
    add_inputs(document, run, facility_id)


def add_method_description(document: Document, run: Run) -> None:
    """Add the description of the method and the tables of scenario settings."""
    rows = run.rows("FROM scenarios WHERE NOT is_swept ORDER BY position")
    scenarios = {row["scenario"]: json.loads(row["settings_in_case"]) | row for row in rows}
    document.add_paragraphs(*method_paragraphs(document.words, document.run_info, scenarios))
    for title, columns in (
        (f"Scenarios, as {document.words.lead} reads them", _SCENARIO_COLUMNS),
        ("Day levels, in mV/m", _DAY_LEVEL_COLUMNS),
    ):
        document.table(sheet(title, list(scenarios.values()), {"rules": "title", **columns}))


def add_inputs(document: Document, run: Run, facility_id: int | None = None) -> None:
    """Add the tables of input files, measured conductivities and removed stations."""
    document.table(
        sheet(
            "Input files",
            run.rows("SELECT * FROM sources ORDER BY source"),
            {
                "file": "source",
                "date of its data": lambda row: (
                    f"{row['data_date']} ({row['data_date_basis']})" if row["data_date"] else "not known"
                ),
                "rows used": "rows_used",
                "SHA-256": "sha256",
            },
        ),
    )
    document.table(_measured_conductivity_sheet(run, facility_id), sentence("note.measured"))
    if removed := run.rows("FROM removed_stations ORDER BY country, call_sign"):
        columns: dict[str, ColumnSpec] = {
            "station": "call_sign",
            "facility": lambda row: str(row["facility_id"]),
            "kHz": lambda row: str(row["frequency_khz"]),
            "place": lambda row: ", ".join(filter(None, (town_name(row["city"]), row["country"]))),
            "the reason given": "reason",
        }
        document.table(
            sheet("Stations taken out of the study", removed, columns),
            sentence("note.removed"),
        )


def add_declaration(document: Document, statement: Statement) -> None:
    """Add the declaration in the words of 47 CFR §1.16. It is always left unsigned and undated."""
    document.heading("Declaration")
    document.write(
        "closing.declaration", engineer=statement.engineer, qualifications=statement.qualifications
    )
