"""How a station's nighttime figures depend on the assumptions, in words and in one table."""

from collections.abc import Sequence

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
from exhibits.text.cases import case_title, condition
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, people_text
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import single_tower_title

_HEADINGS = {
    POWER: "Power {under} (W)",
    GAINED: "People who gain service {under}",
    SKYWAVE_LOST: "Skywave listeners lost {under}",
    LOST: "People who lose primary service {under}",
}


def _exception(measures: StationMeasures, scenario: str) -> Row | None:
    """Return the case that most reverses whether the station gains nighttime power, or None if no case does."""
    by_case = measures.night_cases[scenario]
    primary = by_case[measures.words.primary_case_name]
    reversing = [
        by_case[case]
        for case in measures.tables.results.cases.names
        if case in by_case and bool(by_case[case]["gains"]) != bool(primary["gains"])
    ]
    if not reversing:
        return None
    row = max(reversing, key=lambda row: abs((row[POWER] or 0) - (primary[POWER] or 0)))
    return {
        "occurs": bool(row["gains"]),
        "figure": without_cases(row[POWER] or 0, "W"),
        "condition": condition(measures.tables.run, row["case_name"]),
        "under": measures.words.under([scenario]),
    }


def _has_cases(measures: StationMeasures, scenario: str) -> bool:
    return len(measures.night_cases.get(scenario, ())) > 1


def power_uncertainty(measures: StationMeasures) -> str:
    """Say whether the conclusion that a station gains nighttime power, or gains none, holds in every case."""
    names = [name for name in measures.subjects if _has_cases(measures, name)]
    if not names or not measures.power_rows("night"):
        return ""
    exceptions = [exception for name in names if (exception := _exception(measures, name))]
    # A gain that could vanish matters more to the reader than one that could appear.
    exceptions.sort(key=lambda exception: (exception["occurs"], -exception["figure"].base))
    return sentence(
        "station.power_uncertainty",
        gains=any(measures.gains("night", name) for name in names),
        under=measures.words.under(names),
        exception=exceptions[0] if exceptions else None,
    )


def _extremes(
    measures: StationMeasures, scenario: str, column: str, preferred: Sequence[Row] = ()
) -> list[Row]:
    """Return the cases with the smallest and the largest loss, omitting one that reads the same as the primary case.

    Among cases that read the same, one of the `preferred` extremes is chosen.
    """
    by_case = measures.night_cases[scenario]

    def text(case: str) -> str:
        lost = by_case[case][column] or 0
        if column == SKYWAVE_LOST and not is_measurable(lost, by_case[case][SKYWAVE_TODAY]):
            return "negligible"
        return people_text(lost) if lost else "zero"

    names = [case for case in measures.tables.results.cases.names if case in by_case]
    extremes = []
    for direction, choose in (("low", min), ("high", max)):
        extreme = choose(names, key=lambda case: by_case[case][column] or 0)
        case = next((each["case"] for each in preferred if text(each["case"]) == text(extreme)), extreme)
        if text(case) != text(measures.words.primary_case_name):
            extremes.append(
                {
                    "case": case,
                    "direction": direction,
                    "figure": text(case),
                    "condition": condition(measures.tables.run, case),
                }
            )
    return extremes


def loss_uncertainty(measures: StationMeasures, scenario: str) -> str:
    """Say how far a Class A station's nighttime losses differ between cases, and which assumptions cause that."""
    if not _has_cases(measures, scenario):
        return ""
    skywave = _extremes(measures, scenario, SKYWAVE_LOST)
    groundwave = _extremes(measures, scenario, LOST, skywave)
    return sentence(
        "station.loss_uncertainty",
        under=measures.words.under([scenario]),
        loses_skywave=measures.has_skywave_loss(scenario),
        loses_groundwave=bool(measures.value("night", LOST, scenario)),
        skywave=skywave,
        groundwave=groundwave,
        has_same_cases=[each["case"] for each in skywave] == [each["case"] for each in groundwave],
    )


def sensitivity_tables(measures: StationMeasures) -> list[ResultSheet]:
    """Return what each case assumes and a table of the figures that differ between cases, or [] if none differs.

    Each of a Class A station's losses follows its present audience, which also depends on the case.
    """
    cases = measures.tables.results.cases
    licensed_w = measures.licensed_w("night")

    def cells_of(scenario: str, column: str) -> list[FormattedNumber | None]:
        by_case = measures.night_cases.get(scenario, {})
        values = [by_case[case][column] if case in by_case else None for case in cases.names]
        return [power_cell(value, licensed_w) if column == POWER else count_cell(value) for value in values]

    def varies(cells: Sequence[FormattedNumber | None]) -> bool:
        return len({cell.text for cell in cells if cell is not None}) > 1

    columns: dict[str, Sequence[Cell]] = {}
    for column, heading in _HEADINGS.items():
        figures = {
            heading.format(under=measures.words.under([name])): cells
            for name in measures.subjects
            if varies(cells := cells_of(name, column))
        }
        if column == POWER and varies(today := cells_of("current", POWER)):
            columns["Power today (W)"] = today
        elif column == SKYWAVE_LOST and (varies(today := cells_of("current", SKYWAVE_TODAY)) or figures):
            columns["Skywave listeners today"] = today
        elif column == LOST and figures and measures.station.station_class == "A":
            served = measures.people_today_by_case()
            columns["People with primary service today"] = [
                count_cell(served.get(case)) for case in cases.names
            ]
        columns |= figures
    if not columns:
        return []
    table = ResultSheet(
        single_tower_title("Nighttime figures in each case", measures.tables.unknown_arrays, "night"),
        ("Case", *columns),
        [list(line) for line in zip(map(case_title, cases.names), *columns.values(), strict=True)],
    )
    return cases.with_case_descriptions([table])
