"""The table in a station's summary. It has a column for each scenario, and one number in each cell."""

from collections.abc import Iterator, Sequence

from am_study import Row
from exhibits.station.alerts import ALERT_GRADES, alert_reach
from exhibits.station.measures import GAINED, LOST, POWER, SKYWAVE_LOST, StationMeasures
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number, people_text
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import WHEN, single_tower_title

_POWER_LABELS = {
    "night": "Nighttime power (W)",
    "day": "Daytime power (W)",
    "critical_hours": "Critical-hours power (W)",
}
Line = list[Cell]


def count_cell(people: float | None) -> FormattedNumber | None:
    """Format a count of people or listeners. Zero is written as "none"."""
    if people is None:
        return None
    return formatted_number(people, people_text(people) if round(people) else "none")


def power_cell(power_w: float | None, licensed_w: float | None = None) -> FormattedNumber | None:
    """Format a power in watts, without its unit. A licensed power is never rounded."""
    if power_w is None:
        return None
    text = without_cases(power_w, "W", licensed_w).bare
    return formatted_number(power_w, "none" if text == "0" else text)


def _values(measures: StationMeasures, period: str, column: str) -> list[float | None]:
    return [getattr(measures.change(name, period), column, None) for name in measures.proposals]


def _count_line(measures: StationMeasures, label: str, period: str, column: str) -> list[Line]:
    values = _values(measures, period, column)
    return [[label, None, *map(count_cell, values)]] if any(values) else []


def _audience_line(measures: StationMeasures, label: str, people: int | None) -> Line:
    return [label, count_cell(people), *(None for _ in measures.proposals)]


def _power_lines(measures: StationMeasures, period: str) -> Iterator[Line]:
    today = measures.power_today(period)
    if today is None:
        return
    licensed_w = measures.licensed_w(period)

    def line(label: str, powers_w: Sequence[float | None]) -> Line:
        return [label, *(power_cell(power_w, licensed_w) for power_w in powers_w)]

    def texts(cells: Line) -> list[str | None]:
        return [cell.text if isinstance(cell, FormattedNumber) else None for cell in cells[1:]]

    allowed = line(_POWER_LABELS[period], [today.base, *_values(measures, period, POWER)])
    yield allowed
    if period == "night" and len(today.by_case) > 1:
        low = line("low end of range", [today.low, *_values(measures, period, "lowest_w")])
        high = line("high end of range", [today.high, *_values(measures, period, "highest_w")])
        if texts(low) != texts(high):
            yield from (low, high)
    in_use_w = [measures.power_in_use_w(period, name) or 0 for name in measures.proposals]
    in_use = line("used to count people", [licensed_w or 0, *in_use_w])
    # A count must never appear under a power at which it was not calculated.
    if any(
        shown != used and (measures.value(period, GAINED, name) or measures.value(period, LOST, name))
        for name, shown, used in zip(measures.proposals, texts(allowed)[1:], texts(in_use)[1:], strict=True)
    ):
        yield in_use


def _period_lines(measures: StationMeasures, period: str) -> list[Line]:
    lines = list(_power_lines(measures, period))
    lost = _count_line(measures, "people who lose service", period, LOST)
    if lost and not lines:
        lines.append(_audience_line(measures, f"People served {WHEN[period]}", measures.people_today(period)))
    return [*lines, *_count_line(measures, "people who gain service", period, GAINED), *lost]


def _skywave_lines(measures: StationMeasures) -> list[Line]:
    lost = _count_line(measures, "listeners lost", "night", SKYWAVE_LOST)
    if not lost:
        return []
    return [_audience_line(measures, "Skywave listeners", measures.skywave_listeners_today()), *lost]


def _alert_lines(measures: StationMeasures) -> list[Line]:
    reach = alert_reach(measures.tables)
    lines: list[Line] = []
    for grade_db in ALERT_GRADES if reach else ():
        counts = [reach[name][f"monitors_at_{grade_db}_db"] for name in ("current", *measures.proposals)]
        if len(set(counts)) > 1:
            lines.append([f"Stations that can monitor it at {grade_db} dB", *counts])
    return lines


def _sheet(measures: StationMeasures, title: str, periods: Sequence[str], is_first: bool) -> ResultSheet:
    by_period = {period: lines for period in periods if (lines := _period_lines(measures, period))}
    skywave, alerts = (_skywave_lines(measures), _alert_lines(measures)) if is_first else ([], [])
    shown = {*by_period, *(["night"] if skywave or alerts else [])}
    single_tower_periods = shown & set(measures.tables.unknown_arrays)
    source_rows: list[Row] = [
        {"basis": change.basis, "caveat": change.caveat}
        for period in shown
        for name in measures.proposals
        if (change := measures.change(name, period))
    ]
    source_rows += [row for period in shown for row in measures.power_rows(period).values()]
    if "night" in shown:
        source_rows += measures.tables.results.cases.caveats
    counts_in_critical_hours = "critical_hours" in shown and any(
        any(_values(measures, "critical_hours", column)) for column in (GAINED, LOST)
    )
    caveats = {
        "patterns": single_tower_periods,
        "unknown_interferers": shown and measures.omits_unknown_interferers,
        "prediction": skywave or alerts,
        "am_only": alerts,
        "critical_hours": counts_in_critical_hours,
    }
    return ResultSheet(
        single_tower_title(title, single_tower_periods),
        ("", *map(measures.words.title, ("current", *measures.proposals))),
        [*skywave, *(line for lines in by_period.values() for line in lines), *alerts],
        source_rows,
        tuple(name for name, applies in caveats.items() if applies),
    )


def summary_table(measures: StationMeasures) -> tuple[ResultSheet, str]:
    """Return the summary's table and its note. A row of zeros is omitted, so the table can be empty.

    Only a Class A station's table includes critical hours.
    """
    is_class_a = measures.station.station_class == "A"
    periods = ("night", "day", "critical_hours") if is_class_a else ("night", "day")
    title = f"{measures.station.call_sign} under today's rules and each proposal"
    table = _sheet(measures, title, periods, is_first=True)
    labels = {line[0] for line in table.cells}
    note = sentence(
        "note.station_table",
        has_people=not labels.isdisjoint(("people who gain service", "people who lose service")),
        has_skywave="Skywave listeners" in labels,
        has_range="low end of range" in labels,
        has_power_in_use="used to count people" in labels,
    )
    return table, note


def critical_hours_table(measures: StationMeasures) -> ResultSheet:
    """Return the same rows for critical hours, which the summary of a Class B, C or D station leaves out."""
    return _sheet(measures, "Critical hours", ("critical_hours",), is_first=False)
