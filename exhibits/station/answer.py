"""One station's summary: a few sentences and one table. It opens `daytimer station` and the station's exhibit.

This module does not import Matplotlib, so that the command starts quickly.
"""

from dataclasses import dataclass, field

from am_study import Station
from exhibits.station.class_a_answer import ClassAAnswer
from exhibits.station.local_answer import LocalAnswer
from exhibits.station.lost_listeners import SKYWAVE_LOSSES, StationFigures
from exhibits.station.other_services import describe_community
from exhibits.station.tables import StationTables
from exhibits.text.outcomes import largest
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ResultSheet, sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import watts


@dataclass(frozen=True)
class StationAnswer:
    """A station's summary.

    Each of the `findings` is a paragraph, and `note` is printed below `table`. The other tables follow the first
    page.
    """

    findings: list[str]
    table: ResultSheet
    note: str = ""
    other_periods: ResultSheet | None = None
    by_case: list[ResultSheet] = field(default_factory=list)
    figures: StationFigures = field(default_factory=dict)


def answer_builder(tables: StationTables, station: Station) -> ClassAAnswer | LocalAnswer:
    """Return the summary builder for a studied station's class."""
    if station.station_class == "A":
        return ClassAAnswer(tables, station)
    return LocalAnswer(tables, station)


def _is_shown(key: tuple[str, str], figure: Spread) -> bool:
    """Return whether the first table shows a figure: a gain in any case, or a loss in the primary case."""
    return bool(figure.high if key[1] == "gained" else figure.base)


def station_answer(tables: StationTables, station: Station) -> StationAnswer:
    """Build the summary for a station of any class or country."""
    if not tables.nif().source_rows:
        return _unstudied_answer(tables, station)
    answer = answer_builder(tables, station)
    table = answer.table()
    figures = answer.figures()
    changed = {
        key
        for key, by_scenario in figures.items()
        if any(_is_shown(key, figure) for figure in by_scenario.values())
    }
    facts = {
        "has_gains": ("night", "gained") in changed,
        "has_hourly": "prediction" in table.caveat_names,
        "has_changes": any(kind not in ("power", "protected") for _, kind in changed),
        "has_skywave": any(kind in SKYWAVE_LOSSES for _, kind in changed),
    }
    findings = [
        *tables.words.warnings,
        *answer.findings(),
        describe_community(tables, station),
        _unknown_audience(tables, station),
    ]
    return StationAnswer(
        list(filter(None, findings)),
        table,
        sentence("note.station_table", **facts) if tables.words.proposals else "",
        answer.other_periods(),
        tables.results.cases.with_case_descriptions(answer.by_case()),
        figures,
    )


def _unknown_audience(tables: StationTables, station: Station) -> str:
    if tables.has_population:
        return ""
    return sentence(
        "station.unknown_audience",
        call=station.call_sign,
        state=station.state and tables.words.place.state(station.state),
        has_day_limit=bool(tables.day().source_rows),
    )


def identify_station(template: str, tables: StationTables, station: Station) -> str:
    """Identify a station, using the template `station.heading` or `station.subject`."""
    day, night = (watts(power_w or None, "") for power_w in (station.day_w, station.night_w))
    return sentence(
        template,
        call=station.call_sign,
        facility=str(station.facility_id),
        khz=str(station.frequency_khz),
        place=tables.words.place(station),
        is_daytimer=station.is_daytimer,
        station_class=station.station_class,
        powers=sentence("station.powers", day=day, night=night),
        licensee=(station.licensee or "").rstrip("."),
    )


def _unstudied_answer(tables: StationTables, station: Station) -> StationAnswer:
    is_foreign = station.country != "US"
    words = tables.words
    limited_counts = {row["scenario"]: row["stations"] for row in tables.limited_stations().source_rows}
    finding = sentence(
        "station.unstudied",
        call=station.call_sign,
        khz=str(station.frequency_khz),
        is_foreign=is_foreign,
        held=words.proposals
        and largest(words, lambda name: without_cases(limited_counts.get(name, 0), "stations")),
    )
    facilities = sheet(
        "Notified facilities" if is_foreign else "Licensed facilities",
        tables.facilities().source_rows,
        {
            "period": "period",
            "power W": "power_w",
            "antenna": lambda operation: "directional" if operation["directional"] else "non-directional",
        },
    )
    return StationAnswer([*words.warnings, finding], facilities)
