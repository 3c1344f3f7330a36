"""The calculations that support an engineering statement's comparisons and its service contour."""

from dataclasses import dataclass, field

from am_engine import Case, Scenario
from am_engine.rules.scenario import current_rules
from am_engine.studies.application.night_service import NightService, night_service
from am_engine.studies.common.band import Channel
from am_engine.studies.design.daytimers import licensed_plan
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_study.one_station.allocation import Allocation, NightLimit, night_limit, study_allocation
from am_study.one_station.workbench import Workbench
from am_study.run.stored import StoredRun

__all__ = ["NightService", "Support", "service_plan", "supporting_studies"]


@dataclass(frozen=True)
class Support:
    """The studies that accompany one allocation study.

    `with_todays_rss` is the same study without the scenario's change to the Class B RSS method, if it has one.
    `service` is None if no nighttime operation is proposed. Only an array that was designed has a `single_tower`.
    """

    other_scenarios: tuple[Allocation, ...] = ()
    by_case: dict[str, NightLimit] = field(default_factory=dict)
    with_todays_rss: Allocation | None = None
    service: NightService | None = None
    single_tower: Allocation | None = None


def service_plan(run: StoredRun, bench: Workbench, scenario: Scenario) -> ServicePlan:
    """Return the plan of a service study in which every other station stays as licensed."""
    settings = bench.service.model_dump()
    return licensed_plan(ServiceQuestion([scenario], bench.places, **settings, detail=False, cases=run.cases))


def supporting_studies(
    run: StoredRun, bench: Workbench, trial: Channel, night: Allocation, service_w: float
) -> Support:
    """Study the antenna of `night` under the other rules and cases, and its service at `service_w`."""

    def limits(scenario: Scenario, case: Case) -> Allocation:
        return study_allocation(bench, trial, scenario, case, power_w=0, has_map=False)

    scenario = night.scenario
    todays_rss = current_rules().rss
    with_todays_rss = None
    service = None
    if night.power_w:
        method = service_plan(run, bench, scenario).rss_method.for_service
        service = night_service(trial, method, service_w)
        if scenario.rss.protection_exclusion_pct != todays_rss.protection_exclusion_pct:
            with_todays_rss = limits(scenario.model_copy(update={"rss": todays_rss}), night.case)
    return Support(
        other_scenarios=tuple(limits(each, run.case()) for each in run.scenarios if each != scenario),
        by_case={case.name: night_limit(trial, case.applied_to(scenario)) for case in run.cases},
        with_todays_rss=with_todays_rss,
        service=service,
    )
