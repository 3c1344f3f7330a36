"""Designing night arrays."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from am_engine import Brief, Scenario
from am_engine.rules.register import register_rows
from am_study.console import working
from am_study.one_station import design as step
from am_study.one_station.design import Design
from am_study.one_station.workbench import Workbench, workbench
from daytimer._arguments import data_folder
from daytimer._costs import unit_costs_in
from daytimer._query import connect
from exhibits.design.array import ShownDesign
from exhibits.design.costs import UnitCosts
from exhibits.text.run_words import RunWords
from ingest.files import InputError
from warehouse.store import rows

_USUAL_SCENARIO = "alt_1"


def scenario_to_design_for(bench: Workbench, given: Scenario | Path | str | None) -> Scenario:
    """The one given; or Alternative 1 if the run has it, and otherwise its last."""
    names = [scenario.name for scenario in bench.run.scenarios]
    return bench.scenario(given or (_USUAL_SCENARIO if _USUAL_SCENARIO in names else names[-1]))


def design(
    call_or_id: str | int,
    data_dir: Path | str | None = None,
    *,
    scenario: Scenario | Path | str | None = None,
    towers: int | None = None,
    objective: str = "people",
    keep_towers: bool = False,
    height_deg: float = Brief.height_deg,
    land_m: float | None = None,
    least_spacing_deg: float = Brief.least_spacing_deg,
    most_rss_over_rms: float = Brief.most_rss_over_rms,
    every_case: bool = False,
    conductivity: Path | str | None = None,
    out: Path | str | None = None,
    hold_drift: bool = False,
    costs: Path | str | None = None,
) -> Design:
    """Find a US Class B or D station's best night array, with every other station as licensed.

    It reads the published run, changes nothing in it, and does not start Prefect. The same inputs give the same design.
    The power is limited by the rules alone, and may be more than the station is licensed for today.

    Parameters
    ----------
    call_or_id : str or int
        A call sign in any letter case, or a facility id.
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    scenario : Scenario, name or path, optional
        The rules to design to; `alt_1` by default.
    towers : int, optional
        Two to four; two by default. With `keep_towers`, those that stand, or more, up to four.
    objective : str
        `people` serves the most people at night, and `power` allows the most power.
    keep_towers : bool
        Keep the station's towers, however many, where they stand.
    height_deg : float
        The electrical height of a new tower, in degrees.
    land_m : float, optional
        The greatest distance from a new tower to any other, in metres; a wavelength by default.
    least_spacing_deg : float
        The least such distance, in electrical degrees.
    most_rss_over_rms : float
        The bound on the towers' RSS over the pattern's RMS.
    every_case : bool
        The design must hold in every case, and not only in the base one.
    conductivity : path, optional
        A table of measured conductivities, to lay over the run's.
    out : path, optional
        Where to save the antenna table.
    hold_drift : bool
        Find the best array that keeps every protection with its ratios off by 5% and its phases by 3° (§73.62(a)).
    costs : path, optional
        Your table of unit costs, to price it by.

    Returns
    -------
    Design
        If no array beats the single tower, it holds that tower, and its answer's `why_no_array` says why.

    Raises
    ------
    WarehouseError
        If there is no warehouse, or no such station in it.
    InputError
        If the station has no night limit, or a choice is out of range or cannot be met.
    ScenarioError
        If the scenario is unknown or wrong.
    """
    try:
        brief = Brief(
            towers,
            objective,
            keep_towers,
            height_deg,
            land_m,
            least_spacing_deg,
            most_rss_over_rms,
            every_case,
            hold_drift,
        )
    except ValueError as error:
        raise InputError(str(error)) from None
    units, bench = unit_costs_in(costs) if costs else None, workbench(data_folder(data_dir), conductivity)
    with working("Searching for an array"):
        rules = scenario_to_design_for(bench, scenario)
        found = step.design(bench, call_or_id, rules, brief)
    if isinstance(scenario, Path | str) and str(scenario) != rules.name:
        found = replace(found, scenario_file=str(scenario))
    if out:
        found.write(out)
    if units:
        cost = units.cost_of(
            found.answer.row(0, named=True), found.kept_towers, _people_today(found, data_dir)
        )
        found = replace(found, cost=pl.DataFrame([cost]))
    return found


def _people_today(design: Design, data_dir: Path | str | None) -> int:
    query = "FROM service_gains WHERE facility_id = ? AND period = 'night' AND scenario = 'current'"
    with connect(data_dir) as connection:
        return sum(
            row["population_before"] or 0
            for row in rows(connection, query, design.answer["facility_id"].item())
        )


def shown_design(
    design: Design, data_dir: Path | str | None, unit_costs: UnitCosts | None = None
) -> ShownDesign:
    """A design as the plain rows that exhibits are drawn from."""
    antenna, scenario = design.antenna, design.answer["scenario"].item()
    with connect(data_dir) as connection:
        words = RunWords.of_a_trial(
            connection, register_rows(), {scenario: design.scenario_title or scenario}
        )
    return ShownDesign(
        answer=design.answer.row(0, named=True),
        limits=design.night_limits.sort("rank").to_dicts(),
        radiation=design.night_radiation.row(0, named=True),
        pattern=design.pattern.to_dicts(),
        contours=design.contours.to_dicts(),
        by_case_w=design.by_case_w,
        sizes_mv_m={
            "theoretical RMS": antenna.rms_mv_m,
            "standard RMS": antenna.standard_rms_mv_m,
            "RSS": antenna.rss_mv_m,
            "Q": antenna.horizontal_q_mv_m,
        },
        top_loads_deg=[tower.top_load_deg for tower in antenna.towers],
        theoretical_drift_margin_db=design.theoretical_drift_margin_db,
        words=words,
        given_size=design.given_size,
        checklist=design.checklist.to_dicts(),
        without_drift=next(iter(design.without_drift.to_dicts()), None),
        kept_towers=design.kept_towers,
        people_today=_people_today(design, data_dir),
        unit_costs=unit_costs,
    )


def design_given(
    subject: str | int,
    data_dir: Path | str | None,
    given: Design | Path | str,
    scenario: Scenario | Path | str | None,
    hold_drift: bool,
) -> Design:
    """As an exhibit is given one: made, or to be found, or in a table."""
    if isinstance(given, Design):
        return given
    if given == "best":
        return design(subject, data_dir, scenario=scenario, hold_drift=hold_drift)
    bench = workbench(data_folder(data_dir))
    return step.appraise(bench, subject, scenario_to_design_for(bench, scenario), Path(given), hold_drift)
