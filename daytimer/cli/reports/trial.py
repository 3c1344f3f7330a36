"""What `daytimer try` prints."""

from dataclasses import replace

from daytimer.cli.commands.trial import Trial
from daytimer.cli.reports.run import sheet_notes
from daytimer.cli.reports.text_table import prose, sheet_text
from exhibits.station.tables import day_limit_sheet, night_limit_sheet
from exhibits.text.sheet import Pick, Sheet, sheet
from exhibits.text.wording import counted, unknown_array_warning
from flows.steps.console import printable


def _night_range(tried: Trial) -> Sheet:
    cases = tried.cases
    found = [
        row | {"power": cases.spread(tried.night_cases, "permitted_w", "W", scenario=row["scenario"])}
        for row in tried.answers
        if row["period"] == "night"
    ]
    columns: dict[str, Pick] = {
        "scenario": "scenario",
        "lowest W": lambda a: a["power"].cell("low"),
        "highest W": lambda a: a["power"].cell("high"),
    }
    if any(row["tried_w"] for row in found):
        columns["the power fits in"] = lambda a: (
            f"{sum(a['tried_w'] <= power_w for power_w in a['power'].by_case.values())} "
            f"of {counted(len(cases.names), 'case')}"
        )
    columns["the choice that matters most"] = lambda a: cases.driver(a["power"])
    table = sheet("Night power across the run's cases", found, columns)
    return replace(table, found=[*found, *cases.caveats])


def trial_report(tried: Trial, width: int) -> str:
    """A negative margin means that the power tried is too much."""
    columns: dict[str, Pick] = {
        "period": "period",
        "scenario": "scenario",
        "tried W": "tried_w",
        "permitted W": "permitted_w",
        "margin dB": "margin_db",
        "fits": lambda a: a["tried_w"] and a["tried_w"] <= a["permitted_w"],
        "set by": lambda a: tried.words.set_by(a, a["period"]),
        "basis": "basis",
    }
    night, day = (
        [row for row in found if row["rank"] <= 3] for found in (tried.night_limits, tried.day_limits)
    )
    sheets = [
        each
        for each in (
            _night_range(tried),
            sheet(f"After the change, in {tried.case_words}", tried.answers, columns),
            night_limit_sheet(night, tried.words),
            day_limit_sheet(day, tried.words),
        )
        if each.cells
    ]
    parts = [
        prose([*tried.notes, unknown_array_warning(tried.call_sign, tried.unknown_arrays)], width),
        *map(sheet_text, sheets),
        prose(sheet_notes(sheets), width),
    ]
    return printable("\n\n".join(filter(None, parts)))
