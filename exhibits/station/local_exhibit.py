"""The detailed calculations in the exhibit for a Class B, C or D station."""

from am_study import Station
from exhibits.design.stored import stored_designs
from exhibits.render.document import Document
from exhibits.station import figures, losses
from exhibits.station.other_services import describe_other_services, underserved_listeners
from exhibits.station.tables import CLASS_A_RULES, StationTables
from exhibits.station.twilight import twilight_year
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ColumnSpec, sheet
from exhibits.text.wording import WHEN, grouped

_MAX_LIMITS = 6
_MAX_TOWNS = 12
_RSS_RULES = ("class_a_rss", "class_b_rss", "foreign_rss")


def add_service_map(document: Document, tables: StationTables, station: Station) -> None:
    """Add the nighttime service map.

    The daytime map is used instead if the station has no nighttime service, or if only its daytime service changes.
    """
    night, day = (
        figures.contours_of(tables.run, station.facility_id, f"{name}_service") for name in ("night", "day")
    )
    night_changes, day_changes = (len({bytes(row["geometry"]) for row in rows}) > 1 for rows in (night, day))
    gains_at_night = any(row["gains"] for row in tables.select("night_gains"))
    shows_night = bool(night) and (night_changes or gains_at_night or not day_changes)
    period = "night" if shows_night else "day"
    contours = night if shows_night else day
    if contours:
        document.picture(
            f"{period}-service",
            figures.service_map(tables, station, period),
            "chart.service",
            {row["basis"] for row in contours},
            call=station.call_sign,
            when=WHEN[period],
            one_tower=period in tables.unknown_arrays,
        )


def _protected_class_a(tables: StationTables) -> Station | None:
    """Return the Class A station whose protection limits this station most, if there is one."""
    limits = tables.select(
        "night_limits",
        CLASS_A_RULES,
        "rule = 'class_a_adjacent', scenario <> 'current', limit_w, scenario, rank",
    )
    return tables.run.station(limits[0]["protected_facility_id"]) if limits else None


def _add_night_limits(document: Document, tables: StationTables, station: Station) -> None:
    call = station.call_sign
    night = tables.night()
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
    radiation = [row for row in tables.select("night_radiation") if any(row["pattern_by_azimuth_mv_m"])]
    if radiation:
        document.picture(
            "radiation",
            figures.polar_plot(radiation, tables.words),
            "chart.radiation",
            night.bases,
            call=call,
        )
    document.table(tables.night_limits(_MAX_LIMITS), sentence("note.margin"))
    limits = tables.night_limits(10**6).source_rows
    document.to_workbook(
        sheet(
            "Night limits up to 50 kW",
            limits,
            {protected_call: protected_call for protected_call in (limits[0] if limits else ())},
        )
    )
    document.heading("RSS tables")
    for method in dict.fromkeys(row["rss_method"] for row in night.source_rows):
        document.table(tables.rss(method, f"Night limit of {call}"))
    tightest = {
        (limit["scenario"], limit["rule"]): limit
        for limit in reversed(limits)
        if limit["rule"] in _RSS_RULES and (limit["rank"] == 1 or limit["rule"] == "class_a_rss")
    }
    for protected_id, protected_call, method in sorted(
        {
            (limit["protected_facility_id"], limit["protected_call_sign"], limit["rss_method"])
            for limit in tightest.values()
        }
    ):
        document.table(
            StationTables(tables.run, protected_id).rss(
                method, f"RSS protecting {protected_call}", station.facility_id
            )
        )


def _add_service(document: Document, tables: StationTables, station: Station) -> None:
    document.heading("Service gained and lost")
    document.table(tables.service_gained())
    towns = tables.select(
        "town_gains JOIN towns USING (town_id)", "period = 'night'", "population DESC, town_id, scenario"
    )
    by_town = grouped(towns, lambda town: town["town_id"])
    columns: dict[str, ColumnSpec] = {
        "town": lambda town: f"{town['town']}, {tables.words.place.state(town['state'])}",
        "population": "population",
        "under": lambda town: tables.words.titles(
            name
            for name in tables.words.scenarios
            if any(gain["scenario"] == name for gain in by_town[town["town_id"]])
        ),
    }
    largest = [first for first, *_ in by_town.values()][:_MAX_TOWNS]
    document.table(sheet("Largest towns newly served at night", largest, columns), sentence("note.towns"))
    document.table(losses.service_lost(tables))
    document.table(losses.losses_by_interferer(tables, 3), sentence("note.blame"))
    document.table(underserved_listeners(tables))
    document.add_paragraphs(describe_other_services(tables, station))


def add_local_station(document: Document, tables: StationTables, station: Station) -> None:
    """Add the sections that follow the summary and the facilities."""
    if tables.night().source_rows:
        _add_night_limits(document, tables, station)
    document.table(stored_designs(tables.select("night_designs")))
    document.table(tables.nif())
    _add_service(document, tables, station)
    document.heading("Other periods")
    document.table(tables.day(), tables.day_note())
    document.table(tables.day_limits(3))
    document.table(tables.critical_hours())
    document.table(*twilight_year(tables))
    for period in ("presunrise", "postsunset"):
        document.to_workbook(tables.twilight(period))
    document.table(tables.changes_alone(), sentence("note.changes_alone"))
