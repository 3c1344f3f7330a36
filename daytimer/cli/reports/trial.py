"""What `daytimer try` prints."""

from dataclasses import replace

from am_engine.rules.scenario import title_of
from am_study import Row, Run
from am_study.console import printable
from am_study.one_station.trial import Trial
from am_study.wording import counted
from daytimer.cli.reports.checklist import checklist_text
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.checklist import verdict_in_words
from exhibits.station.tables import day_limit_sheet, night_limit_sheet
from exhibits.text.cases import Cases, case_title
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import BASE, Spread
from exhibits.text.table import as_table
from exhibits.text.wording import WHEN, grouped, single_tower_title


def _fits(answer: Row) -> bool | None:
    return answer["tried_w"] and answer["tried_w"] <= answer["permitted_w"]


class _TrialReport:
    def __init__(self, run: Run, tried: Trial) -> None:
        self.tried, self.application, self.cases = tried, tried.best_application, Cases(run)
        self.words = RunWords(run, {each.name: title_of(each) for each in tried.scenarios}, tried.change.site)
        checklist = self.application.checklist if self.application else None
        self.is_in_doubt = bool(checklist and (checklist.failed or checklist.is_undecided))
        self.is_major_change = bool(checklist and checklist.is_major_change)

    def _night_w(self, scenario: str) -> Spread:
        return self.cases.spread(self.tried.night_cases, "permitted_w", "W", scenario=scenario)

    def _under(self, rows: list[Row]) -> str:
        return self.words.under([row["scenario"] for row in rows]) if rows else ""

    def _answer(self, period: str, rows: list[Row]) -> str:
        """Whether the power tried fits, or else the most that would. It never contradicts the checklist."""
        application, candidates = self.application, rows
        applied_for_w = application.power_w(period) if application else None
        if application and applied_for_w and not application.checklist.failed:
            (checked,) = (row for row in rows if row["scenario"] == application.scenario)
            if applied_for_w > checked["permitted_w"]:
                # The checklist has rows an exception that the table does not apply, and explains it.
                return ""
            candidates = [row for row in rows if row["scenario"] not in self.tried.failing_scenarios]

        most = max(candidates, key=lambda row: row["permitted_w"])
        fitting = list(filter(_fits, candidates))
        has_cases = period == "night" and len(self.cases.names) > 1
        in_every_case = [
            row for row in fitting if has_cases and row["tried_w"] <= self._night_w(row["scenario"]).low
        ]
        return sentence(
            "try.answer",
            call=self.tried.station.call_sign,
            one_tower=period in self.tried.unknown_arrays,
            is_in_doubt=bool(applied_for_w) and self.is_in_doubt,
            when=WHEN[period],
            tried=most["tried_w"],
            fits=self._under(fitting),
            fails=self._under([row for row in rows if row not in fitting]),
            has_cases=has_cases,
            sure=self._under(in_every_case),
            most=most,
            under=self._under([row for row in candidates if row["permitted_w"] == most["permitted_w"]]),
            under_all=self._under(rows),
        )

    def opening(self) -> list[str]:
        """The verdict and each period's answer. A period that the user changed comes first."""
        by_period = grouped(self.tried.answers, lambda row: row["period"])
        first = "day" if self.application and not self.application.night_w else "night"
        answers = [self._answer(period, by_period[period]) for period in sorted(by_period, key=first.__ne__)]
        # The verdict comes first if the application could not be granted, or must wait for a filing window.
        position = 0 if self.is_in_doubt or self.is_major_change else 1
        answers.insert(position, verdict_in_words(self.application, self.words))
        return answers

    def limits(self) -> ResultSheet:
        """A negative margin means that the power tried is too much."""
        columns: dict[str, ColumnSpec] = {"period": "period", "scenario": "scenario"}
        if any(row["tried_w"] for row in self.tried.answers):
            columns |= {
                "tried W": "tried_w",
                "permitted W": "permitted_w",
                "margin dB": "margin_db",
                "fits": _fits,
            }
        described = {period: set[int]() for period in WHEN}
        columns |= {
            "permitted W": "permitted_w",
            "set by": lambda row: self.words.set_by(row, row["period"], described[row["period"]]),
        }
        name = self.tried.case_name
        case = "the base case" if name == BASE else f'the case "{case_title(name)}"'
        title = single_tower_title(f"After the change, in {case}", self.tried.unknown_arrays)
        return sheet(title, self.tried.answers, columns)

    def night_range(self) -> ResultSheet:
        at_night = (row for row in self.tried.answers if row["period"] == "night")
        rows = [row | {"power": self._night_w(row["scenario"])} for row in at_night]
        columns: dict[str, ColumnSpec] = {"scenario": "scenario", "permitted": lambda row: row["power"].span}
        if any(row["tried_w"] for row in rows):
            columns["the power fits in"] = lambda row: (
                f"{sum(row['tried_w'] <= power_w for power_w in row['power'].by_case.values())} "
                f"of {counted(len(self.cases.names), 'case')}"
            )
        columns["what it depends on"] = lambda row: row["power"].driver if row["power"].varies else ""
        has_range = any(row["power"].varies for row in rows)
        table = sheet("Night power under each set of assumptions", rows if has_range else [], columns)
        return replace(table, source_rows=[*rows, *self.cases.caveats])


def trial_report(run: Run, tried: Trial, width: int) -> str:
    report = _TrialReport(run, tried)
    words, caveats = report.words, Caveats(report.words)
    night, day = (
        [row for row in rows if row["rank"] <= 3] for rows in (tried.night_limits, tried.day_limits)
    )
    sheets = (
        report.limits(),
        report.night_range(),
        night_limit_sheet(night, words),
        day_limit_sheet(day, words),
    )
    parts = [
        prose([*report.opening(), *tried.notes], width),
        checklist_text(report.application, width),
        *(table_text(as_table(each, words, caveats), width) for each in sheets if each.cells),
        caveats_text(caveats, width),
        prose([sentence("try.next", call=tried.station.call_sign)], width) if tried.unknown_arrays else "",
    ]
    return printable("\n\n".join(filter(None, parts)))
