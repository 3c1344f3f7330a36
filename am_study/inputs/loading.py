"""From files to checked tables, and from those to the engine's own types."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import polars as pl
import shapely

from am_engine import CriticalCurves, Ground, Operation
from am_study.caveats import RunFlags
from am_study.inputs.antennas import usable_antennas, with_antennas
from am_study.inputs.measurements import with_measurements
from am_study.inputs.self_check import self_check
from data_contracts.frames import Frames
from ingest import builtin
from ingest.completeness import Completeness
from ingest.files import Container, InputError
from ingest.ledger import Ledger, Row
from ingest.read import read_all
from ingest.readers.common.fcc_layouts import LmsColumns
from ingest.reading import Reading
from ingest.recognise import find_sources
from ingest.settle import quarantine
from ingest.settle.account import input_frames, warnings_of_unmatched
from ingest.settle.antennas import Fitted, attach_antennas
from ingest.settle.licences import settle_licences
from ingest.settle.measurements import fit_measurements
from ingest.settle.permits import settle_permits
from ingest.settle.removals import without_removed


class Loaded(NamedTuple):
    """The input tables, and the warnings of every stage in the order met."""

    inputs: Frames
    warnings: list[str]


def _fit_antennas(operations: Sequence[Row], reading: Reading, ledger: Ledger) -> Fitted:
    fitted = attach_antennas(operations, reading.antennas, reading.own_augmentations, ledger)
    fitted = quarantine.without_invalid_parts(fitted)
    quarantine.refuse_broken_tables(fitted.ledger)
    return self_check(fitted)


def validate_and_settle(reading: Reading) -> Loaded:
    """Quarantine the rows that break their contract, settle the rest, and give them their antennas."""
    valid = quarantine.without_invalid_rows(reading)
    quarantine.refuse_broken_tables(valid.ledger)
    settled, removed = without_removed(settle_licences(valid.licences, valid.ledger), valid.removals)
    measured, ledger = fit_measurements(settled.operations, valid.measurements, settled.ledger)
    permits, ledger = settle_permits(
        valid.permits, settled.stations, {row["facility_id"] for row in removed}, ledger
    )
    fitted = _fit_antennas(settled.operations, valid, ledger)
    warnings = [*fitted.ledger.warnings, *quarantine.warnings_of_bad_rows(fitted.ledger)]
    warnings += warnings_of_unmatched(valid, settled.stations)
    tables = {"stations": settled.stations, "removed_stations": removed, "measured_conductivity": measured}
    return Loaded(input_frames(valid, tables | {"permits": permits}, fitted), warnings)


def read_inputs(
    sources: Iterable[Path | str] | Path | str = (builtin.SAMPLE,), lms_columns: LmsColumns | None = None
) -> Frames:
    """Read, check and settle input files, as a run does. Nothing is printed or written.

    Parameters
    ----------
    sources : a path or several, default the built-in sample
        Files, zips and folders, recognised by content; docs/reference/inputs.md lists the layouts.
    lms_columns : mapping, optional
        Header names for LMS tables, as ``{table: {our column: their header}}``.

    Returns
    -------
    dict of str to polars.DataFrame
        `stations`, `operations`, `antennas` and the other input tables of the data dictionary.
        `rejected_records` lists the rows that were left out, with the reason.

    Raises
    ------
    InputError
        If a file is broken or has too many bad rows, or there is no licensed US station.
    """
    paths = [sources] if isinstance(sources, str | PathLike) else sources or ()
    found = find_sources([Path(path) for path in paths], lms_columns)
    return validate_and_settle(read_all(found)).inputs


def with_own_antennas(
    operations: list[Operation], licences: pl.DataFrame, path: Path
) -> tuple[list[Operation], list[str]]:
    """One station's operations with the antennas that a user's tables or station page give it, and any warnings.

    `licences` is the table `operations`, whose file numbers say which of a page's records are the station's.
    """
    reading = read_all(find_sources([path]))
    rows = licences.filter(facility_id=operations[0].facility_id).to_dicts()
    fitted = _fit_antennas(rows, reading, reading.ledger)
    if not (usable := usable_antennas(fitted.antennas, fitted.towers, fitted.augmentations)):
        named = {record.licence["facility_id"] for record in reading.antennas}
        if named and operations[0].facility_id not in named:
            station = f"{operations[0].call_sign}, which is facility {operations[0].facility_id}"
            raise InputError(f"{path}: has no usable antenna for {station}; it is for facility {min(named)}")
        periods = " or ".join(operation.period for operation in operations)
        why = "".join(f"; {warning}" for warning in fitted.ledger.warnings[-1:])
        raise InputError(
            f"{path}: has no usable {periods} antenna for facility {operations[0].facility_id}{why}"
        )
    return with_antennas(operations, usable), list(fitted.ledger.warnings)


def _is_sample(inputs: Frames) -> bool:
    """Whether the stations are the built-in sample, or a copy of it, with no FCC list beside it."""
    sources = inputs["sources"]
    sample = sources.filter(sources["sha256"] == Container(builtin.SAMPLE).sha256)
    return not sample.is_empty() and inputs["stations"].height <= 2 * sample["rows_read"][0]


def flags_of(inputs: Frames, is_narrowed: bool) -> RunFlags:
    """What the results' caveats depend on. `is_narrowed`: only some channels were studied."""
    known = inputs["antennas"].filter(pl.col("antenna_status") != "flagged")
    unknown = (
        inputs["operations"]
        .filter("directional", country="US")
        .join(known, ["facility_id", "period"], "anti")
    )
    licences = (
        inputs["stations"].select("facility_id", "country", "station_class", "frequency_khz").to_dicts()
    )
    shapes = [Completeness.of(licences, is_us) for is_us in (True, False)]
    statuses = inputs["operations"].filter(pl.col("country") != "US")["notification_status"]
    return RunFlags(
        is_sample=_is_sample(inputs),
        counts_towns=inputs["block_groups"].is_empty(),
        is_narrowed=is_narrowed,
        lacks_patterns=unknown.height > 0,
        is_partial=not all(shape.is_whole for shape in shapes),
        removed=tuple(inputs["removed_stations"]["call_sign"]),
        measured=dict(inputs["measured_conductivity"].select("facility_id", "call_sign").rows()),
        lack=next((shape.lack for shape in shapes if shape.looks_cut), None),
        lacks_statuses=0 < statuses.len() == statuses.null_count(),
    )


