"""Tries a change to one station in every case of the run, as `daytimer try` reports it."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from am_engine import Case, Scenario
from am_engine.rules.case import base_case
from am_study.one_station.application import Application
from am_study.one_station.change import ChangeRequest
from am_study.one_station.what_if import what_if
from am_study.run.records import Row, Station
from am_study.run.stored import StoredRun


@dataclass(frozen=True)
class Trial:
    """The result of trying a change: the station's limits in one case, and its night limit in each of the run's cases."""

    station: Station
    change: ChangeRequest
    scenarios: Sequence[Scenario]
    case: Case
    answers: list[Row]
    night_limits: list[Row]
    day_limits: list[Row]
    night_cases: list[Row]  # the night rows of `answers`, for every `case_name`
    unknown_arrays: tuple[str, ...]
    notes: tuple[str, ...]
    applications: tuple[Application, ...]

    @property
    def best_application(self) -> Application | None:
        """The best application: one that passes every check if possible, and then the one permitted the most power."""
        permitted_w = {(row["scenario"], row["period"]): row["permitted_w"] for row in self.answers}

        def rank(application: Application) -> tuple[bool, float, float, bool]:
            night_w = permitted_w.get((application.scenario, "night"), 0.0) if application.night_w else 0.0
            day_w = permitted_w[application.scenario, "day"] if application.day_w else 0.0
            # The 2018 alternatives replaced the 2015 proposal, so they win a tie with it.
            return not application.checklist.failed, night_w, day_w, application.scenario != "fnprm_2015"

        return max(self.applications, key=rank, default=None)

    @property
    def failing_scenarios(self) -> set[str]:
        return {application.scenario for application in self.applications if application.checklist.failed}


def _night_cases(
    run: StoredRun, station: Station, change: ChangeRequest, scenarios: Sequence[Scenario]
) -> list[Row]:
    """Return the night limit for each scenario in each case.

    Each combination is studied as a separate scenario, so that they all share one calculation.
    """
    pairs = [(scenario, case) for scenario in scenarios for case in run.cases]
    variants = [
        case.applied_to(scenario).model_copy(update={"name": f"variant_{number}"})
        for number, (scenario, case) in enumerate(pairs)
    ]
    origins = {
        variant.name: {"scenario": scenario.name, "case_name": case.name}
        for variant, (scenario, case) in zip(variants, pairs, strict=True)
    }
    answers = what_if(run, station, change, variants, base_case()).answers
    return [row | origins[row["scenario"]] for row in answers.filter(pl.col("period") == "night").to_dicts()]


def trial(
    run: StoredRun, station: Station, change: ChangeRequest, scenarios: Sequence[Scenario], case: Case
) -> Trial:
    """Try a change under each scenario, with the application checklists and the night limit in every case."""
    result = what_if(run, station, change, scenarios, case, with_checklist=True)
    return Trial(
        station=station,
        change=change,
        scenarios=scenarios,
        case=case,
        answers=result.answers.to_dicts(),
        night_limits=result.night_limits.to_dicts(),
        day_limits=result.day_limits.to_dicts(),
        night_cases=_night_cases(run, station, change, scenarios),
        unknown_arrays=result.unknown_arrays,
        notes=result.notes,
        applications=result.applications,
    )
