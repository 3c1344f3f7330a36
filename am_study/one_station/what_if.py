"""Recalculates one station's limits at another power, site or frequency, or with another antenna."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from am_engine import Case, Scenario
from am_engine.physics.stations import Basis
from am_engine.studies.application.change import StationChange
from am_engine.studies.application.eligibility import redesignated
from am_engine.studies.one_station import trial_tables
from am_study.caveat_rules import with_caveat
from am_study.one_station.application import Application, check_application
from am_study.one_station.change import ChangeRequest, relocate, site_notes, with_given_antenna
from am_study.one_station.workbench import Workbench, workbench
from am_study.run.records import Station
from am_study.run.stored import StoredRun
from data_contracts.frames import Frames
from ingest.files import InputError


@dataclass(frozen=True)
class WhatIf:
    """One station's limits after a change.

    In each table, `margin_db` is the margin by which the limit exceeds the power tried. It is null if no power was tried.

    Attributes
    ----------
    answers : polars.DataFrame
        One row for each period and scenario, with `permitted_w` and the station and rule that limit it.
    night_limits, day_limits : polars.DataFrame
        The detailed calculations, with the columns of the warehouse tables of the same names.
    unknown_arrays : tuple of str
        The periods in which the station is modeled as a single tower, because its array has no tower data.
    notes : tuple of str
        Sentences about any problem with the supplied antenna, the site studied, and anything that could not be tried.
    case_name : str
        The case (set of assumptions) used for the calculation.
    checklist : polars.DataFrame
        If requested, one row for each scenario and each showing that an application for the change must make.
    applications : tuple of Application
        The findings that `checklist` describes, for each scenario under which there is something to apply for.
    """

    answers: pl.DataFrame
    night_limits: pl.DataFrame
    day_limits: pl.DataFrame
    unknown_arrays: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    case_name: str = "base"
    checklist: pl.DataFrame = field(default_factory=pl.DataFrame)
    applications: tuple[Application, ...] = ()


def _margin_db(limit: str, tried_w: float | None) -> pl.Expr:
    return (10 * (pl.col(limit) / pl.lit(tried_w, pl.Float64)).log10()).alias("margin_db")


def _validate_request(station: Station, powers_w: Iterable[float | None]) -> None:
    if station.country != "US" or station.station_class == "A":
        raise InputError(
            f"{station.call_sign} is not a US Class B, C or D station, so daytimer does not calculate a power limit for it"
        )
    if not all(0 < power_w <= 50_000 for power_w in powers_w if power_w is not None):
        raise InputError("a power must be above 0 and at most 50,000 W")


def _untried_power_notes(
    station: Station, night_w: float | None, day_w: float | None, tables: Frames
) -> Iterator[str]:
    if night_w and "night_power" not in tables:
        yield (
            f"The night power of {night_w:g} W was not tried against other stations: {station.call_sign} is Class C, "
            "and the rules prescribe no night protection on the local channels."
        )
    if day_w and tables.get("day_power", pl.DataFrame()).is_empty():
        yield f"The day power of {day_w:g} W was not tried: {station.call_sign} has no day operation."


def _answers(tables: Frames, period: str, tried_w: float | None) -> pl.DataFrame:
    return tables[f"{period}_power"].select(
        pl.lit(period).alias("period"),
        "scenario",
        pl.lit(tried_w, pl.Float64).alias("tried_w"),
        "permitted_w",
        _margin_db("permitted_w", tried_w),
        "binding_call_sign",
        "binding_rule",
        "basis",
        "caveat",
        (pl.col("existing_overlap") if period == "day" else pl.lit(False)).alias("existing_overlap"),
        "facility_id",
        "binding_facility_id",
        "without_narba_w",
        (pl.col("rules_limit_w") if period == "night" else pl.lit(None, pl.Float64)).alias("rules_limit_w"),
    )


def _application(
    bench: Workbench, change: StationChange, scenario: Scenario, answers: pl.DataFrame
) -> Application | None:
    by_period = {row["period"]: row for row in answers.filter(scenario=scenario.name).to_dicts()}
    proposal = change.proposal(by_period["night"]["permitted_w"] if "night" in by_period else None)
    bases = [
        Basis[by_period[o.period]["basis"]] if o.period in by_period else o.basis for o in proposal.operations
    ]
    return check_application(bench, proposal, scenario, max(bases, default=Basis.licensed))


def _limits(tables: Frames, period: str, tried_w: float | None) -> pl.DataFrame:
    limits = tables.get(f"{period}_limits")
    return pl.DataFrame() if limits is None else limits.with_columns(_margin_db("limit_w", tried_w))


def what_if(
    run: StoredRun,
    station: Station,
    request: ChangeRequest,
    scenarios: Sequence[Scenario],
    case: Case,
    with_checklist: bool = False,
) -> WhatIf:
    """Return the limits on a US Class B, C or D station after a change, with every other station as licensed."""
    night_w, day_w = request.night_w, request.day_w
    _validate_request(station, (night_w, day_w))
    bench = workbench(run, request.conductivity)

    # Study the changed station against all the others.
    licensed = bench.licensed(station.facility_id)
    if request.needs_application:
        licensed = list(map(redesignated, licensed))
    relocated = [relocate(operation, request.site, request.frequency_khz) for operation in licensed]
    changed, warnings = with_given_antenna(relocated, request.antenna, bench.inputs)
    change = StationChange(licensed, changed, night_w, day_w)
    operations = change.to_study()
    band = bench.band({operation.frequency_khz for operation in (*licensed, *operations)})
    tables = change.corrected(trial_tables(band, operations, scenarios, case, bench.homes))

    # Add the caveats, and each limit's margin over the power tried.
    flags = bench.flags
    if not any(operation.measured for operation in operations):
        others = {
            facility_id: call_sign
            for facility_id, call_sign in flags.measured.items()
            if facility_id != station.facility_id
        }
        flags = replace(flags, measured=others)
    results = {name: with_caveat(table, flags) for name, table in tables.items()}
    powers_w = {"night": night_w, "day": day_w}
    answers = pl.concat(
        [
            _answers(results, period, tried_w)
            for period, tried_w in powers_w.items()
            if f"{period}_power" in results
        ]
    )
    notes = tuple(f"Warning: {warning}." for warning in warnings)
    notes += (*site_notes(licensed, relocated), *_untried_power_notes(station, night_w, day_w, results))
    unknown_arrays = tuple(sorted(o.period for o in operations if o.directional and o.antenna is None))
    checked_scenarios = scenarios if with_checklist else ()
    applications = (
        _application(bench, change, case.applied_to(scenario), answers) for scenario in checked_scenarios
    )
    return WhatIf(
        answers,
        _limits(results, "night", night_w),
        _limits(results, "day", day_w),
        unknown_arrays,
        notes,
        case.name,
        applications=tuple(filter(None, applications)),
    )
