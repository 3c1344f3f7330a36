"""What `daytimer try` prints."""

from collections.abc import Sequence

from daytimer.cli.reports import sheet_notes
from daytimer.cli.text_table import sheet_text
from exhibits.sheet import Pick, sheet
from exhibits.station_tables import day_limit_sheet, night_limit_sheet
from exhibits.wording import set_by
from flows.steps.console import printable
from warehouse.store import Row


def trial_report(answers: Sequence[Row], night_limits: Sequence[Row], day_limits: Sequence[Row]) -> str:
    """A negative margin means that the power tried is too much."""
    columns: dict[str, Pick] = {
        "period": "period",
        "scenario": "scenario",
        "tried W": "tried_w",
        "permitted W": "permitted_w",
        "margin dB": "margin_db",
        "fits": lambda a: a["tried_w"] and a["tried_w"] <= a["permitted_w"],
        "set by": set_by,
        "basis": "basis",
    }
    night, day = ([row for row in found if row["rank"] <= 3] for found in (night_limits, day_limits))
    sheets = [
        each
        for each in (
            sheet("After the change", answers, columns),
            night_limit_sheet(night),
            day_limit_sheet(day),
        )
        if each.cells
    ]
    return printable("\n\n".join([*map(sheet_text, sheets), "\n".join(sheet_notes(sheets))]))
