"""What ends every exhibit: the method, the data, and a declaration for a person to complete."""

import json

from exhibits.cases import Cases
from exhibits.document import Document
from exhibits.sheet import Pick, Sheet, sheet
from exhibits.wording import plain, scenario_label
from warehouse.caveats import NO_STATUS_CAVEAT
from warehouse.store import SCENARIO_ORDER, Connection, Row, rows

_PROPAGATION = (
    "Antenna patterns follow 47 CFR §73.150, §73.152 and §73.160. Without tower data a station is one tower of 90° and "
    "300 mV/m at 1 km for 1 kW (a mainland Class A, 190° and 390 mV/m), even if it is directional. Groundwave follows "
    "§73.183 and §73.184 over Figure M3, unless measured conductivities are listed below; land outside M3 is "
    "2 mS/m. Skywave follows §73.185 and §73.190."
)
_NIGHT = (
    "Night power is the most that protects every US Class A and B station under §73.182, by single signal or by "
    "root sum square (RSS) with exclusion, and every foreign station, up to the station's highest licensed power. US "
    "contours are protected on US land. A directional interferer whose pattern is unknown is left out of an RSS that "
    "protects another station; it counts at full strength against the service of a Class B, C or D station, but against "
    "a Class A's only if it gains. A licensed power is never cut back."
)
_SINCE_CASES = (
    "Foreign stations are protected at night, by day and in twilight by the method of the Region 2 agreement (Rio de "
    "Janeiro, 1981, Annex 2), as §73.28(b)(1) requires: its skywave curve, levels and ratios, on that country's own "
    "land. Where a contour runs past the border, the level protected there is the station's own field. This method "
    "stands in for the agreements with Canada and Mexico and for NARBA, whose texts were not available. "
    "Without tower data a Canadian or Mexican Class A is taken as a mainland US one. No proposal changes these rules. "
    "Interference from a foreign station follows the domestic formula.",
    'No rule says which stations count in an RSS. "Screened" leaves out Cuba; notifications that a source gives as '
    "objected to, on IFRB List B or cancelled, and nameless ones; foreign signals on adjacent channels; and US "
    "Class D night operations. "
    '"Neighbours" also leaves out every foreign country but Canada and Mexico, and "domestic" every one; "all listed" '
    "screens out nothing. Against service the same foreign stations count, and so does every US signal.",
    'Each night figure is worked again in every case, and "in every case" means those in the table of cases. A gain '
    "holds a proposal against today's rules within one case. Figures in sentences have two significant digits where the "
    "cases differ by over a tenth, and three otherwise; the ends of a range are rounded outward. Tables for download have "
    "every digit.",
    "Day power follows the overlap table of §73.37(a), with overlap on the Great Lakes counted and that at sea not, and "
    "the blanketing limit of §73.24(g), for which each Census block group's people are spread over a disc. Toward a "
    "foreign station it keeps the treaty's ratio at the edge of the protected "
    "area, and the contours that may not overlap across a border. Each limit holds the other stations as licensed, so not "
    "all could be granted. For powers that could be licensed at once, all gainers rise by equal decibels, each stopping "
    "at its first conflict. By day and at night the note to §73.21(b) applies, and the expanded band follows its "
    "allotments, so it gains nothing.",
)
# What a warehouse of format 1 holds, which must not be passed off as the above.
_BEFORE_CASES = (
    "These figures came from an earlier daytimer, whose methods differ from today's and from parts of this account. "
    "It estimated treaty protection with the domestic formula, counted "
    "every listed station in an RSS, and worked no cases. Its day power follows the overlap table of §73.37(a), without "
    "the blanketing limit, the Great Lakes or the note to §73.21(b), and its day gains could not all be licensed at "
    "once. Repeat the run with `daytimer run` before relying on it.",
)
_OTHER_PERIODS = (
    "Critical hours follow §73.187, with curves fitted to licences unless the FCC's were supplied. Presunrise and "
    "postsunset power follow §73.99, with the diurnal factors of §73.185(f). "
    "The proposals are those of FCC 18-139, ¶4, ¶12, ¶15 and Appendix A."
)
_SERVICE = (
    "Service is judged by desired-to-undesired ratio at each population point, by one method before and after. Primary "
    "service needs 2 mV/m in communities of 2,500 or more and 0.5 mV/m elsewhere (§73.182(d)); a Class A's needs "
    '{listenable_mv_m:g} mV/m. Secondary service is a Class A\'s 50% skywave (§73.182(g)). "After" has every station that '
    "gains a watt or more at its permitted power{by_day}. People are counted from {population_source}. FM service is not "
    "counted."
)
_MEASURED = "These take the place of Figure M3 for the station's own groundwave (§73.186). They are as the user gave them."
_DECLARATION = (
    "[To be completed and signed by the responsible engineer.]",
    "Name and qualifications: ______________________________________________________",
    "Statement: ___________________________________________________________________",
    "Signature: __________________________________________  Date: _________________",
)
_READINGS = {
    "Class A night contour, mV/m": ("class_a", "night_contour_mv_m"),
    "Class B RSS exclusion, %": ("rss", "protection_exclusion_pct"),
    "Class B floor, mV/m": ("rss", "floor_mv_m"),
}


