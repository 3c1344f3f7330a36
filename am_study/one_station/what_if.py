"""Try another power, site, frequency or array for one station. It only reads the warehouse, and needs no Prefect."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from am_engine import Antenna, Case, Scenario
from am_engine.physics.stations import Basis
from am_engine.studies.application.eligibility import redesignated
from am_engine.studies.one_station import trial_tables
from am_study.caveats import with_caveat
from am_study.one_station import application
from am_study.one_station.change import Change, moved, site_notes, with_given_antenna
from am_study.one_station.workbench import Workbench, workbench
from data_contracts.frames import Frames
from ingest.files import InputError
from warehouse.store import Row, open_warehouse, rows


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
    """

    answers: pl.DataFrame
    night_limits: pl.DataFrame
    day_limits: pl.DataFrame
    unknown_arrays: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    case_name: str = "base"
    checklist: pl.DataFrame = field(default_factory=pl.DataFrame)


def _margin_db(limit: str, tried_w: float | None) -> pl.Expr:
    return (10 * (pl.col(limit) / pl.lit(tried_w, pl.Float64)).log10()).alias("margin_db")


def _refuse_unfit(station: Row, powers_w: Iterable[float | None]) -> None:
    if station["country"] != "US" or station["station_class"] == "A":
        raise InputError(
            f"{station['call_sign']} is not a US Class B, C or D station, so no limit is found for it"
        )
    if not all(0 < power_w <= 50_000 for power_w in powers_w if power_w is not None):
        raise InputError("a power must be above 0 and at most 50,000 W")


def _unused_notes(station: Row, night_w: float | None, day_w: float | None, own: Frames) -> Iterator[str]:
    if night_w and "night_power" not in own:
        yield (
            f"The night power of {night_w:g} W was not tried against other stations: {station['call_sign']} is Class C, "
            "and the rules prescribe no night protection on the local channels."
        )
    if day_w and own.get("day_power", pl.DataFrame()).is_empty():
        yield f"The day power of {day_w:g} W was not tried: {station['call_sign']} has no day operation."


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


def _checklist(bench: Workbench, change: Change, scenario: Scenario, answers: pl.DataFrame) -> list[Row]:
    by_period = {row["period"]: row for row in answers.filter(scenario=scenario.name).to_dicts()}
    proposal = change.proposal(by_period["night"]["permitted_w"] if "night" in by_period else None)
    bases = [
        Basis[by_period[o.period]["basis"]] if o.period in by_period else o.basis for o in proposal.operations
    ]
    return application.checklist(bench, proposal, scenario, max(bases, default=Basis.licensed))


def _limits(own: Frames, period: str, tried_w: float | None) -> pl.DataFrame:
    limits = own.get(f"{period}_limits")
    return pl.DataFrame() if limits is None else limits.with_columns(_margin_db("limit_w", tried_w))


def what_if(
    call_or_id: str | int,
    data_dir: Path | str = "data",
    *,
    night_w: float | None = None,
    day_w: float | None = None,
    site: tuple[float, float] | None = None,
    frequency_khz: int | None = None,
    antenna: Antenna | Path | str | None = None,
    scenarios: Sequence[Scenario | str] = (),
    conductivity: Path | str | None = None,
    case: Case | Path | str | None = None,
    checklist: bool = False,
) -> WhatIf:
    """The limits on a US Class B, C or D station after a change. `daytimer.what_if` describes the arguments."""
    bench = workbench(Path(data_dir), conductivity)
    station = bench.station(str(call_or_id))
    _refuse_unfit(station, (night_w, day_w))
    rules = [bench.scenario(given) for given in scenarios] or bench.run.scenarios
    reading = bench.run.case(case)

    # Put the changed station on trial against the others.
    licensed = bench.licensed(station["facility_id"])
    if any((night_w, day_w, site, frequency_khz, antenna)):
        licensed = list(map(redesignated, licensed))
    relocated = [moved(operation, site, frequency_khz) for operation in licensed]
    changed, warnings = with_given_antenna(relocated, antenna, bench.inputs)
    change = Change(licensed, changed, night_w, day_w)
    tried = change.to_study()
    band = bench.band({operation.frequency_khz for operation in (*licensed, *tried)})
    tables = change.corrected(trial_tables(band, tried, rules, reading, bench.homes))

    # Give each limit its margin over the power tried.
    circumstances = bench.circumstances
    if not any(operation.measured for operation in tried):
        others = {at: call for at, call in circumstances.measured.items() if at != station["facility_id"]}
        circumstances = replace(circumstances, measured=others)
    own = {name: with_caveat(table, circumstances) for name, table in tables.items()}
    powers_w = {"night": night_w, "day": day_w}
    answers = pl.concat(
        [_answers(own, period, tried_w) for period, tried_w in powers_w.items() if f"{period}_power" in own]
    )
    notes = tuple(f"Warning: {warning}." for warning in warnings)
    notes += (*site_notes(licensed, relocated), *_unused_notes(station, night_w, day_w, own))
    unknown = tuple(sorted(o.period for o in tried if o.directional and o.antenna is None))
    lines = []
    if checklist:
        lines = [
            line for each in rules for line in _checklist(bench, change, reading.applied_to(each), answers)
        ]
    return WhatIf(
        answers,
        _limits(own, "night", night_w),
        _limits(own, "day", day_w),
        unknown,
        notes,
        reading.name,
        pl.DataFrame(lines, infer_schema_length=None),
    )


def own_checklist(
    call_or_id: str | int, data_dir: Path, scenario: Scenario | Path | str | None = None
) -> list[Row]:
    """With its present antenna, under a scenario; or else under the one that gives it most, if any gives it a gain."""
    bench = workbench(data_dir)
    with open_warehouse(data_dir) as connection:
        query = """SELECT scenario, gains FROM night_gains JOIN scenarios USING (scenario)
            WHERE facility_id = ? AND NOT is_swept ORDER BY NOT gains, proposed_w DESC, position"""
        best = rows(connection, query, bench.station(str(call_or_id))["facility_id"])[:1]
    if not best or bench.run.methods_warning or not (scenario or best[0]["gains"]):
        return []
    return what_if(
        call_or_id, data_dir, scenarios=[bench.scenario(scenario or best[0]["scenario"])], checklist=True
    ).checklist.to_dicts()
