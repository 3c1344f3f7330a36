"""The service that the station would gain and lose."""

from am_study import Row
from am_study.run.changes import StationChange
from exhibits.design.array import DesignReport
from exhibits.engineering import figures
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.figures import contours_of, transmitter_site
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import WHEN, capitalized, figure, watts

_MAX_TOWNS = 6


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


def _add_design_service(document: Document, subject: Subject, design: DesignReport) -> None:
    contours = design.result.contours.filter(kind="design").to_dicts()
    if not contours:
        return
    document.write(
        "engineering.design_service",
        call=subject.call,
        contour=contours[0],
        people=design.answer["population_designed"],
        people_today=design.result.people_today,
        figure=reference("night-service"),
    )
    document.caveats.add(subject.run.caveats_in(design.answer["caveat"]))
    document.add_paragraphs(_first_local_service(subject))
    _add_map(document, subject, "night", [(_label("proposed", contours[0]), contours[0])])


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
