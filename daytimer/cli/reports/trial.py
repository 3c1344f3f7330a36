"""What `daytimer try` prints."""

from dataclasses import replace

from am_engine.rules.scenario import title_of
from am_study import Row, Run
from am_study.console import printable
from am_study.one_station.trial import Trial
from daytimer.cli.reports.checklist import checklist_text
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.checklist import verdict_in_words
from exhibits.design.limits import limit_in_words, rule_name
from exhibits.engineering.numbers import fixed_cell
from exhibits.text.cases import Cases, case_title
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import BASE, Spread
from exhibits.text.table import as_table
from exhibits.text.wording import WHEN, grouped, sentences, single_tower_title, watts

_MAX_LIMITS = 3
_PERIOD_NAMES = {"night": "Nighttime", "day": "Daytime"}


def _fits(answer: Row) -> bool | None:
    return answer["tried_w"] and answer["tried_w"] <= answer["permitted_w"]


class _TrialReport:
    def __init__(self, run: Run, tried: Trial) -> None:
        self.tried = tried
        self.application = tried.best_application
        self.cases = Cases(run)
        self.words = RunWords(run, {each.name: title_of(each) for each in tried.scenarios}, tried.change.site)
        checklist = self.application.checklist if self.application else None
        self.is_in_doubt = bool(checklist and (checklist.failed or checklist.is_undecided))
        self.is_major_change = bool(checklist and checklist.is_major_change)
        self.by_period = grouped(tried.answers, lambda row: row["period"])
        # A period that the user changed comes first.
        first = "day" if self.application and not self.application.night_w else "night"
        self.periods = sorted(self.by_period, key=lambda period: period != first)

    def _night_w(self, scenario: str) -> Spread:
        return self.cases.spread(self.tried.night_cases, "permitted_w", "W", scenario=scenario)

    def _under(self, rows: list[Row]) -> str:
        return self.words.under([row["scenario"] for row in rows]) if rows else ""

    def _candidates(self, period: str) -> list[Row]:
        """Return a period's limits under the scenarios that can be offered, because their checklists do not fail."""
        application = self.application
        if application and application.power_w(period) and not application.checklist.failed:
            return [
                row for row in self.by_period[period] if row["scenario"] not in self.tried.failing_scenarios
            ]
        return self.by_period[period]

    def _best(self, period: str) -> Row:
        """Return the highest limit. A tie goes to the scenario whose checklist is shown."""
        checked = self.application.scenario if self.application else None
        return max(self._candidates(period), key=lambda row: (row["permitted_w"], row["scenario"] == checked))

    def _cause(self, row: Row) -> str:
        scenario = next(each for each in self.tried.scenarios if each.name == row["scenario"])
        class_a_rules = self.tried.case.applied_to(scenario).class_a.model_dump()
        return limit_in_words(self.words, row["binding_rule"], row["binding_facility_id"], class_a_rules)

    def _sensitivity(self, best: Row) -> str:
        """Say whether the nighttime power is allowed in every case, and if not, which assumption lowers the limit most."""
        power_w = best["tried_w"] or best["permitted_w"]
        if len(self.cases.names) == 1 or not 1 <= power_w <= best["permitted_w"]:
            return ""
        by_case_w = self._night_w(best["scenario"]).by_case
        lowest_case = min(by_case_w, key=by_case_w.__getitem__)
        return sentence(
            "trial.sensitivity",
            under=self._under([best]),
            power_w=power_w,
            holds=by_case_w[lowest_case] >= power_w,
            lowest_w=by_case_w[lowest_case],
            assumption=self.words.run.case(lowest_case).description.rstrip("."),
        )

    def _answer(self, period: str) -> str:
        """Say whether the power tried is allowed, or else what power is. This never contradicts the checklist."""
        application = self.application
        rows = self.by_period[period]
        applied_for_w = application.power_w(period) if application else None
        if application and applied_for_w and not application.checklist.failed:
            (checked,) = (row for row in rows if row["scenario"] == application.scenario)
            if applied_for_w > checked["permitted_w"]:
                # The checklist applies an exception that the table does not, and explains it.
                return ""
        candidates = self._candidates(period)
        best = self._best(period)
        fitting = list(filter(_fits, candidates))
        answer = sentence(
            "trial.answer",
            call=self.tried.station.call_sign,
            one_tower=period in self.tried.unknown_arrays,
            is_in_doubt=bool(applied_for_w) and self.is_in_doubt,
            when=WHEN[period],
            tried=best["tried_w"],
            fits=self._under(fitting),
            fails=self._under([row for row in rows if row not in fitting]),
            most=best,
            under=self._under([row for row in candidates if row["permitted_w"] == best["permitted_w"]]),
            under_all=self._under(rows),
            best_under=self._under([best]),
            cause=self._cause(best) if period in (self.periods[0], "night") else "",
        )
        return sentences(answer, self._sensitivity(best) if period == "night" else "")

    def opening(self) -> list[str]:
        """Return the verdict and each period's answer."""
        answers = [self._answer(period) for period in self.periods]
        # The verdict comes first if the application could not be granted, or must wait for a filing window.
        position = 0 if self.is_in_doubt or self.is_major_change else 1
        answers.insert(position, verdict_in_words(self.application, self.words))
        return answers

    def powers(self, period: str) -> tuple[ResultSheet, str]:
        """Return the table of one period's highest power under each scenario, and its note."""
        rows = self.by_period[period]
        tried_w = rows[0]["tried_w"]
        has_range = period == "night" and any(self._night_w(row["scenario"]).varies for row in rows)
        columns: dict[str, ColumnSpec] = {"Scenario": "scenario", "Limit (W)": "permitted_w"}
        if has_range:
            columns["Range (W)"] = lambda row: self._night_w(row["scenario"]).span.removesuffix(" W")
        if tried_w:
            columns["Margin (dB)"] = lambda row: fixed_cell(
                row["margin_db"] if row["permitted_w"] else None, 2
            )
        columns["Limited by"] = lambda row: ": ".join(
            filter(None, (row["binding_call_sign"], rule_name(self.words, row["binding_rule"])))
        )
        title = f"{_PERIOD_NAMES[period]} power"
        if tried_w:
            title += f", with margins at {watts(tried_w)}"
        if self.tried.case.name != BASE:
            title += f', in the case "{case_title(self.tried.case.name)}"'
        table = sheet(single_tower_title(title, self.tried.unknown_arrays, period), rows, columns)
        note = sentence(
            "trial.powers_note",
            has_range=has_range,
            has_margin=bool(tried_w) and not all(map(_fits, rows)),
            assumed_cap=any(row["binding_rule"] == "assumed_cap" for row in rows),
        )
        return replace(table, source_rows=[*rows, *(self.cases.caveats if period == "night" else [])]), note

    def limits(self, period: str) -> ResultSheet:
        """Tabulate the stations that limit one period's power most, under the scenario that allows the most power."""
        best = self._best(period)
        role, limits = (
            ("protected", self.tried.night_limits) if period == "night" else ("other", self.tried.day_limits)
        )
        rows = [row for row in limits if row["scenario"] == best["scenario"] and row["rank"] <= _MAX_LIMITS]
        columns: dict[str, ColumnSpec] = {
            "Station": lambda row: row[f"{role}_call_sign"] or "Bahamas",
            "kHz": lambda row: str(row[f"{role}_frequency_khz"]),
            "Protection": lambda row: rule_name(self.words, row["rule"]),
            "Distance (km)": "distance_km",
            "Bearing (°)": lambda row: fixed_cell(row["azimuth_deg"], 1),
            "Limit (W)": "limit_w",
        }
        title = f"Most restrictive {_PERIOD_NAMES[period].lower()} limits {self._under([best])}"
        return sheet(title, rows, columns)


def trial_report(run: Run, tried: Trial, width: int) -> str:
    report = _TrialReport(run, tried)
    words = report.words
    caveats = Caveats(words)
    tables = [
        table for period in report.periods for table in (report.powers(period), (report.limits(period), ""))
    ]
    parts = [
        *(prose([paragraph], width) for paragraph in report.opening()),
        prose(tried.notes, width),
        *(table_text(as_table(table, words, caveats, note), width) for table, note in tables if table.cells),
        checklist_text(report.application, words, width),
        caveats_text(caveats, width),
        prose([sentence("trial.next", call=tried.station.call_sign)], width) if tried.unknown_arrays else "",
    ]
    return printable("\n\n".join(filter(None, parts)))
