"""Designs one station's night array against the published run."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from am_engine import Antenna, Brief, Scenario
from am_engine.physics.stations import channel_type
from am_engine.rules.scenario import title_of
from am_engine.studies.application.antenna import GivenSize
from am_engine.studies.application.change import at_night, by_licensed_period
from am_engine.studies.application.proposal import Proposal
from am_engine.studies.application.site_needs import metres_a_degree
from am_engine.studies.design.brief import nominal_power_w
from am_engine.studies.design.confirm import Bench, with_antenna
from am_engine.studies.design.daytimers import as_licensed, design_row
from am_engine.studies.design.study import Designer, NightDesign, as_one_tower, standing_towers
from am_engine.studies.design.working import antenna_table, design_working, pattern_table
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.unknown_population import with_unknown_audiences
from am_study.caveat_rules import with_caveat
from am_study.console import warn
from am_study.costs import UnitCosts
from am_study.inputs.loading import with_own_antennas
from am_study.inputs.people import places_of
from am_study.one_station.application import Application, check_application
from am_study.one_station.workbench import Workbench, workbench
from am_study.output.replace_files import replace_files
from am_study.run.records import Station
from am_study.run.stored import StoredRun
from data_contracts.frames import conform
from data_contracts.results import NIGHT_DESIGNS
from ingest.files import InputError

_USUAL_SCENARIO = "alt_1"


@dataclass(frozen=True)
class Design:
    """A night antenna for one station under one scenario, as the full night and service studies find it.

    Attributes
    ----------
    answer : polars.DataFrame
        One row, as in the table `night_designs`.
    antenna : Antenna
        The array, at the power that a licence would state; or the single tower, if no array beats it.
    towers : polars.DataFrame
        The same as an antenna table, which `write` saves.
    night_limits, night_radiation : polars.DataFrame
        The working, as in the warehouse's tables of these names.
    pattern : polars.DataFrame
        The theoretical and standard patterns, every 5° of azimuth and of elevation to 60°: §73.150(b).
    contours : polars.DataFrame
        The night service contours of the single tower and of the design, as WKB.
    by_case_w : dict of str to float
        The power that the antenna is permitted in each case.
    theoretical_drift_margin_db : float
        As `drift_margin_db`, for the theoretical pattern alone. It is infinite for a single tower.
    given_size : GivenSize or None
        For an antenna from a user's table, its RMS beside those of the rules. None for one that the search sized.
    scenario_title : str
        What an exhibit calls the scenario.
    checklist : polars.DataFrame
        A row for each thing that its application must show, with its paragraph and its verdict.
    without_drift : polars.DataFrame
        With `hold_drift`, the `answer` of the best array without it, and `population_at_drift_w`.
    kept_towers : int
        How many of its first towers already stand.
    cost : polars.DataFrame
        With `costs`, one row of dollars: by item, to build, by the year, and for each person added.
    scenario_file : str
        The file that the scenario was read from, if it was given as one.
    application : Application or None
        The findings that `checklist` puts into words. None if the design is permitted under 1 W.
    people_today : int
        The people who have the station's night service today.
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
    given_size: GivenSize | None = None
    scenario_title: str = ""
    checklist: pl.DataFrame = field(default_factory=pl.DataFrame)
    without_drift: pl.DataFrame = field(default_factory=pl.DataFrame)
    kept_towers: int = 0
    cost: pl.DataFrame = field(default_factory=pl.DataFrame)
    scenario_file: str = ""
    application: Application | None = None
    people_today: int = 0

    @property
    def meters_per_degree(self) -> float:
        """The length of one electrical degree at the station's frequency."""
        return metres_a_degree(self.answer["frequency_khz"].item())

    @property
    def permitted_w(self) -> float:
        """The most night power that the antenna is permitted."""
        return float(self.answer["designed_w"].item())

    def priced(self, units: UnitCosts) -> "Design":
        """This design, with its `cost` filled in."""
        cost = units.cost_of(self.answer.row(0, named=True), self.kept_towers, self.people_today)
        return replace(self, cost=pl.DataFrame([cost]))

    def write(self, path: Path | str) -> Path:
        """Save the antenna table as CSV, for `daytimer try --antenna` and `daytimer run --source`."""
        path, table = Path(path), self.towers.write_csv().encode()
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(table)
        else:
            replace_files(path.parent, {path.name: table}, "the antenna table")
        return path


def design_brief(**choices: Any) -> Brief:
    """The brief for a search. Raises InputError if a choice is out of range."""
    try:
        return Brief(**choices)
    except ValueError as error:
        raise InputError(str(error)) from None


def _scenario(run: StoredRun, given: Scenario | Path | str | None) -> Scenario:
    """By default, Alternative 1 if the run has it, and otherwise the run's last scenario."""
    names = [scenario.name for scenario in run.scenarios]
    return run.scenario(given or (_USUAL_SCENARIO if _USUAL_SCENARIO in names else names[-1]))


