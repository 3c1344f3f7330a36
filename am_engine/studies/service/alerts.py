"""Which stations' monitoring points can receive each AM Primary Entry Point at night.

This is apart from the service study so that moving one station does not outdate every channel's results.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.rules.case import BASE
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Coded, Tables, chunk, gather
from am_engine.studies.power import power_tables
from am_engine.studies.service.audience import Question, Service, survey
from am_engine.studies.service.class_a_levels import service_level_mv_m
from am_engine.studies.service.gainers import gainers_powers
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.situations import airwaves


def _is_received(channel: Channel, row: int, plan: ServicePlan) -> Array:
    """By monitoring point, then today and each scenario: whether it has either of a station's night services."""
    is_class_a, powers = bool(channel.station_class[row] == "A"), channel_powers(channel, "night", plan, BASE)
    primary = Service(channel, row, airwaves(channel, "night", plan, is_class_a))
    powers_kw = np.r_[powers.licensed_w[row], powers.power_w[:, row]] / 1000
    is_received = np.zeros((len(plan.places.key), len(powers_kw)), bool)
    for service in [primary, primary._replace(is_secondary=True)] if is_class_a else [primary]:
        level_mv_m = service_level_mv_m(service, plan.listenable_mv_m) if is_class_a else 0.0
        asked = zip(powers_kw, service.air.usual.before_and_after, strict=True)
        questions = [Question(kw, situation, level_mv_m=level_mv_m) for kw, situation in asked]
        audience = survey(service, plan.places, {"before and after": questions})
        is_received[audience.places] |= audience.hears("before and after")
    return is_received


def _receptions(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    chunks = []
    for row in station_rows(channel, "night", "ABCD").tolist():
        if channel.facility_id[row] in plan.pep_facility_ids:
            is_received = _is_received(channel, row, plan)
            before, after = is_received[:, 0], is_received[:, 1:]
            monitor, scenario = np.nonzero(before[:, None] | after)
            chunks.append(
                chunk(
                    "receptions",
                    facility_id=plan.places.grid_key[monitor],
                    pep_facility_id=channel.facility_id[row],
                    scenario=Coded(scenario, plan.names),
                    before=before[monitor],
                    after=after[monitor, scenario],
                )
            )
    return chunks


def study_alerts(
    operations: Iterable[Operation],
    ground: Ground,
    plan: ServicePlan,
    frequencies_khz: Collection[int],
    is_whole_band: bool = True,
) -> Tables:
    """`eas_stations`, and the stations reached by each entry point. The plan's places are the monitoring points.

    Unless `is_whole_band`, a station may receive an entry point that was not studied, so none is known to be cut off.
    """
    band = Band(operations, ground)
    wanted = {o.frequency_khz for o in band.operations if o.facility_id in plan.pep_facility_ids} & set(
        frequencies_khz
    )
    # Gainers on the next channels interfere too, though the run was narrowed to leave them out.
    beside_khz = {khz + offset for khz in wanted for offset in (-10, 10)} - set(frequencies_khz)
    if beside_khz and not is_whole_band:
        beside = power_tables(band, plan.scenarios, beside_khz, None, ("night_power",), None, plan.cases)
        plan = replace(plan, powers=pl.concat([plan.powers, gainers_powers(beside)], how="diagonal_relaxed"))
    _ = plan.places.fine, plan.places.coarse, [part.powers_by_channel for part in plan.by_baseline]
    schema: Mapping[str, type] = {
        "facility_id": int,
        "pep_facility_id": int,
        "pep_call_sign": str,
        "scenario": str,
        "before": bool,
        "after": bool,
    }
    chunks = band.each_channel(
        lambda channel: [each for part in plan.by_baseline for each in _receptions(channel, part)], wanted
    )
    found = gather(chunks, band.operations)
    receptions = found.get("receptions", pl.DataFrame(schema=schema))
    calls = {
        f"peps_{when}": pl.col("pep_call_sign").filter(when).sort().str.join(" ").replace("", None)
        for when in ("before", "after")
    }
    monitors = pl.DataFrame({"facility_id": plan.places.key}).join(
        pl.DataFrame({"scenario": plan.names}), how="cross"
    )
    stations = monitors.join(
        receptions.group_by("facility_id", "scenario").agg(**calls), ["facility_id", "scenario"], "left"
    )
    # A Primary Entry Point has its own line to FEMA, so it is never left without one.
    has_none = pl.col("peps_after").is_null() & ~pl.col("facility_id").is_in(list(plan.pep_facility_ids))
    had_one = pl.col("peps_before").is_not_null() if is_whole_band else pl.lit(None, pl.Boolean)
    others = receptions.filter(pl.col("facility_id") != pl.col("pep_facility_id"))
    return {
        "eas_stations": stations.with_columns(left_without=has_none & had_one),
        "stations_reached": others.group_by(facility_id="pep_facility_id", scenario="scenario").agg(
            stations_before=pl.col("before").sum(), stations_after=pl.col("after").sum()
        ),
    }
