"""How a station's nighttime figures depend on the assumptions: one sentence, and one table."""

from collections.abc import Callable

from am_study import Row
from exhibits.station.first_table import count_cell, power_cell
from exhibits.station.measures import (
    GAINED,
    LOST,
    POWER,
    SKYWAVE_LOST,
    SKYWAVE_TODAY,
    StationMeasures,
    is_measurable,
)
from exhibits.text.cases import case_title, short_clause
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import BASE, without_cases
from exhibits.text.wording import single_tower_title

_HEADINGS = {
    POWER: "Power {under} (W)",
    GAINED: "People who gain service {under}",
    SKYWAVE_LOST: "Skywave listeners lost {under}",
    LOST: "People who lose primary service {under}",
}


def _condition(measures: StationMeasures, case: str) -> str:
    """Return a phrase that names a case's assumption, such as "if no foreign station counts as an interferer"."""
    if case == BASE:
        return "in the base case"
    description = measures.tables.run.case(case).description
    return "if " + short_clause(description, f'the case "{case_title(case)}" applies')


def _exception(
    measures: StationMeasures, scenario: str, column: str, conclusion: Callable[[Row], bool]
) -> Row | None:
    """Return the case that reverses the primary case's conclusion by the most, or None if no case reverses it."""
    by_case = measures.night_cases[scenario]
    primary = by_case[measures.words.primary_case_name]
    reversing = [
        by_case[case]
        for case in measures.tables.results.cases.names
        if case in by_case and conclusion(by_case[case]) != conclusion(primary)
    ]
    if not reversing:
        return None
    row = max(reversing, key=lambda row: abs((row[column] or 0) - (primary[column] or 0)))
    return {
        "occurs": conclusion(row),
        "figure": without_cases(row[column] or 0, "W" if column == POWER else "people"),
        "condition": _condition(measures, row["case_name"]),
        "under": measures.words.under([scenario]),
    }


def _has_cases(measures: StationMeasures, scenario: str) -> bool:
    return len(measures.night_cases.get(scenario, ())) > 1


def power_uncertainty(measures: StationMeasures) -> str:
    """Say whether the conclusion that a station gains nighttime power, or gains none, holds in every case."""
    names = [name for name in measures.subjects if _has_cases(measures, name)]
    if not names or not measures.power_rows("night"):
        return ""
    exceptions = [
        exception
        for name in names
        if (exception := _exception(measures, name, POWER, lambda row: bool(row["gains"])))
    ]
    # A gain that could vanish matters more to the reader than one that could appear.
    exceptions.sort(key=lambda exception: (exception["occurs"], -exception["figure"].base))
    return sentence(
        "station.power_uncertainty",
        gains=any(measures.gains("night", name) for name in names),
        under=measures.words.under(names),
        exception=exceptions[0] if exceptions else None,
    )


def loss_uncertainty(measures: StationMeasures, scenario: str) -> str:
    """Say whether the conclusions about a Class A station's nighttime losses hold in every case."""
    if not _has_cases(measures, scenario):
        return ""
    return sentence(
        "station.loss_uncertainty",
        under=measures.words.under([scenario]),
        loses_skywave=measures.has_skywave_loss(scenario),
        loses_groundwave=bool(measures.value("night", LOST, scenario)),
        skywave=_exception(
            measures, scenario, SKYWAVE_LOST, lambda row: is_measurable(row[SKYWAVE_LOST], row[SKYWAVE_TODAY])
        ),
        groundwave=_exception(measures, scenario, LOST, lambda row: bool(row[LOST])),
    )


def sensitivity_tables(measures: StationMeasures) -> list[ResultSheet]:
    """Return what each case assumes and a table of the figures that differ between cases, or [] if none differs."""
    cases = measures.tables.results.cases
    licensed_w = measures.licensed_w("night")
    specs = {"Power today (W)": ("current", POWER), "Skywave listeners today": ("current", SKYWAVE_TODAY)}
    for column, heading in _HEADINGS.items():
        specs |= {
            heading.format(under=measures.words.under([name])): (name, column) for name in measures.subjects
        }
    columns: dict[str, list[Cell]] = {}
    for heading, (scenario, column) in specs.items():
        by_case = measures.night_cases.get(scenario, {})
        values = [by_case[case][column] if case in by_case else None for case in cases.names]
        cells = [power_cell(value, licensed_w) if column == POWER else count_cell(value) for value in values]
        if len({cell.text for cell in cells if cell is not None}) > 1:
            columns[heading] = list(cells)
    if not columns:
        return []
    table = ResultSheet(
        single_tower_title("Nighttime figures in each case", measures.tables.unknown_arrays, "night"),
        ("Case", *columns),
        [list(line) for line in zip(map(case_title, cases.names), *columns.values(), strict=True)],
    )
    return cases.with_case_descriptions([table])
