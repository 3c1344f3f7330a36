"""From files to checked tables, and from those to the engine's own types. No Prefect here."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from pathlib import Path

import polars as pl
import shapely

from am_engine import CriticalCurves, Ground, Operation
from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import AUGMENTATIONS, LICENCE_RECORDS, SIDE_TABLES, TOWERS
from data_contracts.schema import Table
from flows.steps.antennas import self_check, with_antennas
from ingest import builtin
from ingest.account import input_frames
from ingest.attach import attach_antennas
from ingest.files import Container, InputError
from ingest.intake import Intake
from ingest.recognise import LmsColumns, find_sources, read_all
from ingest.settle import settle_licences
from warehouse.caveats import Circumstances

# The FCC lists over 4,000 US stations and 7,000 foreign ones.
_FEWEST_IN_A_WHOLE_LIST = 3000


def _complaints(intake: Intake, table: Table) -> dict[int, list[str]]:
    from data_contracts.expectations import bad_rows

    return bad_rows(table, frame_of(table, intake.rows[table.name]))


def _fit_antennas(intake: Intake) -> None:
    """Attach and check the antennas. A bad tower or augmentation flags its whole antenna."""
    attach_antennas(intake)
    antennas = {(row["facility_id"], row["period"]): row for row in intake.rows["antennas"]}
    for table in (TOWERS, AUGMENTATIONS):
        complaints = _complaints(intake, table)
        for position, found in complaints.items():
            part = intake.rows[table.name][position]
            antennas[part["facility_id"], part["period"]].update(
                antenna_status="flagged", detail="; ".join(found)
            )
        intake.quarantine(table.name, complaints)
    intake.refuse_broken_tables()
    self_check(intake)


def validate_and_settle(intake: Intake) -> Frames:
    """Quarantine the rows that break their contract, settle the rest, and give them their antennas."""
    for table in (LICENCE_RECORDS, *SIDE_TABLES):
        intake.quarantine(table.name, _complaints(intake, table))
    intake.refuse_broken_tables()
    settle_licences(intake)
    _fit_antennas(intake)
    intake.warn_of_bad_rows()
    return input_frames(intake)


def read_inputs(
    sources: Sequence[Path | str] = (builtin.SAMPLE,), lms_columns: LmsColumns | None = None
) -> Frames:
    """The input tables of these files, zips and folders."""
    intake = find_sources([Path(source) for source in sources], lms_columns)
    read_all(intake, lms_columns)
    return validate_and_settle(intake)


def with_own_antennas(operations: list[Operation], path: Path) -> list[Operation]:
    """One station's operations with the antennas that a user's tables give it."""
    intake = find_sources([path])
    read_all(intake)
    intake.rows["operations"] = [dict(vars(operation)) for operation in operations]
    _fit_antennas(intake)
    if not intake.rows["antennas"]:
        periods = " or ".join(operation.period for operation in operations)
        raise InputError(f"{path}: has no {periods} antenna for facility {operations[0].facility_id}")
    return with_antennas(operations, *(intake.rows[name] for name in ("antennas", "towers", "augmentations")))


def _is_sample(inputs: Frames) -> bool:
    """Whether the stations are the built-in sample, or a copy of it, with no FCC list beside it."""
    sources = inputs["sources"]
    sample = sources.filter(sources["sha256"] == Container(builtin.SAMPLE).sha256)
    return not sample.is_empty() and inputs["stations"].height <= 2 * sample["rows_read"][0]


def circumstances_of(inputs: Frames, is_narrowed: bool) -> Circumstances:
    known = inputs["antennas"].filter(pl.col("antenna_status") != "flagged")
    unknown = (
        inputs["operations"]
        .filter("directional", country="US")
        .join(known, ["facility_id", "period"], "anti")
    )
    is_us = inputs["stations"]["country"] == "US"
    is_partial = min(is_us.sum(), (~is_us).sum()) < _FEWEST_IN_A_WHOLE_LIST
    return Circumstances(
        _is_sample(inputs), inputs["block_groups"].is_empty(), is_narrowed, unknown.height > 0, is_partial
    )


def operations_of(inputs: Frames) -> list[Operation]:
    names = [field.name for field in fields(Operation) if field.name in inputs["operations"].columns]
    operations = [Operation(**row) for row in inputs["operations"].select(names).iter_rows(named=True)]
    return with_antennas(
        operations, *(inputs[name].to_dicts() for name in ("antennas", "towers", "augmentations"))
    )


@cache
def built_in_ground() -> Ground:
    """Figure M3 and the land outlines that ship with daytimer."""
    return Ground(builtin.m3_regions(), builtin.us_land(), list(builtin.foreign_countries().values()))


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
