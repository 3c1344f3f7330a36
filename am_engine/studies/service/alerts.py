"""Finds which stations' monitoring points can receive each AM Primary Entry Point (PEP) at night.

This is separate from the service study, so that moving one station does not invalidate every channel's cached results.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, CodedColumn, Tables, chunk, gather
from am_engine.studies.listening.alerts import study_reliability
from am_engine.studies.power import power_tables
from am_engine.studies.service.audience import ServiceTrial, StationService, calculate_audience
from am_engine.studies.service.class_a_levels import service_level_mv_m
from am_engine.studies.service.gainers import powers_after_gains
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.rows import case_labels
from am_engine.studies.service.situations import channel_interference

_KEY = ["facility_id", "scenario", "case_name"]
_RECEPTION_SCHEMA: Mapping[str, type] = {
    **dict.fromkeys(("facility_id", "pep_facility_id"), int),
    **dict.fromkeys(("pep_call_sign", "scenario", "case_name"), str),
    **dict.fromkeys(("before", "after"), bool),
}


def _is_received(channel: Channel, row: int, plan: ServicePlan) -> Array:
    """Return whether each monitoring point has a station's primary or secondary service at night.

    The axes are monitoring point, case and scenario. The last axis starts with an extra entry for today.
    """
    is_class_a = bool(channel.station_class[row] == "A")
    signals = channel_interference(channel, "night", plan, row if is_class_a else None)
    services = [StationService(channel, row, signals)]
    if is_class_a:
        services.append(StationService(channel, row, signals, is_secondary=True))
    is_received = np.zeros((len(plan.places.key), len(plan.cases), len(plan.names) + 1), bool)
    for service in services:
        level_mv_m = service_level_mv_m(service, plan.listenable_mv_m) if is_class_a else 0.0
        trials = []
        for case, situations in signals.by_case.items():
            powers = channel_powers(channel, "night", plan, case)
            powers_w = np.r_[powers.licensed_w[row], powers.power_w[:, row]]
            for power_w, situation in zip(powers_w, situations.before_and_after, strict=True):
                trials.append(ServiceTrial(power_w / 1000, situation, level_mv_m=level_mv_m))
        audience = calculate_audience(service, plan.places, {"all": trials})
        is_received[audience.places] |= audience.is_served("all").reshape(-1, *is_received.shape[1:])
    return is_received


def _reception_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """Return one channel's rows of the intermediate tables `receptions` and `entry_points`."""
    chunks = []
    for row in station_rows(channel, "night", "ABCD").tolist():
        if channel.facility_id[row] in plan.pep_facility_ids:
            is_received = _is_received(channel, row, plan)
            before, after = is_received[..., 0], is_received[..., 1:]
            monitor, case, scenario = np.nonzero(before[..., None] | after)
            labels = case_labels(plan.case_names, plan.names)
            chunks += [
                chunk(
                    "receptions",
                    facility_id=plan.places.grid_key[monitor],
                    pep_facility_id=channel.facility_id[row],
                    scenario=CodedColumn(scenario, plan.names),
                    case_name=CodedColumn(case, plan.case_names),
                    before=before[monitor, case],
                    after=after[monitor, case, scenario],
                ),
                chunk(
                    "entry_points",
                    facility_id=np.full(len(plan.cases) * len(plan.names), channel.facility_id[row]),
                    frequency_khz=channel.frequency_khz,
                    station_class=str(channel.station_class[row]),
                    **labels,
                ),
            ]
    return chunks


def _monitor_table(receptions: pl.DataFrame, plan: ServicePlan, is_whole_band: bool) -> pl.DataFrame:
    """List the entry points that each monitoring point receives, by scenario and case."""
    call_signs = {
        f"peps_{when}": pl.col("pep_call_sign").filter(when).sort().str.join(" ").replace("", None)
        for when in ("before", "after")
    }
    monitors = pl.DataFrame({"facility_id": plan.places.key})
    for name, values in (("scenario", plan.names), ("case_name", plan.case_names)):
        monitors = monitors.join(pl.DataFrame({name: values}), how="cross")
    # A Primary Entry Point has its own link to FEMA, so it is never cut off.
    has_none = pl.col("peps_after").is_null() & ~pl.col("facility_id").is_in(list(plan.pep_facility_ids))
    had_one = pl.col("peps_before").is_not_null() if is_whole_band else pl.lit(None, pl.Boolean)
    monitors = monitors.join(receptions.group_by(_KEY).agg(**call_signs), _KEY, "left", maintain_order="left")
    return monitors.with_columns(left_without=has_none & had_one)


def _entry_point_frequencies(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> set[int]:
    pep_khz = {
        operation.frequency_khz
        for operation in band.operations
        if operation.facility_id in plan.pep_facility_ids
    }
    return pep_khz & set(frequencies_khz)


def with_adjacent_powers(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> ServicePlan:
    """Return the plan with the new powers on the channels adjacent to each entry point.

    Stations that gain power on those channels interfere, even if the run was limited to other frequencies.
    """
    pep_khz = _entry_point_frequencies(band, plan, frequencies_khz)
    adjacent_khz = {khz + offset for khz in pep_khz for offset in (-10, 10)} - set(frequencies_khz)
    tables = power_tables(
        band, plan.scenarios, adjacent_khz, None, ("night_power", "cases"), None, plan.cases
    )
    powers = powers_after_gains(tables, plan.primary_case.name)
    return replace(plan, powers=pl.concat([plan.powers, powers], how="diagonal_relaxed"))


def study_alerts(
    band: Band,
    plan: ServicePlan,
    frequencies_khz: Collection[int],
    is_whole_band: bool = True,
) -> Tables:
    """Return `eas_stations` for every case, `eas_cases` without its population columns, and the reliability tables.

    The plan's places must be the monitoring points. If `is_whole_band` is false, a station may receive an entry point
    that was not studied, so no station is reported as cut off.
    """
    pep_khz = _entry_point_frequencies(band, plan, frequencies_khz)
    detailed = plan.in_detail
    # Fill these cached properties before the threads start, so that each is calculated once.
    _ = plan.places.fine, plan.places.coarse, [subplan.powers_by_channel for subplan in detailed.by_baseline]

    def study_channel(channel: Channel) -> list[Chunk]:
        return [rows for subplan in detailed.by_baseline for rows in _reception_chunks(channel, subplan)]

    tables = gather(band.map_channels(study_channel, pep_khz), band.operations)
    receptions = tables.get("receptions", pl.DataFrame(schema=_RECEPTION_SCHEMA))
    stations = _monitor_table(receptions, detailed, is_whole_band)
    if "entry_points" not in tables:
        return {"eas_stations": stations}
    others = receptions.filter(pl.col("facility_id") != pl.col("pep_facility_id")).join(stations, _KEY)
    reached = others.group_by("scenario", "case_name", facility_id="pep_facility_id").agg(
        stations_before=pl.col("before").sum(),
        stations_after=pl.col("after").sum(),
        stations_left_without=(pl.col("before") & pl.col("left_without")).sum(),
    )
    counts = pl.col("stations_before", "stations_after", "stations_left_without")
    cases = tables["entry_points"].join(reached, _KEY, "left").with_columns(counts.fill_null(0))
    if not is_whole_band:
        cases = cases.with_columns(stations_left_without=pl.lit(None, pl.Int64))
    return {"eas_stations": stations, "eas_cases": cases} | study_reliability(band, plan, pep_khz)
