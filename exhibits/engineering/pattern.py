"""The appendix on the proposed nighttime pattern, with the tabulations that §73.150(b) requires of an array."""

from collections.abc import Sequence

from am_study import Row
from am_study.one_station.allocation import Allocation
from exhibits.engineering import figures
from exhibits.engineering.night import numbered_lines, printed_lines
from exhibits.engineering.numbers import fixed_cell, precise
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.sheet import Cell, ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import grouped, watts

_COLUMN_GROUPS = 3


def _horizontal_sheet(pattern: Sequence[Row], power_w: float) -> ResultSheet:
    """Tabulate the horizontal plane pattern, in three groups of azimuths side by side."""
    horizontal = [row for row in pattern if row["elevation_deg"] == 0]
    row_count = len(horizontal) // _COLUMN_GROUPS
    cells: list[list[Cell]] = [
        [
            cell
            for row in horizontal[index::row_count]
            for cell in (
                row["azimuth_deg"],
                fixed_cell(row["theoretical_mv_m"], 1),
                fixed_cell(row["standard_mv_m"], 1),
            )
        ]
        for index in range(row_count)
    ]
    header = ("Azimuth (°)", "Theoretical", "Standard") * _COLUMN_GROUPS
    return ResultSheet(f"Horizontal plane pattern at {watts(power_w)} (mV/m at 1 km)", header, cells)


def _vertical_sheet(pattern: Sequence[Row], power_w: float) -> ResultSheet:
    by_azimuth = grouped((row for row in pattern if row["elevation_deg"]), lambda row: row["azimuth_deg"])
    cells: list[list[Cell]] = [
        [azimuth_deg, *(fixed_cell(row["standard_mv_m"], 1) for row in rows)]
        for azimuth_deg, rows in by_azimuth.items()
    ]
    header = ("Azimuth (°)", *(f"{row['elevation_deg']}°" for row in by_azimuth[0]))
    return ResultSheet(
        f"Standard pattern at {watts(power_w)}, by vertical angle (mV/m at 1 km)", header, cells
    )


def add_pattern(document: Document, subject: Subject, night: Allocation) -> None:
    antenna = night.antenna
    lines = printed_lines(numbered_lines(subject, night))
    if not lines and not antenna.is_array:
        return
    document.heading("Appendix: antenna pattern")
    document.picture(
        "pattern",
        figures.pattern_plot(night, lines),
        "engineering.pattern",
        call=subject.call,
        antenna=antenna,
        one_tower="night" in subject.unknown_arrays,
        rms=precise(antenna.rms_mv_m),
        standard_rms=precise(antenna.standard_rms_mv_m),
        table=reference("radiation") if lines else "",
    )
    if not antenna.is_array:
        return
    document.picture("site-plan", figures.site_plan(night), "engineering.site_plan", call=subject.call)
    pattern = night.pattern()
    document.table(_horizontal_sheet(pattern, night.power_w))
    document.table(_vertical_sheet(pattern, night.power_w))
    columns: dict[str, ColumnSpec] = {
        "Vertical angle (°)": "elevation_deg",
        "Azimuth (°)": "azimuth_deg",
        "Theoretical (mV/m)": "theoretical_mv_m",
        "Standard (mV/m)": "standard_mv_m",
    }
    document.to_workbook(sheet("Complete pattern", pattern, columns))
