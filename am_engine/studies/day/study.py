"""Builds the tables of the day study."""

from collections.abc import Sequence

import numpy as np

from am_engine.physics.geodesy import degrees_of, paths
from am_engine.rules.case import Case
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.narba import without_narba_note
from am_engine.studies.common.tables import Chunk, basis_names, chunk, rule_names
from am_engine.studies.day.caps import blanketing
from am_engine.studies.day.rules import DayPowerResult, calculate_day_power
from am_engine.studies.day.together import together_w


def _is_existing_overlap(overlaps: Array, licensed_w: Array) -> Array:
    """Return whether each record is an overlap that already exists at the licensed power."""
    return (overlaps["limit_w"] == licensed_w) & np.isfinite(overlaps["touching_w"])


def _without_narba_w(channel: Channel, scenario: Scenario, result: DayPowerResult) -> Array | float:
    """Return the power permitted without the NARBA note for each station that it limits, and NaN for the others."""
    is_limited = result.binding["rule"] == Rule.narba_note
    if not is_limited.any():
        return np.nan
    return np.where(
        is_limited, calculate_day_power(channel, without_narba_note(scenario)).permitted_w, np.nan
    )


def day_chunks(
    channel: Channel, scenarios: Sequence[Scenario], case: Case, together: bool = True
) -> list[Chunk]:
    """Return one channel's rows of `day_power` and `day_limits`. If `together` is False, `together_w` is left null."""
    rows = channel.us_rows("day", "BCD")
    if not len(rows):
        return []
    chunks: list[Chunk] = []
    for requested in scenarios:
        scenario = case.applied_to(requested)
        baseline = case.own_baseline(requested)
        result = calculate_day_power(channel, scenario)
        blanketing_limits = blanketing(channel)
        limiting = result.binding
        overlaps = result.overlaps
        overlap_rows = rows[overlaps["station"]]
        distance_km, azimuth_deg = paths(channel.emitters.frames[overlap_rows], overlaps["point"])
        latitude, longitude = degrees_of(overlaps["point"])
        chunks += [
            chunk(
                "day_power",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                licensed_w=channel.power_w[rows],
                permitted_w=result.permitted_w,
                binding_facility_id=limiting["other_id"],
                binding_rule=rule_names(limiting["rule"]),
                existing_overlap=_is_existing_overlap(limiting, channel.power_w[rows]),
                assumed_conductivity=channel.on_assumed_ground()[rows] | (limiting["assumed_ground"] > 0),
                basis=basis_names(result.basis),
                together_w=together_w(channel, scenario) if together else np.nan,
                domestic_limit_w=result.domestic_limit_w,
                foreign_class_a_limit_w=result.foreign_class_a_limit_w,
                foreign_limit_w=result.foreign_limit_w,
                blanketing_limit_w=blanketing_limits.limit_w,
                blanketed_people=blanketing_limits.blanketed_people.round(),
                people_in_25_mv_m=blanketing_limits.people_in_25_mv_m.round(),
                baseline_w=calculate_day_power(channel, baseline).permitted_w if baseline else np.nan,
                without_narba_w=_without_narba_w(channel, scenario, result),
            ),
            chunk(
                "day_limits",
                facility_id=channel.facility_id[overlap_rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                rank=result.rank,
                other_facility_id=overlaps["other_id"],
                other_frequency_khz=overlaps["other_khz"],
                rule=rule_names(overlaps["rule"]),
                own_contour_mv_m=overlaps["own_mv_m"],
                other_contour_mv_m=overlaps["other_mv_m"],
                point_latitude=latitude,
                point_longitude=longitude,
                distance_km=distance_km,
                azimuth_deg=np.where(distance_km > 1e-3, azimuth_deg, np.nan),
                touching_w=overlaps["touching_w"],
                existing_overlap=_is_existing_overlap(overlaps, channel.power_w[overlap_rows]),
                limit_w=overlaps["limit_w"],
                basis=basis_names(np.maximum(channel.basis[overlap_rows], overlaps["basis"])),
            ),
        ]
    return chunks
