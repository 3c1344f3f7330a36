"""Which stations' monitoring points can receive each AM Primary Entry Point at night.

This is apart from the service study so that moving one station does not outdate every channel's results.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Coded, Tables, chunk, gather
from am_engine.studies.listening.alerts import study_reliability
from am_engine.studies.power import power_tables
from am_engine.studies.service.audience import Question, Service, survey
from am_engine.studies.service.class_a_levels import service_level_mv_m
from am_engine.studies.service.gainers import gainers_powers
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows
from am_engine.studies.service.rows import case_labels
from am_engine.studies.service.situations import airwaves

_KEY = ["facility_id", "scenario", "case_name"]
_RECEPTIONS: Mapping[str, type] = {
    **dict.fromkeys(("facility_id", "pep_facility_id"), int),
    **dict.fromkeys(("pep_call_sign", "scenario", "case_name"), str),
    **dict.fromkeys(("before", "after"), bool),
}


def _is_received(channel: Channel, row: int, plan: ServicePlan) -> Array:
    """By monitoring point, case, and then today and each scenario: whether it has either of a station's night services."""
    is_class_a = bool(channel.station_class[row] == "A")
    primary = Service(channel, row, airwaves(channel, "night", plan, row if is_class_a else None))
    is_received = np.zeros((len(plan.places.key), len(plan.cases), len(plan.names) + 1), bool)
    for service in [primary, primary._replace(is_secondary=True)] if is_class_a else [primary]:
        level_mv_m, questions = service_level_mv_m(service, plan.listenable_mv_m) if is_class_a else 0.0, []
        for case, situations in service.air.by_case.items():
            powers = channel_powers(channel, "night", plan, case)
            asked = zip(
                np.r_[powers.licensed_w[row], powers.power_w[:, row]],
                situations.before_and_after,
                strict=True,
            )
            questions += [
                Question(power_w / 1000, situation, level_mv_m=level_mv_m) for power_w, situation in asked
            ]
        audience = survey(service, plan.places, {"all": questions})
        is_received[audience.places] |= audience.hears("all").reshape(-1, *is_received.shape[1:])
    return is_received


def _receptions(channel: Channel, plan: ServicePlan) -> list[Chunk]:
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
                    scenario=Coded(scenario, plan.names),
                    case_name=Coded(case, plan.case_names),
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


def _monitors(receptions: pl.DataFrame, plan: ServicePlan, is_whole_band: bool) -> pl.DataFrame:
    """The entry points that each monitoring point receives, by scenario and case."""
    calls = {
        f"peps_{when}": pl.col("pep_call_sign").filter(when).sort().str.join(" ").replace("", None)
        for when in ("before", "after")
    }
    monitors = pl.DataFrame({"facility_id": plan.places.key})
    for name, values in (("scenario", plan.names), ("case_name", plan.case_names)):
        monitors = monitors.join(pl.DataFrame({name: values}), how="cross")
    # A Primary Entry Point has its own line to FEMA, so it is never left without one.
    has_none = pl.col("peps_after").is_null() & ~pl.col("facility_id").is_in(list(plan.pep_facility_ids))
    had_one = pl.col("peps_before").is_not_null() if is_whole_band else pl.lit(None, pl.Boolean)
    found = monitors.join(receptions.group_by(_KEY).agg(**calls), _KEY, "left", maintain_order="left")
    return found.with_columns(left_without=has_none & had_one)


def _channels_of_entry_points(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> set[int]:
    return {o.frequency_khz for o in band.operations if o.facility_id in plan.pep_facility_ids} & set(
        frequencies_khz
    )


def with_gainers_beside(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> ServicePlan:
    """Gainers on the channels beside an entry point interfere too, though a run was narrowed to leave them out."""
    wanted = _channels_of_entry_points(band, plan, frequencies_khz)
    beside_khz = {khz + offset for khz in wanted for offset in (-10, 10)} - set(frequencies_khz)
    beside = power_tables(band, plan.scenarios, beside_khz, None, ("night_power", "cases"), None, plan.cases)
    powers = gainers_powers(beside, plan.lead.name)
    return replace(plan, powers=pl.concat([plan.powers, powers], how="diagonal_relaxed"))


def study_alerts(
    band: Band,
    plan: ServicePlan,
    frequencies_khz: Collection[int],
    is_whole_band: bool = True,
) -> Tables:
    """`eas_stations` in every case, `eas_cases` without its people, and the entry points' reliability.

    The plan's places are the monitoring points. Unless `is_whole_band`, a station may receive an entry point that was
    not studied, so none is known to be cut off.
    """
    wanted = _channels_of_entry_points(band, plan, frequencies_khz)
    _ = plan.places.fine, plan.places.coarse, [part.powers_by_channel for part in plan.by_baseline]
    chunks = band.each_channel(
        lambda channel: [each for part in plan.by_baseline for each in _receptions(channel, part)], wanted
    )
    found = gather(chunks, band.operations)
    receptions = found.get("receptions", pl.DataFrame(schema=_RECEPTIONS))
    stations = _monitors(receptions, plan, is_whole_band)
    if "entry_points" not in found:
        return {"eas_stations": stations}
    others = receptions.filter(pl.col("facility_id") != pl.col("pep_facility_id")).join(stations, _KEY)
    reached = others.group_by("scenario", "case_name", facility_id="pep_facility_id").agg(
        stations_before=pl.col("before").sum(),
        stations_after=pl.col("after").sum(),
        stations_left_without=(pl.col("before") & pl.col("left_without")).sum(),
    )
    counts = pl.col("stations_before", "stations_after", "stations_left_without")
    cases = found["entry_points"].join(reached, _KEY, "left").with_columns(counts.fill_null(0))
    if not is_whole_band:
        cases = cases.with_columns(stations_left_without=pl.lit(None, pl.Int64))
    return {"eas_stations": stations, "eas_cases": cases} | study_reliability(band, plan, wanted)
