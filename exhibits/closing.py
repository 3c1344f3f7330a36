"""The closing sections of every exhibit: the method, the input data, and a declaration for a person to sign."""

import json

from am_study import Row, Run
from am_study.wording import listed
from exhibits.render.document import Document
from exhibits.statement import Statement
from exhibits.text.method import WHOLE_METHOD, MethodScope, method_paragraphs
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.places import town_name
from exhibits.text.proposals import night_protection
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import plain

_SOURCE_NAMES = {
    "am_query": "The FCC's AM Query list",
    "am_query_2020": "The FCC's AM Query list",
    "fm_query": "The FCC's FM Query list",
    "station_page": "The FCC's AM Query station page",
    "station_pages": "The FCC's AM Query station pages",
    "m3": "The FCC's Figure M3",
    "census_block_groups": "The Census Bureau's block groups",
    "census_counties": "The Census Bureau's counties",
    "station_table": "A supplied table of AM stations",
    "fm_table": "A supplied table of FM stations",
    "antenna_table": "A supplied table of towers",
    "augmentation_table": "A supplied table of augmentations",
    "curve_table": "Supplied readings of the critical-hours curves",
    "conductivity_table": "Supplied conductivity measurements",
    "pep_table": "A supplied list of Primary Entry Points",
    "pep_json": "A supplied list of Primary Entry Points",
    "monitor_table": "A supplied table of monitoring points",
    "removal_table": "A supplied list of stations to remove",
}
_DATABASE_NAMES = {"lms": "The FCC's LMS database", "cdbs": "The FCC's CDBS database"}

_DAY_LEVEL_COLUMNS: dict[str, ColumnSpec] = {
    "Class A contour (mV/m)": lambda s: "{day_contour_mv_m:g} (Alaska {alaska_day_contour_mv_m:g})".format(
        **s["class_a"]
    ),
    "Class A first-adjacent contour (mV/m)": lambda s: float(s["class_a"]["first_adjacent_contour_mv_m"]),
    "Contour protected from a Class A (mV/m)": lambda s: float(s["class_a"]["day_received_mv_m"]),
    "Class A ratios (co-channel, adjacent)": lambda s: (
        "{co_channel_ratio:g}, {first_adjacent_ratio:g}".format(**s["class_a"])
    ),
    "Class B, C and D contour (mV/m)": lambda s: float(s["day"]["contour_mv_m"]),
    "Class B, C and D ratios": lambda s: "{co_channel_ratio:g}, {first_adjacent_ratio:g}".format(**s["day"]),
    "Second-adjacent contour (mV/m)": lambda s: float(s["day"]["second_adjacent_mv_m"]) or None,
    "Third-adjacent contour (mV/m)": lambda s: float(s["day"]["third_adjacent_mv_m"]) or None,
}


def _counted_interferers(settings: Row) -> str:
    interferers = settings["interferers"]
    parts = [
        interferers["counted"].replace("_", " "),
        ""
        if interferers["foreign_countries"] == "all"
        else f"foreign countries: {listed(interferers['foreign_countries']) or 'none'}",
        "including unknown patterns" if interferers["counts_unknown_patterns"] else "",
    ]
    return "; ".join(filter(None, parts))


def _class_a_contour(settings: Row) -> str:
    protection = night_protection(settings)
    wave = "50% skywave" if protection.wave == "skywave" else "groundwave"
    return f"{protection.level_mv_m:g} mV/m {wave}" + (
        ", or the RSS if higher" if protection.follows_interference else ""
    )


_SCENARIO_COLUMNS: dict[str, ColumnSpec] = {
    "Description": lambda s: plain(s["description"]),
    "Source": lambda s: plain(s["citation"]),
    "Class A contour outside Alaska": _class_a_contour,
    "Class B RSS exclusion (%)": lambda s: float(s["rss"]["protection_exclusion_pct"]),
    "Class B floor (mV/m)": lambda s: float(s["rss"]["floor_mv_m"]),
    "Class A method": lambda s: (
        f"RSS at the {s['class_a']['rss_at']}" if s["class_a"]["night_method"] == "rss" else "single signal"
    ),
    "Interferers counted": _counted_interferers,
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
        "Station": "call_sign",
        "Periods": "periods",
        "Radial (°)": "azimuth_deg",
        "Half-width (°)": "half_width_deg",
        "From (km)": "from_km",
        "To (km)": "distance_km",
        "Conductivity (mS/m)": "conductivity_ms_m",
    }
    return sheet("Measured conductivities used", rows, columns)


