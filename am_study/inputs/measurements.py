"""Converts the table of measured conductivities to the engine's type."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import polars as pl

from am_engine import MeasuredRadial, Operation
from am_engine.rules.scenario import DEFAULT_HALF_WIDTH_DEG
from am_study.console import warn
from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import MEASURED_CONDUCTIVITY
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from ingest.reconcile.measurements import attach_measurements
from ingest.reconcile.quarantine import check_bad_row_limits


def with_half_width(inputs: Frames, half_width_deg: float) -> Frames:
    """Return the inputs with `half_width_deg` filled in for each radial that does not specify one."""
    table = inputs["measured_conductivity"].with_columns(pl.col("half_width_deg").fill_null(half_width_deg))
    return inputs | {"measured_conductivity": table}


def with_measurements(operations: list[Operation], measured: pl.DataFrame) -> list[Operation]:
    """Attach each operation's measured radials. A planned night operation uses those of the day site."""
    radials = defaultdict(list)
    ordered = measured.sort("azimuth_deg", "from_km").with_columns(
        pl.col("half_width_deg").fill_null(DEFAULT_HALF_WIDTH_DEG)
    )
    for (facility_id, period, azimuth_deg), rows in ordered.group_by(
        "facility_id", "period", "azimuth_deg", maintain_order=True
    ):
        segments = tuple(rows.select("from_km", "distance_km", "conductivity_ms_m").rows())
        radials[facility_id, period].append(MeasuredRadial(azimuth_deg, segments, rows["half_width_deg"][0]))

    def with_radials(operation: Operation) -> Operation:
        at_site = radials.get((operation.facility_id, operation.period.replace("planned", "day")))
        return replace(operation, measured=tuple(at_site)) if at_site else operation

    return [with_radials(operation) for operation in operations]


def with_own_measurements(inputs: Frames, path: Path, half_width_deg: float) -> Frames:
    """Return the inputs with a file's measurements, which replace any stored for the same facilities."""
    parsed = read_all(find_sources([path]))
    check_bad_row_limits(parsed.ledger)
    rows, ledger = attach_measurements(inputs["operations"].to_dicts(), parsed.measurements, parsed.ledger)
    for warning in ledger.warnings:
        warn(f"warning: {warning}")
    if not rows:
        raise InputError(f"{path}: has no measured conductivity for any station of this run")
    new = frame_of(MEASURED_CONDUCTIVITY, rows)
    kept = inputs["measured_conductivity"].join(new, "facility_id", "anti")
    return with_half_width(inputs | {"measured_conductivity": pl.concat([kept, new])}, half_width_deg)