def _readings(scenario: Row) -> Row:
    settings = json.loads(scenario["settings"])
    who, class_a = settings["interferers"], settings["class_a"]
    countries = who["foreign_countries"]
    counted = [
        who.get("counted", "all_listed").replace("_", " "),
        "" if countries == "all" else f"abroad only {', '.join(countries) or 'none'}",
        "unknown patterns too" if who.get("counts_unknown_patterns") else "",
    ]
    return {heading: float(settings[section][key]) for heading, (section, key) in _READINGS.items()} | {
        "Class A protected by": f"RSS, {class_a['rss_at']}"
        if class_a["night_method"] == "rss"
        else "single signal",
        "who counts": "; ".join(filter(None, counted)),
    }


def _measured(connection: Connection, facility_id: int | None) -> Sheet:
    """Every station's radials; or one station's, and those of the stations in its working."""
    found = rows(
        connection,
        """SELECT call_sign, azimuth_deg, from_km, distance_km, conductivity_ms_m, half_width_deg,
            string_agg(period, ', ' ORDER BY period) AS periods
        FROM measured_conductivity
        WHERE $1::BIGINT IS NULL OR facility_id = $1
            OR facility_id IN (SELECT protected_facility_id FROM night_limits WHERE facility_id = $1)
            OR facility_id IN (SELECT other_facility_id FROM day_limits WHERE facility_id = $1)
        GROUP BY ALL ORDER BY ALL""",
        facility_id,
    )
    columns: dict[str, Pick] = {
        "station": "call_sign",
        "periods": "periods",
        "radial °": "azimuth_deg",
        "to either side °": "half_width_deg",
        "from km": "from_km",
        "to km": "distance_km",
        "mS/m": "conductivity_ms_m",
    }
    return sheet("Measured conductivities used", found, columns)


def add_method(
    document: Document, connection: Connection, command: str, facility_id: int | None = None
) -> None:
    """The method, the scenarios, the data, and how to reproduce them."""
    run, cases = document.run, Cases(connection)
    document.heading("Method")
    by_day = ", or by day at the power that could be licensed at once" * cases.are_worked
    for paragraph in (
        *_BEFORE_CASES * (not cases.are_worked),
        _PROPAGATION,
        _NIGHT,
        *_SINCE_CASES * cases.are_worked,
        _OTHER_PERIODS,
        _SERVICE.format(**run, by_day=by_day),
    ):
        document.say(paragraph)
    service = json.loads(run["service_settings"])
    countries = service["foreign_countries"]
    document.say(
        f"In this run {NO_STATUS_CAVEAT}." * cases.lack_statuses,
        "" if service["counts_first_adjacent"] else "Service is judged against co-channel signals only.",
        ""
        if countries == "all"
        else f"Of foreign countries, only these count against service: {', '.join(countries) or 'none'}.",
    )
    scenarios = rows(connection, f"SELECT * FROM scenarios WHERE NOT is_swept ORDER BY {SCENARIO_ORDER}")
    columns: dict[str, Pick] = {
        "rules": lambda s: scenario_label(s["scenario"]),
        "what": lambda s: plain(s["description"]),
        "from": lambda s: plain(s["citation"]),
        **{heading: heading for heading in _readings(scenarios[0])},
    }
    title = "Scenarios" + ", as the base case reads them" * cases.are_worked
    document.table(sheet(title, [row | _readings(row) for row in scenarios], columns))
    document.heading("Data and reproduction")
    narrowed = f"Only these frequencies were studied: {run['frequencies']} kHz." if run["frequencies"] else ""
    document.say(
        f"Made with daytimer {run['version']} from run {run['run_id']} of {run['run_at']:%Y-%m-%d %H:%M} UTC.",
        narrowed,
        "With the files below, these commands reproduce it:",
    )
    document.say(run["command"])
    document.say(command)
    document.table(
        sheet(
            "Input files",
            rows(connection, "SELECT * FROM sources ORDER BY source"),
            {
                "file": "source",
                "date": lambda s: f"{s['file_date']}",
                "rows used": "rows_used",
                "SHA-256": "sha256",
            },
        ),
        "The date is when the file was downloaded or saved; its records may be older.",
    )
    document.table(_measured(connection, facility_id), _MEASURED)
    if removed := rows(connection, "FROM removed_stations ORDER BY country, call_sign"):
        facts: dict[str, Pick] = {
            "station": "call_sign",
            "facility": lambda s: str(s["facility_id"]),
            "kHz": lambda s: str(s["frequency_khz"]),
            "place": lambda s: ", ".join(filter(None, (s["city"], s["country"]))),
            "the reason given": "reason",
        }
        document.table(
            sheet("Stations taken out of the study", removed, facts),
            "These are in the sources, but are neither protected nor counted as interferers here.",
        )


def add_closing(
    document: Document, connection: Connection, command: str, facility_id: int | None = None
) -> None:
    add_method(document, connection, command, facility_id)
    document.heading("Declaration")
    for line in _DECLARATION:
        document.say(line)
