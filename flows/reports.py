"""What `run` and `station` print, read from the warehouse."""

from flows.console import printable, text_table
from warehouse.store import Connection, Row, latest_run, rows
from warehouse.wording import BASES, RULES, figure, place, watts

_POWER_BANDS = ("1-10 W", "10-100 W", "100-250 W", "250 W up")
# `current` first, then the notice's order, then the user's own.
_SCENARIO_ORDER = "list_position(['current', 'fnprm_2015', 'alt_1', 'alt_2'], scenario), scenario"


def run_notes(connection: Connection) -> list[str]:
    run = latest_run(connection)
    narrowed = (
        f"only these frequencies were studied: {run['frequencies']} kHz" if run["frequencies"] else None
    )
    return [f"Note: {note}." for note in (run["caveat"], narrowed) if note]


def _basis_key(bases: set[str]) -> list[str]:
    return [f"{basis}: {meaning}." for basis, meaning in BASES.items() if basis in bases]


def headline(connection: Connection) -> str:
    totals = rows(
        connection,
        """SELECT count(*) AS studied, count(*) FILTER (is_daytimer) AS daytimers,
            count(*) FILTER (channel_type = 'regional' AND basis <> 'licensed') AS rough
        FROM night_power JOIN stations USING (facility_id) WHERE scenario = 'current'""",
    )[0]
    found = rows(connection, "SELECT * FROM night_headline")
    table = []
    for scenario in rows(
        connection, f"SELECT scenario FROM scenarios WHERE scenario <> 'current' ORDER BY {_SCENARIO_ORDER}"
    ):
        name = scenario["scenario"]
        counts = {
            (row["basis"], row["power_band"]): row["stations"] for row in found if row["scenario"] == name
        }
        for basis in [basis for basis in BASES if any(key[0] == basis for key in counts)] or ["-"]:
            by_band = [counts.get((basis, band), 0) for band in _POWER_BANDS]
            table.append([name, basis, *map(str, by_band), str(sum(by_band))])
    lines = [
        f"Studied {totals['studied']:,} Class B and D stations, {totals['daytimers']:,} of them daytimers."
    ]
    if table:
        lines += ["", "Daytimers that gain 1 W or more at night, by the power they could run:"]
        lines += [text_table(["scenario", "basis", *_POWER_BANDS, "all"], table), ""]
    lines += _basis_key({row["basis"] for row in found})
    if totals["rough"]:
        lines.append(
            f"Results for {totals['rough']:,} stations on regional channels lack tower data, and are rough."
        )
    return "\n".join(lines + run_notes(connection))


def _facilities(connection: Connection, station: Row) -> list[str]:
    operations = rows(
        connection,
        """SELECT o.*, a.antenna_status, a.detail, a.source AS antenna_source
        FROM operations AS o LEFT JOIN antennas AS a USING (facility_id, period)
        WHERE facility_id = ? ORDER BY period = 'critical', period""",
        station["facility_id"],
    )
    table = [
        [
            o["period"], str(o["frequency_khz"]), watts(o["power_w"]),
            "directional" if o["directional"] else "non-directional",
            f"{o['latitude']:.4f}, {o['longitude']:.4f}", o["file_number"] or "-",
        ]
        for o in operations
    ]  # fmt: skip
    notes = [
        f"{o['period']} antenna from {o['antenna_source']}: "
        + ", ".join(filter(None, (o["antenna_status"], o["detail"])))
        for o in operations
        if o["antenna_status"]
    ]
    return [text_table(["licensed", "kHz", "power", "antenna", "site", "file number"], table), *notes]


def _night(connection: Connection, station: Row) -> list[str]:
    answers = rows(
        connection,
        f"""SELECT n.*, g.gain_w FROM night_power AS n LEFT JOIN night_gains AS g USING (facility_id, scenario)
        WHERE facility_id = ? ORDER BY {_SCENARIO_ORDER}""",
        station["facility_id"],
    )
    if not answers:
        return []
    table = [
        [
            a["scenario"], watts(a["permitted_w"]), watts(a["gain_w"], "-"), watts(a["permitted_high_w"]),
            watts(a["class_a_limit_w"]), figure(a["nif_mv_m"]),
            ": ".join(filter(None, (a["binding_call_sign"], RULES[a["binding_rule"]]))), a["basis"],
        ]
        for a in answers
    ]  # fmt: skip
    limits = rows(
        connection,
        f"SELECT * FROM night_limits WHERE facility_id = ? AND rank <= 3 ORDER BY {_SCENARIO_ORDER}, rank",
        station["facility_id"],
    )
    working = [
        [
            w["scenario"], w["protected_call_sign"], RULES[w["rule"]],
            "inside" if w["inside_protected_area"] else figure(w["distance_km"]), figure(w["azimuth_deg"]),
            figure(w["permitted_radiation_mv_m"]), watts(w["limit_w"]),
        ]
        for w in limits
    ]  # fmt: skip
    lines = [
        "",
        "Night (a licence is never cut back; `high` counts interferers of unknown pattern at full RMS)",
    ]
    lines.append(
        text_table(
            ["scenario", "permitted", "gain", "high", "Class A limit", "NIF mV/m", "set by", "basis"], table
        )
    )
    if working:
        lines += ["", "Tightest night limits (the full working is in night_limits)"]
        lines.append(
            text_table(
                ["scenario", "protects", "rule", "km", "azimuth", "may radiate mV/m", "limit"], working
            )
        )
    notes = {note for a in answers for note in (a["caveat"] or "").split("; ")} - {
        "",
        latest_run(connection)["caveat"],
    }
    if any(a["assumed_conductivity"] for a in answers):
        notes.add("land outside Figure M3 is taken as 2 mS/m")
    return [
        *lines,
        "",
        *_basis_key({a["basis"] for a in answers}),
        *(f"Note: {note}." for note in sorted(notes)),
    ]


def _protection_owed(connection: Connection, station: Row) -> list[str]:
    held = rows(
        connection,
        f"""SELECT scenario, count(*) AS stations, array_to_string(list(call_sign ORDER BY call_sign)[:8], ' ') AS calls
        FROM night_power WHERE binding_facility_id = ? GROUP BY scenario ORDER BY {_SCENARIO_ORDER}""",
        station["facility_id"],
    )
    table = [
        [h["scenario"], str(h["stations"]), h["calls"] + (" ..." if h["stations"] > 8 else "")] for h in held
    ]
    title = f"Stations whose night power is set by protecting {station['call_sign']}"
    return ["", title, text_table(["scenario", "stations", "call signs"], table)] if held else []


def station_report(connection: Connection, station: Row) -> str:
    kind = f"Class {station['station_class'] or 'unknown'}" + (" daytimer" if station["is_daytimer"] else "")
    lines = [f"{station['call_sign']}, {place(station)}: {kind}, facility {station['facility_id']}"]
    lines += [*filter(None, [station["licensee"]]), "", *_facilities(connection, station)]
    lines += _protection_owed(connection, station)
    lines += _night(connection, station) or [
        "",
        "No night limit: it is found for US Class B and D stations on the studied frequencies.",
    ]
    return printable("\n".join(lines + run_notes(connection)))
