"""The exhibit of a Class B, C or D station."""

from collections.abc import Sequence

from exhibits import station_figures as figures
from exhibits.document import Document, basis_label, in_a_sentence, people, scenario_label
from exhibits.station_tables import Cell, Sheet, StationTables, sheet
from exhibits.wording import figure, place, watts
from warehouse.store import Connection, Row, rows

_MOST_LIMITS, _MOST_TOWNS = 6, 12


def _by_scenario(found: Sequence[Row]) -> dict[str, Row]:
    return {row["scenario"]: row for row in found}


def _held_by(answer: Row) -> str:
    if answer["binding_call_sign"] is None:
        return "limited only by the power cap"
    how = (
        "an estimate of the treaty protection owed to"
        if answer["binding_rule"].startswith("foreign")
        else "protection of"
    )
    return f"limited by {how} {answer['binding_call_sign']}"


def _night_sentences(tables: StationTables, station: Row) -> list[str]:
    answers, call = _by_scenario(tables.night().found), station["call_sign"]
    if not answers:
        return [f"No scenario changes {call}'s night power, since no limit is prescribed for its class."]
    gains, service = (
        _by_scenario(tables.select("night_gains")),
        _by_scenario(tables.select("service_gains", "period = 'night'")),
    )
    now = answers.pop("current")
    licence = (
        f"is licensed for {watts(now['licensed_night_w'])} at night"
        if now["licensed_night_w"]
        else "has no night power"
    )
    allowed = (
        watts(now["permitted_w"]) if now["permitted_w"] >= 1 else "less than a watt, which is no service"
    )
    sentences = [f"{call} {licence}. Today's rules would allow it {allowed}, {_held_by(now)}."]
    if (now["licensed_night_w"] or 0) > now["permitted_w"]:
        sentences[0] += " A licence is never cut back, so the licensed power stands."
    antenna = tables.facilities().found
    at_night = next((o for o in antenna if o["period"] == "night"), antenna[0])
    if at_night["directional"] and at_night["antenna_status"] in (None, "flagged"):
        sentences[0] += " Its directional pattern is not known, so these limits are for a single tower."
    for name, answer in answers.items():
        if gains[name]["gains"]:
            added = service[name]["population_alone"]
            reach = f"would newly serve {people(added)}" if added else "reaches no new population centre"
            sentences.append(
                f"Under {in_a_sentence(name)} it could run {watts(gains[name]['proposed_w'])} at night, a gain of "
                f"{watts(gains[name]['gain_w'])}, {_held_by(answer)}; that {reach}."
            )
        elif gains[name]["gain_w"] <= -1:
            sentences.append(
                f"Under {in_a_sentence(name)} it gains nothing at night: the most it could run falls "
                f"to {watts(gains[name]['proposed_w'])}."
            )
        else:
            sentences.append(f"Under {in_a_sentence(name)} it gains nothing at night.")
    return sentences


def _day_sentence(tables: StationTables) -> str:
    answers = tables.day().found
    better: dict[str, list[str]] = {}
    for answer in answers:
        if (answer["gain_w"] or 0) >= 1:
            better.setdefault(watts(answer["permitted_w"]), []).append(in_a_sentence(answer["scenario"]))
    if not answers:
        return ""
    start = (
        f"By day it is licensed for {watts(answers[0]['licensed_w'])}, and today's rules would allow "
        f"{watts(answers[0]['permitted_w'])}"
    )
    rises = "; ".join(f"{power} under {' or '.join(names)}" for power, names in better.items())
    return f"{start}. That would rise to {rises}." if better else f"{start}. No proposal allows more."


def _summary(tables: StationTables, scenarios: Sequence[str]) -> Sheet:
    night = [
        row | {"usable_w": max(row["permitted_w"], row["licensed_night_w"] or 0)}
        for row in tables.night().found
    ]
    lines = [
        ("Night power, W", night, "usable_w", "licensed_night_w"),
        ("Day power, W", tables.day().found, "permitted_w", "licensed_w"),
        ("Critical-hours power, W", tables.critical_hours().found, "permitted_w", "licensed_w"),
        *(
            (
                f"{period.capitalize()} power in December, W",
                tables.select("twilight_power", f"month = 12 AND period = '{period}'"),
                "permitted_w",
                "",
            )
            for period in ("presunrise", "postsunset")
        ),
        *(
            (
                f"People newly served {when}",
                tables.select("service_gains", f"period = '{period}' AND scenario <> 'current'"),
                "population_alone",
                "",
            )
            for period, when in (("night", "at night"), ("day", "by day"))
        ),
    ]
    cells: list[list[Cell]] = []
    for label, found, column, licensed in (line for line in lines if line[1]):
        notes = sorted({basis_label(row["basis"]) for row in found})
        if abroad := [
            scenario_label(r["scenario"]) for r in found if r.get("binding_rule", "").startswith("foreign")
        ]:
            notes.append(f"treaty estimate ({', '.join(abroad)})")
        values = (_by_scenario(found).get(name, {}).get(column) for name in scenarios)
        cells.append([label, found[0].get(licensed), *values, "; ".join(notes)])
    header = ("", "Licensed", *map(scenario_label, scenarios), "Rests on")
    return Sheet("Today against each alternative", header, cells, [row for line in lines for row in line[1]])


def _protected_class_a(connection: Connection, tables: StationTables) -> Row | None:
    owed = tables.select(
        "night_limits",
        "rule LIKE 'class_a%'",
        "rule = 'class_a_adjacent', scenario <> 'current', limit_w, scenario, rank",
    )
    return (
        rows(connection, "FROM stations WHERE facility_id = ?", owed[0]["protected_facility_id"])[0]
        if owed
        else None
    )