def operations_of(inputs: Frames) -> list[Operation]:
    """The licensed operations, as the engine's studies take them.

    Parameters
    ----------
    inputs : dict of str to polars.DataFrame
        The tables that `read_inputs` gives.

    Returns
    -------
    list of Operation
        One a facility and period, US and foreign, each with its antenna unless that is unknown or flagged. Any
        construction permits follow, with the period `permit`.
    """
    names = [field.name for field in fields(Operation) if field.name in inputs["operations"].columns]
    operations = [Operation(**row) for row in inputs["operations"].select(names).iter_rows(named=True)]
    usable = usable_antennas(*(inputs[name].to_dicts() for name in ("antennas", "towers", "augmentations")))
    permits = [
        Operation(period="permit", **{name: row[name] for name in names if name in row})
        for row in inputs.get("permits", pl.DataFrame()).iter_rows(named=True)
    ]
    return with_measurements(with_antennas(operations, usable), inputs["measured_conductivity"]) + permits


@cache
def built_in_ground() -> Ground:
    """The ground that ships with daytimer.

    Returns
    -------
    Ground
        The conductivity regions of Figure M3 (47 CFR §73.190), in mS/m, with the outlines of US and foreign
        land. Every call gives the same object.
    """
    abroad = list(builtin.foreign_countries().values())
    return Ground(builtin.m3_regions(), builtin.us_land(), abroad, builtin.us_great_lakes(), is_kept=True)


def ground_of(inputs: Frames) -> Ground:
    """The built-in ground, unless the sources hold a Figure M3 of their own."""
    if inputs["m3_regions"].is_empty():
        return built_in_ground()
    return replace(
        built_in_ground(),
        regions=[(shapely.from_wkb(wkb), value) for wkb, value in inputs["m3_regions"].rows()],
    )


def critical_curves_of(inputs: Frames) -> CriticalCurves | None:
    """The user's Figures 9 to 11, if the sources hold them."""
    if inputs["critical_curves"].is_empty():
        return None
    try:
        return CriticalCurves.from_readings(inputs["critical_curves"].rows())
    except ValueError as error:
        raise InputError(f"{inputs['sources'].filter(kind='curve_table')['source'][0]}: {error}") from None
