"""One station's answer, in a few sentences and one table. It opens `daytimer station` and the station's exhibit.

The terminal waits for this module, so it imports nothing that draws.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from exhibits.sheet import Cell, Sheet, sheet
from exhibits.station_tables import StationTables
from exhibits.wording import (
    NOTIFICATIONS_NOTE,
    basis_label,
    counted,
    in_a_sentence,
    people,
    place,
    scenario_label,
    watts,
)
from warehouse.lookup import is_studied, studied_scenarios
from warehouse.store import Connection, Row, rows

RESTS_ON = "Rests on"
_SERVICES = (("night", "primary"), ("night", "secondary"), ("day", "primary"))
# Rows of `class_a_impact`, by scenario, period and service.
_Impact = dict[tuple[str, str, str], Row]


@dataclass(frozen=True)
class Answer:
    """`subject` says who the station is, `findings` holds a paragraph each, and `note` goes under the table."""

    subject: str
    findings: list[str]
    table: Sheet
    note: str = ""


def station_answer(connection: Connection, station: Row) -> Answer:
    """The answer for a row of `stations`, of any class or country."""
    tables = StationTables(connection, station["facility_id"])
    if not is_studied(connection, station):
        return _unstudied_answer(tables, station)
    if station["station_class"] == "A":
        return _class_a_answer(connection, tables, station)
    return _local_answer(tables, station, studied_scenarios(connection))


def _subject(station: Row, licensee: str | None = None) -> str:
    kind = (
        f"Class {station['station_class']} station"
        if station["station_class"]
        else "station of unknown class"
    )
    return (
        f"{station['call_sign']} is a {kind} on {station['frequency_khz']} kHz at {place(station)} "
        f"(facility {station['facility_id']})"
        + (f", licensed to {licensee.rstrip('.')}." if licensee else ".")
    )


# Class B, C and D: what the station could run.


def _local_answer(tables: StationTables, station: Row, scenarios: Sequence[str]) -> Answer:
    findings = [*_night_sentences(tables, station), _day_sentence(tables)]
    return Answer(
        _subject(station, station["licensee"]),
        [finding for finding in findings if finding],
        _power_table(tables, scenarios),
        "People are those newly served if this station alone changes." if scenarios[1:] else "",
    )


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
    if len(answers) == 1:
        return f"{start}."
    rises = "; ".join(f"{power} under {' or '.join(names)}" for power, names in better.items())
    return f"{start}. That would rise to {rises}." if better else f"{start}. No proposal allows more."


def _power_table(tables: StationTables, scenarios: Sequence[str]) -> Sheet:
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
    header = ("", "Licensed", *map(scenario_label, scenarios), RESTS_ON)
    return Sheet("Today against each alternative", header, cells, [row for line in lines for row in line[1]])


# Class A: who can hear it, today and after.


def _class_a_answer(connection: Connection, tables: StationTables, station: Row) -> Answer:
    scenarios, found = studied_scenarios(connection), tables.select("class_a_impact", "exclusion_pct = 50")
    impact = {(row["scenario"], row["period"], row["service"]): row for row in found}
    if ("current", "night", "primary") in impact:
        findings = [_service_today(impact)]
        findings += [
            f"{_service_lost(impact, name)} {_channel_gain(connection, station, name)}"
            for name in scenarios[1:]
        ]
    else:
        findings = [
            f"{station['call_sign']} has no night operation in the sources, so only its day service is counted."
        ]
    return Answer(
        _subject(station),
        findings,
        _service_table(impact, scenarios),
        f"At 50% exclusion. Primary and secondary service overlap, and may not be added. {NOTIFICATIONS_NOTE}",
    )


def _service_today(impact: _Impact) -> str:
    primary, secondary = (impact["current", "night", service] for service in ("primary", "secondary"))
    return (
        f"At night the rules protect its groundwave (primary) service to {people(primary['population_on_paper'])} "
        f"and its skywave (secondary) service to {people(secondary['population_on_paper'])}. Counting the "
        f"interference already there, {people(primary['population_before'])} can receive the first today, and "
        f"{people(secondary['population_before'])} the second."
    )


def _service_lost(impact: _Impact, scenario: str) -> str:
    primary, secondary = (impact[scenario, "night", service] for service in ("primary", "secondary"))
    return (
        f"Under {in_a_sentence(scenario)}, with every gainer on the air, {_loss_words(primary)} would lose "
        f"its primary night service and {_loss_words(secondary)} its secondary service."
    )


def _lost(impact: Row) -> int:
    return int(impact["population_before"] - impact["population_after"])


def _loss_words(impact: Row) -> str:
    if not _lost(impact):
        return "no one"
    share_pct = 100 * _lost(impact) / impact["population_before"]
    return f"{people(_lost(impact))} ({f'{share_pct:.1f}%' if share_pct >= 0.05 else 'under 0.1%'})"


def _channel_gain(connection: Connection, station: Row, scenario: str) -> str:
    query = """SELECT count(*) AS stations, coalesce(sum(population_together), 0)::BIGINT AS people
        FROM night_gains AS g JOIN service_gains AS s USING (facility_id, scenario)
        WHERE g.gains AND s.period = 'night' AND scenario = ? AND g.frequency_khz = ?"""
    (gain,) = rows(connection, query, scenario, station["frequency_khz"])
    if not gain["stations"]:
        return "No station on the channel gains night power."
    return (
        f"On the same channel {counted(gain['stations'], 'station')} would gain night power, and newly "
        f"serve {people(gain['people'])}."
    )


def _service_table(impact: _Impact, scenarios: Sequence[str]) -> Sheet:
    cells: list[list[Cell]] = [
        [
            " ".join(service).capitalize(),
            impact["current", *service]["population_on_paper"],
            *(impact[name, *service]["population_after"] for name in scenarios),
            basis_label(impact["current", *service]["basis"]),
        ]
        for service in _SERVICES
        if ("current", *service) in impact
    ]
    header = ("People served", "On paper", *map(scenario_label, scenarios), RESTS_ON)
    return Sheet("Service free of interference, today and after", header, cells, list(impact.values()))


# Foreign stations, and those on frequencies that the run left out.


def _unstudied_answer(tables: StationTables, station: Row) -> Answer:
    call, is_foreign = station["call_sign"], station["country"] != "US"
    findings = [
        f"{call} has no results, since only US stations are studied. The treaty protection owed to a foreign "
        "station is an estimate."
        if is_foreign
        else f"{call} has no results, since the last run did not study {station['frequency_khz']} kHz."
    ]
    by_count: dict[int, list[str]] = {}
    for row in tables.protection_owed().found:
        by_count.setdefault(row["stations"], []).append(in_a_sentence(row["scenario"]))
    findings += [
        f"Protecting it sets the night power of {counted(count, 'US station')} under {' or '.join(names)}."
        for count, names in by_count.items()
    ]
    facilities = sheet(
        "Notified facilities" if is_foreign else "Licensed facilities",
        tables.facilities().found,
        {
            "period": "period",
            "power W": "power_w",
            "antenna": lambda o: "directional" if o["directional"] else "non-directional",
        },
    )
    return Answer(_subject(station, station["licensee"]), findings, facilities)
