"""The statement's opening paragraphs."""

from am_study.one_station.allocation import Allocation
from exhibits.design.checklist import verdict_in_words
from exhibits.design.limits import limit_in_words
from exhibits.engineering.sensitivity import sensitivity_in_words
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.wording import WHEN, sentences


def _introduction(subject: Subject, filer: str | None) -> str:
    station = subject.station
    periods = [period for period in ("day", "night") if period in subject.unknown_arrays]
    return sentence(
        "engineering.introduction",
        filer=filer,
        call=subject.call,
        place=subject.words.place(station),
        facility=str(station.facility_id),
        rules=subject.words.name(subject.scenario),
        is_today=subject.scenario == "current",
        has_design=subject.design is not None,
        one_tower=bool(periods),
        one_tower_when=WHEN[periods[0]] if len(periods) == 1 else "",
    )


def _license(subject: Subject) -> str:
    frequencies_khz = {
        row["period"]: str(row["frequency_khz"])
        for row in subject.rows("operations", "period IN ('day', 'night')")
    }
    return sentence("engineering.license", station=subject.station, khz=frequencies_khz)


def _night_today(subject: Subject) -> str:
    """State what today's rules allow the existing antenna at night."""
    if subject.design or not subject.study.night or subject.scenario == "current":
        return ""
    (today,) = subject.rows("night_power", "scenario = 'current'")
    class_a_rules = subject.words.settings["current"]["class_a"]
    return sentence(
        "engineering.night_today",
        permitted_w=today["permitted_w"],
        is_assumed=today["binding_rule"] == "assumed_cap",
        one_tower="night" in subject.unknown_arrays,
        licensed_w=subject.station.night_w or 0,
        cause=limit_in_words(
            subject.words, today["binding_rule"], today["binding_facility_id"], class_a_rules
        ),
    )


def _night(subject: Subject, night: Allocation) -> str:
    """State what the scenario allows the existing antenna at night, and whose limit that is."""
    (today,) = subject.rows("night_power", "scenario = 'current'")
    licensed_w = subject.station.night_w or 0
    limit = night.limit
    change = subject.change("night")
    allowed_w = max(limit.permitted_w, licensed_w)
    today_w = max(today["permitted_w"], licensed_w)
    return sentence(
        "engineering.night",
        call=subject.call,
        under=subject.under,
        allowed_w=change.allowed_w if change else allowed_w,
        today_w=today_w,
        licensed_w=licensed_w,
        nominal_w=night.power_w,
        gains=change.gains if change else allowed_w >= today_w + 1,
        is_today=subject.scenario == "current",
        people_gained=change.people_gained if change else None,
        one_tower="night" in subject.unknown_arrays,
        is_array=night.antenna.is_array,
        is_planned=subject.study.is_planned,
        cause=subject.cause(limit.rule, limit.facility_id),
        is_treaty=subject.words.is_treaty(limit.rule),
        is_assumed=limit.rule == "assumed_cap",
        rules_limit_w=limit.rules_limit_w if night.protections else None,
    )


def _rss_change(subject: Subject) -> str:
    """Say so if the proposed nighttime power would not be allowed under today's RSS method."""
    night, without = subject.proposed_night, subject.study.support.with_todays_rss
    if night is None or without is None or without.limit.permitted_w >= night.power_w:
        return ""
    return sentence(
        "engineering.rss_change",
        proposed_pct=night.rules.rss.protection_exclusion_pct,
        today_pct=without.rules.rss.protection_exclusion_pct,
        limit_w=without.limit.permitted_w,
        power_w=night.power_w,
        licensed_w=0 if subject.design else subject.station.night_w or 0,
        cause=subject.cause(without.limit.rule, without.limit.facility_id),
    )


def _day(subject: Subject) -> str:
    change = subject.change("day")
    if subject.design or change is None or change.binding_rule is None:
        return ""
    return sentence(
        "engineering.day",
        call=subject.call,
        under=subject.under,
        change=change,
        nominal_w=subject.study.day_w,
        cause=subject.cause(change.binding_rule, change.limited_by_facility_id),
    )


def _losses(subject: Subject) -> str:
    if subject.design:
        return ""
    changes = filter(None, map(subject.change, ("night", "day")))
    losses = [(change.people_lost, WHEN[change.period]) for change in changes if change.people_lost]
    return sentence("engineering.losses", call=subject.call, under=subject.under, losses=losses)


def add_summary(document: Document, subject: Subject) -> None:
    """Add the introduction, the result, the verdict and how certain the result is."""
    study = subject.study
    if subject.design:
        night = subject.design.summary()
    elif study.night:
        night = _night(subject, study.night)
    else:
        night = sentence(
            "engineering.no_night_study",
            call=subject.call,
            reason=study.why_no_night,
            khz=str(subject.station.frequency_khz),
        )
    at_night = [night, _rss_change(subject)]
    results = [_day(subject), *at_night] if study.day_w else [*at_night, _day(subject)]
    if application := study.application:
        verdict = sentences(
            verdict_in_words(application, subject.words, names_rules=False),
            sentence("engineering.see_checklist", table=reference("checklist")),
        )
        # A power that could not be granted must not be read without its verdict.
        results.insert(0 if application.checklist.failed else len(results), verdict)
    document.add_paragraphs(
        _introduction(subject, document.filer),
        *document.words.warnings,
        sentences(_license(subject), _night_today(subject)),
        proposals_in_words(subject.words, station=subject.station),
        *results,
        sensitivity_in_words(subject),
        _losses(subject),
    )
