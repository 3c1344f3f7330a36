"""Calculates limits to compare with the night powers that the FCC has granted to Class D stations."""

import numpy as np

from am_engine.physics.stations import NEIGHBORS
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.night.permitted_power import NightPowerResult, calculate_night_power


def _pre_1991_scenario(current: Scenario) -> Scenario:
    """Return the rules before 1991, which protected a Class B station by a 50% co-channel RSS (FCC 18-139 ¶15)."""
    rss = current.rss.model_copy(update={"protection_exclusion_pct": 50.0, "counts_first_adjacent": False})
    return current.model_copy(update={"rss": rss})


def _neighbors_limit_w(channel: Channel, result: NightPowerResult, rule: Rule) -> Array:
    """Return each station's lowest limit that a Canadian or Mexican station sets under one co-channel rule."""
    lowest_w = np.full(len(result.permitted_w), np.inf)
    neighbor_ids = channel.facility_id[np.isin(channel.country, NEIGHBORS)]
    for limit_set in result.kinds:
        records = limit_set.rows
        limits = records[(records["rule"] == rule) & np.isin(records["protected_id"], neighbor_ids)]
        np.minimum.at(lowest_w, limits["station"], limits["power_w"])
    return lowest_w


def backtest_chunks(channel: Channel, current: Scenario) -> list[Chunk]:
    """Return one channel's rows of `backtest_limits`."""
    rows = channel.us_rows("dusk", "BD")
    is_night_class_d = (channel.station_class[rows] == "D") & (channel.period[rows] == "night")
    if not is_night_class_d.any():
        return []
    result = calculate_night_power(channel, rows, current)
    foreign_stations = (
        channel.operations[row] for row in channel.foreign_rows("night", current.interferers.merge_within_km)
    )
    neighbor_arrays = [
        station for station in foreign_stations if station.directional and station.country in NEIGHBORS
    ]
    return [
        chunk(
            "backtest_limits",
            facility_id=channel.facility_id[rows[is_night_class_d]],
            frequency_khz=channel.frequency_khz,
            older_rule_w=calculate_night_power(channel, rows, _pre_1991_scenario(current)).permitted_w[
                is_night_class_d
            ],
            neighbour_class_a_limit_w=_neighbors_limit_w(channel, result, Rule.foreign_class_a)[
                is_night_class_d
            ],
            neighbour_class_b_c_limit_w=_neighbors_limit_w(channel, result, Rule.foreign_rss)[
                is_night_class_d
            ],
            neighbour_class_a_is_directional=any(station.station_class == "A" for station in neighbor_arrays),
            neighbour_class_b_c_is_directional=any(
                station.station_class != "A" for station in neighbor_arrays
            ),
        )
    ]
