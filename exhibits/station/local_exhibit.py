"""The exhibit of a Class B, C or D station."""

from exhibits.design.array import stored_designs
from exhibits.render.document import Document
from exhibits.station import figures, losses
from exhibits.station.listening_maps import add_listening
from exhibits.station.tables import CLASS_A_RULES, StationTables
from exhibits.station.twilight import twilight_year
from exhibits.text.sheet import Pick, sheet
from exhibits.text.wording import basis_label, grouped
from warehouse.store import Row, rows

_MOST_LIMITS, _MOST_TOWNS = 6, 12


def _protected_class_a(tables: StationTables) -> Row | None:
    owed = tables.select(
        "night_limits",
        CLASS_A_RULES,
        "rule = 'class_a_adjacent', scenario <> 'current', limit_w, scenario, rank",
    )
    return (
        rows(tables.connection, "FROM stations WHERE facility_id = ?", owed[0]["protected_facility_id"])[0]
        if owed
        else None
    )


def _add_night_limits(document: Document, tables: StationTables, station: Row) -> None:
    call, answers = station["call_sign"], tables.night().found
    document.heading("What limits night power")
    document.table(tables.night())
    if class_a := _protected_class_a(tables):
        document.picture(
            "protection-map",
            figures.protection_map(tables, station, class_a),
            f"{class_a['call_sign']}'s protected night contours (heavy lines), and any "
            f"interfering contour of {call} on the "
            "same channel (light lines). Only US land inside a contour is protected. Basis: "
            f"{basis_label(answers[0]['basis'])}.",
        )
    document.picture(
        "radiation",
        figures.polar_plot(tables.select("night_radiation"), tables.words),
        "Permitted radiation by true azimuth, in mV/m at 1 km. Each limit is drawn as the "
        "horizontal field that this antenna "
        f"would have on reaching it. Basis: {', '.join(sorted({basis_label(a['basis']) for a in answers}))}.",
    )
    document.table(
        tables.night_limits(_MOST_LIMITS),
        "The margin is how far a limit lies above the permitted power. The workbook has every limit.",
    )
    document.to_workbook(
        sheet(
            "All night limits, with working",
            limits := tables.night_limits(10**6).found,
            {name: name for name in (limits[0] if limits else ())},
        )
    )
    document.heading("RSS tables")
    for method in dict.fromkeys(answer["rss_method"] for answer in answers):
        document.table(tables.rss(method, f"Night limit of {call}"))
    tightest = {
        (w["scenario"], w["rule"]): w
        for w in reversed(limits)
        if w["rule"].endswith("rss") and (w["rank"] == 1 or w["rule"] == "class_a_rss")
    }
    for other, name, method in sorted(
        {(w["protected_facility_id"], w["protected_call_sign"], w["rss_method"]) for w in tightest.values()}
    ):
        document.table(
            StationTables(tables.connection, other).rss(
                method, f"RSS protecting {name}", station["facility_id"]
            )
        )


def _add_service(document: Document, tables: StationTables, station: Row) -> None:
    document.heading("Service")
    if drawing := figures.service_map(tables, station, "night"):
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
    by_town = grouped(towns, lambda town: town["town_id"])
    columns: dict[str, Pick] = {
        "town": lambda t: f"{t['town']}, {t['state']}",
        "population": "population",
        "under": lambda t: tables.words.titles(each["scenario"] for each in by_town[t["town_id"]]),
    }
    largest = [first for first, *_ in by_town.values()][:_MOST_TOWNS]
    document.table(sheet("Largest towns newly served at night", largest, columns))
    document.table(losses.service_lost(tables))
    document.table(losses.blame(tables, 3), losses.HOW_BLAMED)
    document.table(tables.class_b_loss(), losses.class_b_note(tables))
    document.table(tables.alert_reach_by_case(), f"{station['call_sign']} is a Primary Entry Point.")


def add_local_station(document: Document, tables: StationTables, station: Row) -> None:
    """What follows the answer and the facilities."""
    if tables.night().found:
        _add_night_limits(document, tables, station)
    document.table(stored_designs(tables.select("night_designs")))
    document.table(tables.nif())
    _add_service(document, tables, station)
    add_listening(document, tables, station)
    document.heading("Other periods")
    for each in (tables.day(), tables.day_limits(3), tables.critical_hours()):
        document.table(each)
    document.table(*twilight_year(tables))
    for period in ("presunrise", "postsunset"):
        document.to_workbook(tables.twilight(period))
    document.table(
        tables.changes_alone(), "The three need not add up, since a station is held by its tightest limit."
    )