def rss_sheet(
    connection: Connection, facility_id: int, method: str, title: str, studied_id: int | None = None
) -> Sheet:
    found = rows(
        connection,
        "FROM rss_contributions WHERE facility_id = ? AND rss_method = ? ORDER BY rank",
        facility_id,
        method,
    )
    return sheet(
        f"{title}: {figure(found[0]['rss_mv_m'])} mV/m ({method})" if found else title,
        found,
        {
            "interferer": lambda c: (
                c["interferer_call_sign"]
                + " (left out for this study)" * (c["interferer_facility_id"] == studied_id)
            ),
            "kHz": lambda c: str(c["interferer_frequency_khz"]),
            "contribution mV/m": "contribution_mv_m",
            "included": "included",
            "basis": "basis",
        },
    )


def _add_night_limits(
    document: Document, connection: Connection, tables: StationTables, station: Row, scenarios: Sequence[str]
) -> None:
    call, answers = station["call_sign"], tables.night().found
    document.heading("What limits night power")
    document.table(tables.night())
    if class_a := _protected_class_a(connection, tables):
        document.picture(
            "protection-map",
            figures.protection_map(connection, station, class_a, scenarios),
            f"{class_a['call_sign']}'s protected night contours (heavy lines), and any "
            f"interfering contour of {call} on the "
            "same channel (light lines). Only US land inside a contour is protected. Basis: "
            f"{basis_label(answers[0]['basis'])}.",
        )
    document.picture(
        "radiation",
        figures.polar_plot(tables.select("night_radiation")),
        "Permitted radiation by true azimuth, in mV/m at 1 km. Each limit is drawn as the "
        "horizontal field that this antenna "
        f"would have on reaching it. Basis: {', '.join(sorted({basis_label(a['basis']) for a in answers}))}.",
    )
    document.table(
        tables.night_limits(_MOST_LIMITS),
        "The margin is how far a limit lies above the permitted power. The workbook has every limit.",
    )
    document.more_sheets.append(
        sheet(
            "All night limits, with working",
            limits := tables.night_limits(10**6).found,
            {name: name for name in (limits[0] if limits else ())},
        )
    )
    document.heading("RSS tables")
    for method in dict.fromkeys(answer["rss_method"] for answer in answers):
        document.table(rss_sheet(connection, station["facility_id"], method, f"Night limit of {call}"))
    tightest = {
        (w["scenario"], w["rule"]): w
        for w in reversed(limits)
        if w["rule"].endswith("rss") and (w["rank"] == 1 or w["rule"] == "class_a_rss")
    }
    for other, name, method in sorted(
        {(w["protected_facility_id"], w["protected_call_sign"], w["rss_method"]) for w in tightest.values()}
    ):
        document.table(rss_sheet(connection, other, method, f"RSS protecting {name}", station["facility_id"]))


def _add_service(
    document: Document, connection: Connection, tables: StationTables, station: Row, scenarios: Sequence[str]
) -> None:
    document.heading("Service")
    if drawing := figures.service_map(connection, station, "night", scenarios):
        caption = (
            f"Night service of {station['call_sign']} to its interference-free contour, with "
            "towns and their populations."
        )
        document.picture("night-service", drawing, f"{caption} A power under one watt has no contour.")
    else:
        document.say(f"{station['call_sign']} has no night service to map under any scenario.")
    document.table(tables.service_gained())
    towns = tables.select(
        "town_gains JOIN towns USING (town_id)", "period = 'night'", "population DESC, town_id, scenario"
    )
    named: dict[int, Row] = {}
    for town in towns:
        named.setdefault(town["town_id"], town | {"under": []})["under"].append(
            scenario_label(town["scenario"])
        )
    columns = {
        "town": lambda t: f"{t['town']}, {t['state']}",
        "population": "population",
        "under": lambda t: ", ".join(t["under"]),
    }
    document.table(sheet("Largest towns newly served at night", list(named.values())[:_MOST_TOWNS], columns))  # type: ignore[arg-type]
    document.table(tables.class_b_loss())


def add_local_station(
    document: Document, connection: Connection, station: Row, scenarios: Sequence[str]
) -> None:
    tables = StationTables(connection, station["facility_id"])
    document.heading("The answer")
    document.say(
        f"{station['call_sign']} is a Class {station['station_class']} station on "
        f"{station['frequency_khz']} kHz at {place(station)} "
        f"(facility {station['facility_id']})"
        + (f", licensed to {station['licensee'].rstrip('.')}." if station["licensee"] else ".")
    )
    for sentence in _night_sentences(tables, station):
        document.say(sentence)
    document.say(_day_sentence(tables))
    document.table(
        _summary(tables, scenarios), "People are those newly served if this station alone changes."
    )
    document.heading("Facilities used", new_page=True)
    document.table(tables.facilities())
    document.table(tables.towers())
    if tables.night().found:
        _add_night_limits(document, connection, tables, station, scenarios)
    document.table(tables.nif())
    _add_service(document, connection, tables, station, scenarios)
    document.heading("Other periods")
    for each in (
        tables.day(),
        tables.day_limits(3),
        tables.critical_hours(),
        tables.twilight("presunrise"),
        tables.twilight("postsunset"),
    ):
        document.table(each)
    document.table(
        tables.changes_alone(), "The three need not add up, since a station is held by its tightest limit."
    )
