"""Checks the power limits that do not come from protecting another station.

The range of power that §73.21 sets for each class is checked in `eligibility`.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from am_engine.physics.stations import Operation
from am_engine.studies.application.eligibility import is_offshore_regional, proposed_class
from am_engine.studies.application.proposal import ApplicationContext, Finding, Proposal, Verdict
from am_engine.studies.common import bahamas
from am_engine.studies.common.band import Channel
from am_engine.studies.common.narba import narba_limits_w
from am_engine.studies.night.bahamas import bahamas_limits
from am_engine.studies.night.limits import HIGHEST_POWER_W, lowest_limit_w

_PROPOSED_ROW = np.array([0])
_ANY_REGIONAL_CHANNEL_KHZ = 1250


def _check_cap(check: str, paragraph: str, proposed: Operation, limit_w: float) -> Finding:
    return Finding(
        check, proposed.period, paragraph, Verdict.of(proposed.power_w <= limit_w), {"limit_w": limit_w}
    )


def scenario_cap(night: Operation, context: ApplicationContext) -> Iterator[Finding]:
    """Check the night power against the scenario's maximum, if that is lower than the maximum in §73.21."""
    cap_w = context.scenario.power.night_cap_w
    if cap_w < HIGHEST_POWER_W and night.station_class != "C":
        yield _check_cap("cap", "the scenario's own rule", night, cap_w)


def check_narba_limit(
    proposal: Proposal, proposed: Operation, context: ApplicationContext
) -> Iterator[Finding]:
    """The note to §73.21(b) limits what a regional Class B radiates toward the Bahamas and the Dominican Republic.

    It comes from NARBA, the North American Regional Broadcasting Agreement.
    """
    # By day, the note applies only to Class B stations. The proposed night operation may change the station's class.
    operation = replace(proposed, station_class=proposed_class(proposal))
    if is_offshore_regional(proposed):
        # §73.26(b) makes the local channels regional in Alaska, Hawaii, Puerto Rico and the Virgin Islands. The
        # limit is the same on every regional channel.
        operation = replace(operation, frequency_khz=_ANY_REGIONAL_CHANNEL_KHZ)
    limit_w = float(narba_limits_w(context.proposed_channel(operation), proposed.period)[0])
    if context.scenario.power.narba_note and math.isfinite(limit_w):
        yield _check_cap(
            "narba", "§73.21(b), note", proposed, max(limit_w, proposal.grandfathered_power_w(proposed))
        )


def check_bahamas_limit(proposal: Proposal, channel: Channel) -> Iterator[Finding]:
    """The note to §73.25(b) protects land in the Bahamas from stations on 1540 kHz."""
    (proposed,) = channel.operations
    if proposed.frequency_khz != bahamas.FREQUENCY_KHZ:
        return
    if proposed.period == "night":
        limit_w = float(lowest_limit_w(bahamas_limits(channel, _PROPOSED_ROW), 1)[0])
    else:
        limit_w = float(bahamas.bahamas_day_limit_w(channel, _PROPOSED_ROW, np.array([HIGHEST_POWER_W]))[0])
    yield _check_cap(
        "bahamas", "§73.25(b), note", proposed, max(limit_w, proposal.grandfathered_power_w(proposed))
    )
