"""The day study's tables."""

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
from am_engine.studies.day.rules import DayAnswer, day_answer
from am_engine.studies.day.together import together_w


def _exists(overlaps: Array, licensed_w: Array) -> Array:
    return (overlaps["limit_w"] == licensed_w) & np.isfinite(overlaps["touching_w"])


def _without_narba_w(channel: Channel, scenario: Scenario, answer: DayAnswer) -> Array | float:
    if not (binds := answer.binding["rule"] == Rule.narba_note).any():
        return np.nan
    return np.where(binds, day_answer(channel, without_narba_note(scenario)).permitted_w, np.nan)


def day_chunks(
    channel: Channel, scenarios: Sequence[Scenario], case: Case, together: bool = True
) -> list[Chunk]:
    """One channel's rows of `day_power` and `day_limits`."""
    rows, chunks = channel.us_rows("day", "BCD"), []
    for given in scenarios if len(rows) else ():
        scenario, baseline = case.applied_to(given), case.own_baseline(given)
        answer, blanketed = day_answer(channel, scenario), blanketing(channel)
        binding, overlaps = answer.binding, answer.overlaps
        own = rows[overlaps["station"]]
        distance_km, azimuth_deg = paths(channel.emitters.frames[own], overlaps["point"])
        latitude, longitude = degrees_of(overlaps["point"])
        chunks += [
            chunk(
                "day_power",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                licensed_w=channel.power_w[rows],
                permitted_w=answer.permitted_w,
                binding_facility_id=binding["other_id"],
                binding_rule=rule_names(binding["rule"]),
                existing_overlap=_exists(binding, channel.power_w[rows]),
                assumed_conductivity=channel.on_assumed_ground()[rows] | (binding["assumed_ground"] > 0),
                basis=basis_names(answer.basis),
                together_w=together_w(channel, scenario) if together else np.nan,
                domestic_limit_w=answer.domestic_limit_w,
                foreign_class_a_limit_w=answer.foreign_class_a_limit_w,
                foreign_limit_w=answer.foreign_limit_w,
                blanketing_limit_w=blanketed.limit_w,
                blanketed_people=blanketed.blanketed_people.round(),
                people_in_25_mv_m=blanketed.people_in_25_mv_m.round(),
                baseline_w=day_answer(channel, baseline).permitted_w if baseline else np.nan,
                without_narba_w=_without_narba_w(channel, scenario, answer),
            ),
            chunk(
                "day_limits",
                facility_id=channel.facility_id[own],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                rank=answer.rank,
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
                existing_overlap=_exists(overlaps, channel.power_w[own]),
                limit_w=overlaps["limit_w"],
                basis=basis_names(np.maximum(channel.basis[own], overlaps["basis"])),
            ),
        ]
    return chunks
