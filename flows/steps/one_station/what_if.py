"""Try another power, site, frequency or array for one station. It only reads the warehouse, and needs no Prefect."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from am_engine import Antenna, Case, Operation, Scenario
from am_engine.physics.geodesy import paths, site_frames, unit_vectors
from am_engine.physics.stations import LOCAL_CHANNELS_KHZ
from am_engine.studies.one_station import trial_tables
from data_contracts.frames import Frames
from flows.steps.one_station import application
from flows.steps.one_station.workbench import workbench
from flows.steps.read.loading import with_own_antennas
from ingest.files import InputError
from ingest.settle.measurements import is_on_same_ground
from ingest.sites import refuse_site_off_us_land
from warehouse.caveats import with_caveat
from warehouse.store import Row, open_warehouse, rows

# A changed day facility has no existing overlap to keep, so it is studied as if licensed for next to nothing.
_UNLICENSED_W = 1e-6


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
        If it was asked for: by scenario, a row for each thing that an application for the night must show.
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


def _moved(operation: Operation, site: tuple[float, float] | None, frequency_khz: int | None) -> Operation:
    latitude, longitude = site or (operation.latitude, operation.longitude)
    if site:
        refuse_site_off_us_land(*site)
    if frequency_khz is not None and frequency_khz not in range(540, 1701, 10):
        raise InputError(f"{frequency_khz} kHz is not an AM channel, from 540 to 1700 in steps of 10")
    if frequency_khz and (frequency_khz in LOCAL_CHANNELS_KHZ) != (
        operation.frequency_khz in LOCAL_CHANNELS_KHZ
    ):
        raise InputError(
            f"moving to {frequency_khz} kHz would change the station's class: local channels are for Class C"
        )
    stays = is_on_same_ground(vars(operation), {"latitude": latitude, "longitude": longitude})
    return replace(
        operation,
        latitude=latitude,
        longitude=longitude,
        frequency_khz=frequency_khz or operation.frequency_khz,
        measured=operation.measured if stays else (),
    )


def _with_antenna(
    operations: list[Operation], antenna: Antenna | Path | str | None, inputs: Frames
) -> tuple[list[Operation], list[str]]:
    if antenna is None:
        return operations, []
    if not isinstance(antenna, Antenna):
        return with_own_antennas(operations, inputs["operations"], Path(antenna))
    given: Row = {"antenna": antenna, "directional": antenna.is_array, "antenna_is_estimate": False}
    return [replace(operation, **given) for operation in operations], []


def _tried(licensed: list[Operation], changed: list[Operation], night_w: float | None) -> list[Operation]:
    """The day and night operations to study in place of the licensed ones."""
    before = {o.period: o for o in licensed}
    periods = {o.period: o for o in changed if o.period != "critical_hours"}
    at_night = periods.pop("planned", None) or periods.get("night") or periods["day"]
    # The night study's cap is the highest power held, so this one carries the licensed day power and the trial's.
    periods["night"] = replace(
        at_night, period="night", power_w=max(night_w or 0, *(o.power_w for o in periods.values()))
    )
    if "day" in periods and periods["day"] != before["day"]:
        periods["day"] = replace(periods["day"], power_w=_UNLICENSED_W)
    return list(periods.values())


def _site_notes(licensed: list[Operation], changed: list[Operation]) -> Iterator[str]:
    moves: dict[tuple[float, ...], list[str]] = {}
    for was, now in zip(licensed, changed, strict=True):
        moves.setdefault((was.latitude, was.longitude, now.latitude, now.longitude), []).append(was.period)
    for (*was_at, latitude, longitude), periods in moves.items():
        moved_km, bearing_deg = paths(site_frames(was_at[0], was_at[1]), unit_vectors(latitude, longitude))
        which = f"{' and '.join(periods)} " if len(moves) > 1 else ""
        moved = f"{moved_km:,.2f} km from the licensed one, on a bearing of {bearing_deg:.0f}°"
        moved = moved if moved_km >= 0.005 else "as licensed, moved 0 km"
        yield f"The {which}site is {latitude:.5f}, {longitude:.5f}: {moved}."
    if any(was.measured and not now.measured for was, now in zip(licensed, changed, strict=True)):
        yield "Its measured conductivities are not used, since the site has moved over 1 km from where they were made."


def _unused_notes(station: Row, night_w: float | None, day_w: float | None, own: Frames) -> Iterator[str]:
    if night_w and station["station_class"] == "C":
        yield (
            f"The night power of {night_w:g} W was not tried: {station['call_sign']} is Class C, and the rules prescribe "
            "no night protection on the local channels, so there is no limit to hold it against."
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
    )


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
    moved = [_moved(operation, site, frequency_khz) for operation in licensed]
    changed, warnings = _with_antenna(moved, antenna, bench.inputs)
    tried = _tried(licensed, changed, night_w)
    tables = trial_tables(bench.band({o.frequency_khz for o in tried}), tried, rules, reading, bench.homes)

    # Give each limit its margin over the power tried.
    circumstances = bench.circumstances
    if not any(operation.measured for operation in tried):
        others = {at: call for at, call in circumstances.measured.items() if at != station["facility_id"]}
        circumstances = replace(circumstances, measured=others)
    own = {name: with_caveat(table, circumstances) for name, table in tables.items()}
    powers_w = {"night": night_w, "day": day_w}
    answers = [
        _answers(own, period, tried_w) for period, tried_w in powers_w.items() if f"{period}_power" in own
    ]
    notes = tuple(f"Warning: {warning}." for warning in warnings)
    notes += (*_site_notes(licensed, moved), *_unused_notes(station, night_w, day_w, own))
    unknown = tuple(sorted(o.period for o in tried if o.directional and o.antenna is None))
    lines = []
    if checklist and "night_power" in own:
        night = next(o for o in tried if o.period == "night")
        day = next((replace(o, power_w=day_w or o.power_w) for o in changed if o.period == "day"), None)
        lines = [
            line
            for each in rules
            for line in application.checklist(bench, night, day, reading.applied_to(each), night_w)
        ]
    return WhatIf(
        pl.concat(answers),
        _limits(own, "night", night_w),
        _limits(own, "day", day_w),
        unknown,
        notes,
        reading.name,
        pl.DataFrame(lines),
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
