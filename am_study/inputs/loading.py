"""Loads source files into validated tables, and converts those tables to the engine's types."""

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
from ingest.parsed_input import ParsedInput
from ingest.read import read_all
from ingest.readers.common.fcc_layouts import LmsColumns
from ingest.recognize import find_sources
from ingest.reconcile import quarantine
from ingest.reconcile.account import input_frames, unmatched_row_warnings
from ingest.reconcile.antennas import AttachedAntennas, attach_antennas
from ingest.reconcile.fm_stations import reconcile_fm_stations
from ingest.reconcile.licenses import reconcile_licenses
from ingest.reconcile.measurements import attach_measurements
from ingest.reconcile.permits import reconcile_permits
from ingest.reconcile.removals import without_removed


class LoadedInputs(NamedTuple):
    """The input tables, and the warnings from every stage in the order they occurred."""

    inputs: Frames
    warnings: list[str]


def _attach_and_check_antennas(
    operations: Sequence[Row], parsed: ParsedInput, ledger: Ledger
) -> AttachedAntennas:
    attached = attach_antennas(operations, parsed.antennas, parsed.user_augmentations, ledger)
    attached = quarantine.without_invalid_parts(attached)
    quarantine.check_bad_row_limits(attached.ledger)
    return self_check(attached)


def validate_and_reconcile(parsed: ParsedInput) -> LoadedInputs:
    """Quarantine the rows that violate their contract, reconcile the rest, and attach their antennas."""
    valid = quarantine.without_invalid_rows(parsed)
    quarantine.check_bad_row_limits(valid.ledger)
    reconciled, removed = without_removed(reconcile_licenses(valid.licenses, valid.ledger), valid.removals)
    measured, ledger = attach_measurements(reconciled.operations, valid.measurements, reconciled.ledger)
    permits, ledger = reconcile_permits(
        valid.permits, reconciled.stations, {row["facility_id"] for row in removed}, ledger
    )
    fm_stations, ledger = reconcile_fm_stations(valid.fm_records, valid.primary_ids, ledger)
    attached = _attach_and_check_antennas(reconciled.operations, valid, ledger)
    warnings = [*attached.ledger.warnings, *quarantine.bad_row_warnings(attached.ledger)]
    warnings += unmatched_row_warnings(valid, reconciled.stations)
    tables = {"stations": reconciled.stations, "removed_stations": removed, "measured_conductivity": measured}
    tables |= {"permits": permits, "fm_stations": fm_stations}
    return LoadedInputs(input_frames(valid, tables, attached), warnings)


def read_inputs(
    sources: Iterable[Path | str] | Path | str = (builtin.SAMPLE,), lms_columns: LmsColumns | None = None
) -> Frames:
    """Read, validate and reconcile input files, as a run does. Nothing is printed or written.

    Parameters
    ----------
    sources : a path or several, default the built-in sample
        Files, zips and folders, recognized by content; docs/reference/inputs.md lists the layouts.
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
        If a file is malformed or has too many invalid rows, or there is no licensed US station.
    """
    paths = [sources] if isinstance(sources, str | PathLike) else sources or ()
    source_files = find_sources([Path(path) for path in paths], lms_columns)
    return validate_and_reconcile(read_all(source_files)).inputs


def with_own_antennas(
    operations: list[Operation], licenses: pl.DataFrame, path: Path
) -> tuple[list[Operation], list[str]]:
    """Return one station's operations with the antennas from a user's tables or station page, and any warnings.

    `licenses` is the table `operations`. Its file numbers identify which records on a page belong to the station.
    """
    parsed = read_all(find_sources([path]))
    rows = licenses.filter(facility_id=operations[0].facility_id).to_dicts()
    attached = _attach_and_check_antennas(rows, parsed, parsed.ledger)
    usable = usable_antennas(attached.antennas, attached.towers, attached.augmentations)
    if not usable:
        facility_ids = {record.license["facility_id"] for record in parsed.antennas}
        if facility_ids and operations[0].facility_id not in facility_ids:
            station = f"{operations[0].call_sign}, which is facility {operations[0].facility_id}"
            raise InputError(
                f"{path}: has no usable antenna for {station}; it is for facility {min(facility_ids)}"
            )
        periods = " or ".join(operation.period for operation in operations)
        cause = f"; {attached.ledger.warnings[-1]}" if attached.ledger.warnings else ""
        raise InputError(
            f"{path}: has no usable {periods} antenna for facility {operations[0].facility_id}{cause}"
        )
    return with_antennas(operations, usable), list(attached.ledger.warnings)


