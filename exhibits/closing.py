"""What ends every exhibit: the method, the data, and a declaration for a person to complete."""

import json

from exhibits.document import Document
from exhibits.sheet import Pick, sheet
from exhibits.wording import scenario_label
from warehouse.store import SCENARIO_ORDER, Connection, rows

_METHOD = (
    "Antenna patterns follow 47 CFR §73.150, §73.152 and §73.160. Without tower data a station is one tower of 90° and "
    "300 mV/m at 1 km for 1 kW (a mainland Class A, 190° and 390 mV/m). Groundwave follows §73.183 and §73.184 over "
    "Figure M3, without measured conductivities; land outside M3 is 2 mS/m. Skywave follows §73.185 and §73.190.",
    "Night power is the least that protects every Class A and B station under §73.182, by single signal or by "
    "root sum square (RSS) with exclusion, up to the station's highest licensed power. Contours are protected on US land. "
    "A directional interferer whose pattern is unknown is left out of an RSS that protects another station, and counts at "
    "full strength against the station's own service. Treaty protection of foreign stations is estimated with the "
    "domestic formula, and no scenario changes it. A licensed power is never cut back.",
    "Day power follows the overlap table of §73.37(a), critical hours §73.187, and presunrise and postsunset power "
    "§73.99 with the diurnal factors of §73.185(f). The proposals are those of FCC 18-139, ¶4, ¶12, ¶15 and Appendix A.",
    "Service is judged by desired-to-undesired ratio at each population point, by one method before and after. Primary "
    "service needs 2 mV/m in communities of 2,500 or more and 0.5 mV/m elsewhere (§73.182(d)); a Class A's needs "
    '{listenable_mv_m:g} mV/m. Secondary service is a Class A\'s 50% skywave (§73.182(g)). "After" has every station that '
    "gains a watt or more at its permitted power. People are counted from {population_source}. FM service is not counted.",
)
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
    "foreign floor, mV/m": ("foreign", "floor_mv_m"),
}


def add_closing(document: Document, connection: Connection, command: str) -> None:
    run = document.run
    document.heading("Method")
    for paragraph in _METHOD:
        document.say(paragraph.format(**run))
    service = json.loads(run["service_settings"])
    countries = service["foreign_countries"]
    document.say(
        "" if service["counts_first_adjacent"] else "Service is judged against co-channel signals only.",
        ""
        if countries == "all"
        else f"Of foreign countries, only these count against service: {', '.join(countries) or 'none'}.",
    )
    scenarios = rows(connection, f"SELECT * FROM scenarios WHERE NOT is_swept ORDER BY {SCENARIO_ORDER}")
    settings = [
        row | {h: float(json.loads(row["settings"])[a][b]) for h, (a, b) in _READINGS.items()}
        for row in scenarios
    ]
    columns: dict[str, Pick] = {
        "rules": lambda s: scenario_label(s["scenario"]),
        "what": "description",
        "from": "citation",
        **{heading: heading for heading in _READINGS},
    }
    document.table(sheet("Scenarios", settings, columns))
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
    document.heading("Declaration")
    for line in _DECLARATION:
        document.say(line)
