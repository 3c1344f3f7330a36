"""Builds the table of presunrise and postsunset power for Class D stations, month by month."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from am_engine.physics.stations import channel_type
from am_engine.physics.sun import MONTHS
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, CodedColumn, basis_names, chunk, rule_names
from am_engine.studies.day.critical_hours import critical_rows
from am_engine.studies.night.permitted_power import calculate_night_power
from am_engine.studies.twilight.rules import PostsunsetSteps, TwilightPeriod, postsunset, presunrise
from am_engine.studies.twilight.siting import Siting, build_siting


def _columns(siting: Siting, period: TwilightPeriod) -> dict[str, Any]:
    channel = siting.channel
    rows = siting.rows
    limit = period.limit
    nan_if_off_air = np.where(np.isin(limit.rule, [Rule.not_eligible, Rule.no_period]), np.nan, 1)
    steps = period.steps or PostsunsetSteps(*np.full((len(PostsunsetSteps._fields), len(rows), 12), np.nan))
    return {
        "facility_id": channel.facility_id[rows].repeat(12),
        "frequency_khz": channel.frequency_khz,
        "channel_type": channel_type(channel.frequency_khz),
        "month": np.tile(np.array(MONTHS), len(rows)),
        "paragraph": period.paragraph._replace(codes=period.paragraph.codes.ravel()),
        "time_zone": CodedColumn(np.arange(len(rows)).repeat(12), siting.time_zones),
        "start_local": ((period.start_utc_h + siting.offset_h) * nan_if_off_air).ravel(),
        "end_local": ((period.end_utc_h + siting.offset_h) * nan_if_off_air).ravel(),
        "permitted_w": limit.power_w.ravel(),
        **{name: powers_w.ravel() for name, powers_w in steps._asdict().items()},
        "binding_facility_id": limit.facility_id.ravel(),
        "binding_rule": rule_names(limit.rule.ravel()),
        "night_limit_w": limit.night_limit_w.ravel(),
        "diurnal_factor": limit.diurnal_factor.ravel(),
        "basis": basis_names(np.maximum(channel.basis[rows, None], limit.basis).ravel()),
    }


def _night_w(channel: Channel, rows: Array, scenario: Scenario) -> Array:
    """Return the power that each row's station may use all night, repeated for each month. Less than 1 W counts as 0."""
    night_rows = channel.us_rows("dusk", "BD")
    usable_w = np.maximum(
        calculate_night_power(channel, night_rows, scenario).permitted_w,
        channel.licensed_w("night")[night_rows],
    )
    by_facility = dict(
        zip(channel.facility_id[night_rows], np.where(usable_w < 1, 0.0, usable_w), strict=True)
    )
    return np.repeat([by_facility.get(facility_id, 0.0) for facility_id in channel.facility_id[rows]], 12)


def twilight_chunks(channel: Channel, scenarios: Sequence[Scenario]) -> list[Chunk]:
    """Return one channel's rows of `twilight_power`."""
    rows = critical_rows(channel)
    rows = rows[channel.station_class[rows] == "D"]
    if not len(rows):
        return []
    chunks: list[Chunk] = []
    columns_by_settings: dict[object, dict[str, dict[str, Any]]] = {}
    for scenario in scenarios:
        settings = scenario.twilight, scenario.foreign, scenario.interferers
        if settings not in columns_by_settings:
            siting = build_siting(channel, rows, scenario)
            columns_by_settings[settings] = {
                "presunrise": _columns(siting, presunrise(siting)),
                "postsunset": _columns(siting, postsunset(siting)),
            }
        night_w = _night_w(channel, rows, scenario)
        chunks += [
            chunk(
                "twilight_power",
                **columns,
                scenario=scenario.name,
                period=period,
                usable_w=np.maximum(columns["permitted_w"], night_w),
            )
            for period, columns in columns_by_settings[settings].items()
        ]
    return chunks
