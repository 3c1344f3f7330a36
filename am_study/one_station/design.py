"""Designs one station's night array against the published run."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

import polars as pl

from am_engine import Antenna, Brief, Operation, Scenario
from am_engine.physics.stations import channel_type
from am_engine.rules.scenario import title_of
from am_engine.studies.application.antenna import AntennaEfficiency
from am_engine.studies.application.change import by_licensed_period, night_operation
from am_engine.studies.application.proposal import Proposal
from am_engine.studies.application.site_requirements import meters_per_electrical_degree
from am_engine.studies.design.brief import nominal_power_w
from am_engine.studies.design.confirm import DesignBench, with_antenna
from am_engine.studies.design.daytimers import design_row
from am_engine.studies.design.detail_tables import (
    antenna_table,
    design_detail_tables,
    pattern_table,
    tightest_case,
)
from am_engine.studies.design.study import Designer, NightDesign, as_single_tower, initial_towers
from am_engine.studies.service.unknown_population import with_unknown_audiences
from am_study.caveat_rules import with_caveat
from am_study.console import warn
from am_study.costs import UnitCosts
from am_study.inputs.loading import with_own_antennas
from am_study.one_station.allocation import Allocation, NightLimit, night_limit, study_allocation
from am_study.one_station.application import Application, check_application
from am_study.one_station.support import Support, service_plan, supporting_studies
from am_study.one_station.workbench import Workbench, workbench
from am_study.output.replace_files import replace_files
from am_study.run.records import Station
from am_study.run.stored import StoredRun
from data_contracts.frames import conform
from data_contracts.results import NIGHT_DESIGNS
from ingest.files import InputError

_DEFAULT_SCENARIO = "alt_1"


@dataclass(frozen=True)
class Design:
    """A nighttime antenna for one station under one scenario, with the results of the full night and service studies.

    Attributes
    ----------
    answer : polars.DataFrame
        One row with the columns of the table `night_designs`.
    antenna : Antenna
        The array, at the power that a license would specify. It is the single tower if no array does better.
    towers : polars.DataFrame
        The antenna as an antenna table, which `write` saves.
    night_limits, night_radiation : polars.DataFrame
        The detailed calculations, with the columns of the warehouse tables of the same names.
    pattern : polars.DataFrame
        The theoretical and standard patterns, at every 5° of azimuth and of elevation up to 60° (§73.150(b)).
    contours : polars.DataFrame
        The night service contours of the single tower and of the design, as WKB.
    by_case_w : dict of str to float
        The power permitted with this antenna in each case, by case name.
    theoretical_drift_margin_db : float
        The `drift_margin_db` of the theoretical pattern alone. It is infinite for a single tower.
    allocation : Allocation
        Every limit on the antenna, with its radiation at the nominal power, as the engineering statement lists them.
    by_scenario : tuple of NightLimit
        The highest power at which this antenna protects other stations under each of the run's scenarios.
    given_size : AntennaEfficiency or None
        For an antenna from a user's table, its RMS and the RMS values that the rules specify. It is None for an
        antenna that the search designed.
    scenario_title : str
        The scenario's title, as exhibits show it.
    checklist : polars.DataFrame
        One row for each showing that an application must make, with its rule paragraph and the result.
    without_drift : polars.DataFrame
        If `hold_drift` was set, the `answer` for the best array designed without it, plus `population_at_drift_w`.
    kept_towers : int
        The number of towers that already exist. They come first in `towers`.
    cost : polars.DataFrame
        If `costs` was given, one row of dollar amounts: by item, in total, per year and per person added. People are
        counted at the nominal power.
    scenario_file : str
        The file that the scenario was read from, or an empty string if it did not come from a file.
    application : Application or None
        The findings that `checklist` describes. It is None if the design is permitted less than 1 W.
    people_today : int
        The number of people who receive the station's night service today.
    people_at_nominal : int or None
        The number of people served at the nominal power. It is None if there are no population data for the area.
    support : Support
        The limits behind the comparisons in the engineering statement, and the service contour at the nominal power.
    has_measurements : bool
        Whether any measured conductivity was used.
    """

    answer: pl.DataFrame
    antenna: Antenna
    towers: pl.DataFrame
    night_limits: pl.DataFrame
    night_radiation: pl.DataFrame
    pattern: pl.DataFrame
    contours: pl.DataFrame
    by_case_w: dict[str, float]
    theoretical_drift_margin_db: float
    # The constructor is public, so these two are optional. Every design that daytimer returns has both.
    allocation: Allocation = field(default=cast(Allocation, None), kw_only=True)
    by_scenario: tuple[NightLimit, ...] = field(default=(), kw_only=True)
    given_size: AntennaEfficiency | None = None
    scenario_title: str = ""
    checklist: pl.DataFrame = field(default_factory=pl.DataFrame)
    without_drift: pl.DataFrame = field(default_factory=pl.DataFrame)
    kept_towers: int = 0
    cost: pl.DataFrame = field(default_factory=pl.DataFrame)
    scenario_file: str = ""
    application: Application | None = None
    people_today: int = 0
    people_at_nominal: int | None = None
    support: Support = field(default_factory=Support)
    has_measurements: bool = False

    @property
    def meters_per_degree(self) -> float:
        """The length of one electrical degree at the station's frequency, in meters."""
        return meters_per_electrical_degree(self.answer["frequency_khz"].item())

    @property
    def permitted_w(self) -> float:
        """The maximum night power permitted with this antenna, in watts."""
        return float(self.answer["designed_w"].item())

    def priced(self, units: UnitCosts) -> "Design":
        """Return a copy of this design with `cost` filled in."""
        answer = self.answer.row(0, named=True) | {"population_designed": self.people_at_nominal}
        cost = units.cost_of(answer, self.kept_towers, self.people_today)
        return replace(self, cost=pl.DataFrame([cost]))

    def write(self, path: Path | str) -> Path:
        """Save the antenna table as CSV, for `daytimer try --antenna` and `daytimer run --source`."""
        path = Path(path)
        table = self.towers.write_csv().encode()
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(table)
        else:
            replace_files(path.parent, {path.name: table}, "the antenna table")
        return path


