"""The service that the station would gain and lose."""

from am_study import Row
from am_study.one_station.support import NightService
from am_study.run.changes import StationChange
from exhibits.design.array import DesignReport
from exhibits.engineering import figures
from exhibits.engineering.numbers import fixed_cell, precise
from exhibits.engineering.protection_tables import own_rss_sheet
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.figures import contours_of, transmitter_site
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import WHEN, capitalized, figure, watts

_MAX_TOWNS = 6
_RADIALS_PER_ROW = 3


def _label(name: str, contour: Row) -> str:
    return f"{name}: {figure(contour['level_mv_m'])} mV/m at {watts(contour['power_w'])}"


def _add_map(document: Document, subject: Subject, period: str, contours: list[tuple[str, Row]]) -> None:
    night = subject.study.night
    if period == "night" and night:
        site = night.operation.latitude, night.operation.longitude
    else:
        site = transmitter_site(subject.run, subject.station.facility_id, period)
    document.picture(
        f"{period}-service",
        figures.service_map(subject, site, contours),
        "engineering.service_map",
        call=subject.call,
        period=period,
        under=subject.under,
        one_tower=period in subject.unknown_arrays,
    )


def _distance_sheet(subject: Subject, service: NightService) -> ResultSheet:
    radials: list[list[Cell]] = [
        [radial.azimuth_deg, fixed_cell(radial.radiation_mv_m, 1), fixed_cell(radial.distance_km, 2)]
        for radial in service.radials
    ]
    row_count = len(radials) // _RADIALS_PER_ROW
    cells = [[cell for radial in radials[row::row_count] for cell in radial] for row in range(row_count)]
    header = ("Bearing (°)", "Radiation (mV/m)", "Distance (km)") * _RADIALS_PER_ROW
    title = f"Distance to the {figure(service.level_mv_m)} mV/m nighttime contour at {watts(service.power_w)}"
    return ResultSheet(subject.title(title, "night"), header, cells)


def _add_night_contour(document: Document, subject: Subject) -> None:
    """Add the RSS that sets the level of the nighttime contour, and the distances to that contour."""
    service = subject.study.support.service
    if service is None:
        return
    document.write(
        "engineering.night_contour",
        call=subject.call,
        method=service.method,
        has_signals=bool(service.signals),
        rss=precise(service.rss_mv_m),
        co_channel_rss=precise(service.co_channel_rss_mv_m),
        is_at_rss=service.level_mv_m == service.rss_mv_m,
        level_mv_m=service.level_mv_m,
        proposal_counts_adjacent=subject.study.scenario.rss.counts_first_adjacent,
        rss_table=reference("own-rss"),
        distances=reference("distances"),
    )
    document.table(own_rss_sheet(subject, service), key="own-rss")
    document.table(_distance_sheet(subject, service), key="distances")


def design_contours(subject: Subject) -> list[Row]:
    """Return a design's service contour at the proposed power. There is none if no power is permitted."""
    service = subject.study.support.service
    if service is None:
        return []
    return [{"power_w": service.power_w, "level_mv_m": service.level_mv_m, "geometry": service.geometry.wkb}]


def _add_design_service(document: Document, subject: Subject, design: DesignReport) -> None:
    contours = design_contours(subject)
    if not contours:
        return
    document.write(
        "engineering.design_service",
        call=subject.call,
        contour=contours[0],
        people=design.result.people_at_nominal,
        people_today=design.result.people_today,
        figure=reference("night-service"),
    )
    document.caveats.add(subject.run.caveats_in(design.answer["caveat"]))
    document.add_paragraphs(_first_local_service(subject))
    _add_map(document, subject, "night", [(_label("proposed", contours[0]), contours[0])])
    _add_night_contour(document, subject)


def _first_local_service(subject: Subject) -> str:
    if not any(row["is_only_local_station"] for row in subject.rows("answers.daytimers")):
        return ""
    return sentence(
        "engineering.first_local_service", call=subject.call, place=subject.words.place(subject.station)
    )


def _stored_contours(subject: Subject, period: str) -> list[tuple[str, Row]]:
    """Return the service contour under the statement's scenario, and then under today's rules."""
    stored = contours_of(subject.run, subject.station.facility_id, f"{period}_service")
    by_scenario = {row["scenario"]: row for row in stored}
    if subject.scenario not in by_scenario:
        return []
    names = {subject.scenario: subject.study.title, "current": "today's rules"}
    return [
        (_label(name, by_scenario[key]), by_scenario[key])
        for key, name in names.items()
        if key in by_scenario
    ]


def _add_period(document: Document, subject: Subject, change: StationChange) -> None:
    """Describe one period's audience, with a map if the statement proposes a gain in that period."""
    period = change.period
    is_proposed = subject.proposed_night if period == "night" else subject.study.day_w
    contours = _stored_contours(subject, period) if is_proposed and change.gains else []
    (aural,) = subject.scenario_rows("answers.station_changes", f"period = '{period}'")
    towns = subject.scenario_rows(
        "town_gains JOIN towns USING (town_id)",
        f"period = '{period}' AND served_together",
        "population DESC, town_id",
    )
    document.write(
        "engineering.service",
        call=subject.call,
        when=WHEN[period],
        under=capitalized(subject.under),
        change=change,
        contour=contours[0][1] if contours else None,
        figure=reference(f"{period}-service"),
        towns=list(dict.fromkeys(town["town"] for town in towns[:_MAX_TOWNS]))
        if change.people_gained
        else [],
        has_more_towns=len(towns) > _MAX_TOWNS,
        community=subject.words.place(subject.station),
        first_service=aural["gain_first_service"],
        only_service=aural["lose_only_service"],
    )
    document.caveats.add([*subject.run.caveats_in(change.caveat), *filter(None, [change.basis])])
    if aural["gain_first_service"] or aural["lose_only_service"]:
        document.caveats.add(["fm_contours"])
    if period == "night" and is_proposed:
        document.add_paragraphs(_first_local_service(subject))
    if contours:
        _add_map(document, subject, period, contours)
        if period == "night":
            _add_night_contour(document, subject)


def _add_alerts(document: Document, subject: Subject) -> None:
    for after in subject.scenario_rows("answers.alert_reach"):
        (today,) = subject.rows("answers.alert_reach", "scenario = 'current'")
        document.write("engineering.alerts", call=subject.call, under=subject.under, today=today, after=after)
        document.caveats.add(["prediction"])


def add_service(document: Document, subject: Subject) -> None:
    document.heading("Service")
    if subject.design:
        _add_design_service(document, subject, subject.design)
        return
    periods = ("day", "night") if subject.study.day_w else ("night", "day")
    changes = list(filter(None, map(subject.change, periods)))
    if not changes or all(change.people_served_today is None for change in changes):
        state = subject.words.place.state(subject.station.state or "")
        document.write(
            "engineering.no_service", call=subject.call, under=subject.under, state=changes and state
        )
        return
    document.write("engineering.service_method", call=subject.call)
    for change in changes:
        if change.people_served_today or change.people_gained or change.gains:
            _add_period(document, subject, change)
    _add_alerts(document, subject)