def designer_for(
    run: StoredRun, bench: Workbench, station: Station, scenario: Scenario, brief: Brief
) -> Designer:
    """Raises InputError if the station has no night limit, or the brief cannot be met."""
    if station.country != "US" or station.station_class not in ("B", "D"):
        raise InputError(
            f"{station.call_sign} is not a US Class B or D station, so it has no night limit to design to"
        )
    operation = at_night(bench.licensed(station.facility_id))
    if channel_type(operation.frequency_khz) in ("local", "expanded"):
        raise InputError(
            f"{station.call_sign} is on a local or expanded-band channel, where no antenna changes its night power"
        )
    try:
        _, new_towers = standing_towers(operation, brief)
    except ValueError as error:
        raise InputError(str(error)) from None
    if new_towers and (widest_deg := brief.widest_deg(operation.frequency_khz)) < brief.least_spacing_deg:
        raise InputError(
            f"{brief.land_m:g} m is {widest_deg:.0f}° at {operation.frequency_khz} kHz, which is under the least "
            f"spacing of {brief.least_spacing_deg:g}°"
        )
    service = bench.service.model_dump()
    question = ServiceQuestion([scenario], places_of(bench.inputs), **service, detail=False, cases=run.cases)
    channel = bench.band([operation.frequency_khz]).channel(operation.frequency_khz)
    assert channel is not None
    return Designer(Bench(channel, as_licensed(question), brief.every_case, bench.homes), [operation], brief)


def _application(bench: Workbench, found: NightDesign, scenario: Scenario) -> Application | None:
    if not (power_w := nominal_power_w(found.designed.permitted_w)):
        return None
    night = with_antenna(found.operation, found.array) if found.array else as_one_tower(found.operation)
    licensed = by_licensed_period(bench.licensed(night.facility_id))
    proposal = Proposal(licensed, day=None, night=replace(night, period="night", power_w=power_w))
    return check_application(bench, proposal, scenario, found.designed.basis)


def _kept_towers(found: NightDesign) -> int:
    """Those at the head of its list that are known to stand there now. A single tower is its own."""
    if found.array is None:
        return 1
    new, old = (
        [
            (tower.height_deg, round(at.real, 4), round(at.imag, 4))
            for tower, at in zip(each.towers, each.positions_rad, strict=True)
        ]
        for each in (found.array, found.operation.modelled_antenna)
    )
    return len(old) if found.operation.antenna and new[: len(old)] == old else 0


def _answer(bench: Workbench, designer: Designer, found: NightDesign) -> pl.DataFrame:
    call_signs = {o.facility_id: o.call_sign for o in designer.bench.channel.band.operations}
    answer = pl.DataFrame([design_row(found, designer.brief, call_signs)])
    uncounted = designer.bench.plan.places.uncounted_facility_ids
    answer = with_unknown_audiences({"night_designs": answer}, uncounted)["night_designs"]
    return conform(NIGHT_DESIGNS, with_caveat(answer, bench.flags))


def _people_today(run: StoredRun, facility_id: int) -> int:
    query = "FROM service_gains WHERE facility_id = ? AND period = 'night' AND scenario = 'current'"
    return sum(row["population_before"] or 0 for row in run.rows(query, facility_id))


def _as_design(
    run: StoredRun, bench: Workbench, designer: Designer, found: NightDesign, scenario: Scenario
) -> Design:
    working = design_working(designer.bench, found, scenario)
    return Design(
        answer=_answer(bench, designer, found),
        antenna=found.antenna,
        towers=antenna_table(found),
        night_limits=with_caveat(working["night_limits"], bench.flags),
        night_radiation=working["night_radiation"],
        pattern=pattern_table(found.antenna),
        contours=working["contours"],
        by_case_w=found.designed.by_case_w,
        theoretical_drift_margin_db=found.drift.theoretical_db,
        scenario_title=title_of(scenario),
        application=_application(bench, found, run.case().applied_to(scenario)),
        people_today=_people_today(run, found.operation.facility_id),
        kept_towers=len(standing_towers(found.operation, designer.brief)[0])
        if designer.brief.keep_towers and found.array
        else _kept_towers(found),
    )


def _without_drift(bench: Workbench, holding: Designer, scenario: Scenario) -> pl.DataFrame:
    designer = Designer(holding.bench, holding.operations, replace(holding.brief, hold_drift=False))
    if (found := designer.designs(scenario)[0]).array is None:
        return pl.DataFrame()
    answer = _answer(bench, designer, found)
    people = designer.people_at(found.array, answer["drift_w"].item())
    return answer.with_columns(
        population_at_drift_w=pl.when(pl.col("population_designed").is_not_null()).then(people)
    )


def design(
    run: StoredRun,
    station: Station,
    brief: Brief,
    given_scenario: Scenario | Path | str | None,
    conductivity: Path | str | None,
) -> Design:
    """The best array that the search finds."""
    bench, scenario = workbench(run, conductivity), _scenario(run, given_scenario)
    designer = designer_for(run, bench, station, scenario, brief)
    found = _as_design(run, bench, designer, designer.designs(scenario)[0], scenario)
    if brief.hold_drift:
        found = replace(found, without_drift=_without_drift(bench, designer, scenario))
    if isinstance(given_scenario, Path | str) and str(given_scenario) != scenario.name:
        found = replace(found, scenario_file=str(given_scenario))
    return found


def appraise(
    run: StoredRun,
    station: Station,
    path: Path,
    given_scenario: Scenario | Path | str | None,
    hold_drift: bool,
) -> Design:
    """The figures of a design, for the night antenna in a user's table."""
    bench, scenario = workbench(run), _scenario(run, given_scenario)
    designer = designer_for(run, bench, station, scenario, Brief(hold_drift=hold_drift))
    licensed = bench.licensed(designer.operations[0].facility_id)
    operations, warnings = with_own_antennas(licensed, bench.inputs["operations"], path)
    for warning in warnings:
        warn(f"warning: {warning}")
    given = at_night(operations)
    if given.antenna is None:
        raise InputError(f"{path}: has no antenna that {given.call_sign} would use at night")
    found = _as_design(run, bench, designer, designer.appraisal(given.antenna, scenario), scenario)
    return replace(found, given_size=GivenSize.of(given.antenna, given))