def design_brief(**choices: Any) -> Brief:
    """Build the `Brief` that constrains a search. Raises InputError if a value is out of range."""
    try:
        return Brief(**choices)
    except ValueError as error:
        raise InputError(str(error)) from None


def _scenario(run: StoredRun, choice: Scenario | Path | str | None) -> Scenario:
    """Return the requested scenario.

    The default is Alternative 1 if the run has it, or else the run's last scenario.
    """
    names = [scenario.name for scenario in run.scenarios]
    return run.scenario(choice or (_DEFAULT_SCENARIO if _DEFAULT_SCENARIO in names else names[-1]))


def _scenario_file(choice: Scenario | Path | str | None, scenario: Scenario) -> str:
    return str(choice) if isinstance(choice, Path | str) and str(choice) != scenario.name else ""


def designer_for(
    run: StoredRun, bench: Workbench, station: Station, scenario: Scenario, brief: Brief
) -> Designer:
    """Build the `Designer` for a station. Raises InputError if it has no night limit or the brief cannot be met."""
    if station.country != "US" or station.station_class not in ("B", "D"):
        raise InputError(
            f"{station.call_sign} is not a US Class B or D station, so it has no night limit to design an antenna for"
        )
    operation = night_operation(bench.licensed(station.facility_id))
    if channel_type(operation.frequency_khz) in ("local", "expanded"):
        raise InputError(
            f"{station.call_sign} is on a local or expanded-band channel, where night power does not depend on the antenna"
        )
    try:
        _, new_towers = initial_towers(operation, brief)
    except ValueError as error:
        raise InputError(str(error)) from None
    if new_towers and brief.widest_deg(operation.frequency_khz) < brief.least_spacing_deg:
        widest_deg = brief.widest_deg(operation.frequency_khz)
        raise InputError(
            f"{brief.land_m:g} m is {widest_deg:.0f}° at {operation.frequency_khz} kHz, which is less than the minimum "
            f"spacing of {brief.least_spacing_deg:g}°"
        )
    channel = bench.band([operation.frequency_khz]).channel(operation.frequency_khz)
    assert channel is not None
    return Designer(
        DesignBench(channel, service_plan(run, bench, scenario), brief.every_case, bench.homes),
        [operation],
        brief,
    )


def _proposed_operation(night_design: NightDesign) -> Operation:
    if night_design.array:
        return with_antenna(night_design.operation, night_design.array)
    return as_single_tower(night_design.operation)


def _application(bench: Workbench, night_design: NightDesign, scenario: Scenario) -> Application | None:
    power_w = nominal_power_w(night_design.designed.permitted_w)
    if not power_w:
        return None
    night = _proposed_operation(night_design)
    licensed = by_licensed_period(bench.licensed(night.facility_id))
    proposal = Proposal(licensed, day=None, night=replace(night, period="night", power_w=power_w))
    return check_application(bench, proposal, scenario, night_design.designed.basis)


def _tower_layout(antenna: Antenna) -> list[tuple[float, float, float]]:
    return [
        (tower.height_deg, round(position.real, 4), round(position.imag, 4))
        for tower, position in zip(antenna.towers, antenna.positions_rad, strict=True)
    ]


def _kept_towers(night_design: NightDesign) -> int:
    """Count the design's first towers that are known to exist today. A single tower is the existing one."""
    if night_design.array is None:
        return 1
    new = _tower_layout(night_design.array)
    old = _tower_layout(night_design.operation.modelled_antenna)
    return len(old) if night_design.operation.antenna and new[: len(old)] == old else 0


def _answer(bench: Workbench, designer: Designer, night_design: NightDesign) -> pl.DataFrame:
    call_signs = {o.facility_id: o.call_sign for o in designer.bench.channel.band.operations}
    answer = pl.DataFrame([design_row(night_design, designer.brief, call_signs)])
    uncounted = designer.bench.plan.places.uncounted_facility_ids
    answer = with_unknown_audiences({"night_designs": answer}, uncounted)["night_designs"]
    return conform(NIGHT_DESIGNS, with_caveat(answer, bench.flags))


