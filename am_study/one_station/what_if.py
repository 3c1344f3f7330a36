"""Recalculates one station's limits at another power, site or frequency, or with another antenna."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from am_engine import Case, Scenario
from am_engine.physics.stations import Basis
from am_engine.studies.application.change import Change
from am_engine.studies.application.eligibility import redesignated
from am_engine.studies.one_station import trial_tables
from am_study.caveat_rules import with_caveat
from am_study.one_station.application import Application, check_application
from am_study.one_station.change import ChangeRequest, moved, site_notes, with_given_antenna
from am_study.one_station.workbench import Workbench, workbench
from am_study.run.records import Station
from am_study.run.stored import StoredRun
from data_contracts.frames import Frames
from ingest.files import InputError


@dataclass(frozen=True)
class WhatIf:
    """One station's limits after a change.

    In each table, `margin_db` is how far the limit lies above the power tried, and is null if none was.

    Attributes
    ----------
    answers : polars.DataFrame
        One row a period and scenario, with `permitted_w` and what binds it.
    night_limits, day_limits : polars.DataFrame
        The working, as in the warehouse's tables of the same names.
    unknown_arrays : tuple of str
        The periods in which a single tower stands in for the station's own array.
    notes : tuple of str
        Sentences on any fault of the antenna given, on the site studied, and on anything that could not be tried.
    case_name : str
        The case that it was worked in.
    checklist : polars.DataFrame
        If it was asked for: by scenario, a row for each thing that an application for the change must show.
    applications : tuple of Application
        The findings that `checklist` puts into words, for each scenario under which anything is applied for.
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


def _refuse_unfit(station: Station, powers_w: Iterable[float | None]) -> None:
    if station.country != "US" or station.station_class == "A":
        raise InputError(
            f"{station.call_sign} is not a US Class B, C or D station, so no limit is found for it"
        )
    if not all(0 < power_w <= 50_000 for power_w in powers_w if power_w is not None):
        raise InputError("a power must be above 0 and at most 50,000 W")


def _unused_notes(station: Station, night_w: float | None, day_w: float | None, own: Frames) -> Iterator[str]:
    if night_w and "night_power" not in own:
        yield (
            f"The night power of {night_w:g} W was not tried against other stations: {station.call_sign} is Class C, "
            "and the rules prescribe no night protection on the local channels."
        )
    if day_w and own.get("day_power", pl.DataFrame()).is_empty():
        yield f"The day power of {day_w:g} W was not tried: {station.call_sign} has no day operation."


def _answers(own: Frames, period: str, tried_w: float | None) -> pl.DataFrame:
    return own[f"{period}_power"].select(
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
    bench: Workbench, change: Change, scenario: Scenario, answers: pl.DataFrame
) -> Application | None:
    by_period = {row["period"]: row for row in answers.filter(scenario=scenario.name).to_dicts()}
    proposal = change.proposal(by_period["night"]["permitted_w"] if "night" in by_period else None)
    bases = [
        Basis[by_period[o.period]["basis"]] if o.period in by_period else o.basis for o in proposal.operations
    ]
    return check_application(bench, proposal, scenario, max(bases, default=Basis.licensed))


def _limits(own: Frames, period: str, tried_w: float | None) -> pl.DataFrame:
    limits = own.get(f"{period}_limits")
    return pl.DataFrame() if limits is None else limits.with_columns(_margin_db("limit_w", tried_w))


def what_if(
    run: StoredRun,
    station: Station,
    request: ChangeRequest,
    scenarios: Sequence[Scenario],
    case: Case,
    with_checklist: bool = False,
) -> WhatIf:
    """The limits on a US Class B, C or D station after a change, with every other station as licensed."""
    night_w, day_w = request.night_w, request.day_w
    _refuse_unfit(station, (night_w, day_w))
    bench = workbench(run, request.conductivity)

    # Put the changed station on trial against the others.
    licensed = bench.licensed(station.facility_id)
    if request.needs_application:
        licensed = list(map(redesignated, licensed))
    relocated = [moved(operation, request.site, request.frequency_khz) for operation in licensed]
    changed, warnings = with_given_antenna(relocated, request.antenna, bench.inputs)
    change = Change(licensed, changed, night_w, day_w)
    tried = change.to_study()
    band = bench.band({operation.frequency_khz for operation in (*licensed, *tried)})
    tables = change.corrected(trial_tables(band, tried, scenarios, case, bench.homes))

    # Give each limit its margin over the power tried.
    flags = bench.flags
    if not any(operation.measured for operation in tried):
        others = {at: call for at, call in flags.measured.items() if at != station.facility_id}
        flags = replace(flags, measured=others)
    own = {name: with_caveat(table, flags) for name, table in tables.items()}
    powers_w = {"night": night_w, "day": day_w}
    answers = pl.concat(
        [_answers(own, period, tried_w) for period, tried_w in powers_w.items() if f"{period}_power" in own]
    )
    notes = tuple(f"Warning: {warning}." for warning in warnings)
    notes += (*site_notes(licensed, relocated), *_unused_notes(station, night_w, day_w, own))
    unknown = tuple(sorted(o.period for o in tried if o.directional and o.antenna is None))
    checked = scenarios if with_checklist else ()
    applications = (_application(bench, change, case.applied_to(each), answers) for each in checked)
    return WhatIf(
        answers,
        _limits(own, "night", night_w),
        _limits(own, "day", day_w),
        unknown,
        notes,
        case.name,
        applications=tuple(filter(None, applications)),
    )


def present_antenna_application(
    run: StoredRun, station: Station, scenario: Scenario | None
) -> Application | None:
    """The application for night operation with no other change, or None if the station has no night limit.

    Without a scenario, it uses the one that allows the most power, and returns None if none gives a gain.
    """
    query = """SELECT scenario, gains FROM night_gains JOIN scenarios USING (scenario)
        WHERE facility_id = ? AND NOT is_swept ORDER BY NOT gains, proposed_w DESC, position"""
    ranked = run.rows(query, station.facility_id)
    if not ranked or not (scenario or ranked[0]["gains"]):
        return None
    rules = scenario or run.scenario(ranked[0]["scenario"])
    tried = what_if(run, station, ChangeRequest(), [rules], run.case(), with_checklist=True)
    return next(iter(tried.applications), None)