def add_method(
    document: Document,
    run: Run,
    command: str,
    facility_id: int | None = None,
    scope: MethodScope = WHOLE_METHOD,
    has_statement: bool = False,
) -> None:
    """Add the method, the scenarios, the input data, and the commands that reproduce the exhibit."""
    document.heading("Appendix: method")
    document.write("closing.todays_rules")
    add_method_description(document, run, scope)
    document.heading("Appendix: data and reproduction")
    document.write("closing.reproduction", run=document.run_info, has_statement=has_statement)
    document.add_paragraphs(document.run_info.command, command, style="command")
    add_inputs(document, run, facility_id)


def add_method_description(document: Document, run: Run, scope: MethodScope = WHOLE_METHOD) -> None:
    """Add the description of the method and the tables of scenario settings."""
    rows = run.rows("FROM scenarios WHERE NOT is_swept ORDER BY position")
    scenarios = {row["scenario"]: json.loads(row["settings_in_case"]) | row for row in rows}
    for title, text in method_paragraphs(document.words, document.run_info, scenarios, scope).items():
        document.add_paragraphs(text, lead=f"{title}.")
    tables = {"Nighttime rules in each scenario": _SCENARIO_COLUMNS}
    if scope.has_day:
        tables["Daytime rules in each scenario"] = _DAY_LEVEL_COLUMNS
    for title, columns in tables.items():
        document.table(sheet(title, list(scenarios.values()), {"Rules": "title", **columns}))


def _source_name(run: Run, kind: str) -> str:
    if (
        run.info.is_sample
        and kind == "station_table"
        and len(run.rows("FROM sources WHERE kind = ?", kind)) == 1
    ):
        return "The built-in sample of FCC records"
    return _SOURCE_NAMES.get(kind) or _DATABASE_NAMES.get(kind.partition("_")[0], "A supplied file")


def add_inputs(document: Document, run: Run, facility_id: int | None = None) -> None:
    """Add the tables of input files, measured conductivities and removed stations."""
    document.table(
        sheet(
            "Input files",
            run.rows("SELECT * FROM sources ORDER BY source"),
            {
                "File": "source",
                "Source": lambda row: _source_name(run, row["kind"]),
                "Date of the data": lambda row: (
                    f"{row['data_date']} ({row['data_date_basis']})" if row["data_date"] else "not known"
                ),
                "Rows used": "rows_used",
                "SHA-256": "sha256",
            },
        ),
        sentence("note.inputs", has_own_entry_points=bool(run.rows("FROM sources WHERE kind LIKE 'pep%'"))),
    )
    document.table(_measured_conductivity_sheet(run, facility_id), sentence("note.measured"))
    if removed := run.rows("FROM removed_stations ORDER BY country, call_sign"):
        columns: dict[str, ColumnSpec] = {
            "Station": "call_sign",
            "Facility ID": lambda row: str(row["facility_id"]),
            "kHz": lambda row: str(row["frequency_khz"]),
            "Community": lambda row: ", ".join(filter(None, (town_name(row["city"]), row["country"]))),
            "Reason": "reason",
        }
        document.table(
            sheet("Stations removed from the study", removed, columns),
            sentence("note.removed"),
        )


def add_declaration(document: Document, statement: Statement) -> None:
    """Add the declaration in the words of 47 CFR §1.16. It is always left unsigned and undated."""
    document.heading("Declaration")
    text = paragraphs(
        "closing.declaration", engineer=statement.engineer, qualifications=statement.qualifications
    )
    document.add_paragraphs(*text, style="unnumbered")
