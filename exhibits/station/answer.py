"""One station's summary: a few paragraphs and one table. The command, the site and the exhibits all show it.

This module does not import Matplotlib or the engine, so that the command starts quickly.
"""

from dataclasses import dataclass, field

from am_study import Station
from exhibits.station.class_a_answer import ClassAAnswer
from exhibits.station.first_table import critical_hours_table, summary_table
from exhibits.station.local_answer import LocalAnswer
from exhibits.station.measures import StationFigures, StationMeasures
from exhibits.station.other_services import describe_community
from exhibits.station.sensitivity import sensitivity_tables
from exhibits.station.tables import StationTables, period_name
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import sentences, watts


@dataclass(frozen=True)
class StationAnswer:
    """A station's summary.

    `headline` is the summary in one sentence, for a list or a map. Each of the `findings` is a paragraph, and `note` is
    printed below `table`. `other_periods` has the critical hours of a Class B, C or D station. `by_case` is the
    sensitivity table, preceded by what each case assumes. Any of the tables can be empty.
    """

    headline: str
    findings: list[str]
    table: ResultSheet
    note: str = ""
    other_periods: ResultSheet | None = None
    by_case: list[ResultSheet] = field(default_factory=list)
    figures: StationFigures = field(default_factory=dict)


def station_answer(tables: StationTables, station: Station, scenario: str | None = None) -> StationAnswer:
    """Build the summary for a station of any class or country.

    Its sentences describe only `scenario` if that names one of the run's proposals. Its table always has every proposal.
    """
    if station.facility_id not in tables.run.studied_ids:
        return _unstudied_answer(tables, station)
    measures = StationMeasures(tables, station, scenario)
    is_class_a = station.station_class == "A"
    answer = ClassAAnswer(measures) if is_class_a else LocalAnswer(measures)
    unknown_audience = _unknown_audience(tables, station)
    findings = [
        *tables.words.warnings,
        *answer.findings(),
        describe_community(tables, station),
        unknown_audience,
    ]
    return StationAnswer(
        answer.headline() or unknown_audience,
        list(filter(None, findings)),
        *summary_table(measures),
        other_periods=None if is_class_a else critical_hours_table(measures),
        by_case=sensitivity_tables(measures),
        figures=measures.figures(),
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
    limited_counts = {row["scenario"]: row["stations"] for row in tables.limited_stations().source_rows}
    headline = sentence(
        "station.unstudied", call=station.call_sign, khz=str(station.frequency_khz), is_foreign=is_foreign
    )
    protection = sentence(
        "station.unstudied_protection", is_foreign=is_foreign, limited=limited_counts.get("current", 0)
    )
    columns: dict[str, ColumnSpec] = {
        "Period": period_name,
        "Power (W)": "power_w",
        "Antenna": lambda operation: "directional" if operation["directional"] else "nondirectional",
    }
    title = "Notified facilities" if is_foreign else "Licensed facilities"
    findings = [*tables.words.warnings, sentences(headline, protection)]
    return StationAnswer(headline, findings, sheet(title, tables.facilities().source_rows, columns))
