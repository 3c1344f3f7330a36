"""What `daytimer try` prints."""

from dataclasses import replace

from am_study.console import printable
from daytimer.cli.commands.trial import Trial
from daytimer.cli.reports.checklist import checklist_text
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.checklist import fails, is_major_change, is_undecided, verdict_in_words
from exhibits.station.tables import day_limit_sheet, night_limit_sheet
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Pick, Sheet, sheet
from exhibits.text.spread import Spread
from exhibits.text.table import as_table
from exhibits.text.wording import WHEN, counted, grouped, one_tower_title
from warehouse.store import Row


def _night_w(tried: Trial, scenario: str) -> Spread:
    return tried.cases.spread(tried.night_cases, "permitted_w", "W", scenario=scenario)


def _fits(answer: Row) -> bool | None:
    return answer["tried_w"] and answer["tried_w"] <= answer["permitted_w"]


def _is_in_doubt(tried: Trial) -> bool:
    return fails(tried.checklist) or is_undecided(tried.checklist)


def _answer(tried: Trial, period: str, found: list[Row]) -> str:
    """Whether the power tried fits, or else the most that would. It never contradicts the checklist."""

    def under(rows: list[Row], last: str = "or") -> str:
        return tried.words.under([row["scenario"] for row in rows], last) if rows else ""

    candidates = found
    applied_for_w = tried.checklist and tried.checklist[0]["power_w" if period == "night" else "day_power_w"]
    if applied_for_w and not fails(tried.checklist):
        (checked,) = (row for row in found if row["scenario"] == tried.checklist[0]["scenario"])
        if applied_for_w > checked["permitted_w"]:
            # The checklist has found an exception that the table does not apply, and explains it.
            return ""
        candidates = [row for row in found if row["scenario"] not in tried.failing_scenarios]

    most = max(candidates, key=lambda row: row["permitted_w"])
    fitting = list(filter(_fits, candidates))
    has_cases = period == "night" and len(tried.cases.names) > 1
    return sentence(
        "try.answer",
        call=tried.call_sign,
        one_tower=period in tried.unknown_arrays,
        is_in_doubt=bool(applied_for_w) and _is_in_doubt(tried),
        when=WHEN[period],
        tried=most["tried_w"],
        fits=under(fitting),
        fails=under([row for row in found if row not in fitting]),
        has_cases=has_cases,
        sure=under(
            [row for row in fitting if has_cases and row["tried_w"] <= _night_w(tried, row["scenario"]).low]
        ),
        most=most,
        under=under([row for row in candidates if row["permitted_w"] == most["permitted_w"]]),
        under_all=under(found),
    )


def _opening(tried: Trial) -> list[str]:
    """The verdict and each period's answer. A period that the user changed comes first."""
    by_period = grouped(tried.answers, lambda row: row["period"])
    is_day_only = bool(tried.checklist) and not tried.checklist[0]["power_w"]
    periods = sorted(by_period, key=lambda period: period != ("day" if is_day_only else "night"))
    answers = [_answer(tried, period, by_period[period]) for period in periods]
    # A power that fits is no news if the application could not be granted, or must wait for a filing window.
    leads = _is_in_doubt(tried) or is_major_change(tried.checklist)
    answers.insert(0 if leads else 1, verdict_in_words(tried.checklist, tried.words))
    return answers


def _night_range(tried: Trial) -> Sheet:
    found = [
        row | {"power": _night_w(tried, row["scenario"])} for row in tried.answers if row["period"] == "night"
    ]
    columns: dict[str, Pick] = {"scenario": "scenario", "permitted": lambda a: a["power"].span}
    if any(row["tried_w"] for row in found):
        columns["the power fits in"] = lambda a: (
            f"{sum(a['tried_w'] <= power_w for power_w in a['power'].by_case.values())} "
            f"of {counted(len(tried.cases.names), 'case')}"
        )
    columns["what it turns on"] = lambda a: a["power"].driver if a["power"].varies else ""
    has_range = any(row["power"].varies for row in found)
    table = sheet("Night power on every reading of the rules", found if has_range else [], columns)
    return replace(table, found=[*found, *tried.cases.caveats])


def trial_report(tried: Trial, width: int) -> str:
    """A negative margin means that the power tried is too much."""
    columns: dict[str, Pick] = {"period": "period", "scenario": "scenario"}
    if any(row["tried_w"] for row in tried.answers):
        columns |= {
            "tried W": "tried_w",
            "permitted W": "permitted_w",
            "margin dB": "margin_db",
            "fits": _fits,
        }
    described = {period: set[int]() for period in WHEN}
    columns |= {
        "permitted W": "permitted_w",
        "set by": lambda a: tried.words.set_by(a, a["period"], described[a["period"]]),
        "basis": "basis",
    }
    night, day = (
        [row for row in found if row["rank"] <= 3] for found in (tried.night_limits, tried.day_limits)
    )
    caveats = Caveats(tried.words)
    sheets = (
        sheet(
            one_tower_title(f"After the change, in {tried.case_words}", tried.unknown_arrays),
            tried.answers,
            columns,
        ),
        _night_range(tried),
        night_limit_sheet(night, tried.words),
        day_limit_sheet(day, tried.words),
    )
    parts = [
        prose([tried.warning, *_opening(tried), *tried.notes], width),
        checklist_text(tried.checklist, width),
        *(table_text(as_table(each, tried.words, caveats), width) for each in sheets if each.cells),
        caveats_text(caveats, width),
        prose([sentence("try.next", call=tried.call_sign)], width) if tried.unknown_arrays else "",
    ]
    return printable("\n\n".join(filter(None, parts)))