def _is_sample(inputs: Frames) -> bool:
    """Return whether the stations are the built-in sample, or a copy of it, with no FCC list added."""
    sources = inputs["sources"]
    sample = sources.filter(sources["sha256"] == Container(builtin.SAMPLE).sha256)
    return not sample.is_empty() and inputs["stations"].height <= 2 * sample["rows_read"][0]


def flags_of(inputs: Frames, is_narrowed: bool) -> RunFlags:
    """Return the facts that determine a run's caveats. `is_narrowed` means that only some channels were studied."""
    known = inputs["antennas"].filter(pl.col("antenna_status") != "flagged")
    unknown = (
        inputs["operations"]
        .filter("directional", country="US")
        .join(known, ["facility_id", "period"], "anti")
    )
    licenses = (
        inputs["stations"].select("facility_id", "country", "station_class", "frequency_khz").to_dicts()
    )
    lists = [Completeness.of(licenses, is_us) for is_us in (True, False)]
    statuses = inputs["operations"].filter(pl.col("country") != "US")["notification_status"]
    return RunFlags(
        is_sample=_is_sample(inputs),
        counts_towns=inputs["block_groups"].is_empty(),
        is_narrowed=is_narrowed,
        lacks_patterns=unknown.height > 0,
        is_partial=not all(completeness.is_whole for completeness in lists),
        removed=tuple(inputs["removed_stations"]["call_sign"]),
        measured=dict(inputs["measured_conductivity"].select("facility_id", "call_sign").rows()),
        missing_from_list=next(
            (completeness.lack for completeness in lists if completeness.looks_truncated), None
        ),
        lacks_statuses=0 < statuses.len() == statuses.null_count(),
    )


def operations_of(inputs: Frames) -> list[Operation]:
    """Return the licensed operations in the form that the engine's studies take.

    Parameters
    ----------
    inputs : dict of str to polars.DataFrame
        The tables that `read_inputs` returns.

    Returns
    -------
    list of Operation
        One for each facility and period, US and foreign, with its antenna unless that is unknown or flagged. Any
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
    """Return the ground conductivity map that ships with daytimer.

    Returns
    -------
    Ground
        The conductivity regions of Figure M3 (47 CFR §73.190), in mS/m, with the outlines of US and foreign
        land. Every call returns the same object.
    """
    foreign_land = list(builtin.foreign_countries().values())
    return Ground(
        builtin.m3_regions(), builtin.us_land(), foreign_land, builtin.us_great_lakes(), is_kept=True
    )


def ground_of(inputs: Frames) -> Ground:
    """Return the built-in ground, with its conductivity regions replaced if the sources include a Figure M3."""
    if inputs["m3_regions"].is_empty():
        return built_in_ground()
    return replace(
        built_in_ground(),
        regions=[(shapely.from_wkb(wkb), value) for wkb, value in inputs["m3_regions"].rows()],
    )


def critical_curves_of(inputs: Frames) -> CriticalCurves | None:
    """Return the user's Figures 9 to 11, or None if the sources do not include them."""
    if inputs["critical_curves"].is_empty():
        return None
    try:
        return CriticalCurves.from_readings(inputs["critical_curves"].rows())
    except ValueError as error:
        raise InputError(f"{inputs['sources'].filter(kind='curve_table')['source'][0]}: {error}") from None
