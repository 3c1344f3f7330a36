"""The limits on night power that do not come from protecting another station."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import channel_type
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.narba import narba_limits_w

_ALLOTTED_W = 1000.0


class NightCap(NamedTuple):
    """Each station's maximum power regardless of interference, and the `Rule` that sets it."""

    power_w: Array
    rule: Array


def rules_cap(channel: Channel, rows: Array, scenario: Scenario) -> NightCap:
    """Return the cap that the rules set: 50 kW (§73.21) or the scenario's maximum, the NARBA note, or an allotment."""
    if channel_type(channel.frequency_khz) == "expanded":
        # §73.30: an allotment sets the power, and no scenario changes it.
        return NightCap(np.full(len(rows), _ALLOTTED_W), np.full(len(rows), Rule.allotment))
    cap_w = scenario.power.night_cap_w
    narba_w = np.where(scenario.power.narba_note, narba_limits_w(channel, "night")[rows], np.inf)
    return NightCap(np.minimum(cap_w, narba_w), np.where(narba_w < cap_w, Rule.narba_note, Rule.power_cap))


def with_assumed_cap(channel: Channel, rows: Array, cap: NightCap) -> NightCap:
    """Lower the cap to the station's highest licensed power, on our assumption that it keeps its transmitter."""
    licensed_w = channel.highest_licensed_w()[rows]
    # A daytimer with a planned night antenna is building a new facility, so the assumption does not apply. It still
    # applies on a local channel, where no protection requirement would limit the power.
    is_building = (channel.period[rows] == "planned") & (channel_type(channel.frequency_khz) != "local")
    is_assumed = (licensed_w < cap.power_w) & (cap.rule != Rule.allotment) & ~is_building
    return NightCap(
        np.where(is_assumed, licensed_w, cap.power_w), np.where(is_assumed, Rule.assumed_cap, cap.rule)
    )