def _people_today(run: StoredRun, facility_id: int) -> int:
    query = "FROM service_gains WHERE facility_id = ? AND period = 'night' AND scenario = 'current'"
    return sum(row["population_before"] or 0 for row in run.rows(query, facility_id))


def _single_tower(
    bench: Workbench, designer: Designer, night_design: NightDesign, scenario: Scenario
) -> Allocation | None:
    """Return the limits on the single tower that an array is compared with."""
    if not night_design.antenna.is_array:
        return None
    trial = designer.bench.proposed_channel([as_single_tower(night_design.operation)])
    case = tightest_case(designer.bench, trial, scenario)
    return study_allocation(bench, trial, scenario, case, power_w=0, has_map=False)


def _as_design(
    run: StoredRun, bench: Workbench, designer: Designer, night_design: NightDesign, scenario: Scenario
) -> Design:
    trial = designer.bench.proposed_channel([_proposed_operation(night_design)])
    case = tightest_case(designer.bench, trial, scenario)
    detail_tables = design_detail_tables(designer.bench, trial, night_design, case.applied_to(scenario))
    nominal_w = nominal_power_w(night_design.designed.permitted_w)
    answer = _answer(bench, designer, night_design)
    is_counted = answer["population_designed"].item() is not None
    allocation = study_allocation(bench, trial, scenario, case, nominal_w)
    support = supporting_studies(run, bench, trial, allocation, nominal_w)
    return Design(
        answer=answer,
        antenna=night_design.antenna,
        towers=antenna_table(night_design),
        night_limits=with_caveat(detail_tables["night_limits"], bench.flags),
        night_radiation=detail_tables["night_radiation"],
        pattern=pattern_table(night_design.antenna),
        contours=detail_tables["contours"],
        by_case_w=night_design.designed.by_case_w,
        theoretical_drift_margin_db=night_design.drift.theoretical_db,
        allocation=allocation,
        support=replace(support, single_tower=_single_tower(bench, designer, night_design, scenario)),
        people_at_nominal=designer.bench.people(trial, 0, nominal_w) if is_counted else None,
        has_measurements=not bench.inputs["measured_conductivity"].is_empty(),
        by_scenario=tuple(night_limit(trial, run.case().applied_to(each)) for each in run.scenarios),
        scenario_title=title_of(scenario),
        application=_application(bench, night_design, run.case().applied_to(scenario)),
        people_today=_people_today(run, night_design.operation.facility_id),
        kept_towers=len(initial_towers(night_design.operation, designer.brief)[0])
        if designer.brief.keep_towers and night_design.array
        else _kept_towers(night_design),
    )


def _without_drift(bench: Workbench, drift_designer: Designer, scenario: Scenario) -> pl.DataFrame:
    designer = Designer(
        drift_designer.bench, drift_designer.operations, replace(drift_designer.brief, hold_drift=False)
    )
    night_design = designer.designs(scenario)[0]
    if night_design.array is None:
        return pl.DataFrame()
    answer = _answer(bench, designer, night_design)
    people = designer.people_at(night_design.array, answer["drift_w"].item())
    return answer.with_columns(
        population_at_drift_w=pl.when(pl.col("population_designed").is_not_null()).then(people)
    )


def design(
    run: StoredRun,
    station: Station,
    brief: Brief,
    scenario_choice: Scenario | Path | str | None,
    conductivity: Path | str | None,
) -> Design:
    """Search for the station's best night array."""
    bench = workbench(run, conductivity)
    scenario = _scenario(run, scenario_choice)
    designer = designer_for(run, bench, station, scenario, brief)
    result = _as_design(run, bench, designer, designer.designs(scenario)[0], scenario)
    if brief.hold_drift:
        result = replace(result, without_drift=_without_drift(bench, designer, scenario))
    return replace(result, scenario_file=_scenario_file(scenario_choice, scenario))


def appraise(
    run: StoredRun,
    station: Station,
    path: Path,
    scenario_choice: Scenario | Path | str | None,
    hold_drift: bool,
) -> Design:
    """Evaluate the night antenna in a user's table, and return it as a `Design`."""
    bench = workbench(run)
    scenario = _scenario(run, scenario_choice)
    designer = designer_for(run, bench, station, scenario, Brief(hold_drift=hold_drift))
    licensed = bench.licensed(designer.operations[0].facility_id)
    operations, warnings = with_own_antennas(licensed, bench.inputs["operations"], path)
    for warning in warnings:
        warn(f"warning: {warning}")
    night = night_operation(operations)
    if night.antenna is None:
        raise InputError(f"{path}: has no antenna that {night.call_sign} would use at night")
    result = _as_design(run, bench, designer, designer.evaluate_antenna(night.antenna, scenario), scenario)
    return replace(
        result,
        given_size=AntennaEfficiency.of(night.antenna, night),
        scenario_file=_scenario_file(scenario_choice, scenario),
    )
