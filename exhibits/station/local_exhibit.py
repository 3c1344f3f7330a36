"""The working in the exhibit of a Class B, C or D station."""

from am_study import Station
from exhibits.design.stored import stored_designs
from exhibits.render.document import Document
from exhibits.station import figures, losses
from exhibits.station.listening_maps import add_listening
from exhibits.station.tables import CLASS_A_RULES, StationTables
from exhibits.station.twilight import twilight_year
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Pick, sheet
from exhibits.text.wording import WHEN, grouped

_MOST_LIMITS, _MOST_TOWNS = 6, 12
_RSS_RULES = ("class_a_rss", "class_b_rss", "foreign_rss")


def add_service_map(document: Document, tables: StationTables, station: Station) -> None:
    """Of the night; or of the day, if the proposals change only that, or it has no night service."""
    night, day = (
        figures.contours_of(tables.run, station.facility_id, f"{p}_service") for p in ("night", "day")
    )
    night_moves, day_moves = (len({bytes(row["geometry"]) for row in found}) > 1 for found in (night, day))
    gains_at_night = any(row["gains"] for row in tables.select("night_gains"))
    period, found = (
        ("night", night) if night and (night_moves or gains_at_night or not day_moves) else ("day", day)
    )
    if found:
        document.picture(
            f"{period}-service",
            figures.service_map(tables, station, period),
            "chart.service",
            {row["basis"] for row in found},
            pinned=True,
            call=station.call_sign,
            when=WHEN[period],
            one_tower=period in tables.unknown_arrays,
        )


def _protected_class_a(tables: StationTables) -> Station | None:
    owed = tables.select(
        "night_limits",
        CLASS_A_RULES,
        "rule = 'class_a_adjacent', scenario <> 'current', limit_w, scenario, rank",
    )
    return tables.run.station(owed[0]["protected_facility_id"]) if owed else None


def _add_night_limits(document: Document, tables: StationTables, station: Station) -> None:
    call, night = station.call_sign, tables.night()
    document.heading("What limits night power")
    document.table(night, sentence("note.night_power"))
    if class_a := _protected_class_a(tables):
        drawing = figures.protection_map(tables, station, class_a)
        document.picture(
            "protection-map",
            drawing,
            "chart.protection",
            night.bases,
            call=call,
            class_a=class_a.call_sign,
        )
    if radiation := [row for row in tables.select("night_radiation") if any(row["pattern_by_azimuth_mv_m"])]:
        document.picture(
            "radiation",
            figures.polar_plot(radiation, tables.words),
            "chart.radiation",
            night.bases,
            call=call,
        )
    document.table(tables.night_limits(_MOST_LIMITS), sentence("note.margin"))
    document.to_workbook(
        sheet(
            "Night limits up to 50 kW",
            limits := tables.night_limits(10**6).found,
            {name: name for name in (limits[0] if limits else ())},
        )
    )
    document.heading("RSS tables")
    for method in dict.fromkeys(answer["rss_method"] for answer in night.found):
        document.table(tables.rss(method, f"Night limit of {call}"))
    tightest = {
        (w["scenario"], w["rule"]): w
        for w in reversed(limits)
        if w["rule"] in _RSS_RULES and (w["rank"] == 1 or w["rule"] == "class_a_rss")
    }
    for other, name, method in sorted(
        {(w["protected_facility_id"], w["protected_call_sign"], w["rss_method"]) for w in tightest.values()}
    ):
        document.table(
            StationTables(tables.run, other).rss(method, f"RSS protecting {name}", station.facility_id)
        )


def _add_service(document: Document, tables: StationTables) -> None:
    document.heading("Service gained and lost")
    document.table(tables.service_gained())
    towns = tables.select(
        "town_gains JOIN towns USING (town_id)", "period = 'night'", "population DESC, town_id, scenario"
    )
    by_town = grouped(towns, lambda town: town["town_id"])
    columns: dict[str, Pick] = {
        "town": lambda t: f"{t['town']}, {tables.words.place.state(t['state'])}",
        "population": "population",
        "under": lambda t: tables.words.titles(
            name
            for name in tables.words.scenarios
            if any(each["scenario"] == name for each in by_town[t["town_id"]])
        ),
    }
    largest = [first for first, *_ in by_town.values()][:_MOST_TOWNS]
    document.table(sheet("Largest towns newly served at night", largest, columns), sentence("note.towns"))
    document.table(losses.service_lost(tables))
    document.table(losses.blame(tables, 3), sentence("note.blame"))
    document.table(tables.class_b_loss(), losses.class_b_note(tables))
    document.table(tables.alert_reach_by_case())


def add_local_station(document: Document, tables: StationTables, station: Station) -> None:
    """What follows the answer and the facilities."""
    if tables.night().found:
        _add_night_limits(document, tables, station)
    document.table(stored_designs(tables.select("night_designs")))
    document.table(tables.nif())
    _add_service(document, tables)
    add_listening(document, tables, station)
    document.heading("Other periods")
    document.table(tables.day(), tables.day_note())
    document.table(tables.day_limits(3))
    document.table(tables.critical_hours())
    document.table(*twilight_year(tables))
    for period in ("presunrise", "postsunset"):
        document.to_workbook(tables.twilight(period))
    document.table(tables.changes_alone(), sentence("note.changes_alone"))
