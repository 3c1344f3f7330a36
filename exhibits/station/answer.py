"""One station's answer, in a few sentences and one table. It opens `daytimer station` and the station's exhibit.

The terminal waits for this module, so it imports nothing that draws.
"""

from dataclasses import dataclass, field

from exhibits.station.class_a_answer import ClassAAnswer
from exhibits.station.local_answer import LocalAnswer
from exhibits.station.losses import loss_rows
from exhibits.station.tables import StationTables
from exhibits.text.cases import BASE, without_cases
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.wording import (
    BY_THE_HOUR,
    WHEN,
    counted,
    grouped,
    listed,
    place,
    sentences,
    unknown_array_warning,
)
from warehouse.store import Row


@dataclass(frozen=True)
class Answer:
    """`subject` says who the station is, `findings` holds a paragraph each, and `note` goes under the table.

    `by_case` holds the cases and the figures in each, which come after the first page.
    """

    subject: str
    findings: list[str]
    table: Sheet
    note: str = ""
    by_case: list[Sheet] = field(default_factory=list)


def station_answer(tables: StationTables, station: Row) -> Answer:
    """The answer for a row of `stations`, of any class or country."""
    if not tables.nif().found:
        return _unstudied_answer(tables, station)
    is_class_a = station["station_class"] == "A"
    answer = (ClassAAnswer if is_class_a else LocalAnswer)(tables, station)
    warning = unknown_array_warning(station["call_sign"], tables.unknown_arrays, can_be_tried=not is_class_a)
    is_led = tables.words.lead_name != BASE
    return Answer(
        _subject(station, None if is_class_a else station["licensee"]),
        [
            finding
            for finding in (
                tables.words.baseline_warning,
                tables.words.lead_note if is_led else "",
                warning,
                *answer.findings(),
                _losses(tables),
            )
            if finding
        ],
        answer.table(),
        sentences("" if is_led else tables.words.lead_note, answer.note()),
        tables.results.cases.with_key(answer.by_case()),
    )


def _losses(tables: StationTables) -> str:
    """What it loses in the periods that the other findings leave out: for a Class A, all but the night."""

    def lost(row: Row) -> str:
        people, at_0_1 = (
            without_cases(row[name] or 0, "people") for name in ("population_lost", "population_lost_0_1")
        )
        when = WHEN[row["period"].removesuffix("_hours")]
        if not people.base:
            return f"{at_0_1.span} {when} at 0.1 mV/m"
        return sentences(people.span, when, f"({at_0_1.ends} at 0.1 mV/m)" if at_0_1.base else "")

    found = [
        row
        for row in loss_rows(tables)
        if (row["population_lost"] or row["population_lost_0_1"])
        and (row["period"] != "night" or row["population_before_0_1"] is None)
    ]
    by_scenario = grouped(found, lambda row: row["scenario"])
    alike = grouped(
        filter(by_scenario.get, tables.words.proposals),
        lambda name: listed(list(map(lost, by_scenario[name]))),
    )
    has_critical = any(row["period"] == "critical_hours" for row in found)
    return sentences(
        *(
            f"Under {tables.words.names(names, 'or')}, at its licensed power, it would lose {text}."
            for text, names in alike.items()
        ),
        BY_THE_HOUR if has_critical else "",
    )


def _subject(station: Row, licensee: str | None = None) -> str:
    kind = (
        f"Class {station['station_class']} station"
        if station["station_class"]
        else "station of unknown class"
    )
    return (
        f"{station['call_sign']} is a {kind} on {station['frequency_khz']} kHz"
        + f" {'at' if station['city'] else 'in'} {place(station)}" * bool(place(station))
        + f" (facility {station['facility_id']})"
        + (f", licensed to {licensee.rstrip('.')}." if licensee else ".")
    )


def _unstudied_answer(tables: StationTables, station: Row) -> Answer:
    call, is_foreign = station["call_sign"], station["country"] != "US"
    findings = [
        f"{call} has no results, since only US stations are studied. A foreign station is protected by treaty, "
        "which no scenario changes."
        if is_foreign
        else f"{call} has no results, since the last run did not study {station['frequency_khz']} kHz."
    ]
    for count, owed in grouped(tables.protection_owed().found, lambda row: row["stations"]).items():
        names = " or ".join(tables.words.name(row["scenario"]) for row in owed)
        findings.append(
            f"Protecting it sets the night power of {counted(count, 'US station')} under {names}."
        )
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
