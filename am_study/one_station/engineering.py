"""Decides what an engineering statement proposes for one station, and makes the calculations that support it."""

from dataclasses import dataclass, field, replace
from typing import Literal

from am_engine import Operation, Scenario
from am_engine.physics.stations import Basis, channel_type
from am_engine.rules.scenario import title_of
from am_engine.studies.application.change import StationChange, by_licensed_period, night_operation
from am_engine.studies.application.eligibility import is_offshore_regional, redesignated
from am_engine.studies.application.proposal import Proposal
from am_engine.studies.design.brief import nominal_power_w
from am_study.one_station.allocation import Allocation, night_limit, study_allocation
from am_study.one_station.application import Application, check_application
from am_study.one_station.design import Design
from am_study.one_station.support import Support, supporting_studies
from am_study.one_station.workbench import Workbench, workbench
from am_study.run.changes import StationChanges, station_changes
from am_study.run.records import Station
from am_study.run.stored import StoredRun
from ingest.files import InputError

_ALTERNATIVES = ("alt_1", "alt_2")
NoNightStudy = Literal["local", "offshore_regional", "expanded"]


@dataclass(frozen=True)
class EngineeringStudy:
    """One station's antenna under one scenario.

    `night` is None if protection is not calculated on the station's channel, and `why_no_night` then gives the
    reason. `day_w` is the nominal daytime power that is proposed, which is only for a station that gains by day and
    not at night. `application` is None if nothing is proposed.
    """

    scenario: Scenario
    is_in_run: bool
    night: Allocation | None
    application: Application | None
    why_no_night: NoNightStudy | None = None
    day_w: float | None = None
    is_planned: bool = False  # the run was given a nighttime antenna that the station does not have yet
    support: Support = field(default_factory=Support)

    @property
    def title(self) -> str:
        return title_of(self.scenario)


def _most_favorable(run: StoredRun, changes: StationChanges) -> Scenario:
    """Return the 2018 alternative that allows the most power, at night first. Without either, use any proposal."""
    proposals = [scenario for scenario in run.scenarios if scenario.name != "current"] or run.scenarios
    candidates = [scenario for scenario in proposals if scenario.name in _ALTERNATIVES] or proposals

    def benefit(scenario: Scenario) -> list[float]:
        periods = [changes.get((scenario.name, period)) for period in ("night", "day", "critical_hours")]
        powers_w = [round(change.allowed_w or 0) if change else 0 for change in periods]
        return [*powers_w, -sum(change.people_lost or 0 for change in periods if change)]

    return max(candidates, key=benefit)


def _why_no_night_study(operation: Operation) -> NoNightStudy | None:
    if is_offshore_regional(operation):
        return "offshore_regional"
    kind = channel_type(operation.frequency_khz)
    if kind == "expanded":
        return "expanded"
    return "local" if kind == "local" or operation.station_class == "C" else None


def _increase_w(allowed_w: float | None, licensed_w: float | None) -> float:
    """Return the nominal power that a limit allows, or 0 if that is no more than the licensed power."""
    nominal_w = nominal_power_w(allowed_w or 0)
    return nominal_w if nominal_w > (licensed_w or 0) else 0.0


def _night_study(
    run: StoredRun, bench: Workbench, station: Station, scenario: Scenario
) -> tuple[Allocation, Support]:
    licensed = bench.licensed(station.facility_id)
    night = night_operation(StationChange(licensed, licensed).to_study())
    band = bench.band({operation.frequency_khz for operation in licensed})
    (trial,) = band.replacement_channels([night], homes=None)
    power_w = _increase_w(night_limit(trial, run.case().applied_to(scenario)).permitted_w, station.night_w)
    allocation = study_allocation(bench, trial, scenario, run.case(), power_w)
    # The run counts an existing antenna's audience at its limit, so the contour is drawn there too.
    return allocation, supporting_studies(run, bench, trial, allocation, allocation.limit.permitted_w)


def existing_antenna_study(run: StoredRun, station: Station, scenario: Scenario | None) -> EngineeringStudy:
    """Study a Class B, C or D station's own antenna. The default scenario is the more favorable 2018 alternative."""
    changes = station_changes(run, [station.facility_id]).get(station.facility_id, {})
    scenario = scenario or _most_favorable(run, changes)
    is_in_run = scenario in run.scenarios
    bench = workbench(run)
    operations = [redesignated(operation) for operation in bench.licensed(station.facility_id)]
    licensed = by_licensed_period(operations)
    why_no_night = _why_no_night_study(night_operation(operations))
    allocation, support = (None, Support()) if why_no_night else _night_study(run, bench, station, scenario)

    night = None
    day = None
    bases = [Basis.licensed]
    if allocation and allocation.power_w:
        night = replace(allocation.operation, power_w=allocation.power_w)
        bases.append(allocation.limit.basis)
    gains = {
        period: change
        for (name, period), change in changes.items()
        if is_in_run and name == scenario.name and change.gains
    }
    day_gain = None if night and "night" in gains else gains.get("day")
    if day_gain and (day_w := _increase_w(day_gain.allowed_w, day_gain.licensed_w)):
        day = replace(licensed["day"], power_w=day_w)
        bases.append(Basis[day_gain.basis or "licensed"])
    proposal = Proposal(licensed, day, night)
    application = check_application(bench, proposal, run.case().applied_to(scenario), max(bases))
    return EngineeringStudy(
        scenario,
        is_in_run,
        allocation,
        application,
        why_no_night,
        day_w=day.power_w if day else None,
        is_planned=night_operation(operations).period == "planned",
        support=support,
    )


def design_study(run: StoredRun, design: Design) -> EngineeringStudy:
    """Present a design. Raises InputError if it was made with other assumptions than the run's primary case."""
    designed_in = next(iter(design.by_case_w))
    if designed_in != run.case().name:
        raise InputError(
            f"the design was made in the case {designed_in}, but the exhibit is for {run.case().name}. Save the "
            "design's antenna table, and give that file instead"
        )
    scenario = design.allocation.scenario
    return EngineeringStudy(
        scenario, scenario in run.scenarios, design.allocation, design.application, support=design.support
    )
