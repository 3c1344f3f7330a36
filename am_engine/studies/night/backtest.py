"""Limits to hold against the night powers that the FCC has granted to Class D stations."""

import numpy as np

from am_engine.physics.stations import NEIGHBOURS
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.night.answer import NightAnswer, night_answer


def _as_before_1991(in_force: Scenario) -> Scenario:
    """FCC 18-139 ¶15: until then a Class B was protected by a 50% RSS of co-channel signals."""
    rss = in_force.rss.model_copy(update={"protection_exclusion_pct": 50.0, "counts_first_adjacent": False})
    return in_force.model_copy(update={"rss": rss})


def _neighbours_limit_w(channel: Channel, answer: NightAnswer, rule: Rule) -> Array:
    """The least limit of one co-channel rule that a Canadian or Mexican station sets."""
    least_w = np.full(len(answer.permitted_w), np.inf)
    neighbours = channel.facility_id[np.isin(channel.country, NEIGHBOURS)]
    for kind in answer.kinds:
        limits = kind.rows[(kind.rows["rule"] == rule) & np.isin(kind.rows["protected_id"], neighbours)]
        np.minimum.at(least_w, limits["station"], limits["power_w"])
    return least_w


def backtest_chunks(channel: Channel, in_force: Scenario) -> list[Chunk]:
    """One channel's rows of `backtest_limits`."""
    rows = channel.us_rows("dusk", "BD")
    wanted = (channel.station_class[rows] == "D") & (channel.period[rows] == "night")
    if not wanted.any():
        return []
    answer = night_answer(channel, rows, in_force)
    abroad = (
        channel.operations[row] for row in channel.foreign_rows("night", in_force.interferers.merge_within_km)
    )
    arrays = [station for station in abroad if station.directional and station.country in NEIGHBOURS]
    return [
        chunk(
            "backtest_limits",
            facility_id=channel.facility_id[rows[wanted]],
            frequency_khz=channel.frequency_khz,
            older_rule_w=night_answer(channel, rows, _as_before_1991(in_force)).permitted_w[wanted],
            neighbour_class_a_limit_w=_neighbours_limit_w(channel, answer, Rule.foreign_class_a)[wanted],
            neighbour_class_b_c_limit_w=_neighbours_limit_w(channel, answer, Rule.foreign_rss)[wanted],
            neighbour_class_a_is_directional=any(station.station_class == "A" for station in arrays),
            neighbour_class_b_c_is_directional=any(station.station_class != "A" for station in arrays),
        )
    ]
