"""From files to checked tables, and from those to the engine's own types. No Prefect here."""

from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from pathlib import Path

from am_engine import Ground, Operation
from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import LICENCE_RECORDS
from ingest import builtin
from ingest.files import Container
from ingest.intake import Intake
from ingest.recognise import find_sources, read_all
from ingest.settle import input_frames, settle_licences


def validate_and_settle(intake: Intake) -> Frames:
    """Quarantine the rows that break their contract, and settle the rest."""
    from data_contracts.expectations import bad_rows

    name = LICENCE_RECORDS.name
    intake.quarantine(name, bad_rows(LICENCE_RECORDS, frame_of(LICENCE_RECORDS, intake.rows[name])))
    intake.refuse_broken_tables()
    settle_licences(intake)
    return input_frames(intake)


def read_inputs(sources: Sequence[Path] = (builtin.SAMPLE,)) -> Frames:
    """The input tables of these files, zips and folders."""
    intake = find_sources([Path(source) for source in sources])
    read_all(intake)
    return validate_and_settle(intake)


def is_sample(inputs: Frames) -> bool:
    """Whether the stations are the built-in sample, or a copy of it, with no FCC list beside it."""
    sources = inputs["sources"]
    sample = sources.filter(sources["sha256"] == Container(builtin.SAMPLE).sha256)
    return not sample.is_empty() and inputs["stations"].height <= 2 * sample["rows_read"][0]


def operations_of(inputs: Frames) -> list[Operation]:
    names = [field.name for field in fields(Operation) if field.name in inputs["operations"].columns]
    return [Operation(**row) for row in inputs["operations"].select(names).iter_rows(named=True)]


@cache
def built_in_ground() -> Ground:
    """Figure M3 and the land outlines that ship with daytimer."""
    return Ground(builtin.m3_regions(), builtin.us_land(), list(builtin.foreign_countries().values()))
